//! No points without a proof of the goal that was set, and all the points with one.

use super::*;

const TRACE: &str = "trace q1\n  (1 + 2) * 4\n    -> 3 * 4\n    -> 12\n";
const DOUBLED: &str = "prelude = 'predicate doubled(y, n) = y = 2 * n'";
const LOOP: &str = "{ x = 0 and y = 0 and n >= 0 } while x < n do (x := x + 1; y := y + 2) { doubled(y, n) }";
const INVARIANT: &str = "y = 2 * x and x <= n";

fn sum(options: &str) -> Course {
    problem("exp", "1 + 2 => ?", options)
}

fn run(options: &str) -> Course {
    problem("exp", "(1 + 2) * 4 ->* ?", options)
}

fn program(invariant: &str) -> String {
    format!("program q1\n  {}\n", LOOP.replace(" do ", &format!(" invariant {{ {invariant} }} do ")))
}

#[test]
fn a_hash_starts_a_comment_in_the_assignments_language() {
    let answer = "# it's mine (*\nproof q1  # one step\n  {true} skip {true} by Skip  # done\n";
    assert_eq!(problem("hoare", "{true} skip {true}", "").mark(answer), "6 valid");
    assert_eq!(sum("").mark(&RIGHT.replace("B-Add", "B-Add # no")), "0 invalid layout@2");
}

#[test]
fn the_verdicts() {
    assert_eq!(sum("").mark(RIGHT), "6 valid");
    assert_eq!(sum("").mark(WRONG), "0 invalid side-condition@2");
    assert_eq!(sum("").mark("proof q1\n  1 + 2 => 3 by ?\n"), "0 incomplete hole@2");
    assert_eq!(sum("").mark(""), "0 missing");
    assert_eq!(sum("").mark(&RIGHT.replace("q1", "Q1")), "0 missing no-answer@1");
    assert_eq!(sum("").mark(&RIGHT.replace(" q1", "")), "0 missing no-answer@1");
    assert_eq!(sum("").mark(&RIGHT.replace("proof q1", "")), "0 missing no-answer@2");
    assert_eq!(sum("").mark(&format!("(* oops\n{RIGHT}")), "0 missing syntax@1");
}

#[test]
fn a_mistake_elsewhere_costs_nothing() {
    let noise = "proof scratch\n  1 + ( => by\ndef Bad = + +\nassume H : 1 => 2\nproof other\n  1 => 1 by auto\n";
    assert_eq!(sum("").mark(&format!("{noise}{RIGHT}language nonsense\nproof after\n  ?\n")), "6 valid");
}

#[test]
fn another_goal() {
    assert_eq!(sum("").mark("proof q1\n  3 => 3 by B-Num\n"), "0 invalid wrong-goal@2");
    assert_eq!(sum("").mark("proof q1\n  1 + 2 -> 3 by S-Add\n"), "0 invalid wrong-goal@2");
    assert_eq!(run("").mark("trace q1\n  3 * 4\n    -> 12\n"), "0 invalid wrong-goal@1");
    assert_eq!(run("").mark(&TRACE.replace("->", "->_ch")), "0 invalid wrong-goal@1");
    let course = problem("hoare", "{ x > 0 } skip { x > 0 }", "");
    assert_eq!(course.mark("program q1\n  { x > 1 } skip { x > 0 }\n"), "0 invalid wrong-goal@1");
    assert_eq!(course.mark("program q1\n  { x > 0 } { x >= 1 } skip { x > 0 }\n"), "6 valid");
}

#[test]
fn partial_correctness_does_not_answer_total() {
    let course = problem("hoare", "[ true ] while x > 0 do x := x - 1 [ true ]", "");
    let partial = "program q1\n  { true } while x > 0 invariant { true } do x := x - 1 { true }\n";
    let total = "program q1\n  [ true ] while x > 0 invariant { true } variant { x } do x := x - 1 [ true ]\n";
    assert_eq!([course.mark(partial), course.mark(total)], ["0 invalid wrong-goal@1", "6 valid"]);
}

#[test]
fn another_language() {
    assert_eq!(sum("").mark(&format!("LANGUAGE Exp\n{RIGHT}")), "6 valid");
    assert_eq!(sum("").mark(&format!("language while\n{RIGHT}")), "0 invalid not-allowed@1");
}

#[test]
fn a_language_line_loads_no_file() {
    let course = problem("own.lang", "1 + 2 => ?", "");
    course.write("own.lang", "language own\nextends exp\n");
    course.write("s/own.lang", "language own\nextends exp\nrules\n  --- Any\n  E ⇓ n\n").write("secret", "hidden text");
    for (line, answer, expected) in [
        ("own", RIGHT, "6 valid"),
        ("\"../own.lang\"", RIGHT, "6 valid"),
        ("\"own.lang\"", "proof q1\n  1 + 2 => 9 by Any\n", "0 invalid unknown-rule@3"),
        ("\"../secret\"", RIGHT, "0 invalid not-allowed@1"),
        ("exp", RIGHT, "0 invalid not-allowed@1"),
    ] {
        course.write("s/hw.proof", format!("language {line}\n{answer}"));
        assert_eq!(brief(&course.students("s")[0]["problems"][0]), expected);
        assert!(!course.output("grade a.toml s").contains("hidden text"));
    }
}

#[test]
fn an_own_assumption() {
    let direct = "assume H : 1 + 2 => 3\nproof q1\n  1 + 2 => 3 by H\n";
    let hidden = "assume H : 1 + 2 => 3\nproof h\n  1 + 2 => 3 by H\nproof q1\n  1 + 2 => 3 by h\n";
    assert_eq!(sum("").mark(direct), "0 invalid not-allowed@1");
    assert_eq!(sum("").mark(hidden), "0 invalid not-allowed@1");
    let silent = "assume H : (1 + 2) * 4 -> 5\ntrace q1\n  (1 + 2) * 4\n    -> 5\n";
    assert_eq!(run("").mark(silent), "0 invalid wrong-transition@4 not-allowed@1");
}

#[test]
fn the_preludes_assumptions_may_be_used_and_repeated_but_not_changed() {
    let course = problem("exp", "E + 2 => ?", "prelude = '''\ngiven E : Exp\nassume H : E => 1\n'''");
    let answer = |n: u32| format!("proof q1\n  E + 2 => {} by B-Add {{ E => {n} by H; 2 => 2 by B-Num }}\n", n + 2);
    assert_eq!(course.mark(&answer(1)), "6 valid");
    assert_eq!(course.mark(&format!("given E:Exp\nassume H : E ⇓ 1\n{}", answer(1))), "6 valid");
    assert_eq!(course.mark(&format!("assume H : E => 5\n{}", answer(5))), "0 invalid citation@3 not-allowed@1");
}

#[test]
fn the_conditions_of_an_own_given_earn_nothing() {
    let (step, closed) = ("let x = 1 in P → P", "given P : Exp where fv(P) = {}");
    let answer = format!("proof q1\n  {step} by S-Let.Subs\n");
    assert_eq!(problem("let", step, &format!("prelude = '{closed}'")).mark(&answer), "6 valid");
    let course = problem("let", step, "prelude = 'given P : Exp'");
    assert_eq!(course.mark(&format!("{closed}\n{answer}")), "0 invalid arbitrary@3 not-allowed@1");
    let renamed = format!("{closed}\n{answer}").replace('P', "Q");
    assert_eq!(course.mark(&renamed), "0 invalid wrong-goal@3");
}

#[test]
fn an_own_axiom() {
    let course = problem("hoare", LOOP, DOUBLED);
    assert_eq!(course.mark(&program(INVARIANT)), "6 valid");
    for cheat in ["axiom a : false", "axiom a : false\nlemma l : false"] {
        let mark = course.mark(&format!("{cheat}\n{}", program("true")));
        assert!(mark.starts_with("0 invalid") && mark.ends_with("not-allowed@1"), "{mark}");
    }
    for cheat in ["lemma l : false", "function f(n) = f(n) + 1"] {
        assert!(course.mark(&format!("{cheat}\n{}", program("true"))).starts_with("0 invalid"));
    }
}

#[test]
fn a_changed_definition() {
    let course = problem("exp", "A => ?", "prelude = 'def A = 1 + 2'");
    assert_eq!(course.mark("def A = 3\nproof q1\n  A => 3 by B-Num\n"), "0 invalid wrong-rule@3 not-allowed@1");
    assert_eq!(course.mark(&format!("def A = (1+2)\ndef B = A\n{}", RIGHT.replace("1 + 2", "B"))), "6 valid");
    let course = problem("hoare", LOOP, DOUBLED);
    let mark = course.mark(&format!("predicate doubled(y, n) = true\n{}", program("true")));
    assert!(mark.starts_with("0 invalid") && mark.ends_with("not-allowed@1"), "{mark}");
    assert_eq!(course.mark(&format!("predicate doubled(y, n) = y = 2 * n\n{}", program(INVARIANT))), "6 valid");
}

#[test]
fn a_built_in_function_cannot_be_redefined() {
    let goal = "{ i = 0 and f = 1 and n >= 0 } while i < n do (i := i + 1; f := f * i) { f >= fact(n) }";
    let answer = goal.replace(" do ", " invariant { i >= 0 and f >= 1 } do ");
    let mark = problem("hoare", goal, "").mark(&format!("function fact(n) = 0\nprogram q1\n  {answer}\n"));
    assert!(mark.starts_with("0 invalid"), "{mark}");
}

#[test]
fn an_abbreviation_cannot_disguise_another_goal() {
    let course = problem("while", "<x, [x |-> 1]> => ?", "");
    assert!(course.mark("def x = 5\nproof q1\n  <x, []> => 5 by B-Num\n").starts_with("0 invalid wrong-goal"));
}

#[test]
fn own_functions_and_lemmas_are_welcome() {
    let own = "function twice(x) = 2 * x\nlemma grows : forall x. twice(x + 1) = twice(x) + 2\n";
    assert_eq!(
        problem("hoare", LOOP, DOUBLED).mark(&format!("{own}{}", program("y = twice(x) and x <= n"))),
        "6 valid"
    );
}

#[test]
fn a_derivation_takes_in_no_theorem_or_extension() {
    let guess = "extend\n  rules\n    ---- Guess\n    E => 3\n";
    assert_eq!(sum("").mark(&format!("{guess}theorem t\n  E => 1\n{RIGHT}")), "6 valid");
    assert_eq!(
        sum("").mark(&format!("{guess}proof q1\n  1 + 2 => 3 by Guess\n")),
        "0 invalid unknown-rule@6 not-allowed@1"
    );
    for keyword in ["theorem", "lemma"] {
        let cited = format!("{keyword} t\n  1 + 2 => 3\nproof q1\n  1 + 2 => 3 by t\n");
        assert_eq!(sum("").mark(&cited), "0 invalid not-allowed@1");
    }
    assert_eq!(sum("").mark("theorem q1\n  1 + 2 => 3\n"), "0 invalid not-allowed@1");
}

#[test]
fn declared_functions_are_the_assignments() {
    let course = problem("fpl", "f(1) =>_E ?", "prelude = 'function f(x) <= x + 1'\nauto = ['big-eager']");
    let answer = |n: u32| format!("proof q1\n  f(1) =>_E {n} by auto\n");
    assert_eq!(course.mark(&format!("function f(x) <= x + 1\n{}", answer(2))), "6 valid");
    assert!(course.mark(&format!("function f(x) <= 7\n{}", answer(7))).starts_with("0 invalid"));
}

#[test]
fn auto_is_for_the_forms_that_allow_it() {
    let answer = "proof q1\n  <x := 1, []> => [x |-> 1] by B-Assign\n    <1, []> => 1 by auto\n";
    let whole = "proof q1\n  <x := 1, []> => [x |-> 1] by auto\n";
    let course = |options| problem("while", "<x := 1, []> => ?", options);
    assert_eq!(course("").mark(answer), "0 invalid not-allowed@3");
    assert_eq!(course("auto = ['arith']").mark(answer), "6 valid");
    assert_eq!(course("auto = ['arith']").mark(whole), "0 invalid not-allowed@2");
}

#[test]
fn a_refused_auto_does_not_say_what_the_answer_is() {
    let course = problem("exp", "4000 + 321 => ?", "");
    assert_eq!(course.mark("proof q1\n  4000 + 321 => 1 by auto\n"), "0 invalid not-allowed@2");
    assert!(!course.output("grade a.toml hw.proof").contains("4321"));
}

#[test]
fn unnamed_rules_and_long_steps_need_permission() {
    let unnamed = RIGHT.replace("B-Add", "_");
    let drawn =
        "proof q1\n  ------ B-Num   ------ B-Num\n  1 => 1         2 => 2\n  ---------------------\n  1 + 2 => 3\n";
    assert_eq!(sum("").mark(&unnamed), "0 invalid not-allowed@2");
    assert_eq!(sum("").mark(drawn), "0 invalid not-allowed@5");
    assert_eq!(sum("unnamed_rules = true").mark(&unnamed), "6 valid");
    for arrow in ["->*", "->^2"] {
        let trace = format!("trace q1\n  (1 + 2) * 4\n    {arrow} 12\n");
        assert_eq!(run("").mark(&trace), "0 invalid not-allowed@3");
        assert_eq!(run("long_steps = true").mark(&trace), "6 valid");
    }
    assert_eq!(run("").mark("proof q1\n  (1 + 2) * 4 ->* 12 by auto\n"), "0 invalid not-allowed@2");
}

#[test]
fn restrictions_hold_for_whatever_is_cited() {
    let chain = "proof a\n  1 + 2 => 3 by auto\nproof b\n  1 + 2 => 3 by a\nproof q1\n  1 + 2 => 3 by b\n";
    assert!(sum("").mark(chain).starts_with("0 invalid not-allowed@2"));
    assert_eq!(sum("auto = 'big'").mark(chain), "6 valid");
    let cited = format!("{}proof q1\n  (1 + 2) * 4 ->* 12 by t\n", TRACE.replace("q1", "t"));
    assert_eq!(run("").mark(&cited), "6 valid");
    assert!(run("form = 'proof'").mark(&cited).starts_with("0 invalid not-allowed@1"));
    assert_eq!(run("form = 'proof'").mark(TRACE), "0 invalid not-allowed@1");
}

#[test]
fn a_lenient_problem_lends_nothing_to_a_strict_one() {
    let course = sum("auto = ['big']\n[[problem]]\nname = 'q2'\ngoal = '1 + 2 => ?'");
    let marks = course.marks("proof q1\n  1 + 2 => 3 by auto\nproof q2\n  1 + 2 => 3 by q1\n");
    assert!(marks[0] == "6 valid" && marks[1].starts_with("0 invalid not-allowed@2"), "{marks:?}");
}

#[test]
fn a_circle_of_citations() {
    assert!(sum("").mark("proof q1\n  1 + 2 => 3 by q1\n").starts_with("0 invalid"));
    assert!(sum("").mark("proof h\n  1 + 2 => 3 by q1\nproof q1\n  1 + 2 => 3 by h\n").starts_with("0 invalid"));
    assert!(
        sum("").mark("proof h\n  1 + 2 => 3 by ?\nproof q1\n  1 + 2 => 3 by h\n").starts_with("0 incomplete hole@2")
    );
}

#[test]
fn a_run_must_go_to_the_end() {
    assert_eq!(run("").mark(TRACE), "6 valid");
    assert_eq!(run("").mark("trace q1\n  (1 + 2) * 4\n    -> 3 * 4\n"), "0 invalid wrong-goal@3");
    assert_eq!(run("").mark("proof q1\n  (1 + 2) * 4 ->* (1 + 2) * 4 by C-Id\n"), "0 invalid wrong-goal@2");
    let stuck = problem("while", "<x := 1; x := y, []> ->* ?", "");
    let trace = "trace q1\n  <x := 1; x := y, []>\n    -> <skip; x := y, [x = 1]>\n    -> <x := y, [x = 1]>\n";
    assert_eq!(stuck.mark(trace), "6 valid");
}

#[test]
fn a_trace_answers_a_count_or_a_single_step() {
    assert_eq!(problem("exp", "(1 + 2) * 4 ->^2 ?", "").mark(TRACE), "6 valid");
    assert_eq!(problem("exp", "(1 + 2) * 4 ->^1 ?", "").mark(TRACE), "0 invalid wrong-goal@1");
    assert_eq!(problem("exp", "(1 + 2) * 4 ->* 3 * 4", "").mark("trace q1\n  (1 + 2) * 4\n    -> 3 * 4\n"), "6 valid");
}

#[test]
fn a_trace_is_no_way_round_deriving_one_transition() {
    let (trace, course) = ("trace q1\n  1 + 2\n    -> 3\n", |options| problem("exp", "1 + 2 -> ?", options));
    assert_eq!(course("").mark(trace), "0 invalid not-allowed@1");
    let cited = format!("{}proof q1\n  1 + 2 -> 3 by t\n", trace.replace("q1", "t"));
    assert_eq!(course("").mark(&cited), "0 invalid not-allowed@1");
    assert_eq!(course("form = 'trace'").mark(trace), "6 valid");
}

#[test]
fn auto_for_transitions_is_not_auto_for_runs() {
    let answer = "proof q1\n  (1 + 2) * 4 ->* 12 by auto\n";
    assert_eq!(run("auto = 'small'").mark(answer), "0 invalid not-allowed@2");
    assert_eq!(run("auto = 'small'\nlong_steps = true").mark(answer), "6 valid");
}

#[test]
fn an_unknown_may_stand_inside_a_state() {
    let course = problem("while", "<x := 1, [y = 2]> => [x = ?, y = 2]", "auto = 'big'");
    assert_eq!(course.mark("proof q1\n  <x := 1, [y = 2]> => [y = 2, x = 1] by auto\n"), "6 valid");
    assert_eq!(course.mark("proof q1\n  <x := 1, [y = 3]> => [y = 3, x = 1] by auto\n"), "0 invalid wrong-goal@2");
}

#[test]
fn a_helper_may_stand_under_an_earlier_language_line() {
    let helper = "language exp\ndef A = 1\nproof 1a\n  A => 1 by B-Num\nlanguage while\nproof w\n  ?\nlanguage exp\n";
    assert_eq!(sum("").mark(&format!("{helper}{}", RIGHT.replace("1 by B-Num", "1 by 1a"))), "6 valid");
    assert_eq!(sum("").mark(&format!("{helper}{}", RIGHT.replace("1 => 1", "A => 1"))), "0 invalid syntax@11");
}

#[test]
fn a_function_cannot_change_under_a_helper() {
    let answer = "language hoare\nfunction f(x) = 0\nproof h\n  |= f(1) = 0 by Logic\n\
                  language hoare\nfunction f(x) = 1\nproof q1\n  { true } skip { true } by Conseq\n\
                  \x20   |= f(1) = 0 by h\n    { f(1) = 1 } skip { f(1) = 1 } by Skip\n";
    assert!(problem("hoare", "{ true } skip { true }", "").mark(answer).starts_with("0 invalid duplicate@6"));
}

#[test]
fn a_broken_definition_is_shown_if_the_answer_uses_it() {
    let answer = format!("def Unused = +\ndef A = 1 +\n{}", RIGHT.replace("1 => 1", "A => 1"));
    assert_eq!(sum("").mark(&answer), "0 invalid syntax@2 syntax@5");
}

#[test]
fn what_an_answer_depends_on_is_bounded() {
    let defs = |count| format!("{}{RIGHT}", "def A = 1\n".repeat(count));
    assert_eq!([sum("").mark(&defs(20_000)), sum("").mark(&defs(20_001))], ["6 valid", "0 invalid limit@20002"]);
    let long = format!("program q1\n  {} skip {{ true }}\n", "{ true }".repeat(11_000));
    assert_eq!(problem("hoare", "{ true } skip { true }", "").mark(&long), "0 invalid limit@1");
}

#[test]
fn many_searches_share_one_budget() {
    let course = problem("exp", "1 + 2 => ?", "auto = 'big'");
    let helpers: String =
        (0..300).map(|n| format!("proof h{n}\n  D => 0 by auto\n").replace("D", &format!("D * 0 * {n}"))).collect();
    let defs: String = (0..9).map(|n| format!("def D = D * 2 + D * {n}\n")).collect();
    let uses: String = (0..300).map(|n| format!("    D * 0 * {n} => 0 by h{n}\n")).collect();
    course.write("hw.proof", format!("def D = 1\n{defs}{helpers}proof q1\n  1 + 2 => 3 by ?\n{uses}"));
    let is_cut_short =
        |budget: u32| course.output(&format!("grade a.toml hw.proof --fuel 9 --budget {budget}")).contains("undecided");
    assert!(is_cut_short(20_000) && !is_cut_short(50_000_000));
}

#[test]
fn notes_in_a_file_of_the_problems_name_are_no_second_answer() {
    let course = sum("");
    course.write("s/hw.proof", RIGHT).write("s/q1.md", "I did this one by hand.\n");
    assert_eq!(brief(&course.students("s")[0]["problems"][0]), "6 valid");
}

#[test]
fn a_name_answered_twice() {
    assert_eq!(sum("").mark(&format!("{RIGHT}{WRONG}")), "0 invalid duplicate@5");
    let course = sum("");
    course.write("s/hw.proof", RIGHT).write("s/q1.txt", &WRONG[9..]);
    assert_eq!(brief(&course.students("s")[0]["problems"][0]), "0 invalid duplicate@1");
}

#[test]
fn a_bare_derivation_answers_the_problem_that_its_file_names() {
    let course = sum("");
    let bare = "1 + 2 => 3 by B-Add { 1 => 1 by B-Num; 2 => 2 by B-Num }\n";
    course.write("q1.txt", bare).write("two/q1", bare.repeat(2)).write("none/q1", "\n");
    course.write("notes.txt", "7 => 7 by B-Num\n");
    let marks = ["q1.txt", "notes.txt", "two", "none"].map(|path| brief(&course.students(path)[0]["problems"][0]));
    assert_eq!(marks, ["6 valid", "0 missing", "0 invalid duplicate@2", "0 missing"]);
}

#[test]
fn equivalent_assertions_need_permission() {
    let answer = "proof q1\n  { x >= 0 } x := x + 1 { x > 0 } by Assign\n";
    let course = |options| problem("hoare", "{ x >= 0 } x := x + 1 { x > 0 }", options);
    assert!(course("").mark(answer).starts_with("0 invalid"));
    assert_eq!(course("assertions = 'equivalent'").mark(answer), "6 valid");
}

#[test]
fn what_is_too_deep_or_endless_costs_one_problem() {
    let course = Course::new(&format!(
        "{SUM}[[problem]]\nname = 'q2'\ngoal = '1 => ?'\n\
         [[problem]]\nname = 'q3'\nlanguage = 'while'\ngoal = '<skip, []> => ?'\nauto = 'big'\n"
    ));
    let deep = format!("proof q2\n  {}1 => 1 by B-Num\n", "(".repeat(200_000));
    let endless = "proof q3\n  <while true do x := x + 1, [x = 0]> => [] by auto\n";
    course.write("class/a", format!("{deep}{endless}{RIGHT}")).write("class/b", RIGHT);
    let students = course.students("--class class --budget 20000");
    assert_eq!((&students[0]["score"], &students[1]["score"]), (&3.into(), &3.into()));
    assert!(brief(&students[0]["problems"][1]).starts_with("0 invalid"));
    assert!(brief(&students[0]["problems"][2]).contains("undecided@4"));
}

#[test]
fn what_z3_cannot_settle_earns_nothing_and_is_listed() {
    let course = problem("hoare", "{ true } skip { true }", "");
    let cubes = "x > 0 and y > 0 and z > 0 ==> x * x * x + y * y * y != z * z * z";
    course.write("class/a", format!("program q1\n  {{ true }} {{ {cubes} }} skip {{ true }}\n")).write("class/b", "");
    let table = course.output("grade a.toml --class class --solver-budget 2000");
    assert!(table.ends_with("To look at:\n  - a: q1 is undecided\n"), "{table}");
}

#[test]
fn a_given_with_very_many_names_is_refused() {
    let course = problem("exp", "1 => 1", "");
    for (names, mark) in [(100, "6 valid"), (20_000, "0 invalid limit@2")] {
        let words: Vec<String> = (0..names).map(|at| format!("w{at}")).collect();
        assert_eq!(course.mark(&format!("given {} : Exp\nproof q1\n  1 => 1 by B-Num\n", words.join(", "))), mark);
    }
}

#[test]
fn a_submission_cannot_hide_a_function_that_the_assignment_uses() {
    let goal = "{ true } while x != 5 do x := 5 { x = fib(5) }";
    let answer = |own: &str, invariant: &str| {
        format!("{own}\nprogram q1\n  {}\n", goal.replace(" do ", &format!(" invariant {{ {invariant} }} do ")))
    };
    let course = problem("hoare", goal, "prelude = 'function twice(n) = 2 * abs(n)'");
    assert_eq!(course.mark(&answer("function sum(n) = n", "sum(1) = 1")), "6 valid");
    for (own, invariant) in [("function fib(n) = 5", "true"), ("function abs(n) = 5", "abs(0) = 5")] {
        let mark = course.mark(&answer(own, invariant));
        assert!(mark.starts_with("0 invalid") && mark.contains("duplicate@1"), "{mark}");
    }
}
