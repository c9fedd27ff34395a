//! The [`Solver`]: a back end, its answers so far, and the limits on what it may be asked.

use std::sync::Arc;

use super::backend::{Backend, Question};
use super::cache::{Cache, Reply};
use super::decision::Reason;
use super::formula::{Expr, Formulas};
use super::quota::Quota;
#[cfg(feature = "z3")]
use super::z3;
use crate::base::halt::Halt;

/// A handle on Z3 that remembers its answers. Clones share the answers and the workers, and may be
/// used from any thread. Z3 is not started until a question needs it.
#[derive(Clone, Debug)]
pub struct Solver {
    cache: Arc<Cache>,
    pub(super) budget: u32,
    quota: Option<Arc<Quota>>,
    pub(super) halt: Halt,
}

/// Runs Z3 on a thread of this process, where it can be interrupted but neither killed nor kept
/// from using memory. Prefer `Solver::with_workers` for input that is not trusted.
///
/// Without the feature `z3`, every question that needs Z3 is left undecided.
impl Default for Solver {
    fn default() -> Self {
        #[cfg(feature = "z3")]
        let backend = z3::Z3::new(None);
        #[cfg(not(feature = "z3"))]
        let backend = super::backend::Absent;
        Self::with_backend(backend)
    }
}

#[cfg(feature = "z3")]
impl Solver {
    /// Runs Z3 in child processes of `program`, which calls [`Solver::serve_if_worker`] as `hence`
    /// does. One that hangs, crashes or runs out of memory costs only the obligation that it was working on.
    pub fn with_workers(program: impl Into<std::path::PathBuf>) -> Self {
        Self::with_backend(z3::Z3::new(Some(program.into())))
    }

    /// If this process was started as a worker of [`Solver::with_workers`], serves as one and never
    /// returns. A program that names itself as its workers calls this first thing in `main`.
    pub fn serve_if_worker() {
        if std::env::args_os().nth(1).is_some_and(|argument| argument == z3::WORKER_ARGUMENT) {
            z3::serve();
        }
    }

    /// The version of the Z3 in use, such as `4.8.12`.
    pub fn z3_version() -> String {
        z3::version()
    }
}

impl Solver {
    /// The budget of one question, in Z3's resource units, unless [`Solver::budget`] sets another.
    pub const DEFAULT_BUDGET: u32 = 2_000_000;

    /// Uses the Z3 of a web page.
    #[cfg(feature = "page")]
    pub(crate) fn in_page(call: super::page::Call) -> Self {
        Self::with_backend(super::page::PageZ3(call))
    }

    /// Lets Z3 start while other work is done, since a question is likely.
    pub(crate) fn prepare(&self) {
        self.cache.backend.prepare();
    }

    pub(super) fn with_backend(backend: impl Backend + 'static) -> Self {
        let cache = Arc::new(Cache::new(Box::new(backend)));
        Self { cache, budget: Self::DEFAULT_BUDGET, quota: None, halt: Halt::default() }
    }

    /// Sets how much work Z3 may spend on one question, in its own resource units.
    #[must_use]
    pub fn budget(self, budget: u32) -> Self {
        Self { budget, ..self }
    }

    /// A solver that, once `halt` is pulled, stops Z3 and gives only the answers that it remembers.
    pub(crate) fn halted_by(self, halt: &Halt) -> Self {
        Self { halt: halt.clone(), ..self }
    }

    pub(super) fn set_quota(&mut self, questions: u32) {
        self.quota = Some(Arc::new(Quota::new(questions, self.budget, self.cache.backend.now())));
    }

    /// Why the quota allows no more questions, if that is so.
    pub(super) fn exhaustion(&self) -> Option<Reason> {
        self.quota.as_ref()?.exhaustion(self.cache.backend.now())
    }

    /// Asks whether `claims`, which `question` spells out, can hold together.
    pub(super) fn ask(&self, formulas: &Formulas, claims: &[Expr], question: Question) -> Result<Reply, Reason> {
        if let Some(reason) = self.exhaustion() {
            return Err(reason);
        }
        let budget = question.budget;
        let reply = self.cache.ask(formulas, claims, question, &self.halt);
        if let Some(quota) = &self.quota {
            quota.charge(budget, &reply);
        }
        reply
    }
}
