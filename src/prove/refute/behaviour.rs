//! What a language's rules make of given inputs, in a way that two definitions of one construct can be compared by.
//!
//! Right small-step rules may differ in the steps that they take, so a run is known only by how it ends.

use crate::kernel::Derivation;
use crate::kernel::language::{Language, Length, Transition};
use crate::kernel::term::{Ctor, Sort, Term};
use crate::prove::search::Outcome;
use crate::prove::{Context, Objection};

/// The most results of one question that are looked for.
const RESULTS: usize = 16;

/// The judgements that show what a form does: its own, or the runs of a relation whose steps have no labels.
pub struct Question {
    pub ctor: Ctor,
    /// The sort of each argument, and whether it is a result.
    pub arguments: Vec<(Sort, bool)>,
}

/// The results for some inputs.
pub struct Behaviour {
    /// The derivation of each. For a run, these are the ends that are not stuck.
    pub results: Vec<Derivation>,
    /// A run that ends in a stuck configuration.
    pub stuck: Option<Derivation>,
    /// Whether there is certainly nothing else.
    pub is_complete: bool,
}

impl Question {
    /// The question for the form with this name.
    pub fn of(language: &Language, name: &str) -> Option<Question> {
        let form = language.judgements().find(|form| form.name == name)?;
        let Some(relation) = language.transitions.iter().find(|relation| relation.step == form.ctor) else {
            return Some(Question { ctor: form.ctor, arguments: form.arguments.clone() });
        };
        let (context, label) = (relation.context.map(|sort| (sort, false)), relation.label.map(|sort| (sort, true)));
        let [source, target] = [false, true].map(|is_result| (relation.configuration, is_result));
        Some(Question {
            ctor: if label.is_some() { relation.step } else { relation.star },
            arguments: Transition::arguments(context, source, label, target).collect(),
        })
    }
}

impl Context<'_> {
    /// Searches for all the results of a judgement that has an unknown for each.
    pub fn behaviour(&mut self, goal: Term) -> Behaviour {
        let run = self.language.leg(self.terms, goal).filter(|leg| leg.length == Length::Any);
        let solutions = match run {
            Some(_) => self.normal_forms(goal, RESULTS),
            None => self.exhausting(|search| search.solutions(goal, RESULTS)),
        };
        let is_complete = solutions.is_complete() && !solutions.general.iter().any(|&own| self.terms.has_var(own));
        let mut behaviour = Behaviour { results: Vec::new(), stuck: None, is_complete };
        for derivation in solutions.found {
            // Where no configuration is declared final, every end is a result.
            let relation = run.map(|run| run.source.relation).filter(|relation| !relation.finals.is_empty());
            let end = relation.map(|relation| relation.leg(self.terms, derivation.conclusion()).end());
            match end.map_or(Ok(true), |end| self.is_final(end)) {
                Ok(true) => behaviour.results.push(derivation),
                Ok(false) => _ = behaviour.stuck.get_or_insert(derivation),
                Err(_) => behaviour.is_complete = false,
            }
        }
        behaviour
    }

    /// Whether a judgement with no unknowns is derivable, and if it is a run, ends there. `None` if search cannot tell.
    pub fn is_result(&mut self, judgement: Term) -> Option<bool> {
        if let Err(outcome) = self.exhausting(|search| search.prove(judgement)) {
            return matches!(*outcome, Outcome::Impossible(_)).then_some(false);
        }
        let run = self.language.leg(self.terms, judgement).filter(|leg| leg.length == Length::Any);
        match run.map_or(Ok(()), |run| self.normal(run.end())) {
            Ok(()) => Some(true),
            Err(Objection::Continues(_)) => Some(false),
            Err(_) => None,
        }
    }
}
