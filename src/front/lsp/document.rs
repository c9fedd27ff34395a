//! A file that the editor has open.

use lsp_types::{Position, TextEdit, Uri};

use super::{files, positions};
use crate::base::halt::Halt;
use crate::check::Checker;
use crate::tools::assist::{Draft, Edit};

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub draft: Draft,
    /// Stops all work on `draft`.
    pub halt: Halt,
}

impl Document {
    pub fn new(checker: &Checker, uri: Uri, version: i32, text: String, halt: &Halt) -> Document {
        let mut draft = Draft::new(&checker.halted_by(halt), files::path(&uri), text);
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
