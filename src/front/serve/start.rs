//! What the page can start from, and which files may be read for it.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::assets::Assets;
use super::http::MAX_BODY;
use crate::base::source::{self, Source};
use crate::check::Checker;
use crate::front::page::Page;
use crate::front::page::start::{self, blank};
use crate::tools::assist::is_definition;

pub struct Start {
    /// It reads no files but those that the file named when the playground was started.
    pub(super) page: Page,
    pub(super) assets: Assets,
    file: Option<PathBuf>,
}

impl Start {
    /// Starts from a proof file, from an empty proof in a definition's language, or from the examples.
    pub fn new(mut checker: Checker, file: Option<&Path>) -> io::Result<Start> {
        let path = file.map_or_else(|| "playground.proof".into(), |file| file.to_owned());
        let path = if is_definition(&path) { path.with_extension("proof") } else { path };
        if let Some(file) = file {
            let source = Source::new("", text(file)?);
            checker.languages.read_ahead(&source, path.parent().unwrap_or(Path::new("")));
        }
        Ok(Start { page: Page::new(checker, path), assets: Assets::find(), file: file.map(Path::to_owned) })
    }

    /// The file is read again, so that a reload shows what has been saved since.
    pub(super) fn describe(&self) -> Value {
        let file = self.file.as_deref().map(|file| {
            let name = self.page.path.file_name().unwrap_or_default().to_string_lossy();
            let key = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
            json!({ "name": name, "key": key.to_string_lossy(), "text": text(file).ok() })
        });
        let mut start = start::describe();
        start["checker"] = json!("server");
        start["file"] = json!(file);
        self.assets.describe(&mut start);
        start
    }
}

fn text(file: &Path) -> io::Result<String> {
    let unreadable = |why: &dyn std::fmt::Display| io::Error::other(format!("cannot read {}: {why}", file.display()));
    let source = source::open(file).map_err(|why| unreadable(&why))?;
    match source.written() {
        _ if is_definition(file) => Ok(blank(&format!("\"{}\"", file.file_name().unwrap_or_default().display()))),
        text if text.len() > MAX_BODY => {
            Err(unreadable(&format!("the playground takes at most {} MiB", MAX_BODY >> 20)))
        }
        text => Ok(text.to_owned()),
    }
}
