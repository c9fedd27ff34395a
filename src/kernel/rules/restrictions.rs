//! Restrictions: conditions that a phrase must meet, beyond its grammar, to be in the language.

use super::{Bindings, Failure, Kernel};
use crate::kernel::language::Restriction;
use crate::kernel::term::{Term, deeper};

impl Kernel<'_> {
    /// Checks that each part of the phrase meets the language's restrictions. The arena remembers
    /// the parts that do, so none is looked at twice.
    #[inline]
    pub fn vet(&mut self, phrase: Term) -> Result<(), Failure> {
        if self.language.restrictions.is_empty() { Ok(()) } else { self.vet_parts(phrase) }
    }

    fn vet_parts(&mut self, phrase: Term) -> Result<(), Failure> {
        // An arbitrary phrase stands for one of the language's.
        if self.terms.is_vetted(phrase) || self.terms.is_opaque(phrase) {
            return Ok(());
        }
        for part in self.terms.args_of(phrase) {
            if !self.terms.is_vetted(part) {
                deeper(|| self.vet_parts(part))?;
            }
        }
        for (at, restriction) in self.language.restrictions.iter().enumerate() {
            if !self.meets(restriction, phrase)? {
                return Err(Failure::Forbidden { restriction: at, phrase });
            }
        }
        self.terms.set_vetted(phrase);
        Ok(())
    }

    fn meets(&mut self, restriction: &Restriction, phrase: Term) -> Result<bool, Failure> {
        let mut bindings = Bindings::new(restriction.variables.len());
        match bindings.bind(self.terms, restriction.pattern, phrase).and_then(|()| bindings.finish(self.terms)) {
            Err(Failure::Mismatch { .. }) => return Ok(true),
            matched => matched?,
        }
        match restriction.conditions.iter().try_for_each(|condition| self.test(&condition.test, &mut bindings)) {
            Err(doubt @ (Failure::Doubt(_) | Failure::Unsettled(_))) => Err(doubt),
            tested => Ok(tested.is_ok()),
        }
    }
}
