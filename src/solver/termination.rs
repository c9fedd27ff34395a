//! Shows that a recursive function terminates. One that did not would let Z3 prove anything.
//!
//! A measure is a list of integer expressions, compared from the left. At each recursive call one of
//! them must fall from a value that is not negative, and those before it must not rise.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::counterexample;
use super::decide::Inquiry;
use super::decision::{Decision, Reason};
use super::formula::{Callee, Expr, Formulas, FunctionId, Op, Sort};
use super::handle::Solver;
use super::theory::Theory;
use super::value::State;
use crate::kernel::term::deeper;

/// How many simple measures are tried, and how many of them are then tried in pairs.
const MOST_MEASURES: usize = 40;
const MOST_PAIRED: usize = 8;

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
    /// No measure was given and none was found.
    NoMeasure,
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
        let goal = Descent::claim(&mut theory.formulas, function, definition, &[measure]);
        match self.decide(theory, goal) {
            Decision::Valid => Ok(()),
            Decision::Refuted(state) => Err(Endless::Rises(Box::new(state))),
            Decision::Undecided(reason) => Err(Endless::Undecided(reason)),
        }
    }

    fn find_measure(&self, theory: &mut Theory, function: FunctionId, definition: &Definition) -> Result<(), Endless> {
        for measure in measures(theory, function, definition) {
            let goal = Descent::claim(&mut theory.formulas, function, definition, &measure);
            if counterexample::guess(theory, goal, 2000).is_none()
                && Inquiry::new(self, theory).try_quickly(goal, false).map_err(Endless::Undecided)?
            {
                return Ok(());
            }
        }
        Err(Endless::NoMeasure)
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

/// Builds the claim that a measure falls at every recursive call that an evaluation reaches.
struct Descent<'a> {
    formulas: &'a mut Formulas,
    function: FunctionId,
    definition: &'a Definition,
    measure: &'a [Expr],
    done: FxHashMap<Expr, Expr>,
    binders: usize,
}

impl Descent<'_> {
    fn claim(formulas: &mut Formulas, function: FunctionId, definition: &Definition, measure: &[Expr]) -> Expr {
        let done = FxHashMap::default();
        Descent { formulas, function, definition, measure, done, binders: 0 }.at(definition.body)
    }

    fn at(&mut self, expr: Expr) -> Expr {
        if let Some(&claim) = self.done.get(&expr) {
            return claim;
        }
        let (op, mut args) = (self.formulas.op(expr), self.formulas.args(expr));
        if let Op::Forall(sort) = op {
            self.binders += 1;
            let any = self.formulas.var(&format!("!b{}", self.binders), sort);
            args[0] = self.formulas.instantiate(args[0], &[any]);
        }
        let mut claims = Vec::new();
        for (place, &arg) in args.iter().enumerate() {
            let claim = deeper(|| self.at(arg));
            let reached = match (op, place) {
                _ if self.formulas.as_bool(claim) == Some(true) => continue,
                (Op::Ite | Op::And | Op::Implies, 1) => args[0],
                (Op::Ite, 2) | (Op::Or, 1) => self.formulas.not(args[0]),
                _ => self.formulas.bool(true),
            };
            claims.push(self.formulas.implies(reached, claim));
        }
        if matches!(op, Op::Call(Callee::User(f), _) if f == self.function) {
            claims.push(self.falls(&args));
        }
        let claim = self.formulas.all(claims);
        self.done.insert(expr, claim);
        claim
    }

    fn falls(&mut self, args: &[Expr]) -> Expr {
        let formulas = &mut *self.formulas;
        let pairs: Vec<_> = self.definition.parameters.iter().copied().zip(args.iter().copied()).collect();
        let (zero, never) = (formulas.int(0), formulas.bool(false));
        self.measure.iter().rfold(never, |later_falls, &before| {
            let after = formulas.substitute(before, &pairs);
            let (bounded, lower) = (formulas.at_most(zero, before), formulas.less(after, before));
            let level = formulas.at_most(after, before);
            let (here, later) = (formulas.and(bounded, lower), formulas.and(later_falls, level));
            formulas.or(later, here)
        })
    }
}
