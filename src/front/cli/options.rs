//! The options of every command that checks proofs.

use std::num::NonZeroUsize;

use rayon::prelude::*;

use super::Stop;
use crate::check::{Assertions, Checker};
use crate::solver::Solver;
use crate::tools::render::{Style, Symbols};

#[derive(clap::Args)]
#[command(next_help_heading = "Budgets")]
pub struct Budgets {
    /// The most work for one search, in steps that are the same on every machine
    #[arg(long, value_name = "N", default_value_t = crate::prove::search::DEFAULT_BUDGET)]
    budget: u64,
    /// The most work for the side conditions of one step
    #[arg(long, value_name = "N", default_value_t = crate::kernel::DEFAULT_FUEL)]
    fuel: u64,
    /// The most work for one question to Z3, in its resource units
    #[arg(long, value_name = "N", default_value_t = Solver::DEFAULT_BUDGET, value_parser = clap::value_parser!(u32).range(1..))]
    pub solver_budget: u32,
}

impl Budgets {
    /// The arguments that set these budgets.
    pub fn flags(&self) -> String {
        format!("--budget {} --fuel {} --solver-budget {}", self.budget, self.fuel, self.solver_budget)
    }

    /// A checker for files whose language, unless they name one, is `language`.
    pub fn checker(&self, language: Option<&str>) -> Result<Checker, Stop> {
        // An autograder starts this program through a loader, and says so here.
        let program = std::env::var_os("HENCE_EXECUTABLE").map(Into::into).or_else(|| std::env::current_exe().ok());
        let solver = program.map_or_else(Solver::default, Solver::with_workers);
        let checker = Checker::new().solver(solver.budget(self.solver_budget)).fuel(self.fuel).budget(self.budget);
        Ok(match language {
            Some(name) => checker.language(name)?,
            None => checker,
        })
    }
}

/// How proof files are checked.
#[derive(clap::Args)]
pub struct Checking {
    /// The language of files that name none: a built-in one, or a .lang file
    #[arg(short, long)]
    language: Option<String>,
    /// How a step of a Hoare tree must match its rule's assertions
    #[arg(long, value_enum, value_name = "HOW", default_value_t)]
    assertions: Matching,
    #[command(flatten)]
    budgets: Budgets,
}

/// [`Assertions`] as an argument, so that clap is no part of the library's interface.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Matching {
    /// As written, up to bound names and the grouping of conjunctions
    #[default]
    Exact,
    /// Up to equivalence: the checker adds the steps of consequence
    Equivalent,
}

impl Checking {
    pub fn checker(&self) -> Result<Checker, Stop> {
        let assertions = match self.assertions {
            Matching::Exact => Assertions::Exact,
            Matching::Equivalent => Assertions::Equivalent,
        };
        Ok(self.budgets.checker(self.language.as_deref())?.assertions(assertions))
    }
}

/// How proof text is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Layout")]
pub struct Layout {
    /// How to lay derivations out
    #[arg(long, value_enum)]
    pub style: Option<Style>,
    /// How to spell symbols
    #[arg(long, value_enum)]
    pub symbols: Option<Symbols>,
}

/// The results of `work` on each input, in order, from up to `jobs` threads.
pub fn in_parallel<T: Sync, R: Send>(
    inputs: &[T],
    jobs: Option<NonZeroUsize>,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let threads =
        || jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(inputs.len());
    let pool = (inputs.len() > 1).then(threads).filter(|&threads| threads > 1);
    match pool.and_then(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build().ok())
    {
        Some(pool) => pool.install(|| inputs.par_iter().with_max_len(1).map(&work).collect()),
        None => inputs.iter().map(work).collect(),
    }
}
