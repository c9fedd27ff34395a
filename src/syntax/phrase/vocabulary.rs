//! The words that stand for something other than themselves: abbreviations, arbitrary phrases and
//! metavariables.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::kernel::term::{Sorts, Symbol, Term, Terms};

/// One phrase for each way in which a definition can be read, with the sorts that it is of.
pub type Readings = Vec<(Sorts, Term)>;

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    words: IndexMap<Symbol, Readings, FxBuildHasher>,
    /// The latest name of each abbreviated phrase.
    names: FxHashMap<Term, Symbol>,
    /// Whether no other word is a name, as in a rule, where each must be a metavariable.
    pub closed: bool,
}

impl Vocabulary {
    pub fn closed() -> Vocabulary {
        Vocabulary { closed: true, ..Vocabulary::default() }
    }

    pub fn define(&mut self, name: Symbol, readings: Readings) {
        self.names.extend(readings.iter().map(|&(_, phrase)| (phrase, name)));
        self.words.insert(name, readings);
    }

    pub fn define_phrase(&mut self, terms: &Terms, name: Symbol, phrase: Term) {
        self.define(name, vec![(terms.sorts(phrase), phrase)]);
    }

    #[inline]
    pub fn get(&self, name: Symbol) -> Option<&Readings> {
        self.words.get(&name)
    }

    /// The word that now stands for this phrase, if one does.
    pub fn name_of(&self, phrase: Term) -> Option<Symbol> {
        let name = *self.names.get(&phrase)?;
        self.get(name)?.iter().any(|&(_, own)| own == phrase).then_some(name)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.words.keys().copied()
    }
}
