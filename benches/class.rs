//! How long a class takes to grade, against starting a program that does nothing once for each
//! student, and how time and memory grow with the class. Memory is measured by GNU `time`.

mod support;

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

const ROUNDS: usize = 7;
const SUMS: u64 = 4;
/// How many different invariants the class has, each of which is new to Z3.
const INVARIANTS: u32 = 100;

fn main() -> io::Result<()> {
    println!(
        "| students | goals | `hence grade` | `true`, once a student | ratio | peak memory |\n|{}",
        " --- |".repeat(6)
    );
    for (students, are_varied) in [(1_000, false), (1_000, true), (10_000, false)] {
        let folder = tempfile::tempdir()?;
        write_class(folder.path(), students, are_varied)?;
        let mut grade = support::hence("grade");
        grade.arg(folder.path().join("assignment.toml")).arg("--class").arg(folder.path().join("class"));
        // Every answer is right, so a run that loses a point fails the benchmark.
        grade.args(["--format", "json", "--fail-under", &(SUMS + 1).to_string()]);
        let memory = support::peak_memory(&grade);
        let [grading] = support::race([grade], ROUNDS);
        let [nothing] = support::race([Command::new("true")], 1_001).map(|once| once * students);
        let ratio = grading.div_duration_f64(nothing);
        let goals = if are_varied { "each student's own" } else { "shared" };
        println!(
            "| {students} | {goals} | {} ms | {} ms | {ratio:.2} | {memory} |",
            grading.as_millis(),
            nothing.as_millis()
        );
    }
    Ok(())
}

/// If the sums `are_varied`, the first number of each is drawn for the student, who reads it from their own starter.
fn write_class(folder: &Path, students: u32, are_varied: bool) -> io::Result<()> {
    let mut assignment = "language = 'copl/EvalML1'\n".to_owned();
    for problem in 0..SUMS {
        let (mut expression, ..) = sum(4, &mut (problem + 1), &mut None);
        if are_varied {
            let first = expression.trim_start_matches('(').split(' ').next().unwrap_or_default();
            expression = expression.replacen(first, "N", 1);
        }
        _ = writeln!(assignment, "[[problem]]\nname = 'q{problem}'\ngoal = '{expression} evalto ?'");
        assignment.push_str(if are_varied { "vary = { N = '1..999999' }\n" } else { "" });
    }
    _ = writeln!(assignment, "[[problem]]\nname = 'loop'\nlanguage = 'hoare'\ngoal = '{}'", triple(""));
    fs::write(folder.join("assignment.toml"), assignment)?;
    fs::create_dir(folder.join("class"))?;
    (0..students).try_for_each(|student| {
        let (mut text, mut drawn) = (String::new(), Vec::new());
        if are_varied {
            let mut starter = support::hence("starter");
            let starter = starter.arg(folder.join("assignment.toml")).arg(format!("--student={student}")).output()?;
            let starter = String::from_utf8_lossy(&starter.stdout);
            _ = writeln!(text, "{}", starter.lines().next().unwrap_or_default());
            drawn.extend(starter.lines().filter_map(|line| line.strip_prefix("def N = ")?.parse::<u64>().ok()));
        }
        for problem in 0..SUMS {
            let mut first = drawn.get(problem as usize).copied();
            text.extend(first.map(|value| format!("language copl/EvalML1\ndef N = {value}\n")));
            let (.., derivation) = sum(4, &mut (problem + 1), &mut first);
            _ = writeln!(text, "proof q{problem}\n{}", textwrap::indent(&derivation, "  "));
        }
        let invariant = format!("invariant {{ 2 * s = i * (i + 1) and i <= n and i >= -{} }}", student % INVARIANTS);
        _ = writeln!(text, "language hoare\nprogram loop\n  {}", triple(&invariant));
        fs::write(folder.join(format!("class/{student}.proof")), text)
    })
}

fn triple(invariant: &str) -> String {
    format!(
        "{{ n >= 0 }} i := 0; s := 0; while i < n {invariant} do (i := i + 1; s := s + i) {{ 2 * s = n * (n + 1) }}"
    )
}

/// A full tree of additions, its value, and its derivation. It starts with the number `first`, if there is one.
fn sum(depth: u32, seed: &mut u64, first: &mut Option<u64>) -> (String, u64, String) {
    if depth == 0 {
        *seed = *seed * 48_271 % 999_983;
        let n = first.take().unwrap_or(*seed);
        return (n.to_string(), n, format!("{n} evalto {n} by E-Int {{}};\n"));
    }
    let ((left, a, first), (right, b, second)) = (sum(depth - 1, seed, first), sum(depth - 1, seed, first));
    let (expression, value) = (format!("({left} + {right})"), a + b);
    let premises = textwrap::indent(&format!("{first}{second}{a} plus {b} is {value} by B-Plus {{}};\n"), "  ");
    let derivation = format!("{expression} evalto {value} by E-Plus {{\n{premises}}};\n");
    (expression, value, derivation)
}
