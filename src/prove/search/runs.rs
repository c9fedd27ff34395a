//! Runs of a transition relation: joining them, taking them apart, and the claims made of their ends.

use num_bigint::BigInt;

use super::unify::Unifier;
use super::{Gap, Outcome, Search, Solutions};
use crate::kernel::language::Transition;
use crate::kernel::term::{Doubt, Head, Term};
use crate::kernel::{Derivation, Failure, Reason, Theorem};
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

impl Objection {
    pub fn is_undecided(&self) -> bool {
        matches!(self, Objection::Unknown(outcome) if matches!(**outcome, Outcome::Undecided(_)))
    }
}

impl From<Doubt> for Objection {
    fn from(doubt: Doubt) -> Objection {
        Objection::Unknown(Box::new(Failure::Doubt(doubt).into()))
    }
}

/// A configuration, and the judgement that leads to it from the one before, where they are known.
pub type Stage = (Option<Term>, Option<Term>);

impl Search<'_, '_> {
    /// The transitions from a configuration.
    pub fn successors(&mut self, transition: &Transition, from: Term, most: usize) -> Solutions {
        let to = self.kernel.terms.var(0, transition.configuration);
        let goal = self.kernel.terms.app(transition.step, &[from, to]);
        self.solutions(goal, most)
    }

    /// The solutions of `a →* b` in which `b` has no transition, nearest first.
    pub fn normal_forms(&mut self, transition: &Transition, goal: Term, most: usize) -> Solutions {
        let limit = self.limit();
        let mut tables = self.tables(limit);
        tables.ask(self.kernel, goal);
        self.collect(tables, most, |search, tables, run| {
            let terms = &mut *search.kernel.terms;
            let (end, unknown) = (terms.args(run)[1], terms.var(0, transition.configuration));
            if terms.has_var(end) {
                return Err(Outcome::Undecided(Gap::Guess(run)));
            }
            let step = terms.app(transition.step, &[end, unknown]);
            if tables.soon_answers(search.kernel, step) {
                return Ok(false);
            }
            let budget = limit.saturating_sub(search.kernel.terms.effort());
            match Search::new(search.kernel, search.facts, budget).derive(step) {
                Outcome::Found(_) => Ok(false),
                Outcome::Impossible(_) => Ok(true),
                shortfall => Err(shortfall),
            }
        })
    }

    /// Whether the configuration matches one of the relation's final patterns.
    pub fn is_final(&mut self, transition: &Transition, configuration: Term) -> Result<bool, Doubt> {
        let mut answer = Ok(false);
        for &(pattern, variables) in &transition.finals {
            let mut unifier = Unifier::new(variables);
            match unifier.unify(self.kernel.terms, pattern, configuration) {
                Ok(()) if unifier.postponed.is_empty() => return Ok(true),
                Err(Failure::Doubt(doubt)) => answer = Err(doubt),
                Err(_) if !unifier.guessed => {}
                _ => answer = Err(Doubt::TooLarge),
            }
        }
        answer
    }

    /// Checks a claim about the last stage of a run. It gives any further theorems that it used.
    pub fn ending(
        &mut self,
        transition: &Transition,
        ending: Ending,
        run: &[Stage],
    ) -> Result<Vec<Theorem>, Objection> {
        let Some(&(Some(last), _)) = run.last() else { return Err(Objection::New) };
        if ending == Ending::Loops {
            return self.recurs(transition, last, run);
        }
        let next = self.successors(transition, last, super::LISTED);
        match next.end {
            _ if !next.found.is_empty() => Err(Objection::Continues(next)),
            Some(Outcome::Impossible(_)) if ending == Ending::Stuck && self.is_final(transition, last)? => {
                Err(Objection::Final)
            }
            Some(Outcome::Impossible(_)) => Ok(Vec::new()),
            _ => Err(Objection::Unknown(Box::new(next.first()))),
        }
    }

    fn recurs(&mut self, transition: &Transition, last: Term, run: &[Stage]) -> Result<Vec<Theorem>, Objection> {
        let (mut has_moved, mut is_repeated, mut objection) = (false, false, Objection::New);
        for pair in run.windows(2).rev() {
            let (terms, &[(Some(earlier), _), (_, Some(leg))]) = (&mut *self.kernel.terms, pair) else { break };
            has_moved |= match *terms.args(leg) {
                [_, count, _] => count.small() != Some(0),
                [from, to] => terms.head(leg) == Head::App(transition.step) || terms.same(from, to) == Ok(false),
                _ => false,
            };
            match terms.same(earlier, last) {
                Ok(true) if has_moved => return Ok(Vec::new()),
                Ok(same) => is_repeated |= same,
                Err(doubt) => objection = doubt.into(),
            }
        }
        if is_repeated { self.cycle(transition, last) } else { Err(objection) }
    }

    /// `a →* a` holds of every `a`, so a loop needs `a → b` and `b →* a`.
    fn cycle(&mut self, transition: &Transition, start: Term) -> Result<Vec<Theorem>, Objection> {
        let next = self.successors(transition, start, usize::MAX);
        let mut unknown = next.end.as_ref().filter(|end| !matches!(end, Outcome::Impossible(_))).cloned().map(Box::new);
        let limit = self.limit();
        for step in next.judgements() {
            let back = [self.kernel.terms.args(step)[1], start];
            let back = self.kernel.terms.app(transition.star, &back);
            let budget = limit.saturating_sub(self.kernel.terms.effort());
            let mut search = Search::new(self.kernel, self.facts, budget);
            match search.prove(back).and_then(|back| Ok(vec![self.prove(step)?, back])) {
                Ok(theorems) => return Ok(theorems),
                Err(outcome) if matches!(*outcome, Outcome::Impossible(_)) => {}
                Err(outcome) => unknown = Some(outcome),
            }
        }
        Err(unknown.map_or(Objection::New, Objection::Unknown))
    }

    /// Joins steps and runs that lead on from `first`. It gives `first →* last`, and then
    /// `first →^k last` if all of them are counted.
    pub fn join(&mut self, transition: &Transition, first: Term, legs: &[Theorem]) -> Option<Vec<Theorem>> {
        let mut total = Some(BigInt::ZERO);
        let conclude = |search: &mut Self, total: Option<BigInt>, last: Term, premises: &[Theorem]| {
            let terms = &mut *search.kernel.terms;
            let run = match total.map(|total| terms.big(total)) {
                Some(total) => terms.app(transition.power, &[first, total, last]),
                None => terms.app(transition.star, &[first, last]),
            };
            let rules = search.kernel.language.rules_for(search.kernel.terms, run);
            rules.iter().find_map(|&rule| search.kernel.infer(rule, run, premises).ok())
        };
        let mut counted = conclude(self, total.clone(), first, &[])?;
        let mut run = conclude(self, None, first, &[])?;
        for &leg in legs {
            let terms = &*self.kernel.terms;
            let length = match *terms.args(leg.judgement()) {
                [_, count, _] => terms.integer(count),
                _ => (terms.head(leg.judgement()) == Head::App(transition.step)).then(|| 1.into()),
            };
            let last = *terms.args(leg.judgement()).last()?;
            total = total.zip(length).map(|(a, b)| a + b);
            run = conclude(self, None, last, &[run, leg])?;
            if total.is_some() {
                counted = conclude(self, total.clone(), last, &[counted, leg])?;
            }
        }
        Some([run].into_iter().chain(total.map(|_| counted)).collect())
    }

    /// The judgements that a derivation of a run joins, in order. They are single steps, unless a
    /// fact or one of the language's own rules gives a longer run.
    pub fn legs(&self, derivation: &Derivation) -> Vec<Term> {
        let (mut pending, mut legs) = (vec![derivation.root()], Vec::new());
        while let Some(step) = pending.pop().map(|at| &derivation.steps[at as usize]) {
            match step.reason {
                Reason::Rule(rule) if self.kernel.language.figure(rule).implied => {
                    pending.extend(step.premises.iter().rev());
                }
                _ => legs.push(step.judgement),
            }
        }
        legs
    }
}
