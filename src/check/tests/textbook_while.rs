//! The theorems of Nielson and Nielson's While and of Winskel's IMP.

use super::claims::assert_hold;
use super::programs::{Semantics, Shapes, random};

/// Every loop counts `i` upwards, and nothing else lowers it, so every statement ends.
const STATEMENTS: &Shapes = &[
    ('A', "0 | 1 | -2 | x | y | z", "#A + #A | #A - #A | #A * #A"),
    ('B', "true | false | x ≤ y", "#A = #A | #A ≤ #A | ¬#B | #B ∧ #B"),
    ('S', "skip | x := #A | y := #A", "#S; #S | z := #A | if #B then #S else #S | while i ≤ 1 do (#S; i := i + 1)"),
];
const STATE: &str = "[x ↦ 1, y ↦ 2]";

#[test]
fn the_structural_semantics_is_deterministic_and_agrees_with_the_natural_one() {
    assert_hold(
        "nielson",
        &[
            "⟨S, s⟩ → s' ==> ⟨S, s⟩ ⇒* s'",
            "⟨S, s⟩ ⇒* s' ==> ⟨S, s⟩ → s'",
            "exists γ. ⟨S, s⟩ ⇒ γ and (forall γ'. ⟨S, s⟩ ⇒ γ' ==> γ = γ')",
        ],
    );
}

/// A step of the machine costs so much that a claim would not come to statements of this size in a quick test.
#[test]
fn compiled_code_is_deterministic_and_ends_in_the_same_state_with_an_empty_stack() {
    let mut machine = Semantics::of("nielson-machine");
    for program in random(STATEMENTS, "#S; #S", 2, 20) {
        let states = machine.all(&format!("⟨{program}, {STATE}⟩ → ?"));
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
    let [mut nielson, mut winskel] = ["nielson", "winskel"].map(Semantics::of);
    for program in random(STATEMENTS, "#S; #S", 3, 20) {
        let question = format!("⟨{program}, {STATE}⟩ → ?");
        let states = nielson.all(&question);
        assert_eq!((states.len(), &winskel.all(&question)), (1, &states), "{program}");
    }
}
