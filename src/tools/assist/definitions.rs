//! The language of a draft, and help with a draft that defines one.

use std::sync::Arc;

use super::draft::{Draft, Explanation, Target, is_name_char};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{self, Source, Span};
use crate::kernel::language::Language;
use crate::kernel::term::Sort;
use crate::syntax::definition::library;
use crate::syntax::proof::{ItemKind, outline};
use crate::syntax::{Definition, is_word_char, words};

impl Draft {
    /// The language in force at a place, or the one that the draft defines.
    pub fn language_at(&self, at: usize) -> Option<Arc<Definition>> {
        if self.is_definition {
            return self.definition().ok();
        }
        let (items, at) = (outline(&self.source), self.cleaned(at));
        let mut lines = items.iter().filter(|item| item.kind == ItemKind::Language);
        let line = lines.clone().rfind(|item| item.keyword.start <= at).or_else(|| lines.next());
        let mut language = match line {
            Some(item) => self.checker.languages.find(item.language(&self.source), self.folder()).ok()?,
            None => self.checker.language.clone()?,
        };
        let since = line.map_or(0, |item| item.keyword.start)..=at;
        for &item in items.iter().filter(|item| item.kind.is_extension() && since.contains(&item.keyword.start)) {
            let Ok(extended) = self.checker.languages.extend(&language, &self.source, item) else { break };
            language = extended;
        }
        Some(language)
    }

    /// The language that the draft defines, or its mistakes.
    pub fn definition(&self) -> Result<Arc<Definition>, Vec<Diagnostic>> {
        // A part need not be a whole language, which is the one fault that is placed at its name.
        let heading = self.source.text().trim_start();
        let part_line = heading.starts_with("part ").then(|| self.source.line(self.source.span(heading).start));
        let matters = |own: &Diagnostic| {
            own.file.is_some() || Some(own.line) != part_line || own.code != Code::DefinitionGrammar.name()
        };
        self.checker.languages.load(Source::new(self.source.name(), self.source.written()), Some(&self.path)).map_err(
            |diagnostics| diagnostics.into_iter().map(|found| found.seen_from(&self.source)).filter(matters).collect(),
        )
    }

    /// The mistakes in the language that the draft defines, or else its warnings.
    pub fn definition_diagnostics(&self) -> Vec<Diagnostic> {
        match self.definition() {
            Ok(language) => language.warnings.iter().map(|found| found.clone().seen_from(&self.source)).collect(),
            Err(mistakes) => mistakes,
        }
    }

    /// A definition that is extended, a rule's name, a sort or a metavariable.
    pub(super) fn explain_in_definition(&self, at: u32) -> Option<Explanation> {
        let name = self.run_at(at, is_name_char);
        let before = self.line_around(name.start).0.trim();
        if words(before).next().is_some_and(|(_, keyword)| keyword.eq_ignore_ascii_case("extends")) {
            let text = self.source.slice(name);
            let file = if before.ends_with('"') {
                source::open(&self.folder().join(text)).ok()
            } else {
                library::source(text)
            }?;
            let figure = file.text().trim_start().lines().next()?.to_owned();
            let targets = vec![Target { file: Some(Arc::new(file)), span: Span::default() }];
            return Some(Explanation { range: self.range(name), figure, targets });
        }
        let language = self.language_at(self.source.written_offset(at))?;
        if before.ends_with(['-', '─']) && before.starts_with(['-', '─']) {
            return self.explain_rules(name, &language, language.rules_named(self.source.slice(name)));
        }
        let place = self.run_at(at, is_word_char);
        let (word, grammar) = (self.source.slice(place), &language.grammar);
        let named = grammar.phrase_sorts().find(|&sort| grammar.sort(sort).name == word);
        let sort = named.or_else(|| grammar.metavariable(word))?;
        let info = grammar.sort(sort);
        let figure = format!("{} : {} ::= {}", info.stems.join(", "), info.name, info.text.replace('\n', "\n  | "));
        Some(Explanation {
            range: self.range(place),
            figure,
            targets: declaration(&language, sort).into_iter().collect(),
        })
    }
}

/// The last place where a sort is declared, as `STEMS : Name =` or `STEMS : Name ::=`.
fn declaration(language: &Language, sort: Sort) -> Option<Target> {
    let name = &language.grammar.sort(sort).name;
    language.sources.iter().rev().find_map(|file| {
        let span = file.text().lines().find_map(|line| {
            let (word, rest) = line.split_once(':')?.1.trim_start().split_at_checked(name.len())?;
            (word == name && rest.trim_start().trim_start_matches(':').starts_with('=')).then(|| file.span(word))
        })?;
        Some(Target { file: Some(file.clone()), span })
    })
}
