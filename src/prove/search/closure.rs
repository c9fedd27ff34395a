//! Runs of transitions.
//!
//! The rules for `→*` and `→^k` derive one run in many ways. It is enough to add one leg at a time
//! at the end, where a leg is a step, or a run that is a fact or comes by one of the language's own
//! rules. The table for `a →* ?` is then the set of configurations seen so far, and search is
//! breadth first and linear in their number.

use crate::kernel::language::{Length, RuleId};
use crate::kernel::term::Term;
use crate::kernel::{Kernel, Theorem};

/// Whether the rule derives something that the needed ones do not. `as_leg` asks only for legs.
pub fn is_needed(kernel: &Kernel, facts: &[Theorem], id: RuleId, as_leg: bool) -> bool {
    let (language, terms, rule) = (kernel.language, &*kernel.terms, kernel.language.rule(id));
    let has_legs = |form: Term| {
        facts.iter().any(|fact| terms.head(fact.judgement()) == terms.head(form))
            || language.rules_for(terms, form).iter().any(|&own| !language.figure(own).implied)
    };
    match rule.premises[..] {
        _ if !language.figure(id).implied => true,
        _ if as_leg => false,
        [run, last] => terms.head(run) == terms.head(rule.conclusion) && has_legs(last),
        _ => true,
    }
}

/// Whether this premise of a rule is a run that need only be a leg.
pub fn is_leg(kernel: &Kernel, id: RuleId, premise: usize) -> bool {
    let (language, terms) = (kernel.language, &*kernel.terms);
    let is_run = |last: Term| language.leg(terms, last).is_some_and(|leg| !leg.is_step());
    premise == 1 && language.figure(id).implied && is_run(language.rule(id).premises[premise])
}

/// Whether the rule ends a counted run with such a leg. That leg is best found first, since it tells
/// how long the rest is.
pub fn is_counted_leg(kernel: &Kernel, id: RuleId) -> bool {
    let run = || kernel.language.leg(kernel.terms, kernel.language.rule(id).conclusion);
    is_leg(kernel, id, 1) && run().is_some_and(|run| matches!(run.length, Length::Exactly(_)))
}
