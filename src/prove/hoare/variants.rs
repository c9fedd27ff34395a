//! Adds facts to a program's assertions: it guesses many, and keeps those that can be shown.
//!
//! A variant's value at the start of a round has no name that a user could write. So it is the
//! checker that carries what is known of it across the assertions and inner loops of the body.

use super::program::{Command, Construct, Program, Variant};
use super::verifier::Verifier;
use crate::kernel::term::{Term, deeper};
use crate::solver::Operator;

/// How deep a guess about the rest of a round may be, which keeps conditionals from doubling it.
const DEEPEST_GUESS: u32 = 12;

impl Verifier<'_> {
    /// `throughout` are further facts that may hold all through the program.
    pub(super) fn propagate_variants(&mut self, program: &mut Program, mut throughout: Vec<Term>) {
        let body = program.body.clone();
        if let Some(measure) = program.measure {
            throughout.extend(self.guesses(&program.variants[measure], &body, program).into_iter().skip(1));
        }
        if !throughout.is_empty() {
            self.guess_in(&body, &throughout, None, program);
        }
        for id in 0..program.constructs.len() {
            let Some(variant) = program.constructs[id].variant else { continue };
            for edge in program.constructs[id].edges.clone() {
                let guesses = self.guesses(&program.variants[variant], &edge.body, program);
                self.guess_in(&edge.body, &guesses, guesses.first().copied(), program);
            }
        }
        self.weed(program);
    }

    /// Drops carried facts until each of the rest follows wherever its point is reached.
    pub fn weed(&mut self, program: &mut Program) {
        let count = |program: &Program| program.points[1..].iter().map(|point| point.carried.len()).sum::<usize>();
        let mut before = 0;
        while before != count(program) {
            before = count(program);
            for obligation in self.obligations(program) {
                if let Some(point) = obligation.duty.point() {
                    program.points[point].carried.retain(|&fact| {
                        let goal = self.goal(&obligation.flow, fact);
                        self.shows_quickly(goal)
                    });
                }
            }
        }
    }

    /// That each component has fallen, has not risen, is unchanged, was not negative, or was saved in a variable.
    fn guesses(&mut self, variant: &Variant, body: &[Command], program: &Program) -> Vec<Term> {
        let (mut guesses, zero) = (Vec::new(), self.terms.int(0));
        for &(component, old) in variant.components.iter().filter(|_| !variant.is_hole) {
            guesses.extend(
                [Operator::Less, Operator::AtMost, Operator::Equal].map(|how| self.make(how, &[component, old])),
            );
            guesses.push(self.make(Operator::AtLeast, &[old, zero]));
            for &command in body {
                let Command::Construct(id) = command else { continue };
                for (_, store) in program.constructs[id].entry.arrivals() {
                    let saving = store.iter().filter(|&(_, &value)| value == component);
                    guesses.extend(saving.map(|(&variable, _)| self.make(Operator::Equal, &[variable, old])));
                }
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
        for &command in block.iter().rev() {
            let point = match command {
                Command::Assert(point) => Some(point),
                Command::Construct(id) => program.constructs[id].invariant.map(|(_, point)| point),
            };
            if let Some(point) = point {
                let new = needed.filter(|needed| !guesses.contains(needed));
                program.points[point].carried.extend(guesses.iter().copied().chain(new));
            }
            if let Command::Construct(id) = command {
                needed = deeper(|| self.guess_through(&program.constructs[id].clone(), guesses, needed, program));
            }
            needed = needed.filter(|&needed| self.terms.depth(needed) <= DEEPEST_GUESS);
        }
        needed
    }

    fn guess_through(
        &mut self,
        construct: &Construct,
        guesses: &[Term],
        needed: Option<Term>,
        program: &mut Program,
    ) -> Option<Term> {
        let bodies = construct.edges.iter().filter(|edge| !edge.body.is_empty());
        let branches: Vec<_> =
            bodies.map(|edge| (&edge.from.conditions, self.guess_in(&edge.body, guesses, needed, program))).collect();
        match branches[..] {
            _ if construct.invariant.is_some() => needed,
            [] => needed
                .filter(|_| !construct.chooses)
                .zip(construct.entry.arrivals().pop())
                .map(|(needed, (_, store))| self.substitute(needed, store)),
            [(conditions, Some(yes)), (_, Some(no))] if yes != no => {
                let test = self.all(conditions.iter().copied());
                Some(self.make(Operator::If, &[test, yes, no]))
            }
            _ => branches.iter().map(|&(_, needed)| needed).reduce(Option::and).flatten(),
        }
    }
}
