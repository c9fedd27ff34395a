//! Free names, substitution, and when two binders are the same phrase. Of a binder with a list of names, nothing is said.

use super::Laws;
use crate::kernel::language::Op;
use crate::kernel::logic::kinds::name_kinds;
use crate::kernel::logic::{Kinds, List, Node, Order, Symbol};
use crate::kernel::term::{Binder, NameKind, Sort, Sorts};

impl Laws<'_> {
    pub fn binder(&self, term: Node) -> Option<Binder> {
        let Symbol::App(ctor) = self.nodes.symbol(term) else { return None };
        self.nodes.table.signature.ctor(ctor).binder
    }

    pub(super) fn is_free(&self, name: Node, phrase: Node) -> Node {
        self.nodes.gives(self.nodes.op(Op::IsFree, &[name, phrase]), true)
    }

    fn put(&self, body: Node, value: Node, name: Node) -> Node {
        self.nodes.op(Op::Substitute, &[body, value, name])
    }

    /// That the name which the term binds, if it binds any, is one name.
    fn is_simple(&self, term: Node) -> Node {
        self.binder(term).map_or(Node::TRUE, |binder| self.nodes.is(self.nodes.arg(term, binder.names), Kinds::NAME))
    }

    /// The kinds of name that the language has.
    fn name_kinds(&self) -> impl Iterator<Item = NameKind> {
        name_kinds().filter(|kind| self.nodes.table.signature.names[usize::from(kind.0)] != Sorts::NONE)
    }

    /// That both are names of one kind.
    fn are_alike(&self, a: Node, b: Node) -> Node {
        let n = &self.nodes;
        n.or(self.name_kinds().map(|kind| n.and([n.is(a, Kinds::name(kind)), n.is(b, Kinds::name(kind))])))
    }

    pub(super) fn free(&self, name: Node, phrase: Node) -> Node {
        let n = &self.nodes;
        let (is_free, parts) = (self.is_free(name, phrase), n.args(phrase));
        let in_part = |(at, &part): (usize, &Node)| match self.binder(phrase) {
            Some(binder) if binder.names == at => Node::FALSE,
            Some(binder) if binder.covers(at) => n.and([!n.same(name, parts[binder.names]), self.is_free(name, part)]),
            _ => self.is_free(name, part),
        };
        let in_parts = || n.or(parts.iter().enumerate().map(in_part));
        let by_form = match (n.symbol(phrase), &parts[..]) {
            (Symbol::App(_) | Symbol::Empty(_) | Symbol::Op(Op::SetOf), _) => {
                n.implies(self.is_simple(phrase), n.iff(is_free, in_parts()))
            }
            (Symbol::Op(Op::Update), _) => n.implies(is_free, in_parts()),
            (Symbol::Op(Op::Substitute), &[body, value, old]) => {
                let kept = n.and([self.is_free(name, body), !n.same(name, old)]);
                let brought = n.and([self.is_free(old, body), self.is_free(name, value)]);
                n.implies(
                    n.and([n.is(body, Kinds::TREE), n.is(old, Kinds::NAME)]),
                    n.iff(is_free, n.or([kept, brought])),
                )
            }
            _ => Node::TRUE,
        };
        let as_name = match n.symbol(phrase) {
            Symbol::App(_) => Node::TRUE,
            _ => n.implies(n.is(phrase, Kinds::NAME), n.iff(is_free, n.same(name, phrase))),
        };
        let kinds = || self.name_kinds().filter(|&kind| n.kinds(name).name_kind().is_none_or(|own| own == kind));
        let is_absent = kinds()
            .map(|kind| n.implies(n.and([n.is(name, Kinds::name(kind)), n.is(phrase, Kinds::lacks(kind))]), !is_free));
        let is_held = n.or(kinds()
            .filter(|&kind| !n.kinds(phrase).has(Kinds::lacks(kind)))
            .map(|kind| n.is(name, Kinds::name(kind))));
        let is_absent = n.and(is_absent.chain((is_held != Node::TRUE).then(|| n.implies(is_free, is_held))));
        n.implies(
            n.and([n.is(name, Kinds::NAME), n.is(phrase, Kinds::VALUE)]),
            n.and([by_form, as_name, is_absent, self.free_in_map(name, phrase)]),
        )
    }

    /// The keys of a partial map are free in it. If they are names and no value has a name, nothing else is.
    fn free_in_map(&self, name: Node, map: Node) -> Node {
        let n = &self.nodes;
        let Some(typing) = n.table.map_typing(n.kinds(map)).filter(|_| n.kinds(map).has(Kinds::FINITE)) else {
            return Node::TRUE;
        };
        let (has_key, is_free) = (n.is(n.op(Op::Lookup, &[map, name]), Kinds::VALUE), self.is_free(name, map));
        let is_all = n.table.sort(typing.arguments[0]).has(Kinds::NAME)
            && n.table.sort(typing.arguments[1]).has(Kinds::NAMELESS);
        if is_all { n.iff(has_key, is_free) } else { n.implies(has_key, is_free) }
    }

    pub(super) fn substitution(&self, body: Node, value: Node, name: Node) -> Node {
        let n = &self.nodes;
        let (result, parts) = (self.put(body, value, name), n.args(body));
        let inside = |enters: &dyn Fn(usize) -> bool| {
            let parts =
                parts.iter().enumerate().map(|(at, &part)| if enters(at) { self.put(part, value, name) } else { part });
            n.same(result, n.make(n.symbol(body), &parts.collect::<List>()))
        };
        let by_form = match (n.symbol(body), &parts[..], self.binder(body)) {
            (_, _, Some(binder)) => {
                let is_hidden = n.same(name, parts[binder.names]);
                let hidden = n.and([is_hidden, inside(&|at| at != binder.names && !binder.covers(at))]);
                let apart = n.implies(!self.is_free(parts[binder.names], value), inside(&|at| at != binder.names));
                n.implies(self.is_simple(body), n.or([hidden, n.and([!is_hidden, apart])]))
            }
            (Symbol::App(_), ..) => inside(&|_| true),
            (Symbol::Op(Op::Substitute), &[inner, first, old], _) => {
                // `e[y/x][v/y]` is `e[v/x]` if `y` is new. Substitutions for two names commute if the outer brings in no inner name.
                let (condition, other) = match first == name {
                    true => (n.or([n.same(old, name), !self.is_free(name, inner)]), self.put(inner, value, old)),
                    false => (
                        n.and([!n.same(old, name), !self.is_free(old, value)]),
                        self.put(self.put(inner, value, name), self.put(first, value, name), old),
                    ),
                };
                let are_trees = [inner, first, value].map(|own| n.is(own, Kinds::TREE));
                n.implies(
                    n.and(are_trees.into_iter().chain([n.is(old, Kinds::NAME), condition])),
                    n.same(result, other),
                )
            }
            _ => n.implies(n.same(body, name), n.same(result, value)),
        };
        let is_idle = n.or([!self.is_free(name, body), n.same(value, name)]);
        n.implies(
            n.and([n.is(result, Kinds::VALUE), n.is(name, Kinds::NAME)]),
            n.and([by_form, n.implies(is_idle, n.same(result, body))]),
        )
    }

    /// The binder that both have, their bound names, and the formula that the laws below apply to them.
    fn pair(&self, a: Node, b: Node) -> Option<(Binder, [Node; 2], Node)> {
        let (n, binder) = (&self.nodes, self.binder(a).filter(|_| self.nodes.symbol(a) == self.nodes.symbol(b))?);
        let [x, y] = [a, b].map(|own| n.arg(own, binder.names));
        Some((binder, [x, y], n.and([n.is(a, Kinds::TREE), n.is(b, Kinds::TREE), self.are_alike(x, y)])))
    }

    /// `λx. a` is `λy. b` exactly if `b` is `a[y/x]`, and `y` is `x` or is not free in `a`.
    pub(super) fn renaming(&self, a: Node, b: Node) -> Option<Node> {
        let (n, (binder, [x, y], is_proper)) = (&self.nodes, self.pair(a, b)?);
        let agree = |(at, (a, b)): (usize, (Node, Node))| match at {
            _ if at == binder.names => Node::TRUE,
            _ if binder.covers(at) => n.and([n.same(b, self.put(a, y, x)), n.or([n.same(x, y), !self.is_free(y, a)])]),
            _ => n.same(a, b),
        };
        Some(n.implies(
            is_proper,
            n.iff(n.same(a, b), n.and(n.args(a).into_iter().zip(n.args(b)).enumerate().map(agree))),
        ))
    }

    pub(super) fn bodies(&self, a: Node, b: Node, value: Node) -> Option<Node> {
        let (n, (binder, [x, y], is_proper)) = (&self.nodes, self.pair(a, b)?);
        let bodies = n.args(a).into_iter().zip(n.args(b)).enumerate().filter(|own| binder.covers(own.0));
        let agree = bodies.map(|(_, (a, b))| n.same(self.put(a, value, x), self.put(b, value, y)));
        Some(n.implies(n.and([is_proper, n.is(value, Kinds::VALUE), n.same(a, b)]), n.and(agree)))
    }

    /// There are endlessly many names of each kind, and a phrase has only a few. A restriction may forbid the new one.
    pub(super) fn fresh(&self, sort: Sort, terms: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let name = n.bound(self.language.grammar.sort(sort).stems.first()?, Some(sort), Kinds::NONE);
        let is_name =
            n.kinds(name).name_kind().is_some_and(|kind| n.table.signature.names[usize::from(kind.0)].contains(sort));
        is_name.then(|| n.exists(&[name], n.and(terms.iter().map(|&term| !self.is_free(name, term)))))
    }

    /// Putting a name or a number for a name keeps a phrase's size.
    pub(super) fn renamed_part(&self, part: Node, whole: Node) -> Node {
        let n = &self.nodes;
        let (Symbol::Op(Op::Substitute), &[body, value, name]) = (n.symbol(part), &n.args(part)[..]) else {
            return Node::TRUE;
        };
        let is_leaf = n.or([n.is(value, Kinds::NAME), n.is(value, Kinds::INTEGER)]);
        let is_proper =
            n.and([is_leaf, n.is(name, Kinds::NAME), n.is(body, Kinds::TREE), n.below(Order::Phrases, body, whole)]);
        n.implies(is_proper, n.below(Order::Phrases, part, whole))
    }
}
