//! What a judgement's declaration says of it in the language's own notation.

use super::compiler::Compiler;
use super::items::Judgement;
use super::{Flaw, lexemes};
use crate::kernel::language::Declared;
use crate::kernel::term::Sort;

impl<'a> Compiler<'_, 'a> {
    /// Reads a judgement's final configurations, and what its declarations require.
    pub fn properties(&mut self, form: usize, item: &Judgement<'a>) -> Result<(), Flaw<'a>> {
        let ctor = self.language.forms[form].ctor;
        if let Some(at) = self.language.transitions.iter().position(|transition| transition.step == ctor) {
            for &text in &item.finals {
                let (sort, mut patterns) = (self.language.transitions[at].configuration, self.patterns());
                let pattern = patterns.read_plain(text, Some(sort)).map_err(|fault| Flaw { text, fault })?;
                let variables = patterns.variables.len();
                self.language.transitions[at].finals.push((pattern, variables));
            }
        }
        if item.declared {
            let words = lexemes::split(item.shape).into_iter().map(|lexeme| lexeme.written);
            let holes: Vec<&str> = words.filter(|word| self.language.grammar.metavariable(word).is_some()).collect();
            let requires = item.requires.map(|text| self.template(&holes, text, Sort::JUDGEMENT)).transpose()?;
            self.language.forms[form].declared = Some(Declared { requires });
        }
        Ok(())
    }
}
