//! A name that an optional part shares with a rival is the rival's. The part is rewritten with a private one.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::items::File;
use super::layers::Layers;
use super::lexemes::{self, offset};
use crate::base::source::Source;
use crate::kernel::language::stem;
use crate::syntax::words;

/// The names that some files declare.
#[derive(Default)]
struct Names<'a> {
    /// Of metavariables, operators and functions.
    words: FxHashSet<&'a str>,
    sorts: FxHashSet<String>,
    judgements: FxHashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of<'f>(files: impl Iterator<Item = &'f File<'a>>) -> Names<'a>
    where
        'a: 'f,
    {
        let mut names = Names::default();
        for file in files {
            names.words.extend(file.sorts.iter().flat_map(|sort| &sort.stems));
            names.words.extend(file.operators.iter().map(|operator| operator.name));
            names.words.extend(file.functions.iter().map(|function| function.name));
            names.sorts.extend(file.sorts.iter().map(|sort| sort.name.to_ascii_lowercase()));
            names.judgements.extend(file.judgements.iter().map(|judgement| judgement.name));
        }
        names
    }
}

/// The sources with the private names, unless none is needed.
pub fn rewritten(sources: &[Arc<Source>], files: &[File], layers: &Layers) -> Option<Vec<Arc<Source>>> {
    let mut all = None;
    for part in layers.yielding() {
        let clashes = clashes(part, files, layers);
        if clashes.is_empty() {
            continue;
        }
        let used: FxHashSet<&str> = sources.iter().flat_map(|own| words(own.text())).map(|(_, word)| word).collect();
        let (whole, mut text, mut done) = (sources[part].text(), String::new(), 0);
        for (name, is_word) in clashes {
            // Digits after a stem would make a metavariable of the same sort, so a word repeats its last letter.
            let suffix = |count: usize| match name.chars().last().filter(|_| is_word) {
                Some(last) => last.to_string().repeat(count),
                None => (count + 1).to_string(),
            };
            let is_free = |new: &String| !used.iter().any(|word| *word == new || stem(word) == new);
            let end = offset(whole, name) + name.len();
            text += &whole[done..end - name.len()];
            text.extend((1..).map(|count| format!("{name}{}", suffix(count))).find(is_free));
            done = end;
        }
        let source = Source::new(sources[part].name(), text + &whole[done..]);
        all.get_or_insert_with(|| sources.to_vec())[part] = Arc::new(source);
    }
    all
}

/// Each place in the part that has a rival's name, in order, and whether the name is one of [`Names::words`].
fn clashes<'a>(part: usize, files: &[File<'a>], layers: &Layers<'a>) -> Vec<(&'a str, bool)> {
    let at_home = |is_optional: bool| {
        let all = layers.home(part).filter(|layer| layer.is_optional == is_optional);
        Names::of(all.filter_map(|layer| Some(&files[layers.file_of(layer.text)?])))
    };
    let (own, fixed, file) = (at_home(true), at_home(false), &files[part]);
    let mut taken = Names::of(layers.rivals(part).map(|rival| &files[rival]));
    for rival in layers.rivals(part) {
        let shapes = layers.0[rival].shapes.iter().flat_map(|&(_, shape)| lexemes::split(shape)).map(|own| own.text);
        let spellings = files[rival].tokens.iter().flat_map(|token| &token.spellings);
        let choices = files[rival].operators.iter().flat_map(|operator| &operator.tokens);
        taken.words.extend(shapes.chain(spellings.chain(choices).copied()).flat_map(|word| [word, stem(word)]));
    }
    taken.words.retain(|word| own.words.contains(word) && !fixed.words.contains(word));
    taken.sorts.retain(|sort| own.sorts.contains(sort) && !fixed.sorts.contains(sort));
    taken.judgements.retain(|name| own.judgements.contains(name) && !fixed.judgements.contains(name));

    let (sorts, judgements) = (sort_names(file), file.judgements.iter().map(|judgement| judgement.name));
    let labels: Vec<&str> =
        sorts.iter().copied().chain(judgements.clone()).chain(layers.0[part].rules.iter().copied()).collect();
    let sorts = sorts.into_iter().filter(|sort| taken.sorts.contains(&sort.to_ascii_lowercase()));
    let judgements = judgements.filter(|name| taken.judgements.contains(name));
    let mut found: Vec<(&str, bool)> = sorts.chain(judgements).map(|name| (name, false)).collect();
    for (name, is_function) in places(layers.0[part].text, &taken.words) {
        let is_stem = layers.sort_at_home(part, name).is_some();
        let is_operator = file.operators.iter().any(|operator| operator.name == name);
        let is_label = labels.iter().any(|label| label.as_bytes().as_ptr_range().contains(&name.as_ptr()));
        if (is_stem || is_operator || is_function) && !is_label {
            found.push((name, true));
        }
    }
    found.sort_by_key(|(name, _)| name.as_ptr());
    found
}

/// Where the text has these names, perhaps as the stem of a word, and whether a bracket follows.
/// Between double quotes, only the `{x}` of a message counts.
fn places<'a>(text: &'a str, names: &FxHashSet<&str>) -> Vec<(&'a str, bool)> {
    let mut found = Vec::new();
    for line in text.lines().filter(|_| !names.is_empty()) {
        for (at, word) in words(line) {
            let Some(name) = [word, stem(word)].into_iter().find(|name| names.contains(name)) else { continue };
            let (before, after) = (&line[..at], &line[at + word.len()..]);
            if before.matches('"').count() % 2 == 0 || before.ends_with('{') && after.starts_with('}') {
                found.push((name, name == word && after.starts_with(['(', '⟦', '['])));
            }
        }
    }
    found
}

/// Each place in a file that names a sort.
fn sort_names<'a>(file: &File<'a>) -> Vec<&'a str> {
    let mut names: Vec<&str> = file.changes.iter().map(|change| change.sort).collect();
    for sort in &file.sorts {
        names.push(sort.name);
        names.extend(sort.alternatives.iter().filter_map(|alternative| alternative.hole_of));
        names.extend(sort.class.iter().flat_map(|class| class.sorts()));
    }
    names.extend(file.functions.iter().flat_map(|function| function.parameters.iter().chain([&function.result])));
    names
}
