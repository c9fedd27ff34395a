//! When Z3's library is loaded, and what happens without it.
//!
//! These are ignored because GNU ld keeps the library for the dead code of a debug build.

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::hence;

const SUM: &str = "language exp\nproof p\n  1 => 1 by B-Num\n";
const SQUARE: &str = "language hoare\nprogram p\n  { x > 0 } y := x * x { y >= x }\n";

/// The command, in a folder whose broken Z3 is found before any other.
fn with_broken_z3(folder: &TempDir) -> Command {
    fs::write(folder.path().join(env!("HENCE_Z3_SONAME")), "not a library").unwrap();
    let mut command = hence();
    command.current_dir(folder).env("LD_LIBRARY_PATH", folder.path());
    command
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "needs lld"]
fn only_implications_need_z3() {
    let folder = TempDir::new().unwrap();
    with_broken_z3(&folder).args(["check", "-"]).write_stdin(SUM).assert().success();

    hence().args(["check", "-"]).write_stdin(SQUARE).assert().success();
    let undecided = with_broken_z3(&folder).args(["check", "-"]).write_stdin(SQUARE).assert().code(3);
    let report = text(&undecided.get_output().stdout);
    assert!(report.contains("its library could not be loaded") && report.contains(":3:"), "{report}");
}

#[test]
#[ignore = "needs lld"]
fn the_version_says_why_z3_cannot_be_loaded() {
    let folder = TempDir::new().unwrap();
    let failure = with_broken_z3(&folder).arg("--version").assert().code(127);
    let message = text(&failure.get_output().stderr);
    assert!(message.starts_with("error: cannot load Z3: ") && message.contains(env!("HENCE_Z3_SONAME")), "{message}");
}

#[test]
#[ignore = "needs lld"]
fn no_autograder_is_made_without_z3() {
    let folder = TempDir::new().unwrap();
    fs::write(
        folder.path().join("a.toml"),
        "language = 'hoare'\n[[problem]]\nname = 'p'\ngoal = '{ true } skip { true }'\n",
    )
    .unwrap();
    let refusal = with_broken_z3(&folder).args(["autograder", "a.toml", "--for", "gradescope"]).assert().code(2);
    let message = text(&refusal.get_output().stderr);
    assert!(message.contains(concat!("needs ", env!("HENCE_Z3_SONAME"))), "{message}");
    assert!(!folder.path().join("autograder.zip").exists());
}
