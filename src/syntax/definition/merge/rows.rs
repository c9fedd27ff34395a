//! Warns of an alternative such as `(e1, ..., ek)`, whose dots are a token and do not repeat anything.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::syntax::definition::{Flaw, lexemes};

pub fn warning(shape: &str) -> Option<Flaw<'_>> {
    let words: Vec<&str> = lexemes::split(shape).iter().map(|lexeme| lexeme.written).collect();
    let dots = words.iter().position(|word| ["...", "…"].contains(word))?;
    let (before, after, separator) = match (&words[..dots], &words[dots + 1..]) {
        ([before @ .., left], [right, after @ ..]) if left == right => (before, after, Some(left.trim_matches('"'))),
        (before, after) => (before, after, None),
    };
    let is_repeated = |item: &&[&str]| {
        let pairs = || item.iter().zip(after);
        pairs().all(|(first, last)| first == last || family(first, last).is_some())
            && pairs().any(|(first, last)| first != last)
    };
    let item = (1..=before.len().min(after.len())).map(|length| &before[before.len() - length..]).find(is_repeated)?;
    let element: Vec<&str> = item.iter().zip(after).map(|(first, last)| family(first, last).unwrap_or(first)).collect();
    let separated = separator.map(|separator| format!(" separated by \"{separator}\"")).unwrap_or_default();
    let (text, element) = (words[dots], element.join(" "));
    let message = format!("in an alternative, `{text}` is a token, and repeats nothing");
    let fault = Fault::warning(Code::DefinitionGrammar, Span::new(0, text.len()), message)
        .help(format!("declare `item : Item ::= {element}  (bare)` and `items : Items = list of Item{separated}`"))
        .help(format!("write `items` here; rules may still use `{text}`"))
        .help("if it is meant as a token, put it in double quotes");
    Some(Flaw { text, fault })
}

/// The `e` of `e1` and `ek`.
fn family<'a>(first: &'a str, last: &str) -> Option<&'a str> {
    let stem = first.strip_suffix(['0', '1'])?.trim_end_matches('_');
    let index = last.strip_prefix(stem)?.trim_start_matches('_');
    (!stem.is_empty() && matches!(index.as_bytes(), [b'a'..=b'z'])).then_some(stem)
}
