//! Where a search that found nothing came to a stop.

use super::{Explainer, WrittenStep};
use crate::diagnostic::{Code, Fault};
use crate::kernel::Failure;
use crate::language::RuleId;
use crate::search::{Stuck, is_optional};
use crate::source::Span;
use crate::term::Term;

impl Explainer<'_> {
    /// The fault for a goal that has no derivation.
    pub fn impossible(&mut self, span: Span, goal: Term, stuck: &Stuck) -> Fault {
        if let Some(Failure::Refuted(assertion)) = stuck.failure {
            return self.implication(span, assertion);
        }
        let fault = Fault::error(Code::NoDerivation, span, format!("{} has no derivation", self.quote(goal)));
        let subgoal = (!stuck.path.is_empty()).then(|| format!("it would need {}", self.quote(stuck.goal)));
        fault.hints(subgoal).help(self.obstruction(stuck))
    }

    /// Why the subgoal that a search stopped at has no derivation.
    pub fn obstruction(&mut self, stuck: &Stuck) -> String {
        let Some(id) = stuck.rule else {
            let is_declared = self.language.form(self.terms, stuck.goal).is_some_and(|form| form.declared.is_some());
            return if is_declared { "nothing above declares that" } else { "no rule concludes that" }.to_owned();
        };
        let reason = match (&stuck.failure, &stuck.condition) {
            (Some(failure), Some((at, bindings))) => match self.why(id, *at, bindings, failure) {
                (reason, Some(values)) => format!("{reason}, and {values}"),
                (reason, None) => reason,
            },
            (Some(Failure::Mismatch { .. }), None) => "it gives another result".to_owned(),
            (Some(failure), None) => self.failure(failure),
            (None, _) => "it leads back to the same judgement".to_owned(),
        };
        format!("{} does not apply: {reason}", self.language.rule(id).name)
    }

    /// The fault for a step whose omitted premises cannot be supplied.
    pub(super) fn unsupported(&mut self, step: &WrittenStep, rule: RuleId, stuck: &Stuck) -> Fault {
        let (name, span) = (&self.language.rule(rule).name, step.conclusion.span);
        if let Some(Failure::Refuted(assertion)) = stuck.failure {
            return self.implication(span, assertion);
        } else if stuck.path.is_empty() {
            return Fault::error(Code::SideCondition, span, self.obstruction(stuck));
        }
        let goal = self.quote(stuck.goal);
        if is_optional(self.language, self.terms, stuck.goal) {
            Fault::error(Code::SideCondition, span, format!("{name} needs {goal}, which does not hold"))
                .help(self.obstruction(stuck))
        } else {
            Fault::error(Code::MissingPremise, span, format!("{name} needs the premise {goal}, which is missing"))
        }
    }
}
