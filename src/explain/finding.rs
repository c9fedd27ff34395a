//! Finds what keeps a step from being an instance of one rule.
//!
//! It applies the rule as a person would: to the inputs of the conclusion, then to each premise in
//! turn, working out side conditions as soon as it can. The result is compared last.

use super::arbitrary::is_arbitrary;
use super::{Explainer, WrittenStep};
use crate::kernel::language::{Rule, RuleId, Test};
use crate::kernel::term::{Doubt, Head, Term};
use crate::kernel::{Bindings, Failure, Theorem};
use crate::prove::search::{Outcome, Stuck, is_optional};

pub enum Obstacle {
    /// The rule concludes another form of judgement.
    Form,
    /// The conclusion's inputs do not have the rule's shape.
    Shape(Failure),
    /// The rule's premise, and the written one that comes closest to it.
    Premise(usize, usize, Failure),
    Missing(usize),
    Extra(usize),
    Condition(usize, Failure),
    /// The rule gives another result, by this side condition if one works it out.
    Result(Option<usize>, Failure),
    /// A premise that the checker supplies has no derivation.
    Unsupported(Box<Stuck>),
    Other(Failure),
}

impl Obstacle {
    /// The arbitrary phrase on which it depends whether this is an obstacle at all.
    pub fn doubt(&self) -> Option<Term> {
        use Obstacle::*;
        match self {
            Shape(failure) | Premise(_, _, failure) | Condition(_, failure) | Result(_, failure) | Other(failure) => {
                if let Failure::Doubt(Doubt::Arbitrary(phrase)) = *failure {
                    Some(phrase)
                } else {
                    None
                }
            }
            Form | Missing(_) | Extra(_) | Unsupported(_) => None,
        }
    }
}

pub struct Finding {
    pub rule: RuleId,
    pub obstacle: Obstacle,
    /// What was known of the metavariables by then.
    pub bindings: Bindings,
    /// Higher for a rule that comes closer.
    pub closeness: (u8, usize),
}

struct Application<'a> {
    rule: &'a Rule,
    step: &'a WrittenStep,
    bindings: Bindings,
    /// The conclusion's results: each pattern, and what is written there.
    results: Vec<(Term, Term)>,
    /// The side conditions that have yet to be tried, and those that have held.
    pending: Vec<usize>,
    held: Vec<usize>,
    places: Vec<Option<usize>>,
    /// Whether each doubt about an arbitrary phrase is taken to come out well.
    is_hopeful: bool,
}

impl Explainer<'_> {
    pub(super) fn examine(&mut self, id: RuleId, step: &WrittenStep) -> Finding {
        let first = self.first_obstacle(id, step, false);
        if first.obstacle.doubt().is_none() {
            return first;
        }
        let certain = self.first_obstacle(id, step, true);
        if matches!(certain.obstacle, Obstacle::Other(_)) { first } else { certain }
    }

    fn first_obstacle(&mut self, id: RuleId, step: &WrittenStep, is_hopeful: bool) -> Finding {
        let rule = self.language.rule(id);
        let mut application = Application {
            rule,
            step,
            bindings: Bindings::new(rule.variables.len()),
            results: Vec::new(),
            pending: (0..rule.conditions.len()).collect(),
            held: Vec::new(),
            places: vec![None; rule.premises.len()],
            is_hopeful,
        };
        let obstacle = self.apply(id, &mut application).err().unwrap_or(Obstacle::Other(Failure::False));
        let stage = match obstacle {
            Obstacle::Form => 0,
            Obstacle::Shape(_) => 1,
            _ if self.results_may_fit(&application) => 3,
            _ => 2,
        };
        let placed = application.places.iter().flatten().count();
        let is_counted_right = rule.premises.len() == step.premises.len();
        let progress =
            4 * placed + 2 * usize::from(is_counted_right) + usize::from(matches!(obstacle, Obstacle::Result(..)));
        Finding { rule: id, obstacle, bindings: application.bindings, closeness: (stage, progress) }
    }

    fn results_may_fit(&mut self, application: &Application) -> bool {
        self.matched(&Bindings::new(application.rule.variables.len()), &application.results, application.is_hopeful)
            .is_ok()
    }

    /// The bindings, with each pattern matched against its phrase.
    fn matched(&mut self, bindings: &Bindings, pairs: &[(Term, Term)], is_hopeful: bool) -> Result<Bindings, Failure> {
        let mut bindings = bindings.clone();
        for &(pattern, found) in pairs {
            match is_hopeful {
                true => self.match_hopefully(&mut bindings, pattern, found)?,
                false => bindings.bind(self.terms, pattern, found)?,
            }
        }
        bindings.finish(self.terms).map(|()| bindings)
    }

    fn apply(&mut self, id: RuleId, application: &mut Application) -> Result<(), Obstacle> {
        let (rule, judgement) = (application.rule, application.step.conclusion.judgement);
        let form = self
            .language
            .form(self.terms, judgement)
            .filter(|form| self.terms.head(rule.conclusion) == Head::App(form.ctor));
        let pairs = self.terms.args(rule.conclusion).iter().copied().zip(self.terms.args(judgement).iter().copied());
        let mut inputs = Vec::new();
        for (pair, &(_, is_result)) in pairs.zip(&form.ok_or(Obstacle::Form)?.arguments) {
            if is_result { &mut application.results } else { &mut inputs }.push(pair);
        }
        application.bindings =
            self.matched(&application.bindings, &inputs, application.is_hopeful).map_err(Obstacle::Shape)?;
        self.declarations(application);
        self.premises(application)?;
        self.conditions(application, false)?;
        match self.matched(&application.bindings, &application.results, application.is_hopeful) {
            Ok(bindings) => application.bindings = bindings,
            Err(failure) => return Err(Obstacle::Result(self.source_of(application, &failure), failure)),
        }
        let written = &application.step.premises;
        let spare: Vec<usize> = (0..written.len()).filter(|&at| !application.places.contains(&Some(at))).collect();
        if application.places.iter().all(Option::is_some) {
            return spare
                .first()
                .map_or_else(|| self.conditions(application, true), |&extra| Err(Obstacle::Extra(extra)));
        }
        let assumed = |at: usize| Theorem::assume(written[at].judgement);
        let placed: Vec<Option<Theorem>> = application.places.iter().map(|place| place.map(assumed)).collect();
        let facts: Vec<Theorem> = spare.iter().copied().map(assumed).collect();
        self.searching(|search| match search.complete_from(id, judgement, &placed, &facts) {
            Outcome::Impossible(stuck) => Err(Obstacle::Unsupported(stuck)),
            Outcome::Arbitrary(phrase) => Err(Obstacle::Other(Doubt::Arbitrary(phrase).into())),
            Outcome::Found(derivation) => {
                let unused = search.unused(&derivation, &facts);
                spare
                    .iter()
                    .find(|&&at| Some(written[at].judgement) == unused)
                    .map_or(Ok(()), |&at| Err(Obstacle::Extra(at)))
            }
            Outcome::Undecided(_) => Ok(()),
        })
    }

    /// Looks up each declared premise that only one declaration fits, since what follows may need it.
    fn declarations(&mut self, application: &mut Application) {
        for &premise in &application.rule.premises {
            if self.language.form(self.terms, premise).is_some_and(|form| form.declared.is_some()) {
                let (facts, known) = (self.facts, &application.bindings);
                let fits =
                    facts.iter().filter_map(|fact| self.matched(known, &[(premise, fact.judgement())], false).ok());
                if let Ok([only]) = <[Bindings; 1]>::try_from(fits.take(2).collect::<Vec<_>>()) {
                    application.bindings = only;
                }
            }
        }
    }

    fn premises(&mut self, application: &mut Application) -> Result<(), Obstacle> {
        let (rule, written) = (application.rule, &application.step.premises);
        let is_optional: Vec<bool> =
            rule.premises.iter().map(|&premise| is_optional(self.language, self.terms, premise)).collect();
        let mut order: Vec<usize> = (0..rule.premises.len()).collect();
        order.sort_by_key(|&slot| is_optional[slot]);
        for (turn, &slot) in order.iter().enumerate() {
            self.conditions(application, false)?;
            let mut free: Vec<usize> =
                (0..written.len()).filter(|&at| !application.places.contains(&Some(at))).collect();
            // After a premise that may stand for any number of written ones, places count from the end.
            let from_end = (written.len() + slot).saturating_sub(rule.premises.len());
            let usual = if is_optional[..slot].contains(&true) { from_end } else { slot };
            free.sort_by_key(|&at| at != usual);
            let (bindings, is_hopeful) = (application.bindings.clone(), application.is_hopeful);
            let mut put = |slot: usize, at: usize| {
                self.matched(&bindings, &[(rule.premises[slot], written[at].judgement)], is_hopeful)
            };
            let outcomes: Vec<(usize, Result<Bindings, Failure>)> =
                free.iter().map(|&at| (at, put(slot, at))).collect();
            let fitting = outcomes.iter().find_map(|(at, outcome)| Some((*at, outcome.clone().ok()?)));
            if let Some((at, bindings)) = fitting {
                (application.places[slot], application.bindings) = (Some(at), bindings);
                continue;
            }
            let later = &order[turn + 1..];
            let needed = 1 + later.iter().filter(|&&slot| !is_optional[slot]).count();
            let mut suspects: Vec<(bool, usize, Failure)> = (outcomes.into_iter())
                .filter_map(|(at, outcome)| Some((later.iter().any(|&slot| put(slot, at).is_ok()), at, outcome.err()?)))
                .filter(|&(fits_later, ..)| !fits_later || free.len() >= needed && !is_optional[slot])
                .collect();
            let is_other_form =
                |at: usize| self.terms.head(written[at].judgement) != self.terms.head(rule.premises[slot]);
            suspects.retain(|&(_, at, _)| !is_other_form(at) || free.len() >= needed && !is_optional[slot]);
            suspects.sort_by_key(|&(fits_later, at, _)| (is_other_form(at), fits_later && at != slot));
            match suspects.into_iter().next() {
                Some((_, at, failure)) => return Err(Obstacle::Premise(slot, at, failure)),
                None if is_optional[slot] => {}
                None => {
                    application.bindings =
                        self.matched(&bindings, &application.results, application.is_hopeful).unwrap_or(bindings);
                    return Err(Obstacle::Missing(slot));
                }
            }
        }
        Ok(())
    }

    /// Tries the side conditions whose inputs are known, or else `all`.
    fn conditions(&mut self, application: &mut Application, all: bool) -> Result<(), Obstacle> {
        for at in application.pending.clone() {
            let test = &application.rule.conditions[at].test;
            let is_ready = test.inputs(self.terms).iter().all(|&input| application.bindings.values[input].is_some());
            if is_ready || all && !application.is_hopeful {
                match self.kernel().test(test, &mut application.bindings) {
                    Err(failure) if application.is_hopeful && is_arbitrary(&failure) => continue,
                    tested => tested.map_err(|failure| Obstacle::Condition(at, failure))?,
                }
                application.pending.retain(|&other| other != at);
                application.held.push(at);
            }
        }
        Ok(())
    }

    /// The written side condition that gave its value to the part that does not match.
    fn source_of(&self, application: &Application, failure: &Failure) -> Option<usize> {
        let Failure::Mismatch { pattern, .. } = *failure else { return None };
        let is_written = |variable: usize| application.rule.variables[variable].computed.is_none();
        let gives =
            |&at: &usize| matches!(application.rule.conditions[at].test, Test::Matches(own, _) if own == pattern);
        application.held.iter().copied().find(gives).filter(|_| self.terms.variables(pattern).all(is_written))
    }
}
