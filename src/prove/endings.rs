//! The claims that something has no derivation: `normal`, `stuck`, and with them `loops`.
//!
//! The kernel cannot check these, so each is decided here and nowhere else, by a search that has missed
//! nothing. Its oracle refutes only what is false for every value of the arbitrary phrases.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::search::{LISTED, Outcome, Search, Solutions};
use crate::kernel::language::{Configuration, Final, Leg, Length};
use crate::kernel::term::{Doubt, Term, Terms};
use crate::kernel::{Bindings, Choices, Failure, Kernel, Theorem};
use crate::solver::Cautious;
use crate::syntax::proof::trace::Ending;

/// Why a claim about the end of a run is not accepted.
pub enum Objection {
    /// The configuration has these transitions, and perhaps more.
    Continues(Solutions),
    Final,
    /// No earlier configuration is the same, with a step in between.
    New,
    Unknown(Box<Outcome>),
}

/// Whether some run from a configuration has an ending.
pub enum Way {
    /// `start →* last`, where `last` is stuck, or has a step back to a configuration that leads to it.
    Found(Term),
    None,
    Unknown,
}

impl Objection {
    pub fn is_undecided(&self) -> bool {
        matches!(self, Objection::Unknown(outcome) if matches!(**outcome, Outcome::Undecided(_)))
    }
}

impl From<Failure> for Objection {
    fn from(doubt: Failure) -> Objection {
        Objection::Unknown(Box::new(doubt.into()))
    }
}

impl Context<'_> {
    pub(super) fn exhausting<R>(&mut self, work: impl FnOnce(&mut Search) -> R) -> R {
        let Context { language, terms, prover, facts, limits, .. } = self;
        let kernel = &mut Kernel { language, terms, oracle: &mut Cautious(prover), fuel: limits.fuel };
        work(&mut Search::new(kernel, facts, limits.budget))
    }

    /// Checks a claim about `last`, which these legs lead to. It gives any further theorems that it used.
    pub fn ending(&mut self, ending: Ending, legs: &[Leg], last: Configuration) -> Result<Vec<Theorem>, Objection> {
        match ending {
            Ending::Normal => self.normal(last).map(|()| Vec::new()),
            Ending::Stuck => self.stuck(last).map(|()| Vec::new()),
            Ending::Loops => self.loops(legs, last),
        }
    }

    /// Looks for a run from `start` with this ending, breadth first. The budget is for the whole search.
    pub fn way_to(&mut self, ending: Ending, start: Configuration) -> Way {
        let (limit, mut otherwise) = (self.terms.limit(self.limits.budget), Way::None);
        let key = |terms: &mut Terms, phrase| terms.canonical(phrase).unwrap_or(phrase);
        let mut seen = IndexMap::from([(key(self.terms, start.phrase), start.phrase)]);
        // The successors of each configuration that has been visited.
        let mut steps: Vec<Vec<usize>> = Vec::new();
        while let Some((_, &phrase)) = seen.get_index(steps.len()) {
            if self.terms.is_past(limit) {
                return Way::Unknown;
            }
            let (at, here) = (start.with(phrase), steps.len());
            let next = self.exhausting(|search| search.successors(at, usize::MAX));
            if !next.is_complete() || next.general.iter().any(|&step| self.terms.has_var(step)) {
                otherwise = Way::Unknown;
            }
            let targets = next.judgements().into_iter().map(|step| {
                let target = start.relation.leg(self.terms, step).target;
                let entry = seen.entry(key(self.terms, target));
                let index = entry.index();
                entry.or_insert(target);
                index
            });
            steps.push(targets.collect());
            let is_found = if ending == Ending::Loops {
                is_on_a_cycle(self.terms, &steps, here)
            } else if next.found.is_empty() {
                let claim = self.ending(ending, &[], at);
                if let Err(Objection::Unknown(_)) = claim {
                    otherwise = Way::Unknown;
                }
                claim.is_ok()
            } else {
                false
            };
            if is_found {
                return Way::Found(start.to(self.terms, Length::Any, phrase));
            }
        }
        otherwise
    }

    /// Checks that no rule applies to the configuration.
    pub fn normal(&mut self, at: Configuration) -> Result<(), Objection> {
        self.exhausting(|search| normal(search, at, LISTED))
    }

    fn stuck(&mut self, at: Configuration) -> Result<(), Objection> {
        self.normal(at)?;
        if self.is_final(at)? { Err(Objection::Final) } else { Ok(()) }
    }

    /// The solutions of `a →* b` in which `b` is normal, nearest first.
    pub fn normal_forms(&mut self, goal: Term, most: usize) -> Solutions {
        self.exhausting(|search| {
            search.runs_until(goal, most, |search, end| match normal(search, end, 1) {
                Err(Objection::Unknown(outcome)) => Err(*outcome),
                claim => Ok(claim.is_ok()),
            })
        })
    }

    /// Whether its relation declares the configuration final. The error is a doubt.
    pub fn is_final(&mut self, at: Configuration) -> Result<bool, Failure> {
        let mut answer = Ok(false);
        for own in &at.relation.finals {
            match self.exhausting(|search| meets(search, own, at)) {
                Ok(()) => return Ok(true),
                Err(doubt) if doubt.is_doubt() => answer = Err(doubt),
                Err(_) => {}
            }
        }
        answer
    }

    fn loops(&mut self, legs: &[Leg], last: Configuration) -> Result<Vec<Theorem>, Objection> {
        let (mut has_moved, mut is_repeated, mut doubt): (_, _, Option<Doubt>) = (false, false, None);
        for leg in legs.iter().rev() {
            has_moved |= match leg.length {
                Length::One { .. } => true,
                Length::Any => self.terms.same(leg.source.phrase, leg.target) == Ok(false),
                Length::Exactly(count) => count.small() != Some(0),
            };
            match self.terms.same(leg.source.phrase, last.phrase) {
                Ok(true) if has_moved => return Ok(Vec::new()),
                Ok(same) => is_repeated |= same,
                Err(unsure) => doubt = Some(unsure),
            }
        }
        match doubt {
            _ if is_repeated => self.exhausting(|search| cycle(search, last)),
            Some(doubt) => Err(Failure::Doubt(doubt).into()),
            None => Err(Objection::New),
        }
    }
}

/// Checks that the configuration matches the pattern in some way for which all that it asks holds.
fn meets(search: &mut Search, own: &Final, at: Configuration) -> Result<(), Failure> {
    let (facts, limit) = (search.facts, search.kernel.terms.limit(search.budget));
    let Kernel { language, terms, oracle, fuel } = search.kernel;
    let mut bindings = Bindings::new(own.variables);
    bindings.bind(terms, own.pattern, at.phrase)?;
    if let (Some(pattern), Some(context)) = (own.context, at.context) {
        bindings.bind(terms, pattern, context)?;
    }
    let holds = &mut |terms: &mut Terms, way: &mut Bindings| {
        let kernel = &mut Kernel { language, terms, oracle: *oracle, fuel: *fuel };
        for condition in &own.conditions {
            kernel.test(&condition.test, way)?;
        }
        for &judgement in &own.judgements {
            let value = &mut |terms: &mut Terms, index: u32, sort| {
                way.values[index as usize].unwrap_or_else(|| terms.var(index, sort))
            };
            let (goal, budget) = (kernel.terms.fill(judgement, value), limit.saturating_sub(kernel.terms.effort()));
            match Search::new(kernel, facts, budget).derive(goal) {
                Outcome::Found(derivation) => _ = kernel.check(&derivation).map_err(|_| Doubt::TooLarge)?,
                Outcome::Impossible(_) => return Err(Failure::False),
                Outcome::Arbitrary(phrase) => return Err(Doubt::Arbitrary(phrase).into()),
                Outcome::Undecided(_) => return Err(Doubt::TooLarge.into()),
            }
        }
        Ok(())
    };
    Choices::new(terms, if own.judgements.is_empty() { *fuel } else { search.budget }, holds).find(bindings).map(|_| ())
}

/// `most` is how many transitions an objection lists.
fn normal(search: &mut Search, at: Configuration, most: usize) -> Result<(), Objection> {
    let next = search.successors(at, most);
    if !next.found.is_empty() {
        Err(Objection::Continues(next))
    } else if next.is_complete() {
        Ok(())
    } else {
        Err(Objection::Unknown(Box::new(next.first())))
    }
}

/// `a →* a` holds of every `a`, so a loop needs `a → b` and `b →* a`.
fn cycle(search: &mut Search, start: Configuration) -> Result<Vec<Theorem>, Objection> {
    let next = search.successors(start, usize::MAX);
    let mut unknown = next.end.clone().filter(|_| !next.is_complete()).map(Box::new);
    let limit = search.kernel.terms.limit(search.budget);
    for step in next.judgements() {
        let terms = &mut *search.kernel.terms;
        let back = start.relation.leg(terms, step).end().to(terms, Length::Any, start.phrase);
        let budget = limit.saturating_sub(terms.effort());
        let back = Search::new(search.kernel, search.facts, budget).prove(back);
        match back.and_then(|back| Ok(vec![search.prove(step)?, back])) {
            Ok(theorems) => return Ok(theorems),
            Err(outcome) if matches!(*outcome, Outcome::Impossible(_)) => {}
            Err(outcome) => unknown = Some(outcome),
        }
    }
    Err(unknown.map_or(Objection::New, Objection::Unknown))
}

/// Whether the steps that are known lead from this configuration back to it.
fn is_on_a_cycle(terms: &mut Terms, steps: &[Vec<usize>], start: usize) -> bool {
    let (mut pending, mut reached) = (vec![start], FxHashSet::default());
    while let Some(at) = pending.pop() {
        terms.spend(1);
        pending.extend(steps.get(at).into_iter().flatten().copied().filter(|&next| reached.insert(next)));
    }
    reached.contains(&start)
}
