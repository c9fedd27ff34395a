//! Says which obligations of a program fail, each with the state that refutes it.

use std::collections::BTreeMap;

use super::Verifier;
use super::evidence::{cut, divisions_by_zero, shown};
use super::flow::{Duty, Obligation, Origin};
use super::phrases::PhraseKind;
use super::program::Program;
use super::scan::inside;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::solver::{Decision, State, Value};

/// After this many errors in one program, the rest are not looked for.
const MOST_ERRORS: usize = 21;
/// How many of the branches that a counterexample takes are pointed out.
const MOST_BRANCHES: usize = 4;

impl Verifier<'_> {
    pub(super) fn diagnose(&mut self, program: &Program) -> Vec<Fault> {
        let (mut faults, mut errors) = (Vec::new(), 0);
        for obligation in self.obligations(program) {
            let (place, goal) = (obligation.place(program), self.goal(&obligation.flow, obligation.claim));
            match self.prover.decide(self.terms, &mut self.typing, goal) {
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

    /// Gives each obligation to the prover's record, if it keeps one.
    pub(super) fn record_obligations(&mut self, program: &Program) {
        if self.prover.is_recording() {
            for obligation in self.obligations(program) {
                let line = self.source.line(obligation.place(program).start);
                let goal = self.goal(&obligation.flow, obligation.claim);
                self.prover.record(
                    self.terms,
                    &mut self.typing,
                    goal,
                    &format!("line {line}: {}", obligation.name(program)),
                );
            }
        }
    }

    fn failure(&mut self, program: &Program, obligation: &Obligation, state: &State) -> Fault {
        let branches = self.branches(obligation, state);
        let by = match branches[..] {
            [(_, true)] => ", by the `then` branch",
            [(_, false)] => ", by the `else` branch",
            _ => "",
        };
        let (code, message) = obligation.complaint(program);
        let mut fault = Fault::error(code, obligation.place(program), format!("{message}{by}"));
        for &(guard, taken) in branches.iter().rev().take(MOST_BRANCHES) {
            fault = fault.label(guard, if taken { "true, so `then` is taken" } else { "false, so `else` is taken" });
        }
        let mut before = self.values(state);
        let mut whole = BTreeMap::new();
        program.variables.iter().for_each(|&variable| self.add_value(&mut whole, variable, variable, state));
        before.retain(|name, _| whole.contains_key(name));
        fault.counterexample = Some(whole);

        let mut after = BTreeMap::new();
        for variable in self.variables(obligation.claim) {
            if let Some(&value) = obligation.flow.store.get(&variable) {
                self.add_value(&mut after, variable, value, state);
            }
        }
        let (start, end) = (self.start(program, obligation.flow.origin), obligation.end(program));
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

impl Obligation {
    fn place(&self, program: &Program) -> Span {
        let point = &program.points[self.target];
        match (self.duty, point.head.and_then(|head| head.variant)) {
            (Duty::Bounded | Duty::Falls, Some(variant)) => variant.measure.span,
            _ => point.span,
        }
    }

    fn name(&self, program: &Program) -> &'static str {
        self.words(program).1
    }

    fn complaint(&self, program: &Program) -> (Code, &'static str) {
        let (code, _, complaint, _) = self.words(program);
        (code, complaint)
    }

    fn end(&self, program: &Program) -> &'static str {
        self.words(program).3
    }

    /// Its code, its name, what to say if it fails, and when it must hold.
    fn words(&self, program: &Program) -> (Code, &'static str, &'static str, &'static str) {
        let round = "after the round";
        match self.duty {
            Duty::Reach if self.target == program.postcondition() => {
                (Code::Postcondition, "the postcondition", "the postcondition does not follow", "at the end")
            }
            Duty::Reach if program.points[self.target].head.is_some() => (
                Code::Invariant,
                "the invariant on entry",
                "the invariant can be false on entry to the loop",
                "on entry",
            ),
            Duty::Reach => (Code::Assertion, "this assertion", "this assertion does not follow", "here"),
            Duty::Keep => (
                Code::Invariant,
                "the invariant after a round",
                "the invariant can be false after a round of the loop",
                round,
            ),
            Duty::Bounded => (
                Code::Variant,
                "that the variant is not negative",
                "the variant can be negative while the guard holds",
                round,
            ),
            Duty::Falls => (Code::Variant, "that the variant falls", "the variant does not fall in every round", round),
        }
    }
}
