//! Pictures of rules and proofs, and the layout of proof files.
//!
//! A derivation, written or found, becomes a [`Diagram`], which is only text and marks. `geometry`
//! places its steps and `split` cuts it to fit a page, in the units of whichever medium draws it.
//! A [`Picture`] is all that is shown of one item, and `text`, `latex`, `svg` and `html` draw those.
//! A theorem is shown as `prose`, and on a screen a program as an `outline`.
//! A `sheet` of problems has pictures, `markdown` and an `excerpt` of each language.

mod diagram;
mod excerpt;
mod format;
mod formulas;
pub mod found;
mod geometry;
pub mod handout;
pub mod html;
pub mod latex;
pub mod layout;
mod markdown;
mod outline;
mod phrase;
mod picture;
mod pieces;
mod prose;
mod prune;
mod scripts;
pub mod sheet;
mod spelling;
mod split;
pub mod svg;
pub mod text;

pub use diagram::{Diagram, Step, TooLarge};
pub use excerpt::Usage;
pub use format::{FormatOptions, Refusal, format};
pub use layout::{Style, Symbols};
pub use markdown::Markdown;
pub use picture::{Gallery, Picture};
