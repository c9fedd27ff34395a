//! The theorems of the course notes, as a check on the definitions.
//!
//! A claim speaks of one language, so those that compare two are tried on random programs.

use std::collections::BTreeSet;

use super::claims::{assert_hold, assert_hold_within, assert_refuted};
use super::programs::{Semantics, Shapes, random};

/// How many programs each theorem is tried on.
const PROGRAMS: usize = 40;

/// Every loop counts `i` upwards, and nothing else lowers it, so every command ends.
const COMMANDS: &Shapes = &[
    ('E', "0 | 1 | 2 | x | y", "#E + #E | #E × 2 | x + #E"),
    ('B', "true | false | x < y", "#E = #E | #E ≤ #E | #E < #E | #E > #E"),
    ('C', "skip | x := #E | y := #E", "#C; #C | #C; #C | if #B then #C else #C | while i < 2 do (#C; i := i + 1)"),
];
const CONNECTIVES: &Shapes = &[('B', "", "¬#B | #B & #B")];
const INTEGERS: &Shapes = &[('E', "-1", "#E - #E"), ('B', "", "#E ≠ #E | #E ≥ #E")];
const STATE: &str = "[i ↦ 0, x ↦ 1, y ↦ 2]";

fn commands(parts: &[&Shapes]) -> Vec<String> {
    random(&[&[COMMANDS], parts].concat().concat(), "#C; #C", 3, PROGRAMS)
}

/// Each text, put in the place of the `_`.
fn each(around: &str, texts: &BTreeSet<String>) -> BTreeSet<String> {
    texts.iter().map(|text| around.replace('_', text)).collect()
}

#[test]
fn exp_has_one_value_in_any_order() {
    assert_hold(
        "exp",
        &[
            "exists n. E ⇓ n and (forall n'. E ⇓ n' ==> n = n')",
            "E ⇓ n <==> E →* n",
            "E ⇓ n <==> E →_ch* n",
            "E → E1 and E → E2 ==> E1 = E2",
        ],
    );
    assert_refuted("exp", "E →_ch E1 and E →_ch E2 ==> E1 = E2");
}

#[test]
fn while_has_the_same_one_result_in_big_and_small_steps() {
    for language in ["while", "while-block"] {
        assert_hold(
            language,
            &[
                "⟨C, s⟩ ⇓ s1 ==> ⟨C, s⟩ →* ⟨skip, s1⟩ and (forall s2. ⟨C, s⟩ ⇓ s2 ==> s1 = s2)",
                "⟨C, s⟩ →* ⟨skip, s'⟩ ==> ⟨C, s⟩ ⇓ s'",
                "⟨C, s⟩ → ⟨C1, s1⟩ and ⟨C, s⟩ → ⟨C2, s2⟩ ==> C1 = C2 and s1 = s2 and C ≠ skip",
                "fv(C) ⊆ dom(s) and C ≠ skip ==> exists C', s'. ⟨C, s⟩ → ⟨C', s'⟩",
            ],
        );
    }
    // Few small loops go round twice and then end.
    let twice = "⟨while L < 2 do (C; L := L + 1), s[L ↦ 0]⟩";
    assert_hold(
        "while",
        &[&format!("{twice} ⇓ s' <==> {twice} →* ⟨skip, s'⟩"), "fv(B) ⊆ dom(s) ==> exists bv. ⟨B, s⟩ ⇓ bv"],
    );
}

#[test]
fn while_abort_has_one_outcome_and_extends_while() {
    assert_hold(
        "while-abort",
        &[
            "⟨C, s⟩ ⇓ ⟨r1, s1⟩ and ⟨C, s⟩ ⇓ ⟨r2, s2⟩ ==> r1 = r2 and s1 = s2",
            "fv(B) ⊆ dom(s) ==> exists br. ⟨B, s⟩ ⇓ br",
            "fv(E) ⊆ dom(s) ==> exists r, s'. ⟨if E = 0 then abort else L := 1 - E; skip, s⟩ ⇓ ⟨r, s'⟩",
        ],
    );
    assert_refuted("while-abort", "⟨L := E, s⟩ ⇓ ⟨r, s'⟩ ==> r = skip");
    let (mut plain, mut aborting) = (Semantics::of("while"), Semantics::of("while-abort"));
    for program in commands(&[CONNECTIVES]) {
        let states = plain.all(&format!("⟨{program}, {STATE}⟩ ⇓ ?"));
        assert_eq!(states.len(), 1, "{program}");
        assert_eq!(aborting.all(&format!("⟨{program}, {STATE}⟩ ⇓ ⟨skip, ?⟩")), states, "{program}");
    }
}

#[test]
fn critical_regions_run_one_after_the_other_and_bare_commands_interleave() {
    assert_hold_within(
        150_000,
        "while-par",
        &[
            "⟨await true protect C1 end par await true protect C2 end, s⟩ →* ⟨skip, s'⟩ <==> \
         ⟨C1; C2, s⟩ →* ⟨skip, s'⟩ or ⟨C2; C1, s⟩ →* ⟨skip, s'⟩",
            "⟨C1; C2, s⟩ ⇓ s' ==> ⟨C1 par C2, s⟩ →* ⟨skip, s'⟩ and ⟨C2 par C1, s⟩ →* ⟨skip, s'⟩",
        ],
    );
    assert_refuted(
        "while-par",
        "⟨(x := 0; y := x) par C, []⟩ →* ⟨skip, s⟩ ==> ⟨x := 0; y := x; C, []⟩ ⇓ s or ⟨C; x := 0; y := x, []⟩ ⇓ s",
    );
}

#[test]
fn let_has_the_same_one_value_in_big_and_small_steps() {
    assert_hold(
        "let",
        &[
            "fv(P) = {} ==> exists n. P ⇓ n",
            "P ⇓ n ==> P →* n and (forall m. P ⇓ m ==> m = n)",
            "P → P1 and P → P2 ==> P1 = P2",
        ],
    );
}

/// Big and small steps agree, and a program with a type has a value and keeps that type at each step.
#[track_caller]
fn assert_sound(language: &str, strategy: &str, environment: &str) {
    let (big, small) = (format!("⇓{strategy}"), format!("→{strategy}"));
    assert_hold(
        language,
        &[
            &format!("P {big} v <==> P {small}* v"),
            &format!("P {small} P1 and P {small} P2 ==> P1 = P2 and not (exists v. P = v)"),
            &format!(
                "{environment} ⊢ P : τ ==> (exists v. P {big} v and P {small}* v) and (forall Q. P {small} Q ==> {environment} ⊢ Q : τ)"
            ),
        ],
    );
}

const ONE_TYPE: &str = "Γ ⊢ E : τ1 and Γ ⊢ E : τ2 ==> τ1 = τ2";

#[test]
fn typed_programs_of_expb_do_not_go_wrong() {
    assert_sound("expb", "", "ε");
    assert_hold("expb", &[ONE_TYPE]);
    assert_refuted("expb", "fv(P) = {} ==> exists v. P ⇓ v");
}

#[test]
fn typed_programs_of_fpl_do_not_go_wrong_and_lazy_calls_give_what_eager_ones_do() {
    let fpl = "fpl\n\
        function first(x, y) ⇐ x\n\
        function swap(y, x) ⇐ first(x, y) + 1\n\
        function again(b, x) ⇐ if b then again(ff, x + 1) else x";
    let environment = "first : (int, int) → int, swap : (int, int) → int, again : (bool, int) → int";
    for strategy in ["_E", "_L"] {
        assert_sound(fpl, strategy, environment);
    }
    // Few small programs have a call.
    assert_hold_within(
        300_000,
        fpl,
        &[
            "ε ⊢ P : int ==> exists n. swap(P, 2) ⇓_E n and swap(P, 2) ⇓_L n and swap(P, 2) →_E* n and swap(P, 2) →_L* n",
            "ε ⊢ P : bool ==> exists n. again(P, 2) ⇓_α n and again(P, 2) →_α* n",
        ],
    );
    assert_hold(fpl, &["P ⇓_E v ==> P ⇓_L v", ONE_TYPE]);
}

#[test]
fn typed_programs_of_the_lambda_calculi_do_not_go_wrong() {
    for language in ["lambda", "lambda-typed"] {
        for strategy in ["_E", "_L"] {
            assert_sound(language, strategy, "ε");
        }
    }
    assert_hold(
        "lambda-fix",
        &[
            ONE_TYPE,
            "P ⇓_L v <==> P →_L* v",
            "P →_L P1 and P →_L P2 ==> P1 = P2",
            "ε ⊢ P : τ ==> ((exists v. P = v) or (exists Q. P →_L Q)) and (forall Q. P →_L Q ==> ε ⊢ Q : τ)",
        ],
    );
}

/// What holds of IMP, and of each extension that has both kinds of step.
const IMP: &[&str] = &["C ∈ Com", "C, S ⇒_C S' ==> ⟨C, S⟩ →_C* ⟨skip, S'⟩", "⟨C, S⟩ →_C* ⟨skip, S'⟩ ==> C, S ⇒_C S'"];
const IMP_IS_DETERMINISTIC: &str = "⟨C, S⟩ →_C ⟨C1, S1⟩ and ⟨C, S⟩ →_C ⟨C2, S2⟩ ==> C1 = C2 and S1 = S2 and C ≠ skip";

#[test]
fn the_five_semantics_of_imp_agree() {
    assert_hold("imp", &[IMP, &[IMP_IS_DETERMINISTIC]].concat());
    assert_hold("imp-denot", &["C, S ⇒_C S' ==> ⟦C⟧(S) = [S']", "⟦C⟧(S) = [S'] ==> C, S ⇒_C S'"]);
    let [mut imp, mut cont] = ["imp", "imp-cont"].map(Semantics::of);
    for program in commands(&[INTEGERS]) {
        let states = imp.all(&format!("{program}, {STATE} ⇒ ?"));
        assert_eq!(states.len(), 1, "{program}");
        for continuations in ["k0", "k0 kf"] {
            let answers = cont.run(&format!("⟦{program}⟧ {continuations} {STATE} = ?"));
            assert_eq!((answers.finals, answers.stuck.len()), (each("[_]", &states), 0), "{program}");
        }
    }
}

#[test]
fn repeat_is_its_body_and_then_a_while_loop() {
    assert_hold("imp-repeat", &[IMP, &[IMP_IS_DETERMINISTIC, "repeat C until be ≈ C; while not(be) do C"]].concat());
}

#[test]
fn exits_mean_the_same_in_big_steps_small_steps_and_continuations() {
    let exits = [
        IMP_IS_DETERMINISTIC,
        "C, S ↑ S' ==> ⟨C, S⟩ →_C* ⟨exitif(true), S'⟩ and not (exists S''. C, S ⇒_C S'')",
        "⟨C, S⟩ →_C* ⟨exitif(true), S'⟩ ==> C, S ↑ S'",
    ];
    assert_hold("imp-exit", &[IMP, &exits].concat());
    let (mut exit, mut cont) = (Semantics::of("imp-exit"), Semantics::of("imp-cont"));
    let mut aborted = 0;
    for shape in commands(&[&[('C', "«#B» | «#B»", "#C orelse #C")]]) {
        let program = shape.replace('«', "exitif ").replace('»', "");
        let [ends, aborts] = ["⇒", "↑"].map(|arrow| exit.all(&format!("{program}, {STATE} {arrow} ?")));
        assert_eq!(ends.len() + aborts.len(), 1, "{program}");
        let program = shape.replace('«', "if ").replace('»', " then exit else skip");
        let answers = cont.run(&format!("⟦{program}⟧ k0 kf {STATE} = ?")).finals;
        assert_eq!(answers, &each("[_]", &ends) | &each("[Err]", &aborts), "{program}");
        aborted += aborts.len();
    }
    assert!((3..=PROGRAMS - 3).contains(&aborted), "{aborted} of {PROGRAMS} exit");
}

#[test]
fn choice_has_the_same_outcomes_in_big_steps_small_steps_and_the_denotation() {
    let denotation = ["C, S ⇒_C S' ==> S' ∈ ⟦C⟧(S)", "S' ∈ ⟦C⟧(S) ==> C, S ⇒_C S'"];
    assert_hold("imp-choice", &[IMP, &denotation].concat());
    assert_refuted("imp-choice", "C, S ⇒_C S1 and C, S ⇒_C S2 ==> S1 = S2");
}

#[test]
fn arith_is_deterministic_and_its_big_and_small_steps_agree() {
    assert_hold(
        "arith",
        &[
            "t ⇓ v <==> t →* v",
            "t → t1 and t → t2 ==> t1 = t2 and not (exists v. t = v)",
            "t → t' and size(t) = n and size(t') = n' ==> n' < n",
            "exists K, n, n'. consts(t) = K and size(t) = n and depth(t) = n' and size(K) ≤ n and n' ≤ n",
        ],
    );
}

#[test]
fn expr_has_one_normal_form_which_keeps_a_defined_meaning() {
    assert_hold(
        "expr",
        &[
            "e ⇝ e1 and e ⇝ e2 ==> exists e3. e1 ⇝* e3 and e2 ⇝* e3",
            "exists d. ⟦e⟧ = d and (forall d'. ⟦e⟧ = d' ==> d = d')",
            "⟦e⟧ = d and d ≠ ⊥ ==> (exists bv. e ⇝* bv and ⟦bv⟧ = d) or (exists nv. e ⇝* nv and ⟦nv⟧ = d)",
        ],
    );
    assert_refuted("expr", "⟦e⟧ = d ==> d ≠ ⊥");
}

#[test]
fn divides_holds_of_the_multiples() {
    let mut language = Semantics::of("divides");
    for (n, m) in (0..6).flat_map(|n| (0..20).map(move |m| (n, m))) {
        assert_eq!(language.holds(&format!("{n} D {m}")), (0..=m).any(|k| k * n == m), "{n} D {m}");
    }
}
