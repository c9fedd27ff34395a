//! Makes the value of a grammar rule from those of its parts.
//!
//! Most rules make one node. A notation or a map can take far more than its text, so those draw on a budget.

use super::rules::Build;
use crate::kernel::language::{Grammar, Meaning};
use crate::kernel::term::{Args, Ctor, Head, Term, Terms};

/// The most effort that one reading may take, besides what its length earns.
const BUDGET: u64 = 1 << 25;
/// The effort that each byte of a text earns, even when the arena's quota is spent.
const EFFORT_A_BYTE: u64 = 32;
/// The most arguments of a map that is copied for each update in a run of them.
const SMALL_MAP: usize = 32;

/// The effort at which a reading of this text that starts now must stop.
pub fn limit(terms: &Terms, text: &str) -> u64 {
    let earned = EFFORT_A_BYTE * (text.len() as u64 + 1);
    terms.limit(BUDGET + earned).max(terms.effort() + earned)
}

/// Why a rule has no value.
#[derive(Clone, Copy)]
pub enum Unbuilt {
    RepeatedKey(Term),
    TooCostly,
}

/// `is_updated_next` says whether the value is certain to be the map that another update applies to.
#[inline(always)]
pub fn build(
    grammar: &Grammar,
    terms: &mut Terms,
    build: Build,
    values: &[Term],
    limit: u64,
    is_updated_next: impl FnOnce() -> bool,
) -> Result<Term, Unbuilt> {
    Ok(match (build, values) {
        (Build::Node(ctor), _) => terms.app(ctor, values),
        (Build::Singleton, &[element]) => terms.app(Ctor::SNOC, &[Term::NIL, element]),
        (Build::Name(kind), &[name]) => match terms.head(name) {
            Head::Name(_, symbol) => Term::name(kind, symbol),
            _ => name,
        },
        (Build::Map | Build::Overwrite, &[base, _, ..]) => {
            let is_large = terms.args(base).len() > SMALL_MAP || put_off(terms, base).is_some();
            return update(terms, values, limit, is_large && is_updated_next());
        }
        _ => return build_rarer(grammar, terms, build, values, limit),
    })
}

/// The cases that are kept out of the parser's loop.
#[inline(never)]
fn build_rarer(
    grammar: &Grammar,
    terms: &mut Terms,
    build: Build,
    values: &[Term],
    limit: u64,
) -> Result<Term, Unbuilt> {
    Ok(match (build, values) {
        (Build::Notation(_), _) if terms.effort() > limit => return Err(Unbuilt::TooCostly),
        (Build::Notation(number) | Build::NestedNotation(number), _) => {
            let production = &grammar.productions[usize::from(number)];
            match (production.meaning, production.binder) {
                (Meaning::Notation { template, .. }, Some(binder)) => {
                    super::binding::fill(terms, template, binder, values, limit).ok_or(Unbuilt::TooCostly)?
                }
                (Meaning::Notation { template, .. }, None) => {
                    terms.fill(template, &mut |_, hole, _| values[hole as usize])
                }
                (Meaning::Node(ctor), _) => terms.app(ctor, values),
            }
        }
        (Build::Count(zero, successor), &[numeral]) => {
            let count = numeral.small().filter(|&count| count <= super::MAX_DEPTH as i64 && terms.effort() <= limit);
            let count = count.ok_or(Unbuilt::TooCostly)?;
            terms.spend(count as u64);
            (0..count).fold(terms.app(zero, &[]), |inner, _| terms.app(successor, &[inner]))
        }
        (Build::Nested(ctor), _) => nested(terms, ctor, values),
        (Build::Entry, &[key, value]) => with_entry(terms, Term::NIL, key, value),
        (Build::Entry, &[earlier, key, value]) => with_entry(terms, earlier, key, value),
        (Build::NewMap(base), []) => terms.empty_map(base),
        (Build::NewMap(base), &[entries]) => {
            let base = terms.app(base, &[]);
            return update(terms, &[base, entries], limit, false);
        }
        (Build::Entries(production), [.., entries]) => match grammar.productions[usize::from(production)].meaning {
            Meaning::Notation { template, .. } if terms.head(template) == Head::Map => {
                let below = if values.len() > 1 { values[0] } else { terms.args(template)[0] };
                return update(terms, &[below, *entries], limit, false);
            }
            // The loader has not read its meaning yet.
            Meaning::Notation { template, .. } => template,
            Meaning::Node(_) => *entries,
        },
        (Build::Set, _) => {
            let elements = values.first().map(|&list| terms.unlist(list).1);
            terms.set(elements.unwrap_or_default())
        }
        _ => values[0],
    })
}

/// One binder inside another. In place of a name, the values have a list that starts from the first name.
fn nested(terms: &mut Terms, ctor: Ctor, values: &[Term]) -> Term {
    let binder = terms.signature().ctor(ctor).binder.expect("only a binder has several names");
    let ((first, others), scope) = (terms.unlist(values[binder.names]), binder.scope.ilog2() as usize);
    let mut parts = Args::from_slice(values);
    for name in others.into_iter().rev().chain([first]) {
        parts[binder.names] = name;
        parts[scope] = terms.app(ctor, &parts);
    }
    parts[scope]
}

fn with_entry(terms: &mut Terms, list: Term, key: Term, value: Term) -> Term {
    let entry = terms.app(Ctor::PAIR, &[key, value]);
    terms.app(Ctor::SNOC, &[list, entry])
}

/// The keys and values in a list of entries, the last first.
fn entries(terms: &Terms, mut list: Term) -> impl Iterator<Item = (Term, Term)> {
    std::iter::from_fn(move || {
        let &[earlier, entry] = terms.args(list) else { return None };
        list = earlier;
        Some((terms.args(entry)[0], terms.args(entry)[1]))
    })
}

/// The map and the list of entries, if this stands for an update that has been put off.
fn put_off(terms: &Terms, term: Term) -> Option<(Term, Term)> {
    match (terms.head(term), terms.args(term)) {
        (Head::App(Ctor::PAIR), &[map, list]) if list != Term::NIL => Some((map, list)),
        _ => None,
    }
}

/// The map for `[map, entries]` or `[map, value, key]`. An update copies the map, so in a run of them
/// all but the last can be put off: those are paired with the map, for the last to apply together.
#[inline(never)]
fn update(terms: &mut Terms, values: &[Term], limit: u64, puts_off: bool) -> Result<Term, Unbuilt> {
    let (mut map, list) = match *values {
        [map, value, key] => (map, with_entry(terms, Term::NIL, key, value)),
        _ => (values[0], values[1]),
    };
    let mut all: Vec<(Term, Term)> = entries(terms, list).collect();
    let mut keys: Vec<Term> = all.iter().map(|&(key, _)| key).collect();
    keys.sort_unstable();
    if let Some(twice) = keys.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Unbuilt::RepeatedKey(twice[0]));
    } else if puts_off {
        return Ok(terms.app(Ctor::PAIR, &[map, list]));
    }
    while let Some((below, list)) = put_off(terms, map) {
        all.extend(entries(terms, list));
        map = below;
    }
    if terms.effort() + terms.args(map).len() as u64 > limit {
        return Err(Unbuilt::TooCostly);
    }
    Ok(terms.update(map, all.into_iter().rev()))
}

#[cfg(test)]
mod tests {
    use crate::base::diagnostic::Code;
    use crate::base::source::Span;
    use crate::syntax::definition::library;
    use crate::syntax::phrase::{Misreading, Reader, Repeats, Vocabulary};

    /// Runs a test with a reader of `while` that has this quota, and gives the effort that it took.
    fn effort(quota: u64, test: impl FnOnce(&mut Reader)) -> u64 {
        let language = library::language("while").unwrap().unwrap();
        let (mut terms, mut parser) = (language.terms.clone(), language.parser());
        terms.set_quota(quota);
        let (grammar, vocabulary) = (&language.grammar, &Vocabulary::default());
        test(&mut Reader { grammar, parser: &mut parser, terms: &mut terms, vocabulary, unknowns: false });
        terms.effort() - language.terms.effort()
    }

    /// A state in which brackets keep the updates apart, so that each copies the map.
    fn bracketed(count: usize) -> String {
        "(".repeat(count) + "[]" + &(0..count).map(|n| format!("[x{n} = 1])")).collect::<String>()
    }

    #[test]
    fn reading_stops_when_the_quota_is_spent() {
        let text = bracketed(1000);
        let read = |reader: &mut Reader| reader.read(&text, reader.grammar.find_sort("State").unwrap());
        let unbounded = effort(u64::MAX, |reader| assert!(read(reader).is_ok()));
        let bounded = effort(1000, |reader| {
            let misreading = read(reader).unwrap_err();
            let fault = crate::explain::misread(reader, misreading, &text, 10);
            assert_eq!((fault.code, fault.span), (Code::Limit, Span::new(10, 10 + text.len())));
            assert!(fault.message.contains("work and memory"), "{}", fault.message);
        });
        assert!(bounded < unbounded, "{bounded} of {unbounded}");
        effort(1000, |reader| assert!(matches!(reader.readings(&text), Err(Misreading::TooCostly))));
        effort(1000, |reader| {
            let mut repeats = Repeats::new(reader, reader.grammar.find_sort("State").unwrap(), 1000);
            assert_eq!(repeats.read(reader, &text), None);
        });
    }

    #[test]
    fn what_is_in_step_with_its_text_needs_no_quota() {
        let text = (0..5000).fold("[]".to_owned(), |text, n| text + &format!("[x{n} = 1]"));
        let taken = effort(0, |reader| assert!(reader.read(&text, reader.grammar.find_sort("State").unwrap()).is_ok()));
        assert!(taken < 2 * text.len() as u64, "{taken}");
    }
}
