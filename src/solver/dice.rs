//! Small values that look random, and are the same in every run.

use num_bigint::BigInt;

use super::formula::Sort;
use super::value::{Table, Value};

/// A xorshift generator.
pub(super) struct Dice(u64);

impl Dice {
    pub fn new() -> Self {
        Self(0x9E37_79B9_7F4A_7C15)
    }

    pub fn roll(&mut self, sides: u64) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) % sides
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.roll(choices.len().max(1) as u64) as usize).copied()
    }

    /// Negative one time in four: loops mostly count upwards from zero.
    pub fn near_zero(&mut self, radius: u64) -> BigInt {
        let size = BigInt::from(self.roll(radius + 1));
        if self.roll(4) == 0 { -size } else { size }
    }

    pub fn value(&mut self, sort: Sort, radius: u64) -> Value {
        match sort {
            Sort::Int => Value::Int(self.near_zero(radius)),
            Sort::Bool => Value::Bool(self.roll(2) == 0),
            Sort::Array => Value::Array(self.array(radius).into()),
            Sort::Matrix => {
                let rows = (0..=radius.min(3)).map(|index| (index.into(), self.array(radius.min(3)).into()));
                Value::Matrix(Table { cells: rows.collect(), ..Table::default() }.into())
            }
        }
    }

    fn array(&mut self, radius: u64) -> Table {
        let cells = (0..=radius).map(|index| (index.into(), self.near_zero(radius)));
        Table { cells: cells.collect(), ..Table::default() }
    }
}
