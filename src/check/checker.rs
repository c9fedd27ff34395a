//! The checker's settings.

use std::path::Path;
use std::sync::Arc;

use super::languages::{LanguageError, Languages};
use super::policy::Assertions;
use crate::base::halt::Halt;
use crate::base::host::System;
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
    /// The fewest steps that go through the fast path, if nothing will look at the steps of a valid derivation.
    pub(super) fast_path: Option<usize>,
    pub(super) halt: Halt,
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
            fast_path: None,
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
}
