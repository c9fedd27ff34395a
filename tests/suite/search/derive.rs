//! `hence derive`. Whatever it prints must check.

use std::fs;

use crate::support::{check, expect, hence};

/// The exit code, and what is printed on each stream.
fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = hence().arg("derive").args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn derived(arguments: &[&str]) -> String {
    let (code, file, errors) = run(arguments);
    assert_eq!((code, errors.as_str()), (0, ""), "{arguments:?}");
    expect(&file);
    file
}

#[test]
fn unknowns_are_filled_in_under_every_layout() {
    for (language, goal, conclusion) in [
        ("exp", "(1 + 2) * 4 => ?", "⇓ 12"),
        ("exp", "1 + ? => 3", "1 + 2 ⇓ 3"),
        ("exp", "1 + 2 + 3 ->* ?", "1 + 2 + 3 →* 6"),
        ("exp", "1 + 2 + 3 ->^? 6", "→^2 6"),
        ("while", "<x := 1; y := x + 1, []> => [x = 1, y = ?]", "y ↦ 2]"),
        ("while-abort", "<x := 1 - 2, []> => ?", "⇓ ⟨abort, []⟩"),
        ("imp", "0 - 7, [] => ?", "-7"),
        ("imp-denot", "[[x := 1]]([]) = ?", "= [[x ↦ 1]]"),
        ("lambda", "|- \\f. f 1 + 1 : ?", ": (int → int) → int"),
        ("hoare", "{?} x := x + 1; y := x {y = 2}", "{x + 1 = 2}"),
        ("copl/Nat", "S(Z) plus ? is S(S(Z))", "S(Z) plus S(Z) is"),
        ("copl/EvalRefML3", "|- let r = ref 1 in !r evalto ?", "evalto 1 / @"),
        ("copl/PolyTypingML4", "|- let k = fun x -> fun y -> x in k : ?", "in k : 'a -> 'b -> 'a"),
    ] {
        let file = derived(&["--language", language, goal]);
        assert!(file.contains(conclusion), "{file}");
        let file = derived(&["-l", language, "--style", "drawn", "--symbols", "ascii", goal]);
        assert!(file.is_ascii() && file.contains("---"), "{file}");
    }
}

#[test]
fn a_result_that_is_one_of_many_says_so() {
    let file = derived(&["-l", "lambda", "|- \\x. x : ?"]);
    assert!(file.contains("// One instance of `|- \\x. x : ?1 -> ?1`"), "{file}");
}

#[test]
fn all_lists_each_result_once() {
    let file = derived(&["-l", "while-par", "--all", "<x := 0 par (x := 1; x := x + 1), []> ->* ?"]);
    let mut ends: Vec<&str> =
        file.split("\nproof ").skip(1).filter_map(|proof| proof.split(['[', ']']).nth(3)).collect();
    ends.sort_unstable();
    assert_eq!(ends, ["x ↦ 0", "x ↦ 1", "x ↦ 2"]);
}

#[test]
fn a_list_that_may_be_incomplete_is_printed_with_a_warning() {
    let goal = "<x := 7 or while true do x := x + 1, [x = 0]> ->* ?";
    let (code, file, errors) = run(&["-l", "imp-choice", "--all", "--budget", "100000", goal]);
    assert_eq!((code, check(&file).proofs.len()), (3, 1));
    assert!(errors.contains("whether there are more results is undecided"), "{errors}");
    let (code, file, errors) = run(&["-l", "exp", "--all", "? => ?"]);
    assert!(code == 3 && errors.contains("undecided"), "{errors}");
    expect(&file);
}

#[test]
fn a_trace_has_a_line_for_each_step_and_says_how_it_ends() {
    let traced = |language, goal| derived(&["-l", language, "--trace", "--symbols", "ascii", goal]);
    assert_eq!(
        traced("exp", "1 + 2 + 3"),
        "language exp\n\ntrace goal\n  1 + 2 + 3\n    -> 3 + 3\n    -> 6\n  normal\n"
    );
    assert!(traced("exp", "1 + 2 + 3 ->^1 ?").ends_with("    -> 3 + 3\n"));
    assert!(traced("exp", "1 + 2 + 3 -> ?").ends_with("    -> 3 + 3\n"));
    assert!(traced("arith", "succ (iszero 0) ->* ?").ends_with("    -> succ true\n  stuck\n"));
    assert!(traced("lambda", "(\\x. 0) (tt + 1) ->_E* ?").ends_with("  stuck\n"));
}

#[test]
fn the_exit_code_tells_none_from_not_found() {
    for (arguments, expected, words) in [
        (&["-l", "lambda", "|- 1 + tt : ?"][..], 1, "needs `|- tt : int`"),
        (&["-l", "while", "<while true do skip, []> ->* ?"], 1, "has no normal form"),
        (&["-l", "while", "--budget", "9999", "<while true do x := x + 1, [x = 0]> => ?"], 3, "--budget"),
        (&["-l", "exp", "1 + => ?"], 2, "expected an Exp"),
        (&["-l", "exp", "--trace", "1 => ?"], 2, "only a transition or a run"),
        (&["-l", "exq", "1 => ?"], 2, "did you mean `exp`"),
        (&["--with", "missing.proof", "1 => ?"], 2, "cannot read"),
        (&["1 => ?"], 2, "--language"),
    ] {
        let (code, file, errors) = run(arguments);
        assert_eq!((code, file.as_str()), (expected, ""), "{arguments:?}");
        assert!(errors.contains(words), "{errors}");
    }
}

#[test]
fn with_takes_over_what_a_file_has_declared() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sheet.proof");
    let with = |text: &str, arguments: &[&str]| {
        fs::write(&path, text).unwrap();
        run(&[&["--with", path.to_str().unwrap()], arguments].concat())
    };
    let sheet = "language exp\ndef Old = 1\nlanguage fpl\nfunction double(x) <= x + x // twice\ndef N = 1 + 2\nproof wrong\n  1 =>_E 2 by auto";
    let (_, file, _) = with(sheet, &["double(N) =>_E ?"]);
    assert!(
        file.starts_with("language fpl\nfunction double(x) <= x + x\n") && file.contains("double(N) ⇓_E 6"),
        "{file}"
    );
    expect(&file);
    let (_, file, _) =
        with("language while\ngiven C : Com\nassume goal : <C, []> ->^4 <skip, []>", &["--trace", "<skip; C, []>"]);
    assert!(file.contains("→^4 ⟨skip, []⟩"), "{file}");
    expect(&file);
    let (code, _, errors) = with("language exp\ndef N = 1 +", &["N => ?"]);
    assert!(code == 2 && errors.contains("sheet.proof:2"), "{errors}");
    let (code, _, errors) = with("", &["1 => ?"]);
    assert!(code == 2 && errors.contains("names no language"), "{errors}");
}

#[test]
fn the_text_for_a_long_loop_grows_in_step_with_it() {
    let size =
        |rounds: usize| derived(&["-l", "while", &format!("<while x < {rounds} do x := x + 1, [x = 0]> => ?")]).len();
    assert!(size(2000) < 13 * size(200));
}

#[test]
fn endless_results_that_grow_are_cut_short() {
    let definition = "language spawning
syntax
  P : Proc ::= idle | spawn P (prefix 2) | P & P (left 1)
judgement step  P → P'   transition
rules
  --- One
  spawn P → P

  spawn P → P'
  --- More
  spawn P → P' & P
";
    let (said, code) =
        super::relations::run_in(definition, "", &["derive", "-l", "own.lang", "--all", "spawn idle → ?"]);
    assert!(code == 3 && said.contains("proof result20\n") && said.contains("the list stops after"), "{code}");
}
