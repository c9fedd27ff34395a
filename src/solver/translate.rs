//! Turns a well-typed phrase into a formula. This is trusted: it says what an assertion means.
//!
//! In a language that has `length`, an array is its cells and its length, and a matrix also has the length of each
//! row. Each is a formula of its own, so the solver knows nothing of lengths, and arrays with the same cells may differ.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::builtin::Builtin;
use super::environment::Environment;
use super::formula::{Args, Callee, Expr, Formulas, Op, Sort};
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
        Ok(self.translate_parts(terms, typing, phrase, sort)?[0])
    }

    /// The formula of a phrase, followed by those of its length and of its rows' lengths, if it has them.
    pub(super) fn translate_parts(
        &mut self,
        terms: &Terms,
        typing: &mut Typing,
        phrase: Term,
        sort: Option<Sort>,
    ) -> Result<Args, Misuse> {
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
    done: FxHashMap<Term, Args>,
}

impl Translation<'_> {
    fn formula(&mut self, phrase: Term) -> Result<Args, Misuse> {
        if let Some(done) = self.done.get(&phrase) {
            return Ok(done.clone());
        }
        let formula = match self.env.operators.read(self.terms, phrase) {
            None => self.leaf(phrase),
            Some((Operator::Call, operands)) => {
                let (callee, arguments) = self.env.callee(self.terms, phrase, &operands)?;
                let arguments = self.formulas(&arguments)?;
                smallvec![self.env.call(callee, &arguments)]
            }
            Some((Operator::Equal | Operator::Unequal, operands)) if self.typing.sort(operands[0]) == Sort::Bool => {
                let assertion = operands.iter().find(|&&side| self.terms.depth(side) > 0);
                return Err(Misuse::Compared(*assertion.unwrap_or(&operands[0])));
            }
            Some((operator, operands)) => {
                let parts = self.formulas(&operands)?;
                self.check_element(operator, phrase, &operands)?;
                let formulas = &mut self.env.theory.formulas;
                apply_to_parts(formulas, operator, &parts).ok_or(Misuse::Foreign(phrase))?
            }
        };
        self.done.insert(phrase, formula.clone());
        Ok(formula)
    }

    fn formulas(&mut self, phrases: &[Term]) -> Result<Vec<Args>, Misuse> {
        phrases.iter().map(|&phrase| crate::kernel::term::deeper(|| self.formula(phrase))).collect()
    }

    /// An array holds numbers and a matrix holds arrays, and nothing else is indexed.
    fn check_element(&mut self, operator: Operator, phrase: Term, operands: &[Term]) -> Result<(), Misuse> {
        let Some(held) = self.typing.sort(operands[0]).element() else { return Ok(()) };
        match operator {
            Operator::Select if self.typing.sort(phrase) != held => {
                Err(Misuse::Sort(phrase, held, self.typing.sort(phrase)))
            }
            Operator::Store if self.typing.sort(operands[2]) != held => {
                Err(Misuse::Sort(operands[2], self.typing.sort(operands[2]), held))
            }
            _ => Ok(()),
        }
    }

    /// Names of different kinds differ, and so may two arbitrary phrases of one name, so what
    /// follows a `!` keeps their variables apart.
    fn leaf(&mut self, phrase: Term) -> Args {
        let formulas = &mut self.env.theory.formulas;
        let (name, mark) = match (self.terms.head(phrase), self.terms.integer(phrase)) {
            (_, Some(value)) => return smallvec![formulas.int(value)],
            (Head::Name(kind, symbol), _) if kind.0 == 0 => (self.terms.spelling(symbol).to_owned(), String::new()),
            (Head::Name(kind, symbol), _) => (self.terms.spelling(symbol).to_owned(), format!("!{}", kind.0)),
            (Head::Given(number, _), _) => (self.terms.given_name(number).to_string(), format!("!given{number}")),
            _ => return smallvec![formulas.bool(phrase == Term::TRUE)],
        };
        let sort = self.typing.sort(phrase);
        let mut parts: Args = smallvec![formulas.var(&format!("{name}{mark}"), sort)];
        if sort.element().is_some() && self.env.operators.has(Operator::Length) {
            parts.push(formulas.var(&format!("{LENGTH}{name}){mark}"), Sort::Int));
            parts.extend(
                (sort == Sort::Matrix).then(|| formulas.var(&format!("{LENGTH}{name}[_]){mark}"), Sort::Array)),
            );
        }
        parts
    }
}

/// How the name of a variable that holds a length starts. A negative number there stands for the length 0.
pub(super) const LENGTH: &str = "length(";

fn length(formulas: &mut Formulas, held: Expr) -> Expr {
    let zero = formulas.int(0);
    Builtin::Max.call(formulas, &[zero, held])
}

impl Environment {
    /// A call, with the parts of each argument.
    pub(super) fn call(&mut self, callee: Callee, arguments: &[Args]) -> Expr {
        match callee {
            Callee::Builtin(builtin) => {
                builtin.call(&mut self.theory.formulas, &arguments.iter().map(|parts| parts[0]).collect::<Args>())
            }
            Callee::User(function) => {
                // Equal arrays are equal arguments, whichever number stands for a length of 0.
                let mut all = Vec::new();
                for parts in arguments {
                    let formulas = &mut self.theory.formulas;
                    all.extend(
                        parts.iter().enumerate().map(|(at, &part)| if at == 1 { length(formulas, part) } else { part }),
                    );
                }
                self.theory.call(function, &all)
            }
        }
    }
}

/// The operators that see the lengths of their operands.
fn apply_to_parts(formulas: &mut Formulas, operator: Operator, operands: &[Args]) -> Option<Args> {
    let operands: Vec<&[Expr]> = operands.iter().map(|parts| &parts[..]).collect();
    Some(match (operator, &operands[..]) {
        (Operator::Length, &[&[_, held, ..]]) => smallvec![length(formulas, held)],
        (Operator::Select, &[&[cells, _, rows], &[index]]) => {
            smallvec![formulas.select(cells, index), formulas.select(rows, index)]
        }
        (Operator::Store, &[&[cells, held], &[index], &[value]]) => {
            smallvec![formulas.store(cells, index, value), held]
        }
        (Operator::Store, &[&[cells, held, rows], &[index], &[row, width]]) => {
            let is_unchanged = formulas.node(width) == (Op::Select, &[rows, index][..]);
            let rows = if is_unchanged { rows } else { formulas.store(rows, index, width) };
            smallvec![formulas.store(cells, index, row), held, rows]
        }
        (Operator::If, &[&[condition], a, b]) => {
            a.iter().zip(b).map(|(&a, &b)| formulas.ite(condition, a, b)).collect()
        }
        (Operator::Equal, &[a, b]) => smallvec![equal(formulas, a, b)],
        (Operator::Unequal, &[a, b]) => {
            let equal = equal(formulas, a, b);
            smallvec![formulas.not(equal)]
        }
        (Operator::Forall, &[vars, &[body]]) => {
            smallvec![vars.iter().rfold(body, |body, &var| formulas.forall(var, body))]
        }
        (Operator::Exists, &[vars, &[body]]) => {
            smallvec![vars.iter().rfold(body, |body, &var| formulas.exists(var, body))]
        }
        _ => smallvec![apply(formulas, operator, &operands.iter().map(|parts| parts[0]).collect::<Args>())?],
    })
}

fn equal(formulas: &mut Formulas, a: &[Expr], b: &[Expr]) -> Expr {
    let same_length = |formulas: &mut Formulas, a, b| {
        let (a, b) = (length(formulas, a), length(formulas, b));
        formulas.equal(a, b)
    };
    let mut same = vec![formulas.equal(a[0], b[0])];
    if let (&[_, a, ..], &[_, b, ..]) = (a, b) {
        same.push(same_length(formulas, a, b));
    }
    if let (&[_, _, a], &[_, _, b]) = (a, b)
        && a != b
    {
        let row = formulas.var("!row", Sort::Int);
        let (a, b) = (formulas.select(a, row), formulas.select(b, row));
        let body = same_length(formulas, a, b);
        same.push(formulas.forall(row, body));
    }
    formulas.all(same)
}

fn apply(formulas: &mut Formulas, operator: Operator, operands: &[Expr]) -> Option<Expr> {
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
        (Operator::Iff, &[a, b]) => formulas.equal(a, b),
        (Operator::Less, &[a, b]) | (Operator::Greater, &[b, a]) => formulas.less(a, b),
        (Operator::AtMost, &[a, b]) | (Operator::AtLeast, &[b, a]) => formulas.at_most(a, b),
        (Operator::Not, &[a]) => formulas.not(a),
        (Operator::And, &[a, b]) => formulas.and(a, b),
        (Operator::Or, &[a, b]) => formulas.or(a, b),
        (Operator::Implies, &[a, b]) => formulas.implies(a, b),
        _ => return None,
    })
}

#[cfg(test)]
mod tests;
