//! What the checker needs of the machine that it runs on.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::source::{self, Source};

/// Files and threads. Z3 and the clock are behind the solver's own interface.
pub trait Host: Send + Sync {
    /// Reads and decodes a file that another file names.
    fn open(&self, path: &Path) -> io::Result<Source>;

    /// [`Host::open`] for a definition that the one at `child` extends.
    fn open_parent(&self, path: &Path, _child: Option<&Path>) -> io::Result<Source> {
        self.open(path)
    }

    /// A path that is the same for every way of naming the file, if the file exists.
    fn identity(&self, path: &Path) -> Option<PathBuf>;

    /// Runs `own`, and `other` beside it if there is a thread to be had.
    fn side_by_side(&self, own: &mut dyn FnMut(), other: &mut (dyn FnMut() + Send));
}

/// The operating system.
pub struct System;

impl Host for System {
    fn open(&self, path: &Path) -> io::Result<Source> {
        source::open(path)
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn side_by_side(&self, own: &mut dyn FnMut(), other: &mut (dyn FnMut() + Send)) {
        std::thread::scope(|threads| {
            _ = std::thread::Builder::new().spawn_scoped(threads, other);
            own();
        });
    }
}

/// The path without `.`, and with `..` only where it leads out of a relative one. Links are not looked at.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() || plain.has_root() => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}
