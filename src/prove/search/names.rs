//! Rules that care which name a phrase binds.
//!
//! Unification gives a rule's bound name the spelling that the goal has, although any other would
//! do. That loses nothing unless the rule asks something of the name itself, as `x ∉ dom(s)` does.
//! Such a rule is tried once more, with new names. If those do not do either, and it might have
//! wanted some particular name, search cannot tell.

use crate::kernel::Kernel;
use crate::kernel::language::{Expr, Op, Rule, Test};
use crate::kernel::term::{Binder, Term, Terms};

/// The metavariables that a judgement of a rule binds.
pub fn bound_in(terms: &Terms, judgement: Term) -> Vec<usize> {
    let names = terms.parts(judgement).filter_map(|part| Some(terms.args(part)[terms.binder(part)?.names]));
    names.flat_map(|names| terms.variables(names)).collect()
}

/// What a rule may ask of a name.
#[derive(Clone, Copy)]
pub enum Demand {
    Condition(usize),
    /// A premise that has the name as a whole argument, as `x # Γ` has.
    Premise(usize),
    /// That two binders of the conclusion have it.
    Shared,
}

/// The judgements of the rule that bind a name which the demand is about.
pub fn binding(kernel: &Kernel, rule: &Rule, demand: Demand) -> impl Iterator<Item = Term> {
    let terms = &*kernel.terms;
    let is_about = move |name: usize| match demand {
        Demand::Condition(at) => depends_on(terms, rule, at, name),
        Demand::Shared => bound_in(terms, rule.conclusion).into_iter().filter(|&bound| bound == name).count() > 1,
        Demand::Premise(at) => {
            let mut whole = terms.args(rule.premises[at]).iter().filter(|&&argument| terms.is_opaque(argument));
            whole.any(|&argument| terms.variables(argument).eq([name]))
        }
    };
    let judgements = rule.premises.iter().copied().chain([rule.conclusion]);
    judgements
        .filter(move |&judgement| terms.has_variants(judgement) && bound_in(terms, judgement).into_iter().any(is_about))
}

/// Whether a side condition has the metavariable in it, or one that earlier conditions work out from it.
fn depends_on(terms: &Terms, rule: &Rule, condition: usize, name: usize) -> bool {
    let (mut dependants, mut depends) = (vec![name], false);
    for earlier in &rule.conditions[..=condition] {
        let outputs: Vec<usize> = match earlier.test {
            Test::Matches(pattern, _) => terms.variables(pattern).collect(),
            _ => Vec::new(),
        };
        depends = earlier.test.inputs(terms).iter().chain(&outputs).any(|variable| dependants.contains(variable));
        dependants.extend(outputs.into_iter().filter(|_| depends));
    }
    depends
}

/// Whether the side condition compares or looks up a name that the conclusion binds, as `x = y` and
/// `x ∈ dom(s)` do. Substituting for the name, or asking if it is free, is the same for every new one.
pub fn may_need_other_name(terms: &Terms, rule: &Rule, condition: usize) -> bool {
    fn has_bare(expr: &Expr, is_name: &impl Fn(Term) -> bool) -> bool {
        match expr {
            Expr::Phrase(phrase) => is_name(*phrase),
            Expr::Op(Op::Substitute, operands) => operands[..2].iter().any(|part| has_bare(part, is_name)),
            Expr::Op(Op::Not, operands) if matches!(operands[0], Expr::Op(Op::IsFree, _)) => false,
            Expr::Op(_, operands) | Expr::Call(_, operands) => operands.iter().any(|part| has_bare(part, is_name)),
        }
    }
    let bound = bound_in(terms, rule.conclusion);
    let is_name = |phrase: Term| terms.is_opaque(phrase) && terms.variables(phrase).any(|own| bound.contains(&own));
    match &rule.conditions[condition].test {
        Test::Holds(Expr::Op(Op::IsFree, operands)) if is_own_scope(terms, rule, operands) => false,
        Test::Holds(expr) => has_bare(expr, &is_name),
        Test::Matches(pattern, expr) => is_name(*pattern) || has_bare(expr, &is_name),
        _ => false,
    }
}

/// Whether the conclusion has a binder with just this name and this phrase in its scope.
fn is_own_scope(terms: &Terms, rule: &Rule, operands: &[Expr]) -> bool {
    let &[Expr::Phrase(name), Expr::Phrase(scope)] = operands else { return false };
    terms.parts(rule.conclusion).any(|part| {
        let arguments = terms.args(part);
        let covers = |binder: Binder| (0..arguments.len()).any(|at| binder.covers(at) && arguments[at] == scope);
        terms.binder(part).is_some_and(|binder| arguments[binder.names] == name && covers(binder))
    })
}
