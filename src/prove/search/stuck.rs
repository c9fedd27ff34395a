//! Where a search that found nothing got furthest. This is for messages: no verdict rests on it.

use rustc_hash::FxHashSet;

use crate::kernel::language::RuleId;
use crate::kernel::term::Term;
use crate::kernel::{Bindings, Failure, Kernel};

/// A side condition that fails, and the values of the rule's metavariables there.
pub type FailedCondition = (usize, Box<Bindings>);

/// A subgoal with no derivation, which the goal needs.
#[derive(Clone, Debug)]
pub struct Stuck {
    /// It may hold unknowns.
    pub goal: Term,
    /// The rule that came closest, unless no rule's conclusion fits.
    pub rule: Option<RuleId>,
    /// Why that rule fails. With a rule and no failure, the subgoal needs itself.
    pub failure: Option<Failure>,
    pub condition: Option<FailedCondition>,
    /// The goals that lead to it, outermost first, each with the rule that asks for the next.
    pub path: Vec<(Term, RuleId)>,
}

impl Stuck {
    /// The same without hidden judgements, which users never see. Where one of those is to blame, the
    /// failure is a mismatch of that judgement with itself.
    pub fn without_hidden(mut self, kernel: &Kernel) -> Stuck {
        let is_hidden = |goal: Term| kernel.language.hidden(kernel.terms, goal).is_some();

        while is_hidden(self.goal)
            && let Some((outer, rule)) = self.path.pop()
        {
            let hidden = std::mem::replace(&mut self.goal, outer);
            if self.condition.is_none() {
                (self.rule, self.failure) = (Some(rule), Some(Failure::Mismatch { pattern: hidden, found: hidden }));
            }
        }
        self.path.retain(|&(goal, _)| !is_hidden(goal));
        self
    }
}

/// How far a rule got with a goal.
pub struct Progress {
    pub rule: RuleId,
    /// How many premises it derived.
    pub premises: u32,
    pub obstacle: Obstacle,
}

pub enum Obstacle {
    /// Its table, and how deep a phrase it is.
    Subgoal(u32, u32),
    Failure(Box<(Failure, Option<FailedCondition>)>),
}

impl Progress {
    /// A rule that asks for a premise has passed the conditions that come before it. Of
    /// two premises, the larger is likelier to be the one that matters.
    pub fn beats(&self, other: &Progress) -> bool {
        let rank = |progress: &Progress| match progress.obstacle {
            Obstacle::Subgoal(_, depth) => (progress.premises, Some(depth)),
            Obstacle::Failure(_) => (progress.premises, None),
        };
        rank(self) > rank(other)
    }
}

/// Follows the furthest progress down from the first table. `table` gives the goal of each, and its
/// progress if it has no answer.
pub fn locate<'t>(table: impl Fn(usize) -> (Term, Option<&'t Progress>)) -> Stuck {
    let mut stuck = Stuck { goal: table(0).0, rule: None, failure: None, condition: None, path: Vec::new() };
    let (mut at, mut seen) = (0, FxHashSet::default());
    while let Some(progress) = table(at).1 {
        match &progress.obstacle {
            &Obstacle::Subgoal(next, _) if seen.insert(at) => {
                stuck.path.push((stuck.goal, progress.rule));
                at = next as usize;
                stuck.goal = table(at).0;
            }
            Obstacle::Subgoal(..) => return Stuck { rule: Some(progress.rule), ..stuck },
            Obstacle::Failure(why) => {
                let (failure, condition) = (Some(why.0.clone()), why.1.clone());
                return Stuck { rule: Some(progress.rule), failure, condition, ..stuck };
            }
        }
    }
    stuck
}
