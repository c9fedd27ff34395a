//! Schemes: phrases that bind names which stand for any phrase, such as polymorphic types.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::term::{Doubt, Head, Term, Terms};

/// The phrases to put for the scheme's bound names so that its body becomes `phrase`. A scheme
/// that is not a binder over one body is its own only instance.
pub fn instantiation(terms: &mut Terms, scheme: Term, phrase: Term) -> Result<Option<Vec<Term>>, Doubt> {
    let Some(body) = terms.scheme_body(scheme) else {
        return Ok(terms.same(scheme, phrase)?.then(Vec::new));
    };
    if terms.is_open(scheme) {
        return Err(Doubt::Arbitrary(scheme));
    }
    let bound: FxHashSet<Term> = terms.bound_names(scheme)?.into_iter().collect();
    let mut chosen: FxHashMap<Term, Term> = FxHashMap::default();
    let (mut pending, mut seen) = (vec![(body, phrase)], FxHashSet::default());
    while let Some((general, special)) = pending.pop() {
        let fits = match terms.head(general) {
            _ if !seen.insert((general, special)) => true,
            _ if bound.contains(&general) => terms.same(*chosen.entry(general).or_insert(special), special)?,
            // Looking under another binder, or into a map, would need renaming or reordering.
            Head::Map | Head::Set => return Err(Doubt::TooLarge),
            _ if terms.binder(general).is_some() => return Err(Doubt::TooLarge),
            head @ Head::App(_) if head == terms.head(special) => {
                pending.extend(terms.args(general).iter().copied().zip(terms.args(special).iter().copied()));
                true
            }
            _ if terms.is_opaque(special) => return Err(Doubt::Arbitrary(special)),
            _ => general == special,
        };
        if !fits {
            return Ok(None);
        }
    }
    Ok(Some(chosen.into_values().collect()))
}

/// Whether `scheme` is, up to renaming, `phrase` with some names bound that are not free in
/// `context`.
pub fn generalises(terms: &mut Terms, scheme: Term, phrase: Term, context: Term) -> Result<bool, Doubt> {
    let Some(chosen) = instantiation(terms, scheme, phrase)? else { return Ok(false) };
    let mut distinct = FxHashSet::default();
    for name in chosen {
        if terms.is_open(name) {
            return Err(Doubt::Arbitrary(name));
        }
        let is_new_name = matches!(terms.head(name), Head::Name(..)) && distinct.insert(name);
        if !is_new_name || terms.is_free(name, scheme)? || terms.is_free(name, context)? {
            return Ok(false);
        }
    }
    Ok(true)
}
