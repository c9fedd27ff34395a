//! Reads what a rule does, by working it out with placeholders for its assertions.
//!
//! A placeholder is a call `?k(x, y)` of a predicate that nobody can write, on the command's variables.
//! So the rule for `x := e` turns it into `?k(e, y)`, however that rule words its substitution.

use super::assertions::Store;
use super::instance::Worked;
use super::program::{Demand, Edge, Label, Start};
use crate::kernel::term::{Head, Term};
use crate::prove::Context;
use crate::solver::Operator;

/// A rule as a graph. Its edges have no bodies yet.
pub(super) struct Graph {
    pub entry: Demand,
    /// Each with the command of its premise, if that is a triple.
    pub edges: Vec<(Edge, Option<Term>)>,
    pub exit: Start,
    pub invariant: Option<Label>,
    /// The variables that stand for values which the rule quantifies over.
    pub chosen: Vec<Term>,
}

impl Context<'_> {
    pub(super) fn placeholder(&mut self, label: Label, variables: &[Term]) -> Term {
        let name = self.function_name(&format!("?{label}")).expect("a required operator");
        let arguments = self.terms.list(variables.iter().copied());
        self.make(Operator::Call, &[name, arguments])
    }

    /// The graph of a rule that was worked out with placeholders on these variables, unless it uses one in a way
    /// that cannot be run. `number` tells its new variables from those of other commands.
    pub(super) fn graph(&mut self, worked: &Worked, variables: &[Term], number: usize) -> Option<Graph> {
        let ([before, _, after], legs) = (self.triple(worked.conclusion)?, self.legs(worked));
        let mut reader = GraphReader { cx: self, variables, number, chosen: Vec::new() };
        let (entry, exit, mut pending) = (reader.demand(before)?, reader.start(after)?, Vec::new());
        for (premise, leg) in legs.into_iter().enumerate() {
            let edge =
                Edge { premise, from: reader.start(leg.before)?, body: Vec::new(), to: reader.demand(leg.after)? };
            pending.push((edge, leg.command));
        }
        let is_target = |edges: &[(Edge, Option<Term>)], label| edges.iter().any(|(edge, _)| edge.to.leads_to(label));
        let invariant = entry.arrivals().into_iter().map(|(label, _)| label).find(|&label| is_target(&pending, label));

        // Only an assertion that the user gives can be known with a substitution applied.
        let inner = |start: &Start| start.label.clone().filter(|(label, _)| Some(*label) != invariant);
        let starts = pending.iter().map(|(edge, _)| &edge.from).chain([&exit]);
        if starts.filter_map(inner).any(|(_, store)| !store.is_empty()) {
            return None;
        }
        let mut edges = Vec::new();
        while !pending.is_empty() {
            let is_ready =
                |(edge, _): &(Edge, _)| inner(&edge.from).is_none_or(|(label, _)| !is_target(&pending, label));
            edges.push(pending.remove(pending.iter().position(is_ready)?));
        }
        Some(Graph { entry, edges, exit, invariant, chosen: reader.chosen })
    }
}

struct GraphReader<'r, 'a> {
    cx: &'r mut Context<'a>,
    variables: &'r [Term],
    number: usize,
    chosen: Vec<Term>,
}

impl GraphReader<'_, '_> {
    fn label_named(&self, name: Term) -> Option<Label> {
        let Head::Name(_, symbol) = self.cx.terms.head(name) else { return None };
        self.cx.terms.spelling(symbol).strip_prefix('?')?.parse().ok()
    }

    fn has_label(&self, assertion: Term) -> bool {
        self.cx.terms.parts(assertion).any(|part| self.label_named(part).is_some())
    }

    /// The label, if the assertion is its placeholder, with what has been put for its variables.
    fn label(&self, assertion: Term) -> Option<(Label, Store)> {
        let [name, arguments] = self.cx.prover.operators().operands(self.cx.terms, Operator::Call, assertion)?;
        let pairs = self.variables.iter().copied().zip(self.cx.terms.unlist(arguments).1);
        Some((self.label_named(name)?, pairs.filter(|(variable, value)| variable != value).collect()))
    }

    /// The sides of a conjunction that has a placeholder, so that a guard stays whole.
    fn conjuncts(&self, assertion: Term) -> Vec<Term> {
        match self.cx.prover.operators().operands::<2>(self.cx.terms, Operator::And, assertion) {
            Some(sides) if self.has_label(assertion) => {
                sides.into_iter().flat_map(|side| self.conjuncts(side)).collect()
            }
            _ => vec![assertion],
        }
    }

    fn start(&self, assertion: Term) -> Option<Start> {
        let (labels, conditions): (Vec<Term>, _) =
            self.conjuncts(assertion).into_iter().partition(|&part| self.has_label(part));
        let label = match labels[..] {
            [] => None,
            [only] => Some(self.label(only)?),
            _ => return None,
        };
        Some(Start { label, conditions })
    }

    fn demand(&mut self, assertion: Term) -> Option<Demand> {
        if !self.has_label(assertion) {
            return Some(Demand::Holds(assertion));
        } else if let Some((label, store)) = self.label(assertion) {
            return Some(Demand::Arrive(label, store));
        }
        let (operator, operands) = self.cx.split(assertion)?;
        match (operator, &operands[..]) {
            (Operator::And, _) => {
                let parts = self.conjuncts(assertion).into_iter().map(|part| self.demand(part));
                let mut parts = parts.collect::<Option<Vec<Demand>>>()?;
                parts.sort_by_key(|part| !matches!(part, Demand::Holds(_)));
                Some(Demand::All(parts))
            }
            (Operator::Implies, &[condition, rest]) => self.given(condition, rest),
            (Operator::If, &[condition, yes, no]) => {
                let opposite = self.cx.make(Operator::Not, &[condition]);
                Some(Demand::All(vec![self.given(condition, yes)?, self.given(opposite, no)?]))
            }
            (Operator::Forall, &[bound, body]) => {
                let value = self.cx.unwritable(bound, &format!("{}.{}", self.number, self.chosen.len()));
                self.chosen.push(value);
                let body = self.cx.substitute(body, &Store::from_iter([(bound, value)]));
                self.demand(body)
            }
            _ => None,
        }
    }

    fn given(&mut self, condition: Term, rest: Term) -> Option<Demand> {
        if self.has_label(condition) { None } else { Some(Demand::Given(condition, self.demand(rest)?.into())) }
    }
}
