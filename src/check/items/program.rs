//! The items of Hoare logic: `program`, `lemma` and `axiom`.

use crate::base::diagnostic::Fault;
use crate::base::source::Source;
use crate::check::checked::{Annotated, Body, Checked};
use crate::check::scope::Scope;
use crate::check::verdict::Verdict;
use crate::explain::ProgramExplainer;
use crate::kernel::Theorem;
use crate::prove::hoare::{Verified, Verifier};
use crate::syntax::proof::{Item, ItemKind};

impl Scope {
    /// Checks a `program` or a `lemma`.
    pub(in crate::check) fn verify(&mut self, source: &Source, checked: &mut Checked) {
        let (Item { kind, body, .. }, name) = (checked.item, checked.heading);
        if let Err(fault) = self.avoids_broken_words(source, body) {
            return checked.add(fault);
        }
        let mut verifier = Verifier::new(self.context(), source, body);
        let verified = if kind == ItemKind::Lemma { verifier.lemma(name, body) } else { verifier.program(name, body) };
        conclude(verifier, verified, checked);
    }

    /// Takes an `axiom` on trust, and perhaps warns of it.
    pub(in crate::check) fn axiom(
        &mut self,
        source: &Source,
        item: Item,
        name: String,
    ) -> Result<Option<Fault>, Fault> {
        self.avoids_broken_words(source, item.body)?;
        let place = item.name.unwrap_or(item.keyword);
        let mut verifier = Verifier::new(self.context(), source, item.body);
        let verified = verifier.axiom(place, item.body);
        let (mut faults, theorem) = (ProgramExplainer(verifier).faults(place, &verified).0, verified.theorem.ok());
        let assumes = self.prover.take_axioms_used();
        match theorem {
            Some(theorem) => self.facts.trust(name, theorem, assumes),
            None => self.facts.refuse(name, assumes),
        }
        Ok(faults.pop())
    }
}

/// Gives an item what its verifier found.
pub(super) fn conclude(verifier: Verifier, verified: Verified, checked: &mut Checked) {
    let (faults, outcomes) = ProgramExplainer(verifier).faults(checked.heading, &verified);
    for fault in faults {
        checked.add(fault);
    }
    let Verified { conclusion, derivation, theorem, program, .. } = verified;
    checked.annotated = program.map(|program| Annotated { program, is_derived: theorem.is_ok(), outcomes });
    if theorem.is_err() && !checked.falls_short() {
        checked.lower(Verdict::Invalid);
    }
    checked.steps = derivation.as_ref().map_or(0, |derivation| derivation.steps.len());
    checked.theorems.extend(theorem.ok().or(conclusion.map(Theorem::assume)));
    checked.body = derivation.map_or(Body::Plain, Body::Generated);
}
