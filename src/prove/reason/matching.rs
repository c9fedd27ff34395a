//! Finds values for variables that make formulas hold, by matching against what is known.

use rustc_hash::FxHashSet;

use super::{Rank, Reasoner};
use crate::kernel::language::Op;
use crate::kernel::logic::{Kinds, List, Node, Order, Symbol, View};
use crate::kernel::term::deeper;
use crate::prove::search::Phrases;

/// The most solutions that one query gives, and the most values that are guessed for one variable.
const SOLUTIONS: usize = 48;
const GUESSES: usize = 16;

/// What lasts for one round of instances.
#[derive(Default)]
pub(super) struct Pass {
    /// Whether a match may rest on an equation that has yet to be shown, and values may be guessed.
    pub is_lenient: bool,
    /// The phrases whose form would have decided a match.
    pub unformed: Vec<Node>,
    /// The judgements that derivations have been sought for, with the depth.
    pub sought: FxHashSet<(Node, u8)>,
    /// The formulas whose hypotheses are being sought.
    pub in_use: Vec<Node>,
}

/// Why an equation is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is a hypothesis, which may be shown later.
    Condition,
    /// It makes a hypothesis one that is known.
    Match,
    /// It makes a conclusion one that is wanted.
    Aim,
    /// It makes a call one that is in sight.
    Trigger,
}

pub(super) struct Query {
    pub variables: List,
    /// Calls in it may be matched, for variables that nothing else gives a value.
    pub conclusion: Node,
    /// How many reasons may be chained to derive a judgement.
    pub depth: u8,
    pub may_guess: bool,
}

#[derive(Clone, Default)]
pub(super) struct Solution {
    pub values: Vec<(Node, Node)>,
    pub is_guess: bool,
    goals: Vec<(Node, Role)>,
}

impl Solution {
    fn with(&self, goals: impl IntoIterator<Item = Node>, role: Role) -> Solution {
        let mut next = self.clone();
        next.goals.splice(0..0, goals.into_iter().map(|goal| (goal, role)));
        next
    }

    pub fn value(&self, variable: Node) -> Option<Node> {
        self.values.iter().find(|own| own.0 == variable).map(|own| own.1)
    }
}

/// The priority of a goal that must wait for its variables to get values elsewhere.
const STUCK: u8 = 9;

impl Reasoner<'_> {
    /// The ways to meet the goals, those that use the newest facts first. A condition may be left open.
    pub(super) fn solve(&mut self, query: &Query, goals: Vec<(Node, Role)>) -> Vec<Solution> {
        let mut found = Vec::new();
        self.search(query, Solution { goals, ..Solution::default() }, &mut found);
        found
    }

    fn search(&mut self, query: &Query, mut task: Solution, found: &mut Vec<Solution>) {
        while found.len() < SOLUTIONS && !self.is_absurd() && !self.is_spent() {
            let best = task
                .goals
                .iter()
                .map(|&(goal, role)| self.priority(goal, role))
                .zip(0..)
                .min()
                .filter(|own| own.0 < STUCK);
            let mut ways = match best {
                Some((_, at)) => {
                    let (goal, role) = task.goals.remove(at);
                    self.ways(query, task, goal, role)
                }
                None => {
                    let loose = task.goals.iter().flat_map(|own| self.nodes().loose(own.0));
                    let unbound = loose.chain(query.variables.iter().copied()).filter(|&own| task.value(own).is_none());
                    match unbound.min_by_key(|&own| self.triggers(query, &task, own).is_none_or(|all| all.is_empty())) {
                        Some(variable) => self.guesses(query, task, variable),
                        None => return found.push(task),
                    }
                }
            };
            let Some(last) = ways.pop() else { return };
            for way in ways {
                deeper(|| self.search(query, way, found));
            }
            task = last;
        }
    }

    /// Goals with lower numbers have fewer ways to be met.
    fn priority(&self, goal: Node, role: Role) -> u8 {
        let n = self.nodes();
        n.spend(1);
        let (symbol, is_closed) = (n.symbol(goal), n.is_closed(goal));
        match (n.view(goal), symbol) {
            (View::All(_), _) => 0,
            (View::Atom, Symbol::Holds) if !goal.is_negated() => {
                if is_closed {
                    2
                } else if self.has_inputs(n.arg(goal, 0)) {
                    3
                } else {
                    5
                }
            }
            _ if is_closed => 0,
            (View::Some(..), _) => 0,
            (View::Atom, Symbol::Holds) => 7,
            (View::Any(_), _) if symbol != Symbol::Implies && !self.is_measure(goal) => 7,
            (View::Atom, Symbol::Same) if !goal.is_negated() => {
                let [a, b] = [0, 1].map(|at| n.arg(goal, at));
                match [a, b].map(|own| n.is_closed(own)) {
                    [false, false]
                        if matches!(n.symbol(a), Symbol::App(_)) && matches!(n.symbol(b), Symbol::App(_)) =>
                    {
                        4
                    }
                    [false, false] => STUCK,
                    [is_first, _] => match n.symbol(if is_first { b } else { a }) {
                        Symbol::Bound(_) => 0,
                        Symbol::App(_) => 1,
                        Symbol::Op(Op::Substitute | Op::Update) | Symbol::Call(_) if role == Role::Aim => 1,
                        _ => 6,
                    },
                }
            }
            (View::Atom, Symbol::Below(Order::Phrases | Order::Derivations))
                if !goal.is_negated() && n.is_closed(n.arg(goal, 1)) =>
            {
                8
            }
            _ => STUCK,
        }
    }

    /// Whether the parts that a judgement does not compute are known, or one part if it computes none.
    fn has_inputs(&self, judgement: Node) -> bool {
        let (n, roles) = (self.nodes(), self.form_of(judgement).map_or(&[][..], |form| &form.arguments));
        let is_count =
            |sort| self.cx.language.grammar.sort(sort).text.is_empty() && n.table.sort(sort).has(Kinds::INTEGER);
        let mut inputs = n
            .args(judgement)
            .into_iter()
            .zip(roles)
            .filter(|(_, role)| !role.1 && !is_count(role.0))
            .map(|own| n.is_closed(own.0));
        let is_hidden = self.form_of(judgement).is_some_and(|form| form.hidden.is_some());
        if is_hidden || roles.iter().all(|role| !role.1) { inputs.any(|own| own) } else { inputs.all(|own| own) }
    }

    /// Whether it says that one tuple is lexicographically below another.
    pub(super) fn is_measure(&self, goal: Node) -> bool {
        let n = self.nodes();
        match n.symbol(goal) {
            Symbol::Or | Symbol::And => n.args(goal).first().is_some_and(|&own| self.is_measure(own)),
            symbol => matches!(symbol, Symbol::Below(_)),
        }
    }

    fn bind(&mut self, mut task: Solution, variable: Node, value: Node) -> Vec<Solution> {
        self.take_in(value);
        let (n, kinds) = (self.nodes(), self.nodes().kinds(variable));
        if !self.classes().may_have(n, value, kinds) {
            return Vec::new();
        }
        let is_open = !self.classes().kinds(value).has(kinds.without(Kinds::LEGAL));
        for goal in &mut task.goals {
            goal.0 = n.substitute(goal.0, &[(variable, value)]);
        }
        task.values.push((variable, value));
        if is_open {
            task.goals.push((n.is(value, kinds), Role::Condition));
            self.pass.unformed.push(value);
        }
        vec![task]
    }

    /// Makes a closed node present, a little older than its parts.
    pub(super) fn take_in(&mut self, node: Node) {
        if self.classes().place(node.positive()).is_none() {
            let age = self.youngest(node);
            self.logic.meet(node);
            self.stamp(age + 10, Rank::Law);
        }
    }

    fn ways(&mut self, query: &Query, task: Solution, goal: Node, role: Role) -> Vec<Solution> {
        let (symbol, args) = (self.nodes().symbol(goal), self.nodes().args(goal));
        match (self.nodes().view(goal), symbol) {
            (View::All(parts), _) => vec![task.with(parts, role)],
            (View::Atom, Symbol::Holds) if !goal.is_negated() => self.ways_to_hold(query, task, args[0]),
            _ if self.nodes().is_closed(goal) => Vec::from_iter(self.may_hold(goal, role).then_some(task)),
            (View::Some(_, body), _) => vec![task.with([body], role)],
            (View::Any(parts), _) => parts.into_iter().map(|part| task.with([part], role)).collect(),
            (_, Symbol::Holds) => {
                let n = self.nodes();
                let alike = self.judgements(false).into_iter().rev().filter(|&own| n.symbol(own) == n.symbol(args[0]));
                let matches = alike.map(|own| {
                    task.with(n.args(args[0]).into_iter().zip(n.args(own)).map(|(a, b)| n.same(a, b)), Role::Match)
                });
                matches.chain([task.with([n.make(Symbol::Implies, &[Node::TRUE, goal])], role)]).collect()
            }
            (_, Symbol::Below(order)) => {
                let lower = self.classes().before(self.nodes(), order, args[1]);
                let mut ways: Vec<Solution> =
                    lower.into_iter().map(|own| task.with([self.nodes().same(args[0], own)], Role::Match)).collect();
                // What is not a part as it stands may yet be shown to be as small as one.
                if order == Order::Phrases
                    && self.cx.language.terms.signature().ctors.iter().any(|own| own.binder.is_some())
                {
                    let substitutions = self
                        .classes()
                        .present()
                        .iter()
                        .filter(|&&own| self.nodes().symbol(own) == Symbol::Op(Op::Substitute));
                    ways.extend(
                        substitutions
                            .map(|&own| {
                                task.with([self.nodes().same(args[0], own)], Role::Match).with([goal], Role::Condition)
                            })
                            .filter(|_| self.pass.is_lenient),
                    );
                }
                ways
            }
            _ if self.nodes().is_closed(args[0]) => self.ways_to_match(task, args[1], args[0], role),
            _ if self.nodes().is_closed(args[1]) => self.ways_to_match(task, args[0], args[1], role),
            _ => {
                let n = self.nodes();
                let pairs = n.args(args[0]).into_iter().zip(n.args(args[1])).map(|(a, b)| n.same(a, b));
                Vec::from_iter((n.symbol(args[0]) == n.symbol(args[1])).then(|| task.with(pairs, role)))
            }
        }
    }

    /// Whether a closed goal holds, or may be left for later.
    fn may_hold(&mut self, goal: Node, role: Role) -> bool {
        self.take_in(goal);
        let (n, args) = (self.nodes(), self.nodes().args(goal));
        if n.symbol(goal) == Symbol::Implies && args[0] == Node::TRUE {
            return self.may_hold(args[1], role);
        }
        match (self.truth(goal), n.symbol(goal)) {
            (Some(truth), _) => truth,
            (None, Symbol::Same) if !goal.is_negated() => {
                let is_near = self.differences(args[0], args[1], 6).is_some();
                if let [Some(_), None] | [None, Some(_)] = [0, 1].map(|at| self.classes().form(args[at])) {
                    self.pass.unformed.extend(args);
                }
                role == Role::Condition || is_near && (role == Role::Aim || self.pass.is_lenient)
            }
            (None, Symbol::Below(Order::Derivations)) => !self.ways_to_be_below(args[0], args[1]).is_empty(),
            (None, Symbol::Below(Order::Phrases)) => {
                !self.shapes(args[0], |own| own == Symbol::Op(Op::Substitute)).is_empty()
            }
            (None, Symbol::Or) if self.is_measure(goal) && !goal.is_negated() => args
                .into_iter()
                .any(|own| super::conjuncts(self.nodes(), own).into_iter().all(|part| self.may_hold(part, Role::Aim))),
            (None, _) => true,
        }
    }

    fn ways_to_hold(&mut self, query: &Query, task: Solution, judgement: Node) -> Vec<Solution> {
        let (goal, is_closed) = (self.nodes().holds(judgement), self.nodes().is_closed(judgement));
        if is_closed {
            self.take_in(goal);
            if self.truth(goal) == Some(true) || self.form_of(judgement).is_some_and(|form| form.property.is_some()) {
                return vec![task];
            }
        }
        // A hypothesis about any run is met by those that were there, and not by all that they can be joined into.
        let is_any_run = !is_closed
            && (query.depth == 0 || !self.pass.in_use.is_empty())
            && self.logic.laws().leg(self.closed_like(judgement)).is_some_and(|leg| leg.is_run);
        if is_any_run {
            self.conclude(judgement, query.depth);
        } else if self.has_inputs(judgement) {
            self.derive(judgement, query.depth);
        } else if self.pass.is_lenient && self.pass.in_use.is_empty() {
            self.derive(judgement, query.depth.min(2));
        }
        if is_closed && self.logic.knows(goal) {
            return vec![task];
        }
        let n = self.nodes();
        let alike = self.judgements(true).into_iter().rev().filter(|&own| n.symbol(own) == n.symbol(judgement));
        let fitting = alike
            .filter(|&own| self.may_match(judgement, own) && !(is_any_run && !query.may_guess && self.was_joined(own)));
        fitting
            .map(|own| {
                task.with(n.args(judgement).into_iter().zip(n.args(own)).map(|(a, b)| n.same(a, b)), Role::Match)
            })
            .collect()
    }

    /// False only if the outer constructors of a pattern and a term keep them apart.
    pub(super) fn may_match(&self, pattern: Node, term: Node) -> bool {
        let n = self.nodes();
        n.spend(1);
        match (
            n.symbol(pattern),
            self.classes().form(term).or(Some(term).filter(|&own| matches!(n.symbol(own), Symbol::App(_)))),
        ) {
            (symbol @ Symbol::App(_), Some(form)) => {
                n.symbol(form) == symbol
                    && (self.has_variants(form)
                        || n.args(pattern).into_iter().zip(n.args(form)).all(|(a, b)| self.may_match(a, b)))
            }
            _ => true,
        }
    }

    fn ways_to_match(&mut self, task: Solution, pattern: Node, term: Node, role: Role) -> Vec<Solution> {
        let (symbol, parts) = (self.nodes().symbol(pattern), self.nodes().args(pattern));
        if matches!(symbol, Symbol::Bound(_)) {
            self.take_in(term);
            let kinds = self.nodes().kinds(pattern).without(Kinds::LEGAL);
            let is_vague = !self.classes().kinds(term).has(kinds)
                && !self.classes().kinds(term).has(Kinds::INTEGER)
                && !self.is_soft(term);
            if is_vague && role == Role::Aim && !self.pass.is_lenient {
                self.pass.unformed.push(term);
                return Vec::new();
            }
            return self.bind(task, pattern, term);
        }
        self.take_in(term);
        let (n, inner) = (self.nodes(), if role == Role::Condition { Role::Match } else { role });
        let members =
            self.shapes(term, |own| own == symbol).into_iter().filter(|&own| n.args(own).len() == parts.len());
        let mut ways: Vec<Solution> =
            members.map(|own| task.with(parts.iter().zip(n.args(own)).map(|(&a, b)| n.same(a, b)), inner)).collect();
        let equation = n.same(pattern, term);
        match (symbol, &parts[..]) {
            (Symbol::App(_), _) if role != Role::Trigger && self.classes().form(term).is_none() => {
                self.pass.unformed.push(term)
            }
            (Symbol::App(_), _) => {}
            (Symbol::Op(op @ (Op::Add | Op::Subtract)), &[a, b])
                if ways.is_empty() && (n.is_closed(a) || n.is_closed(b)) =>
            {
                let solved = match (op, n.is_closed(b)) {
                    (Op::Add, true) => n.same(a, n.op(Op::Subtract, &[term, b])),
                    (Op::Add, false) => n.same(b, n.op(Op::Subtract, &[term, a])),
                    (_, true) => n.same(a, n.op(Op::Add, &[term, b])),
                    (_, false) => n.same(b, n.op(Op::Subtract, &[a, term])),
                };
                ways.push(task.with([solved], Role::Condition));
            }
            _ if role == Role::Trigger => {}
            // The equation is put off, in a form that is not matched again, until its variables have values.
            _ if ways.is_empty() || self.pass.is_lenient || n.kinds(pattern).has(Kinds::TRUTH) => {
                ways.push(task.with([n.make(Symbol::Implies, &[Node::TRUE, equation])], role));
            }
            _ => {}
        }
        ways
    }

    /// The outermost calls that have the variable in them. There is no list if nothing has it.
    fn triggers(&self, query: &Query, task: &Solution, variable: Node) -> Option<Vec<Node>> {
        let (n, mut triggers) = (self.nodes(), Vec::new());
        let mut pending: Vec<Node> =
            task.goals.iter().map(|own| own.0).chain([n.substitute(query.conclusion, &task.values)]).collect();
        pending.retain(|&own| n.loose(own).contains(&variable));
        pending.first()?;
        while let Some(part) = pending.pop() {
            let is_trigger = match n.symbol(part) {
                Symbol::Op(op) => !op.takes_numbers() && !matches!(op, Op::If | Op::Equal),
                symbol => matches!(symbol, Symbol::Call(_)),
            };
            if is_trigger && !triggers.contains(&part) {
                triggers.push(part);
            } else if !is_trigger && (!n.symbol(part).is_quantifier() || matches!(n.view(part), View::Some(..))) {
                pending.extend(n.args(part).into_iter().filter(|&own| n.loose(own).contains(&variable)));
            }
        }
        Some(triggers)
    }

    /// Gives a variable values from the calls in sight, or else from all the terms of its sort.
    fn guesses(&mut self, query: &Query, task: Solution, variable: Node) -> Vec<Solution> {
        let (n, triggers, mut ways) = (self.nodes(), self.triggers(query, &task, variable), Vec::new());
        let is_vacuous = triggers.is_none();
        for trigger in triggers.unwrap_or_default() {
            n.spend(self.classes().present().len() / 4);
            let alike = self
                .classes()
                .present()
                .iter()
                .filter(|&&own| n.symbol(own) == n.symbol(trigger) && n.args(own).len() == n.args(trigger).len());
            for &own in alike.filter(|&&own| self.find(n.symbol(own), &n.args(own)).is_none_or(|first| first == own)) {
                ways.push(
                    task.with(n.args(trigger).into_iter().zip(n.args(own)).map(|(a, b)| n.same(a, b)), Role::Trigger),
                );
            }
        }
        // Few names are in sight, so they are worth trying for any formula.
        let is_name = n.kinds(variable).has(Kinds::NAME) && !task.is_guess;
        if is_vacuous || (query.may_guess || is_name) && self.pass.is_lenient {
            let may_invent = is_vacuous || query.may_guess && (!is_name || query.conclusion == Node::FALSE);
            for value in self.candidates(variable, may_invent).into_iter().take(if is_vacuous { 1 } else { GUESSES }) {
                ways.extend(self.bind(
                    Solution { is_guess: task.is_guess || !is_vacuous, ..task.clone() },
                    variable,
                    value,
                ));
            }
        }
        ways
    }

    /// The terms in sight that a variable could stand for, and then the smallest phrases of its sort, if it
    /// `may_invent` them or there is nothing else.
    fn candidates(&mut self, variable: Node, may_invent: bool) -> Vec<Node> {
        let (n, classes) = (self.nodes(), self.classes());
        let kinds = n.kinds(variable).without(Kinds::LEGAL);
        let mut all: Vec<Node> = classes
            .present()
            .iter()
            .rev()
            .copied()
            .filter(|&own| classes.root(own) == own && classes.kinds(own).has(kinds))
            .collect();
        all.retain(|&own| self.age(own) < super::LIMITS[0]);
        all.sort_by_key(|&own| self.age(own));
        all.truncate(GUESSES - 3);
        if let Some(sort) = n.variable(variable).and_then(|own| own.sort).filter(|_| may_invent || all.is_empty()) {
            let smallest = Phrases::default().smallest(&mut self.cx.kernel(), sort, 3);
            all.extend(smallest.into_iter().filter_map(|own| self.logic.phrase(self.cx.terms, own)));
        }
        all
    }
}
