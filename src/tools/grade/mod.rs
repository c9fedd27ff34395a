//! Assignments and scores.
//!
//! The assignment is trusted and a submission is not. Each problem becomes a `Task`: a scope that
//! holds the prelude, and the goal as it reads there. An answer is checked in a copy of that scope,
//! with only the items of its file that can add no false fact, so whatever the kernel concludes
//! follows from the assignment alone. It remains to compare that conclusion with the goal.

mod answer;
mod assignment;
pub mod autograder;
mod choice;
mod design;
mod draw;
mod editor_policy;
mod ending;
mod extension;
mod file;
mod goal;
mod gradebook;
mod grader;
mod guard;
mod handout;
mod identity;
mod judge;
mod listing;
mod manual;
mod notes;
mod output;
mod panel;
mod partial;
mod points;
mod prelude;
mod public;
mod reference;
mod scores;
mod solution;
mod starter;
mod statement;
mod submission;
mod target;
mod task;
mod theorem;
mod variants;
mod weakest;
mod worked;

use std::io;
use std::path::Path;

pub use editor_policy::EditorPolicy;
pub use file::write_whole;
pub use gradebook::{Gradebook, Roster};
pub use grader::Grader;
pub use guard::Guard;
pub use output::Format;
pub use points::Points;
use scores::Student;
pub use submission::{Submission, class};

use crate::base::diagnostic::Diagnostic;

/// Why nothing could be graded.
#[derive(Debug)]
pub enum Error {
    /// Mistakes in the assignment or its languages.
    Assignment(Vec<Diagnostic>),
    /// A roster or a file of overrides, and the mistakes in it.
    Spreadsheet(String, Vec<Diagnostic>),
    Other(String),
}

impl Error {
    fn reading(path: &Path, error: io::Error) -> Error {
        Error::Other(format!("cannot read {}: {error}", path.display()))
    }

    fn writing(path: &Path, error: io::Error) -> Error {
        Error::Other(format!("cannot write {}: {error}", path.display()))
    }
}
