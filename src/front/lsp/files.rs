//! Files for the definitions that exist only inside the binary.

use std::path::Path;
use std::{fs, io};

use lsp_types::Uri;
use tempfile::TempDir;

use super::uris;
use crate::base::source::Source;
use crate::syntax::definition::library;
use crate::tools::temporary::removed_on_signal;

#[derive(Default)]
pub struct Files {
    /// Holds a copy of each built-in definition that has been visited, until the server ends.
    folder: Option<TempDir>,
}

impl Files {
    /// A URI at which an editor can open one of a language's files.
    pub fn uri(&mut self, source: &Source) -> io::Result<Uri> {
        if !library::has(source) {
            return uris::of(Path::new(source.name()));
        }
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(removed_on_signal(|| TempDir::with_prefix("hence-"))?),
        };
        let path = folder.path().join(format!("{}.lang", source.name()));
        if !path.exists() {
            fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
            fs::write(&path, source.written())?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions)?;
        }
        uris::of(&path)
    }

    pub fn is_built_in(&self, path: &Path) -> bool {
        self.folder.as_ref().is_some_and(|folder| path.starts_with(folder))
    }
}
