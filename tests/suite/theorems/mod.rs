//! Proofs of theorems. In the files here, each wrong proof follows a right one that is nearly the same.

mod course;
mod names;
mod paradoxes;

use std::fs;
use std::path::Path;

use hence::{Checker, Report, Verdict};

use crate::support::{diagnostics, errors, expect_of};

fn checker() -> Checker {
    Checker::new().budget(1_000_000)
}

/// Checks a file against its marks, of which a wrong proof has one for the step that the logic refuses.
#[track_caller]
fn expect_file(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/suite/theorems/{name}.proof"));
    expect_marks(&path, &fs::read_to_string(&path).unwrap());
}

#[track_caller]
fn expect_marks(path: &Path, marked: &str) {
    let mut report = checker().check_text(path, marked);
    // A counterexample may be on the line of the step that is refused, and a line has one mark.
    for proof in &mut report.proofs {
        proof.diagnostics.retain(|own| own.code != "counterexample");
    }
    expect_of(&report, marked);
}

#[test]
fn an_induction_hypothesis_is_only_for_what_is_smaller() {
    expect_file("induction");
}

#[test]
fn cases_cover_every_possibility() {
    expect_file("cases");
}

#[test]
fn a_variable_is_no_more_than_what_is_known_of_it() {
    expect_file("variables");
}

#[test]
fn only_plain_constructors_are_injective() {
    expect_file("equality");
}

#[test]
fn names_keep_what_they_refer_to() {
    expect_file("contexts");
}

#[test]
fn a_theorem_holds_only_of_the_language_that_it_was_proved_in() {
    expect_file("scope");
}

#[test]
fn a_message_says_what_is_missing() {
    expect_file("messages");
}

fn check(body: &str) -> Report {
    checker().check_text("test.proof", &format!("language exp\ntheorem t\n{body}"))
}

#[test]
fn a_false_statement_is_refuted_before_its_proof_is_blamed() {
    let report = check("  E ⇓ n ==> E = n\n    E = n   by inversion\n");
    let found: Vec<_> = diagnostics(&report).map(|own| (own.code, own.line, own.column)).collect();
    assert_eq!(found, [("counterexample", 3, 3), ("does-not-follow", 4, 5)]);
}

#[test]
fn a_goal_that_is_an_inequality_is_not_supposed_false() {
    assert_eq!(check("  E ⇓ n ==> n ≥ 0\n    n + 1 > 0\n").verdict, Verdict::Valid);
    assert_eq!(errors(&check("  E ⇓ n ==> n ≥ 0\n    n > 0\n")), [(4, "does-not-follow")]);
}

#[test]
fn blocks_that_are_too_deep_are_refused() {
    let nested = |depth: usize| (1..=depth).map(|at| format!("{}n = n\n", " ".repeat(at))).collect::<String>();
    assert_eq!(check(&nested(20)).verdict, Verdict::Valid);
    assert!(matches!(errors(&check(&nested(2000)))[..], [(line, "layout" | "limit")] if line > 22));
}

#[test]
fn a_long_proof_is_checked_to_its_last_step() {
    let steps: String = (0..300).map(|n| format!("    {n} ⇓ {n}   by B-Num\n")).collect();
    assert_eq!(check(&format!("  0 ⇓ 0\n{steps}")).verdict, Verdict::Valid);
    assert_eq!(errors(&check(&format!("  0 ⇓ 0\n{steps}    0 ⇓ 1   by B-Num\n"))), [(304, "does-not-follow")]);
}

#[test]
fn many_wrong_steps_share_one_budget() {
    let steps: String = (0..100).map(|n| format!("    {n} ⇓ {n}\n")).collect();
    let report = check(&format!("  0 ⇓ 0\n{steps}"));
    let lines: Vec<usize> = diagnostics(&report).map(|own| own.line).collect();
    assert_eq!((report.verdict, lines.first()), (Verdict::Invalid, Some(&4)));
    assert!(lines.len() >= 10, "{lines:?}");
}
