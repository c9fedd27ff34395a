//! When a counterexample to a theorem is shown, how it is reported, and `hence refute`.

use std::fs;

use hence::Verdict;
use serde_json::{Value, json};

use crate::support::{check, expect_briefly, hence};

#[test]
fn the_verdict_says_what_was_found_and_what_was_tried() {
    expect_briefly(
        "language exp
theorem wrong  //= invalid
  E ⇓ n ==> E = n  //! counterexample | E = 0 + 0, n = 0
theorem wrong-with-a-proof  //= invalid
  E ⇓ n ==> E = n  //! counterexample
    E = n   by auto  //! does-not-follow
theorem open  //= incomplete //! hole | met the hypotheses, with sizes up to
  E → E' and E' ⇓ n ==> E ⇓ n
theorem empty  //= incomplete //! hole | may be empty
  n → E ==> false
theorem with-a-proof  //= valid
  1 ⇓ 1   by auto
",
    );
}

#[test]
fn a_program_that_runs_out_of_budget_refutes_nothing() {
    expect_briefly(
        "language while
def Long = while x < 1000000 do x := x + 1
def Round = while true do skip
def s0 = [x ↦ 0]
theorem long  //! hole | could not be decided
  exists s. ⟨Long, s0⟩ ⇓ s
theorem negated-twice  //! hole | could not be decided
  not forall s. not ⟨Long, s0⟩ ⇓ s
theorem round
  exists s. ⟨Round, s0⟩ →* ⟨skip, s⟩  //! counterexample | loop
",
    );
}

#[test]
fn a_witness_that_is_not_among_the_small_values_refutes_nothing() {
    expect_briefly(
        "language expb
theorem infinite  //! hole | could not be decided
  exists n. n > 1000000
theorem finite
  exists bv. bv ≠ tt and bv ≠ ff  //! counterexample
",
    );
}

#[test]
fn assumptions_are_not_used_and_declarations_are() {
    expect_briefly(
        "language exp
assume H : 1 ⇓ 2
theorem assumed  //! hole
  not 1 ⇓ 2
language fpl
function inc(x) ⇐ x + 1
theorem declared
  not (inc(1) ⇓_E 2)  //! counterexample
",
    );
}

#[test]
fn rules_that_use_type_schemes_confirm_only_what_they_derive() {
    expect_briefly(
        "language copl/TypingML4
theorem plain
  |- 1 : bool  //! counterexample
language copl/PolyTypingML4
theorem underivable  //! hole | could not be decided
  |- 1 : bool
theorem derivable
  not (|- 1 : int)  //! counterexample
",
    );
}

#[test]
fn a_rule_that_brings_in_a_binder_confirms_only_what_it_derives() {
    expect_briefly(
        "language beta
extend
  judgement wraps   M wraps N   computes N
  judgement ready   M ready
  judgement copies  M copies N   computes N
  rules
    ----------------- Wrap   where y ∉ fv(M)
    M wraps λy. M y

    M wraps N
    --------- Ready
    M M ready

    -------------------- Copy
    λx. M copies λx. M M
theorem direct  //! hole | could not be decided
  exists M. M wraps M
theorem closed  //! hole | could not be decided
  (λx. x) wraps (λx. x)
theorem through-a-premise  //! hole | could not be decided
  (λx. x) ready
theorem derived
  not exists N. (λx. x) wraps N  //! counterexample
theorem given-binder
  (λx. x) copies (λx. x)  //! counterexample
",
    );
}

#[test]
fn a_definition_that_tells_bound_names_apart_confirms_nothing_about_binders() {
    let text = |equation: &str, outcome: &str| {
        format!(
            "language beta\nextend\n  function body(Term) : Term\n    {equation}\n    body(M) = M\n{outcome}\
             theorem no-binder\n  body(x) = x x  //! counterexample\n"
        )
    };
    expect_briefly(&text(
        "body(`λx. M`) = M  //! definition-binder",
        "theorem condition  //! hole\n  M = (λx. x) ==> body(M) = x x\ntheorem judgement  //! hole\n  exists M. (λx. x) → M\n",
    ));
    expect_briefly(&text(
        "body(`M N`) = M",
        "theorem condition\n  M = (λx. x) ==> body(M) = x x  //! counterexample\n\
         theorem judgement\n  exists M. (λx. x) → M  //! counterexample\n",
    ));
}

#[test]
fn a_binder_that_a_condition_or_a_function_writes_confirms_nothing_where_names_matter() {
    expect_briefly(
        "language beta
extend
  function body(Term) : Term
    body(`λx. M`) = M  //! definition-binder
  function identity(Term) : Term
    identity(x) = `λx. x`
theorem written  //! hole
  body(λa. a) = body(λb. b)
theorem round-a-call  //! hole
  body(λa. body(λc. a)) = body(λb. body(λc. b))
theorem made  //! hole
  body(identity(a)) = body(identity(b))
theorem no-binder
  a b = b a  //! counterexample
",
    );
}

#[test]
fn an_equation_gives_no_variable_a_value_that_is_restricted() {
    expect_briefly(
        "language tapl/sub
theorem distinct  //! hole
  T = {l : Top, l' : Top} ==> l ≠ l'
theorem inner  //! hole
  not exists T. T = {l : Top, l : Top}
theorem same
  T = {l : Top, l' : Top} ==> l = l'  //! counterexample
",
    );
}

#[test]
fn an_unused_variable_needs_a_phrase_of_its_sort() {
    let text = |condition: &str, first: &str, second: &str| {
        let formulas = ["forall z. false", "not exists z. true", "not exists z. true or z = z", "forall z. 1 ⇓ 2"];
        let theorem = |(at, formula)| format!("theorem t{at}{first}\n  {formula}{second}\n");
        let theorems: String = formulas.into_iter().enumerate().map(theorem).collect();
        format!(
            "language exp\nextend\n  syntax\n    z : Void ::= void(n)\n  restrict void(n) where {condition}\n{theorems}"
        )
    };
    expect_briefly(&text("n < 0", "  //! hole", ""));
    expect_briefly(&text("n > 1", "", "  //! counterexample"));
}

#[test]
fn the_json_maps_each_universal_variable_to_its_phrase() {
    let text = "language exp\ntheorem t\n  forall F : Exp. F ⇓ n ==> exists n'. F = n'\n";
    let run = hence().args(["check", "-", "--format", "json"]).write_stdin(text).assert().code(1);
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    let found = &report["files"][0]["proofs"][0]["diagnostics"][0];
    assert_eq!((&found["code"], &found["line"], &found["column"]), (&json!("counterexample"), &json!(3), &json!(3)));
    assert_eq!(found["counterexample"], json!({ "F": "0 + 0", "n": "0" }));
}

/// The exit code, standard output and standard error of `hence refute`.
fn refute(arguments: &[&str]) -> (i32, String, String) {
    let output = hence().arg("refute").args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn refute_prints_a_file_that_checks() {
    for (language, formula, facts) in [
        ("exp", "E ->_ch E1 and E ->_ch E2 ==> E1 = E2", 2),
        ("exp", "E ->* E' ==> E = E'", 1),
        ("exp", "E ->^n E' ==> n < 2", 1),
        ("while", "C1; C2 ~~ C2; C1", 1),
        ("lambda", "Γ ⊢ M : σ1 and Γ ⊢ M : σ2 ==> σ1 = σ2", 2),
        ("contexts", "e → e' ==> e = e'", 1),
    ] {
        for layout in [["--style", "drawn"], ["--symbols", "ascii"]] {
            let (code, file, errors) = refute(&[&["-l", language, formula], &layout[..]].concat());
            assert_eq!((code, errors.as_str()), (0, ""), "{formula}");
            assert!(file.contains(&format!("// This is false: {formula}\n")), "{file}");
            let report = check(&file);
            assert_eq!((report.verdict, report.proofs.len()), (Verdict::Valid, facts), "{file}");
        }
    }
}

#[test]
fn refute_takes_extensions_and_names_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("guess.proof");
    let text = "language exp\nextend\n  rules\n    ---- Guess\n    E ⇓ 7\ndef Two = 1 + 1\n\
                property E seven means E ⇓ 7\ntheorem t\n  false\n";
    fs::write(&path, text).unwrap();
    let (code, file, _) = refute(&["--with", path.to_str().unwrap(), "not Two seven"]);
    assert_eq!((code, check(&file).verdict), (0, Verdict::Valid), "{file}");
    assert!(file.contains("by Guess"), "{file}");
}

#[test]
fn refute_exits_with_3_if_it_finds_none_and_2_if_it_cannot_run() {
    for (arguments, expected, words) in [
        (&["-l", "exp", "--budget", "20000", "exists n. E => n"][..], 3, "met the hypotheses"),
        (&["-l", "exp", "E => => n"], 2, "formula:1:6"),
        (&["-l", "exp", ""], 2, "a formula is missing"),
        (&["-l", "epx", "false"], 2, "epx"),
        (&["--with", "missing.proof", "false"], 2, "cannot read missing.proof"),
        (&["false"], 2, "--language"),
    ] {
        let (code, file, errors) = refute(arguments);
        assert_eq!((code, file.as_str()), (expected, ""), "{arguments:?}");
        assert!(errors.contains(words), "{errors}");
    }
}
