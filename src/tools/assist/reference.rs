//! What the word at the cursor means, and where it was defined.

use std::sync::Arc;

use super::draft::{Draft, Explanation, Surroundings, Target, is_name_char};
use super::premises::claim;
use crate::base::source::{Source, Span};
use crate::check::{Mark, Scope};
use crate::kernel::language::{Language, RuleId};
use crate::syntax::proof::{By, Item, ItemKind, outline, theorem};
use crate::syntax::{is_word_char, words};
use crate::tools::render::handout;

/// How many lines of a definition are shown.
const LINES: usize = 30;

impl Draft {
    pub fn explain(&self, at: usize) -> Option<Explanation> {
        let cleaned = self.cleaned(at);
        if self.is_definition {
            return self.explain_in_definition(cleaned);
        }
        let items = outline(&self.source);
        let items = &items[..items.partition_point(|item| item.keyword.start <= cleaned)];
        let scope_start = items.iter().rposition(|item| item.kind == ItemKind::Language).unwrap_or(0);
        match items.last()? {
            item if item.kind == ItemKind::Language && cleaned <= item.body.end => {
                self.explain_language(item.body, &*self.language_at(at)?)
            }
            item if item.kind.is_extension() => self.explain_in_definition(cleaned),
            item if item.kind == ItemKind::Theorem => {
                let reason = self.explain_reason(cleaned, items);
                reason
                    .or_else(|| self.explain_word(cleaned, &items[scope_start..]))
                    .or_else(|| self.explain_in_definition(cleaned))
            }
            _ => self.explain_reason(cleaned, items).or_else(|| self.explain_word(cleaned, &items[scope_start..])),
        }
    }

    /// The names of the rules that the step at a place uses, or says that it does.
    pub fn rules_at(&self, at: usize) -> Vec<String> {
        let at = self.cleaned(at);
        let Some(Surroundings { scope, checked, .. }) = self.surroundings(at) else { return Vec::new() };
        let rules = match Surroundings::step(&checked, &self.source, at) {
            Some((written, step)) => match &written.marks[step] {
                Mark::Rule(rule) => std::slice::from_ref(rule),
                _ => scope.language.rules_named(self.source.slice(written.tree.steps[step].name)),
            },
            None => &[],
        };
        rules.iter().map(|&rule| scope.language.figure(rule).name.clone()).collect()
    }

    fn explain_language(&self, name: Span, language: &Language) -> Option<Explanation> {
        let figure = format!("{}: {}\n\n{}", language.name, language.summary, handout::syntax(language));
        let target = Target { file: Some(language.sources.last()?.clone()), span: Span::default() };
        Some(Explanation { range: self.range(name), figure, targets: vec![target] })
    }

    pub(super) fn explain_rules(&self, name: Span, language: &Language, rules: &[RuleId]) -> Option<Explanation> {
        let mut origins: Vec<(usize, Span)> = rules.iter().filter_map(|&rule| language.figure(rule).origin).collect();
        origins.dedup();
        let target = |(file, span): (usize, Span)| Target { file: Some(language.sources[file].clone()), span };
        let (figure, targets) = (handout::rules(language, rules), origins.into_iter().map(target).collect());
        (!rules.is_empty()).then(|| Explanation { range: self.range(name), figure, targets })
    }

    /// A rule's name, a hole, or the name of an earlier item.
    fn explain_reason(&self, at: u32, items: &[Item]) -> Option<Explanation> {
        let Surroundings { mut scope, checked, .. } = self.surroundings(at)?;
        let (language, word) = (scope.language.clone(), self.run_at(at, is_name_char));
        let step = Surroundings::step(&checked, &self.source, at);
        let Some((written, step)) = step else {
            // The proof's layout is broken, or the item is not a derivation.
            let is_reason = self.line_around(word.start).0.trim_end().ends_with(['y', 'Y', '-', '─']);
            return self
                .explain_rules(word, &language, language.rules_named(self.source.slice(word)))
                .or_else(|| self.explain_theorem(word, &scope, items))
                .filter(|_| is_reason);
        };
        let (place, judgement) = (written.tree.steps[step].name, claim(&mut scope, &self.source, written, step));
        let name = self.source.slice(place);
        let rules = match (written.marks[step], written.tree.steps[step].by) {
            _ if !(place.start..=place.end).contains(&at) => return None,
            (Mark::Rule(rule), _) => vec![rule],
            (_, By::Name) => {
                let (named, of_form) =
                    (language.rules_named(name), judgement.map(|j| language.rules_for(&scope.terms, j)));
                let fitting = named.iter().filter(|rule| of_form.is_some_and(|rules| rules.contains(rule)));
                Some(fitting.copied().collect::<Vec<_>>()).filter(|rules| !rules.is_empty()).unwrap_or(named.to_vec())
            }
            _ => {
                let judgement = judgement?;
                scope.searching(|search| search.openings(judgement)).iter().map(|opening| opening.rule).collect()
            }
        };
        self.explain_rules(place, &language, &rules).or_else(|| self.explain_theorem(place, &scope, items)).or_else(
            || {
                let earlier = scope.facts.earlier().get(name)?;
                let (file, item) = self.item_named(name, &scope, items)?;
                let proved = earlier.theorems.iter().map(|theorem| scope.printer().brief(theorem.judgement()) + "\n");
                let figure = format!("{name}:\n{}", proved.collect::<String>());
                Some(Explanation { range: self.range(place), figure, targets: vec![Target { file, span: item.name? }] })
            },
        )
    }

    /// The statement of the theorem whose name is at a place.
    fn explain_theorem(&self, place: Span, scope: &Scope, items: &[Item]) -> Option<Explanation> {
        let name = self.source.slice(place);
        let (file, item) = self.item_named(name, scope, items)?;
        let (span, source) = (item.name.filter(|_| scope.is_theorem(item))?, file.as_deref().unwrap_or(&self.source));
        let statement = source.with_long_arrows(theorem::layout(source, item.body).0.formula);
        let figure = format!("{name}:\n{statement}\n");
        Some(Explanation { range: self.range(place), figure, targets: vec![Target { file, span }] })
    }

    /// The item of this name, with its file if that is a used one.
    fn item_named(&self, name: &str, scope: &Scope, items: &[Item]) -> Option<(Option<Arc<Source>>, Item)> {
        let used = scope.facts.used.item(name).map(|(file, item)| (Some(file.clone()), *item));
        used.or_else(|| {
            Some((None, *items.iter().rfind(|item| item.name.is_some_and(|own| self.source.slice(own) == name))?))
        })
    }

    /// An abbreviation, an arbitrary phrase or a function that one of these items brings in.
    fn explain_word(&self, at: u32, items: &[Item]) -> Option<Explanation> {
        let place = self.run_at(at, |c| is_word_char(c) || c == '$');
        let defines = |item: &Item| {
            let body = self.source.slice(item.body);
            let heading = match item.kind {
                ItemKind::Procedure => self.source.slice(item.name?),
                ItemKind::Given => body.split(':').next()?,
                ItemKind::Def | ItemKind::Function | ItemKind::Predicate | ItemKind::Declare => words(body).next()?.1,
                _ => return None,
            };
            let (_, word) = words(heading).find(|&(_, word)| word == self.source.slice(place))?;
            Some((item.keyword.to(item.body), self.source.span(word)))
        };
        let (whole, span) = items.iter().rev().find_map(defines)?;
        let lines = self.source.written()[self.range(whole)].lines().take(LINES);
        let figure = lines.flat_map(|line| [line, "\n"]).collect();
        Some(Explanation { range: self.range(place), figure, targets: vec![Target { file: None, span }] })
    }
}
