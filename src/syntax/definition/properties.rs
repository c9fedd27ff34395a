//! What a judgement's declaration says of it in the language's own notation.

use super::compiler::Compiler;
use super::condition::Meanings;
use super::items::Judgement;
use super::pattern::Patterns;
use super::{Flaw, lexemes};
use crate::base::diagnostic::{Code, quoted};
use crate::kernel::language::{Condition, Declared, Final, Test, Transition};
use crate::kernel::term::{Sort, Term};
use crate::syntax::{arrows, split_at_commas, words};

impl<'a> Compiler<'_, 'a> {
    /// Reads a judgement's final configurations, and what its declarations require.
    pub fn properties(&mut self, form: usize, item: &Judgement<'a>) -> Result<(), Flaw<'a>> {
        let ctor = self.language.forms[form].ctor;
        if let Some(at) = self.language.transitions.iter().position(|transition| transition.step == ctor) {
            for &text in &item.finals {
                let own = self.final_configurations(&self.language.transitions[at].clone(), item.shape, text)?;
                self.refuse_properties(own.judgements.iter().copied(), text)?;
                self.language.transitions[at].finals.push(own);
            }
        }
        if item.declared {
            let words = lexemes::split(item.shape).into_iter().map(|lexeme| lexeme.written);
            let holes: Vec<&str> = words.filter(|word| self.language.grammar.metavariable(word).is_some()).collect();
            let requires = item.requires.map(|text| self.template(&holes, text, Sort::JUDGEMENT)).transpose()?;
            self.refuse_properties(requires, item.requires.unwrap_or(item.name))?;
            self.language.forms[form].declared = Some(Declared { requires });
        }
        Ok(())
    }

    /// A property names a formula, so no derivation can rest on one or conclude it.
    pub fn refuse_properties(&self, judgements: impl IntoIterator<Item = Term>, at: &'a str) -> Result<(), Flaw<'a>> {
        let mut forms = judgements.into_iter().filter_map(|own| self.language.form(&self.language.terms, own));
        match forms.find(|form| form.property.is_some()) {
            Some(form) => {
                let message = format!("this mentions the property {}, which only a formula may do", quoted(&form.name));
                Err(Flaw::grammar(at, message).help("a relation that has rules is declared with `judgement`"))
            }
            None => Ok(()),
        }
    }

    /// Reads `PATTERN` or `PATTERN where …`, in which judgements and side conditions may be mixed.
    fn final_configurations(
        &mut self,
        relation: &Transition,
        shape: &'a str,
        text: &'a str,
    ) -> Result<Final, Flaw<'a>> {
        let plain = |pattern, variables| Final {
            pattern,
            context: None,
            conditions: Vec::new(),
            judgements: Vec::new(),
            variables,
        };
        let mut patterns = self.patterns();
        // The pattern may have a `where` of its own.
        let whole = read(&mut patterns, text, relation.configuration);
        let (Err(_), Some((at, keyword))) = (&whole, words(text).filter(|&(_, word)| word == "where").last()) else {
            return Ok(plain(whole?, patterns.variables.len()));
        };
        let patterns = &mut self.patterns();
        let mut own = plain(read(patterns, text[..at].trim_end(), relation.configuration)?, 0);
        if let (Some(sort), Some([context, ..])) =
            (relation.context, arrows::split_context(patterns.grammar, relation, shape))
        {
            own.context = Some(read(patterns, context.trim_end_matches('"'), sort)?);
        }
        let mut known: Vec<usize> = (0..patterns.variables.len()).collect();
        let (mut judgements, mut open) = (Vec::new(), Vec::new());
        let unknown = |patterns: &Patterns, text, variable: usize| {
            let message = format!("nothing gives `{}` a value", patterns.variables[variable].name);
            Flaw::new(Code::DefinitionCondition, text, message)
                .help("it must be in the pattern, or on the left of an earlier `=`, or in just one judgement")
        };
        let demands = text[at + keyword.len()..].trim();
        // A judgement may have commas of its own.
        let is_one = read(patterns, demands, Sort::JUDGEMENT).is_ok();
        for text in if is_one { vec![demands] } else { split_at_commas(demands) } {
            let as_judgement = match read(patterns, text, Sort::JUDGEMENT) {
                Ok(judgement) => {
                    judgements.push((judgement, text));
                    continue;
                }
                Err(flaw) => flaw,
            };
            let test = Meanings { patterns, text, is_in_rule: false }.test().map_err(|fault| {
                if as_judgement.fault.span.start > fault.span.start { as_judgement } else { Flaw { text, fault } }
            })?;
            if let Some(variable) = test.inputs(patterns.terms).into_iter().find(|input| !known.contains(input)) {
                return Err(unknown(patterns, text, variable));
            } else if let Test::Matches(pattern, _) = test {
                known.extend(patterns.terms.variables(pattern));
            }
            own.conditions.push(Condition { test, text: text.to_owned(), message: None });
        }
        for (judgement, text) in judgements {
            for variable in patterns.terms.variables(judgement).filter(|variable| !known.contains(variable)) {
                if open.contains(&variable) {
                    return Err(unknown(patterns, text, variable));
                }
                open.push(variable);
            }
            own.judgements.push(judgement);
        }
        Ok(Final { variables: patterns.variables.len(), ..own })
    }
}

/// Reads a pattern in which a token may be in quotes.
fn read<'a>(patterns: &mut Patterns, text: &'a str, sort: Sort) -> Result<Term, Flaw<'a>> {
    let mut unquoted = text.to_owned();
    for lexeme in lexemes::split(text).iter().filter(|lexeme| lexeme.is_quoted()) {
        let start = lexemes::offset(text, lexeme.written);
        unquoted.replace_range(start..start + lexeme.written.len(), &format!(" {} ", lexeme.text));
    }
    patterns.read_plain(&unquoted, Some(sort)).map_err(|fault| Flaw { text, fault })
}
