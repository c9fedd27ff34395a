//! Respells the symbols in a phrase, and keeps its author's brackets, abbreviations and notation.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::Symbols;
use super::pieces::{pieces, spelt};
use crate::base::source::{Source, Span};
use crate::check::{Scope, Trace};
use crate::kernel::language::{Grammar, Part, Production, Token, TokenId};
use crate::kernel::term::Sort;
use crate::syntax::phrase::Reader;
use crate::syntax::proof::trace::Line;
use crate::syntax::proof::{Item, ItemKind, headings};
use crate::syntax::{Arrows, arrows, is_word, is_word_char};

/// The symbols that are right even for a token that its definition writes in ASCII. Others may
/// not be: `!` is not always `¬`, nor `<` a bracket.
const ALWAYS_RIGHT: [char; 9] = ['→', '⇒', '⇝', '↦', '⊢', '⊨', '≤', '≥', '≠'];

/// New text for a part of some text.
pub type Edit = (Span, String);

/// The edits that give `text` these symbols. If it is a phrase of one of the sorts, its grammar
/// tells which token each symbol is, and it is made sure that the phrase stays the same.
fn edits(scope: &mut Scope, text: &str, sorts: &[Sort], symbols: Symbols) -> Vec<Edit> {
    edits_by(scope.reader(), text, sorts, symbols)
}

/// [`edits`], for text that this reader reads.
pub fn edits_by(mut reader: Reader, text: &str, sorts: &[Sort], symbols: Symbols) -> Vec<Edit> {
    let grammar = reader.grammar;
    if symbols == Symbols::Ascii && text.is_ascii() {
        return Vec::new();
    }
    let Some((sort, phrase)) = sorts.iter().find_map(|&sort| Some((sort, reader.read(text, sort).ok()?))) else {
        // Where bars are brackets, `|x|=1` and `||x| - 1|` hold no `|=` or `||`.
        let has_bars = grammar.find_token("|").is_some() && pieces(grammar, text).any(|(_, piece)| piece == "|");
        let tokens = pieces(grammar, text)
            .filter(|(_, piece)| !(has_bars && piece.starts_with('|')))
            // Nor does `->>` hold a `->`.
            .filter(|(_, piece)| !(piece.ends_with('>') && text[Span::of(piece, text).end as usize..].starts_with('>')))
            .map(|(_, piece)| (Span::of(piece, text), spelt(grammar, piece).map(|(id, _)| id).collect()));
        return replacements(grammar, text, &tokens.collect::<Vec<_>>(), symbols, false);
    };
    let tokens = reader.tokens(text, sort).unwrap_or_default();
    let mut tries = [false, true].into_iter().map(|spaced| replacements(grammar, text, &tokens, symbols, spaced));
    tries
        .find(|edits| {
            edits.is_empty() || reader.read(&apply(text, Span::of(text, text), edits), sort).ok() == Some(phrase)
        })
        .unwrap_or_default()
}

/// The text with these symbols, or as it is.
pub fn respell(scope: &mut Scope, text: &str, sorts: &[Sort], symbols: Option<Symbols>) -> String {
    apply(text, Span::of(text, text), &symbols.map(|symbols| edits(scope, text, sorts, symbols)).unwrap_or_default())
}

/// A judgement that can be put on one line: where the end of a line stands for a token, such as `;`, that is written.
pub fn with_separators(scope: &mut Scope, text: &str) -> String {
    let language = scope.language.clone();
    let separator = |production: &Production| match production.parts[..] {
        [Part::Hole(sort), Part::Token(id), Part::Hole(_)] if language.grammar.token(id).is_implied_by_lines => {
            Some((sort, language.grammar.token(id).text()))
        }
        _ => None,
    };
    let found = text.contains('\n').then(|| language.grammar.productions.iter().find_map(separator)).flatten();
    let Some((sort, separator)) = found else { return text.to_owned() };
    let mut places = scope.reader().locate(text, Sort::JUDGEMENT);
    places.retain(|&(phrase, _)| scope.terms.sorts(phrase).contains(sort));
    let starts: BTreeSet<usize> = places.iter().map(|(_, span)| span.start as usize).collect();
    let ends: BTreeSet<usize> = places.iter().map(|(_, span)| text[..span.end as usize].trim_end().len()).collect();
    let is_followed = |&end: &usize| {
        let next = text.len() - text[end..].trim_start().len();
        text[end..next].contains('\n') && starts.contains(&next) && !text[..end].ends_with(separator)
    };
    let edits: Vec<Edit> =
        ends.into_iter().filter(is_followed).map(|end| (Span::new(end, end), separator.to_owned())).collect();
    apply(text, Span::of(text, text), &edits)
}

/// A part of a text, after edits that are in order and within it.
pub fn apply(text: &str, part: Span, edits: &[Edit]) -> String {
    let (mut out, mut done) = (String::new(), part.start as usize);
    for (span, new) in edits {
        out.extend([&text[done..(span.start as usize).max(done)], new]);
        done = done.max(span.end as usize);
    }
    out + &text[done..(part.end as usize).max(done)]
}

/// How a token that is now `written` should be spelt, if that is otherwise.
pub fn spelling<'g>(token: &'g Token, written: &str, symbols: Symbols) -> Option<&'g str> {
    let new = match symbols {
        Symbols::Ascii if !written.is_ascii() => Some(token.ascii()).filter(|ascii| ascii.is_ascii()),
        Symbols::Unicode if written.is_ascii() && !token.text().is_ascii() => Some(token.text()),
        Symbols::Unicode if written.is_ascii() && !is_word(written) => {
            token.spellings.iter().map(String::as_str).find(|spelling| spelling.starts_with(ALWAYS_RIGHT))
        }
        _ => None,
    };
    new.filter(|&new| new != written)
}

pub fn replacements(
    grammar: &Grammar,
    text: &str,
    tokens: &[(Span, SmallVec<[TokenId; 2]>)],
    symbols: Symbols,
    spaced: bool,
) -> Vec<Edit> {
    let edit = |(span, tokens): &(Span, SmallVec<[TokenId; 2]>)| {
        let (before, written, after) = (&text[..span.start as usize], &text[span.range()], &text[span.end as usize..]);
        // A symbol that may be several tokens gets only a spelling that they all have.
        let choices: Option<SmallVec<[&str; 2]>> =
            tokens.iter().map(|&token| spelling(grammar.token(token), written, symbols)).collect();
        let suits_all =
            |new: &&str| tokens.iter().all(|&token| grammar.token(token).spellings.iter().any(|own| own == new));
        let new = choices?.into_iter().find(suits_all)?;
        let touches = |neighbour: Option<char>, own: Option<char>, brackets: &str| {
            let apart = spaced || is_word(new) || own.is_some_and(is_word_char) && neighbour.is_some_and(is_word_char);
            neighbour.is_some_and(|c| apart && !c.is_whitespace() && !brackets.contains(c))
        };
        let opens_comment =
            before.ends_with('(') && new.starts_with('*') || before.ends_with('/') && new.starts_with('/');
        let left = opens_comment || touches(before.chars().next_back(), new.chars().next(), "([{⟨⟦¬");
        let right = touches(after.chars().next(), new.chars().next_back(), ")]}⟩⟧,;");
        // `not b` becomes `¬b`.
        let closes_up = !spaced && is_word(written) && ["¬", "∀", "∃"].contains(&new) && after.starts_with(' ');
        let space = |needed: bool| if needed { " " } else { "" };
        Some((Span { end: span.end + u32::from(closes_up), ..*span }, [space(left), new, space(right)].concat()))
    };
    tokens.iter().filter_map(edit).collect()
}

/// The edits for an item that is not a derivation or a trace, as spans of the source.
pub fn item_edits(scope: &mut Scope, source: &Source, item: Item, symbols: Symbols) -> Vec<Edit> {
    let body = source.slice(item.body);
    let (text, sorts) = match (item.kind, headings::def(body)) {
        // In a formula or a definition, a symbol need not be the language's.
        (ItemKind::Language | ItemKind::Use | ItemKind::Extend | ItemKind::Property, _) => return Vec::new(),
        _ if scope.is_theorem(item) => return Vec::new(),
        (ItemKind::Def, Some((_, phrase))) => (phrase, scope.language.grammar.phrase_sorts().collect()),
        (ItemKind::Assume | ItemKind::Declare | ItemKind::Function, _) => (body, vec![Sort::JUDGEMENT]),
        _ => (body, Vec::new()),
    };
    let start = source.span(text).start;
    let moved = |(span, new): Edit| (Span { start: start + span.start, end: start + span.end }, new);
    edits(scope, text, &sorts, symbols).into_iter().map(moved).collect()
}

/// A transition of a trace, as its arrow and its configuration.
pub fn transition(scope: &mut Scope, source: &Source, trace: &Trace, line: Line, symbols: Option<Symbols>) -> String {
    let language = scope.language.clone();
    let (relation, arrow) = (&language.transitions[trace.relation], source.slice(line.arrow));
    let respelt = |token: TokenId, text: &str| {
        let token = language.grammar.token(token);
        let written = token.spellings.iter().filter(|own| text.starts_with(*own)).max_by_key(|own| own.len());
        let new = written.and_then(|old| Some([spelling(token, old, symbols?)?, &text[old.len()..]].concat()));
        new.unwrap_or_else(|| text.to_owned())
    };
    let (mut lead, mut configuration) = (respelt(relation.arrow, arrow), source.slice(line.configuration));
    if let Some(sort) = relation.label
        && let Some(step) = Arrows::new(&language).read(arrow).iter().find(|own| own.ctor == relation.step)
        && let (Some(label), Some(symbols)) = (step.inside, symbols)
    {
        let label = respell(scope, label, &[sort], Some(symbols));
        lead = arrows::written(&language.grammar, relation, relation.step, &label, symbols == Symbols::Ascii);
    } else if let (Some(sort), Some(token), "") = (relation.context, relation.turnstile, arrow)
        && let Some([context, turnstile, rest]) = arrows::split_context(&language.grammar, relation, configuration)
    {
        lead = format!("{} {}", respell(scope, context, &[sort], symbols), respelt(token, turnstile));
        configuration = rest;
    }
    format!("{lead} {}", respell(scope, configuration, &[relation.configuration], symbols)).trim_start().to_owned()
}
