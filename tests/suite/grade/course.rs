//! The course in `examples`.

use super::*;

/// The rows of the CSV report, without their notes.
fn scores(homework: &str) -> String {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples/course").join(homework);
    let mut command = Course::new("").command("grade assignment.toml --class submissions --format csv");
    let table = String::from_utf8(command.current_dir(folder).output().unwrap().stdout).unwrap();
    table
        .lines()
        .skip(1)
        .map(|row| row.split(",,").take(2).collect::<Vec<_>>().join(",,").trim_end_matches(',').to_owned())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_example_classes_get_their_scores() {
    assert_eq!(
        scores("hw1"),
        "right,,4,3,3,10,10 shortcuts,,0,0,0,0,10 slips,,3.33,1.5,2.25,7.08,10 two-files,,4,0.75,0,4.75,10"
    );
    assert_eq!(scores("hw2"), "redefines,,0,0,0,0,0,0,10 right,,3,2,1,2,0,8,10 slips,,2,0,1,0,0,3,10");
    assert_eq!(scores("hw3"), "right,,4,1,3,2,10,10 shortcuts,,0,0,0,0,0,10 slips,,2,0,0,1,3,10");
}

#[test]
fn the_starter_has_a_hole_for_each_answer() {
    for (homework, problems) in [("hw1", 3), ("hw3", 4)] {
        let course = Course::new("");
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples/course").join(homework);
        for file in fs::read_dir(folder).unwrap().map(Result::unwrap).filter(|file| file.path().is_file()) {
            let name = file.file_name().into_string().unwrap().replace("assignment", "a");
            course.write(&name, fs::read(file.path()).unwrap());
        }
        let marks = course.marks(&course.output("starter a.toml --student 1001"));
        assert_eq!(marks.iter().filter(|mark| mark.starts_with("0 incomplete hole@")).count(), problems, "{marks:?}");
        let checked: Value = serde_json::from_slice(&course.run("check hw.proof --format json").stdout).unwrap();
        assert_eq!(checked["files"][0]["verdict"], "incomplete", "{checked}");
    }
}
