//! The meanings of notations.

use super::Flaw;
use super::compiler::Compiler;
use super::draft::Notation;
use crate::base::diagnostic::Code;
use crate::kernel::language::Meaning;
use crate::kernel::term::{Ctor, Sort, Term};

impl<'a> Compiler<'_, 'a> {
    /// Reads a pattern whose only metavariables are `holes`, numbered in that order.
    pub fn template(&mut self, holes: &[&str], text: &'a str, sort: Sort) -> Result<Term, Flaw<'a>> {
        let mut patterns = self.patterns();
        for hole in holes {
            patterns.variable(hole);
        }
        let known = patterns.variables.len();
        let template = patterns.read_plain(text, Some(sort)).map_err(|fault| Flaw { text, fault })?;
        if known < holes.len() {
            return Err(Flaw::grammar(text, "each hole of the form needs a name of its own, which is not a keyword"));
        }
        match patterns.terms.variables(template).find(|&variable| variable >= known) {
            Some(stray) => {
                let message = format!("`{}` is not one of the form's holes", patterns.variables[stray].name);
                Err(Flaw::new(Code::DefinitionName, text, message))
            }
            None => Ok(template),
        }
    }

    /// Gives each notation its meaning, after those that it uses.
    pub fn notations(&mut self, mut pending: Vec<Notation<'a>>) -> Result<(), Flaw<'a>> {
        let unread = self.language.terms.app(Ctor::PAIR, &[Term::NIL, Term::NIL]);
        for notation in &pending {
            self.set_template(notation, unread);
        }
        while let Some(first) = pending.first().map(|notation| notation.meaning) {
            let before = pending.len();
            for notation in std::mem::take(&mut pending) {
                match self.template(&notation.holes, notation.meaning, notation.sort)? {
                    template if self.language.terms.parts(template).any(|part| part == unread) => {
                        pending.push(notation)
                    }
                    template => self.set_template(&notation, template),
                }
            }
            if pending.len() == before {
                return Err(Flaw::grammar(first, "this notation is defined in terms of itself"));
            }
        }
        Ok(())
    }

    fn set_template(&mut self, notation: &Notation, meaning: Term) {
        if let Meaning::Notation { template, .. } = &mut self.language.grammar.productions[notation.production].meaning
        {
            *template = meaning;
        }
    }
}
