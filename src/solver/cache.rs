//! Puts each question to the back end once, and reads its models as states.

use std::collections::HashMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::backend::{Backend, POLL, Question, Reading, Request, Response, ValueKind};
use super::decision::Reason;
use super::formula::{Expr, Formulas, Op, Sort};
use super::smtlib;
use super::value::{State, Table, Value};
use crate::base::halt::Halt;

/// Answers are forgotten once their questions fill this many bytes, which only an editor that is
/// left running comes near.
const REMEMBERED_BYTES: usize = 256 << 20;

pub(super) enum Reply {
    Unsatisfiable,
    /// With Z3's model, which is spurious if it took a function to be something else.
    Satisfiable(Box<State>),
    Unknown,
}

#[derive(Debug, Default)]
struct Memory {
    /// A question that some thread is asking now has `None`.
    responses: HashMap<Request, Option<Result<Response, Reason>>>,
    bytes: usize,
}

#[derive(Debug)]
pub(super) struct Cache {
    pub backend: Box<dyn Backend>,
    memory: Mutex<Memory>,
    answered: Condvar,
}

impl Cache {
    pub fn new(backend: Box<dyn Backend>) -> Self {
        Self { backend, memory: Mutex::default(), answered: Condvar::new() }
    }

    /// Asks whether `claims`, which `question` spells out, can hold together.
    pub fn ask(&self, formulas: &Formulas, claims: &[Expr], question: Question, halt: &Halt) -> Result<Reply, Reason> {
        let mut unknowns = Vec::new();
        let mut wanted = Vec::new();
        for expr in formulas.walk(claims) {
            let op = formulas.op(expr);
            let want = match (op, smtlib::BY_ZERO.iter().find(|(by_zero, _)| *by_zero == op)) {
                (Op::Var(_, Sort::Int), _) => (smtlib::variable(formulas, expr), ValueKind::Int),
                (Op::Var(_, Sort::Bool), _) => (smtlib::variable(formulas, expr), ValueKind::Bool),
                (Op::Var(_, Sort::Array), _) => (smtlib::variable(formulas, expr), ValueKind::Array),
                (Op::Var(_, Sort::Matrix), _) => (smtlib::variable(formulas, expr), ValueKind::Matrix),
                (_, Some(&(_, name))) if !wanted.iter().any(|(n, _)| n == name) => (name.into(), ValueKind::Function),
                _ => continue,
            };
            unknowns.push(expr);
            wanted.push(want);
        }
        match self.response(Request { question, wanted }, halt)? {
            Response::Unsatisfiable => Ok(Reply::Unsatisfiable),
            Response::Satisfiable(readings) => {
                Ok(state(formulas, &unknowns, &readings)
                    .map_or(Reply::Unknown, |state| Reply::Satisfiable(state.into())))
            }
            Response::Unknown => Ok(Reply::Unknown),
            Response::OutOfMemory => Err(Reason::Memory),
            Response::Failed(why) => Err(Reason::Crash(why)),
        }
    }

    /// A thread that asks what another is asking waits for that answer. One that is halted gets only
    /// what is known already.
    fn response(&self, request: Request, halt: &Halt) -> Result<Response, Reason> {
        if let Some(known) = self.backend.recall(&request) {
            return known;
        }
        let mut memory = self.memory();
        loop {
            match memory.responses.get(&request) {
                Some(Some(known)) => return known.clone(),
                _ if halt.is_pulled() => {
                    halt.note_refusal();
                    return Err(Reason::Clock);
                }
                Some(None) => {
                    memory = self.answered.wait_timeout(memory, POLL).unwrap_or_else(PoisonError::into_inner).0
                }
                None => break,
            }
        }
        if memory.bytes > REMEMBERED_BYTES {
            *memory = Memory::default();
        }
        memory.bytes += request.question.script.len();
        memory.responses.insert(request.clone(), None);
        drop(memory);

        let response = self.backend.ask(&request, halt);
        // Z3 may have been cut short, which says nothing about the question.
        if halt.is_pulled() {
            self.memory().responses.remove(&request);
        } else {
            self.memory().responses.insert(request, Some(response.clone()));
        }
        self.answered.notify_all();
        response
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn state(formulas: &Formulas, unknowns: &[Expr], readings: &[Reading]) -> Option<State> {
    let mut state = State::default();
    let read = |Reading { value, cells, .. }: &Reading| {
        let cells = cells.iter().map(|(index, value)| index.parse().ok().zip(value.parse().ok()));
        Some(Table { cells: cells.collect::<Option<_>>()?, elsewhere: value.parse().ok()? })
    };
    for (&unknown, reading) in unknowns.iter().zip(readings) {
        let table: Table = read(reading)?;
        match formulas.op(unknown) {
            Op::Var(_, Sort::Int) => state.set(unknown, Value::Int(table.elsewhere)),
            Op::Var(_, Sort::Bool) => state.set(unknown, Value::Bool(reading.value == "1")),
            Op::Var(_, Sort::Array) => state.set(unknown, Value::Array(table.into())),
            Op::Var(_, Sort::Matrix) => {
                let rows = reading.rows.iter().map(|(index, row)| index.parse().ok().zip(read(row).map(Into::into)));
                let rows = Table { cells: rows.collect::<Option<_>>()?, elsewhere: table.into() };
                state.set(unknown, Value::Matrix(rows.into()));
            }
            op => state.by_zero[usize::from(op == Op::ModByZero)] = table,
        }
    }
    Some(state)
}
