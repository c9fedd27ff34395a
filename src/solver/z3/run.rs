//! The only code that calls Z3.
//!
//! Each question has a thread, and so a context, of its own: what a context has seen before changes
//! how Z3 searches. Nothing here reads the kind of a declaration, which Z3's versions number
//! differently.

use std::sync::mpsc;
use std::thread;

use indexmap::IndexSet;
use z3::ast::{Array, Bool, Int};
use z3::{Context, FuncDecl, Model, Params, SatResult, Sort, Tactic};

use super::deadline::Deadline;
use crate::solver::backend::{Reading, Request, Response, Strategy, ValueKind};
use crate::solver::decision::Reason;

/// Z3 recurses over some terms, which may be very deep. Only the part that is used costs memory.
pub(super) const STACK_BYTES: usize = 256 << 20;

/// How many places of an array are read from a model.
const MOST_CELLS: usize = 400;
/// How many rows of a matrix are read, and how many places of each.
const MOST_ROWS: usize = 48;
/// An index at which a map has the value that it has nearly everywhere.
const FAR: i64 = i64::MAX - 1;

/// The version of the Z3 in use, such as `4.8.12`.
pub(crate) fn version() -> String {
    let full = z3::full_version().trim_start_matches(|c: char| !c.is_ascii_digit());
    full.split(['.', ' ']).take(3).collect::<Vec<_>>().join(".")
}

/// Answers on a new thread. At the deadline Z3 is interrupted, and no longer waited for.
pub(super) fn in_thread(request: Request, deadline: Option<Deadline>) -> Result<Response, Reason> {
    let (sender, replies) = mpsc::channel();
    let watched = deadline.clone();
    let work = move || {
        let context = Context::thread_local();
        let (handle, (finished, finish)) = (context.handle(), mpsc::channel::<()>());
        thread::scope(|scope| {
            if let Some(deadline) = watched {
                scope.spawn(move || {
                    if deadline.receive(&finish) == Err(mpsc::RecvTimeoutError::Timeout) {
                        handle.interrupt();
                    }
                });
            }
            _ = sender.send(answer(&request));
            drop(finished);
        });
    };
    let spawned = thread::Builder::new().name("z3".into()).stack_size(STACK_BYTES).spawn(work);
    let thread = spawned.map_err(|error| Reason::Crash(error.to_string()))?;
    let reply = match deadline {
        Some(deadline) => deadline.receive(&replies),
        None => replies.recv().map_err(Into::into),
    };
    match reply {
        Ok(reply) => {
            // The next context reuses this one's memory, which is most of the cost of making it.
            _ = thread.join();
            Ok(reply)
        }
        Err(mpsc::RecvTimeoutError::Timeout) => Err(Reason::Clock),
        Err(mpsc::RecvTimeoutError::Disconnected) => Err(Reason::Crash("it stopped with an error".into())),
    }
}

fn answer(Request { question, wanted }: &Request) -> Response {
    let mut core = Params::new();
    if !matches!(question.strategy, Strategy::Standard | Strategy::Recursive) {
        core.set_u32("arith.solver", 2);
        core.set_bool("auto_config", false);
    }
    let mut tactic = Tactic::new("smt").with(&core);
    if question.strategy == Strategy::Algebra {
        let mut multiply_out = Params::new();
        multiply_out.set_bool("som", true);
        let simplify = Tactic::new("simplify").with(&multiply_out);
        tactic = simplify.and_then(&Tactic::new("solve-eqs")).and_then(&simplify).and_then(&tactic);
    } else if question.strategy == Strategy::Elimination {
        tactic = Tactic::new("simplify").and_then(&Tactic::new("qsat"));
    }
    let solver = tactic.solver();
    let mut limits = Params::new();
    limits.set_u32("rlimit", question.budget);
    solver.set_params(&limits);

    solver.from_string(question.script.as_str());
    if solver.get_assertions().is_empty() {
        return Response::Failed("it could not read the question".into());
    }
    match solver.check() {
        SatResult::Unsat => Response::Unsatisfiable,
        SatResult::Sat => {
            let read_all = |model| wanted.iter().map(|(name, kind)| read(&model, name, *kind)).collect();
            solver.get_model().and_then(read_all).map_or(Response::Unknown, Response::Satisfiable)
        }
        SatResult::Unknown => match solver.get_reason_unknown() {
            Some(reason) if reason.contains("memory") => Response::OutOfMemory,
            _ => Response::Unknown,
        },
    }
}

fn read(model: &Model, name: &str, kind: ValueKind) -> Option<Reading> {
    let number = |value| Some(Reading { value, cells: Vec::new(), rows: Vec::new() });
    let int = Sort::int();
    match kind {
        ValueKind::Int => number(decimal(model, &Int::new_const(name))?),
        ValueKind::Bool => number(u8::from(model.eval(&Bool::new_const(name), true)?.as_bool()?).to_string()),
        ValueKind::Array => {
            sample(model, &places(model), |index| Array::new_const(name, &int, &int).select(index).as_int())
        }
        ValueKind::Matrix => {
            let (matrix, mut places) = (Array::new_const(name, &int, &Sort::array(&int, &int)), places(model));
            places.truncate(MOST_ROWS);
            let row = |index| {
                let row = model.eval(&matrix.select(&Int::from_i64(index)).as_array()?, true)?;
                sample(model, &places, |index| row.select(index).as_int())
            };
            let (elsewhere, mut rows) = (row(FAR)?, Vec::new());
            for &index in &places {
                rows.extend(Some(row(index)?).filter(|row| *row != elsewhere).map(|row| (index.to_string(), row)));
            }
            Some(Reading { rows, ..elsewhere })
        }
        ValueKind::Function => {
            sample(model, &places(model), |index| FuncDecl::new(name, &[&int], &int).apply(&[index]).as_int())
        }
    }
}

fn decimal(model: &Model, term: &Int) -> Option<String> {
    let value = model.eval(term, true)?;
    let text = value.as_i64().map_or_else(|| value.to_string(), |small| small.to_string());
    Some(text.replace(['(', ')', ' '], ""))
}

/// The places at which a map is read: around zero and at each number that the model mentions. Z3 writes maps in many
/// ways, but evaluates them all; if the sample misses something, the evaluator rejects the state.
fn places(model: &Model) -> Vec<i64> {
    let text = model.to_string();
    let mentioned = text.split([' ', '\n', '(', ')']).filter_map(|word| word.parse::<i64>().ok());
    let around = |n: i64| [n, n.saturating_neg(), n.saturating_sub(1), n.saturating_add(1)];
    let places: IndexSet<i64> = (-4..=16).chain(mentioned.flat_map(around)).collect();
    places.into_iter().take(MOST_CELLS).collect()
}

fn sample(model: &Model, places: &[i64], at: impl Fn(&Int) -> Option<Int>) -> Option<Reading> {
    let value_at = |index| decimal(model, &at(&Int::from_i64(index))?);
    let value = value_at(FAR)?;
    let mut cells = Vec::new();
    for &index in places {
        let here = value_at(index)?;
        if here != value {
            cells.push((index.to_string(), here));
        }
    }
    Some(Reading { value, cells, rows: Vec::new() })
}
