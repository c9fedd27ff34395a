//! Proof search, from a language's rules alone.
//!
//! A goal is a judgement that may hold unknowns. [`tables`] solves it by resolution, working on each
//! distinct subgoal once and on all of them in turn, so a derivation is found if there is one and
//! the budget allows. What is found is only a proposal for the kernel.
//!
//! "There is none" has no such check. It is said only if the search ran out of things to try and
//! never left a [`Gap`], and so it trusts `tables`, `attempt`, `unify`, `closure`, `names`, `fresh` and
//! `schemes`. The claims at the end of a trace also trust `runs` and `prove::endings`.

mod answer;
mod attempt;
mod closure;
mod fit;
mod fresh;
mod generate;
mod invent;
mod names;
mod openings;
mod outcome;
mod phrases;
mod runs;
mod schemes;
mod stuck;
mod tables;
mod unify;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Kernel, Theorem};

pub use attempt::ORACLE;
pub use fit::{Misfit, is_optional};
pub use generate::Generator;
pub use names::bound_in;
pub use openings::Opening;
pub use outcome::{Gap, Outcome, Solutions};
pub use phrases::{Phrases, combination, pick, shares, size};
pub use stuck::Stuck;
use tables::Tables;
use unify::Unifier;

/// The most work that one search may take unless set otherwise, in the arena's units of effort.
pub const DEFAULT_BUDGET: u64 = 30_000_000;

/// A hint may take this fraction of it.
pub const HINT_SHARE: u64 = 25;
/// How many results a message lists.
pub const LISTED: usize = 6;

pub struct Search<'s, 'k> {
    pub kernel: &'s mut Kernel<'k>,
    /// Assumptions and declarations.
    pub facts: &'s [Theorem],
    /// For each call.
    pub budget: u64,
}

impl<'s, 'k> Search<'s, 'k> {
    pub fn new(kernel: &'s mut Kernel<'k>, facts: &'s [Theorem], budget: u64) -> Self {
        Search { kernel, facts, budget }
    }

    /// The same search with a budget that suits a hint.
    pub fn briefly(&mut self) -> Search<'_, 'k> {
        Search::new(self.kernel, self.facts, self.budget / HINT_SHARE)
    }

    /// The kernel's theorem for a judgement with no unknowns.
    pub fn prove(&mut self, judgement: Term) -> Result<Theorem, Box<Outcome>> {
        let derivation = match self.derive(judgement) {
            Outcome::Found(derivation) => derivation,
            outcome => return Err(Box::new(outcome)),
        };
        let found = self.kernel.check(&derivation).map_err(|(_, failure)| failure);
        let theorem = found.and_then(|theorem| self.kernel.restate(theorem, judgement));
        theorem.map_err(|failure| Box::new(failure.into()))
    }

    pub fn derive(&mut self, goal: Term) -> Outcome {
        self.solutions(goal, 1).first()
    }

    /// Derives the premises of one step that are `None`, by the rules of auxiliary judgements alone.
    pub fn complete(&mut self, rule: RuleId, judgement: Term, premises: &[Option<Theorem>]) -> Outcome {
        let mut tables = self.tables(self.limit());
        tables.ask_step(self.kernel, rule, judgement, premises);
        self.collect(tables, 1, |_, _, _| Ok(true)).first()
    }

    /// Up to `most` ways to fill in the goal's unknowns.
    pub fn solutions(&mut self, goal: Term, most: usize) -> Solutions {
        if let Some(none) = self.ends_too_soon(goal) {
            return none;
        }
        let first = self.as_written(goal, most);
        // A rule may need a bound name to be new in a way that `names` does not see, as through a context.
        let apart = if first.found.is_empty() && first.is_complete() { self.kernel.apart(goal) } else { goal };
        let second = (apart != goal).then(|| self.as_written(apart, most));
        second.filter(|second| !second.found.is_empty() || !second.is_complete()).unwrap_or(first)
    }

    fn as_written(&mut self, goal: Term, most: usize) -> Solutions {
        let mut tables = self.tables(self.limit());
        tables.ask(self.kernel, goal);
        self.collect(tables, most, |_, _, _| Ok(true))
    }

    /// Whether the judgement is the goal, with phrases for its unknowns.
    pub fn is_instance(&mut self, goal: Term, judgement: Term) -> bool {
        let terms = &mut *self.kernel.terms;
        let mut unifier = Unifier::new(terms.variables(goal).max().map_or(0, |last| last + 1));
        let mut pending = Vec::from_iter(unifier.unify(terms, goal, judgement).is_ok().then_some(unifier));
        while let Some(mut unifier) = pending.pop().filter(|_| !terms.is_spent()) {
            if unifier.solve(terms, SmallVec::new()).is_ok() {
                let filled = unifier.resolve(terms, goal);
                if terms.same(filled, judgement) == Ok(true) {
                    return true;
                }
                pending.extend(unifier.split(terms).unwrap_or_default());
            }
        }
        false
    }

    /// Up to `most` judgements that have this one's inputs, whatever they compute.
    pub fn results(&mut self, judgement: Term, most: usize) -> Solutions {
        let (language, terms) = (self.kernel.language, &mut *self.kernel.terms);
        let roles = language.form(terms, judgement).map_or(&[][..], |form| &form.arguments);
        let first = terms.variables(judgement).max().map_or(0, |last| last as u32 + 1);
        let mut arguments = terms.args_of(judgement);
        for ((number, argument), &(sort, is_computed)) in (first..).zip(&mut arguments).zip(roles) {
            if is_computed {
                *argument = terms.var(number, sort);
            }
        }
        let goal = terms.rebuild(judgement, &arguments);
        self.solutions(goal, most)
    }

    fn limit(&self) -> u64 {
        self.kernel.terms.limit(self.budget)
    }

    fn tables(&self, limit: u64) -> Tables<'s> {
        Tables::new(self.kernel, self.facts, limit)
    }

    /// Runs a search, keeping the answers that are `wanted`.
    fn collect(
        &mut self,
        mut tables: Tables<'s>,
        most: usize,
        mut wanted: impl FnMut(&mut Self, &mut Tables, Term) -> Result<bool, Outcome>,
    ) -> Solutions {
        let (mut found, mut general, mut seen, mut unsure) = (Vec::new(), Vec::new(), FxHashSet::default(), None);
        while found.len() < most {
            let Some(answer) = tables.next_answer(self.kernel) else {
                let end = tables
                    .shortfall()
                    .or(unsure)
                    .unwrap_or_else(|| Outcome::Impossible(Box::new(tables.stuck().without_hidden(self.kernel))));
                return Solutions { found, general, end: Some(end) };
            };
            let judgement = tables.answers[answer].judgement;
            // An answer with unknowns is judged by one instance, which says nothing of the others.
            let is_open = self.kernel.terms.has_var(judgement);
            let instance = is_open.then(|| answer::derivation(self.kernel, &tables.answers, answer, tables.base));
            match wanted(self, &mut tables, instance.as_ref().map_or(judgement, Derivation::conclusion)) {
                Ok(true) if most == 1 || seen.insert(tables.result(self.kernel.terms, judgement)) => {
                    found.push(
                        instance
                            .unwrap_or_else(|| answer::derivation(self.kernel, &tables.answers, answer, tables.base)),
                    );
                    general.push(judgement);
                }
                Ok(false) if is_open => unsure = Some(Outcome::Undecided(Gap::Guess(judgement))),
                Ok(_) => {}
                Err(outcome) => unsure = Some(outcome),
            }
        }
        Solutions { found, general, end: None }
    }
}
