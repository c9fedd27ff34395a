//! Tells whether a piece of prose is a phrase of a language, and gives it that language's symbols.

use super::pieces::{pieces, spelt};
use super::prose::with_signs;
use super::spelling::{apply, edits_by};
use super::{Symbols, formulas};
use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::kernel::term::Sort;
use crate::syntax::phrase::Reader;
use crate::syntax::words;

/// The text in Unicode, if it is a token, a judgement, a phrase or a formula. It may have metavariables and unknowns.
pub fn typeset(scope: &mut Scope, text: &str) -> Option<String> {
    let (language, text) = (scope.language.clone(), text.trim());
    let grammar = &language.grammar;
    let mut general = scope.vocabulary.clone();
    for (number, (_, word)) in (0..).zip(words(text)) {
        let name = scope.terms.symbol(word);
        if let Some(sort) = grammar.metavariable(word).filter(|_| general.get(name).is_none()) {
            let variable = scope.terms.var(number, sort);
            general.define_phrase(&scope.terms, name, variable);
        }
    }
    let sorts: Vec<Sort> = [Sort::JUDGEMENT].into_iter().chain(grammar.phrase_sorts()).collect();
    let is_token = pieces(grammar, text).count() == 1 && spelt(grammar, text).next().is_some();
    for vocabulary in [scope.vocabulary.clone(), general] {
        let mut reader = Reader { vocabulary: &vocabulary, unknowns: text.contains('?'), ..scope.reader() };
        if is_token || sorts.iter().any(|&sort| reader.read(text, sort).is_ok()) {
            return Some(apply(text, Span::of(text, text), &edits_by(reader, text, &sorts, Symbols::Unicode)));
        }
    }
    formulas::read(scope, text)?;
    let source = Source::new("", text);
    let formula = formulas::respell(scope, &source, source.span(source.text()), Some(Symbols::Unicode));
    Some(with_signs(grammar, &formula).replace('`', ""))
}

/// A goal in Unicode, as far as it reads.
pub fn goal(scope: &mut Scope, text: &str) -> String {
    let ending = || ["stuck", "loops"].into_iter().find_map(|word| Some((text.strip_suffix(word)?, word)));
    typeset(scope, text)
        .or_else(|| ending().and_then(|(start, word)| Some(format!("{} {word}", typeset(scope, start)?))))
        .unwrap_or_else(|| super::spelling::respell(scope, text, &[], Some(Symbols::Unicode)))
}
