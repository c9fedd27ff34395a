//! `hence fmt`

use std::io;
use std::path::{Path, PathBuf};

use super::options::{Checking, Layout, in_parallel};
use super::{COULD_NOT_RUN, Stop, complain, input, print, style};
use crate::base::diagnostic::{Severity, one_line};
use crate::base::source::Source;
use crate::check::{Checker, Session};
use crate::tools::grade::write_whole;
use crate::tools::render::{FormatOptions, Refusal, format};

/// Lay proof files out, in place
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence fmt homework.proof
  hence fmt --style drawn --symbols unicode homework.proof
  hence fmt --check proofs

Without --style or --symbols, each proof keeps its own. The proofs of a .tex or
.md file are printed as a proof file, and the file is left as it is.

Exit code: 0 if all is laid out, 1 if a file is left alone because it cannot be
parsed or, with --check, if one would change, 2 if it could not run.")]
pub struct Fmt {
    /// Files, folders (every .proof file below), or - for standard input and output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and list the files that would change
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    layout: Layout,
}

enum Formatted {
    Done,
    /// The new text of standard input, or the proofs of a document.
    Text(String),
    WouldChange(String),
    /// Why the file is left alone.
    Refused(String),
}

impl Fmt {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let checker = self.checking.checker()?;
        let inputs: Vec<input::Input> = self.paths.iter().flat_map(|path| input::files(path)).collect();
        let outcomes = in_parallel(&inputs, None, |input| match input {
            Ok(path) => self.file(&checker, path),
            Err((path, why)) => Err(input::unreadable(path, why)),
        });
        let mut worst = 0;
        for outcome in outcomes {
            worst = worst.max(match outcome {
                Ok(Formatted::Done) => 0,
                Ok(Formatted::Text(text)) => print(&text).map(|()| 0)?,
                Ok(Formatted::WouldChange(name)) => print(&format!("{name} would change\n")).map(|()| 1)?,
                Ok(Formatted::Refused(why)) => complain(&why, 1),
                Err(stop) => complain(&stop.text(), COULD_NOT_RUN),
            });
        }
        Ok(worst)
    }

    fn file(&self, checker: &Checker, path: &Path) -> Result<Formatted, Stop> {
        let source = checker.translate(input::source(path)?, path.parent());
        let (name, options) =
            (one_line(source.name()), FormatOptions { style: self.layout.style, symbols: self.layout.symbols });
        let formatted = match source.translation() {
            Some(text) => convert(checker, &source, text, path.parent(), options),
            None => format(checker, &source, path.parent(), options),
        };
        Ok(match formatted {
            // A document is never rewritten, so it would not change.
            Ok(_) if source.translation().is_some() && self.check => Formatted::Done,
            Ok(text) if source.translation().is_some() => Formatted::Text(text),
            Ok(text) if path == Path::new("-") && !self.check => Formatted::Text(text),
            Ok(text) if text == source.written() => Formatted::Done,
            Ok(_) if self.check => Formatted::WouldChange(name),
            Ok(text) => replace(path, &text).map(|()| Formatted::Done)?,
            Err(refusal) => {
                let diagnostics = if let Refusal::Unparsed(all) = &refusal { &all[..] } else { &[] };
                let drawn = diagnostics.iter().take(5).map(|own| style(&io::stderr()).diagnostic(own, &name) + "\n");
                Formatted::Refused(drawn.chain([format!("error: {name} is left as it is: {refusal}\n")]).collect())
            }
        })
    }
}

/// Lays out the proof file that a document stands for. What cannot be read is placed in the document.
fn convert(
    checker: &Checker,
    document: &Source,
    text: &str,
    folder: Option<&Path>,
    options: FormatOptions,
) -> Result<String, Refusal> {
    match format(checker, &Source::new(document.name(), text), folder, options) {
        Err(Refusal::Unparsed(_)) => {
            let report = Session::new(checker, document, folder).run(|_, _| {});
            let all = report.diagnostics.into_iter().chain(report.proofs.into_iter().flat_map(|own| own.diagnostics));
            Err(Refusal::Unparsed(all.filter(|own| own.severity == Severity::Error).collect()))
        }
        other => other,
    }
}

/// Replaces the file that a path leads to, so that a link stays a link.
fn replace(path: &Path, text: &str) -> Result<(), Stop> {
    let refuse = |why: &dyn std::fmt::Display| Stop::Message(format!("cannot write {}: {why}", path.display()));
    let (file, about) =
        path.canonicalize().and_then(|file| Ok((file, path.metadata()?))).map_err(|why| refuse(&why))?;
    if !about.is_file() || about.permissions().readonly() {
        return Err(refuse(&if about.is_file() { "it is read-only" } else { "it is not a regular file" }));
    }
    // A real path on Windows starts with `\\?\`, which a message is better without.
    write_whole(if path.is_symlink() { &file } else { path }, false, |out| out.write_all(text.as_bytes()))
        .map_err(Stop::from)
}
