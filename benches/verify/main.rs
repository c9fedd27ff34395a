//! Annotated programs: against Why3 with the same Z3, and as conditionals pile up.
//!
//! The comparison needs `why3` and `z3` on the path.

#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Command;
use std::{fs, io};

/// Each program's name, its text and its twin's in WhyML, and a change to both that makes them wrong.
const PROGRAMS: [(&str, &str, &str, [&str; 2]); 3] = [
    ("division", include_str!("division.proof"), include_str!("division.mlw"), ["q + 1", "q + 2"]),
    ("selection sort", include_str!("selection.proof"), include_str!("selection.mlw"), ["a[j] < a[m]", "a[j] > a[m]"]),
    ("McCarthy's 91", include_str!("mccarthy.proof"), include_str!("mccarthy.mlw"), ["n + 11", "n + 12"]),
];

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let file = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::write(&path, text).map(|()| path)
    };
    println!("| conditionals | `hence` |\n| --- | --- |");
    for count in [25, 50, 100] {
        let branches: String = (0..count).map(|k| format!("if x{k} > 0 then s := s + 1 else s := s + 2;\n")).collect();
        let program = format!("language hoare\nprogram p\n{{ s = 0 }}\n{branches}{{ {count} <= s <= 2 * {count} }}");
        let [time] = support::race([hence(&file("branches.proof", &program)?)], 5);
        println!("| {count} | {time:.0?} |");
    }

    let settings = folder.path().join("why3.conf");
    if Command::new("why3").args(["config", "detect", "-C"]).arg(&settings).output().is_err() {
        println!("\nWhy3 is not installed, so there is no comparison.");
        return Ok(());
    }
    println!("\n| program | `hence` | Why3 | ratio |\n| --- | --- | --- | --- |");
    for (name, program, twin, [right, wrong]) in PROGRAMS {
        for (kind, step, rounds, is_right) in [("right", right, 21, true), ("wrong", wrong, 5, false)] {
            let ours = hence(&file("program.proof", &program.replace(right, step))?);
            let mut why3 = Command::new("why3");
            why3.args(["prove", "-P", "z3", "-C"]).arg(&settings);
            // Z3 does not prove Why3's condition for the sort in one piece.
            if name == "selection sort" {
                why3.args(["-a", "split_vc"]);
            }
            why3.arg(file("program.mlw", &twin.replace(right, step))?);
            let [ours, theirs] = support::race_to(is_right, [ours, why3], rounds);
            println!("| {name}, {kind} | {ours:.1?} | {theirs:.0?} | {:.0} |", theirs.div_duration_f64(ours));
        }
    }
    Ok(())
}

fn hence(path: &Path) -> Command {
    let mut command = support::check();
    command.arg(path);
    command
}
