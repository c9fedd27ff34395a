//! Confirms, guesses and shrinks the states in which a formula is false.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::dice::Dice;
use super::eval::Evaluator;
use super::formula::Expr;
use super::theory::Theory;
use super::value::{State, Table, Value};

/// Looks among small states for one in which `goal` is false. The same goal meets the same states.
pub(super) fn guess(theory: &Theory, goal: Expr, mut fuel: u64) -> Option<State> {
    let vars = theory.formulas.variables(goal);
    let mut dice = Dice::new();
    for round in 0u64.. {
        let radius = round.isqrt().min(3) + round.isqrt() / 8;
        let mut state = State::default();
        for &var in &vars {
            state.set(var, dice.value(theory.formulas.sort(var), radius));
        }
        if fails(theory, goal, &state, &mut fuel) {
            return Some(state);
        } else if fuel == 0 || vars.is_empty() {
            break;
        }
    }
    None
}

fn fails(theory: &Theory, goal: Expr, state: &State, fuel: &mut u64) -> bool {
    let allowed = (*fuel).min(20_000);
    let mut evaluator = Evaluator::new(theory, state, allowed);
    let fails = matches!(evaluator.value(goal), Ok(Value::Bool(false)));
    *fuel = fuel.saturating_sub(allowed - evaluator.fuel + state.values.len() as u64 + 1);
    fails
}

/// Moves each number of a counterexample towards zero for as long as `goal` stays false, then
/// keeps only the array cells and the divisions by zero that are looked at.
pub(super) fn shrink(theory: &Theory, goal: Expr, mut state: State) -> State {
    let mut fuel = 200_000;
    let mut keep_if_failing = |state: &mut State, candidate: State| {
        let fails = fuel > 0 && fails(theory, goal, &candidate, &mut fuel);
        if fails {
            *state = candidate;
        }
        fails
    };
    let trimmed = trim(theory, goal, &state);
    keep_if_failing(&mut state, trimmed);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for place in places(&state) {
            for value in smaller(&place.get(&state)) {
                let candidate = place.with(&state, value.clone());
                if keep_if_failing(&mut state, candidate)
                    || place.with_its_equals(&state, &value).is_some_and(|all| keep_if_failing(&mut state, all))
                {
                    improved = true;
                    break;
                }
            }
        }
    }
    let trimmed = trim(theory, goal, &state);
    if fails(theory, goal, &trimmed, &mut 20_000) { trimmed } else { state }
}

/// The greatest magnitude in `state`.
pub(super) fn size(state: &State) -> BigUint {
    let sizes = places(state).into_iter().map(|place| place.get(state).magnitude().clone());
    sizes.max().unwrap_or_default()
}

fn smaller(value: &BigInt) -> Vec<BigInt> {
    let rank = |n: &BigInt| (n.magnitude().clone(), *n < BigInt::zero());
    let near = [0, 1, -1, 2, -2, 3].map(BigInt::from).into_iter();
    near.chain([-value, value / 2]).filter(|other| rank(other) < rank(value)).collect()
}

fn trim(theory: &Theory, goal: Expr, state: &State) -> State {
    let mut evaluator = Evaluator::new(theory, state, 20_000);
    _ = evaluator.value(goal);
    let mut trimmed = state.clone();
    for value in trimmed.values.values_mut() {
        if let Value::Array(table) = value {
            *table = restrict(table, &evaluator.reads).into();
        } else if let Value::Matrix(rows) = value {
            let row = |index: &BigInt| (index.clone(), restrict(rows.get(index), &evaluator.reads).into());
            *rows = Table { cells: evaluator.reads.iter().map(row).collect(), ..Table::default() }.into();
        }
    }
    trimmed.by_zero = [0, 1].map(|k| restrict(&state.by_zero[k], &evaluator.by_zero[k]));
    trimmed
}

pub(super) fn restrict(table: &Table, indices: &BTreeSet<BigInt>) -> Table {
    let cells = indices.iter().map(|index| (index.clone(), table.get(index).clone()));
    Table { cells: cells.collect(), elsewhere: BigInt::zero() }
}

/// Where a state holds a number: in a variable, at these indices.
struct Place(Expr, Vec<BigInt>);

fn places(state: &State) -> Vec<Place> {
    let of_variable = |(var, value): (Expr, &Value)| match value {
        Value::Int(_) => vec![Place(var, Vec::new())],
        Value::Bool(_) => Vec::new(),
        Value::Array(table) => table.cells.keys().map(|i| Place(var, vec![i.clone()])).collect(),
        Value::Matrix(rows) => {
            let cells = rows.cells.iter().flat_map(|(i, row)| row.cells.keys().map(|j| vec![i.clone(), j.clone()]));
            cells.map(|indices| Place(var, indices)).collect()
        }
    };
    state.values().flat_map(of_variable).collect()
}

impl Place {
    fn get(&self, state: &State) -> BigInt {
        match (&state.values[&self.0], &self.1[..]) {
            (Value::Int(value), _) => value.clone(),
            (Value::Array(table), [i]) => table.get(i).clone(),
            (Value::Matrix(rows), [i, j]) => rows.get(i).get(j).clone(),
            _ => BigInt::zero(),
        }
    }

    /// Changes a cell together with the others that hold its number, if there are any, as a permutation needs.
    fn with_its_equals(&self, state: &State, value: &BigInt) -> Option<State> {
        let (held, mut equals) = (self.get(state), if self.1.is_empty() { Vec::new() } else { places(state) });
        equals.retain(|place| !place.1.is_empty() && place.get(state) == held);
        (equals.len() > 1).then(|| equals.iter().fold(state.clone(), |state, place| place.with(&state, value.clone())))
    }

    fn with(&self, state: &State, value: BigInt) -> State {
        let mut changed = state.clone();
        match (&mut changed.values[&self.0], &self.1[..]) {
            (Value::Array(table), [i]) => _ = Arc::make_mut(table).cells.insert(i.clone(), value),
            (Value::Matrix(rows), [i, j]) => {
                let row = Arc::make_mut(rows).cells.entry(i.clone()).or_default();
                Arc::make_mut(row).cells.insert(j.clone(), value);
            }
            (whole, _) => *whole = Value::Int(value),
        }
        changed
    }
}
