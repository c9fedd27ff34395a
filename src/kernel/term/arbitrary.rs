//! Arbitrary phrases, and what is known of them.
//!
//! One stands for each phrase of its sort that meets what is known, and there must be such a phrase.

use num_bigint::BigInt;

use super::{HIDES_NAMES, Head, Sort, Symbol, Term, Terms};

/// What is known of an arbitrary phrase besides its sort.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// Whether no name is free in it.
    pub is_closed: bool,
    /// If it has a bound, it is a number.
    pub bounds: Bounds,
}

#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub least: Option<BigInt>,
    pub most: Option<BigInt>,
}

impl Terms {
    /// A new arbitrary phrase, distinct as a term from all others.
    pub fn given(&mut self, name: Symbol, sort: Sort) -> Term {
        self.given_that(name, sort, Known::default())
    }

    /// The same, of which this is known.
    pub fn given_that(&mut self, name: Symbol, sort: Sort, known: Known) -> Term {
        self.givens.push((name, known));
        self.intern(Head::Given(self.givens.len() as u32 - 1, sort), &[])
    }

    pub fn has_givens(&self) -> bool {
        !self.givens.is_empty()
    }

    pub fn given_name(&self, number: u32) -> &str {
        self.spelling(self.givens[number as usize].0)
    }

    pub(super) fn known(&self, number: u32) -> &Known {
        &self.givens[number as usize].1
    }

    /// Whether a name may be free in some variable or arbitrary part of the term.
    pub(super) fn hides_names(&self, term: Term) -> bool {
        self.flags(term) & HIDES_NAMES != 0
    }

    /// Whether `a` is less than `b`, if both are numbers and their bounds settle it.
    pub fn is_less(&self, a: Term, b: Term) -> Option<bool> {
        let (a, b) = (self.bounds(a)?, self.bounds(b)?);
        match (a.most.zip(b.least), a.least.zip(b.most)) {
            (Some((most, least)), _) if most < least => Some(true),
            (_, Some((least, most))) if least >= most => Some(false),
            _ => None,
        }
    }

    fn bounds(&self, term: Term) -> Option<Bounds> {
        match self.head(term) {
            Head::Given(number, _) => Some(self.known(number).bounds.clone()),
            _ => self.integer(term).map(|value| Bounds { least: Some(value.clone()), most: Some(value) }),
        }
    }
}
