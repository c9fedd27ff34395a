//! Steps that turn on what assertions mean.

use super::{Explainer, ProgramExplainer, WrittenStep};
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::prove::hoare::{Instance, Likeness, Verifier};

impl Explainer<'_> {
    /// The fault for the step at `span`, which needs this assertion to be valid.
    pub fn implication(&mut self, span: Span, assertion: Term) -> Fault {
        let verifier = Verifier { ascii: self.ascii, ..Verifier::new(self.cx.reborrow(), self.source, span) };
        ProgramExplainer(verifier).implication(span, assertion)
    }

    /// Where a step lacks only the rule of consequence, says so, and shows the steps to add.
    pub(super) fn missing_consequence(&mut self, step: &WrittenStep, rules: &[RuleId]) -> Option<Vec<String>> {
        let premises: Vec<Term> = step.premises.iter().map(|premise| premise.judgement).collect();
        let instances = self.instances(rules, step.conclusion.judgement, &premises);
        instances.iter().find_map(|instance| {
            let steps = self.joints(step.conclusion.judgement, &premises, instance)?;
            let is_equivalent = self.likeness(instance) == Likeness::Equivalent;
            let equivalence = instance.differences.first().filter(|_| is_equivalent).map(|&[found, wanted]| {
                let (found, wanted) = (self.quote(found), self.quote(wanted));
                format!("{found} is equivalent to {wanted}, but a rule matches assertions as they are written")
            });
            Some(equivalence.into_iter().chain(steps).collect())
        })
    }

    /// The steps that would join a written step to the instance, if they are all right.
    fn joints(&mut self, conclusion: Term, premises: &[Term], instance: &Instance) -> Option<Vec<String>> {
        let assumed: Vec<Theorem> = instance.premises.iter().copied().map(Theorem::assume).collect();
        self.searching(|search| search.fit(&[instance.rule], instance.conclusion, &assumed)).ok()?;
        let mut steps = Vec::new();
        for (&found, &wanted) in premises.iter().zip(&instance.premises) {
            if self.terms.same(found, wanted) != Ok(true) {
                let rule = self.fits(wanted, &[Theorem::assume(found)])?;
                let (name, wanted) = (&self.language.rule(rule).name, self.quote(wanted));
                steps.push(format!("add the step {wanted} by {name}, with {} as its premise", self.quote(found)));
            }
        }
        if self.terms.same(conclusion, instance.conclusion) != Ok(true) {
            let rule = self.fits(conclusion, &[Theorem::assume(instance.conclusion)])?;
            let [outer, inner] = [rule, instance.rule].map(|rule| &self.language.rule(rule).name);
            steps.push(format!(
                "prove this by {outer}, from the premise {} by {inner}",
                self.quote(instance.conclusion)
            ));
        }
        Some(steps)
    }
}
