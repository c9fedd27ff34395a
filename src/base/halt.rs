//! A way to tell a check that is under way to stop taking trouble.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// A switch that its clones share. Work that heeds it gives up as if its budget had run out, so
/// pulling it can make a step undecided, and never valid.
#[derive(Clone, Debug, Default)]
pub(crate) struct Halt(Arc<Switch>);

#[derive(Debug, Default)]
struct Switch {
    is_pulled: AtomicBool,
    refusals: AtomicUsize,
}

impl Halt {
    pub fn pull(&self) {
        self.0.is_pulled.store(true, Relaxed);
    }

    #[inline]
    pub fn is_pulled(&self) -> bool {
        self.0.is_pulled.load(Relaxed)
    }

    /// How many questions have been kept from Z3.
    pub fn refusals(&self) -> usize {
        self.0.refusals.load(Relaxed)
    }

    pub fn note_refusal(&self) {
        self.0.refusals.fetch_add(1, Relaxed);
    }
}
