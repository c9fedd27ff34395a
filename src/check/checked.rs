//! An item that claims something, after it has been checked.

use super::{ProofReport, Trace, Verdict};
use crate::base::diagnostic::Fault;
use crate::base::source::{Source, Span};
use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Theorem};
use crate::syntax::proof::{Item, Tree};

/// How many of an item's faults are explained.
pub const SHOWN: usize = 20;

pub struct Checked {
    pub item: Item,
    pub name: String,
    /// Where faults of the whole are placed: its name, or else its start.
    pub heading: Span,
    pub verdict: Verdict,
    pub faults: Vec<Fault>,
    /// How many more faults there are.
    pub omitted: usize,
    pub steps: usize,
    /// What it proves. Its holes and wrong steps are among the hypotheses.
    pub theorems: Vec<Theorem>,
    pub assumes: Vec<String>,
    /// The names of the earlier items that it cites.
    pub cites: Vec<String>,
    /// The derivations that are written out in it.
    pub written: Vec<Written>,
    /// Its lines, if it is a trace that has any.
    pub trace: Option<Trace>,
    /// What a program or a lemma was turned into. Its steps are right only if the verdict is valid.
    pub derivation: Option<Derivation>,
    /// Its obligations as SMT-LIB, if the checker keeps them.
    pub obligations: Vec<String>,
}

/// A written derivation, and what became of each step.
pub struct Written {
    pub tree: Tree,
    /// There is none where the text could not be read.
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
    /// One of its premises could not be read.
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
    /// An item in which nothing has been found wrong yet.
    pub fn new(item: Item, name: String, heading: Span) -> Checked {
        Checked {
            item,
            name,
            heading,
            verdict: Verdict::Valid,
            faults: Vec::new(),
            omitted: 0,
            steps: 0,
            theorems: Vec::new(),
            assumes: Vec::new(),
            cites: Vec::new(),
            written: Vec::new(),
            trace: None,
            derivation: None,
            obligations: Vec::new(),
        }
    }

    /// Records a fault, and lowers the verdict to match.
    pub fn add(&mut self, fault: Fault) {
        self.verdict = self.verdict.min(Verdict::given(&fault));
        if self.faults.len() < SHOWN { self.faults.push(fault) } else { self.omitted += 1 }
    }

    pub fn report(mut self, source: &Source) -> ProofReport {
        self.faults.sort_by_key(|fault| fault.span.start);
        ProofReport {
            name: self.name,
            line: source.line(self.heading.start),
            verdict: self.verdict,
            steps: self.steps,
            assumes: self.assumes,
            diagnostics: self.faults.into_iter().map(|fault| fault.place(source)).collect(),
            omitted: self.omitted,
            obligations: self.obligations,
        }
    }
}
