//! Long derivations are checked in two halves. The verdicts are those of the ordinary way.

use hence::{Checker, Report, Verdict};

use crate::support::errors;

/// Enough for a derivation to be split.
const ROUNDS: usize = 2_000;

fn check(language: &str, text: &str) -> Report {
    Checker::new().language(language).unwrap().check_text("long.txt", text)
}

/// A deep derivation, with four steps and a line for each round.
fn chain(round: impl Fn(usize) -> String) -> String {
    let lines: String = (0..ROUNDS).map(|at| round(at) + "\n").collect();
    format!("{lines}Z -*-> Z by MR-Zero {{}}{}", "}".repeat(ROUNDS))
}

fn round(leaf: &str) -> String {
    format!("Z -*-> Z by MR-Multi {{ Z -*-> Z by MR-Multi {{ Z -*-> Z by MR-Zero {{}}; {leaf} }};")
}

#[test]
fn a_wrong_step_is_found_in_either_half_and_between_them() {
    let right = round("Z -*-> Z by MR-Zero {}");
    let report = check("copl/ReduceNatExp", &chain(|_| right.clone()));
    assert_eq!((report.verdict, report.proofs[0].steps), (Verdict::Valid, 4 * ROUNDS + 1));
    for line in [0, ROUNDS / 2 - 1, ROUNDS / 2, ROUNDS / 2 + 1, ROUNDS - 1] {
        for wrong in [round("Z -*-> Z by MR-One {}"), right.replacen("MR-Multi", "MR-One", 1)] {
            let text = chain(|at| if at == line { wrong.clone() } else { right.clone() });
            let lines: Vec<usize> = errors(&check("copl/ReduceNatExp", &text)).iter().map(|error| error.0).collect();
            assert_eq!(lines, [line + 1]);
        }
    }
}

#[test]
fn what_a_sweep_cannot_do_is_left_to_the_ordinary_way() {
    for (leaf, verdict) in [("Z -*-> Z by auto", Verdict::Valid), ("Z -*-> Z ?", Verdict::Incomplete)] {
        let text = chain(|at| round(if at == ROUNDS - 1 { leaf } else { "Z -*-> Z by MR-Zero {}" }));
        assert_eq!(check("copl/ReduceNatExp", &text).verdict, verdict);
    }
}

#[test]
fn theorems_of_the_later_half_keep_their_names_numbers_and_states() {
    let step = |at: usize| format!("<x{at}, [y{at} = 1, x{at} = {at}000000000000]> => {at}000000000000");
    let long: String = (1..=3 * ROUNDS).map(|at| step(at) + " by B-Loc\n").collect();
    let (last, other) = (3 * ROUNDS, 3 * ROUNDS - 1);
    let text = format!("{long}proof same\n {} by {last}\nproof other\n {} by {last}", step(last), step(other));
    assert_eq!(errors(&check("while", &text)), [(last + 4, "citation")]);
}
