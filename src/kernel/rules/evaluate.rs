//! The value of a side condition's expression.

use num_bigint::BigInt;
use num_traits::{Euclid, Zero};

use super::{Bindings, Choices, Failure, Kernel};
use crate::kernel::language::{Equation, Expr, Op};
use crate::kernel::term::{Args, Ctor, Doubt, Head, Term, Terms, deeper};

/// The most bits in a result: enough for the product of two of the longest literals.
const MAX_BITS: u64 = 700_000;
/// What a call costs, in the arena's units of effort. It bounds the depth of a recursion too.
const CALL: u64 = 16;

impl Kernel<'_> {
    pub fn evaluate(&mut self, expr: &Expr, bindings: &Bindings) -> Result<Term, Failure> {
        self.value(expr, bindings, self.terms.limit(self.fuel))
    }

    fn value(&mut self, expr: &Expr, bindings: &Bindings, limit: u64) -> Result<Term, Failure> {
        match expr {
            Expr::Phrase(phrase) => Ok(bindings.build(self.terms, *phrase)?),
            Expr::Op(op @ (Op::If | Op::And | Op::Or), operands) => {
                let first = self.value(&operands[0], bindings, limit)?;
                match (op, truth(self.terms, first)?) {
                    (Op::And, false) | (Op::Or, true) => Ok(first),
                    (Op::If, false) => self.value(&operands[2], bindings, limit),
                    _ => self.value(&operands[1], bindings, limit),
                }
            }
            Expr::Op(op, operands) => {
                let values = self.values(operands, bindings, limit)?;
                operate(self.terms, *op, &values)
            }
            Expr::Call(function, operands) => {
                let values = self.values(operands, bindings, limit)?;
                deeper(|| self.call(*function, &values, limit))
            }
        }
    }

    fn values(&mut self, operands: &[Expr], bindings: &Bindings, limit: u64) -> Result<Args, Failure> {
        let mut values = Args::new();
        for operand in operands {
            values.push(self.value(operand, bindings, limit)?);
        }
        if self.terms.is_past(limit) { Err(Doubt::TooLarge.into()) } else { Ok(values) }
    }

    /// Uses the first equation that matches. One that might match, for all that is known of an
    /// arbitrary phrase, is not passed over.
    fn call(&mut self, function: usize, arguments: &[Term], limit: u64) -> Result<Term, Failure> {
        self.terms.spend(CALL);
        let undefined = |equation| Failure::Undefined { function, arguments: arguments.to_vec(), equation };
        for (at, equation) in self.language.functions[function].equations.iter().enumerate() {
            let mut bindings = Bindings::new(equation.variables.len());
            match (self.match_equation(equation, arguments, &mut bindings), &equation.result) {
                (Ok(()), Ok(result)) => return self.value(result, &bindings, limit),
                (Ok(()), Err(_)) => return Err(undefined(Some(at))),
                (Err(Failure::Mismatch { .. }), _) => {}
                (Err(doubt), _) => return Err(doubt),
            }
        }
        Err(undefined(None))
    }

    /// Finds the first way in which the equation's patterns match.
    #[inline]
    fn match_equation(
        &mut self,
        equation: &Equation,
        arguments: &[Term],
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        for (&pattern, &argument) in equation.patterns.iter().zip(arguments) {
            bindings.bind(self.terms, pattern, argument)?;
        }
        if bindings.waiting.is_empty() {
            return Ok(());
        }
        let accept = &mut |_: &mut Terms, _: &mut Bindings| Ok(());
        let mut choices = Choices::new(self.terms, self.fuel, accept);
        *bindings = choices.find(bindings.clone())?;
        // For some values of an arbitrary phrase there may be an earlier way, with another result.
        let doubt = choices.doubt.take();
        let is_constant = equation.result.iter().flat_map(Expr::phrases).all(|phrase| !self.terms.has_var(phrase));
        doubt.filter(|_| !is_constant).map_or(Ok(()), Err)
    }
}

fn operate(terms: &mut Terms, op: Op, values: &[Term]) -> Result<Term, Failure> {
    Ok(match (op, values) {
        (Op::Not, &[value]) => Term::truth(!truth(terms, value)?),
        (Op::Equal, &[a, b]) => Term::truth(terms.same(a, b)?),
        (Op::Lookup, &[map, key]) => terms.lookup(map, key)?.ok_or(Failure::NoEntry { map, key })?,
        (Op::Update, &[map, key, value]) => terms.update(map, [(key, value)]),
        (Op::Remove, &[map, _]) | (Op::Member, &[_, map]) if terms.default_of(map).is_some() => {
            return Err(Failure::Meaningless(map));
        }
        (Op::Remove, &[map, key]) if terms.head(map) == Head::Map => {
            let gone = known(terms, key)?;
            elements(terms, map)?;
            let kept: Vec<(Term, Term)> = terms.entries(map).filter(|&(key, _)| key != gone).collect();
            terms.update(Term::NIL, kept)
        }
        (Op::Substitute, &[body, value, name]) => terms.substitute(body, value, name)?,
        (Op::IsFree, &[name, phrase]) => Term::truth(terms.is_free(name, phrase)?),
        (Op::FreeNames, &[phrase]) => {
            let names = terms.free_names(phrase)?;
            terms.set(names)
        }
        (Op::Fresh, &[like, taken]) if matches!(terms.head(like), Head::Name(..)) => {
            let taken = known(terms, taken)?;
            terms.fresh(like, &[taken])
        }
        (Op::Member, &[key, map]) if terms.head(map) == Head::Map => Term::truth(terms.lookup(map, key)?.is_some()),
        (Op::Member, &[element, all]) => Term::truth(contains(terms, all, element)?),
        (Op::Subset, &[some, all]) => {
            let mut members = elements(terms, some)?.into_iter().map(|element| contains(terms, all, element));
            Term::truth(members.find(|member| *member != Ok(true)).transpose()?.is_none())
        }
        (Op::Node(ctor), _) => terms.app(ctor, values),
        (Op::Append, &[first, rest]) => {
            elements(terms, rest)?.into_iter().fold(first, |list, last| terms.app(Ctor::SNOC, &[list, last]))
        }
        (Op::SetOf, _) => terms.set(values.to_vec()),
        (Op::Domain | Op::Union, _) => {
            let parts: Result<Vec<Vec<Term>>, Failure> = values.iter().map(|&all| elements(terms, all)).collect();
            terms.set(parts?.concat())
        }
        (Op::Size, &[all]) => {
            let mut members = elements(terms, all)?;
            if terms.head(all) == Head::Set {
                let forms: Result<Vec<Term>, Failure> =
                    members.iter().map(|&m| Ok(terms.canonical(known(terms, m)?)?)).collect();
                let distinct = terms.set(forms?);
                members = terms.args(distinct).to_vec();
            }
            terms.int(members.len() as i64)
        }
        (_, &[a, b]) => arithmetic(terms, op, a, b)?,
        _ => return Err(Failure::Meaningless(Term::NIL)),
    })
}

fn arithmetic(terms: &mut Terms, op: Op, left: Term, right: Term) -> Result<Term, Failure> {
    match (op, left.small(), right.small()) {
        (Op::Add, Some(a), Some(b)) => return Ok(terms.int(a + b)),
        (Op::Subtract, Some(a), Some(b)) => return Ok(terms.int(a - b)),
        (Op::Less, Some(a), Some(b)) => return Ok(Term::truth(a < b)),
        _ => {}
    }
    let compared = match op {
        Op::Less if terms.is_opaque(left) || terms.is_opaque(right) => terms.is_less(left, right),
        Op::AtMost if terms.is_opaque(left) || terms.is_opaque(right) => terms.is_less(right, left).map(|is| !is),
        _ => None,
    };
    if let Some(truth) = compared {
        return Ok(Term::truth(truth));
    }
    let number = |term: Term| terms.integer(term).ok_or_else(|| unusable(terms, term));
    let (a, b): (BigInt, BigInt) = (number(left)?, number(right)?);
    terms.spend((a.bits() + b.bits()) / 32);
    match op {
        Op::Less => Ok(Term::truth(a < b)),
        Op::AtMost => Ok(Term::truth(a <= b)),
        _ if b.is_zero() && matches!(op, Op::Divide | Op::Remainder) || !op.is_arithmetic() => {
            Err(Failure::Meaningless(right))
        }
        _ => Ok(terms.big(calculate(op, a, b).ok_or(Doubt::TooLarge)?)),
    }
}

/// The result of an arithmetic operation, unless it has none or that is too large.
pub fn calculate(op: Op, a: BigInt, b: BigInt) -> Option<BigInt> {
    let result = match op {
        Op::Add => a + b,
        Op::Subtract => a - b,
        Op::Multiply => a * b,
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Divide if !b.is_zero() => a.div_euclid(&b),
        Op::Remainder if !b.is_zero() => a.rem_euclid(&b),
        _ => return None,
    };
    (result.bits() <= MAX_BITS).then_some(result)
}

pub fn truth(terms: &Terms, value: Term) -> Result<bool, Failure> {
    match value {
        Term::TRUE | Term::FALSE => Ok(value == Term::TRUE),
        _ => Err(unusable(terms, value)),
    }
}

/// The elements of a set or a list, or the keys of a map, if they are all known.
fn elements(terms: &mut Terms, all: Term) -> Result<Vec<Term>, Failure> {
    let (rest, elements) = match terms.head(all) {
        Head::Set => (Term::NIL, terms.args(all).to_vec()),
        Head::Map if terms.default_of(all).is_some() => return Err(Failure::Meaningless(all)),
        Head::Map => {
            (terms.args(all)[0], terms.entries(all).map(|(key, _)| known(terms, key)).collect::<Result<_, _>>()?)
        }
        Head::App(Ctor::NIL | Ctor::SNOC) => terms.unlist(all),
        _ => (all, Vec::new()),
    };
    terms.spend(elements.len() as u64);
    if rest == Term::NIL { Ok(elements) } else { Err(unusable(terms, rest)) }
}

fn contains(terms: &mut Terms, all: Term, element: Term) -> Result<bool, Failure> {
    let mut answer = Ok(false);
    for other in elements(terms, all)? {
        match terms.same(element, other) {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(doubt) => answer = Err(doubt.into()),
        }
    }
    answer
}

fn known(terms: &Terms, term: Term) -> Result<Term, Failure> {
    if terms.is_open(term) { Err(Doubt::Arbitrary(term).into()) } else { Ok(term) }
}

fn unusable(terms: &Terms, value: Term) -> Failure {
    known(terms, value).map_or_else(|doubt| doubt, Failure::Meaningless)
}
