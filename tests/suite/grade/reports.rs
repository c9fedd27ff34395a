//! Each format has what its reader needs, and users' text stays text in it.

use quick_xml::events::Event;
use serde_json::json;

use super::*;

const TWO: &str = "title = 'A <b> & c'\nlanguage = 'exp'\n\
    [[problem]]\nname = 'q1'\ngoal = '1 + 2 => ?'\npoints = 2.5\npartial = true\n\
    [[problem]]\nname = 'q2'\ngoal = '7 => ?'\npoints = 1.5\nvisibility = 'after_due_date'\n";
const SEVEN: &str = "proof q2\n  7 => 7 by B-Num\n";

/// One student, with a wrong answer and a right one.
fn mixed() -> Course {
    let course = Course::new(TWO);
    course.write("hw.proof", format!("{WRONG}{SEVEN}"));
    course
}

/// A class whose students have these names and a wrong answer that holds `text`.
fn class(names: &[&str], text: &str) -> Course {
    let course = Course::new(SUM);
    let answer = format!("proof q1\n  1 + {text} => 3 by B-Add\n");
    let paths: Vec<String> = names.iter().map(|name| format!("{name}/hw.proof")).collect();
    course.write("class.zip", zipped(&paths.iter().map(|path| (&path[..], answer.as_bytes())).collect::<Vec<_>>()));
    course
}

/// The names of the elements of a well-formed XML document.
fn elements(xml: &str) -> Vec<String> {
    assert!(!xml.contains(|c: char| c.is_control() && !c.is_whitespace()), "{xml}");
    let (mut reader, mut names) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => names.push(tag.name().0.to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn json_has_every_problem() {
    let course = Course::new(TWO);
    course.write("s.proof", SEVEN);
    let expected = json!({"version": 1, "title": "A <b> & c", "students": [
        {"name": "s", "score": 1.5, "max_score": 4, "diagnostics": [], "problems": [
            {"name": "q1", "score": 0, "max_score": 2.5, "verdict": "missing", "diagnostics": []},
            {"name": "q2", "score": 1.5, "max_score": 1.5, "verdict": "valid", "diagnostics": []}]}]});
    assert_eq!(course.json("grade a.toml s.proof --format json"), expected);
}

#[test]
fn the_exit_code_depends_on_scores_only_when_asked() {
    let codes = ["", " --fail-under 3.16", " --fail-under 3.17"];
    assert_eq!(
        codes.map(|flag| mixed().run(&format!("grade a.toml hw.proof{flag}")).status.code()),
        [0, 0, 1].map(Some)
    );
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let course = class(&["a", "b"], "1");
    course.write("out.json", "old");
    let refusal = course.refusal("grade a.toml --class class.zip --format gradescope --output out.json");
    assert!(refusal.contains("one student"), "{refusal}");
    assert_eq!(course.read("out.json"), "old");
    assert_eq!(course.output("grade a.toml --class class.zip --format json --output out.json"), "");
    assert!(course.read("out.json").starts_with(r#"{"version":1"#));
    assert_eq!(fs::read_dir(course.path("")).unwrap().count(), 3);
    assert!(course.refusal("grade a.toml --class class.zip --output a.toml/out").contains("cannot write"));
}

#[test]
fn a_report_never_replaces_what_it_is_about() {
    let course = mixed();
    for input in ["a.toml", "hw.proof"] {
        assert!(course.refusal(&format!("grade a.toml hw.proof --output {input}")).contains("overwrite"));
    }
}

#[test]
fn csv_cells_are_never_formulas() {
    let course = class(&["=1+1", "@x", "a;-1", "b, \"c\"", "é"], "1");
    let rows = ["'=1+1", "'@x", "a;'-1", r#""b, ""c""""#, "é"].map(|name| format!("{name},,0,0,3,,\r\n"));
    let expected = format!("\u{FEFF}name,id,q1,score,max_score,late,notes\r\n{}", rows.concat());
    assert_eq!(course.output("grade a.toml --class class.zip --format csv"), expected);
}

#[test]
fn names_cannot_drive_a_terminal() {
    for names in [&["a\x1B[2J\nb", "c"][..], &["a\x1B[2J\nb"]] {
        let table = class(names, "\x1B[2J").output("grade a.toml --class class.zip");
        assert!(table.contains("a?[2J b") && !table.contains('\x1B'), "{table}");
    }
}

#[test]
fn the_page_is_self_contained_and_escaped() {
    let page = class(&["<img src=x>", "b"], "<script>").output("grade a.toml --class class.zip --format html");
    let unmarked = page.replace("<mark>", "").replace("</mark>", "");
    assert!(page.contains("&lt;img src=x&gt;") && unmarked.contains("&lt;script&gt;"), "{page}");
    assert!(["<img", "<script", "<link", "http:", "https:"].iter().all(|tag| !page.contains(tag)));
    assert!(page.contains("<code>syntax</code>, 2 students"), "{page}");
}

#[test]
fn the_page_marks_each_mistake_and_sets_backquotes_as_code() {
    let course = Course::new(SUM);
    course.write("hw.proof", WRONG.replace("by B-Add", "by B-Add // <b>"));
    let page = course.output("grade a.toml hw.proof --format html");
    assert!(page.contains("1 + 2 =&gt; <mark>4</mark> by B-Add") && page.contains("hw.proof:2:3"), "{page}");
    assert!(page.contains("<code>3</code>") && !page.contains('`') && !page.contains("<b>"), "{page}");
}

#[test]
fn junit_is_well_formed_and_has_diagnostics_as_content() {
    let xml = mixed().output("grade a.toml hw.proof --format junit");
    assert_eq!(elements(&xml), ["testsuites", "testsuite", "testcase", "failure", "testcase", "system-out"]);
    assert!(xml.contains(r#"tests="2" failures="1" errors="0""#) && xml.contains("hw.proof:2"), "{xml}");
    let xml = class(&["<a>\x01\u{FFFF}"], "]]><x>").output("grade a.toml --class class.zip --format junit");
    assert_eq!(elements(&xml), ["testsuites", "testsuite", "testcase", "failure"]);
    assert!(!xml.contains('\u{FFFF}'));
}

#[test]
fn github_gets_annotations_and_a_summary() {
    let course = mixed();
    course.write("summary.md", "earlier\n");
    let mut command = course.command("grade a.toml . --format github");
    let log = String::from_utf8(command.env("GITHUB_STEP_SUMMARY", "summary.md").output().unwrap().stdout).unwrap();
    assert!(log.starts_with("::error file=hw.proof,line=2,endLine=2,col=3,endColumn=13,title=q1::"), "{log}");
    assert!(log.ends_with("::notice title=A <b> & c::3.16/4\n"), "{log}");
    let summary = course.read("summary.md");
    assert!(summary.starts_with("earlier\n### A &lt;b\\> &amp; c\n") && summary.contains("| q2 | 1.5/1.5 | valid |"));
}

#[test]
fn students_cannot_write_workflow_commands() {
    let course = class(&["a,b:c%\n::add-mask::x", "##[error]"], "##[error] %0A");
    let log = course.output("grade a.toml --class class.zip --format github");
    assert_eq!(
        log.lines().map(|line| line.split(' ').next().unwrap()).collect::<String>(),
        "::error::notice".repeat(2)
    );
    assert!(!log.contains("##[") && log.contains("file=a%2Cb%3Ac%25"), "{log}");
}

#[test]
fn gradescope_results() {
    let results = mixed().json("grade a.toml hw.proof --format gradescope");
    assert_eq!((&results["score"], text(&results["output_format"])), (&json!(3.16), "text"));
    assert!(text(&results["tests"][0]["output"]).starts_with("invalid, 1.66 of 2.5 points\n2 of 3 steps"));
    assert_eq!(results["tests"][0]["status"], "failed");
    let second = json!({"name": "q2", "score": 1.5, "max_score": 1.5, "status": "passed", "tags": ["valid"],
        "visibility": "after_due_date", "output": "valid, 1.5 of 1.5 points"});
    assert_eq!(results["tests"][1], second);
}

#[test]
fn prairielearn_results_are_a_fraction() {
    let results = mixed().json("grade a.toml hw.proof --format prairielearn");
    assert_eq!((&results["score"], &results["gradable"]), (&json!(0.79), &json!(true)));
    assert_eq!((&results["tests"][0]["points"], &results["tests"][0]["max_points"]), (&json!(1.66), &json!(2.5)));
}

#[test]
fn classroom50_results_are_whole_numbers() {
    let course = mixed();
    let mut command = course.command("grade a.toml hw.proof --format classroom50");
    let output = command.env("CLASSROOM", "pl").env("SUBMISSION_TAG", "submit/1").output().unwrap();
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    let keys: Vec<&str> = results.as_object().unwrap().keys().map(String::as_str).collect();
    let required = "assignment assignment_type classroom commit datetime max-score owner release review schema score \
                    submission tests";
    assert_eq!(keys.join(" "), required);
    assert_eq!((text(&results["classroom"]), text(&results["submission"])), ("pl", "submit/1"));
    assert_eq!((&results["score"], &results["max-score"]), (&json!(3), &json!(5)));
    assert_eq!((&results["tests"][1]["score"], &results["tests"][1]["passed"]), (&json!(2), &json!(true)));
}

#[test]
fn below_full_feedback_no_format_gives_the_value_away() {
    let answer = "proof q1\n  4000 + 321 => 5 by B-Add { 4000 => 4000 by B-Num; 321 => 321 by B-Num }\n";
    let formats = ["human", "json", "html", "junit", "github", "gradescope", "prairielearn", "classroom50"];
    for (feedback, diagnostics) in [("full", 1), ("location", 1), ("verdict", 0)] {
        let course = problem("exp", "4000 + 321 => ?", &format!("feedback = '{feedback}'"));
        assert_eq!(course.mark(answer).matches("@2").count(), diagnostics);
        for format in formats {
            let report = course.output(&format!("grade a.toml hw.proof --format {format}"));
            assert_eq!(report.contains("4321"), feedback == "full", "{report}");
        }
        assert!(course.output("grade a.toml hw.proof --full-feedback").contains("4321"));
    }
}

#[test]
fn below_full_feedback_there_is_no_counterexample() {
    let course = problem("hoare", "{ x > 70 } x := x + 1 { x > 0 }", "feedback = 'location'");
    course.write("hw.proof", "program q1\n  { x > 70 }\n  x := x + 1\n  { x > 72 }\n  { x > 0 }\n");
    let found = &course.students("hw.proof")[0]["problems"][0]["diagnostics"][0];
    assert_eq!((&found["line"], &found["counterexample"], &found["help"]), (&json!(4), &Value::Null, &Value::Null));
}

#[test]
fn check_reports_to_ci_too() {
    let course = Course::new("");
    course.write("a.proof", format!("language exp\n{WRONG}{SEVEN}")).write("b.proof", "");
    let [github, junit] = ["github", "junit"].map(|format| {
        let mut command = course.command(&format!("check a.proof b.proof --format {format}"));
        let output = command.env("GITHUB_STEP_SUMMARY", "summary.md").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stdout).unwrap()
    });
    assert!(
        github.starts_with("::error file=a.proof,line=3,") && github.contains("\n::error file=b.proof,"),
        "{github}"
    );
    assert!(course.read("summary.md").contains("| a.proof | q2 | valid |"));
    let expected = "testsuites testsuite testcase failure testcase system-out testsuite testcase failure";
    assert_eq!(elements(&junit).join(" "), expected);
}
