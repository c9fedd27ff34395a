//! Makes an assertion easier to read, without changing what it means.

use indexmap::IndexMap;

use super::explainer::ProgramExplainer;
use crate::kernel::term::Term;
use crate::solver::Operator::{self, *};
use crate::syntax::phrase::{Piece, Printer};

/// The most tokens and spaces in an assertion that is simplified.
const LONGEST: usize = 2000;
const OPPOSITES: [(Operator, Operator); 3] = [(Equal, Unequal), (Less, AtLeast), (Greater, AtMost)];

/// A number, as multiples of other phrases and a constant.
#[derive(Default)]
struct Sum {
    multiples: IndexMap<Term, i128>,
    constant: i128,
}

impl ProgramExplainer<'_> {
    pub(super) fn simplified(&mut self, assertion: Term) -> Term {
        let printer = Printer::new(&self.language.grammar, self.terms).limit(LONGEST);
        if printer.pieces(assertion).last() == Some(&Piece::Ellipsis) {
            assertion
        } else {
            self.simplify(assertion, &[])
        }
    }

    /// An assertion that is equivalent where all of `known` hold.
    fn simplify(&mut self, assertion: Term, known: &[Term]) -> Term {
        let opposite = self.make(Not, &[assertion]);
        for (claim, value) in [(assertion, Term::TRUE), (opposite, Term::FALSE)] {
            let goal = self.given(known, claim);
            if self.shows_quickly(goal) {
                return value;
            }
        }
        let Some((operator, operands)) = self.split(assertion) else { return assertion };
        match (operator, &operands[..]) {
            (And | Or | Implies, &[left, right]) => {
                let left = self.simplify(left, known);
                let supposed = if operator == Or { self.negated(left) } else { left };
                match (operator, left, self.simplify(right, &[known, &[supposed]].concat())) {
                    (And | Implies, Term::TRUE, only)
                    | (And, only, Term::TRUE)
                    | (Or, Term::FALSE, only)
                    | (Or, only, Term::FALSE) => only,
                    (Implies, _, Term::FALSE) => self.negated(left),
                    (_, _, right) => self.make(operator, &[left, right]),
                }
            }
            (Not, &[inner]) => {
                let inner = self.simplify(inner, known);
                self.negated(inner)
            }
            (Forall | Exists, &[name, body]) => {
                let body = self.simplify(body, &[]);
                if self.terms.is_free(name, body) == Ok(false) { body } else { self.make(operator, &[name, body]) }
            }
            (Equal | Unequal | Less | AtMost | Greater | AtLeast, &[left, right]) => {
                let [mut left, mut right] = [left, right].map(|side| self.sum(side));
                if right.multiples.is_empty() {
                    right.constant -= std::mem::take(&mut left.constant);
                }
                let sides = [left, right].map(|side| self.written(side));
                self.make(operator, &sides)
            }
            _ => self.within(assertion),
        }
    }

    fn negated(&mut self, assertion: Term) -> Term {
        let Some((operator, operands)) = self.split(assertion) else { return self.make(Not, &[assertion]) };
        let opposite = OPPOSITES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|&(own, _)| own == operator);
        match (operator, opposite) {
            (Not, _) => operands[0],
            (_, Some((_, opposite))) => self.make(opposite, &operands),
            _ => self.make(Not, &[assertion]),
        }
    }

    /// The phrase with its arithmetic tidied, and with what was stored in a cell for a read of that cell.
    fn tidied(&mut self, phrase: Term) -> Term {
        match self.split(phrase) {
            Some((Add | Subtract | Negate | Multiply, _)) => {
                let sum = self.sum(phrase);
                self.written(sum)
            }
            Some((Select, operands)) => {
                let [mut array, index] = [operands[0], operands[1]].map(|part| self.tidied(part));
                while let Some((Store, stored)) = self.split(array) {
                    match (stored[1].small(), index.small()) {
                        _ if stored[1] == index => return stored[2],
                        (Some(_), Some(_)) => array = stored[0],
                        _ => break,
                    }
                }
                self.make(Select, &[array, index])
            }
            _ => self.within(phrase),
        }
    }

    fn within(&mut self, phrase: Term) -> Term {
        let arguments: Vec<Term> = self.terms.args_of(phrase).into_iter().map(|part| self.tidied(part)).collect();
        if arguments.is_empty() { phrase } else { self.terms.rebuild(phrase, &arguments) }
    }

    fn sum(&mut self, number: Term) -> Sum {
        let mut sum = Sum::default();
        self.add(number, 1, &mut sum);
        sum.multiples.retain(|_, times| *times != 0);
        sum
    }

    fn add(&mut self, number: Term, times: i128, sum: &mut Sum) {
        let scaled =
            |factor: Term| Some(times * i128::from(factor.small()?)).filter(|&times| i32::try_from(times).is_ok());
        let (operator, operands) = self.split(number).unzip();
        match (operator, operands.as_deref().unwrap_or_default()) {
            (Some(sign @ (Add | Subtract)), &[left, right]) => {
                self.add(left, times, sum);
                self.add(right, if sign == Add { times } else { -times }, sum);
            }
            (Some(Negate), &[inner]) => self.add(inner, -times, sum),
            (Some(Multiply), &[left, right]) => match (scaled(left), scaled(right)) {
                (Some(times), _) => self.add(right, times, sum),
                (_, Some(times)) => self.add(left, times, sum),
                _ => *sum.multiples.entry(self.within(number)).or_default() += times,
            },
            _ => {
                let tidy = self.tidied(number);
                match tidy.small() {
                    Some(value) => sum.constant += times * i128::from(value),
                    None => *sum.multiples.entry(tidy).or_default() += times,
                }
            }
        }
    }

    /// What is added comes before what is taken away.
    fn written(&mut self, sum: Sum) -> Term {
        let mut parts: Vec<(i128, Option<Term>)> =
            sum.multiples.into_iter().map(|(part, times)| (times, Some(part))).collect();
        parts.extend((sum.constant != 0).then_some((sum.constant, None)));
        if parts.first().is_some_and(|&(times, _)| times < 0) {
            parts.sort_by_key(|&(times, _)| times < 0);
        }
        let (zero, mut whole) = (self.terms.int(0), None);
        for (times, part) in parts {
            let size = self.terms.big(times.abs().into());
            let part =
                part.map_or(size, |part| if times.abs() == 1 { part } else { self.make(Multiply, &[size, part]) });
            whole = Some(match whole {
                None if times > 0 => part,
                None if self.prover.operators().has(Negate) => self.make(Negate, &[part]),
                _ => self.make(if times > 0 { Add } else { Subtract }, &[whole.unwrap_or(zero), part]),
            });
        }
        whole.unwrap_or(zero)
    }
}
