//! `procedure`, and what a triple owes to the procedures that it calls.

use super::program::conclude;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Source;
use crate::check::checked::Checked;
use crate::check::scope::Scope;
use crate::check::verdict::Verdict;
use crate::prove::hoare::Verifier;
use crate::solver::Operator;

impl Scope {
    /// Checks a `procedure`. From then on its name stands for it, and calls may rest on its contract.
    pub(in crate::check) fn procedure(&mut self, source: &Source, checked: &mut Checked) {
        let (name, body) = (checked.name.clone(), checked.item.body);
        let word = self.terms.symbol(&name);
        let Some(own) = self.context().own_name(&name) else {
            let message = format!("the language `{}` has no procedures", self.language.name);
            return checked.add(
                Fault::error(Code::Annotation, checked.item.keyword, message)
                    .help("they belong to `hoare`, and to languages that extend it"),
            );
        };
        if self.parser.is_keyword(&name) || self.vocabulary.get(word).is_some() || self.prover.has_own_function(&name) {
            return checked.add(Fault::error(
                Code::Duplicate,
                checked.heading,
                format!("{} means something else already", quoted(&name)),
            ));
        }
        self.vocabulary.define_phrase(&self.terms, word, own);
        match self.avoids_broken_words(source, body) {
            Err(fault) => checked.add(fault),
            Ok(()) => {
                let mut verifier = Verifier::new(self.context(), source, body);
                let verified = verifier.procedure(checked.heading, own, body);
                conclude(verifier, verified, checked);
            }
        }
        let Some(&theorem) = checked.theorems.first() else {
            self.broken.insert(name);
            return;
        };
        let procedure = self.terms.args(theorem.judgement())[0];
        self.vocabulary.define_phrase(&self.terms, word, procedure);
        self.procedures.insert(procedure, name);
        if !checked.falls_short() && self.facts.support(&[theorem], &self.terms).proved.is_some() {
            self.facts.add_proved(theorem);
        }
    }

    /// Notes what the commands in an item's conclusion rest on: the procedures that they call, and what they suppose.
    pub(in crate::check) fn note_commands(&mut self, checked: &mut Checked) {
        if !self.prover.operators().has(Operator::Assume) && self.procedures.is_empty() {
            return;
        }
        let conclusions = self.terms.list(checked.theorems.iter().map(|theorem| theorem.judgement()));
        for part in self.terms.parts(conclusions) {
            if let Some((Operator::Assume | Operator::AnyProcedure, _)) =
                self.prover.operators().read(&self.terms, part)
            {
                checked.supposes.push(self.printer().quote(part));
            } else if let Some(name) = self.procedures.get(&part).filter(|&name| *name != checked.name) {
                checked.cites.push(name.clone());
                let verdict = self.facts.earlier().get(name).map_or(Verdict::Invalid, |earlier| earlier.verdict);
                if verdict != Verdict::Valid && checked.generated().is_some() {
                    let message = format!("this calls {}, which is {verdict}", quoted(name));
                    checked.add(
                        self.facts
                            .lapsed(name, checked.heading)
                            .unwrap_or_else(|| Fault::warning(Code::Citation, checked.heading, message)),
                    );
                    checked.lower(verdict);
                }
            }
        }
    }
}
