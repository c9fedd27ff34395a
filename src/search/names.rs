//! Rules that care which name a phrase binds.
//!
//! Unification gives a rule's bound name the spelling that the goal has, although any other would
//! do. That loses nothing unless the rule asks something of the name itself, as `x ∉ dom(s)` does.
//! Such a rule is tried once more, with new names.

use crate::kernel::Kernel;
use crate::language::Rule;
use crate::term::{Term, Terms};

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
}

/// The judgements of the rule that bind a name which the demand is about.
pub fn binding(kernel: &Kernel, rule: &Rule, demand: Demand) -> impl Iterator<Item = Term> {
    let terms = &*kernel.terms;
    let is_about = move |name: usize| match demand {
        Demand::Condition(at) => rule.conditions[at].test.inputs(terms).contains(&name),
        Demand::Premise(at) => {
            let mut whole = terms.args(rule.premises[at]).iter().filter(|&&argument| terms.is_opaque(argument));
            whole.any(|&argument| terms.variables(argument).eq([name]))
        }
    };
    let judgements = rule.premises.iter().copied().chain([rule.conclusion]);
    judgements
        .filter(move |&judgement| terms.has_variants(judgement) && bound_in(terms, judgement).into_iter().any(is_about))
}
