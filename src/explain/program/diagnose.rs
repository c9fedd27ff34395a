//! Says which obligations of a program fail, each with the state that refutes it.
//!
//! There is one obligation for each way from an assertion to the next.

use std::collections::BTreeMap;

use super::evidence::{cut, divisions_by_zero, shown};
use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::prove::hoare::{Construct, ConstructId, Duty, Obligation, Origin, PhraseKind, Position, Program};
use crate::solver::{Decision, Operator, State, Value};
use crate::syntax::program::Written;

/// After this many errors in one program, the rest are not looked for.
const MOST_ERRORS: usize = 21;
/// How many of the branches that a counterexample takes are pointed out.
const MOST_BRANCHES: usize = 4;

const THEN: &str = "true, so `then` is taken";
const ELSE: &str = "false, so `else` is taken";

impl ProgramExplainer<'_> {
    /// For each obligation in turn, what keeps it from holding.
    pub(super) fn diagnose(&mut self, program: &Program) -> Vec<Option<Fault>> {
        let (mut outcomes, mut errors) = (Vec::new(), 0);
        for obligation in self.obligations(program) {
            let (place, goal) = (obligation.place, self.goal(&obligation.flow, obligation.claim));
            outcomes.push(match self.decide(goal) {
                Ok(Decision::Valid) => None,
                Ok(Decision::Undecided(reason)) => Some(self.undecided(place, obligation.name(program), goal, &reason)),
                Ok(Decision::Refuted(state)) => {
                    errors += 1;
                    Some(self.failure(program, &obligation, &state))
                }
                Err(misuse) => Some(self.misuse(place, misuse)),
            });
            if errors == MOST_ERRORS {
                break;
            }
        }
        outcomes
    }

    fn failure(&mut self, program: &Program, obligation: &Obligation, state: &State) -> Fault {
        let conjunct = self.false_conjunct(obligation.claim, &obligation.flow.store, state);
        let branches = self.branches(program, obligation, state);
        let by = match branches[..] {
            [(_, THEN)] => ", by the `then` branch",
            [(_, ELSE)] => ", by the `else` branch",
            _ => "",
        };
        let (code, message, end) = self.complaint(obligation, program, conjunct.unwrap_or(obligation.claim));
        let (place, part) = self.blamed(program, obligation, conjunct);
        let mut fault = Fault::error(code, place, format!("{message}{by}"));
        for &(guard, label) in branches.iter().rev() {
            fault = fault.label(guard, label);
        }
        let mut before = self.values(state);
        let mut whole = BTreeMap::new();
        for &variable in &program.variables {
            self.add_value(&mut whole, variable, variable, state);
        }
        // At the start, an old value is the variable's own.
        let is_start = obligation.flow.origin == Origin::At(0);
        before.retain(|name, _| whole.contains_key(name) && !(is_start && name.ends_with(')')));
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

        fault = match (obligation.duty, conjunct) {
            (Duty::Bounded(variant) | Duty::Falls(variant), _) if program.measure != Some(variant) => {
                let label = self.course(&program.variants[variant].components, obligation, state);
                let is_negative =
                    obligation.duty == Duty::Falls(variant) && label.as_ref().is_some_and(|label| label.contains('-'));
                let fault = label.into_iter().fold(fault, |fault, label| fault.label(place, label));
                fault.hints(is_negative.then(|| "a fall from below 0 does not count".into()))
            }
            (_, Some(conjunct)) if conjunct != Term::FALSE || part.is_some() => {
                let part = part.unwrap_or(place);
                let is_whole = self.read(part, PhraseKind::Assertion).is_ok_and(|written| written.term == conjunct);
                let label = if is_whole {
                    "this is false".into()
                } else {
                    format!("{} is false", self.in_words(program, conjunct))
                };
                fault.label(part, label).hints(self.why_false(conjunct, &obligation.flow.store, state))
            }
            _ => fault,
        };
        fault
            .hints(divisions_by_zero(state))
            .hints(self.hint(program, obligation, conjunct, state))
            .hints(self.borrowed(program, obligation))
    }

    /// The clause or command that has the false conjunct, and where in it that is written.
    fn blamed(&mut self, program: &Program, obligation: &Obligation, conjunct: Option<Term>) -> (Span, Option<Span>) {
        let written: Vec<(Span, Written)> = match (obligation.duty, obligation.duty.point()) {
            (_, Some(point)) => {
                program.points[point].clauses.iter().filter_map(|it| Some((it.span, it.assertion?))).collect()
            }
            (Duty::Condition(id), _) => {
                program.constructs[id].phrases.iter().map(|&it| (obligation.place, it)).collect()
            }
            _ => Vec::new(),
        };
        let found =
            written.into_iter().find_map(|(place, phrase)| Some((place, self.locate_among(&[phrase], conjunct?)?)));
        let (place, part) = found.unzip();
        let place = place.unwrap_or(obligation.place);
        (if matches!(obligation.duty, Duty::Condition(_)) { self.first_line(place) } else { place }, part)
    }

    /// An assertion, in which a procedure's measure at its start is called `old(…)`.
    fn in_words(&mut self, program: &Program, assertion: Term) -> String {
        let mut text = self.quote(assertion);
        for &(component, old) in program.measure.iter().flat_map(|&measure| &program.variants[measure].components).rev()
        {
            text = text.replace(&self.printer().text(old), &format!("old({})", self.printer().text(component)));
        }
        text
    }

    /// What a loop's variant is, or how it changes in the round.
    fn course(&mut self, components: &[(Term, Term)], obligation: &Obligation, state: &State) -> Option<String> {
        let (mut olds, mut news) = (Vec::new(), Vec::new());
        for &(component, old) in components {
            olds.push(cut(&self.evaluate(old, state)?.to_string()));
            news.push(cut(&self.evaluate_after(component, &obligation.flow.store, state)?.to_string()));
        }
        let [old, new] =
            [olds, news].map(|all| if all.len() == 1 { all.concat() } else { format!("({})", all.join(", ")) });
        Some(match obligation.duty {
            Duty::Bounded(_) => format!("this is {new}"),
            _ if old == new => format!("this stays at {old}"),
            _ => format!("this goes from {old} to {new}"),
        })
    }

    /// The last guards that the counterexample passes, each with what it is there.
    fn branches(&mut self, program: &Program, obligation: &Obligation, state: &State) -> Vec<(Span, &'static str)> {
        let mut taken = Vec::new();
        for fork in obligation.flow.forks.iter().rev() {
            if taken.len() < MOST_BRANCHES
                && self.evaluate(fork.reached, state) == Some(Value::Bool(true))
                && let Some(Value::Bool(value)) = self.evaluate(fork.test, state)
            {
                let label = match (self.is(program, fork.construct, Operator::If), value) {
                    (true, true) => THEN,
                    (true, false) => ELSE,
                    (false, true) => "true",
                    (false, false) => "false",
                };
                taken.insert(0, (fork.span, label));
            }
        }
        taken
    }

    fn is(&self, program: &Program, construct: ConstructId, operator: Operator) -> bool {
        self.split(program.constructs[construct].term).is_some_and(|(own, _)| own == operator)
    }

    /// Which assertion was taken for the invariant, if the obligation is about a loop that states none.
    fn borrowed(&self, program: &Program, obligation: &Obligation) -> Option<String> {
        let mut loops = (0..program.points.len()).filter(|&point| obligation.touches(point));
        let (point, position) = loops.find_map(|point| Some((point, program.points[point].head?.borrowed?)))?;
        let place = match position {
            Position::Before => "just before it",
            Position::First => "at the start of its body",
            Position::Last => "at the end of its body",
        };
        let line = self.source.line(program.points[point].span.start);
        Some(format!("the loop has no `invariant`, so the assertion {place}, on line {line}, was taken"))
    }

    fn start(&self, program: &Program, origin: Origin) -> String {
        let line = |span: Span| self.source.line(span.start);
        let has_one_loop = program.points.iter().filter(|point| point.head.is_some()).count() == 1;
        let which = |point| match program.loop_at(point).filter(|_| !has_one_loop) {
            None => "the loop".to_owned(),
            Some(construct) => format!("the loop on line {}", line(construct.span)),
        };
        match origin {
            Origin::Start | Origin::At(0) => "at the start".into(),
            Origin::At(point) => format!("at the assertion on line {}", line(program.points[point].span)),
            Origin::Round(_) if has_one_loop => "before the round".into(),
            Origin::Round(point) => format!("before a round of {}", which(point)),
            Origin::Exit(point) => format!("after {}", which(point)),
            Origin::Within(construct) => format!("in the command on line {}", line(program.constructs[construct].span)),
        }
    }

    /// What it means that a condition of a command's rule is false.
    fn unmet(&self, construct: &Construct, condition: Term) -> String {
        let has = |phrase: Term, operators: &[Operator]| {
            self.terms.parts(phrase).any(|part| self.split(part).is_some_and(|(own, _)| operators.contains(&own)))
        };
        let is_written = |phrase: &Written| self.conjuncts(phrase.term).contains(&condition);
        let is_guard = |guard: Written| self.terms.parts(condition).any(|part| part == guard.term);
        let divides = construct.phrases.iter().any(|phrase| has(phrase.term, &[Operator::Divide, Operator::Remainder]));
        let message = if construct.edges.is_empty() && construct.phrases.iter().any(is_written) {
            "this can be false here"
        } else if construct.guards().next().is_some() && construct.guards().all(is_guard) {
            "all of these guards can be false"
        } else if self.terms.args(construct.term).iter().any(|&part| self.is_procedure(part)) {
            "what this call needs can be false here"
        } else if divides
            && (condition == Term::FALSE
                || has(condition, &[Operator::Unequal]) && !has(condition, &[Operator::Length]))
        {
            "a divisor can be zero here"
        } else if self.prover.operators().has(Operator::Length) && has(construct.term, &[Operator::Select])
            || has(condition, &[Operator::Length])
        {
            "an index can be out of range here"
        } else {
            return format!("what {} needs can be false here", self.language.rule(construct.rule).name);
        };
        message.to_owned()
    }

    /// The code and the message for an obligation that fails, and when it should have held.
    fn complaint(&self, obligation: &Obligation, program: &Program, conjunct: Term) -> (Code, String, &'static str) {
        let round = "after the round";
        let (code, message, when) = match obligation.duty {
            Duty::Reach(point) if point == program.postcondition() => {
                (Code::Postcondition, "the postcondition does not follow", "at the end")
            }
            Duty::Reach(point) if program.points[point].head.is_some() => {
                (Code::Invariant, "the invariant can be false on entry to the loop", "on entry")
            }
            Duty::Reach(_) => (Code::Assertion, "this assertion does not follow", "here"),
            Duty::Keep(_) => (Code::Invariant, "the invariant can be false after a round of the loop", round),
            Duty::Bounded(_) => (Code::Variant, "the variant can be negative while the guard holds", round),
            Duty::Falls(variant) if program.measure == Some(variant) => {
                (Code::Variant, "the measure does not fall at this call, or falls from below 0", "here")
            }
            Duty::Falls(_) => (Code::Variant, "the variant does not fall in every round", round),
            Duty::Condition(id) => {
                let message = self.unmet(&program.constructs[id], conjunct);
                return (Code::Assertion, message, "here");
            }
        };
        (code, message.to_owned(), when)
    }
}
