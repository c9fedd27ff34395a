//! The back end that runs Z3's library, on a thread or in child processes.

mod deadline;
mod run;
mod worker;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use self::deadline::Deadline;
pub(super) use self::run::version;
use self::worker::Pool;
pub(super) use self::worker::{WORKER_ARGUMENT, serve};
use super::backend::{Backend, Request, Response};
use super::decision::Reason;
use crate::base::halt::Halt;

#[derive(Debug)]
pub(super) struct Z3 {
    workers: Option<Pool>,
    made: Instant,
}

impl Z3 {
    pub fn new(program: Option<PathBuf>) -> Self {
        Self { workers: program.map(Pool::new), made: Instant::now() }
    }
}

impl Backend for Z3 {
    fn ask(&self, request: &Request, halt: &Halt) -> Result<Response, Reason> {
        let deadline = Deadline::new(request.question.patience(), halt);
        match &self.workers {
            Some(pool) => pool.ask(request, &deadline),
            None => run::in_thread(request.clone(), Some(deadline)),
        }
    }

    fn prepare(&self) {
        self.workers.iter().for_each(Pool::prepare);
    }

    fn now(&self) -> Duration {
        self.made.elapsed()
    }
}
