//! `hence grade`

use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::options::{Budgets, in_parallel};
use super::{Stop, print, style, written};
use crate::tools::grade::{self, Format, Grader, Guard, Points, Submission};
use crate::tools::report::Style;

/// Set for the process that grades a class for another: to nothing, or to the path of a journal.
const WORKER: &str = "HENCE_GRADE_WORKER";

/// Grade one student's work, or a class's, against an assignment
#[derive(clap::Args)]
#[command(
    args_override_self = true,
    after_help = "Examples:
  hence grade hw2.toml answers.proof
  hence grade hw2.toml --class submissions.zip --format csv --output hw2.csv

Exit code: 0 whenever it graded, 1 if a score is below --fail-under, 2 if it
could not grade."
)]
pub struct Grade {
    /// The assignment's TOML file
    assignment: PathBuf,
    /// One student's files and folders
    #[arg(value_name = "PATH", required_unless_present = "class", conflicts_with = "class")]
    paths: Vec<PathBuf>,
    /// A folder or zip file with an entry for each student, or a Moodle or Canvas download
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
    /// Who this is, for problems with variants. Repeat it for each identifier of the student, the best first
    #[arg(long, value_name = "ID", conflicts_with = "class")]
    student: Vec<String>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Write the report to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Exit with 1 if any student has fewer points than this
    #[arg(long, value_name = "POINTS")]
    fail_under: Option<Points>,
    /// Show every diagnostic, whatever the assignment's `feedback`
    #[arg(long)]
    full_feedback: bool,
    /// How many students to grade at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    budgets: Budgets,
}

impl Grade {
    pub(super) fn run(mut self) -> Result<u8, Stop> {
        let mut guard = Guard::default();
        if let Some(journal) = env::var_os(WORKER) {
            #[cfg(target_os = "linux")]
            let _ = rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::TERM));
            if !journal.is_empty() {
                guard = Guard::with_journal(journal.as_ref()).map_err(stopped)?;
                self.jobs = Some(NonZeroUsize::MIN);
            }
        } else if (self.class.is_some() || env::var_os("HENCE_EXECUTABLE").is_some())
            && let Some(program) = env::var_os("HENCE_EXECUTABLE").map(Into::into).or_else(|| env::current_exe().ok())
        {
            return supervise(&program).map_err(stopped);
        }
        let mut grader = Grader::load(&self.budgets.checker(None)?, &self.assignment)?;
        if self.full_feedback {
            grader.give_full_feedback();
        }
        if let Some(output) = &self.output {
            self.spares_its_inputs(&grader, output)?;
            grader.pass_over(output);
        }
        let (submissions, notices) = match &self.class {
            Some(class) => grade::class(class, grader.foreign())?,
            None => {
                let mut submission = Submission::of_paths(&self.paths)?;
                submission.student.identities.clone_from(&self.student);
                (vec![submission], Vec::new())
            }
        };
        if self.format.is_for_one_student() && submissions.len() != 1 {
            let message =
                format!("this format holds the results of one student, and the class has {}", submissions.len());
            return Err(Stop::Message(message));
        }
        let progress = progress(submissions.len());
        let sheets = in_parallel(&submissions, self.jobs, |submission| {
            let sheet = grader.grade(submission, &guard);
            progress.inc(1);
            sheet
        });
        drop((progress, submissions));
        // A report on one submission may be a student's own.
        let is_for_instructor = self.format == Format::Json || self.class.is_some() || sheets.len() > 1;
        let warnings = if is_for_instructor && self.format != Format::Github { grader.warnings() } else { Vec::new() };
        let grades = grader.grades(sheets, [warnings, notices].concat());
        match &self.output {
            Some(output) => grade::write_whole(output, false, |out| self.format.write(&grades, Style::PLAIN, out))?,
            None => print(&written(|out| self.format.write(&grades, style(&io::stdout()), out))?)?,
        }
        Ok(self.fail_under.is_some_and(|least| grades.students.iter().any(|sheet| sheet.score < least)).into())
    }

    fn spares_its_inputs(&self, grader: &Grader, output: &Path) -> Result<(), Stop> {
        let real = output.canonicalize().ok();
        let is_input =
            real.is_some() && self.paths.iter().chain(&self.class).any(|path| path.canonicalize().ok() == real);
        if is_input || grader.is_made_of(output) {
            return Err(Stop::Message(format!("the report would overwrite {}", output.display())));
        }
        Ok(())
    }
}

/// Has another process grade the class, or an autograder's one student, and gives its exit code.
///
/// Budgets bound what one student can cost, but the machine may have less memory than that, and a process cannot
/// recover from running out. If it dies, the class is graded again one student at a time, with a journal, until
/// all the work that is fatal has been found and passed over.
fn supervise(program: &Path) -> io::Result<u8> {
    let attempt = |journal: &OsStr| -> io::Result<Option<u8>> {
        let status = Command::new(program).args(env::args_os().skip(1)).env(WORKER, journal).status()?;
        Ok(status.code().and_then(|code| u8::try_from(code).ok()))
    };
    if let Some(code) = attempt("".as_ref())? {
        return Ok(code);
    }
    eprintln!("warning: grading was cut short, so it starts again, one student at a time");
    let journal = tempfile::NamedTempFile::new()?;
    loop {
        let known = fs::metadata(&journal)?.len();
        if let Some(code) = attempt(journal.path().as_os_str())? {
            return Ok(code);
        } else if fs::metadata(&journal)?.len() == known {
            return Err(io::Error::other("the process died, and not on any student's work"));
        }
    }
}

fn stopped(error: io::Error) -> Stop {
    Stop::Message(format!("cannot grade the class: {error}"))
}

fn progress(students: usize) -> ProgressBar {
    if students < 2 || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let look = ProgressStyle::with_template("grading {pos}/{len} {wide_bar} {eta} left");
    let bar = ProgressBar::new(students as u64).with_finish(ProgressFinish::AndClear);
    bar.with_style(look.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
