//! Paths and URIs, and files for the definitions that exist only inside the binary.

use std::path::{Path, PathBuf};
use std::{fs, io};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tempfile::TempDir;

use crate::base::source::Source;
use crate::syntax::definition::library;
use crate::tools::temporary::removed_on_signal;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

#[derive(Default)]
pub struct Files {
    /// Holds a copy of each built-in definition that has been visited, until the server ends.
    folder: Option<TempDir>,
}

impl Files {
    /// A URI at which an editor can open one of a language's files.
    pub fn uri(&mut self, source: &Source) -> io::Result<Uri> {
        if !library::has(source) {
            return uri(Path::new(source.name()));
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
        uri(&path)
    }

    pub fn is_built_in(&self, path: &Path) -> bool {
        self.folder.as_ref().is_some_and(|folder| path.starts_with(folder))
    }
}

pub fn path(uri: &Uri) -> PathBuf {
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    PathBuf::from(if has_drive { &path[1..] } else { &path })
}

fn uri(path: &Path) -> io::Result<Uri> {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        if part == std::path::Component::ParentDir { _ = plain.pop() } else { plain.push(part) }
    }
    let text = plain.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(text.trim_start_matches('/'), ESCAPED);
    format!("file:///{encoded}").parse().map_err(|_| io::Error::other(format!("{text} has no URI")))
}
