//! Reads many phrases that repeat one another, as the judgements of a long derivation do.
//!
//! A text that was met lately is not read again. Nor is one that differs from such a text only in
//! its numerals, which go into that text's *template*: its phrase with a variable for each of them.
//! That is the same as reading it, because the parser treats all numerals alike, unless a token has a
//! digit in it or a numeral is a key or an element. There is no template in those cases.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Reader;
use crate::kernel::Bindings;
use crate::syntax::is_word_char;
use crate::term::{Head, Sort, Term, Terms};

/// The most texts, and the most shapes, that are remembered: a power of two.
const SLOTS: usize = 2048;
/// The fewest phrases for which templates pay.
const MANY: usize = 512;
/// The most nodes on the ways to a template's variables. It is filled in by plain recursion.
const TEMPLATE_SIZE: usize = 500;

/// What is remembered of some readings. It holds for one arena, one vocabulary and one sort.
pub struct Repeats<'t> {
    sort: Sort,
    texts: Vec<Option<(&'t str, Term)>>,
    shapes: Vec<Shape>,
    /// The last text with `0` for each numeral, and their values.
    outline: Vec<u8>,
    numerals: Vec<i64>,
}

#[derive(Clone, Default)]
struct Shape {
    outline: Vec<u8>,
    /// It is made when the outline comes a second time, and then there may turn out to be none.
    template: Option<Option<Template>>,
}

#[derive(Clone)]
struct Template {
    phrase: Term,
    /// What each numeral is multiplied by: -1 if it has a minus sign of its own.
    signs: Vec<i64>,
}

impl<'t> Repeats<'t> {
    /// Gets ready to read about `count` phrases of this sort.
    pub fn new(reader: &Reader, sort: Sort, count: usize) -> Repeats<'t> {
        let mut spellings = reader.grammar.tokens.iter().flat_map(|token| &token.spellings);
        let has_shapes = count >= MANY
            && !reader.unknowns
            && !spellings.any(|spelling| spelling.contains(|c: char| c.is_ascii_digit()));
        Repeats {
            sort,
            texts: vec![None; count.next_power_of_two().min(SLOTS)],
            shapes: vec![Shape::default(); if has_shapes { SLOTS } else { 0 }],
            outline: Vec::new(),
            numerals: Vec::new(),
        }
    }

    /// What [`Reader::read`] gives, if that is a phrase.
    pub fn read(&mut self, reader: &mut Reader, text: &'t str) -> Option<Term> {
        let slot = slot(text.as_bytes(), self.texts.len());
        if let Some((_, phrase)) = self.texts[slot].filter(|&(known, _)| known == text) {
            return Some(phrase);
        }
        let phrase = self.by_template(reader, text).or_else(|| reader.read(text, self.sort).ok())?;
        self.texts[slot] = Some((text, phrase));
        Some(phrase)
    }

    fn by_template(&mut self, reader: &mut Reader, text: &str) -> Option<Term> {
        if self.shapes.is_empty() {
            return None;
        }
        self.take_numerals(text)?;
        let shape = &mut self.shapes[slot(&self.outline, SLOTS)];
        if shape.outline != self.outline {
            shape.outline.clone_from(&self.outline);
            shape.template = None;
            return None;
        }
        let template = shape.template.get_or_insert_with(|| Template::new(reader, text, self.sort));
        let Template { phrase, signs } = template.as_ref().filter(|own| own.signs.len() == self.numerals.len())?;
        let mut bindings = Bindings::new(signs.len());
        for ((value, sign), numeral) in bindings.values.iter_mut().zip(signs).zip(&self.numerals) {
            *value = Some(reader.terms.int(sign * numeral));
        }
        bindings.build(reader.terms, *phrase).ok()
    }

    /// Splits the text into its outline and its numerals, unless one is too long for an `i64`.
    fn take_numerals(&mut self, text: &str) -> Option<()> {
        self.outline.clear();
        self.numerals.clear();
        let (bytes, mut done) = (text.as_bytes(), 0);
        while let Some(start) = next_digit(bytes, done) {
            let (value, end) = super::lexicon::digits_at(bytes, start);
            if text[..start].ends_with(|c| is_word_char(c) || c == '$') {
                self.outline.extend_from_slice(&bytes[done..end]);
            } else {
                self.numerals.push(value?);
                self.outline.extend_from_slice(&bytes[done..start]);
                self.outline.push(b'0');
            }
            done = end;
        }
        self.outline.extend_from_slice(&bytes[done..]);
        Some(())
    }
}

impl Template {
    fn new(reader: &mut Reader, text: &str, sort: Sort) -> Option<Template> {
        let mut signs = Vec::new();
        let phrase = reader.drive(text, sort, |lexicon, terms, token| match lexicon.sign(token.lexeme) {
            Some(sign) => {
                signs.push(sign);
                Some(terms.var(signs.len() as u32 - 1, sort))
            }
            None => token.value,
        })?;
        // The ordinary reading has the last word on limits.
        (is_fillable(reader.terms, phrase) && reader.read(text, sort).is_ok()).then_some(Template { phrase, signs })
    }
}

/// Whether the template is small, and has no variable among the keys of a map or in a set, where
/// it matters which numerals are equal.
fn is_fillable(terms: &Terms, template: Term) -> bool {
    let mut pending = vec![template];
    for _ in 0..TEMPLATE_SIZE {
        let Some(part) = pending.pop() else { return true };
        match terms.head(part) {
            Head::Map if terms.entries(part).any(|(key, _)| terms.has_var(key)) => return false,
            Head::Set => return false,
            _ => pending.extend(terms.args(part).iter().filter(|&&argument| terms.has_var(argument))),
        }
    }
    false
}

fn slot(bytes: &[u8], slots: usize) -> usize {
    FxBuildHasher.hash_one(bytes) as usize & (slots - 1)
}

/// Where the first digit from `at` on is. It looks at eight bytes at a time.
#[inline(always)]
fn next_digit(bytes: &[u8], mut at: usize) -> Option<usize> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    while at < bytes.len() {
        // Each digit, and no other byte, becomes less than 10.
        let moved = super::spellings::window(bytes, at) ^ (EACH * u64::from(b'0'));
        let digits = moved.wrapping_sub(EACH * 10) & !moved & (EACH * 0x80);
        if digits != 0 {
            return Some(at + digits.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    None
}
