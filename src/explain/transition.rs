//! The messages for a transition or a run that does not happen, and for a false claim about its end.

use super::{Claim, Explainer};
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::Span;
use crate::kernel::Reason;
use crate::kernel::language::{Configuration, Leg, Length, Transition};
use crate::kernel::term::{Head, Term};
use crate::prove::Objection;
use crate::prove::search::{LISTED, Outcome, Solutions};
use crate::syntax::arrows;
use crate::syntax::proof::trace::Ending;

impl Explainer<'_> {
    /// The fault for `a → b`, `a →* b` or `a →^k b`, which certainly has no derivation.
    pub(super) fn wrong_transition(&mut self, span: Span, leg: Leg, written: Claim) -> Fault {
        let (goal, from, to) = (leg.judgement(self.terms), leg.source, leg.target);
        let (start, end) = (self.quote(from.phrase), self.quote(to));
        let error = |message: String| Fault::error(Code::WrongTransition, span, message);
        if leg.length == Length::Any {
            let (ends, help) = self.ends(from);
            let is_unknown = matches!(self.terms.head(to), Head::Var(..));
            let lack = if is_unknown { "has no normal form".to_owned() } else { format!("never reaches {end}") };
            let fault = error(format!("{start} {lack}")).hints(help);
            return self.differences(fault, &ends, written);
        }
        let results = self.results(goal);
        if let Length::One { label: Some(label) } = leg.length
            && let Some(fault) = self.wrong_label(span, leg, label, &results)
        {
            return fault;
        }
        let distance = self.distance(from, to);
        let fault = match leg.length {
            Length::Exactly(count) => {
                let steps = self.terms.integer(count).unwrap_or_default();
                let steps = format!("{steps} step{}", if count.small() == Some(1) { "" } else { "s" });
                let fault = error(format!("{start} does not reach {end} in {steps}"));
                match results.is_complete() {
                    _ if !results.found.is_empty() => {
                        fault.help(format!("after {steps} it is at {}", self.any_of(&results)))
                    }
                    true => fault.help("no run from there is so long").hints(self.ends(from).1),
                    false => fault,
                }
            }
            _ => match &results.end {
                Some(Outcome::Impossible(stuck)) if results.found.is_empty() => {
                    let fault = error(format!("{start} has no transition"));
                    match self.is_final(from) {
                        Ok(true) => fault.help("it is final"),
                        _ => fault.hints(self.where_stuck(stuck)),
                    }
                }
                _ => error(format!("{start} does not step to {end}")).hints(self.next_configurations(&results)),
            },
        };
        match distance.or_else(|| self.other_relation(leg)) {
            Some(help) => fault.help(help),
            None if results.general.len() > 1 => fault.hints(results.general.iter().find_map(|&result| {
                let target = from.relation.leg(self.terms, result).target;
                self.capture(target, to)
            })),
            None => self.differences(fault, &results, written),
        }
    }

    /// The fault for a step whose label is to blame: the configuration has steps, and either none has this
    /// label, or one with another label leads to the target.
    fn wrong_label(&mut self, span: Span, leg: Leg, label: Term, next: &Solutions) -> Option<Fault> {
        let steps: Vec<Leg> = next.general.iter().map(|&step| leg.source.relation.leg(self.terms, step)).collect();
        let is_unused = next.is_complete()
            && steps.iter().filter_map(|step| step.length.phrase()).all(|own| self.terms.same(own, label) == Ok(false));
        let arrives = steps.iter().any(|step| self.terms.same(step.target, leg.target) == Ok(true));
        let (start, label) = (self.quote(leg.source.phrase), self.quote(label));
        let message = match (is_unused && !steps.is_empty(), arrives) {
            (true, _) => format!("{start} has no step with the label {label}"),
            (_, true) => format!("{start} does not step to {} with the label {label}", self.quote(leg.target)),
            _ => return None,
        };
        Some(Fault::error(Code::WrongTransition, span, message).hints(self.next_configurations(next)))
    }

    /// Where a step leads, and its label if it has one.
    fn destination(&self, step: Term) -> String {
        match self.language.leg(self.terms, step) {
            Some(Leg { length: Length::One { label: Some(label) }, target, .. }) => {
                format!("{} with the label {}", self.quote_within(step, target), self.quote_within(step, label))
            }
            _ => self.result(step),
        }
    }

    /// Lines of help that list transitions, each with its rule.
    fn next_configurations(&self, next: &Solutions) -> Vec<String> {
        let lead = match (next.found.len(), next.is_complete()) {
            (1, true) => "the next configuration is",
            _ => "it can step to",
        };
        let lines = next.found.iter().zip(&next.general).enumerate().map(|(at, (derivation, &step))| {
            let (lead, next) = (if at == 0 { lead } else { "or to" }, self.destination(step));
            match derivation.steps[derivation.root() as usize].reason {
                Reason::Rule(rule) => format!("{lead} {next}, by {}", self.language.rule(rule).name),
                Reason::Known(_) => format!("{lead} {next}, by assumption"),
            }
        });
        lines.chain((next.found.len() == LISTED).then(|| "and perhaps to others".to_owned())).collect()
    }

    /// The normal forms that a configuration reaches, and help that lists them.
    fn ends(&mut self, from: Configuration) -> (Solutions, Option<String>) {
        let goal = from.any_run(self.terms);
        let ends = self.briefly().normal_forms(goal, LISTED);
        let help = match ends.found.len() {
            0 => {
                ends.is_complete().then(|| "no run from there ends: each comes back to an earlier configuration".into())
            }
            _ => Some(format!("it ends in {}", self.any_of(&ends))),
        };
        (ends, help)
    }

    /// How many steps it does take, as help.
    fn distance(&mut self, from: Configuration, to: Term) -> Option<String> {
        let run = Some(from.to(self.terms, Length::Any, to)).filter(|&run| !self.terms.has_var(run))?;
        let legs = self.searching(|search| match search.briefly().derive(run) {
            Outcome::Found(derivation) => Some(search.legs(&derivation)),
            _ => None,
        })?;
        legs.iter().all(|&leg| from.relation.leg(self.terms, leg).is_step()).then(|| match legs.len() {
            0 => "this is the same configuration as before".to_owned(),
            steps => format!("it gets to {} in {}", self.quote(to), counted(steps, "step")),
        })
    }

    /// Another relation that does have this step, as help.
    fn other_relation(&mut self, leg: Leg) -> Option<String> {
        let (language, relation) = (self.language, leg.source.relation);
        if !leg.is_step() || self.terms.has_var(leg.target) {
            return None;
        }
        let sorts = |own: &Transition| (own.configuration, own.context, own.label);
        let mut others =
            language.transitions.iter().filter(|other| other.step != relation.step && sorts(other) == sorts(relation));
        let other = others.find(|other| {
            let step = Configuration { relation: other, ..leg.source }.to(self.terms, leg.length, leg.target);
            self.searching(|search| search.briefly().prove(step).is_ok())
        })?;
        let label = leg.length.phrase().map_or(String::new(), |label| self.printer().ascii(self.ascii).brief(label));
        Some(format!(
            "that is a step of `{}`",
            arrows::written(&language.grammar, other, other.step, &label, self.ascii)
        ))
    }

    /// The fault for a claim about `last`, the configuration that a trace ends in.
    pub fn false_claim(&mut self, span: Span, ending: Ending, last: Term, objection: &Objection) -> Fault {
        let (shown, word) = (self.quote(last), ending.word());
        let error = |message: String| Fault::error(Code::FalseClaim, span, message);
        match objection {
            Objection::Continues(next) => {
                error(format!("{shown} is not {word}: a rule applies")).hints(self.next_configurations(next))
            }
            Objection::Final => error(format!("{shown} is final, not stuck")).help("write `normal`"),
            Objection::New => error(format!("this trace does not come back to {shown}"))
                .help("`loops` needs the last configuration on an earlier line, at least one step before"),
            Objection::Unknown(outcome) => match **outcome {
                Outcome::Arbitrary(phrase) => {
                    let verb = if ending == Ending::Loops { "" } else { "is " };
                    self.arbitrary(span, &format!("whether {shown} {verb}{word}"), phrase)
                }
                Outcome::Undecided(ref gap) => self.undecided(span, "this claim", gap),
                _ => error(format!("{shown} is not shown to be {word}")),
            },
        }
    }
}
