//! What a notation that binds a name stands for, as `∀k ∈ [0, n). A` does.

use crate::kernel::term::{Args, Binder, Ctor, Head, Term, Terms};

/// The template with these values in its holes, unless that takes more effort than `limit`.
///
/// Several names are a list that starts from the first. With one hole in their scope, the whole template is
/// repeated for each. With more, the template is for the last name, and the others get just its binder.
pub fn fill(terms: &mut Terms, template: Term, binder: Binder, values: &[Term], limit: u64) -> Option<Term> {
    // Until the loader has read its meaning, a template is no binder.
    let Some(own) = terms.binder(template) else { return Some(template) };
    let (first, mut names) = terms.unlist(values[binder.names]);
    names.insert(0, first);
    let mut values = Args::from_slice(values);
    for name in &mut names {
        *name = kept_apart(terms, *name, binder, &mut values, limit)?;
    }
    let mut inner: Option<Term> = None;
    for name in names.into_iter().rev() {
        values[binder.names] = name;
        inner = Some(match inner {
            Some(inner) if !binder.scope.is_power_of_two() => {
                let mut parts = [inner; 2];
                parts[own.names] = name;
                terms.rebuild(template, &parts)
            }
            _ => {
                let scope = &mut values[binder.scope.ilog2() as usize];
                *scope = inner.unwrap_or(*scope);
                terms.fill(template, &mut |_, hole, _| values[hole as usize])
            }
        });
    }
    inner.filter(|_| terms.effort() <= limit)
}

/// The name, or a new one in its place if it is free in a hole outside its scope, where the template would capture it.
fn kept_apart(terms: &mut Terms, name: Term, binder: Binder, values: &mut [Term], limit: u64) -> Option<Term> {
    if terms.effort() > limit {
        return None;
    }
    let mut outside = (0..values.len()).filter(|&at| at != binder.names && !binder.covers(at));
    if !matches!(terms.head(name), Head::Name(..)) || !outside.any(|at| terms.is_free(name, values[at]) == Ok(true)) {
        return Some(name);
    }
    let new = terms.fresh(name, values);
    for at in (0..values.len()).filter(|&at| binder.covers(at)) {
        values[at] = terms.substitute(values[at], new, name).ok()?;
    }
    // So that no later name is given the same one.
    values[binder.names] = terms.app(Ctor::SNOC, &[values[binder.names], new]);
    Some(new)
}
