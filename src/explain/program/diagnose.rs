//! Says which obligations of a program fail, each with the state that refutes it.
//!
//! There is one obligation for each way from an assertion to the next.

use std::collections::BTreeMap;

use super::evidence::{cut, divisions_by_zero, shown};
use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::prove::hoare::{Duty, Obligation, Origin, PhraseKind, Program, inside};
use crate::solver::{Decision, State, Value};

/// After this many errors in one program, the rest are not looked for.
const MOST_ERRORS: usize = 21;
/// How many of the branches that a counterexample takes are pointed out.
const MOST_BRANCHES: usize = 4;

impl ProgramExplainer<'_> {
    pub(super) fn diagnose(&mut self, program: &Program) -> Vec<Fault> {
        let (mut faults, mut errors) = (Vec::new(), 0);
        for obligation in self.obligations(program) {
            let (place, goal) = (obligation.place(program), self.goal(&obligation.flow, obligation.claim));
            match self.decide(goal) {
                Ok(Decision::Valid) => {}
                Ok(Decision::Undecided(reason)) => {
                    faults.push(self.undecided(place, obligation.name(program), goal, &reason))
                }
                Ok(Decision::Refuted(state)) => {
                    faults.push(self.failure(program, &obligation, &state));
                    errors += 1;
                }
                Err(misuse) => faults.push(self.misuse(place, misuse)),
            }
            if errors == MOST_ERRORS {
                break;
            }
        }
        faults
    }

    fn failure(&mut self, program: &Program, obligation: &Obligation, state: &State) -> Fault {
        let branches = self.branches(obligation, state);
        let by = match branches[..] {
            [(_, true)] => ", by the `then` branch",
            [(_, false)] => ", by the `else` branch",
            _ => "",
        };
        let (code, message, end) = complaint(obligation, program);
        let mut fault = Fault::error(code, obligation.place(program), format!("{message}{by}"));
        for &(guard, taken) in branches.iter().rev().take(MOST_BRANCHES) {
            fault = fault.label(guard, if taken { "true, so `then` is taken" } else { "false, so `else` is taken" });
        }
        let mut before = self.values(state);
        let mut whole = BTreeMap::new();
        for &variable in &program.variables {
            self.add_value(&mut whole, variable, variable, state);
        }
        before.retain(|name, _| whole.contains_key(name));
        fault.counterexample = Some(whole);

        let mut after = BTreeMap::new();
        for variable in self.variables(obligation.claim) {
            if let Some(&value) = obligation.flow.store.get(&variable) {
                self.add_value(&mut after, variable, value, state);
            }
        }
        let start = self.start(program, obligation.flow.origin);
        let states = [(start.as_str(), before), (end, after)].into_iter().filter(|(_, values)| !values.is_empty());
        fault.states = states.clone().map(|(when, values)| (when.to_owned(), values)).collect();
        fault = fault.hints(states.map(|(when, values)| format!("{when}: {}", shown(&values))));

        let conjunct = self.false_conjunct(obligation.claim, &obligation.flow.store, state);
        fault = match (obligation.duty, conjunct) {
            (Duty::Bounded | Duty::Falls, _) => self.blame_variant(fault, program, obligation, state),
            (_, Some(conjunct)) => {
                let place = self.locate(inside(fault.span), PhraseKind::Assertion, conjunct).unwrap_or(fault.span);
                let is_whole = self.read(place, PhraseKind::Assertion).is_ok_and(|written| written.term == conjunct);
                let label =
                    if is_whole { "this is false".into() } else { format!("{} is false", self.quote(conjunct)) };
                fault.label(place, label).hints(self.why_false(conjunct, &obligation.flow.store, state))
            }
            _ => fault,
        };
        fault.hints(divisions_by_zero(state)).hints(self.hint(program, obligation, conjunct, state))
    }

    fn blame_variant(&mut self, fault: Fault, program: &Program, obligation: &Obligation, state: &State) -> Fault {
        let Some(variant) = program.head(obligation.target).variant else { return fault };
        let values = [variant.old, variant.measure.term]
            .map(|phrase| self.evaluate_after(phrase, &obligation.flow.store, state));
        let [Some(old), Some(new)] = values.map(|value| value.map(|value| cut(&value.to_string()))) else {
            return fault;
        };
        let label = match obligation.duty {
            Duty::Bounded => format!("this is {new}"),
            _ if old == new => format!("this stays at {old}"),
            _ => format!("this goes from {old} to {new}"),
        };
        fault.label(variant.measure.span, label)
    }

    /// The guard of each `if` that the counterexample passes, and its value there.
    fn branches(&mut self, obligation: &Obligation, state: &State) -> Vec<(Span, bool)> {
        let mut taken = Vec::new();
        for fork in obligation.flow.forks.iter().rev() {
            if taken.len() < MOST_BRANCHES
                && fork.reached.is_none_or(|path| self.evaluate(path, state) == Some(Value::Bool(true)))
                && let Some(Value::Bool(value)) = self.evaluate(fork.guard.term, state)
            {
                taken.insert(0, (fork.guard.span, value));
            }
        }
        taken
    }

    fn start(&self, program: &Program, origin: Origin) -> String {
        let line = |span: Span| self.source.line(span.start);
        let has_one_loop = program.points.iter().filter(|point| point.head.is_some()).count() == 1;
        let which = |point| match has_one_loop {
            true => "the loop".to_owned(),
            false => format!("the loop on line {}", line(program.head(point).guard.span)),
        };
        match origin {
            Origin::Start | Origin::At(0) => "at the start".into(),
            Origin::At(point) => format!("at the assertion on line {}", line(program.points[point].span)),
            Origin::Round(_) if has_one_loop => "before the round".into(),
            Origin::Round(point) => format!("before a round of {}", which(point)),
            Origin::Exit(point) => format!("after {}", which(point)),
        }
    }
}

/// The code and the message for an obligation that fails, and when it should have held.
fn complaint(obligation: &Obligation, program: &Program) -> (Code, &'static str, &'static str) {
    let round = "after the round";
    match obligation.duty {
        Duty::Reach if obligation.target == program.postcondition() => {
            (Code::Postcondition, "the postcondition does not follow", "at the end")
        }
        Duty::Reach if program.points[obligation.target].head.is_some() => {
            (Code::Invariant, "the invariant can be false on entry to the loop", "on entry")
        }
        Duty::Reach => (Code::Assertion, "this assertion does not follow", "here"),
        Duty::Keep => (Code::Invariant, "the invariant can be false after a round of the loop", round),
        Duty::Bounded => (Code::Variant, "the variant can be negative while the guard holds", round),
        Duty::Falls => (Code::Variant, "the variant does not fall in every round", round),
    }
}
