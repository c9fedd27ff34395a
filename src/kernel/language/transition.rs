//! Transition relations, and the parts of their judgements.
//!
//! The arguments of a step or a run are, in order: the context if the relation has one, the source,
//! the label of a step or the count of a run if there is one, and the target. Only this file knows that.

use super::{Condition, TokenId};
use crate::kernel::term::{Args, Ctor, Head, Sort, Term, Terms};

/// A transition relation and its closures.
#[derive(Clone, Debug)]
pub struct Transition {
    pub configuration: Sort,
    /// The sort of what stands before the configurations and never changes, as `D` does in `D ⊢ a → b`.
    pub context: Option<Sort>,
    /// What follows the context. There is one exactly if there is a context.
    pub turnstile: Option<TokenId>,
    pub label: Option<Sort>,
    /// The arrow, or what is last in one that has a label.
    pub arrow: TokenId,
    /// `→`
    pub step: Ctor,
    /// `→*`
    pub star: Ctor,
    /// `→^k`
    pub power: Ctor,
    pub finals: Vec<Final>,
}

/// The configurations that match a pattern are final, if its conditions and judgements hold.
#[derive(Clone, Debug)]
pub struct Final {
    pub pattern: Term,
    /// A pattern for the relation's context, if the rest may speak of it.
    pub context: Option<Term>,
    pub conditions: Vec<Condition>,
    /// A metavariable that has no value by then is in only one of these, and may be anything.
    pub judgements: Vec<Term>,
    /// How many metavariables it has.
    pub variables: usize,
}

/// A configuration of one relation, in its context.
#[derive(Clone, Copy, Debug)]
pub struct Configuration<'t> {
    pub relation: &'t Transition,
    pub context: Option<Term>,
    pub phrase: Term,
}

/// How many steps a [`Leg`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    One { label: Option<Term> },
    Any,
    Exactly(Term),
}

/// A step or a run, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Leg<'t> {
    pub source: Configuration<'t>,
    pub length: Length,
    pub target: Term,
}

impl Length {
    /// The label or the count.
    pub fn phrase(self) -> Option<Term> {
        match self {
            Length::One { label } => label,
            Length::Any => None,
            Length::Exactly(count) => Some(count),
        }
    }
}

impl Transition {
    /// The context, the source, the label or the count, and the target, among a judgement's arguments.
    pub fn parts<T: Copy>(&self, arguments: &[T]) -> (Option<T>, T, Option<T>, T) {
        let (context, rest) = arguments.split_at(usize::from(self.context.is_some()));
        (context.first().copied(), rest[0], (rest.len() > 2).then(|| rest[1]), rest[rest.len() - 1])
    }

    /// The arguments of a judgement with these parts.
    pub fn arguments<T>(context: Option<T>, source: T, between: Option<T>, target: T) -> impl Iterator<Item = T> {
        [context, Some(source), between, Some(target)].into_iter().flatten()
    }

    /// The parts of a judgement of this relation.
    pub fn leg(&self, terms: &Terms, judgement: Term) -> Leg<'_> {
        let (context, phrase, between, target) = self.parts(terms.args(judgement));
        let length = match (terms.head(judgement), between) {
            (Head::App(ctor), _) if ctor == self.star => Length::Any,
            (Head::App(ctor), Some(count)) if ctor == self.power => Length::Exactly(count),
            (_, label) => Length::One { label },
        };
        Leg { source: Configuration { relation: self, context, phrase }, length, target }
    }

    /// The constructor of its judgements that take so many steps.
    pub fn ctor(&self, length: Length) -> Ctor {
        match length {
            Length::One { .. } => self.step,
            Length::Any => self.star,
            Length::Exactly(_) => self.power,
        }
    }

    /// The sort of `k` in `→^k`.
    pub fn count(&self, terms: &Terms) -> Sort {
        terms.signature().ctor(self.power).typings[0].arguments[1 + usize::from(self.context.is_some())]
    }
}

impl<'t> Configuration<'t> {
    /// Another configuration of the same relation, in the same context.
    pub fn with(self, phrase: Term) -> Configuration<'t> {
        Configuration { phrase, ..self }
    }

    /// The judgement that it leads to `target`.
    pub fn to(self, terms: &mut Terms, length: Length, target: Term) -> Term {
        let (ctor, between) = (self.relation.ctor(length), length.phrase());
        let arguments: Args = Transition::arguments(self.context, self.phrase, between, target).collect();
        terms.app(ctor, &arguments)
    }

    /// The goal that it takes a step, with unknowns for the label and the target.
    pub fn any_step(self, terms: &mut Terms) -> Term {
        let (target, label) = (terms.var(0, self.relation.configuration), self.relation.label);
        let label = label.map(|sort| terms.var(1, sort));
        self.to(terms, Length::One { label }, target)
    }

    /// The goal `→* ?`.
    pub fn any_run(self, terms: &mut Terms) -> Term {
        let target = terms.var(0, self.relation.configuration);
        self.to(terms, Length::Any, target)
    }
}

impl<'t> Leg<'t> {
    pub fn is_step(self) -> bool {
        matches!(self.length, Length::One { .. })
    }

    /// The configuration that it leads to.
    pub fn end(self) -> Configuration<'t> {
        self.source.with(self.target)
    }

    pub fn judgement(self, terms: &mut Terms) -> Term {
        self.source.to(terms, self.length, self.target)
    }
}
