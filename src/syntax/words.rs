//! What counts as a word, in every kind of file.

use nom::combinator::{success, verify};
use nom::{IResult, Parser};
use unicode_normalization::char::is_combining_mark;

use crate::base::source::is_symbol;

/// The words that start the items of a definition.
pub const DEFINITION_KEYWORDS: [&str; 13] = [
    "language",
    "part",
    "extends",
    "syntax",
    "token",
    "comment",
    "judgement",
    "notation",
    "property",
    "function",
    "restrict",
    "rules",
    "remove",
];

/// `λ` is a letter to Unicode, but `λx` is two tokens.
fn is_word_start(c: char) -> bool {
    (!is_symbol(c) && c.is_alphabetic() && c != 'λ') || c == '_' || c == '$'
}

const IS_ASCII_WORD_CHAR: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
        byte += 1;
    }
    table
};

#[inline]
pub fn is_word_char(c: char) -> bool {
    if c.is_ascii() { IS_ASCII_WORD_CHAR[c as usize] } else { is_word_start(c) || is_combining_mark(c) }
}

/// The length of the word that `text` starts with, or 0.
#[inline(always)]
pub fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = usize::from(matches!(bytes.first(), Some(b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$')));
    while length > 0 && bytes.get(length).is_some_and(|&byte| IS_ASCII_WORD_CHAR[usize::from(byte)]) {
        length += 1;
    }
    if bytes.get(length).is_none_or(u8::is_ascii) { length } else { unicode_word_length(text) }
}

fn unicode_word_length(text: &str) -> usize {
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

/// How many digits the text starts with.
pub fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
