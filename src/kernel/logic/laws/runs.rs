//! A run is a list of steps.

use super::Laws;
use crate::kernel::language::{Op, Transition};
use crate::kernel::logic::{Kinds, List, Node, Order, Symbol};
use crate::kernel::term::Sort;

/// Where a run that is not empty is taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Split {
    First,
    Last,
    /// It is one step, or two shorter runs.
    Anywhere,
}

/// A step, or a run that is nothing but a list of steps.
#[derive(Clone, Copy)]
pub struct Leg<'l> {
    pub relation: &'l Transition,
    pub context: Option<Node>,
    pub source: Node,
    pub target: Node,
    pub is_run: bool,
    /// How many steps it has, if it says.
    pub count: Option<Node>,
}

impl<'l> Laws<'l> {
    /// There is none if the definition has rules of its own for runs, or restricts the numbers that count them.
    pub fn leg(&self, judgement: Node) -> Option<Leg<'l>> {
        let (n, language) = (&self.nodes, self.language);
        let Symbol::App(ctor) = n.symbol(judgement) else { return None };
        let relation = language.transitions.iter().find(|own| [own.step, own.star, own.power].contains(&ctor))?;
        let forms = language.forms.iter().filter(|form| [relation.star, relation.power].contains(&form.ctor));
        let is_plain = forms.flat_map(|form| &form.rules).all(|&rule| language.figure(rule).implied)
            && [relation.star, relation.power].into_iter().all(|own| n.table.is_unrestricted(own))
            && n.table.integer(true).has(Kinds::LEGAL);
        let (context, source, between, target) = relation.parts(&n.args(judgement));
        let count = if ctor == relation.step { Some(n.int(1)) } else { between };
        (is_plain && n.is_closed(judgement)).then_some(Leg {
            relation,
            context,
            source,
            target,
            is_run: ctor != relation.step,
            count,
        })
    }

    /// The judgement that `source` leads to `target` in so many steps, or in some.
    pub fn run(&self, leg: &Leg, source: Node, count: Option<Node>, target: Node) -> Node {
        let ctor = if count.is_some() { leg.relation.power } else { leg.relation.star };
        self.nodes.app(ctor, &Transition::arguments(leg.context, source, count, target).collect::<List>())
    }

    pub(super) fn empty_run(&self, run: Node) -> Option<Node> {
        let (n, leg) = (&self.nodes, self.leg(run).filter(|leg| leg.is_run)?);
        Some(n.implies(
            n.and([self.is_empty(&leg), n.is(run, Kinds::sort(Sort::JUDGEMENT) | Kinds::LEGAL)]),
            n.holds(run),
        ))
    }

    fn is_empty(&self, leg: &Leg) -> Node {
        let n = &self.nodes;
        n.and(leg.count.map(|count| n.same(count, n.int(0))).into_iter().chain([n.same(leg.source, leg.target)]))
    }

    pub(super) fn joined(&self, first: Node, second: Node) -> Option<Node> {
        let (n, a, b) = (&self.nodes, self.leg(first)?, self.leg(second)?);
        let same_context = a.context.zip(b.context).map(|(a, b)| n.same(a, b));
        let meet = [n.holds(first), n.holds(second), n.same(a.target, b.source)].into_iter().chain(same_context);
        let count = a.count.zip(b.count).map(|(a, b)| if a == n.int(0) { b } else { n.op(Op::Add, &[a, b]) });
        let runs =
            [None].into_iter().chain(count.map(Some)).map(|count| n.holds(self.run(&a, a.source, count, b.target)));
        (a.relation.step == b.relation.step).then(|| n.implies(n.and(meet), n.and(runs)))
    }

    /// The cases are that it is empty, and then those of the split.
    pub(super) fn split(&self, run: Node, split: Split) -> Option<Node> {
        let (n, leg) = (&self.nodes, self.leg(run).filter(|leg| leg.is_run)?);
        let relation = leg.relation;
        let variable = |name: &str, sort: Sort| n.bound(name, Some(sort), Kinds::LEGAL);
        let (middle, label) = (variable("γ", relation.configuration), relation.label.map(|sort| variable("α", sort)));
        let [k1, k2] = ["k1", "k2"].map(|name| leg.count.map(|_| variable(name, relation.count(&self.language.terms))));
        let step = |source, target| {
            n.app(relation.step, &Transition::arguments(leg.context, source, label, target).collect::<List>())
        };
        let case = |variables: &[Option<Node>], sum: Option<Node>, legs: &[Node]| {
            let parts = legs.iter().flat_map(|&own| [n.holds(own), n.below(Order::Derivations, own, run)]);
            let counted = leg.count.zip(sum).map(|(count, sum)| n.same(count, sum));
            n.exists(&variables.iter().flatten().copied().collect::<List>(), n.and(counted.into_iter().chain(parts)))
        };
        let add = |a: Option<Node>, b: Option<Node>| Some(n.op(Op::Add, &[a?, b?]));
        let (one, source, target) = (Some(n.int(1)), leg.source, leg.target);
        let (before, after) = (self.run(&leg, source, k1, middle), |count| self.run(&leg, middle, count, target));
        let cases = match split {
            Split::First => vec![case(&[Some(middle), label, k1], add(k1, one), &[step(source, middle), after(k1)])],
            Split::Last => vec![case(&[Some(middle), label, k1], add(k1, one), &[before, step(middle, target)])],
            Split::Anywhere => vec![
                case(&[label], one, &[step(source, target)]),
                case(&[Some(middle), k1, k2], add(k1, k2), &[before, after(k2)]),
            ],
        };
        Some(self.cases(run, [self.is_empty(&leg)].into_iter().chain(cases)))
    }
}
