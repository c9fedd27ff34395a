//! Finite maps, sets and lists.
//!
//! A map's entries are sorted by key, so the order in which they were written does not matter.
//! A map may update an arbitrary one. A key that is itself arbitrary may or may not equal the
//! others, so it gets a layer of its own.

use std::collections::BTreeMap;

use super::{Ctor, Doubt, Head, Term, Terms};

impl Terms {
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
            layer.insert(key, value);
        }
        self.layer(below, &layer)
    }

    fn layer(&mut self, below: Term, entries: &BTreeMap<Term, Term>) -> Term {
        if entries.is_empty() && below != Term::NIL {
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
        if self.is_opaque(map) { Err(Doubt::Arbitrary(map)) } else { Ok(None) }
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
