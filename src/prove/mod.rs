//! What proposes derivations to the kernel.

mod context;
pub(crate) mod hoare;
pub(crate) mod search;

pub(crate) use context::{Context, Limits};
