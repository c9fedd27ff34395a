//! The trees of a LaTeX document. Nothing is run, and no other file is opened.
//!
//! ```text
//! text → tokens → macros expanded → sections of trees → a proof file
//! ```

mod commands;
mod formula;
mod macros;
mod nested;
mod node;
mod scan;
mod stacked;
pub mod symbols;
mod tokens;
mod writer;

use super::Languages;
use super::text::Translation;
use crate::base::source::{Flaw, Span};

/// The largest document that is read.
const MAX_BYTES: usize = 4 << 20;

/// The proof file that a document stands for, if it has any tree or item.
pub fn read(document: &str, languages: Languages) -> Option<Translation> {
    if document.len() > MAX_BYTES {
        let mut out = Translation::default();
        let message = format!("this document is larger than the limit of {} MiB", MAX_BYTES >> 20);
        out.refuse(Flaw::limit(Span::default(), message));
        let is_latex = document.contains("\\begin{") || document.split('\\').skip(1).any(starts_tree);
        return is_latex.then_some(out);
    }
    let tokens = macros::expand(document, tokens::tokens(document));
    let sections = scan::sections(document, &tokens, languages);
    let has_item = |own: &scan::Section| {
        !own.trees.is_empty()
            || own.lines.is_some()
            || own.preface.as_ref().is_some_and(|text| text.text.contains('\n'))
    };
    sections.iter().any(has_item).then(|| writer::write(&sections))
}

fn starts_tree(text: &str) -> bool {
    commands::may_draw(text.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default())
}
