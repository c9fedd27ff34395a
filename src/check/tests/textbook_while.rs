//! The theorems of Nielson and Nielson's While and of Winskel's IMP, tried on random programs.

use std::collections::BTreeSet;

use super::programs::{Semantics, Shapes, random};

/// Every loop counts `i` upwards, and nothing else lowers it, so every statement ends.
const STATEMENTS: &Shapes = &[
    ('A', "0 | 1 | -2 | x | y | z", "#A + #A | #A - #A | #A * #A"),
    ('B', "true | false | x ≤ y", "#A = #A | #A ≤ #A | ¬#B | #B ∧ #B"),
    ('S', "skip | x := #A | y := #A", "#S; #S | z := #A | if #B then #S else #S | while i ≤ 1 do (#S; i := i + 1)"),
];
const STATE: &str = "[x ↦ 1, y ↦ 2]";

/// Random statements, each with the one state that the natural semantics gives.
fn outcomes(depth: usize) -> Vec<(String, BTreeSet<String>)> {
    let (mut nielson, mut outcomes) = (Semantics::of("nielson"), Vec::new());
    for program in random(STATEMENTS, "#S; #S", depth, 20) {
        let states = nielson.all(&format!("⟨{program}, {STATE}⟩ → ?"));
        assert_eq!(states.len(), 1, "{program}");
        outcomes.push((program, states));
    }
    outcomes
}

#[test]
fn the_structural_semantics_is_deterministic_and_agrees_with_the_natural_one() {
    let mut nielson = Semantics::of("nielson");
    for (program, states) in outcomes(3) {
        let run = nielson.run(&format!("⟨{program}, {STATE}⟩ ⇒ ?"));
        assert_eq!((run.finals, run.branches), (states, false), "{program}");
    }
}

#[test]
fn compiled_code_is_deterministic_and_ends_in_the_same_state_with_an_empty_stack() {
    let mut machine = Semantics::of("nielson-machine");
    for (program, states) in outcomes(2) {
        let codes = machine.all(&format!("CS⟦{program}⟧ = ?"));
        assert_eq!(codes.len(), 1, "{program}");
        let run = machine.run(&format!("⟨{}, ε, {STATE}⟩ ▷ ?", codes.first().unwrap()));
        assert_eq!((run.finals.len(), run.branches), (1, false), "{program}");
        let (end, state) = (run.finals.first().unwrap(), states.first().unwrap());
        assert!(machine.holds(&format!("{end} ▷^0 ⟨ε, ε, {state}⟩")), "{program} ends in {end}");
    }
}

#[test]
fn winskel_gives_the_same_one_state_as_nielson() {
    let mut winskel = Semantics::of("winskel");
    for (program, states) in outcomes(3) {
        assert_eq!(winskel.all(&format!("⟨{program}, {STATE}⟩ → ?")), states, "{program}");
    }
}
