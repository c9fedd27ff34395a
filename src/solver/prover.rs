//! The kernel's oracle: the solver, with one language's operators and the functions, lemmas and
//! axioms that a file has stated so far. It speaks of phrases, and keeps formulas to itself.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::builtin::Builtin;
use super::decision::Decision;
use super::environment::Environment;
use super::formula::{Args, Callee, Expr, Op, Sort};
use super::handle::Solver;
use super::misuse::{Misuse, unreadable};
use super::operator::{Operator, Operators};
use super::termination::{Definition, Endless};
use super::translate::LENGTH;
use super::typing::Typing;
use super::value::{State, Value};
use crate::kernel::Oracle;
use crate::kernel::language::{Language, Test};
use crate::kernel::logic::Arithmetic;
use crate::kernel::term::{Head, Term, Terms};

/// Decides the assertions of one language. It remembers no term, so it serves any arena.
#[derive(Clone, Debug)]
pub(crate) struct Prover {
    solver: Solver,
    env: Environment,
    axioms: Vec<String>,
    /// The built-in functions that may not be hidden.
    kept: FxHashSet<&'static str>,
    /// The lemmas and axioms, as they were stated.
    stated: FxHashSet<Expr>,
    /// Whether the kernel has asked anything since the axioms in use were last taken.
    was_asked: bool,
    /// The obligations so far as SMT-LIB, if they are wanted.
    record: Option<IndexSet<String>>,
}

/// A function or a predicate, as its user wrote it.
pub(crate) struct Function<'a> {
    pub name: &'a str,
    /// Distinct names, among which are all that are free in the body and the measure.
    pub parameters: &'a [(Term, Sort)],
    pub result: Sort,
    pub body: Term,
    pub measure: Option<Term>,
}

/// Why a function was not defined.
#[derive(Debug)]
pub(crate) enum Refusal {
    Misuse(Misuse),
    Endless(Endless),
    /// A function of this name means something else already.
    Taken {
        built_in: bool,
    },
}

impl From<Misuse> for Refusal {
    fn from(misuse: Misuse) -> Self {
        Self::Misuse(misuse)
    }
}

impl Oracle for Prover {
    fn valid(&mut self, terms: &mut Terms, assertion: Term) -> Option<bool> {
        self.was_asked = true;
        self.record(terms, &mut Typing::default(), assertion, "an implication");
        match self.decide(terms, &mut Typing::default(), assertion) {
            Ok(Decision::Valid) => Some(true),
            Ok(Decision::Undecided(_)) | Err(Misuse::Arbitrary(_)) => None,
            Ok(Decision::Refuted(_)) | Err(_) => Some(false),
        }
    }
}

/// The oracle for a claim that no rule applies. It says "false" only of an assertion that has a
/// meaning and no arbitrary part, where [`Prover`] also says so of one that merely does not follow.
pub(crate) struct Cautious<'a>(pub &'a mut Prover);

impl Oracle for Cautious<'_> {
    fn valid(&mut self, terms: &mut Terms, assertion: Term) -> Option<bool> {
        self.0.valid(terms, assertion).filter(|&is_valid| {
            is_valid
                || !terms.is_open(assertion)
                    && self.0.check_sort(terms, &mut Typing::default(), assertion, Sort::Bool).is_ok()
        })
    }
}

/// Questions about assertions.
impl Prover {
    pub fn new(solver: &Solver, language: &Language) -> Self {
        let mut conditions = language.rules.iter().flat_map(|rule| &rule.conditions);
        let has_assertions = conditions.any(|condition| matches!(condition.test, Test::Valid(_)));
        let operators = if has_assertions {
            Operators::of(&language.grammar, language.terms.signature())
        } else {
            Operators::default()
        };
        Self {
            solver: solver.clone(),
            env: Environment { operators: operators.into(), ..Environment::default() },
            axioms: Vec::new(),
            kept: FxHashSet::default(),
            stated: FxHashSet::default(),
            was_asked: false,
            record: None,
        }
    }

    pub fn arithmetic(&mut self) -> &mut dyn Arithmetic {
        &mut self.solver
    }

    /// From now on, Z3 does at most the work of this many questions that use their whole budget.
    pub fn quota(&mut self, questions: u32) {
        self.solver.set_quota(questions);
    }

    /// The operators of the language's assertions. There are none if no rule of the language asks whether an assertion is valid.
    pub fn operators(&self) -> &Arc<Operators> {
        &self.env.operators
    }

    pub fn decide(&mut self, terms: &Terms, typing: &mut Typing, assertion: Term) -> Result<Decision, Misuse> {
        let goal = self.env.goal(terms, typing, assertion)?;
        Ok(if self.stated.contains(&goal) { Decision::Valid } else { self.solver.decide(&mut self.env.theory, goal) })
    }

    /// Adds a phrase to `typing`, if it is a formula of this sort.
    pub fn check_sort(&mut self, terms: &Terms, typing: &mut Typing, phrase: Term, sort: Sort) -> Result<(), Misuse> {
        self.env.translate(terms, typing, phrase, Some(sort)).map(drop)
    }

    /// Adds two phrases to `typing`, if they are formulas of one sort. If they differ, `a` is blamed.
    pub fn check_alike(&mut self, terms: &Terms, typing: &mut Typing, a: Term, b: Term) -> Result<(), Misuse> {
        self.env.infer_alike(terms, typing, a, b)?;
        [a, b].into_iter().try_for_each(|phrase| self.env.translate(terms, typing, phrase, None).map(drop))
    }

    /// Whether one cheap try shows the assertion valid.
    pub fn shows_quickly(&mut self, terms: &Terms, typing: &mut Typing, assertion: Term) -> bool {
        let goal = self.env.goal(terms, typing, assertion);
        goal.is_ok_and(|goal| self.solver.shows_quickly(&mut self.env.theory, goal))
    }

    /// Whether it is quickly shown that the axioms contradict each other, or arithmetic.
    pub fn is_contradictory(&mut self) -> bool {
        self.solver.is_contradictory(&mut self.env.theory)
    }

    /// The value of a phrase in `state`, if it can be computed.
    pub fn evaluate(&mut self, terms: &Terms, typing: &mut Typing, phrase: Term, state: &State) -> Option<Value> {
        let expr = self.env.translate(terms, typing, phrase, None).ok()?;
        self.solver.evaluate(&mut self.env.theory, expr, state)
    }

    /// A value of its variable for which an assertion `∀x. A` is false in `state`.
    pub fn exception(&mut self, terms: &Terms, typing: &mut Typing, forall: Term, state: &State) -> Option<Value> {
        let expr = self.env.translate(terms, typing, forall, None).ok()?;
        self.env.theory.exception(expr, state)
    }

    /// Each variable of a state, by the name that its user gave it.
    pub fn named<'a>(&'a self, state: &'a State) -> impl Iterator<Item = (&'a str, Value)> {
        state.values().map(|(var, value)| {
            let name = self.env.theory.formulas.name(var).split('!').next().unwrap_or_default();
            (name, if name.starts_with(LENGTH) { value.at_least_zero() } else { value.clone() })
        })
    }
}

/// The record of obligations.
impl Prover {
    /// Starts or stops recording, and gives what was being recorded before.
    pub fn swap_record(&mut self, record: Option<IndexSet<String>>) -> Option<IndexSet<String>> {
        std::mem::replace(&mut self.record, record)
    }

    pub fn is_recording(&self) -> bool {
        self.record.is_some()
    }

    /// Records a script that is unsatisfiable exactly if the assertion is valid.
    pub fn record(&mut self, terms: &Terms, typing: &mut Typing, assertion: Term, title: &str) {
        if self.is_recording()
            && let Ok(goal) = self.env.goal(terms, typing, assertion)
            && let Some(script) = self.env.theory.script(goal)
            && let Some(record) = &mut self.record
        {
            record.insert(format!("; {title}, which holds if the answer is unsat\n{script}"));
        }
    }

    /// What has been recorded since this was last called.
    pub fn take_record(&mut self) -> Vec<String> {
        self.record.iter_mut().flat_map(|record| record.drain(..)).collect()
    }
}

/// Functions and facts.
impl Prover {
    /// The names of the functions that may be called.
    pub fn function_names(&self) -> impl Iterator<Item = &str> {
        self.env
            .functions
            .keys()
            .map(String::as_str)
            .chain(Builtin::ALL.into_iter().map(|builtin| -> &str { builtin.name() }))
    }

    pub fn has_own_function(&self, name: &str) -> bool {
        self.env.functions.contains_key(name)
    }

    pub fn has_broken_function(&self) -> bool {
        self.env.functions.values().any(Option::is_none)
    }

    /// The first call in a phrase of a function whose definition was refused.
    pub fn broken_call(&self, terms: &Terms, phrase: Term) -> Option<Misuse> {
        terms.parts(phrase).find_map(|part| {
            let operands: [Term; 2] = self.env.operators.operands(terms, Operator::Call, part)?;
            self.env.callee(terms, part, &operands).err().filter(|misuse| matches!(misuse, Misuse::BrokenFunction(_)))
        })
    }

    /// Makes every later call of a function an error.
    pub fn refuse(&mut self, name: &str) {
        self.env.functions.insert(name.into(), None);
    }

    /// Defines a function that terminates. A name that is taken may be defined again by an equation that is true of
    /// it, which changes nothing. Any other definition of a built-in function hides it: see [`Self::is_built_in`].
    pub fn define(&mut self, terms: &Terms, function: &Function<'_>) -> Result<(), Refusal> {
        let sorts: Vec<Sort> = function.parameters.iter().map(|&(_, sort)| sort).collect();
        match self.env.function(function.name) {
            Ok(callee) => {
                let is_alike = self.env.signature(callee) == (sorts.clone(), function.result);
                let built_in = matches!(callee, Callee::Builtin(_));
                if is_alike && self.restates(terms, function, callee)? {
                    return Ok(());
                } else if !built_in || self.kept.contains(function.name) {
                    return Err(Refusal::Taken { built_in });
                }
            }
            Err(Misuse::BrokenFunction(_)) => return Err(Refusal::Taken { built_in: false }),
            Err(_) => {}
        }
        let parameters = self.parameters(terms, &mut Typing::default(), function)?.into_iter().flatten();
        let parts = parameters.map(|part| self.env.theory.formulas.sort(part)).collect();
        let id = self.env.theory.declare(function.name, parts, function.result);
        self.env.parameters.insert(id, sorts);
        self.env.functions.insert(function.name.into(), Some(id));
        let defined = self
            .definition(terms, function)
            .map_err(Refusal::Misuse)
            .and_then(|definition| self.solver.define(&mut self.env.theory, id, &definition).map_err(Refusal::Endless));
        self.env.functions.insert(function.name.into(), defined.is_ok().then_some(id));
        defined
    }

    /// Whether the name means a built-in function. Once a definition has hidden it, no earlier theorem that calls it
    /// may be used. The prover's own facts and functions keep their meanings.
    pub fn is_built_in(&self, name: &str) -> bool {
        matches!(self.env.function(name), Ok(Callee::Builtin(_)))
    }

    /// Whether a phrase or a pattern calls a function of this name.
    pub fn calls(&self, terms: &Terms, phrase: Term, name: &str) -> bool {
        let callees = terms.parts(phrase).filter_map(|part| self.env.operators.operands(terms, Operator::Call, part));
        callees.into_iter().any(|[f, _]| matches!(terms.head(f), Head::Name(_, it) if terms.spelling(it) == name))
    }

    /// From now on, no definition may hide a built-in function whose name `is_used`.
    pub fn keep(&mut self, is_used: impl Fn(&Self, &str) -> bool) {
        let used: Vec<_> = Builtin::ALL.map(Builtin::name).into_iter().filter(|name| is_used(self, name)).collect();
        self.kept.extend(used);
    }

    fn restates(&mut self, terms: &Terms, function: &Function<'_>, callee: Callee) -> Result<bool, Misuse> {
        let body = self.definition(terms, function)?.body;
        let parameters = self.parameters(terms, &mut Typing::default(), function)?;
        let meaning = self.env.call(callee, &parameters);
        // One unfolding is enough if the equation is the definition itself.
        let (op, args) = (self.env.theory.formulas.op(meaning), self.env.theory.formulas.args(meaning));
        let unfolded =
            if op == Op::Call(callee, function.result) { self.env.theory.unfold(callee, &args) } else { None };
        let agrees = self.env.theory.formulas.equal(unfolded.unwrap_or(meaning), body);
        Ok(self.solver.decide(&mut self.env.theory, agrees) == Decision::Valid)
    }

    fn parameters(&mut self, terms: &Terms, typing: &mut Typing, function: &Function<'_>) -> Result<Vec<Args>, Misuse> {
        let parameters = function.parameters.iter();
        parameters.map(|&(name, sort)| self.env.translate_parts(terms, typing, name, Some(sort))).collect()
    }

    fn definition(&mut self, terms: &Terms, function: &Function<'_>) -> Result<Definition, Misuse> {
        let typing = &mut Typing::default();
        let parameters: Vec<Expr> = self.parameters(terms, typing, function)?.into_iter().flatten().collect();
        let mut translate = |phrase, sort| self.env.translate(terms, typing, phrase, Some(sort));
        let body = translate(function.body, function.result)?;
        let measure = function.measure.map(|measure| translate(measure, Sort::Int)).transpose()?;
        // A body that read the state would change its value without any substitution seeing it.
        let free = [body].into_iter().chain(measure).flat_map(|expr| self.env.theory.formulas.variables(expr));
        if free.into_iter().any(|var| !parameters.contains(&var)) {
            return Err(unreadable(terms, function.body));
        }
        Ok(Definition { parameters, body, measure })
    }

    /// Decides a statement, by induction on one of its variables if that is given, and keeps it for
    /// later questions if it is valid.
    pub fn lemma(&mut self, terms: &Terms, statement: Term, induction: Option<Term>) -> Result<Decision, Misuse> {
        let typing = &mut Typing::default();
        let [stated, matrix] = self.fact(terms, typing, statement)?;
        if self.stated.contains(&stated) {
            return Ok(Decision::Valid);
        }
        let induction = induction.map(|name| self.env.translate(terms, typing, name, Some(Sort::Int))).transpose()?;
        let outcome = self.solver.lemma(&mut self.env.theory, matrix, induction);
        if outcome == Decision::Valid {
            self.stated.insert(stated);
        }
        Ok(outcome)
    }

    /// Takes a statement on trust, for all values of its variables, and says whether it is new. One
    /// that repeats an earlier axiom or lemma changes nothing.
    pub fn axiom(&mut self, terms: &Terms, name: &str, statement: Term) -> Result<bool, Misuse> {
        let [stated, matrix] = self.fact(terms, &mut Typing::default(), statement)?;
        let is_new = self.stated.insert(stated);
        if is_new {
            self.env.theory.add_axiom(matrix);
            self.axioms.push(name.into());
        }
        Ok(is_new)
    }

    /// The names of the axioms, in order.
    pub fn axioms(&self) -> &[String] {
        &self.axioms
    }

    /// The axioms that the kernel's questions were put under, since this was last called. Which of
    /// them Z3 needed differs between its versions, so they all count.
    pub fn take_axioms_used(&mut self) -> Vec<String> {
        if std::mem::take(&mut self.was_asked) { self.axioms.clone() } else { Vec::new() }
    }

    /// A statement, with and without its leading `∀`s. An arbitrary phrase is one phrase, so a fact
    /// may not treat it as a variable that ranges over all.
    fn fact(&mut self, terms: &Terms, typing: &mut Typing, statement: Term) -> Result<[Expr; 2], Misuse> {
        if terms.is_open(statement) {
            return Err(unreadable(terms, statement));
        }
        let matrix = self.env.operators.matrix(terms, statement);
        let stated = self.env.translate(terms, typing, statement, Some(Sort::Bool))?;
        Ok([stated, self.env.translate(terms, typing, matrix, Some(Sort::Bool))?])
    }
}
