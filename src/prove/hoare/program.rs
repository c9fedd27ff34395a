//! An annotated program: commands, and the points among them where an assertion stands.

use crate::base::source::Span;
use crate::kernel::term::Term;

/// An index into [`Program::points`].
pub type PointId = usize;

/// A phrase, and where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub term: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub total: bool,
    /// In the order of the text, from the precondition to the postcondition.
    pub points: Vec<Point>,
    /// What stands between those two. Like every block, it has a command that is no assertion.
    pub body: Vec<Command>,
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
    /// Conjuncts that the checker adds to the assertion.
    pub carried: Vec<Term>,
    /// Set if the assertion is a loop's invariant.
    pub head: Option<LoopHead>,
}

#[derive(Clone, Copy, Debug)]
pub struct LoopHead {
    pub guard: Written,
    pub variant: Option<Variant>,
}

#[derive(Clone, Copy, Debug)]
pub struct Variant {
    pub measure: Written,
    /// A new variable, for the measure's value at the start of a round.
    pub old: Term,
}

#[derive(Clone, Debug)]
pub enum Command {
    /// `skip` or an assignment, with the variable that it changes and that variable's new value.
    Simple {
        term: Term,
        update: Option<(Term, Term)>,
    },
    Assert(PointId),
    If {
        guard: Written,
        then: Vec<Command>,
        otherwise: Vec<Command>,
    },
    While {
        invariant: PointId,
        body: Vec<Command>,
    },
}

impl Program {
    pub fn postcondition(&self) -> PointId {
        self.points.len() - 1
    }

    /// The head of the loop that has this invariant.
    pub fn head(&self, invariant: PointId) -> LoopHead {
        self.points[invariant].head.expect("a loop names the point of its own invariant")
    }

    pub fn has_hole(&self) -> bool {
        let lacks_variant = |head: LoopHead| self.total && head.variant.is_none();
        self.points.iter().any(|point| point.assertion.is_none() || point.head.is_some_and(lacks_variant))
    }
}

/// Whether some way through the block meets no assertion and no loop.
pub fn falls_through(block: &[Command]) -> bool {
    block.iter().all(|command| match command {
        Command::Simple { .. } => true,
        Command::If { then, otherwise, .. } => falls_through(then) || falls_through(otherwise),
        Command::Assert(_) | Command::While { .. } => false,
    })
}
