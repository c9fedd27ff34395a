//! Decides the arithmetic of a theorem's proof.

use rustc_hash::FxHashMap;

use super::counterexample;
use super::decide::Inquiry;
use super::formula::{Expr, Formulas, Sort};
use super::handle::Solver;
use super::theory::Theory;
use crate::kernel::language::Op;
use crate::kernel::logic::{Arithmetic, Constraint};
use crate::kernel::term::deeper;

/// The work for guessing a solution, which spares Z3 most of the constraints that have one.
const GUESSES: u64 = 4000;

impl Arithmetic for Solver {
    fn contradicts(&mut self, constraints: &[Constraint]) -> Option<bool> {
        let mut theory = Theory::default();
        let mut writer = Writer { formulas: &mut theory.formulas, constraints, values: FxHashMap::default() };
        let all: Vec<Expr> = constraints.iter().map(|own| writer.constraint(own)).collect();
        let all = theory.formulas.all(all);
        if let Some(truth) = theory.formulas.as_bool(all) {
            return Some(!truth);
        }
        let denial = theory.formulas.not(all);
        if counterexample::guess(&theory, denial, GUESSES).is_some() {
            return Some(false);
        }
        Inquiry::new(self, &mut theory).is_unsatisfiable(all)
    }
}

/// An unknown that some constraint defines is written as its definition, so fewer are left to guess.
struct Writer<'a> {
    formulas: &'a mut Formulas,
    constraints: &'a [Constraint],
    /// `None` while the definition is being written.
    values: FxHashMap<usize, Option<Expr>>,
}

impl Writer<'_> {
    fn unknown(&mut self, number: usize) -> Expr {
        let variable = |formulas: &mut Formulas| formulas.var(&format!("n{number}"), Sort::Int);
        if let Some(known) = self.values.get_mut(&number) {
            return *known.get_or_insert_with(|| variable(self.formulas));
        }
        self.values.insert(number, None);
        let literal = self.constraints.iter().find(|own| matches!(own, Constraint::Is(own, _) if *own == number));
        let result = self.constraints.iter().find(|own| matches!(own, Constraint::Result(own, ..) if *own == number));
        let value = match literal.or(result) {
            Some(Constraint::Is(_, value)) => self.formulas.int(value.clone()),
            Some(&Constraint::Result(_, op, operands)) => deeper(|| self.result(op, operands)),
            _ => variable(self.formulas),
        };
        // One that its own definition mentions has been given a variable meanwhile.
        *self.values.entry(number).or_default().get_or_insert(value)
    }

    fn result(&mut self, op: Op, operands: [usize; 2]) -> Expr {
        let [a, b] = operands.map(|own| self.unknown(own));
        let formulas = &mut *self.formulas;
        match op {
            Op::Add => formulas.add(a, b),
            Op::Subtract => formulas.sub(a, b),
            Op::Multiply => formulas.mul(a, b),
            Op::Divide => formulas.div(a, b),
            Op::Remainder => formulas.rem(a, b),
            _ => {
                let is_less = formulas.less(a, b);
                if op == Op::Min { formulas.ite(is_less, a, b) } else { formulas.ite(is_less, b, a) }
            }
        }
    }

    fn constraint(&mut self, constraint: &Constraint) -> Expr {
        let (a, b, is_equation, holds) = match *constraint {
            Constraint::Is(own, ref value) => (self.unknown(own), self.formulas.int(value.clone()), true, true),
            Constraint::Result(own, op, operands) => (self.unknown(own), self.result(op, operands), true, true),
            Constraint::Natural(own, holds) => (self.unknown(own), self.formulas.int(0), false, !holds),
            Constraint::Less([a, b], holds) => (self.unknown(a), self.unknown(b), false, holds),
            Constraint::Differ([a, b]) => (self.unknown(a), self.unknown(b), true, false),
        };
        let atom = match is_equation {
            _ if a == b => self.formulas.bool(is_equation),
            true => self.formulas.equal(a, b),
            false => self.formulas.less(a, b),
        };
        if holds { atom } else { self.formulas.not(atom) }
    }
}
