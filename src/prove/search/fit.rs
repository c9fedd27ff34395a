//! Fits a written step to a rule: its premises may come in any order, and those that the language
//! lets the checker supply may be left out.

use smallvec::SmallVec;

use super::{Gap, Outcome, Search};
use crate::kernel::language::{Language, Rule, RuleId};
use crate::kernel::term::{Doubt, Term, Terms};
use crate::kernel::{Bindings, Derivation, Failure, Reason, Theorem};

/// How many ways to place the premises are tried.
const ARRANGEMENTS: u32 = 10_000;

/// Why a step was not shown to be an instance of any of some rules.
#[derive(Clone, Debug)]
pub enum Misfit {
    Wrong,
    /// It might be one, for all that the checker could find out.
    Undecided(Gap),
}

/// Whether a premise like this one may be left out.
pub fn is_optional(language: &Language, terms: &Terms, premise: Term) -> bool {
    language.form(terms, premise).is_some_and(|form| form.auxiliary || form.declared.is_some())
}

struct Fitting<'a> {
    id: RuleId,
    rule: &'a Rule,
    judgement: Term,
    written: &'a [Theorem],
    /// For each premise of the rule so far, the written one in its place.
    places: SmallVec<[Option<usize>; 4]>,
    tries: u32,
    gap: Option<Gap>,
}

impl Search<'_, '_> {
    /// Concludes `judgement` from exactly these premises, by the first of `rules` that fits.
    pub fn fit(
        &mut self,
        rules: &[RuleId],
        judgement: Term,
        premises: &[Theorem],
    ) -> Result<(RuleId, Theorem), Misfit> {
        for &id in rules {
            if let Ok(theorem) = self.kernel.infer(id, judgement, premises) {
                return Ok((id, theorem));
            }
        }
        let mut misfit = Misfit::Wrong;
        for &id in rules {
            match self.arrange(id, judgement, premises) {
                Ok(theorem) => return Ok((id, theorem)),
                Err(gap) => misfit = gap.map_or(misfit, Misfit::Undecided),
            }
        }
        let Search { kernel, facts, budget } = self;
        let renamed = rules.iter().find_map(|&id| {
            let arrange =
                |kernel: &mut _, renamed| Search::new(kernel, facts, *budget).arrange(id, renamed, premises).ok();
            Some((id, kernel.with_new_names(id, judgement, arrange)?))
        });
        renamed.ok_or(misfit)
    }

    /// Looks for an order of the premises that fits the rule. The error says why one may have been missed.
    fn arrange(&mut self, id: RuleId, judgement: Term, written: &[Theorem]) -> Result<Theorem, Option<Gap>> {
        let (language, rule) = (self.kernel.language, self.kernel.language.rule(id));
        let has_optional = || rule.premises.iter().any(|&premise| is_optional(language, self.kernel.terms, premise));
        if rule.premises.len() != written.len() && !has_optional() {
            return Err(None);
        }
        let mut fitting = Fitting { id, rule, judgement, written, places: SmallVec::new(), tries: 0, gap: None };
        let mut bindings = Bindings::new(rule.variables.len());
        let outcome = bindings.bind(self.kernel.terms, rule.conclusion, judgement);
        fitting.note(outcome).and_then(|()| self.place(&mut fitting, &bindings)).ok_or(fitting.gap)
    }

    /// Tries each unused premise in the rule's next place, and then none.
    fn place(&mut self, fitting: &mut Fitting, bindings: &Bindings) -> Option<Theorem> {
        let Some(&pattern) = fitting.rule.premises.get(fitting.places.len()) else { return self.conclude(fitting) };
        let none = is_optional(self.kernel.language, self.kernel.terms, pattern).then_some(None);
        for choice in (0..fitting.written.len()).map(Some).chain(none) {
            if choice.is_some() && fitting.places.contains(&choice) {
                continue;
            }
            let mut bindings = bindings.clone();
            let outcome =
                choice.map_or(Ok(()), |at| bindings.bind(self.kernel.terms, pattern, fitting.written[at].judgement()));
            if fitting.note(outcome).is_none() {
                continue;
            }
            fitting.tries += 1;
            if fitting.tries > ARRANGEMENTS {
                fitting.gap = Some(Gap::Kernel(Doubt::TooLarge.into()));
                return None;
            }
            fitting.places.push(choice);
            if let Some(theorem) = self.place(fitting, &bindings) {
                return Some(theorem);
            }
            fitting.places.pop();
        }
        None
    }

    fn conclude(&mut self, fitting: &mut Fitting) -> Option<Theorem> {
        let placed: Vec<Option<Theorem>> =
            fitting.places.iter().map(|place| place.map(|at| fitting.written[at])).collect();
        let unplaced = (0..fitting.written.len()).filter(|&at| !fitting.places.contains(&Some(at)));
        let spare: Vec<Theorem> = unplaced.map(|at| fitting.written[at]).collect();
        if let Some(premises) = placed.iter().copied().collect::<Option<Vec<Theorem>>>() {
            let outcome = spare.is_empty().then(|| self.kernel.infer(fitting.id, fitting.judgement, &premises))?;
            return fitting.note(outcome);
        }
        match self.complete_from(fitting.id, fitting.judgement, &placed, &spare) {
            Outcome::Found(derivation) if self.unused(&derivation, &spare).is_none() => {
                fitting.note(self.kernel.check(&derivation).map_err(|(_, failure)| failure))
            }
            Outcome::Undecided(gap) => {
                fitting.gap = Some(gap);
                None
            }
            _ => None,
        }
    }

    /// [`Search::complete`], with the step's spare premises as further facts.
    pub fn complete_from(
        &mut self,
        rule: RuleId,
        judgement: Term,
        placed: &[Option<Theorem>],
        spare: &[Theorem],
    ) -> Outcome {
        let facts = [spare, self.facts].concat();
        Search::new(self.kernel, &facts, self.budget).complete(rule, judgement, placed)
    }

    /// The first of the spare premises that a derivation has no use for.
    pub fn unused(&mut self, derivation: &Derivation, spare: &[Theorem]) -> Option<Term> {
        let mut is_used = |premise: Term| {
            let mut known = derivation.steps.iter().filter(|step| matches!(step.reason, Reason::Known(_)));
            known.any(|step| self.kernel.terms.same(step.judgement, premise) == Ok(true))
        };
        spare.iter().map(|premise| premise.judgement()).find(|&premise| !is_used(premise))
    }
}

impl Fitting<'_> {
    fn note<T>(&mut self, outcome: Result<T, Failure>) -> Option<T> {
        outcome
            .map_err(|failure| self.gap = failure.is_undecided().then_some(Gap::Kernel(failure)).or(self.gap.take()))
            .ok()
    }
}
