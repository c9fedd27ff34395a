//! Joins steps and runs into the run that is wanted.

use std::collections::VecDeque;

use super::{Done, Rank, Reasoner};
use crate::kernel::language::Transition;
use crate::kernel::logic::{Kinds, Law, List, Node, Symbol};

/// The most configurations that are reached, if they are known already and if `auto` finds them.
const KNOWN: usize = 60;
const FOUND: usize = 12;

impl Reasoner<'_> {
    /// Makes known the runs that start where this one does.
    pub(super) fn connect(&mut self, wanted: Node, depth: u8) {
        let Some(leg) = self.logic.laws().leg(self.closed_like(wanted)) else { return };
        let (context, source, ..) = leg.relation.parts(&self.nodes().args(wanted));
        self.conclude(wanted, depth);
        let is_open = context.into_iter().chain([source]).any(|own| !self.nodes().is_closed(own));
        let empty = self.logic.laws().run(&leg, source, leg.count.map(|_| self.nodes().int(0)), source);
        if is_open || !self.pass.sought.insert((self.nodes().holds(empty), depth)) {
            return;
        }
        let age = self.youngest(source);
        if !self.logic.knows(self.nodes().holds(empty)) {
            self.take_in(self.nodes().holds(empty));
            if !self.logic.knows(self.nodes().holds(empty)) {
                self.set_joined(empty);
            }
            self.apply(&Law::About(self.nodes().holds(empty)), age, Rank::Law);
        }
        let (mut pending, mut reached) = (VecDeque::from([empty]), vec![self.classes().root(source)]);
        let most = if self.attempt.means.is_auto { FOUND } else { KNOWN };
        while let Some(run) = pending.pop_front().filter(|_| !self.logic.knows(self.nodes().holds(wanted))) {
            let Some(so_far) = self.logic.laws().leg(run).filter(|_| !self.is_spent()) else { return };
            if depth > 0 && self.is_young(self.age(so_far.target)) {
                for next in self.ways_on(leg.relation, context, so_far.target) {
                    self.conclude(next, depth);
                }
            }
            for next in self.judgements(true) {
                let Some(step) = self.logic.laws().leg(next).filter(|own| own.relation.step == leg.relation.step)
                else {
                    continue;
                };
                let root = |own: Node| self.classes().root(own);
                let is_onward = step.count.is_some() && leg.count.is_some() && !self.was_joined(next)
                    || leg.count.is_none() && !reached.contains(&root(step.target));
                if !is_onward
                    || reached.len() >= most
                    || step.context.map(root) != context.map(root)
                    || !self.meets(so_far.target, step.source)
                {
                    continue;
                }
                reached.push(self.classes().root(step.target));
                let Some(law) = self.logic.laws().formula(&Law::Joined(run, next)) else { continue };
                let joined = super::instances::offered(self.nodes(), self.nodes().arg(law, 1));
                for &own in &joined {
                    self.take_in(self.nodes().holds(own));
                }
                let fresh: Vec<Node> =
                    joined.iter().copied().filter(|&own| !self.logic.knows(self.nodes().holds(own))).collect();
                self.apply(&Law::Joined(run, next), self.age(next).max(age), Rank::Law);
                for own in fresh {
                    self.set_joined(own);
                }
                pending.extend(joined.last());
            }
        }
    }

    pub(super) fn was_joined(&self, run: Node) -> bool {
        self.notes.done.contains(&Done::Joined(run))
    }

    /// Notes a run that says no more than its parts do.
    fn set_joined(&mut self, run: Node) {
        self.set_inverted(run);
        self.notes.done.insert(Done::Joined(run));
    }

    /// Whether one configuration is the other, or can be shown to be.
    fn meets(&mut self, a: Node, b: Node) -> bool {
        match self.differences(a, b, 6) {
            Some(equations) if equations.is_empty() || self.pass.is_lenient => {
                equations.into_iter().all(|own| self.show(own, 0))
            }
            _ => false,
        }
    }

    /// A step, a run and a counted run from this configuration, with variables for the rest.
    fn ways_on(&self, relation: &Transition, context: Option<Node>, source: Node) -> [Node; 3] {
        let n = self.nodes();
        let any = n.bound("γ", None, Kinds::NONE);
        let ways = [(relation.step, relation.label.map(|_| any)), (relation.star, None), (relation.power, Some(any))];
        ways.map(|(ctor, between)| {
            n.make(Symbol::App(ctor), &Transition::arguments(context, source, between, any).collect::<List>())
        })
    }
}
