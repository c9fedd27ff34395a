//! The derivation that an answer is compared with: the one that search finds, or else the instructor's.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::Scope;
use crate::kernel::Derivation;
use crate::kernel::term::{Head, Term, Terms};
use crate::tools::grade::goal::Goal;

/// Neither search nor a solution could say how much the goal needs.
pub struct Unmeasured;

/// What is kept of the instructor's solution to one problem. None of it may reach a student.
#[derive(Clone, Default)]
pub struct Solution {
    pub text: Option<String>,
    /// It is kept only where partial credit may need it.
    pub model: Option<Arc<Model>>,
    /// Whether the problem names a file that is not there.
    pub is_absent: bool,
}

/// A derivation, with the arena that its judgements are in.
pub struct Model {
    pub(super) terms: Terms,
    pub(super) derivation: Derivation,
}

impl Model {
    /// A copy in the arena of an answer to `goal`.
    pub(super) fn copied(&self, scope: &mut Scope, goal: &Goal) -> Option<Derivation> {
        // Both arenas began as the prelude's, so the goal's arbitrary phrases are the same in each.
        let mut known: FxHashMap<Term, Term> = scope.terms.parts(goal.judgement).map(|part| (part, part)).collect();
        let mut copy = self.derivation.clone();
        for step in &mut copy.steps {
            step.judgement = scope.terms.import(&self.terms, step.judgement, &mut known)?;
        }
        Some(copy)
    }
}

impl Goal {
    /// A derivation, or `None` if there certainly is none.
    pub(super) fn derivation(&self, scope: &mut Scope, judgement: Term) -> Result<Option<Derivation>, Unmeasured> {
        let mut solutions = self.solve(scope, judgement);
        if solutions.found.is_empty() && !solutions.is_complete() { Err(Unmeasured) } else { Ok(solutions.found.pop()) }
    }
}

/// One term for all the phrases that are the same as this one.
pub fn key(scope: &mut Scope, phrase: Term) -> Term {
    scope.terms.canonical(phrase).unwrap_or(phrase)
}

/// Whether it is a state, an environment or the like, which a slip leaves changed for all later steps.
pub fn is_store(terms: &Terms, phrase: Term) -> bool {
    phrase == Term::NIL || matches!(terms.head(phrase), Head::Map | Head::Set)
}

/// Whether it is a number, a truth value or a name.
pub fn is_literal(terms: &Terms, phrase: Term) -> bool {
    [true, false].map(Term::truth).contains(&phrase) || matches!(terms.head(phrase), Head::Int | Head::Name(..))
}
