//! Keeps a failure of the checker itself to the one piece of work that caused it.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// Catches panics. With a journal, it also passes over work that killed an earlier process.
#[derive(Default)]
pub struct Guard {
    /// A file that names the work under way, and so goes on naming it if the process dies.
    journal: Option<File>,
    /// What earlier processes left there, a line each.
    fatal: String,
}

impl Guard {
    /// A guard for work that is done one piece at a time.
    pub fn with_journal(path: &Path) -> io::Result<Guard> {
        Ok(Guard { fatal: fs::read_to_string(path)?, journal: Some(File::options().write(true).open(path)?) })
    }

    /// The result of `work`, unless it fails. No other work has the same `name`, which is one line.
    pub fn run<T>(&self, name: impl FnOnce() -> String, work: impl FnOnce() -> T) -> Option<T> {
        let work = || catch_unwind(AssertUnwindSafe(work)).ok();
        let Some(mut journal) = self.journal.as_ref() else { return work() };
        let (name, length) = (name(), self.fatal.len() as u64);
        if self.fatal.lines().any(|line| line == name) {
            return None;
        }
        // If the journal cannot be written, the work is still worth doing.
        _ = journal.seek(SeekFrom::Start(length)).and_then(|_| writeln!(journal, "{name}"));
        let result = work();
        _ = journal.set_len(length);
        result
    }
}
