//! Decides one goal, by a fixed series of questions to Z3.
//!
//! A goal is valid only if Z3 finds its negation, with true statements beside it, unsatisfiable. It
//! is refuted only by a state in which the evaluator finds it false. The cheap question that
//! settles most goals comes first; then small counterexamples; then harder tries, piece by piece.

use std::rc::Rc;

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::backend::{Question, Strategy};
use super::cache::Reply;
use super::decision::{Decision, Reason};
use super::eval::{Evaluator, Quantified, Stuck};
use super::formula::{Callee, Expr, Op, Sort};
use super::handle::Solver;
use super::hunt::Hunt;
use super::induction::{self, Law};
use super::instances::{self, Depth};
use super::theory::Theory;
use super::value::{State, Value};
use super::{counterexample, division, logic, shape, smtlib};

/// Counterexamples are sought within each of these distances from zero, in turn.
const RADII: [u32; 3] = [3, 10, 200];
/// How often a spurious model is corrected before the search moves on.
const ROUNDS: usize = 12;
/// How many unbounded quantifiers one evaluation may ask Z3 about.
const MOST_QUANTIFIERS: usize = 16;
/// A quick question has this fraction of the budget.
const QUICK: u32 = 10;
const FUEL: u64 = 500_000;
const BRIEF_FUEL: u64 = 30_000;
/// Up to this far from zero, the evaluator spares Z3 the values of a quantifier with no range.
const SMALL: i32 = 8;
/// How many states that a hunt offers may turn out to be no counterexample.
const MOST_OFFERS: usize = 4;

/// What is said beside a goal of the lemmas, the axioms and the functions.
#[derive(Clone, Copy, PartialEq)]
enum Knowledge {
    /// The functions alone, at their calls.
    Calls(Depth),
    /// Also the laws of division, and likely witnesses.
    Arithmetic,
    /// Where something is divided by a variable: the laws of exact division, and all those of the built-in functions.
    Divisibility,
    /// The functions, unfolded for as long as they call themselves.
    Unrolled,
    /// Also the calls and remainders under quantifiers, at the goal's variables.
    Exposed,
    /// That, and what an induction shows of the user's functions.
    Induction,
    /// Also the facts, at the goal's terms.
    Instances,
    /// Also the facts, quantified.
    Facts,
    /// Also the functions' definitions, quantified.
    Everything,
}

/// The tries at a goal that the first question left open.
const LADDER: [Knowledge; 10] = [
    Knowledge::Divisibility,
    Knowledge::Exposed,
    Knowledge::Arithmetic,
    Knowledge::Calls(Depth::Shallow),
    Knowledge::Calls(Depth::Twice),
    Knowledge::Instances,
    Knowledge::Induction,
    Knowledge::Facts,
    Knowledge::Calls(Depth::Deep),
    Knowledge::Everything,
];

/// One way to settle a piece of a goal, given the goal and the piece.
type Attempt = fn(&mut Inquiry<'_>, Expr, Expr) -> Option<Decision>;

/// Each is made on every piece that is still open before the next is, so that a hard piece cannot hide a false one.
const ATTEMPTS: [Attempt; 13] = [
    |this, _, piece| this.shows(piece, Knowledge::Calls(Depth::Shallow), &[Strategy::FIRST]).then_some(Decision::Valid),
    |this, goal, piece| this.hunt(goal, piece, 50_000),
    |this, goal, piece| this.climb(goal, piece, &Strategy::PUNCTUAL, QUICK),
    |this, goal, piece| this.search_within(goal, piece, RADII[0]).map(Decision::Refuted),
    |this, goal, piece| this.by_cases(goal, piece, &Strategy::PUNCTUAL),
    |this, goal, piece| this.decide_linear(goal, piece),
    |this, goal, piece| this.climb(goal, piece, &Strategy::ALL, QUICK),
    |this, goal, piece| this.hunt(goal, piece, 400_000),
    |this, goal, piece| this.by_cases(goal, piece, &Strategy::ALL),
    |this, goal, piece| {
        RADII[1..].iter().find_map(|&radius| this.search_within(goal, piece, radius)).map(Decision::Refuted)
    },
    |this, goal, piece| {
        Some(this.refine(goal, piece, &[])).filter(|outcome| !matches!(outcome, Decision::Undecided(_)))
    },
    |this, goal, piece| this.by_definitions(goal, piece),
    |this, goal, piece| this.climb(goal, piece, &Strategy::ALL, 1),
];

impl Solver {
    /// Whether `goal` holds for all values of its variables.
    pub(crate) fn decide(&self, theory: &mut Theory, goal: Expr) -> Decision {
        Inquiry::new(self, theory).decide(goal)
    }

    /// Whether one cheap try shows `goal` valid.
    pub(super) fn shows_quickly(&self, theory: &mut Theory, goal: Expr) -> bool {
        let left = shape::residue(&mut theory.formulas, goal);
        theory.formulas.as_bool(left) == Some(true)
            || counterexample::guess(theory, left, 3000).is_none()
                && !seems_false(theory, left)
                && Inquiry::new(self, theory).try_quickly(left, false) == Ok(true)
    }

    /// Whether it is quickly shown that the axioms contradict each other, or arithmetic.
    pub(crate) fn is_contradictory(&self, theory: &mut Theory) -> bool {
        let is_false = |&fact: &Expr| {
            counterexample::guess(theory, fact, 20_000)
                .is_some_and(|state| counterexample::shrink(theory, fact, state).divisions_by_zero().is_empty())
        };
        let refuted = theory.facts().last().is_some_and(is_false);
        let absurd = theory.formulas.bool(false);
        refuted || Inquiry::new(self, theory).try_quickly(absurd, true) == Ok(true)
    }

    /// The value of `expr` in `state`, if it can be computed.
    pub(crate) fn evaluate(&self, theory: &mut Theory, expr: Expr, state: &State) -> Option<Value> {
        Some(Inquiry::new(self, theory).evaluate(expr, state, FUEL)?.0)
    }
}

/// Whether a short hunt finds a state in which the evaluator alone finds `goal` false.
fn seems_false(theory: &mut Theory, goal: Expr) -> bool {
    let state = Hunt::new(&mut theory.formulas, goal, 3000).next(theory);
    state.is_some_and(|state| matches!(Evaluator::new(theory, &state, 3000).value(goal), Ok(Value::Bool(false))))
}

impl Theory {
    /// An SMT-LIB script that is unsatisfiable exactly if `goal` is valid, unless it is too long.
    pub(crate) fn script(&mut self, goal: Expr) -> Option<String> {
        let opened = logic::open_quantifiers(&mut self.formulas, goal);
        let mut claims = vec![self.formulas.not(opened)];
        claims.extend(instances::about_calls(self, &[opened], Depth::Shallow));
        claims.extend(instances::quantified_facts(self));
        smtlib::standalone(self, &claims)
    }

    /// A value of its variable for which the formula `forall` is false in `state`.
    pub(crate) fn exception(&self, forall: Expr, state: &State) -> Option<Value> {
        Evaluator::new(self, state, 100_000).exception(forall)
    }
}

/// The work on one goal.
pub(super) struct Inquiry<'a> {
    solver: &'a Solver,
    theory: &'a mut Theory,
    /// Statements that may be used to prove the goal, but that a counterexample need not satisfy.
    hypotheses: Vec<Expr>,
    /// Set when Z3 hangs or dies, after which it is asked nothing more.
    failure: Option<Reason>,
    /// Set when a strategy that is known to overrun has done so. The others go on.
    has_overrun: bool,
    /// What an induction shows of some functions, once a piece that calls them has needed it.
    laws: FxHashMap<(Vec<Callee>, bool), Rc<[Law]>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(solver: &'a Solver, theory: &'a mut Theory) -> Self {
        Self { solver, theory, hypotheses: Vec::new(), failure: None, has_overrun: false, laws: FxHashMap::default() }
    }

    pub fn assuming(self, hypotheses: Vec<Expr>) -> Self {
        Self { hypotheses, ..self }
    }

    pub fn decide(mut self, goal: Expr) -> Decision {
        let left = shape::residue(&mut self.theory.formulas, goal);
        if self.theory.formulas.as_bool(left) == Some(true) {
            return Decision::Valid;
        } else if let Some(reason) = self.solver.exhaustion() {
            return Decision::Undecided(reason);
        }
        let opened = logic::open_quantifiers(&mut self.theory.formulas, left);
        let outcome = self.settle(goal, opened);
        let Decision::Refuted(state) = outcome else { return outcome };

        // An axiom may be false, or may fix what division by zero gives.
        let has_axioms = self.theory.has_axioms();
        if has_axioms && [Knowledge::Instances, Knowledge::Facts].iter().any(|&k| self.shows(opened, k, &Strategy::ALL))
        {
            return Decision::Valid;
        }
        let state = self.minimise(goal, opened, state);
        if has_axioms && !state.divisions_by_zero().is_empty() {
            return Decision::Undecided(Reason::Budget);
        }
        Decision::Refuted(state)
    }

    /// Whether a quick try shows `goal`, with or without the lemmas and axioms.
    pub fn try_quickly(mut self, goal: Expr, with_facts: bool) -> Result<bool, Reason> {
        let opened = logic::open_quantifiers(&mut self.theory.formulas, goal);
        let knowledge = if with_facts { Knowledge::Facts } else { Knowledge::Calls(Depth::Shallow) };
        let claims = self.claims(opened, knowledge);
        let answer = self.ask(&claims, Strategy::FIRST, QUICK);
        self.failure.map_or(Ok(matches!(answer, Reply::Unsatisfiable)), Err)
    }

    /// Whether a formula with no calls and no quantifiers has no model. `None` is "cannot tell".
    pub fn is_unsatisfiable(&mut self, claim: Expr) -> Option<bool> {
        Strategy::ALL.into_iter().find_map(|strategy| match self.ask(&[claim], strategy, QUICK) {
            Reply::Unsatisfiable => Some(true),
            Reply::Satisfiable(_) => Some(false),
            Reply::Unknown => None,
        })
    }

    fn settle(&mut self, goal: Expr, opened: Expr) -> Decision {
        let claims = self.claims(opened, Knowledge::Calls(Depth::Shallow));
        let found = match self.ask(&claims, Strategy::FIRST, QUICK) {
            Reply::Unsatisfiable => return Decision::Valid,
            Reply::Unknown if self.failure.is_some() && self.solver.halt.is_pulled() => {
                return Decision::Undecided(Reason::Clock);
            }
            // A guess is small, and the same with every version of Z3.
            Reply::Satisfiable(model) => {
                counterexample::guess(self.theory, goal, 5000).or_else(|| self.confirm(goal, *model))
            }
            Reply::Unknown => None,
        };
        if let Some(state) = found.or_else(|| counterexample::guess(self.theory, goal, 50_000)) {
            return Decision::Refuted(state);
        }
        self.decide_linear(goal, opened).unwrap_or_else(|| self.settle_pieces(goal, opened))
    }

    fn settle_pieces(&mut self, goal: Expr, opened: Expr) -> Decision {
        let mut open = logic::pieces(&mut self.theory.formulas, opened);
        open.retain(|&piece| !shape::is_obvious(&mut self.theory.formulas, piece));
        for attempt in ATTEMPTS {
            for piece in std::mem::take(&mut open) {
                match attempt(self, goal, piece) {
                    Some(Decision::Valid) => {}
                    Some(refuted @ Decision::Refuted(_)) => return refuted,
                    _ => open.push(piece),
                }
            }
        }
        let reason = if self.has_overrun { Reason::Clock } else { Reason::Budget };
        if open.is_empty() { Decision::Valid } else { Decision::Undecided(self.failure.clone().unwrap_or(reason)) }
    }

    fn hunt(&mut self, goal: Expr, piece: Expr, fuel: u64) -> Option<Decision> {
        if self.solver.halt.is_pulled() || self.solver.exhaustion().is_some() {
            return None;
        }
        let mut hunt = Hunt::new(&mut self.theory.formulas, piece, fuel);
        for _ in 0..MOST_OFFERS {
            let offer = hunt.next(self.theory)?;
            if let Some(state) = self.confirm(goal, offer) {
                return Some(Decision::Refuted(state));
            }
        }
        None
    }

    /// Asks as `--emit-smt` does, and so leaves it to Z3 how far the functions are unfolded.
    fn by_definitions(&mut self, goal: Expr, piece: Expr) -> Option<Decision> {
        self.theory.callees(&[piece]).first()?;
        let claims = self.claims(piece, Knowledge::Facts);
        let reply = self.ask(&claims, Strategy::Recursive, QUICK);
        self.conclude(goal, reply)
    }

    fn conclude(&mut self, goal: Expr, reply: Reply) -> Option<Decision> {
        match reply {
            Reply::Unsatisfiable => Some(Decision::Valid),
            Reply::Satisfiable(model) => self.confirm(goal, *model).map(Decision::Refuted),
            Reply::Unknown => None,
        }
    }

    /// Linear arithmetic is decidable, so it gets one question with the whole budget.
    fn decide_linear(&mut self, goal: Expr, piece: Expr) -> Option<Decision> {
        let formulas = &mut self.theory.formulas;
        if !logic::is_linear(formulas, piece) {
            return None;
        }
        let is_quantified = formulas.walk(&[piece]).into_iter().any(|expr| matches!(formulas.op(expr), Op::Forall(_)));
        let claim = formulas.not(piece);
        let reply = self.ask(&[claim], if is_quantified { Strategy::Elimination } else { Strategy::Standard }, 1);
        self.conclude(goal, reply)
    }

    /// Tries a piece of `goal` on each rung of the ladder.
    fn climb(&mut self, goal: Expr, piece: Expr, strategies: &[Strategy], share: u32) -> Option<Decision> {
        let mut tried = Vec::new();
        for knowledge in LADDER {
            if self.failure.is_some() {
                break;
            }
            let claims = self.claims(piece, knowledge);
            if tried.contains(&claims) {
                continue;
            }
            tried.push(claims.clone());
            for &strategy in strategies {
                match self.ask(&claims, strategy, share) {
                    Reply::Unsatisfiable => return Some(Decision::Valid),
                    Reply::Satisfiable(model) => match self.confirm(goal, *model) {
                        Some(state) => return Some(Decision::Refuted(state)),
                        None => break,
                    },
                    Reply::Unknown => {}
                }
            }
        }
        None
    }

    fn by_cases(&mut self, goal: Expr, piece: Expr, strategies: &[Strategy]) -> Option<Decision> {
        for case in logic::cases(&mut self.theory.formulas, piece) {
            if let refuted @ Decision::Refuted(_) = self.climb(goal, case, strategies, QUICK)? {
                return Some(refuted);
            }
        }
        Some(Decision::Valid)
    }

    fn shows(&mut self, goal: Expr, knowledge: Knowledge, strategies: &[Strategy]) -> bool {
        let claims = self.claims(goal, knowledge);
        let mut replies = strategies.iter().map(|&how| self.ask(&claims, how, QUICK));
        matches!(replies.find(|reply| !matches!(reply, Reply::Unknown)), Some(Reply::Unsatisfiable))
    }

    /// What an induction shows of the functions that `goal` calls.
    fn laws(&mut self, goal: Expr) -> Rc<[Law]> {
        let formulas = &self.theory.formulas;
        let has_update = formulas.walk(&[goal]).into_iter().any(|expr| formulas.op(expr) == Op::Store);
        let key = (self.theory.callees(&[goal]), has_update);
        if let Some(laws) = self.laws.get(&key) {
            return laws.clone();
        }
        let mut laws = Vec::new();
        for candidate in induction::candidates(self.theory, &key.0, has_update) {
            let step = candidate.step(self.theory, &laws);
            if self.shows_alone(step, Knowledge::Calls(Depth::Twice), &Strategy::ALL) {
                laws.push(candidate);
            }
        }
        self.laws.entry(key).or_insert(laws.into()).clone()
    }

    /// As [`Self::shows`], without the hypotheses of an induction, which need not be true.
    fn shows_alone(&mut self, goal: Expr, knowledge: Knowledge, strategies: &[Strategy]) -> bool {
        let hypotheses = std::mem::take(&mut self.hypotheses);
        let holds = self.shows(goal, knowledge, strategies);
        self.hypotheses = hypotheses;
        holds
    }

    /// The negation of `goal`, and true statements that bear on it.
    fn claims(&mut self, goal: Expr, knowledge: Knowledge) -> Vec<Expr> {
        let laws = if knowledge == Knowledge::Induction { self.laws(goal) } else { Rc::default() };
        let theory = &mut *self.theory;
        let mut claims = vec![theory.formulas.not(goal)];
        let depth = match knowledge {
            Knowledge::Calls(depth) => depth,
            Knowledge::Divisibility if !division::by_variables(&theory.formulas, Op::Div, &[goal], 1).is_empty() => {
                Depth::Deep
            }
            _ => Depth::Shallow,
        };
        let is_plain = |&hypothesis: &Expr| !matches!(theory.formulas.op(hypothesis), Op::Forall(_));
        let (plain, quantified): (Vec<_>, Vec<_>) = self.hypotheses.iter().copied().partition(is_plain);
        claims.extend(instances::about_calls(theory, &[goal], depth));
        claims.extend(plain);
        match knowledge {
            Knowledge::Calls(_) => {}
            Knowledge::Arithmetic => {
                claims.extend(division::laws(&mut theory.formulas, goal));
                claims.extend(instances::witnesses(&mut theory.formulas, goal));
            }
            Knowledge::Divisibility => claims.extend(division::exact_laws(&mut theory.formulas, goal, &claims)),
            Knowledge::Unrolled => {
                claims.extend(instances::unrolled(theory, goal));
                claims.extend(division::linear_laws(&mut theory.formulas, &[goal]));
            }
            Knowledge::Exposed | Knowledge::Induction => {
                let mut more = instances::exposing_calls(&mut theory.formulas, goal);
                more.extend(division::linear_laws(&mut theory.formulas, &[&[goal], &more[..]].concat()));
                more.extend(induction::at_calls(theory, &laws, &[&claims[..], &more[..]].concat()));
                more.extend(instances::about_calls(theory, &more, Depth::Twice));
                claims.extend(more);
            }
            Knowledge::Instances => {
                let known = theory.formulas.all(claims.clone());
                claims.extend(instances::facts_at(theory, known));
            }
            Knowledge::Facts | Knowledge::Everything => {
                claims.extend(quantified);
                claims.extend(instances::quantified_facts(theory));
            }
        }
        if knowledge == Knowledge::Everything {
            claims.extend(instances::quantified_definitions(theory, &claims));
        }
        claims
    }

    /// Seeks a counterexample to `goal` among those to `piece` whose numbers are all within `radius`.
    fn search_within(&mut self, goal: Expr, piece: Expr, radius: u32) -> Option<State> {
        let formulas = &mut self.theory.formulas;
        let mut numbers = formulas.walk(&[piece]);
        numbers.retain(|&expr| match formulas.op(expr) {
            Op::Var(_, Sort::Int) => true,
            Op::Select => formulas.is_closed(expr) && formulas.sort(expr) == Sort::Int,
            _ => false,
        });
        let (low, high) = (formulas.int(-i64::from(radius)), formulas.int(radius));
        let within = |number| [formulas.at_most(low, number), formulas.at_most(number, high)];
        let bounds: Vec<_> = numbers.into_iter().flat_map(within).collect();
        match self.refine(goal, piece, &bounds) {
            Decision::Refuted(state) => Some(state),
            _ => None,
        }
    }

    /// Asks for a model in which `piece` fails and `bounds` hold. While the model is spurious, adds
    /// the functions' true values at its points and asks again.
    fn refine(&mut self, goal: Expr, piece: Expr, bounds: &[Expr]) -> Decision {
        let mut claims: IndexSet<_> = self.claims(piece, Knowledge::Calls(Depth::Shallow)).into_iter().collect();
        claims.extend(bounds);
        for _ in 0..ROUNDS {
            let asked: Vec<_> = claims.iter().copied().collect();
            let mut answers = Strategy::FOR_MODELS.into_iter().map(|how| self.ask(&asked, how, QUICK));
            let model = match answers.find(|answer| !matches!(answer, Reply::Unknown)) {
                Some(Reply::Unsatisfiable) => return Decision::Valid,
                Some(Reply::Satisfiable(model)) => *model,
                _ => break,
            };
            claims.extend(instances::at_points(self.theory, piece, &model));
            if let Some(state) = self.confirm_with(goal, model, FUEL) {
                return Decision::Refuted(state);
            } else if claims.len() == asked.len() {
                break;
            }
        }
        Decision::Undecided(Reason::Budget)
    }

    fn minimise(&mut self, goal: Expr, opened: Expr, state: State) -> State {
        let state = counterexample::shrink(self.theory, goal, state);
        let size = counterexample::size(&state);
        let mut radii = RADII.into_iter().filter(|&radius| BigUint::from(radius) < size);
        match radii.find_map(|radius| self.search_within(goal, opened, radius)) {
            Some(smaller) => counterexample::shrink(self.theory, goal, smaller),
            None => state,
        }
    }

    /// As [`Self::confirm_with`], but soon given up: most models are spurious, and their numbers may be large.
    fn confirm(&mut self, goal: Expr, model: State) -> Option<State> {
        let size = self.theory.formulas.walk(&[goal]).len() as u64;
        self.confirm_with(goal, model, BRIEF_FUEL + 4 * size)
    }

    /// The model's values for the variables of `goal`, if it is really false for them.
    fn confirm_with(&mut self, goal: Expr, model: State, fuel: u64) -> Option<State> {
        let formulas = &self.theory.formulas;
        let value = |var| model.values.get(&var).cloned().unwrap_or(Value::zero(formulas.sort(var)));
        let values = formulas.variables(goal).into_iter().map(|var| (var, value(var))).collect();
        let opened = model.values().filter(|&(var, _)| formulas.name(var).starts_with('!'));
        let witnesses = opened.map(|(_, value)| value.clone()).collect();
        let mut state = State { values, by_zero: model.by_zero, witnesses };
        let (value, divisions) = self.evaluate(goal, &state, fuel)?;
        state.by_zero = [0, 1].map(|k| counterexample::restrict(&state.by_zero[k], &divisions[k]));
        (value == Value::Bool(false)).then_some(state)
    }

    /// The value of `expr` in `state`, and the numbers that it divides by zero.
    fn evaluate(&mut self, expr: Expr, state: &State, fuel: u64) -> Option<(Value, Divisions)> {
        let mut settled = FxHashMap::default();
        while settled.len() <= MOST_QUANTIFIERS {
            let mut evaluator = Evaluator::new(self.theory, state, fuel).knowing(&settled);
            match evaluator.value(expr) {
                Ok(value) => return Some((value, evaluator.by_zero)),
                Err(Stuck::GaveUp) => break,
                Err(Stuck::Needs(quantified)) => {
                    let truth = self.truth(&quantified, state)?;
                    settled.insert(quantified, truth);
                }
            }
        }
        None
    }

    /// Asks Z3 about a quantified formula, with every variable replaced by its value.
    fn truth(&mut self, (expr, bound): &Quantified, state: &State) -> Option<bool> {
        let formulas = &mut self.theory.formulas;
        let bound: Vec<_> = bound.iter().map(|value| value.literal(formulas)).collect();
        let closed = formulas.instantiate(*expr, &bound);
        let mut values = Vec::new();
        for var in formulas.variables(closed) {
            let zero = Value::zero(formulas.sort(var));
            values.push((var, state.values.get(&var).unwrap_or(&zero).literal(formulas)));
        }
        let holds = formulas.substitute(closed, &values);
        let fails = formulas.not(holds);
        let rest = self.beyond_small_values(holds, state).unwrap_or(holds);
        let formulas = &mut self.theory.formulas;
        let goals =
            [(rest, true), (fails, false)].map(|(goal, truth)| (logic::open_quantifiers(formulas, goal), truth));
        let found = [Knowledge::Calls(Depth::Shallow), Knowledge::Unrolled].into_iter().find_map(|knowledge| {
            goals.into_iter().find(|&(goal, _)| self.shows_alone(goal, knowledge, &[Strategy::FIRST]))
        });
        found.map(|(_, truth)| truth)
    }

    /// What remains of a `∀` with no free variable, if the evaluator finds it true near zero.
    fn beyond_small_values(&mut self, forall: Expr, state: &State) -> Option<Expr> {
        let formulas = &mut self.theory.formulas;
        let (Op::Forall(Sort::Int), &[body]) = formulas.node(forall) else { return None };
        let (k, low, high) = (formulas.make(Op::Bound(0, Sort::Int), &[]), formulas.int(-SMALL), formulas.int(SMALL));
        let bounds = [formulas.at_most(low, k), formulas.at_most(k, high)];
        let near = formulas.all(bounds);
        let [near, far] = [near, formulas.not(near)].map(|range| {
            let body = formulas.implies(range, body);
            formulas.make(Op::Forall(Sort::Int), &[body])
        });
        matches!(Evaluator::new(self.theory, state, BRIEF_FUEL).value(near), Ok(Value::Bool(true))).then_some(far)
    }

    fn ask(&mut self, claims: &[Expr], strategy: Strategy, share: u32) -> Reply {
        let may_overrun = !Strategy::PUNCTUAL.contains(&strategy);
        if self.failure.is_some() || may_overrun && self.has_overrun {
            return Reply::Unknown;
        }
        let budget = (self.solver.budget / share).max(1);
        let script = match strategy {
            Strategy::Recursive => smtlib::standalone(self.theory, claims),
            _ => smtlib::script(self.theory, claims),
        };
        let answer = script
            .ok_or(Reason::TooLarge)
            .and_then(|script| self.solver.ask(&self.theory.formulas, claims, Question { script, strategy, budget }));
        answer.unwrap_or_else(|reason| {
            match reason {
                Reason::Clock if may_overrun => self.has_overrun = true,
                reason => self.failure = Some(reason),
            }
            Reply::Unknown
        })
    }
}

type Divisions = [std::collections::BTreeSet<num_bigint::BigInt>; 2];
