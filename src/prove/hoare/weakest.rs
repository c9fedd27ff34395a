//! The weakest precondition of code that has no loop.

use super::assertions::Store;
use super::derive::Builder;
use super::elaborate::Elaborator;
use super::program::Program;
use super::verifier::Verifier;
use super::verify::NEEDED;
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::prove::Context;
use crate::syntax::program::{Annotation, Block, Command, Line, Triple};

/// With more commands that branch than this, a conjunct for each way would be too long to read.
const MOST_SPELT_OUT: usize = 4;

impl Context<'_> {
    /// What the rules need before the program's body, unless that has a loop or a hole.
    pub fn weakest(&mut self, program: &Program) -> Option<Term> {
        let before = self.before_body(program, program.points[program.postcondition()].assertion?)?;
        Some(self.at_the_start(before))
    }

    fn before_body(&mut self, program: &Program, after: Term) -> Option<Term> {
        let within = &program.points[1..program.postcondition()];
        if within.iter().any(|point| point.assertion.is_none() || point.head.is_some()) {
            return None;
        }
        let mut builder = Builder::new(self, program.triple());
        builder.merges =
            program.constructs.iter().filter(|construct| construct.edges.len() > 1).count() > MOST_SPELT_OUT;
        Some(builder.block(program, &program.body, after).ok()?.before)
    }

    /// What an assertion says before any command has run, when `old(x)` is `x`.
    pub fn at_the_start(&mut self, assertion: Term) -> Term {
        let store: Store = self.old_values(assertion).into_iter().collect();
        self.substitute(assertion, &store)
    }
}

impl Verifier<'_> {
    /// A command as the rules of partial correctness read it, with a hole for each assertion.
    pub fn unannotated(&mut self, term: Term) -> Option<Program> {
        let (span, mut remarks) = (Span::default(), Vec::new());
        self.require(&NEEDED, "annotated programs", span).ok()?;
        let (blocks, phrases, invariants) = Default::default();
        let lines = vec![Line::Command(Command { term, span, blocks, phrases, invariants, variant: None })];
        let hole = Annotation { assertion: None, span, justification: None };
        let triple = Triple { total: false, before: hole, measure: None, body: Block { term, lines }, after: hole };
        Elaborator::new(self, false, &[term], &mut remarks).whole(&triple).ok()
    }

    /// What the rules need before a command so that `after` holds after it, unless it has a loop.
    pub fn needed_before(&mut self, command: Term, after: Term) -> Option<Term> {
        let program = self.unannotated(command)?;
        self.before_body(&program, after)
    }
}
