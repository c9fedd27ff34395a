//! Annotated programs: against Why3 with the same Z3, and as conditionals pile up.
//!
//! The comparison needs `why3` and `z3` on the path.

mod support;

use std::path::Path;
use std::process::Command;
use std::{fs, io};

const DIVISION: &str = "language hoare

program division
  [ x >= 0 and y > 0 ]
  q := 0; r := x;
  while r >= y invariant { x = q * y + r and r >= 0 and y > 0 } variant { r }
  do (r := r - y; q := q + 1)
  [ x = q * y + r and 0 <= r < y ]
";

const DIVISION_IN_WHYML: &str = "module Division
  use int.Int
  use ref.Ref

  let division (x y : int) : (int, int)
    requires { x >= 0 /\\ y > 0 }
    returns { q, r -> x = q * y + r /\\ 0 <= r < y }
  = let ref q = 0 in
    let ref r = x in
    while r >= y do
      invariant { x = q * y + r /\\ r >= 0 /\\ y > 0 }
      variant { r }
      r <- r - y; q <- q + 1
    done;
    (q, r)
end
";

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
    println!("\n| division | `hence` | Why3 | ratio |\n| --- | --- | --- | --- |");
    for (name, step, rounds, is_right) in [("right", "q + 1", 21, true), ("wrong", "q + 2", 5, false)] {
        let ours = hence(&file("division.proof", &DIVISION.replace("q + 1", step))?);
        let mut why3 = Command::new("why3");
        why3.args(["prove", "-P", "z3", "-C"]).arg(&settings);
        why3.arg(file("division.mlw", &DIVISION_IN_WHYML.replace("q + 1", step))?);
        let [ours, theirs] = support::race_to(is_right, [ours, why3], rounds);
        println!("| {name} | {ours:.1?} | {theirs:.0?} | {:.0} |", theirs.div_duration_f64(ours));
    }
    Ok(())
}

fn hence(path: &Path) -> Command {
    let mut command = support::check();
    command.arg(path);
    command
}
