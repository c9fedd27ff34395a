//! `instance` and `generalises` over phrases with unknowns, as in Hindley-Milner type inference.
//!
//! A scheme that a rule leaves open is made as general as it can be. That loses no derivation so
//! long as the rules use schemes only by taking instances, which is trusted.

use rustc_hash::{FxHashMap, FxHashSet};

use super::invent;
use super::unify::Unifier;
use crate::kernel::language::Class;
use crate::kernel::term::{Binder, Ctor, Doubt, Head, NameKind, Sort, Term, Terms, deeper};
use crate::kernel::{Failure, Kernel};

/// Makes `phrase` an instance of `scheme`. `false` means that too little is known of the scheme.
pub fn instantiate(kernel: &mut Kernel, unifier: &mut Unifier, phrase: Term, scheme: Term) -> Result<bool, Failure> {
    let terms = &mut *kernel.terms;
    let scheme = unifier.resolve(terms, scheme);
    let Some(body) = terms.scheme_body(scheme) else {
        match terms.head(scheme) {
            Head::Var(_, sort) if shape(kernel, sort).is_some() => return Ok(false),
            _ => return unifier.unify(kernel.terms, phrase, scheme).map(|()| true),
        }
    };
    let (Ok(names), Head::Var(_, sort)) = (terms.bound_names(scheme), terms.head(phrase)) else { return Ok(false) };
    if let Some(given) = terms.parts(body).find(|&part| matches!(terms.head(part), Head::Given(..))) {
        return Err(Doubt::Arbitrary(given).into());
    }
    let mut chosen = names.into_iter().map(|name| (name, unifier.fresh(terms, sort))).collect();
    let instance = replace(terms, body, &mut chosen);
    unifier.unify(terms, phrase, instance).map(|()| true)
}

/// Makes `scheme` bind all that it may of `phrase`. `false` means that it is too soon to do so.
pub fn generalise(kernel: &mut Kernel, unifier: &mut Unifier, patterns: [Term; 3]) -> Result<bool, Failure> {
    let [scheme, phrase, context] = patterns.map(|pattern| unifier.resolve(kernel.terms, pattern));
    let Head::Var(_, sort) = kernel.terms.head(scheme) else { return Ok(false) };
    let Some(shape) = shape(kernel, sort) else { return unifier.unify(kernel.terms, scheme, phrase).map(|()| true) };

    let fixed: FxHashSet<Term> = kernel.terms.parts(context).collect();
    let mut names = Vec::new();
    for part in kernel.terms.parts(phrase).collect::<Vec<_>>() {
        match kernel.terms.head(part) {
            Head::Name(kind, _) if kind == shape.kind && kernel.terms.is_free(part, context) != Ok(true) => {
                names.push(part)
            }
            Head::Var(index, sort) if !fixed.contains(&part) && shape.fits(kernel.terms, sort) => {
                names.push(invent::unused_name(kernel, shape.kind));
                unifier.bind(kernel.terms, index, names[names.len() - 1]);
            }
            _ => {}
        }
    }
    unifier.guessed |= !shape.binds_list && names.len() > 1;
    let body = unifier.resolve(kernel.terms, phrase);
    let general = shape.build(kernel.terms, names, body);
    unifier.unify(kernel.terms, scheme, general).map(|()| true)
}

/// How the schemes of a sort are made.
struct SchemeForm {
    ctor: Ctor,
    binder: Binder,
    kind: NameKind,
    binds_list: bool,
}

impl SchemeForm {
    fn fits(&self, terms: &Terms, sort: Sort) -> bool {
        terms.signature().names[usize::from(self.kind.0)].contains(sort)
    }

    fn build(&self, terms: &mut Terms, names: Vec<Term>, body: Term) -> Term {
        let Some(&first) = names.first() else { return body };
        let mut arguments = [body; 2];
        arguments[self.binder.names] = if self.binds_list { terms.list(names) } else { first };
        terms.app(self.ctor, &arguments)
    }
}

fn shape(kernel: &Kernel, sort: Sort) -> Option<SchemeForm> {
    let class = |sort: Sort| kernel.language.grammar.sort(sort).classes.first().copied();
    kernel.terms.signature().ctors.iter().enumerate().find_map(|(at, info)| {
        let binder = info.binder?;
        let typing = info.typings.iter().find(|typing| typing.arguments.len() == 2 && typing.result.contains(sort))?;
        let (names, binds_list) = match class(typing.arguments[binder.names])? {
            Class::List { element, .. } => (class(element)?, true),
            single => (single, false),
        };
        let Class::Name(kind) = names else { return None };
        Some(SchemeForm { ctor: Ctor(at as u16), binder, kind, binds_list })
    })
}

/// The term with each part that is a key of `done` replaced by its value.
fn replace(terms: &mut Terms, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    terms.spend(1);
    let mut arguments = terms.args_of(term);
    for argument in &mut arguments {
        *argument = deeper(|| replace(terms, *argument, done));
    }
    let replaced = terms.rebuild(term, &arguments);
    done.insert(term, replaced);
    replaced
}
