//! Restrictions: conditions that a phrase must meet, beyond its grammar, to be in the language.

use super::choices::Run;
use super::{Bindings, Choices, Failure, Kernel};
use crate::kernel::language::Restriction;
use crate::kernel::term::{Doubt, Head, Term, Terms, deeper};

impl Kernel<'_> {
    /// Checks that each part of the phrase meets the language's restrictions. The arena remembers
    /// the parts that do, so none is looked at twice.
    #[inline]
    pub fn vet(&mut self, phrase: Term) -> Result<(), Failure> {
        if self.language.restrictions.is_empty() { Ok(()) } else { self.vet_parts(phrase, self.terms.limit(self.fuel)) }
    }

    fn vet_parts(&mut self, phrase: Term, limit: u64) -> Result<(), Failure> {
        // An arbitrary phrase stands for one of the language's.
        if self.terms.is_vetted(phrase) || self.terms.is_opaque(phrase) {
            return Ok(());
        }
        for part in self.terms.args_of(phrase) {
            if !self.terms.is_vetted(part) {
                deeper(|| self.vet_parts(part, limit))?;
            }
        }
        for (at, restriction) in self.language.restrictions.iter().enumerate() {
            if let Some(phrase) = self.breach(restriction, phrase, limit)? {
                return Err(Failure::Forbidden { restriction: at, phrase });
            }
        }
        self.terms.set_vetted(phrase);
        Ok(())
    }

    /// The phrase, if it breaks the restriction. However a run of an associative operator is grouped,
    /// its parts are the shorter runs, so each that is in neither argument is tried too. One that
    /// starts or ends inside an arbitrary operand needs no try of its own, since that part is no less arbitrary.
    fn breach(&mut self, restriction: &Restriction, phrase: Term, limit: u64) -> Result<Option<Term>, Failure> {
        let pattern = restriction.pattern;
        let ctor = match self.terms.head(phrase) {
            Head::App(ctor) if self.terms.signature().ctor(ctor).associative => ctor,
            _ => return Ok(self.breaks(restriction, Subject::Phrase(phrase))?.then_some(phrase)),
        };
        if !self.terms.is_opaque(pattern) && self.terms.head(pattern) != Head::App(ctor) {
            return Ok(None);
        }
        let (parts, all) = (self.terms.operands(pattern, ctor)?, self.terms.operands(phrase, ctor)?);
        let middle = self.terms.operands(self.terms.args(phrase)[0], ctor)?.len();
        for (start, end) in (0..middle).flat_map(|start| (middle..all.len()).map(move |last| (start, last + 1))) {
            self.terms.spend(1);
            if self.terms.is_past(limit) {
                return Err(Doubt::TooLarge.into());
            }
            let run = Run { ctor, parts: &parts, operands: &all[start..end], whole: (pattern, phrase) };
            if self.breaks(restriction, Subject::Run(run))? {
                return Ok(Some(if end - start == all.len() { phrase } else { self.terms.chain(ctor, run.operands) }));
            }
        }
        Ok(None)
    }

    /// Whether the pattern matches in a way for which a condition fails. A bound name is judged as it is
    /// written, unless the pattern matches only once it is renamed.
    fn breaks(&mut self, restriction: &Restriction, subject: Subject) -> Result<bool, Failure> {
        let Kernel { language, terms, oracle, fuel } = self;
        let mut bindings = Bindings::new(restriction.variables.len());
        let bound = match subject {
            Subject::Phrase(phrase) => bindings.bind(terms, restriction.pattern, phrase),
            Subject::Run(_) => Ok(()),
        };
        let fails = &mut |terms: &mut Terms, way: &mut Bindings| match (Kernel {
            language,
            terms,
            oracle: *oracle,
            fuel: *fuel,
        })
        .satisfy(&restriction.conditions, way)
        {
            Ok(()) => Err(Failure::False),
            Err(doubt) if doubt.is_doubt() => Err(doubt),
            Err(_) => Ok(()),
        };
        let mut choices = Choices::new(terms, *fuel, fails);
        choices.every_name = false;
        let breach = bound.and_then(|()| match subject {
            Subject::Phrase(_) => choices.find(bindings),
            Subject::Run(run) => choices.find_in_run(bindings, &run),
        });
        match breach {
            Err(doubt) if doubt.is_doubt() => Err(doubt),
            breach => Ok(breach.is_ok()),
        }
    }
}

/// What a restriction's pattern is matched against.
#[derive(Clone, Copy)]
enum Subject<'r> {
    Phrase(Term),
    Run(Run<'r>),
}
