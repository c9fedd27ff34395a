//! Between nodes and phrases: a judgement about particular phrases is left to the ordinary search.

use super::Reasoner;
use super::instances::offered;
use crate::kernel::Theorem;
use crate::kernel::language::Op;
use crate::kernel::logic::{Node, Nodes, Symbol};
use crate::kernel::term::{Args, Term, Terms};
use crate::prove::search::Outcome;

/// The phrase that a term is, with what `other` gives for each part that is a variable or is computed.
pub fn phrase_of(
    n: &Nodes,
    terms: &mut Terms,
    node: Node,
    other: &mut dyn FnMut(&mut Terms, Node) -> Option<Term>,
) -> Option<Term> {
    let is_literal_map = |map: Node| {
        let mut layers =
            std::iter::successors(Some(map), |&own| (n.symbol(own) == Symbol::Op(Op::Update)).then(|| n.arg(own, 0)));
        !n.has_fixed(map) && n.is_closed(map) && layers.any(|own| matches!(n.symbol(own), Symbol::Empty(_)))
    };
    terms.spend(1);
    let mut parts = |terms: &mut Terms| {
        n.args(node).into_iter().map(|own| phrase_of(n, terms, own, other)).collect::<Option<Args>>()
    };
    Some(match n.symbol(node) {
        _ if terms.is_spent() => return None,
        Symbol::Int(_) => terms.big(n.integer(node)?),
        Symbol::Name(phrase, _) | Symbol::Given(phrase, _) => phrase,
        Symbol::Empty(base) => terms.empty_map(base),
        Symbol::App(ctor) => parts(terms).map(|parts| terms.app(ctor, &parts))?,
        Symbol::Op(Op::SetOf) if n.args(node).len() < 2 || !n.has_fixed(node) => {
            parts(terms).map(|parts| terms.set(parts.to_vec()))?
        }
        Symbol::Op(Op::Update) if is_literal_map(node) => {
            parts(terms).map(|parts| terms.update(parts[0], [(parts[1], parts[2])]))?
        }
        _ => other(terms, node)?,
    })
}

impl Reasoner<'_> {
    /// What search derives of the goal's judgements that mention no fixed variable.
    pub fn search_ground(&mut self, goal: Node) -> Vec<Theorem> {
        let mut found = Vec::new();
        for judgement in offered(self.nodes(), goal) {
            let (n, loose) = (self.logic.nodes(), self.logic.nodes().loose(judgement));
            let unknown = &mut |terms: &mut Terms, own: Node| {
                Some(terms.var(loose.iter().position(|&other| other == own)? as u32, n.variable(own)?.sort?))
            };
            let Some(phrase) = phrase_of(n, self.cx.terms, judgement, unknown) else { continue };
            if self.cx.language.is_property(self.cx.terms, phrase) {
                continue;
            }
            let mut cx = if loose.is_empty() { self.cx.reborrow() } else { self.cx.briefly() };
            if let Outcome::Found(derivation) = cx.searching(|search| search.derive(phrase)) {
                found.extend(cx.kernel().check(&derivation).ok());
            }
        }
        found
    }
}
