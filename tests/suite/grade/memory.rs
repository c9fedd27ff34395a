//! Whatever one student hands in, the class gets its report in bounded memory.

use super::*;

/// Grades `class` on two threads under a `ulimit`. Gives the rows, and what went to standard error.
fn capped(course: &Course, limit: &str) -> (Vec<String>, String) {
    course.write("class/z.proof", RIGHT);
    let script = format!(r#"ulimit -c 0; ulimit {limit}; exec "$0" grade a.toml --class class --jobs 2 --format csv"#);
    let mut command = Command::new("sh");
    let output =
        command.args(["-c", &script, env!("CARGO_BIN_EXE_hence")]).current_dir(course.path("")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let mut rows = rows(&String::from_utf8(output.stdout).unwrap());
    assert_eq!(rows.pop().unwrap(), "z 3");
    (rows, String::from_utf8(output.stderr).unwrap())
}

/// The rows of a class that is graded in 768 MB at the first attempt.
fn within_budget(course: &Course) -> Vec<String> {
    let (rows, complaints) = capped(course, "-v 786432");
    assert_eq!(complaints, "");
    rows
}

#[test]
fn a_file_of_millions_of_lines_is_not_read() {
    let course = Course::new(SUM);
    course.write("class/a/hw", RIGHT).write("class/a/log", "x\n".repeat(7_000_000));
    course.write("class/b.zip", zipped(&[("defs", "def$a;".repeat(1_000_001).as_bytes())]));
    let refusal = "this file was not read: a submission may have at most 1000000 lines";
    let expected = [format!("a 3 class/a/log: {refusal}"), format!("b 0 class/b.zip/defs: {refusal}")];
    assert_eq!(within_budget(&course), expected);
}

#[test]
fn the_files_of_a_submission_share_its_lines() {
    let course = Course::new(SUM);
    course.write("class/a/one", "x\n".repeat(600_000)).write("class/a/two", "x\n".repeat(600_000));
    let row = within_budget(&course).remove(0);
    assert!(row.contains("what is at class/a/one:1") && row.contains("class/a/two: this file was not read"), "{row}");
}

#[test]
fn a_long_chain_of_state_updates_is_read_in_little_memory() {
    let course = Course::new(&format!("{SUM}[[problem]]\nname = 'q2'\nlanguage = 'while'\ngoal = '<1, []> => ?'\n"));
    let updates: String = (0..15_000).map(|n| format!("[x{n} |-> {n}]")).collect();
    let step = format!("<1, []{updates}> => 1 by B-Num\n");
    course.write("class/a.proof", format!("{RIGHT}proof q2\n  {step}")).write("class/b.proof", step);
    let rows = within_budget(&course);
    assert!(rows[0] == "a 3" && rows[1].starts_with("b 0 q1 is missing"), "{rows:?}");
}

#[test]
fn a_long_path_is_not_repeated_for_each_file_of_a_zip() {
    let course = Course::new(SUM);
    let names: Vec<String> = (0..15_000).map(|n| n.to_string()).collect();
    let inner = zipped(&names.iter().map(|name| (name.as_str(), &b""[..])).collect::<Vec<_>>());
    course.write("class/a.zip", zipped(&[("hw", RIGHT.as_bytes()), (&format!("{}.zip", "n".repeat(60_000)), &inner)]));
    let row = within_budget(&course).remove(0);
    assert!(row.starts_with("a 3 ") && row.ends_with("at most 5000"), "{row}");
}

#[test]
fn running_out_of_memory_costs_only_the_student_who_caused_it() {
    let course = Course::new(SUM);
    // In Windows-1252, each of these bytes becomes three.
    course.write("class/a.proof", RIGHT).write("class/b.txt", vec![0x80; 15 << 20]);
    let (rows, complaints) = capped(&course, "-d 40000");
    assert_eq!(rows, ["a 3", "b 0 b: hence failed while reading this submission"]);
    assert!(complaints.contains("one student at a time"), "{complaints}");
}
