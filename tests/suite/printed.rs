//! What `derive` and `fmt` print can be checked again, in every language and every layout.

use std::fs;
use std::path::{Path, PathBuf};

use hence::{Checker, Report, Verdict};
use tempfile::TempDir;

use crate::formatting::LAYOUTS;
use crate::support::{errors, files, hence, worked_derivations};

/// What a command prints, if it succeeds.
fn printed(command: &mut assert_cmd::Command) -> Option<String> {
    let output = command.output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

/// The conclusions of a file's proofs, shortest first.
fn goals(path: &Path) -> Vec<String> {
    let nested = printed(hence().args(["fmt", "-", "--style", "nested"]).pipe_stdin(path).unwrap()).unwrap();
    let first_lines = nested.split("\nproof ").skip(1).filter_map(|proof| proof.lines().nth(1));
    let mut goals: Vec<String> =
        first_lines.filter_map(|line| Some(line.split_once("   by ")?.0.trim().to_owned())).collect();
    goals.sort_by_key(String::len);
    goals
}

/// Whether search derives the goal in the scope of a file. If so, each layout of it must be valid.
#[track_caller]
fn derives(path: &Path, goal: &str) -> bool {
    for flags in LAYOUTS {
        let mut derive = hence();
        derive.current_dir(path.parent().unwrap()).args(["derive", "--budget", "1000000", "--with"]).arg(path);
        let Some(text) = printed(derive.args(flags).arg(goal)) else {
            assert_eq!(flags, LAYOUTS[0], "`{goal}` is derived in only some layouts");
            return false;
        };
        let report = Checker::new().check_text(path, &text);
        assert_eq!(report.verdict, Verdict::Valid, "{:?} in\n{text}", errors(&report));
    }
    true
}

#[test]
fn what_derive_prints_is_valid_in_every_language() {
    let worked: Vec<(String, PathBuf)> =
        worked_derivations().into_iter().map(|path| (fs::read_to_string(&path).unwrap(), path)).collect();
    let listing = printed(hence().arg("languages")).unwrap();
    let languages: Vec<&str> =
        listing.lines().filter_map(|line| line.split(' ').next()).filter(|name| !name.is_empty()).collect();
    assert!(languages.contains(&"hoare") && languages.contains(&"copl/Nat"), "{listing}");
    // The worked Hoare trees need assertions that search does not invent.
    assert!(derives(&files("proofs/hoare", "proof")[0], "{x + 1 = 2} x := x + 1; skip {x = 2}"));
    for language in languages.into_iter().filter(|&name| name != "hoare") {
        let heading = format!("language {language}");
        let mut own = worked.iter().filter(|(text, _)| text.lines().any(|line| line == heading));
        assert!(
            own.any(|(_, path)| goals(path).iter().rev().any(|goal| derives(path, goal))),
            "nothing is derived in {language}"
        );
    }
}

/// All that a layout must not change.
fn findings(report: &Report) -> Vec<(&str, Verdict, usize, Vec<&str>)> {
    let proofs = report.proofs.iter();
    proofs
        .map(|proof| {
            (proof.name.as_str(), proof.verdict, proof.steps, proof.diagnostics.iter().map(|own| own.code).collect())
        })
        .collect()
}

/// `formatting.rs` does the same for the worked proofs, which are all valid.
#[test]
fn what_fmt_prints_has_the_same_mistakes_in_every_language() {
    let checker = Checker::new();
    for path in files("tests/languages", "proof") {
        let before = checker.check_file(&path);
        let is_readable = errors(&before).iter().all(|(_, code)| !["syntax", "ambiguous", "layout"].contains(code));
        for flags in &LAYOUTS[..2] {
            let text = printed(hence().args(["fmt", "-"]).args(flags).pipe_stdin(&path).unwrap());
            assert_eq!(text.is_some(), is_readable, "{} {flags:?}", path.display());
            if let Some(text) = text {
                assert_eq!(findings(&checker.check_text(&path, &text)), findings(&before), "{text}");
            }
        }
    }
}

#[test]
fn a_judgement_may_start_with_a_brace() {
    let folder = TempDir::new().unwrap();
    let definition = "language braced\nsyntax\n  t : Tree ::= leaf | fork ( t , t )\njudgement fine  { t } fine\nrules\n  \
                      --- Leaf\n  { leaf } fine\n\n  { t1 } fine    { t2 } fine\n  --- Fork\n  { fork(t1, t2) } fine\n";
    let path = folder.path().join("a.proof");
    fs::write(folder.path().join("braced.lang"), definition).unwrap();
    fs::write(&path, "language \"braced.lang\"\n").unwrap();
    let goal = "{ fork(fork(leaf, leaf), leaf) } fine";
    assert!(derives(&path, goal));
    let derived = printed(hence().current_dir(&folder).args(["derive", "--language", "braced.lang", goal])).unwrap();
    fs::write(&path, derived).unwrap();
    for flags in LAYOUTS {
        hence().arg("fmt").args(flags).arg(&path).assert().success();
        let report = Checker::new().check_file(&path);
        assert_eq!(findings(&report), [("goal", Verdict::Valid, 5, Vec::new())], "{flags:?}");
    }
}
