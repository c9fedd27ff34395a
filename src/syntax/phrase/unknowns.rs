//! Gives each `?` in a phrase the widest sort that its place allows.

use rustc_hash::FxHashMap;

use crate::kernel::term::{Head, Sort, Term, Terms, Typing, deeper};

/// The phrase with its unknowns sorted, and numbered from the left.
pub fn assign_sorts(terms: &mut Terms, phrase: Term, sort: Sort) -> Term {
    assign(terms, phrase, sort, &mut FxHashMap::default())
}

fn assign(terms: &mut Terms, phrase: Term, sort: Sort, done: &mut FxHashMap<Term, Term>) -> Term {
    if !terms.has_var(phrase) {
        return phrase;
    }
    let signature = terms.signature().clone();
    let mut arguments = terms.args_of(phrase);
    let (typings, skipped) = match terms.head(phrase) {
        Head::Var(..) => {
            let next = terms.var(done.len() as u32, sort);
            return *done.entry(phrase).or_insert(next);
        }
        Head::App(ctor) => (&signature.ctor(ctor).typings, 0),
        Head::Map => (&signature.maps, 1),
        _ => (&signature.sets, 0),
    };
    let fits = |typing: &&Typing| {
        let mut pairs = arguments[skipped..].iter().zip(typing.arguments.iter().cycle());
        typing.result.contains(sort) && pairs.all(|(&part, &own)| terms.has_var(part) || terms.may_be(part, own))
    };
    let narrowness = |typing: &&Typing| -> usize {
        typing.arguments.iter().map(|own| signature.above[own.index()].iter().count()).sum()
    };
    let Some(typing) = typings.iter().filter(fits).min_by_key(narrowness) else { return phrase };
    let sorts = std::iter::repeat_n(&sort, skipped).chain(typing.arguments.iter().cycle());
    for (argument, &own) in arguments.iter_mut().zip(sorts) {
        *argument = deeper(|| assign(terms, *argument, own, done));
    }
    terms.rebuild(phrase, &arguments)
}
