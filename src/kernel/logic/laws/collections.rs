//! Maps, sets and lists.

use super::Laws;
use crate::kernel::language::Op;
use crate::kernel::logic::{Kinds, Node, Order, Symbol};
use crate::kernel::term::{Ctor, Sort};

impl Laws<'_> {
    pub(super) fn collection(&self, op: Op, operands: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let term = n.op(op, operands);
        Some(match (op, operands) {
            (Op::Lookup, &[map, key]) => self.lookup(map, key)?,
            (Op::Update, &[_, key, value]) => {
                n.implies(n.is(term, Kinds::MAP), n.same(n.op(Op::Lookup, &[term, key]), value))
            }
            (Op::Member, &[element, all]) => self.member(element, all),
            (Op::Subset, &[some, all]) => {
                let element = n.bound("a", None, Kinds::NONE);
                let each = n.forall(&[element], n.implies(self.is_in(element, some), self.is_in(element, all)));
                n.implies(
                    n.and([n.is(some, Kinds::FINITE), n.is(all, Kinds::FINITE)]),
                    n.iff(n.gives(term, true), each),
                )
            }
            (Op::Size, &[all]) => n.implies(n.is(all, Kinds::FINITE), self.size(all)?),
            (Op::Append, &[first, rest]) => {
                let by_rest = match (n.symbol(rest), &n.args(rest)[..]) {
                    (Symbol::App(Ctor::NIL), _) => n.same(term, first),
                    (Symbol::App(Ctor::SNOC), &[others, last]) => {
                        n.same(term, n.app(Ctor::SNOC, &[n.op(op, &[first, others]), last]))
                    }
                    _ => Node::TRUE,
                };
                let by_first = n.implies(n.same(first, n.app(Ctor::NIL, &[])), n.same(term, rest));
                n.implies(n.and([n.is(first, Kinds::VALUE), n.is(rest, Kinds::LIST)]), n.and([by_rest, by_first]))
            }
            _ => return None,
        })
    }

    fn lookup(&self, map: Node, key: Node) -> Option<Node> {
        let n = &self.nodes;
        let at = |map: Node| n.op(Op::Lookup, &[map, key]);
        let is_missing = !n.is(at(map), Kinds::VALUE);
        let (below, own, here) = match (n.symbol(map), &n.args(map)[..]) {
            (Symbol::Empty(Ctor::NIL), _) => return Some(is_missing),
            (Symbol::Empty(base), _) => {
                let default =
                    self.translator(&self.language.terms, &[]).phrase(self.language.terms.default_on(base)?)?;
                return Some(n.implies(n.is(key, Kinds::VALUE), n.same(at(map), default)));
            }
            (Symbol::Op(Op::Update), &[below, own, value]) => (below, own, n.same(at(map), value)),
            (Symbol::Op(Op::Remove), &[below, own]) => (below, own, is_missing),
            _ => return None,
        };
        let cases = n.or([n.and([n.same(key, own), here]), n.and([!n.same(key, own), n.same(at(map), at(below))])]);
        Some(n.implies(n.and([n.is(map, Kinds::VALUE), n.is(below, Kinds::MAP)]), cases))
    }

    fn is_in(&self, element: Node, all: Node) -> Node {
        self.nodes.gives(self.nodes.op(Op::Member, &[element, all]), true)
    }

    fn member(&self, element: Node, all: Node) -> Node {
        let n = &self.nodes;
        let (is_in, parts) = (self.is_in(element, all), n.args(all));
        let by_form = match (n.symbol(all), &parts[..]) {
            (Symbol::App(Ctor::NIL) | Symbol::Op(Op::SetOf), _) => n.or(parts.iter().map(|&own| n.same(element, own))),
            (Symbol::App(Ctor::SNOC), &[others, last]) => n.or([self.is_in(element, others), n.same(element, last)]),
            (Symbol::Op(Op::Union | Op::Domain | Op::Append), _) => {
                n.or(parts.iter().map(|&own| self.is_in(element, own)))
            }
            (Symbol::Op(Op::FreeNames), &[phrase]) => {
                n.and([n.is(element, Kinds::NAME), self.is_free(element, phrase)])
            }
            _ => is_in,
        };
        let has_entry = n.is(n.op(Op::Lookup, &[all, element]), Kinds::VALUE);
        let by_entry = n.implies(n.is(all, Kinds::MAP), n.iff(is_in, has_entry));
        let is_typed = n.implies(is_in, n.is(element, n.table.element(n.kinds(all))));
        let is_proper = n.and([n.is(element, Kinds::VALUE), n.is(all, Kinds::FINITE)]);
        let are_proper =
            parts.iter().filter(|_| n.symbol(all) == Symbol::Op(Op::Append)).map(|&own| n.is(own, Kinds::LIST));
        n.implies(n.and(are_proper.chain([is_proper])), n.and([n.iff(is_in, by_form), by_entry, is_typed]))
    }

    fn size(&self, all: Node) -> Option<Node> {
        let n = &self.nodes;
        let size = |own: Node| n.op(Op::Size, &[own]);
        let (at_most, add) = (|a, b| !n.below(Order::Naturals, b, a), |a, b| n.op(Op::Add, &[a, b]));
        let are = |kinds: Kinds| n.and(n.args(all).into_iter().map(|own| n.is(own, kinds)));
        Some(match (n.symbol(all), &n.args(all)[..]) {
            (Symbol::App(Ctor::NIL) | Symbol::Empty(_), _) => n.same(size(all), n.int(0)),
            (Symbol::App(Ctor::SNOC), &[others, _]) => n.same(size(all), add(size(others), n.int(1))),
            (Symbol::Op(Op::SetOf), few @ ([] | [_])) => n.same(size(all), n.int(few.len())),
            (Symbol::Op(Op::SetOf), parts) => at_most(size(all), n.int(parts.len())),
            (Symbol::Op(Op::Append), &[a, b]) => n.implies(are(Kinds::LIST), n.same(size(all), add(size(a), size(b)))),
            (Symbol::Op(Op::Union), &[a, b]) => n.implies(are(Kinds::SET), at_most(size(all), add(size(a), size(b)))),
            _ => return None,
        })
    }

    /// Two sets differ in an element, and two maps of one sort at a key.
    pub(super) fn extensionality(&self, a: Node, b: Node) -> Node {
        let (n, signature) = (&self.nodes, self.nodes.table.signature);
        let both = |kinds: Kinds| n.and([n.is(a, kinds), n.is(b, kinds), !n.same(a, b)]);
        let element = n.bound("a", None, Kinds::NONE);
        let sets =
            n.implies(both(Kinds::SET), n.exists(&[element], !n.iff(self.is_in(element, a), self.is_in(element, b))));
        let maps = (0..signature.above.len() as u8).map(Sort).filter_map(|sort| {
            let kinds = Kinds::sort(sort) | Kinds::MAP;
            let key = n.bound("k", Some(n.table.map_typing(kinds)?.arguments[0]), Kinds::NONE);
            Some(n.implies(
                both(kinds),
                n.exists(&[key], !n.same(n.op(Op::Lookup, &[a, key]), n.op(Op::Lookup, &[b, key]))),
            ))
        });
        n.and(maps.chain([sets]))
    }
}
