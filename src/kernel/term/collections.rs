//! Finite maps, sets and lists.
//!
//! A map's entries are sorted by key, so the order in which they were written does not matter.
//! A map may update an arbitrary one. A key that is itself arbitrary may or may not equal the
//! others, so it gets a layer of its own.
//!
//! The lowest layer rests on a base, which is no phrase itself. That of a partial map is [`Term::NIL`].
//! Each sort of total maps has its own, which has the default at every key, and the layer on it has no
//! entry at the default. So two maps with no arbitrary part are equal only if their entries are.

use std::collections::BTreeMap;

use super::{Ctor, Doubt, Head, Sort, Term, Terms};

/// A sort of total maps.
#[derive(Clone, Copy)]
pub(super) struct Total {
    sort: Sort,
    base: Term,
    default: Term,
}

impl Terms {
    /// Makes the maps on this base total, before any has an entry. The default has no name in it, and
    /// no other handle is the same phrase.
    pub fn set_default(&mut self, sort: Sort, base: Ctor, default: Term) {
        let base = self.app(base, &[]);
        self.totals.push(Total { sort, base, default });
    }

    /// The value that a total map has wherever it has no entry. `None` for any other term.
    pub fn default_of(&self, mut map: Term) -> Option<Term> {
        while self.head(map) == Head::Map {
            map = self.args(map)[0];
        }
        let is_own = |total: &&Total| total.base == map || self.sorts(map).contains(total.sort);
        self.totals.iter().find(is_own).map(|total| total.default)
    }

    /// Whether the term is a total map in which an entry may be no entry, for some values of its arbitrary parts.
    pub(super) fn has_doubtful_entries(&self, term: Term) -> bool {
        self.head(term) == Head::Map && self.is_open(term) && self.default_of(term).is_some()
    }

    /// The default, if this is the base of a total map.
    fn default_at(&self, base: Term) -> Option<Term> {
        self.totals.iter().find(|total| total.base == base).map(|total| total.default)
    }

    /// The default of the total maps on this base.
    pub fn default_on(&self, base: Ctor) -> Option<Term> {
        self.totals.iter().find(|total| self.head(total.base) == Head::App(base)).map(|total| total.default)
    }

    /// Whether the term is what a map with no arbitrary part rests on.
    pub fn is_base(&self, term: Term) -> bool {
        term == Term::NIL || matches!(self.head(term), Head::App(ctor) if self.signature.bases.contains(&ctor))
    }

    pub fn empty_map(&mut self, base: Ctor) -> Term {
        let base = self.app(base, &[]);
        self.update(base, [])
    }

    /// `base` with these entries set, in order. A base of [`Term::NIL`] is the empty map.
    pub fn update(&mut self, base: Term, entries: impl IntoIterator<Item = (Term, Term)>) -> Term {
        let (mut below, mut layer) = match self.head(base) {
            Head::Map => (self.args(base)[0], self.entries(base).collect()),
            _ => (base, BTreeMap::new()),
        };
        for (key, value) in entries {
            let may_alias = |(&other, _): (&Term, &Term)| other != key && (self.is_open(key) || self.is_open(other));
            if layer.first_key_value().is_some_and(may_alias) || (self.is_open(key) && layer.len() > 1) {
                below = self.layer(below, &std::mem::take(&mut layer));
            }
            if self.default_at(below) == Some(value) {
                layer.remove(&key);
            } else {
                layer.insert(key, value);
            }
        }
        self.layer(below, &layer)
    }

    fn layer(&mut self, below: Term, entries: &BTreeMap<Term, Term>) -> Term {
        if entries.is_empty() && !self.is_base(below) {
            return below;
        }
        let flat = entries.iter().flat_map(|(&key, &value)| [key, value]);
        let arguments: super::Args = std::iter::once(below).chain(flat).collect();
        self.effort += entries.len() as u64;
        self.intern(Head::Map, &arguments)
    }

    /// The entries of a map's top layer.
    pub fn entries(&self, map: Term) -> impl Iterator<Item = (Term, Term)> {
        self.args(map)[1..].chunks(2).map(|entry| (entry[0], entry[1]))
    }

    /// The value at `key`, or `None` if the map certainly has none.
    pub fn lookup(&mut self, mut map: Term, key: Term) -> Result<Option<Term>, Doubt> {
        while self.head(map) == Head::Map {
            let (entries, _) = self.args(map)[1..].as_chunks::<2>();
            if let Ok(at) = entries.binary_search_by_key(&key, |entry| entry[0]) {
                return Ok(Some(entries[at][1]));
            }
            if !self.is_plain(key) || entries.first().is_some_and(|entry| !self.is_plain(entry[0])) {
                for (other, value) in self.entries(map).collect::<Vec<_>>() {
                    if self.same(key, other)? {
                        return Ok(Some(value));
                    }
                }
            }
            map = self.args(map)[0];
        }
        if self.is_opaque(map) { Err(Doubt::Arbitrary(map)) } else { Ok(self.default_at(map)) }
    }

    pub fn set(&mut self, mut elements: Vec<Term>) -> Term {
        elements.sort_unstable();
        elements.dedup();
        self.effort += elements.len() as u64;
        self.intern(Head::Set, &elements)
    }

    pub fn list(&mut self, elements: impl IntoIterator<Item = Term>) -> Term {
        elements.into_iter().fold(Term::NIL, |list, element| self.app(Ctor::SNOC, &[list, element]))
    }

    /// What a list starts with ([`Term::NIL`], unless that is arbitrary), and the elements after it.
    pub fn unlist(&self, mut list: Term) -> (Term, Vec<Term>) {
        let mut elements = Vec::new();
        while let (Head::App(Ctor::SNOC), &[rest, last]) = (self.head(list), self.args(list)) {
            elements.push(last);
            list = rest;
        }
        elements.reverse();
        (list, elements)
    }
}
