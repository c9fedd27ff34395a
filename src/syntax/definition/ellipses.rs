//! Finds each `…` in a text, with the first and the last of the items that it stands between.

use std::ops::Range;

use super::implied::{Indexes, PICKING};
use super::lexemes::{self, Lexeme, offset};
use crate::syntax::is_word;

const OPENING: &str = "([{⟨";
const CLOSING: &str = ")]}⟩";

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
    let dots: Vec<usize> = (0..all.len()).filter(|&at| is_ellipsis(all[at].written)).collect();
    let (mut found, mut rest) = (Vec::new(), &dots[..]);
    while let [at, later @ ..] = rest {
        let pair = later.first().and_then(|&next| around_one(text, &all, [*at, next]));
        rest = if pair.is_some() { &later[1..] } else { later };
        match pair {
            Some(pair) => found.extend(pair),
            None => found.extend(around(text, &all[..*at], &all[at + 1..])),
        }
    }
    found
}

/// The two rows of `a_1, …, b_i, …, c_k`: what comes before the picked element, and what comes after it.
fn around_one<'t>(text: &'t str, all: &[Lexeme<'t>], [early, late]: [usize; 2]) -> Option<[Ellipsis<'t>; 2]> {
    let separator = all.get(early + 1)?.written;
    let is_separator = |at: usize| all.get(at).is_some_and(|lexeme| lexeme.written == separator);
    if early == 0 || late < early + 4 || ![early - 1, late - 1, late + 1].into_iter().all(is_separator) {
        return None;
    }
    let first = &all[early - 1 - item_length(all[..early - 1].iter().rev(), separator, [CLOSING, OPENING])..early - 1];
    let middle = &all[early + 2..][..item_length(all[early + 2..].iter(), separator, [OPENING, CLOSING])];
    let last = &all[late + 2..][..item_length(all[late + 2..].iter(), separator, [OPENING, CLOSING])];
    let (picked, _) = indexed(middle, |index| PICKING.contains(&index)).filter(|_| early + 3 + middle.len() == late)?;
    let row = |item: &[Lexeme<'t>], whole: &[Lexeme<'t>], side: &str, is_index: fn(&str) -> bool| {
        let (index, families) = indexed(item, is_index)?;
        let indexes = Indexes { first: index, last: format!("{side} {picked}"), families, may_pick: false };
        Some(Ellipsis { place: place(text, whole), first: &text[place(text, item)], indexes })
    };
    Some([
        row(first, &all[early - 1 - first.len()..=early], "before", |index| index == "0" || index == "1")?,
        row(last, &all[late..late + 2 + last.len()], "after", |index| index.starts_with(char::is_alphabetic))?,
    ])
}

/// How many lexemes come before a separator, or a closing bracket that is not their own.
fn item_length<'l, 't: 'l>(
    lexemes: impl Iterator<Item = &'l Lexeme<'t>>,
    separator: &str,
    [opening, closing]: [&str; 2],
) -> usize {
    let mut depth = 0;
    let is_inside = |lexeme: &&Lexeme| {
        depth += i32::from(opening.contains(lexeme.written)) - i32::from(closing.contains(lexeme.written));
        depth > 0 || depth == 0 && lexeme.written != separator
    };
    lexemes.take_while(is_inside).count()
}

/// The first index after a `_` that `is_index` accepts, and the metavariables that have it.
fn indexed(item: &[Lexeme], is_index: impl Fn(&str) -> bool) -> Option<(String, Vec<(String, String)>)> {
    let parts = item.iter().filter(|lexeme| is_word(lexeme.written)).filter_map(|lexeme| {
        let (before, rest) = lexeme.written.split_at(lexeme.written.find('_')? + 1);
        Some((before, rest.split_at_checked(1)?))
    });
    let parts: Vec<_> = parts.collect();
    let index = parts.iter().map(|(_, (index, _))| *index).find(|index| is_index(index))?;
    let families = parts
        .iter()
        .filter(|(_, (own, _))| *own == index)
        .map(|&(before, (_, after))| (before.to_owned(), after.to_owned()));
    Some((index.to_owned(), families.collect()))
}

fn place(text: &str, lexemes: &[Lexeme]) -> Range<usize> {
    let (first, last) = (lexemes[0].written, lexemes[lexemes.len() - 1].written);
    offset(text, first)..offset(text, last) + last.len()
}

fn around<'t>(text: &'t str, before: &[Lexeme<'t>], after: &[Lexeme<'t>]) -> Option<Ellipsis<'t>> {
    let has_separator = before.last()?.written == after.first()?.written;
    let (before, after) = if has_separator { (&before[..before.len() - 1], &after[1..]) } else { (before, after) };

    (1..=before.len().min(after.len())).rev().find_map(|length| {
        let (first, last) = (&before[before.len() - length..], &after[..length]);
        let (item, indexes) = (place(text, first), indexes(first, last)?);
        Some(Ellipsis { place: item.start..place(text, last).end, first: &text[item], indexes })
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
        let indexes = found.get_or_insert(Indexes {
            first: from.to_owned(),
            last: to.to_owned(),
            families: Vec::new(),
            may_pick: true,
        });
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
