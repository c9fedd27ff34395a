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

mod assist;
mod check;
mod cli;
mod diagnostic;
mod explain;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod grade;
mod hoare;
mod kernel;
mod language;
#[cfg(test)]
mod library;
mod lsp;
mod render;
mod report;
mod search;
mod serve;
mod solver;
mod source;
mod syntax;
mod term;

pub use check::{Assertions, Checker, LanguageError, ProofReport, Report, Verdict};
pub use cli::run as run_command_line;
pub use diagnostic::{Diagnostic, Severity};
pub use solver::Solver;
