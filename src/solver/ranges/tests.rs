//! Each law against the evaluator, on random small states.

use num_bigint::BigInt;

use super::*;
use crate::solver::eval::Evaluator;
use crate::solver::theory::Theory;
use crate::solver::value::{State, Table, Value};

const LAWS: [&str; 12] = [ENDS, UPDATE, SPLIT, DIFFER, BEFORE, AGREE, NEXT, WIDEN, PERMUTED, SURPLUS, OCCURS, EXTREMES];
const OF_COUNTS: [&str; 3] = [COUNT_BOUNDS, COUNT_ALL, COUNT_CELL];
const OF_SUMS: [&str; 3] = [SUM_SIGN, SUM_BOUNDS, SUM_CELL];

/// Whether the formula holds in each of some seeded states, in which the arrays are alike but for a few changes.
fn always_holds(theory: &Theory, law: Expr) -> bool {
    let mut seed = 0x2545_F491_4F6C_DD1D_u64;
    let mut roll = |sides: u64| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((seed >> 33) % sides) as usize
    };
    let (variables, number) = (theory.formulas.variables(law), |n: usize| BigInt::from(n) - 1);
    (0..1500).all(|_| {
        let (mut state, mut cells) = (State::default(), [0; 7].map(|_| roll(4)));
        for &var in &variables {
            if theory.formulas.sort(var) == Sort::Array {
                cells.swap(roll(7), roll(7));
                if roll(2) == 0 {
                    cells[roll(7)] = roll(4);
                }
                let cells = cells.iter().enumerate().map(|(k, &cell)| (number(k), number(cell))).collect();
                state.set(var, Value::Array(Table { cells, elsewhere: 0.into() }.into()));
            } else {
                state.set(var, Value::Int(number(roll(7))));
            }
        }
        Evaluator::new(theory, &state, 100_000).value(law).unwrap() == Value::Bool(true)
    })
}

fn read(law: &str, is_count: bool) -> (Theory, Expr) {
    let mut theory = Theory::default();
    let sort = |name| if name < "c" { Sort::Array } else { Sort::Int };
    let letters =
        ["i", "j", "v", "a", "b", "k", "l", "h", "x"].map(|name| (name, theory.formulas.var(name, sort(name))));
    let total = Total { i: letters[0].1, j: letters[1].1, value: is_count.then_some(letters[2].1) };
    let law = total.state(&mut theory.formulas, law, &letters);
    (theory, law)
}

#[test]
fn every_law_holds() {
    for (is_count, own) in [(true, OF_COUNTS), (false, OF_SUMS)] {
        for text in LAWS.into_iter().chain(own) {
            let (theory, law) = read(text, is_count);
            assert!(always_holds(&theory, law), "{text}");
        }
    }
}

#[test]
fn the_states_catch_a_law_that_is_slightly_wrong() {
    for (law, right, wrong) in [
        (UPDATE, "(in k i j)", "(in k i (+ j 1))"),
        (SPLIT, "(<= k j)", "(<= k (+ j 1))"),
        (NEXT, "(< k j)", "(<= k j)"),
        (WIDEN, "(<= h j)", "(<= l j)"),
        (WIDEN, "(= (difference a b i l) l)", "(= l l)"),
        (OCCURS, "(in k i j)", "(<= i k)"),
        (SUM_CELL, "(<= 0 (at", "(<= -1 (at"),
    ] {
        let (theory, law) = read(&law.replace(right, wrong), false);
        assert!(!always_holds(&theory, law), "{wrong}");
    }
}

#[test]
fn definitions_and_short_ranges_agree_with_the_evaluator() {
    for text in ["(sum a i j)", "(count a i j v)", "(permutation a b i j)"] {
        let (mut theory, call) = read(text, true);
        let Op::Call(callee, _) = theory.formulas.op(call) else { panic!("{text}") };
        let body = theory.unfold(callee, &theory.formulas.args(call)).unwrap();
        let (defined, short) = (theory.formulas.equal(call, body), short_ranges(&mut theory.formulas, call));
        assert!(always_holds(&theory, defined) && always_holds(&theory, short[0]), "{text}");
    }
}
