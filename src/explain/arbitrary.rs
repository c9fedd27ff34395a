//! Looks past a doubt about an arbitrary phrase, for a fault that no value of it would mend.
//!
//! The kernel and the search stop at their first doubt. Here each doubt is taken to come out well,
//! so whatever still fails is wrong for every value, and makes the better message.

use super::explainer::Explainer;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Doubt, Head, Term, deeper};
use crate::kernel::{Bindings, Failure};
use crate::prove::search::{Outcome, Stuck};

/// How many rules deep a fault is looked for.
const DEEPEST_GOAL: usize = 8;
/// How deep in a phrase a mismatch is looked for.
const DEEPEST_PART: u32 = 100;

pub(super) fn is_arbitrary(failure: &Failure) -> bool {
    matches!(failure, Failure::Doubt(Doubt::Arbitrary(_)))
}

impl Explainer<'_> {
    /// Matches the parts that are not in doubt. It fails only if no values would make the two match.
    pub(super) fn match_hopefully(
        &mut self,
        bindings: &mut Bindings,
        pattern: Term,
        found: Term,
    ) -> Result<(), Failure> {
        let mut trial = bindings.clone();
        match trial.bind(self.terms, pattern, found).and_then(|()| trial.finish(self.terms)) {
            Ok(()) => *bindings = trial,
            Err(failure) if !is_arbitrary(&failure) => return Err(failure),
            Err(_) if self.terms.depth(found) > DEEPEST_PART => {}
            Err(_) => {
                let expected = bindings.build(self.terms, pattern).unwrap_or(pattern);
                if let Head::Var(index, _) = self.terms.head(expected) {
                    bindings.values[index as usize] = Some(found);
                } else if self.is_inside(expected, found) || self.is_inside(found, expected) {
                    return Err(Failure::Mismatch { pattern, found });
                } else if self.terms.head(expected) == self.terms.head(found) && self.is_plain_node(found) {
                    for (expected, found) in self.terms.args_of(expected).into_iter().zip(self.terms.args_of(found)) {
                        deeper(|| self.match_hopefully(bindings, expected, found))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether two such phrases are the same only if their arguments are.
    fn is_plain_node(&self, phrase: Term) -> bool {
        matches!(self.terms.head(phrase), Head::App(_))
            && self.terms.info(phrase).is_none_or(|info| info.binder.is_none() && !info.associative)
    }

    /// Whether `whole` is larger than the arbitrary `part` for every value, as `G, x : int` is than `G`.
    /// An updated map may equal the one that it updates.
    fn is_inside(&self, part: Term, whole: Term) -> bool {
        let may_absorb = |node: Term| matches!(self.terms.head(node), Head::Map | Head::Set);
        matches!(self.terms.head(part), Head::Given(..))
            && part != whole
            && self.terms.parts(whole).any(|node| node == part)
            && !self.terms.parts(whole).any(may_absorb)
    }

    /// Where the goal fails whatever its arbitrary phrases are, if a short search shows that it does.
    pub(super) fn hopeless(&mut self, goal: Term) -> Option<Stuck> {
        let limit = self.terms.limit(self.limits.budget / 25);
        if self.terms.has_var(goal) { None } else { self.every_rule_fails(goal, DEEPEST_GOAL, limit) }
    }

    fn every_rule_fails(&mut self, goal: Term, depth: usize, limit: u64) -> Option<Stuck> {
        let facts = self.facts;
        if facts.iter().any(|fact| self.terms.same(fact.judgement(), goal) != Ok(false)) {
            return None;
        }
        let mut furthest = Stuck { goal, rule: None, failure: None, condition: None, path: Vec::new() };
        for &id in self.language.rules_for(self.terms, goal) {
            let rule = self.language.rule(id);
            let mut bindings = Bindings::new(rule.variables.len());
            match self.match_hopefully(&mut bindings, rule.conclusion, goal) {
                Err(Failure::Mismatch { .. }) => continue,
                Err(_) => return None,
                Ok(()) => {}
            }
            let stuck = self.rule_fails(id, goal, bindings, depth, limit)?;
            if stuck.path.len() >= furthest.path.len() {
                furthest = stuck;
            }
        }
        Some(furthest)
    }

    /// A side condition or a premise of the rule that certainly fails.
    fn rule_fails(
        &mut self,
        id: RuleId,
        goal: Term,
        mut bindings: Bindings,
        depth: usize,
        limit: u64,
    ) -> Option<Stuck> {
        let rule = self.language.rule(id);
        let below = |mut stuck: Stuck| {
            stuck.path.insert(0, (goal, id));
            Some(stuck)
        };
        let mut doubtful = Vec::new();
        for &premise in &rule.premises {
            if let Some(stuck) = self.condition_fails(id, goal, &mut bindings) {
                return Some(stuck);
            } else if self.terms.effort() > limit {
                return None;
            }
            let subgoal = bindings.build(self.terms, premise).ok()?;
            let solutions = self.searching(|search| search.briefly().solutions(subgoal, 2));
            match (&solutions.general[..], solutions.end) {
                ([], Some(Outcome::Impossible(stuck))) => return below(*stuck),
                ([], Some(Outcome::Arbitrary(_))) => doubtful.push(premise),
                (&[only], Some(Outcome::Impossible(_))) if !self.terms.has_var(only) => {
                    self.match_hopefully(&mut bindings, premise, only).ok()?;
                }
                _ => {}
            }
        }
        if let Some(stuck) = self.condition_fails(id, goal, &mut bindings) {
            return Some(stuck);
        }
        // What is still unknown could be anything, so it is arbitrary too.
        for (value, variable) in bindings.values.iter_mut().zip(&rule.variables) {
            let name = self.terms.symbol(&variable.name);
            value.get_or_insert_with(|| self.terms.given(name, variable.sort));
        }
        for premise in doubtful {
            let subgoal = bindings.build(self.terms, premise).ok()?;
            if let Some(stuck) = self.every_rule_fails(subgoal, depth.checked_sub(1)?, limit) {
                return below(stuck);
            }
        }
        None
    }

    /// Tries the side conditions whose inputs are known.
    fn condition_fails(&mut self, id: RuleId, goal: Term, bindings: &mut Bindings) -> Option<Stuck> {
        for (at, condition) in self.language.rule(id).conditions.iter().enumerate() {
            if condition.test.inputs(self.terms).iter().all(|&input| bindings.values[input].is_some()) {
                let mut trial = bindings.clone();
                match self.kernel().test(&condition.test, &mut trial) {
                    Ok(()) => *bindings = trial,
                    Err(failure) if is_arbitrary(&failure) || failure.is_undecided() => {}
                    Err(failure) => {
                        let (failure, condition) = (Some(failure), Some((at, Box::new(trial))));
                        return Some(Stuck { goal, rule: Some(id), failure, condition, path: Vec::new() });
                    }
                }
            }
        }
        None
    }
}
