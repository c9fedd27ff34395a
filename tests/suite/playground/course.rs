//! The questions of a course's page, put with what `hence site` wrote.

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::support::hence;

const WRONG: &str =
    "language exp\nproof q1\n  600 + 54 => 1 by B-Add\n    600 => 600 by B-Num\n    54 => 54 by B-Num\n";

/// One assignment's page, and a server that has none of its files.
struct Sheet {
    entry: Value,
    server: Server,
    folder: TempDir,
}

impl Sheet {
    fn of(assignment: &Path, flags: &[&str]) -> Sheet {
        let folder = tempfile::tempdir().unwrap();
        let (built, out) = (folder.path().join("built"), folder.path().join("out"));
        fs::create_dir(&built).unwrap();
        fs::write(built.join("start.json"), json!({ "version": env!("CARGO_PKG_VERSION") }).to_string()).unwrap();
        hence().env("HENCE_SITE", built).arg("site").arg(assignment).args(flags).arg("-o").arg(&out).assert().success();
        let start: Value = serde_json::from_slice(&fs::read(out.join("start.json")).unwrap()).unwrap();
        Sheet { entry: start["course"][0].clone(), server: Server::start(&out, &[]), folder }
    }

    fn new(assignment: &str, flags: &[&str]) -> Sheet {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.toml"), assignment).unwrap();
        Sheet::of(&folder.path().join("a.toml"), flags)
    }

    fn sum(options: &str) -> Sheet {
        Sheet::new(&format!("language = 'exp'\n[[problem]]\nname = 'q1'\ngoal = '600 + 54 => ?'\n{options}"), &[])
    }

    fn ask(&self, mut question: Value) -> Value {
        question.as_object_mut().unwrap().extend(self.entry["request"].as_object().unwrap().clone());
        self.server.ask(question)
    }

    fn grade(&self, text: &str) -> Value {
        self.ask(json!({ "question": "grade", "text": text }))
    }

    fn check(&self, text: &str) -> Value {
        self.ask(json!({ "question": "check", "thorough": true, "text": text }))
    }
}

fn example(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/course").join(path)
}

#[test]
fn the_marks_are_those_of_a_copy_with_no_solution() {
    for homework in ["hw1", "hw3"] {
        let assignment = example(&format!("{homework}/assignment.toml"));
        let sheet = Sheet::of(&assignment, &[]);
        let (folder, name) = (sheet.folder.path(), format!("{homework}.proof"));
        fs::copy(assignment, folder.join("a.toml")).unwrap();
        for student in ["right", "slips", "shortcuts"] {
            let text = fs::read_to_string(example(&format!("{homework}/submissions/{student}.proof"))).unwrap();
            fs::write(folder.join(&name), &text).unwrap();
            let output = hence().current_dir(folder).args(["grade", "a.toml", &name, "--format", "json"]).unwrap();
            let expected = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["students"][0];
            let found = sheet.grade(&text);
            let marks: Value = found["problems"].as_array().unwrap().iter().map(|row| row["mark"].clone()).collect();
            assert_eq!((&marks, &found["score"]), (&expected["problems"], &expected["score"]), "{homework} {student}");
        }
    }
}

#[test]
fn what_cannot_be_marked_here_is_left_out_of_the_total() {
    let sheet = Sheet::of(&example("hw2/assignment.toml"), &[]);
    let text = fs::read_to_string(example("hw2/submissions/right.proof")).unwrap();
    let found = sheet.grade(&text);
    let of_each =
        |key: &str| found["problems"].as_array().unwrap().iter().map(|row| row[key].clone()).collect::<Value>();
    assert_eq!(of_each("later"), json!([null, "hidden", null, "design", "manual"]));
    assert_eq!(of_each("line"), json!([1, 7, 15, 20, 29]));
    assert_eq!(
        (&found["problems"][1]["mark"], &found["problems"][3]["mark"]["provisional"]),
        (&json!(null), &json!(true))
    );
    assert_eq!([&found["score"], &found["max_score"], &found["later"]], [4, 4, 6]);
}

#[test]
fn the_check_has_the_languages_and_passes_over_prose() {
    let sheet = Sheet::of(&example("hw2/assignment.toml"), &[]);
    let starter = sheet.entry["starter"].as_str().unwrap();
    let errors = |text: &str| {
        let found = sheet.check(text);
        let errors = found["diagnostics"].as_array().unwrap().iter().filter(|own| own["severity"] == "error");
        errors.map(|own| own["place"][0].as_u64().unwrap() as usize).collect::<Vec<_>>()
    };
    let text = format!("{starter}  It can't 😀.\nAssume that it can.\n\nlanguage exp\nproof extra\n  1 => 1 by ");
    assert_eq!(errors(&format!("{text}B-Num\n")), [0; 0]);
    assert_eq!(errors(&format!("{text}B-Nun\n")), [text.encode_utf16().count() - "1 => 1 by ".len()]);
}

#[test]
fn the_check_says_no_more_than_the_feedback_allows() {
    let said = |options: &str| {
        let sheet = Sheet::sum(options);
        let (found, graded) = (sheet.check(WRONG), sheet.grade(WRONG));
        let places: Value = found["diagnostics"].as_array().unwrap().iter().map(|own| own["place"].clone()).collect();
        let tells = [&found, &graded].map(|answer| answer.to_string().contains("654"));
        json!([found["verdict"], places, found["proofs"][0]["html"].to_string().contains("B-Add"), tells])
    };
    assert_eq!(said(""), json!(["invalid", [[24, 37]], true, [true, true]]));
    assert_eq!(said("feedback = 'location'"), json!(["invalid", [[24, 46]], false, [false, false]]));
    assert_eq!(said("feedback = 'verdict'"), json!(["invalid", [], false, [false, false]]));
}

#[test]
fn a_hidden_result_looks_the_same_whether_it_is_right_or_wrong() {
    let (sheet, right) = (Sheet::sum("visibility = 'hidden'"), WRONG.replace("=> 1", "=> 654"));
    assert_eq!(sheet.check(WRONG), sheet.check(&right));
    assert_eq!(sheet.grade(WRONG), sheet.grade(&right));
    assert_eq!(sheet.check(&right)["verdict"], "undecided");
    assert_eq!(sheet.check(&right.replace("600 + 54", "600 + +"))["diagnostics"][0]["code"], "syntax");
}

#[test]
fn the_check_takes_equivalent_assertions_where_the_problem_does() {
    let goal = "{ x >= 0 } x := x + 1 { x > 0 }";
    let verdicts = |how: &str| {
        let assignment = format!("language = 'hoare'\nassertions = '{how}'\n[[problem]]\nname = 'q1'\ngoal = '{goal}'");
        let (sheet, text) = (Sheet::new(&assignment, &[]), format!("language hoare\nproof q1\n  {goal} by Assign\n"));
        json!([sheet.check(&text)["verdict"], sheet.grade(&text)["score"]])
    };
    assert_eq!([verdicts("exact"), verdicts("equivalent")], [json!(["invalid", 0]), json!(["valid", 1])]);
}

#[test]
fn the_page_keeps_the_budgets_of_the_site() {
    let verdicts = |budget: &str| {
        let assignment = "language = 'exp'\nauto = 'big'\n[[problem]]\nname = 'q1'\ngoal = '1 + 2 * 3 => ?'";
        let sheet = Sheet::new(assignment, &["--budget", budget]);
        let text = "language exp\nproof q1\n  1 + 2 * 3 => 7 by auto\n";
        json!([sheet.check(text)["verdict"], sheet.grade(text)["problems"][0]["mark"]["verdict"]])
    };
    assert_eq!([verdicts("1"), verdicts("1000000")], [json!(["undecided", "undecided"]), json!(["valid", "valid"])]);
}

#[test]
fn a_student_gets_the_starter_of_the_command_line() {
    let assignment = example("hw1/assignment.toml");
    let sheet = Sheet::of(&assignment, &[]);
    let blank = sheet.entry["starter"].as_str().unwrap();
    assert!(sheet.entry["varies"] == true && !blank.contains("def N"));
    assert_eq!(sheet.check(blank)["verdict"], "incomplete");
    let starter = |student: &str| sheet.ask(json!({ "question": "starter", "student": student, "text": "" }));
    let expected = hence().arg("starter").arg(assignment).args(["--student", "1002"]).unwrap().stdout;
    assert_eq!(starter("1002")["starter"], String::from_utf8(expected).unwrap());
    assert!(starter("1002")["problems"][2]["html"].as_str().unwrap().contains("72"));
    assert!(starter("10\n02")["refusal"].as_str().unwrap().contains("is no identity"));
}

#[test]
fn an_assignment_is_loaded_again_when_its_files_change() {
    let mut sheet = Sheet::sum("");
    assert_eq!(sheet.grade("")["max_score"], 1);
    let text = sheet.entry["request"]["files"]["a.toml"].as_str().unwrap().to_owned();
    sheet.entry["request"]["files"]["a.toml"] = json!(format!("{text}ponts = 2"));
    assert_eq!(sheet.grade("")["refusal"], "the assignment cannot be loaded: unknown key `ponts`");
    sheet.entry["request"]["files"]["a.toml"] = json!(format!("{text}points = 2"));
    assert_eq!(sheet.grade("")["max_score"], 2);
    assert_eq!(
        sheet.server.ask(json!({ "question": "grade", "text": "" }))["refusal"],
        "this text answers no assignment"
    );
}

#[test]
fn steps_are_written_only_for_a_problem_with_full_feedback() {
    let text = "language exp\nproof q1\n  600 + 54 => ?   by ?\n";
    let cursor = |options| Sheet::sum(options).ask(json!({ "question": "cursor", "at": text.len() - 1, "text": text }));
    assert_eq!(cursor("")["actions"][0]["rule"], "B-Add");
    assert_eq!(cursor("feedback = 'location'")["actions"], json!([]));
    assert_eq!(cursor("visibility = 'hidden'")["actions"], json!([]));
}
