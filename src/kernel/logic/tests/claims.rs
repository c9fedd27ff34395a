//! What follows from the laws, and what must not.

use std::sync::Arc;

use super::{awkward, read, sample};
use crate::check::Scope;
use crate::kernel::language::RuleId;
use crate::prove::reason::{Inversion, Means, Reasoner};

const BUDGET: u64 = 150_000;

/// Whether the logic gives a lemma for the formula, if it can state it.
fn is_proved(scope: &mut Scope, formula: &str, is_auto: bool) -> Option<bool> {
    let conjecture = read(scope, formula);
    let mut reasoner = Reasoner::new(scope.context());
    for (&property, own) in &conjecture.properties {
        reasoner.logic.define(reasoner.cx.terms, property, own);
    }
    let stated = reasoner.logic.state(reasoner.cx.terms, &Arc::new(conjecture.statement))?;
    let rules = (0..reasoner.cx.language.rules.len() as u32).map(RuleId).collect();
    let auto = Means { rules, inversion: Inversion::Any, depth: 4, is_auto, ..Means::default() };
    let (_, goal) = reasoner.open(stated.formula());
    reasoner.prove(goal, &if is_auto { auto } else { Means::default() }, BUDGET);
    reasoner.close();
    Some(reasoner.logic.conclude(reasoner.cx.terms, &stated).is_some())
}

/// Each claim with this mark has these results, without the rules and then with them.
#[track_caller]
fn assert_all(mark: &str, expected: &[Option<bool>]) {
    let (mut count, mut wrong) = (0, Vec::new());
    for (mut scope, claims) in [(sample(), include_str!("claims.txt")), (awkward(), include_str!("awkward.txt"))] {
        for claim in claims.lines().filter_map(|line| line.strip_prefix(mark)).map(str::trim) {
            let mut results = expected.iter().zip([false, true]);
            wrong.extend(results.any(|(&own, is_auto)| is_proved(&mut scope, claim, is_auto) != own).then_some(claim));
            count += 1;
        }
    }
    assert!(count > 0 && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_laws_prove_what_is_evident() {
    assert_all("evident", &[Some(true)]);
}

#[test]
fn a_rule_is_used_only_when_it_is_among_the_means() {
    assert_all("auto", &[Some(false), Some(true)]);
}

#[test]
fn nothing_false_is_proved() {
    assert_all("false", &[Some(false), Some(false)]);
}

#[test]
fn what_depends_on_spelling_cannot_be_spoken_of() {
    assert_all("unstated", &[None]);
}
