//! Runs a program on symbols, from each assertion to the next, and collects the obligations.
//!
//! Ways that meet again are merged into conditional values, so the work grows with the length of the
//! program and not with the number of ways through it.

use super::assertions::Store;
use super::program::{Command, Construct, ConstructId, Demand, Label, Point, PointId, Program, Start, VariantId};
use crate::base::source::Span;
use crate::kernel::term::{Term, deeper};
use crate::prove::Context;
use crate::solver::Operator;
use crate::syntax::program::Written;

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
    /// Where this command's rule keeps nothing of what was known.
    Within(ConstructId),
}

/// A guard on the way. Its terms are about the state at the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fork {
    pub construct: ConstructId,
    pub test: Term,
    pub span: Span,
    pub reached: Term,
}

/// All the ways from one origin to the current place.
#[derive(Clone, Debug)]
pub struct Flow {
    pub origin: Origin,
    /// What is known at the origin, unless a hole stands there.
    pub known: Option<Term>,
    /// What is true if one of the ways is taken.
    pub path: Vec<Term>,
    pub store: Store,
    pub forks: Vec<Fork>,
}

/// What an obligation asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// The point's assertion, on arrival from above.
    Reach(PointId),
    /// The invariant, at the end of a round.
    Keep(PointId),
    /// That the variant is not negative at the start of a round.
    Bounded(VariantId),
    /// That the variant is less at the end of a round, or at a recursive call.
    Falls(VariantId),
    /// Anything else that the command's rule asks for, such as a procedure's precondition.
    Condition(ConstructId),
}

#[derive(Clone, Debug)]
pub struct Obligation {
    pub flow: Flow,
    pub duty: Duty,
    /// What must be true of the state at the end of the flow.
    pub claim: Term,
    pub place: Span,
}

/// An edge of a command that has a choice, and the flows that take it.
pub struct Branch {
    pub construct: ConstructId,
    pub edge: usize,
    pub flows: Vec<Flow>,
}

impl Duty {
    /// The point whose assertion it asks for.
    pub fn point(self) -> Option<PointId> {
        if let Duty::Reach(point) | Duty::Keep(point) = self { Some(point) } else { None }
    }
}

impl Obligation {
    /// What it is called in the record of obligations, and in messages.
    pub fn name(&self, program: &Program) -> &'static str {
        match self.duty {
            Duty::Reach(point) if point == program.postcondition() => "the postcondition",
            Duty::Reach(point) if program.points[point].head.is_some() => "the invariant on entry",
            Duty::Reach(_) => "this assertion",
            Duty::Keep(_) => "the invariant after a round",
            Duty::Bounded(_) => "that the variant is not negative",
            Duty::Falls(_) => "that the variant falls",
            Duty::Condition(_) => "what this command needs",
        }
    }

    /// Whether it starts or ends at the loop that has this invariant.
    pub fn touches(&self, invariant: PointId) -> bool {
        self.duty.point() == Some(invariant)
            || [Origin::Round(invariant), Origin::Exit(invariant)].contains(&self.flow.origin)
    }
}

impl Flow {
    fn from(origin: Origin, known: Option<Term>) -> Self {
        Self { origin, known, path: Vec::new(), store: Store::default(), forks: Vec::new() }
    }
}

impl Context<'_> {
    /// Those that start or end at a hole are left out.
    pub fn obligations(&mut self, program: &Program) -> Vec<Obligation> {
        let mut run = Run::new(self, program);
        run.whole();
        run.obligations.retain(|obligation| obligation.flow.known.is_some());
        run.obligations
    }

    /// The first few branches of commands that have several, in the order of the text.
    pub fn branches(&mut self, program: &Program, most: usize) -> Vec<Branch> {
        let mut run = Run { most_branches: most, ..Run::new(self, program) };
        run.whole();
        run.branches
    }

    /// What must be true before a block, for each assertion that it reaches first to be true, and for `after`
    /// to be true if it reaches none. There is no answer if a value is chosen freely on the way.
    pub fn precondition(&mut self, program: &Program, block: &[Command], after: Term) -> Option<Term> {
        let mut run = Run::new(self, program);
        let flows = run.block(block, vec![Flow::from(Origin::Start, None)]);
        if run.has_chosen {
            return None;
        }
        let mut claims = Vec::new();
        for Obligation { flow, duty, claim, .. } in run.obligations {
            claims.push((flow, duty.point().and_then(|point| self.full(&program.points[point])).unwrap_or(claim)));
        }
        claims.extend(flows.into_iter().map(|flow| (flow, after)));
        claims.retain(|(flow, _)| flow.origin == Origin::Start);
        let demands: Vec<Term> = claims.iter().map(|(flow, claim)| self.demand(flow, *claim)).collect();
        Some(self.all(demands))
    }

    /// A point's assertion, with what the checker has added to it.
    pub fn full(&mut self, point: &Point) -> Option<Term> {
        Some(self.all([point.assertion?].into_iter().chain(point.carried.iter().copied())))
    }

    /// What must be true at the origin, for `claim` to be true at the end of the flow.
    fn demand(&mut self, flow: &Flow, claim: Term) -> Term {
        let claim = self.substitute(claim, &flow.store);
        self.given(&flow.path, claim)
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
    branches: Vec<Branch>,
    most_branches: usize,
    /// How many variables have been made up for a choice between two ways.
    choices: usize,
    /// Whether a flow from the start has such a variable, or one for a value that is chosen.
    has_chosen: bool,
}

/// One construct while it is run.
struct Visit {
    id: ConstructId,
    /// The flows that have come to its labels.
    waiting: Vec<(Label, Flow)>,
    is_inside: bool,
}

impl<'r, 'a> Run<'r, 'a> {
    fn new(cx: &'r mut Context<'a>, program: &'r Program) -> Self {
        Run {
            cx,
            program,
            obligations: Vec::new(),
            branches: Vec::new(),
            most_branches: 0,
            choices: 0,
            has_chosen: false,
        }
    }

    fn whole(&mut self) {
        let start = self.leave(Origin::At(0), 0);
        let flows = self.block(&self.program.body, vec![start]);
        self.arrive(flows, Duty::Reach(self.program.postcondition()));
    }

    fn block(&mut self, block: &[Command], flows: Vec<Flow>) -> Vec<Flow> {
        block.iter().fold(flows, |flows, &command| match command {
            Command::Assert(point) => {
                self.arrive(flows, Duty::Reach(point));
                vec![self.leave(Origin::At(point), point)]
            }
            Command::Construct(id) => deeper(|| self.construct(id, flows)),
        })
    }

    fn leave(&mut self, origin: Origin, point: PointId) -> Flow {
        Flow::from(origin, self.cx.full(&self.program.points[point]))
    }

    fn arrive(&mut self, flows: Vec<Flow>, duty: Duty) {
        if let Some(&Point { assertion: Some(claim), span: place, .. }) =
            duty.point().map(|point| &self.program.points[point])
        {
            self.obligations.extend(flows.into_iter().map(|flow| Obligation { flow, duty, claim, place }));
        }
    }

    fn construct(&mut self, id: ConstructId, flows: Vec<Flow>) -> Vec<Flow> {
        let construct = &self.program.constructs[id];
        let mut visit = Visit { id, waiting: Vec::new(), is_inside: false };
        for mut flow in flows {
            self.has_chosen |= construct.chooses && flow.origin == Origin::Start;
            for Written { term, span } in construct.guards().filter(|_| construct.invariant.is_none()) {
                let (test, reached) = (self.cx.substitute(term, &flow.store), self.cx.all(flow.path.iter().copied()));
                flow.forks.push(Fork { construct: id, test, span, reached });
            }
            self.meet(flow, &construct.entry, &mut visit);
        }
        visit.is_inside = true;
        let has_choice = construct.edges.iter().filter(|edge| !edge.body.is_empty()).count() > 1;
        for (at, edge) in construct.edges.iter().enumerate() {
            let flows = self.start(&edge.from, id, visit.waiting.clone(), Origin::Round);
            if has_choice && self.branches.len() < self.most_branches {
                self.branches.push(Branch { construct: id, edge: at, flows: flows.clone() });
            }
            for flow in self.block(&edge.body, flows) {
                self.meet(flow, &edge.to, &mut visit);
            }
        }
        self.start(&construct.exit, id, visit.waiting, Origin::Exit)
    }

    /// The flows that go on from a label. `origin` is that of one which starts from the invariant.
    fn start(
        &mut self,
        start: &Start,
        id: ConstructId,
        waiting: Vec<(Label, Flow)>,
        origin: fn(PointId) -> Origin,
    ) -> Vec<Flow> {
        let conditions = start.conditions.iter().copied();
        let Some((label, store)) = &start.label else {
            return vec![Flow::from(Origin::Within(id), Some(self.cx.all(conditions)))];
        };
        if let Some(point) = self.program.constructs[id].point_of(*label) {
            let invariant = self.cx.full(&self.program.points[point]).map(|full| self.cx.substitute(full, store));
            return vec![Flow::from(
                origin(point),
                invariant.map(|first| self.cx.all([first].into_iter().chain(conditions))),
            )];
        }
        let mut flows: Vec<Flow> = waiting.into_iter().filter(|(own, _)| own == label).map(|(_, flow)| flow).collect();
        for flow in &mut flows {
            for &condition in &start.conditions {
                self.suppose(flow, condition);
            }
        }
        flows
    }

    fn suppose(&mut self, flow: &mut Flow, condition: Term) {
        let condition = self.cx.substitute(condition, &flow.store);
        flow.path.push(condition);
    }

    fn meet(&mut self, mut flow: Flow, demand: &Demand, visit: &mut Visit) {
        let construct = &self.program.constructs[visit.id];
        match demand {
            Demand::Holds(claim) => self.require(&mut flow, *claim, visit.id),
            Demand::All(parts) => {
                for part in parts {
                    match part {
                        Demand::Holds(claim) => self.require(&mut flow, *claim, visit.id),
                        _ => self.meet(flow.clone(), part, visit),
                    }
                }
            }
            Demand::Given(condition, rest) => {
                self.suppose(&mut flow, *condition);
                self.meet(flow, rest, visit);
            }
            Demand::Arrive(label, store) => {
                let values: Store = store
                    .iter()
                    .map(|(&variable, &value)| (variable, self.cx.substitute(value, &flow.store)))
                    .collect();
                flow.store.extend(values);
                match construct.point_of(*label) {
                    Some(point) if visit.is_inside => self.arrive(vec![flow], Duty::Keep(point)),
                    Some(point) => self.arrive(vec![flow], Duty::Reach(point)),
                    None => self.join(*label, flow, &mut visit.waiting),
                }
            }
        }
    }

    /// Obliges the flow to meet a condition of a rule. It may then count on it, so that one slip gives one error.
    fn require(&mut self, flow: &mut Flow, claim: Term, id: ConstructId) {
        let (program, construct) = (self.program, &self.program.constructs[id]);
        let mut groups: Vec<(Duty, Vec<Term>)> = Vec::new();
        for conjunct in self.cx.conjuncts(claim) {
            let duty =
                self.duty_of(conjunct, construct).filter(|duty| conjunct == claim || matches!(duty, Duty::Falls(_)));
            let duty = duty.unwrap_or(Duty::Condition(id));
            match groups.iter_mut().find(|(own, _)| *own == duty) {
                Some((_, conjuncts)) => conjuncts.push(conjunct),
                None => groups.push((duty, vec![conjunct])),
            }
        }
        for (duty, conjuncts) in groups {
            let place = match duty {
                Duty::Bounded(variant) | Duty::Falls(variant) if program.variants[variant].is_hole => continue,
                Duty::Bounded(variant) | Duty::Falls(variant) if construct.variant == Some(variant) => {
                    program.variants[variant].span
                }
                _ => construct.span,
            };
            let claim = self.cx.all(conjuncts);
            self.obligations.push(Obligation { flow: flow.clone(), duty, claim, place });
            if duty == Duty::Condition(id) {
                self.suppose(flow, claim);
            }
        }
    }

    /// What a condition asks of a variant, if it is about one.
    fn duty_of(&mut self, condition: Term, construct: &Construct) -> Option<Duty> {
        let program = self.program;
        let mentions = |part: Term| self.cx.terms.parts(condition).any(|own| own == part);
        let is_saved =
            |&variant: &VariantId| program.variants[variant].components.iter().any(|&(_, old)| mentions(old));
        if let Some(variant) = construct.variant.into_iter().chain(program.measure).find(is_saved) {
            return Some(Duty::Falls(variant));
        }
        let (variant, (operator, sides)) = (construct.variant?, self.cx.split(condition)?);
        let is_bound = operator != Operator::Unequal
            && sides.contains(&program.variants[variant].components[0].0)
            && sides.iter().any(|side| side.small() == Some(0));
        is_bound.then_some(Duty::Bounded(variant))
    }

    fn join(&mut self, label: Label, flow: Flow, waiting: &mut Vec<(Label, Flow)>) {
        let is_twin =
            |(own, other): &&mut (Label, Flow)| (*own, other.origin, other.known) == (label, flow.origin, flow.known);
        match waiting.iter_mut().find(is_twin) {
            Some((_, twin)) => self.merge(twin, flow),
            None => waiting.push((label, flow)),
        }
    }

    /// Makes `one` stand for the ways of both. If no guard tells them apart, a new variable chooses.
    fn merge(&mut self, one: &mut Flow, mut other: Flow) {
        let shared = one.path.iter().zip(&other.path).take_while(|(a, b)| a == b).count();
        let mut rests = [one.path.split_off(shared), other.path.split_off(shared)];
        let mut denies = |a: Term, b: Term| self.cx.make(Operator::Not, &[a]) == b;
        if !matches!(rests.each_ref().map(|rest| rest.first()), [Some(&a), Some(&b)] if denies(a, b) || denies(b, a)) {
            self.choices += 1;
            self.has_chosen |= one.origin == Origin::Start;
            let sides = [self.cx.variable(&format!("choice#{}", self.choices)), self.cx.terms.int(0)];
            for (rest, how) in rests.iter_mut().zip([Operator::Equal, Operator::Unequal]) {
                rest.insert(0, self.cx.make(how, &sides));
            }
        }
        let test = rests[0][0];
        if rests.iter().any(|rest| rest.len() > 1) {
            let ways = rests.map(|rest| self.cx.all(rest));
            one.path.push(self.cx.make(Operator::Or, &ways));
        }
        let mut merged = Store::default();
        for &variable in one.store.keys().chain(other.store.keys()) {
            let [a, b] = [&one.store, &other.store].map(|store| store.get(&variable).copied().unwrap_or(variable));
            merged.insert(variable, if a == b { a } else { self.cx.make(Operator::If, &[test, a, b]) });
        }
        one.store = merged;
        let shared = one.forks.iter().zip(&other.forks).take_while(|(a, b)| a == b).count();
        one.forks.extend(&other.forks[shared..]);
    }
}
