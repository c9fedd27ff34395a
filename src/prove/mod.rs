//! What proposes derivations to the kernel.

mod context;
mod endings;
pub(crate) mod hoare;
pub(crate) mod reason;
pub mod refute;
pub(crate) mod search;

pub(crate) use context::{Context, Limits};
pub(crate) use endings::{Objection, Way};
