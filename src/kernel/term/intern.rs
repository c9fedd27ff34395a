//! Stores each distinct term once, and works out its sorts as it does.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::{Entry, HAS_GIVEN, HAS_VAR, HAS_VARIANTS, HIDES_NAMES, Head, Sort, Sorts, Term, Terms, Typing};

/// How many terms, as newest arguments, share a table.
const BLOCK: usize = 1024;

impl Terms {
    #[inline(always)]
    pub(super) fn intern(&mut self, head: Head, arguments: &[Term]) -> Term {
        let (mut hasher, mut newest) = (FxHasher::default(), 0);
        match head {
            Head::App(ctor) => hasher.write_u16(ctor.0),
            other => std::hash::Hash::hash(&other, &mut hasher),
        }
        for argument in arguments {
            hasher.write_u32(argument.0);
            newest = newest.max(if argument.is_stored() { argument.0 } else { 0 });
        }
        let (hash, block) = (hasher.finish() as u32, newest as usize / BLOCK);
        if let Some(table) = self.tables.get(block) {
            for &(term, other) in table.iter_hash(spread(hash)) {
                if other == hash && self.head(term) == head && self.args(term).iter().eq(arguments) {
                    return term;
                }
            }
        }
        self.insert(head, arguments, block, hash)
    }

    #[inline(never)]
    fn insert(&mut self, head: Head, arguments: &[Term], block: usize, hash: u32) -> Term {
        let term = self.push(head, arguments);
        if block >= self.tables.len() {
            self.tables.resize_with(block + 1, || HashTable::with_capacity(BLOCK / 2));
        }
        self.tables[block].insert_unique(spread(hash), (term, hash), |&(_, hash)| spread(hash));
        term
    }

    fn push(&mut self, head: Head, arguments: &[Term]) -> Term {
        let flags = match head {
            Head::Var(..) => HAS_VAR | HIDES_NAMES,
            Head::Given(number, _) if self.known(number).is_closed => HAS_GIVEN,
            Head::Given(..) => HAS_GIVEN | HIDES_NAMES,
            Head::App(ctor) => {
                let info = self.signature.ctor(ctor);
                if info.binder.is_some() || info.associative { HAS_VARIANTS } else { 0 }
            }
            _ => 0,
        };
        let (start, len) = (self.arguments.len() as u32, arguments.len() as u32);
        let sorts = self.classify(head, arguments);
        let mut entry = Entry { sorts, head, start, len, depth: 0, names: 0, flags, is_vetted: false };
        for &argument in arguments {
            entry.flags |= self.flags(argument);
            entry.names |= self.names(argument);
            entry.depth = entry.depth.max(self.depth(argument) + 1);
            self.arguments.push(argument);
        }
        self.effort += 1 + u64::from(len);
        self.entries.push(entry);
        let term = Term(self.entries.len() as u32 - 1);
        assert!(term.is_stored(), "the limits on input keep an arena below 2^30 terms");
        term
    }

    fn classify(&self, head: Head, arguments: &[Term]) -> Sorts {
        let fit = |arguments: &[Term], sorts: &[Sort]| {
            let is_of = |(&argument, &sort): (&Term, &Sort)| self.sorts(argument).contains(sort);
            // A map's or a set's sorts repeat.
            match head {
                Head::App(_) => arguments.iter().zip(sorts).all(is_of),
                _ => arguments.iter().zip(sorts.iter().cycle()).all(is_of),
            }
        };
        let results = |typings: &[Typing], arguments: &[Term]| {
            let fitting = typings.iter().filter(|typing| fit(arguments, &typing.arguments));
            fitting.fold(Sorts::NONE, |sorts, typing| sorts.union(typing.result))
        };
        match head {
            Head::App(ctor) => results(&self.signature.ctor(ctor).typings, arguments),
            Head::Set => results(&self.signature.sets, arguments),
            Head::Map => {
                let (below, entries) = (arguments[0], &arguments[1..]);
                if !self.is_base(below) {
                    // A sort may hold other phrases beside maps, and an update of one of those is in none.
                    let is_map = match self.head(below) {
                        Head::Given(_, sort) => self.signature.has_only_maps(sort),
                        head => matches!(head, Head::Map | Head::Var(..)),
                    };
                    if !is_map {
                        return Sorts::NONE;
                    }
                    let sorts = results(&self.signature.maps, entries);
                    return sorts.iter().filter(|&sort| self.sorts(below).contains(sort)).collect();
                }
                let typings = self.signature.maps.iter().zip(&self.signature.bases);
                typings
                    .filter(|&(typing, &base)| self.head(below) == Head::App(base) && fit(entries, &typing.arguments))
                    .fold(Sorts::NONE, |sorts, (typing, _)| sorts.union(typing.result))
            }
            Head::Var(_, sort) | Head::Given(_, sort) => self.signature.above[sort.index()],
            Head::Int | Head::Name(..) | Head::Bound(_) => Sorts::NONE,
        }
    }
}

/// A table takes its bucket from the low bits of a hash, and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
