//! A false triple in a Hoare tree forfeits the commands before it, back through the nearest loop.

use super::follow_through::basis;
use super::*;

const MODES: [&str; 2] = ["partial = true", "partial = 'follow-through'"];
const GOAL: &str = "{ n >= 0 } x := 0; while x < n do x := x + 1; y := x { y = n }";

/// A tree for `GOAL` with this invariant, whose last command has this justification.
fn tree(invariant: &str, last: &str) -> String {
    let (start, round) = (invariant.replace('x', "0"), invariant.replace('x', "x + 1"));
    format!(
        "def L = while x < n do x := x + 1
proof q1
  {GOAL} by Seq
    {{ n >= 0 }} x := 0 {{ {invariant} }} by Conseq {{ {{ {start} }} x := 0 {{ {invariant} }} by Assign }}
    {{ {invariant} }} L; y := x {{ y = n }} by Seq
      {{ {invariant} }} L {{ {invariant} and not x < n }} by While
        {{ {invariant} and x < n }} x := x + 1 {{ {invariant} }} by Conseq
          {{ {round} }} x := x + 1 {{ {invariant} }} by Assign
      {{ {invariant} and not x < n }} y := x {{ y = n }} by {last}
"
    )
}

const CONSEQ: &str = "Conseq { { x = n } y := x { y = n } by Assign }";

fn part(course: &Course, answer: &str) -> String {
    basis(course, answer).split(' ').next().unwrap().to_owned()
}

#[test]
fn a_hole_forfeits_the_loop_before_it_only_if_it_is_false() {
    for mode in MODES {
        let course = problem("hoare", GOAL, mode);
        assert_eq!(course.mark(&tree("x <= n", CONSEQ)), "6 valid");
        assert_eq!(basis(&course, &tree("x <= n", "?")), "3 of 4 commands: 3 by the right rule");
        assert_eq!(
            basis(&course, &tree("x >= 0", "?")),
            "1 of 4 commands: 3 by the right rule, less 2 forfeited by the false step on line 9"
        );
    }
}

#[test]
fn so_does_a_wrong_step_or_a_helper_with_a_hole() {
    let helper = "proof h\n  { x >= 0 and not x < n } y := x { y = n } by ?\n";
    let open = CONSEQ.replace("{ {", "{ |= x >= 0 and not x < n ==> x = n ?; {");
    for (mode, with_assignment) in MODES.into_iter().zip(["1", "2"]) {
        let course = problem("hoare", GOAL, mode);
        assert_eq!(part(&course, &tree("x >= 0", "Assign")), "1");
        assert_eq!(part(&course, &format!("{helper}{}", tree("x >= 0", "h"))), "1");
        assert_eq!(part(&course, &tree("x >= 0", CONSEQ)), with_assignment);
        assert_eq!(part(&course, &tree("x >= 0", &open)), with_assignment);
    }
}

#[test]
fn the_invariants_true_and_false_earn_nothing_for_the_loop() {
    for mode in MODES {
        let course = problem("hoare", GOAL, mode);
        for invariant in ["true", "false"] {
            assert_eq!(part(&course, &tree(invariant, "?")), "0", "{invariant}");
        }
        for invariant in ["true", "false", "x >= 0"] {
            let annotated = GOAL.replace(" do ", &format!(" invariant {{ {invariant} }} do "));
            let program = format!("program q1\n  {}\n", annotated.replace("y := x", "{ ? } y := x"));
            assert_eq!(basis(&course, &program), "0 of 2 halves: correctness is not shown");
        }
    }
}

#[test]
fn a_gap_between_the_premises_of_a_wrong_step_forfeits_too() {
    let course = problem("hoare", GOAL, MODES[1]);
    let jump =
        |invariant| tree(invariant, "Assign").replace(&format!("{{ {invariant} and not x < n }} y"), "{ x = n } y");
    assert_eq!(
        basis(&course, &jump("x <= n")),
        "3 of 4 commands: 4 by the right rule, less one since the answer is not valid"
    );
    assert_eq!(part(&course, &jump("x >= 0")), "2");
    let claimed = tree("x >= 0", "Assign").replace("x >= 0 and not x < n", "x = n");
    assert_eq!(part(&course, &claimed), "2");
}

#[test]
fn a_misnamed_rule_costs_only_its_own_command_when_it_is_followed_through() {
    let misnamed = tree("x <= n", CONSEQ).replace("by While", "by If");
    assert_eq!(MODES.map(|mode| part(&problem("hoare", GOAL, mode), &misnamed)), ["2", "3"]);
}

#[test]
fn any_command_whose_rule_has_an_invariant_is_a_loop() {
    let lang = "language spin\nextends hoare\nsyntax\n  Com += spin C  (prefix 3)
rules\n  {A} C {A}\n  --- Spin\n  {A} spin C {A}\n";
    let course = problem("spin.lang", "{ 1 = 1 } x := 1; spin skip; y := x { y = 1 }", MODES[0]);
    course.write("spin.lang", lang);
    let answer = "proof q1
  { 1 = 1 } x := 1; spin skip; y := x { y = 1 } by Seq
    { 1 = 1 } x := 1 { x > 0 } by Conseq { { 1 > 0 } x := 1 { x > 0 } by Assign }
    { x > 0 } spin skip; y := x { y = 1 } by Seq
      { x > 0 } y := x { y = 1 } by ?
      { x > 0 } spin skip { x > 0 } by Spin { { x > 0 } skip { x > 0 } by Skip }";
    assert_eq!(
        basis(&course, answer),
        "1 of 3 commands: 2 by the right rule, less 1 forfeited by the false step on line 5"
    );
}

#[test]
fn one_branch_does_not_forfeit_the_other() {
    let goal = "{ 1 = 1 } if x > 0 then y := 1 else y := 2 { y = 1 or x > 5 }";
    let course = problem("hoare", &goal.replace("y = 1 or x > 5", "?"), MODES[0]);
    let answer = format!(
        "def Q = y = 1 or x > 5\nproof q1\n  {goal} by If
    {{ 1 = 1 and x > 0 }} y := 1 {{ Q }} by Conseq {{ {{ 1 = 1 or x > 5 }} y := 1 {{ Q }} by Assign }}
    {{ 1 = 1 and not x > 0 }} y := 2 {{ Q }} by ?"
    );
    assert_eq!(
        basis(&course, &answer),
        "1 of 3 commands: 2 by the right rule, less 1 forfeited by the false step on line 5"
    );
}
