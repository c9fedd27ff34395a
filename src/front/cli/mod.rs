//! The command line: arguments, output and exit codes. Each command has a file.

mod autograder;
mod check;
mod completions;
mod derive;
mod explain;
mod fmt;
mod grade;
mod handout;
mod input;
mod lsp;
mod options;
#[cfg(test)]
mod promises;
mod refute;
mod render;
mod rules;
mod serve;
mod setting;
mod site;
mod smt;
mod starter;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Parser, Subcommand};

use crate::base::diagnostic::printable;
use crate::check::{LanguageError, Verdict};
use crate::solver::Solver;
use crate::tools::report::Style;

/// Checks derivations in programming-language semantics, and proofs in Hoare logic.
#[derive(Parser)]
#[command(name = "hence", version, after_help = "Example:\n  hence check homework.proof")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Derive(derive::Derive),
    Refute(refute::Refute),
    Languages(rules::Languages),
    Rules(rules::Rules),
    Render(render::Render),
    Fmt(fmt::Fmt),
    Explain(explain::Explain),
    Completions(completions::Completions),
    Grade(grade::Grade),
    Starter(starter::Starter),
    Handout(handout::Handout),
    Autograder(autograder::Autograder),
    Site(site::Site),
    Lsp(lsp::Lsp),
    Serve(serve::Serve),
}

/// The exit code of a command that could not run.
const COULD_NOT_RUN: u8 = 2;

/// Why a command could not run.
enum Stop {
    Message(String),
    Language(LanguageError),
    Io(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Io(error)
    }
}

impl From<LanguageError> for Stop {
    fn from(error: LanguageError) -> Stop {
        Stop::Language(error)
    }
}

impl From<crate::tools::grade::Error> for Stop {
    fn from(error: crate::tools::grade::Error) -> Stop {
        match error {
            crate::tools::grade::Error::Assignment(diagnostics) => {
                let message = "the assignment has mistakes, so nothing was done".to_owned();
                Stop::Language(LanguageError { message, diagnostics, suggestion: None })
            }
            crate::tools::grade::Error::Spreadsheet(file, diagnostics) => {
                let message = format!("{file} has mistakes, so nobody was graded");
                Stop::Language(LanguageError { message, diagnostics, suggestion: None })
            }
            crate::tools::grade::Error::Other(message) => Stop::Message(message),
        }
    }
}

/// Runs the `hence` command on this process's arguments.
pub fn run() -> ExitCode {
    Solver::serve_if_worker();
    let outcome = match Arguments::try_parse_from(arguments()) {
        Ok(arguments) => dispatch(arguments.command),
        Err(request) if request.kind() == ErrorKind::DisplayVersion => version(),
        Err(error) => error.exit(),
    };
    ExitCode::from(outcome.unwrap_or_else(|stop| complain(&stop.text(), COULD_NOT_RUN)))
}

/// The shells of Windows leave it to each program to expand `*.proof`.
fn arguments() -> impl Iterator<Item = std::ffi::OsString> {
    #[cfg(windows)]
    return wild::args_os();
    #[cfg(not(windows))]
    std::env::args_os()
}

/// clap would want this text in every run, and asking Z3 for its version loads it.
fn version() -> Result<u8, Stop> {
    // An autograder that has no use for Z3 leaves it out, and says so here.
    let is_left_out = std::env::var_os("HENCE_WITHOUT_Z3").is_some_and(|value| !value.is_empty());
    let z3 = if is_left_out { "without Z3".to_owned() } else { format!("Z3 {}", Solver::z3_version()) };
    print(&format!("hence {} ({z3})\n", env!("CARGO_PKG_VERSION")))?;
    Ok(0)
}

fn dispatch(command: Command) -> Result<u8, Stop> {
    match command {
        Command::Check(command) => command.run(),
        Command::Derive(command) => command.run(),
        Command::Refute(command) => command.run(),
        Command::Languages(command) => command.run(),
        Command::Rules(command) => command.run(),
        Command::Render(command) => command.run(),
        Command::Fmt(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Completions(command) => command.run(),
        Command::Grade(command) => command.run(),
        Command::Starter(command) => command.run(),
        Command::Handout(command) => command.run(),
        Command::Autograder(command) => command.run(),
        Command::Site(command) => command.run(),
        Command::Lsp(command) => command.run(),
        Command::Serve(command) => command.run(),
    }
}

/// Writes to standard error, and gives the exit code back.
fn complain(text: &str, code: u8) -> u8 {
    _ = io::stderr().write_all(text.as_bytes());
    code
}

impl Stop {
    fn text(self) -> String {
        match self {
            Stop::Message(message) => format!("error: {}\n", printable(&message)),
            Stop::Io(error) => format!("error: {error}\n"),
            Stop::Language(LanguageError { message, diagnostics, suggestion }) => {
                let mistakes =
                    diagnostics.iter().map(|diagnostic| style(&io::stderr()).diagnostic(diagnostic, "") + "\n");
                let help = suggestion.map(|right| format!("help: did you mean `{right}`?\n"));
                mistakes.chain([Stop::Message(message).text()]).chain(help).collect()
            }
        }
    }
}

fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Valid => 0,
        Verdict::Invalid | Verdict::Incomplete => 1,
        Verdict::Undecided => 3,
    }
}

/// Colour and the window's width on a terminal, and otherwise plain text for 80 columns.
fn style(stream: &impl IsTerminal) -> Style {
    if !stream.is_terminal() {
        return Style::PLAIN;
    }
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    let width = terminal_size::terminal_size().map_or(80, |(width, _)| usize::from(width.0).clamp(40, 160));
    Style { colour: !is_plain && enable_colour(), width }
}

/// A Windows console shows escape codes as text until it is asked to obey them, and an old one refuses.
#[cfg(windows)]
fn enable_colour() -> bool {
    let streams = [console::Term::stdout(), console::Term::stderr()];
    streams.iter().all(|stream| !stream.is_term() || stream.features().colors_supported())
}

#[cfg(not(windows))]
fn enable_colour() -> bool {
    true
}

/// The text that `write` writes.
fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// Writes to standard output. A reader that has gone away is no error.
fn print(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
