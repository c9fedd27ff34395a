//! Checks that do not end unless they are stopped.

use std::fs;
use std::process::Command;
use std::time::Duration;

use rustix::process::{Pid, test_kill_process};
use tempfile::TempDir;

/// Only Z3 can tell that this is wrong.
pub const NEEDS_Z3: &str = "language hoare\nprogram far\n  {x > y} skip {x != 3 * y + 123457}\n";

/// Each proof spends the whole budget of a search, so together they would take hours.
pub fn searches() -> String {
    let proof = |n| format!("proof p{n}\n  <while true do x := x + 1, [x |-> {n}]> => [] by auto\n");
    format!("language while\n{}", (0..10_000).map(proof).collect::<String>())
}

/// Waits for something that only a hang would keep from happening.
#[track_caller]
pub fn eventually<T>(mut happened: impl FnMut() -> Option<T>) -> T {
    for _ in 0..12_000 {
        if let Some(outcome) = happened() {
            return outcome;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("it never happened");
}

/// A Z3 whose first worker never answers. Later ones are real.
pub struct StuckZ3(TempDir);

impl StuckZ3 {
    /// Makes `command` use it, with so large a budget that the clock will not stop it.
    pub fn of(command: &mut Command) -> StuckZ3 {
        let folder = TempDir::new().unwrap();
        let program = folder.path().join("worker");
        let script = format!(
            "#!/bin/sh\ncd \"$(dirname \"$0\")\"\n[ -e pid ] && exec '{}' \"$@\"\n\
             read -r question; echo $$ > pid; read -r never\n",
            env!("CARGO_BIN_EXE_hence")
        );
        // Written by a child, so that no other test's child inherits it while it is open.
        let write = ["-c", "printf %s \"$1\" > \"$0\"; chmod +x \"$0\""];
        assert!(Command::new("sh").args(write).arg(&program).arg(script).status().unwrap().success());
        command.env("HENCE_EXECUTABLE", program).args(["--solver-budget", "4000000000"]);
        StuckZ3(folder)
    }

    /// Waits until the worker has a question, does `abandon`, and waits until the worker is gone.
    #[track_caller]
    pub fn assert_stopped_by(&self, abandon: impl FnOnce()) {
        let pid =
            eventually(|| Pid::from_raw(fs::read_to_string(self.0.path().join("pid")).ok()?.trim().parse().ok()?));
        assert!(test_kill_process(pid).is_ok());
        abandon();
        eventually(|| test_kill_process(pid).err());
    }
}
