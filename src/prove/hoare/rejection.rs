//! Why an item has no theorem, or defines no function.

use super::instance::Unmet;
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::kernel::Failure;
use crate::kernel::term::Term;
use crate::solver::{Reason, Refusal, State};
use crate::syntax::program::Written;

/// A conclusion that no rule gave, and why the last one that was tried did not.
pub type Unfit = (Term, Failure);

pub enum Rejection {
    /// It has errors of syntax or of type.
    Unreadable(Vec<Fault>),
    /// A part of it is left open, which is among the remarks.
    Hole,
    /// This command or procedure has no rule that can be worked with, or fails a side condition of the one that it has.
    Inapplicable(Written, Option<Box<Unmet>>),
    /// No rule of the language gives a step that it needs.
    NoRule(Unfit),
    /// The kernel does not accept a step of its derivation.
    Refused(Unfit),
    FalseLemma(Written, Box<State>),
    UndecidedLemma {
        statement: Written,
        reason: Reason,
        by_induction: bool,
    },
    Function {
        name: Span,
        body: Span,
        measure: Option<Span>,
        refusal: Refusal,
    },
}

impl From<Fault> for Rejection {
    fn from(fault: Fault) -> Rejection {
        Rejection::Unreadable(vec![fault])
    }
}
