//! Names that are new, and binders that are spelt with them.

use super::{Done, Rank, Reasoner, conjuncts};
use crate::kernel::language::Op;
use crate::kernel::logic::{Kinds, Law, List, Node, Nodes, Symbol, View};
use crate::kernel::term::Sort;

/// The sort of a variable among these that the formula keeps apart from some phrase or name, if there is one.
pub fn sort_kept_apart(n: &Nodes, variables: &[Node], formula: Node) -> Option<Sort> {
    let denials = conjuncts(n, formula).into_iter().filter(|&own| own.is_negated() && n.symbol(own) == Symbol::Same);
    let sides = denials.flat_map(|own| n.args(own));
    let mut names =
        sides.map(|own| if matches!(n.symbol(own), Symbol::Op(Op::IsFree | Op::Member)) { n.arg(own, 0) } else { own });
    n.variable(names.find(|&own| variables.contains(&own) && n.kinds(own).has(Kinds::NAME))?)?.sort
}

fn add_closed_terms(n: &Nodes, node: Node, found: &mut List) {
    if !n.is_closed(node) || !n.symbol(node).is_term() {
        n.args(node).into_iter().for_each(|part| add_closed_terms(n, part, found));
    } else if !found.contains(&node) {
        found.push(node);
    }
}

impl Reasoner<'_> {
    /// A name of this sort that is free in none of the terms.
    pub fn fresh(&mut self, sort: Sort, terms: List) -> Option<Node> {
        let law = self.logic.apply(&Law::Fresh(sort, terms))?;
        self.stamp(0, Rank::Law);
        self.nodes().witnesses(law).0.first().copied()
    }

    /// For each goal that asks for a new name, picks one, and spells the goal's binders with it. It says whether there was any.
    pub(super) fn offer_fresh_names(&mut self) -> bool {
        let version = self.classes().version();
        for place in self.attempt.universals..self.logic.knowledge().universals().len() {
            let (n, denial, mut terms) = (self.logic.nodes(), self.logic.knowledge().universals()[place], List::new());
            let View::Some(variables, body) = n.view(!denial) else { continue };
            let Some(sort) = sort_kept_apart(n, &variables, body).filter(|_| denial.is_negated()) else { continue };
            add_closed_terms(n, body, &mut terms);
            if self.notes.done.insert(Done::Tried(denial))
                && let Some(name) = self.fresh(sort, terms.clone())
            {
                terms.into_iter().for_each(|term| self.respell(term, name));
            }
        }
        self.classes().version() > version
    }

    /// Adds when the binder that a term is known to be may have this name instead.
    fn respell(&mut self, term: Node, name: Node) {
        let Some((form, binder)) =
            self.classes().form(term).and_then(|own| Some((own, self.logic.laws().binder(own)?)))
        else {
            return;
        };
        let (n, mut parts) = (self.nodes(), self.nodes().args(form));
        let old = std::mem::replace(&mut parts[binder.names], name);
        for (_, part) in parts.iter_mut().enumerate().filter(|own| binder.covers(own.0)) {
            *part = n.op(Op::Substitute, &[*part, name, old]);
        }
        self.apply(&Law::About(n.same(form, n.make(n.symbol(form), &parts))), 0, Rank::Law);
    }
}
