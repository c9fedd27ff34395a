//! Pictures of rules and proofs, and the layout of proof files.
//!
//! A derivation, written or found, becomes a [`Sketch`], which is only text and marks. `geometry`
//! places its steps and `split` cuts it to fit a page, in the units of whichever medium draws it.
//! An [`Exhibit`] is all that is shown of one item, and `text`, `latex`, `svg` and `html` draw those.

mod exhibit;
mod format;
pub mod found;
mod geometry;
pub mod handout;
pub mod html;
pub mod latex;
pub mod layout;
mod pieces;
mod prune;
mod sketch;
mod spelling;
mod split;
pub mod svg;
pub mod text;

pub use exhibit::{Exhibit, Gallery};
pub use format::{FormatOptions, Refusal, format};
pub use layout::{Style, Symbols};
pub use sketch::{Sketch, Step, TooLarge};
