//! Annotated programs, the items that support them, and what is special about Hoare trees.
//!
//! A program is turned into a derivation by the language's own rules, and the kernel checks that.
//! What comes out is data: `explain::program` says why an item has no theorem.

mod assertions;
mod conseq;
mod derive;
mod flow;
mod items;
mod parse;
mod phrases;
mod program;
mod scan;
mod variants;
mod verifier;
mod verify;

pub(crate) use self::assertions::{PhraseKind, Store};
pub(crate) use self::conseq::{Instance, Likeness};
pub(crate) use self::derive::Unfit;
pub(crate) use self::flow::{Duty, Obligation, Origin};
pub(crate) use self::phrases::name_function;
pub(crate) use self::program::{PointId, Program};
pub(crate) use self::scan::inside;
pub(crate) use self::verifier::Verifier;
pub(crate) use self::verify::{Rejection, Verified};
