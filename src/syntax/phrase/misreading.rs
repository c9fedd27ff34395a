//! Why a text is not a phrase.

use super::rules::Terminals;
use crate::base::source::Span;
use crate::kernel::term::{Sort, Term};

/// Offsets and spans are within the text that was read.
#[derive(Clone, Debug)]
pub enum Misreading {
    Unexpected {
        at: usize,
        expected: Terminals,
        sort: Sort,
    },
    Ambiguous {
        first: Term,
        second: Term,
        span: Span,
    },
    RepeatedKey {
        key: Term,
        span: Span,
    },
    /// This word stands for a phrase, and is written where only a variable can be.
    Taken(Span),
    /// The result of this substitution or look-up depends on an arbitrary phrase.
    Unworkable(Span),
    TooDeep,
    /// There are too many ways to go on reading.
    TooTangled,
    /// Reading would take more work or memory than is left for it.
    TooCostly,
}

impl Misreading {
    /// How far into the text reading got.
    pub fn progress(&self) -> usize {
        match self {
            Misreading::Unexpected { at, .. } => *at,
            _ => usize::MAX,
        }
    }

    /// Whichever got further.
    pub fn or_better(self, other: Option<Misreading>) -> Misreading {
        match (self, other) {
            (
                Misreading::Unexpected { at, mut expected, sort },
                Some(Misreading::Unexpected { at: same, expected: more, .. }),
            ) if at == same => {
                expected.extend(more);
                Misreading::Unexpected { at, expected, sort }
            }
            (own, Some(other)) if other.progress() >= own.progress() => other,
            (own, _) => own,
        }
    }
}
