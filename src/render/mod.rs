//! Pictures of rules and proofs, and the layout of proof files.
//!
//! A derivation, written or found, becomes a [`Sketch`], which is only text and marks. `geometry`
//! places its steps and `split` cuts it to fit a page, in the units of whichever medium draws it.

mod format;
mod geometry;
pub mod handout;
pub mod layout;
mod pieces;
mod sketch;
mod spelling;
mod split;

pub use format::{FormatOptions, Refusal, format};
pub use layout::{Style, Symbols};
pub use sketch::{Part, Sketch, Step, TooLarge};
