//! Respells the symbols in a theorem's formulas, where that leaves their meaning as it is.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::Symbols;
use super::pieces::{pieces, spelt};
use super::spelling::{Edit, apply, replacements};
use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::explain;
use crate::kernel::language::{Formula, Grammar, Language, Statement, TokenId};
use crate::syntax::definition::read_statement;
use crate::syntax::proof::theorem::{Kind, Step};
use crate::syntax::{is_word, is_word_char, unbracketed};

/// The logic's signs, each after its ASCII spelling.
pub const QUANTIFIERS: [[&str; 2]; 2] = [["forall", "∀"], ["exists", "∃"]];
const CONNECTIVES: [[&str; 2]; 5] = [["<==>", "⟺"], ["==>", "⟹"], ["or", "∨"], ["and", "∧"], ["not", "¬"]];

/// The rules that a step names, if it is such a case, and its formula, if it has one.
pub fn parts<'s>(language: &Language, source: &'s Source, step: &Step) -> (Option<&'s str>, Option<Span>) {
    let text = source.slice(step.formula);
    let (names, rest) = text.split_once(':').map_or((text, None), |(names, rest)| (names, Some(rest.trim())));
    let is_rule = |name: &str| !language.rules_named(unbracketed(name.trim())).is_empty();
    match step.kind {
        Kind::Otherwise => (None, None),
        Kind::Case if names.split(',').all(is_rule) => (Some(names.trim()), rest.map(|rest| source.span(rest))),
        _ => (None, Some(step.formula)),
    }
}

pub fn read(scope: &mut Scope, text: &str) -> Option<Statement> {
    let language = scope.language.clone();
    read_statement(&language, scope.reader(), explain::misread, text, &[], &Vec::new()).ok()
}

/// The formula at `span` with these symbols. Each kind of symbol is changed only if the formula reads as before.
pub fn respell(scope: &mut Scope, source: &Source, span: Span, symbols: Option<Symbols>) -> String {
    let text = source.with_long_arrows(span);
    // An open bracket is what joins its lines, and in ASCII it may not count as one.
    let hangs = text.lines().any(|line| line.matches(['⟨', '⟦']).count() != line.matches(['⟩', '⟧']).count());
    let Some(symbols) = symbols.filter(|&own| own == Symbols::Unicode || !hangs) else { return text };
    let mut kinds: IndexMap<String, Vec<Edit>> = IndexMap::new();
    for (span, new) in candidates(&scope.language.grammar, &text, symbols) {
        let is_bracket = ["<", ">", "⟨", "⟩"].contains(&new.trim());
        kinds.entry(if is_bracket { String::new() } else { new.trim().to_owned() }).or_default().push((span, new));
    }
    let mut meaning_of = |text: &str| read(scope, text).map(|own| meaning(&own.formula));
    let Some(before) = (!kinds.is_empty()).then(|| meaning_of(&text)).flatten() else { return text };
    let (whole, mut kept) = (Span::new(0, text.len()), Vec::new());
    for kind in kinds.into_values() {
        let mut tried = [kept.clone(), kind].concat();
        tried.sort_by_key(|(span, _)| span.start);
        tried.dedup_by_key(|(span, _)| span.start);
        if meaning_of(&apply(&text, whole, &tried)).as_ref() == Some(&before) {
            kept = tried;
        }
    }
    apply(&text, whole, &kept)
}

/// What two readings have in common if only their spelling differs.
fn meaning(formula: &Formula) -> String {
    let head = match formula {
        Formula::Judgement(term) => format!("{term:?}"),
        Formula::Condition(condition) => format!("{:?}", condition.test),
        Formula::Forall(bound, _) | Formula::Exists(bound, _) => format!("{bound:?}"),
        _ => String::new(),
    };
    let parts: Vec<String> = formula.parts().iter().map(meaning).collect();
    format!("{:?} {head} ({})", std::mem::discriminant(formula), parts.join(", "))
}

/// The edits that might be made. The logic's words stay words.
fn candidates(grammar: &Grammar, text: &str, symbols: Symbols) -> Vec<Edit> {
    let (mut edits, mut angles, mut at) = (Vec::new(), Vec::new(), 0);
    let mut tokens: Vec<(Span, SmallVec<[TokenId; 2]>)> = Vec::new();
    while let Some((_, piece)) = pieces(grammar, &text[at..]).next() {
        let (before, rest) = text.split_at(at);
        let after = |own: &&str| rest.strip_prefix(own).filter(|_| !is_word(own) || *own == piece);
        let mut connectives = CONNECTIVES.iter().chain(&QUANTIFIERS);
        let connective = connectives.find_map(|own| Some((own, own.iter().find_map(after)?)));
        let end = connective.map_or(at + piece.len(), |(_, rest)| text.len() - rest.len());
        let (span, written, rest) = (Span::new(at, end), &text[at..end], &text[end..]);
        match (connective, symbols) {
            (Some((&[ascii, _], _)), Symbols::Ascii) if written != ascii => {
                let space = |is_needed: bool| if is_needed { " " } else { "" };
                let left = space(!before.is_empty() && !before.ends_with([' ', '\t', '\n', '(', '⟨', '{', '¬']));
                edits.push((span, [left, ascii, space(!rest.starts_with(char::is_whitespace))].concat()));
            }
            (Some((&[_, sign], _)), Symbols::Unicode) if written != sign && !is_word(written) => {
                edits.push((span, sign.to_owned()));
            }
            (Some(_), _) => {}
            (None, Symbols::Unicode) if ["<", ">"].contains(&piece) => {
                // Unlike a comparison, a bracket touches what it encloses and nothing else.
                let is_space = |text: &str| text.starts_with(char::is_whitespace);
                if piece == "<" && !before.ends_with(is_word_char) && !is_space(rest) {
                    angles.push(span);
                } else if piece == ">" && !before.ends_with(' ') && !rest.starts_with(is_word_char) {
                    let pair = angles.pop().map(|open| [(open, "⟨".to_owned()), (span, "⟩".to_owned())]);
                    edits.extend(pair.into_iter().flatten());
                }
            }
            (None, _) => tokens.push((span, spelt(grammar, piece).map(|(id, _)| id).collect())),
        }
        at = end;
    }
    // Where tokens share a symbol, only reading tells which one's ASCII is meant.
    let most = tokens.iter().map(|(_, ids)| ids.len()).max().filter(|_| symbols == Symbols::Ascii);
    for at in 0..most.unwrap_or(0) {
        let chosen: Vec<_> =
            tokens.iter().map(|(span, ids)| (*span, ids.get(at).copied().into_iter().collect())).collect();
        edits.extend(replacements(grammar, text, &chosen, symbols, false));
    }
    edits.extend(replacements(grammar, text, &tokens, symbols, false));
    edits
}

/// The edits that put `⟹` and `⟺` back in a part of the cleaned text.
pub fn long_arrows(source: &Source, span: Span) -> Vec<Edit> {
    let (text, start) = (source.with_long_arrows(span), span.start as usize);
    let edit = |(at, arrow): (usize, &str)| (Span::new(start + at, start + at + arrow.len()), arrow.to_owned());
    text.match_indices(['⟹', '⟺']).map(edit).collect()
}
