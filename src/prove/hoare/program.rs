//! An annotated program: commands, each with what its rule says, and the points where an assertion stands.

use super::assertions::Store;
use crate::base::source::Span;
use crate::kernel::Bindings;
use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::solver::Operator;
use crate::syntax::program::{Annotation, Written};

/// An index into [`Program::points`].
pub type PointId = usize;
/// An index into [`Program::constructs`].
pub type ConstructId = usize;
/// An index into [`Program::variants`].
pub type VariantId = usize;
/// A metavariable of a rule that stands for an assertion which the command does not give.
pub type Label = usize;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub total: bool,
    /// In the order of the text, from the precondition to the postcondition.
    pub points: Vec<Point>,
    pub constructs: Vec<Construct>,
    pub variants: Vec<Variant>,
    /// What stands between the precondition and the postcondition. It has a command that is no assertion.
    pub body: Vec<Command>,
    /// The measure of the recursive procedure that it is the body of.
    pub measure: Option<VariantId>,
    /// Every variable that is free in it.
    pub variables: Vec<Term>,
}

/// A place that must be reached with its assertion true, and after which nothing else is known.
#[derive(Clone, Debug)]
pub struct Point {
    /// `None` is a hole.
    pub assertion: Option<Term>,
    /// With its brackets.
    pub span: Span,
    /// How it is written. An invariant may have several clauses, or none.
    pub clauses: Vec<Annotation>,
    /// Conjuncts that the checker adds to the assertion.
    pub carried: Vec<Term>,
    /// Set if the assertion is a loop's invariant.
    pub head: Option<LoopHead>,
}

#[derive(Clone, Copy, Debug)]
pub struct LoopHead {
    pub construct: ConstructId,
    /// The assertion that serves as its invariant, if it states none.
    pub borrowed: Option<Position>,
}

/// Where an assertion stands beside a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Before,
    First,
    Last,
}

#[derive(Clone, Debug)]
pub struct Variant {
    /// Each component, with a new variable for its value at the start of a round or a call.
    pub components: Vec<(Term, Term)>,
    pub span: Span,
    /// Whether it is still to be filled in. Its one component is then 0.
    pub is_hole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Assert(PointId),
    Construct(ConstructId),
}

/// A command, as a graph whose nodes are the labels of its rule and whose edges are the rule's premises.
#[derive(Clone, Debug)]
pub struct Construct {
    pub term: Term,
    pub span: Span,
    /// The guards and other phrases that are written in it.
    pub phrases: Vec<Written>,
    pub rule: RuleId,
    /// The values that the rule's conditions start from, with a placeholder for each label.
    pub bindings: Bindings,
    /// The rule's precondition.
    pub entry: Demand,
    /// Each comes after those that lead to it, except by way of the invariant.
    pub edges: Vec<Edge>,
    /// The rule's postcondition.
    pub exit: Start,
    /// The label that edges lead back to, if it is a loop.
    pub invariant: Option<(Label, PointId)>,
    pub variant: Option<VariantId>,
    /// Whether a value is chosen freely in it, outside its edges' bodies.
    pub chooses: bool,
}

/// A premise that is a triple, or an implication, whose body is empty.
#[derive(Clone, Debug)]
pub struct Edge {
    /// Which of the rule's triples and implications it is.
    pub premise: usize,
    pub from: Start,
    pub body: Vec<Command>,
    pub to: Demand,
}

/// What a rule takes to be known.
#[derive(Clone, Debug)]
pub struct Start {
    /// With the substitution that is applied to it.
    pub label: Option<(Label, Store)>,
    pub conditions: Vec<Term>,
}

/// What a rule asks to be shown.
#[derive(Clone, Debug)]
pub enum Demand {
    Holds(Term),
    /// The label's assertion, after these assignments.
    Arrive(Label, Store),
    All(Vec<Demand>),
    Given(Term, Box<Demand>),
}

impl Demand {
    /// Each label in it, with its assignments.
    pub fn arrivals(&self) -> Vec<(Label, &Store)> {
        match self {
            Demand::Holds(_) => Vec::new(),
            Demand::Arrive(label, store) => vec![(*label, store)],
            Demand::All(parts) => parts.iter().flat_map(Demand::arrivals).collect(),
            Demand::Given(_, rest) => rest.arrivals(),
        }
    }

    pub fn leads_to(&self, label: Label) -> bool {
        self.arrivals().iter().any(|&(own, _)| own == label)
    }
}

impl Construct {
    /// The point of its invariant, if that is this label.
    pub fn point_of(&self, label: Label) -> Option<PointId> {
        self.invariant.filter(|&(own, _)| own == label).map(|(_, point)| point)
    }

    /// The label that an edge starts from, unless that is the invariant.
    pub fn inner_label(&self, start: &Start) -> Option<Label> {
        start.label.as_ref().map(|&(label, _)| label).filter(|&label| self.point_of(label).is_none())
    }

    /// The written phrases that decide which edge is taken.
    pub fn guards(&self) -> impl Iterator<Item = Written> {
        let starts = || self.edges.iter().map(|edge| &edge.from).chain([&self.exit]);
        self.phrases.iter().copied().filter(move |phrase| starts().any(|start| start.conditions.contains(&phrase.term)))
    }
}

impl Program {
    pub fn triple(&self) -> Operator {
        if self.total { Operator::Total } else { Operator::Partial }
    }

    pub fn postcondition(&self) -> PointId {
        self.points.len() - 1
    }

    /// The loop that has this invariant, if it is one.
    pub fn loop_at(&self, point: PointId) -> Option<&Construct> {
        self.points[point].head.map(|head| &self.constructs[head.construct])
    }

    pub fn has_hole(&self) -> bool {
        self.points.iter().any(|point| point.assertion.is_none()) || self.variants.iter().any(|variant| variant.is_hole)
    }

    /// Whether some way through the block meets no assertion and no loop.
    pub fn falls_through(&self, block: &[Command]) -> bool {
        block.iter().all(|&command| {
            let Command::Construct(id) = command else { return false };
            let Construct { invariant, edges, .. } = &self.constructs[id];
            invariant.is_none() && (edges.is_empty() || edges.iter().any(|edge| self.falls_through(&edge.body)))
        })
    }
}
