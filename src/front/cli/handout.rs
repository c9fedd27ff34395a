//! `hence handout`

use std::path::PathBuf;

use super::options::Budgets;
use super::{Stop, print};
use crate::tools::grade::{Grader, write_whole};
use crate::tools::render::{html, latex};

/// Write an assignment's sheet: its prose, its goals and its rules
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence handout hw2.toml --to latex --output hw2.tex
  hence handout hw2.toml --to html --solutions > solutions.html")]
pub struct Handout {
    /// The assignment's TOML file
    assignment: PathBuf,
    /// The kind of document
    #[arg(long, value_enum)]
    to: Medium,
    /// Add each model solution, or else the derivation that search finds
    #[arg(long)]
    solutions: bool,
    /// Show this student's values in the problems that vary
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    /// Write the sheet to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    budgets: Budgets,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Medium {
    Latex,
    Html,
}

impl Handout {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let grader = Grader::load(&self.budgets.checker(None)?, &self.assignment)?;
        if let Some(output) =
            self.output.as_ref().filter(|output| grader.is_made_of(output) || grader.keeps_secret(output))
        {
            return Err(Stop::Message(format!("the sheet would overwrite {}", output.display())));
        }
        let sheet = grader.handout(self.student.as_deref(), self.solutions)?;
        let text = match self.to {
            Medium::Latex => latex::sheet::document(&sheet),
            Medium::Html => html::sheet::document(&sheet),
        };
        match &self.output {
            Some(output) => write_whole(output, false, |out| out.write_all(text.as_bytes()))?,
            None => print(&text)?,
        }
        Ok(0)
    }
}
