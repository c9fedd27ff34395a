//! Tests of the built-in definitions, which are the `.lang` files in `src/library`.
//!
//! They are inside the crate because they look at derivations, which the library does not give out.

mod broken_rules;
mod calculi;
mod claims;
mod coverage;
mod cross_check;
mod false_claims;
mod fast_path;
mod programs;
mod tapl;
mod textbook_while;
mod theorems;
