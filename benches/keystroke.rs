//! The time from a keystroke to its diagnostics, through `hence lsp`, in files of 200 steps and one of ten theorems.

#[path = "../tests/suite/lsp/client.rs"]
mod client;

use std::fmt::Write;
use std::time::{Duration, Instant};

use client::Client;

const KEYSTROKES: usize = 400;
const TARGET: Duration = Duration::from_millis(10);
const THEOREMS_TARGET: Duration = Duration::from_millis(50);
const THEOREMS: &str = include_str!("theorems.proof");
const URI: &str = "file:///keystroke.proof";

/// A loop of 25 rounds, which has 8 steps a round and 4 at the end.
fn big_steps() -> String {
    let (mut text, program) = ("language while\nproof count\n".to_owned(), "while x < 25 do x := x + 1");
    for x in 0..=25 {
        let (margin, s, next) = ("  ".repeat(x + 1), format!("[x ↦ {x}]"), x + 1);
        let (rule, truth) = if x < 25 { ("T", true) } else { ("F", false) };
        let steps = [
            format!("⟨{program}, {s}⟩ ⇓ [x ↦ 25] by B-While.{rule}"),
            format!("  ⟨x < 25, {s}⟩ ⇓ {truth} by B-Lt.{rule}"),
            format!("    ⟨x, {s}⟩ ⇓ {x} by B-Loc"),
            format!("    ⟨25, {s}⟩ ⇓ 25 by B-Num"),
            format!("  ⟨x := x + 1, {s}⟩ ⇓ [x ↦ {next}] by B-Assign"),
            format!("    ⟨x + 1, {s}⟩ ⇓ {next} by B-Add"),
            format!("      ⟨x, {s}⟩ ⇓ {x} by B-Loc"),
            format!("      ⟨1, {s}⟩ ⇓ 1 by B-Num"),
        ];
        steps.iter().take(if truth { 8 } else { 4 }).for_each(|step| _ = writeln!(text, "{margin}{step}"));
    }
    text
}

/// Hoare trees of two steps, each with an implication for Z3.
fn hoare_trees() -> String {
    let tree = |n| {
        format!(
            "proof p{n}\n  {{x > {n}}} y := 2 * x {{y > {n}}} by Conseq\n    {{2 * x > {n}}} y := 2 * x {{y > {n}}} by Assign\n"
        )
    };
    format!("language hoare\n{}", (0..100).map(tree).collect::<String>())
}

/// Types a digit before the first `after` on a line and deletes it, again and again.
fn measure(name: &str, text: &str, line: usize, after: &str, passes: usize, target: Duration) -> bool {
    let steps: usize = hence::Checker::new().check_text("", text).proofs.iter().map(|proof| proof.steps).sum();
    let before = text.lines().nth(line).and_then(|own| own.split_once(after)).expect("the place is in the text").0;
    let (column, mut client) = (before.encode_utf16().count(), Client::start(&[], serde_json::json!({})));
    client.open(URI, text);
    (0..passes).for_each(|_| assert_eq!(client.published()["diagnostics"], serde_json::json!([])));
    let keystroke = |version: usize| {
        let (is_wrong, start) = (version % 2 == 1, Instant::now());
        client.edit(
            URI,
            version as i32,
            line,
            [column, column + usize::from(!is_wrong)],
            if is_wrong { "7" } else { "" },
        );
        let published = std::iter::repeat_with(|| client.published()).find(|own| own["version"] == version);
        let elapsed = start.elapsed();
        assert_eq!(published.is_some_and(|own| own["diagnostics"][0]["severity"] == 1), is_wrong);
        elapsed
    };
    let mut times: Vec<Duration> = (1..=KEYSTROKES).map(keystroke).collect();
    times.sort();
    let (median, slow) = (times[KEYSTROKES / 2], times[KEYSTROKES * 99 / 100]);
    println!("{name}, {steps} steps: median {median:.2?}, 99th percentile {slow:.2?} (target: under {target:?})");
    median < target
}

fn main() {
    let cited = THEOREMS.lines().position(|line| line.contains("by E-IfTrue")).expect("a step cites this rule");
    let met = [
        measure("while", &big_steps(), 100, "]⟩", 1, TARGET),
        measure("hoare", &hoare_trees(), 150, "} by", 2, TARGET),
        measure("ten theorems", THEOREMS, cited, "True", 1, THEOREMS_TARGET),
    ];
    assert_eq!(met, [true; 3], "rechecking is slower than its target");
}
