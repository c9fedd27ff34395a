//! Reads many phrases that repeat one another, as the judgements of a long derivation do.
//!
//! A text that was met lately is not read again. Nor is one that differs from such a text only in
//! its numerals, which go into that text's *template*: its phrase with a variable for each of them.
//! That is the same as reading it, because the parser treats all numerals alike, unless a token has a
//! digit in it or a numeral is a key or an element. There is no template in those cases.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Reader;
use super::lexicon::digits_at;
use super::spellings::window;
use super::template::Template;
use crate::kernel::term::{Sort, Term};
use crate::syntax::is_word_char;

/// The most texts, and the most shapes, that are remembered: a power of two.
const SLOTS: usize = 2048;
/// The fewest phrases for which templates pay.
const MANY: usize = 512;

/// What is remembered of some readings. It holds for one arena, one vocabulary and one sort.
pub struct Repeats<'t> {
    sort: Sort,
    /// Recent texts and their phrases. Each text's hash is compared first, since its bytes have left the cache.
    texts: Vec<Option<(u64, &'t str, Term)>>,
    shapes: Vec<Skeleton>,
    /// The last text with `0` for each numeral, and their values.
    outline: Vec<u8>,
    numerals: Vec<i64>,
}

#[derive(Clone, Default)]
struct Skeleton {
    outline: Vec<u8>,
    /// `None` until the outline comes a second time, and `Some(None)` if it can have no template.
    template: Option<Option<Template>>,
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
            shapes: vec![Skeleton::default(); if has_shapes { SLOTS } else { 0 }],
            outline: Vec::new(),
            numerals: Vec::new(),
        }
    }

    /// What [`Reader::read`] gives, if that is a phrase.
    pub fn read(&mut self, reader: &mut Reader, text: &'t str) -> Option<Term> {
        let hash = FxBuildHasher.hash_one(text.as_bytes());
        let slot = hash as usize & (self.texts.len() - 1);
        if let Some((_, _, phrase)) = self.texts[slot].filter(|&(own, known, _)| own == hash && known == text) {
            return Some(phrase);
        }
        let phrase = self.by_template(reader, text).or_else(|| reader.read(text, self.sort).ok())?;
        self.texts[slot] = Some((hash, text, phrase));
        Some(phrase)
    }

    fn by_template(&mut self, reader: &mut Reader, text: &str) -> Option<Term> {
        if self.shapes.is_empty() || reader.terms.is_spent() {
            return None;
        }
        self.take_numerals(text)?;
        let shape = &mut self.shapes[FxBuildHasher.hash_one(&self.outline) as usize % SLOTS];
        if shape.outline != self.outline {
            shape.outline.clone_from(&self.outline);
            shape.template = None;
            return None;
        }
        let template = shape.template.get_or_insert_with(|| Template::new(reader, text, self.sort));
        template.as_mut()?.fill(reader.terms, &self.numerals)
    }

    /// Splits the text into its outline and its numerals, unless one is too long for an `i64`.
    fn take_numerals(&mut self, text: &str) -> Option<()> {
        self.outline.clear();
        self.numerals.clear();
        let (bytes, mut at) = (text.as_bytes(), 0);
        while at < bytes.len() {
            // Copying eight bytes and taking some back is quicker than copying the right number.
            let eight = window(bytes, at);
            let before = before_digit(eight);
            let kept = before.min(bytes.len() - at);
            self.outline.extend_from_slice(&eight.to_le_bytes());
            self.outline.truncate(self.outline.len() - 8 + kept);
            at += kept;
            if before < 8 {
                let (value, end) = digits_at(bytes, at);
                if text[..at].ends_with(|c| is_word_char(c) || c == '$') {
                    self.outline.extend_from_slice(&bytes[at..end]);
                } else {
                    self.numerals.push(value?);
                    self.outline.push(b'0');
                }
                at = end;
            }
        }
        Some(())
    }
}

/// How many of eight bytes come before the first digit.
#[inline(always)]
fn before_digit(eight: u64) -> usize {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    // Each digit, and no other byte, becomes less than 10.
    let moved = eight ^ (EACH * u64::from(b'0'));
    (moved.wrapping_sub(EACH * 10) & !moved & (EACH * 0x80)).trailing_zeros() as usize / 8
}
