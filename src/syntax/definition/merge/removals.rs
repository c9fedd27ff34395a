//! `remove`: drops what a file inherits.

use indexmap::IndexSet;

use super::Merged;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Language, rule_key};
use crate::syntax::definition::figures::Drawing;
use crate::syntax::definition::items::Removal;
use crate::syntax::definition::{Flaw, origin};

/// Which judgement a rule concludes is known only once it has been read, in the grammar that it was written for.
#[derive(Clone, Copy)]
pub struct Inheritance<'i> {
    /// The language that the files so far make, if they make one.
    pub compile: &'i dyn Fn(&Merged) -> Option<Language>,
    /// Whether a text is in a file that is not built in, and so may get a warning.
    pub is_own: &'i dyn Fn(&str) -> bool,
}

impl<'a> Merged<'a> {
    pub(super) fn remove(
        &mut self,
        removals: &[(Removal<'a>, &'a str)],
        inheritance: Inheritance,
    ) -> Result<(), Flaw<'a>> {
        let needs_judgements = |&(kind, name): &(Removal, &str)| match kind {
            Removal::Rule(None) => (inheritance.is_own)(name) && self.rules_named(name).len() > 1,
            Removal::Rule(Some(_)) => true,
            _ => false,
        };
        let inherited = if removals.iter().any(needs_judgements) { (inheritance.compile)(self) } else { None };
        for &(kind, name) in removals {
            match kind {
                Removal::Rule(judgement) => self.remove_rules(name, judgement, inherited.as_ref(), removals)?,
                Removal::Restriction => self.remove_restrictions(name)?,
                Removal::Judgement => match self.judgements.shift_remove(name) {
                    Some(judgement) => self.removed_judgements.push(judgement),
                    None => return Err(Flaw::unknown(name, "inherited judgement", self.judgements.keys().copied())),
                },
                Removal::Function if self.functions.shift_remove(name).is_some() => {}
                Removal::Function => {
                    return Err(Flaw::unknown(name, "inherited function", self.functions.keys().copied()));
                }
            }
        }
        Ok(())
    }

    /// The places of the rules that have this as their first name, or else as another. Optional rules count only if no others do.
    fn rules_named(&self, name: &str) -> Vec<usize> {
        let key = rule_key(name);
        let is_first = |rule: &Drawing| rule_key(rule.name) == key;
        let is_other = |rule: &Drawing| rule.aliases.iter().any(|alias| rule_key(alias) == key);
        let having = |is_optional: bool, has: &dyn Fn(&Drawing) -> bool| -> Vec<usize> {
            let is_it = |rule: &Drawing| self.layers.is_optional(rule.name) == is_optional && has(rule);
            (0..self.rules.len()).filter(|&at| is_it(&self.rules[at].0)).collect()
        };
        let ways =
            [having(false, &is_first), having(false, &is_other), having(true, &is_first), having(true, &is_other)];
        ways.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn remove_rules(
        &mut self,
        name: &'a str,
        judgement: Option<&'a str>,
        inherited: Option<&Language>,
        removals: &[(Removal, &str)],
    ) -> Result<(), Flaw<'a>> {
        let mut gone = self.rules_named(name);
        if gone.is_empty() {
            return Err(Flaw::unknown(name, "inherited rule", self.rules.iter().map(|(rule, _)| rule.name)));
        }
        let forms = |at: usize| inherited.map(|language| concluded(language, &self.rules[at].0)).unwrap_or_default();
        let mut all: IndexSet<&str> = gone.iter().flat_map(|&at| forms(at)).collect();
        if let Some(judgement) = judgement {
            if inherited.is_none() {
                let message = "what this file extends is not a whole language, so its rules are of no judgement yet";
                return Err(Flaw::new(Code::DefinitionName, judgement, message));
            } else if !all.contains(judgement) {
                let flaw =
                    Flaw::new(Code::DefinitionName, judgement, format!("no rule {} concludes this", quoted(name)));
                return Err(flaw
                    .help(format!("it is a rule of {}", listed(&Vec::from_iter(all.into_iter().map(quoted)), "and"))));
            }
            gone.retain(|&at| forms(at).contains(judgement));
            if gone.iter().any(|&at| forms(at).len() > 1) {
                let message = format!("{} is drawn once for several judgements", quoted(name));
                return Err(
                    Flaw::new(Code::DefinitionName, name, message).help("remove it whole, and draw what should stay")
                );
            }
        } else {
            all.retain(|form| {
                !removals.iter().any(|&(kind, name)| matches!(kind, Removal::Judgement) && name == *form)
            });
            if gone.len() > 1 && all.len() > 1 {
                let names: Vec<String> = all.iter().copied().map(quoted).collect();
                let message = format!("this removes rules of the judgements {}", listed(&names, "and"));
                let fault = Fault::warning(Code::DefinitionRemoval, Span::new(0, name.len()), message).help(format!(
                    "say which is meant, as in `remove rules {name} of {}`, with a line for each",
                    all[0]
                ));
                self.warnings.push(Flaw { text: name, fault });
            }
        }
        for at in gone.into_iter().rev() {
            self.removed_rules.push((self.rules.remove(at).0, self.layers.0.len()));
        }
        Ok(())
    }

    fn remove_restrictions(&mut self, pattern: &'a str) -> Result<(), Flaw<'a>> {
        let (before, all) = (self.restrictions.len(), std::mem::take(&mut self.restrictions));
        let patterns: Vec<String> = all.iter().map(|own| quoted(own.pattern)).collect();
        let kept =
            all.into_iter().filter(|own| !pattern.is_empty() && self.outline(own.pattern) != self.outline(pattern));
        self.restrictions = kept.collect();
        if self.restrictions.len() < before {
            return Ok(());
        }
        let flaw = Flaw::new(Code::DefinitionName, pattern, "there is no such inherited restriction");
        Err(if patterns.is_empty() { flaw } else { flaw.help(format!("expected {}", listed(&patterns, "or"))) })
    }
}

/// The names of the judgements that a drawing's rules conclude.
fn concluded<'l>(language: &'l Language, drawing: &Drawing) -> IndexSet<&'l str> {
    let place = origin(&language.sources, drawing.name);
    let rules = language.rules.iter().filter(|rule| language.figures[rule.figure].origin == place);
    let forms = rules.filter_map(|rule| language.form(&language.terms, rule.conclusion));
    forms.filter(|form| form.hidden.is_none()).map(|form| form.name.as_str()).collect()
}
