//! `restrict PATTERN where CONDITION else "message"`

use super::Flaw;
use super::figures::with_message;
use crate::syntax::{split_at_commas, words};

/// A restriction, cut into its pieces.
#[derive(Clone)]
pub struct RestrictionItem<'a> {
    pub pattern: &'a str,
    /// Each condition, with its message.
    pub conditions: Vec<(&'a str, Option<&'a str>)>,
}

pub fn parse(text: &str) -> Result<RestrictionItem<'_>, Flaw<'_>> {
    // The pattern may have a `where` of its own, but no quotes.
    let unquoted = &text[..text.find(['"', '`']).unwrap_or(text.len())];
    match words(unquoted).filter(|&(_, word)| word == "where").last() {
        Some((at @ 1.., keyword)) => Ok(RestrictionItem {
            pattern: text[..at].trim_end(),
            conditions: split_at_commas(&text[at + keyword.len()..]).into_iter().map(with_message).collect(),
        }),
        _ => Err(Flaw::syntax(text, "expected `restrict PATTERN where CONDITION`")),
    }
}
