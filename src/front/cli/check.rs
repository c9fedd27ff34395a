//! `hence check`

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{self, Input, files};
use super::options::{Checking, in_parallel};
use super::{COULD_NOT_RUN, Stop, exit_code, print, style, written};
use crate::check::{Checker, Report, Verdict};
use crate::tools::report::{self, Json};

/// Check proof files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence check homework.proof
  hence check --language while homework.tex
  hence check --language copl/EvalML3 answer.txt

Exit code: 0 if all is valid, 1 if anything is invalid or incomplete, 3 if the
worst is undecided, 2 if it could not run.")]
pub struct Check {
    /// Files, folders (every .proof file below), or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// How many files to check at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write each obligation into this folder as SMT-LIB, for another solver
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    /// GitHub Actions annotations, and a step summary
    Github,
    /// JUnit XML: a suite a file, a case a proof
    Junit,
}

impl Check {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let mut checker = self.checking.checker()?;
        checker.keeps_obligations = self.emit_smt.is_some();
        let inputs: Vec<Input> = self.paths.iter().flat_map(|path| files(path)).collect();
        let reports = in_parallel(&inputs, self.jobs, |input| check(&checker, input));
        print(&match self.format {
            Format::Human => {
                let style = style(&io::stdout());
                let summary = (reports.len() > 1).then(|| report::summary(&reports));
                reports.iter().map(|report| style.file(report)).chain(summary).collect::<Vec<_>>().join("\n")
            }
            Format::Json => serde_json::to_string(&Json::new(&reports)).map_err(io::Error::other)? + "\n",
            Format::Github => written(|out| report::github::files(out, &reports))?,
            Format::Junit => written(|out| report::junit::files(out, &reports))?,
        })?;
        self.emit_smt.as_deref().map_or(Ok(()), |folder| super::smt::emit(folder, &reports))?;
        let worst = reports.iter().map(|report| report.verdict).min().unwrap_or(Verdict::Invalid);
        Ok(if reports.iter().any(|report| report.could_not_run) { COULD_NOT_RUN } else { exit_code(worst) })
    }
}

fn check(checker: &Checker, input: &Input) -> Report {
    match input {
        Ok(path) if path.extension().is_some_and(|ending| ending == "lang") => {
            Report::unreadable(&path.display().to_string(), &"it is a language definition, which `hence rules` checks")
        }
        Ok(path) => match input::bytes(path) {
            Ok(bytes) => checker.check_bytes(path, bytes),
            Err(error) => Report::unreadable(&path.display().to_string(), &error),
        },
        Err((path, why)) => Report::unreadable(&path.display().to_string(), why),
    }
}
