//! Code actions and formatting.

use hence::Verdict;

use super::*;
use crate::support::check;

/// The text after each action that is offered at the cursor.
fn outcomes(text: &str) -> Vec<String> {
    let actions = ask("codeAction", text);
    actions.as_array().unwrap().iter().map(|action| edited(text, &action["edit"]["changes"][PROOF][0])).collect()
}

/// The first action turns one proof in `exp` into another, in which nothing is wrong.
#[track_caller]
fn becomes(before: &str, after: &str) {
    let after = format!("language exp\nproof a{after}");
    assert_eq!(outcomes(&format!("language exp\nproof a{before}")).first(), Some(&after));
    assert_ne!(check(&after).verdict, Verdict::Invalid);
}

#[test]
fn a_hole_gets_its_rule_and_its_premises_as_holes() {
    becomes("\n  1 + 2 ⇓ 3 by ‸?\n", "\n  1 + 2 ⇓ 3 by B-Add\n    1 ⇓ 1 by ?\n    2 ⇓ 2 by ?\n");
    becomes(
        "\n\t‸1 * 2 => 2 ? // why\r\n",
        "\n\t1 * 2 => 2 by B-Mult // why\r\n\t\t1 => 1 by ?\r\n\t\t2 => 2 by ?\r\n",
    );
    becomes("\n  1 ⇓ 1‸?", "\n  1 ⇓ 1 by B-Num");
    becomes(": 1 + 2 ⇓ 3 by ‸?", ": 1 + 2 ⇓ 3 by B-Add { 1 ⇓ 1 by ?; 2 ⇓ 2 by ? }");
}

#[test]
fn premises_go_in_braces_where_the_step_has_them_or_shares_its_line() {
    becomes("\n  1 + 2 ⇓ 3 by ‸B-Add {};", "\n  1 + 2 ⇓ 3 by B-Add { 1 ⇓ 1 by ?; 2 ⇓ 2 by ? };");
    becomes(
        "\n  1 × 1 + 2 ⇓ 3 by B-Add { 1 × 1 ⇓ 1 by ‸?; 2 ⇓ 2 by ? }",
        "\n  1 × 1 + 2 ⇓ 3 by B-Add { 1 × 1 ⇓ 1 by B-Mult { 1 ⇓ 1 by ?; 1 ⇓ 1 by ? }; 2 ⇓ 2 by ? }",
    );
}

#[test]
fn a_transition_of_a_trace_gets_its_premises_too() {
    let trace = "language exp\ntrace a\n  1 + 2 + 3\n    -> 3 + 3 by ‸?\n    -> 6\n";
    assert_eq!(outcomes(trace), [trace.replace("‸?", "S-Left { 1 + 2 -> 3 by ? }")]);
}

#[test]
fn only_the_missing_premises_are_added() {
    let first = "\n  1 × 1 + 2 ⇓ 3 by (B-Add‸)\n     1 × 1 ⇓ 1 by B-Mult {\n 1 ⇓ 1 by _; 1 ⇓ 1 by _\n }";
    becomes(first, &format!("{}\n     2 ⇓ 2 by ?", first.replace('‸', "")));
    becomes("\n  1 + 2 ⇓ 3 by ‸B-Add { 2 ⇓ 2 by _ }", "\n  1 + 2 ⇓ 3 by B-Add { 1 ⇓ 1 by ?; 2 ⇓ 2 by _ }");
    assert_eq!(outcomes("language exp\nproof a\n  1 + 1 ⇓ 2 by ‸B-Add { 1 ⇓ 1 by _; 1 ⇓ 1 by _ }"), [""; 0]);
}

#[test]
fn a_drawn_tree_is_drawn_again_with_its_comments() {
    let text = "language exp\nproof a\n  1 × ‸1 ⇓ 1   2 ⇓ 2 // later\n  ───────────────── B-Add\n  1 × 1 + 2 ⇓ 3\n";
    let after = &outcomes(text)[0];
    assert!(after.contains("── B-Mult") && after.contains("// later"), "{after}");
    let proof = &check(after).proofs[0];
    assert_eq!((proof.verdict, proof.steps), (Verdict::Incomplete, 5), "{after}");
}

#[test]
fn the_rule_that_leads_to_a_proof_is_first_and_what_is_unknown_is_left_to_fill_in() {
    let step = "language while\ndef C = x := 1\nproof a\n  ⟨if true then C else skip; skip, []⟩ ⇓ [x ↦ 2] by ";
    let rest = "B-Seq\n    ⟨if true then C else skip, []⟩ ⇓ [x ↦ 1] by ?\n    ⟨skip, [x ↦ 1]⟩ ⇓ [x ↦ 2] by ?";
    assert_eq!(outcomes(&format!("{step}‸?")), [format!("{step}{rest}")]);
    let step = "language hoare\nproof a\n  {x > 1} y := x; z := y {z > 0} by ";
    let rests = [
        "Seq\n    {x > 1} y := x {y > 0} by ?\n    {y > 0} z := y {z > 0} by ?",
        "Conseq\n    {?} y := x; z := y {?} by ?",
    ];
    assert_eq!(outcomes(&format!("{step}‸?")), rests.map(|rest| format!("{step}{rest}")));
    let titles = ask("codeAction", "language while\nproof a\n  ⟨if false then skip else skip, []⟩ ⇓ [] by ‸?");
    assert_eq!(
        each(&titles, "title"),
        ["Use B-If.F, and write 2 premises as holes", "Use B-If.T, and write 2 premises as holes"]
    );
}

#[test]
fn taking_the_first_action_at_each_hole_finishes_a_proof() {
    let goals = [
        "language while\nproof a\n  ⟨x := 0; while x < 1 do x := x + 1, []⟩ ⇓ [x ↦ 1] by ?\n",
        "language lambda\nproof a\n  |- \\f. f 1 : (int -> int) -> int by ?\n",
        "language copl/EvalML3\nproof a\n  |- let f = fun x -> x + 1 in f 2 evalto 3 by ?\n",
    ];
    for goal in goals {
        let next =
            |text: &String| text.contains("by ?").then(|| outcomes(&text.replacen("by ?", "by ‸?", 1)).remove(0));
        let last = std::iter::successors(Some(goal.to_owned()), next).take(40).last().unwrap();
        assert_eq!(check(&last).verdict, Verdict::Valid, "{last}");
    }
}

#[test]
fn a_suggested_fix_is_applied_where_it_belongs() {
    becomes("\n  (* 😀 *) ‸1 ⇓ 1 by B-Nun", "\n  (* 😀 *) 1 ⇓ 1 by B-Num");
    assert_eq!(outcomes("language ‸whlie\n"), ["language while\n"]);
    assert_eq!(outcomes("language exp\n‸proof a\n  1 ⇓ 1 by B-Nun"), [""; 0]);
    let (text, file) = ("language a\nextends ‸epx", "file:///nowhere/a.lang");
    let actions = ask_in(&mut start(), file, "codeAction", text);
    assert_eq!(edited(text, &actions[0]["edit"]["changes"][file][0]), "language a\nextends exp");
}

#[test]
fn formatting_aligns_a_file_and_leaves_alone_one_that_cannot_be_read() {
    let text = "language exp\nproof a\n 1+2 ⇓ 3 by B-Add\n      1 ⇓ 1 by B-Num\n      2 ⇓ 2 by B-Num\n";
    let formatted = edited(text, &ask("formatting", text)[0]);
    assert!(formatted.contains("\n    1 ⇓ 1 ") && check(&formatted).verdict == Verdict::Valid, "{formatted}");
    assert_eq!(ask("formatting", &formatted), json!([]));
    assert_eq!(ask("formatting", "language exp\nproof a\n 1 + ⇓ by B-Add"), Value::Null);
}

#[test]
fn the_cases_of_an_analysis_are_written_as_holes() {
    let theorems = [
        ("exp", "E ⇓ n ==> E →* n   by ‸induction on E ⇓ n // why\r\n", 3),
        ("exp", "exists n. E => n   by ‸induction on E", 3),
        ("exp", "E ⇓ n ==> E →* n   by ‸induction on E ⇓ n\n    case B-Num\n", 2),
        ("exp", "E ⇓ n ==> E →* n   by induction on E ⇓ n\n    case B-Num\n    ‸otherwise by ?\n", 2),
        ("arith", "t ⇓ v ==> t →* v   by ‸induction on t ⇓ v\n", 10),
        ("while", "⟨C, s⟩ ⇓ s1 and ⟨C, s⟩ ⇓ s2 ==> s1 = s2   by ‸induction on ⟨C, s⟩ ⇓ s1\n", 7),
        ("imp", "C, S ⇒ S1 and C, S ⇒ S2 ==> S1 = S2   by ‸induction on C, S ⇒ S1\n", 7),
    ];
    for (language, theorem, count) in theorems {
        let text = format!("language {language}\ntheorem t\n  {theorem}");
        assert_eq!(
            each(&ask("codeAction", &text), "title"),
            [format!("Write the {count} missing cases as holes")],
            "{text}"
        );
        let after = outcomes(&text).remove(0);
        let report = hence::Checker::new().budget(400_000).check_text("test.proof", &after);
        let codes: Vec<&str> = crate::support::diagnostics(&report).map(|own| own.code).collect();
        assert_eq!(codes, vec!["hole"; count], "{after}");
        assert!(!text.contains('\r') || after.contains("// why\r\n    case B-Num"), "{after:?}");
    }
    assert_eq!(outcomes("language exp\n‸theorem t\n  E ⇓ n ==> E →* n   by induction on E ⇓ n\n"), [""; 0]);
}
