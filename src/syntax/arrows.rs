//! The arrows of a language's transition relations, read on their own, as a trace has them.

use smallvec::SmallVec;

use super::words::digits;
use crate::kernel::language::{Language, Meaning, Part};
use crate::kernel::term::Ctor;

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
    /// The numeral of a `power`.
    pub count: Option<&'t str>,
    pub length: usize,
}

impl<'l> Arrows<'l> {
    pub fn new(language: &'l Language) -> Arrows<'l> {
        let mut arrows = Arrows { language, forms: Vec::new(), firsts: [false; 256] };
        for production in &language.grammar.productions {
            let (Meaning::Node(ctor), [_, between @ .., _]) = (production.meaning, &production.parts[..]) else {
                continue;
            };
            let relation = language.transitions.iter().position(|t| [t.step, t.star, t.power].contains(&ctor));
            if let (Some(relation), [Part::Token(first), ..]) = (relation, between) {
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
        let longest = readings.iter().map(|arrow| arrow.length).max();
        readings.retain(|arrow| Some(arrow.length) == longest);
        readings
    }

    fn fit<'t>(&self, (relation, ctor, parts): (usize, Ctor, &[Part]), text: &'t str) -> Option<Arrow<'t>> {
        let (mut rest, mut count) = (text, None);
        for part in parts {
            rest = rest.trim_start_matches(' ');
            let length = match *part {
                Part::Token(token) => {
                    let splits_word = |word: &str| {
                        word.ends_with(char::is_alphabetic) && rest[word.len()..].starts_with(char::is_alphabetic)
                    };
                    let spellings = self.language.grammar.token(token).spellings.iter();
                    spellings.filter(|&word| rest.starts_with(word) && !splits_word(word)).map(String::len).max()?
                }
                Part::Hole(_) => {
                    let length = Some(digits(rest)).filter(|&length| length > 0)?;
                    count.insert(&rest[..length]).len()
                }
            };
            rest = &rest[length..];
        }
        Some(Arrow { relation, ctor, count, length: text.len() - rest.len() })
    }
}
