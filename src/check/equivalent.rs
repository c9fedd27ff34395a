//! Steps of a Hoare tree whose assertions are only equivalent to those that their rule wants.

use super::policy::Assertions;
use super::scope::Scope;
use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::kernel::{Failure, Theorem};
use crate::prove::hoare::{Instance, Likeness};
use crate::prove::search::{Gap, Misfit};

impl Scope {
    /// Concludes `judgement` from these premises, by the first of `rules` that fits.
    #[inline]
    pub(super) fn fit(&mut self, rules: &[RuleId], judgement: Term, premises: &[Theorem]) -> Fitted {
        match self.searching(|search| search.fit(rules, judgement, premises)) {
            Err(Misfit::Wrong) if self.policy.assertions == Assertions::Equivalent => {
                self.fit_loosely(rules, judgement, premises)
            }
            fitted => fitted,
        }
    }

    fn fit_loosely(&mut self, rules: &[RuleId], judgement: Term, premises: &[Theorem]) -> Fitted {
        let mut misfit = Misfit::Wrong;
        let written: Vec<Term> = premises.iter().map(|premise| premise.judgement()).collect();
        for instance in self.context().instances(rules, judgement, &written) {
            match self.context().likeness(&instance) {
                Likeness::Different => {}
                Likeness::Unsettled(implication) => {
                    misfit = Misfit::Undecided(Gap::Kernel(Failure::Unsettled(implication)));
                }
                Likeness::Equivalent => match self.through(&instance, judgement, premises) {
                    Ok(theorem) => return Ok((instance.rule, theorem)),
                    Err(Misfit::Wrong) => {}
                    Err(undecided) => misfit = undecided,
                },
            }
        }
        Err(misfit)
    }

    /// From the written premises to the instance's, and from its conclusion to the written one.
    fn through(&mut self, instance: &Instance, judgement: Term, premises: &[Theorem]) -> Result<Theorem, Misfit> {
        let joined = premises.iter().zip(&instance.premises).map(|(&premise, &wanted)| self.join(premise, wanted));
        let premises = joined.collect::<Result<Vec<Theorem>, Misfit>>()?;
        let (_, theorem) = self.searching(|search| search.fit(&[instance.rule], instance.conclusion, &premises))?;
        self.join(theorem, judgement)
    }

    fn join(&mut self, theorem: Theorem, judgement: Term) -> Result<Theorem, Misfit> {
        let language = self.language.clone();
        let rules = language.rules_for(&self.terms, judgement);
        self.kernel()
            .restate(theorem, judgement)
            .or_else(|_| self.searching(|search| search.fit(rules, judgement, &[theorem])).map(|(_, theorem)| theorem))
    }
}

type Fitted = Result<(RuleId, Theorem), Misfit>;
