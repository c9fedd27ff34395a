//! A file that the editor has open.

use std::path::PathBuf;

use lsp_types::{Position, TextDocumentItem, TextEdit, Uri};

use super::{positions, uris};
use crate::base::halt::Halt;
use crate::check::Checker;
use crate::tools::assist::{Draft, Edit};

/// The editor's name for the language of definitions. It tells what a file is that has no name yet.
const DEFINITION_ID: &str = "hence-lang";

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub draft: Draft,
    /// Stops all work on `draft`.
    pub halt: Halt,
}

impl Document {
    pub fn open(checker: &Checker, opened: TextDocumentItem, halt: &Halt) -> Document {
        let mut path = uris::path(&opened.uri);
        if opened.language_id == DEFINITION_ID && path.extension().is_none() {
            path.set_extension("lang");
        }
        Document::new(checker, opened.uri, path, opened.version, opened.text, halt)
    }

    pub fn with_text(&self, checker: &Checker, version: i32, text: String, halt: &Halt) -> Document {
        Document::new(checker, self.uri.clone(), self.draft.path.clone(), version, text, halt)
    }

    fn new(checker: &Checker, uri: Uri, path: PathBuf, version: i32, text: String, halt: &Halt) -> Document {
        let mut draft = Draft::new(&checker.halted_by(halt), path, text);
        draft.source = checker.translate(draft.source, draft.path.parent());
        Document { uri, version, draft, halt: halt.clone() }
    }

    pub fn offset(&self, position: Position) -> usize {
        positions::offset(&self.draft.source, position)
    }

    pub fn edit(&self, edit: Edit) -> TextEdit {
        TextEdit::new(positions::range(&self.draft.source, edit.range), edit.text)
    }
}
