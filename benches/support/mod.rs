//! Timing whole processes against each other.
#![allow(dead_code, reason = "no benchmark uses all of it")]

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The binary under test, set to check something.
pub fn check() -> Command {
    hence("check")
}

/// The binary under test, set to run one of its commands.
pub fn hence(name: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg(name);
    command
}

/// The most memory that a command's largest process takes, by GNU `time`.
pub fn peak_memory(command: &Command) -> String {
    let timed = Command::new("time").args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()).output();
    let kibibytes = || String::from_utf8(timed.ok()?.stderr).ok()?.lines().last()?.parse::<u64>().ok();
    kibibytes().map_or("unknown".to_owned(), |kibibytes| format!("{} MB", kibibytes * 1024 / 1_000_000))
}

/// Each command's median time. They take turns, so that a busy spell slows them alike.
pub fn race<const N: usize>(commands: [Command; N], rounds: usize) -> [Duration; N] {
    race_to(true, commands, rounds)
}

/// [`race`], for commands that must all succeed or must all fail.
pub fn race_to<const N: usize>(success: bool, mut commands: [Command; N], rounds: usize) -> [Duration; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            times.push(time(command, success));
        }
    }
    times.map(|mut times| {
        times.sort();
        times[rounds / 2]
    })
}

fn time(command: &mut Command, success: bool) -> Duration {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).status().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let elapsed = start.elapsed();
    assert_eq!(status.success(), success, "{command:?}: {status}");
    elapsed
}
