//! One rule, part of the way through being applied to a goal.
//!
//! The rule's metavariables are the first unknowns, so its patterns are used as they stand. A side
//! condition is run by the kernel's evaluator, to which an unknown is an arbitrary phrase: whatever
//! it answers holds for every value, and a condition that it has doubts about waits.

use smallvec::SmallVec;

use super::unify::Unifier;
use super::{closure, schemes};
use crate::kernel::language::{Expr, Op, Rule, RuleId, Test};
use crate::kernel::term::{Doubt, Head, Term, Terms};
use crate::kernel::{Bindings, Failure, Kernel};

/// What a question to the oracle costs, in the arena's units of effort.
pub const ORACLE: u64 = 100_000;

/// An answer that proves a premise, and where its unknowns start among the attempt's.
#[derive(Clone, Copy)]
pub struct Support {
    pub answer: u32,
    pub unknowns: u32,
}

#[derive(Clone)]
pub struct Attempt {
    pub rule: RuleId,
    pub unifier: Unifier,
    pub premises: SmallVec<[Option<Support>; 3]>,
    /// The side conditions that have yet to hold.
    pub conditions: SmallVec<[u32; 4]>,
    /// Whether the names that the conclusion binds were replaced by new ones.
    pub renamed: bool,
}

/// A failure, and the side condition that it is in, if it is in one.
pub type Setback = (Option<usize>, Failure);

impl Attempt {
    pub fn new(id: RuleId, rule: &Rule, unknowns: usize) -> Attempt {
        Attempt {
            rule: id,
            unifier: Unifier::new(unknowns),
            premises: SmallVec::from_elem(None, rule.premises.len()),
            conditions: (0..rule.conditions.len() as u32).collect(),
            renamed: false,
        }
    }

    /// The values of the rule's metavariables, in the kernel's form.
    pub fn bindings(&self, rule: &Rule) -> Bindings {
        let mut bindings = Bindings::new(0);
        bindings.values.extend_from_slice(&self.unifier.values[..rule.variables.len()]);
        bindings
    }

    /// The premise to work on: the first of those with the fewest inputs that are wholly unknown.
    /// The oracle can fill in no unknown, so its premises come last.
    pub fn next_premise(&self, kernel: &Kernel) -> Option<usize> {
        let (language, terms) = (kernel.language, &*kernel.terms);
        let premises = &language.rule(self.rule).premises;
        let is_unknown = |argument: Term| match terms.head(argument) {
            Head::Var(index, _) => {
                self.unifier.values[index as usize].is_none_or(|value| matches!(terms.head(value), Head::Var(..)))
            }
            _ => false,
        };
        let asks_oracle =
            |&id: &RuleId| language.rule(id).conditions.iter().any(|own| matches!(own.test, Test::Valid(_)));
        let rank = |premise: Term| {
            let form = language.form(terms, premise)?;
            let arguments = terms.args(premise).iter().zip(&form.arguments);
            if form.hidden.is_some() {
                // One known input is enough, and it gives the written premises theirs.
                let is_ready = arguments.clone().any(|(&argument, &(_, computed))| !computed && !is_unknown(argument));
                return (!is_ready).then_some((true, 0, 0));
            }
            let unknown = arguments.map(|(&argument, &(_, computed))| usize::from(!computed && is_unknown(argument)));
            // A form that does not say what it computes is read from left to right.
            let first = if form.arguments.iter().any(|&(_, computed)| computed) { usize::MAX } else { 1 };
            let is_late = form.auxiliary && form.rules.iter().any(asks_oracle);
            Some((is_late, unknown.clone().take(first).sum::<usize>(), unknown.sum::<usize>()))
        };
        if self.premises.get(1).is_some_and(Option::is_none) && closure::is_counted_leg(kernel, self.rule) {
            return Some(1);
        }
        let mut open = (0..premises.len()).filter(|&at| self.premises[at].is_none());
        if open.clone().count() < 2 { open.next() } else { open.min_by_key(|&at| rank(premises[at])) }
    }

    /// Runs every side condition that can be run with what is known.
    pub fn test_conditions(&mut self, kernel: &mut Kernel) -> Result<(), Setback> {
        self.unifier.solve(kernel.terms, SmallVec::new()).map_err(|failure| (None, failure))?;
        let rule = kernel.language.rule(self.rule);
        let mut at = 0;
        while let Some(&condition) = self.conditions.get(at) {
            let test = &rule.conditions[condition as usize].test;
            if self.test(kernel, rule, test).map_err(|failure| (Some(condition as usize), failure))? {
                self.conditions.remove(at);
                at = 0;
            } else {
                at += 1;
            }
        }
        Ok(())
    }

    /// Whether the condition now holds. `false` means that it must wait.
    fn test(&mut self, kernel: &mut Kernel, rule: &Rule, test: &Test) -> Result<bool, Failure> {
        let mut bindings = self.bindings(rule);
        let result = match *test {
            Test::Matches(pattern, ref expr) => match kernel.evaluate(expr, &bindings) {
                Ok(value) => return self.unifier.unify(kernel.terms, pattern, value).map(|()| true),
                Err(Failure::Doubt(_)) if self.invert(kernel.terms, pattern, expr)? => return Ok(true),
                Err(failure) => Err(failure),
            },
            Test::Instance(phrase, scheme) => return schemes::instantiate(kernel, &mut self.unifier, phrase, scheme),
            Test::Generalises(scheme, phrase, context) if self.has_unknown_input(kernel.terms, test) => {
                return self.generalise(kernel, rule, [scheme, phrase, context]);
            }
            Test::Generalises(..) => return kernel.test(test, &mut bindings).map(|()| true),
            Test::Valid(_) if self.has_unknown_input(kernel.terms, test) => return Ok(false),
            Test::Valid(_) => {
                kernel.terms.spend(ORACLE);
                kernel.test(test, &mut bindings)
            }
            Test::Holds(_) => kernel.test(test, &mut bindings),
        };
        match result {
            Err(Failure::Doubt(Doubt::Arbitrary(part)))
                if kernel.terms.has_var(part) || self.has_unknown_input(kernel.terms, test) =>
            {
                Ok(false)
            }
            _ => result.map(|()| true),
        }
    }

    /// Chooses a scheme once the premises that do not mention it are derived.
    fn generalise(&mut self, kernel: &mut Kernel, rule: &Rule, patterns: [Term; 3]) -> Result<bool, Failure> {
        let mentions_scheme = |judgement: Term| kernel.terms.parts(judgement).any(|part| part == patterns[0]);
        if self.next_premise(kernel).is_some_and(|next| !mentions_scheme(rule.premises[next])) {
            return Ok(false);
        }
        let is_early =
            rule.premises.iter().zip(&self.premises).any(|(&own, done)| done.is_none() && !mentions_scheme(own));
        self.unifier.guessed |= is_early || mentions_scheme(rule.conclusion);
        schemes::generalise(kernel, &mut self.unifier, patterns)
    }

    fn has_unknown_input(&self, terms: &Terms, test: &Test) -> bool {
        test.inputs(terms).into_iter().any(|input| self.unifier.values[input].is_none_or(|value| terms.has_var(value)))
    }

    /// Solves `result = a + b` or `result = a - b` for an operand, if the other two are known.
    fn invert(&mut self, terms: &mut Terms, result: Term, expr: &Expr) -> Result<bool, Failure> {
        let Expr::Op(op @ (Op::Add | Op::Subtract), operands) = expr else { return Ok(false) };
        let &[Expr::Phrase(a), Expr::Phrase(b)] = operands.as_slice() else { return Ok(false) };
        let known = [result, a, b].map(|term| {
            let value = self.unifier.resolve(terms, term);
            terms.integer(value)
        });
        let (operand, value) = match (op, known) {
            (Op::Add, [Some(result), None, Some(b)]) => (a, result - b),
            (Op::Add, [Some(result), Some(a), None]) => (b, result - a),
            (_, [Some(result), None, Some(b)]) => (a, result + b),
            (_, [Some(result), Some(a), None]) => (b, a - result),
            _ => return Ok(false),
        };
        let value = terms.big(value);
        self.unifier.unify(terms, operand, value).map(|()| true)
    }

    /// An unknown that the remaining conditions and equations wait for, unless the oracle does.
    pub fn awaited(&self, terms: &mut Terms, rule: &Rule) -> Option<Term> {
        let test = self.conditions.first().map(|&at| &rule.conditions[at as usize].test);
        let waiting: Vec<Term> = match test {
            Some(Test::Valid(_)) => Vec::new(),
            Some(test) => test.inputs(terms).iter().map(|&at| terms.var(at as u32, rule.variables[at].sort)).collect(),
            None => self.unifier.postponed.iter().flat_map(|&(a, b)| [a, b]).collect(),
        };
        waiting.into_iter().find_map(|term| {
            let term = self.unifier.resolve(terms, term);
            terms.parts(term).find(|&part| matches!(terms.head(part), Head::Var(..)))
        })
    }
}
