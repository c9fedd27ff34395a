//! Builds a program's derivation, backwards from its postcondition.
//!
//! It states each step's conclusion and premises, and takes whichever rule of the language fits
//! them. Nothing here is trusted: the kernel checks the result.

use super::assertions::Store;
use super::program::{Command, PointId, Program, Variant, falls_through};
use crate::kernel::language::Rule;
use crate::kernel::term::{Doubt, Term, deeper};
use crate::kernel::{Bindings, Derivation, Failure, Reason};
use crate::prove::Context;
use crate::solver::Operator;

/// The most work that one program's derivation may take, in the arena's units of effort.
const EFFORT: u64 = 30_000_000;

/// A conclusion that no rule gave, and why the last one that was tried did not.
pub type Unfit = (Term, Failure);

/// A triple, and the step that concludes it.
#[derive(Clone, Copy)]
pub(super) struct Proved {
    pub before: Term,
    pub command: Term,
    pub after: Term,
    pub step: u32,
}

/// A derivation in the making.
pub(super) struct Builder<'r, 'a> {
    pub cx: &'r mut Context<'a>,
    pub derivation: Derivation,
    /// [`Operator::Partial`] or [`Operator::Total`].
    triple: Operator,
    limit: u64,
}

impl Program {
    fn triple(&self) -> Operator {
        if self.total { Operator::Total } else { Operator::Partial }
    }
}

impl Context<'_> {
    /// The derivation of a program that has no hole.
    pub(super) fn derive(&mut self, program: &Program) -> Result<Derivation, Unfit> {
        let mut builder = Builder::new(self, program.triple());
        let [before, after] = [0, program.postcondition()].map(|point| builder.assertion(program, point));
        builder.between(program, before, &program.body, after)?;
        Ok(builder.derivation)
    }

    /// The program's triple, unless one of its ends is a hole.
    pub(super) fn conclusion(&mut self, program: &Program) -> Option<Term> {
        let (before, after) = (program.points[0].assertion?, program.points[program.postcondition()].assertion?);
        let command = self.erase(program, &program.body);
        Some(self.make(program.triple(), &[before, command, after]))
    }

    fn erase(&mut self, program: &Program, block: &[Command]) -> Term {
        let mut whole = None;
        for command in block.iter().rev() {
            let first = match command {
                Command::Assert(_) => continue,
                Command::Simple { term, .. } => *term,
                Command::If { guard, then, otherwise } => {
                    let [then, otherwise] = [then, otherwise].map(|branch| deeper(|| self.erase(program, branch)));
                    self.make(Operator::If, &[guard.term, then, otherwise])
                }
                Command::While { invariant, body } => {
                    let body = deeper(|| self.erase(program, body));
                    self.make(Operator::While, &[program.head(*invariant).guard.term, body])
                }
            };
            whole = Some(whole.map_or(first, |rest| self.make(Operator::Sequence, &[first, rest])));
        }
        whole.expect("a block has a command")
    }

    /// `e ≥ 0`, of the variant `e`.
    pub(super) fn bounded(&mut self, variant: Variant) -> Term {
        let zero = self.terms.int(0);
        self.make(Operator::AtLeast, &[variant.measure.term, zero])
    }

    /// Compares the variant with its value at the start of the round.
    pub(super) fn compared(&mut self, variant: Variant, comparison: Operator) -> Term {
        self.make(comparison, &[variant.measure.term, variant.old])
    }

    /// Whether a step is an instance of the rule, leaving aside what only Z3 can tell.
    fn fits(&mut self, rule: &Rule, conclusion: Term, premises: &[Term]) -> Result<(), Failure> {
        let mut bindings = Bindings::new(rule.variables.len());
        bindings.bind(self.terms, rule.conclusion, conclusion)?;
        rule.premises
            .iter()
            .zip(premises)
            .try_for_each(|(&pattern, &found)| bindings.bind(self.terms, pattern, found))?;
        self.conditions_hold(rule, &mut bindings)
    }
}

/// Steps.
impl<'r, 'a> Builder<'r, 'a> {
    pub fn new(cx: &'r mut Context<'a>, triple: Operator) -> Self {
        let limit = cx.terms.limit(EFFORT);
        Self { cx, derivation: Derivation::default(), triple, limit }
    }

    pub fn step(&mut self, conclusion: Term, premises: &[u32]) -> Result<u32, Unfit> {
        let language = self.cx.language;
        let judgements: Vec<Term> =
            premises.iter().map(|&step| self.derivation.steps[step as usize].judgement).collect();
        let mut failure = Failure::PremiseCount;
        for &id in language.rules_for(self.cx.terms, conclusion) {
            if self.cx.terms.effort() > self.limit {
                return Err((conclusion, Doubt::TooLarge.into()));
            } else if language.rule(id).premises.len() == premises.len() {
                match self.cx.fits(language.rule(id), conclusion, &judgements) {
                    Ok(()) => return Ok(self.derivation.push(conclusion, Reason::Rule(id), premises)),
                    Err(why) if !matches!(failure, Failure::Doubt(_)) => failure = why,
                    Err(_) => {}
                }
            }
        }
        Err((conclusion, failure))
    }

    fn triple(&mut self, [before, command, after]: [Term; 3], premises: &[u32]) -> Result<Proved, Unfit> {
        let conclusion = self.cx.make(self.triple, &[before, command, after]);
        Ok(Proved { before, command, after, step: self.step(conclusion, premises)? })
    }

    fn implication(&mut self, from: Term, to: Term) -> Result<u32, Unfit> {
        let implication = self.cx.make(Operator::Implies, &[from, to]);
        let valid = self.cx.make(Operator::Valid, &[implication]);
        self.step(valid, &[])
    }

    /// The same command between other assertions, by the rule of consequence if they differ.
    pub fn consequence(&mut self, before: Term, proved: Proved, after: Term) -> Result<Proved, Unfit> {
        if (before, after) == (proved.before, proved.after) {
            return Ok(proved);
        }
        let premises = [self.implication(before, proved.before)?, proved.step, self.implication(proved.after, after)?];
        self.triple([before, proved.command, after], &premises)
    }
}

/// Commands.
impl Builder<'_, '_> {
    fn assertion(&mut self, program: &Program, point: PointId) -> Term {
        self.cx.full(&program.points[point]).expect("a program with no hole")
    }

    fn between(&mut self, program: &Program, before: Term, block: &[Command], after: Term) -> Result<Proved, Unfit> {
        let proved = self.block(program, block, after)?;
        self.consequence(before, proved, after)
    }

    /// The block's triple, with the weakest precondition that its annotations allow.
    fn block(&mut self, program: &Program, block: &[Command], after: Term) -> Result<Proved, Unfit> {
        // The assertions that end the block, last first, each of which must imply the one before it here.
        let mut ending = vec![after];
        let mut rest: Option<Proved> = None;
        for command in block.iter().rev() {
            rest = Some(match (command, rest) {
                (&Command::Assert(point), None) => {
                    ending.push(self.assertion(program, point));
                    continue;
                }
                (&Command::Assert(point), Some(rest)) => {
                    let before = self.assertion(program, point);
                    self.consequence(before, rest, after)?
                }
                (_, None) => {
                    let last = deeper(|| self.command(program, command, ending[ending.len() - 1]))?;
                    ending.iter().rev().try_fold(last, |last, &weaker| self.consequence(last.before, last, weaker))?
                }
                (_, Some(rest)) => {
                    let first = deeper(|| self.command(program, command, rest.before))?;
                    let both = self.cx.make(Operator::Sequence, &[first.command, rest.command]);
                    self.triple([first.before, both, after], &[first.step, rest.step])?
                }
            });
        }
        Ok(rest.expect("a block has a command"))
    }

    fn command(&mut self, program: &Program, command: &Command, after: Term) -> Result<Proved, Unfit> {
        match command {
            Command::Simple { term, update } => {
                let before = self.cx.substitute(after, &update.iter().copied().collect::<Store>());
                self.triple([before, *term, after], &[])
            }
            Command::If { guard, then, otherwise } => {
                let tests = [guard.term, self.cx.make(Operator::Not, &[guard.term])];
                let branches = [self.block(program, then, after)?, self.block(program, otherwise, after)?];
                // A demand for each branch would have two copies of `after`, and double at each `if`.
                let before = if falls_through(then) && falls_through(otherwise) {
                    self.cx.precondition(program, command, after)
                } else {
                    let demands =
                        [0, 1].map(|side| self.cx.make(Operator::Implies, &[tests[side], branches[side].before]));
                    self.cx.all(demands)
                };
                let mut premises = Vec::new();
                for (test, branch) in tests.into_iter().zip(branches) {
                    let known = self.cx.all([before, test]);
                    premises.push(self.consequence(known, branch, after)?.step);
                }
                let whole = self.cx.make(Operator::If, &[guard.term, branches[0].command, branches[1].command]);
                self.triple([before, whole, after], &premises)
            }
            Command::While { invariant, body } => {
                let proved = self.repetition(program, *invariant, body)?;
                self.consequence(proved.before, proved, after)
            }
            Command::Assert(_) => unreachable!("`block` deals with assertions"),
        }
    }

    fn repetition(&mut self, program: &Program, point: PointId, body: &[Command]) -> Result<Proved, Unfit> {
        let (invariant, head) = (self.assertion(program, point), program.head(point));
        let running = self.cx.all([invariant, head.guard.term]);
        let (mut start, mut end, mut bound) = (running, invariant, None);
        if let Some(variant) = head.variant {
            let [same, less] = [Operator::Equal, Operator::Less].map(|how| self.cx.compared(variant, how));
            (start, end) = (self.cx.all([start, same]), self.cx.all([end, less]));
            let bounded = self.cx.bounded(variant);
            bound = Some(self.implication(running, bounded)?);
        }
        let round = self.between(program, start, body, end)?;
        let whole = self.cx.make(Operator::While, &[head.guard.term, round.command]);
        let stopped = self.cx.make(Operator::Not, &[head.guard.term]);
        let after = self.cx.all([invariant, stopped]);
        self.triple([invariant, whole, after], &[round.step].into_iter().chain(bound).collect::<Vec<_>>())
    }
}
