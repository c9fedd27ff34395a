//! Goals that are stuck or loop, problems that are marked by hand, and the warnings on goals.

use super::{Course, RIGHT, SUM, brief, problem, text};

const STUCK: &str = "succ (if true then if true then false else 0 else 0)";
const LOOP: &str = "<while true do skip, []>";

fn trace(lines: &[&str], ending: &str) -> String {
    format!("trace q1\n  {}\n  {ending}\n", lines.join("\n  -> "))
}

#[test]
fn a_stuck_goal_takes_a_trace_from_its_start_with_that_ending() {
    let course = problem("arith", &format!("{STUCK} stuck"), "partial = true");
    let run = [STUCK, "succ (if true then false else 0)", "succ false"];
    assert_eq!(course.mark(&trace(&run, "stuck")), "6 valid");
    assert_eq!(course.mark(&trace(&run, "normal")), "4 invalid wrong-goal@5");
    assert_eq!(course.mark(&trace(&run, "")), "4 incomplete hole@1");
    assert_eq!(course.mark(&trace(&run[..2], "stuck")), "2 invalid false-claim@4");
    assert_eq!(course.mark(&trace(&run[1..], "stuck")), "0 invalid wrong-goal@1");
    assert_eq!(course.mark(&format!("proof q1\n  {STUCK} ->* {STUCK} by C-Id")), "0 invalid not-allowed@1");
    assert!(course.mark(&course.output("starter a.toml")).starts_with("0 incomplete hole@"));
    assert_eq!(problem("arith", "succ true stuck", "").mark(&trace(&["succ true"], "stuck")), "6 valid");
}

#[test]
fn a_looping_goal_takes_a_trace_that_comes_back() {
    let course = problem("while", &format!("{LOOP} loops"), "partial = true");
    let run = [LOOP, "<skip; while true do skip, []>", LOOP];
    assert_eq!(course.mark(&trace(&run, "loops")), "6 valid");
    assert_eq!(course.mark(&trace(&run[..2], "loops")), "3 invalid false-claim@4");
    assert_eq!(course.mark(&trace(&[LOOP, LOOP], "loops")), "0 invalid wrong-transition@3");
}

#[test]
fn an_ending_that_no_run_has_is_a_mistake_in_the_assignment() {
    for (language, goal, options, message) in [
        ("arith", "pred 0 stuck", "", "this goal is false: no run from here gets stuck"),
        ("while", &format!("{LOOP} stuck"), "", "this goal is false: no run from here gets stuck"),
        ("arith", "succ true loops", "", "this goal is false: every run from here ends"),
        // Two runs meet again, which is no loop.
        ("while-par", "<x := 1 par y := 1, []> loops", "", "this goal is false: every run from here ends"),
        ("arith", "pred 0 -> 0 stuck", "", "only a configuration may stand before `stuck`"),
        ("arith", "succ true stuck", "form = 'proof'", "no proof can prove this goal"),
    ] {
        let refusal = problem(language, goal, options).refusal("starter a.toml");
        assert!(refusal.contains(message) && refusal.contains("a.toml:4:"), "{refusal}");
    }
}

#[test]
fn a_judgement_that_ends_with_such_a_word_stays_one() {
    let course = problem("own.lang", "0 stuck", "");
    course.write("own.lang", "language own\nextends arith\njudgement halted  t stuck\nrules\n  ---- Z\n  0 stuck\n");
    assert_eq!(course.mark("proof q1\n  0 stuck by Z"), "6 valid");
}

#[test]
fn only_the_instructor_is_warned_of_a_goal_that_is_stuck_or_does_not_finish() {
    let growing = "<while true do x := x + 1, [x |-> 0]>";
    for (language, goal, warning) in [
        ("arith", "pred (succ true) ->* ?", "search finds that this run gets stuck"),
        ("while", &format!("{growing} => ?"), "a short search cannot finish this goal"),
        ("while", &format!("{growing} loops"), "a short search cannot finish this goal"),
        ("arith", "pred (succ 0) ->* ?", ""),
        ("arith", "succ true stuck", ""),
    ] {
        let course = problem(language, goal, "");
        let starter = course.write("hw.proof", "").run("starter a.toml");
        let said = String::from_utf8(starter.stderr).unwrap();
        assert!(starter.status.success() && said.contains(warning) && said.is_empty() == warning.is_empty(), "{said}");
        let found = &course.json("grade a.toml hw.proof --format json")["diagnostics"][0];
        assert_eq!((text(&found["message"]), found["line"] == 4), (warning, !warning.is_empty()));
        if language == "arith" && !warning.is_empty() {
            assert!(!String::from_utf8(starter.stdout).unwrap().contains(warning));
            for format in ["human", "github", "gradescope", "junit"] {
                assert!(!course.output(&format!("grade a.toml hw.proof --format {format}")).contains(warning));
            }
        }
    }
}

fn with_essay() -> Course {
    Course::new(&format!("{SUM}[[problem]]\nname = 'q2'\nmanual = true\n"))
}

fn handed_in(course: &Course, path: &str) -> String {
    let student = &course.students(path)[0];
    assert_eq!([0, 1].map(|at| brief(&student["problems"][at])), ["3 valid", "0 manual"]);
    assert!(text(&student["notes"][0]).starts_with("q2 is to be marked by hand"), "{student}");
    text(&student["problems"][1]["handed_in"]).to_owned()
}

#[test]
fn prose_is_handed_to_the_marker_and_spoils_no_other_answer() {
    let course = with_essay();
    let prose = "Assume that E ⇓ n. // see 2.1\nLanguage design is hard.\nProof by induction\n\nSo it holds.";
    course.write("hw.proof", format!("proof q2\n{prose}\n\n// 3 points\n{RIGHT}"));
    assert_eq!(handed_in(&course, "hw.proof"), prose);
    course.write("hw.proof", format!("{RIGHT}proof q2\n  {}", "é".repeat(100_000)));
    let cut = handed_in(&course, "hw.proof");
    assert!(cut.len() < 17_000 && cut.starts_with('é') && cut.ends_with("(the rest is left out)"));
    course.write("hw.proof", RIGHT);
    assert_eq!(handed_in(&course, "hw.proof"), "");
    course.write("me/hw.proof", RIGHT).write("me/Q2.txt", "By cases.\n").write("me/Q2.txt~", "Old.\n");
    course.write("me/scan.png", b"\x89PNG\r\n\x1a\n\0\0\0");
    let both = handed_in(&course, "me");
    assert!(both.starts_with("By cases.\n[not text: ") && both.ends_with("scan.png]"), "{both}");
}

#[test]
fn a_problem_for_a_person_is_no_failure_in_ci() {
    let course = with_essay();
    course.write("hw.proof", format!("{RIGHT}proof q2\n  Because."));
    let junit = course.output("grade a.toml hw.proof --format junit");
    assert!(junit.contains("failures=\"0\" errors=\"0\"") && junit.contains("<skipped"), "{junit}");
    assert!(!course.output("grade a.toml hw.proof --format github").contains("::error"));
    assert!(!course.output("grade a.toml hw.proof --format gradescope").contains("failed"));
}
