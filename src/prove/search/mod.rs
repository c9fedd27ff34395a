//! Proof search, from a language's rules alone.
//!
//! A goal is a judgement that may hold unknowns. [`tables`] solves it by resolution, working on each
//! distinct subgoal once and on all of them in turn, so a derivation is found if there is one and
//! the budget allows. What is found is only a proposal for the kernel.
//!
//! "There is none" has no such check. It is said only if the search ran out of things to try and
//! never left a [`Gap`], and so it trusts `tables`, `attempt`, `unify`, `closure`, `names` and
//! `schemes`. The claims at the end of a trace also trust `runs`.

mod answer;
mod attempt;
mod closure;
mod fit;
mod invent;
mod names;
mod runs;
mod schemes;
mod stuck;
mod tables;
mod unify;

use rustc_hash::FxHashSet;

use crate::kernel::language::RuleId;
use crate::kernel::term::{Doubt, Head, Term};
use crate::kernel::{Derivation, Failure, Kernel, Theorem};
use attempt::Attempt;
pub use fit::{Misfit, is_optional};
pub use runs::{Objection, Stage};
pub use stuck::Stuck;
use tables::Tables;

/// The most work that one search may take unless set otherwise, in the arena's units of effort.
pub const DEFAULT_BUDGET: u64 = 30_000_000;

/// How many results a message lists.
pub const LISTED: usize = 6;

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
        self.found.iter().map(|derivation| derivation.steps[derivation.root() as usize].judgement).collect()
    }

    fn first(mut self) -> Outcome {
        self.found.pop().map(Outcome::Found).or(self.end).unwrap_or(Outcome::Undecided(Gap::Budget))
    }
}

/// A rule that could conclude a judgement, and what it would need.
pub struct Opening {
    pub rule: RuleId,
    /// What is not yet known in them is a metavariable of the rule.
    pub premises: Vec<Term>,
    /// The side conditions that must wait for the premises, as indexes into the rule's.
    pub conditions: Vec<usize>,
}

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
        Search::new(self.kernel, self.facts, self.budget / 25)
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
        let mut unifier = unify::Unifier::new(terms.variables(goal).max().map_or(0, |last| last + 1));
        let is_unified = unifier.unify(terms, goal, judgement).is_ok();
        let filled = unifier.resolve(terms, goal);
        is_unified && terms.same(filled, judgement) == Ok(true)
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

    /// The rules whose conclusion fits the judgement, unless a side condition already fails.
    pub fn openings(&mut self, judgement: Term) -> Vec<Opening> {
        let language = self.kernel.language;
        let rules = language.rules_for(self.kernel.terms, judgement);
        let open = |&id: &RuleId| {
            let rule = language.rule(id);
            let mut attempt = Attempt::new(id, rule, rule.variables.len());
            attempt.unifier.unify(self.kernel.terms, rule.conclusion, judgement).ok()?;
            attempt.test_conditions(self.kernel).ok()?;
            let premises = rule.premises.iter().map(|&p| attempt.unifier.resolve(self.kernel.terms, p)).collect();
            Some(Opening { rule: id, premises, conditions: attempt.conditions.iter().map(|&at| at as usize).collect() })
        };
        let mut openings: Vec<Opening> = rules.iter().filter_map(open).collect();
        // C-Trans has a rule for each kind of premise. One step and then the rest stands for all.
        let terms = &*self.kernel.terms;
        openings.retain(|opening| match (language.transition(terms, judgement), &opening.premises[..]) {
            (Some(transition), &[first, rest]) if language.figure(opening.rule).implied => {
                terms.head(first) == Head::App(transition.step) && terms.head(rest) == terms.head(judgement)
            }
            _ => true,
        });
        openings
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
                let end =
                    tables.shortfall().or(unsure).unwrap_or_else(|| Outcome::Impossible(Box::new(tables.stuck())));
                return Solutions { found, general, end: Some(end) };
            };
            let judgement = tables.answers[answer].judgement;
            match wanted(self, &mut tables, judgement) {
                Ok(true) if most == 1 || seen.insert(self.kernel.terms.canonical(judgement).unwrap_or(judgement)) => {
                    found.push(answer::derivation(self.kernel, &tables.answers, answer, tables.base));
                    general.push(judgement);
                }
                Ok(_) => {}
                Err(outcome) => unsure = Some(outcome),
            }
        }
        Solutions { found, general, end: None }
    }
}
