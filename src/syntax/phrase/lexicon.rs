//! The ways to read the token at a place in a text, best first. The parser takes the first that
//! the grammar allows there, so `x=-1` and `⟩=>` need no spaces.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use super::automaton::{Automaton, Lexeme};
use super::rules::{Terminal, Terminals};
use super::spellings::Spellings;
use super::{MAX_DIGITS, Reader};
use crate::kernel::language::{Grammar, TokenId};
use crate::kernel::term::{NameKind, Signature, Sort, Sorts, Term, Terms};
use crate::syntax::{is_word, word_length};

/// One reading of the text from some place up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub lexeme: Lexeme,
    pub value: Option<Term>,
    pub end: usize,
    /// Whether other readings are as good.
    pub contested: bool,
    /// Whether it is a name, and its word stands for a phrase that could be mistaken for that name.
    pub is_taken: bool,
    /// Whether only an optional part spells a token so.
    pub is_optional: bool,
}

impl Token {
    pub fn new(lexeme: Lexeme, value: Option<Term>, end: usize) -> Token {
        Token { lexeme, value, end, contested: false, is_taken: false, is_optional: false }
    }
}

pub struct Lexicon {
    keywords: Spellings,
    symbols: Spellings,
    /// The words and symbols of optional parts.
    optional: Spellings,
    prefixes: Vec<(char, Lexeme)>,
    name: Lexeme,
    /// The sorts of which a name may be a whole phrase.
    with_names: Sorts,
    natural: Lexeme,
    negative: Lexeme,
    unknown: Lexeme,
    end: Lexeme,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, signature: &Signature, automaton: &mut Automaton) -> Lexicon {
        let mut spellings: [IndexMap<&str, Terminals, FxBuildHasher>; 2] = Default::default();
        for (at, token) in grammar.tokens.iter().enumerate() {
            for spelling in &token.spellings {
                let table = &mut spellings[usize::from(token.optional.contains(spelling))];
                table.entry(spelling).or_default().insert(Terminal::token(TokenId(at as u8)));
            }
        }
        let [plain, optional] = spellings.map(|table| {
            let lexeme = |(spelling, terminals)| (Box::<str>::from(spelling), automaton.lexeme(terminals));
            table.into_iter().map(lexeme).collect::<Vec<_>>()
        });
        let (keywords, symbols): (Vec<_>, _) = plain.into_iter().partition(|(spelling, _)| is_word(spelling));
        let names = |prefix: Option<char>| {
            let kinds = grammar.name_prefixes.iter().enumerate().filter(|&(_, &own)| own == prefix);
            kinds.map(|(kind, _)| Terminal::name(NameKind(kind as u8))).collect()
        };
        let prefixes = grammar.name_prefixes.iter().flatten();
        Lexicon {
            keywords: Spellings::new(keywords),
            symbols: Spellings::new(symbols),
            optional: Spellings::new(optional),
            prefixes: prefixes.map(|&prefix| (prefix, automaton.lexeme(names(Some(prefix))))).collect(),
            name: automaton.lexeme(names(None)),
            with_names: signature.names.into_iter().fold(Sorts::NONE, Sorts::union),
            natural: automaton.lexeme(Terminals::from_iter([Terminal::NATURAL])),
            negative: automaton.lexeme(Terminals::from_iter([Terminal::NEGATIVE])),
            unknown: automaton.lexeme(grammar.phrase_sorts().map(Terminal::phrase).collect()),
            end: automaton.lexeme(Terminals::from_iter([Terminal::END])),
        }
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.exactly(word.as_bytes(), 0, word.len()).is_some()
    }

    /// The sign of a numeral's lexeme, 1 or -1.
    pub fn sign(&self, lexeme: Lexeme) -> Option<i64> {
        [(self.natural, 1), (self.negative, -1)].into_iter().find(|&(own, _)| own == lexeme).map(|(_, sign)| sign)
    }

    pub fn symbol_length(&self, text: &str) -> Option<usize> {
        let symbols = self.symbols.under(*text.as_bytes().first()?);
        symbols.iter().find(|symbol| symbol.is_at(text.as_bytes(), 0)).map(|symbol| symbol.text.len())
    }
}

#[inline(always)]
pub fn skip_spaces(text: &str, mut at: usize) -> usize {
    while let Some(b' ' | b'\n' | b'\t') = text.as_bytes().get(at) {
        at += 1;
    }
    at
}

impl Reader<'_> {
    /// Every reading of the token at `at`: those of [`Reader::scan`], and then the optional ones.
    pub(super) fn scan_all(&mut self, text: &str, at: usize) -> Vec<Token> {
        let mut tokens = Vec::new();
        _ = self.scan(text, at, |_, token| {
            tokens.push(token);
            ControlFlow::<()>::Continue(())
        });
        let Some(&first) = text.as_bytes().get(at) else { return tokens };
        let word = &text[at..at + word_length(&text[at..])];
        for own in self.parser.lexicon.optional.under(first).iter().filter(|own| own.is_at(text.as_bytes(), at)) {
            let is_meant = match is_word(&own.text) {
                true => *own.text == *word && self.vocabulary.get(self.terms.symbol(word)).is_none(),
                false => !splits_word(&own.text, text, at),
            };
            if is_meant {
                tokens.push(Token { is_optional: true, ..Token::new(own.lexeme, None, at + own.text.len()) });
            }
        }
        tokens
    }

    /// Offers each reading of the token at `at` that is not optional, until `offer` breaks.
    #[inline(always)]
    pub(super) fn scan<T>(
        &mut self,
        text: &str,
        at: usize,
        mut offer: impl FnMut(&mut Automaton, Token) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let (lexicon, automaton, bytes) = (&self.parser.lexicon, &mut self.parser.automaton, text.as_bytes());
        let token = |lexeme, value, length: usize| Token::new(lexeme, value, at + length);
        let Some(&first) = bytes.get(at) else { return offer(automaton, token(lexicon.end, None, 0)) };
        for symbol in lexicon.symbols.under(first) {
            if symbol.is_at(bytes, at) && !splits_word(&symbol.text, text, at) {
                offer(automaton, token(symbol.lexeme, None, symbol.text.len()))?;
            }
        }
        if first.is_ascii_digit() {
            let Some((value, end)) = numeral(self.terms, text, at, 1) else { return ControlFlow::Continue(()) };
            offer(automaton, token(lexicon.natural, Some(value), end - at))?;
        } else if let length @ 1.. = word_length(&text[at..]) {
            if let Some(keyword) = lexicon.keywords.exactly(bytes, at, length) {
                return offer(automaton, token(keyword, None, length));
            }
            let symbol = self.terms.symbol(&text[at..at + length]);
            let readings = self.vocabulary.get(symbol).map_or(&[][..], Vec::as_slice);
            for &(sorts, phrase) in readings {
                let plain = token(automaton.phrase_lexeme(sorts), Some(phrase), length);
                offer(automaton, Token { contested: readings.len() > 1, ..plain })?;
            }
            if !self.vocabulary.closed && first != b'$' {
                let is_taken = readings.iter().any(|&(sorts, _)| sorts.meets(lexicon.with_names));
                offer(
                    automaton,
                    Token { is_taken, ..token(lexicon.name, Some(Term::name(NameKind(0), symbol)), length) },
                )?;
            }
        } else if first == b'-' {
            if let Some((value, end)) = numeral(self.terms, text, skip_spaces(text, at + 1), -1) {
                offer(automaton, token(lexicon.negative, Some(value), end - at))?;
            }
        } else if first == b'?' && self.unknowns {
            offer(automaton, token(lexicon.unknown, Some(self.terms.var(at as u32, Sort::JUDGEMENT)), 1))?;
        }
        for &(prefix, lexeme) in &lexicon.prefixes {
            if let Some((name, end)) = prefixed_name(self.terms, text, at, prefix) {
                offer(automaton, token(lexeme, Some(name), end - at))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Whether the symbol at `at` ends in a letter, as `->_ch` does and `λ` does not, and another follows.
#[inline(always)]
fn splits_word(symbol: &str, text: &str, at: usize) -> bool {
    symbol.as_bytes().last().is_some_and(u8::is_ascii_alphabetic)
        && text[at + symbol.len()..].starts_with(char::is_alphabetic)
}

/// The value of the digits at `start` times `sign`, and their end, unless there are none or too many.
#[inline(always)]
fn numeral(terms: &mut Terms, text: &str, start: usize, sign: i64) -> Option<(Term, usize)> {
    match digits_at(text.as_bytes(), start) {
        (Some(value), end) => Some((terms.int(sign * value), end)),
        (None, end) if end - start > MAX_DIGITS => None,
        (None, end) => Some((terms.big(text[start..end].parse::<BigInt>().ok()? * sign), end)),
    }
}

/// The value of the digits at `start`, if there are from 1 to 18 of them, and their end.
#[inline(always)]
pub fn digits_at(text: &[u8], start: usize) -> (Option<i64>, usize) {
    let (mut end, mut value) = (start, 0i64);
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        (end, value) = (end + 1, value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')));
    }
    ((1..=18).contains(&(end - start)).then_some(value), end)
}

/// A name such as `'a`, which may have spaces after its prefix, and its end.
fn prefixed_name(terms: &mut Terms, text: &str, at: usize, prefix: char) -> Option<(Term, usize)> {
    let word = text[at..].strip_prefix(prefix)?.trim_start_matches(' ');
    let (start, length) = (text.len() - word.len(), Some(word_length(word)).filter(|&length| length > 0)?);
    let symbol = match &text[at..start + length] {
        spaced if start > at + prefix.len_utf8() => terms.symbol(&spaced.replace(' ', "")),
        name => terms.symbol(name),
    };
    Some((Term::name(NameKind(0), symbol), start + length))
}
