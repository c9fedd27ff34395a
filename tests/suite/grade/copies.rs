//! Copies, backups and misnamed answers, and the notes on zeros that a student might dispute.

use super::*;

/// The score and notes of a student with these files.
fn outcome(assignment: &str, files: &[(&str, &str)]) -> String {
    let course = Course::new(assignment);
    for (name, content) in files {
        course.write(&format!("s/{name}"), content);
    }
    course.notes("s").remove(0)[2..].to_owned()
}

#[test]
fn copies_of_an_answer_are_one_answer() {
    for copy in [
        RIGHT.to_owned(),
        RIGHT.replace('\n', "\r\n"),
        RIGHT.replace("1 + 2", "1+2").replace("  ", "\t"),
        format!("\u{FEFF}language exp\ndef Unused = 5\n{}", RIGHT.replace('\n', " // checked\n\n")),
        RIGHT.repeat(30),
    ] {
        assert_eq!(outcome(SUM, &[("hw.proof", RIGHT), ("hw (1).proof", &copy)]), "3", "{copy}");
    }
    assert_eq!(outcome(SUM, &[("hw.proof", RIGHT), ("q1.txt", &RIGHT[9..])]), "3");
    assert_eq!(outcome(SUM, &[("a", WRONG), ("b", WRONG)]), "0");
}

#[test]
fn two_versions_earn_nothing_and_are_noted() {
    let with = |value: u8| format!("def N = {value}\n{}", RIGHT.replace("=> 3", "=> N"));
    let cites = |value: u8| {
        format!("proof one\n  1 => {value} by B-Num\n{}", RIGHT.replace("1 => 1 by B-Num", "1 => 1 by one"))
    };
    for (first, second, line) in [
        (RIGHT.to_owned(), WRONG.to_owned(), 1),
        (with(3), with(4), 2),
        (with(4), with(3), 2),
        (cites(1), cites(2), 3),
        (RIGHT.to_owned(), RIGHT.replace("    2", "      2"), 1),
    ] {
        let expected = format!("0 q1, at s/b:{line}: this is a second answer to `q1`, so neither counts");
        assert_eq!(outcome(SUM, &[("a", &first), ("b", &second)]), expected);
    }
}

#[test]
fn a_backup_does_not_compete_with_the_file() {
    for backup in ["hw.proof~", "hw.proof.~2~", "hw.BAK", "#hw.proof#", ".hw.proof.swp", "hw.proof.orig"] {
        assert_eq!(outcome(SUM, &[("hw.proof", RIGHT), (backup, WRONG)]), "3");
        let note = format!("0 q1 is also in a backup, which was not graded (s/{backup}:1)");
        assert_eq!(outcome(SUM, &[("hw.proof", WRONG), (backup, RIGHT)]), note);
        assert_eq!(outcome(SUM, &[(backup, RIGHT)]), "3");
    }
    assert_eq!(outcome(SUM, &[("q1.txt.bak", &RIGHT[9..])]), "3");
    assert!(outcome(SUM, &[("a~", RIGHT), ("b~", WRONG)]).contains("second answer"));
}

#[test]
fn a_backup_in_the_class_folder_is_no_student() {
    let course = Course::new(SUM);
    course.write("class/a.proof", RIGHT).write("class/a.proof~", WRONG);
    course.write("class/j/hw", WRONG).write("class/j.bak", RIGHT);
    assert_eq!(course.notes("--class class"), ["a 3", "j 0", "j.bak 3"]);
}

#[test]
fn a_zero_for_a_formality_is_noted_at_every_level_of_feedback() {
    for (answer, note) in [
        (RIGHT.replace("q1", "Q1"), "q1, at s/hw:1: no problem is named `Q1`"),
        (RIGHT.replace("q1", "the-sum"), "q1, at s/hw:1: no problem is named `the-sum`"),
        (RIGHT.replace("proof q1", ""), "q1, at s/hw:2: this does not say which problem"),
        (format!("(* open\n{RIGHT}"), "q1, at s/hw:1: this comment is never closed"),
        (format!("language while\n{RIGHT}"), "q1, at s/hw:1: `q1` is set in exp"),
        ("\ntrace first\n  1 + 2 -> 3\n".to_owned(), "q1 is missing, and what is at s/hw:2 was not graded"),
        ("\n// proof q1\n".to_owned(), "q1 is missing, and what is at s/hw:2 was not graded"),
        ("It is three.".to_owned(), "q1 is missing, and what is at s/hw:1 was not graded"),
        ("%PDF-1.7".to_owned(), "s/hw: this is a PDF"),
        (format!("{}{RIGHT}", "def A = 1\n".repeat(20_001)), "q1 is beyond a limit"),
    ] {
        for feedback in ["full", "verdict"] {
            let found = outcome(&format!("{SUM}feedback = '{feedback}'"), &[("hw", &answer)]);
            assert!(found.starts_with(&format!("0 {note}")), "{found}");
        }
    }
    assert_eq!(outcome(SUM, &[(".hidden/hw", RIGHT)]), "0 no file was found");
}

#[test]
fn an_answer_under_another_problems_name_is_noted_and_a_helper_is_not() {
    let two = format!("{SUM}[[problem]]\nname = 'q2'\ngoal = '7 => ?'\n");
    assert_eq!(outcome(&two, &[("hw", &RIGHT.replace("q1", "q2"))]), "0 q2 may be meant for q1 (s/hw:1)");
    assert_eq!(outcome(&two, &[("hw", "proof q2\n  8 => 8 by B-Num")]), "0");
    let helped = format!("proof one\n  1 => 1 by B-Num\n{}", RIGHT.replace("1 => 1 by B-Num", "1 => 1 by one"));
    assert_eq!(outcome(&two, &[("hw", &helped)]), "3");
}

#[test]
fn every_report_has_the_notes() {
    let course = Course::new(SUM);
    course.write("s/hw", "It is three.");
    for format in ["human", "json", "csv", "html", "junit", "github", "gradescope", "prairielearn", "classroom50"] {
        let report = course.output(&format!("grade a.toml s --format {format}"));
        assert!(report.contains("q1 is missing, and what is at"), "{report}");
    }
}
