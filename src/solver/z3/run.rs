//! The only code that calls Z3's library.
//!
//! Each question has a thread, and so a context, of its own: what a context has seen before changes
//! how Z3 searches. Nothing here reads the kind of a declaration, which Z3's versions number
//! differently.

use std::sync::mpsc;
use std::thread;

use z3::ast::{Array, Bool, Int};
use z3::{Context, FuncDecl, Model, Params, SatResult, Sort, Tactic};

use super::deadline::Deadline;
use crate::solver::backend::{Request, Response, Setting};
use crate::solver::decision::Reason;
use crate::solver::model::{self, Map};

/// Z3 recurses over some terms, which may be very deep. Only the part that is used costs memory.
pub(super) const STACK_BYTES: usize = 256 << 20;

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
    let tactics = question.strategy.tactics().iter().map(|&(name, settings)| {
        let mut parameters = Params::new();
        for &(key, setting) in settings {
            match setting {
                Setting::Flag(flag) => parameters.set_bool(key, flag),
                Setting::Number(number) => parameters.set_u32(key, number),
            }
        }
        Tactic::new(name).with(&parameters)
    });
    let solver = tactics.reduce(|first, next| first.and_then(&next)).unwrap_or_else(|| Tactic::new("skip")).solver();
    let mut limits = Params::new();
    limits.set_u32("rlimit", question.budget);
    solver.set_params(&limits);

    solver.from_string(question.script.as_str());
    if solver.get_assertions().is_empty() {
        return Response::Failed("it could not read the question".into());
    }
    match solver.check() {
        SatResult::Unsat => Response::Unsatisfiable,
        SatResult::Sat => solver.get_model().map_or(Response::Unknown, |found| model::read(&found, wanted)),
        SatResult::Unknown => Response::unknown(&solver.get_reason_unknown().unwrap_or_default()),
    }
}

impl model::Model for Model {
    fn text(&self) -> String {
        self.to_string()
    }

    fn integer(&self, name: &str) -> Option<String> {
        decimal(self, &Int::new_const(name))
    }

    fn truth(&self, name: &str) -> Option<bool> {
        self.eval(&Bool::new_const(name), true)?.as_bool()
    }

    fn cells(&self, map: Map, indices: &[i64]) -> Option<Vec<String>> {
        let (int, indices) = (Sort::int(), indices.iter().map(|&index| Int::from_i64(index)));
        let array = match map {
            Map::Array(name) => Array::new_const(name, &int, &int),
            Map::Row(name, row) => {
                let matrix = Array::new_const(name, &int, &Sort::array(&int, &int));
                self.eval(&matrix.select(&Int::from_i64(row)).as_array()?, true)?
            }
            Map::Function(name) => {
                let function = FuncDecl::new(name, &[&int], &int);
                return indices.map(|index| decimal(self, &function.apply(&[&index]).as_int()?)).collect();
            }
        };
        indices.map(|index| decimal(self, &array.select(&index).as_int()?)).collect()
    }
}

fn decimal(model: &Model, term: &Int) -> Option<String> {
    let value = model.eval(term, true)?;
    let text = value.as_i64().map_or_else(|| value.to_string(), |small| small.to_string());
    Some(text.replace(['(', ')', ' '], ""))
}
