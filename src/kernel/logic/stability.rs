//! Which functions give the same for all spellings of their arguments.
//!
//! An equation takes the first way in which its pattern matches. So one that takes a binder or a run apart has a
//! meaning up to bound names and grouping only if its result does not depend on the way.

use super::kinds::Kinds;
use super::table::Table;
use crate::kernel::language::{Equation, Expr, Language};
use crate::kernel::term::{Head, Term, Terms};

/// The largest set of functions whose equations all pass a test, which may rely on the set.
pub(super) fn greatest(language: &Language, passes: impl Fn(&Equation, &[bool]) -> bool) -> Vec<bool> {
    let mut set = vec![true; language.functions.len()];
    loop {
        let fewer: Vec<bool> =
            language.functions.iter().map(|own| own.equations.iter().all(|own| passes(own, &set))).collect();
        if fewer == set {
            return set;
        }
        set = fewer;
    }
}

/// The functions whose result stays the same when names are swapped in one argument, as a phrase's size does.
pub(super) fn blind(language: &Language, table: &Table) -> Vec<bool> {
    let terms = &language.terms;
    let has_names = |part: Term| match terms.head(part) {
        Head::Var(_, sort) => !table.sort(sort).has(Kinds::NAMELESS),
        head => matches!(head, Head::Name(..)),
    };
    greatest(language, |equation, blind| {
        let mut leaves = Vec::new();
        equation.patterns.iter().for_each(|&pattern| add_leaves(terms, pattern, &mut leaves));
        leaves.retain(|&leaf| has_names(leaf));
        let is_linear =
            leaves.iter().enumerate().all(|(at, &leaf)| terms.has_var(leaf) && !leaves[..at].contains(&leaf));
        is_linear && equation.result.iter().all(|result| !shows(terms, result, blind, &has_names))
    })
}

/// Whether the result of an equation is the same in every way that its patterns match.
pub(super) fn is_independent(terms: &Terms, equation: &Equation, blind: &[bool]) -> bool {
    let Ok(result) = &equation.result else { return true };
    let none = vec![false; blind.len()];
    equation.patterns.iter().flat_map(|&pattern| terms.parts(pattern)).all(|part| {
        let Some(info) = terms.info(part) else { return true };
        terms.args(part).iter().enumerate().all(|(at, &argument)| {
            let is_inside = |own: Term| terms.is_opaque(own) && terms.parts(argument).any(|inner| inner == own);
            match info.binder {
                Some(binder) if binder.names == at || binder.covers(at) => !shows(terms, result, blind, &is_inside),
                _ => !info.associative || !shows(terms, result, &none, &is_inside),
            }
        })
    })
}

/// Whether the expression has one of these parts, other than as a whole argument of a blind function.
fn shows(terms: &Terms, expr: &Expr, blind: &[bool], is_hidden: &dyn Fn(Term) -> bool) -> bool {
    let is_variable = |operand: &Expr| matches!(*operand, Expr::Phrase(own) if terms.is_opaque(own));
    match expr {
        Expr::Phrase(phrase) => terms.parts(*phrase).any(is_hidden),
        Expr::Op(_, operands) => operands.iter().any(|own| shows(terms, own, blind, is_hidden)),
        Expr::Call(function, operands) => {
            operands.iter().any(|own| !(blind[*function] && is_variable(own)) && shows(terms, own, blind, is_hidden))
        }
    }
}

fn add_leaves(terms: &Terms, pattern: Term, leaves: &mut Vec<Term>) {
    leaves.extend(terms.args(pattern).is_empty().then_some(pattern));
    for &part in terms.args(pattern) {
        add_leaves(terms, part, leaves);
    }
}
