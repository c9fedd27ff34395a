//! A file in, a [`Report`] out.
//!
//! A [`Session`] goes through a file's items in order. Each works in the [`Scope`] of the last
//! `language` line, and each that claims something becomes a [`Checked`].

mod allowed;
mod checked;
mod declarations;
mod derivation;
mod equivalent;
mod program;
mod scope;
mod session;
mod solve;
mod statements;
mod strays;
mod sweep;
mod trace;
mod verdict;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use allowed::Allowed;
pub(crate) use checked::{Checked, Mark, Written};
pub use equivalent::Assertions;
use rustc_hash::FxHashMap;
pub(crate) use scope::{Earlier, Scope};
pub(crate) use session::Session;
pub(crate) use solve::Solution;
pub(crate) use trace::Trace;
pub use verdict::{ProofReport, Report, Verdict};

use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::halt::Halt;
use crate::base::source::{self, Source, Span, Unreadable};
use crate::solver::Solver;
use crate::syntax::definition::{Definition, Loaded, library};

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
    pub(crate) fuel: u64,
    pub(crate) budget: u64,
    pub(crate) assertions: Assertions,
    /// Whether each proof's report keeps its obligations, as SMT-LIB.
    pub(crate) keeps_obligations: bool,
    /// Whether nothing will look at the steps of a valid derivation, so that a long one may be swept.
    sweeps: bool,
    halt: Halt,
    /// If set, the only `.lang` files that a proof may name.
    readable: Option<Arc<[PathBuf]>>,
    files: Arc<Mutex<FxHashMap<PathBuf, Loaded>>>,
}

/// Why a language cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct LanguageError {
    /// What went wrong.
    pub message: String,
    /// The mistakes in its definition, if that could be read.
    pub diagnostics: Vec<Diagnostic>,
    /// The built-in language that was probably meant.
    pub suggestion: Option<&'static str>,
}

impl Default for Checker {
    fn default() -> Checker {
        Checker::new()
    }
}

impl Checker {
    /// A checker with the default budgets, for files that name their own language.
    pub fn new() -> Checker {
        let (fuel, budget) = (crate::kernel::DEFAULT_FUEL, crate::prove::search::DEFAULT_BUDGET);
        Checker {
            language: None,
            solver: Solver::default(),
            fuel,
            budget,
            assertions: Assertions::Exact,
            keeps_obligations: false,
            sweeps: false,
            halt: Halt::default(),
            readable: None,
            files: Arc::default(),
        }
    }

    /// Sets the language of what comes before a file's first `language` line: a built-in one, or
    /// the path of a `.lang` file.
    pub fn language(self, name: &str) -> Result<Checker, LanguageError> {
        Ok(Checker { language: Some(self.find_language(name, Path::new(""))?), ..self })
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
        Checker { fuel, ..self }
    }

    /// Sets how much work one search may take, in the same unit.
    #[must_use]
    pub fn budget(self, budget: u64) -> Checker {
        Checker { budget, ..self }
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
    pub(crate) fn confined(self) -> Checker {
        let readable = self.files.lock().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect();
        Checker { readable: Some(readable), ..self }
    }

    /// Drops each definition that has mistakes, or whose files have changed since it was loaded.
    pub(crate) fn forget_changed_languages(&self) {
        let is_current = |own: &Arc<Source>| {
            library::has(own) || source::open(Path::new(own.name())).is_ok_and(|now| now.written() == own.written())
        };
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        files.retain(|_, loaded| loaded.as_ref().is_ok_and(|language| language.sources.iter().all(is_current)));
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

    /// A built-in language, or the definition in a file, whose path is relative to `folder`.
    pub(crate) fn find_language(&self, name: &str, folder: &Path) -> Result<Arc<Definition>, LanguageError> {
        let error = |message: String| LanguageError { message, diagnostics: Vec::new(), suggestion: None };
        let loaded = if name.starts_with('"') || name.to_ascii_lowercase().ends_with(".lang") {
            let path = folder.join(name.trim_matches('"'));
            if self.readable.as_ref().is_some_and(|readable| !readable.contains(&path)) {
                return Err(error(format!("{} is not among the files that may be read here", quoted(name))));
            }
            let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
            if !files.contains_key(&path) {
                let source =
                    source::open(&path).map_err(|why| error(format!("cannot read {}: {why}", path.display())))?;
                files.insert(path.clone(), Definition::load(source, Some(&path)).map(Arc::new));
            }
            files[&path].clone()
        } else {
            let names = || library::languages().map(|(name, _)| name);
            let in_folder =
                || names().find(|own| own.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(name)));
            library::language(name).ok_or_else(|| LanguageError {
                suggestion: in_folder().or_else(|| crate::base::diagnostic::nearest(name, names())),
                ..error(format!("there is no built-in language {}", quoted(name)))
            })?
        };
        loaded.map_err(|diagnostics| LanguageError {
            diagnostics,
            ..error(format!("the definition of {name} has mistakes"))
        })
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
