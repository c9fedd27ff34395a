//! Says which part of a formula Z3 could not decide.

use super::evidence::advice;
use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault, listed};
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::solver::{Decision, Operator, Reason};

/// How many characters of a formula are shown.
const LONGEST: usize = 600;
/// How many conditionals of a formula are looked at.
const MOST_CONDITIONALS: usize = 8;
/// How far into a formula the open part is followed.
const MOST_LEVELS: usize = 64;

impl ProgramExplainer<'_> {
    pub(super) fn undecided(&mut self, place: Span, what: &str, formula: Term, reason: &Reason) -> Fault {
        let fault = Fault::warning(Code::Undecided, place, format!("Z3 could neither prove nor refute {what}"));
        let [known, claim] = self.sides(formula).unwrap_or([Term::TRUE, formula]);
        let (mut branch, mut part) = (Vec::new(), claim);
        if matches!(reason, Reason::Budget | Reason::Clock) {
            (branch, part) = self.open_part(known, claim);
            self.add_open_branches(known, &mut branch, part);
        }
        let tests: Vec<String> = branch.iter().map(|&test| self.bracketed(test)).collect();
        let branch = if tests.is_empty() { String::new() } else { format!(", where {}", listed(&tests, "and")) };
        let is_narrower = part != claim || !tests.is_empty();
        fault
            .hints(is_narrower.then(|| format!("what is open is {}{branch}", self.bracketed(part))))
            .help(format!("the formula is {}", self.bracketed(formula)))
            .help(advice(reason))
    }

    /// The first conjunct of `claim` whose goal is not shown, given that the goal of the whole is not.
    pub(super) fn open_conjunct(
        &mut self,
        claim: Term,
        mut goal_for: impl FnMut(&mut Self, Term) -> Term,
    ) -> Option<Term> {
        let mut open = Vec::new();
        for conjunct in self.conjuncts(claim) {
            let goal = goal_for(self, conjunct);
            if !self.shows_quickly(goal) {
                open.push((conjunct, goal));
            }
        }
        let (last, _) = open.pop()?;
        let earlier = open.into_iter().find(|&(_, goal)| !matches!(self.decide(goal), Ok(Decision::Valid)));
        Some(earlier.map_or(last, |(conjunct, _)| conjunct))
    }

    /// The innermost conjunct that is open, after the conditions on the way to it.
    fn open_part(&mut self, known: Term, mut claim: Term) -> (Vec<Term>, Term) {
        let (mut way, mut found) = (Vec::new(), (Vec::new(), claim));
        for _ in 0..MOST_LEVELS {
            let assumed = self.all([known].into_iter().chain(way.iter().copied()));
            claim = match self.split(claim) {
                Some((Operator::Implies, sides)) => {
                    way.push(sides[0]);
                    sides[1]
                }
                Some((Operator::Forall, parts)) if !self.variables(assumed).contains(&parts[0]) => parts[1],
                Some((Operator::And, _)) => {
                    let goal_for = |this: &mut Self, conjunct| this.make(Operator::Implies, &[assumed, conjunct]);
                    let Some(conjunct) = self.open_conjunct(claim, goal_for) else { break };
                    found = (way.clone(), conjunct);
                    conjunct
                }
                _ => break,
            };
        }
        found
    }

    /// Adds the test of each conditional term for which `part` is shown in the other case.
    fn add_open_branches(&mut self, known: Term, branch: &mut Vec<Term>, part: Term) {
        let free = self.variables(part);
        for conditional in self.conditionals(part) {
            let Some([test, _, _]) = self.prover.operators().operands(self.terms, Operator::If, conditional) else {
                continue;
            };
            let sides = [test, self.make(Operator::Not, &[test])];
            if sides.iter().any(|side| branch.contains(side))
                || self.variables(test).iter().any(|it| !free.contains(it))
            {
                continue;
            }
            let shown = sides.map(|side| {
                let assumed = self.all([known, side].into_iter().chain(branch.iter().copied()));
                let goal = self.make(Operator::Implies, &[assumed, part]);
                self.shows_quickly(goal)
            });
            if shown[0] != shown[1] {
                branch.push(sides[usize::from(shown[0])]);
            }
        }
    }

    fn sides(&self, formula: Term) -> Option<[Term; 2]> {
        self.prover.operators().operands(self.terms, Operator::Implies, formula)
    }

    fn conditionals(&self, formula: Term) -> Vec<Term> {
        let is_conditional = |&part: &Term| matches!(self.split(part), Some((Operator::If, _)));
        self.terms.parts(formula).filter(is_conditional).take(MOST_CONDITIONALS).collect()
    }

    /// In quotes, with brackets to show where each conditional ends.
    fn bracketed(&self, formula: Term) -> String {
        format!("`{}`", self.printer().enclosing(&self.conditionals(formula)).limit(LONGEST).text(formula))
    }
}
