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
        let at_the_start: Store = self.old_values(before).into_iter().collect();
        Some(self.substitute(before, &at_the_start))
    }
}
