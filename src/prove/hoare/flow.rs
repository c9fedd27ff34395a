//! Runs a program on symbols, from each assertion to the next, and collects the obligations.
//!
//! The two branches of an `if` are merged into conditional values, so the work grows with the
//! length of the program and not with the number of ways through it.

use super::assertions::Store;
use super::program::{Command, Point, PointId, Program, Written};
use crate::base::source::Span;
use crate::kernel::term::{Term, deeper};
use crate::prove::Context;
use crate::solver::Operator;

/// Where a stretch of the program starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Before the command that is being summed up, where nothing is known.
    Start,
    At(PointId),
    /// At the top of the body of the loop that has this invariant.
    Round(PointId),
    /// Just after that loop.
    Exit(PointId),
}

/// An `if` on the way. Its terms are about the state at the origin.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub guard: Written,
    pub reached: Option<Term>,
}

/// All the ways from one origin to the current place.
#[derive(Clone, Debug)]
pub struct Flow {
    pub origin: Origin,
    /// What is known at the origin, unless a hole stands there.
    pub known: Option<Term>,
    /// When one of the ways is taken, unless that is always.
    pub path: Option<Term>,
    pub store: Store,
    pub forks: Vec<Fork>,
}

/// What an obligation asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// The point's assertion, on arrival from above.
    Reach,
    /// The invariant, at the end of a round.
    Keep,
    /// That the variant is not negative at the start of a round.
    Bounded,
    /// That the variant is less at the end of a round.
    Falls,
}

#[derive(Clone, Debug)]
pub struct Obligation {
    pub flow: Flow,
    pub target: PointId,
    pub duty: Duty,
    /// What must be true of the state at the end of the flow.
    pub claim: Term,
}

impl Obligation {
    pub fn place(&self, program: &Program) -> Span {
        let point = &program.points[self.target];
        match (self.duty, point.head.and_then(|head| head.variant)) {
            (Duty::Bounded | Duty::Falls, Some(variant)) => variant.measure.span,
            _ => point.span,
        }
    }

    /// What it is called in the record of obligations, and in messages.
    pub fn name(&self, program: &Program) -> &'static str {
        match self.duty {
            Duty::Reach if self.target == program.postcondition() => "the postcondition",
            Duty::Reach if program.points[self.target].head.is_some() => "the invariant on entry",
            Duty::Reach => "this assertion",
            Duty::Keep => "the invariant after a round",
            Duty::Bounded => "that the variant is not negative",
            Duty::Falls => "that the variant falls",
        }
    }
}

impl Flow {
    fn from(origin: Origin, known: Option<Term>) -> Self {
        Self { origin, known, path: None, store: Store::default(), forks: Vec::new() }
    }
}

impl Context<'_> {
    /// Those that start or end at a hole are left out.
    pub fn obligations(&mut self, program: &Program) -> Vec<Obligation> {
        let mut run = Run { cx: self, program, obligations: Vec::new() };
        let start = run.leave(Origin::At(0), 0, &[]);
        let flows = run.block(&program.body, start);
        run.arrive(flows, program.postcondition(), Duty::Reach);
        run.obligations.retain(|obligation| obligation.flow.known.is_some());
        run.obligations
    }

    /// What must be true before a command, for each assertion that it reaches first to be true, and
    /// for `after` to be true if it reaches none.
    pub fn precondition(&mut self, program: &Program, command: &Command, after: Term) -> Term {
        let mut run = Run { cx: self, program, obligations: Vec::new() };
        let flows = run.command(command, vec![Flow::from(Origin::Start, None)]);
        let reached = run.obligations.into_iter().map(|obligation| (obligation.flow, Some(obligation.target)));
        let mut demands = Vec::new();
        for (flow, target) in reached.chain(flows.into_iter().map(|flow| (flow, None))) {
            if flow.origin == Origin::Start {
                let claim = target.and_then(|target| self.full(&program.points[target])).unwrap_or(after);
                demands.push(self.demand(&flow, claim));
            }
        }
        self.all(demands)
    }

    /// A point's assertion, with what the checker has added to it.
    pub fn full(&mut self, point: &Point) -> Option<Term> {
        Some(self.all([point.assertion?].into_iter().chain(point.carried.iter().copied())))
    }

    /// What must be true at the origin, for `claim` to be true at the end of the flow.
    fn demand(&mut self, flow: &Flow, claim: Term) -> Term {
        let claim = self.substitute(claim, &flow.store);
        flow.path.map_or(claim, |path| self.make(Operator::Implies, &[path, claim]))
    }

    /// The implication which says that `claim` is true at the end of the flow.
    pub fn goal(&mut self, flow: &Flow, claim: Term) -> Term {
        let demand = self.demand(flow, claim);
        self.make(Operator::Implies, &[flow.known.unwrap_or(Term::FALSE), demand])
    }
}

struct Run<'r, 'a> {
    cx: &'r mut Context<'a>,
    program: &'r Program,
    obligations: Vec<Obligation>,
}

impl Run<'_, '_> {
    fn block(&mut self, block: &[Command], flows: Vec<Flow>) -> Vec<Flow> {
        block.iter().fold(flows, |flows, command| deeper(|| self.command(command, flows)))
    }

    fn command(&mut self, command: &Command, mut flows: Vec<Flow>) -> Vec<Flow> {
        match *command {
            Command::Simple { update: None, .. } => flows,
            Command::Simple { update: Some((variable, value)), .. } => {
                for flow in &mut flows {
                    let value = self.cx.substitute(value, &flow.store);
                    flow.store.insert(variable, value);
                }
                flows
            }
            Command::Assert(point) => {
                self.arrive(flows, point, Duty::Reach);
                self.leave(Origin::At(point), point, &[])
            }
            Command::If { guard, ref then, ref otherwise } => self.conditional(guard, [then, otherwise], flows),
            Command::While { invariant, ref body } => {
                self.arrive(flows, invariant, Duty::Reach);
                self.round(invariant, body);
                let stopped = self.cx.make(Operator::Not, &[self.program.head(invariant).guard.term]);
                self.leave(Origin::Exit(invariant), invariant, &[stopped])
            }
        }
    }

    fn round(&mut self, invariant: PointId, body: &[Command]) {
        let head = self.program.head(invariant);
        let mut known = vec![head.guard.term];
        if let Some(variant) = head.variant {
            let start = self.leave(Origin::Round(invariant), invariant, &known);
            let claim = self.cx.bounded(variant);
            self.oblige(start, invariant, Duty::Bounded, claim);
            known.push(self.cx.compared(variant, Operator::Equal));
        }
        let start = self.leave(Origin::Round(invariant), invariant, &known);
        let flows = self.block(body, start);
        self.arrive(flows.clone(), invariant, Duty::Keep);
        if let Some(variant) = head.variant {
            let claim = self.cx.compared(variant, Operator::Less);
            self.oblige(flows, invariant, Duty::Falls, claim);
        }
    }

    fn leave(&mut self, origin: Origin, point: PointId, more: &[Term]) -> Vec<Flow> {
        let assertion = self.cx.full(&self.program.points[point]);
        let known = assertion.map(|assertion| self.cx.all([&[assertion], more].concat()));
        vec![Flow::from(origin, known)]
    }

    fn arrive(&mut self, flows: Vec<Flow>, target: PointId, duty: Duty) {
        if let Some(claim) = self.program.points[target].assertion {
            self.oblige(flows, target, duty, claim);
        }
    }

    fn oblige(&mut self, flows: Vec<Flow>, target: PointId, duty: Duty, claim: Term) {
        self.obligations.extend(flows.into_iter().map(|flow| Obligation { flow, target, duty, claim }));
    }

    fn conditional(&mut self, guard: Written, branches: [&[Command]; 2], mut flows: Vec<Flow>) -> Vec<Flow> {
        let (mut entering, mut tests) = ([Vec::new(), Vec::new()], Vec::new());
        for flow in &mut flows {
            let test = self.cx.substitute(guard.term, &flow.store);
            flow.forks.push(Fork { guard: Written { term: test, ..guard }, reached: flow.path });
            let conditions = [test, self.cx.make(Operator::Not, &[test])];
            let paths = conditions.map(|condition| Some(self.cx.all(flow.path.into_iter().chain([condition]))));
            for (side, path) in entering.iter_mut().zip(paths) {
                side.push(Flow { path, forks: Vec::new(), store: flow.store.clone(), ..*flow });
            }
            tests.push((test, paths));
        }
        let first_inside = self.obligations.len();
        let [yes, no] = entering;
        let (mut yes, mut no) = (self.block(branches[0], yes), self.block(branches[1], no));

        let mut leaving = Vec::new();
        for (mut flow, (test, paths)) in flows.into_iter().zip(tests) {
            for inside in self.obligations[first_inside..].iter_mut().filter(|it| it.flow.origin == flow.origin) {
                inside.flow.forks.splice(0..0, flow.forks.iter().copied());
            }
            let take = |side: &mut Vec<Flow>| Some(side.remove(side.iter().position(|it| it.origin == flow.origin)?));
            match (take(&mut yes), take(&mut no)) {
                (None, None) => continue,
                (Some(only), None) | (None, Some(only)) => {
                    (flow.path, flow.store) = (only.path, only.store);
                    flow.forks.extend(only.forks);
                }
                (Some(yes), Some(no)) => {
                    if let (Some(a), Some(b), true) = (yes.path, no.path, [yes.path, no.path] != paths) {
                        flow.path = Some(self.cx.make(Operator::Or, &[a, b]));
                    }
                    flow.store = self.merge(test, &yes.store, &no.store);
                    flow.forks.extend(yes.forks.into_iter().chain(no.forks));
                }
            }
            leaving.push(flow);
        }
        leaving.into_iter().chain(yes).chain(no).collect()
    }

    fn merge(&mut self, test: Term, yes: &Store, no: &Store) -> Store {
        let mut merged = Store::default();
        for &variable in yes.keys().chain(no.keys()) {
            let [a, b] = [yes, no].map(|store| store.get(&variable).copied().unwrap_or(variable));
            merged.insert(variable, if a == b { a } else { self.cx.make(Operator::If, &[test, a, b]) });
        }
        merged
    }
}
