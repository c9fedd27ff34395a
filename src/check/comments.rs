//! Where in a proof file `#` starts a comment, which depends on the language in force.

use std::path::Path;
use std::sync::Arc;

use super::checker::Checker;
use super::languages::Languages;
use crate::base::source::{Source, Span};
use crate::syntax::definition::Definition;
use crate::syntax::proof::{Item, ItemKind, outline};

/// Blanks the `#` comments of a file that starts in the language `first`. It comes before [`outline`], and opens no file.
pub fn find_comments(source: &Source, first: Option<&Definition>, language: impl Fn(&str) -> Option<Arc<Definition>>) {
    source.allow_hash_comments(|blanked| {
        let mut stretches = Vec::new();
        let mut start = first.is_some_and(Definition::has_hash_comments).then_some(0);
        for (number, item) in outline(blanked).into_iter().enumerate() {
            let is_language = item.kind == ItemKind::Language;
            if is_language || item.kind.is_extension() && has_hash(source, item) {
                // What is above the first `language` line belongs to it.
                let here = if number == 0 { 0 } else { item.keyword.start };
                stretches.extend(start.map(|start| Span { start, end: here }));
                let has_them = || language(item.language(blanked)).is_some_and(|own| own.has_hash_comments());
                start = (is_language && has_them()).then_some(here);
            }
        }
        stretches.extend(start.map(|start| Span { start, end: blanked.text().len() as u32 }));
        stretches
    });
}

/// Whether an item has a `#` as it is written. Its span is from a text in which that was a comment.
fn has_hash(source: &Source, item: Item) -> bool {
    let rest_of_line = source.text()[item.body.end as usize..].split('\n').next().unwrap_or_default();
    source.slice(item.body).contains('#') || rest_of_line.contains('#')
}

impl Checker {
    /// [`find_comments`] for a file in `folder`. A session does this as it starts.
    pub(crate) fn find_comments(&self, source: &Source, folder: Option<&Path>) {
        self.languages.find_comments(source, folder.unwrap_or(Path::new("")), self.language.as_deref());
    }
}

impl Languages {
    /// [`find_comments`] for a file in `folder`, whose languages may be loaded.
    pub fn find_comments(&self, source: &Source, folder: &Path, first: Option<&Definition>) {
        find_comments(source, first, |name| self.find(name, folder).ok());
    }
}
