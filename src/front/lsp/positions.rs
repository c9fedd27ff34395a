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
    let mut source = Source::verbatim("", text.as_str());
    for end in [range.start, range.end] {
        if let Some(pair) = pair_around(&source, end) {
            text.replace_range(pair, "\u{FFFD}\u{FFFD}");
            source = Source::verbatim("", text.as_str());
        }
    }
    let start = offset(&source, range.start);
    text.replace_range(start..offset(&source, range.end).max(start), &change.text);
    text
}

/// The character whose two code units a position lies between. An edit there leaves two halves, each a column wide.
fn pair_around(source: &Source, position: Position) -> Option<Range<usize>> {
    let before = Position::new(position.line, position.character.checked_sub(1)?);
    let start = offset(source, before);
    let pair = source.written()[start..].chars().next().filter(|own| own.len_utf16() == 2)?;
    (range(source, start..start).start == before).then(|| start..start + pair.len_utf8())
}
