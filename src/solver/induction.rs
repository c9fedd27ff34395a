//! What a short induction shows of a user's recursive functions.
//!
//! A conjecture becomes a law only once Z3 has shown it from itself at the recursive calls. That
//! is an induction, because a function has a body only if those calls cannot go on for ever.

use indexmap::IndexSet;

use super::conjecture::{Conjecture, Subject, conjectures};
use super::formula::{Callee, Expr, Formulas, FunctionId, Op, Sort};
use super::recursion::at_each_call;
use super::theory::Theory;
use super::{counterexample, instances};

/// The fuel for refuting a conjecture before Z3 is asked.
const GUESSES: u64 = 6000;
/// Of how many functions laws are sought, for one goal.
const MOST_FUNCTIONS: usize = 4;
/// At how many calls the laws are stated, and at how many of them a range is cut.
const MOST_CALLS: usize = 60;
const MOST_CUT: usize = 6;

/// A statement about a function. It holds for all values of its variables if its [`Law::step`] does.
pub(super) struct Law {
    function: FunctionId,
    parameters: Vec<Expr>,
    body: Expr,
    statement: Expr,
    subject: Subject,
}

/// The conjectures about some functions that no small state refutes, with or without those about updates.
pub(super) fn candidates(theory: &mut Theory, callees: &[Callee], has_update: bool) -> Vec<Law> {
    let user = |callee| if let Callee::User(function) = callee { Some(function) } else { None };
    let mut candidates = Vec::new();
    for function in callees.iter().copied().filter_map(user).take(MOST_FUNCTIONS) {
        let Some((parameters, body)) = theory.definition(Callee::User(function)) else { continue };
        for Conjecture { statement, subject } in conjectures(&mut theory.formulas, function, &parameters, body) {
            let is_wanted = has_update || !matches!(subject, Subject::Update { .. });
            if is_wanted && counterexample::guess(theory, statement, GUESSES).is_none() {
                candidates.push(Law { function, parameters: parameters.clone(), body, statement, subject });
            }
        }
    }
    candidates
}

/// The laws at the calls in `roots`, and at the calls that undoing their updates brings in.
pub(super) fn at_calls(theory: &mut Theory, laws: &[Law], roots: &[Expr]) -> Vec<Expr> {
    let mut calls: IndexSet<Expr> = instances::closed_calls(theory, roots).into_iter().map(|(call, _)| call).collect();
    let given: Vec<Expr> = calls.iter().copied().take(MOST_CUT).collect();
    let formulas = &mut theory.formulas;
    let mut truths = IndexSet::new();
    for next in 0..MOST_CALLS {
        let Some(&call) = calls.get_index(next) else { break };
        let (op, args) = (formulas.op(call), formulas.args(call));
        let others = if given.contains(&call) { &given[..] } else { &[] };
        for law in laws {
            truths.extend(law.at(formulas, call, others));
        }
        for (place, &arg) in
            args.iter().enumerate().filter(|&(_, &arg)| formulas.sort(arg) == Sort::Array).collect::<Vec<_>>()
        {
            let with = |formulas: &mut Formulas, array| {
                formulas.make(op, &[&args[..place], &[array], &args[place + 1..]].concat())
            };
            match formulas.node(arg) {
                (Op::Store, &[before, ..]) => _ = calls.insert(with(formulas, before)),
                (Op::Ite, &[_, a, b]) => calls.extend([with(formulas, a), with(formulas, b)]),
                _ => {}
            }
        }
    }
    truths.into_iter().collect()
}

impl Law {
    /// That it follows from itself at the recursive calls, and from the bounds among the `known` laws.
    pub fn step(&self, theory: &mut Theory, known: &[Law]) -> Expr {
        let at_call =
            |formulas: &mut Formulas, arguments: &[(Expr, Expr)]| formulas.substitute(self.statement, arguments);
        let mut hypotheses =
            vec![at_each_call(&mut theory.formulas, self.function, &self.parameters, self.body, &at_call)];
        for (call, _) in instances::closed_calls(theory, &[self.statement, self.body]) {
            for law in known.iter().filter(|law| law.subject == Subject::Value) {
                hypotheses.extend(law.at(&mut theory.formulas, call, &[]));
            }
        }
        let hypothesis = theory.formulas.all(hypotheses);
        theory.formulas.implies(hypothesis, self.statement)
    }

    /// Where the range of a call is worth cutting: at the ends of the other calls' ranges, and just after.
    fn cuts(&self, formulas: &mut Formulas, call: Expr, others: &[Expr], ends: [Expr; 2]) -> IndexSet<Expr> {
        let (mut cuts, one) = (IndexSet::new(), formulas.int(1));
        for &other in others {
            for place in (0..self.parameters.len()).filter(|&place| ends.contains(&self.parameters[place])) {
                if formulas.op(other) == formulas.op(call) && formulas.args(other)[place] != formulas.args(call)[place]
                {
                    let end = formulas.args(other)[place];
                    cuts.extend([end, formulas.add(end, one)]);
                }
            }
        }
        cuts
    }

    /// Its instances that speak of a call, and relate it to some others.
    fn at(&self, formulas: &mut Formulas, call: Expr, others: &[Expr]) -> Vec<Expr> {
        let (Op::Call(Callee::User(function), _), args) = formulas.node(call) else { return Vec::new() };
        if function != self.function {
            return Vec::new();
        }
        let mut pairs: Vec<_> = self.parameters.iter().copied().zip(args.iter().copied()).collect();
        let choices = match self.subject {
            Subject::Value => vec![pairs],
            Subject::Cut { cut, ends } => {
                self.cuts(formulas, call, others, ends).iter().map(|&at| [&pairs[..], &[(cut, at)]].concat()).collect()
            }
            Subject::Update { place, index, value } => {
                let (Op::Store, &[before, at, new]) = formulas.node(args[place]) else { return Vec::new() };
                pairs[place].1 = before;
                pairs.extend([(index, at), (value, new)]);
                vec![pairs]
            }
        };
        choices.iter().map(|pairs| formulas.substitute(self.statement, pairs)).collect()
    }
}
