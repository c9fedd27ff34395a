//! Decides assertions, with Z3.
//!
//! A goal is a typed formula in a [`Theory`] of functions, lemmas and axioms. [`Solver::decide`]
//! calls it valid on Z3's word, refutes it only with a state that this module's own evaluator has
//! confirmed, and otherwise says that it cannot tell. Each question runs in a fresh Z3 context under
//! a resource count, and its text depends on nothing but the goal and its theory, so an answer is
//! the same in every run and is worth remembering.
//!
//! Only `z3` starts a thread or a process, or reads the clock. The rest reaches it, or the Z3 of a web
//! page, as a `Backend`.

mod backend;
mod builtin;
mod cache;
mod conjecture;
mod constraints;
mod counterexample;
mod decide;
mod decision;
mod dice;
mod division;
mod environment;
mod eval;
mod formula;
mod handle;
mod hunt;
mod induction;
mod instances;
mod laws;
mod lemma;
mod logic;
mod misuse;
mod model;
mod operator;
#[cfg(feature = "page")]
mod page;
mod prefix;
mod prover;
mod quota;
mod ranges;
mod recursion;
mod shape;
mod smtlib;
mod termination;
#[cfg(test)]
mod tests;
mod theory;
mod translate;
mod typing;
mod value;
#[cfg(feature = "z3")]
mod z3;

pub(crate) use self::decision::{Decision, Reason};
pub(crate) use self::formula::Sort;
pub use self::handle::Solver;
pub(crate) use self::misuse::{Misuse, unreadable};
pub(crate) use self::operator::Operator;
#[cfg(feature = "page")]
pub(crate) use self::page::Call;
pub(crate) use self::prover::{Cautious, Function, Prover, Refusal};
pub(crate) use self::termination::Endless;
pub(crate) use self::typing::Typing;
pub(crate) use self::value::{State, Value};
