//! The layout of a theorem: where its formula ends, and its proof starts.

use crate::base::source::{Source, Span};
use crate::syntax::connectives::{BINARY, after, nesting, outermost};

pub struct Layout {
    pub formula: Span,
    /// Its reason and the block under it, unless there is no more than `by ?`.
    pub proof: Option<Span>,
}

pub fn layout(source: &Source, body: Span) -> Layout {
    let whole = source.with_long_arrows(body);
    let text = whole.trim();
    let (mut length, mut depth, mut goes_on) = (0, 0, true);
    for line in text.split_inclusive('\n') {
        let start = line.trim();
        let continues = after(start, &["by"]).is_some() || BINARY.iter().any(|own| after(start, own).is_some());
        if !(goes_on || continues || start.is_empty()) {
            break;
        }
        length += line.len();
        depth += line.chars().map(nesting).sum::<i32>();
        if let Some(&(_, last)) = outermost(&text[..length]).last().filter(|_| !start.is_empty()) {
            goes_on = depth > 0 || last == "." || BINARY.iter().any(|own| own.contains(&last));
        }
        if length > LONGEST {
            break;
        }
    }
    let end = outermost(&text[..length]).into_iter().rfind(|&(_, word)| word == "by").map_or(length, |(at, _)| at);
    let (formula, proof) = (text[..end].trim_end(), text[end..].trim());
    let is_open = proof.is_empty() || after(proof, &["by"]).is_some_and(|reason| reason.trim() == "?");
    let span = |part: &str| source.span(&source.slice(body)[Span::of(part, &whole).range()]);
    Layout { formula: span(formula), proof: (!is_open).then(|| span(proof)) }
}

/// No formula has so many bytes, so no more lines need be looked at.
const LONGEST: usize = 8000;
