//! The fixed variables of a formula.

use indexmap::IndexSet;

use crate::kernel::logic::{List, Node, Nodes, Symbol};

pub(super) fn add_fixed(n: &Nodes, node: Node, found: &mut IndexSet<Node>) {
    if matches!(n.symbol(node), Symbol::Fixed(_)) {
        found.insert(node);
    }
    for part in n.args(node).into_iter().filter(|&own| n.has_fixed(own)) {
        add_fixed(n, part, found);
    }
}

/// Puts other terms for some that have fixed variables.
pub(super) fn replaced(n: &Nodes, node: Node, values: &[(Node, Node)]) -> Node {
    if let Some(&(_, value)) = values.iter().find(|own| own.0 == node) {
        return value;
    } else if !n.has_fixed(node) {
        return node;
    }
    let other = n.make(n.symbol(node), &n.args(node).into_iter().map(|own| replaced(n, own, values)).collect::<List>());
    if node.is_negated() { !other } else { other }
}
