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

/// Runs a command with nothing of this machine's environment but its tools.
fn shell(course: &Course, folder: &str, script: &str) -> Output {
    let mut command = Command::new("/bin/bash");
    command
        .args(["-c", script])
        .current_dir(course.path(folder))
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap());
    command.env("RUNNER_TEMP", course.path("")).output().unwrap()
}

/// Gradescope's machine, with the autograder for this assignment on it.
fn gradescope(course: &Course, arguments: &str) -> Course {
    course.output(&format!("autograder {arguments} --for gradescope"));
    let mut zip = zip::ZipArchive::new(fs::File::open(course.path("autograder.zip")).unwrap()).unwrap();
    let machine = Course::new("");
    // Unpacked without its permissions, as some zip programs do.
    for index in 0..zip.len() {
        let mut file = zip.by_index(index).unwrap();
        let (name, mut bytes) = (format!("source/{}", file.name().unwrap()), Vec::new());
        std::io::copy(&mut file, &mut bytes).unwrap();
        machine.write(&name, bytes);
    }
    machine.write("run_autograder", machine.read("source/run_autograder"));
    fs::set_permissions(machine.path("run_autograder"), fs::Permissions::from_mode(0o755)).unwrap();
    machine
}

fn results(machine: &Course, script: &str) -> Value {
    let run = shell(machine, "", script);
    assert!(run.status.success(), "{run:?}");
    serde_json::from_str(&machine.read("results/results.json")).unwrap()
}

/// The size of each file under a folder, by its path from there.
fn sizes(course: &Course, folder: &str) -> Vec<(String, u64)> {
    let root = course.path(folder);
    let files = walkdir::WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(|file| (file.path().strip_prefix(&root).unwrap().display().to_string(), file.metadata().unwrap().len()))
        .collect()
}

fn has(course: &Course, folder: &str, name: &str) -> bool {
    sizes(course, folder).iter().any(|(path, _)| path.contains(name))
}

/// Builds `small`, which passes its arguments on to hence. A debug build itself is too large for Classroom 50.
fn small_program(course: &Course) {
    let source = r#"#include <stdlib.h>
        #include <unistd.h>
        int main(int count, char **arguments) {
            if (getenv("TEST_LIBRARIES")) setenv("LD_LIBRARY_PATH", getenv("TEST_LIBRARIES"), 1);
            return execv(HENCE, arguments);
        }"#;
    course.write("small.c", source.replace("HENCE", &format!("{:?}", env!("CARGO_BIN_EXE_hence"))));
    // It must find Z3 where hence does.
    let rpath = option_env!("HENCE_Z3_RPATH").map(|folder| format!("-Wl,-rpath,{folder}"));
    let compiled =
        Command::new("cc").args(["small.c", "-o", "small"]).args(rpath).current_dir(course.path("")).status();
    assert!(compiled.unwrap().success());
}

/// Runs the bundle in `kit` on the checkout in `work`, as Classroom 50 does. pip finds only what is in `wheels`.
fn classroom50(course: &Course) -> Output {
    course.write("outputs", "");
    let mut command = Command::new("python3");
    command.arg(course.path("kit/autograder.py")).current_dir(course.path("work"));
    command.env("PIP_NO_INDEX", "1").env("PIP_FIND_LINKS", course.path("wheels")).env("OWNER", "ada");
    command.env("TEST_LIBRARIES", course.path("kit/.hence/unpacked/lib"));
    command.env("GITHUB_OUTPUT", course.path("outputs")).output().unwrap()
}

/// The commands of a pipeline, as one script.
fn steps(pipeline: &str) -> String {
    pipeline.lines().filter_map(|line| line.find("sh .hence").map(|at| &line[at..])).collect::<Vec<_>>().join(" && ")
}

#[test]
fn the_gradescope_zip_grades_by_itself() {
    let machine = gradescope(&course(), "hw/it's$1.toml");
    assert!(machine.path("source/lib/libc.so.6").exists() && machine.path("source/lib/ld-linux-x86-64.so.2").exists());
    let names: Vec<_> =
        fs::read_dir(machine.path("source/lib")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    let has = |library| names.iter().any(|name| name.to_string_lossy().starts_with(library));
    assert!(cfg!(feature = "vendored") || has("libz3.so") && has("libstdc++.so"), "{names:?}");
    let setup = shell(&machine, "", "bash source/setup.sh");
    assert!(setup.status.success(), "{setup:?}");

    let results = || results(&machine, "./run_autograder");
    machine.write("submission/hw.proof", format!("{RIGHT}{PROGRAM}"));
    assert_eq!(results()["score"], 5);

    // Z3 keeps to the memory that the script gives it, and running out costs only the answer that needed it.
    let script = machine.read("run_autograder");
    machine.write("run_autograder", script.replace("HENCE_Z3_MEMORY=192", "HENCE_Z3_MEMORY=1"));
    let starved = results();
    assert!(starved["score"] == 3 && starved["tests"][1]["tags"][0] == "undecided", "{starved}");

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
        assert!(platform == "gitlab" || sizes(&course, "repo").iter().all(|(_, size)| *size < 10_000_000));
        for (answer, code, score) in [(WRONG, 1, 2), (RIGHT, 0, 5)] {
            course.write("repo/hw.proof", format!("{answer}{PROGRAM}"));
            assert_eq!(shell(&course, "repo", &steps(&pipeline)).status.code(), Some(code));
            assert_eq!(serde_json::from_str::<Value>(&course.read(report)).unwrap()["students"][0]["score"], score);
        }
    }
}

#[test]
fn a_kit_that_students_can_read_has_no_solution() {
    let course = Course::new(&format!("{SUM}solution = 'key.proof'\n"));
    course.write("key.proof", RIGHT).output("autograder a.toml --for gitlab --output repo");
    let files = walkdir::WalkDir::new(course.path("repo")).into_iter().map(Result::unwrap);
    let names: Vec<String> = files.map(|file| file.file_name().to_string_lossy().into_owned()).collect();
    assert!(names.contains(&"a.toml".into()) && !names.contains(&"key.proof".into()), "{names:?}");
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

#[test]
#[cfg(z3_on_demand)]
fn z3_is_carried_only_where_it_can_be_needed() {
    let course = Course::new("");
    small_program(&course);
    let lemma = "prelude = \"\"\"\ntheorem numeral\n  n => n by B-Num\n\"\"\"\n";
    for (assignment, is_needed) in [
        (SUM.replace("1 + 2 => ?", "forall E. exists n. E => n"), true),
        (SUM.to_owned(), false),
        (SUM.replace("'exp'", "'hoare'").replace("1 + 2 => ?", "{ true } skip { true }"), true),
        (format!("{lemma}{SUM}"), true),
    ] {
        course.write("a.toml", &assignment).output("autograder a.toml --for gitlab --binary small");
        assert_eq!(has(&course, ".hence", "libz3"), is_needed, "{assignment}");
        let version = String::from_utf8(shell(&course, "", ".hence/hence --version").stdout).unwrap();
        assert!(version.contains(if is_needed { "(Z3 " } else { "(without Z3)" }), "{version}");
    }
}

#[test]
fn a_kit_with_a_piece_missing_grades_nobody() {
    let course = Course::new(SUM);
    course.write("repo/.hence/bin/hence", "an earlier kit's").write("repo/hw.proof", RIGHT);
    course.output("autograder a.toml --for github --output repo");
    assert!(!course.path("repo/.hence/bin").exists());
    fs::remove_file(course.path("repo/.hence/packed/bin/hence.gz.01")).unwrap();
    let run = shell(&course, "repo", "sh .hence/grade . --format json");
    assert_eq!((run.status.code(), &run.stdout[..]), (Some(2), &b""[..]));
    assert!(String::from_utf8_lossy(&run.stderr).contains("cannot unpack"), "{run:?}");
}

#[test]
fn a_kit_that_is_too_large_is_not_written() {
    let course = Course::new(&format!("{SUM}{}", format!("#{}\n", " ".repeat(998)).repeat(10_500)));
    small_program(&course);
    for (platform, limit) in [("github", "fewer than 10000000"), ("classroom50", "at most 10485760")] {
        let refusal = course.refusal(&format!("autograder a.toml --for {platform} --binary small --output out"));
        assert!(refusal.contains("assignment/a.toml") && refusal.contains(limit), "{refusal}");
        assert!(!course.path("out").exists());
    }
}

#[test]
fn running_out_of_memory_on_gradescope_still_gives_results() {
    let machine = gradescope(&Course::new(SUM), "a.toml");
    machine.write("submission/b.txt", vec![0x80; 15 << 20]);
    let results = results(&machine, "ulimit -c 0; ulimit -d 40000; ./run_autograder");
    assert!(text(&results["output"]).contains("hence failed while reading this submission"), "{results}");
}

#[test]
fn classroom_50_shows_feedback_as_text() {
    let course = Course::new(SUM);
    small_program(&course);
    course.output("autograder a.toml --for classroom50 --binary small --output kit");
    let attack = format!("{} <img src=x>", "`".repeat(12));
    course.write("work/hw.proof", WRONG.replace("by B-Add", &format!("by B-Add {attack}")));
    let run = classroom50(&course);
    assert!(run.status.success(), "{run:?}");
    let body = course.read("work/release-body.md");
    let parts: Vec<&str> = body.split("`````````").collect();
    assert!(matches!(parts[..], ["### Score: 0/3\n\n", block, "\n"] if block.contains("<img src=x>")), "{body}");
    assert!(course.read("outputs").starts_with("status=failure\n"));
}

#[test]
#[cfg(z3_on_demand)]
fn classroom_50_fetches_z3_by_its_checksum() {
    let course = course();
    small_program(&course);
    course.output("autograder hw/it's$1.toml --for gitlab --binary small --output whole");
    course.output("autograder hw/it's$1.toml --for classroom50 --binary small --output kit");
    assert!(!has(&course, "kit", "libz3"));
    course.write("work/hw.proof", format!("{RIGHT}{PROGRAM}")).write("work/pip.py", "open('ran', 'w')");
    let pin = course.read("kit/.hence/z3.txt");
    let version = pin.split_once("==").unwrap().1.split(' ').next().unwrap();
    let publish = |library: &[u8]| {
        let about = format!("z3_solver-{version}.dist-info");
        let metadata = format!("Metadata-Version: 2.1\nName: z3-solver\nVersion: {version}\n");
        let wheel = zipped(&[
            ("z3/lib/libz3.so", library),
            (&format!("{about}/METADATA"), metadata.as_bytes()),
            (&format!("{about}/WHEEL"), b"Wheel-Version: 1.0\n"),
        ]);
        course.write(&format!("wheels/z3_solver-{version}-py3-none-any.whl"), wheel);
    };
    let trust = || {
        let sum = String::from_utf8(shell(&course, "wheels", "sha256sum *").stdout).unwrap();
        course.write("kit/.hence/z3.txt", format!("z3-solver=={version} --hash=sha256:{}\n", &sum[..64]));
    };
    let fails = |reason: &str| {
        let run = classroom50(&course);
        assert!(!run.status.success() && String::from_utf8_lossy(&run.stderr).contains(reason), "{run:?}");
        assert!(!course.path("work/result.json").exists());
    };
    fails("Z3 could not be fetched");
    publish(b"not a library");
    fails("DO NOT MATCH THE HASHES");
    trust();
    fails("the autograder cannot start");

    publish(&fs::read(course.path(concat!("whole/.hence/lib/", env!("HENCE_Z3_SONAME")))).unwrap());
    trust();
    let run = classroom50(&course);
    assert!(run.status.success() && !course.path("work/ran").exists(), "{run:?}");
    assert_eq!(course.read("outputs"), "status=success\nsummary=hence: 5/5\n");
}

#[test]
fn each_platform_says_who_the_student_is() {
    let course = Course::new(&format!("{}vary = {{ N = '1000..9999' }}\n", SUM.replace("1 + 2", "N")));
    small_program(&course);
    let answer = |student: &str| {
        let graded = course.write("empty", "").students(&format!("empty --student {student}"));
        let number = text(&graded[0]["problems"][0]["goal"]).split(' ').next().unwrap().to_owned();
        format!("proof q1\n  {number} => {number} by B-Num\n")
    };
    let machine = gradescope(&course, "a.toml --binary small");
    machine.write("submission_metadata.json", r#"{"users": [{"email": "ada@example.org", "sid": null}]}"#);
    for (student, score) in [("ada@example.org", 3), ("bob@example.org", 0)] {
        assert_eq!(results(machine.write("submission/hw.proof", answer(student)), "./run_autograder")["score"], score);
    }
    for (platform, file, login) in
        [("github", ".github/workflows/hence.yml", "GITHUB_ACTOR"), ("gitlab", ".gitlab-ci.yml", "GITLAB_USER_LOGIN")]
    {
        course.output(&format!("autograder a.toml --for {platform} --binary small --output {platform}"));
        let script =
            steps(&course.write(&format!("{platform}/hw.proof"), answer("ada")).read(&format!("{platform}/{file}")));
        for (student, code) in [("ada", 0), ("bob", 1)] {
            assert_eq!(shell(&course, platform, &format!("{login}={student}; {script}")).status.code(), Some(code));
        }
    }
    course.write("a.toml", course.read("a.toml") + "[[problem]]\nname = 'essay'\nmanual = true\n");
    course.output("autograder a.toml --for classroom50 --binary small --output kit");
    assert!(classroom50(course.write("work/hw.proof", answer("ada"))).status.success());
    assert_eq!(course.read("outputs"), "status=success\nsummary=hence: 3/4\n");
}

const BARE: &str = "language bare\nextends exp\nsyntax\n  Exp += twice(E)\n";
const RULES: &str = "rules\n  E + E => n\n  ------------- B-Twice\n  twice(E) => n\n";

/// An assignment with a solution, a design and a problem that is marked by hand.
fn with_secrets() -> Course {
    let more = "solution = 'private/model.proof'\n[[problem]]\nname = 'essay'\nmanual = true\n\
        [[problem]]\nname = 'twice'\nlanguage = 'bare.lang'\ndesign = 'private/reference.lang'\n";
    let course = Course::new(&format!("{SUM}{more}"));
    course.write("private/model.proof", format!("language exp\n{RIGHT}")).write("bare.lang", BARE);
    course.write("private/rules.lang", format!("language inner\nextends \"../bare.lang\"\n{RULES}"));
    course.write("private/reference.lang", "language reference\nextends \"rules.lang\"\n");
    small_program(&course);
    course
}

#[test]
fn only_gradescope_gets_solutions_and_references() {
    let course = with_secrets();
    let machine = gradescope(&course, "a.toml --binary small");
    assert!(has(&machine, "source", "model.proof") && has(&machine, "source", "reference.lang"));
    let rules: String = RULES.lines().map(|line| format!("  {line}\n")).collect();
    machine.write("submission/hw.proof", format!("{RIGHT}extend twice\n{rules}"));
    let results = results(&machine, "./run_autograder");
    assert_eq!(results["score"], 4, "{results}");

    for platform in ["github", "gitlab", "classroom50"] {
        course.output(&format!("autograder a.toml --for {platform} --binary small --output {platform}"));
        assert!(has(&course, platform, "bare.lang") && !has(&course, platform, "private"));
    }
    // What only the instructor can mark does not fail the job.
    let script = steps(&course.read("github/.github/workflows/hence.yml"));
    for (answer, code) in [(WRONG, 1), (RIGHT, 0)] {
        let run = shell(course.write("github/hw.proof", answer), "github", &script);
        assert_eq!(run.status.code(), Some(code), "{run:?}");
    }
}

#[test]
fn a_secret_that_the_assignment_needs_is_refused() {
    let course = with_secrets();
    let next = "[[problem]]\nname = 'q2'\nlanguage = 'private/rules.lang'\nmanual = true\n";
    course.write("a.toml", course.read("a.toml") + next);
    let refusal = course.refusal("autograder a.toml --for gitlab --binary small");
    assert!(refusal.contains("rules.lang gives an answer away") && !course.path(".hence").exists(), "{refusal}");

    course.write("a.toml", format!("{SUM}solution = {:?}\n", course.path("private/model.proof")));
    assert!(course.refusal("autograder a.toml --for gradescope").contains("model.proof is an absolute path"));
}
