//! Reads an optional part's items without the forms of its rivals, so that none is applied to a rival's
//! construct that only looks like its own.

use std::mem::swap;

use super::compiler::{Compiler, Home};
use super::draft::{Notation, Own};
use super::figures::Drawing;
use super::operators::{choices, chosen};
use super::pattern::is_ambiguity;
use super::{Flaws, all};
use crate::kernel::language::rule_key;
use crate::kernel::term::{Ctor, Head, Sort, Term};
use crate::syntax::phrase::Parser;

impl<'a> Compiler<'_, 'a> {
    /// Makes a home for each optional part whose rivals have forms of their own.
    pub fn build_homes(&mut self, sorts: &[Own<'a>]) {
        for part in self.merged.layers.yielding() {
            let shapes = self.merged.rival_shapes(part);
            let is_hidden = |text: &str| shapes.iter().any(|&(_, shape)| std::ptr::eq(shape, text));
            let productions = sorts.iter().flat_map(|sort| &sort.productions);
            let hidden: Vec<usize> = productions.filter(|(_, text)| is_hidden(text)).map(|&(at, _)| at).collect();
            if let Some(home) = self.homes.iter_mut().find(|home| home.hidden == hidden) {
                home.parts.push(part);
            } else if !hidden.is_empty() {
                let mut grammar = self.language.grammar.clone();
                for sort in &mut grammar.sorts {
                    sort.alternatives.retain(|alternative| !hidden.contains(&alternative.production));
                }
                let parser = Parser::new(&grammar, &self.language.terms);
                self.homes.push(Home { parts: vec![part], hidden, sorts: grammar.sorts, parser });
            }
        }
    }

    /// What `read` gives in the home of the file that has `text` in it.
    pub fn at_home<T>(&mut self, text: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        let file = self.merged.layers.file_of(text);
        let Some(at) = self.homes.iter().position(|home| file.is_some_and(|file| home.parts.contains(&file))) else {
            return read(self);
        };
        self.swap_home(at);
        let read = read(self);
        self.swap_home(at);
        read
    }

    fn swap_home(&mut self, at: usize) {
        swap(&mut self.homes[at].sorts, &mut self.language.grammar.sorts);
        swap(&mut self.homes[at].parser, &mut self.parser);
    }

    /// Refuses each optional notation whose meaning is no longer a phrase of its home.
    pub fn check_optional_notations(&mut self, notations: &[Notation<'a>]) -> Result<(), Flaws<'a>> {
        let layers = &self.merged.layers;
        let optional = notations.iter().filter(|notation| layers.yielding_part(notation.meaning).is_some());
        let check = |notation: &Notation<'a>| {
            match self.at_home(notation.meaning, |compiler| compiler.meaning(notation)) {
                // The notations in it have no meaning yet, so two readings may still come to the same.
                Err(flaw) if !is_ambiguity(&flaw.fault) => Err(flaw),
                _ => Ok(()),
            }
        };
        all(optional.map(check)).map(drop)
    }

    /// Whether an optional rule would let through what a rival forbids by removing a rule: the two
    /// are of one judgement, and share a name or conclude the same form.
    pub fn is_like_removed(&mut self, drawing: &Drawing<'a>, part: usize) -> bool {
        let merged = self.merged;
        let mut removed =
            merged.removed_rules.iter().filter(|&&(_, file)| merged.layers.is_rival(part, file)).peekable();
        let Some(own) = removed.peek().and_then(|_| self.conclusion(drawing)) else { return false };
        removed.any(|(other, _)| {
            let shares_name = drawing.names().any(|own| other.names().any(|name| rule_key(name) == rule_key(own)));
            let Some(other) = self.conclusion(other) else { return shares_name };
            let terms = &self.language.terms;
            let tops = |judgement: Term| -> Vec<Option<Ctor>> {
                let top = |&part: &Term| if let Head::App(ctor) = terms.head(part) { Some(ctor) } else { None };
                terms.args(judgement).iter().map(top).collect()
            };
            let (ours, theirs) = (tops(own), tops(other));
            let mut both = ours.iter().zip(&theirs).filter_map(|(ours, theirs)| ours.zip(*theirs)).peekable();
            let is_same_form = ours == theirs || both.peek().is_some() && both.all(|(ours, theirs)| ours == theirs);
            terms.head(own) == terms.head(other) && (shares_name || is_same_form)
        })
    }

    fn conclusion(&mut self, drawing: &Drawing<'a>) -> Option<Term> {
        let choice = choices(&self.merged.operators, &[drawing.conclusion]).ok()?.pop()?;
        let patterns = &mut self.patterns();
        let pattern = chosen(drawing.conclusion, &choice, |text| patterns.read(text, Some(Sort::JUDGEMENT))).ok()?;
        Some(patterns.lift(pattern))
    }

    /// A rule's name, or a private one if the rule is optional and the name is a rival's alone.
    pub fn rule_name(&self, name: &str) -> String {
        let layers = &self.merged.layers;
        let Some(part) = layers.yielding_part(name) else { return name.to_owned() };
        let has = |rules: &[&str], name: &str| rules.iter().any(|own| rule_key(own) == rule_key(name));
        let is_taken = |name: &str| layers.rivals(part).any(|rival| has(&layers.0[rival].rules, name));
        if !is_taken(name) || layers.home(part).any(|layer| !layer.is_optional && has(&layer.rules, name)) {
            return name.to_owned();
        }
        (2..).map(|number| format!("{name}{number}")).find(|name| !is_taken(name)).unwrap_or_default()
    }
}
