//! Notations that people bring from elsewhere. One is named only if the text can be read once it is
//! replaced, so nothing here knows a language.

use std::ops::Range;

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::Sort;
use crate::syntax::phrase::Reader;
use crate::syntax::{digits, is_word, is_word_char, word_length};

/// The longest text on which repairs are tried.
const TRIED: usize = 2_000;

/// Each foreign spelling, and one that may be meant by it.
const SPELLINGS: [(&str, &str); 22] = [
    ("mod", "%"),
    ("div", "/"),
    ("÷", "/"),
    ("·", "*"),
    ("⋅", "*"),
    ("**", "^"),
    ("²", "^2"),
    ("³", "^3"),
    ("<>", "!="),
    ("/=", "!="),
    ("=/=", "!="),
    ("=<", "<="),
    ("==", "="),
    ("=", ":="),
    ("<-", ":="),
    ("←", ":="),
    (":", "."),
    (",", " and "),
    ("⊤", "true"),
    ("T", "true"),
    ("⊥", "false"),
    ("F", "false"),
];

/// Other ways to group. An empty opening is a word that only closes.
const BRACKETS: [(&str, &str); 7] =
    [("{", "}"), ("begin", "end"), ("", "od"), ("", "fi"), ("", "end"), ("", "done"), ("", "endif")];

/// What to tell the reader, and the one replacement that does it, if one does.
pub(super) struct Repair {
    pub help: String,
    pub edit: Option<(Range<usize>, String)>,
}

/// Whether the text is worth reading again for the sake of a hint.
pub(super) fn may_retry(reader: &Reader, text: &str, longest: usize) -> bool {
    text.len() <= longest && !reader.terms.is_spent()
}

/// A change that makes a phrase of `text`, which cannot be read from `at` on.
pub(super) fn repair(reader: &mut Reader, text: &str, at: usize, sort: Sort) -> Option<Repair> {
    if !may_retry(reader, text, TRIED) {
        return None;
    }
    respell(reader, text, at, sort)
        .or_else(|| rebracket(reader, text, sort))
        .or_else(|| mend_at(reader, text, at, sort))
}

fn reads(reader: &mut Reader, text: &str, edits: &[(Range<usize>, &str)], sort: Sort) -> bool {
    if edits.is_empty() || !may_retry(reader, text, TRIED) {
        return false;
    }
    let mut mended = text.to_owned();
    for (range, with) in edits.iter().rev() {
        mended.replace_range(range.clone(), with);
    }
    reader.read(&mended, sort).is_ok()
}

fn respell(reader: &mut Reader, text: &str, at: usize, sort: Sort) -> Option<Repair> {
    SPELLINGS.into_iter().find_map(|(wrong, right)| {
        let all: Vec<(Range<usize>, &str)> = occurrences(text, wrong).map(|range| (range, right)).collect();
        let mut nearest = all.iter().filter(|(range, _)| range.start <= at).rev().take(3);
        let one = nearest.find(|&edit| reads(reader, text, std::slice::from_ref(edit), sort));
        (one.is_some() || all.len() > 1 && reads(reader, text, &all, sort)).then(|| Repair {
            help: format!("write `{}` for `{wrong}`", right.trim()),
            edit: one.map(|(range, _)| (range.clone(), right.to_owned())),
        })
    })
}

fn rebracket(reader: &mut Reader, text: &str, sort: Sort) -> Option<Repair> {
    BRACKETS.into_iter().find_map(|(open, close)| {
        let opening = occurrences(text, open).map(|range| (range, "("));
        let closing = occurrences(text, close).map(|range| (range, if open.is_empty() { "" } else { ")" }));
        let mut edits: Vec<(Range<usize>, &str)> = opening.chain(closing).collect();
        edits.sort_by_key(|(range, _)| range.start);
        // The first and the last may be a triple's own braces.
        let inner = edits.get(2..edits.len().saturating_sub(2)).unwrap_or_default();
        let written = if open.is_empty() { format!("`{close}`") } else { format!("`{open} … {close}`") };
        (reads(reader, text, &edits, sort) || reads(reader, text, inner, sort))
            .then(|| Repair { help: format!("there is no {written} here: group with round brackets"), edit: None })
    })
}

/// Puts a token in at `at`, or takes one out.
fn mend_at(reader: &mut Reader, text: &str, at: usize, sort: Sort) -> Option<Repair> {
    let (before, found) = (&text[..at], token_at(reader, &text[at..]));
    let follows_numeral = before.ends_with(|c: char| c.is_ascii_digit())
        && (is_word(found) && !found.contains(|c: char| c.is_ascii_digit()) || found == "(");
    let (range, with, help) = match found {
        "|-" | "⊢" if before.is_empty() => (at..at + found.len(), "", format!("leave out the `{found}`")),
        _ if follows_numeral => (at..at, " * ", "a product is written with `*`".to_owned()),
        _ if sort == Sort::JUDGEMENT => (0..0, "|= ", "an assertion that is always true is written `|= …`".to_owned()),
        _ => return None,
    };
    reads(reader, text, &[(range.clone(), with)], sort).then(|| Repair { help, edit: Some((range, with.to_owned())) })
}

/// Warns of a `^` that is read as a power, where `∧` would make sense too. That takes a chain of
/// comparisons, such as `x = 1 ^ y = 2`. The text is at `span`, and can be read.
pub fn caret_for_and(reader: &mut Reader, text: &str, span: Span, sort: Sort) -> Option<Fault> {
    let at = text.find(" ^ ").filter(|_| text.len() <= TRIED)? + 1;
    let has = |and: &str| occurrences(text, and).next().is_some();
    let knows_how = ["∧", "and", "&", "&&", "/\\"].into_iter().any(has);
    let carets = text[at - 1..].match_indices(" ^ ").map(|(offset, _)| at + offset).take(8);
    // A variable alone can be an assertion too, so a side counts only if it has a comparison.
    let compares = |side: &str| side.contains(['=', '<', '>', '≤', '≥', '≠']);
    let mut carets = carets.filter(|&at| {
        !knows_how && compares(&text[..at]) && compares(text[at..].split('}').next().unwrap_or_default())
    });
    let at = carets.find(|&at| reads(reader, text, &[(at..at + 1, "∧")], sort))?;
    let place = Span::new(span.start as usize + at, span.start as usize + at + 1);
    Some(
        Fault::warning(Code::Ambiguous, place, "this `^` is read as a power, in a chain of comparisons")
            .help("for a conjunction, write `and` or `/\\`")
            .help("for a power, leave out the spaces around `^`"),
    )
}

/// The word, numeral or symbol that `rest` starts with.
pub(super) fn token_at<'t>(reader: &Reader, rest: &'t str) -> &'t str {
    let run = rest.bytes().take_while(|byte| b"!#%&*+-./:<=>@\\^|~".contains(byte)).count();
    let single = rest.chars().next().map_or(0, char::len_utf8);
    let lengths = [word_length(rest), digits(rest), reader.parser.symbol_length(rest).unwrap_or(0), run, single];
    &rest[..lengths.into_iter().max().unwrap_or(0)]
}

/// Where the text has this spelling, other than as a part of a longer word or run of symbols.
fn occurrences<'t>(text: &'t str, spelling: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
    let is_symbol = |c: char| "!&*/:<=>\\|~-".contains(c);
    let joins = move |c: char| {
        if is_word(spelling) { is_word_char(c) } else { spelling.starts_with(is_symbol) && is_symbol(c) }
    };
    let ranges = text.match_indices(spelling).map(|(at, found)| at..at + found.len());
    ranges.filter(move |range| {
        !range.is_empty() && !text[..range.start].ends_with(joins) && !text[range.end..].starts_with(joins)
    })
}

/// Whether the text starts with a substitution, such as `[x + 1/x]`.
pub(super) fn starts_with_substitution(text: &str) -> bool {
    let inside = text.strip_prefix(['[', '{']).and_then(|rest| rest.split_once([']', '}'])).map(|(inside, _)| inside);
    let name = inside.and_then(|inside| inside.rsplit_once('/')).map(|(_, name)| name.trim());
    name.is_some_and(|name| digits(name) == 0 && word_length(name) == name.len() && !name.is_empty())
}
