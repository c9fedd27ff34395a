//! `hence starter`

use std::path::PathBuf;

use super::options::Budgets;
use super::{Stop, complain, print, style};
use crate::tools::grade::Grader;

/// Check an assignment, and print the file that students start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence starter hw2.toml > hw2.proof")]
pub struct Starter {
    /// The assignment's TOML file
    assignment: PathBuf,
    /// The student whose variants it has, as the platform or the roster knows them
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    #[command(flatten)]
    budgets: Budgets,
}

impl Starter {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let grader = Grader::load(&self.budgets.checker(None)?, &self.assignment)?;
        for warning in grader.warnings() {
            complain(&style(&std::io::stderr()).diagnostic(&warning, ""), 0);
        }
        print(&grader.starter(self.student.as_deref())?)?;
        Ok(0)
    }
}
