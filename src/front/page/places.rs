//! Places and edits as the page counts them, in UTF-16 code units.

use std::ops::Range;

use serde_json::{Value, json};

use crate::tools::assist::{Action, Draft, utf16};

pub fn action(draft: &Draft, Action { title, rule, edit }: Action) -> Value {
    json!({ "title": title, "rule": rule, "place": place(draft, edit.range), "text": edit.text })
}

pub fn place(draft: &Draft, range: Range<usize>) -> [usize; 2] {
    [range.start, range.end].map(|end| utf16::length(&draft.source.written()[..end]))
}
