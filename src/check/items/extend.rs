//! `extend` and `property`: what is carried into the extended language.
//!
//! No term or theorem crosses from one language to another. The earlier items are read and checked again instead.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::source::Source;
use crate::check::checked::Checked;
use crate::check::verdict::Verdict;
use crate::syntax::is_word_char;
use crate::syntax::proof::{Item, ItemKind};

/// An item that has been taken in.
#[derive(Clone)]
pub struct Past {
    pub item: Item,
    /// The used file that it is in, unless it is the session's own.
    pub file: Option<Arc<Source>>,
    pub name: Option<String>,
    /// For an item that claims nothing, whether it was accepted.
    pub verdict: Verdict,
    cites: Vec<String>,
    /// Why it cannot be cited, once an extension has put an end to that.
    pub lapse: Option<String>,
}

impl Past {
    pub fn statement(source: &Source, item: Item, is_accepted: bool) -> Past {
        let verdict = if is_accepted { Verdict::Valid } else { Verdict::Invalid };
        let name = item.name.filter(|_| !item.kind.is_extension()).map(|name| source.slice(name).to_owned());
        Past { item, file: None, name, verdict, cites: Vec::new(), lapse: None }
    }

    pub fn claim(source: &Source, checked: &Checked) -> Past {
        Past { verdict: checked.verdict(), cites: checked.cites.clone(), ..Past::statement(source, checked.item, true) }
    }

    pub fn shares_file_with(&self, other: &Past) -> bool {
        self.file.as_ref().map(Arc::as_ptr) == other.file.as_ref().map(Arc::as_ptr)
    }
}

/// For each item, whether it is a claim that may be used after `extension`, and so is worth checking again.
pub fn needed(source: &Source, history: &[Past], extension: Item) -> Vec<bool> {
    let mut wanted = FxHashSet::default();
    let names: FxHashSet<&str> = history.iter().filter_map(|past| past.name.as_deref()).collect();
    let rest = if names.is_empty() { "" } else { &source.text()[extension.body.end as usize..] };
    for word in rest.split(|c| !is_word_char(c) && c != '-' && c != '.') {
        wanted.extend([word, word.trim_start_matches('-')].into_iter().filter(|word| names.contains(word)));
    }
    let mut needed = vec![false; history.len()];
    for (at, past) in history.iter().enumerate().rev().filter(|(_, past)| past.lapse.is_none()) {
        needed[at] = match past.item.kind {
            // These are used without being named, and only if they are valid.
            ItemKind::Lemma | ItemKind::Theorem if past.verdict == Verdict::Valid => true,
            ItemKind::Procedure => true,
            // The search for a counterexample would only be repeated.
            ItemKind::Theorem => false,
            kind => kind.is_claim() && past.name.as_deref().is_some_and(|name| wanted.contains(name)),
        };
        if needed[at] {
            wanted.extend(past.cites.iter().map(String::as_str));
        }
    }
    needed
}
