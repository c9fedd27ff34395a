//! Reports, in each format.

pub mod github;
mod human;
pub mod junit;
mod snippet;

pub use human::{Style, summary};
use serde::Serialize;

use crate::base::diagnostic::listed;
use crate::check::{ProofReport, Report};

/// The JSON document for a run of `check`.
#[derive(Serialize)]
pub struct Json<'a> {
    version: u32,
    files: &'a [Report],
}

impl Json<'_> {
    pub fn new(files: &[Report]) -> Json<'_> {
        Json { version: 1, files }
    }
}

/// `valid`, or `valid, assuming H`.
fn standing(proof: &ProofReport) -> String {
    format!("{}{}", proof.verdict, assuming(proof))
}

fn assuming(proof: &ProofReport) -> String {
    if proof.assumes.is_empty() { String::new() } else { format!(", assuming {}", listed(&proof.assumes, "and")) }
}
