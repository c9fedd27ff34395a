//! Decides assertions, with Z3.
//!
//! A goal is a typed formula in a [`Theory`] of functions, lemmas and axioms. [`Solver::decide`]
//! calls it valid on Z3's word, refutes it only with a state that this module's own evaluator has
//! confirmed, and otherwise says that it cannot tell. Each question runs in a fresh Z3 context under
//! a resource count, and its text depends on nothing but the goal and its theory, so an answer is
//! the same in every run and is worth remembering.

mod builtin;
mod counterexample;
mod decide;
mod division;
mod eval;
mod formula;
mod instances;
mod lemma;
mod logic;
mod operator;
mod prefix;
mod prover;
mod quota;
mod smtlib;
mod termination;
#[cfg(test)]
mod tests;
mod theory;
mod translate;
mod typing;
mod value;
mod z3;

use std::path::PathBuf;
use std::sync::Arc;

use self::decide::Inquiry;
use self::formula::Expr;
pub(crate) use self::formula::Sort;
pub(crate) use self::operator::Operator;
pub(crate) use self::prover::{Cautious, Function, Prover, Refusal};
pub(crate) use self::termination::Endless;
use self::theory::Theory;
pub(crate) use self::typing::{Misuse, Typing, unreadable};
pub(crate) use self::value::{State, Value};
use self::z3::Z3;
use crate::base::halt::Halt;

/// A handle on Z3 that remembers its answers. Clones share the answers and the workers, and may be
/// used from any thread. Z3 is not started until a question needs it.
#[derive(Clone, Debug)]
pub struct Solver {
    z3: Arc<Z3>,
    budget: u32,
    quota: Option<Arc<quota::Quota>>,
    halt: Halt,
}

/// What became of a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Valid,
    /// The goal is false in this state.
    Refuted(State),
    Undecided(Reason),
}

/// Why a goal is neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Z3 gave up, or used the resources that it was allowed.
    Budget,
    /// Z3 overran its budget and was stopped by the clock.
    Clock,
    Memory,
    /// Z3 died, or could not be started.
    Crash(String),
    /// The goal is too large to write down.
    TooLarge,
}

/// Runs Z3 on a thread of this process, where it can be interrupted but neither killed nor kept
/// from using memory. Prefer [`Solver::with_workers`] for input that is not trusted.
impl Default for Solver {
    fn default() -> Self {
        Self { z3: Arc::new(Z3::new(None)), budget: Self::DEFAULT_BUDGET, quota: None, halt: Halt::default() }
    }
}

impl Solver {
    /// The budget of one question, in Z3's resource units, unless [`Solver::budget`] sets another.
    pub const DEFAULT_BUDGET: u32 = 2_000_000;

    /// Runs Z3 in child processes of `program`, which calls [`Solver::serve_if_worker`] as `hence`
    /// does. One that hangs, crashes or runs out of memory costs only the obligation that it was working on.
    pub fn with_workers(program: impl Into<PathBuf>) -> Self {
        Self {
            z3: Arc::new(Z3::new(Some(program.into()))),
            budget: Self::DEFAULT_BUDGET,
            quota: None,
            halt: Halt::default(),
        }
    }

    /// If this process was started as a worker of [`Solver::with_workers`], serves as one and never
    /// returns. A program that names itself as its workers calls this first thing in `main`.
    pub fn serve_if_worker() {
        if std::env::args_os().nth(1).is_some_and(|argument| argument == z3::WORKER_ARGUMENT) {
            z3::serve();
        }
    }

    /// The version of the Z3 in use, such as `4.8.12`.
    pub fn z3_version() -> String {
        z3::version()
    }

    /// Sets how much work Z3 may spend on one question, in its own resource units.
    #[must_use]
    pub fn budget(self, budget: u32) -> Self {
        Self { budget, ..self }
    }

    /// A solver that, once `halt` is pulled, gives only the answers that it remembers.
    pub(crate) fn halted_by(self, halt: &Halt) -> Self {
        Self { halt: halt.clone(), ..self }
    }

    /// Whether `goal` holds for all values of its variables.
    pub(crate) fn decide(&self, theory: &mut Theory, goal: Expr) -> Decision {
        Inquiry::new(self, theory).decide(goal)
    }

    /// Whether one cheap try shows `goal` valid.
    fn shows_quickly(&self, theory: &mut Theory, goal: Expr) -> bool {
        logic::is_obvious(&mut theory.formulas, goal)
            || counterexample::guess(theory, goal, 3000).is_none()
                && Inquiry::new(self, theory).try_quickly(goal, false) == Ok(true)
    }

    /// Whether it is quickly shown that the axioms contradict each other, or arithmetic.
    pub(crate) fn is_contradictory(&self, theory: &mut Theory) -> bool {
        let is_false = |&fact: &Expr| {
            counterexample::guess(theory, fact, 20_000)
                .is_some_and(|state| counterexample::shrink(theory, fact, state).divisions_by_zero().is_empty())
        };
        let refuted = theory.facts().last().is_some_and(is_false);
        let absurd = theory.formulas.bool(false);
        refuted || Inquiry::new(self, theory).try_quickly(absurd, true) == Ok(true)
    }

    /// The value of `expr` in `state`, if it can be computed.
    pub(crate) fn evaluate(&self, theory: &mut Theory, expr: Expr, state: &State) -> Option<Value> {
        Some(Inquiry::new(self, theory).evaluate(expr, state)?.0)
    }
}

impl Theory {
    /// An SMT-LIB script that is unsatisfiable exactly if `goal` is valid, unless it is too long.
    pub(crate) fn script(&mut self, goal: Expr) -> Option<String> {
        let opened = logic::open_quantifiers(&mut self.formulas, goal);
        let mut claims = vec![self.formulas.not(opened)];
        claims.extend(instances::about_calls(self, &[opened], instances::Depth::Shallow));
        claims.extend(instances::quantified_facts(self));
        smtlib::standalone(self, &claims)
    }

    /// A value of its variable for which the formula `forall` is false in `state`.
    pub(crate) fn exception(&self, forall: Expr, state: &State) -> Option<Value> {
        eval::Evaluator::new(self, state, 100_000).exception(forall).map(Value::Int)
    }
}
