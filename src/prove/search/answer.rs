//! Answers, which may still hold unknowns, and the derivations that they stand for.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::attempt::Attempt;
use super::invent;
use super::unify::Numbering;
use crate::kernel::term::{Head, Sort, Term, Terms};
use crate::kernel::{Derivation, Kernel, Reason, Theorem};

type Values = SmallVec<[Term; 2]>;

/// An instance of a goal that holds whatever its unknowns are.
pub struct TabledAnswer {
    pub judgement: Term,
    /// What each unknown of the goal stands for.
    pub values: Values,
    /// The sorts of the judgement's unknowns.
    pub unknowns: SmallVec<[Sort; 2]>,
    reason: Reason,
    /// The answer that proves each premise, and what its unknowns stand for here.
    premises: Box<[(u32, Values)]>,
}

impl TabledAnswer {
    pub fn known(theorem: Theorem) -> TabledAnswer {
        let (judgement, reason) = (theorem.judgement(), Reason::Known(theorem));
        TabledAnswer { judgement, values: Values::new(), unknowns: SmallVec::new(), reason, premises: Box::default() }
    }

    /// The answer that a finished attempt gives. `numbering` has made `judgement`.
    pub fn new(
        terms: &mut Terms,
        attempt: &Attempt,
        judgement: Term,
        mut numbering: Numbering,
        goal: (u32, &[Sort]),
        answers: &[TabledAnswer],
    ) -> TabledAnswer {
        let mut values = |(first, sorts): (u32, &[Sort]), numbering: &mut Numbering| -> Values {
            let value = |(index, &sort): (u32, &Sort)| {
                let value = attempt.unifier.values[index as usize].unwrap_or_else(|| terms.var(index, sort));
                numbering.apply(terms, value)
            };
            (first..).zip(sorts).map(value).collect()
        };
        let own = values(goal, &mut numbering);
        let unknowns = numbering.met.iter().map(|&(_, sort)| sort).collect();
        let premises = attempt.premises.iter().flatten().map(|support| {
            (support.answer, values((support.unknowns, &answers[support.answer as usize].unknowns), &mut numbering))
        });
        TabledAnswer {
            judgement,
            values: own,
            unknowns,
            reason: Reason::Rule(attempt.rule),
            premises: premises.collect(),
        }
    }
}

/// The derivation of an answer. An unknown that nothing constrains becomes a simple phrase.
pub fn derivation(kernel: &mut Kernel, answers: &[TabledAnswer], root: usize, base: u32) -> Derivation {
    let mut fillers = FxHashMap::default();
    let mut fill = |kernel: &mut Kernel, term: Term, values: &Values| {
        if kernel.terms.has_var(term) {
            for part in kernel.terms.parts(term).collect::<Vec<_>>() {
                if let Head::Var(_, sort) = kernel.terms.head(part) {
                    fillers.entry(sort).or_insert_with(|| invent::simplest(kernel, sort).unwrap_or(part));
                }
            }
        }
        kernel.terms.fill(term, &mut |_, index, sort| *values.get((index - base) as usize).unwrap_or(&fillers[&sort]))
    };
    let start = invent::distinct(kernel, &answers[root].unknowns, answers[root].judgement);
    let mut derivation = Derivation::default();
    let mut done: FxHashMap<(u32, Values), u32> = FxHashMap::default();
    // Each instance of an answer, with the steps of the premises that are finished.
    let mut path = vec![((root as u32, start.into()), SmallVec::<[u32; 4]>::new())];
    while let Some(((answer, values), steps)) = path.last_mut() {
        let answer = &answers[*answer as usize];
        if let Some((premise, instance)) = answer.premises.get(steps.len()) {
            let premise = (*premise, instance.iter().map(|&value| fill(kernel, value, values)).collect());
            match done.get(&premise) {
                Some(&step) => steps.push(step),
                None => path.push((premise, SmallVec::new())),
            }
        } else {
            let step = derivation.push(fill(kernel, answer.judgement, values), answer.reason, steps);
            done.extend(path.pop().map(|(instance, _)| (instance, step)));
            if let Some((_, steps)) = path.last_mut() {
                steps.push(step);
            }
        }
    }
    kernel.terms.spend(derivation.steps.len() as u64);
    derivation
}
