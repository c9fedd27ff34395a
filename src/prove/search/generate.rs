//! Judgements that have derivations, made by running rules backwards from a goal with unknowns.
//!
//! A derivation's size counts its steps, and the sizes beyond 1 of the phrases that are chosen for what its rules
//! leave open. What is made is only a proposal: no verdict rests on it.

use crate::kernel::language::Language;
use std::rc::Rc;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::attempt::{Attempt, Support};
use super::closure;
use super::phrases::{Phrases, pick};
use super::unify::Numbering;
use crate::kernel::term::{Head, Sort, Term, deeper};
use crate::kernel::{Kernel, clash};

/// What a step that binds a name adds to the size. Each has many spellings, which would crowd out the rest.
const BINDER: usize = 2;
/// What one attempt costs, in the arena's units of effort.
const ATTEMPT: u64 = 4;

/// It belongs to one arena.
pub struct Generator {
    pub phrases: Phrases,
    /// The effort at which to stop.
    pub limit: u64,
    /// The number of a goal's first unknown, which is above every rule's.
    base: u32,
    by_size: FxHashMap<(Term, usize), Rc<[Term]>>,
}

/// What an attempt needs next.
enum Need {
    Premise(usize, Term),
    Value(u32, Sort),
    Nothing(Term),
}

type Found = IndexSet<Term, FxBuildHasher>;

impl Generator {
    pub fn new(language: &Language, phrases: Phrases) -> Generator {
        let base = language.rules.iter().map(|rule| rule.variables.len() as u32).max().unwrap_or(0);
        Generator { phrases, limit: 0, base, by_size: FxHashMap::default() }
    }

    /// The instances of the goal that have a derivation of this size. `None` if the limit comes first, and then
    /// a later call has less to do.
    pub fn of_size(&mut self, kernel: &mut Kernel, goal: Term, size: usize) -> Option<Rc<[Term]>> {
        let goal = Numbering::from(self.base).apply(kernel.terms, goal);
        if let Some(known) = self.by_size.get(&(goal, size)) {
            return Some(known.clone());
        }
        let mut found = Found::default();
        for attempt in self.attempts(kernel, goal) {
            let conclusion = kernel.language.rule(attempt.rule).conclusion;
            let binds = kernel.terms.parts(conclusion).any(|part| kernel.terms.binder(part).is_some());
            if let Some(rest) = size.checked_sub(1 + if binds { BINDER } else { 0 }) {
                deeper(|| self.finish(kernel, goal, attempt, rest, &mut found))?;
            }
        }
        let found: Rc<[Term]> = found.into_iter().collect();
        self.by_size.insert((goal, size), found.clone());
        Some(found)
    }

    /// Finishes an attempt in each way that has just this size.
    fn finish(
        &mut self,
        kernel: &mut Kernel,
        goal: Term,
        mut attempt: Attempt,
        size: usize,
        found: &mut Found,
    ) -> Option<()> {
        if kernel.terms.is_past(self.limit) {
            return None;
        }
        match need(kernel, goal, &mut attempt) {
            Some(Need::Nothing(judgement)) if size == 0 => _ = found.insert(judgement),
            Some(Need::Nothing(_)) | None => {}
            Some(Need::Premise(at, premise)) => {
                let others = attempt.premises.iter().filter(|own| own.is_none()).count() - 1;
                for own in 1..=size.saturating_sub(others) {
                    for &instance in self.of_size(kernel, premise, own)?.iter() {
                        if let Some(next) = supported(kernel, &attempt, at, premise, instance) {
                            self.finish(kernel, goal, next, size - own, found)?;
                        }
                    }
                }
            }
            Some(Need::Value(unknown, sort)) => {
                for extra in 0..=size {
                    for &value in self.phrases.of_size(kernel, sort, 1 + extra).iter() {
                        let mut next = attempt.clone();
                        next.unifier.bind(kernel.terms, unknown, value);
                        self.finish(kernel, goal, next, size - extra, found)?;
                    }
                }
            }
        }
        Some(())
    }

    /// An instance of the goal whose derivation has about this size.
    pub fn random(&mut self, kernel: &mut Kernel, rng: &mut Rng, goal: Term, size: usize) -> Option<Term> {
        let goal = Numbering::from(self.base).apply(kernel.terms, goal);
        let mut attempts = self.attempts(kernel, goal);
        // Axioms are left for last until the size is used up, and then come first.
        attempts.sort_by_cached_key(|attempt| (attempt.premises.is_empty() == (size > 1), rng.u32(..)));
        attempts.retain(|attempt| size > 0 || attempt.premises.is_empty());
        attempts.into_iter().find_map(|attempt| deeper(|| self.finish_at_random(kernel, rng, goal, attempt, size)))
    }

    fn finish_at_random(
        &mut self,
        kernel: &mut Kernel,
        rng: &mut Rng,
        goal: Term,
        mut attempt: Attempt,
        size: usize,
    ) -> Option<Term> {
        let share = size.saturating_sub(1).div_ceil(attempt.premises.len().max(1));
        while !kernel.terms.is_past(self.limit) {
            match need(kernel, goal, &mut attempt)? {
                Need::Nothing(judgement) => return Some(judgement),
                Need::Premise(at, premise) => {
                    let size = *pick(rng, &[share, share, share / 2, share.min(1)])?;
                    let instance = self.random(kernel, rng, premise, size)?;
                    attempt = supported(kernel, &attempt, at, premise, instance)?;
                }
                Need::Value(unknown, sort) => {
                    let size = *pick(rng, &[1, 1, 3, 5])?;
                    let value = self.phrases.random(kernel, rng, sort, size)?;
                    attempt.unifier.bind(kernel.terms, unknown, value);
                }
            }
        }
        None
    }

    /// One for each rule whose conclusion fits.
    fn attempts(&self, kernel: &mut Kernel, goal: Term) -> Vec<Attempt> {
        let (language, width) = (kernel.language, self.base as usize + kernel.terms.variables(goal).count());
        let mut attempts = Vec::new();
        for &id in language.rules_for(kernel.terms, goal) {
            let rule = language.rule(id);
            if clash(kernel.terms, rule.conclusion, goal).is_none() && closure::is_needed(kernel, &[], id, false) {
                let mut attempt = Attempt::new(id, rule, width);
                kernel.terms.spend(ATTEMPT);
                attempts.extend(attempt.unifier.unify(kernel.terms, rule.conclusion, goal).is_ok().then_some(attempt));
            }
        }
        attempts
    }
}

/// `None` if the attempt has failed.
fn need(kernel: &mut Kernel, goal: Term, attempt: &mut Attempt) -> Option<Need> {
    kernel.terms.spend(ATTEMPT);
    attempt.test_conditions(kernel).ok()?;
    let rule = kernel.language.rule(attempt.rule);
    if let Some(at) = attempt.next_premise(kernel) {
        return Some(Need::Premise(at, attempt.unifier.resolve(kernel.terms, rule.premises[at])));
    }
    let judgement = attempt.unifier.resolve(kernel.terms, goal);
    let open = attempt.awaited(kernel.terms, rule).unwrap_or(judgement);
    let unknown = kernel.terms.parts(open).find_map(|part| match kernel.terms.head(part) {
        Head::Var(unknown, sort) => Some(Need::Value(unknown, sort)),
        _ => None,
    });
    Some(unknown.unwrap_or(Need::Nothing(judgement)))
}

/// The attempt with this instance of one of its premises.
fn supported(kernel: &mut Kernel, attempt: &Attempt, at: usize, premise: Term, instance: Term) -> Option<Attempt> {
    let mut next = attempt.clone();
    next.premises[at] = Some(Support { answer: 0, unknowns: 0 });
    next.unifier.unify(kernel.terms, premise, instance).ok().map(|()| next)
}
