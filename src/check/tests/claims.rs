//! Claims about a language, put to the search for counterexamples.

use crate::base::source::Source;
use crate::check::{Checker, Scope, Session};
use crate::prove::refute::Coverage;
use crate::syntax::proof::outline;

/// The work for one claim.
const BUDGET: u64 = 64_000;
/// A claim was not put to the test if fewer instances than this met its hypotheses and were decided.
const FEWEST: u64 = 20;

/// The language as it is at the end of this proof file.
pub fn scope_after(text: &str) -> Scope {
    let (checker, source) = (Checker::new(), Source::new("start.proof", text));
    let mut session = Session::new(&checker, &source, None);
    outline(&source).into_iter().for_each(|item| _ = session.item(item));
    session.scope.unwrap()
}

/// The values of a counterexample, or else what was tried.
pub fn refute(scope: &Scope, claim: &str, budget: u64) -> Result<String, Coverage> {
    let (mut scope, source) = (scope.clone(), Source::new("claim", claim));
    let conjecture = scope.conjecture(&source, source.span(source.text()));
    let conjecture = conjecture.unwrap_or_else(|fault| panic!("cannot read {claim}: {}", fault.message));
    scope.limits.budget = budget;
    let found = scope.context().refute(&conjecture, &mut |_| {})?;
    let values = found.values.iter().map(|(own, value)| format!("{} = {}", own.name, scope.printer().text(*value)));
    Ok(values.collect::<Vec<_>>().join(", "))
}

/// Each claim stands up to a fair number of instances. Declarations may follow the language's name.
#[track_caller]
pub fn assert_hold(language: &str, claims: &[&str]) {
    assert_hold_within(BUDGET, language, claims);
}

/// [`assert_hold`], for claims whose instances are costly.
#[track_caller]
pub fn assert_hold_within(budget: u64, language: &str, claims: &[&str]) {
    let scope = scope_after(&format!("language {language}"));
    for claim in claims {
        match refute(&scope, claim, budget) {
            Ok(values) => panic!("in {language}, {claim} is false for {values}"),
            Err(tried) => assert!(tried.met >= tried.undecided + FEWEST, "in {language}, {claim}: only {tried:?}"),
        }
    }
}

#[track_caller]
pub fn assert_refuted(language: &str, claim: &str) {
    if let Err(tried) = refute(&scope_after(&format!("language {language}")), claim, 10 * BUDGET) {
        panic!("in {language}, {claim} stands after {tried:?}");
    }
}

#[test]
#[should_panic(expected = "is false for")]
fn a_false_claim_does_not_hold() {
    assert_hold("exp", &["E ⇓ n ==> E = n"]);
}

#[test]
#[should_panic(expected = "met: 0")]
fn an_empty_claim_does_not_hold() {
    assert_hold("exp", &["n → E ==> false"]);
}
