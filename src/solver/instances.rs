//! The true statements that accompany a question.
//!
//! Z3 sees functions as uninterpreted. What it may know of them is stated at the calls that occur,
//! which keeps most questions free of quantifiers and lets Z3 return a model. Everything that this
//! module returns is trusted to be true.

use std::collections::VecDeque;

use indexmap::IndexSet;

use super::eval::Evaluator;
use super::formula::{Args, Callee, Expr, Formulas, Op, Sort};
use super::theory::Theory;
use super::value::{State, Value};
use super::{laws, ranges};

/// How many calls are unfolded in one round.
const MOST_CALLS: usize = 200;
/// How many calls are related two by two.
const MOST_PAIRED: usize = 6;
/// How many instances of one lemma or axiom are stated.
const MOST_INSTANCES: usize = 200;
/// The longest value of a function that is worth stating.
const LONGEST_VALUE: u64 = 2048;
const FUEL: u64 = 20_000;

/// How much is said of the functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depth {
    /// Each call's definition and basic laws.
    Shallow,
    /// The same again for the calls that those bring in.
    Twice,
    /// Also the further laws, and a third unfolding.
    Deep,
}

pub(super) fn about_calls(theory: &mut Theory, roots: &[Expr], depth: Depth) -> Vec<Expr> {
    // The laws of ranges are chosen together, below.
    let closed_calls = |theory: &Theory, roots: &[Expr]| {
        let mut calls = closed_calls(theory, roots);
        calls.retain(|(_, callee)| !matches!(callee, Callee::Builtin(f) if f.reads_a_range()));
        calls
    };
    let given = closed_calls(theory, roots);
    let mut truths = IndexSet::new();
    let mut unfolded = IndexSet::new();
    let mut frontier = given.clone();
    for round in 0..=depth as usize {
        let known = truths.len();
        frontier.retain(|&(call, _)| unfolded.insert(call));
        for &(call, callee) in frontier.iter().take(MOST_CALLS) {
            truths.extend(definition_at(theory, call, callee));
            if let Callee::Builtin(f) = callee
                && round < 2
            {
                truths.extend(laws_at(theory, f.laws().basic, call, call));
            }
        }
        frontier = closed_calls(theory, &truths[known..].iter().copied().collect::<Vec<_>>());
    }
    let known: Vec<_> = roots.iter().chain(&truths).copied().collect();
    truths.extend(ranges::laws(&mut theory.formulas, &known, depth != Depth::Shallow));
    if depth == Depth::Deep {
        for &(call, callee) in given.iter().take(MOST_CALLS) {
            let Callee::Builtin(f) = callee else { continue };
            truths.extend(laws_at(theory, f.laws().further, call, call));
            for &(other, _) in given.iter().filter(|(_, g)| *g == callee).take(MOST_PAIRED) {
                truths.extend(laws_at(theory, f.laws().pairs, call, other));
            }
        }
    }
    truths.into_iter().collect()
}

pub(super) fn closed_calls(theory: &Theory, roots: &[Expr]) -> Vec<(Expr, Callee)> {
    let formulas = &theory.formulas;
    let as_call = |expr| match formulas.op(expr) {
        Op::Call(callee, _) if formulas.is_closed(expr) => Some((expr, callee)),
        _ => None,
    };
    formulas.walk(roots).into_iter().filter_map(as_call).collect()
}

fn definition_at(theory: &mut Theory, call: Expr, callee: Callee) -> Option<Expr> {
    let body = theory.unfold(callee, &theory.formulas.args(call))?;
    Some(theory.formulas.equal(call, body))
}

fn laws_at(theory: &mut Theory, laws: &[&str], first: Expr, second: Expr) -> Vec<Expr> {
    let (first, second) = (theory.formulas.args(first), theory.formulas.args(second));
    laws.iter().map(|law| laws::state(&mut theory.formulas, law, &first, &second)).collect()
}

/// The definition of each function that `roots` call, and its first law, for all arguments.
pub(super) fn quantified_definitions(theory: &mut Theory, roots: &[Expr]) -> Vec<Expr> {
    let mut truths = Vec::new();
    for callee in theory.callees(roots) {
        let Some((vars, body)) = theory.definition(callee) else { continue };
        let call = theory.formulas.make(Op::Call(callee, theory.formulas.sort(body)), &vars);
        truths.push(theory.formulas.equal(call, body));
        if let Callee::Builtin(f) = callee {
            truths.extend(laws_at(theory, f.laws().basic.get(..1).unwrap_or_default(), call, call));
        }
    }
    truths.into_iter().map(|truth| theory.formulas.closure(truth)).collect()
}

/// The lemmas and axioms, for all values of their variables.
pub(super) fn quantified_facts(theory: &mut Theory) -> Vec<Expr> {
    let facts = theory.facts().to_vec();
    facts.into_iter().map(|fact| theory.formulas.closure(fact)).collect()
}

/// The lemmas and axioms at the arguments of the calls in `root`, and at its variables.
pub(super) fn facts_at(theory: &mut Theory, root: Expr) -> Vec<Expr> {
    let calls = closed_calls(theory, &[root]);
    let mut terms: IndexSet<_> = calls.iter().flat_map(|&(call, _)| theory.formulas.args(call)).collect();
    terms.extend(theory.formulas.variables(root));

    let mut truths = Vec::new();
    for fact in theory.facts().to_vec() {
        let formulas = &mut theory.formulas;
        let vars = formulas.variables(fact);
        let width = (MOST_INSTANCES as f64).powf(1.0 / vars.len().max(1) as f64) as usize;
        let mut choices = vec![Vec::new()];
        for var in vars {
            let fitting = terms.iter().filter(|&&term| formulas.sort(term) == formulas.sort(var));
            let extended = |&term| choices.iter().map(move |pairs| [pairs, &[(var, term)][..]].concat());
            choices = fitting.take(width).flat_map(extended).collect();
        }
        truths.extend(choices.iter().map(|pairs| formulas.substitute(fact, pairs)));
    }
    truths
}

/// That each `∀` in `root` implies its instances at likely values. Z3 finds no witness for an `∃`
/// that stands only in arithmetic, such as the `q` of `x = q * y + r`.
pub(super) fn witnesses(formulas: &mut Formulas, root: Expr) -> Vec<Expr> {
    let mut variables = formulas.variables(root);
    variables.retain(|&var| formulas.sort(var) == Sort::Int);
    let opened: Vec<Expr> = variables.iter().copied().filter(|&var| formulas.name(var).starts_with('!')).collect();
    let mut values = formulas.combinations(&opened);
    values.extend(variables.iter().take(MOST_PAIRED));
    for &k in opened.iter().take(2) {
        values.extend(variables.iter().take(MOST_PAIRED).flat_map(|&var| [formulas.add(k, var), formulas.mul(k, var)]));
    }
    instances_at(formulas, root, &values, is_arithmetic)
}

/// That each `∀` in `root` with a call or a division of its variable implies its instances at the
/// variables, 0 and 1. Only there can the definitions and the laws be stated.
pub(super) fn exposing_calls(formulas: &mut Formulas, root: Expr) -> Vec<Expr> {
    let mut variables = formulas.variables(root);
    variables.retain(|&var| formulas.sort(var) == Sort::Int);
    variables.sort_by_key(|&var| !formulas.name(var).starts_with('!'));
    let values = variables.into_iter().take(MOST_PAIRED).chain([formulas.int(0), formulas.int(1)]).collect();
    instances_at(formulas, root, &values, |formulas, body| {
        let is_hidden =
            |expr| matches!(formulas.op(expr), Op::Call(..) | Op::Div | Op::Mod) && !formulas.is_closed(expr);
        formulas.walk(&[body]).into_iter().any(is_hidden)
    })
}

fn instances_at(
    formulas: &mut Formulas,
    root: Expr,
    values: &IndexSet<Expr>,
    wanted: fn(&Formulas, Expr) -> bool,
) -> Vec<Expr> {
    let (mut truths, mut pending, mut seen) = (Vec::new(), VecDeque::from([root]), IndexSet::new());
    while let Some(next) = pending.pop_front().filter(|_| truths.len() < 2 * MOST_INSTANCES) {
        for whole in formulas.walk_into(&[next], |expr| !matches!(formulas.op(expr), Op::Forall(_))) {
            if let (Op::Forall(Sort::Int), &[body]) = formulas.node(whole)
                && wanted(formulas, body)
                && seen.insert(whole)
            {
                for &value in values {
                    let instance = formulas.instantiate(body, &[value]);
                    truths.push(formulas.implies(whole, instance));
                    pending.push_back(instance);
                }
            }
        }
    }
    truths
}

/// Whether a body has no cell of an array by which Z3 could choose instances for itself.
fn is_arithmetic(formulas: &Formulas, body: Expr) -> bool {
    let is_trigger = |expr| formulas.op(expr) == Op::Select && !formulas.is_closed(expr);
    !formulas.walk(&[body]).into_iter().any(is_trigger)
}

/// What the functions really are at the points where `state` calls them. Added to a question, this
/// rules out a model that gave them other values there.
pub(super) fn at_points(theory: &mut Theory, root: Expr, state: &State) -> Vec<Expr> {
    let calls = closed_calls(theory, &[root]);
    let mut evaluator = Evaluator::new(theory, state, FUEL);
    _ = evaluator.value(root);
    let mut evaluated = Vec::new();
    for &(call, callee) in &calls {
        let args = theory.formulas.args(call);
        let values: Result<Vec<_>, _> = args.iter().map(|&arg| evaluator.value(arg)).collect();
        if evaluator.value(call).is_ok()
            && let Ok(values) = values
        {
            evaluated.push((call, callee, values));
        }
    }
    let is_specified = evaluator.by_zero.iter().all(|used| used.is_empty());
    let computed = evaluator.calls;

    let mut truths = ranges::short_ranges(&mut theory.formulas, root);
    let is_small = |value: &Value| match value {
        Value::Int(value) => value.bits() <= LONGEST_VALUE,
        Value::Bool(_) => true,
        Value::Array(_) | Value::Matrix(_) => false,
    };
    for ((callee, args), value) in computed.iter().rev().take(MOST_CALLS) {
        if is_specified && is_small(value) && args.iter().all(is_small) {
            let args: Vec<_> = args.iter().map(|arg| arg.literal(&mut theory.formulas)).collect();
            let value = value.literal(&mut theory.formulas);
            truths.push(equation(theory, *callee, &args, value));
        }
    }
    for (call, callee, values) in evaluated {
        let mut args = theory.formulas.args(call);
        if !is_specified || args.iter().any(|&arg| theory.formulas.sort(arg).element().is_some()) {
            for (arg, value) in args.iter_mut().zip(&values).filter(|(_, value)| is_small(value)) {
                *arg = value.literal(&mut theory.formulas);
            }
            unfold_fully(theory, callee, &args, &mut truths);
        }
    }
    truths
}

/// `callee(args) = value`, with the call left as it stands so that Z3 can match it with others.
fn equation(theory: &mut Theory, callee: Callee, args: &[Expr], value: Expr) -> Expr {
    let call = theory.formulas.intern(Op::Call(callee, theory.formulas.sort(value)), args);
    theory.formulas.equal(call, value)
}

/// The definitions at the calls in `root`, and on down. This ends where the recursion is on numbers.
pub(super) fn unrolled(theory: &mut Theory, root: Expr) -> Vec<Expr> {
    let mut truths = Vec::new();
    for (call, callee) in closed_calls(theory, &[root]).into_iter().take(MOST_PAIRED) {
        unfold_fully(theory, callee, &theory.formulas.args(call), &mut truths);
    }
    truths
}

/// Unfolds a call whose integer arguments are numbers, and the calls that this brings in.
fn unfold_fully(theory: &mut Theory, callee: Callee, args: &[Expr], truths: &mut Vec<Expr>) {
    let mut calls = IndexSet::from([(callee, Args::from(args))]);
    for next in 0..MOST_CALLS / 4 {
        let Some((callee, args)) = calls.get_index(next).cloned() else { break };
        let Some(body) = theory.unfold(callee, &args) else { continue };
        truths.push(equation(theory, callee, &args, body));
        let inner = closed_calls(theory, &[body]).into_iter();
        calls.extend(inner.map(|(call, callee)| (callee, theory.formulas.args(call))));
    }
}
