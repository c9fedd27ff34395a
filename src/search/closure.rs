//! Runs of transitions.
//!
//! The rules for `→*` and `→^k` derive one run in many ways. It is enough to add one step at a time
//! at the end. The table for `a →* ?` is then the set of configurations seen so far, and search is
//! breadth first and linear in their number.

use crate::kernel::{Kernel, Theorem};
use crate::language::RuleId;
use crate::term::{Head, Term};

/// The rules for this goal that derive nothing that the others do not.
pub fn redundant_rules(kernel: &Kernel, facts: &[Theorem], goal: Term) -> Vec<RuleId> {
    let (language, terms) = (kernel.language, &*kernel.terms);
    let Some(transition) = language.transition(terms, goal).filter(|t| terms.head(goal) != Head::App(t.step)) else {
        return Vec::new();
    };
    let is_run = |judgement: Term| [transition.star, transition.power].map(Head::App).contains(&terms.head(judgement));
    let is_step = |judgement: Term| terms.head(judgement) == Head::App(transition.step);
    // A run that is assumed, or that the language has its own rule for, cannot be taken apart.
    let mut own_rules = language.rules.iter().filter(|rule| !language.figures[rule.figure].implied);
    if facts.iter().any(|fact| is_run(fact.judgement())) || own_rules.any(|rule| is_run(rule.conclusion)) {
        return Vec::new();
    }
    let is_needed = |id: RuleId| match language.rule(id).premises[..] {
        [] => true,
        [only] => is_step(only),
        [run, last] => terms.head(run) == terms.head(goal) && is_step(last),
        _ => false,
    };
    language.rules_for(terms, goal).iter().copied().filter(|&id| !is_needed(id)).collect()
}
