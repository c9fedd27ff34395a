//! Checks that a program uses each name in one way: as a number, an array or a truth value.

use super::assertions::PhraseKind;
use super::program::{Construct, Demand, Start};
use super::verifier::Verifier;
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::solver::{Misuse, Sort as Type};
use crate::syntax::program::Written;

impl Verifier<'_> {
    /// Notes an assertion or a component of a variant.
    pub(super) fn annotation(&mut self, written: Written, kind: PhraseKind) -> Result<(), Fault> {
        self.annotations.push((written.span, kind));
        self.check_type(written, kind, if kind == PhraseKind::Expression { Type::Int } else { Type::Bool })
    }

    /// Checks each phrase of a command on its own.
    pub(super) fn check_phrases(&mut self, phrases: &[Written]) -> Result<(), Fault> {
        for &phrase in phrases {
            if self.is_of(PhraseKind::Expression, phrase.term) {
                let typed = self.cx.prover.check_alike(self.cx.terms, &mut self.typing, phrase.term, phrase.term);
                typed.map_err(|misuse| self.misuse_in(&[phrase], phrase.span, misuse))?;
            } else if self.is_of(PhraseKind::Assertion, phrase.term) {
                self.annotation(phrase, PhraseKind::Assertion)?;
            }
        }
        Ok(())
    }

    /// Checks the conditions and the assignments that a command's rule makes of its phrases.
    pub(super) fn check_construct(&mut self, construct: &Construct) -> Result<(), Fault> {
        let mut check = || {
            self.check_demand(&construct.entry)?;
            for edge in &construct.edges {
                self.check_start(&edge.from)?;
                self.check_demand(&edge.to)?;
            }
            self.check_start(&construct.exit)
        };
        check().map_err(|misuse| self.misuse_in(&construct.phrases, self.first_line(construct.span), misuse))
    }

    fn check_start(&mut self, start: &Start) -> Result<(), Misuse> {
        start.conditions.iter().try_for_each(|&condition| self.check_condition(condition))
    }

    fn check_demand(&mut self, demand: &Demand) -> Result<(), Misuse> {
        match demand {
            Demand::Holds(condition) => self.check_condition(*condition),
            Demand::Arrive(_, store) => store.iter().try_for_each(|(&variable, &value)| {
                self.cx.prover.check_alike(self.cx.terms, &mut self.typing, variable, value)
            }),
            Demand::All(parts) => parts.iter().try_for_each(|part| self.check_demand(part)),
            Demand::Given(condition, rest) => self.check_condition(*condition).and_then(|()| self.check_demand(rest)),
        }
    }

    fn check_condition(&mut self, condition: Term) -> Result<(), Misuse> {
        self.cx.prover.check_sort(self.cx.terms, &mut self.typing, condition, Type::Bool)
    }

    /// The error, at the part of these phrases that it is about, or else at `whole`.
    fn misuse_in(&mut self, phrases: &[Written], whole: Span, misuse: Misuse) -> Fault {
        let place = match misuse {
            Misuse::Sort(part, ..) => self.locate_among(phrases, part),
            _ => None,
        };
        self.misuse(place.unwrap_or(whole), misuse)
    }

    /// Where a part of one of these phrases is written.
    pub fn locate_among(&mut self, phrases: &[Written], part: Term) -> Option<Span> {
        phrases.iter().find_map(|phrase| {
            let kind = if self.is_of(PhraseKind::Expression, phrase.term) {
                PhraseKind::Expression
            } else {
                PhraseKind::Assertion
            };
            if phrase.term == part { Some(phrase.span) } else { self.locate(phrase.span, kind, part) }
        })
    }

    pub fn first_line(&self, span: Span) -> Span {
        self.source.span(self.source.slice(span).split('\n').next().unwrap_or_default().trim_end())
    }
}
