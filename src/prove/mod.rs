//! What proposes derivations to the kernel.

pub(crate) mod hoare;
pub(crate) mod search;
