//! `--overrides`

use super::{Course, RIGHT, SUM, WRONG};

const GRADE: &str = "grade a.toml --class class --overrides o.csv";

fn course() -> Course {
    let course = Course::new(SUM);
    course.write("class/Zoë Müller.proof", WRONG).write("class/bo.proof", RIGHT);
    course
}

#[test]
fn an_override_wins_and_is_shown_as_one() {
    let course = course();
    assert_eq!(course.run("grade a.toml --class class --fail-under 2").status.code(), Some(1));
    assert_eq!(course.write("o.csv", "").run(GRADE).stderr, b"warning: o.csv holds no overrides\n");
    course.write("o.csv", "Zoë Müller,q1,2.5,x;=1+1\n");
    course.output(&format!("{GRADE} --fail-under 2"));
    let sheet = &course.students("--class class --overrides o.csv")[0];
    assert_eq!(sheet["score"], 2.5);
    assert_eq!(sheet["problems"][0]["overridden"], serde_json::json!({ "computed": 0, "comment": "x;=1+1" }));
    let notes = course.notes("--class class --overrides o.csv");
    assert_eq!(notes, ["Zoë Müller 2.5 q1 is overridden, from 0: x;'=1+1", "bo 3"]);
}

#[test]
fn overrides_are_read_as_spreadsheets_save_them() {
    let course = course();
    let plain = "Zoë Müller;q1;2,5;\"a, b\nc\"\n";
    let texts = [
        plain.to_owned(),
        format!("\u{FEFF}sep=;\r\nStudent;Problem;Score;Comment\r\n;;;\r\n\r\n{}", plain.replace('\n', "\r\n")),
        format!("Person;Aufgabe;Punkte;Kommentar\n{plain}"),
        plain.replace(';', "\t"),
        "Regrades\n\nScore,Comment,Problem,Student,\n \"2,5\" , \"a, b\nc\", Q1 , zoe\u{308}  müller ".to_owned(),
    ];
    let utf16 = format!("\u{FEFF}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = encoding_rs::WINDOWS_1252.encode(plain).0.into_owned();
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, legacy]) {
        course.write("o.csv", &bytes);
        let mark = &course.students("--class class --overrides o.csv")[0]["problems"][0];
        assert_eq!((&mark["score"], &mark["overridden"]["comment"]), (&2.5.into(), &"a, b\nc".into()), "{bytes:?}");
    }
    course.write("class/Мария Иванова.proof", WRONG);
    course.write("o.csv", encoding_rs::WINDOWS_1251.encode("Мария Иванова;q1;1;почти верно").0);
    assert_eq!(course.students("--class class --overrides o.csv")[2]["score"], 1);
}

#[test]
fn every_mistake_is_placed_and_nothing_is_written() {
    let course = course();
    course.write("class/Al_1_assignsubmission_file/a", RIGHT).write("class/Al_2_assignsubmission_file/a", RIGHT);
    let rows = [
        ("nobody,q1,1", "no student is known as `nobody`", 1),
        ("Al,q1,1", "`Al` fits several students", 1),
        ("bo,q9,1", "has no problem `q9`", 4),
        ("bo,q1,3.5", "from 0 to 3, and is `3.5`", 7),
        ("BO,q1,1", "an earlier row has this student's score", 1),
        ("1,q1,", "and is missing", 6),
        ("Al (2),q1,2,5", "either 2.5, or 2 with a comment", 11),
        ("Zoë Müller,q1,1,a,b", "too many cells", 19),
    ];
    course.write("o.csv", rows.map(|(row, ..)| row).join("\n"));
    let refusal = course.refusal(&format!("{GRADE} -o out"));
    let found: Vec<&str> = refusal.split("o.csv:").collect();
    assert_eq!(found.len(), rows.len() + 1, "{refusal}");
    for (at, (_, message, column)) in rows.into_iter().enumerate() {
        assert!(found[at].contains(message) && found[at + 1].starts_with(&format!("{}:{column}", at + 1)), "{refusal}");
    }
    assert!(!course.path("out").exists());
    course.write("o.csv", "bo,q1,1,\"open\nbo,q1,1,\"shut\"\n");
    let refusal = course.refusal(GRADE);
    assert!(refusal.contains("never closed") && refusal.contains("o.csv:1:9"), "{refusal}");
}

#[test]
fn a_student_on_the_roster_needs_no_submission_to_be_given_points() {
    let course = course();
    course.write("r.csv", "Name,Login\nAl Ash,al\nBo Birch,bo\nCy Cedar,cy\n").write("o.csv", "cy,q1,2\nBo Birch,q1,1");
    let students = course.students("--class class --roster r.csv --overrides o.csv");
    let scores: Vec<String> = students.iter().map(|sheet| format!("{} {}", sheet["id"], sheet["score"])).collect();
    assert_eq!(scores, ["null 0", "\"bo\" 1", "\"cy\" 2"]);
}

#[test]
fn the_tables_are_neither_overwritten_nor_graded() {
    let course = course();
    course.write("class/r.csv", "Login\nbo\n").write("class/o.csv", "bo,q1,1\n");
    let arguments = "--class class --roster class/r.csv --overrides class/o.csv";
    assert_eq!(course.students(arguments).len(), 2);
    for table in ["class/r.csv", "./class/o.csv"] {
        assert!(course.refusal(&format!("grade a.toml {arguments} -o {table}")).contains("would overwrite"));
    }
}
