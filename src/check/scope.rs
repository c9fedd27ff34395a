//! What the items of a file have in common from one `language` line to the next.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::{Allowed, Assertions, Checked, Checker, Verdict};
use crate::base::diagnostic::{Code, Fault};
use crate::base::halt::Halt;
use crate::base::source::{Source, Span};
use crate::explain::{self, Explainer};
use crate::kernel::term::{Sort, Term, Terms};
use crate::kernel::{Kernel, Theorem};
use crate::prove::search::{Outcome, Search};
use crate::prove::{Context, Limits};
use crate::solver::{Cautious, Prover};
use crate::syntax::definition::{Definition, LentParser};
use crate::syntax::phrase::{Printer, Reader, Vocabulary};
use crate::syntax::words;

#[derive(Clone)]
pub struct Scope {
    pub language: Arc<Definition>,
    pub parser: LentParser,
    pub terms: Terms,
    pub vocabulary: Vocabulary,
    pub prover: Prover,
    /// The assumptions and declarations.
    pub facts: Vec<Theorem>,
    /// The name of each assumption.
    pub assumptions: IndexMap<Term, String>,
    /// The items that may be cited.
    pub earlier: IndexMap<String, Earlier>,
    /// The words whose `def` or `given` has a fault.
    pub broken: FxHashSet<String>,
    /// Whether its proofs may rest on something that the next `language` line takes away.
    pub is_extended: bool,
    pub allowed: Allowed,
    pub(super) sweeps: bool,
    pub fuel: u64,
    pub budget: u64,
    /// The work of the current item's searches that have failed.
    pub(super) wasted: u64,
    pub assertions: Assertions,
    pub(super) halt: Halt,
}

#[derive(Clone)]
pub struct Earlier {
    pub verdict: Verdict,
    pub theorems: Vec<Theorem>,
    pub assumes: Vec<String>,
}

impl Scope {
    pub fn new(checker: &Checker, language: Arc<Definition>) -> Scope {
        let mut prover = Prover::new(&checker.solver, &language);
        prover.swap_record(checker.keeps_obligations.then(IndexSet::new));
        Scope {
            parser: language.parser(),
            terms: language.terms.clone(),
            vocabulary: Vocabulary::default(),
            prover,
            language,
            facts: Vec::new(),
            assumptions: IndexMap::new(),
            earlier: IndexMap::new(),
            broken: FxHashSet::default(),
            is_extended: false,
            allowed: Allowed::ALL,
            sweeps: checker.sweeps,
            fuel: checker.limits.fuel,
            budget: checker.limits.budget,
            wasted: 0,
            assertions: checker.assertions,
            halt: checker.halt.clone(),
        }
    }

    #[inline]
    pub fn context(&mut self) -> Context<'_> {
        let Scope { language, parser, terms, vocabulary, prover, facts, fuel, budget, .. } = self;
        let limits = Limits { fuel: *fuel, budget: *budget };
        Context { language, parser, terms, vocabulary, prover, facts, limits, describe: explain::misread }
    }

    pub fn reader(&mut self) -> Reader<'_> {
        let Scope { language, parser, terms, vocabulary, .. } = self;
        Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.language.grammar, &self.terms).naming(&self.vocabulary)
    }

    pub fn kernel(&mut self) -> Kernel<'_> {
        Kernel { language: &self.language, terms: &mut self.terms, oracle: &mut self.prover, fuel: self.fuel }
    }

    #[inline]
    pub fn searching<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        if self.halt.is_pulled() {
            self.terms.set_quota(0);
        }
        let kernel =
            &mut Kernel { language: &self.language, terms: &mut self.terms, oracle: &mut self.prover, fuel: self.fuel };
        work(&mut Search::new(kernel, &self.facts, self.budget))
    }

    /// [`Scope::searching`], for work whose result may be that no rule applies.
    pub(super) fn exhausting<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        if self.halt.is_pulled() {
            self.terms.set_quota(0);
        }
        let Scope { language, terms, prover, fuel, facts, budget, .. } = self;
        work(&mut Search::new(
            &mut Kernel { language, terms, oracle: &mut Cautious(prover), fuel: *fuel },
            facts,
            *budget,
        ))
    }

    /// Searches for a derivation. An item's failed searches share one budget, so that an item with
    /// many of them ends soon.
    pub fn prove(&mut self, judgement: Term) -> Result<Theorem, Box<Outcome>> {
        let (before, budget) = (self.terms.effort(), self.budget.saturating_sub(self.wasted).max(self.budget / 1000));
        let proved = self.searching(|search| Search::new(search.kernel, search.facts, budget).prove(judgement));
        proved.inspect_err(|_| self.wasted += self.terms.effort() - before)
    }

    /// An explainer that spells symbols as the text at `span` does.
    pub fn explainer<'a>(&'a mut self, source: &'a Source, span: Span) -> Explainer<'a> {
        Explainer::new(self.context(), source, span)
    }

    /// Reads the text at `span` as a phrase of this sort.
    pub fn read(&mut self, source: &Source, span: Span, sort: Sort) -> Result<Term, Fault> {
        self.avoids_broken_words(source, span)?;
        let (text, mut reader) = (source.slice(span), self.reader());
        let read = reader
            .read(text, sort)
            .map_err(|misreading| crate::explain::misread(&mut reader, misreading, text, span.start));
        let phrase = read.map_err(|fault| self.explainer(source, span).with_context(span, fault))?;
        match self.kernel().vet(phrase) {
            Err(failure) if !failure.is_undecided() => Err(self.explainer(source, span).unvetted(span, sort, failure)),
            _ => Ok(phrase),
        }
    }

    /// A word whose definition failed would otherwise be taken for a variable.
    pub fn avoids_broken_words(&self, source: &Source, span: Span) -> Result<(), Fault> {
        let text = if self.broken.is_empty() { "" } else { source.slice(span) };
        match words(text).find(|(_, word)| self.broken.contains(*word)) {
            Some((_, word)) => Err(Fault::error(
                Code::Syntax,
                source.span(word),
                format!("`{word}` cannot be used until its definition is mended"),
            )),
            None => Ok(()),
        }
    }

    /// Works out what an item rests on, and lets later ones cite it. It stays valid only if every
    /// hypothesis of the kernel's theorems is an assumption or a declaration.
    pub fn settle(&mut self, source: &Source, checked: &mut Checked) {
        self.wasted = 0;
        self.settle_assertions(source, checked);
        let cited = checked.cites.iter().filter_map(|name| self.earlier.get(name));
        let mut assumes: IndexSet<String> = cited.flat_map(|earlier| earlier.assumes.clone()).collect();
        let matters = checked.verdict == Verdict::Valid || !self.assumptions.is_empty();
        for hypothesis in
            checked.theorems.iter().filter(|_| matters).flat_map(|theorem| theorem.hypotheses(&self.terms))
        {
            if let Some(name) = self.assumptions.get(&hypothesis) {
                assumes.insert(name.clone());
            } else if checked.verdict == Verdict::Valid && self.facts.iter().all(|fact| fact.judgement() != hypothesis)
            {
                checked.verdict = Verdict::Incomplete;
            }
        }
        assumes.extend(checked.assumes.drain(..));
        checked.assumes = assumes.into_iter().collect();
        let earlier =
            Earlier { verdict: checked.verdict, theorems: checked.theorems.clone(), assumes: checked.assumes.clone() };
        self.earlier.insert(checked.name.clone(), earlier);
    }
}
