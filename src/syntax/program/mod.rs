//! Annotated programs, as the language's own grammar reads them.

mod tree;

pub use self::tree::{Annotation, Block, Command, Line, Measure, Triple, Written};
