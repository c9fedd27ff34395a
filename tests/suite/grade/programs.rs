//! Goals with code in them: weakest preconditions, loops of every kind, procedures and `assume`.

use super::{Course, problem};

const WEAKEST: &str = "weakest = true\npartial = true";
const INCREASE: &str = "prelude = 'procedure inc(n) returns r [ n >= 0 ] r := n + 1 [ r > n ]'\npartial = true";
const DOUBLE: &str =
    "procedure double(n) returns r [ n >= 0 ] if n = 0 then r := 0 else (r := double(n - 1); r := r + 2) [ r = 2 * n ]";

fn program(text: &str) -> String {
    format!("program q1\n  {text}\n")
}

#[track_caller]
fn assert_refused(course: &Course, message: &str, place: &str) {
    let said = course.refusal("starter a.toml");
    assert!(said.contains(message) && said.contains(&format!("a.toml:{place}")), "{said}");
}

#[test]
fn only_an_equivalent_of_the_weakest_precondition_earns_points() {
    let course = problem("hoare", "{ ? } x := x + 1 { x > 5 }", WEAKEST);
    let from = |before: &str| program(&format!("{{ {before} }} x := x + 1 {{ x > 5 }}"));
    assert_eq!(course.mark(&from("x >= 5")), "6 valid");
    assert_eq!(course.mark("proof q1\n  { x + 1 > 5 } x := x + 1 { x > 5 } by Assign"), "6 valid");
    assert_eq!(course.mark(&from("x > 5")), "0 invalid wrong-goal@1");
    assert_eq!(course.students("hw.proof")[0]["problems"][0]["diagnostics"][0]["counterexample"]["x"], "5");
    assert_eq!(course.mark(&from("x > 3")), "0 invalid postcondition@2");
    let tree = "proof q1\n  { x > 9 } x := x + 1 { x > 5 } by Conseq\n    { x + 1 > 5 } x := x + 1 { x > 5 } by Assign";
    assert_eq!(course.mark(tree), "0 invalid wrong-goal@2");
    for options in ["", "weakest = false"] {
        assert_eq!(problem("hoare", "{ ? } x := x + 1 { x > 5 }", options).mark(tree), "6 valid");
    }
}

#[test]
fn the_weakest_precondition_may_be_total_and_rest_on_old_values_and_contracts() {
    for (code, right, strong) in [
        ("x := 2 * x [ x > old(x) ]", "x > 0", "x > 1"),
        ("y := inc(x) [ y > 0 ]", "x >= 0", "x > 0"),
        ("if x > 0 then y := x else y := 0 - x [ y > 0 ]", "x != 0", "x > 0 or x + 1 < 0"),
    ] {
        let course = problem("hoare", &format!("[ ? ] {code}"), &format!("weakest = true\n{INCREASE}"));
        assert_eq!(course.mark(&program(&format!("[ {right} ] {code}"))), "6 valid", "{code}");
        assert_eq!(course.mark(&program(&format!("[ {strong} ] {code}"))), "0 invalid wrong-goal@1", "{code}");
    }
}

#[test]
fn a_precondition_that_may_be_the_weakest_is_undecided() {
    let course = problem("hoare", "{ ? } skip { true }", WEAKEST);
    let before = "x <= 0 or y <= 0 or x * x * x + y * y * y != z * z * z";
    course.write("hw.proof", program(&format!("{{ {before} }} skip {{ true }}")));
    let marks = course.students("hw.proof --solver-budget 20000");
    assert_eq!(super::brief(&marks[0]["problems"][0]), "0 undecided undecided@1");
}

#[test]
fn feedback_does_not_give_the_weakest_precondition_away() {
    let goal = "{ ? } x := y * z { x > 5 }";
    let answers = [
        program(goal),
        "proof q1\n  { true } x := y * z { x > 5 } by Assign".to_owned(),
        "proof q1\n  { true } x := y * z { x > 5 } by ?".to_owned(),
        program("{ true } x := y * z { x > 5 }"),
        program("{ y = 3 and z = 3 } x := y * z { x > 5 }"),
    ];
    let tells = |options: &str, answer: &str| {
        let said =
            problem("hoare", goal, options).write("hw.proof", answer).output("grade a.toml hw.proof --format json");
        said.contains("y * z > 5")
    };
    assert!(tells("", &answers[0]) && tells("", &answers[1]));
    for answer in &answers {
        assert!(!tells(WEAKEST, answer), "{answer}");
    }
}

#[test]
fn weakest_is_only_for_an_open_precondition_of_code_with_no_loop() {
    for (language, goal, why) in [
        ("hoare", "{ true } skip { true }", "gives its precondition"),
        ("hoare", "{ ? } skip { ? }", "outside its precondition"),
        ("hoare", "{ ? } repeat x := 0 until x = 0 { x = 0 }", "has a loop"),
        ("exp", "1 + 2 => ?", "no triple"),
        ("exp", "E => n1 and E => n2 ==> n1 = n2", "no triple"),
    ] {
        assert_refused(&problem(language, goal, WEAKEST), why, "6:");
    }
    let at_the_top = "weakest = true\nlanguage = 'hoare'\n[[problem]]\nname = 'q1'\ngoal = '{ ? } skip { true }'";
    assert_refused(&Course::new(at_the_top), "is about one goal", "1:");
}

#[test]
fn the_starter_has_holes_for_every_kind_of_loop() {
    for (goal, invariant) in [
        ("[ n >= 0 ] s := 0; for i := 1 to n do s := s + 2 [ s = 2 * n ]", "s = 2 * (i - 1) and n >= 0"),
        ("[ n > 0 and y = 1 ] repeat (n := n - 1; skip) until n = 0 [ n = 0 ]", "n > 0"),
        ("[ n = 5 ] do n > 0 -> n := n - 1 od [ n = 0 ]", "n >= 0"),
        ("[ n = 5 ] while (n > 0) { n--; } [ n = 0 ]", "n >= 0"),
        ("{{ n = 5 }} WHILE n > 0 DO n ::= n - 1 END {{ n = 0 }} # counts down", "n >= 0"),
    ] {
        let course = problem("hoare", goal, "");
        let starter = course.output("starter a.toml");
        assert!(course.mark(&starter).starts_with("0 incomplete hole@"), "{starter}");
        let filled = starter.replace("invariant { ? }", &format!("invariant {{ {invariant} }}"));
        assert_eq!(course.mark(&filled.replace("variant { ? }", "variant { n }")), "6 valid", "{starter}");
    }
}

#[test]
fn an_instructors_loop_needs_annotations_too() {
    let course = problem("own.lang", "{ x = 5 } until x = 0 run x := x - 1 { x = 0 and x < 9 }", "");
    let rule = "  {A ∧ ¬b} C {A}\n  --- Until\n  {A} until b run C {A ∧ b}\n";
    course.write(
        "own.lang",
        format!("language own\nextends hoare\nsyntax\n  Com += until b run C (prefix 3)\nrules\n{rule}"),
    );
    let starter = course.output("starter a.toml");
    assert_eq!(course.mark(&starter.replace("invariant { ? }", "invariant { true }")), "6 valid", "{starter}");
}

#[test]
fn a_goal_may_use_old_values() {
    let goal = "{ true } x, y := y, x { x = old(y) }";
    let course = problem("hoare", goal, "");
    assert_eq!(course.mark(&course.output("starter a.toml")), "6 valid");
    assert_eq!(course.mark(&program("{ true } x, y := y, x { y = old(x) }")), "0 invalid wrong-goal@1");
    assert_refused(&problem("hoare", "{ true } x, y := y, x { x = old(x) }", ""), "this goal is false", "4:");
}

#[test]
fn answers_call_the_preludes_procedure_and_no_other() {
    let goal = "[ x = 1 ] y := inc(x) [ y > 1 ]";
    let course = problem("hoare", goal, INCREASE);
    assert!(course.output("starter a.toml").contains("\nprocedure inc(n) returns r [ n >= 0 ]"));
    for own in ["", "procedure inc(n) returns r [ false ] r := 0 [ false ]", "def inc = 3", "function inc(n) = n"] {
        assert_eq!(course.mark(&format!("{own}\n{}", program(goal))), "6 valid", "{own}");
    }
    let helper = "procedure own(n) returns r [ n >= 0 ] r := n + 2 [ r > n ]\n";
    assert_eq!(course.mark(&(helper.to_owned() + &program(&goal.replace("inc", "own")))), "0 invalid wrong-goal@2");
    assert_refused(&problem("hoare", "[ x = 1 ] y := inc(x) [ y = 2 ]", INCREASE), "this goal is false", "4:");
    assert_refused(&problem("hoare", goal, &INCREASE.replace("n + 1", "n")), "postcondition", "6:");
}

#[test]
fn a_problem_may_ask_for_a_procedure() {
    let course = problem("hoare", DOUBLE, "partial = true");
    let starter = course.output("starter a.toml");
    assert!(course.mark(&starter).starts_with("0 incomplete hole@"), "{starter}");
    assert_eq!(course.mark(&starter.replace("decreases { ? }", "decreases { n }")), "6 valid", "{starter}");
    let right = DOUBLE.replace("] if", "] decreases { n } if");
    assert_eq!(course.mark(&right.replace("double", "q1")), "6 valid");
    assert_eq!(course.mark(&right.replace("{ n }", "{ 7 }")), "3 invalid variant@1");
    assert_eq!(course.mark(&right.replace("r = 2 * n", "r >= 0")), "0 invalid wrong-goal@1");
    assert_eq!(
        course.mark("procedure double(n) returns r [ n >= 0 ] r := 2 * n [ r = 2 * n ]"),
        "0 invalid wrong-goal@1"
    );
    assert_eq!(course.mark(&program("[ true ] skip [ true ]")), "0 invalid not-allowed@1");
    assert_eq!(course.mark(&format!("{right}\n{DOUBLE}")), "0 invalid duplicate@2");
}

#[test]
fn an_unproved_helper_procedure_earns_nothing() {
    let course = problem("hoare", DOUBLE, "partial = true");
    let helper = "procedure double(n) returns r [ n >= 0 ] r := 0 [ r = 2 * n ]";
    let mark = course.mark(&format!("{helper}\n{}", DOUBLE.replacen("double", "q1", 1)));
    assert_eq!(mark, "0 invalid postcondition@1 wrong-goal@2");
}

#[test]
fn a_procedure_that_is_a_goal_is_checked_first() {
    for (goal, options, why) in [
        ("procedure f(n) returns r { true } r := n { r > n }", "", "this goal is false"),
        ("procedure f(n) returns r { ? } r := n { r > 0 }", "", "whole contract"),
        ("procedure f(n) { true } t := n { t = n }", "", "not known"),
        ("procedure inc(n) { true } skip { true }", INCREASE, "duplicate"),
    ] {
        assert_refused(&problem("hoare", goal, options), why, "4:");
    }
    let second =
        |name: &str, goal: &str| problem("hoare", DOUBLE, &format!("[[problem]]\nname = '{name}'\ngoal = '{goal}'"));
    assert_refused(&second("q2", DOUBLE), "would answer `q1` too", "8:");
    assert_refused(&second("double", "{ true } skip { true }"), "would answer `double` too", "4:");
    assert_eq!(second("twice", &DOUBLE.replace("double", "twice")).marks(""), ["0 missing", "0 missing"]);
}

#[test]
fn only_the_goals_own_code_counts() {
    let goal = "{ true } assume x > 0; y := x { y > 0 }";
    let course = problem("hoare", goal, "partial = true");
    assert_eq!(course.mark(&program(goal)), "6 valid");
    for added in ["assume x > 1; y := x", "assert x > 0; y := x", "y := ⟨any (n was m) returns r {true} {r > 0}⟩(x)"]
    {
        assert_eq!(course.mark(&program(&goal.replace("y := x", added))), "0 invalid wrong-goal@1", "{added}");
    }
}

#[test]
fn a_function_that_a_procedure_uses_cannot_be_hidden() {
    let goal = "procedure f(n) returns r { true } r := 0; while r < n do r := r + 1 { r = max(n, 0) }";
    let (course, with) =
        (problem("hoare", goal, ""), |it: &str| goal.replace(" do ", &format!(" invariant {{ {it} }} do ")));
    assert_eq!(course.mark(&with("0 <= r and r <= max(n, 0)")), "6 valid");
    let hidden = course.mark(&format!("function max(a, b) = 0\n{}", with("r = 0 and n <= 0")));
    assert!(hidden.starts_with("0 invalid duplicate@1"), "{hidden}");
}
