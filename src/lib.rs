//! A checker for derivations in programming-language semantics, and for Hoare-logic proofs.
//!
//! A [`Checker`] takes a proof file and gives a [`Report`]: a [`Verdict`] for each proof, and a
//! [`Diagnostic`] for each wrong step.
//!
//! ```
//! let text = "
//! language exp
//! proof sum
//!   1 + 2 => 3   by B-Add
//!     1 => 1     by B-Num
//!     2 => 2     by B-Num
//! ";
//! let report = hence::Checker::new().check_text("sum.proof", text);
//! assert_eq!(report.verdict, hence::Verdict::Valid);
//! assert_eq!(report.proofs[0].steps, 3);
//! ```
//!
//! Two Cargo features are on by default. `z3` decides the implications of Hoare logic: without it,
//! those that need Z3 are undecided. `cli` adds `run_command_line` and the `hence` command.

// What only the commands use is still compiled, so that it stays free of their dependencies.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod base;
mod check;
mod explain;
#[cfg(feature = "page")]
mod front;
#[cfg(all(feature = "cli", any(test, fuzzing)))]
pub mod fuzzing;
mod kernel;
mod prove;
mod solver;
mod syntax;
mod tools;

pub use base::diagnostic::{Diagnostic, Severity};
pub use check::{Assertions, Checker, LanguageError, ProofReport, Report, Verdict};
#[cfg(feature = "cli")]
pub use front::cli::run as run_command_line;
/// For `web/checker` alone, and no part of the API.
#[cfg(feature = "page")]
#[doc(hidden)]
pub use front::page::worker as page_worker;
pub use solver::Solver;
