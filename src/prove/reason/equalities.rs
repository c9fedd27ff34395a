//! Equations that congruence does not see, because they rest on arithmetic or on a law.

use rustc_hash::FxHashMap;

use super::{Done, Rank, Reasoner};
use crate::kernel::language::Op;
use crate::kernel::logic::{Kinds, Node, Order, Symbol};
use crate::kernel::term::{Ctor, deeper};

impl Reasoner<'_> {
    /// Whether the class holds a computed term, a binder or a run, so that a law may make it equal to another.
    pub(super) fn is_soft(&self, term: Node) -> bool {
        let n = self.nodes();
        self.classes().members(term).any(|own| match n.symbol(own) {
            Symbol::Op(_) | Symbol::Call(_) => true,
            Symbol::App(_) => self.has_variants(own),
            _ => false,
        })
    }

    pub(super) fn has_variants(&self, term: Node) -> bool {
        let Symbol::App(ctor) = self.nodes().symbol(term) else { return false };
        let info = self.nodes().table.signature.ctor(ctor);
        info.binder.is_some() || info.associative
    }

    /// The equations that would make two terms equal, if each of them might be shown.
    pub(super) fn differences(&self, a: Node, b: Node, depth: u8) -> Option<Vec<Node>> {
        let (n, classes) = (self.nodes(), self.classes());
        match (self.logic.knowledge().compare(n, a, b), classes.form(a), classes.form(b)) {
            (Some(is_same), ..) => is_same.then(Vec::new),
            (_, Some(x), Some(y)) if depth > 0 && !self.has_variants(x) => self.differences_inside(x, y, depth - 1),
            _ if self.is_empty_and_not(a, b) || self.is_empty_and_not(b, a) => None,
            _ => {
                let is_compared = |own: Node| {
                    classes.users(own).any(|user| {
                        matches!(
                            n.symbol(user),
                            Symbol::Below(Order::Naturals) | Symbol::Op(Op::Add | Op::Subtract | Op::Multiply)
                        )
                    })
                };
                (self.is_soft(a) || self.is_soft(b) || is_compared(a) && is_compared(b)).then(|| vec![n.same(a, b)])
            }
        }
    }

    fn is_empty_and_not(&self, a: Node, b: Node) -> bool {
        let has =
            |term: Node, symbol: Symbol| self.classes().members(term).any(|own| self.nodes().symbol(own) == symbol);
        has(a, Symbol::Empty(Ctor::NIL)) && has(b, Symbol::Op(Op::Update))
    }

    fn differences_inside(&self, a: Node, b: Node, depth: u8) -> Option<Vec<Node>> {
        let pairs = self.nodes().args(a).into_iter().zip(self.nodes().args(b));
        Some(pairs.map(|(a, b)| self.differences(a, b, depth)).collect::<Option<Vec<_>>>()?.concat())
    }

    /// The equations that would make a judgement one of those that are known to be smaller than another.
    pub(super) fn ways_to_be_below(&self, lower: Node, upper: Node) -> Vec<Vec<Node>> {
        let forms = self
            .classes()
            .before(self.nodes(), Order::Derivations, upper)
            .into_iter()
            .filter_map(|own| self.classes().form(own));
        forms.filter_map(|own| self.differences(own, lower, 6)).collect()
    }

    /// Where something that is denied is nearly known, learns that one of the differences is real. Unless it
    /// `is_thorough`, there must be only one. It says whether it did.
    pub(super) fn tell_apart(&mut self, is_thorough: bool) -> bool {
        let (n, known, mut ways) = (self.nodes(), self.judgements(true), Vec::new());
        for &atom in self.logic.knowledge().atoms()[self.attempt.atoms..].iter().filter(|own| own.is_negated()) {
            match (n.symbol(atom), &n.args(atom)[..]) {
                (Symbol::Holds, &[denied]) => {
                    let alike = known.iter().filter(|&&own| n.symbol(own) == n.symbol(denied));
                    ways.extend(alike.filter_map(|&own| self.differences_inside(own, denied, 6)));
                }
                (Symbol::Below(Order::Derivations), &[lower, upper]) => {
                    ways.extend(self.ways_to_be_below(lower, upper))
                }
                (Symbol::Same, &[a, b]) => {
                    let is_compound = |own: Symbol| {
                        matches!(own, Symbol::App(_) | Symbol::Call(_) | Symbol::Op(Op::Lookup | Op::Substitute))
                    };
                    for x in self.shapes(a, is_compound) {
                        ways.extend(
                            self.shapes(b, |own| own == n.symbol(x))
                                .into_iter()
                                .filter_map(|y| self.differences_inside(x, y, 6)),
                        );
                    }
                }
                _ => {}
            }
        }
        let mut has_learnt = false;
        for way in ways.into_iter().filter(|way| is_thorough || way.len() == 1) {
            let all = self.nodes().and(way);
            if self.truth(all).is_none() && self.notes.done.insert(Done::Tried(all)) {
                let age = self.youngest(all);
                self.suppose(all);
                has_learnt |= self.close();
                self.stamp(age, Rank::Law);
            }
        }
        has_learnt
    }

    /// Shows numbers equal that come out the same for arbitrary values of their unknowns, where that may help
    /// congruence. It also finds a phrase that is a part of itself. It says whether it did either.
    pub(super) fn equate(&mut self) -> bool {
        let (n, classes) = (self.nodes(), self.classes());
        let (mut values, mut first, mut wanted) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for &term in classes.present().iter().filter(|&&own| classes.root(own) == own) {
            let is_argument = |user: Node| {
                !matches!(n.symbol(user), Symbol::Op(op) if op.takes_numbers()) && n.symbol(user).is_term()
            };
            if classes.kinds(term).has(Kinds::INTEGER) && classes.users(term).any(is_argument) {
                let other = *first.entry(self.sample(term, &mut values)).or_insert(term);
                wanted.extend((other != term).then(|| n.same(other, term)));
            } else if classes.form(term).is_some()
                && classes.members(term).nth(1).is_some()
                && classes.before(n, Order::Phrases, term).contains(&term)
            {
                self.logic.find_cycle(term);
                return self.is_absurd();
            }
        }
        wanted.retain(|&equation| self.notes.done.insert(Done::Tried(equation)));
        let mut has_learnt = false;
        for equation in wanted {
            self.suppose(!equation);
            self.calculate();
            has_learnt |= self.close();
            self.stamp(0, Rank::Law);
        }
        has_learnt
    }

    /// The value of a number, modulo 2^64, if each unknown has one that looks random.
    fn sample(&self, term: Node, values: &mut FxHashMap<Node, u64>) -> u64 {
        let (n, root) = (self.nodes(), self.classes().root(term));
        if let Some(&value) = values.get(&root) {
            return value;
        }
        let arbitrary = (root.index() as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(23);
        values.insert(root, arbitrary);
        let literal = self.classes().form(term).and_then(|own| i64::try_from(n.integer(own)?).ok());
        let sums = self.shapes(term, |own| matches!(own, Symbol::Op(Op::Add | Op::Subtract | Op::Multiply)));
        let value = match (literal, sums.first()) {
            (Some(literal), _) => literal as u64,
            (None, Some(&sum)) => {
                let [a, b] = [0, 1].map(|at| deeper(|| self.sample(n.arg(sum, at), values)));
                match n.symbol(sum) {
                    Symbol::Op(Op::Add) => a.wrapping_add(b),
                    Symbol::Op(Op::Subtract) => a.wrapping_sub(b),
                    _ => a.wrapping_mul(b),
                }
            }
            (None, None) => arbitrary,
        };
        values.insert(root, value);
        value
    }
}
