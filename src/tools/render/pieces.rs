//! Cuts text into a language's tokens, with no regard to its grammar, so that any text can be typeset.

use crate::kernel::language::{Grammar, Token, TokenId};
use crate::syntax::{is_word, word_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Keyword,
    Symbol,
    Name,
    Number,
    Space,
}

/// The words of proof files and of side conditions, which are set like a language's keywords.
const CONNECTIVES: &str = "and by declare decreases def else given if induction invariant loops normal not or \
    predicate function restrict stuck then variant where";

pub fn pieces<'t>(grammar: &Grammar, text: &'t str) -> impl Iterator<Item = (PieceKind, &'t str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let (kind, length) = first(grammar, rest)?;
        let piece;
        (piece, rest) = rest.split_at(length);
        Some((kind, piece))
    })
}

fn first(grammar: &Grammar, text: &str) -> Option<(PieceKind, usize)> {
    let run = |belongs: fn(char) -> bool| text.len() - text.trim_start_matches(belongs).len();
    let (first, word) = (text.chars().next()?, &text[..word_length(text)]);
    if first.is_whitespace() {
        return Some((PieceKind::Space, run(char::is_whitespace)));
    }
    // A letter that is only another way to write a token, as `Z` is for `int`, is far more often a name.
    let is_letter = |spelling: &str| matches!(spelling.as_bytes(), [only] if only.is_ascii_alphabetic());
    let splits_word = |spelling: &str| {
        spelling.ends_with(|c: char| c.is_ascii_alphabetic()) && text[spelling.len()..].starts_with(char::is_alphabetic)
    };
    let mut longest: Option<&str> = None;
    for token in &grammar.tokens {
        for own in &token.spellings {
            // The first byte rules out nearly all of them, and this runs for each piece of each picture.
            if own.as_bytes().first() == text.as_bytes().first()
                && text.starts_with(own)
                && own.len() >= longest.map_or(word.len(), str::len)
                && (own == token.text() || !is_letter(own))
                && !splits_word(own)
            {
                longest = Some(own);
            }
        }
    }
    Some(match longest {
        Some(spelling) => (if is_word(spelling) { PieceKind::Keyword } else { PieceKind::Symbol }, spelling.len()),
        None if CONNECTIVES.split(' ').any(|own| own == word) => (PieceKind::Keyword, word.len()),
        None if !word.is_empty() => (PieceKind::Name, word.len()),
        None if first.is_ascii_digit() => (PieceKind::Number, run(|c| c.is_ascii_digit())),
        None => (PieceKind::Symbol, first.len_utf8()),
    })
}

/// The tokens that have this spelling.
pub fn spelt<'g>(grammar: &'g Grammar, spelling: &'g str) -> impl Iterator<Item = (TokenId, &'g Token)> {
    let all = grammar.tokens.iter().enumerate().map(|(at, token)| (TokenId(at as u8), token));
    all.filter(move |(_, token)| token.spellings.iter().any(|own| own == spelling))
}

/// The arrow and the `*` or count of a word such as `→^3`, which is set with that raised.
pub fn raised(word: &str) -> Option<(&str, &str)> {
    let (arrow, count) = word.split_once('^').or_else(|| Some((word.strip_suffix('*')?, "*")))?;
    let is_count = count == "*" || count.chars().all(char::is_alphanumeric);
    (arrow.starts_with(['→', '⇒', '⇝']) && is_count && word.len() < 30).then_some((arrow, count))
}
