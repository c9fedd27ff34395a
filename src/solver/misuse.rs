//! The ways in which a phrase can fail to be a formula.

use super::formula::Sort;
use crate::kernel::term::{Term, Terms};

/// Why a phrase is not a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Misuse {
    /// The phrase is of the first sort, and is used as one of the second.
    Sort(Term, Sort, Sort),
    /// The phrase is true or false, and is a side of `=` or `≠`.
    Compared(Term),
    UnknownFunction(String),
    /// The function's definition was refused.
    BrokenFunction(String),
    Arity {
        function: String,
        expected: usize,
        found: usize,
    },
    /// No operator of arithmetic or logic is written like this phrase.
    Foreign(Term),
    /// The meaning depends on what this arbitrary phrase is.
    Arbitrary(Term),
}

/// Why a phrase has no meaning for Z3: it holds an arbitrary one, or else is foreign.
pub(crate) fn unreadable(terms: &Terms, phrase: Term) -> Misuse {
    let arbitrary = terms.parts(phrase).find(|&part| terms.is_opaque(part));
    arbitrary.map_or(Misuse::Foreign(phrase), Misuse::Arbitrary)
}
