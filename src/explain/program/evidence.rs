//! Puts a counterexample into words.

use std::collections::BTreeMap;

use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault, listed};
use crate::base::source::Span;
use crate::kernel::term::{Head, Term};
use crate::prove::hoare::Store;
use crate::solver::{Decision, Operator, Reason, State, Value};

/// How many variables a message gives the values of.
const MOST_SHOWN: usize = 16;
/// How many characters of a value it shows.
const LONGEST_VALUE: usize = 120;

impl ProgramExplainer<'_> {
    /// Explains why the oracle did not find an assertion valid. The step that needs it is at `place`.
    pub fn implication(&mut self, place: Span, assertion: Term) -> Fault {
        let sides = self.prover.operators().operands(self.terms, Operator::Implies, assertion);
        match self.decide(assertion) {
            Ok(Decision::Refuted(state)) => {
                let message = match sides {
                    Some([from, to]) => format!("{} does not imply {}", self.quote(from), self.quote(to)),
                    None => format!("{} is not always true", self.quote(assertion)),
                };
                let fault = self.refuted(Fault::error(Code::FalseImplication, place, message), assertion, &state);
                let converse = sides.map(|[from, to]| self.make(Operator::Implies, &[to, from]));
                let is_reversed = converse.is_some_and(|converse| self.shows_quickly(converse));
                fault
                    .hints(is_reversed.then(|| "the implication holds only the other way round".into()))
                    .hints(self.misbracketed(assertion))
            }
            Ok(Decision::Undecided(reason)) => self.undecided(place, "this implication", assertion, &reason),
            Ok(Decision::Valid) => self.undecided(place, "this implication", assertion, &Reason::Budget),
            Err(misuse) => self.misuse(place, misuse),
        }
    }

    /// Adds to a fault the state in which an assertion is false, and the part of it that fails.
    pub(super) fn refuted(&mut self, fault: Fault, assertion: Term, state: &State) -> Fault {
        let values = self.values(state);
        let mut fault = fault.hints((!values.is_empty()).then(|| format!("counterexample: {}", shown(&values))));
        let claim =
            self.prover.operators().operands(self.terms, Operator::Implies, assertion).map_or(assertion, |[_, to]| to);
        if let Some(conjunct) = self.false_conjunct(claim, &Store::default(), state) {
            let why = self.why_false(conjunct, &Store::default(), state);
            fault =
                fault.hints((conjunct != claim).then(|| format!("there {} is false", self.quote(conjunct)))).hints(why);
        }
        fault.counterexample = Some(self.values_in(assertion, state));
        fault.hints(divisions_by_zero(state))
    }

    /// The values in a state, with one for each variable of the assertion.
    pub fn values_in(&mut self, assertion: Term, state: &State) -> BTreeMap<String, String> {
        let mut values = self.values(state);
        for variable in self.variables(assertion) {
            self.add_value(&mut values, variable, variable, state);
        }
        values
    }

    pub(super) fn values(&self, state: &State) -> BTreeMap<String, String> {
        self.prover.named(state).map(|(name, value)| (name.to_owned(), value.to_string())).collect()
    }

    /// Notes the value of `phrase` under the variable's name.
    pub(super) fn add_value(
        &mut self,
        values: &mut BTreeMap<String, String>,
        variable: Term,
        phrase: Term,
        state: &State,
    ) {
        if let (Head::Name(_, name), Some(value)) = (self.terms.head(variable), self.evaluate(phrase, state)) {
            values.insert(self.terms.spelling(name).to_owned(), value.to_string());
        }
    }

    pub(super) fn evaluate(&mut self, phrase: Term, state: &State) -> Option<Value> {
        self.0.cx.prover.evaluate(self.0.cx.terms, &mut self.0.typing, phrase, state)
    }

    /// The value of a phrase once the assignments in `store` have been made to `state`.
    pub(super) fn evaluate_after(&mut self, phrase: Term, store: &Store, state: &State) -> Option<Value> {
        let phrase = self.substitute(phrase, store);
        self.evaluate(phrase, state)
    }

    pub(super) fn false_conjunct(&mut self, claim: Term, store: &Store, state: &State) -> Option<Term> {
        self.conjuncts(claim)
            .into_iter()
            .find(|&part| self.evaluate_after(part, store, state) == Some(Value::Bool(false)))
    }

    /// The two sides of a false comparison, or the value for which a `∀` fails.
    pub(super) fn why_false(&mut self, assertion: Term, store: &Store, state: &State) -> Option<String> {
        use Operator::*;
        let (operator, operands) = self.split(assertion)?;
        match operator {
            Forall => {
                let after = self.substitute(assertion, store);
                let value = self.0.cx.prover.exception(self.0.cx.terms, &mut self.0.typing, after, state)?;
                Some(format!("it fails for {} = {value}", self.printer().text(operands[0])))
            }
            Equal | Unequal | Less | AtMost | Greater | AtLeast => {
                let mut sides = Vec::new();
                for side in operands {
                    if self.terms.depth(side) > 0 {
                        let value = self.evaluate_after(side, store, state)?.to_string();
                        if self.printer().limit(4).text(side) != value {
                            sides.push(format!("{} is {}", self.quote(side), cut(&value)));
                        }
                    }
                }
                (!sides.is_empty()).then(|| format!("so {}", listed(&sides, "and")))
            }
            _ => None,
        }
    }
}

/// `n = 1, x = 0`.
pub(super) fn shown(values: &BTreeMap<String, String>) -> String {
    let mut parts: Vec<String> =
        values.iter().take(MOST_SHOWN).map(|(name, value)| format!("{name} = {}", cut(value))).collect();
    if values.len() > MOST_SHOWN {
        parts.push(format!("and {} more", values.len() - MOST_SHOWN));
    }
    parts.join(", ")
}

pub(super) fn cut(value: &str) -> String {
    value.char_indices().nth(LONGEST_VALUE).map_or_else(|| value.to_owned(), |(at, _)| format!("{}…", &value[..at]))
}

pub(super) fn divisions_by_zero(state: &State) -> Option<String> {
    let divisions = state.divisions_by_zero();
    (!divisions.is_empty())
        .then(|| format!("this takes {}: division by zero may give any integer", listed(&divisions, "and")))
}

/// What to do about a question that Z3 left open.
pub(super) fn advice(reason: &Reason) -> String {
    match reason {
        Reason::Budget => "a `lemma` or a further assertion may help it, or a larger `--solver-budget`".into(),
        Reason::Clock => "it was stopped after too long; a larger `--solver-budget` gives it longer".into(),
        Reason::Memory => "it ran out of memory".into(),
        Reason::Crash(why) => format!("Z3 failed: {why}"),
        Reason::TooLarge => "the formula is too large to give to it".into(),
    }
}
