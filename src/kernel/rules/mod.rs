//! The kernel: it checks one rule instance, and it alone makes a [`Theorem`].
//!
//! Everything else proposes. A bug elsewhere can make a right proof fail, but a wrong proof gets
//! through only by a bug here, in `term`, or in the [`Oracle`]. The kernel has no I/O and no
//! message text: it says that a step fails, and `explain` works out why.

mod choices;
mod derivation;
mod evaluate;
mod matching;
mod renaming;
mod restrictions;
mod schemes;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::kernel::language::{Condition, Language, RuleId, Test};
use crate::kernel::term::{Ctor, Doubt, Head, Term, Terms};
pub use choices::Choices;
pub use derivation::{Derivation, Reason};
pub(super) use evaluate::calculate;
pub use matching::{Bindings, clash};

/// The most work that the side conditions of one step may take, unless set otherwise.
pub const DEFAULT_FUEL: u64 = 5_000_000;

/// A judgement that follows by the language's rules from its hypotheses.
#[derive(Clone, Copy, Debug)]
pub struct Theorem {
    judgement: Term,
    /// [`Term::NIL`], a judgement, or a pair of these.
    hypotheses: Term,
}

impl Theorem {
    /// A judgement follows from itself.
    pub fn assume(judgement: Term) -> Theorem {
        Theorem { judgement, hypotheses: judgement }
    }

    /// A judgement that has been shown to follow from these.
    #[inline]
    pub(in crate::kernel) fn inferred(terms: &mut Terms, judgement: Term, premises: &[Theorem]) -> Theorem {
        let hypotheses = premises.iter().fold(Term::NIL, |all, premise| match (all, premise.hypotheses) {
            (Term::NIL, only) | (only, Term::NIL) => only,
            (all, more) if all == more => all,
            (all, more) => terms.app(Ctor::PAIR, &[all, more]),
        });
        Theorem { judgement, hypotheses }
    }

    pub fn judgement(self) -> Term {
        self.judgement
    }

    /// The judgements that it was derived from.
    pub fn hypotheses(self, terms: &Terms) -> Vec<Term> {
        let (mut pending, mut seen) = (vec![self.hypotheses], rustc_hash::FxHashSet::default());
        let mut found = Vec::new();
        while let Some(next) = pending.pop() {
            match terms.head(next) {
                _ if next == Term::NIL || !seen.insert(next) => {}
                Head::App(Ctor::PAIR) => pending.extend(terms.args(next).iter().rev()),
                _ => found.push(next),
            }
        }
        found
    }
}

/// Decides `valid(A)`.
pub trait Oracle {
    /// Whether the assertion is true in every state. `None` is "cannot tell".
    fn valid(&mut self, terms: &mut Terms, assertion: Term) -> Option<bool>;
}

/// An oracle that can never tell.
pub struct NoOracle;

impl Oracle for NoOracle {
    fn valid(&mut self, _: &mut Terms, _: Term) -> Option<bool> {
        None
    }
}

/// Why a step is not an instance of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    PremiseCount,
    /// `found` does not match this part of the rule, given what matched before.
    Mismatch {
        pattern: Term,
        found: Term,
    },
    /// A side condition is false.
    False,
    /// A side condition reads a key that the map does not have.
    NoEntry {
        map: Term,
        key: Term,
    },
    /// A function has no value here: no equation matches, or this one says so.
    Undefined {
        function: usize,
        arguments: Vec<Term>,
        equation: Option<usize>,
    },
    /// A side condition applies an operation to a value that it makes no sense for.
    Meaningless(Term),
    /// A part of the judgement breaks this one of the language's restrictions.
    Forbidden {
        restriction: usize,
        phrase: Term,
    },
    /// The oracle refuted this assertion.
    Refuted(Term),
    /// The oracle could not settle this assertion.
    Unsettled(Term),
    Doubt(Doubt),
}

impl From<Doubt> for Failure {
    fn from(doubt: Doubt) -> Failure {
        Failure::Doubt(doubt)
    }
}

impl Failure {
    /// Whether it is "cannot tell", and not "no".
    pub fn is_doubt(&self) -> bool {
        matches!(self, Failure::Unsettled(_) | Failure::Doubt(_))
    }

    /// Whether more resources might have shown the step to be right.
    pub fn is_undecided(&self) -> bool {
        matches!(self, Failure::Unsettled(_) | Failure::Doubt(Doubt::TooLarge))
    }
}

/// The rules of one language, and the arena that they are applied in.
pub struct Kernel<'a> {
    pub language: &'a Language,
    pub terms: &'a mut Terms,
    pub oracle: &'a mut dyn Oracle,
    pub fuel: u64,
}

impl Kernel<'_> {
    /// Concludes `judgement` by `rule` from `premises`, which are in the rule's order.
    pub fn infer(&mut self, rule: RuleId, judgement: Term, premises: &[Theorem]) -> Result<Theorem, Failure> {
        let rule = self.language.rule(rule);
        if premises.len() != rule.premises.len() {
            return Err(Failure::PremiseCount);
        } else if self.terms.has_var(judgement) {
            return Err(Doubt::Arbitrary(judgement).into());
        }
        self.vet(judgement)?;
        let mut bindings = Bindings::new(rule.variables.len());
        bindings.bind(self.terms, rule.conclusion, judgement)?;
        for (&pattern, premise) in rule.premises.iter().zip(premises) {
            bindings.bind(self.terms, pattern, premise.judgement)?;
        }
        self.satisfy(&rule.conditions, &mut bindings)?;
        Ok(Theorem::inferred(self.terms, judgement, premises))
    }

    /// The theorem, with its judgement written in another way.
    pub fn restate(&mut self, theorem: Theorem, judgement: Term) -> Result<Theorem, Failure> {
        if self.terms.same(theorem.judgement, judgement)? {
            self.vet(judgement)?;
            Ok(Theorem { judgement, ..theorem })
        } else {
            Err(Failure::Mismatch { pattern: theorem.judgement, found: judgement })
        }
    }

    /// A theorem that was proved in another arena of this language, copied into this one.
    pub fn import(&mut self, theorem: Theorem, from: &Terms, copied: &mut FxHashMap<Term, Term>) -> Option<Theorem> {
        if !Arc::ptr_eq(from.signature(), self.terms.signature()) {
            return None;
        }
        let judgement = self.terms.import(from, theorem.judgement, copied)?;
        Some(Theorem { judgement, hypotheses: self.terms.import(from, theorem.hypotheses, copied)? })
    }

    /// Looks for a way to finish the bindings in which all the conditions hold.
    #[inline]
    fn satisfy(&mut self, mut conditions: &[Condition], bindings: &mut Bindings) -> Result<(), Failure> {
        while bindings.waiting.is_empty() {
            let Some((first, rest)) = conditions.split_first() else { return Ok(()) };
            self.start_test(&first.test, bindings)?;
            conditions = rest;
        }
        self.satisfy_some_way(conditions, bindings)
    }

    #[inline(never)]
    fn satisfy_some_way(&mut self, conditions: &[Condition], bindings: &mut Bindings) -> Result<(), Failure> {
        let Kernel { language, terms, oracle, fuel } = self;
        let accept = &mut |terms: &mut Terms, way: &mut Bindings| {
            Kernel { language, terms, oracle: *oracle, fuel: *fuel }.satisfy(conditions, way)
        };
        *bindings = Choices::new(terms, *fuel, accept).find(bindings.clone())?;
        Ok(())
    }

    /// Checks one side condition, which may give more metavariables their values in the first way that fits.
    pub fn test(&mut self, test: &Test, bindings: &mut Bindings) -> Result<(), Failure> {
        self.start_test(test, bindings)?;
        bindings.finish(self.terms)
    }

    /// [`Kernel::test`], but a pattern that may match in several ways is left waiting.
    fn start_test(&mut self, test: &Test, bindings: &mut Bindings) -> Result<(), Failure> {
        let holds = match *test {
            Test::Holds(ref expr) => {
                let value = self.evaluate(expr, bindings)?;
                evaluate::truth(self.terms, value)?
            }
            Test::Matches(pattern, ref expr) => {
                let value = self.evaluate(expr, bindings)?;
                return bindings.bind(self.terms, pattern, value);
            }
            Test::Valid(assertion) => {
                let assertion = bindings.build(self.terms, assertion)?;
                return match self.oracle.valid(self.terms, assertion) {
                    Some(true) => Ok(()),
                    Some(false) => Err(Failure::Refuted(assertion)),
                    None => Err(Failure::Unsettled(assertion)),
                };
            }
            Test::Instance(phrase, scheme) => {
                let (phrase, scheme) = (bindings.build(self.terms, phrase)?, bindings.build(self.terms, scheme)?);
                schemes::instantiation(self.terms, scheme, phrase)?.is_some()
            }
            Test::Generalises(scheme, phrase, context) => {
                let (scheme, phrase) = (bindings.build(self.terms, scheme)?, bindings.build(self.terms, phrase)?);
                let context = bindings.build(self.terms, context)?;
                schemes::generalises(self.terms, scheme, phrase, context)?
            }
        };
        if holds { Ok(()) } else { Err(Failure::False) }
    }
}
