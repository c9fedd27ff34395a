//! An instructor's solution is checked, is compared with where search cannot finish, and reaches no student.

use super::follow_through::basis;
use super::*;

fn solved(solution: &str) -> Course {
    let course = Course::new(&format!("{SUM}solution = 'key.proof'\n"));
    course.write("key.proof", solution).write("hw.proof", RIGHT);
    course
}

#[test]
fn a_solution_must_earn_full_marks() {
    assert_eq!(solved(RIGHT).mark(RIGHT), "3 valid");
    let refusal = solved(WRONG).refusal("grade a.toml hw.proof");
    for part in ["the solution to `q1` must earn full marks, and is invalid", "a.toml:6:12", "key.proof:2:"] {
        assert!(refusal.contains(part), "{refusal}");
    }
    assert!(solved("proof q1\n  1 + 2 => 3 by auto\n").refusal("starter a.toml").contains("key.proof:2:"));
    assert!(solved("// to do\n").refusal("starter a.toml").contains("and is missing"));
}

#[test]
fn a_solution_at_the_top_is_for_each_problem_that_has_one_goal() {
    let varied = "[[problem]]\nname = 'q2'\ngoal = 'N => ?'\nvary = { N = [4, 5] }\n";
    let course = Course::new(&format!("solution = 'key.proof'\n{SUM}{varied}"));
    course.write("key.proof", RIGHT).output("starter a.toml --student ann");
    course.write("a.toml", format!("solution = 'key.proof'\n{SUM}[[problem]]\nname = 'q2'\ngoal = '4 => ?'\n"));
    assert!(course.refusal("starter a.toml").contains("the solution to `q2` must earn full marks, and is missing"));
}

#[test]
fn a_varied_problem_is_solved_for_the_values_that_the_solution_defines() {
    let course = problem("exp", "N => ?", "vary = { N = [4, 5] }\nsolution = 'key.proof'");
    course.write("key.proof", "def N = 5\nproof q1\n  N => 5 by B-Num\n").output("starter a.toml --student ann");
    course.write("key.proof", "def N = 4\nproof q1\n  N => 5 by B-Num\n");
    assert!(course.refusal("starter a.toml --student ann").contains("key.proof:3:"));
}

#[test]
fn a_solution_is_no_submission_and_is_never_overwritten() {
    let course = solved(&RIGHT.replace("by B-Add", "by B-Add // the key"));
    course.write("hw.proof", WRONG);
    assert_eq!(course.students(".")[0]["problems"][0]["verdict"], "invalid");
    assert!(!course.output("grade a.toml .").contains("key"));
    assert!(course.refusal("grade a.toml hw.proof --output key.proof").contains("would overwrite key.proof"));
    assert!(course.read("key.proof").contains("the key"));
}

#[test]
fn a_file_that_students_get_is_no_solution() {
    let course = problem("exp", "1 + 2 => ?", "prelude = 'use \"key.proof\"'\nsolution = 'key.proof'");
    course.write("key.proof", format!("language exp\n{}", RIGHT.replace("q1", "sum")));
    let refusal = course.refusal("starter a.toml");
    assert!(
        refusal.contains("cannot be a solution, since students get it") && refusal.contains("a.toml:7:"),
        "{refusal}"
    );
}

/// Its derivations and runs are too long for a small budget.
const MAZE: &str = "language maze
syntax
  n : Num = natural
  k : Place ::= at n
judgement reach  n leads n'  computes n'
judgement step   k → k'  transition
rules
  n'' leads n'
  ------------ On  where n'' = n + 1
  n leads n'

  ------------ Found  where n = 2999, n' = 0
  n leads n'

  ------------ Next  where n' = n + 1
  at n → at n'
";

#[test]
fn partial_credit_compares_with_the_solution_where_search_cannot_finish() {
    let run = |steps: std::ops::RangeInclusive<u32>| -> String { steps.map(|n| format!("  -> at {n}\n")).collect() };
    let options = "partial = 'follow-through'\nsolution = 'key.proof'\nlong_steps = true";
    let course = problem("maze.lang", "at 0 ->* at 3000", options);
    course.write("maze.lang", MAZE).write("hw.proof", format!("trace q1\n  at 0\n{}", run(1..=1500)));
    let mark = || course.students("hw.proof --budget 2000")[0]["problems"][0].clone();
    assert_eq!(
        (brief(&mark()), &mark()["provisional"]),
        ("0 invalid wrong-goal@1 undecided@1".to_owned(), &true.into())
    );
    course.write("key.proof", format!("trace q1\n  at 0\n{}", run(1..=3000)));
    assert_eq!((&mark()["score"], &mark()["provisional"]), (&3.into(), &Value::Null));
}

#[test]
fn a_derivation_is_compared_with_the_solution_and_its_helpers() {
    let course = problem("maze.lang", "0 leads ?", "partial = 'follow-through'\nsolution = 'key.proof'");
    let chain = |from: usize, to: usize, last: &str| {
        let steps: String = (from..to).map(|n| format!("{n} leads 0 by On {{ ")).collect();
        format!("{steps}{to} leads 0 by {last}{}\n", " }".repeat(to - from))
    };
    course.write("maze.lang", MAZE).write("hw.proof", format!("proof q1\n  {}", chain(0, 1500, "?")));
    let mark = || course.students("hw.proof --budget 2000")[0]["problems"][0].clone();
    assert_eq!((&mark()["score"], &mark()["provisional"]), (&0.into(), &true.into()));
    let (far, near) = (chain(1000, 2999, "Found"), chain(0, 1000, "far"));
    course.write("key.proof", format!("proof far\n  {far}proof q1\n  {near}"));
    assert_eq!(mark()["basis"], "1500 of 3000 steps: 1500 right");
}

#[test]
fn a_score_that_did_not_need_the_absent_solution_is_final() {
    let course = problem("exp", "1 + 2 => ?", "partial = true\nsolution = 'key.proof'");
    assert!(basis(&course, WRONG).starts_with("2 of 3 steps"));
    assert_eq!(course.students("hw.proof")[0]["problems"][0]["provisional"], Value::Null);
}
