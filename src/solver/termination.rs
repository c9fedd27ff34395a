//! Shows that a recursive function terminates. One that did not would let Z3 prove anything.
//!
//! A measure is a list of integer expressions, compared from the left. At each recursive call one of
//! them must fall from a value that is not negative, and those before it must not rise.

use indexmap::IndexSet;

use super::builtin::Builtin;
use super::counterexample;
use super::decide::Inquiry;
use super::decision::{Decision, Reason};
use super::formula::{Expr, Formulas, FunctionId, Op, Sort};
use super::handle::Solver;
use super::recursion::at_each_call;
use super::theory::Theory;
use super::value::State;

/// How many simple measures are tried, and how many of them are then tried in pairs.
const MOST_MEASURES: usize = 40;
const MOST_PAIRED: usize = 8;
/// How many equations are tried as inequalities, for a hint.
const MOST_STOPS: usize = 3;

/// A function as its user wrote it.
pub(crate) struct Definition {
    /// Distinct variables, among which are all those of the body and the measure.
    pub parameters: Vec<Expr>,
    pub body: Expr,
    pub measure: Option<Expr>,
}

/// Why a definition was refused.
#[derive(Debug)]
pub(crate) enum Endless {
    /// No measure was given and none was found. One may be, with the second of these tests for the first.
    NoMeasure(Option<[String; 2]>),
    /// The measure calls the function that it measures.
    Circular,
    /// For these arguments there is a call at which the measure is negative or does not fall.
    Rises(Box<State>),
    Undecided(Reason),
}

impl Solver {
    /// Gives a declared function its body, if it terminates.
    pub(crate) fn define(
        &self,
        theory: &mut Theory,
        function: FunctionId,
        definition: &Definition,
    ) -> Result<(), Endless> {
        if theory.calls(definition.body, function) {
            match definition.measure {
                Some(measure) => self.check_measure(theory, function, definition, measure)?,
                None => self.find_measure(theory, function, definition)?,
            }
        }
        theory.set_body(function, &definition.parameters, definition.body);
        Ok(())
    }

    fn check_measure(
        &self,
        theory: &mut Theory,
        function: FunctionId,
        definition: &Definition,
        measure: Expr,
    ) -> Result<(), Endless> {
        if theory.calls(measure, function) {
            return Err(Endless::Circular);
        }
        let goal = descent(&mut theory.formulas, function, definition, &[measure]);
        match self.decide(theory, goal) {
            Decision::Valid => Ok(()),
            Decision::Refuted(state) => Err(Endless::Rises(Box::new(state))),
            Decision::Undecided(reason) => Err(Endless::Undecided(reason)),
        }
    }

    fn find_measure(&self, theory: &mut Theory, function: FunctionId, definition: &Definition) -> Result<(), Endless> {
        match self.has_measure(theory, function, definition).map_err(Endless::Undecided)? {
            true => Ok(()),
            false => Err(Endless::NoMeasure(self.wider_stop(theory, function, definition))),
        }
    }

    fn has_measure(&self, theory: &mut Theory, function: FunctionId, definition: &Definition) -> Result<bool, Reason> {
        for measure in measures(theory, function, definition) {
            let goal = descent(&mut theory.formulas, function, definition, &measure);
            if counterexample::guess(theory, goal, 2000).is_none()
                && Inquiry::new(self, theory).try_quickly(goal, false)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An equation in the body, and an inequality with which in its place the function ends.
    fn wider_stop(&self, theory: &mut Theory, function: FunctionId, definition: &Definition) -> Option<[String; 2]> {
        let formulas = &theory.formulas;
        let text = |expr| match formulas.op(expr) {
            Op::Var(_, Sort::Int) => formulas.name(expr).split('!').next().map(str::to_owned),
            _ => formulas.as_int(expr).map(ToString::to_string),
        };
        let as_stop = |test| match formulas.node(test) {
            (Op::Equal, &[a, b]) => Some((test, [a, b], [text(a)?, text(b)?])),
            _ => None,
        };
        let stops: Vec<_> =
            formulas.walk(&[definition.body]).into_iter().filter_map(as_stop).take(MOST_STOPS).collect();
        for (test, [a, b], [left, right]) in stops {
            for (sign, wider) in [("<=", theory.formulas.at_most(a, b)), (">=", theory.formulas.at_most(b, a))] {
                let body = theory.formulas.substitute(definition.body, &[(test, wider)]);
                let changed = Definition { parameters: definition.parameters.clone(), body, measure: None };
                if self.has_measure(theory, function, &changed).ok()? {
                    return Some([format!("{left} = {right}"), format!("{left} {sign} {right}")]);
                }
            }
        }
        None
    }
}

/// The measures worth trying: a parameter, the gap in a comparison, a size, a sum, or two of these.
fn measures(theory: &mut Theory, function: FunctionId, definition: &Definition) -> Vec<Vec<Expr>> {
    let mut integers = definition.parameters.clone();
    integers.retain(|&parameter| theory.formulas.sort(parameter) == Sort::Int);
    let mut simple: IndexSet<_> = integers.iter().copied().collect();
    for expr in theory.formulas.walk(&[definition.body]) {
        if let (Op::Less | Op::AtMost | Op::Equal, &[a, b]) = theory.formulas.node(expr)
            && simple.len() < MOST_MEASURES
            && theory.formulas.sort(a) == Sort::Int
            && theory.formulas.is_closed(expr)
            && !theory.calls(expr, function)
        {
            simple.extend([theory.formulas.sub(b, a), theory.formulas.sub(a, b)]);
        }
    }
    let formulas = &mut theory.formulas;
    let sizes: Vec<_> = integers.iter().map(|&n| Builtin::Abs.call(formulas, &[n])).collect();
    simple.extend(&sizes);
    simple.extend([integers, sizes].into_iter().filter_map(|all| all.into_iter().reduce(|a, b| formulas.add(a, b))));

    let paired = || simple.iter().take(MOST_PAIRED);
    let pairs = paired().flat_map(|&a| paired().filter(move |&&b| a != b).map(move |&b| vec![a, b]));
    simple.iter().map(|&measure| vec![measure]).chain(pairs).collect()
}

/// The claim that a measure falls at every recursive call.
fn descent(formulas: &mut Formulas, function: FunctionId, definition: &Definition, measure: &[Expr]) -> Expr {
    at_each_call(formulas, function, &definition.parameters, definition.body, &|formulas, arguments| {
        falls(formulas, measure, arguments)
    })
}

fn falls(formulas: &mut Formulas, measure: &[Expr], arguments: &[(Expr, Expr)]) -> Expr {
    let (zero, never) = (formulas.int(0), formulas.bool(false));
    measure.iter().rfold(never, |later_falls, &before| {
        let after = formulas.substitute(before, arguments);
        let (bounded, lower) = (formulas.at_most(zero, before), formulas.less(after, before));
        let level = formulas.at_most(after, before);
        let (here, later) = (formulas.and(bounded, lower), formulas.and(later_falls, level));
        formulas.or(later, here)
    })
}
