//! The trusted core: terms, definitions as data, and instances of rules.

pub(crate) mod language;
mod rules;
pub(crate) mod term;

pub(crate) use rules::{
    Bindings, Choices, DEFAULT_FUEL, Derivation, Failure, Kernel, NoOracle, Oracle, Reason, Theorem, clash,
};
