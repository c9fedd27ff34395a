//! `hence autograder`

use std::path::PathBuf;

use super::options::Budgets;
use super::{Stop, print};
use crate::tools::grade::Grader;
use crate::tools::grade::autograder::{self, Platform};

/// Write what a platform needs to grade an assignment by itself
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence autograder hw2.toml --for gradescope
  hence autograder hw2.toml --for github --output template-repository
  hence autograder hw2.toml --for classroom50 --output semantics/autograders/hw2")]
pub struct Autograder {
    /// The assignment's TOML file
    assignment: PathBuf,
    /// Where it will run
    #[arg(long = "for", value_enum, value_name = "PLATFORM")]
    platform: Platform,
    /// The zip file, or the repository's folder [default: autograder.zip, or this folder]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The hence for x86-64 Linux to carry [default: this program]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    budgets: Budgets,
}

impl Autograder {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let grader = Grader::load(&self.budgets.checker(None)?, &self.assignment)?;
        if let Some(output) = self.output.as_ref().filter(|output| grader.is_made_of(output)) {
            return Err(Stop::Message(format!("the autograder would overwrite {}", output.display())));
        }
        let (binary, output) = (self.binary.as_deref(), self.output.as_deref());
        let written = autograder::write(&grader, self.platform, &self.budgets.flags(), binary, output)?;
        print(&written.iter().map(|path| format!("wrote {}\n", path.display())).collect::<String>())?;
        Ok(0)
    }
}
