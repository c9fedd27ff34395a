//! Seeks a counterexample where the hypotheses are too narrow for a blind guess to meet them.
//!
//! A variable that an equation defines is computed. The others start small. The hypotheses are met
//! one after another, the cheap ones first, by changes that keep those before them true.

use std::sync::Arc;

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::Zero;

use super::dice::Dice;
use super::eval::{Evaluator, Stuck};
use super::formula::{Expr, Formulas, Op};
use super::theory::Theory;
use super::value::{State, Value};

/// After this many changes that meet no further demand, the hunt starts afresh.
const CHANGES: usize = 16;
/// How many equations are solved.
const MOST_DEFINED: usize = 32;
/// The fuel for one look at one state.
const FUEL: u64 = 20_000;

pub(super) struct Hunt {
    /// The goal is false where each of these has its value.
    demands: Vec<Demand>,
    /// Each variable's definition may mention those defined after it.
    defined: Vec<(Expr, Expr)>,
    free: Vec<Expr>,
    dice: Dice,
    starts: u64,
    fuel: u64,
}

struct Demand {
    formula: Expr,
    value: bool,
    variables: Vec<Expr>,
}

impl Hunt {
    pub fn new(formulas: &mut Formulas, goal: Expr, fuel: u64) -> Self {
        let (mut rest, mut defined) = (goal, Vec::new());
        while defined.len() < MOST_DEFINED
            && let Some(definition) = demands(formulas, rest).into_iter().find_map(|it| definition(formulas, it))
        {
            rest = formulas.substitute(rest, &[definition]);
            defined.push(definition);
        }
        let mut free = formulas.variables(goal);
        free.retain(|var| defined.iter().all(|(other, _)| other != var));
        let demand = |(formula, value)| Demand { formula, value, variables: formulas.variables(formula) };
        let mut demands: Vec<Demand> = demands(formulas, rest).into_iter().map(demand).collect();
        demands.sort_by_cached_key(|demand| {
            let nodes = formulas.walk(&[demand.formula]);
            let has = |is: fn(Op) -> bool| nodes.iter().any(|&expr| is(formulas.op(expr)));
            u8::from(has(|op| matches!(op, Op::Call(..)))) + 2 * u8::from(has(|op| matches!(op, Op::Forall(_))))
        });
        Self { demands, defined, free, dice: Dice::new(), starts: 0, fuel }
    }

    /// The next state in which the goal seems false. A quantifier with no range is only sampled, so
    /// the caller must confirm it.
    pub fn next(&mut self, theory: &Theory) -> Option<State> {
        while self.fuel > 0 {
            self.starts += 1;
            let radius = 1 + self.starts % 4 + self.starts / 64;
            if let Some(mut state) = self.descend(theory, radius) {
                for &(var, definition) in self.defined.iter().rev() {
                    let value = Evaluator::new(theory, &state, FUEL).value(definition).ok()?;
                    state.set(var, value);
                }
                return Some(state);
            }
        }
        None
    }

    fn descend(&mut self, theory: &Theory, radius: u64) -> Option<State> {
        let mut state = State::default();
        for &var in &self.free {
            state.set(var, self.dice.value(theory.formulas.sort(var), radius));
        }
        // Arrays that a hypothesis relates are often related most easily by being equal.
        if !self.starts.is_multiple_of(3) {
            let mut arrays = state.values.values_mut().filter(|value| matches!(value, Value::Array(_)));
            let first = arrays.next().cloned();
            arrays.zip(first.iter().cycle()).for_each(|(array, first)| *array = first.clone());
        }
        let (mut met, mut idle) = (self.met(theory, &state), 0);
        while let Some(demand) = self.demands.get(met) {
            let var = self.dice.pick(&demand.variables).filter(|_| idle < CHANGES && self.fuel > 0)?;
            let value = match self.solved(theory, &state, met, var) {
                Some(value) => value,
                None => self.changed(theory, &state, var, radius),
            };
            let (mut next, old) = (state.clone(), &state.values[&var]);
            if self.dice.roll(if matches!(old, Value::Array(_)) { 2 } else { 4 }) == 0 {
                next.values.values_mut().filter(|equal| *equal == old).for_each(|equal| *equal = value.clone());
            }
            next.set(var, value);
            let reached = self.met(theory, &next);
            idle = if reached > met { 0 } else { idle + 1 };
            if reached >= met {
                (state, met) = (next, reached);
            }
        }
        Some(state)
    }

    /// How many demands `state` meets before the first that it does not.
    fn met(&mut self, theory: &Theory, state: &State) -> usize {
        let mut evaluator = Evaluator::new(theory, state, FUEL);
        let is_met = |demand: &&Demand| match evaluator.value(demand.formula) {
            Ok(value) => value == Value::Bool(demand.value),
            Err(stuck) => matches!(stuck, Stuck::Needs(_)),
        };
        let met = self.demands.iter().take_while(is_met).count();
        self.fuel = self.fuel.saturating_sub(FUEL - evaluator.fuel + state.values.len() as u64 + 1);
        met
    }

    /// The value of `var` that meets a demand for an equation, if that is linear in it.
    fn solved(&mut self, theory: &Theory, state: &State, at: usize, var: Expr) -> Option<Value> {
        let Demand { formula, value: true, .. } = self.demands[at] else { return None };
        let ((Op::Equal, &[a, b]), Value::Int(now)) = (theory.formulas.node(formula), &state.values[&var]) else {
            return None;
        };
        let mut gap = |value: BigInt| {
            let mut state = state.clone();
            state.set(var, Value::Int(value));
            let mut evaluator = Evaluator::new(theory, &state, FUEL);
            let sides = (evaluator.value(a), evaluator.value(b));
            self.fuel = self.fuel.saturating_sub(FUEL - evaluator.fuel);
            if let (Ok(Value::Int(a)), Ok(Value::Int(b))) = sides { Some(a - b) } else { None }
        };
        let here = gap(now.clone())?;
        let slope = gap(now + 1)? - &here;
        (!slope.is_zero() && (&here % &slope).is_zero()).then(|| Value::Int(now - here / slope))
    }

    /// A new value, or that of another variable, or an array that is sorted or differs in a cell.
    fn changed(&mut self, theory: &Theory, state: &State, var: Expr, radius: u64) -> Value {
        let sort = theory.formulas.sort(var);
        let alike: Vec<Expr> =
            self.free.iter().copied().filter(|&it| it != var && theory.formulas.sort(it) == sort).collect();
        let other = self.dice.pick(&alike).map(|other| state.values[&other].clone());
        match (state.values[&var].clone(), other, self.dice.roll(6)) {
            (_, Some(other), 0 | 1) => other,
            (_, Some(Value::Int(other)), 2) => Value::Int(other + self.dice.near_zero(1)),
            (Value::Int(now), _, 3) => Value::Int(now + if self.dice.roll(2) == 0 { 1 } else { -1 }),
            (Value::Array(mut table), _, 2) => {
                let mut sorted: Vec<BigInt> = table.cells.values().cloned().collect();
                sorted.sort();
                Arc::make_mut(&mut table).cells.values_mut().zip(sorted).for_each(|(cell, value)| *cell = value);
                Value::Array(table)
            }
            (Value::Array(mut table), _, 3 | 4) => {
                let index = BigInt::from(self.dice.roll(radius + 2)) - 1;
                Arc::make_mut(&mut table).cells.insert(index, self.dice.near_zero(radius));
                Value::Array(table)
            }
            _ => self.dice.value(sort, radius),
        }
    }
}

/// Formulas with the values that they have exactly where `goal` is false.
fn demands(formulas: &Formulas, goal: Expr) -> Vec<(Expr, bool)> {
    let (mut pending, mut seen, mut found) = (vec![(goal, false)], IndexSet::new(), Vec::new());
    while let Some(next @ (expr, value)) = pending.pop() {
        match (formulas.node(expr), value) {
            _ if !seen.insert(next) => {}
            ((Op::Not, &[a]), _) => pending.push((a, !value)),
            ((Op::And, &[a, b]), true) | ((Op::Or, &[a, b]), false) => pending.extend([(b, value), (a, value)]),
            ((Op::Implies, &[a, b]), false) => pending.extend([(b, false), (a, true)]),
            _ => found.push(next),
        }
    }
    found
}

/// The variable that a demand defines, and its definition.
fn definition(formulas: &Formulas, (formula, value): (Expr, bool)) -> Option<(Expr, Expr)> {
    let ((Op::Equal, &[a, b]), true) = (formulas.node(formula), value) else { return None };
    let defines = |&(var, other): &(Expr, Expr)| {
        matches!(formulas.op(var), Op::Var(..)) && !formulas.variables(other).contains(&var)
    };
    [(a, b), (b, a)].into_iter().find(defines)
}
