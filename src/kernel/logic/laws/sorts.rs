//! The forms that the phrases of a sort have, and the restrictions that they meet.

use super::Laws;
use crate::kernel::language::Restriction;
use crate::kernel::logic::kinds::name_kinds;
use crate::kernel::logic::{Kinds, List, Node, Symbol};
use crate::kernel::term::{Ctor, Head, Sort, Typing};

impl Laws<'_> {
    pub(super) fn forms(&self, term: Node, sort: Sort) -> Node {
        let (n, signature) = (&self.nodes, self.nodes.table.signature);
        let stem = |sort: Sort| self.language.grammar.sort(sort).stems.first().map_or("a", String::as_str);
        let mut cases = List::new();
        let has = |typings: &[Typing]| typings.iter().any(|own| own.result.contains(sort));
        let names = name_kinds().map(|kind| (signature.names[usize::from(kind.0)].contains(sort), Kinds::name(kind)));
        let others = [
            (signature.naturals.contains(sort), Kinds::INTEGER),
            (has(&signature.maps), Kinds::MAP),
            (has(&signature.sets), Kinds::SET),
        ];
        cases.extend(names.chain(others).filter(|own| own.0).map(|(_, kinds)| n.is(term, kinds)));
        for (info, ctor) in signature.ctors.iter().zip(0..) {
            for typing in info.typings.iter().filter(|own| own.result.contains(sort)) {
                let parts: List =
                    typing.arguments.iter().map(|&own| n.bound(stem(own), Some(own), Kinds::NONE)).collect();
                cases.push(n.exists(&parts, n.same(term, n.app(Ctor(ctor), &parts))));
            }
        }
        cases.push(Node::FALSE);
        n.implies(n.is(term, Kinds::sort(sort)), n.make(Symbol::Or, &cases))
    }

    /// What it means that a term is a truth value, or is legal.
    pub(super) fn kinds(&self, term: Node, kinds: Kinds) -> Node {
        let n = &self.nodes;
        let legality = kinds.has(Kinds::LEGAL).then(|| self.legality(term)).flatten();
        let is_either = n.implies(n.is(term, Kinds::TRUTH), n.or([true, false].map(|own| n.same(term, n.truth(own)))));
        n.and([if kinds.has(Kinds::TRUTH) { is_either } else { Node::TRUE }].into_iter().chain(legality))
    }

    /// A phrase is legal if its parts are, and it breaks no restriction itself. The kernel judges binders and runs as
    /// they are spelt, so nothing is said of them.
    fn legality(&self, term: Node) -> Option<Node> {
        let (n, terms) = (&self.nodes, &self.language.terms);
        let (ctor, parts, has_form) = match n.symbol(term) {
            Symbol::App(ctor) => (Some(ctor), n.args(term), n.is(term, Kinds::VALUE)),
            _ => (None, List::new(), n.or([n.is(term, Kinds::INTEGER), n.is(term, Kinds::NAME)])),
        };
        let is_met = |restriction: &Restriction| {
            let mut translator = self.translator(terms, &restriction.variables);
            let matched = translator.bind(terms.variables(restriction.pattern), Kinds::NONE);
            let mentioned = restriction.conditions.iter().flat_map(|own| own.test.variables(terms));
            let others: indexmap::IndexSet<usize> = mentioned.filter(|&at| translator.values[at].is_none()).collect();
            let (others, pattern) = (translator.bind(others, Kinds::NONE), translator.phrase(restriction.pattern)?);
            let conditions: List =
                restriction.conditions.iter().map(|own| translator.test(&own.test)).collect::<Option<_>>()?;
            let met = n.implies(n.same(term, pattern), n.exists(&others, n.and(conditions)));
            (!terms.has_variants(restriction.pattern)).then(|| n.forall(&matched, met))
        };
        let applies = |own: &&Restriction| !matches!(terms.head(own.pattern), Head::App(other) if Some(other) != ctor);
        let met: List = self.language.restrictions.iter().filter(applies).map(is_met).collect::<Option<_>>()?;
        let is_legal = n.and(parts.iter().map(|&part| n.is(part, Kinds::LEGAL)).chain(met));
        let info = n.table.signature.ctor(ctor.unwrap_or(Ctor::NIL));
        (info.binder.is_none() && !info.associative)
            .then(|| n.implies(has_form, n.iff(n.is(term, Kinds::LEGAL), is_legal)))
    }

    /// `(a; b); c` is `a; (b; c)`, if the operator is associative.
    pub(super) fn regrouped(&self, ctor: Ctor, parts: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let (&[left, right], true) = (parts, n.table.signature.ctor(ctor).associative) else { return None };
        let join = |a, b| n.app(ctor, &[a, b]);
        let inner = |own: Node| (n.symbol(own) == Symbol::App(ctor)).then(|| (n.arg(own, 0), n.arg(own, 1)));
        let others =
            [inner(left).map(|(a, b)| join(a, join(b, right))), inner(right).map(|(b, c)| join(join(left, b), c))];
        Some(n.and(others.into_iter().flatten().map(|other| n.same(join(left, right), other))))
    }
}
