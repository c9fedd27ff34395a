//! Words that are both abbreviations and variables.
//!
//! After `def f = λx. x`, the `f` of `λf. f 1` is the bound variable: a binder hides an abbreviation
//! within its scope. The parser cannot know of scopes as it goes, so such a text is read with a
//! stand-in for each abbreviation, and these are then replaced. A variable that nothing binds, as in the
//! context of `f : int ⊢ f : int`, hides the abbreviation in its whole judgement. A smaller text with one,
//! such as `N := 1` after `def N = 5`, is refused: an `N` in the text beside it would mean something else.

use rustc_hash::FxHashMap;

use super::build::limit;
use super::{Misreading, Reader, Vocabulary};
use crate::base::source::Span;
use crate::kernel::term::{Head, NameKind, Sort, Sorts, Symbol, Term, Terms, deeper};
use crate::syntax::words;

/// How many abbreviations the free variables of one judgement may hide.
const MOST_FREE: usize = 64;

struct Expansion<'a> {
    terms: &'a mut Terms,
    vocabulary: &'a Vocabulary,
    /// The word, the sorts and the phrase of each stand-in.
    meanings: FxHashMap<Term, (Symbol, Sorts, Term)>,
    done: FxHashMap<(Term, Vec<Term>), Term>,
    /// The effort at which it stops.
    limit: u64,
}

/// Why the stand-ins in a phrase are not replaced.
enum Unexpanded {
    /// Nothing binds this variable, which has this word.
    Free(Term, Symbol),
    TooCostly,
}

impl Reader<'_> {
    /// Reads a text in which the words at `taken`, the last first, can only be variables.
    pub(super) fn read_shadowed(&mut self, text: &str, sort: Sort, taken: &[Span]) -> Result<Term, Misreading> {
        let (mut stand_ins, mut meanings) = (Vocabulary::default(), FxHashMap::default());
        for (_, word) in words(text) {
            let symbol = self.terms.symbol(word);
            let Some(readings) = self.vocabulary.get(symbol).filter(|_| stand_ins.get(symbol).is_none()) else {
                continue;
            };
            let stand_in = |&(sorts, phrase): &(Sorts, Term)| {
                // No text has this name, since it has a space in it.
                let name = Term::name(NameKind(0), self.terms.symbol(&format!(" {}", meanings.len())));
                meanings.insert(name, (symbol, sorts, phrase));
                (sorts, name)
            };
            stand_ins.define(symbol, readings.iter().map(stand_in).collect());
        }
        let Reader { grammar, parser, terms, vocabulary, unknowns } = self;
        let mut reader = Reader { grammar, parser, terms, vocabulary: &stand_ins, unknowns: *unknowns };
        let (outline, _) = reader.explore(text, sort, None).map_err(|misreading| match misreading {
            Misreading::TooCostly => misreading,
            _ => Misreading::Taken(taken[0]),
        })?;
        let limit = limit(terms, text);
        let (mut expansion, mut free) =
            (Expansion { terms, vocabulary, meanings, done: FxHashMap::default(), limit }, Vec::new());
        loop {
            let (expanded, terms) = (expansion.expand(outline, &free), &*expansion.terms);
            match expanded {
                Ok(phrase) if terms.has_var(phrase) || terms.sorts(phrase).contains(sort) => return Ok(phrase),
                Ok(_) => return Err(Misreading::Taken(taken[0])),
                Err(Unexpanded::TooCostly) => return Err(Misreading::TooCostly),
                Err(Unexpanded::Free(name, _)) if sort == Sort::JUDGEMENT && free.len() < MOST_FREE => free.push(name),
                Err(Unexpanded::Free(_, word)) => {
                    let is_it = |span: &&Span| text[span.range()] == *terms.spelling(word);
                    return Err(Misreading::Taken(*taken.iter().rfind(is_it).unwrap_or(&taken[0])));
                }
            }
        }
    }
}

impl Expansion<'_> {
    /// The phrase without its stand-ins, where these variables are bound.
    fn expand(&mut self, phrase: Term, bound: &[Term]) -> Result<Term, Unexpanded> {
        if let Some(&(word, sorts, meaning)) = self.meanings.get(&phrase) {
            let hides = |&name: &Term| self.taken(name) == Some(word) && self.terms.sorts(name).meets(sorts);
            return Ok(bound.iter().copied().rfind(hides).unwrap_or(meaning));
        } else if self.terms.args(phrase).is_empty() {
            return self
                .taken(phrase)
                .filter(|_| !bound.contains(&phrase))
                .map_or(Ok(phrase), |word| Err(Unexpanded::Free(phrase, word)));
        } else if let Some(&done) = self.done.get(&(phrase, bound.to_vec())) {
            return Ok(done);
        }
        let (binder, mut within) = (self.terms.binder(phrase), bound.to_vec());
        let names = self.terms.bound_names(phrase).unwrap_or_default();
        within.extend(names.into_iter().filter(|name| self.taken(*name).is_some() && !bound.contains(name)));
        let mut parts = self.terms.args_of(phrase);
        for (at, part) in parts.iter_mut().enumerate() {
            let is_within = binder.is_some_and(|binder| at == binder.names || binder.covers(at));
            *part = deeper(|| self.expand(*part, if is_within { &within } else { bound }))?;
        }
        self.terms.spend(bound.len() as u64);
        if self.terms.effort() + self.terms.args(parts[0]).len() as u64 > self.limit {
            return Err(Unexpanded::TooCostly);
        }
        let expanded = self.terms.rebuild(phrase, &parts);
        self.done.insert((phrase, bound.to_vec()), expanded);
        Ok(expanded)
    }

    /// The word of a name, if it also stands for another phrase that can be where the name can.
    fn taken(&self, name: Term) -> Option<Symbol> {
        let Head::Name(_, word) = self.terms.head(name) else { return None };
        let rivals = |&(sorts, phrase): &(Sorts, Term)| phrase != name && sorts.meets(self.terms.sorts(name));
        self.vocabulary.get(word)?.iter().any(rivals).then_some(word)
    }
}
