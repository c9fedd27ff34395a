//! Problems whose goal is a formula.

use super::assignments::refused;
use super::{Course, brief, problem};

const UNIQUE: &str = "E ⇓ n1 and E ⇓ n2 ==> n1 = n2";
const ONE_WAY: &str = "E →_ch E1 and E →_ch E2 ==> E1 = E2";
const CASES: &str = "partial = true\ncases = ['B-Num', 'B-Add']";
const NUM: &str = "    case B-Num by inversion\n";
const REST: &str = "    otherwise by auto\n";

impl Course {
    /// The mark with a small budget, since each wrong theorem is searched for a counterexample.
    fn quick_mark(&self, answer: &str) -> String {
        brief(&self.write("hw.proof", answer).students("hw.proof --budget 200000")[0]["problems"][0])
    }
}

fn unique(options: &str) -> Course {
    problem("exp", UNIQUE, options)
}

/// Two lines, which start a rule induction.
fn start(name: &str) -> String {
    format!("theorem {name}\n  {UNIQUE} by induction on E ⇓ n1\n")
}

/// Three lines.
fn binary(rule: &str, op: &str) -> String {
    format!(
        "    case {rule} : E = E1 {op} E2 and E1 ⇓ n3 and E2 ⇓ n4
      E1 ⇓ n5 and E2 ⇓ n6 and n2 = n5 {op} n6 by inversion on E ⇓ n2
      n3 = n5 and n4 = n6 by IH\n"
    )
}

/// Seven lines.
fn with_auto(name: &str) -> String {
    format!("{}{NUM}{}{REST}", start(name), binary("B-Add", "+"))
}

/// Nine lines.
fn in_full(name: &str) -> String {
    format!("{}{NUM}{}{}", start(name), binary("B-Add", "+"), binary("B-Mult", "×"))
}

fn by(reason: &str) -> String {
    format!("theorem q1\n  {UNIQUE} by {reason}\n")
}

#[test]
fn the_statement_is_the_goal_up_to_the_names_of_variables() {
    let course = unique("");
    assert_eq!(course.quick_mark(&in_full("q1")), "6 valid");
    assert_eq!(course.quick_mark(&in_full("q1").replace("theorem", "lemma")), "6 valid");
    let stating = |statement: &str| course.quick_mark(&format!("{}theorem q1\n  {statement} by h\n", in_full("h")));
    assert_eq!(stating("E' => n2 ∧ (E') => n ==> n2 = n"), "6 valid");
    assert_eq!(stating("forall n2, E. forall n1. E ⇓ n1 and E ⇓ n2 ==> n1 = n2"), "6 valid");
    for other in [
        "E ⇓ n1 and E ⇓ n2 and n1 = n2 ==> n1 = n2",
        "E ⇓ n1 and E ⇓ n1 ==> n1 = n1",
        "E ⇓ n1 and E ⇓ n2 ==> n1 = n1",
        "n ⇓ n1 and n ⇓ n2 ==> n1 = n2",
        "1 ⇓ n1 and 1 ⇓ n2 ==> n1 = n2",
        "E ⇓ n1 and E ⇓ n2 ==> exists n2. n1 = n2",
        "forall E3. E ⇓ n1 and E ⇓ n2 ==> n1 = n2",
        "true",
    ] {
        assert_eq!(stating(other), "0 invalid wrong-goal@11", "{other}");
    }
    assert_eq!(course.quick_mark("proof q1\n  1 => 1 by B-Num\n"), "0 invalid not-allowed@1");
    assert_eq!(course.quick_mark("theorem q1\n"), "0 invalid syntax@1");
}

#[test]
fn an_operator_metavariable_asks_for_every_operator() {
    let course = problem("exp", "E1 → E3 ==> E1 op E2 → E3 op E2", "");
    let answer = |op: &str| course.quick_mark(&format!("theorem q1\n  E → E1 ==> E {op} E2 → E1 {op} E2 by S-Left\n"));
    assert_eq!([answer("op"), answer("+")], ["6 valid", "0 invalid wrong-goal@2"]);
}

#[test]
fn auto_is_for_the_other_cases_of_the_answers_own_induction() {
    let (course, q1) = (unique(CASES), start("q1"));
    assert_eq!(course.quick_mark(&with_auto("q1")), "6 valid");
    assert_eq!(unique("").quick_mark(&with_auto("q1")), "0 invalid not-allowed@7");
    assert_eq!(course.quick_mark(&by("auto")), "0 invalid not-allowed@2");
    assert_eq!(course.quick_mark(&format!("{q1}{REST}")), "0 invalid not-allowed@3");
    assert_eq!(course.quick_mark(&format!("{q1}{NUM}    case B-Add by auto\n{REST}")), "3 invalid not-allowed@4");
    let nested = format!("{q1}{NUM}    case B-Add by cases on E ⇓ n2\n  {REST}{REST}");
    assert_eq!(course.quick_mark(&nested), "3 invalid not-allowed@5");
    let step = format!("{q1}{NUM}    case B-Add\n      n1 = n2 by auto\n{REST}");
    assert_eq!(course.quick_mark(&step), "3 invalid not-allowed@5");
    assert_eq!(course.quick_mark(&format!("{}{}", with_auto("h"), by("h"))), "0 invalid not-allowed@7 citation@9");
}

#[test]
fn another_analysis_does_not_dodge_the_cases() {
    let course = unique(CASES);
    assert_eq!(course.quick_mark(&format!("{}{REST}", by("induction on E"))), "0 invalid not-allowed@3");
    // Either analysis has only cases that are not listed, in which `auto` would prove the whole goal.
    let course = problem("exp", "E ⇓ n ==> E + 0 ⇓ n", CASES);
    for (known, why) in [("1 + 1 → 2", "S-Add"), ("1 × 1 ⇓ 1", "B-Mult, B-Num")] {
        let answer = format!("theorem q1\n  E ⇓ n ==> E + 0 ⇓ n by cases on {known}\n    {known} by {why}\n{REST}");
        assert_eq!(course.quick_mark(&answer), "0 invalid not-allowed@4", "{known}");
    }
    // A proof with every step written out may take any way.
    assert_eq!(
        course.quick_mark("theorem q1\n  E ⇓ n ==> E + 0 ⇓ n\n    0 ⇓ 0 by B-Num\n    E + 0 ⇓ n by B-Add\n"),
        "6 valid"
    );
}

#[test]
fn a_case_may_be_a_form_of_phrase() {
    let course = problem("exp", "exists n. E ⇓ n", "cases = ['E1 + E2']");
    let start = "theorem q1\n  exists n. E ⇓ n by induction on E\n    case E = n1 by B-Num\n";
    let sum = "    case E = E1 + E2\n      E1 ⇓ n1 and E2 ⇓ n2 by IH\n      E ⇓ n3 by B-Add\n";
    assert_eq!(course.quick_mark(&format!("{start}{sum}{REST}")), "6 valid");
    assert_eq!(course.quick_mark(&format!("{start}{REST}")), "0 invalid not-allowed@4");
}

#[test]
fn partial_credit_is_the_share_of_the_required_cases() {
    let (course, q1) = (unique(CASES), start("q1"));
    let half = format!("{q1}{NUM}    case B-Add by ?\n{REST}");
    assert_eq!(course.quick_mark(&half), "3 incomplete hole@4");
    assert_eq!(unique("cases = ['B-Num', 'B-Add']").quick_mark(&half), "0 incomplete hole@4");
    assert_eq!(course.quick_mark(&half.replace(NUM, "    case B-Num by ?\n")), "0 incomplete hole@3 hole@4");
    assert_eq!(
        course.quick_mark(&half.replace("induction", "cases").replace(REST, "    case B-Mult by ?\n")),
        "0 incomplete hole@4 hole@5"
    );
    assert_eq!(course.quick_mark(&half.replace("n1 = n2", "n2 = n1")), "0 invalid wrong-goal@2 hole@4");
    let all = format!("{q1}{NUM}{}    case B-Mult by ?\n", binary("B-Add", "+"));
    assert_eq!(unique("partial = true").quick_mark(&all), "4 incomplete hole@7");
}

#[test]
fn a_case_that_rests_on_a_hole_earns_nothing() {
    let (course, q1) = (unique(CASES), start("q1"));
    assert_eq!(course.quick_mark(&format!("{q1}    n1 = n2 by ?\n    otherwise\n")), "0 incomplete hole@3");
    let helper = format!("theorem h\n  {UNIQUE} by ?\n");
    assert_eq!(course.quick_mark(&format!("{helper}{}", by("h"))), "0 incomplete hole@1 citation@4");
    let cited = format!("{helper}{q1}{NUM}    case B-Add by h\n{REST}");
    assert_eq!(course.quick_mark(&cited), "3 incomplete hole@1 citation@6");
}

#[test]
fn theorems_that_cite_each_other_are_all_held_to_the_rules() {
    let course = unique(CASES);
    let first = with_auto("q1").replace("by IH", "by h");
    let partner = |text: String| course.quick_mark(&format!("{first}{}", text.replace("by IH", "by q1")));
    assert_eq!(partner(in_full("h")), "6 valid");
    assert_eq!(partner(with_auto("h")), "0 invalid citation@2");
    assert_eq!(partner(in_full("h").replace("case B-Num by inversion", "case B-Num by ?")), "0 incomplete citation@2");
    let circle = format!("theorem h\n  {UNIQUE} by q1\n{}", by("h"));
    assert_eq!(course.quick_mark(&circle), "0 invalid induction@4");
}

#[test]
fn a_submission_may_suppose_nothing() {
    let course = unique(CASES);
    let assumed = format!("assume a: 1 ⇓ 2\ntheorem q1\n  {UNIQUE}\n    1 ⇓ 2 by a\n    false by inversion\n");
    assert_eq!(course.quick_mark(&assumed), "0 invalid citation@4 not-allowed@1");
    let trivial = format!("theorem q1\n  {UNIQUE}\n    n1 = n2\n");
    assert_eq!(course.quick_mark(&format!("def n1 = 1\ndef n2 = 1\n{trivial}")), "0 invalid wrong-goal@4");
    let bounded = course.quick_mark(&format!("given n1, n2 : Num where n1 = 1, n2 = 1\n{trivial}"));
    assert_eq!(bounded, "0 invalid does-not-follow@4 not-allowed@1");
    assert_eq!(course.quick_mark(&format!("given K : Num where K > 0\ngiven P : Exp\n{}", with_auto("q1"))), "6 valid");
    let new_sort = "extend\n  syntax\n    z : Void ::= wrap z\ngiven Z : Void\n";
    let inhabited = course.quick_mark(&format!("{new_sort}theorem q1\n  {UNIQUE}\n    Z = Z\n"));
    assert!(inhabited.starts_with("0 invalid") && inhabited.ends_with("not-allowed@4"), "{inhabited}");
}

#[test]
fn an_extension_may_only_add() {
    let course = unique(&format!("{CASES}\nprelude = '''\ndef Two = 1 + 1\ntheorem known\n  n ⇓ n by B-Num\n'''"));
    let property = "property E settled means forall n1, n2. E ⇓ n1 and E ⇓ n2 ==> n1 = n2\n";
    let judgement = "extend\n  judgement leaf  E leaf\n  rules\n    ---- Leaf\n    n leaf\n";
    let helper = "theorem h\n  2 leaf and 2 ⇓ 2 and (Two settled or not Two settled) by Leaf, known\n";
    let answer = with_auto("q1").replace(NUM, &format!("{NUM}      2 leaf by h\n"));
    assert_eq!(course.quick_mark(&format!("{property}{judgement}{helper}{answer}")), "6 valid");
    let removal = "extend\n  remove rules B-Add, B-Mult\n";
    assert_eq!(course.quick_mark(&format!("{removal}{}{NUM}", start("q1"))), "0 invalid not-allowed@1 missing-case@4");
    assert_eq!(course.quick_mark(&format!("{removal}{}", with_auto("q1"))), "6 valid");
    let many = course.quick_mark(&format!("{}{}", property.repeat(17), with_auto("q1")));
    assert_eq!(many, "0 invalid limit@18");
}

#[test]
fn an_extension_may_not_change_how_the_goal_is_read() {
    let answer = format!("theorem q1\n  {UNIQUE}\n    n1 = n2\n");
    let marked = unique("").quick_mark(&format!("property n1 = n2 means true\n{answer}"));
    assert_eq!(marked, "0 invalid not-allowed@1 does-not-follow@4");
    // Here the goal reads as before, and its property would not.
    let course = problem("own.lang", "E settled", "");
    course.write("own.lang", format!("language own\nextends exp\nproperty E settled means forall n1, n2. {UNIQUE}\n"));
    let equal = "extend\n  judgement equal  n1 = n2\n  rules\n    ---- Any\n    n1 = n2\n";
    let marked = course.quick_mark(&format!("{equal}theorem q1\n  E settled by Any\n"));
    assert_eq!(marked, "0 invalid not-allowed@1 unknown-rule@7");
}

#[test]
fn a_refutation_is_a_proof_of_the_negation() {
    let steps = "    (1 + 1) + (1 + 1) →_ch 2 + (1 + 1) by S-Left\n      1 + 1 →_ch 2 by S-Add
    (1 + 1) + (1 + 1) →_ch (1 + 1) + 2 by S-Right\n      1 + 1 →_ch 2 by S-Add\n";
    let course = problem("exp", ONE_WAY, "prove_or_refute = true\npartial = true");
    let stating = |statement: String| course.quick_mark(&format!("theorem q1\n  {statement}\n{steps}"));
    assert_eq!(stating(format!("not (forall E, E1, E2. {ONE_WAY})")), "6 valid");
    assert_eq!(stating(format!("exists E2, E1, E. not ({ONE_WAY})")), "6 valid");
    assert_eq!(stating("not (forall E, E1, E2. E →_ch E1 and E →_ch E2 ==> false)".into()), "0 invalid wrong-goal@2");
    assert_eq!(unique("prove_or_refute = true").quick_mark(&in_full("q1")), "6 valid");
    // The easy cases of a false statement lead nowhere.
    let easy =
        format!("theorem q1\n  {ONE_WAY} by induction on E →_ch E1\n    case S-Add by inversion\n    otherwise by ?\n");
    assert_eq!(course.quick_mark(&easy), "0 invalid counterexample@2 hole@4");
    let denial = format!("theorem q1\n  not (forall E, n1, n2. {UNIQUE})\n");
    assert!(unique("").quick_mark(&denial).ends_with("wrong-goal@2"));
}

#[test]
fn the_preludes_theorems_serve_a_formula_and_not_a_derivation() {
    let prelude = "prelude = '''\ntheorem known\n  n + 0 ⇓ n by auto\n'''\npartial = true";
    let course = problem("exp", "exists n. 5 + 0 ⇓ n", prelude);
    let answer = "theorem q1\n  exists n. 5 + 0 ⇓ n by known\n";
    assert_eq!(course.quick_mark(answer), "6 valid");
    assert_eq!(course.quick_mark(&format!("theorem known\n  n + 0 ⇓ n by auto\n{answer}")), "6 valid");
    let course = problem("exp", "5 + 0 ⇓ ?", prelude);
    assert_eq!(course.quick_mark("proof q1\n  5 + 0 ⇓ 5 by known\n"), "0 invalid not-allowed@1");
    assert_eq!(
        course.quick_mark("proof h\n  5 + 0 ⇓ 5 by known\nproof q1\n  5 + 0 ⇓ 5 by h\n"),
        "0 invalid not-allowed@1"
    );
    let course = problem("exp", "1 + 2 ->* ?", "prelude = '''\ntheorem known\n  1 + 2 → 3 by S-Add\n'''");
    assert_eq!(course.quick_mark("trace q1\n  1 + 2\n  -> 3\n"), "6 valid");
    assert_eq!(course.quick_mark("trace q1\n  1 + 2\n  -> 3 by known\n"), "0 invalid not-allowed@1");
    assert_eq!(course.quick_mark("theorem q1\n  1 + 2 ->* 3 by known\n"), "0 invalid not-allowed@1");
}

#[test]
fn a_trace_is_a_helper_only_if_the_problem_says_so() {
    let answer = "trace t\n  1 + 2\n  -> 3\ntheorem q1\n  exists n. 1 + 2 →* n by t\n";
    let marked = |options| problem("exp", "exists n. 1 + 2 →* n", options).quick_mark(answer);
    assert_eq!([marked(""), marked("form = ['theorem', 'trace']")], ["0 invalid not-allowed@1", "6 valid"]);
}

#[test]
fn mistakes_in_the_assignment() {
    refused(&problem("exp", ONE_WAY, ""), "4:9", "this goal is false");
    refused(&problem("exp", "E ⇓ n ==> E + + 1 ⇓ n", ""), "4:23", "`+`");
    refused(&unique("form = 'proof'"), "4:9", "no proof can prove this goal");
    refused(&unique("cases = []"), "6:9", "not empty");
    refused(&unique("cases = ['B-Nun']"), "6:10", "did you mean `B-Num`?");
    refused(&unique("cases = ['S-Add']"), "6:10", "concludes no judgement of the goal");
    refused(&unique("cases = ['1 + 2']"), "6:10", "neither a rule nor a form");
    refused(&unique("cases = ['B-Num', 'B-Num']"), "6:19", "listed twice");
    refused(&unique("cases = ['B-Num', 'E1 + E2']"), "6:19", "same induction");
    refused(&unique("prove_or_refute = 1"), "6:19", "`true` or `false`");
    refused(&problem("exp", "1 ⇓ 1", "cases = ['B-Num']"), "6:10", "this goal is a judgement");
    refused(&problem("exp", "1 ⇓ 2", "prove_or_refute = true"), "6:19", "this goal is a judgement");
    refused(&Course::new(&format!("cases = ['B-Num']\n{}", super::SUM)), "1:9", "under a `[[problem]]`");
    let bracketed = problem("exp", "(1 ⇓ 2)", "prove_or_refute = true");
    assert_eq!(bracketed.quick_mark("theorem q1\n  not 1 ⇓ 2 by inversion\n"), "6 valid");
}

#[test]
fn the_starter_file_states_the_theorem() {
    let course = unique(&format!("{CASES}\nprove_or_refute = true"));
    let starter = course.output("starter a.toml");
    assert!(
        starter.contains("// Write out `B-Num` and `B-Add`.") && starter.contains("// If it is false"),
        "{starter}"
    );
    assert!(starter.ends_with(&format!("theorem q1\n  {UNIQUE}   by ?\n")), "{starter}");
    assert_eq!(course.quick_mark(&starter), "0 incomplete hole@9");
}
