//! The trusted core: terms, definitions as data, instances of rules, and the logic of theorems.

pub(crate) mod language;
pub(crate) mod logic;
mod rules;
pub(crate) mod term;

pub(crate) use rules::{
    Bindings, Choices, DEFAULT_FUEL, Derivation, Failure, Kernel, NoOracle, Oracle, Reason, Theorem, clash,
};
