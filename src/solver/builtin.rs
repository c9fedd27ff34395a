//! The built-in functions, and their values.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A function that every assertion may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Abs,
    Min,
    Max,
    Gcd,
    Fact,
    Pow,
    Fib,
    Odd,
    Even,
    Sum,
    Count,
    Permutation,
    // The rest are for the laws of those three. Each names a witness in the range `i ≤ k < j`.
    /// `(a, b, i, j)`: the first index at which the arrays differ, or else `j`.
    Difference,
    /// `(a, i, j, v)`: the first index that holds `v`, or else `j`.
    Position,
    /// `(a, i, j)`: an index of the least element, or else `j`.
    Least,
    Greatest,
    /// `(a, b, i, j)`: a value that `a` holds more often than `b`, or else 0.
    Surplus,
}

impl Builtin {
    /// Those that a user may call.
    pub(crate) const ALL: [Self; 12] = {
        use Builtin::*;
        [Abs, Min, Max, Gcd, Fact, Pow, Fib, Odd, Even, Sum, Count, Permutation]
    };
    pub(super) const WITNESSES: [Self; 5] =
        [Self::Difference, Self::Position, Self::Least, Self::Greatest, Self::Surplus];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|builtin| builtin.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Abs => "abs",
            Self::Min => "min",
            Self::Max => "max",
            Self::Gcd => "gcd",
            Self::Fact => "fact",
            Self::Pow => "pow",
            Self::Fib => "fib",
            Self::Odd => "odd",
            Self::Even => "even",
            Self::Sum => "sum",
            Self::Count => "count",
            Self::Permutation => "permutation",
            Self::Difference => "difference",
            Self::Position => "position",
            Self::Least => "least",
            Self::Greatest => "greatest",
            Self::Surplus => "surplus",
        }
    }

    /// The value at `args` of one from integers to an integer, unless it could be longer than about `bits`.
    pub(super) fn value(self, args: &[&BigInt], bits: u64) -> Option<BigInt> {
        let rounds = |n: &BigInt, growth: u64| n.to_u64().filter(|n| n.saturating_mul(growth) <= bits);
        Some(match (self, args) {
            (Self::Abs, [a]) => a.abs(),
            (Self::Min, &[a, b]) => a.min(b).clone(),
            (Self::Max, &[a, b]) => a.max(b).clone(),
            (Self::Gcd, [a, b]) => a.gcd(b),
            (Self::Fact, [n]) | (Self::Pow, [_, n]) if !n.is_positive() => BigInt::one(),
            (Self::Fact, [n]) => (1..=rounds(n, n.bits())?).product(),
            (Self::Pow, &[a, n]) if a.bits() <= 1 => a.pow(if n.is_odd() { 1 } else { 2 }),
            (Self::Pow, [a, n]) => a.pow(rounds(n, a.bits())?.to_u32()?),
            (Self::Fib, &[n]) if n.is_negative() => n.clone(),
            (Self::Fib, [n]) => {
                let start = (BigInt::zero(), BigInt::one());
                (0..rounds(n, 8)?).fold(start, |(a, b), _| (b.clone(), a + b)).0
            }
            _ => return None,
        })
    }
}
