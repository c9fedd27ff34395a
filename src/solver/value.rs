//! Values, and the states that give them to variables.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::Zero;

use super::formula::{Expr, Formulas, Op, Sort};

/// A total map from integers to integers that is constant at all but a few places.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Table {
    /// May repeat `elsewhere`, for a place that is worth showing.
    pub(super) cells: BTreeMap<BigInt, BigInt>,
    pub(super) elsewhere: BigInt,
}

impl Table {
    pub(super) fn get(&self, index: &BigInt) -> &BigInt {
        self.cells.get(index).unwrap_or(&self.elsewhere)
    }

    /// Whether the two are the same map, however they are written.
    fn agrees_with(&self, other: &Self) -> bool {
        let mut places = self.cells.keys().chain(other.cells.keys());
        self.elsewhere == other.elsewhere && places.all(|index| self.get(index) == other.get(index))
    }
}

/// What an expression evaluates to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Int(BigInt),
    Bool(bool),
    Array(std::sync::Arc<Table>),
}

impl Value {
    pub(super) fn zero(sort: Sort) -> Self {
        match sort {
            Sort::Int => Self::Int(BigInt::zero()),
            Sort::Bool => Self::Bool(false),
            Sort::Array => Self::Array(Table::default().into()),
        }
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) => a.agrees_with(b),
            _ => self == other,
        }
    }

    /// A formula without variables that has this value.
    pub(crate) fn literal(&self, formulas: &mut Formulas) -> Expr {
        match self {
            Self::Int(value) => formulas.int(value.clone()),
            Self::Bool(value) => formulas.bool(*value),
            Self::Array(table) => {
                let elsewhere = formulas.int(table.elsewhere.clone());
                let mut array = formulas.make(Op::Filled, &[elsewhere]);
                for (index, value) in table.cells.iter().filter(|(_, v)| **v != table.elsewhere) {
                    let (index, value) = (formulas.int(index.clone()), formulas.int(value.clone()));
                    array = formulas.store(array, index, value);
                }
                array
            }
        }
    }
}

/// An array is written `[0 ↦ 5, 1 ↦ 2]`, and is 0 elsewhere unless it ends in `_ ↦ n`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Array(table) => {
                let mut cells: Vec<_> = table.cells.iter().map(|(i, v)| format!("{i} ↦ {v}")).collect();
                if cells.is_empty() || !table.elsewhere.is_zero() {
                    cells.push(format!("_ ↦ {}", table.elsewhere));
                }
                write!(f, "[{}]", cells.join(", "))
            }
        }
    }
}

/// Values for variables, and for division by zero. Whatever is left out is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub(super) values: IndexMap<Expr, Value>,
    /// `x / 0` and `x % 0` by `x`. In a counterexample, the cells are those that it depends on.
    pub(super) by_zero: [Table; 2],
}

impl State {
    /// Each variable with its value, in order of appearance.
    pub(crate) fn values(&self) -> impl Iterator<Item = (Expr, &Value)> {
        self.values.iter().map(|(&var, value)| (var, value))
    }

    pub(crate) fn set(&mut self, var: Expr, value: Value) {
        self.values.insert(var, value);
    }

    /// The divisions by zero that a counterexample depends on, as in `5 / 0 = 2`.
    pub(crate) fn divisions_by_zero(&self) -> Vec<String> {
        let tables = ['/', '%'].into_iter().zip(&self.by_zero);
        let cells = tables.flat_map(|(op, table)| table.cells.iter().map(move |cell| (op, cell)));
        cells.map(|(op, (x, value))| format!("{x} {op} 0 = {value}")).collect()
    }
}
