//! How the time to check grows when awkward input is ten times as large.

use std::time::{Duration, Instant};

use hence::Checker;

const SIZE: usize = 9000;

fn each(size: usize, line: impl Fn(usize) -> String) -> String {
    (0..size).map(line).collect()
}

fn inputs(size: usize) -> [(&'static str, String); 7] {
    let state = each(size, |n| format!("x{n} = {n}, "));
    let (opened, closed) = ("(".repeat(size), ")".repeat(size));
    let doubling = "def A = A + A\n".repeat(size);
    let top = "                  ------ C-Id         ------ C-Id\n                  1 →* 1              1 →* 1\n";
    let left = "------ C-Id       -------------------------- C-Trans\n1 →* 1            1 →* 1\n";
    let right = "------------------------ C-Trans      ------ C-Id\n                  1 →* 1              1 →* 1\n";
    let tree = format!("{top}{}{left}", [left, right].concat().repeat(size));
    [
        ("a long phrase", format!("{}1 ⇓ 0 by B-Add {{ 1 ⇓ 1 by B-Num; 1 ⇓ 1 by B-Num }}", "1 + ".repeat(size))),
        (
            "a wide state",
            format!("language while\ndef s = [{state}y = 0]\n⟨y := 1, s⟩ ⇓ s by B-Assign {{ ⟨1, s⟩ ⇓ 1 by B-Num }}"),
        ),
        ("many items", each(size, |n| format!("def A{n} = {n}\nproof p{n}\n  A{n} ⇓ {n} by B-Num\n"))),
        ("many errors", each(size, |n| format!("{n} ⇓ 0 by B-Num {{}} "))),
        ("deep brackets", format!("{opened}1{closed} ⇓ 2 by B-Num")),
        ("abbreviations that double", format!("def A = 1\n{doubling}A ⇓ 1 by B-Num")),
        ("a large drawn tree", tree + "------------------------ C-Trans\n1 →* 1"),
    ]
}

fn fastest(checker: &Checker, text: &str) -> Duration {
    let time = |_| {
        let start = Instant::now();
        assert!(!checker.check_text("growth", text).proofs.is_empty());
        start.elapsed()
    };
    (0..5).map(time).min().unwrap_or_default()
}

fn main() -> Result<(), hence::LanguageError> {
    let checker = Checker::new().language("exp")?;
    for ((name, small), (_, large)) in inputs(SIZE).into_iter().zip(inputs(10 * SIZE)) {
        let (small, large) = (fastest(&checker, &small), fastest(&checker, &large));
        println!("{name:26} {small:>8.1?} {large:>8.1?} {:>5.1} times", large.div_duration_f64(small));
    }
    Ok(())
}
