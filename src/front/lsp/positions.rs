//! The protocol's positions, which count lines from 0 and columns in UTF-16 code units.

use std::ops::Range;

use lsp_types::{Position, TextDocumentContentChangeEvent};

use crate::base::source::Source;
use crate::tools::assist::utf16;

/// The offset in the text as written. A position beyond the end of a line or the text is at that end.
pub fn offset(source: &Source, position: Position) -> usize {
    let (text, line) = (source.written(), position.line as usize + 1);
    if line > source.written_line(text.len()) {
        return text.len();
    }
    let line = source.line_range(line);
    line.start + utf16::offset(&text[line], position.character as usize)
}

pub fn range(source: &Source, range: Range<usize>) -> lsp_types::Range {
    let position = |at: usize| {
        let line = source.written_line(at);
        let units = utf16::length(&source.written()[source.line_range(line).start..at]);
        Position::new(line as u32 - 1, units as u32)
    };
    lsp_types::Range::new(position(range.start), position(range.end))
}

pub fn apply(mut text: String, change: TextDocumentContentChangeEvent) -> String {
    let Some(range) = change.range else { return change.text };
    let source = Source::verbatim("", text.as_str());
    let start = offset(&source, range.start);
    text.replace_range(start..offset(&source, range.end).max(start), &change.text);
    text
}
