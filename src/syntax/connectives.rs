//! The words and signs of the logic, and where they stand in a text.

use super::{is_word, is_word_char, word_length};

pub const IFF: &[&str] = &["<==>", "⟺"];
pub const IMPLIES: &[&str] = &["==>", "⟹"];
pub const OR: &[&str] = &["or", "∨"];
pub const AND: &[&str] = &["and", "∧"];
pub const NOT: &[&str] = &["not", "¬"];
pub const FORALL: &[&str] = &["forall", "∀"];
pub const EXISTS: &[&str] = &["exists", "∃"];
pub const BINARY: [&[&str]; 4] = [IFF, IMPLIES, OR, AND];

/// The rest of a text that starts with one of these.
pub fn after<'t>(text: &'t str, spellings: &[&str]) -> Option<&'t str> {
    let rest = |own: &&str| text.strip_prefix(own).filter(|rest| !is_word(own) || !rest.starts_with(is_word_char));
    spellings.iter().find_map(rest)
}

/// How much a character changes the depth of brackets.
pub fn nesting(c: char) -> i32 {
    i32::from("([{⟨⟦".contains(c)) - i32::from(")]}⟩⟧".contains(c))
}

/// The words, the runs of ASCII signs and the other characters that are outside all brackets and backquotes, each
/// with its offset.
pub fn outermost(text: &str) -> Vec<(usize, &str)> {
    let is_sign = |c: char| "<=>!-|:~".contains(c);
    let (mut found, mut at, mut depth, mut is_quoted) = (Vec::new(), 0, 0, false);
    while let Some(next) = text[at..].chars().next() {
        let rest = &text[at..];
        let length = word_length(rest).max(rest.find(|c| !is_sign(c)).unwrap_or(rest.len())).max(next.len_utf8());
        if depth <= 0 && !is_quoted && !next.is_whitespace() {
            found.push((at, &rest[..length]));
        }
        depth += nesting(next);
        is_quoted ^= next == '`';
        at += length;
    }
    found
}

/// The texts before and after each of these connectives, up to the first quantifier, which has all the rest.
pub fn splits<'t>(text: &'t str, spellings: &[&str]) -> Vec<(&'t str, &'t str)> {
    let (mut splits, mut starts_operand) = (Vec::new(), true);
    for (at, piece) in outermost(text) {
        if starts_operand && (FORALL.contains(&piece) || EXISTS.contains(&piece)) {
            break;
        } else if spellings.contains(&piece) {
            splits.push((&text[..at], &text[at + piece.len()..]));
        }
        starts_operand = NOT.contains(&piece) || BINARY.iter().any(|own| own.contains(&piece));
    }
    splits
}
