//! Points, counted in whole ten-thousandths so that sums are exact and print as they were written.

use std::fmt;
use std::iter::Sum;
use std::str::FromStr;

use serde::{Serialize, Serializer};

const ONE: u64 = 10_000;
const HUNDREDTH: u64 = ONE / 100;
const MOST: f64 = 1e6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

#[derive(Debug, thiserror::Error)]
#[error("points are a number from 0 to 1000000")]
pub struct NotPoints;

impl Points {
    pub const ZERO: Points = Points(0);
    pub const ONE: Points = Points(ONE);

    pub fn new(value: f64) -> Result<Points, NotPoints> {
        if (0.0..=MOST).contains(&value) { Ok(Points((value * ONE as f64).round() as u64)) } else { Err(NotPoints) }
    }

    /// The share `part / whole` of these points, rounded down to a hundredth.
    pub fn share(self, part: u64, whole: u64) -> Points {
        let exact = u128::from(self.0) * u128::from(part) / u128::from(whole.max(1));
        Points(exact as u64 / HUNDREDTH * HUNDREDTH)
    }

    /// What fraction of `whole` these are. Nothing out of nothing is 0.
    pub fn fraction_of(self, whole: Points) -> f64 {
        self.0 as f64 / whole.0.max(1) as f64
    }

    pub fn rounded_down(self) -> u64 {
        self.0 / ONE
    }

    pub fn rounded_up(self) -> u64 {
        self.0.div_ceil(ONE)
    }

    fn value(self) -> f64 {
        self.fraction_of(Points::ONE)
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Points>>(points: I) -> Points {
        Points(points.map(|points| points.0).sum())
    }
}

impl FromStr for Points {
    type Err = NotPoints;

    fn from_str(text: &str) -> Result<Points, NotPoints> {
        Points::new(text.parse().map_err(|_| NotPoints)?)
    }
}

impl fmt::Display for Points {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(out)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if self.0.is_multiple_of(ONE) { out.serialize_u64(self.0 / ONE) } else { out.serialize_f64(self.value()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_exact() {
        let sum: Points = ["0.1", "0.2"].iter().map(|text| text.parse().unwrap()).sum();
        assert_eq!(sum.to_string(), "0.3");
    }

    #[test]
    fn a_share_never_rounds_up_to_the_whole() {
        assert_eq!(Points::ONE.share(9_999, 10_000).to_string(), "0.99");
    }

    #[test]
    fn only_sensible_numbers_are_points() {
        assert!(["-1", "nan", "inf", "1e9", "two"].iter().all(|text| text.parse::<Points>().is_err()));
    }
}
