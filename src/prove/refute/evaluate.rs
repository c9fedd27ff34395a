//! Runs a query, depth first.
//!
//! There are three answers. A solution rests on derivations, and "none" on searches that missed nothing. Anything
//! else, such as a program that does not end in time, is "cannot tell", under any number of negations.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Claim;
use super::query::{self, Goal, Query};
use crate::kernel::language::{Condition, Test};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms, deeper};
use crate::kernel::{Bindings, Derivation, Failure, Kernel};
use crate::prove::Context;
use crate::prove::search::{ORACLE, Outcome, Phrases, Solutions, Stuck};
use crate::solver::Cautious;

/// The most solutions of one judgement that are tried, and the most values for a variable that nothing determines.
const SOLUTIONS: usize = 64;
const VALUES: usize = 12;
/// How many instances of a solution with unknowns are tried, beside the first.
const INSTANCES: usize = 4;
/// What one goal costs, in the arena's units of effort.
const GOAL: u64 = 10;
/// The work for a query, as so many searches.
const SEARCHES: u64 = 12;

pub enum Answer {
    Solved(Bindings),
    None,
    Unknown,
}

/// One reason why a solution is one.
pub enum Evidence {
    /// The kernel has checked it.
    Derived(Derivation),
    Underivable(Term, Box<Stuck>),
    /// A condition, with the values of its variables, and why it is false if it is.
    Condition(Condition, Box<Bindings>, Option<Failure>),
}

/// The budget of its context is for one search.
pub struct Evaluator<'a> {
    pub cx: Context<'a>,
    pub phrases: Phrases,
    claim: &'a Claim<'a>,
    /// The queries of the properties that have been needed, for each truth value.
    unfolded: FxHashMap<(Ctor, bool), Option<Rc<Query>>>,
    limit: u64,
    /// Whether the last query got past a [`Goal::Met`].
    pub has_met: bool,
    /// If it is kept, each derivation goes through the kernel.
    pub evidence: Option<Vec<Evidence>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(cx: Context<'a>, claim: &'a Claim) -> Evaluator<'a> {
        let phrases = Phrases::new(claim.mentioned.clone());
        Evaluator { cx, phrases, claim, unfolded: FxHashMap::default(), limit: 0, has_met: false, evidence: None }
    }

    /// Looks for a counterexample in which some variables have these values.
    pub fn refute(&mut self, values: &[(usize, Term)]) -> Answer {
        let (query, mut goals) = (&self.claim.query, Vec::new());
        let mut bindings = Bindings::new(query.variables.len());
        (self.limit, self.has_met) = (self.cx.terms.limit(self.cx.limits.budget.saturating_mul(SEARCHES)), false);
        for &(variable, value) in values {
            if self.cx.kernel().vet(value).is_err() {
                return Answer::None;
            }
            bindings.values[variable] = Some(value);
        }
        query.goal.conjuncts(&mut goals);
        self.solve(query, &goals, &bindings)
    }

    fn solve(&mut self, query: &Query, goals: &[&Goal], bindings: &Bindings) -> Answer {
        self.cx.terms.spend(GOAL + goals.len() as u64);
        if goals.is_empty() {
            return Answer::Solved(bindings.clone());
        } else if self.cx.terms.is_past(self.limit) {
            return Answer::Unknown;
        }
        let (language, is_known) = (self.cx.language, &|variable: usize| bindings.values[variable].is_some());
        let mut rest = goals.to_vec();
        let goal = rest.remove(query::next(language, self.cx.terms, goals, is_known));
        deeper(|| match goal {
            Goal::Derivable(judgement) => self.derivable(query, *judgement, &rest, bindings),
            Goal::All(_) | Goal::Any(_) => {
                let cases = if let Goal::Any(cases) = goal { cases } else { std::slice::from_ref(goal) };
                self.first(cases, true, |this, case| {
                    let mut goals = Vec::new();
                    case.conjuncts(&mut goals);
                    this.solve(query, &[&goals[..], &rest].concat(), bindings)
                })
            }
            Goal::Met => {
                self.has_met = true;
                self.solve(query, &rest, bindings)
            }
            Goal::Inhabited(at) if is_known(*at) || self.inhabitant(query.variables[*at].sort).is_some() => {
                self.solve(query, &rest, bindings)
            }
            Goal::Inhabited(_) => Answer::Unknown,
            _ if let Some(&variable) = goal.missing(language, self.cx.terms, is_known).first() => {
                self.guess(query, variable, goals, bindings)
            }
            Goal::Holds(condition) => self.holds(query, condition, &rest, bindings),
            Goal::Property(property, truth) => match self.property(*property, *truth, bindings) {
                Answer::Solved(_) => self.solve(query, &rest, bindings),
                answer => answer,
            },
            Goal::None(inner, _) => match self.solve(query, &[inner], bindings) {
                Answer::None => self.solve(query, &rest, bindings),
                Answer::Solved(_) => Answer::None,
                Answer::Unknown => Answer::Unknown,
            },
        })
    }

    /// The first solution that one of these leads to. `is_all` says whether there can be no others.
    fn first<T>(
        &mut self,
        ways: impl IntoIterator<Item = T>,
        is_all: bool,
        mut solve: impl FnMut(&mut Self, T) -> Answer,
    ) -> Answer {
        let (mut answer, start) = (if is_all { Answer::None } else { Answer::Unknown }, self.noted());
        for way in ways {
            let own = self.noted();
            match solve(self, way) {
                Answer::Solved(bindings) => {
                    // Why the earlier ways fail is beside the point now.
                    self.evidence.iter_mut().for_each(|evidence| _ = evidence.drain(start..own));
                    return Answer::Solved(bindings);
                }
                Answer::None => {}
                Answer::Unknown => answer = Answer::Unknown,
            }
        }
        answer
    }

    fn noted(&self) -> usize {
        self.evidence.as_ref().map_or(0, Vec::len)
    }

    fn note(&mut self, evidence: impl FnOnce() -> Evidence) {
        if let Some(all) = &mut self.evidence {
            all.push(evidence());
        }
    }

    fn derivable(&mut self, query: &Query, judgement: Term, rest: &[&Goal], bindings: &Bindings) -> Answer {
        let terms = &mut *self.cx.terms;
        let goal = terms.fill(judgement, &mut |terms, at, sort| {
            bindings.values[at as usize].unwrap_or_else(|| terms.var(at, sort))
        });
        let unknowns: Vec<usize> = terms.variables(goal).collect();
        let matters = rest.iter().any(|later| later.variables(terms).iter().any(|own| unknowns.contains(own)));
        let Solutions { found, general, end } =
            self.cx.exhausting(|search| search.solutions(goal, if matters { SOLUTIONS } else { 1 }));
        let mut is_all = match end {
            _ if !matters && !found.is_empty() => true,
            Some(Outcome::Impossible(stuck)) if self.claim.trust.covers(self.cx.terms, goal) => {
                if found.is_empty() {
                    self.note(|| Evidence::Underivable(goal, stuck));
                }
                true
            }
            _ => false,
        };
        let mut ways = Vec::new();
        for (derivation, general) in found.into_iter().zip(general) {
            let instance = derivation.conclusion();
            ways.push((instance, Some(derivation)));
            if matters {
                is_all &= !self.cx.terms.has_var(general) && is_only_match(self.cx.terms, goal, instance);
                ways.extend(self.instances(general).into_iter().filter(|&own| own != instance).map(|own| (own, None)));
            }
        }
        self.first(ways, is_all, |this, (instance, derivation)| {
            let (mut bindings, terms) = (bindings.clone(), &mut *this.cx.terms);
            let fits = bindings.bind(terms, goal, instance).and_then(|()| bindings.finish(terms));
            if fits.is_err() || this.evidence.is_some() && !this.confirm(instance, derivation) {
                return Answer::Unknown;
            }
            this.solve(query, rest, &bindings)
        })
    }

    /// Some instances of a solution, if it has unknowns.
    fn instances(&mut self, general: Term) -> Vec<Term> {
        let mut instances = Vec::new();
        for number in (0..INSTANCES).filter(|_| self.cx.terms.has_var(general)).collect::<Vec<_>>() {
            let mut values = FxHashMap::default();
            for part in self.cx.terms.parts(general).collect::<Vec<_>>() {
                if let Head::Var(index, sort) = self.cx.terms.head(part) {
                    let small = self.phrases.smallest(&mut self.cx.kernel(), sort, INSTANCES);
                    let at = (number + values.len() * (number / 2)) % small.len().max(1);
                    values.insert(index, small.get(at).copied().unwrap_or(part));
                }
            }
            instances.push(self.cx.terms.fill(general, &mut |_, index, _| values[&index]));
        }
        instances.retain(|&instance| !self.cx.terms.has_var(instance));
        instances
    }

    /// Whether the kernel accepts a derivation of the judgement.
    fn confirm(&mut self, judgement: Term, derivation: Option<Derivation>) -> bool {
        let found = derivation.map_or_else(|| self.cx.searching(|search| search.derive(judgement)), Outcome::Found);
        match found {
            Outcome::Found(derivation) if self.cx.kernel().check(&derivation).is_ok() => {
                self.note(|| Evidence::Derived(derivation));
                true
            }
            _ => false,
        }
    }

    fn holds(&mut self, query: &Query, condition: &Condition, rest: &[&Goal], before: &Bindings) -> Answer {
        let Context { language, terms, prover, limits, .. } = &mut self.cx;
        let is_known = |variable: &usize| before.values[*variable].is_some();
        let turned = condition.test.turned(terms).filter(|_| !condition.test.inputs(terms).iter().all(is_known));
        let (test, mut bindings) = (turned.as_ref().unwrap_or(&condition.test), before.clone());
        let is_only_way = match *test {
            Test::Matches(pattern, _) => {
                !terms.has_variants(pattern) || terms.variables(pattern).all(|own| is_known(&own))
            }
            _ => true,
        };
        terms.spend(if matches!(test, Test::Valid(_)) { ORACLE } else { 0 });
        let fuel = limits.fuel.min(limits.budget);
        let result = Kernel { language, terms, oracle: &mut Cautious(prover), fuel }.test(test, &mut bindings);
        let mut values = test.inputs(terms).into_iter().filter_map(|input| before.values[input]);
        if result.as_ref().is_err_and(Failure::is_doubt)
            || !self.claim.trust.covers_test(terms, test)
            || !values.all(|own| self.claim.trust.covers_phrase(terms, own))
        {
            return Answer::Unknown;
        }
        // An equation can build what a restriction forbids, and no variable ranges over that.
        for (at, variable) in query.variables.iter().enumerate() {
            if result.is_ok()
                && variable.computed.is_none()
                && let (None, Some(value)) = (before.values[at], bindings.values[at])
                && let Err(failure) = self.cx.kernel().vet(value)
            {
                return if is_only_way && !failure.is_doubt() { Answer::None } else { Answer::Unknown };
            }
        }
        self.note(|| Evidence::Condition(condition.clone(), Box::new(bindings.clone()), result.clone().err()));
        match result {
            Ok(()) => self.first([()], is_only_way, |this, ()| this.solve(query, rest, &bindings)),
            Err(_) => Answer::None,
        }
    }

    /// Whether a property, all of whose arguments are known, has this truth value.
    fn property(&mut self, property: Term, truth: bool, bindings: &Bindings) -> Answer {
        let (language, terms, properties) = (self.cx.language, &mut *self.cx.terms, self.claim.properties);
        let (Head::App(ctor), Ok(property)) = (terms.head(property), bindings.build(terms, property)) else {
            return Answer::Unknown;
        };
        let compile = || Query::new(language, terms, properties, &properties[&ctor], truth).map(Rc::new);
        let Some(query) = self.unfolded.entry((ctor, truth)).or_insert_with(compile).clone() else {
            return Answer::Unknown;
        };
        let mut own = Bindings::new(query.variables.len());
        for (value, &argument) in own.values.iter_mut().zip(terms.args(property)) {
            *value = Some(argument);
        }
        let has_met = self.has_met;
        let answer = self.solve(&query, &[&query.goal], &own);
        self.has_met = has_met;
        answer
    }

    /// Tries small values for a variable that no goal can work out.
    fn guess(&mut self, query: &Query, variable: usize, goals: &[&Goal], bindings: &Bindings) -> Answer {
        let sort = query.variables[variable].sort;
        let values = self.phrases.smallest(&mut self.cx.kernel(), sort, VALUES);
        let is_all = values.len() < VALUES && self.has_only_constants(sort);
        self.first(values, is_all, |this, value| {
            let mut bindings = bindings.clone();
            bindings.values[variable] = Some(value);
            if this.cx.kernel().vet(value).is_ok() { this.solve(query, goals, &bindings) } else { Answer::Unknown }
        })
    }

    /// A small phrase of the sort that meets the language's restrictions.
    pub fn inhabitant(&mut self, sort: Sort) -> Option<Term> {
        let kernel = &mut self.cx.kernel();
        let mut among =
            |most| self.phrases.smallest(kernel, sort, most).into_iter().find(|&own| kernel.vet(own).is_ok());
        among(1).or_else(|| among(SOLUTIONS))
    }

    fn has_only_constants(&self, sort: Sort) -> bool {
        let (grammar, sort) = (&self.cx.language.grammar, self.cx.language.grammar.sort(sort));
        let mut productions = sort.alternatives.iter().map(|own| &grammar.productions[own.production]);
        sort.classes.is_empty() && productions.all(|production| production.holes().next().is_none())
    }
}

/// Whether a solution gives the goal's unknowns their values in just one way. It does not if an unknown is under a
/// binder or in a run of an associative operator, or if the solution has a new name, which could have been another.
fn is_only_match(terms: &mut Terms, goal: Term, solution: Term) -> bool {
    let has_choice =
        |part: Term| terms.has_var(part) && terms.info(part).is_some_and(|own| own.binder.is_some() || own.associative);
    if terms.parts(goal).any(has_choice) {
        return false;
    }
    let known: FxHashSet<Term> = terms.parts(goal).collect();
    terms.free_names(solution).is_ok_and(|names| names.iter().all(|name| known.contains(name)))
}
