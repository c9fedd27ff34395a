//! What the solver says of a goal.

use serde::{Deserialize, Serialize};

use super::value::State;

/// What became of a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Valid,
    /// The goal is false in this state.
    Refuted(State),
    Undecided(Reason),
}

/// Why a goal is neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reason {
    /// Z3 gave up, or used the resources that it was allowed.
    Budget,
    /// Z3 overran its budget and was stopped by the clock, or the check was halted.
    Clock,
    Memory,
    /// Z3 died, could not be started, or is not part of this build.
    Crash(String),
    /// The goal is too large to write down.
    TooLarge,
}
