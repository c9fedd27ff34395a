//! A checker for derivations and Hoare-logic proofs.
#![allow(dead_code, unused_imports)]

mod diagnostic;
mod kernel;
mod language;
mod search;
mod solver;
mod source;
mod term;

pub use solver::Solver;
