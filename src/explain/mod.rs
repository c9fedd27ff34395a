//! Turns failures into messages. It runs only after the kernel has said no, and decides nothing.

mod difference;
mod finding;
mod hints;
mod hole;
mod indentation;
mod misreading;
mod oracle;
mod reasons;
mod restriction;
mod step;
mod stuck;
mod transition;

pub use self::misreading::misread;
use crate::base::source::{Source, Span};
use crate::kernel::language::Language;
use crate::kernel::term::{Term, Terms};
use crate::kernel::{Kernel, Theorem};
use crate::prove::Context;
use crate::prove::search::Search;
use crate::solver::Prover;
use crate::syntax::phrase::{Parser, Printer, Reader, Vocabulary};

/// All that it takes to explain a failure.
pub struct Explainer<'a> {
    pub source: &'a Source,
    pub language: &'a Language,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub vocabulary: &'a Vocabulary,
    pub prover: &'a mut Prover,
    pub facts: &'a [Theorem],
    /// The budgets for side conditions and for search.
    pub fuel: u64,
    pub budget: u64,
    /// Whether messages spell symbols in ASCII.
    pub ascii: bool,
}

/// A judgement and its place.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub judgement: Term,
    pub span: Span,
}

/// A step that the kernel has refused.
pub struct WrittenStep {
    pub conclusion: Claim,
    pub premises: Vec<Claim>,
    /// Where it names its rule, unless it leaves that to the checker.
    pub name: Option<Span>,
}

impl<'a> Explainer<'a> {
    /// An explainer that spells symbols as the text at `span` does.
    pub fn new(context: Context<'a>, source: &'a Source, span: Span) -> Explainer<'a> {
        let Context { language, parser, terms, vocabulary, prover, facts, limits, .. } = context;
        let (ascii, fuel, budget) = (source.slice(span).is_ascii(), limits.fuel, limits.budget);
        Explainer { source, language, parser, terms, vocabulary, prover, facts, fuel, budget, ascii }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.language.grammar, self.terms).naming(self.vocabulary).ascii(self.ascii)
    }

    pub fn quote(&self, phrase: Term) -> String {
        self.printer().quote(phrase)
    }

    fn reader(&mut self) -> Reader<'_> {
        let Explainer { language, parser, terms, vocabulary, .. } = self;
        Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false }
    }

    fn kernel(&mut self) -> Kernel<'_> {
        Kernel { language: self.language, terms: self.terms, oracle: self.prover, fuel: self.fuel }
    }

    fn searching<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        let (facts, budget) = (self.facts, self.budget);
        work(&mut Search::new(&mut self.kernel(), facts, budget))
    }
}
