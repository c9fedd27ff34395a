//! What is known at one point of a proof, and what plainly follows: the parts of a conjunction, the witnesses of "for
//! some", and the last possibility that a disjunction has left.

use super::classes::{Classes, determined};
use super::kinds::Kinds;
use super::node::{List, Node, Nodes, Order, Symbol, View};

/// How deep two phrases are compared, to see that they differ.
const DEPTH: u8 = 4;

#[derive(Default)]
pub struct Knowledge {
    pub classes: Classes,
    /// The judgements, comparisons and denials that are known, oldest first.
    atoms: Vec<Node>,
    universals: Vec<Node>,
    disjunctions: Vec<(Node, List)>,
    /// The disjunctions that have a true part, in the order in which they got one.
    settled: Vec<usize>,
    is_settled: Vec<bool>,
}

/// A point that knowledge can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    version: usize,
    pub terms: usize,
    pub lengths: [usize; 4],
    is_absurd: bool,
}

impl Knowledge {
    /// Whether `false` is known.
    pub fn is_absurd(&self) -> bool {
        self.classes.is_absurd
    }

    pub fn atoms(&self) -> &[Node] {
        &self.atoms
    }

    pub fn universals(&self) -> &[Node] {
        &self.universals
    }

    pub fn disjunctions(&self) -> &[(Node, List)] {
        &self.disjunctions
    }

    /// Whether one part of the disjunction at this place is known.
    pub fn is_settled(&self, place: usize) -> bool {
        self.is_settled[place]
    }

    pub(super) fn mark(&self) -> Mark {
        let lengths = [self.atoms.len(), self.universals.len(), self.disjunctions.len(), self.settled.len()];
        Mark {
            version: self.classes.version(),
            terms: self.classes.present().len(),
            lengths,
            is_absurd: self.is_absurd(),
        }
    }

    pub(super) fn undo(&mut self, nodes: &Nodes, mark: Mark) {
        let [atoms, universals, disjunctions, settled] = mark.lengths;
        self.classes.undo(nodes, mark.version);
        self.classes.is_absurd = mark.is_absurd;
        for place in self.settled.drain(settled..) {
            self.is_settled[place] = false;
        }
        self.atoms.truncate(atoms);
        self.universals.truncate(universals);
        self.disjunctions.truncate(disjunctions);
        self.is_settled.truncate(disjunctions);
    }

    /// Whether each fixed variable in it has been introduced. One that has not may be of an empty sort.
    pub fn is_in_scope(&self, nodes: &Nodes, node: Node) -> bool {
        nodes.spend(1);
        !nodes.has_fixed(node)
            || self.classes.place(node).is_some()
            || !matches!(nodes.symbol(node), Symbol::Fixed(_))
                && nodes.args(node).into_iter().all(|arg| self.is_in_scope(nodes, arg))
    }

    /// Takes in the terms of a closed formula or term, but for those under a quantifier.
    pub(super) fn meet(&mut self, nodes: &Nodes, node: Node) {
        match nodes.symbol(node) {
            Symbol::Forall | Symbol::Exists => {}
            Symbol::And | Symbol::Or | Symbol::Implies | Symbol::Same | Symbol::Is(_) => {
                for part in nodes.args(node) {
                    self.meet(nodes, part);
                }
            }
            _ => self.classes.add(nodes, node.positive()),
        }
    }

    /// Adds a closed formula, and all that plainly follows.
    pub(super) fn learn(&mut self, nodes: &Nodes, formula: Node) {
        self.assert(nodes, formula);
        loop {
            self.classes.settle(nodes);
            if self.is_absurd() || self.atoms.iter().any(|&atom| self.evaluate(nodes, atom) == Some(false)) {
                self.classes.is_absurd = true;
                return;
            }
            let forced: Vec<Node> =
                (0..self.disjunctions.len()).filter_map(|place| self.forced(nodes, place)).collect();
            if forced.is_empty() {
                return;
            }
            for part in forced {
                self.assert(nodes, part);
            }
        }
    }

    /// The only part of a disjunction that may still hold, if that is news.
    fn forced(&mut self, nodes: &Nodes, place: usize) -> Option<Node> {
        if self.is_settled[place] {
            return None;
        }
        let (mut open, mut count, mut holds) = (Node::FALSE, 0, false);
        for &part in &self.disjunctions[place].1 {
            match self.truth(nodes, part) {
                Some(truth) => holds |= truth,
                None => (open, count) = (part, count + 1),
            }
        }
        if holds || count < 2 {
            self.is_settled[place] = true;
            self.settled.push(place);
        }
        (!holds && count < 2).then_some(open)
    }

    fn assert(&mut self, nodes: &Nodes, formula: Node) {
        if self.classes.said(formula) == Some(true) {
            return;
        }
        self.meet(nodes, formula);
        self.classes.say(formula);
        let (symbol, args) = (nodes.symbol(formula), nodes.args(formula));
        match (nodes.view(formula), symbol) {
            (View::All(parts), _) => parts.into_iter().for_each(|part| self.assert(nodes, part)),
            (View::Any(parts), _) => {
                self.disjunctions.push((formula, parts));
                self.is_settled.push(false);
            }
            (View::Every(..), _) => self.universals.push(formula),
            (View::Some(..), _) => {
                let (witnesses, body) = nodes.witnesses(formula);
                witnesses.into_iter().for_each(|witness| self.classes.add(nodes, witness));
                self.assert(nodes, body);
            }
            (View::Atom, _) if formula.is_negated() => self.atoms.push(formula),
            (View::Atom, Symbol::Same) => self.classes.merge(args[0], args[1]),
            (View::Atom, Symbol::Is(kinds)) => self.classes.gain(args[0], kinds),
            (View::Atom, _) => {
                self.atoms.push(formula);
                match symbol {
                    Symbol::Holds => self.classes.gain(args[0], Kinds::VALUE),
                    Symbol::Below(Order::Naturals) => {
                        args.into_iter().for_each(|arg| self.classes.gain(arg, Kinds::INTEGER))
                    }
                    _ => {}
                }
            }
        }
    }

    /// Whether a closed formula is plainly true or plainly false.
    pub fn truth(&self, nodes: &Nodes, formula: Node) -> Option<bool> {
        nodes.spend(1);
        let joined = |parts: List, unit: bool| {
            let mut all = Some(unit);
            for part in parts {
                match self.truth(nodes, part) {
                    Some(truth) if truth != unit => return Some(truth),
                    truth => all = all.and(truth),
                }
            }
            all
        };
        self.classes.said(formula).or_else(|| match nodes.view(formula) {
            View::All(parts) => joined(parts, true),
            View::Any(parts) => joined(parts, false),
            View::Atom => self.evaluate(nodes, formula),
            View::Every(..) | View::Some(..) => None,
        })
    }

    /// What the classes of its arguments show of an atom.
    fn evaluate(&self, nodes: &Nodes, atom: Node) -> Option<bool> {
        nodes.spend(1);
        let (classes, symbol) = (&self.classes, nodes.symbol(atom));
        let sides = || (classes.root(nodes.arg(atom, 0)), classes.root(nodes.arg(atom, 1)));
        let truth = match symbol {
            Symbol::Same => self.compare(nodes, sides().0, sides().1),
            Symbol::Is(kinds) if classes.kinds(nodes.arg(atom, 0)).has(kinds) => Some(true),
            Symbol::Is(kinds) => self.lacks(nodes, nodes.arg(atom, 0), kinds).then_some(false),
            Symbol::Below(_) if sides().0 == sides().1 => Some(false),
            Symbol::Below(Order::Naturals) => {
                let number = |side: Node| nodes.integer(classes.form(side)?);
                number(sides().0).zip(number(sides().1)).map(|(a, b)| a < b)
            }
            Symbol::Below(order) if classes.said(atom.positive()) != Some(true) => {
                classes.before(nodes, order, sides().1).contains(&sides().0).then_some(true)
            }
            _ => None,
        };
        truth.map(|truth| truth != atom.is_negated())
    }

    fn lacks(&self, nodes: &Nodes, term: Node, kinds: Kinds) -> bool {
        let is_denied = |&own: &Node| {
            matches!(nodes.symbol(own), Symbol::Is(denied) if (kinds | self.classes.kinds(term)).has(denied))
                && self.classes.root(nodes.arg(own, 0)) == self.classes.root(term)
        };
        !self.classes.may_have(nodes, term, kinds) || self.atoms.iter().any(is_denied)
    }

    /// Whether two terms are plainly the same, or plainly differ.
    pub fn compare(&self, nodes: &Nodes, a: Node, b: Node) -> Option<bool> {
        if self.classes.root(a) == self.classes.root(b) {
            Some(true)
        } else {
            self.differ(nodes, a, b, DEPTH).then_some(false)
        }
    }

    fn differ(&self, nodes: &Nodes, a: Node, b: Node, depth: u8) -> bool {
        let (classes, a, b) = (&self.classes, self.classes.root(a), self.classes.root(b));
        nodes.spend(1 + self.atoms.len() / 8);
        let is_denied = |&own: &Node| {
            own.is_negated() && nodes.symbol(own) == Symbol::Same && {
                let sides = (classes.root(nodes.arg(own, 0)), classes.root(nodes.arg(own, 1)));
                sides == (a, b) || sides == (b, a)
            }
        };
        let parts_differ =
            |(a, b): (Node, Node)| determined(nodes, a, b).any(|(a, b)| self.differ(nodes, a, b, depth - 1));
        a != b
            && (classes.clash(nodes, a, b)
                || self.atoms.iter().any(is_denied)
                || depth > 0 && classes.form(a).zip(classes.form(b)).is_some_and(parts_differ))
    }
}
