//! The definitions that are embedded in the binary.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Loaded, items, lexemes, tokens};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::language::stem;
use crate::syntax::is_word;
use crate::syntax::phrase::{Misreading, Reader};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

fn position(name: &str) -> Option<usize> {
    FILES.iter().position(|(own, _)| own.eq_ignore_ascii_case(name))
}

/// The text of a built-in language or part.
pub fn source(name: &str) -> Option<Source> {
    position(name).map(|at| Source::new(FILES[at].0, FILES[at].1))
}

/// Whether this is the text of a built-in language or part.
pub fn has(source: &Source) -> bool {
    position(source.name()).is_some()
}

/// The name of every built-in definition, parts included.
pub fn files() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// The heading of a file, unless it is a part.
fn heading(text: &'static str) -> Option<&'static str> {
    text.lines().find(|line| line.starts_with("language "))
}

/// The name and summary of each language, those in folders last.
pub fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    let part = |in_folder: bool| FILES.iter().filter(move |(name, _)| name.contains('/') == in_folder);
    part(false)
        .chain(part(true))
        .filter_map(|&(name, text)| Some((name, heading(text)?.split('"').nth(1).unwrap_or_default())))
}

/// A built-in language, which is loaded once.
pub fn language(name: &str) -> Option<Loaded> {
    static LOADED: [OnceLock<Loaded>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let at = position(name).filter(|&at| heading(FILES[at].1).is_some())?;
    Some(
        LOADED[at]
            .get_or_init(|| {
                Definition::load(Source::new(FILES[at].0, FILES[at].1), None, &crate::base::host::System, unreadable)
                    .map(Arc::new)
            })
            .clone(),
    )
}

/// The built-in definitions are tested, so a phrase of theirs that cannot be read needs no hints.
fn unreadable(_: &mut Reader, misreading: Misreading, text: &str, offset: u32) -> Fault {
    let span = Span::new(misreading.progress().min(text.len()), text.len());
    Fault::error(Code::Syntax, span, "this cannot be read").shifted(offset)
}

/// The languages whose own file brings in this keyword or symbol.
pub fn having(token: &str) -> &'static [&'static str] {
    static OWNERS: OnceLock<FxHashMap<String, Vec<&str>>> = OnceLock::new();
    let owners = OWNERS.get_or_init(|| {
        let mut owners: FxHashMap<String, Vec<&str>> = FxHashMap::default();
        for (name, _) in languages() {
            for token in own_tokens(name).unwrap_or_default() {
                owners.entry(token).or_default().push(name);
            }
        }
        owners
    });
    owners.get(token).map_or(&[], Vec::as_slice)
}

/// Every spelling of the tokens in a language's own file. A single letter is taken for a metavariable.
fn own_tokens(name: &str) -> Option<FxHashSet<String>> {
    let source = source(name)?;
    let file = items::parse(source.text()).ok()?;
    let added = file.changes.iter().flat_map(|change| &change.alternatives);
    let alternatives = file.sorts.iter().flat_map(|sort| &sort.alternatives).chain(added).map(|item| item.shape);
    let texts = alternatives.chain(file.judgements.iter().map(|form| form.shape)).flat_map(lexemes::split);
    let is_metavariable = |text: &str| {
        is_word(text)
            && (stem(text).chars().count() == 1 || file.sorts.iter().any(|sort| sort.stems.contains(&stem(text))))
    };
    let tokens = texts.map(|lexeme| lexeme.text).filter(|text| !is_metavariable(text));
    Some(tokens.flat_map(|text| tokens::spellings(text, |_| false)).collect())
}
