//! Warnings about the parts of a program that no run reaches.

use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault};
use crate::kernel::term::Term;
use crate::prove::hoare::{Command, Flow, Program};
use crate::solver::Operator;

/// How many of a program's branches are looked at.
const MOST_BRANCHES: usize = 24;

impl ProgramExplainer<'_> {
    /// A warning for a precondition or an invariant that no state satisfies.
    pub(super) fn impossible_assertions(&mut self, program: &Program) -> Vec<Fault> {
        let mut warnings = Vec::new();
        for (at, point) in program.points.iter().enumerate() {
            let (what, consequence) = match &point.head {
                None if at == 0 => ("precondition", "the triple holds whatever the program does"),
                Some(_) if point.span != program.points[0].span => ("invariant", "the loop must never be reached"),
                _ => continue,
            };
            let never = point.assertion.map(|assertion| self.make(Operator::Not, &[assertion]));
            if never.is_some_and(|never| self.shows_quickly(never)) {
                let message = format!("no state satisfies this {what}");
                warnings
                    .push(Fault::warning(Code::Unsatisfiable, point.span, message).help(format!("so {consequence}")));
            }
        }
        warnings
    }

    /// A warning for each written branch that is never taken, though its command is reached.
    pub(super) fn dead_branches(&mut self, program: &Program) -> Vec<Fault> {
        let mut warnings = Vec::new();
        for branch in self.0.branches(program, MOST_BRANCHES) {
            let construct = &program.constructs[branch.construct];
            let edge = &construct.edges[branch.edge];
            let first = edge.body.iter().find_map(|&command| match command {
                Command::Construct(id) => Some(program.constructs[id].span),
                Command::Assert(_) => None,
            });
            let Some(place) = first.filter(|&place| place != construct.span) else { continue };
            let tests = edge.from.conditions.len();
            if tests > 0
                && branch.flows.iter().all(|flow| self.is_impossible(flow, 0))
                && (construct.invariant.is_some() || !branch.flows.iter().all(|flow| self.is_impossible(flow, tests)))
            {
                let warning = Fault::warning(Code::Unsatisfiable, self.first_line(place), "this branch is never taken");
                warnings.push(
                    warning.help(format!(
                        "{} is false whenever it is tested",
                        self.quote(edge.from.conditions[tests - 1])
                    )),
                );
            }
        }
        warnings
    }

    /// Whether no state takes the flow, without its last few tests. Only plain facts count, which keeps the question cheap.
    fn is_impossible(&mut self, flow: &Flow, without: usize) -> bool {
        let Some(known) = flow.known else { return false };
        let facts = self.all([known].into_iter().chain(flow.path.iter().copied().rev().skip(without)));
        let is_costly = |part| {
            matches!(
                self.split(part),
                Some((Operator::Forall | Operator::Exists | Operator::Call | Operator::Power, _))
            )
        };
        let plain: Vec<Term> =
            self.conjuncts(facts).into_iter().filter(|&fact| !self.terms.parts(fact).any(is_costly)).collect();
        let never = self.given(&plain, Term::FALSE);
        self.shows_quickly(never)
    }
}
