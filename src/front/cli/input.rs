//! The files that a command's paths stand for.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Stop;
use crate::base::source::{self, Source};

/// The bytes of a file, or for `-` those of standard input.
pub fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path == Path::new("-") { source::read_from(io::stdin().lock(), 0) } else { source::read(path) }
}

pub(super) fn source(path: &Path) -> Result<Source, Stop> {
    let bytes = bytes(path).map_err(|why| unreadable(path, &why))?;
    Source::decode(path.display().to_string(), bytes).map_err(|why| unreadable(path, &why))
}

pub(super) fn unreadable(path: &Path, why: &dyn Display) -> Stop {
    Stop::Message(format!("cannot read {}: {why}", path.display()))
}

/// A file, or a path and why it gives none.
pub type Input = Result<PathBuf, (PathBuf, String)>;

/// The path itself, or for a folder each `.proof` file below it.
pub fn files(path: &Path) -> Vec<Input> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_proof =
        |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("proof")) && path.is_file();
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().map(|entry| match entry {
        Ok(entry) => Ok(entry.into_path()),
        Err(error) => Err((error.path().unwrap_or(path).to_owned(), error.to_string())),
    });
    let found: Vec<Input> = entries.filter(|entry| entry.as_deref().map_or(true, is_proof)).collect();
    if found.is_empty() {
        vec![Err((path.to_owned(), "there is no .proof file in this folder".to_owned()))]
    } else {
        found
    }
}
