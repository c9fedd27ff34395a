//! Values, and the states that give them to variables.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::Zero;

use super::formula::{Expr, Formulas, Op, Sort};

/// A total map from integers that is constant at all but a few places.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Table<T = BigInt> {
    /// May repeat `elsewhere`, for a place that is worth showing.
    pub(super) cells: BTreeMap<BigInt, T>,
    pub(super) elsewhere: T,
}

impl<T> Table<T> {
    pub(super) fn get(&self, index: &BigInt) -> &T {
        self.cells.get(index).unwrap_or(&self.elsewhere)
    }

    /// Whether the two are the same map, however they are written.
    fn agrees_with(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> bool {
        let mut places = self.cells.keys().chain(other.cells.keys());
        same(&self.elsewhere, &other.elsewhere) && places.all(|index| same(self.get(index), other.get(index)))
    }

    fn literal(&self, formulas: &mut Formulas, literal: impl Fn(&T, &mut Formulas) -> Expr) -> Expr {
        let elsewhere = literal(&self.elsewhere, formulas);
        let mut whole = formulas.make(Op::Filled, &[elsewhere]);
        for (index, value) in &self.cells {
            let (index, value) = (formulas.int(index.clone()), literal(value, formulas));
            if value != elsewhere {
                whole = formulas.store(whole, index, value);
            }
        }
        whole
    }
}

/// Written `[0 ↦ 5, 1 ↦ 2]`. It is 0 elsewhere unless it ends in `_ ↦ n`.
impl<T: fmt::Display + Default + PartialEq> fmt::Display for Table<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cells: Vec<_> = self.cells.iter().map(|(i, v)| format!("{i} ↦ {v}")).collect();
        if cells.is_empty() || self.elsewhere != T::default() {
            cells.push(format!("_ ↦ {}", self.elsewhere));
        }
        write!(f, "[{}]", cells.join(", "))
    }
}

/// What an expression evaluates to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Int(BigInt),
    Bool(bool),
    Array(Arc<Table>),
    Matrix(Arc<Table<Arc<Table>>>),
}

impl Value {
    pub(super) fn zero(sort: Sort) -> Self {
        match sort {
            Sort::Int => Self::Int(BigInt::zero()),
            Sort::Bool => Self::Bool(false),
            Sort::Array => Self::Array(Arc::default()),
            Sort::Matrix => Self::Matrix(Arc::default()),
        }
    }

    pub(super) fn sort(&self) -> Sort {
        match self {
            Self::Int(_) => Sort::Int,
            Self::Bool(_) => Sort::Bool,
            Self::Array(_) => Sort::Array,
            Self::Matrix(_) => Sort::Matrix,
        }
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) => a.agrees_with(b, BigInt::eq),
            (Self::Matrix(a), Self::Matrix(b)) => a.agrees_with(b, |a, b| a.agrees_with(b, BigInt::eq)),
            _ => self == other,
        }
    }

    /// The value with 0 for each negative number in it.
    pub(super) fn at_least_zero(&self) -> Self {
        let raised = |n: &BigInt| n.clone().max(BigInt::zero());
        match self {
            Self::Int(n) => Self::Int(raised(n)),
            Self::Array(table) => {
                let cells = table.cells.iter().map(|(index, n)| (index.clone(), raised(n))).collect();
                Self::Array(Table { cells, elsewhere: raised(&table.elsewhere) }.into())
            }
            _ => self.clone(),
        }
    }

    /// A formula without variables that has this value.
    pub(crate) fn literal(&self, formulas: &mut Formulas) -> Expr {
        match self {
            Self::Int(value) => formulas.int(value.clone()),
            Self::Bool(value) => formulas.bool(*value),
            Self::Array(table) => table.literal(formulas, |cell, formulas| formulas.int(cell.clone())),
            Self::Matrix(rows) => rows.literal(formulas, |row, formulas| Self::Array(row.clone()).literal(formulas)),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Array(table) => table.fmt(f),
            Self::Matrix(rows) => rows.fmt(f),
        }
    }
}

/// Values for variables, and for division by zero. Whatever is left out is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub(super) values: IndexMap<Expr, Value>,
    /// `x / 0` and `x % 0` by `x`. In a counterexample, the cells are those that it depends on.
    pub(super) by_zero: [Table; 2],
    /// Values worth trying for a quantified variable that has no range.
    pub(super) witnesses: Vec<Value>,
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
