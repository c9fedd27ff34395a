//! Says why an instance refutes a statement, or what was tried without finding one.

use super::Explainer;
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::Span;
use crate::kernel::language::{Condition, Expr, Length, Op, Test};
use crate::kernel::term::Term;
use crate::kernel::{Bindings, Derivation, Failure, Reason};
use crate::prove::refute::{Counterexample, Coverage, Evidence};
use crate::prove::search::Stuck;

/// The most reasons that are given, and the most steps of a derivation that is drawn.
const REASONS: usize = 10;
const DRAWN: usize = 12;

impl Explainer<'_> {
    pub fn counterexample(&mut self, span: Span, found: &Counterexample) -> Fault {
        let values = found.values.iter().map(|(variable, value)| (variable.name.clone(), self.printer().text(*value)));
        let values: Vec<(String, String)> = values.collect();
        let shown = found.values.iter().map(|(own, value)| format!("{} = {}", own.name, self.printer().brief(*value)));
        let mut fault = Fault::error(Code::Counterexample, span, "this is false")
            .hints((!values.is_empty()).then(|| format!("counterexample: {}", shown.collect::<Vec<_>>().join(", "))))
            .hints(self.reasons(found));
        let drawn: Vec<String> = self.derivations(found).filter_map(|own| self.outline(own)).take(3).collect();
        if !drawn.is_empty() {
            fault = fault.figure(drawn.join("\n"));
        }
        fault.counterexample = Some(values.into_iter().collect());
        fault
    }

    /// Its derivations, each once, and without those of hidden judgements.
    pub fn derivations<'c>(&self, found: &'c Counterexample) -> impl Iterator<Item = &'c Derivation> + use<'c> {
        let mut all: Vec<&Derivation> = Vec::new();
        for evidence in &found.evidence {
            if let Evidence::Derived(own) = evidence
                && self.language.hidden(self.terms, own.conclusion()).is_none()
                && all.iter().all(|other| other.conclusion() != own.conclusion())
            {
                all.push(own);
            }
        }
        all.into_iter()
    }

    /// A line for each thing that the counterexample rests on.
    pub fn reasons(&mut self, found: &Counterexample) -> Vec<String> {
        let mut lines = indexmap::IndexSet::new();
        for evidence in &found.evidence {
            if lines.len() >= REASONS {
                lines.insert("and so on".to_owned());
                break;
            }
            match evidence {
                Evidence::Derived(own) if self.language.hidden(self.terms, own.conclusion()).is_some() => {}
                Evidence::Derived(own) => _ = lines.insert(format!("{} holds", self.quote(own.conclusion()))),
                Evidence::Underivable(goal, _) if self.language.hidden(self.terms, *goal).is_some() => {}
                Evidence::Underivable(goal, stuck) => _ = lines.insert(self.underivable(*goal, stuck)),
                Evidence::Condition(condition, bindings, failure) => {
                    lines.extend(self.condition_reason(condition, bindings, failure.as_ref()));
                }
            }
        }
        lines.into_iter().collect()
    }

    fn underivable(&mut self, goal: Term, stuck: &Stuck) -> String {
        let start = format!("{} has no derivation", self.quote_goal(goal));
        if let Some(run) = self.language.leg(self.terms, goal).filter(|leg| leg.length == Length::Any)
            && !self.terms.has_var(run.source.phrase)
        {
            let any = run.source.any_run(self.terms);
            let ends = self.briefly().normal_forms(any, 3);
            let shown: Vec<String> = ends
                .judgements()
                .into_iter()
                .map(|own| self.quote(run.source.relation.leg(self.terms, own).target))
                .collect();
            return match shown.is_empty() {
                true if ends.is_complete() => {
                    format!("{start}: {} only goes round in a loop", self.quote(run.source.phrase))
                }
                true => start,
                false => format!("{start}: no rule applies to {}", shown.join(", or to ")),
            };
        }
        let results = self.results(goal);
        match results.found.is_empty() {
            true => format!("{start}: {}", self.where_stuck(stuck).join("; ")),
            false => format!("{start}: the rules give {}", self.any_of(&results)),
        }
    }

    fn condition_reason(
        &mut self,
        condition: &Condition,
        bindings: &Bindings,
        failure: Option<&Failure>,
    ) -> Option<String> {
        let sides = match &condition.test {
            Test::Matches(pattern, value) => vec![Expr::Phrase(*pattern), value.clone()],
            Test::Holds(Expr::Op(Op::Equal | Op::Less | Op::AtMost | Op::Subset, sides)) => sides.clone(),
            _ => Vec::new(),
        };
        let subject =
            if condition.text.is_empty() { "a condition".to_owned() } else { format!("`{}`", condition.text) };
        let values: Vec<Term> = sides.iter().filter_map(|side| self.kernel().evaluate(side, bindings).ok()).collect();
        let known: Vec<String> =
            values.iter().filter(|&&own| !self.terms.has_var(own)).map(|&own| self.quote(own)).collect();
        match (failure, &known[..]) {
            (None, _) => None,
            (Some(failure @ (Failure::NoEntry { .. } | Failure::Undefined { .. } | Failure::Meaningless(_))), _) => {
                Some(format!("{subject} has a part with no value: {}", self.failure(failure)))
            }
            (_, [left, right]) => Some(format!("{subject} is false: it compares {left} with {right}")),
            (_, [only]) => Some(format!("{subject} is false: {only} is not of that form")),
            _ => Some(format!("{subject} is false")),
        }
    }

    /// A derivation in the indented layout, if it is short.
    fn outline(&self, derivation: &Derivation) -> Option<String> {
        let (mut pending, mut lines) = (vec![(derivation.root(), 0)], Vec::new());
        while let Some((at, depth)) = pending.pop() {
            let step = &derivation.steps[at as usize];
            let is_shown = match step.reason {
                Reason::Rule(rule) if self.language.figure(rule).implied => false,
                _ => self.language.hidden(self.terms, step.judgement).is_none(),
            };
            if let (true, Reason::Rule(rule)) = (is_shown, step.reason) {
                let (judgement, name) = (self.printer().brief(step.judgement), &self.language.rule(rule).name);
                lines.push(format!("{}{judgement}   by {name}\n", "  ".repeat(depth)));
            }
            if lines.len() > DRAWN || derivation.steps.len() > 4 * DRAWN {
                return None;
            }
            pending.extend(step.premises.iter().rev().map(|&premise| (premise, depth + usize::from(is_shown))));
        }
        (!lines.is_empty()).then(|| lines.concat())
    }
}

/// What a search that found no counterexample has tried.
pub fn covered(coverage: Coverage) -> Vec<String> {
    let Coverage { tried, met, largest, undecided, .. } = coverage;
    let of_all = counted(tried as usize, "instance");
    let mut lines = vec![match met {
        0 if tried == 0 => "no instance could be tried".to_owned(),
        0 => format!("none of {of_all} met the hypotheses, so the claim may be empty"),
        _ if largest == 0 => "it has no variables to choose values for".to_owned(),
        _ => format!("{met} of {of_all} met the hypotheses, with sizes up to {largest}"),
    }];
    lines.extend((undecided > 0).then(|| {
        format!("{undecided} could not be decided: a search ran out of budget, or may have missed something")
    }));
    lines
}
