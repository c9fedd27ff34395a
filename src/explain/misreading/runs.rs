//! A run of letters that is read as one name, and was meant as several: the `xxy` of `λx. λy. xxy`.

use rustc_hash::FxHashSet;

use crate::kernel::language::{Meaning, Part, Production};
use crate::syntax::phrase::Reader;
use crate::syntax::words;

/// The longest text that is looked into, and the most letters in a run.
const EXAMINED: usize = 10_000;
const LETTERS: usize = 8;

/// Such a run in the text, and what to say of it.
pub fn run_of_letters<'t>(reader: &mut Reader, text: &'t str) -> Option<(&'t str, String)> {
    let (grammar, signature) = (reader.grammar, reader.terms.signature().clone());
    let is_application = |production: &Production| matches!(production.parts[..], [Part::Hole(_), Part::Hole(_)]);
    if text.len() > EXAMINED || !grammar.productions.iter().any(is_application) {
        return None;
    }
    let opener = |production: &Production| match (production.meaning, production.parts[0]) {
        (Meaning::Node(ctor), Part::Token(token)) if signature.ctor(ctor).binder.is_some() => Some(token),
        _ => None,
    };
    let openers: Vec<&String> =
        grammar.productions.iter().filter_map(opener).flat_map(|token| &grammar.token(token).spellings).collect();
    let (mut bound, mut used, mut binding_end) = (Vec::new(), Vec::new(), None);
    for (at, word) in words(text).filter(|(_, word)| !reader.parser.is_keyword(word)) {
        let before = text[..at].trim_end();
        if binding_end == Some(before.len()) || openers.iter().any(|opener| before.ends_with(*opener)) {
            binding_end = Some(at + word.len());
            bound.push(word);
        } else {
            used.push(word);
        }
    }
    let mut is_defined = |word: &str| reader.vocabulary.get(reader.terms.symbol(word)).is_some();
    let is_run = |word: &str| (2..=LETTERS).contains(&word.chars().count()) && word.chars().all(char::is_alphabetic);
    let spaced = |run: &str| run.chars().map(String::from).collect::<Vec<_>>().join(" ");
    // A bound name that is never used may be a run too.
    let is_letters = |word: &&&str| word.chars().count() == 1 || is_run(word) && !used.contains(word);
    let letters: FxHashSet<char> = bound.iter().filter(is_letters).flat_map(|word| word.chars()).collect();
    let free: Vec<&str> = used.iter().copied().filter(|word| !bound.contains(word) && !is_defined(word)).collect();
    for &run in free.iter().filter(|word| is_run(word)) {
        if run.chars().all(|letter| letters.contains(&letter) || is_defined(&letter.to_string())) {
            return Some((
                run,
                format!("`{run}` is read as one name, which nothing binds: for several, write `{}`", spaced(run)),
            ));
        }
    }
    let has_free_letter = |run: &str| free.iter().any(|word| word.chars().count() == 1 && run.contains(word));
    let run = *bound.iter().find(|run| is_run(run) && !used.contains(run) && has_free_letter(run))?;
    Some((
        run,
        format!("`{run}` is bound as one name, which nothing uses: to bind `{}`, write them apart", spaced(run)),
    ))
}
