//! Reports, in each format.

mod human;
mod snippet;

pub use human::{Style, summary};
use serde::Serialize;

use crate::check::Report;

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
