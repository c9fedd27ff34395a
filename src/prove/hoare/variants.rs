//! Adds facts to a program's assertions: it guesses many, and keeps those that can be shown.
//!
//! A variant's value at the start of a round has no name that a user could write. So it is the
//! checker that carries what is known of it across the assertions and inner loops of the body.

use super::assertions::Store;
use super::flow::Duty;
use super::program::{Command, Program, Variant};
use super::verifier::Verifier;
use crate::kernel::term::{Term, deeper};
use crate::solver::Operator;

/// How deep a guess about the rest of a round may be, which keeps conditionals from doubling it.
const DEEPEST_GUESS: u32 = 12;

impl Verifier<'_> {
    pub(super) fn propagate_variants(&mut self, program: &mut Program) {
        if program.total {
            self.guess_in_loops(&program.body.clone(), program);
            self.weed(program);
        }
    }

    /// Drops carried facts until each of the rest follows wherever its point is reached.
    pub fn weed(&mut self, program: &mut Program) {
        let count = |program: &Program| program.points.iter().map(|point| point.carried.len()).sum::<usize>();
        let mut before = 0;
        while before != count(program) {
            before = count(program);
            for obligation in self.obligations(program) {
                if matches!(obligation.duty, Duty::Reach | Duty::Keep) {
                    program.points[obligation.target].carried.retain(|&fact| {
                        let goal = self.goal(&obligation.flow, fact);
                        self.shows_quickly(goal)
                    });
                }
            }
        }
    }

    fn guess_in_loops(&mut self, block: &[Command], program: &mut Program) {
        for command in block {
            match command {
                Command::If { then, otherwise, .. } => {
                    deeper(|| self.guess_in_loops(then, program));
                    deeper(|| self.guess_in_loops(otherwise, program));
                }
                Command::While { invariant, body } => {
                    if let Some(variant) = program.head(*invariant).variant {
                        let guesses = self.guesses(variant, body);
                        self.guess_in(body, &guesses, Some(guesses[0]), program);
                    }
                    deeper(|| self.guess_in_loops(body, program));
                }
                Command::Simple { .. } | Command::Assert(_) => {}
            }
        }
    }

    /// That the variant has fallen, has not risen, is unchanged, or was saved in a variable.
    fn guesses(&mut self, variant: Variant, body: &[Command]) -> Vec<Term> {
        let mut guesses =
            [Operator::Less, Operator::AtMost, Operator::Equal].map(|how| self.compared(variant, how)).to_vec();
        for command in body {
            if let Command::Simple { update: Some((variable, value)), .. } = *command
                && value == variant.measure.term
            {
                guesses.push(self.make(Operator::Equal, &[variable, variant.old]));
            }
        }
        guesses
    }

    /// Gives each point in the block the guesses, and `needed`: what would make the variant fall in
    /// the rest of the round, if inner loops did nothing. Returns what is needed before the block.
    fn guess_in(
        &mut self,
        block: &[Command],
        guesses: &[Term],
        mut needed: Option<Term>,
        program: &mut Program,
    ) -> Option<Term> {
        for command in block.iter().rev() {
            match command {
                Command::Simple { update, .. } => {
                    needed = needed.map(|needed| self.substitute(needed, &update.iter().copied().collect::<Store>()));
                }
                Command::If { guard, then, otherwise } => {
                    needed = match [then, otherwise]
                        .map(|branch| deeper(|| self.guess_in(branch, guesses, needed, program)))
                    {
                        [Some(yes), Some(no)] if yes != no => Some(self.make(Operator::If, &[guard.term, yes, no])),
                        [yes, no] => yes.and(no),
                    };
                }
                Command::Assert(point) | Command::While { invariant: point, .. } => {
                    let new = needed.filter(|needed| !guesses.contains(needed));
                    program.points[*point].carried.extend(guesses.iter().copied().chain(new));
                    if let Command::While { body, .. } = command {
                        deeper(|| self.guess_in(body, guesses, needed, program));
                    }
                }
            }
            needed = needed.filter(|&needed| self.terms.depth(needed) <= DEEPEST_GUESS);
        }
        needed
    }
}
