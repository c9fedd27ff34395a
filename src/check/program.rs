//! The items of Hoare logic: `program`, `lemma`, `function`, `predicate` and `axiom`.

use super::scope::Earlier;
use super::{Checked, Scope, Verdict};
use crate::base::diagnostic::Fault;
use crate::base::source::Source;
use crate::kernel::Theorem;
use crate::prove::hoare::Verified;
use crate::syntax::proof::{Item, ItemKind};

impl Scope {
    /// Checks a `program` or a `lemma`.
    pub(super) fn verify(&mut self, source: &Source, checked: &mut Checked) {
        let (Item { kind, body, .. }, name) = (checked.item, checked.heading);
        if let Err(fault) = self.avoids_broken_words(source, body) {
            return checked.add(fault);
        }
        let Verified { conclusion, derivation, theorem, faults } = match kind {
            ItemKind::Lemma => self.explainer(source, body).verifier().lemma(name, body),
            _ => self.explainer(source, body).verifier().program(name, body),
        };
        faults.into_iter().for_each(|fault| checked.add(fault));
        if theorem.is_none() && checked.verdict == Verdict::Valid {
            checked.verdict = Verdict::Invalid;
        }
        checked.steps = derivation.as_ref().map_or(0, |derivation| derivation.steps.len());
        checked.theorems.extend(theorem.or(conclusion.map(Theorem::assume)));
        checked.derivation = derivation;
    }

    /// Defines a `function` or a `predicate`.
    pub(super) fn function(&mut self, source: &Source, item: Item) -> Result<(), Fault> {
        self.avoids_broken_words(source, item.body)?;
        self.explainer(source, item.body).verifier().function(item.keyword, item.body, item.kind == ItemKind::Predicate)
    }

    /// Takes an `axiom` on trust, and perhaps warns of it.
    pub(super) fn axiom(&mut self, source: &Source, item: Item, name: String) -> Result<Option<Fault>, Fault> {
        self.avoids_broken_words(source, item.body)?;
        let place = item.name.unwrap_or(item.keyword);
        let Verified { theorem, mut faults, .. } = self.explainer(source, item.body).verifier().axiom(place, item.body);
        let verdict = if theorem.is_some() { Verdict::Valid } else { Verdict::Invalid };
        let assumes = self.prover.take_axioms_used();
        self.earlier.insert(name, Earlier { verdict, theorems: theorem.into_iter().collect(), assumes });
        Ok(faults.pop())
    }

    /// Notes what an item owes to the prover, and refuses a tree that calls a function with an error.
    pub(super) fn settle_assertions(&mut self, source: &Source, checked: &mut Checked) {
        checked.assumes.extend(self.prover.take_axioms_used());
        checked.obligations = self.prover.take_record();
        if self.prover.has_broken_function() && checked.verdict != Verdict::Invalid {
            let steps = checked.written.iter().flat_map(|written| written.tree.steps.iter().zip(&written.judgements));
            let fault = steps.into_iter().find_map(|(step, &judgement)| {
                let misuse = self.prover.broken_call(&self.terms, judgement?)?;
                Some(self.explainer(source, step.judgement).verifier().misuse(step.judgement, misuse))
            });
            fault.into_iter().for_each(|fault| checked.add(fault));
        }
    }
}
