//! The ways to read the token at a place in a text, best first. The parser takes the first that
//! the grammar allows there, so `x=-1` and `⟩=>` need no spaces.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Lexeme};
use super::rules::{Terminal, Terminals};
use super::{MAX_DIGITS, Reader};
use crate::language::{Grammar, TokenId};
use crate::syntax::{is_word, word_length};
use crate::term::{NameKind, Sort, Term};

/// One reading of the text from some place up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub lexeme: Lexeme,
    pub value: Option<Term>,
    pub end: usize,
    /// Whether other readings are as good.
    pub contested: bool,
}

pub struct Lexicon {
    keywords: FxHashMap<Box<str>, Lexeme>,
    /// The other spellings under their first byte, longest first.
    symbols: Vec<Vec<(Box<str>, Lexeme)>>,
    prefixes: Vec<(char, Lexeme)>,
    name: Lexeme,
    natural: Lexeme,
    negative: Lexeme,
    unknown: Lexeme,
    end: Lexeme,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, automaton: &mut Automaton) -> Lexicon {
        let mut spellings: IndexMap<&str, Terminals> = IndexMap::new();
        for (at, token) in grammar.tokens.iter().enumerate() {
            for spelling in &token.spellings {
                spellings.entry(spelling).or_default().insert(Terminal::token(TokenId(at as u8)));
            }
        }
        spellings.sort_by(|a, _, b, _| b.len().cmp(&a.len()));
        let (mut keywords, mut symbols) = (FxHashMap::default(), vec![Vec::new(); 256]);
        for (spelling, terminals) in spellings {
            let entry = (spelling.into(), automaton.lexeme(terminals));
            if is_word(spelling) {
                keywords.extend([entry]);
            } else {
                symbols[usize::from(spelling.as_bytes()[0])].push(entry);
            }
        }
        let names = |prefix: Option<char>| {
            let kinds = grammar.name_prefixes.iter().enumerate().filter(|&(_, &own)| own == prefix);
            kinds.map(|(kind, _)| Terminal::name(NameKind(kind as u8))).collect()
        };
        let prefixes = grammar.name_prefixes.iter().flatten();
        Lexicon {
            keywords,
            symbols,
            prefixes: prefixes.map(|&prefix| (prefix, automaton.lexeme(names(Some(prefix))))).collect(),
            name: automaton.lexeme(names(None)),
            natural: automaton.lexeme(Terminals::from_iter([Terminal::NATURAL])),
            negative: automaton.lexeme(Terminals::from_iter([Terminal::NEGATIVE])),
            unknown: automaton.lexeme(grammar.phrase_sorts().map(Terminal::phrase).collect()),
            end: automaton.lexeme(Terminals::from_iter([Terminal::END])),
        }
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.contains_key(word)
    }

    /// The length of the longest symbol that `text` starts with.
    pub fn symbol_length(&self, text: &str) -> Option<usize> {
        let symbols = &self.symbols[usize::from(*text.as_bytes().first()?)];
        symbols.iter().find(|(spelling, _)| text.starts_with(&**spelling)).map(|(spelling, _)| spelling.len())
    }
}

#[inline]
pub fn skip_spaces(text: &str, at: usize) -> usize {
    at + text.as_bytes()[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t')).count()
}

pub fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl Reader<'_> {
    /// Offers each reading of the token at `at`, until `offer` breaks.
    #[inline]
    pub(super) fn scan<T>(
        &mut self,
        text: &str,
        at: usize,
        mut offer: impl FnMut(&mut Automaton, Token) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let (lexicon, automaton) = (&self.parser.lexicon, &mut self.parser.automaton);
        let token = |lexeme, value, length: usize| Token { lexeme, value, end: at + length, contested: false };
        let rest = &text[at..];
        let Some(&first) = rest.as_bytes().first() else { return offer(automaton, token(lexicon.end, None, 0)) };
        for (spelling, lexeme) in &lexicon.symbols[usize::from(first)] {
            let splits_word = |after: &str| after.starts_with(char::is_alphabetic) && ends_in_letter(spelling);
            if rest.strip_prefix(&**spelling).is_some_and(|after| !splits_word(after)) {
                offer(automaton, token(*lexeme, None, spelling.len()))?;
            }
        }
        let length = word_length(rest);
        if length > 0 {
            if let Some(&keyword) = lexicon.keywords.get(&rest[..length]) {
                return offer(automaton, token(keyword, None, length));
            }
            let symbol = self.terms.symbol(&rest[..length]);
            let readings = self.vocabulary.get(symbol).map_or(&[][..], Vec::as_slice);
            for &(sorts, phrase) in readings {
                let plain = token(automaton.lexeme(Terminals::phrases(sorts)), Some(phrase), length);
                offer(automaton, Token { contested: readings.len() > 1, ..plain })?;
            }
            if !self.vocabulary.closed && first != b'$' {
                offer(automaton, token(lexicon.name, Some(Term::name(NameKind(0), symbol)), length))?;
            }
        } else if first.is_ascii_digit() || first == b'-' {
            let start = if first == b'-' { skip_spaces(rest, 1) } else { 0 };
            let numeral = &rest[start..start + digits(&rest[start..])];
            let value = match (numeral.len(), numeral.parse::<i64>()) {
                (_, Ok(value)) => Some(self.terms.int(if start > 0 { -value } else { value })),
                (1..=MAX_DIGITS, _) => {
                    numeral.parse::<BigInt>().ok().map(|value| self.terms.big(if start > 0 { -value } else { value }))
                }
                _ => None,
            };
            if value.is_some() {
                let lexeme = if start > 0 { lexicon.negative } else { lexicon.natural };
                offer(automaton, token(lexeme, value, start + numeral.len()))?;
            }
        } else if first == b'?' && self.unknowns {
            offer(automaton, token(lexicon.unknown, Some(self.terms.var(at as u32, Sort::JUDGEMENT)), 1))?;
        }
        for &(prefix, lexeme) in &lexicon.prefixes {
            if let Some(word @ 1..) = rest.strip_prefix(prefix).map(word_length) {
                let length = prefix.len_utf8() + word;
                let name = Term::name(NameKind(0), self.terms.symbol(&rest[..length]));
                offer(automaton, token(lexeme, Some(name), length))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// As `->_ch` does, and `λ` does not.
fn ends_in_letter(spelling: &str) -> bool {
    spelling.ends_with(|c: char| c.is_ascii_alphabetic())
}
