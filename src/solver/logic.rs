//! Takes goals apart.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Expr, Formulas, Op, Sort};
use crate::kernel::term::deeper;

/// A goal is taken apart into at most this many pieces.
const MOST_PIECES: usize = 64;
/// And a piece into at most this many cases.
const MOST_CASES: usize = 16;

/// What `roots` come to where the closed formula `known` holds.
fn choose_branches<const N: usize>(formulas: &mut Formulas, known: Expr, roots: [Expr; N]) -> [Expr; N] {
    let is_refuted = |formulas: &Formulas, test| formulas.node(known) == (Op::Not, &[test][..]);
    let mut rebuilt = FxHashMap::default();
    for expr in formulas.walk(&roots) {
        let (op, mut args) = (formulas.op(expr), formulas.args(expr));
        for arg in &mut args {
            *arg = rebuilt[arg];
        }
        let result = match op {
            Op::Ite | Op::Implies if args[0] == known => args[1],
            Op::Ite if is_refuted(formulas, args[0]) => args[2],
            _ => formulas.make(op, &args),
        };
        rebuilt.insert(expr, result);
    }
    roots.map(|root| rebuilt[&root])
}

/// Whether a formula speaks only of sums of integers.
pub(super) fn is_linear(formulas: &Formulas, root: Expr) -> bool {
    formulas.walk(&[root]).into_iter().all(|expr| match formulas.node(expr) {
        (Op::Mul, factors) => factors.iter().any(|&factor| formulas.as_int(factor).is_some()),
        (Op::Div | Op::Mod | Op::Call(..), _) => false,
        _ => formulas.sort(expr).element().is_none(),
    })
}

/// Goals that are all valid exactly if `goal` is: one for each way through its first conditionals.
pub(super) fn cases(formulas: &mut Formulas, goal: Expr) -> Vec<Expr> {
    let (mut pending, mut cases) = (VecDeque::from([(formulas.bool(true), goal)]), Vec::new());
    while let Some((known, goal)) = pending.pop_front() {
        // The outermost conditional comes last, and one of its branches may need none of the others.
        let test = formulas.walk(&[goal]).into_iter().rev().find_map(|expr| match formulas.node(expr) {
            (Op::Ite, &[test, ..]) if formulas.is_closed(test) => Some(test),
            _ => None,
        });
        match test.filter(|_| pending.len() + cases.len() + 1 < MOST_CASES) {
            Some(test) => {
                for side in [test, formulas.not(test)] {
                    let [goal] = choose_branches(formulas, side, [goal]);
                    pending.push_back((formulas.and(known, side), goal));
                }
            }
            None => cases.push(formulas.implies(known, goal)),
        }
    }
    cases
}

/// A formula that is valid exactly if `goal` is, with a fresh variable for each quantifier that
/// says "for all" of the whole. This exposes the calls inside it to instantiation.
pub(super) fn open_quantifiers(formulas: &mut Formulas, goal: Expr) -> Expr {
    let taken = formulas.variables(goal).into_iter().collect();
    Opener { formulas, taken, done: FxHashMap::default() }.open(goal, true)
}

/// A variable that is not among those taken, and is from now on.
pub(super) fn fresh(formulas: &mut Formulas, taken: &mut FxHashSet<Expr>, sort: Sort) -> Expr {
    let mut number = taken.len();
    loop {
        let var = formulas.var(&format!("!k{number}"), sort);
        if taken.insert(var) {
            return var;
        }
        number += 1;
    }
}

struct Opener<'a> {
    formulas: &'a mut Formulas,
    taken: FxHashSet<Expr>,
    done: FxHashMap<(Expr, bool), Expr>,
}

impl Opener<'_> {
    fn open(&mut self, expr: Expr, positive: bool) -> Expr {
        if let Some(&result) = self.done.get(&(expr, positive)) {
            return result;
        }
        let (op, mut args) = (self.formulas.op(expr), self.formulas.args(expr));
        let result = match op {
            Op::Not | Op::And | Op::Or | Op::Implies => {
                for (place, arg) in args.iter_mut().enumerate() {
                    let flips = place == 0 && matches!(op, Op::Not | Op::Implies);
                    *arg = deeper(|| self.open(*arg, positive != flips));
                }
                self.formulas.make(op, &args)
            }
            Op::Ite => {
                for arg in &mut args[1..] {
                    *arg = deeper(|| self.open(*arg, positive));
                }
                self.formulas.make(op, &args)
            }
            // Each variable copies its body, so a limit keeps shared quantifiers from doubling.
            Op::Forall(sort) if positive && self.done.len() < 10_000 => {
                let fresh = fresh(self.formulas, &mut self.taken, sort);
                let body = self.formulas.instantiate(args[0], &[fresh]);
                deeper(|| self.open(body, true))
            }
            _ => expr,
        };
        self.done.insert((expr, positive), result);
        result
    }
}

/// Goals that are all valid exactly if `goal` is: one for each conjunct, branch and direction of its conclusion.
pub(super) fn pieces(formulas: &mut Formulas, goal: Expr) -> Vec<Expr> {
    let mut pieces = Vec::new();
    let mut pending = vec![(formulas.bool(true), goal)];
    while let Some((known, goal)) = pending.pop() {
        match formulas.node(goal) {
            (Op::Implies, &[a, b]) => pending.push((formulas.and(known, a), b)),
            _ if pieces.len() + pending.len() + 1 >= MOST_PIECES => pieces.push(formulas.implies(known, goal)),
            (Op::And, &[a, b]) => pending.extend([(known, b), (known, a)]),
            (Op::Equal, &[a, b]) if formulas.sort(a) == Sort::Bool => {
                pending.extend([(formulas.and(known, b), a), (formulas.and(known, a), b)])
            }
            (Op::Ite, &[test, a, b]) => {
                let other = formulas.not(test);
                pending.extend([(formulas.and(known, other), b), (formulas.and(known, test), a)]);
            }
            _ => pieces.push(formulas.implies(known, goal)),
        }
    }
    pieces.into_iter().map(|piece| open_quantifiers(formulas, piece)).collect()
}
