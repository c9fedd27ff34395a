//! The search for a counterexample to a statement, from a language's rules alone.
//!
//! `query` turns the statement into goals whose solutions are its counterexamples, `instances` proposes values for
//! the variables that the goals cannot work out, and `evaluate` runs them. One that is found goes through `shrink`, and
//! is then run again with the kernel checking each derivation. So a counterexample trusts `query`, `evaluate` and
//! `trust`, beside what every negative claim does. Finding none shows nothing.
//!
//! To tell two definitions apart, `samples` draws inputs in one, and `behaviour` says what each makes of them.

mod behaviour;
mod evaluate;
mod instances;
mod query;
mod samples;
mod shrink;
mod trust;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub(crate) use self::behaviour::Question;
pub use self::evaluate::Evidence;
use self::evaluate::{Answer, Evaluator};
use self::instances::{Instance, Instances};
pub use self::query::Properties;
use self::query::{Goal, Query};
pub(crate) use self::samples::{Focus, Sample};
use self::trust::Trust;
use super::search::size;
use super::{Context, Limits};
use crate::kernel::Theorem;
use crate::kernel::language::{Statement, Variable};
use crate::kernel::term::{Head, Term, Terms};

/// The work for one search at first. It grows by a small share of all the work so far, up to the second number.
const SEARCH: u64 = 4_000;
const LONGEST_SEARCH: u64 = 100_000;
const GROWTH: u64 = 1_000;
/// The most terms that testing adds to an arena before it starts again in a new one.
const MOST_TERMS: usize = 200_000;

pub struct Counterexample {
    /// Each universal variable, with its value.
    pub values: Vec<(Variable, Term)>,
    pub evidence: Vec<Evidence>,
}

/// What a search has tried.
#[derive(Clone, Copy, Debug, Default)]
pub struct Coverage {
    pub work: u64,
    pub tried: u64,
    /// How many met the hypotheses, and the size of the largest.
    pub met: u64,
    pub largest: usize,
    /// How many could not be shown to be counterexamples, or not to be.
    pub undecided: u64,
}

/// A statement that is being tested.
struct Claim<'a> {
    query: Query,
    properties: &'a Properties,
    trust: Trust,
    /// The variables that an instance must give values to.
    inputs: Vec<usize>,
    /// The judgement whose rules instances are made from.
    hypothesis: Option<Term>,
    /// The numbers and names in it.
    mentioned: Vec<Term>,
}

/// What to refute.
pub struct Conjecture {
    pub statement: Statement,
    pub properties: Properties,
    /// Whether the definition is known to tell phrases apart by their bound names.
    pub names_matter: bool,
}

impl<'a> Claim<'a> {
    fn new(cx: &mut Context, conjecture: &'a Conjecture) -> Option<Claim<'a>> {
        let Conjecture { statement, properties, names_matter } = conjecture;
        let query = Query::new(cx.language, cx.terms, properties, statement, false)?;
        let (language, terms, mut goals, mut inputs) = (cx.language, &*cx.terms, Vec::new(), Vec::new());
        query.goal.conjuncts(&mut goals);
        query::add_inputs(language, terms, goals.clone(), Vec::new(), &mut inputs);
        let judgements =
            goals.iter().filter_map(|goal| if let Goal::Derivable(own) = goal { Some(*own) } else { None });
        let covered = |judgement: Term| terms.variables(judgement).filter(|own| inputs.contains(own)).count();
        // A run says little of where it starts, since every configuration has one.
        let is_run = |judgement: Term| language.leg(terms, judgement).is_some_and(|leg| !leg.is_step());
        let hypothesis =
            judgements.rev().filter(|&own| covered(own) > 0).max_by_key(|&own| (!is_run(own), covered(own)));
        let parts = statement.formula.phrases().into_iter().flat_map(|phrase| terms.parts(phrase));
        let leaves: IndexSet<Term> =
            parts.filter(|&part| matches!(terms.head(part), Head::Int | Head::Name(..))).collect();
        let (trust, mentioned) = (Trust::new(language, *names_matter), leaves.into_iter().collect());
        Some(Claim { query, properties, trust, inputs, hypothesis, mentioned })
    }
}

impl Context<'_> {
    /// Searches until the budget is spent, and tells `progress` of each instance.
    pub fn refute(
        &mut self,
        conjecture: &Conjecture,
        progress: &mut dyn FnMut(Coverage),
    ) -> Result<Counterexample, Coverage> {
        let mut coverage = Coverage::default();
        let Some(claim) = Claim::new(self, conjecture) else { return Err(coverage) };
        let is_declared =
            |fact: &Theorem| self.language.form(self.terms, fact.judgement()).is_some_and(|own| own.declared.is_some());
        let facts: Vec<Theorem> = self.facts.iter().copied().filter(is_declared).collect();
        let (start, budget) =
            (self.terms.clone(), self.terms.limit(self.limits.budget).saturating_sub(self.terms.effort()));
        let mut instances = Instances::new(self.language, &start, &claim);
        let mut found = None;
        while found.is_none() && coverage.work < budget && !instances.is_over() && !self.terms.is_spent() {
            let mut terms = start.clone();
            let mut evaluator = Evaluator::new(Context { terms: &mut terms, facts: &facts, ..self.reborrow() }, &claim);
            let instance = test(&mut evaluator, &claim, &mut instances, budget, &mut coverage, progress);
            let limits = Limits { budget: evaluator.cx.limits.budget * 4, ..evaluator.cx.limits };
            let instance = instance.and_then(|instance| imported(self.terms, &terms, &instance));
            found = instance.and_then(|own| {
                confirm(Context { facts: &facts, limits, ..self.reborrow() }, &claim, conjecture, &own)
            });
        }
        self.terms.spend(coverage.work);
        found.ok_or(coverage)
    }
}

/// Tests instances until one is a counterexample, the budget is spent, or the evaluator's arena is full.
fn test(
    evaluator: &mut Evaluator,
    claim: &Claim,
    instances: &mut Instances,
    budget: u64,
    coverage: &mut Coverage,
    progress: &mut dyn FnMut(Coverage),
) -> Option<Instance> {
    let full = evaluator.cx.terms.size() + MOST_TERMS;
    while coverage.work < budget
        && !instances.is_over()
        && evaluator.cx.terms.size() < full
        && !evaluator.cx.terms.is_spent()
    {
        let (instance, work) = instances.next(budget - coverage.work);
        coverage.work += work;
        let before = evaluator.cx.terms.effort();
        let Some(instance) = instance.and_then(|own| imported(evaluator.cx.terms, &instances.terms, &own)) else {
            continue;
        };
        // A statement with no variables has one instance, which may have all the work.
        let growing = (SEARCH + coverage.work / GROWTH).min(LONGEST_SEARCH);
        evaluator.cx.limits.budget = if claim.inputs.is_empty() { budget / 12 } else { growing };
        let answer = evaluator.refute(&instance);
        let (terms, work) = (&*evaluator.cx.terms, evaluator.cx.terms.effort() - before);
        instances.charge(work);
        coverage.work += work;
        coverage.tried += 1;
        if evaluator.has_met {
            let inputs = instance.iter().filter(|(variable, _)| claim.inputs.contains(variable));
            coverage.largest = coverage.largest.max(inputs.map(|&(_, value)| size(terms, value)).sum());
            coverage.met += 1;
        }
        match answer {
            Answer::Solved(_) => return Some(shrink::shrink(evaluator, claim, instance)),
            Answer::Unknown => coverage.undecided += 1,
            Answer::None => {}
        }
        progress(*coverage);
    }
    None
}

fn imported(terms: &mut Terms, from: &Terms, instance: &Instance) -> Option<Instance> {
    let copied = &mut FxHashMap::default();
    instance.iter().map(|&(variable, value)| Some((variable, terms.import(from, value, copied)?))).collect()
}

/// Runs the query again, with the kernel checking each derivation.
fn confirm(cx: Context, claim: &Claim, conjecture: &Conjecture, instance: &Instance) -> Option<Counterexample> {
    let mut evaluator = Evaluator::new(cx, claim);
    evaluator.evidence = Some(Vec::new());
    let Answer::Solved(bindings) = evaluator.refute(instance) else { return None };
    let free = conjecture.statement.formula.free_variables(evaluator.cx.terms);
    let mut values: Vec<(Variable, Term)> = Vec::new();
    for &at in free.iter().chain(&claim.query.quantified) {
        let variable = &claim.query.variables[at];
        let value = match bindings.values[at] {
            Some(value) => value,
            None if !free.contains(&at) => continue,
            // It makes no difference, but its sort must have a phrase.
            None => evaluator.inhabitant(variable.sort)?,
        };
        if values.iter().all(|(other, _)| other.name != variable.name) {
            values.push((variable.clone(), value));
        }
    }
    Some(Counterexample { values, evidence: evaluator.evidence? })
}
