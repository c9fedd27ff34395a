//! A whole derivation, as search and annotated programs propose it.

use smallvec::SmallVec;

use super::{Failure, Kernel, Theorem};
use crate::kernel::language::{Language, RuleId};
use crate::kernel::term::{Term, Terms};

/// Why a step is claimed to hold.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    Rule(RuleId),
    Known(Theorem),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub judgement: Term,
    pub reason: Reason,
    /// Earlier steps, in the rule's order. Steps may share them.
    pub premises: SmallVec<[u32; 4]>,
}

/// Steps, each after its premises.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub steps: Vec<Step>,
}

impl Derivation {
    /// Adds a step, and gives its number.
    pub fn push(&mut self, judgement: Term, reason: Reason, premises: &[u32]) -> u32 {
        self.steps.push(Step { judgement, reason, premises: premises.into() });
        self.steps.len() as u32 - 1
    }

    pub fn conclusion(&self) -> Term {
        self.steps[self.root() as usize].judgement
    }

    /// The premises of a step as its rule is written: each hidden one gives way to its own.
    pub fn written_premises(&self, step: u32, language: &Language, terms: &Terms) -> Vec<Term> {
        let above = |at: u32| self.steps[at as usize].premises.iter().rev().copied();
        let (mut pending, mut written): (Vec<u32>, _) = (above(step).collect(), Vec::new());
        while let Some(at) = pending.pop() {
            match self.steps[at as usize].judgement {
                hidden if language.hidden(terms, hidden).is_some() => pending.extend(above(at)),
                judgement => written.push(judgement),
            }
        }
        written
    }

    /// The number of the last step, which is the conclusion.
    pub fn root(&self) -> u32 {
        self.steps.len() as u32 - 1
    }
}

impl Kernel<'_> {
    /// The theorem of the last step, or the first step that fails.
    pub fn check(&mut self, derivation: &Derivation) -> Result<Theorem, (usize, Failure)> {
        let mut theorems: Vec<Theorem> = Vec::with_capacity(derivation.steps.len());
        for (at, step) in derivation.steps.iter().enumerate() {
            let premises: Option<SmallVec<[Theorem; 4]>> =
                step.premises.iter().map(|&premise| theorems.get(premise as usize).copied()).collect();
            let theorem = match (step.reason, premises) {
                (Reason::Rule(rule), Some(premises)) => {
                    self.infer(rule, step.judgement, &premises).or_else(|failure| {
                        let infer = |kernel: &mut Self, renamed| kernel.infer(rule, renamed, &premises).ok();
                        self.with_new_names(rule, step.judgement, infer).ok_or(failure)
                    })
                }
                (Reason::Known(theorem), _) => self.restate(theorem, step.judgement),
                (_, None) => Err(Failure::PremiseCount),
            };
            theorems.push(theorem.map_err(|failure| (at, failure))?);
        }
        theorems.pop().ok_or((0, Failure::PremiseCount))
    }
}
