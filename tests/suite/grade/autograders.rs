//! The autograders, run as their platforms run them.

use std::os::unix::fs::PermissionsExt;

use super::*;

const ASSIGNMENT: &str = "language = 'own.lang'\n\
    [[problem]]\nname = 'q1'\ngoal = '1 + 2 => ?'\npoints = 3\n\
    [[problem]]\nname = 'q2'\nlanguage = 'hoare'\ngoal = '{ x > 0 } y := x * x { y >= x }'\npoints = 2\n";
const PROGRAM: &str = "program q2\n  { x > 0 } y := x * x { y >= x }\n";

/// An assignment with an awkward name, in a language of two files.
fn course() -> Course {
    let course = Course::new("");
    course.write("hw/it's$1.toml", ASSIGNMENT).write("hw/own.lang", "language own\nextends \"../base.lang\"\n");
    course.write("base.lang", "language base\nextends exp\n");
    course
}

/// Runs a command with nothing of this machine's environment but the basic tools.
fn shell(course: &Course, folder: &str, script: &str) -> Output {
    let mut command = Command::new("/bin/bash");
    command.args(["-c", script]).current_dir(course.path(folder)).env_clear().env("PATH", "/usr/bin:/bin");
    command.env("RUNNER_TEMP", course.path("")).output().unwrap()
}

#[test]
fn the_gradescope_zip_grades_by_itself() {
    let (course, machine) = (course(), Course::new(""));
    course.output("autograder hw/it's$1.toml --for gradescope");
    let mut zip = zip::ZipArchive::new(fs::File::open(course.path("autograder.zip")).unwrap()).unwrap();
    drop(course);
    // Unpacked without its permissions, as some zip programs do.
    for index in 0..zip.len() {
        let mut file = zip.by_index(index).unwrap();
        let (name, mut bytes) = (format!("source/{}", file.name().unwrap()), Vec::new());
        std::io::copy(&mut file, &mut bytes).unwrap();
        machine.write(&name, bytes);
    }
    assert!(machine.path("source/lib/libc.so.6").exists() && machine.path("source/lib/ld-linux-x86-64.so.2").exists());
    let names: Vec<_> =
        fs::read_dir(machine.path("source/lib")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    let has = |library| names.iter().any(|name| name.to_string_lossy().starts_with(library));
    assert!(cfg!(feature = "vendored") || has("libz3.so") && has("libstdc++.so"), "{names:?}");
    machine.write("run_autograder", machine.read("source/run_autograder"));
    fs::set_permissions(machine.path("run_autograder"), fs::Permissions::from_mode(0o755)).unwrap();
    let setup = shell(&machine, "", "bash source/setup.sh");
    assert!(setup.status.success(), "{setup:?}");

    let results = || {
        assert!(shell(&machine, "", "./run_autograder").status.success());
        serde_json::from_str::<Value>(&machine.read("results/results.json")).unwrap()
    };
    machine.write("submission/hw.proof", format!("{RIGHT}{PROGRAM}"));
    assert_eq!(results()["score"], 5);

    machine.write("source/hence", "#!/bin/sh\nkill -9 $$\n");
    let fallback = results();
    assert!(fallback["score"] == 0 && text(&fallback["output"]).contains("Grading stopped"), "{fallback}");
    assert!(!shell(&machine, "", "bash source/setup.sh").status.success());
}

#[test]
fn each_pipeline_grades_its_repository() {
    for (platform, file, report) in [
        ("github", ".github/workflows/hence.yml", "grades.json"),
        ("gitlab", ".gitlab-ci.yml", "repo/.hence/grades.json"),
    ] {
        let course = course();
        course.output(&format!("autograder hw/it's$1.toml --for {platform} --output repo"));
        let pipeline = course.read(&format!("repo/{file}"));
        let steps: Vec<&str> =
            pipeline.lines().filter_map(|line| line.find("sh .hence").map(|at| &line[at..])).collect();
        for (answer, code, score) in [(WRONG, 1, 2), (RIGHT, 0, 5)] {
            course.write("repo/hw.proof", format!("{answer}{PROGRAM}"));
            assert_eq!(shell(&course, "repo", &steps.join(" && ")).status.code(), Some(code));
            assert_eq!(serde_json::from_str::<Value>(&course.read(report)).unwrap()["students"][0]["score"], score);
        }
    }
}

#[test]
fn a_pipeline_that_someone_else_wrote_is_kept() {
    let course = Course::new(SUM);
    course.write(".gitlab-ci.yml", "build:\n");
    assert!(course.refusal("autograder a.toml --for gitlab").contains("not one that hence wrote"));
    assert_eq!(course.read(".gitlab-ci.yml"), "build:\n");
    assert!(!course.path(".hence").exists());
}

#[test]
fn what_would_not_run_on_the_platform_is_refused() {
    let course = course();
    let refusal = course.refusal("autograder hw/it's$1.toml --for gradescope --binary base.lang");
    assert!(refusal.contains("not hence for x86-64 Linux"), "{refusal}");
    course.write("a.toml", SUM.replace("exp", course.path("base.lang").to_str().unwrap()));
    assert!(course.refusal("autograder a.toml --for gradescope").contains("absolute path"));
}
