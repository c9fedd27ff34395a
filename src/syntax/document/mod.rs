//! LaTeX and Markdown, read as proof files.
//!
//! A document is translated to the text of a proof file, each byte of which has a place in the original. What looks like
//! a derivation but cannot be read becomes a [`Flaw`](crate::base::source::Flaw), which is an error of its item.

mod latex;
mod markdown;
mod text;

use std::path::Path;
use std::sync::Arc;

pub use self::latex::symbols;
use super::Definition;
use crate::base::source::Source;

/// The language that a `language` line with this name stands for, or without a name the one before any such line.
pub type Languages<'a> = &'a dyn Fn(Option<&str>) -> Option<Arc<Definition>>;

/// The proofs of a file whose name says that it is LaTeX or Markdown. Any other file, and one with no
/// tree or block in it, stays as it is.
pub fn read(file: Source, languages: Languages) -> Source {
    let ending = Path::new(file.name()).extension().unwrap_or_default().to_ascii_lowercase();
    let translation = match ending.to_str() {
        Some("tex" | "ltx" | "latex") => latex::read(file.written(), languages),
        Some("md" | "markdown") => markdown::read(file.written()),
        _ => None,
    };
    match translation {
        Some(translation) => translation.within(&file),
        None => file,
    }
}
