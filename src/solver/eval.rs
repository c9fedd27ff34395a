//! Evaluates a formula in a state, with unbounded integers and a budget.
//!
//! This is what makes a counterexample real: it shares no reasoning with Z3. A quantifier is
//! evaluated by trying each value in the range that its body gives, or a few that stand for all. Any other is
//! handed back to the caller.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{CheckedEuclid, Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::Builtin;
use super::formula::{Callee, Expr, Op, Sort};
use super::theory::Theory;
use super::value::{State, Table, Value};
use crate::kernel::term::deeper;

/// The longest integer that is computed.
const MOST_BITS: u64 = 1 << 16;

/// The longest range that a quantifier is run over.
const WIDEST_RANGE: u32 = 2000;

/// How far from zero a quantifier without a range is searched for a value that decides it.
const WITNESS_RADIUS: i32 = 8;

/// How many calls may be under way at once. A deeper one is made first, so that a browser's stack is enough.
const NESTED_CALLS: usize = 100;

type Call = (Callee, Vec<Value>);

/// A quantified formula, with the values of the variables bound around it.
pub(super) type Quantified = (Expr, Vec<Value>);

/// Why there is no value.
#[derive(Debug)]
pub(super) enum Stuck {
    /// The budget is spent, or a function has no definition.
    GaveUp,
    /// Evaluation can go on once the truth of this is known.
    Needs(Quantified),
}

type Evaluated<T = Value> = Result<T, Stuck>;

pub(super) struct Evaluator<'a> {
    theory: &'a Theory,
    state: &'a State,
    settled: Option<&'a FxHashMap<Quantified, bool>>,
    pub fuel: u64,
    closed: FxHashMap<Expr, Value>,
    /// Every call that was made, with its result.
    pub calls: IndexMap<Call, Value>,
    open_calls: usize,
    /// The call that was given up for being too deep.
    postponed: Option<Call>,
    /// Every index at which some array was read.
    pub reads: BTreeSet<BigInt>,
    /// Every `x` for which `x / 0`, and `x % 0`, was needed.
    pub by_zero: [BTreeSet<BigInt>; 2],
}

/// The values of the bound variables, innermost last, and what has been computed from them.
#[derive(Default)]
struct Frame {
    bound: Vec<Value>,
    open: FxHashMap<Expr, Value>,
}

impl Frame {
    fn with(&self, value: Value) -> Self {
        let bound = self.bound.iter().cloned().chain([value]).collect();
        Self { bound, open: FxHashMap::default() }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(theory: &'a Theory, state: &'a State, fuel: u64) -> Self {
        Self {
            theory,
            state,
            settled: None,
            fuel,
            closed: FxHashMap::default(),
            calls: IndexMap::new(),
            open_calls: 0,
            postponed: None,
            reads: BTreeSet::new(),
            by_zero: Default::default(),
        }
    }

    /// Takes the truth of some quantified formulas as given.
    pub fn knowing(self, settled: &'a FxHashMap<Quantified, bool>) -> Self {
        Self { settled: Some(settled), ..self }
    }

    pub fn value(&mut self, closed: Expr) -> Evaluated {
        self.eval(closed, &mut Frame::default())
    }

    /// A value of its variable that makes the closed quantified formula `forall` false.
    pub fn exception(&mut self, forall: Expr) -> Option<Value> {
        let (Op::Forall(sort), &[body]) = self.theory.formulas.node(forall) else { return None };
        self.search(sort, body, &Frame::default()).ok()?.0
    }

    fn spend(&mut self, fuel: u64) -> Evaluated<()> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Stuck::GaveUp)?;
        Ok(())
    }

    fn eval(&mut self, expr: Expr, frame: &mut Frame) -> Evaluated {
        let is_closed = self.theory.formulas.is_closed(expr);
        if let Some(value) = if is_closed { &self.closed } else { &frame.open }.get(&expr) {
            return Ok(value.clone());
        }
        self.spend(1)?;
        let value = deeper(|| self.compute(expr, frame))?;
        if let Value::Int(int) = &value {
            self.spend((int.bits() / 512).pow(2))?;
        }
        if is_closed { &mut self.closed } else { &mut frame.open }.insert(expr, value.clone());
        Ok(value)
    }

    fn int(&mut self, expr: Expr, frame: &mut Frame) -> Evaluated<BigInt> {
        let Value::Int(value) = self.eval(expr, frame)? else { return Err(Stuck::GaveUp) };
        Ok(value)
    }

    fn holds(&mut self, expr: Expr, frame: &mut Frame) -> Evaluated<bool> {
        let Value::Bool(value) = self.eval(expr, frame)? else { return Err(Stuck::GaveUp) };
        Ok(value)
    }

    fn compute(&mut self, expr: Expr, frame: &mut Frame) -> Evaluated {
        use Value::{Array, Bool, Int, Matrix};
        let (op, args) = self.theory.formulas.node(expr);
        Ok(match op {
            Op::Bool(value) => Bool(value),
            Op::Int(index) => Int(self.theory.formulas.integer(index).clone()),
            Op::Var(_, sort) => self.state.values.get(&expr).cloned().unwrap_or(Value::zero(sort)),
            Op::Bound(index, _) => frame.bound[frame.bound.len() - 1 - index as usize].clone(),
            Op::Add => Int(self.int(args[0], frame)? + self.int(args[1], frame)?),
            Op::Sub => Int(self.int(args[0], frame)? - self.int(args[1], frame)?),
            Op::Mul | Op::Div | Op::Mod => {
                let (a, b) = (self.int(args[0], frame)?, self.int(args[1], frame)?);
                let result = match op {
                    Op::Mul => (a.bits() + b.bits() <= MOST_BITS).then(|| a * b),
                    Op::Div => a.checked_div_euclid(&b),
                    _ => a.checked_rem_euclid(&b),
                };
                Int(result.ok_or(Stuck::GaveUp)?)
            }
            Op::DivByZero | Op::ModByZero => {
                let (which, x) = (usize::from(op == Op::ModByZero), self.int(args[0], frame)?);
                let value = self.state.by_zero[which].get(&x).clone();
                self.by_zero[which].insert(x);
                Int(value)
            }
            Op::Less => Bool(self.int(args[0], frame)? < self.int(args[1], frame)?),
            Op::AtMost => Bool(self.int(args[0], frame)? <= self.int(args[1], frame)?),
            Op::Equal => Bool(self.eval(args[0], frame)?.agrees_with(&self.eval(args[1], frame)?)),
            Op::Not => Bool(!self.holds(args[0], frame)?),
            Op::And => Bool(self.holds(args[0], frame)? && self.holds(args[1], frame)?),
            Op::Or => Bool(self.holds(args[0], frame)? || self.holds(args[1], frame)?),
            Op::Implies => Bool(!self.holds(args[0], frame)? || self.holds(args[1], frame)?),
            Op::Ite => {
                let taken = if self.holds(args[0], frame)? { args[1] } else { args[2] };
                self.eval(taken, frame)?
            }
            Op::Select => {
                let (whole, index) = (self.eval(args[0], frame)?, self.int(args[1], frame)?);
                let value = match whole {
                    Array(table) => Int(table.get(&index).clone()),
                    Matrix(rows) => Array(rows.get(&index).clone()),
                    _ => return Err(Stuck::GaveUp),
                };
                self.reads.insert(index);
                value
            }
            Op::Store => match (self.eval(args[0], frame)?, self.int(args[1], frame)?, self.eval(args[2], frame)?) {
                (Array(table), index, Int(cell)) => Array(self.store(table, index, cell)?),
                (Matrix(rows), index, Array(row)) => Matrix(self.store(rows, index, row)?),
                _ => return Err(Stuck::GaveUp),
            },
            Op::Filled => match self.eval(args[0], frame)? {
                Int(elsewhere) => Array(Table { elsewhere, ..Table::default() }.into()),
                Array(elsewhere) => Matrix(Table { elsewhere, ..Table::default() }.into()),
                _ => return Err(Stuck::GaveUp),
            },
            Op::Forall(sort) => Bool(self.forall(expr, sort, args[0], frame)?),
            Op::Call(callee, _) => {
                let values = args.iter().map(|&arg| self.eval(arg, frame)).collect::<Evaluated<_>>()?;
                if self.open_calls == 0 { self.outermost_call((callee, values))? } else { self.call((callee, values))? }
            }
        })
    }

    fn store<T: Clone>(&mut self, mut table: Arc<Table<T>>, index: BigInt, value: T) -> Evaluated<Arc<Table<T>>> {
        self.spend(table.cells.len() as u64)?;
        Arc::make_mut(&mut table).cells.insert(index, value);
        Ok(table)
    }

    /// Pays for reading the cells from `low` up to `high`, and gives their indices.
    fn indices(&mut self, low: &BigInt, high: &BigInt) -> Evaluated<Vec<BigInt>> {
        let width = u32::try_from((high - low).max(BigInt::zero())).ok().filter(|&width| width <= WIDEST_RANGE);
        let indices: Vec<_> = (0..width.ok_or(Stuck::GaveUp)?).map(|offset| low + offset).collect();
        self.spend(indices.len() as u64)?;
        self.reads.extend(indices.iter().cloned());
        Ok(indices)
    }

    /// Makes each call that turns out too deep, and then tries again the one that led to it.
    fn outermost_call(&mut self, mut call: Call) -> Evaluated {
        let mut waiting = Vec::new();
        loop {
            call = match (self.call(call.clone()), self.postponed.take()) {
                (Err(Stuck::GaveUp), Some(deep)) => {
                    waiting.push(call);
                    deep
                }
                (Err(stuck), _) => return Err(stuck),
                (Ok(value), _) => match waiting.pop() {
                    Some(outer) => outer,
                    None => return Ok(value),
                },
            };
        }
    }

    fn call(&mut self, key: Call) -> Evaluated {
        if let Some(value) = self.calls.get(&key) {
            return Ok(value.clone());
        }
        let value = match key.0 {
            Callee::Builtin(builtin) => {
                let ints = key.1.iter().filter_map(|v| if let Value::Int(n) = v { Some(n) } else { None });
                let ints: Vec<_> = ints.collect();
                let value = match (builtin, &ints[..]) {
                    (Builtin::Odd | Builtin::Even, [n]) => Some(Value::Bool(n.bit(0) == (builtin == Builtin::Odd))),
                    (_, [low, high, ..]) if builtin.reads_a_range() => {
                        builtin.value_over(&key.1, &self.indices(low, high)?)
                    }
                    _ => builtin.value(&ints, MOST_BITS).map(Value::Int),
                };
                value.ok_or(Stuck::GaveUp)?
            }
            Callee::User(_) if self.open_calls == NESTED_CALLS => {
                self.postponed = Some(key);
                return Err(Stuck::GaveUp);
            }
            Callee::User(id) => {
                let body = self.theory.function(id).body.ok_or(Stuck::GaveUp)?;
                self.open_calls += 1;
                let value = self.eval(body, &mut Frame { bound: key.1.clone(), ..Frame::default() });
                self.open_calls -= 1;
                value?
            }
        };
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    fn forall(&mut self, expr: Expr, sort: Sort, body: Expr, frame: &Frame) -> Evaluated<bool> {
        let outer = if self.theory.formulas.is_closed(expr) { &[] } else { &frame.bound[..] };
        let key = (expr, outer.to_vec());
        if let Some(&truth) = self.settled.and_then(|settled| settled.get(&key)) {
            return Ok(truth);
        }
        match self.search(sort, body, frame)? {
            (None, false) => Err(Stuck::Needs(key)),
            (exception, _) => Ok(exception.is_none()),
        }
    }

    /// Looks for a value that makes `body` false, and says whether all that could were tried.
    fn search(&mut self, sort: Sort, body: Expr, frame: &Frame) -> Evaluated<(Option<Value>, bool)> {
        let range = if sort == Sort::Int { self.range(body, frame)? } else { None };
        let range = range.filter(|(low, high)| high - low <= WIDEST_RANGE.into());
        if sort == Sort::Int
            && range.is_none()
            && let Some(samples) = self.samples(body, frame)
        {
            return Ok((self.first_exception(body, frame, samples)?, true));
        }
        let is_exhaustive = range.is_some() || sort == Sort::Bool;
        let mut candidates: Vec<Value> = match (sort, range) {
            (_, Some((low, high))) => {
                let upwards = std::iter::successors(Some(low), |k| Some(k + 1));
                upwards.take_while(|k| *k <= high).map(Value::Int).collect()
            }
            (Sort::Int, _) => (0..=WITNESS_RADIUS).flat_map(|k| [k, -k - 1]).map(|k| Value::Int(k.into())).collect(),
            (Sort::Bool, _) => vec![Value::Bool(false), Value::Bool(true)],
            _ => Vec::new(),
        };
        if !is_exhaustive {
            candidates.extend(self.state.witnesses.iter().filter(|value| value.sort() == sort).cloned());
        }
        let mut open = None;
        for value in candidates {
            self.spend(1)?;
            match self.holds(body, &mut frame.with(value.clone())) {
                Ok(false) => return Ok((Some(value), true)),
                Ok(true) => {}
                Err(needs @ Stuck::Needs(_)) => open = open.or(Some(needs)),
                Err(stuck) => return Err(stuck),
            }
        }
        open.filter(|_| is_exhaustive).map_or(Ok((None, is_exhaustive)), Err)
    }

    /// Integers that stand for all others, if `body` only compares its variable and reads arrays at it. It is then
    /// constant between the numbers that it is compared with and the cells that those arrays list.
    fn samples(&mut self, body: Expr, frame: &Frame) -> Option<Vec<BigInt>> {
        let formulas = &self.theory.formulas;
        let is_variable = |expr| matches!(formulas.op(expr), Op::Bound(0, _));
        let (mut varying, mut fixed) = (FxHashSet::default(), Vec::new());
        for part in formulas.walk_into(&[body], |part| !formulas.is_closed(part)) {
            match formulas.node(part) {
                _ if formulas.is_closed(part) => continue,
                (Op::Forall(_), _) => return None,
                (Op::Select | Op::Less | Op::AtMost | Op::Equal, &[other, k] | &[k, other])
                    if is_variable(k) && !varying.contains(&other) =>
                {
                    fixed.push(other);
                }
                (_, args) if args.iter().any(|&arg| is_variable(arg)) => return None,
                _ => {}
            }
            if is_variable(part) || formulas.node(part).1.iter().any(|arg| varying.contains(arg)) {
                varying.insert(part);
            }
        }
        let (mut points, frame) = (BTreeSet::new(), &mut frame.with(Value::zero(Sort::Int)));
        for part in fixed {
            match self.eval(part, frame).ok()? {
                Value::Int(point) => _ = points.insert(point),
                Value::Array(table) => points.extend(table.cells.keys().cloned()),
                Value::Matrix(rows) => points.extend(rows.cells.keys().cloned()),
                Value::Bool(_) => return None,
            }
        }
        let around = points.into_iter().flat_map(|point| [&point - 1, &point + 1, point]);
        let mut samples = Vec::from_iter(around.chain([BigInt::zero()]).collect::<BTreeSet<_>>());
        samples.sort_by_key(|k| if k.is_negative() { -2 * k - 1 } else { 2 * k });
        Some(samples)
    }

    /// The cells that are read for the other samples are not worth showing, and are left out of `reads`.
    fn first_exception(&mut self, body: Expr, frame: &Frame, samples: Vec<BigInt>) -> Evaluated<Option<Value>> {
        for k in samples {
            self.spend(1)?;
            let was_read = self.reads.contains(&k);
            if !self.holds(body, &mut frame.with(Value::Int(k.clone())))? {
                return Ok(Some(Value::Int(k)));
            } else if !was_read {
                self.reads.remove(&k);
            }
        }
        Ok(None)
    }

    /// Bounds on the innermost variable outside which `body` is true.
    fn range(&mut self, body: Expr, frame: &Frame) -> Evaluated<Option<(BigInt, BigInt)>> {
        let mut orderings = Vec::new();
        self.orderings(body, false, &[0], frame, &mut orderings)?;
        let low = limits(orderings.iter().map(|(small, large, gap)| (large, small, *gap)));
        let high = limits(orderings.iter().map(|(small, large, gap)| (small, large, -gap)));
        Ok(low.into_iter().max().zip(high.into_iter().min()))
    }

    /// Collects comparisons that hold wherever `expr` has the value `truth`. `unknown` numbers the
    /// binders around it that have no value yet; the variable being bounded is number 0.
    fn orderings(
        &mut self,
        expr: Expr,
        truth: bool,
        unknown: &[u64],
        frame: &Frame,
        found: &mut Vec<Ordering>,
    ) -> Evaluated<()> {
        self.spend(1)?;
        let (op, args) = self.theory.formulas.node(expr);
        let fresh = self.fuel + 1;
        let mut inside = |part, truth, unknown: &[u64]| deeper(|| self.orderings(part, truth, unknown, frame, found));
        match (op, truth) {
            (Op::Not, _) => inside(args[0], !truth, unknown),
            (Op::Forall(_), false) => inside(args[0], false, &[unknown, &[fresh]].concat()),
            (Op::And, true) | (Op::Or | Op::Implies, false) => {
                inside(args[0], op != Op::Or, unknown)?;
                inside(args[1], truth, unknown)
            }
            (Op::Less | Op::AtMost, _) => {
                let (small, large) = if truth { (args[0], args[1]) } else { (args[1], args[0]) };
                let gap = i32::from((op == Op::Less) == truth);
                if let Some(small) = self.side(small, unknown, frame)?
                    && let Some(large) = self.side(large, unknown, frame)?
                {
                    found.push((small, large, gap));
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn side(&mut self, expr: Expr, unknown: &[u64], frame: &Frame) -> Evaluated<Option<Side>> {
        let formulas = &self.theory.formulas;
        if let Op::Bound(index, _) = formulas.op(expr)
            && let Some(&number) = unknown.iter().rev().nth(index as usize)
        {
            return Ok(Some(Side::Unknown(number)));
        }
        let parts = formulas.walk_into(&[expr], |part| !formulas.is_closed(part));
        let is_known = |part| match formulas.op(part) {
            Op::Bound(index, _) => index as usize >= unknown.len(),
            Op::Forall(_) => formulas.is_closed(part),
            _ => true,
        };
        if !parts.into_iter().all(is_known) {
            return Ok(None);
        }
        let padding = std::iter::repeat_n(Value::Int(BigInt::zero()), unknown.len());
        let bound = frame.bound.iter().cloned().chain(padding).collect();
        Ok(Some(Side::Known(self.int(expr, &mut Frame { bound, ..Frame::default() })?)))
    }
}

impl Builtin {
    /// The value at `args` of one that reads a range, which has these indices.
    fn value_over(self, args: &[Value], range: &[BigInt]) -> Option<Value> {
        use Value::{Array, Bool, Int};
        let index = |found: Option<&BigInt>, end| Int(found.unwrap_or(end).clone());
        let surplus = |a: &Table, b: &Table| {
            let mut balance = std::collections::BTreeMap::<&BigInt, i32>::new();
            for k in range {
                *balance.entry(a.get(k)).or_default() += 1;
                *balance.entry(b.get(k)).or_default() -= 1;
            }
            balance.into_iter().find(|&(_, more)| more > 0).map(|(value, _)| value.clone())
        };
        let mut indices = range.iter();
        Some(match (self, args) {
            (Self::Sum, [Array(a), ..]) => Int(indices.map(|k| a.get(k)).sum()),
            (Self::Count, [Array(a), .., Int(v)]) => Int(indices.filter(|k| a.get(k) == v).count().into()),
            (Self::Permutation, [Array(a), Array(b), ..]) => Bool(surplus(a, b).is_none()),
            (Self::Surplus, [Array(a), Array(b), ..]) => Int(surplus(a, b).unwrap_or_default()),
            (Self::Difference, [Array(a), Array(b), _, Int(j)]) => index(indices.find(|k| a.get(k) != b.get(k)), j),
            (Self::Position, [Array(a), _, Int(j), Int(v)]) => index(indices.find(|k| a.get(k) == v), j),
            (Self::Least, [Array(a), _, Int(j)]) => index(indices.min_by_key(|k| a.get(k)), j),
            (Self::Greatest, [Array(a), _, Int(j)]) => index(indices.max_by_key(|k| a.get(k)), j),
            _ => return None,
        })
    }
}

/// One side of a comparison: a number, or a quantified variable by its number.
#[derive(PartialEq)]
enum Side {
    Known(BigInt),
    Unknown(u64),
}

/// `small + gap ≤ large`.
type Ordering = (Side, Side, i32);

/// The numbers that variable 0 is tied to by chains of `links`, each adding its offset.
fn limits<'a>(links: impl Iterator<Item = (&'a Side, &'a Side, i32)> + Clone) -> Vec<BigInt> {
    let (mut reached, mut limits) = (vec![(0, 0)], Vec::new());
    let mut next = 0;
    while let Some(&(var, so_far)) = reached.get(next) {
        for (_, to, offset) in links.clone().filter(|(from, ..)| **from == Side::Unknown(var)) {
            match to {
                Side::Known(value) => limits.push(value + so_far + offset),
                Side::Unknown(other) if reached.iter().any(|(seen, _)| seen == other) => {}
                Side::Unknown(other) => reached.push((*other, so_far + offset)),
            }
        }
        next += 1;
    }
    limits
}
