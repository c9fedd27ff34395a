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

const ML: &str = "language copl/EvalML3

proof double
  |- let f = fun x -> x + x in f 2 * 3 evalto 12                by E-Let
    |- fun x -> x + x evalto ()[fun x -> x + x]                 by E-Fun
    f = ()[fun x -> x + x] |- f 2 * 3 evalto 12                 by E-Times
      f = ()[fun x -> x + x] |- f 2 evalto 4                    by E-App
        f = ()[fun x -> x + x] |- f evalto ()[fun x -> x + x]   by E-Var1
        f = ()[fun x -> x + x] |- 2 evalto 2                    by E-Int
        x = 2 |- x + x evalto 4                                 by E-Plus
          x = 2 |- x evalto 2                                   by E-Var1
          x = 2 |- x evalto 2                                   by E-Var1
          2 plus 2 is 4                                         by B-Plus
      f = ()[fun x -> x + x] |- 3 evalto 3                      by E-Int
      4 times 3 is 12                                           by B-Times
";

const THEOREMS: &str = include_str!("theorems.proof");

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    println!("| file | `hence` | `true` | ratio |\n| --- | --- | --- | --- |");
    for (name, proof) in [("`exp`", EXP), ("`while`", WHILE), ("`copl/EvalML3`", ML), ("ten theorems", THEOREMS)] {
        let path = folder.path().join("small.proof");
        std::fs::write(&path, proof)?;
        let mut hence = support::check();
        hence.arg(path);
        let [hence, nothing] = support::race([hence, Command::new("true")], ROUNDS);
        println!("| {name} | {hence:.2?} | {nothing:.2?} | {:.1} |", hence.div_duration_f64(nothing));
    }
    Ok(())
}
