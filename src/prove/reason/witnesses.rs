//! Questions that prove nothing themselves: which values a step's new variables name, and what a reason lacks.

use super::instances::offered;
use super::matching::{Pass, Query, Role};
use super::{Means, Rank, Reasoner, conjuncts};
use crate::kernel::logic::{List, Node, Order, Symbol};

/// How many rounds of inferences are made before witnesses are looked for.
const ROUNDS: usize = 12;

impl Reasoner<'_> {
    /// Makes known what inversion gives with no split.
    pub fn invert(&mut self, means: &Means, budget: u64) {
        self.begin(&Means { inversion: means.inversion, ..Means::default() }, budget);
        self.attempt.limit = super::LIMITS[0];
        let analyses = self.notes.analyses.len();
        while !self.is_absurd() && !self.is_spent() && (self.apply_laws(false) || self.analyse()) {}
        self.forget_analyses(analyses);
        self.notes.ages.fill(0);
    }

    /// Values that make the formula true by these means, with no split. There is none for a variable whose value cannot
    /// be written with the terms that are in scope.
    pub fn witnesses(
        &mut self,
        variables: &[Node],
        formula: Node,
        means: &Means,
        budget: u64,
    ) -> Option<Vec<Option<Node>>> {
        self.begin(means, budget);
        self.attempt.limit = super::STEP_LIMITS[0];
        let in_scope = self.classes().present().len();
        self.suppose(Node::TRUE);
        self.meet(formula);
        self.cite();
        let mut found = None;
        for round in 0..ROUNDS {
            // The reason goes first, so that the witnesses which it brings are the newest.
            let has_advanced = (round > 0 || means.depth > 0) && self.advance();
            if round > 0 || means.depth == 0 || !has_advanced {
                found = self.first_solution(variables, formula, round > 0 && !has_advanced);
            }
            if found.is_some() || round > 0 && !has_advanced || self.is_absurd() {
                break;
            }
        }
        let values = found.map(|values| values.into_iter().map(|own| self.written(own, in_scope, 4)).collect());
        self.abandon();
        values
    }

    fn first_solution(&mut self, variables: &[Node], formula: Node, is_lenient: bool) -> Option<List> {
        self.pass = Pass { is_lenient, ..Pass::default() };
        let query = Query {
            variables: variables.into(),
            conclusion: Node::TRUE,
            depth: self.attempt.means.depth + 1,
            may_guess: false,
        };
        for solution in self.solve(&query, vec![(formula, Role::Condition)]) {
            let values: List = variables.iter().filter_map(|&own| solution.value(own)).collect();
            let (n, pairs) = (self.nodes(), variables.iter().copied().zip(values.clone()).collect::<Vec<_>>());
            let all = n.and(
                pairs
                    .iter()
                    .map(|&(variable, value)| n.is(value, n.kinds(variable)))
                    .chain([n.substitute(formula, &pairs)]),
            );
            self.take_in(all);
            if self.show(all, 0) {
                return Some(values);
            }
        }
        None
    }

    /// An equal term, all of whose variables are among the first `in_scope` terms.
    fn written(&self, term: Node, in_scope: usize, depth: u8) -> Option<Node> {
        let (n, classes) = (self.nodes(), self.classes());
        let is_old = |own: &Node| classes.place(*own).is_some_and(|place| place < in_scope);
        let rebuilt = |own: Node| {
            let parts = n
                .args(own)
                .into_iter()
                .map(|part| self.written(part, in_scope, depth - 1))
                .collect::<Option<List>>()?;
            (!matches!(n.symbol(own), Symbol::Fixed(_))).then(|| n.make(n.symbol(own), &parts))
        };
        classes.members(term).find(is_old).or_else(|| classes.members(term).filter(|_| depth > 0).find_map(rebuilt))
    }

    /// A hypothesis that is not met, of a cited rule or theorem whose conclusion fits the judgement.
    pub fn unmet(&mut self, judgement: Node, means: &Means, budget: u64) -> Option<Node> {
        self.begin(means, budget);
        let in_scope = self.classes().present().len();
        self.suppose(Node::TRUE);
        self.meet(judgement);
        self.cite();
        self.stamp(0, Rank::Stated);
        self.pass = Pass::default();
        let is_cited = |own: &Node| {
            means.hypotheses.contains(own)
                || self.logic.knowledge().universals()[self.attempt.cited.clone()].contains(own)
        };
        let sources: Vec<Node> = self
            .sources_of(judgement)
            .into_iter()
            .filter(|own| own.rule.is_some() || is_cited(&own.formula))
            .map(|own| own.formula)
            .collect();
        let unmet = sources.into_iter().find_map(|source| self.first_unmet(source, judgement, in_scope));
        self.abandon();
        unmet
    }

    fn first_unmet(&mut self, source: Node, judgement: Node, in_scope: usize) -> Option<Node> {
        let query = Query { variables: List::new(), conclusion: Node::TRUE, depth: 0, may_guess: false };
        for clause in self.clauses(source).1.iter() {
            for offer in offered(self.nodes(), clause.conclusion) {
                let Some(mut goals) = self.aims(offer, judgement) else { continue };
                goals.retain(|own| !matches!(self.nodes().symbol(self.nodes().arg(own.0, 0)), Symbol::Op(_)));
                let Some(mut so_far) = self.solve(&query, goals.clone()).into_iter().next() else { continue };
                let n = self.nodes();
                let hypotheses = clause
                    .hypotheses
                    .iter()
                    .flat_map(|&own| conjuncts(n, own))
                    .filter(|&own| !self.is_measure(own) || n.symbol(own) == Symbol::Below(Order::Naturals));
                for hypothesis in hypotheses.collect::<Vec<_>>() {
                    goals.push((hypothesis, Role::Condition));
                    let mut solutions = self.solve(&query, goals.clone()).into_iter();
                    let is_met = |own: &super::matching::Solution, reasoner: &mut Self| {
                        let instance = reasoner.nodes().substitute(hypothesis, &own.values);
                        !reasoner.nodes().is_closed(instance) || reasoner.show(instance, 0)
                    };
                    let Some(next) = solutions.find(|own| is_met(own, self)) else {
                        let values = so_far
                            .values
                            .iter()
                            .filter_map(|&(variable, value)| Some((variable, self.written(value, in_scope, 4)?)));
                        return Some(self.nodes().substitute(hypothesis, &values.collect::<Vec<_>>()));
                    };
                    so_far = next;
                }
            }
        }
        None
    }
}
