//! The messages for a transition or a run that does not happen, and for a false claim about its end.

use super::{Claim, Explainer};
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::Span;
use crate::kernel::Reason;
use crate::kernel::language::Transition;
use crate::kernel::term::{Head, Term};
use crate::prove::search::{LISTED, Objection, Outcome, Solutions};
use crate::syntax::proof::trace::Ending;

impl Explainer<'_> {
    /// The fault for `a → b`, `a →* b` or `a →^k b`, which certainly has no derivation.
    pub(super) fn wrong_transition(&mut self, span: Span, relation: &Transition, goal: Term, written: Claim) -> Fault {
        let arguments = self.terms.args_of(goal);
        let (from, to) = (arguments[0], arguments[arguments.len() - 1]);
        let (start, end) = (self.quote(from), self.quote(to));
        let error = |message: String| Fault::error(Code::WrongTransition, span, message);
        if self.terms.head(goal) == Head::App(relation.star) {
            let (ends, help) = self.ends(relation, from);
            let is_unknown = matches!(self.terms.head(to), Head::Var(..));
            let lack = if is_unknown { "has no normal form".to_owned() } else { format!("never reaches {end}") };
            let fault = error(format!("{start} {lack}")).hints(help);
            return self.differences(fault, &ends, written);
        }
        let (results, distance) = (self.results(goal), self.distance(relation, from, to));
        let fault = match arguments[..] {
            [_, count, _] => {
                let steps = self.terms.integer(count).unwrap_or_default();
                let steps = format!("{steps} step{}", if count.small() == Some(1) { "" } else { "s" });
                let fault = error(format!("{start} does not reach {end} in {steps}"));
                match results.is_complete() {
                    _ if !results.found.is_empty() => {
                        fault.help(format!("after {steps} it is at {}", self.any_of(&results)))
                    }
                    true => fault.help("no run from there is so long").hints(self.ends(relation, from).1),
                    false => fault,
                }
            }
            _ => match &results.end {
                Some(Outcome::Impossible(stuck)) if results.found.is_empty() => {
                    let fault = error(format!("{start} has no transition"));
                    match self.searching(|search| search.is_final(relation, from)) {
                        Ok(true) => fault.help("it is final"),
                        _ => fault.hints(self.where_stuck(stuck)),
                    }
                }
                _ => error(format!("{start} does not step to {end}")).hints(self.next_configurations(&results)),
            },
        };
        match distance.or_else(|| self.other_relation(relation, goal)) {
            Some(help) => fault.help(help),
            None => self.differences(fault, &results, written),
        }
    }

    /// Lines of help that list transitions, each with its rule.
    fn next_configurations(&self, next: &Solutions) -> Vec<String> {
        let lead = match (next.found.len(), next.is_complete()) {
            (1, true) => "the next configuration is",
            _ => "it can step to",
        };
        let lines = next.found.iter().zip(&next.general).enumerate().map(|(at, (derivation, &step))| {
            let (lead, next) = (if at == 0 { lead } else { "or to" }, self.result(step));
            match derivation.steps[derivation.root() as usize].reason {
                Reason::Rule(rule) => format!("{lead} {next}, by {}", self.language.rule(rule).name),
                Reason::Known(_) => format!("{lead} {next}, by assumption"),
            }
        });
        lines.chain((next.found.len() == LISTED).then(|| "and perhaps to others".to_owned())).collect()
    }

    /// The normal forms that a configuration reaches, and help that lists them.
    fn ends(&mut self, relation: &Transition, from: Term) -> (Solutions, Option<String>) {
        let unknown = self.terms.var(0, relation.configuration);
        let goal = self.terms.app(relation.star, &[from, unknown]);
        let ends = self.searching(|search| search.briefly().normal_forms(relation, goal, LISTED));
        let help = match ends.found.len() {
            0 => {
                ends.is_complete().then(|| "no run from there ends: each comes back to an earlier configuration".into())
            }
            _ => Some(format!("it ends in {}", self.any_of(&ends))),
        };
        (ends, help)
    }

    /// How many steps it does take, as help.
    fn distance(&mut self, relation: &Transition, from: Term, to: Term) -> Option<String> {
        let run = Some(self.terms.app(relation.star, &[from, to])).filter(|&run| !self.terms.has_var(run))?;
        let legs = self.searching(|search| match search.briefly().derive(run) {
            Outcome::Found(derivation) => Some(search.legs(&derivation)),
            _ => None,
        })?;
        legs.iter().all(|&leg| self.terms.head(leg) == Head::App(relation.step)).then(|| match legs.len() {
            0 => "this is the same configuration as before".to_owned(),
            steps => format!("it gets to {} in {}", self.quote(to), counted(steps, "step")),
        })
    }

    /// Another relation that does have this step, as help.
    fn other_relation(&mut self, relation: &Transition, goal: Term) -> Option<String> {
        let (language, arguments) = (self.language, self.terms.args_of(goal));
        if self.terms.head(goal) != Head::App(relation.step) || self.terms.has_var(goal) {
            return None;
        }
        let mut others = language.transitions.iter().filter(|other| other.step != relation.step);
        let other = others.find(|other| {
            let step = (other.configuration == relation.configuration).then(|| self.terms.app(other.step, &arguments));
            step.is_some_and(|step| self.searching(|search| search.briefly().prove(step).is_ok()))
        })?;
        let arrow = language.grammar.token(other.arrow);
        Some(format!("that is a step of `{}`", if self.ascii { arrow.ascii() } else { arrow.text() }))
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
