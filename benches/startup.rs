//! How long a small check takes, against starting a program that does nothing.

mod support;

use std::process::Command;

const ROUNDS: usize = 1001;

const EXP: &str = "language exp

proof sum
  (1 + 2) × 3 + 4 × 5 + 6 ⇓ 35   by B-Add
    (1 + 2) × 3 + 4 × 5 ⇓ 29     by B-Add
      (1 + 2) × 3 ⇓ 9            by B-Mult
        1 + 2 ⇓ 3                by B-Add
          1 ⇓ 1                  by B-Num
          2 ⇓ 2                  by B-Num
        3 ⇓ 3                    by B-Num
      4 × 5 ⇓ 20                 by B-Mult
        4 ⇓ 4                    by B-Num
        5 ⇓ 5                    by B-Num
    6 ⇓ 6                        by B-Num
";

const WHILE: &str = "language while

proof once
  ⟨while x < 1 do x := 1, [x ↦ 0]⟩ ⇓ [x ↦ 1]     by B-While.T
    ⟨x < 1, [x ↦ 0]⟩ ⇓ true                      by B-Lt.T
      ⟨x, [x ↦ 0]⟩ ⇓ 0                           by B-Loc
      ⟨1, [x ↦ 0]⟩ ⇓ 1                           by B-Num
    ⟨x := 1, [x ↦ 0]⟩ ⇓ [x ↦ 1]                  by B-Assign
      ⟨1, [x ↦ 0]⟩ ⇓ 1                           by B-Num
    ⟨while x < 1 do x := 1, [x ↦ 1]⟩ ⇓ [x ↦ 1]   by B-While.F
      ⟨x < 1, [x ↦ 1]⟩ ⇓ false                   by B-Lt.F
        ⟨x, [x ↦ 1]⟩ ⇓ 1                         by B-Loc
        ⟨1, [x ↦ 1]⟩ ⇓ 1                         by B-Num
";

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    println!("| language | `hence` | `true` | ratio |\n| --- | --- | --- | --- |");
    for (language, proof) in [("exp", EXP), ("while", WHILE)] {
        let path = folder.path().join(language);
        std::fs::write(&path, proof)?;
        let mut hence = support::check();
        hence.arg(path);
        let [hence, nothing] = support::race([hence, Command::new("true")], ROUNDS);
        println!("| `{language}` | {hence:.2?} | {nothing:.2?} | {:.1} |", hence.div_duration_f64(nothing));
    }
    Ok(())
}
