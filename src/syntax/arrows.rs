//! The arrows of a language's transition relations, read on their own, as a trace has them.

use nom::Offset;
use smallvec::SmallVec;

use super::words::{digits, is_word};
use crate::kernel::language::{Grammar, Language, Meaning, Part, Production, TokenId, Transition};
use crate::kernel::term::Ctor;

/// The most bytes in the label of a trace's step.
const LONGEST_LABEL: usize = 2000;

/// What is between the configurations in a production of this relation.
pub fn parts<'p>(relation: &Transition, production: &'p Production) -> &'p [Part] {
    &production.parts[if relation.context.is_some() { 3 } else { 1 }..production.parts.len() - 1]
}

/// The arrow of a relation's `step`, `star` or `power`, with this text for its label or its count.
pub fn written(grammar: &Grammar, relation: &Transition, ctor: Ctor, inside: &str, ascii: bool) -> String {
    let production = grammar.productions.iter().find(|production| production.meaning == Meaning::Node(ctor));
    let text = |part: &Part| match *part {
        Part::Token(token) if ascii => grammar.token(token).ascii(),
        Part::Token(token) => grammar.token(token).text(),
        Part::Hole(_) => inside,
    };
    let parts = production.map_or(&[][..], |production| parts(relation, production));
    let has_word = parts.iter().any(|part| matches!(part, Part::Token(_)) && is_word(text(part)));
    parts.iter().map(text).collect::<Vec<_>>().join(if has_word { " " } else { "" })
}

/// The context, the turnstile and the configuration in a text, if the relation and the text have a context.
pub fn split_context<'t>(grammar: &Grammar, relation: &Transition, text: &'t str) -> Option<[&'t str; 3]> {
    let turnstile = relation.turnstile?;
    outside_brackets(text).find_map(|at| {
        let end = at + token_length(grammar, turnstile, &text[at..])?;
        let ends_word = text[..at].ends_with(char::is_alphabetic) && text[at..].starts_with(char::is_alphabetic);
        (!ends_word && !text[at..].starts_with("|->"))
            .then(|| [text[..at].trim_end(), &text[at..end], text[end..].trim_start()])
    })
}

/// The offsets at which no bracket is open.
fn outside_brackets(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, c)| {
        let is_outside = depth <= 0;
        depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
        is_outside.then_some(at)
    })
}

/// The length of the token, if the text starts with it.
fn token_length(grammar: &Grammar, token: TokenId, text: &str) -> Option<usize> {
    let splits_word =
        |word: &str| word.ends_with(char::is_alphabetic) && text[word.len()..].starts_with(char::is_alphabetic);
    let spellings = grammar.token(token).spellings.iter();
    spellings.filter(|&word| text.starts_with(word) && !splits_word(word)).map(String::len).max()
}

pub struct Arrows<'l> {
    language: &'l Language,
    /// The relation, the constructor and what is between the configurations, for each form.
    forms: Vec<(usize, Ctor, &'l [Part])>,
    /// Whether some arrow starts with this byte.
    firsts: [bool; 256],
}

/// One way to read an arrow.
#[derive(Clone, Copy)]
pub struct Arrow<'t> {
    /// An index into the language's transitions.
    pub relation: usize,
    /// The relation's `step`, `star` or `power`.
    pub ctor: Ctor,
    /// The numeral of a `power`, or the label of a `step`.
    pub inside: Option<&'t str>,
    pub length: usize,
}

impl<'l> Arrows<'l> {
    pub fn new(language: &'l Language) -> Arrows<'l> {
        let mut arrows = Arrows { language, forms: Vec::new(), firsts: [false; 256] };
        for production in &language.grammar.productions {
            let Meaning::Node(ctor) = production.meaning else { continue };
            let relation = language.transitions.iter().position(|t| [t.step, t.star, t.power].contains(&ctor));
            if let Some(relation) = relation
                && let between @ [Part::Token(first), ..] = parts(&language.transitions[relation], production)
            {
                let spellings = &language.grammar.token(*first).spellings;
                for byte in spellings.iter().filter_map(|word| word.bytes().next()) {
                    arrows.firsts[usize::from(byte)] = true;
                }
                arrows.forms.push((relation, ctor, between));
            }
        }
        arrows
    }

    /// Each reading of the longest arrow that the text starts with. Relations may share a spelling.
    pub fn read<'t>(&self, text: &'t str) -> SmallVec<[Arrow<'t>; 2]> {
        if !text.bytes().next().is_some_and(|first| self.firsts[usize::from(first)]) {
            return SmallVec::new();
        }
        let mut readings: SmallVec<[Arrow; 2]> = self.forms.iter().filter_map(|&form| self.fit(form, text)).collect();
        // In `-->* b --a--> c`, the first arrow does not have the label `>* b --a`.
        let is_step = |arrow: &Arrow| arrow.ctor == self.language.transitions[arrow.relation].step;
        let label_start = |arrow: &Arrow| Some(text.offset(arrow.inside.filter(|_| is_step(arrow))?));
        let plain = readings.iter().filter(|arrow| label_start(arrow).is_none()).map(|arrow| arrow.length).max();
        readings.retain(|arrow| label_start(arrow).is_none_or(|start| plain <= Some(start)));
        let longest = readings.iter().map(|arrow| arrow.length).max();
        readings.retain(|arrow| Some(arrow.length) == longest);
        readings
    }

    fn fit<'t>(&self, (relation, ctor, parts): (usize, Ctor, &[Part]), text: &'t str) -> Option<Arrow<'t>> {
        let (mut rest, mut inside) = (text, None);
        for (at, part) in parts.iter().enumerate() {
            rest = rest.trim_start_matches(' ');
            let length = match *part {
                Part::Token(token) => token_length(&self.language.grammar, token, rest)?,
                Part::Hole(_) => {
                    let is_label = ctor == self.language.transitions[relation].step;
                    let length = if is_label { self.label(rest, parts[0], &parts[at + 1..])? } else { digits(rest) };
                    inside.insert(Some(rest[..length].trim_end()).filter(|text| !text.is_empty())?).len()
                }
            };
            rest = &rest[length..];
        }
        Some(Arrow { relation, ctor, inside, length: text.len() - rest.len() })
    }

    /// The length of the label that the text starts with. It ends on its line, before another arrow opens.
    fn label(&self, text: &str, opening: Part, closing: &[Part]) -> Option<usize> {
        let after = |at: usize, part: &Part| {
            let (&Part::Token(token), rest) = (part, text[at..].trim_start_matches(' ')) else { return None };
            Some(text.len() - rest.len() + token_length(&self.language.grammar, token, rest)?)
        };
        let line = text.char_indices().find(|&(at, c)| c == '\n' || at > LONGEST_LABEL).map_or(text.len(), |end| end.0);
        for at in outside_brackets(&text[..line]) {
            if closing.iter().try_fold(at, after).is_some() {
                return Some(at);
            } else if text[at..].starts_with(' ')
                && after(at, &opening).is_some_and(|end| !text[end..].starts_with(' '))
            {
                return None;
            }
        }
        None
    }
}
