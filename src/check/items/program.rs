//! The items of Hoare logic: `program`, `lemma`, `function`, `predicate` and `axiom`.

use super::scope::Earlier;
use super::{Checked, Scope, Verdict};
use crate::base::diagnostic::Fault;
use crate::base::source::Source;
use crate::explain::ProgramExplainer;
use crate::kernel::Theorem;
use crate::prove::hoare::{Verified, Verifier};
use crate::syntax::proof::{Item, ItemKind};

impl Scope {
    /// Checks a `program` or a `lemma`.
    pub(super) fn verify(&mut self, source: &Source, checked: &mut Checked) {
        let (Item { kind, body, .. }, name) = (checked.item, checked.heading);
        if let Err(fault) = self.avoids_broken_words(source, body) {
            return checked.add(fault);
        }
        let mut verifier = Verifier::new(self.context(), source, body);
        let verified = if kind == ItemKind::Lemma { verifier.lemma(name, body) } else { verifier.program(name, body) };
        for fault in ProgramExplainer(verifier).faults(name, &verified) {
            checked.add(fault);
        }
        let Verified { conclusion, derivation, theorem, .. } = verified;
        if theorem.is_err() && checked.verdict == Verdict::Valid {
            checked.verdict = Verdict::Invalid;
        }
        checked.steps = derivation.as_ref().map_or(0, |derivation| derivation.steps.len());
        checked.theorems.extend(theorem.ok().or(conclusion.map(Theorem::assume)));
        checked.derivation = derivation;
    }

    /// Defines a `function` or a `predicate`.
    pub(super) fn function(&mut self, source: &Source, item: Item) -> Result<(), Fault> {
        self.avoids_broken_words(source, item.body)?;
        let mut verifier = Verifier::new(self.context(), source, item.body);
        let defined = verifier.function(item.keyword, item.body, item.kind == ItemKind::Predicate);
        defined.map_err(|rejection| ProgramExplainer(verifier).rejection(item.keyword, &rejection))
    }

    /// Takes an `axiom` on trust, and perhaps warns of it.
    pub(super) fn axiom(&mut self, source: &Source, item: Item, name: String) -> Result<Option<Fault>, Fault> {
        self.avoids_broken_words(source, item.body)?;
        let place = item.name.unwrap_or(item.keyword);
        let mut verifier = Verifier::new(self.context(), source, item.body);
        let verified = verifier.axiom(place, item.body);
        let (mut faults, theorem) = (ProgramExplainer(verifier).faults(place, &verified), verified.theorem.ok());
        let verdict = if theorem.is_some() { Verdict::Valid } else { Verdict::Invalid };
        let assumes = self.prover.take_axioms_used();
        self.earlier.insert(name, Earlier { verdict, theorems: theorem.into_iter().collect(), assumes });
        Ok(faults.pop())
    }

    /// Notes what an item owes to the prover, and refuses a tree that calls a function with an error.
    pub(super) fn settle_assertions(&mut self, source: &Source, checked: &mut Checked) {
        checked.assumes.extend(self.prover.take_axioms_used());
        checked.obligations = self.prover.take_record();
        if !self.prover.has_broken_function() || checked.verdict == Verdict::Invalid {
            return;
        }
        let mut steps = checked.written.iter().flat_map(|written| written.tree.steps.iter().zip(&written.judgements));
        let broken = steps
            .find_map(|(step, &judgement)| Some((step.judgement, self.prover.broken_call(&self.terms, judgement?)?)));
        if let Some((span, misuse)) = broken {
            checked.add(Verifier::new(self.context(), source, span).misuse(span, misuse));
        }
    }
}
