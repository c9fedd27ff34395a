//! Puts a question to Z3, once.

mod run;
mod worker;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use self::run::version;
use self::worker::Pool;
pub(crate) use self::worker::{WORKER_ARGUMENT, serve};
use super::formula::{Expr, Formulas, Op, Sort};
use super::value::{State, Table, Value};
use super::{Reason, smtlib};
use crate::base::halt::Halt;

/// Answers are forgotten once their questions fill this many bytes, which only an editor that is
/// left running comes near.
const REMEMBERED_BYTES: usize = 256 << 20;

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
}

impl Strategy {
    pub const FIRST: Self = Self::Simplex;
    pub const ALL: [Self; 3] = [Self::Simplex, Self::Algebra, Self::Standard];
    /// Those that keep to their budget in every version of Z3.
    pub const PUNCTUAL: [Self; 2] = [Self::Simplex, Self::Algebra];
    pub const FOR_MODELS: [Self; 2] = [Self::Simplex, Self::Standard];
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Question {
    /// Declarations and one assertion.
    pub script: String,
    pub strategy: Strategy,
    pub budget: u32,
}

pub(super) enum Finding {
    Unsatisfiable,
    /// With Z3's model, which is spurious if it took a function to be something else.
    Satisfiable(State),
    Unknown,
}

/// A question, with the names whose values are wanted from a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Request {
    question: Question,
    wanted: Vec<(String, ValueKind)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum ValueKind {
    Int,
    Bool,
    Array,
    /// A function from integers to integers.
    Function,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Reply {
    Unsatisfiable,
    /// One reading for each name that was wanted.
    Satisfiable(Vec<Reading>),
    Unknown,
    OutOfMemory,
    Failed(String),
}

/// A value in a model, in decimal: a number, or a map that is `value` wherever `cells` is silent.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Reading {
    value: String,
    cells: Vec<(String, String)>,
}

type Slot = Arc<OnceLock<Result<Reply, Reason>>>;

#[derive(Debug, Default)]
struct Memory {
    slots: HashMap<Request, Slot>,
    bytes: usize,
}

#[derive(Debug)]
pub(super) struct Z3 {
    workers: Option<Pool>,
    memory: Mutex<Memory>,
}

impl Z3 {
    pub fn new(program: Option<PathBuf>) -> Self {
        Self { workers: program.map(Pool::new), memory: Mutex::default() }
    }

    /// Asks whether `claims`, which `question` spells out, can hold together.
    pub fn ask(
        &self,
        formulas: &Formulas,
        claims: &[Expr],
        question: Question,
        halt: &Halt,
    ) -> Result<Finding, Reason> {
        let mut unknowns = Vec::new();
        let mut wanted = Vec::new();
        for expr in formulas.walk(claims) {
            let op = formulas.op(expr);
            let want = match (op, smtlib::BY_ZERO.iter().find(|(by_zero, _)| *by_zero == op)) {
                (Op::Var(_, Sort::Int), _) => (smtlib::variable(formulas, expr), ValueKind::Int),
                (Op::Var(_, Sort::Bool), _) => (smtlib::variable(formulas, expr), ValueKind::Bool),
                (Op::Var(_, Sort::Array), _) => (smtlib::variable(formulas, expr), ValueKind::Array),
                (_, Some(&(_, name))) if !wanted.iter().any(|(n, _)| n == name) => (name.into(), ValueKind::Function),
                _ => continue,
            };
            unknowns.push(expr);
            wanted.push(want);
        }
        let request = Request { question, wanted };
        match if halt.is_pulled() { self.recall(&request, halt) } else { self.reply(request) }? {
            Reply::Unsatisfiable => Ok(Finding::Unsatisfiable),
            Reply::Satisfiable(readings) => {
                Ok(state(formulas, &unknowns, &readings).map_or(Finding::Unknown, Finding::Satisfiable))
            }
            Reply::Unknown => Ok(Finding::Unknown),
            Reply::OutOfMemory => Err(Reason::Memory),
            Reply::Failed(why) => Err(Reason::Crash(why)),
        }
    }

    /// The reply, if Z3 has given it already.
    fn recall(&self, request: &Request, halt: &Halt) -> Result<Reply, Reason> {
        let memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        memory.slots.get(request).and_then(|slot| slot.get().cloned()).unwrap_or_else(|| {
            halt.note_refusal();
            Err(Reason::Clock)
        })
    }

    /// A thread that asks what another is asking waits for that answer.
    fn reply(&self, request: Request) -> Result<Reply, Reason> {
        let slot = {
            let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(slot) = memory.slots.get(&request) {
                Arc::clone(slot)
            } else {
                if memory.bytes > REMEMBERED_BYTES {
                    *memory = Memory::default();
                }
                memory.bytes += request.question.script.len();
                Arc::clone(memory.slots.entry(request.clone()).or_default())
            }
        };
        let patience = patience(request.question.budget);
        let ask = || match &self.workers {
            Some(pool) => pool.ask(&request, patience),
            None => run::in_thread(request, Some(patience)),
        };
        slot.get_or_init(ask).clone()
    }
}

/// The backstop for a Z3 that loses count of its resources: several times what they should take.
fn patience(budget: u32) -> Duration {
    Duration::from_secs(4) + Duration::from_micros(4 * u64::from(budget))
}

fn state(formulas: &Formulas, unknowns: &[Expr], readings: &[Reading]) -> Option<State> {
    let mut state = State::default();
    for (&unknown, Reading { value, cells }) in unknowns.iter().zip(readings) {
        let cells = cells.iter().map(|(index, value)| index.parse().ok().zip(value.parse().ok()));
        let table = Table { cells: cells.collect::<Option<_>>()?, elsewhere: value.parse().ok()? };
        match formulas.op(unknown) {
            Op::Var(_, Sort::Int) => state.set(unknown, Value::Int(table.elsewhere)),
            Op::Var(_, Sort::Bool) => state.set(unknown, Value::Bool(value == "1")),
            Op::Var(_, Sort::Array) => state.set(unknown, Value::Array(table.into())),
            op => state.by_zero[usize::from(op == Op::ModByZero)] = table,
        }
    }
    Some(state)
}
