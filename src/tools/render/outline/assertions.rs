//! The assertions that stand between a program's commands, and short names for the long ones.
//!
//! They are worked backwards through the graph of each command's rule. They are for reading: no verdict rests on them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::term::{Term, deeper};
use crate::prove::Context;
use crate::prove::hoare::{Command, Construct, ConstructId, Demand, Label, Obligation, Program, Start, Store};

/// An assertion that is written gets a name if it has more characters than the first, and one that is worked out
/// if it has more than the second.
const LONG_WRITTEN: usize = 32;
const LONG_DERIVED: usize = 72;
/// The most tokens and spaces that are printed of an assertion.
const LONGEST: usize = 1000;

/// What assertions are called: `I1`, or `I1[i + 1/i]`.
pub type Names = FxHashMap<Term, String>;

/// The assertion at each label of a rule. It is `None` where that depends on a hole.
type Labels = FxHashMap<Label, Option<Term>>;

/// An assertion as it is shown. Where it is given a name, the text defines that.
#[derive(Clone)]
pub struct Shown {
    pub term: Term,
    pub name: Option<String>,
    pub text: String,
}

pub struct Assertions<'a> {
    pub cx: Context<'a>,
    program: &'a Program,
    /// The file's text, with which no name may clash.
    taken: &'a str,
    counts: FxHashMap<char, usize>,
    pub names: Names,
    /// The assertions that were worked out and given a name.
    pub defined: Vec<Shown>,
    /// What must hold before each command, and at the end of each of its edges.
    pub before: FxHashMap<ConstructId, Shown>,
    pub at_end: FxHashMap<(ConstructId, usize), Shown>,
}

impl<'a> Assertions<'a> {
    pub fn of(cx: Context<'a>, program: &'a Program, taken: &'a str) -> Assertions<'a> {
        let (counts, names, defined, before, at_end) = Default::default();
        let mut this = Assertions { cx, program, taken, counts, names, defined, before, at_end };
        for (at, point) in program.points.iter().enumerate() {
            let letter = match at {
                0 => 'P',
                _ if at == program.postcondition() => 'Q',
                _ if point.head.is_some() => 'I',
                _ => 'A',
            };
            for written in point.clauses.iter().filter_map(|clause| clause.assertion) {
                if this.text(written.term).chars().count() > LONG_WRITTEN {
                    this.name(written.term, letter);
                }
            }
        }
        this.block(&program.body, program.points[program.postcondition()].assertion);
        this
    }

    pub fn text(&self, term: Term) -> String {
        self.cx.printer().calling(&self.names).limit(LONGEST).text(term)
    }

    /// What is known where an edge starts, or after a command, if that is its invariant and some conditions.
    pub fn known(&mut self, construct: &Construct, start: &Start) -> Option<Shown> {
        let (label, store) = start.label.as_ref()?;
        let invariant = self.cx.full(&self.program.points[construct.point_of(*label)?])?;
        let invariant = self.substituted(invariant, store);
        let term = self.cx.all([invariant].into_iter().chain(start.conditions.iter().copied()));
        Some(Shown { term, name: None, text: self.text(term) })
    }

    pub fn implication(&mut self, obligation: &Obligation) -> String {
        self.substituted(obligation.claim, &obligation.flow.store);
        let goal = self.cx.goal(&obligation.flow, obligation.claim);
        self.text(goal)
    }

    fn name(&mut self, term: Term, letter: char) -> String {
        let count = self.counts.entry(letter).or_default();
        loop {
            *count += 1;
            let name = format!("{letter}{count}");
            if !self.taken.contains(&name) {
                self.names.insert(term, name.clone());
                return name;
            }
        }
    }

    fn show(&mut self, term: Term) -> Shown {
        let text = self.text(term);
        let shown = Shown { term, name: (text.chars().count() > LONG_DERIVED).then(|| self.name(term, 'A')), text };
        self.defined.extend(shown.name.is_some().then(|| shown.clone()));
        shown
    }

    /// What must hold before a block. There is no answer where that depends on a hole.
    fn block(&mut self, block: &[Command], after: Option<Term>) -> Option<Term> {
        block.iter().rev().fold(after, |after, &command| match command {
            Command::Assert(point) => self.cx.full(&self.program.points[point]),
            Command::Construct(id) => deeper(|| self.construct(id, after)),
        })
    }

    fn construct(&mut self, id: ConstructId, after: Option<Term>) -> Option<Term> {
        let (construct, mut labels) = (&self.program.constructs[id], Labels::default());
        if let Some((label, point)) = construct.invariant {
            labels.insert(label, self.cx.full(&self.program.points[point]));
        }
        self.require(&mut labels, construct, &construct.exit, after);
        for (at, edge) in construct.edges.iter().enumerate().rev() {
            let end = self.demand(&edge.to, &labels);
            if let Some(end) = end.filter(|&end| !edge.body.is_empty() && Some(end) != after) {
                let shown = self.show(end);
                self.at_end.insert((id, at), shown);
            }
            let start = self.block(&edge.body, end);
            self.require(&mut labels, construct, &edge.from, start);
        }
        let before = self.demand(&construct.entry, &labels)?;
        let shown = self.show(before);
        self.before.insert(id, shown);
        Some(before)
    }

    /// Adds to the label that something starts from, so that `needed` holds there.
    fn require(&mut self, labels: &mut Labels, construct: &Construct, start: &Start, needed: Option<Term>) {
        let Some(label) = construct.inner_label(start) else { return };
        let is_plain = start.label.as_ref().is_some_and(|(_, store)| store.is_empty());
        let own = needed.filter(|_| is_plain).map(|needed| self.cx.given(&start.conditions, needed));
        let all = match labels.get(&label) {
            Some(later) => own.zip(*later).map(|(own, later)| self.cx.all([own, later])),
            None => own,
        };
        labels.insert(label, all);
    }

    fn demand(&mut self, demand: &Demand, labels: &Labels) -> Option<Term> {
        Some(match demand {
            Demand::Holds(claim) => *claim,
            Demand::Arrive(label, store) => {
                let there = (*labels.get(label)?)?;
                self.substituted(there, store)
            }
            Demand::All(parts) => {
                let parts = parts.iter().map(|part| self.demand(part, labels)).collect::<Option<Vec<_>>>()?;
                self.cx.all(parts)
            }
            Demand::Given(condition, rest) => {
                let rest = self.demand(rest, labels)?;
                self.cx.given(&[*condition], rest)
            }
        })
    }

    /// Substitutes in an assertion. What becomes of a part that has a name is called by that name and the substitution.
    fn substituted(&mut self, assertion: Term, store: &Store) -> Term {
        let (mut pending, mut seen) = (vec![assertion], FxHashSet::default());
        while let Some(part) = pending.pop() {
            let Some(name) = self.names.get(&part).cloned() else {
                pending.extend(self.cx.terms.args(part).iter().filter(|&&own| seen.insert(own)));
                continue;
            };
            let (result, free) = (self.cx.substitute(part, store), self.cx.variables(part));
            let changes = store.iter().filter(|(variable, value)| variable != value && free.contains(variable));
            let changes: Vec<String> =
                changes.map(|(&variable, &value)| format!("{}/{}", self.operand(value), self.text(variable))).collect();
            if !changes.is_empty() {
                self.names.entry(result).or_insert_with(|| format!("{name}[{}]", changes.join(", ")));
            }
        }
        self.cx.substitute(assertion, store)
    }

    /// A value, in brackets if it has an operator outside any.
    fn operand(&self, value: Term) -> String {
        let text = self.text(value);
        let outside = text.split(['(', '[']).next().into_iter().chain(text.rsplit([')', ']']).next());
        if outside.collect::<String>().contains([' ', '/']) || text.starts_with('(') {
            format!("({text})")
        } else {
            text
        }
    }
}
