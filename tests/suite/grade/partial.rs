//! Partial credit is for what the goal needs.

use super::*;

fn score(course: &Course, answer: &str) -> f64 {
    course.mark(answer).split(' ').next().unwrap().parse().unwrap()
}

fn sum() -> Course {
    problem("exp", "1 + 2 => ?", "partial = true")
}

#[test]
fn each_right_step_that_is_needed_earns_its_share() {
    assert_eq!(score(&sum(), RIGHT), 6.0);
    assert_eq!(score(&sum(), WRONG), 4.0);
    assert_eq!(score(&sum(), &RIGHT.replace("2 by B-Num", "2 by ?")), 4.0);
    assert_eq!(score(&sum(), "proof q1\n  1 + 2 => 3 by B-Add { 1 => 1 ?; 2 => 2 ? }\n"), 2.0);
    assert_eq!(score(&sum(), "proof q1\n  1 + 2 => 3 by ?\n"), 0.0);
}

#[test]
fn padding_earns_nothing() {
    for padding in ["    7 => 7 by B-Num\n", "    1 => 1 by B-Num\n"] {
        assert_eq!(score(&sum(), &format!("{WRONG}{}", padding.repeat(30))), 4.0);
    }
}

#[test]
fn a_wrong_answer_never_earns_everything() {
    let course = problem("exp", "1 + 1 => ?", "partial = true");
    assert_eq!(score(&course, "proof q1\n  1 + 1 => 2 by B-Add { 1 => 1 by B-Num; 1 => 1 by ? }\n"), 3.0);
}

#[test]
fn what_is_refused_earns_nothing() {
    assert_eq!(score(&sum(), "proof q1\n  1 + 2 => 3 by auto\n"), 0.0);
    assert_eq!(score(&sum(), "proof q1\n  2 + 1 => 3 by B-Add { 2 => 2 by B-Num; 1 => 1 by B-Num }\n"), 0.0);
    assert_eq!(score(&sum(), &format!("assume H : 1 => 1\n{}", RIGHT.replace("1 by B-Num", "1 by H"))), 0.0);
    assert_eq!(score(&sum(), &format!("{WRONG}{RIGHT}")), 0.0);
    assert_eq!(score(&sum(), "proof h\n  1 + 2 => 3 by ?\nproof q1\n  1 + 2 => 3 by h\n"), 0.0);
}

#[test]
fn a_trace_earns_the_way_it_has_come_by_any_route() {
    let course = problem("exp", "(1 + 2) * (3 + 4) ->_ch* ?", "partial = true");
    let trace = |steps: &[&str]| format!("trace q1\n  (1 + 2) * (3 + 4)\n    ->_ch {}\n", steps.join("\n    ->_ch "));
    assert_eq!(score(&course, &trace(&["3 * (3 + 4)"])), 2.0);
    assert_eq!(score(&course, &trace(&["(1 + 2) * 7"])), 2.0);
    assert_eq!(score(&course, &trace(&["(1 + 2) * 7", "3 * 7", "20"])), 4.0);
    assert_eq!(score(&course, &trace(&["(1 + 2) * 7", "3 * * 7"])), 2.0);
    assert_eq!(score(&course, &trace(&["1 + 1 + 1 + 1", "2 + 1 + 1", "3 + 1", "4"])), 0.0);
}

#[test]
fn empty_runs_do_not_pad_a_derivation() {
    let course = problem("exp", "1 + 2 ->* ?", "partial = true");
    let padded = "proof q1\n  1 + 2 ->* 3 by C-Trans { 1 + 2 ->* 1 + 2 by C-Id; 1 + 2 ->* 3 by ? }\n";
    assert_eq!(score(&course, padded), 0.0);
}

#[test]
fn a_program_earns_half_if_only_its_variant_is_wrong() {
    let goal = "[ x = 0 and n >= 0 ] while x < n do x := x + 1 [ x = n ]";
    let course = problem("hoare", goal, "partial = true");
    let program =
        |annotations: &str| format!("program q1\n  {}\n", goal.replace(" do ", &format!(" {annotations} do ")));
    assert_eq!(score(&course, &program("invariant { x <= n } variant { n - x }")), 6.0);
    assert_eq!(score(&course, &program("invariant { x <= n } variant { x }")), 3.0);
    for idle in ["", "invariant { true } variant { n - x }", "invariant { false } variant { 0 }"] {
        assert_eq!(score(&course, &program(idle)), 0.0, "{idle}");
    }
}

#[test]
fn a_hoare_tree_earns_a_share_for_each_command() {
    let course = problem("hoare", "{ 1 = 1 } x := 1; y := x { y = 1 }", "partial = true");
    let tree = |root: &str, first: &str| {
        format!(
            "proof q1\n  {{ 1 = 1 }} x := 1; y := x {{ y = 1 }} by {root}\n    {first}\n    {{ x = 1 }} y := x {{ y = 1 }} by Assign\n"
        )
    };
    let first = "{ 1 = 1 } x := 1 { x = 1 } by";
    assert_eq!(score(&course, &tree("Seq", &format!("{first} Assign"))), 6.0);
    assert_eq!(score(&course, &tree("Seq", &format!("{first} ?"))), 3.0);
    assert_eq!(score(&course, &tree("Seq", &format!("{first} Conseq\n      {first} Conseq\n        {first} ?"))), 3.0);
    let head = "proof q1\n  { 1 = 1 } x := 1; y := x { y = 1 } by";
    let from_false =
        "{ 1 = 1 } x := 1 { false } ?; { false } y := x { y = 1 } by Conseq { { x = 1 } y := x { y = 1 } by Assign }";
    assert_eq!(score(&course, &format!("{head} Seq {{ {from_false} }}")), 0.0);
    let other = "{ 1 = 2 or x = 7 } x := 1; y := x { y = 1 } by Seq { { 1 = 2 or x = 7 } x := 1 { x = 1 } ?; { x = 1 } y := x { y = 1 } by Assign }";
    assert_eq!(score(&course, &format!("{head} Conseq {{ |= 1 = 1 ==> 1 = 2 or x = 7 ?; {other} }}")), 0.0);
    assert_eq!(score(&course, &tree("Seq", "{ 2 = 1 } x := 1 { 2 = 1 } by Assign")), 0.0);
}

#[test]
fn helpers_earn_what_their_steps_would() {
    let helper = "proof h\n  1 => 1 by B-Num\n";
    assert_eq!(score(&sum(), &format!("{helper}{}", WRONG.replace("1 by B-Num", "1 by h"))), 4.0);
    assert_eq!(score(&sum(), &format!("{helper}proof q1\n  1 + 2 => 3 by ?\n")), 0.0);
}

#[test]
fn going_round_in_circles_brings_a_run_no_nearer() {
    let course = problem("while", "<while true do skip, []> ->* <skip; while true do skip, []>", "partial = true");
    let round = "    -> <skip; while true do skip, []>\n    -> <while true do skip, []>\n";
    assert_eq!(score(&course, &format!("trace q1\n  <while true do skip, []>\n{}", round.repeat(9))), 0.0);
}

const COUNTER: &str = "language counter
syntax
  n : Num = natural
  p : Tag = name
  s : Seen = map Tag to Num
  k : Conf ::= tag n s | end p s
judgement step  k → k'  transition, final end p s
rules
  ------------------------------ Next  where n > 0, n' = n - 1
  tag n s → tag n' s

  ------------------------------ Last  where p ∉ dom(s)
  tag 0 s → end p s[p ↦ 0]
";

#[test]
fn half_a_run_that_picks_a_new_name_earns_half() {
    let course = problem("counter.lang", "tag 1 [] ->* ?", "partial = true");
    course.write("counter.lang", COUNTER);
    assert_eq!(score(&course, "trace q1\n  tag 1 []\n  -> tag 0 []\n"), 3.0);
    assert_eq!(score(&course, "trace q1\n  tag 1 []\n  -> tag 0 []\n  -> end z [z |-> 0]\n"), 6.0);
}

#[test]
fn a_share_that_search_cannot_measure_is_left_to_a_person() {
    let course = problem("counter.lang", "tag 99999999 [] ->* ?", "partial = true");
    course.write("counter.lang", COUNTER).write("half.proof", "trace q1\n  tag 99999999 []\n  -> tag 99999998 []\n");
    let sheet = course.output("grade a.toml half.proof --budget 100000 --fuel 100000 --format csv");
    assert!(sheet.contains("q1 could not be marked in full"), "{sheet}");
}

#[test]
fn a_run_with_an_unknown_in_its_end_must_have_ended() {
    let start = "<x := 1; x := 2, [x = 0]>";
    let open = problem("while", &format!("{start} ->* <?, [x = ?]>"), "long_steps = true");
    assert_eq!(open.mark(&format!("proof q1\n  {start} ->* {start} by C-Id\n")), "0 invalid wrong-goal@2");
    assert_eq!(open.mark(&format!("trace q1\n  {start}\n  ->* <skip, [x = 2]>\n")), "6 valid");
    let midway = problem("while", &format!("{start} ->* <x := 2, ?>"), "long_steps = true");
    assert_eq!(midway.mark(&format!("trace q1\n  {start}\n  ->* <x := 2, [x = 1]>\n")), "6 valid");
}

#[test]
fn a_step_that_may_apply_for_some_value_is_no_end() {
    let gate = "language gate\nextends hoare\nsyntax\n  g : Gate ::= wait A | open\njudgement step  g → g'  transition
rules\n  --- Pass  where valid(`A`)\n  wait A → open\n";
    for (guard, mark) in [("k = 1", "0 invalid arbitrary@2"), ("0 = 1", "6 valid")] {
        let course = problem("gate.lang", &format!("wait {guard} ->* ?"), "prelude = \"given k : Num\"");
        course.write("gate.lang", gate);
        assert_eq!(course.mark(&format!("proof q1\n  wait {guard} ->* wait {guard} by C-Id\n")), mark);
    }
}
