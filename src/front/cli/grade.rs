//! `hence grade`

use std::ffi::OsStr;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::options::{Budgets, in_parallel};
use super::{Stop, print, style, written};
use crate::tools::grade::{self, Format, Gradebook, Grader, Guard, Points, Roster, Submission};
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
  hence grade hw2.toml --class submissions.zip --roster grades.csv --format canvas --output upload.csv

Exit code: 0 whenever it graded, 1 if a score is below --fail-under, 2 if it
could not grade."
)]
pub struct Grade {
    /// The assignment's TOML file
    assignment: PathBuf,
    /// One student's files and folders
    #[arg(value_name = "PATH", required_unless_present = "class", conflicts_with = "class")]
    paths: Vec<PathBuf>,
    /// A folder or zip file with an entry for each student, or a download from Moodle, Canvas or Gradescope
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
    /// Who this is, for problems with variants. Repeat it for each identifier of the student, the best first
    #[arg(long, value_name = "ID", conflicts_with = "class")]
    student: Vec<String>,
    /// A CSV file of the class, such as Canvas's or Moodle's sheet of grades
    #[arg(long, value_name = "FILE", required_if_eq_any = [("format", "canvas"), ("format", "moodle")])]
    roster: Option<PathBuf>,
    /// The roster's column for the scores [default: the one with the assignment's title]
    #[arg(long, value_name = "NAME", requires = "roster")]
    column: Option<String>,
    /// A CSV file of student, problem, score and comment, whose scores replace the computed ones
    #[arg(long, value_name = "FILE")]
    overrides: Option<PathBuf>,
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
        for table in self.roster.iter().chain(&self.overrides) {
            grader.pass_over(table);
        }
        let roster = self.roster.as_deref().map(Roster::open).transpose()?;
        let (submissions, notices) = match &self.class {
            Some(class) => grade::class(class, grader.foreign(), &|id, name| roster.as_ref()?.canvas_user(id, name))?,
            None => {
                let mut submission = Submission::of_paths(&self.paths)?;
                submission.identify(&self.student);
                (vec![submission], Vec::new())
            }
        };
        let (mut book, submissions) = Gradebook::new(&grader, roster, self.overrides.as_deref(), submissions)?;
        if self.format.fills_in_the_roster() {
            book.plan_upload(&grader, self.format, self.column.as_deref())?;
        }
        if self.format.is_for_one_student() && submissions.len() != 1 {
            let message =
                format!("this format holds the results of one student, and the class has {}", submissions.len());
            return Err(Stop::Message(message));
        }
        let progress = progress(submissions.len());
        let mut sheets = in_parallel(&submissions, self.jobs, |submission| {
            let sheet = grader.grade(submission, &guard);
            progress.inc(1);
            sheet
        });
        drop((progress, submissions));
        book.apply_overrides(&mut sheets);
        // A report on one submission may be a student's own.
        let is_for_instructor = self.format == Format::Json || self.class.is_some() || sheets.len() > 1;
        let warnings = if is_for_instructor && self.format != Format::Github { grader.warnings() } else { Vec::new() };
        let mut grades = grader.grades(sheets, [warnings, notices].concat());
        book.fill_in(&grader, &grades);
        if matches!(self.format, Format::Human | Format::Json | Format::Html) {
            grades.diagnostics.extend(book.absences());
        } else {
            let absences = book.absences().into_iter().map(|absence| absence.message);
            book.warnings.extend(absences);
        }
        let write = |style, out: &mut dyn Write| {
            if self.format.fills_in_the_roster() { book.write(out) } else { self.format.write(&grades, style, out) }
        };
        match &self.output {
            Some(output) => grade::write_whole(output, false, |out| write(Style::PLAIN, out))?,
            None => print(&written(|out| write(style(&io::stdout()), out))?)?,
        }
        for warning in &book.warnings {
            _ = writeln!(io::stderr(), "warning: {warning}");
        }
        Ok(self.fail_under.is_some_and(|least| grades.students.iter().any(|sheet| sheet.score < least)).into())
    }

    fn spares_its_inputs(&self, grader: &Grader, output: &Path) -> Result<(), Stop> {
        let real = output.canonicalize().ok();
        let mut inputs = self.paths.iter().chain(&self.class).chain(&self.roster).chain(&self.overrides);
        let is_input = real.is_some() && inputs.any(|path| path.canonicalize().ok() == real);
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
