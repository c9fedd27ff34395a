//! Annotated programs, the items that support them, and what is special about Hoare trees.
//!
//! No command is known here. `elaborate` finds each one's rule and reads it as a small graph, `flow`
//! runs that graph forwards to list the obligations, and `derive` runs it backwards to build the
//! derivation that the kernel checks. What comes out is data: `explain::program` says why an item has no theorem.

mod assertions;
mod conseq;
mod derive;
mod elaborate;
mod flow;
mod instance;
mod invariants;
mod items;
mod justifications;
mod labels;
mod old;
mod phrases;
mod procedures;
mod program;
mod rejection;
mod scan;
mod types;
mod variants;
mod verifier;
mod verify;
mod weakest;

pub(crate) use self::assertions::{PhraseKind, Store};
pub(crate) use self::conseq::{Instance, Likeness};
pub(crate) use self::flow::{Duty, Flow, Obligation, Origin};
pub(crate) use self::instance::Unmet;
pub(crate) use self::program::{Command, Construct, ConstructId, Demand, Label, PointId, Position, Program, Start};
pub(crate) use self::rejection::{Rejection, Unfit};
pub(crate) use self::verifier::Verifier;
pub(crate) use self::verify::Verified;
