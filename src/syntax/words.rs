//! What counts as a word, in every kind of file.

use nom::combinator::{success, verify};
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

/// `λ` is a letter to Unicode, but `λx` is two tokens.
fn is_word_start(c: char) -> bool {
    (c.is_alphabetic() && c != 'λ') || c == '_' || c == '$'
}

pub fn is_word_char(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '\''
    } else {
        is_word_start(c) || is_combining_mark(c)
    }
}

/// The length of the word that `text` starts with, or 0.
#[inline]
pub fn word_length(text: &str) -> usize {
    match text.chars().next() {
        Some(first) if is_word_start(first) => {
            let rest = &text[first.len_utf8()..];
            first.len_utf8() + rest.find(|c| !is_word_char(c)).unwrap_or(rest.len())
        }
        _ => 0,
    }
}

pub fn is_word(text: &str) -> bool {
    !text.is_empty() && word_length(text) == text.len()
}

/// The words of a text, each with its offset.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at += text[at..].find(is_word_start)?;
        let word = &text[at..at + word_length(&text[at..])];
        at += word.len();
        Some((at - word.len(), word))
    })
}

pub fn word(input: &str) -> IResult<&str, &str> {
    let (word, rest) = input.split_at(word_length(input));
    verify(success(word), |word: &str| !word.is_empty()).parse(rest)
}
