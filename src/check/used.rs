//! The files that `use` has brought into a scope.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::base::source::Source;
use crate::syntax::proof::Item;

#[derive(Clone, Default)]
pub struct Used {
    /// Each file, by its identity.
    pub(super) files: IndexMap<PathBuf, Arc<Source>>,
    /// Every path by which they, and the definitions that they name, were read.
    pub(super) paths: IndexSet<PathBuf>,
    /// Their named items.
    pub(super) items: FxHashMap<String, (Arc<Source>, Item)>,
}

impl Used {
    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.files.values().map(|file| &**file)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(PathBuf::as_path)
    }

    /// The used item of this name, and its file.
    pub fn item(&self, name: &str) -> Option<&(Arc<Source>, Item)> {
        self.items.get(name)
    }
}
