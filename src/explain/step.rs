//! The message for a step that is not an instance of its rule.

use super::finding::{Finding, Obstacle};
use super::hints::could_conclude;
use super::{Explainer, WrittenStep};
use crate::base::diagnostic::{Code, Fault, counted, nearest, quoted};
use crate::kernel::Failure;
use crate::kernel::language::{Hidden, RuleId, Test};
use crate::kernel::term::{Sorts, Term};
use crate::prove::search::is_optional;
use crate::syntax::proof::named_below;

impl Explainer<'_> {
    /// Says why the step is an instance of none of `rules`.
    pub fn step(&mut self, step: &WrittenStep, rules: &[RuleId]) -> Fault {
        let findings: Vec<Finding> = rules.iter().rev().map(|&rule| self.examine(rule, step)).collect();
        let closest = findings.into_iter().max_by_key(|finding| finding.closeness);
        let Some(finding) = closest.filter(|finding| step.name.is_some() || finding.closeness.0 > 1) else {
            let message = format!("no rule concludes {}", self.quote(step.conclusion.judgement));
            return Fault::error(Code::WrongRule, step.conclusion.span, message);
        };
        let mut fault = self.describe(step, &finding);
        if let Some(advice) = self.missing_consequence(step, rules) {
            fault.help = advice;
        }
        if step.name.is_none() {
            fault.message = format!("no rule fits this step, and the closest fails: {}", fault.message);
        }
        self.other_rules(fault, step, &finding).figure(self.language.figure(finding.rule).drawn())
    }

    /// The message for a name that is neither a rule nor one of the `earlier` items.
    pub fn unknown_name<'n>(&mut self, step: &WrittenStep, earlier: impl Iterator<Item = &'n str>) -> Fault {
        let (span, language) = (step.name.unwrap_or(step.conclusion.span), self.language);
        let name = self.source.slice(span);
        let message = format!("{} is neither a rule of {} nor an earlier proof", quoted(name), language.name);
        let fault = Fault::error(Code::UnknownRule, step.conclusion.span, message).label(span, "unknown name");
        if named_below(self.source, span, name).is_some() {
            return fault.help("it comes later in the file: move it above this proof");
        } else if let Some(rule) = self.fitting_rule(step) {
            let right = &language.rule(rule).name;
            return fault.help(format!("did you mean `{right}`? It fits this step")).fix(span, right);
        }
        let judgement = step.conclusion.judgement;
        let name_of = |&rule: &RuleId| language.rule(rule).name.as_str();
        let openings = self.searching(|search| search.openings(judgement));
        let mut fitting: Vec<&str> = openings.iter().map(|opening| name_of(&opening.rule)).collect();
        fitting.dedup();
        let mut known: Vec<&str> = language.rules_for(self.terms, judgement).iter().map(name_of).collect();
        for name in earlier.chain(["auto"]) {
            known.push(name);
        }
        match nearest(name, fitting.iter().copied()).or_else(|| nearest(name, known)) {
            Some(right) => fault.help(format!("did you mean `{right}`?")).fix(span, right),
            None => {
                fault.hints(could_conclude(&fitting)).help(format!("`hence rules {}` shows the rules", language.name))
            }
        }
    }

    /// A pattern of the finding's rule, with what is known filled in.
    pub(super) fn expected(&mut self, finding: &Finding, pattern: Term) -> Term {
        finding.bindings.build(self.terms, pattern).unwrap_or(pattern)
    }

    /// A phrase that may hold the rule's metavariables.
    pub(super) fn quote_in(&self, rule: RuleId, phrase: Term) -> String {
        self.printer().with_variables(&self.language.rule(rule).variables).quote(phrase)
    }

    fn describe(&mut self, step: &WrittenStep, finding: &Finding) -> Fault {
        let (id, rule, claim) = (finding.rule, self.language.rule(finding.rule), step.conclusion);
        let error = |code, message: String| Fault::error(code, claim.span, message);
        let name = &rule.name;
        // An ellipsis stands for any number of premises, and no other hidden premise is written.
        let kinds = || rule.premises.iter().map(|&premise| self.language.hidden(self.terms, premise));
        let most = if kinds().any(|kind| kind == Some(Hidden::Row)) {
            usize::MAX
        } else {
            kinds().filter(Option::is_none).count()
        };
        if let Some(phrase) = finding.obstacle.doubt() {
            return self.arbitrary(claim.span, &format!("whether {name} applies"), phrase);
        }
        match finding.obstacle {
            Obstacle::Form => {
                let message =
                    format!("{name} concludes another kind of judgement: {}", self.quote_in(id, rule.conclusion));
                error(Code::WrongRule, message)
            }
            Obstacle::Shape(ref failure) => self.wrong_shape(step, id, failure),
            Obstacle::Premise(slot, at, _) => {
                let (expected, found) = (self.expected(finding, rule.premises[slot]), step.premises[at]);
                let message = match self.changes(id, expected, found.judgement) {
                    Some(changes) => format!("{name} needs this premise to have {changes}"),
                    None => {
                        let (wanted, written) = (self.quote_in(id, expected), self.quote(found.judgement));
                        format!("{name} needs the premise {wanted}, not {written}")
                    }
                };
                let is_other_form = self.terms.head(expected) != self.terms.head(found.judgement);
                let count = counted(most, "premise");
                let fault = error(Code::WrongPremise, message)
                    .hints(
                        is_other_form
                            .then(|| "that is another kind of judgement: compare the brackets and arrows".to_owned()),
                    )
                    .hints(
                        (most < step.premises.len())
                            .then(|| format!("it takes {count}, and this step has {}", step.premises.len())),
                    );
                self.contrast(fault, id, expected, found).hints(self.regrouping(
                    claim.judgement,
                    expected,
                    found.judgement,
                ))
            }
            Obstacle::Missing(slot) => {
                let expected = self.expected(finding, rule.premises[slot]);
                let needed =
                    rule.premises.iter().filter(|&&premise| !is_optional(self.language, self.terms, premise)).count();
                let count =
                    format!("it takes {}, and this step has {}", counted(needed, "premise"), step.premises.len());
                error(
                    Code::MissingPremise,
                    format!("{name} needs the premise {}, which is missing", self.quote_in(id, expected)),
                )
                .hints((needed > step.premises.len()).then_some(count))
            }
            Obstacle::Extra(at) => {
                let message = format!("{name} has no use for the premise {}", self.quote(step.premises[at].judgement));
                let count = format!("it takes {}, and this step has {}", counted(most, "premise"), step.premises.len());
                error(Code::ExtraPremise, message)
                    .label(step.premises[at].span, "one too many")
                    .hints((most < step.premises.len()).then_some(count))
            }
            Obstacle::Condition(at, ref failure) => self.failed_condition(step, finding, at, failure),
            Obstacle::Result(condition, _) => {
                let expected = self.expected(finding, rule.conclusion);
                let contrast = self.headline(id, expected, claim.judgement);
                let code = if condition.is_some() { Code::SideCondition } else { Code::WrongResult };
                let fault = error(code, format!("{name} gives {contrast}"));
                let working = condition.and_then(|at| self.working(id, at, &finding.bindings));
                self.contrast(fault.hints(working), id, expected, claim)
            }
            Obstacle::Unsupported(ref stuck) => self.unsupported(step, id, stuck),
            Obstacle::Other(_) => error(Code::WrongRule, format!("this step is not an instance of {name}")),
        }
    }

    fn wrong_shape(&mut self, step: &WrittenStep, id: RuleId, failure: &Failure) -> Fault {
        let (rule, claim) = (self.language.rule(id), step.conclusion);
        let fault = |message: String| Fault::error(Code::WrongRule, claim.span, message);
        let Failure::Mismatch { pattern, found } = *failure else {
            return fault(format!("{} does not apply here", rule.name));
        };
        // A metavariable that occurs twice has its value from the first place.
        let mut bindings = crate::kernel::Bindings::new(rule.variables.len());
        _ = bindings.bind(self.terms, rule.conclusion, claim.judgement);
        let value =
            bindings.build(self.terms, pattern).ok().filter(|&value| self.terms.is_opaque(pattern) && value != pattern);
        let wanted = value.map_or_else(|| self.kind_of(id, pattern), |value| self.quote(value));
        let excerpts = value.and_then(|value| self.excerpts(id, value, found));
        let contrast = excerpts.unwrap_or_else(|| format!("{wanted} here, not {}", self.quote(found)));
        let fault = fault(format!("{} needs {contrast}", rule.name));
        let place = self.place_of(claim, rule.conclusion, (pattern, found));
        let fault = fault
            .label(place, format!("expected {}", self.kind_of(id, pattern)))
            .hints(self.misgrouping(pattern, found));
        match value {
            Some(value) => {
                let mended = self.with_value(id, claim.judgement, pattern, value);
                let help = format!("the rule has {} twice, so the two must be the same", self.quote_in(id, pattern));
                fault.help(help).hints(mended.and_then(|mended| self.bridge(claim.judgement, mended)))
            }
            None => fault,
        }
    }

    fn failed_condition(&mut self, step: &WrittenStep, finding: &Finding, at: usize, failure: &Failure) -> Fault {
        let (id, rule, claim) = (finding.rule, self.language.rule(finding.rule), step.conclusion);
        match (&rule.conditions[at].test, failure) {
            (_, &Failure::Refuted(assertion)) => self.implication(claim.span, assertion),
            // A substitution or an update that the rule writes in one of its judgements.
            (&Test::Matches(pattern, _), &Failure::Mismatch { found: value, .. })
                if self.terms.variables(pattern).any(|variable| rule.variables[variable].computed.is_some()) =>
            {
                let written = self.expected(finding, pattern);
                if self.terms.sorts(value) == Sorts::NONE {
                    let (computed, value) = (self.quote_in(id, pattern), self.quote(value));
                    let message = format!("{} does not apply: {computed} is {value}, which is not a phrase", rule.name);
                    return Fault::error(Code::SideCondition, claim.span, message);
                }
                let excerpts = self.excerpts(id, value, written);
                let contrast =
                    excerpts.unwrap_or_else(|| format!("{} here, not {}", self.quote(value), self.quote(written)));
                let message = format!("{} needs {contrast}", rule.name);
                let fault =
                    Fault::error(Code::WrongResult, claim.span, message).hints(self.working(id, at, &finding.bindings));
                let Some(mended) = self.with_value(id, claim.judgement, pattern, value) else { return fault };
                self.contrast(fault, id, mended, claim).hints(self.bridge(claim.judgement, mended))
            }
            _ => {
                let (reason, help) = self.why(id, at, &finding.bindings, failure);
                Fault::error(Code::SideCondition, claim.span, format!("{} does not apply: {reason}", rule.name))
                    .hints(help)
            }
        }
    }

    /// The judgement with `value` wherever the rule's conclusion has `variable`, if it has it.
    fn with_value(&mut self, id: RuleId, judgement: Term, variable: Term, value: Term) -> Option<Term> {
        fn replaced(explainer: &mut Explainer, pattern: Term, found: Term, variable: Term, value: Term) -> Term {
            if pattern == variable {
                return value;
            } else if explainer.terms.head(pattern) != explainer.terms.head(found) || !explainer.terms.has_var(pattern)
            {
                return found;
            }
            let pairs = explainer.terms.args_of(pattern).into_iter().zip(explainer.terms.args_of(found));
            let parts: Vec<Term> =
                pairs.map(|(pattern, found)| replaced(explainer, pattern, found, variable, value)).collect();
            explainer.terms.rebuild(found, &parts)
        }
        Some(replaced(self, self.language.rule(id).conclusion, judgement, variable, value))
            .filter(|&mended| mended != judgement)
    }
}
