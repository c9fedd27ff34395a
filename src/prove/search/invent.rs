//! Phrases that search makes up where the rules leave a choice.

use rustc_hash::FxHashSet;

use crate::kernel::Kernel;
use crate::kernel::language::{Class, Meaning};
use crate::kernel::term::{Args, NameKind, Sort, Sorts, Term};

/// The `number`th name that is made up of this kind, spelt like the metavariables of its sort.
pub fn name(kernel: &mut Kernel, kind: NameKind, number: usize) -> Term {
    let grammar = &kernel.language.grammar;
    let prefixed = grammar.name_prefixes.get(usize::from(kind.0)).copied().flatten();
    let own = grammar.sorts.iter().find(|sort| sort.classes == [Class::Name(kind)] && sort.alternatives.is_empty());
    let stem = own.and_then(|sort| sort.stems.first()).filter(|stem| stem.is_ascii()).map_or("a", String::as_str);
    let word = format!("{}{stem}{number}", prefixed.map(String::from).unwrap_or_default());
    Term::name(kind, kernel.terms.symbol(&word))
}

/// A name that is nowhere in `avoid`.
pub fn name_outside(kernel: &mut Kernel, kind: NameKind, avoid: &[Term]) -> Term {
    let like = name(kernel, kind, 1);
    kernel.terms.fresh(like, avoid)
}

/// A name that no term in the arena has.
pub fn unused_name(kernel: &mut Kernel, kind: NameKind) -> Term {
    let used = kernel.terms.symbol_count();
    let mut number = 0;
    loop {
        number += 1;
        kernel.terms.spend(1);
        let name = name(kernel, kind, number);
        if kernel.terms.symbol_count() > used {
            return name;
        }
    }
}

/// The kind of the names that are phrases of this sort, if some are.
pub fn name_kind(kernel: &Kernel, sort: Sort) -> Option<NameKind> {
    kernel.terms.signature().names.iter().position(|sorts| sorts.contains(sort)).map(|kind| NameKind(kind as u8))
}

/// Values to try for an unknown: a new name or a simple phrase, and those that the goal mentions.
pub fn candidates(kernel: &mut Kernel, sort: Sort, goal: Term, avoid: &[Term]) -> Vec<Term> {
    let new = match name_kind(kernel, sort) {
        Some(kind) => Some(name_outside(kernel, kind, avoid)),
        None => simplest(kernel, sort),
    };
    let terms = &mut *kernel.terms;
    let mentioned: Vec<Term> = terms.parts(goal).chain([Term::TRUE, Term::FALSE]).collect();
    terms.spend(mentioned.len() as u64);
    let fits = |&part: &Term| Some(part) != new && !terms.has_var(part) && terms.sorts(part).contains(sort);
    new.into_iter().chain(mentioned.into_iter().filter(fits)).collect()
}

/// Phrases for the unknowns of an answer. Where a sort has names with a prefix, as the type
/// variables `'a` and `'b` are, each gets its own, so that the answer stays as general as it was.
pub fn distinct(kernel: &mut Kernel, sorts: &[Sort], answer: Term) -> Vec<Term> {
    let (used, mut letters): (FxHashSet<Term>, _) = (kernel.terms.parts(answer).collect(), 'a'..='z');
    let phrase = |&sort: &Sort| {
        let prefixes = &kernel.language.grammar.name_prefixes;
        match name_kind(kernel, sort).and_then(|kind| Some((kind, prefixes.get(usize::from(kind.0)).copied()??))) {
            Some((kind, prefix)) => {
                let lettered = |letter| Term::name(kind, kernel.terms.symbol(&format!("{prefix}{letter}")));
                let name = letters.by_ref().map(lettered).find(|name| !used.contains(name));
                Some(name.unwrap_or_else(|| unused_name(kernel, kind)))
            }
            None => simplest(kernel, sort),
        }
    };
    sorts.iter().map_while(phrase).collect()
}

/// A small phrase of the sort.
pub fn simplest(kernel: &mut Kernel, sort: Sort) -> Option<Term> {
    simplest_without(kernel, sort, Sorts::NONE)
}

/// `entered` holds the sorts of the phrases that this one will be a part of.
fn simplest_without(kernel: &mut Kernel, sort: Sort, entered: Sorts) -> Option<Term> {
    if entered.contains(sort) {
        return None;
    }
    let (grammar, entered) = (&kernel.language.grammar, entered.with(sort));
    let info = grammar.sort(sort);
    let mut productions: Vec<_> = info.alternatives.iter().map(|a| &grammar.productions[a.production]).collect();
    productions.sort_by_key(|production| production.holes().count());
    let has_constant = productions.first().is_some_and(|production| production.holes().next().is_none());
    let of_class = info.classes.iter().find_map(|class| match *class {
        Class::Natural | Class::Integer => Some(kernel.terms.int(0)),
        Class::Name(kind) => (!has_constant).then(|| name(kernel, kind, 0)),
        Class::Map { base, .. } => Some(kernel.terms.empty_map(base)),
        Class::Set(_) => Some(kernel.terms.set(Vec::new())),
        Class::List { nonempty: false, .. } => Some(Term::NIL),
        Class::List { element, .. } => simplest_without(kernel, element, entered).map(|only| kernel.terms.list([only])),
    });
    of_class.or_else(|| {
        productions.into_iter().find_map(|production| {
            let Meaning::Node(ctor) = production.meaning else { return None };
            let arguments: Option<Args> =
                production.holes().map(|hole| simplest_without(kernel, hole, entered)).collect();
            Some(kernel.terms.app(ctor, &arguments?))
        })
    })
}
