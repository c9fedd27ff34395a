//! Each limit gives a clear refusal, and large input a short report, in bounded memory and time.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Checks a file with 2 GB of address space and two minutes of processor time.
fn capped(path: &Path, format: &str) -> (i32, String) {
    let script = r#"ulimit -v 2000000; ulimit -t 120; exec "$0" check --language exp --format "$1" "$2""#;
    let output =
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_hence"), format]).arg(path).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn run(text: &str, format: &str) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    capped(file.path(), format)
}

#[track_caller]
fn assert_valid(text: &str) {
    let (code, report) = run(text, "human");
    assert_eq!(code, 0, "{report}");
}

#[track_caller]
fn assert_refusal((code, json): (i32, String), line: usize, limit: &str) {
    let file = &serde_json::from_str::<Value>(&json).unwrap()["files"][0];
    let diagnostic = file["diagnostics"].get(0).unwrap_or(&file["proofs"][0]["diagnostics"][0]);
    assert_eq!((code, &diagnostic["code"], &diagnostic["line"]), (1, &"limit".into(), &line.into()), "{json}");
    assert!(diagnostic["message"].as_str().unwrap().contains(limit), "{json}");
}

#[test]
fn a_file_has_at_most_256_mib() {
    let file = tempfile::NamedTempFile::new().unwrap();
    File::create(&file).unwrap().set_len(1 << 33).unwrap();
    assert_refusal(capped(file.path(), "json"), 1, "256 MiB");
    assert_refusal(capped(Path::new("/dev/zero"), "json"), 1, "256 MiB");
}

#[test]
fn a_derivation_is_at_most_a_million_steps_deep() {
    let depth = 50_000;
    assert_valid(&format!(
        "{}1 →* 1 by C-Id {}",
        "1 →* 1 by C-Trans { 1 →* 1 by C-Id;\n".repeat(depth),
        "}".repeat(depth)
    ));
    assert_refusal(run(&"1=>1 by _{\n".repeat(1_000_001), "json"), 1_000_001, "1000000");
}

#[test]
fn a_phrase_is_at_most_a_hundred_thousand_deep() {
    let sum = |depth: usize| format!("{}1{}", "1+(".repeat(depth), ")".repeat(depth));
    assert_valid(&format!("{0} →* {0} by C-Id", sum(100_000)));
    assert_refusal(run(&format!("\n{} ⇓ 1 by B-Num", sum(100_010)), "json"), 2, "100000");
    assert_refusal(run(&format!("\n{}1 ⇓ 1 by B-Num", "(".repeat(2_000_000)), "json"), 2, "100000");
}

#[test]
fn a_numeral_has_at_most_a_hundred_thousand_digits() {
    let step = |digits: usize| format!("\n{0} ⇓ {0} by B-Num", "7".repeat(digits));
    assert_valid(&step(100_000));
    assert_refusal(run(&step(100_001), "json"), 2, "100000 digits");
}

#[test]
fn abbreviations_that_double_are_shared_and_cut_short() {
    let doubled = |name: &str| format!("def {name} = 1\n{}", format!("def {name} = {name} + {name}\n").repeat(500));
    let prelude = format!("language exp\n{}{}", doubled("A"), doubled("B"));
    assert_valid(&format!("{prelude}proof same\n  A →* B by C-Id"));
    let (code, report) =
        run(&format!("{prelude}proof wrong\n  A ⇓ 1 by B-Add {{ 1 ⇓ 1 by B-Num; 1 ⇓ 1 by B-Num }}"), "human");
    assert!(code == 1 && report.contains("wrong-premise") && report.len() < 5000, "{report}");
}

#[test]
fn a_report_stays_short_and_narrow() {
    let errors: String = (1..3000).map(|n| format!("{n} ⇓ 0 by B-Num {{}} ")).collect();
    let (code, report) = run(&errors, "human");
    assert!(code == 1 && report.contains("2899 more problems") && report.len() < 100_000, "{report}");
    assert!(report.lines().all(|line| line.chars().count() <= 80), "{report}");
    let file = &serde_json::from_str::<Value>(&run(&errors, "json").1).unwrap()["files"][0];
    assert_eq!(
        file["proofs"][2998]["diagnostics"][0]["column"],
        errors[..errors.find("2999").unwrap()].chars().count() + 1
    );
}

#[test]
fn far_too_many_premises_are_wrong_and_not_undecided() {
    let (code, report) = run(&format!("1 + 1 ⇓ 2 by B-Add\n{}", "  1 ⇓ 1 by B-Num\n".repeat(500)), "human");
    assert!(code == 1 && report.contains("extra-premise"), "{report}");
}
