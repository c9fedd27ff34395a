//! An item that claims something, after it has been checked.

use super::argument::Case;
use super::facts::Proved;
use super::verdict::{ProofReport, Verdict};
use crate::base::diagnostic::Fault;
use crate::base::source::{Source, Span};
use crate::explain::repeated::say_once;
use crate::kernel::language::RuleId;
use crate::kernel::logic::Lemma;
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Theorem};
use crate::prove::hoare::Program;
use crate::syntax::proof::trace::{Ending, Line};
use crate::syntax::proof::{Item, Tree};

/// How many of an item's faults are explained.
pub const SHOWN: usize = 20;

pub struct Checked {
    pub item: Item,
    pub name: String,
    /// Where faults of the whole are placed: its name, or else its start.
    pub heading: Span,
    /// The best verdict that its faults leave it, if they keep it from being valid.
    shortfall: Option<Verdict>,
    pub(super) proved: Option<Proved>,
    pub faults: Vec<Fault>,
    /// How many more faults there are.
    pub omitted: usize,
    pub steps: usize,
    /// What it proves. Its holes and wrong steps are among the hypotheses.
    pub theorems: Vec<Theorem>,
    pub assumes: Vec<String>,
    /// The `assume` commands in what it proves.
    pub supposes: Vec<String>,
    /// The names of the earlier items that it cites.
    pub cites: Vec<String>,
    /// The derivations that are written out in it.
    pub written: Vec<Written>,
    pub body: Body,
    pub annotated: Option<Annotated>,
    /// Its obligations as SMT-LIB, if the checker keeps them.
    pub obligations: Vec<String>,
}

/// What an item has beside its written derivations.
pub enum Body {
    /// Nothing, or nothing that could be read.
    Plain,
    Trace(Trace),
    /// What a program or a lemma was turned into. Its steps are right only if the verdict is valid.
    Generated(Derivation),
    /// There is a lemma for each choice of operators. The cases are those of the statement's own analysis.
    Theorem {
        lemmas: Vec<Lemma>,
        cases: Vec<Case>,
    },
}

/// A program or a procedure that could be read, and what became of its obligations.
pub struct Annotated {
    pub program: Program,
    /// Whether the kernel accepted its derivation.
    pub is_derived: bool,
    /// If not, the fault of each obligation that was tried, in their order. One that holds has none.
    pub outcomes: Vec<Option<Fault>>,
}

/// A written trace, and what became of each line.
pub struct Trace {
    /// An index into the language's transitions.
    pub relation: usize,
    /// The first has no arrow, and each of the others is a transition.
    pub lines: Vec<TraceLine>,
    pub ending: Option<(Ending, Span, Mark)>,
}

pub struct TraceLine {
    pub text: Line,
    /// There is none where the text is `?` or could not be read.
    pub configuration: Option<Term>,
    /// `from → to`, `from →* to` or `from →^k to`, if all its parts could be read.
    pub judgement: Option<Term>,
    /// Whether its arrow is `→*` or `→^k`.
    pub is_long: bool,
    /// [`Mark::Searched`] for the first line, and for a right one that gives no derivation.
    pub mark: Mark,
    /// Its own derivation, as an index into [`Checked::written`]. That root's text is only the
    /// configuration.
    pub written: Option<usize>,
}

/// A written derivation, and what became of each step.
pub struct Written {
    pub tree: Tree,
    /// There is none where the text could not be read, or has a `?` to fill in.
    pub judgements: Vec<Option<Term>>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Rule(RuleId),
    /// It is the conclusion of an earlier item, which has this verdict.
    Cited(Verdict),
    Searched,
    Hole,
    Wrong,
    Undecided,
    /// One of its premises could not be read, or has a `?` to fill in.
    Unchecked,
}

impl Mark {
    /// The best verdict that a proof with such a step can have.
    pub fn verdict(self) -> Verdict {
        match self {
            Mark::Rule(_) | Mark::Searched => Verdict::Valid,
            Mark::Cited(verdict) => verdict,
            Mark::Hole => Verdict::Incomplete,
            Mark::Undecided => Verdict::Undecided,
            Mark::Wrong | Mark::Unchecked => Verdict::Invalid,
        }
    }
}

impl Checked {
    /// An item that has no faults yet, and no theorem.
    pub fn new(item: Item, name: String, heading: Span) -> Checked {
        Checked {
            item,
            name,
            heading,
            shortfall: None,
            proved: None,
            faults: Vec::new(),
            omitted: 0,
            steps: 0,
            theorems: Vec::new(),
            assumes: Vec::new(),
            supposes: Vec::new(),
            cites: Vec::new(),
            written: Vec::new(),
            body: Body::Plain,
            annotated: None,
            obligations: Vec::new(),
        }
    }

    pub fn verdict(&self) -> Verdict {
        match (self.shortfall, self.proved) {
            (Some(verdict), _) => verdict,
            (None, Some(Proved { .. })) => Verdict::Valid,
            (None, None) if self.theorems.is_empty() => Verdict::Invalid,
            (None, None) => Verdict::Incomplete,
        }
    }

    /// Whether something has been found that keeps it from being valid.
    pub fn falls_short(&self) -> bool {
        self.shortfall.is_some()
    }

    /// Makes the verdict no better than this one.
    pub fn lower(&mut self, verdict: Verdict) {
        if verdict < self.shortfall.unwrap_or(Verdict::Valid) {
            self.shortfall = Some(verdict);
        }
    }

    /// Takes back the verdict, which a longer check might change.
    pub fn leave_undecided(&mut self) {
        (self.shortfall, self.omitted) = (Some(Verdict::Undecided), 0);
    }

    pub fn trace(&self) -> Option<&Trace> {
        if let Body::Trace(trace) = &self.body { Some(trace) } else { None }
    }

    pub fn lemmas(&self) -> &[Lemma] {
        if let Body::Theorem { lemmas, .. } = &self.body { lemmas } else { &[] }
    }

    pub fn generated(&self) -> Option<&Derivation> {
        if let Body::Generated(derivation) = &self.body { Some(derivation) } else { None }
    }

    /// Records a fault, and lowers the verdict to match.
    pub fn add(&mut self, fault: Fault) {
        self.lower(Verdict::given(&fault));
        if self.faults.len() < SHOWN { self.faults.push(fault) } else { self.omitted += 1 }
    }

    pub fn report(mut self, source: &Source) -> ProofReport {
        self.faults = say_once(source, self.faults);
        ProofReport {
            verdict: self.verdict(),
            name: self.name,
            line: source.line(self.heading.start),
            steps: self.steps,
            assumes: [self.assumes, self.supposes].concat(),
            diagnostics: self.faults.into_iter().map(|fault| fault.place(source)).collect(),
            omitted: self.omitted,
            obligations: self.obligations,
        }
    }
}
