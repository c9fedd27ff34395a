//! Rosters, the sheets that are filled in for Canvas and Moodle, and Gradescope's export.

use super::{Course, RIGHT, SUM, WRONG, text, zipped};

const CANVAS: &str = "\u{FEFF}Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),HW (81),Current Score\n\
    ,,,,,,Manual Posting,\n    Points Possible,,,,,5.00,3.00,(read only)\n\
    \"Ash, Ann\",1,007,aa1,=A,4.00,,80\n\"Birch, Bo\",12,008,bb2,\"A\",EX,1.00,\n\"Cedar, Cy\",13,009,cc3,A,,2.50,\n";
const WORKSHEET: &str = "Identifier,\"Full name\",\"Email address\",Status,Group,Grade,\"Maximum Grade\",\
    \"Grade can be changed\",\"Last modified (grade)\",\"Feedback comments\"\r\n\
    \"Participant 71\",\"Ann Ash\",ann@example.org,Submitted,Red,,100.00,Yes,-,\r\n\
    \"Participant 72\",\"Bo Birch\",bo@example.org,Submitted,Blue_1,,100.00,Yes,-,\r\n\
    \"Participant 73\",\"Cy Cedar\",cy@example.org,Submitted,Blue_1,,100.00,Yes,-,Well done\r\n";
const EXPORT: &str = "\"First name\",Surname,\"ID number\",\"Email address\",\"Assignment: HW (Real)\",\
    \"Assignment: HW (Percentage)\"\nAnn,Ash,72,ann@example.org,-,-\nBo,Birch,71,bo@example.org,-,-\n";

fn course(roster: &str, files: &[(&str, &str)]) -> Course {
    let course = Course::new(&format!("title = 'HW'\n{SUM}"));
    course.write("r.csv", roster);
    for (name, content) in files {
        course.write(&format!("class/{name}"), content);
    }
    course
}

/// The sheet that is written, and the warnings.
fn upload(course: &Course, format: &str) -> (String, String) {
    let output = course.run(&format!("grade a.toml --class class --roster r.csv --format {format}"));
    let warnings = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(0), "{warnings}");
    (String::from_utf8(output.stdout).unwrap(), warnings)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn canvas_gets_its_own_sheet_back_with_only_the_scores_changed() {
    let files = [("ashann_1_900_a.txt", RIGHT), ("birchbo_LATE_12_901_a.txt", WRONG), ("elmed_99_902_a.txt", RIGHT)];
    let (sheet, warnings) = upload(&course(CANVAS, &files), "canvas");
    assert_eq!(sheet, CANVAS.replace("4.00,,80", "4.00,3,80").replace("EX,1.00", "EX,0"));
    let unmatched = "warning: elmed (99): not matched to the roster: no row has this id\n";
    assert_eq!(warnings, format!("{unmatched}warning: Cedar, Cy (13) has no submission\n"));
}

#[test]
fn a_canvas_column_is_named_scaled_or_added_and_an_excuse_stands() {
    let course = course(CANVAS, &[("aa1.proof", RIGHT), ("008.proof", RIGHT)]);
    let (sheet, warnings) = upload(&course, "canvas --column quiz");
    assert_eq!(sheet, CANVAS.replace("4.00,,80", "5,,80"));
    assert_has(&warnings, &["out of 3 are scaled to the sheet's maximum of 5", "008 (12) is excused"]);
    let (sheet, warnings) = upload(&course, "canvas --column =New");
    let added: Vec<&str> = sheet.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(added, ["'=New", "", "3", "3", "3", ""]);
    assert_has(&warnings, &["so one is added"]);
}

#[test]
fn semicolons_and_decimal_commas_are_kept_and_tabs_which_canvas_refuses_are_not() {
    let roster = "Student;ID;Section;HW (81)\nPoints Possible;;;2,50\nAsh, Ann;1;A;\n";
    let course = course(&format!("sep=;\n{roster}"), &[("Ann Ash.proof", RIGHT)]);
    assert_eq!(upload(&course, "canvas").0, roster.replace("A;\n", "A;2,5\n"));
    course.write("r.csv", "Student\tID\tSection\tHW (81)\nAsh, Ann\t1\tA\t\n");
    assert_eq!(upload(&course, "canvas").0, "Student,ID,Section,HW (81)\n\"Ash, Ann\",1,A,3\n");
}

#[test]
fn a_number_in_the_name_of_a_canvas_group_is_not_a_users() {
    let course = course(CANVAS, &[("group_1_12_900_a.txt", RIGHT)]);
    let (sheet, warnings) = upload(&course, "canvas");
    assert_eq!(sheet, CANVAS);
    assert_has(&warnings, &["group_1 (12): not matched to the roster: it is not clear whose it is"]);
    let course = self::course(CANVAS, &[("group_2_12_900_a.txt", RIGHT), ("ashann_1_13_900_a.txt", WRONG)]);
    let (sheet, warnings) = upload(&course, "canvas");
    assert_eq!(sheet, CANVAS.replace("EX,1.00", "EX,3").replace("4.00,,80", "4.00,0,80"));
    assert_has(&warnings, &["only `Birch, Bo` is known to be in it"]);
}

#[test]
fn namesakes_and_rival_submissions_credit_nobody() {
    let roster = CANVAS.replace("Birch, Bo", "Ash, Ann");
    let course = course(&roster, &[("Ann Ash.proof", RIGHT), ("cc3.proof", RIGHT), ("009.proof", RIGHT)]);
    let (sheet, warnings) = upload(&course, "canvas");
    assert_eq!(sheet, roster);
    assert_has(&warnings, &["Ann Ash: not matched to the roster: 2 rows fit it", "2 submissions could be those of"]);
}

#[test]
fn moodles_worksheet_gets_scaled_grades_and_feedback_that_is_text() {
    let files = [("Ann Ash_71_assignsubmission_file_a.txt", WRONG), ("Cy Cedar_73_assignsubmission_file/a", RIGHT)];
    let course = course(WORKSHEET, &files);
    course.write("o.csv", "Participant 71,q1,1,\"<b>x\n;=1\"\n");
    let (sheet, warnings) = upload(&course, "moodle --overrides o.csv");
    let expected = WORKSHEET.replace("Red,,100.00,Yes,-,", "Red,33.33,100.00,Yes,-,q1: 1 of 3 (&lt;b&gt;x ;'=1)");
    assert_eq!(sheet, expected.replace(",100.00,Yes,-,Well", "100,100.00,Yes,-,Well"));
    assert_has(&warnings, &["Cy Cedar (73) has feedback already", "Bo Birch (72) has no submission"]);
}

#[test]
fn a_moodle_group_credits_its_members_and_not_the_participant_with_its_number() {
    let grades =
        |sheet: &str| sheet.lines().skip(1).map(|row| row.split(',').nth(5).unwrap()).collect::<Vec<_>>().join("|");
    let course = course(WORKSHEET, &[("Blue 1_71_assignsubmission_file/a", RIGHT)]);
    assert_eq!(grades(&upload(&course, "moodle").0), "|100|100");
    course.write("r.csv", WORKSHEET.replace("Blue_1", "Green"));
    let (sheet, warnings) = upload(&course, "moodle");
    assert_eq!(grades(&sheet), "||");
    assert_has(&warnings, &["participant 71 is `Ann Ash`, so it may be a group's"]);
}

#[test]
fn worksheets_in_other_languages_blind_ones_and_locked_grades() {
    let course = course("", &[("Ann Ash_71_assignsubmission_file/a", RIGHT)]);
    for (header, row) in [
        ("ID,Vollständiger Name,Status,Bewertung,Bestwertung", "Teilnehmer/in71,Ann Ash,x,#,\"10,00\""),
        ("Grade,Full name,Maximum Grade,Identifier,Last modified (grade)", "#,Ann Ash,10.00,Participant 71,-"),
        ("Tunniste,Nimi,Posti,Tila,Arvosana,Enintään", "Osallistuja 71,Ann Ash,ann@example.org,x,#,\"10,00\""),
    ] {
        course.write("r.csv", format!("{header}\n{}\n", row.replace('#', "")));
        assert_eq!(upload(&course, "moodle").0, format!("{header}\n{}\n", row.replace('#', "10")));
    }
    let blind =
        "Identifier,Grade,Maximum grade,Grade can be changed,Last modified (grade)\nParticipant 5,,3.00,Yes,-\n";
    let course = self::course(blind, &[("Participant_5_assignsubmission_file/a", RIGHT)]);
    assert_eq!(upload(&course, "moodle").0, blind.replace("5,,", "5,3,"));
    course.write("r.csv", blind.replace("Yes", "No"));
    let (sheet, warnings) = upload(&course, "moodle");
    assert_eq!(sheet, blind.replace("Yes", "No"));
    assert_has(&warnings, &["locked"]);
}

#[test]
fn moodles_export_is_never_matched_on_the_participant_number() {
    let files = [("Ann Ash_71_assignsubmission_file/a", RIGHT), ("Ed Elm_72_assignsubmission_file/a", WRONG)];
    let (sheet, warnings) = upload(&course(EXPORT, &files), "moodle");
    assert_eq!(sheet, EXPORT.replace("ann@example.org,-", "ann@example.org,3"));
    assert_has(
        &warnings,
        &["scores are out of 3", "Ed Elm (72): not matched", "Bo Birch (bo@example.org) has no submission"],
    );
}

#[test]
fn a_total_that_lacks_a_persons_mark_is_not_uploaded() {
    let course = course(CANVAS, &[("aa1.proof", RIGHT), ("bb2.proof", RIGHT)]);
    course.write("a.toml", format!("title = 'Quiz'\n{SUM}[[problem]]\nname = 'essay'\nmanual = true\npoints = 2\n"));
    course.write("r.csv", CANVAS.replace("EX", "")).write("o.csv", "aa1,essay,1.5\n");
    let (sheet, warnings) = upload(&course, "canvas --overrides o.csv");
    assert_eq!(sheet, CANVAS.replace("EX", "").replace("4.00", "4.5"));
    assert_has(
        &warnings,
        &["bb2 (12) has no override for `essay`, so the row is left as it was", "bb2 (12): essay is to be"],
    );
    assert!(!warnings.contains("aa1"), "{warnings}");
}

#[test]
fn a_mistake_in_a_roster_is_placed_and_nothing_is_written() {
    let course = course("", &[("aa1.proof", RIGHT)]);
    for (format, roster, message, place) in [
        ("canvas", CANVAS.replace(",13,", ",12,"), "an earlier row is `12` too", "r.csv:6:13"),
        ("canvas", CANVAS.replace(",13,", ",1E+5,"), "is not a student's number", "r.csv:6:13"),
        ("canvas", CANVAS.replace("Cy\"", "Cy"), "never closed", "r.csv:6:1"),
        ("canvas", CANVAS.replace("2.50,", "2,50,1"), "more cells than the header", "r.csv:6:"),
        ("canvas", CANVAS.replace("Quiz", "HW"), "several columns fit `HW`", "r.csv:1:52"),
        ("canvas", CANVAS.replace("3.00", "(read only)"), "takes no points", "r.csv:3:30"),
        ("canvas", CANVAS.replace("Section", "section"), "Canvas imports only", "r.csv:1:1"),
        ("canvas --column ID", CANVAS.to_owned(), "says who the students are", "r.csv:1:9"),
        ("moodle", WORKSHEET.replace("Red,,100.00", "Red,,"), "is not the first row", "r.csv:3:62"),
        ("moodle", CANVAS.to_owned(), "is from Canvas", "r.csv:1:1"),
        ("moodle", WORKSHEET.replace("Maximum Grade", "Scale"), "on a scale", "r.csv:1:59"),
        ("moodle", WORKSHEET.replace("(grade)", ""), "Last modified (grade)", "r.csv:1:1"),
        ("moodle", "Name,HW\nAnn,\n".to_owned(), "Moodle knows a row by", "r.csv:1:1"),
        ("csv", "a,b\nc,d\n".to_owned(), "no column of this roster", "r.csv:1:1"),
        ("csv", "Name,Email\n".to_owned(), "has no students", "r.csv:1:1"),
    ] {
        course.write("r.csv", roster);
        let refusal = course.refusal(&format!("grade a.toml --class class --roster r.csv -o out --format {format}"));
        assert_has(&refusal, &[message, place]);
        assert!(!course.path("out").exists());
    }
    assert_has(&course.refusal("grade a.toml --class class --format canvas"), &["--roster"]);
}

#[test]
fn a_roster_gives_other_formats_ids_and_the_absent() {
    let course = course(CANVAS, &[("aa1.proof", RIGHT)]);
    let report = course.json("grade a.toml --class class --roster r.csv --format json");
    assert_eq!(report["students"][0]["id"], "1");
    let absent = report["diagnostics"].as_array().unwrap().iter();
    let absent: Vec<String> = absent.map(|found| format!("{} {}", found["line"], text(&found["message"]))).collect();
    assert_eq!(absent, ["5 Birch, Bo (12) has no submission", "6 Cedar, Cy (13) has no submission"]);
}

const METADATA: &str = "---\nsubmission_1:\n  :submitters: &1\n  - :name: Ann Ash\n    :sid: 007\n    \
    :email: ann@example.org\n  - :name: \"B\\xF6 Birch\"\n    :sid: '12'\n    :email: bo@example.org\n  \
    :created_at: 2026-01-01 00:00:00.000000000 Z\n  :results:\n    tests:\n    - name: q1\n  :history:\n  \
    - :submitters: *1\nsubmission_2:\n  :submitters:\n  - :name: Cy Cedar\n    :sid:\n    :email: cy@example.org\n";

#[test]
fn gradescopes_export_names_each_member_of_a_group() {
    let files = [
        ("export/submission_metadata.yml", METADATA),
        ("export/submission_1/a", RIGHT),
        ("export/submission_2/a", WRONG),
        ("export/submission_3/a", RIGHT),
    ];
    let course = course(CANVAS, &files);
    course.write("class.zip", zipped(&files.map(|(name, content)| (name, content.as_bytes()))));
    for class in ["class", "class/export", "class.zip"] {
        let students = course.students(&format!("--class {class}"));
        let brief =
            |sheet: &serde_json::Value| format!("{} {} {}", text(&sheet["name"]), text(&sheet["id"]), sheet["score"]);
        let expected = ["Ann Ash 007 3", "Bö Birch 12 3", "Cy Cedar cy@example.org 0", "submission_3  3"];
        assert_eq!(students.iter().map(brief).collect::<Vec<_>>(), expected);
    }
    // A student id at Gradescope is the SIS id, and never Canvas's own.
    let (sheet, warnings) = upload(&course, "canvas");
    assert_eq!(sheet, CANVAS.replace("4.00,,80", "4.00,3,80"));
    assert_has(&warnings, &["Bö Birch (12): not matched", "does not say whose this is"]);
    course.write("class/export/submission_metadata.yml", "a:\n  - [b\n");
    assert_has(&course.refusal("grade a.toml --class class"), &["submission_metadata.yml: ", "line 3"]);
}
