//! Works a rule out, from values for the metavariables that its conditions do not compute.

use crate::kernel::language::{Rule, RuleId, Test};
use crate::kernel::term::{Doubt, Head, Term, deeper};
use crate::kernel::{Bindings, Failure};
use crate::prove::Context;
use crate::solver::Operator;

/// How many auxiliary judgements may stand one above another.
const DEEPEST: usize = 1000;

pub(super) struct Worked {
    pub rule: RuleId,
    pub conclusion: Term,
    pub premises: Vec<Premise>,
}

pub(super) enum Premise {
    Triple([Term; 3]),
    /// `⊨ A`
    Valid(Term),
    /// A side condition `valid(A)`, which needs no step.
    Condition(Term),
    /// That a procedure meets its contract.
    Verified(Term),
    /// Any other judgement, with the first rule that gives it.
    Auxiliary(Worked),
}

/// A triple or an implication among the premises. An implication has no command.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub before: Term,
    pub command: Option<Term>,
    pub after: Term,
}

/// Why a rule could not be worked out.
pub struct Unmet {
    pub rule: RuleId,
    /// The side condition that fails, if it is one.
    pub condition: Option<usize>,
    pub bindings: Bindings,
    pub failure: Failure,
}

impl Context<'_> {
    /// The parts of a triple of either kind.
    pub fn triple(&self, judgement: Term) -> Option<[Term; 3]> {
        let operators = self.prover.operators();
        let operands = |kind| operators.operands(self.terms, kind, judgement);
        operands(Operator::Partial).or_else(|| operands(Operator::Total)).filter(|_| operators.has(Operator::Implies))
    }

    /// Whether the rule is about any command at all, as that of consequence is.
    pub fn is_structural(&self, rule: RuleId) -> bool {
        let command = self.triple(self.language.rule(rule).conclusion).map(|[_, command, _]| command);
        command.is_some_and(|command| matches!(self.terms.head(command), Head::Var(..)))
    }

    /// The bindings with which a pattern of the rule is this phrase.
    pub(super) fn matched(&mut self, rule: &Rule, pattern: Term, phrase: Term) -> Option<Bindings> {
        let mut bindings = Bindings::new(rule.variables.len());
        bindings.bind(self.terms, pattern, phrase).and_then(|()| bindings.finish(self.terms)).ok()?;
        Some(bindings)
    }

    /// The metavariables that have no value, and get none from a side condition.
    pub(super) fn unknowns(&self, rule: &Rule, bindings: &Bindings) -> Vec<usize> {
        let computes = |variable: usize| {
            rule.conditions.iter().any(|condition| match condition.test {
                Test::Matches(pattern, _) => self.terms.variables(pattern).any(|own| own == variable),
                _ => false,
            })
        };
        let judgements = rule.premises.iter().chain([&rule.conclusion]);
        let mut unknowns: Vec<usize> = judgements.flat_map(|&pattern| self.terms.variables(pattern)).collect();
        unknowns.extend(rule.conditions.iter().flat_map(|condition| condition.test.inputs(self.terms)));
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns.retain(|&variable| bindings.values[variable].is_none() && !computes(variable));
        unknowns
    }

    pub(super) fn work_out(&mut self, rule: RuleId, bindings: Bindings) -> Result<Worked, Box<Unmet>> {
        let limit = self.terms.limit(self.limits.fuel);
        self.work_within(rule, bindings, DEEPEST, limit)
    }

    fn work_within(
        &mut self,
        id: RuleId,
        mut bindings: Bindings,
        depth: usize,
        limit: u64,
    ) -> Result<Worked, Box<Unmet>> {
        let rule = self.language.rule(id);
        let unmet = |condition, bindings: &Bindings, failure| {
            Box::new(Unmet { rule: id, condition, bindings: bindings.clone(), failure })
        };
        let (mut pending, mut assertions): (Vec<usize>, Vec<Term>) = ((0..rule.conditions.len()).collect(), Vec::new());
        while !pending.is_empty() {
            let is_ready = |&at: &usize| {
                rule.conditions[at].test.inputs(self.terms).iter().all(|&input| bindings.values[input].is_some())
            };
            let at = pending.remove(pending.iter().position(is_ready).unwrap_or(0));
            match rule.conditions[at].test {
                Test::Valid(assertion) => assertions.push(assertion),
                ref test => {
                    self.kernel().test(test, &mut bindings).map_err(|failure| unmet(Some(at), &bindings, failure))?
                }
            }
        }
        let build = |this: &mut Self, pattern| match bindings.build(this.terms, pattern) {
            Ok(phrase) if !this.terms.has_var(phrase) => Ok(phrase),
            Ok(_) => Err(unmet(None, &bindings, Failure::PremiseCount)),
            Err(doubt) => Err(unmet(None, &bindings, doubt.into())),
        };
        let mut worked = Worked { rule: id, conclusion: build(self, rule.conclusion)?, premises: Vec::new() };
        for &pattern in &rule.premises {
            let judgement = build(self, pattern)?;
            worked
                .premises
                .push(self.premise(judgement, depth, limit).map_err(|failure| unmet(None, &bindings, failure))?);
        }
        for assertion in assertions {
            worked.premises.push(Premise::Condition(build(self, assertion)?));
        }
        Ok(worked)
    }

    fn premise(&mut self, judgement: Term, depth: usize, limit: u64) -> Result<Premise, Failure> {
        match (self.triple(judgement), self.split(judgement)) {
            (Some(triple), _) => return Ok(Premise::Triple(triple)),
            (_, Some((Operator::Valid, operands))) => return Ok(Premise::Valid(operands[0])),
            (_, Some((Operator::Verified, _))) => return Ok(Premise::Verified(judgement)),
            _ => {}
        }
        let language = self.language;
        for &id in language.rules_for(self.terms, judgement) {
            if depth == 0 || self.terms.is_past(limit) {
                return Err(Doubt::TooLarge.into());
            }
            self.terms.spend(1);
            if let Some(bindings) = self.matched(language.rule(id), language.rule(id).conclusion, judgement)
                && let Ok(worked) = deeper(|| self.work_within(id, bindings, depth - 1, limit))
            {
                return Ok(Premise::Auxiliary(worked));
            }
        }
        Err(Failure::PremiseCount)
    }

    /// The triples and implications above a conclusion, from left to right.
    pub(super) fn legs(&self, worked: &Worked) -> Vec<Leg> {
        let legs = |premise: &Premise| match *premise {
            Premise::Triple([before, command, after]) => vec![Leg { before, command: Some(command), after }],
            Premise::Valid(assertion) | Premise::Condition(assertion) => {
                let sides = self.prover.operators().operands(self.terms, Operator::Implies, assertion);
                let [before, after] = sides.unwrap_or([Term::TRUE, assertion]);
                vec![Leg { before, command: None, after }]
            }
            Premise::Verified(_) => Vec::new(),
            Premise::Auxiliary(ref above) => deeper(|| self.legs(above)),
        };
        worked.premises.iter().flat_map(legs).collect()
    }
}
