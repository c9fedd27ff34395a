//! What is known of numbers, as a question for a solver.

use indexmap::IndexSet;
use num_bigint::BigInt;

use super::kinds::Kinds;
use super::knowledge::Knowledge;
use super::node::{Node, Nodes, Order, Symbol};
use crate::kernel::language::Op;

/// A fact about integer unknowns, which are numbered from zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    Is(usize, BigInt),
    /// The first is the result of the operation on the others. A divisor is not zero.
    Result(usize, Op, [usize; 2]),
    /// Whether it is at least zero.
    Natural(usize, bool),
    /// Whether the first is less than the second.
    Less([usize; 2], bool),
    Differ([usize; 2]),
}

/// Decides integer arithmetic.
pub trait Arithmetic {
    /// Whether no integers meet all the constraints. `None` is "cannot tell".
    fn contradicts(&mut self, constraints: &[Constraint]) -> Option<bool>;
}

impl Knowledge {
    /// There is an unknown for each class that is known to be an integer.
    pub fn constraints(&self, nodes: &Nodes) -> Vec<Constraint> {
        let (classes, mut unknowns, mut all) = (&self.classes, IndexSet::new(), IndexSet::new());
        let is_integer = |term: &Node| classes.kinds(*term).has(Kinds::INTEGER);
        let mut unknown = |term: Node| unknowns.insert_full(classes.root(term)).0;
        for &term in classes.present().iter().filter(|own| is_integer(own)) {
            match (nodes.symbol(term), &nodes.args(term)[..]) {
                (Symbol::Op(op), &[a, b]) if op.is_arithmetic() => {
                    all.insert(Constraint::Result(unknown(term), op, [a, b].map(&mut unknown)));
                }
                _ => all.extend(nodes.integer(term).map(|value| Constraint::Is(unknown(term), value))),
            }
        }
        for &atom in self.atoms().iter().filter(|&&own| nodes.args(own).iter().all(is_integer)) {
            all.extend(match (nodes.symbol(atom), &nodes.args(atom)[..]) {
                (Symbol::Same, &[a, b]) => Some(Constraint::Differ([a, b].map(&mut unknown))),
                (Symbol::Below(Order::Naturals), &[a, b]) => {
                    Some(Constraint::Less([a, b].map(&mut unknown), !atom.is_negated()))
                }
                (Symbol::Is(kinds), &[a]) if nodes.table.integer(true).has(kinds) => {
                    Some(Constraint::Natural(unknown(a), false))
                }
                _ => None,
            });
        }
        let naturals = unknowns.iter().enumerate().filter(|own| classes.kinds(*own.1).has(Kinds::NATURAL));
        all.into_iter().chain(naturals.map(|(at, _)| Constraint::Natural(at, true))).collect()
    }
}
