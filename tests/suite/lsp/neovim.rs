//! A real editor, set up as the book says.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

#[test]
#[ignore = "needs nvim"]
fn a_proof_is_written_in_neovim() {
    let (folder, project) =
        (tempfile::TempDir::with_prefix("höme work").unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let book = fs::read_to_string(project.join("book/src/editors.md")).unwrap();
    let set_up = book.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0;
    fs::write(folder.path().join("init.lua"), set_up).unwrap();
    fs::write(folder.path().join("session.lua"), include_str!("session.lua")).unwrap();
    fs::write(folder.path().join("a.proof"), "language exp\nproof a\n  (* 😀 *) 1 + 2 ⇓ 3 by B-Ad\n").unwrap();

    let binaries = Path::new(env!("CARGO_BIN_EXE_hence")).parent().unwrap().to_owned();
    let others = std::env::var_os("PATH").unwrap();
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "a.proof"]);
    nvim.env("PATH", std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&others))).unwrap());
    nvim.envs(
        ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "TMPDIR"]
            .map(|name| (name, folder.path())),
    );
    let output = nvim.current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let report = hence::Checker::new().check_file(folder.path().join("a.proof"));
    assert_eq!((report.verdict, report.proofs[0].steps), (hence::Verdict::Valid, 3));
}
