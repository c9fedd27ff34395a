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
    println!("| students | `hence grade` | `true`, once a student | ratio | peak memory |\n|{}", " --- |".repeat(5));
    for students in [1_000, 10_000] {
        let folder = tempfile::tempdir()?;
        write_class(folder.path(), students)?;
        let mut grade = support::hence("grade");
        grade.arg(folder.path().join("assignment.toml")).arg("--class").arg(folder.path().join("class"));
        // Every answer is right, so a run that loses a point fails the benchmark.
        grade.args(["--format", "json", "--fail-under", &(SUMS + 1).to_string()]);
        let memory = support::peak_memory(&grade);
        let [grading] = support::race([grade], ROUNDS);
        let [nothing] = support::race([Command::new("true")], 1_001).map(|once| once * students);
        let ratio = grading.div_duration_f64(nothing);
        println!("| {students} | {} ms | {} ms | {ratio:.2} | {memory} |", grading.as_millis(), nothing.as_millis());
    }
    Ok(())
}

fn write_class(folder: &Path, students: u32) -> io::Result<()> {
    let (mut assignment, mut answers) = ("language = 'copl/EvalML1'\n".to_owned(), String::new());
    for problem in 0..SUMS {
        let (expression, _, derivation) = sum(4, &mut (problem + 1));
        _ = writeln!(assignment, "[[problem]]\nname = 'q{problem}'\ngoal = '{expression} evalto ?'");
        _ = writeln!(answers, "proof q{problem}\n{}", textwrap::indent(&derivation, "  "));
    }
    _ = writeln!(assignment, "[[problem]]\nname = 'loop'\nlanguage = 'hoare'\ngoal = '{}'", triple(""));
    fs::write(folder.join("assignment.toml"), assignment)?;
    fs::create_dir(folder.join("class"))?;
    (0..students).try_for_each(|student| {
        let invariant = format!("invariant {{ 2 * s = i * (i + 1) and i <= n and i >= -{} }}", student % INVARIANTS);
        let text = format!("{answers}language hoare\nprogram loop\n  {}\n", triple(&invariant));
        fs::write(folder.join(format!("class/{student}.proof")), text)
    })
}

fn triple(invariant: &str) -> String {
    format!(
        "{{ n >= 0 }} i := 0; s := 0; while i < n {invariant} do (i := i + 1; s := s + i) {{ 2 * s = n * (n + 1) }}"
    )
}

/// A full tree of additions, its value, and its derivation.
fn sum(depth: u32, seed: &mut u64) -> (String, u64, String) {
    if depth == 0 {
        *seed = *seed * 48_271 % 999_983;
        return (seed.to_string(), *seed, format!("{seed} evalto {seed} by E-Int {{}};\n"));
    }
    let ((left, a, first), (right, b, second)) = (sum(depth - 1, seed), sum(depth - 1, seed));
    let (expression, value) = (format!("({left} + {right})"), a + b);
    let premises = textwrap::indent(&format!("{first}{second}{a} plus {b} is {value} by B-Plus {{}};\n"), "  ");
    let derivation = format!("{expression} evalto {value} by E-Plus {{\n{premises}}};\n");
    (expression, value, derivation)
}
