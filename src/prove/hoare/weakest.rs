//! The weakest precondition of code that has no loop.

use super::assertions::Store;
use super::derive::Builder;
use super::program::Program;
use crate::kernel::term::Term;
use crate::prove::Context;

/// With more commands that branch than this, a conjunct for each way would be too long to read.
const MOST_SPELT_OUT: usize = 4;

impl Context<'_> {
    /// What the rules need before the program's body, unless that has a loop or a hole.
    pub fn weakest(&mut self, program: &Program) -> Option<Term> {
        if program.points[1..].iter().any(|point| point.assertion.is_none() || point.head.is_some()) {
            return None;
        }
        let after = program.points[program.postcondition()].assertion?;
        let mut builder = Builder::new(self, program.triple());
        builder.merges =
            program.constructs.iter().filter(|construct| construct.edges.len() > 1).count() > MOST_SPELT_OUT;
        let before = builder.block(program, &program.body, after).ok()?.before;
        Some(self.at_the_start(before))
    }

    /// What an assertion says before any command has run, when `old(x)` is `x`.
    pub fn at_the_start(&mut self, assertion: Term) -> Term {
        let store: Store = self.old_values(assertion).into_iter().collect();
        self.substitute(assertion, &store)
    }
}
