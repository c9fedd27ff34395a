//! Turns a well-typed phrase into a formula. This is trusted: it says what an assertion means.

use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::environment::Environment;
use super::formula::{Callee, Expr, Sort};
use super::misuse::Misuse;
use super::operator::Operator;
use super::typing::{Typing, is_natural};
use crate::kernel::term::{Head, Term, Terms};

impl Environment {
    /// The formula of a phrase, which is first added to `typing`.
    pub(super) fn translate(
        &mut self,
        terms: &Terms,
        typing: &mut Typing,
        phrase: Term,
        sort: Option<Sort>,
    ) -> Result<Expr, Misuse> {
        self.infer(terms, typing, phrase, sort)?;
        Translation { env: self, terms, typing, done: FxHashMap::default() }.formula(phrase)
    }

    /// The formula that is valid if the assertion is. An arbitrary natural number is not negative.
    pub(super) fn goal(&mut self, terms: &Terms, typing: &mut Typing, assertion: Term) -> Result<Expr, Misuse> {
        let mut goal = self.translate(terms, typing, assertion, Some(Sort::Bool))?;

        for natural in
            terms.parts(assertion).take_while(|_| terms.is_open(assertion)).filter(|&part| is_natural(terms, part))
        {
            let value = self.translate(terms, typing, natural, Some(Sort::Int))?;
            let formulas = &mut self.theory.formulas;
            let zero = formulas.int(0);
            let bound = formulas.at_most(zero, value);
            goal = formulas.implies(bound, goal);
        }
        Ok(goal)
    }
}

struct Translation<'a> {
    env: &'a mut Environment,
    terms: &'a Terms,
    typing: &'a mut Typing,
    done: FxHashMap<Term, Expr>,
}

impl Translation<'_> {
    fn formula(&mut self, phrase: Term) -> Result<Expr, Misuse> {
        if let Some(&done) = self.done.get(&phrase) {
            return Ok(done);
        }
        let formula = match self.env.operators.read(self.terms, phrase) {
            None => self.leaf(phrase),
            Some((Operator::Call, operands)) => {
                let (callee, arguments) = self.env.callee(self.terms, phrase, &operands)?;
                let arguments = self.formulas(&arguments)?;
                match callee {
                    Callee::Builtin(builtin) => builtin.call(&mut self.env.theory.formulas, &arguments),
                    Callee::User(function) => self.env.theory.call(function, &arguments),
                }
            }
            Some((Operator::Equal | Operator::Unequal, operands)) if self.typing.sort(operands[0]) == Sort::Bool => {
                let assertion = operands.iter().find(|&&side| self.terms.depth(side) > 0);
                return Err(Misuse::Sort(*assertion.unwrap_or(&operands[0]), Sort::Bool, Sort::Int));
            }
            Some((operator, operands)) => {
                let operands = self.formulas(&operands)?;
                self.apply(operator, &operands).ok_or(Misuse::Foreign(phrase))?
            }
        };
        self.done.insert(phrase, formula);
        Ok(formula)
    }

    fn formulas(&mut self, phrases: &[Term]) -> Result<Vec<Expr>, Misuse> {
        phrases.iter().map(|&phrase| crate::kernel::term::deeper(|| self.formula(phrase))).collect()
    }

    /// Names of different kinds differ, and so may two arbitrary phrases of one name, so what
    /// follows a `!` keeps their variables apart.
    fn leaf(&mut self, phrase: Term) -> Expr {
        let formulas = &mut self.env.theory.formulas;
        let name = match (self.terms.head(phrase), self.terms.integer(phrase)) {
            (_, Some(value)) => return formulas.int(value),
            (Head::Name(kind, symbol), _) if kind.0 == 0 => self.terms.spelling(symbol).to_owned(),
            (Head::Name(kind, symbol), _) => format!("{}!{}", self.terms.spelling(symbol), kind.0),
            (Head::Given(number, _), _) => format!("{}!given{number}", self.terms.given_name(number)),
            _ => return formulas.bool(phrase == Term::TRUE),
        };
        formulas.var(&name, self.typing.sort(phrase))
    }

    fn apply(&mut self, operator: Operator, operands: &[Expr]) -> Option<Expr> {
        let formulas = &mut self.env.theory.formulas;
        Some(match (operator, operands) {
            (Operator::Add, &[a, b]) => formulas.add(a, b),
            (Operator::Subtract, &[a, b]) => formulas.sub(a, b),
            (Operator::Multiply, &[a, b]) => formulas.mul(a, b),
            (Operator::Divide, &[a, b]) => formulas.div(a, b),
            (Operator::Remainder, &[a, b]) => formulas.rem(a, b),
            (Operator::Power, &[a, b]) => Builtin::Pow.call(formulas, &[a, b]),
            (Operator::Negate, &[a]) => formulas.negate(a),
            (Operator::Select, &[array, index]) => formulas.select(array, index),
            (Operator::Store, &[array, index, value]) => formulas.store(array, index, value),
            (Operator::If, &[condition, a, b]) => formulas.ite(condition, a, b),
            (Operator::Equal | Operator::Iff, &[a, b]) => formulas.equal(a, b),
            (Operator::Unequal, &[a, b]) => {
                let equal = formulas.equal(a, b);
                formulas.not(equal)
            }
            (Operator::Less, &[a, b]) | (Operator::Greater, &[b, a]) => formulas.less(a, b),
            (Operator::AtMost, &[a, b]) | (Operator::AtLeast, &[b, a]) => formulas.at_most(a, b),
            (Operator::Not, &[a]) => formulas.not(a),
            (Operator::And, &[a, b]) => formulas.and(a, b),
            (Operator::Or, &[a, b]) => formulas.or(a, b),
            (Operator::Implies, &[a, b]) => formulas.implies(a, b),
            (Operator::Forall, &[var, body]) => formulas.forall(var, body),
            (Operator::Exists, &[var, body]) => formulas.exists(var, body),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests;
