//! The files that a page's text may name: those that come with the question, and some on the disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::host::{Host, System, without_dots};
use crate::base::source::Source;

#[derive(PartialEq)]
pub struct Files {
    /// Each hides the file on the disk that has its path.
    texts: BTreeMap<PathBuf, String>,
    /// What may be read from the disk. Of any other path, the page cannot learn even whether it exists.
    readable: Arc<FxHashSet<PathBuf>>,
}

impl Files {
    pub fn new(texts: impl Iterator<Item = (PathBuf, String)>, readable: Arc<FxHashSet<PathBuf>>) -> Files {
        Files { texts: texts.map(|(path, text)| (without_dots(&path), text)).collect(), readable }
    }

    fn is_sent(&self, path: &Path) -> bool {
        self.texts.contains_key(&without_dots(path))
    }
}

impl Host for Files {
    fn open(&self, path: &Path) -> io::Result<Source> {
        match self.texts.get(&without_dots(path)) {
            Some(text) => Ok(Source::new(path.display().to_string(), text)),
            None if self.readable.contains(path) => System.open(path),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "it is not among the files that may be read here")),
        }
    }

    /// A definition on the disk is the user's own, and may come to extend any other.
    fn open_parent(&self, path: &Path, child: Option<&Path>) -> io::Result<Source> {
        let is_trusted = child.is_some_and(|child| !self.is_sent(child));
        if is_trusted && !self.is_sent(path) { System.open(path) } else { self.open(path) }
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        if self.is_sent(path) {
            return Some(without_dots(path));
        }
        self.readable.contains(path).then(|| System.identity(path)).flatten()
    }

    fn side_by_side(&self, own: &mut dyn FnMut(), _: &mut (dyn FnMut() + Send)) {
        own();
    }
}
