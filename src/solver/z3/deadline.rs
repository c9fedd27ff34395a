//! How long Z3 is waited for.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::base::halt::Halt;
use crate::solver::backend::POLL;

#[derive(Clone)]
pub(super) struct Deadline {
    end: Instant,
    halt: Halt,
}

impl Deadline {
    pub fn new(patience: Duration, halt: &Halt) -> Self {
        Self { end: Instant::now() + patience, halt: halt.clone() }
    }

    /// The next message, unless the time is up or the check is halted first.
    pub fn receive<T>(&self, channel: &Receiver<T>) -> Result<T, RecvTimeoutError> {
        loop {
            match channel.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) if Instant::now() < self.end && !self.halt.is_pulled() => {}
                outcome => return outcome,
            }
        }
    }
}
