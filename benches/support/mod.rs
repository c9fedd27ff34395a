//! Timing whole processes against each other.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The binary under test, set to check something.
pub fn check() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg("check");
    command
}

/// Each command's median time. They take turns, so that a busy spell slows them alike.
pub fn race<const N: usize>(mut commands: [Command; N], rounds: usize) -> [Duration; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            times.push(time(command));
        }
    }
    times.map(|mut times| {
        times.sort();
        times[rounds / 2]
    })
}

fn time(command: &mut Command) -> Duration {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).status().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let elapsed = start.elapsed();
    assert!(status.success(), "{command:?}: {status}");
    elapsed
}
