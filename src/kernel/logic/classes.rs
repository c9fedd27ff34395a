//! Which terms are known to be equal, and what is known of each class of them.
//!
//! This is congruence closure, with constructors distinct and injective. Every change can be taken back.

use smallvec::SmallVec;

use super::kinds::Kinds;
use super::node::{Node, Nodes, Order, Symbol};
use crate::kernel::language::Op;
use crate::kernel::term::Ctor;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Where it is among the terms that are present, if it is.
    place: Option<u32>,
    root: Option<Node>,
    /// The members of a class form a ring.
    next: Option<Node>,
    /// The rest is of a root's class. The form is a member that is a constructor's, a number or a name.
    form: Option<Node>,
    others: u32,
    kinds: Kinds,
    truth: Option<bool>,
}

enum Change {
    Merge(Node, Node),
    Gain(Node, Kinds),
    Visit(Node),
}

#[derive(Default)]
pub struct Classes {
    entries: Vec<Entry>,
    /// For each term, those that have it as an argument.
    users: Vec<SmallVec<[Node; 4]>>,
    present: Vec<Node>,
    trail: Vec<(Node, Entry)>,
    changes: Vec<Change>,
    pub(super) is_absurd: bool,
}

impl Classes {
    fn entry(&self, node: Node) -> Entry {
        self.entries.get(node.index()).copied().unwrap_or_default()
    }

    fn set(&mut self, node: Node, change: impl FnOnce(&mut Entry)) {
        if node.index() >= self.entries.len() {
            self.entries.resize(node.index() + 64, Entry::default());
            self.users.resize(node.index() + 64, SmallVec::new());
        }
        self.trail.push((node, self.entries[node.index()]));
        change(&mut self.entries[node.index()]);
    }

    /// How many changes there have been.
    pub fn version(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, nodes: &Nodes, version: usize) {
        for (node, old) in self.trail.drain(version..).rev() {
            if std::mem::replace(&mut self.entries[node.index()], old).place != old.place {
                self.present.pop();
                for arg in nodes.args(node) {
                    self.users[arg.index()].pop();
                }
            }
        }
        self.changes.clear();
    }

    /// The terms and judgements that have been met, oldest first.
    pub fn present(&self) -> &[Node] {
        &self.present
    }

    pub fn place(&self, node: Node) -> Option<usize> {
        self.entry(node).place.map(|place| place as usize)
    }

    pub fn root(&self, node: Node) -> Node {
        self.entry(node).root.unwrap_or(node)
    }

    pub fn form(&self, node: Node) -> Option<Node> {
        self.entry(self.root(node)).form
    }

    pub fn kinds(&self, node: Node) -> Kinds {
        self.entry(self.root(node)).kinds
    }

    /// What has been said of this very formula, or of an atom with equal arguments.
    pub fn said(&self, formula: Node) -> Option<bool> {
        self.entry(self.root(formula.positive())).truth.map(|truth| truth != formula.is_negated())
    }

    pub fn members(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), move |&own| self.entry(own).next.filter(|&next| next != node))
    }

    /// What has a member of the class as an argument.
    pub fn users(&self, node: Node) -> impl Iterator<Item = Node> {
        self.members(node).flat_map(|own| self.users.get(own.index()).into_iter().flatten().copied())
    }

    pub(super) fn add(&mut self, nodes: &Nodes, node: Node) {
        if self.entry(node).place.is_some() {
            return;
        }
        let args = nodes.args(node);
        for &arg in &args {
            self.add(nodes, arg);
        }
        let place = Some(self.present.len() as u32);
        let form = matches!(nodes.symbol(node), Symbol::App(_) | Symbol::Int(_) | Symbol::Name(..)).then_some(node);
        self.set(node, |entry| *entry = Entry { place, form, ..*entry });
        self.present.push(node);
        for arg in args {
            self.users[arg.index()].push(node);
        }
        self.changes.push(Change::Visit(node));
    }

    pub(super) fn say(&mut self, formula: Node) {
        self.is_absurd |= self.said(formula) == Some(false);
        self.set(self.root(formula.positive()), |entry| entry.truth = Some(!formula.is_negated()));
    }

    pub(super) fn merge(&mut self, a: Node, b: Node) {
        self.changes.push(Change::Merge(a, b));
    }

    pub(super) fn gain(&mut self, node: Node, kinds: Kinds) {
        self.changes.push(Change::Gain(node, kinds));
    }

    /// Works out all that follows from the changes so far.
    pub(super) fn settle(&mut self, nodes: &Nodes) {
        while let Some(change) = self.changes.pop() {
            nodes.spend(1);
            match change {
                _ if self.is_absurd => {}
                Change::Merge(a, b) => self.unite(nodes, self.root(a), self.root(b)),
                Change::Gain(node, kinds) if self.kinds(node).has(kinds | Kinds::VALUE) => {}
                Change::Gain(node, kinds) => {
                    let kinds = nodes.table.close(self.kinds(node) | kinds);
                    self.is_absurd |= !self.may_have(nodes, node, kinds);
                    self.set(self.root(node), |entry| entry.kinds = kinds);
                    self.revisit(node);
                }
                Change::Visit(node) => self.visit(nodes, node),
            }
        }
    }

    fn revisit(&mut self, node: Node) {
        let affected: Vec<Node> = self.members(node).chain(self.users(node)).collect();
        self.changes.extend(affected.into_iter().map(Change::Visit));
    }

    fn unite(&mut self, nodes: &Nodes, a: Node, b: Node) {
        if a == b {
            return;
        }
        let (kept, gone) = if self.entry(a).others >= self.entry(b).others { (a, b) } else { (b, a) };
        let (ours, theirs) = (self.entry(kept), self.entry(gone));
        self.is_absurd |= ours.truth.zip(theirs.truth).is_some_and(|(a, b)| a != b) || self.clash(nodes, a, b);
        if let Some((a, b)) = ours.form.zip(theirs.form).filter(|_| !self.is_absurd) {
            self.changes.extend(determined(nodes, a, b).map(|(a, b)| Change::Merge(a, b)));
        }
        self.revisit(gone);
        for member in self.members(gone).collect::<Vec<_>>() {
            self.set(member, |entry| entry.root = Some(kept));
        }
        self.set(gone, |entry| entry.next = ours.next.or(Some(kept)));
        let (form, truth, others) =
            (ours.form.or(theirs.form), ours.truth.or(theirs.truth), ours.others + theirs.others + 1);
        self.set(kept, |entry| *entry = Entry { next: theirs.next.or(Some(gone)), form, truth, others, ..ours });
        if theirs.kinds != Kinds::NONE {
            self.gain(kept, theirs.kinds);
        }
    }

    /// Finds a term that is congruent to this one, and passes kinds between it and its arguments.
    fn visit(&mut self, nodes: &Nodes, node: Node) {
        let (symbol, args) = (nodes.symbol(node), nodes.args(node));
        let is_congruent = |&other: &Node| {
            nodes.spend(1);
            nodes.symbol(other) == symbol
                && self.root(other) != self.root(node)
                && nodes.args(other).iter().map(|&own| self.root(own)).eq(args.iter().map(|&own| self.root(own)))
        };
        let congruent: SmallVec<[Node; 2]> =
            args.first().into_iter().flat_map(|&first| self.users(first)).filter(is_congruent).collect();
        self.changes.extend(congruent.into_iter().map(|other| Change::Merge(node, other)));
        let own = self.kinds(node);
        let kinds = nodes.kinds_of(symbol, &args.iter().map(|&arg| self.kinds(arg)).collect::<SmallVec<[Kinds; 4]>>());
        if (own | kinds).has(Kinds::VALUE) {
            self.gain(node, kinds);
        }
        for (place, &arg) in args.iter().enumerate().filter(|_| own.has(Kinds::VALUE)) {
            match symbol {
                Symbol::App(ctor) => self.gain(arg, nodes.table.of_argument(ctor, own, place)),
                Symbol::Op(Op::If) if place > 0 => {}
                Symbol::Op(Op::If) => self.gain(arg, Kinds::TRUTH),
                Symbol::Op(op) if op.takes_numbers() => self.gain(arg, Kinds::INTEGER),
                _ => self.gain(arg, Kinds::VALUE),
            }
        }
    }

    /// False only if the class cannot have these kinds as well.
    pub fn may_have(&self, nodes: &Nodes, node: Node, kinds: Kinds) -> bool {
        let kinds = kinds | self.kinds(node);
        match self.form(node).map(|form| (nodes.symbol(form), nodes.kinds(form))) {
            Some((Symbol::App(ctor), _)) => nodes.table.is_possible(kinds, Some(ctor)),
            Some((_, exactly)) => (exactly | Kinds::LEGAL).has(kinds),
            None => nodes.table.is_possible(kinds, None),
        }
    }

    /// Whether the outermost constructors or the kinds of two classes keep them apart.
    pub fn clash(&self, nodes: &Nodes, a: Node, b: Node) -> bool {
        self.form(a).zip(self.form(b)).is_some_and(|(a, b)| nodes.symbol(a) != nodes.symbol(b))
            || !self.may_have(nodes, a, self.kinds(b))
            || !self.may_have(nodes, b, self.kinds(a))
    }

    /// The classes that are known to come before this one, however far.
    pub fn before(&self, nodes: &Nodes, order: Order, node: Node) -> Vec<Node> {
        let (mut found, mut done, mut next) = (Vec::new(), 0, Some(self.root(node)));
        while let Some(upper) = next {
            let is_said = |&own: &Node| {
                nodes.symbol(own) == Symbol::Below(order)
                    && self.said(own) == Some(true)
                    && self.root(nodes.arg(own, 1)) == upper
            };
            let has_parts = |&own: &Node| order == Order::Phrases && matches!(nodes.symbol(own), Symbol::App(_));
            let parts = self.members(upper).filter(has_parts).flat_map(|own| nodes.args(own));
            for lower in parts.chain(self.users(upper).filter(is_said).map(|own| nodes.arg(own, 0))) {
                nodes.spend(1 + found.len() / 8);
                if !found.contains(&self.root(lower)) {
                    found.push(self.root(lower));
                }
            }
            (next, done) = (found.get(done).copied(), done + 1);
        }
        found
    }
}

/// The pairs of arguments that are equal if two terms with one constructor are. How a run is grouped is not
/// determined, and nor are a bound name and its scope.
pub fn determined(nodes: &Nodes, a: Node, b: Node) -> impl Iterator<Item = (Node, Node)> + use<> {
    let ctor = if let Symbol::App(ctor) = nodes.symbol(a) { ctor } else { Ctor::NIL };
    let info = nodes.table.signature.ctor(ctor);
    let (binder, associative) = (info.binder, info.associative);
    let is_determined = move |at: usize| !associative && binder.is_none_or(|own| own.names != at && !own.covers(at));
    nodes.args(a).into_iter().zip(nodes.args(b)).enumerate().filter(move |own| is_determined(own.0)).map(|own| own.1)
}
