//! Drops the parts of a goal that hold by its shape, so that they never reach Z3.
//!
//! Hypotheses are taken apart and propagated as unit clauses are. The work is bounded by the size
//! of the goal as a graph, and whatever is not reached within that bound stays as it is.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::{Expr, Formulas, Op};
use super::logic;
use crate::kernel::term::deeper;

/// The steps allowed for each node of a goal, and for any goal.
const STEPS_PER_NODE: usize = 8;
const LEAST_STEPS: usize = 2000;

/// What is left to show: a formula that has the same value as `goal` in every state.
pub(super) fn residue(formulas: &mut Formulas, goal: Expr) -> Expr {
    let nodes = formulas.walk(&[goal]);
    let is_conditional = nodes.iter().any(|&expr| formulas.op(expr) == Op::Ite);
    let steps = LEAST_STEPS + STEPS_PER_NODE * nodes.len();
    let taken = nodes.into_iter().filter(|&expr| matches!(formulas.op(expr), Op::Var(..))).collect();
    let mut context = Context { formulas, known: IndexMap::default(), rules: Vec::new(), taken, steps };
    let left = context.show(goal);
    context.steps = steps;
    if is_conditional && context.holds_in_its_branch(left) { formulas.bool(true) } else { left }
}

pub(super) fn is_obvious(formulas: &mut Formulas, goal: Expr) -> bool {
    let left = residue(formulas, goal);
    formulas.as_bool(left) == Some(true)
}

/// A closed formula, and the value that it is said to have.
type Literal = (Expr, bool);

struct Context<'a> {
    formulas: &'a mut Formulas,
    /// The values of formulas under the hypotheses so far, oldest first.
    known: IndexMap<Expr, bool, FxBuildHasher>,
    /// Where the first holds, so does the second.
    rules: Vec<[Literal; 2]>,
    /// The variables in use.
    taken: FxHashSet<Expr>,
    steps: usize,
}

impl Context<'_> {
    fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    /// `goal` without the parts that follow from the hypotheses.
    fn show(&mut self, goal: Expr) -> Expr {
        let truth = self.formulas.bool(true);
        if self.known.get(&goal) == Some(&true) {
            return truth;
        } else if !self.step() {
            return goal;
        }
        let left = deeper(|| match (self.formulas.op(goal), &self.formulas.args(goal)[..]) {
            (Op::And, &[a, b]) => match (self.show(a), self.show(b)) {
                (a, b) if b == truth => a,
                (a, b) => self.formulas.and(a, b),
            },
            (Op::Implies, &[a, b]) => match self.show_under((a, true), b) {
                b if b == truth => truth,
                b => self.formulas.implies(a, b),
            },
            _ if self.follows(goal) => truth,
            _ => goal,
        });
        if left != truth && self.is_instance(goal) { truth } else { left }
    }

    fn follows(&mut self, goal: Expr) -> bool {
        let truth = self.formulas.bool(true);
        match self.formulas.node(goal) {
            (Op::Or, &[a, b]) => self.show_under((a, false), b) == truth || self.show(a) == truth,
            (Op::Ite, &[test, a, b]) => {
                self.show_under((test, true), a) == truth && self.show_under((test, false), b) == truth
            }
            (Op::Not, &[a]) => {
                let absurd = self.formulas.bool(false);
                self.show_under((a, true), absurd) == truth
            }
            (Op::Forall(sort), &[body]) => {
                self.steps =
                    self.steps.saturating_sub(self.formulas.walk_into(&[body], |e| !self.formulas.is_closed(e)).len());
                let any = logic::fresh(self.formulas, &mut self.taken, sort);
                let body = self.formulas.instantiate(body, &[any]);
                self.show(body) == truth
            }
            _ => self.has((goal, true)),
        }
    }

    fn show_under(&mut self, hypothesis: Literal, goal: Expr) -> Expr {
        let (known, rules) = (self.known.len(), self.rules.len());
        let left = if self.assume(hypothesis) { self.show(goal) } else { self.formulas.bool(true) };
        self.known.truncate(known);
        self.rules.truncate(rules);
        left
    }

    /// Adds a hypothesis and its consequences. False if that is a contradiction.
    fn assume(&mut self, hypothesis: Literal) -> bool {
        let mut pending = vec![hypothesis];
        while !pending.is_empty() {
            while let Some((expr, value)) = pending.pop() {
                if let Some(known) = self.known.get(&expr).copied().or(self.formulas.as_bool(expr)) {
                    if known != value {
                        return false;
                    }
                } else if self.step() {
                    self.known.insert(expr, value);
                    self.take_apart((expr, value), &mut pending);
                }
            }
            for at in 0..self.rules.len() {
                let [condition, (expr, value)] = self.rules[at];
                if !self.step() {
                    return true;
                } else if self.known.get(&expr) != Some(&value) && self.has(condition) {
                    pending.push((expr, value));
                }
            }
        }
        true
    }

    fn take_apart(&mut self, (expr, value): Literal, parts: &mut Vec<Literal>) {
        match (self.formulas.node(expr), value) {
            ((Op::Not, &[a]), _) => parts.push((a, !value)),
            ((Op::And, &[a, b]), true) | ((Op::Or, &[a, b]), false) => parts.extend([(a, value), (b, value)]),
            ((Op::Implies, &[a, b]), false) => parts.extend([(a, true), (b, false)]),
            ((Op::Implies, &[a, b]), true) => self.rules.push([(a, true), (b, true)]),
            ((Op::And | Op::Or, &[a, b]), _) => {
                self.rules.extend([[(a, !value), (b, value)], [(b, !value), (a, value)]])
            }
            ((Op::Ite, &[test, a, b]), _) => {
                self.rules.extend([[(test, true), (a, value)], [(test, false), (b, value)]])
            }
            ((Op::Equal, &[a, b]), _) => parts.push((self.formulas.equal(b, a), value)),
            ((Op::Less, &[a, b]), _) => parts.push((self.formulas.at_most(b, a), !value)),
            ((Op::AtMost, &[a, b]), _) => parts.push((self.formulas.less(b, a), !value)),
            _ => {}
        }
    }

    /// Whether the known values give a formula this one.
    fn has(&mut self, (expr, value): Literal) -> bool {
        if let Some(known) = self.known.get(&expr).copied().or(self.formulas.as_bool(expr)) {
            return known == value;
        }
        self.step()
            && deeper(|| match (self.formulas.node(expr), value) {
                ((Op::Not, &[a]), _) => self.has((a, !value)),
                ((Op::And, &[a, b]), true) | ((Op::Or, &[a, b]), false) => self.has((a, value)) && self.has((b, value)),
                ((Op::And | Op::Or, &[a, b]), _) => self.has((a, value)) || self.has((b, value)),
                ((Op::AtMost, &[a, b]), true) | ((Op::Less, &[a, b]), false) => a == b,
                _ => false,
            })
    }

    /// Whether a hypothesis `∀x̄. goal`, or `∀x̄. A ⇒ goal` where `A` is known, has `goal` as an instance.
    fn is_instance(&mut self, goal: Expr) -> bool {
        for at in 0..self.known.len() {
            let Some((&(mut body), &true)) = self.known.get_index(at) else { continue };
            let mut binders = 0;
            while let (Op::Forall(_), &[inner]) = self.formulas.node(body) {
                (body, binders) = (inner, binders + 1);
            }
            if binders == 0 {
                continue;
            } else if !self.step() {
                break;
            } else if self.values(body, goal, binders).is_some() {
                return true;
            } else if let (Op::Implies, &[condition, claim]) = self.formulas.node(body)
                && let Some(values) = self.values(claim, goal, binders)
                && let Some(values) = values.into_iter().rev().collect::<Option<Vec<_>>>()
            {
                let condition = self.formulas.instantiate(condition, &values);
                if self.has((condition, true)) {
                    return true;
                }
            }
        }
        false
    }

    /// The closed values of its loose variables, innermost first, for which `pattern` is `target`.
    fn values(&mut self, pattern: Expr, target: Expr, binders: usize) -> Option<Vec<Option<Expr>>> {
        let (mut values, mut pending) = (vec![None; binders], vec![(pattern, target, 0)]);
        let mut seen = FxHashSet::default();
        while let Some(next @ (pattern, target, depth)) = pending.pop() {
            if !seen.insert(next) {
                continue;
            }
            self.step().then_some(())?;
            let formulas = &*self.formulas;
            let ((op, parts), (other, others)) = (formulas.node(pattern), formulas.node(target));
            let fits = match op {
                _ if formulas.is_closed(pattern) => pattern == target,
                Op::Bound(index, sort) if index >= depth => {
                    let value = *values[(index - depth) as usize].get_or_insert(target);
                    value == target && formulas.is_closed(target) && formulas.sort(target) == sort
                }
                _ => {
                    let inside = depth + u32::from(matches!(op, Op::Forall(_)));
                    pending.extend(parts.iter().zip(others).map(|(&part, &other)| (part, other, inside)));
                    op == other && parts.len() == others.len()
                }
            };
            fits.then_some(())?;
        }
        Some(values)
    }

    /// Whether an implication holds once its hypothesis has chosen a branch of each conditional term.
    fn holds_in_its_branch(&mut self, goal: Expr) -> bool {
        let (Op::Implies, &[hypothesis, _]) = self.formulas.node(goal) else { return false };
        if !self.assume((hypothesis, true)) {
            return true;
        }
        let mut rebuilt = FxHashMap::default();
        for expr in self.formulas.walk(&[goal]) {
            let (op, written) = (self.formulas.op(expr), self.formulas.args(expr));
            let args: Vec<Expr> = written.iter().map(|arg| rebuilt[arg]).collect();
            let result = match op {
                Op::Ite if self.has((written[0], true)) || self.has((args[0], true)) => args[1],
                Op::Ite if self.has((written[0], false)) || self.has((args[0], false)) => args[2],
                _ => self.formulas.make(op, &args),
            };
            rebuilt.insert(expr, result);
        }
        let left = self.show(rebuilt[&goal]);
        self.formulas.as_bool(left) == Some(true)
    }
}
