//! Transitions with labels and contexts, and what is final.

use super::expect_in;
use crate::support::hence;

const SIGNALS: &str = r#"language signals
syntax
  c : Channel = name
  n : Num = natural
  a : Act ::= tau | c!n
  P, Q : Proc ::= nil | a.P (prefix 3) | P "|" Q (left 1)
judgement step  P --a--> P'   transition, final nil | nil "|" nil
rules
  --- Do
  a.P --a--> P

  P --a--> P'
  --- Left
  P | Q --a--> P' | Q

  Q --a--> Q'
  --- Right
  P | Q --a--> P | Q'
"#;

const MACROS: &str = "language macros
syntax
  n : Num = integer
  x : Var = name
  D : Defs = map Var to Exp
  e : Exp ::= n | x | out(e)
judgement value  D ⊢ e val
judgement step   D; n ⊢ e ─n→_m e'   transition, final e where D ⊢ e val | x where x ∉ dom(D), n > 5
rules
  --- Num  where n > 0
  D ⊢ n val

  --- Unfold  where e = D(x)
  D; n ⊢ x ─n→_m e

  --- Out
  D; n ⊢ out(n') ─n'→_m n'
";

/// What a command prints, and its exit code, in a folder that has `own.lang` and `own.proof`.
pub fn run_in(definition: &str, proof: &str, arguments: &[&str]) -> (String, i32) {
    run_beside(&[("own.lang", definition)], proof, arguments)
}

/// [`run_in`], with these files beside `own.proof`.
pub fn run_beside(files: &[(&str, &str)], proof: &str, arguments: &[&str]) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain([&("own.proof", proof)]) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let output = hence().current_dir(folder.path()).args(arguments).write_stdin(proof).output().unwrap();
    (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.code().unwrap())
}

#[test]
fn a_step_has_its_label_and_a_run_has_none() {
    expect_in(
        SIGNALS,
        "trace both
  tau.nil | c!3.nil
    --c!3--> tau.nil | nil   by Right { c!3.nil --c!3--> nil by Do }
    -- tau --> nil | nil
  normal
trace in-a-line
  tau.tau.tau.nil -->^{1} tau.tau.nil --tau--> tau.nil ->* nil
proof counted
  tau.nil | c!3.nil →^2 nil | nil   by both
proof joined
  tau.c!1.nil -->* nil   by C-Trans
    tau.c!1.nil --tau--> c!1.nil   by Do
    c!1.nil --c!1--> nil   by Do
trace mislabelled
  tau.nil
    --c!3--> nil   //! wrong-transition | has no step with the label `c!3`
trace swapped
  tau.nil | c!3.nil
    --tau--> tau.nil | nil   //! wrong-transition | with the label `tau`
trace ended
  nil | nil
  stuck   //! false-claim | is final
trace not-final
  nil | nil | nil
  stuck
",
    );
}

#[test]
fn a_trace_gives_its_context_once() {
    expect_in(
        MACROS,
        "trace unfolds
  [f |-> out(2)]; 7 |- f
    ─7→_m out(2)
    ─2->_m 2
  normal
proof cited
  [f ↦ out(2)]; 7 ⊢ f →*_m 2   by unfolds
trace round
  [f ↦ f]; 0 ⊢ f ─0→_m f
  loops
trace bare
  out(2)   //! layout | needs its context
    ─2→_m 2
trace elsewhere
  [g ↦ 1]; 7 ⊢ f
    ─7→_m 1   //! wrong-transition | has no transition
",
    );
}

#[test]
fn what_is_final_may_depend_on_a_judgement_or_a_condition() {
    expect_in(
        MACROS,
        "trace value
  []; 0 ⊢ 1
  stuck   //! false-claim | is final
trace no-value
  []; 0 ⊢ 0
  stuck
trace allowed
  []; 6 ⊢ f
  stuck   //! false-claim | is final
trace not-allowed
  []; 5 ⊢ f
  stuck
",
    );
    let (said, code) = run_in(&MACROS.replace("n > 5", "n2 > 5"), "", &["rules", "own.lang"]);
    assert!(code != 0 && said.contains("nothing gives `n2` a value"), "{said}");
}

#[test]
fn a_judgement_that_search_cannot_settle_leaves_stuck_undecided() {
    let endless = format!("{MACROS}\n  D ⊢ out(e) val\n  --- Endless\n  D ⊢ e val\n");
    expect_in(&endless, "trace unsure   //= undecided\n  []; 0 ⊢ 0\n  stuck   //! undecided\n");
}

#[test]
fn found_and_formatted_traces_keep_labels_and_contexts() {
    let (found, code) = run_in(MACROS, "", &["derive", "-l", "own.lang", "--trace", "[f |-> out(2)]; 7 |- f"]);
    assert!(
        code == 0 && found.ends_with("  [f ↦ out(2)]; 7 ⊢ f\n    ─7→_m out(2)\n    ─2→_m 2\n  normal\n"),
        "{found}"
    );
    assert_eq!(run_in(MACROS, &found, &["check", "own.proof"]).1, 0);
    let plain = found.replace('↦', "|->").replace('⊢', "|-").replace('→', "->");
    let (said, _) = run_in(MACROS, &plain, &["fmt", "--symbols", "unicode", "-"]);
    assert_eq!(said, found);
}

#[test]
fn sides_that_differ_need_a_sort_for_both() {
    let definition = "language halting
syntax
  s : State = natural
  S : Stm ::= skip | wait S (prefix 1)
  γ : Config ::= ⟨S, s⟩ | s
judgement step  γ ⇒ γ'   transition, final s
rules
  --- Skip
  ⟨skip, s⟩ ⇒ s

  --- Wait
  ⟨wait S, s⟩ ⇒ ⟨S, s⟩
";
    expect_in(definition, "trace ends\n  ⟨wait skip, 1⟩ ⇒ ⟨skip, 1⟩ ⇒ 1\n  stuck   //! false-claim | is final\n");
    for form in ["⟨S, s⟩ ⇒ s'", "S, s ⇒ s'", "s, S ⇒ s'"] {
        let (said, code) = run_in(&definition.replace("γ ⇒ γ'", form), "", &["rules", "own.lang"]);
        assert!(code != 0 && said.contains("declare a sort for both"), "{said}");
    }
}

#[test]
fn a_count_may_be_in_braces_and_a_name_may_have_spaces() {
    crate::support::expect(
        "language imp
proof nested
  ⟨x, [x ↦ 1]⟩ →_I ⟨1, [x ↦ 1]⟩   by (→_I · 1)
proof drawn
  ----------------------------- (→_I · 1)
  ⟨x, [x ↦ 1]⟩ →_I ⟨1, [x ↦ 1]⟩
language exp
proof braces
  1 + 2 + 3 →^{2} 6   by auto
proof too-many
  1 + 2 + 3 →^{3} 6   by auto   //! wrong-transition | in 3 steps
",
    );
}
