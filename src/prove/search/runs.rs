//! Runs of a transition relation: finding them, joining them and taking them apart.

use num_bigint::BigInt;

use super::Search;
use super::outcome::{Outcome, Solutions};
use crate::kernel::language::{Configuration, Leg, Length};
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Reason, Theorem};

/// The least count for which it pays to look first whether any run is so long.
const LONG: i64 = 10_000;

impl Search<'_, '_> {
    /// The transitions from a configuration.
    pub fn successors(&mut self, from: Configuration, most: usize) -> Solutions {
        let goal = from.any_step(self.kernel.terms);
        self.solutions(goal, most)
    }

    /// The solutions of `a →* b` for which `is_end` accepts `b`, nearest first. It is not asked of a `b`
    /// that is soon seen to have a step, and its search has what is left of the budget.
    pub fn runs_until(
        &mut self,
        goal: Term,
        most: usize,
        mut is_end: impl FnMut(&mut Search, Configuration) -> Result<bool, Outcome>,
    ) -> Solutions {
        let (language, limit) = (self.kernel.language, self.limit());
        let mut tables = self.tables(limit);
        tables.ask(self.kernel, goal);
        self.collect(tables, most, |search, tables, run| {
            let Some(end) = language.leg(search.kernel.terms, run).map(Leg::end) else { return Ok(false) };
            let step = end.any_step(search.kernel.terms);
            if tables.soon_answers(search.kernel, step) {
                return Ok(false);
            }
            let budget = limit.saturating_sub(search.kernel.terms.effort());
            is_end(&mut Search::new(search.kernel, search.facts, budget), end)
        })
    }

    /// That `a →^k b` has no solution, if `k` is large and every run from `a` soon ends. Counting down
    /// from `k` would use up the budget before it took a step.
    pub(super) fn ends_too_soon(&mut self, goal: Term) -> Option<Solutions> {
        let (language, terms) = (self.kernel.language, &mut *self.kernel.terms);
        let Leg { source, length: Length::Exactly(count), .. } = language.leg(terms, goal)? else { return None };
        if terms.integer(count)? < LONG.into()
            || [source.phrase].into_iter().chain(source.context).any(|part| terms.has_var(part))
        {
            return None;
        }
        let (target, any) = (terms.var(0, source.relation.configuration), terms.var(1, source.relation.count(terms)));
        let every_run = source.to(terms, Length::Exactly(any), target);
        let mut search = self.briefly();
        let mut tables = search.tables(search.limit());
        tables.ask(search.kernel, every_run);
        let so_long = search.collect(tables, 1, |search, _, run| {
            Ok(source.relation.leg(search.kernel.terms, run).length == Length::Exactly(count))
        });
        so_long.is_complete().then_some(so_long)
    }

    /// Joins steps and runs that lead on from `first`. It gives `first →* last`, and then
    /// `first →^k last` if all of them are counted.
    pub fn join(&mut self, first: Configuration, legs: &[Theorem]) -> Option<Vec<Theorem>> {
        let mut total = Some(BigInt::ZERO);
        let conclude = |search: &mut Self, total: Option<BigInt>, last: Term, premises: &[Theorem]| {
            let terms = &mut *search.kernel.terms;
            let length = total.map_or(Length::Any, |total| Length::Exactly(terms.big(total)));
            let run = first.to(terms, length, last);
            let rules = search.kernel.language.rules_for(search.kernel.terms, run);
            rules.iter().find_map(|&rule| search.kernel.infer(rule, run, premises).ok())
        };
        let mut counted = conclude(self, total.clone(), first.phrase, &[])?;
        let mut run = conclude(self, None, first.phrase, &[])?;
        for &theorem in legs {
            let leg = first.relation.leg(self.kernel.terms, theorem.judgement());
            let length = match leg.length {
                Length::One { .. } => Some(1.into()),
                Length::Any => None,
                Length::Exactly(count) => self.kernel.terms.integer(count),
            };
            total = total.zip(length).map(|(a, b)| a + b);
            run = conclude(self, None, leg.target, &[run, theorem])?;
            if total.is_some() {
                counted = conclude(self, total.clone(), leg.target, &[counted, theorem])?;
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
