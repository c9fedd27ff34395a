//! Why a search found nothing: what the rules give instead, or where they come to a stop.

use super::{Claim, Explainer, WrittenStep};
use crate::base::diagnostic::{Code, Fault, listed};
use crate::base::source::Span;
use crate::kernel::Failure;
use crate::kernel::language::{RuleId, Variable};
use crate::kernel::term::{Head, Sort, Term};
use crate::prove::search::{LISTED, Outcome, Solutions, Stuck, is_optional};

impl Explainer<'_> {
    /// The fault for a goal that a search did not prove. `written` is the goal, or in a trace the
    /// configuration that it ends in.
    pub fn unproved(&mut self, span: Span, goal: Term, written: Claim, outcome: &Outcome) -> Fault {
        match outcome {
            Outcome::Impossible(stuck) => match (&stuck.failure, self.language.leg(self.terms, goal)) {
                (Some(Failure::Refuted(assertion)), _) => self.implication(span, *assertion),
                (_, Some(leg)) if !self.terms.has_var(leg.source.phrase) => {
                    self.wrong_transition(span, leg, written).hints(self.next_redex(goal))
                }
                _ => self.impossible(span, goal, stuck),
            },
            Outcome::Arbitrary(phrase) => match self.hopeless(goal) {
                Some(stuck) => self.unproved(span, goal, written, &Outcome::Impossible(Box::new(stuck))),
                None => self.arbitrary(span, "whether this has a derivation", *phrase),
            },
            Outcome::Undecided(gap) => self.undecided(span, "this step", gap),
            Outcome::Found(_) => Fault::error(Code::NoDerivation, span, "the kernel refuses what the search found"),
        }
    }

    fn impossible(&mut self, span: Span, goal: Term, stuck: &Stuck) -> Fault {
        let results = self.results(goal);
        if results.found.is_empty() {
            let message = format!("{} has no derivation", self.quote_goal(goal));
            let stuck = if let Some(Outcome::Impossible(wider)) = &results.end { wider } else { stuck };
            return Fault::error(Code::NoDerivation, span, message).hints(self.where_stuck(stuck));
        }
        let excerpts = match (&results.general[..], self.computed(goal)) {
            (&[only], Some(at)) if results.is_complete() && !self.terms.has_var(only) && !self.terms.has_var(goal) => {
                let [expected, found] = [only, goal].map(|judgement| self.terms.args(judgement)[at]);
                self.excerpts(RuleId(0), expected, found)
            }
            _ => None,
        };
        let contrast = excerpts.unwrap_or_else(|| format!("{} here, not {}", self.any_of(&results), self.result(goal)));
        let message = format!("the rules give {contrast}");
        self.differences(Fault::error(Code::NoDerivation, span, message), &results, Claim { judgement: goal, span })
    }

    /// What the rules give for the inputs of a judgement, as far as a short search finds.
    pub(super) fn results(&mut self, judgement: Term) -> Solutions {
        self.searching(|search| search.briefly().results(judgement, LISTED))
    }

    /// Marks where a claim differs from the one result that is possible, if there is just one.
    pub(super) fn differences(&mut self, fault: Fault, results: &Solutions, written: Claim) -> Fault {
        let &[result] = &results.general[..] else { return fault };
        let is_whole = self.terms.head(result) == self.terms.head(written.judgement);
        let expected = if is_whole { result } else { self.terms.args(result).last().copied().unwrap_or(result) };
        if self.terms.has_var(expected) || self.terms.has_var(written.judgement) {
            return fault;
        }
        self.contrast(fault, RuleId(0), expected, written)
    }

    /// The results that were found, as alternatives.
    pub(super) fn any_of(&self, results: &Solutions) -> String {
        let mut shown: Vec<String> = results.general.iter().map(|&judgement| self.result(judgement)).collect();
        shown.extend((!results.is_complete()).then(|| "perhaps others".to_owned()));
        listed(&shown, "or")
    }

    /// The part of a judgement that is computed, or the whole if there is no one such part.
    pub(super) fn result(&self, judgement: Term) -> String {
        self.quote_within(judgement, self.computed(judgement).map_or(judgement, |at| self.terms.args(judgement)[at]))
    }

    /// Which part of a judgement is computed, if just one is.
    fn computed(&self, judgement: Term) -> Option<usize> {
        let roles = &self.language.form(self.terms, judgement)?.arguments;
        let mut computed = (0..roles.len()).filter(|&at| roles[at].1);
        computed.next().filter(|_| computed.next().is_none())
    }

    /// A judgement that may hold unknowns. They are numbered if there are several.
    pub fn quote_goal(&self, goal: Term) -> String {
        self.quote_within(goal, goal)
    }

    pub(super) fn quote_within(&self, goal: Term, part: Term) -> String {
        let (plain, unknowns): (_, Vec<usize>) = (self.quote(part), self.terms.variables(goal).collect());
        if unknowns.is_empty() || self.quote(goal).matches('?').count() < 2 {
            return plain;
        }
        let unnamed = Variable { name: String::new(), sort: Sort::JUDGEMENT, computed: None };
        let mut variables = vec![unnamed; unknowns.iter().max().map_or(0, |last| last + 1)];
        for (number, at) in (1..).zip(unknowns) {
            variables[at].name = format!("?{number}");
        }
        self.printer().with_variables(&variables).quote(part)
    }

    /// The subgoal that a search stopped at, and why, as lines of help.
    pub(super) fn where_stuck(&mut self, stuck: &Stuck) -> Vec<String> {
        let Some(&(parent, rule)) = stuck.path.last() else { return vec![self.obstruction(stuck)] };
        if let Some(step) = self.language.leg(self.terms, stuck.goal).filter(|leg| leg.is_step())
            && self.terms.head(parent) == self.terms.head(stuck.goal)
            && self.is_final(step.source) == Ok(true)
        {
            let outer = step.source.relation.leg(self.terms, parent).source;
            return vec![format!("no rule applies to {}", self.quote(outer.phrase))];
        } else if stuck.rule.is_some() && stuck.failure.is_none() {
            return vec![format!(
                "it goes round in a circle: deriving {} needs that very judgement",
                self.quote_goal(stuck.goal)
            )];
        }
        let needed = format!("{} needs {}", self.language.rule(rule).name, self.quote_goal(stuck.goal));
        let needed = needed + &self.narrowed(stuck.goal).map_or(String::new(), |sort| format!(" with {sort} for `?`"));
        let (results, place) = (self.results(stuck.goal), format!("it fails at {}", self.quote_goal(parent)));
        let reason = match results.general[..] {
            [] => self.obstruction(stuck),
            [only] if self.terms.has_var(only) => format!("but the rules give {}", self.quote_goal(only)),
            _ => format!("but the rules give {} there", self.any_of(&results)),
        };
        if stuck.path.len() > 1 { vec![place, needed, reason] } else { vec![needed, reason] }
    }

    /// The sort of a goal's one unknown, if it is narrower than its place allows.
    fn narrowed(&self, goal: Term) -> Option<String> {
        let places = self.terms.args(goal).iter().zip(&self.language.form(self.terms, goal)?.arguments);
        let mut narrow = places.filter_map(|(&argument, &(place, _))| match self.terms.head(argument) {
            Head::Var(_, sort) if !self.terms.signature().includes(sort, place) => Some(sort),
            _ => None,
        });
        narrow
            .next()
            .filter(|_| self.terms.variables(goal).count() == 1)
            .map(|sort| self.language.grammar.describe(sort))
    }

    /// Why the subgoal that a search stopped at has no derivation.
    pub fn obstruction(&mut self, stuck: &Stuck) -> String {
        let Some(id) = stuck.rule else {
            let is_declared = self.language.form(self.terms, stuck.goal).is_some_and(|form| form.declared.is_some());
            return if is_declared { "nothing above declares that" } else { "no rule concludes that" }.to_owned();
        };
        let reason = match (&stuck.failure, &stuck.condition) {
            (Some(failure), Some((at, bindings))) => match self.why(id, *at, bindings, failure) {
                (reason, Some(values)) => format!("{reason}, and {values}"),
                (reason, None) => reason,
            },
            (&Some(Failure::Mismatch { pattern, .. }), None) => {
                self.why_hidden(id, pattern).unwrap_or_else(|| "it gives another result".to_owned())
            }
            (Some(failure), None) => self.failure(failure),
            (None, _) => "it leads back to the same judgement".to_owned(),
        };
        format!("{} does not apply: {reason}", self.language.rule(id).name)
    }

    /// The fault for a step whose omitted premises cannot be supplied.
    pub(super) fn unsupported(&mut self, step: &WrittenStep, rule: RuleId, stuck: &Stuck) -> Fault {
        let (name, span) = (&self.language.rule(rule).name, step.conclusion.span);
        if let Some(Failure::Refuted(assertion)) = stuck.failure {
            return self.implication(span, assertion);
        } else if stuck.path.is_empty() {
            let has_hidden =
                self.language.rule(rule).premises.iter().any(|&own| self.language.hidden(self.terms, own).is_some());
            let other = has_hidden.then(|| self.other_result(rule, step.conclusion)).flatten();
            return other
                .unwrap_or_else(|| Fault::error(Code::SideCondition, span, self.obstruction(stuck)))
                .hints(self.next_redex(step.conclusion.judgement));
        }
        let goal = self.quote(stuck.goal);
        if is_optional(self.language, self.terms, stuck.goal) {
            Fault::error(Code::SideCondition, span, format!("{name} needs {goal}, which does not hold"))
                .help(self.obstruction(stuck))
        } else {
            Fault::error(Code::MissingPremise, span, format!("{name} needs the premise {goal}, which is missing"))
        }
    }
}
