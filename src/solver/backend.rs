//! What the solver needs from its host: a way to put one question to Z3, and a clock.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::decision::Reason;
use crate::base::halt::Halt;

/// How often a thread that waits for Z3 looks whether it has been halted.
pub(super) const POLL: Duration = Duration::from_millis(20);

pub(super) trait Backend: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Answers in a fresh context. It gives up soon after `halt` is pulled.
    fn ask(&self, request: &Request, halt: &Halt) -> Result<Response, Reason>;

    /// An answer that is known without asking, and that the solver may not have seen.
    fn recall(&self, _: &Request) -> Option<Result<Response, Reason>> {
        None
    }

    /// Begins whatever the first question would have to wait for.
    fn prepare(&self) {}

    /// The time since some fixed moment. It can only end a quota early, so a host with no clock may say zero.
    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

/// The back end of a build that has no Z3.
#[cfg(any(test, not(feature = "z3")))]
#[derive(Debug)]
pub(super) struct Absent;

#[cfg(any(test, not(feature = "z3")))]
impl Backend for Absent {
    fn ask(&self, _: &Request, _: &Halt) -> Result<Response, Reason> {
        Err(Reason::Crash("this build of hence was made without it (the Cargo feature `z3`)".into()))
    }
}

/// How Z3 goes about a question. They differ mostly on products of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Strategy {
    /// The core solver with its older arithmetic, which gives up early rather than overrun.
    Simplex,
    /// The same, after solving the equations and multiplying out.
    Algebra,
    /// The core solver as it comes.
    Standard,
    /// For linear arithmetic with quantifiers.
    Elimination,
    /// The core solver as it comes, given the functions as recursive definitions to unfold for itself.
    Recursive,
}

impl Strategy {
    pub const FIRST: Self = Self::Simplex;
    pub const ALL: [Self; 3] = [Self::Simplex, Self::Algebra, Self::Standard];
    /// Those that keep to their budget in every version of Z3.
    pub const PUNCTUAL: [Self; 2] = [Self::Simplex, Self::Algebra];
    pub const FOR_MODELS: [Self; 2] = [Self::Simplex, Self::Standard];

    /// The tactics to run, one after another.
    pub fn tactics(self) -> &'static [Tactic] {
        const SIMPLEX: Tactic = ("smt", &[("arith.solver", Setting::Number(2)), ("auto_config", Setting::Flag(false))]);
        const MULTIPLY_OUT: Tactic = ("simplify", &[("som", Setting::Flag(true))]);
        match self {
            Self::Simplex => &[SIMPLEX],
            Self::Algebra => &[MULTIPLY_OUT, ("solve-eqs", &[]), MULTIPLY_OUT, SIMPLEX],
            Self::Standard | Self::Recursive => &[("smt", &[])],
            Self::Elimination => &[("simplify", &[]), ("qsat", &[])],
        }
    }
}

/// The name of one of Z3's tactics, and its parameters.
pub(super) type Tactic = (&'static str, &'static [(&'static str, Setting)]);

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Flag(bool),
    Number(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Question {
    /// Declarations and one assertion.
    pub script: String,
    pub strategy: Strategy,
    pub budget: u32,
}

impl Question {
    /// Z3 can lose count of its resources, so it gets several times what the budget should take and no more.
    pub fn patience(&self) -> Duration {
        Duration::from_secs(4) + Duration::from_micros(4 * u64::from(self.budget))
    }
}

/// A question, with the names whose values are wanted from a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Request {
    pub question: Question,
    pub wanted: Vec<(String, ValueKind)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum ValueKind {
    Int,
    Bool,
    Array,
    Matrix,
    /// A function from integers to integers.
    Function,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Response {
    Unsatisfiable,
    /// One reading for each name that was wanted.
    Satisfiable(Vec<Reading>),
    Unknown,
    OutOfMemory,
    Failed(String),
}

impl Response {
    /// For a question that Z3 gave up on, with the reason that it gave.
    pub fn unknown(reason: &str) -> Response {
        if reason.contains("memory") { Response::OutOfMemory } else { Response::Unknown }
    }
}

/// A value in a model, in decimal: a number, or a map that is `value` wherever `cells` is silent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Reading {
    pub value: String,
    pub cells: Vec<(String, String)>,
    /// The rows of a matrix. The other two fields give the row that stands wherever this is silent.
    pub rows: Vec<(String, Reading)>,
}
