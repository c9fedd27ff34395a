//! What a search finds, or why it finds nothing.

use super::stuck::Stuck;
use crate::kernel::term::{Doubt, Term};
use crate::kernel::{Derivation, Failure};

/// How a search ends.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// Its root is the goal, with phrases for the unknowns.
    Found(Derivation),
    /// There is certainly no derivation.
    Impossible(Box<Stuck>),
    /// Whether there is one depends on this arbitrary phrase.
    Arbitrary(Term),
    Undecided(Gap),
}

/// What it means that the kernel does not accept something that search has found.
impl From<Failure> for Outcome {
    fn from(failure: Failure) -> Outcome {
        match failure {
            Failure::Doubt(Doubt::Arbitrary(phrase)) => Outcome::Arbitrary(phrase),
            _ => Outcome::Undecided(Gap::Kernel(failure)),
        }
    }
}

/// Why a search that found nothing may have missed something.
#[derive(Clone, Debug)]
pub enum Gap {
    Budget,
    /// The rules leave a choice open in this subgoal, and not every choice was tried.
    Guess(Term),
    /// The kernel could not decide a side condition: see [`Failure::is_undecided`].
    Kernel(Failure),
}

/// The solutions of a goal, each different from the others.
pub struct Solutions {
    pub found: Vec<Derivation>,
    /// The conclusion of each, with unknowns for the parts that could be anything.
    pub general: Vec<Term>,
    /// Why there are no more, or `None` if as many were found as were asked for. It is
    /// [`Outcome::Impossible`] if the list is complete, and is never [`Outcome::Found`].
    pub end: Option<Outcome>,
}

impl Solutions {
    /// Whether there are certainly no others.
    pub fn is_complete(&self) -> bool {
        matches!(self.end, Some(Outcome::Impossible(_)))
    }

    pub fn judgements(&self) -> Vec<Term> {
        self.found.iter().map(|derivation| derivation.conclusion()).collect()
    }

    pub fn first(mut self) -> Outcome {
        self.found.pop().map(Outcome::Found).or(self.end).unwrap_or(Outcome::Undecided(Gap::Budget))
    }
}
