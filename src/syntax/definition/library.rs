//! The definitions that are embedded in the binary.

use std::sync::{Arc, OnceLock};

use super::{Definition, Loaded, items, lexemes};
use crate::source::Source;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

fn position(name: &str) -> Option<usize> {
    FILES.iter().position(|(own, _)| own.eq_ignore_ascii_case(name))
}

/// The text of a built-in language or part.
pub fn source(name: &str) -> Option<Source> {
    position(name).map(|at| Source::new(FILES[at].0, FILES[at].1))
}

/// The name of every built-in definition, parts included.
pub fn files() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

/// The heading of a file, unless it is a part.
fn heading(text: &'static str) -> Option<&'static str> {
    text.lines().find(|line| line.starts_with("language "))
}

/// The name and summary of each language.
pub fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().filter_map(|&(name, text)| Some((name, heading(text)?.split('"').nth(1).unwrap_or_default())))
}

/// A built-in language, which is loaded once.
pub fn language(name: &str) -> Option<Loaded> {
    static LOADED: [OnceLock<Loaded>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let at = position(name).filter(|&at| heading(FILES[at].1).is_some())?;
    Some(LOADED[at].get_or_init(|| Definition::load(Source::new(FILES[at].0, FILES[at].1), None).map(Arc::new)).clone())
}

/// The languages whose own file brings in this keyword or symbol.
pub fn having(token: &str) -> Vec<&'static str> {
    let has = |&name: &&str| {
        let Some(source) = source(name) else { return false };
        let Ok(file) = items::parse(source.text()) else { return false };
        let added = file.changes.iter().flat_map(|change| &change.alternatives);
        let shapes = file.sorts.iter().flat_map(|sort| &sort.alternatives).chain(added);
        let is_stem = |word: &str| file.sorts.iter().any(|sort| sort.stems.contains(&word));
        let is_it = |text: &str| !is_stem(text) && super::tokens::spellings(text, |_| false).iter().any(|s| s == token);
        let mut texts =
            shapes.map(|alternative| alternative.shape).chain(file.judgements.iter().map(|form| form.shape));
        texts.any(|shape| lexemes::split(shape).iter().any(|lexeme| is_it(lexeme.text)))
    };
    let is_metavariable = token.chars().filter(|c| c.is_alphanumeric()).count() == 1;
    let mut names: Vec<&str> = languages().map(|(name, _)| name).filter(|name| !is_metavariable && has(name)).collect();
    names.sort_by_key(|name| name.contains('/'));
    names
}
