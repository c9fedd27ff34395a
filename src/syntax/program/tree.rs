//! A program's phrase, with its annotations and the places of its parts.

use crate::base::source::Span;
use crate::kernel::term::Term;

/// A phrase, and where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub term: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Triple {
    pub total: bool,
    pub before: Annotation,
    /// The `decreases` after the precondition of a procedure.
    pub measure: Option<Measure>,
    pub body: Block,
    pub after: Annotation,
}

/// An assertion in brackets.
#[derive(Clone, Copy, Debug)]
pub struct Annotation {
    /// Without its brackets. `None` is a hole.
    pub assertion: Option<Written>,
    /// With its brackets.
    pub span: Span,
    /// The words after it that say how it follows, such as `Implied`.
    pub justification: Option<Span>,
}

/// `variant { e1, e2 }`
#[derive(Clone, Debug)]
pub struct Measure {
    /// None make a hole.
    pub components: Vec<Written>,
    /// With its brackets.
    pub span: Span,
}

/// A sequence of commands and assertions, however it is bracketed. It has at least one command.
#[derive(Clone, Debug)]
pub struct Block {
    /// Without annotations.
    pub term: Term,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub enum Line {
    Assertion(Annotation),
    Command(Command),
}

/// What is written as one command. A notation or an abbreviation may have more in its term than in its parts.
#[derive(Clone, Debug)]
pub struct Command {
    /// Without annotations.
    pub term: Term,
    pub span: Span,
    /// The outermost sequences of commands that are written in it, in the order of the text.
    pub blocks: Vec<Block>,
    /// The outermost expressions, guards and assertions that are written in it outside those.
    pub phrases: Vec<Written>,
    pub invariants: Vec<Annotation>,
    pub variant: Option<Measure>,
}

impl Triple {
    /// Replaces each of its terms.
    pub fn map(&mut self, replace: &mut dyn FnMut(Term) -> Term) {
        self.before.map(replace);
        self.body.map(replace);
        self.after.map(replace);
        for component in self.measure.iter_mut().flat_map(|measure| &mut measure.components) {
            component.term = replace(component.term);
        }
    }
}

impl Annotation {
    fn map(&mut self, replace: &mut dyn FnMut(Term) -> Term) {
        if let Some(assertion) = &mut self.assertion {
            assertion.term = replace(assertion.term);
        }
    }
}

impl Block {
    fn map(&mut self, replace: &mut dyn FnMut(Term) -> Term) {
        self.term = replace(self.term);
        for line in &mut self.lines {
            match line {
                Line::Assertion(annotation) => annotation.map(replace),
                Line::Command(command) => crate::kernel::term::deeper(|| command.map(replace)),
            }
        }
    }
}

impl Command {
    fn map(&mut self, replace: &mut dyn FnMut(Term) -> Term) {
        self.term = replace(self.term);
        for phrase in self.phrases.iter_mut().chain(self.variant.iter_mut().flat_map(|measure| &mut measure.components))
        {
            phrase.term = replace(phrase.term);
        }
        for invariant in &mut self.invariants {
            invariant.map(replace);
        }
        for block in &mut self.blocks {
            block.map(replace);
        }
    }
}
