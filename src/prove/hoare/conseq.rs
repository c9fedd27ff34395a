//! A step of a Hoare tree that would fit its rule if it had other assertions.
//!
//! Rules match as written. This finds the instance of the rule that the step was probably meant to
//! be, so that the rule of consequence can be suggested, or added, to join the two.

use crate::kernel::language::{Rule, RuleId, Test};
use crate::kernel::term::{Head, Term};
use crate::kernel::{Bindings, Failure};
use crate::prove::Context;
use crate::solver::{Decision, Operator, Typing};

/// An instance of a rule, with the commands of a written step.
pub(crate) struct Instance {
    pub rule: RuleId,
    pub conclusion: Term,
    /// What the rule wants for each written premise. One that is no triple is left as it is.
    pub premises: Vec<Term>,
    /// Each assertion of the step that the instance does not share, and what it has instead.
    pub differences: Vec<[Term; 2]>,
}

/// How the assertions of a step compare with those of an [`Instance`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Likeness {
    Equivalent,
    Different,
    /// Z3 could not settle this implication.
    Unsettled(Term),
}

impl Context<'_> {
    /// The instances of these rules that differ from the step only in assertions.
    pub fn instances(&mut self, rules: &[RuleId], conclusion: Term, premises: &[Term]) -> Vec<Instance> {
        let mut order: Vec<usize> = (0..premises.len()).filter(|&at| self.triple(premises[at]).is_some()).collect();
        let mut instances = Vec::new();
        for _ in 0..order.len().clamp(1, 2) {
            instances.extend(rules.iter().filter_map(|&rule| self.instance(rule, conclusion, premises, &order)));
            order.reverse();
        }
        instances
    }

    pub fn likeness(&mut self, instance: &Instance) -> Likeness {
        let (mut likeness, mut typing) = (Likeness::Equivalent, Typing::default());
        for &[a, b] in &instance.differences {
            for sides in [[a, b], [b, a]] {
                let implication = self.make(Operator::Implies, &sides);
                match self.prover.decide(self.terms, &mut typing, implication) {
                    Ok(Decision::Valid) => {}
                    Ok(Decision::Undecided(_)) => likeness = Likeness::Unsettled(implication),
                    Ok(Decision::Refuted(_)) | Err(_) => return Likeness::Different,
                }
            }
        }
        likeness
    }

    /// `order` has the written premises that are triples, in the places of the rule's.
    fn instance(&mut self, id: RuleId, conclusion: Term, premises: &[Term], order: &[usize]) -> Option<Instance> {
        let rule = self.language.rule(id);
        let patterns: Vec<Term> = rule.premises.iter().copied().filter(|&it| self.triple(it).is_some()).collect();
        let written = order.iter().map(|&at| premises[at]);
        let pairs: Vec<_> =
            [(rule.conclusion, conclusion)].into_iter().chain(patterns.iter().copied().zip(written)).collect();
        if patterns.len() != order.len() || pairs.iter().any(|&(a, b)| self.terms.head(a) != self.terms.head(b)) {
            return None;
        }
        let (mut bindings, mut assertions) = (Bindings::new(rule.variables.len()), Vec::new());
        for &(pattern, found) in &pairs {
            let (pattern, found) = (self.triple(pattern)?, self.triple(found)?);
            bindings.bind(self.terms, pattern[1], found[1]).ok()?;
            assertions.extend([(pattern[0], found[0]), (pattern[2], found[2])]);
        }
        bindings.finish(self.terms).ok()?;
        for &(pattern, found) in &assertions {
            if let Head::Var(index, _) = self.terms.head(pattern)
                && rule.variables[index as usize].computed.is_none()
            {
                bindings.values[index as usize].get_or_insert(found);
            }
        }
        let bindings = self.complete(rule, bindings, &assertions)?;

        let mut instance = Instance { rule: id, conclusion, premises: premises.to_vec(), differences: Vec::new() };
        for (pattern, found) in assertions {
            let wanted = bindings.build(self.terms, pattern).ok().filter(|&wanted| !self.terms.has_var(wanted))?;
            if self.terms.same(found, wanted) != Ok(true) && !instance.differences.contains(&[found, wanted]) {
                instance.differences.push([found, wanted]);
            }
        }
        instance.conclusion = bindings.build(self.terms, rule.conclusion).ok()?;
        for (&at, pattern) in order.iter().zip(patterns) {
            instance.premises[at] = bindings.build(self.terms, pattern).ok()?;
        }
        Some(instance).filter(|instance| !instance.differences.is_empty())
    }

    /// Runs the side conditions. Metavariables that stand only inside a conjunct, as a variant does,
    /// get their values from the first written conjunct with which the conditions hold.
    fn complete(&mut self, rule: &Rule, bindings: Bindings, assertions: &[(Term, Term)]) -> Option<Bindings> {
        let mut guesses = Vec::new();
        for &(pattern, found) in assertions.iter().rev() {
            for part in self.conjuncts(pattern) {
                let is_unknown = self.terms.variables(part).any(|variable| bindings.values[variable].is_none());
                if is_unknown && !self.terms.is_opaque(part) {
                    guesses.extend(self.conjuncts(found).into_iter().map(|conjunct| Some((part, conjunct))));
                }
            }
        }
        guesses.into_iter().chain([None]).find_map(|guess| {
            let mut bindings = bindings.clone();
            if let Some((part, conjunct)) = guess {
                bindings.bind(self.terms, part, conjunct).ok()?;
            }
            self.conditions_hold(rule, &mut bindings).ok().map(|()| bindings)
        })
    }

    /// Tries the rule's side conditions, leaving aside what only Z3 can tell.
    pub(super) fn conditions_hold(&mut self, rule: &Rule, bindings: &mut Bindings) -> Result<(), Failure> {
        bindings.finish(self.terms)?;
        let tests = rule.conditions.iter().map(|condition| &condition.test);
        tests.filter(|test| !matches!(test, Test::Valid(_))).try_for_each(|test| self.kernel().test(test, bindings))
    }
}
