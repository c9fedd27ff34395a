//! What the web page asks of the checker. `serve` brings its questions over HTTP, and a site's worker by a call.
//!
//! No text is kept: each question comes with all the text that it is about.

mod answers;
mod findings;
mod places;
pub mod start;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

pub use self::answers::Question;
use crate::base::halt::Halt;
use crate::check::Checker;
use crate::tools::assist::Draft;

#[derive(Deserialize)]
pub struct Request {
    text: String,
    /// The name of the text's file, whose ending tells a definition from a proof file.
    name: Option<String>,
    /// The other files that the text may name, by their paths from its folder.
    #[serde(default)]
    files: BTreeMap<String, String>,
    #[serde(flatten)]
    pub question: Question,
}

pub struct Page {
    checker: Checker,
    /// Where a text with no name is taken to be. Named ones lie beside it.
    pub path: PathBuf,
}

impl Page {
    pub fn new(checker: Checker, path: PathBuf) -> Page {
        Page { checker, path }
    }

    pub fn answer(&self, Request { text, name, files, question }: Request, halt: &Halt) -> Value {
        let _ = files;
        let path = name.map_or_else(|| self.path.clone(), |name| self.path.with_file_name(name));
        self.checker.languages.forget_changed();
        question.answer(&Draft::new(&self.checker.halted_by(halt), path, text), halt)
    }
}
