//! The claims that the course notes get wrong or show to be false, each with the counterexample that is reported.

use super::claims::{assert_hold, assert_refuted};
use crate::check::{Checker, Verdict};
use crate::syntax::definition::library;

/// `witness` has each variable with its value, in the order of their names.
#[track_caller]
fn assert_false(language: &str, claim: &str, witness: &str) {
    let text = format!("language {language}\n\ntheorem wrong\n  {claim}\n");
    let report = Checker::new().budget(4_000_000).check_text("claim.proof", &text);
    let ([theorem], []) = (&report.proofs[..], &report.diagnostics[..]) else { panic!("{text}{report:?}") };
    let [error] = &theorem.diagnostics[..] else { panic!("{text}{report:?}") };
    assert_eq!((theorem.verdict, error.code), (Verdict::Invalid, "counterexample"), "{text}{error:?}");
    assert_eq!((error.line, error.column, error.end_line, error.end_column), (4, 3, 4, 3 + claim.chars().count()));
    let values = error.counterexample.iter().flatten().map(|(name, value)| format!("{name} = {value}"));
    assert_eq!(values.collect::<Vec<_>>().join(", "), witness, "{claim}");
}

#[test]
fn steps_do_not_swap_the_operands_of_a_sum() {
    assert_false("exp", "E →^n E' ==> E + n1 →^n n1 + E'", "E = 1, E' = 1, n = 0, n1 = 0");
}

#[test]
fn while_is_stuck_at_a_location_with_no_value() {
    assert_false("while", "exists n. ⟨E, s⟩ ⇓ n", "E = L2, s = []");
    assert_false("while", "C ≠ skip ==> exists C', s'. ⟨C, s⟩ → ⟨C', s'⟩", "C = L1 := L1, s = []");
}

#[test]
fn let_is_stuck_at_a_free_variable() {
    assert_false("let", "exists n. P ⇓ n", "P = x3");
    assert_false("let", "fv(E) ⊆ {x} ==> (E{P/x} ⇓ n <==> let x = P in E ⇓ n)", "E = 0, P = x2, n = 0, x = x2");
    assert_false("let", "(exists n. P = n) or (exists P'. fv(P') = {} and P → P')", "P = x3");
}

/// The environment has no variable, so the program is closed. `fv` cannot say that, since it counts functions too.
#[test]
fn fpl_is_stuck_at_a_function_with_a_type_and_no_declaration() {
    assert_false(
        "fpl",
        "f : φ ⊢ P : τ ==> (exists v. P = v) or (exists Q. P →_E Q)",
        "P = f1(), f = f1, τ = int, φ = () → int",
    );
    assert_false(
        "fpl",
        "f : φ ⊢ P : τ ==> (exists v. P = v) or (exists Q. P →_L Q)",
        "P = f1(), f = f1, τ = int, φ = () → int",
    );
}

#[test]
fn a_function_without_an_annotation_has_many_types() {
    assert_false(
        "lambda",
        "Γ ⊢ M : σ1 and Γ ⊢ M : σ2 ==> σ1 = σ2",
        "M = λx1. x1, Γ = , σ1 = int → int, σ2 = bool → bool",
    );
}

#[test]
fn a_typed_fixpoint_can_loop_and_has_no_eager_step() {
    assert_false("lambda-fix", "ε ⊢ P : σ ==> exists v. P →_L* v and ε ⊢ v : σ", "P = fix x2:int. x2, σ = int");
    assert_false(
        "lambda-fix",
        "ε ⊢ P : σ ==> (exists v. P = v) or (exists Q. P →_E Q)",
        "P = fix x2:bool. tt, σ = bool",
    );
}

#[test]
fn imp_is_stuck_at_a_variable_with_no_value() {
    assert_false("imp", "exists n. ⟨ie, S⟩ →_I* ⟨n, S⟩", "S = [], ie = x2");
    assert_false("imp", "exists b. ⟨be, S⟩ →_B* ⟨b, S⟩", "S = [], be = x1 = 0");
    assert_false(
        "imp",
        "not (exists S'. C, S ⇒_C S') ==> forall n. n ≥ 0 ==> exists C', S'. ⟨C, S⟩ →_C^n ⟨C', S'⟩",
        "C = x1 := x1, S = [], n = 1",
    );
}

#[test]
fn arith_has_normal_forms_that_are_not_values() {
    assert_false("arith", "not (exists t'. t → t') ==> exists v. t = v", "t = pred true");
    assert_false(
        "arith",
        "if t1 then t2 else t3 →* t and not (exists t'. t → t') ==> if not t1 then t3 else t2 →* t",
        "t = if 0 then true else true, t1 = 0, t2 = true, t3 = true",
    );
}

/// Whether this built-in definition has `≈`, or extends one that does.
fn has_equivalence(name: &str) -> bool {
    library::source(name).unwrap().text().lines().any(|line| {
        line.starts_with("property ") && line.contains('≈')
            || line.strip_prefix("extends ").is_some_and(|names| names.split(", ").any(has_equivalence))
    })
}

#[test]
fn equivalence_tells_commands_apart_in_every_language_that_has_it() {
    let languages: Vec<&str> =
        library::languages().map(|(name, _)| name).filter(|name| has_equivalence(name)).collect();
    assert!(languages.len() >= 13, "{languages:?}");
    for language in languages {
        let command = match language {
            "nielson" | "nielson-machine" => "S",
            "winskel" => "c",
            _ => "C",
        };
        assert_refuted(language, &format!("{command} ~~ skip"));
        assert_hold(language, &[&format!("skip; {command} ≈ {command}")]);
    }
}
