//! Pictures of rules and proofs.

pub mod handout;
