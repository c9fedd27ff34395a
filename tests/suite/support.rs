//! What many tests need: the checker, the binary, and files that say what is wrong with them.

use std::path::{Path, PathBuf};

use hence::{Checker, Diagnostic, Report, Severity, Verdict};

pub fn check(text: &str) -> Report {
    Checker::new().check_text("test.proof", text)
}

/// The `hence` binary.
pub fn hence() -> assert_cmd::Command {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_hence"))
}

pub fn diagnostics(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    report.diagnostics.iter().chain(report.proofs.iter().flat_map(|proof| &proof.diagnostics))
}

/// The line and code of each error, in order.
pub fn errors(report: &Report) -> Vec<(usize, &'static str)> {
    let errors = diagnostics(report).filter(|diagnostic| diagnostic.severity == Severity::Error);
    let mut found: Vec<_> = errors.map(|error| (error.line, error.code)).collect();
    found.sort();
    found
}

/// The files below a folder of the project that have this extension.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    let found: Vec<_> = paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!found.is_empty(), "no .{extension} file in {folder}");
    found
}

/// The files of `proofs/` but for the theorems, which are slow in a debug build and have tests of their own.
pub fn worked_derivations() -> Vec<PathBuf> {
    files("proofs", "proof").into_iter().filter(|path| !path.parent().unwrap().ends_with("theorems")).collect()
}

/// Checks a text against its own marks. A line with `//! CODE | word | word` has a diagnostic of that
/// code, with those words in its message or help, and no other line has one. An item's first line may
/// have `//= VERDICT`. A text with no marks is valid.
#[track_caller]
pub fn expect(text: &str) {
    expect_of(&check(text), text);
}

/// [`expect`], with a budget so small that a theorem with no counterexample is soon given up.
#[track_caller]
pub fn expect_briefly(text: &str) {
    expect_of(&Checker::new().budget(400_000).check_text("test.proof", text), text);
}

/// [`expect`], for a report that was made in some other way.
#[track_caller]
pub fn expect_of(report: &Report, text: &str) {
    let said = |diagnostic: &Diagnostic| format!("{} {}", diagnostic.message, diagnostic.help.as_deref().unwrap_or(""));
    let mut found: Vec<&Diagnostic> = diagnostics(report).collect();
    found.sort_by_key(|diagnostic| diagnostic.line);
    let all: String = found.iter().map(|d| format!("\n{}:{}: {}: {}", report.path, d.line, d.code, said(d))).collect();
    let marked =
        |sign| (1..).zip(text.lines()).filter_map(move |(number, line)| Some((number, line.split_once(sign)?.1)));
    let marks: Vec<(usize, Vec<&str>)> =
        marked("//!").map(|(line, mark)| (line, mark.split(" | ").map(str::trim).collect())).collect();
    assert_eq!(
        found.iter().map(|diagnostic| (diagnostic.line, diagnostic.code)).collect::<Vec<_>>(),
        marks.iter().map(|(line, words)| (*line, words[0])).collect::<Vec<_>>(),
        "{all}"
    );
    for (diagnostic, (line, words)) in found.iter().zip(&marks) {
        words[1..].iter().for_each(|word| assert!(said(diagnostic).contains(word), "line {line} lacks {word:?}{all}"));
    }
    for (line, mark) in marked("//=") {
        let verdict = report.proofs.iter().find(|proof| proof.line == line).map(|proof| proof.verdict.to_string());
        assert_eq!(verdict.as_deref(), mark.split_whitespace().next(), "the verdict at line {line}{all}");
    }
    if !errors(report).is_empty() {
        assert_eq!(report.verdict, Verdict::Invalid, "{all}");
    } else if marks.is_empty() && marked("//=").next().is_none() {
        assert_eq!(report.verdict, Verdict::Valid);
    }
}

/// [`expect`], for a text in the language that `definition` defines.
#[track_caller]
pub fn expect_in(definition: &str, text: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.lang"), definition).unwrap();
    let text = format!("language \"own.lang\"\n{text}");
    expect_of(&Checker::new().check_text(folder.path().join("test.proof"), &text), &text);
}
