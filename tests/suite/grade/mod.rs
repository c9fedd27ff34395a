//! `hence grade`, `hence starter` and `hence autograder`, run as a user runs them.

mod answers;
mod assignments;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod autograders;
mod copies;
mod course;
mod designs;
mod follow_through;
mod forfeits;
mod gradebooks;
mod handouts;
mod kinds;
#[cfg(target_os = "linux")]
mod memory;
mod overrides;
mod partial;
mod programs;
mod reports;
mod sites;
mod solutions;
mod submissions;
mod theorems;
mod used_files;
mod variants;

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const SUM: &str = "language = 'exp'\n[[problem]]\nname = 'q1'\ngoal = '1 + 2 => ?'\npoints = 3\n";
const RIGHT: &str = "proof q1\n  1 + 2 => 3 by B-Add\n    1 => 1 by B-Num\n    2 => 2 by B-Num\n";
const WRONG: &str = "proof q1\n  1 + 2 => 4 by B-Add\n    1 => 1 by B-Num\n    2 => 2 by B-Num\n";

/// A temporary folder with `a.toml` in it.
struct Course(TempDir);

impl Course {
    fn new(assignment: &str) -> Course {
        let course = Course(TempDir::new().unwrap());
        course.write("a.toml", assignment);
        course
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Course {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).env_remove("GITHUB_STEP_SUMMARY");
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// The output of a command that succeeds.
    fn output(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status.code(), Some(0), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The message of a command that cannot run.
    fn refusal(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.output(arguments)).unwrap()
    }

    fn students(&self, arguments: &str) -> Vec<Value> {
        self.json(&format!("grade a.toml {arguments} --format json"))["students"].as_array().unwrap().clone()
    }

    /// Each student's name, score and notes.
    fn notes(&self, arguments: &str) -> Vec<String> {
        rows(&self.output(&format!("grade a.toml {arguments} --format csv")))
    }

    /// The results of a submission of one file, a line a problem.
    fn marks(&self, answer: &str) -> Vec<String> {
        self.write("hw.proof", answer);
        self.students("hw.proof")[0]["problems"].as_array().unwrap().iter().map(brief).collect()
    }

    fn mark(&self, answer: &str) -> String {
        self.marks(answer).remove(0)
    }
}

/// The score, the verdict, and each diagnostic's code and line.
fn brief(mark: &Value) -> String {
    let diagnostics = mark["diagnostics"].as_array().unwrap().iter();
    let places: String = diagnostics.map(|found| format!(" {}@{}", text(&found["code"]), found["line"])).collect();
    format!("{} {}{places}", mark["score"], text(&mark["verdict"]))
}

/// The name, score and notes of each row of a CSV report.
fn rows(report: &str) -> Vec<String> {
    let records = csv::Reader::from_reader(report.as_bytes()).into_records().map(Result::unwrap);
    records
        .map(|row| format!("{} {} {}", &row[0], &row[row.len() - 4], &row[row.len() - 1]).trim().to_owned())
        .collect()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// An assignment of one problem, `q1`, worth 6 points.
fn problem(language: &str, goal: &str, options: &str) -> Course {
    Course::new(&format!("language = '{language}'\n[[problem]]\nname = 'q1'\ngoal = '{goal}'\npoints = 6\n{options}\n"))
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
