//! What the items of a file have in common from one `language` line to the next.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::argument::Argued;
use super::checked::Checked;
use super::checker::Checker;
use super::facts::{Earlier, Facts};
use super::policy::Policy;
use crate::base::diagnostic::{Code, Fault, Severity};
use crate::base::host::Host;
use crate::base::source::{Source, Span};
use crate::explain::{self, Explainer};
use crate::kernel::term::{Sort, Term, Terms};
use crate::kernel::{Kernel, Theorem};
use crate::prove::search::{Outcome, Search};
use crate::prove::{Context, Limits};
use crate::solver::{Operator, Prover};
use crate::syntax::definition::{Definition, LentParser};
use crate::syntax::phrase::{Printer, Reader, Vocabulary};
use crate::syntax::proof::{Item, ItemKind};
use crate::syntax::words;

/// The owner of what a [`Context`] borrows.
#[derive(Clone)]
pub struct Scope {
    pub language: Arc<Definition>,
    pub parser: LentParser,
    pub terms: Terms,
    pub vocabulary: Vocabulary,
    pub prover: Prover,
    pub facts: Facts,
    pub limits: Limits,
    pub(super) policy: Policy,
    /// The words whose `def` or `given` has a fault.
    pub(super) broken: FxHashSet<String>,
    /// Each procedure, with its name. Unlike other words, these pass from a used file to its user.
    pub(super) procedures: IndexMap<Term, String>,
    /// The work of the current item's searches that have failed.
    wasted: u64,
    /// What has become of the theorems that were proved together with an earlier one, by their bodies.
    pub(super) mutual: Vec<(Span, Argued)>,
    /// The host to run the fast path on and the fewest steps for it, unless the steps are wanted afterwards.
    pub(super) fast_path: Option<(Arc<dyn Host>, usize)>,
}

impl Scope {
    pub fn new(checker: &Checker, language: Arc<Definition>) -> Scope {
        let (mut prover, mut terms) = (Prover::new(&checker.solver, &language), language.terms.clone());
        prover.swap_record(checker.keeps_obligations.then(IndexSet::new));
        terms.set_halt(&checker.halt);
        Scope {
            parser: language.parser(),
            terms,
            vocabulary: Vocabulary::default(),
            prover,
            language,
            facts: Facts::default(),
            limits: checker.limits,
            policy: Policy { assertions: checker.assertions, ..Policy::default() },
            broken: FxHashSet::default(),
            procedures: IndexMap::new(),
            wasted: 0,
            mutual: Vec::new(),
            fast_path: checker.fast_path.map(|steps| (checker.languages.host.clone(), steps)),
        }
    }

    /// The same scope, in which what follows is held to this policy.
    pub fn under(self, policy: Policy) -> Scope {
        Scope { policy, ..self }
    }

    /// The same scope, in which all that follows may take this much effort, and as much of Z3's as this
    /// many questions that use their whole budget.
    pub fn with_quota(mut self, effort: u64, questions: u32) -> Scope {
        self.terms.set_quota(effort);
        self.prover.quota(questions);
        self
    }

    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// Forgets each `def` and `given`, and starts again from these.
    pub fn reset_words(&mut self, vocabulary: Vocabulary) {
        (self.vocabulary, self.broken) = (vocabulary, FxHashSet::default());
        for (&procedure, name) in &self.procedures {
            let word = self.terms.symbol(name);
            self.vocabulary.define_phrase(&self.terms, word, procedure);
        }
    }

    #[inline]
    pub fn context(&mut self) -> Context<'_> {
        self.context_and_facts().0
    }

    #[inline]
    pub(super) fn context_and_facts(&mut self) -> (Context<'_>, &Facts, &Policy) {
        let Scope { language, parser, terms, vocabulary, prover, facts, limits, policy, .. } = self;
        (
            Context {
                language,
                parser,
                terms,
                vocabulary,
                prover,
                facts: facts.stated(),
                limits: *limits,
                describe: explain::misread,
            },
            facts,
            policy,
        )
    }

    pub fn reader(&mut self) -> Reader<'_> {
        let Scope { language, parser, terms, vocabulary, .. } = self;
        Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.language.grammar, &self.terms).naming(&self.vocabulary)
    }

    pub fn kernel(&mut self) -> Kernel<'_> {
        Kernel { language: &self.language, terms: &mut self.terms, oracle: &mut self.prover, fuel: self.limits.fuel }
    }

    #[inline]
    pub fn searching<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        self.context().searching(work)
    }

    /// Searches for a derivation. An item's failed searches share one budget, so that an item with
    /// many of them ends soon.
    pub fn prove(&mut self, judgement: Term) -> Result<Theorem, Box<Outcome>> {
        let (before, whole) = (self.terms.effort(), self.limits.budget);
        let budget = whole.saturating_sub(self.wasted).max(whole / 1000);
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
        let read =
            reader.read(text, sort).map_err(|misreading| explain::misread(&mut reader, misreading, text, span.start));
        let phrase = read.map_err(|fault| self.explainer(source, span).with_context(span, fault))?;
        self.refuse_property(phrase, span)?;
        match self.kernel().vet(phrase) {
            Err(failure) if !failure.is_undecided() => Err(self.explainer(source, span).unvetted(span, sort, failure)),
            _ => Ok(phrase),
        }
    }

    /// No rule concludes a property, so to search for one, or to assume it, would say nothing of its formula.
    pub(super) fn refuse_property(&self, judgement: Term, span: Span) -> Result<(), Fault> {
        if !self.language.is_property(&self.terms, judgement) {
            return Ok(());
        }
        let fault = Fault::error(Code::Syntax, span, "this is a property, which names a formula and has no derivation");
        Err(fault.help("state it as a `theorem`"))
    }

    /// Whether the item is a theorem. A `lemma` is one, unless the language has `⊨ A` for it to conclude.
    pub fn is_theorem(&self, item: Item) -> bool {
        item.kind == ItemKind::Theorem || item.kind == ItemKind::Lemma && !self.prover.operators().has(Operator::Valid)
    }

    /// Adds to an item's first error that a run of letters in it is one name, if it looks like several.
    pub(super) fn remark_on_runs(&mut self, source: &Source, checked: &mut Checked) {
        if let Some(at) = checked.faults.iter().position(|fault| fault.severity == Severity::Error)
            && let Some((_, remark)) = explain::run_of_letters(&mut self.reader(), source.slice(checked.item.body))
        {
            checked.faults[at].help.push(remark);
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

    /// Whether some text that the kernel would accept is refused, because it uses a faulty definition.
    pub(super) fn has_broken_definition(&self) -> bool {
        !self.broken.is_empty() || self.prover.has_broken_function()
    }

    /// Works out what an item rests on, which settles its verdict, and lets later ones cite it.
    pub(super) fn settle(&mut self, checked: &mut Checked) {
        self.wasted = 0;
        self.note_commands(checked);
        let cited = checked.cites.iter().filter_map(|name| self.facts.earlier().get(name));
        let mut assumes: IndexSet<String> = cited.flat_map(|earlier| earlier.assumes.clone()).collect();
        if !checked.falls_short() || self.facts.has_assumptions() {
            let support = self.facts.support(&checked.theorems, &self.terms);
            checked.proved = support.proved;
            assumes.extend(support.assumes);
        }
        assumes.extend(checked.assumes.drain(..).chain(self.prover.take_axioms_used()));
        (checked.assumes, checked.obligations) = (assumes.into_iter().collect(), self.prover.take_record());
        let (theorems, assumes) = (checked.theorems.clone(), checked.assumes.clone());
        self.facts.add(
            checked.name.clone(),
            Earlier { verdict: checked.verdict(), theorems, lemmas: checked.lemmas().to_vec(), assumes },
        );
    }
}
