//! Finds each `…` in a text, with the first and the last of the items that it stands between.

use std::ops::Range;

use super::implied::Indexes;
use super::lexemes::{self, Lexeme, offset};
use crate::syntax::is_word;

pub struct Ellipsis<'t> {
    /// From the start of the first item to the end of the last.
    pub place: Range<usize>,
    pub first: &'t str,
    pub indexes: Indexes,
}

pub fn is_ellipsis(text: &str) -> bool {
    matches!(text, "..." | "…" | "⋯")
}

/// The ellipses that stand between two items which differ only in their indexes.
pub fn find(text: &str) -> Vec<Ellipsis<'_>> {
    let all = lexemes::split(text);
    let dots = (0..all.len()).filter(|&at| is_ellipsis(all[at].written));
    dots.filter_map(|at| around(text, &all[..at], &all[at + 1..])).collect()
}

fn around<'t>(text: &'t str, before: &[Lexeme<'t>], after: &[Lexeme<'t>]) -> Option<Ellipsis<'t>> {
    let has_separator = before.last()?.written == after.first()?.written;
    let (before, after) = if has_separator { (&before[..before.len() - 1], &after[1..]) } else { (before, after) };
    let end = |lexeme: &Lexeme| offset(text, lexeme.written) + lexeme.written.len();
    (1..=before.len().min(after.len())).rev().find_map(|length| {
        let (first, last) = (&before[before.len() - length..], &after[..length]);
        let start = offset(text, first[0].written);
        let indexes = indexes(first, last)?;
        Some(Ellipsis { place: start..end(&last[length - 1]), first: &text[start..end(&first[length - 1])], indexes })
    })
}

/// The indexes of two texts that differ in nothing else.
pub fn between(first: &str, last: &str) -> Option<Indexes> {
    indexes(&lexemes::split(first), &lexemes::split(last))
}

fn indexes(first: &[Lexeme], last: &[Lexeme]) -> Option<Indexes> {
    if first.len() != last.len() {
        return None;
    }
    let mut found: Option<Indexes> = None;
    for (a, b) in first.iter().zip(last).map(|(a, b)| (a.written, b.written)).filter(|(a, b)| a != b) {
        let (at, _) = a.bytes().zip(b.bytes()).enumerate().find(|(_, (a, b))| a != b)?;
        let (from, to) = (a.get(at..=at)?, b.get(at..=at)?);
        let is_index = from.as_bytes()[0].is_ascii_digit() && to.as_bytes()[0].is_ascii_alphabetic();
        let indexes =
            found.get_or_insert(Indexes { first: from.to_owned(), last: to.to_owned(), families: Vec::new() });
        if !is_word(a)
            || at == 0
            || !is_index
            || a[at + 1..] != b[at + 1..]
            || (from, to) != (&indexes.first, &indexes.last)
        {
            return None;
        }
        indexes.families.push((a[..at].to_owned(), a[at + 1..].to_owned()));
    }
    found
}
