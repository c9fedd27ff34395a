//! A file in, a [`Report`] out.
//!
//! A [`Session`] goes through a file's items in order. Each works in the [`Scope`] of the last
//! `language` line, and each that claims something becomes a [`Checked`].

mod argument;
mod blame;
mod checked;
mod checker;
mod comments;
mod derivation;
mod equivalent;
mod facts;
mod fast_path;
mod file;
mod items;
mod languages;
mod lints;
mod policy;
mod properties;
mod scope;
mod session;
mod solve;
#[cfg(test)]
mod tests;
mod used;
mod verdict;

pub(crate) use argument::Case;
pub(crate) use checked::{Annotated, Body, Checked, Mark, Trace, Written};
pub use checker::Checker;
pub(crate) use comments::find_comments;
pub use languages::LanguageError;
pub(crate) use languages::Languages;
pub use policy::Assertions;
pub(crate) use policy::{Policy, TheoremAuto};
pub(crate) use scope::Scope;
pub(crate) use session::Session;
pub(crate) use solve::Solution;
pub use verdict::{ProofReport, Report, Verdict};
