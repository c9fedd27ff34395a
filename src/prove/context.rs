//! All that proving and explaining work with, borrowed from the file that is being checked.

use super::search::{self, Search};
use crate::kernel::language::Language;
use crate::kernel::term::Terms;
use crate::kernel::{self, Kernel, Theorem};
use crate::solver::Prover;
use crate::syntax::phrase::{Describe, Parser, Printer, Reader, Vocabulary};

/// Bounds on work, which the arena counts in units of effort: about one node of a phrase.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For the matching and the side conditions of one step.
    pub fuel: u64,
    /// For one search.
    pub budget: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: kernel::DEFAULT_FUEL, budget: search::DEFAULT_BUDGET }
    }
}

pub struct Context<'a> {
    pub language: &'a Language,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub vocabulary: &'a Vocabulary,
    pub prover: &'a mut Prover,
    /// Assumptions and declarations.
    pub facts: &'a [Theorem],
    pub limits: Limits,
    pub describe: Describe,
}

impl Context<'_> {
    /// The same context, for a while.
    pub fn reborrow(&mut self) -> Context<'_> {
        Context { parser: self.parser, terms: self.terms, prover: self.prover, ..*self }
    }

    /// The same context, with a budget that suits a hint.
    pub fn briefly(&mut self) -> Context<'_> {
        Context { limits: Limits { budget: self.limits.budget / search::HINT_SHARE, ..self.limits }, ..self.reborrow() }
    }

    pub fn reader(&mut self) -> Reader<'_> {
        let Context { language, parser, terms, vocabulary, .. } = self;
        Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.language.grammar, self.terms).naming(self.vocabulary)
    }

    pub fn kernel(&mut self) -> Kernel<'_> {
        Kernel { language: self.language, terms: self.terms, oracle: self.prover, fuel: self.limits.fuel }
    }

    #[inline]
    pub fn searching<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        let (facts, budget) = (self.facts, self.limits.budget);
        work(&mut Search::new(&mut self.kernel(), facts, budget))
    }
}
