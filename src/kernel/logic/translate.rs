//! Phrases, conditions, formulas and rules as nodes.
//!
//! Variables range over phrases up to bound names and grouping, so an operation has a meaning here only if it gives the
//! same for all spellings. Where one may not, there is no translation.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::kinds::Kinds;
use super::node::{List, Node, Nodes, Order, Symbol};
use crate::kernel::language::{Expr, Formula, Op, Test, Variable};
use crate::kernel::term::{Ctor, Head, Term, Terms};

/// How deep a phrase may be. Nodes are walked by plain recursion.
const MAX_DEPTH: u32 = 200;

pub(super) struct Translator<'a> {
    pub nodes: &'a Nodes<'a>,
    pub terms: &'a Terms,
    /// Whether each function gives the same for all spellings of its arguments.
    pub stable: &'a [bool],
    pub variables: &'a [Variable],
    pub values: Vec<Option<Node>>,
    /// The phrases with no variables so far, whose parts may be shared many times over.
    pub done: RefCell<FxHashMap<Term, Node>>,
}

impl Translator<'_> {
    /// Gives these variables new nodes, which range over their sorts and these kinds.
    pub fn bind(&mut self, numbers: impl IntoIterator<Item = usize>, kinds: Kinds) -> List {
        let bind = |at: usize| {
            let Variable { name, sort, computed } = &self.variables[at];
            *self.values[at].insert(self.nodes.bound(name, Some(*sort), kinds.when(computed.is_none())))
        };
        numbers.into_iter().map(bind).collect()
    }

    pub fn phrase(&self, phrase: Term) -> Option<Node> {
        let (n, terms) = (self.nodes, self.terms);
        if let Some(&done) = self.done.borrow().get(&phrase) {
            return Some(done);
        } else if terms.depth(phrase) > MAX_DEPTH || terms.args(phrase).len() > 2 * MAX_DEPTH as usize {
            return None;
        }
        let all = |parts: &[Term]| parts.iter().map(|&part| self.phrase(part)).collect::<Option<List>>();
        let node = match (terms.head(phrase), terms.args(phrase)) {
            (Head::Var(at, _), _) => self.values[at as usize]?,
            (Head::Int, _) => n.int(terms.integer(phrase)?),
            (Head::Name(kind, _), _) => n.make(Symbol::Name(phrase, kind), &[]),
            // The restrictions may leave no phrase for it to stand for.
            (Head::Given(_, sort), _) if n.table.sort(sort).has(Kinds::LEGAL) => {
                n.make(Symbol::Given(phrase, sort), &[])
            }
            (Head::App(Ctor::SUBST), parts) => self.operation(Op::Substitute, &all(parts)?)?,
            (Head::App(ctor), parts) => self.operation(Op::Node(ctor), &all(parts)?)?,
            (Head::Set, parts) => n.op(Op::SetOf, &all(parts)?),
            (Head::Map, [below, entries @ ..]) => {
                let below = match terms.head(*below) {
                    Head::App(base) if terms.is_base(*below) => n.make(Symbol::Empty(base), &[]),
                    _ => self.phrase(*below)?,
                };
                all(entries)?
                    .chunks(2)
                    .try_fold(below, |map, entry| self.operation(Op::Update, &[map, entry[0], entry[1]]))?
            }
            _ => return None,
        };
        self.done.borrow_mut().extend((!terms.has_var(phrase)).then_some((phrase, node)));
        n.is_short(node).then_some(node)
    }

    fn operation(&self, op: Op, operands: &[Node]) -> Option<Node> {
        let n = self.nodes;
        let is = |at: usize, kinds: Kinds| n.kinds(operands[at]).has(kinds);
        let binds_names = |ctor: Ctor| {
            let info = n.table.signature.ctor(ctor);
            info.binder.is_none_or(|own| {
                info.typings.iter().any(|typing| is(own.names, Kinds::sort(typing.arguments[own.names])))
            })
        };
        Some(match (op, operands) {
            // A key is compared as it is spelt, and so is what stands for a name without being one.
            (Op::Lookup | Op::Update | Op::Remove, _) if !is(1, Kinds::RIGID) => return None,
            (Op::IsFree, _) if !is(0, Kinds::NAME) => return None,
            // Where two keys of a map become one, the spelling decides which entry is kept.
            (Op::Substitute, _) if !is(2, Kinds::NAME) || !is(0, Kinds::TREE) => return None,
            // It also decides the order of a set's elements.
            (Op::Append, _) if !is(1, Kinds::LIST) => return None,
            (Op::Node(ctor), _) if !binds_names(ctor) => return None,
            (Op::Node(ctor), _) => n.app(ctor, operands),
            (Op::Not, &[a]) => n.op(Op::If, &[a, n.truth(false), n.truth(true)]),
            (Op::And, &[a, b]) => n.op(Op::If, &[a, b, n.truth(false)]),
            (Op::Or, &[a, b]) => n.op(Op::If, &[a, n.truth(true), b]),
            _ => n.op(op, operands),
        })
    }

    pub fn expression(&self, expr: &Expr) -> Option<Node> {
        let all = |operands: &[Expr]| operands.iter().map(|own| self.expression(own)).collect::<Option<List>>();
        match expr {
            Expr::Phrase(phrase) => self.phrase(*phrase),
            Expr::Op(op, operands) => self.operation(*op, &all(operands)?),
            Expr::Call(function, _) if !self.stable[*function] => None,
            Expr::Call(function, operands) => Some(self.nodes.make(Symbol::Call(*function), &all(operands)?)),
        }
    }

    /// What holds of an expression's value if it has one, where that holds of each function's results.
    pub fn kinds(&self, expr: &Expr, results: &[Kinds]) -> Kinds {
        let table = &self.nodes.table;
        match expr {
            Expr::Phrase(phrase) => self.phrase(*phrase).map_or(Kinds::NONE, |own| self.nodes.kinds(own)),
            Expr::Call(function, _) => results[*function],
            Expr::Op(op, operands) => {
                let operands: Vec<Kinds> = operands.iter().map(|own| self.kinds(own, results)).collect();
                if let Op::Node(ctor) = *op { table.app(ctor, &operands) } else { table.result(*op, &operands) }
            }
        }
    }

    pub fn test(&self, test: &Test) -> Option<Node> {
        let name = match test {
            Test::Holds(expr) => {
                return Some(self.nodes.gives(self.expression(expr)?, true)).filter(|&own| self.nodes.is_short(own));
            }
            Test::Matches(pattern, expr) => {
                return Some(self.nodes.equal(self.phrase(*pattern)?, self.expression(expr)?));
            }
            Test::Valid(_) => "valid",
            Test::Instance(..) => "instance",
            Test::Generalises(..) => "generalises",
        };
        let phrases: Option<List> = test.phrases().into_iter().map(|phrase| self.phrase(phrase)).collect();
        Some(self.nodes.make(Symbol::Test(name), &phrases?))
    }

    pub fn formula(&mut self, formula: &Formula) -> Option<Node> {
        let n = self.nodes;
        let (bound, outer) = match formula {
            Formula::Forall(bound, _) | Formula::Exists(bound, _) => (&bound[..], self.values.clone()),
            _ => (&[][..], Vec::new()),
        };
        let variables = self.bind(bound.iter().copied().collect::<indexmap::IndexSet<_>>(), Kinds::LEGAL);
        let mut parts: Vec<Node> = formula.parts().iter().map(|part| self.formula(part)).collect::<Option<_>>()?;
        let node = match formula {
            Formula::Judgement(judgement) => n.holds(self.phrase(*judgement)?),
            Formula::Condition(condition) => self.test(&condition.test)?,
            Formula::Not(_) => !parts[0],
            Formula::And(_) => n.and(parts),
            Formula::Or(_) => n.or(parts),
            Formula::Implies(_) => n.implies(parts[0], parts[1]),
            Formula::Iff(_) => n.iff(parts[0], parts[1]),
            Formula::Forall(..) => n.forall(&variables, parts[0]),
            Formula::Exists(..) => {
                if n.symbol(parts[0]) == Symbol::And && !parts[0].is_negated() {
                    parts = n.args(parts[0]).to_vec();
                }
                let variables = self.without_computed(variables, &mut parts);
                n.exists(&variables, n.and(parts))
            }
        };
        for &at in bound {
            self.values[at] = outer[at];
        }
        n.is_short(node).then_some(node)
    }

    /// Puts its value for each variable that stands for a computed part, and gives the variables that are left. The
    /// parts have no quantifier that binds a variable of the value, since each quantifier has new ones.
    pub fn without_computed(&self, mut variables: List, parts: &mut [Node]) -> List {
        let n = self.nodes;
        let computed = self.variables.iter().zip(&self.values).filter(|own| own.0.computed.is_some());
        for (variable, node) in computed.filter_map(|(variable, node)| Some((variable, (*node)?))) {
            let defines = |&part: &Node| {
                n.symbol(part) == Symbol::Same
                    && !part.is_negated()
                    && n.arg(part, 0) == node
                    && !n.loose(n.arg(part, 1)).contains(&node)
            };
            if let Some(at) = parts.iter().position(defines).filter(|_| variables.contains(&node)) {
                let value = n.arg(parts[at], 1);
                for part in parts.iter_mut() {
                    *part = n.substitute(*part, &[(node, value)]);
                }
                parts[at] = n.is(value, Kinds::sort(variable.sort));
                variables.retain(|own| *own != node);
            }
        }
        variables
    }
}

impl Nodes<'_> {
    /// The term `true` or `false`.
    pub fn truth(&self, value: bool) -> Node {
        self.app(if value { Ctor::TRUE } else { Ctor::FALSE }, &[])
    }

    /// The formula that a term has this truth value.
    pub fn gives(&self, term: Node, value: bool) -> Node {
        self.outcomes(term)[usize::from(value)]
    }

    /// The formulas that a term is false, and that it is true.
    fn outcomes(&self, term: Node) -> [Node; 2] {
        let is = |value: bool| self.same(term, self.truth(value));
        let less = |a: Node, b: Node| {
            // Its opposite stays a conjunction, so that a proof of `a ≥ b` does not start by supposing `a < b`.
            let parts = [self.is(a, Kinds::INTEGER), self.is(b, Kinds::INTEGER), !self.below(Order::Naturals, a, b)];
            (self.make(Symbol::And, &parts.into_iter().filter(|&own| own != Node::TRUE).collect::<List>()), !parts[2])
        };
        match (self.symbol(term), &self.args(term)[..]) {
            (Symbol::App(Ctor::TRUE), _) => [Node::FALSE, Node::TRUE],
            (Symbol::App(Ctor::FALSE), _) => [Node::TRUE, Node::FALSE],
            (Symbol::Op(Op::If), &[test, a, b]) => {
                let [[fails, holds], a, b] = [test, a, b].map(|own| self.outcomes(own));
                [0, 1].map(|value| self.or([self.and([holds, a[value]]), self.and([fails, b[value]])]))
            }
            (Symbol::Op(Op::Equal), &[a, b]) => {
                [self.and([self.is(a, Kinds::VALUE), self.is(b, Kinds::VALUE), !self.same(a, b)]), self.equal(a, b)]
            }
            (Symbol::Op(Op::Less), &[a, b]) => less(a, b).into(),
            (Symbol::Op(Op::AtMost), &[a, b]) => [less(b, a).1, less(b, a).0],
            (Symbol::Op(Op::IsFree | Op::Member | Op::Subset), _) => {
                [self.and([self.is(term, Kinds::VALUE), !is(true)]), is(true)]
            }
            _ => [is(false), is(true)],
        }
    }
}
