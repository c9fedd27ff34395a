//! A file in, a [`Report`] out.
//!
//! A [`Session`] goes through a file's items in order. Each works in the [`Scope`] of the last
//! `language` line, and each that claims something becomes a [`Checked`].

mod allowed;
mod checked;
mod declarations;
mod derivation;
mod equivalent;
mod languages;
mod program;
mod scope;
mod session;
mod solve;
mod statements;
mod sweep;
#[cfg(test)]
mod tests;
mod trace;
mod verdict;

use std::path::Path;
use std::sync::Arc;

pub(crate) use allowed::Allowed;
pub(crate) use checked::{Checked, Mark, Written};
pub use equivalent::Assertions;
pub use languages::LanguageError;
use languages::Languages;
pub(crate) use scope::{Earlier, Scope};
pub(crate) use session::Session;
pub(crate) use solve::Solution;
pub(crate) use trace::Trace;
pub use verdict::{ProofReport, Report, Verdict};

use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::halt::Halt;
use crate::base::host::System;
use crate::base::source::{self, Source, Span, Unreadable};
use crate::prove::Limits;
use crate::solver::Solver;
use crate::syntax::definition::Definition;

/// Checks proof files. It keeps the languages that it has loaded and the answers that Z3 has given,
/// and may be used from several threads.
///
/// ```
/// use hence::{Checker, Verdict};
///
/// let report = Checker::new().check_text("one.proof", "language exp\nproof one\n  1 => 2 by B-Num");
/// assert_eq!(report.verdict, Verdict::Invalid);
/// assert_eq!(report.proofs[0].diagnostics[0].message, "B-Num gives 1 here, not 2");
/// ```
#[derive(Clone)]
pub struct Checker {
    pub(crate) language: Option<Arc<Definition>>,
    pub(crate) solver: Solver,
    pub(crate) limits: Limits,
    pub(crate) assertions: Assertions,
    /// Whether each proof's report keeps its obligations, as SMT-LIB.
    pub(crate) keeps_obligations: bool,
    /// Whether nothing will look at the steps of a valid derivation, so that a long one may be swept.
    sweeps: bool,
    halt: Halt,
    pub(crate) languages: Languages,
}

impl Default for Checker {
    fn default() -> Checker {
        Checker::new()
    }
}

impl Checker {
    /// A checker with the default budgets, for files that name their own language.
    pub fn new() -> Checker {
        Checker {
            language: None,
            solver: Solver::default(),
            limits: Limits::default(),
            assertions: Assertions::Exact,
            keeps_obligations: false,
            sweeps: false,
            halt: Halt::default(),
            languages: Languages::new(Arc::new(System)),
        }
    }

    /// Sets the language of what comes before a file's first `language` line: a built-in one, or
    /// the path of a `.lang` file.
    pub fn language(self, name: &str) -> Result<Checker, LanguageError> {
        Ok(Checker { language: Some(self.languages.find(name, Path::new(""))?), ..self })
    }

    /// Sets how Z3 is run.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Checker {
        Checker { solver, ..self }
    }

    /// Sets how much work the side conditions of one step may take. The unit is the same on every
    /// machine: about one node of a phrase.
    #[must_use]
    pub fn fuel(self, fuel: u64) -> Checker {
        Checker { limits: Limits { fuel, ..self.limits }, ..self }
    }

    /// Sets how much work one search may take, in the same unit.
    #[must_use]
    pub fn budget(self, budget: u64) -> Checker {
        Checker { limits: Limits { budget, ..self.limits }, ..self }
    }

    /// Sets how the assertions of a step in a Hoare tree must match those of its rule.
    #[must_use]
    pub fn assertions(self, assertions: Assertions) -> Checker {
        Checker { assertions, ..self }
    }

    /// A checker that, once `halt` is pulled, leaves undecided whatever could take long.
    pub(crate) fn halted_by(&self, halt: &Halt) -> Checker {
        Checker { halt: halt.clone(), solver: self.solver.clone().halted_by(halt), ..self.clone() }
    }

    /// A checker that lets a proof name no `.lang` files but those that this one has loaded, or tried to.
    pub(crate) fn confined(mut self) -> Checker {
        self.languages.confine();
        self
    }

    /// Reads and checks a file.
    pub fn check_file(&self, path: impl AsRef<Path>) -> Report {
        let path = path.as_ref();
        match source::read(path) {
            Ok(bytes) => self.check_bytes(path, bytes),
            Err(error) => Report::unreadable(&path.display().to_string(), &error),
        }
    }

    /// Checks text as if it were the file at `path`, beside which it may have a `.lang` file.
    pub fn check_text(&self, path: impl AsRef<Path>, text: &str) -> Report {
        self.check_bytes(path.as_ref(), text.as_bytes().to_vec())
    }

    pub(crate) fn check_bytes(&self, path: &Path, bytes: Vec<u8>) -> Report {
        let name = path.display().to_string();
        match Source::decode(&name, bytes) {
            Ok(source) => {
                Session::new(&Checker { sweeps: true, ..self.clone() }, &source, path.parent()).run(|_, _| {})
            }
            Err(why) => Report::not_text(&name, why),
        }
    }
}

impl Report {
    /// The report on a file in which nothing could be checked.
    fn refusal(name: &str, fault: Fault) -> Report {
        let diagnostics = vec![Diagnostic { excerpt: Vec::new(), ..fault.place(&Source::new(name, "")) }];
        Report {
            path: name.to_owned(),
            verdict: Verdict::Invalid,
            diagnostics,
            proofs: Vec::new(),
            could_not_run: false,
        }
    }

    pub(crate) fn unreadable(name: &str, error: &dyn std::fmt::Display) -> Report {
        let fault = Fault::error(Code::Unreadable, Span::default(), format!("cannot read {name}: {error}"));
        Report { could_not_run: true, ..Report::refusal(name, fault) }
    }

    pub(crate) fn not_text(name: &str, why: Unreadable) -> Report {
        let fault = |code| Fault::error(code, Span::default(), why.to_string());
        match why {
            Unreadable::TooLarge => Report::refusal(name, fault(Code::Limit)),
            Unreadable::Binary(_) => Report::refusal(
                name,
                fault(Code::NotText).help("write the proof in a text editor, and save it as UTF-8"),
            ),
        }
    }
}
