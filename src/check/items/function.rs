//! `function` and `predicate`, and what follows when one hides a built-in function.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::check::scope::Scope;
use crate::explain::ProgramExplainer;
use crate::kernel::language::{Meaning, Part};
use crate::prove::hoare::Verifier;
use crate::syntax::proof::{Item, ItemKind};
use crate::syntax::words;

impl Scope {
    /// Defines a `function` or a `predicate`, and perhaps warns of it.
    pub(in crate::check) fn function(&mut self, source: &Source, item: Item) -> Result<Option<Fault>, Fault> {
        self.avoids_broken_words(source, item.body)?;
        let name = words(source.slice(item.body)).next().map_or("", |(_, word)| word);
        let is_built_in = self.prover.is_built_in(name);
        if is_built_in && self.rules_call(name) {
            self.prover.keep(|_, it| it == name);
        }
        let mut verifier = Verifier::new(self.context(), source, item.body);
        let defined = verifier.function(item.keyword, item.body, item.kind == ItemKind::Predicate);
        defined.map_err(|rejection| ProgramExplainer(verifier).rejection(item.keyword, &rejection))?;
        if !is_built_in || self.prover.is_built_in(name) {
            return Ok(None);
        }
        let place = source.span(name);
        let reason = format!("it is about the built-in `{name}`, which line {} hides", source.line(place.start));
        let Scope { facts, prover, terms, .. } = self;
        facts.retire_all(terms, |phrase| prover.calls(terms, phrase, name), &reason);
        self.mutual.clear();
        Ok(self.notation_warning(name, place))
    }

    fn rules_call(&self, name: &str) -> bool {
        self.language.rules.iter().any(|rule| {
            let conditions = rule.conditions.iter().flat_map(|condition| condition.test.phrases());
            let mut phrases = rule.premises.iter().copied().chain([rule.conclusion]).chain(conditions);
            phrases.any(|phrase| self.prover.calls(&self.terms, phrase, name))
        })
    }

    /// A notation such as `n!` is only a way to write a call, so it follows the name.
    fn notation_warning(&self, name: &str, place: Span) -> Option<Fault> {
        let grammar = &self.language.grammar;
        let notation = grammar.productions.iter().find(|production| {
            matches!(production.meaning, Meaning::Notation { template, .. } if self.prover.calls(&self.terms, template, name))
 && !production.parts.iter().any(|&part| matches!(part, Part::Token(token) if grammar.token(token).text() == name)) })?;
        let parts = notation.parts.iter().map(|part| match *part {
            Part::Token(token) => grammar.token(token).text(),
            Part::Hole(_) => "e",
        });
        let message =
            format!("this hides the built-in `{name}`, so `{}` now means this function", String::from_iter(parts));
        Some(Fault::warning(Code::Duplicate, place, message).help("give it another name to keep the usual meaning"))
    }
}
