//! Terms and formulas, each stored once.
//!
//! A term may have no value, as `s(L)` has none if the entry is missing. So that equality stays plain equality, such a
//! term stands for one extra element, and a constructor over it for a tree with that element in it. Neither is a value.

use std::cell::{Cell, RefCell};

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::kinds::Kinds;
use super::table::Table;
use crate::kernel::language::{Language, Op};
use crate::kernel::term::{Ctor, NameKind, Sort, Term};

const LONGEST: u32 = 50_000;

/// A term or a formula in some [`Nodes`]. The lowest bit negates a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

pub type List = SmallVec<[Node; 6]>;

impl Node {
    /// The formula that always holds.
    pub const TRUE: Node = Node(0);
    pub const FALSE: Node = Node(1);

    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Node {
        Node(self.0 & !1)
    }
}

impl std::ops::Not for Node {
    type Output = Node;

    fn not(self) -> Node {
        Node(self.0 ^ 1)
    }
}

/// A well-founded order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// On judgements that have derivations, by the size of the smallest. A run counts as the list of its steps.
    Derivations,
    /// On phrases, by how many constructors they have. A map or a set counts as one.
    Phrases,
    Naturals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// An index into the integers.
    Int(u32),
    Name(Term, NameKind),
    /// An arbitrary phrase of a `given`.
    Given(Term, Sort),
    /// A quantifier's variable, by its number.
    Bound(u32),
    /// A value that has been picked for one.
    Fixed(u32),
    App(Ctor),
    /// The map with no entries on this base.
    Empty(Ctor),
    Op(Op),
    Call(usize),
    /// The two terms stand for the same, whether or not that is a value.
    Same,
    Is(Kinds),
    /// The first term is before the second. For naturals: both are integers, and it is less.
    Below(Order),
    /// The judgement has a derivation, or the property holds.
    Holds,
    /// One of a rule's tests that the logic knows nothing of.
    Test(&'static str),
    And,
    Or,
    Implies,
    /// The arguments are its variables, and then its body.
    Forall,
    Exists,
}

impl Symbol {
    pub fn is_term(self) -> bool {
        use Symbol::{App, Bound, Call, Empty, Fixed, Given, Int, Name, Op};
        matches!(self, Int(_) | Name(..) | Given(..) | Bound(_) | Fixed(_) | App(_) | Empty(_) | Op(_) | Call(_))
    }

    pub fn is_variable(self) -> bool {
        matches!(self, Symbol::Bound(_) | Symbol::Fixed(_))
    }

    pub fn is_quantifier(self) -> bool {
        matches!(self, Symbol::Forall | Symbol::Exists)
    }
}

/// A formula, with its negation moved inside.
pub enum View {
    Atom,
    All(List),
    Any(List),
    Every(List, Node),
    Some(List, Node),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub sort: Option<Sort>,
    pub kinds: Kinds,
}

struct Summary {
    kinds: Kinds,
    /// The variables in it that no quantifier in it binds.
    loose: List,
    has_fixed: bool,
    /// How many nodes it has when it is written out.
    length: u32,
}

/// Making a node needs only a shared borrow, so that a law can be written as one expression.
pub struct Nodes<'l> {
    pub table: Table<'l>,
    /// What holds of each function's results.
    pub(super) results: Vec<Kinds>,
    all: RefCell<IndexMap<(Symbol, List), Summary, FxBuildHasher>>,
    integers: RefCell<IndexSet<BigInt, FxBuildHasher>>,
    variables: RefCell<Vec<Variable>>,
    witnesses: RefCell<FxHashMap<Node, (List, Node)>>,
    work: Cell<u64>,
}

impl<'l> Nodes<'l> {
    pub(super) fn new(language: &'l Language) -> Nodes<'l> {
        let (all, integers, variables, witnesses, work) = Default::default();
        let nodes =
            Nodes { table: Table::new(language), results: Vec::new(), all, integers, variables, witnesses, work };
        nodes.make(Symbol::And, &[]);
        nodes
    }

    /// A count of the work done, the same on every machine.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn size(&self) -> usize {
        self.all.borrow().len()
    }

    fn read<R>(&self, node: Node, read: impl FnOnce(&(Symbol, List), &Summary) -> R) -> R {
        let all = self.all.borrow();
        let (key, summary) = all.get_index(node.index()).expect("a node is used only in its own arena");
        read(key, summary)
    }

    pub fn symbol(&self, node: Node) -> Symbol {
        self.read(node, |key, _| key.0)
    }

    pub fn args(&self, node: Node) -> List {
        self.read(node, |key, _| List::from_slice(&key.1))
    }

    pub fn arg(&self, node: Node, place: usize) -> Node {
        self.read(node, |key, _| key.1[place])
    }

    /// What its own parts show of a term.
    pub fn kinds(&self, node: Node) -> Kinds {
        self.read(node, |_, summary| summary.kinds)
    }

    pub fn loose(&self, node: Node) -> List {
        self.read(node, |_, summary| List::from_slice(&summary.loose))
    }

    pub fn is_closed(&self, node: Node) -> bool {
        self.read(node, |_, summary| summary.loose.is_empty())
    }

    /// Whether it may be walked as a tree. Sharing lets a few nodes stand for very many.
    pub fn is_short(&self, node: Node) -> bool {
        self.read(node, |_, summary| summary.length <= LONGEST)
    }

    pub fn has_fixed(&self, node: Node) -> bool {
        self.read(node, |_, summary| summary.has_fixed)
    }

    pub fn integer(&self, node: Node) -> Option<BigInt> {
        let Symbol::Int(at) = self.symbol(node) else { return None };
        Some(self.integers.borrow()[at as usize].clone())
    }

    pub fn variable(&self, node: Node) -> Option<Variable> {
        let (Symbol::Bound(at) | Symbol::Fixed(at)) = self.symbol(node) else { return None };
        Some(self.variables.borrow()[at as usize].clone())
    }

    /// The kinds of a term with this symbol, whose arguments have these.
    pub(super) fn kinds_of(&self, symbol: Symbol, args: &[Kinds]) -> Kinds {
        match symbol {
            Symbol::Int(at) => self.table.integer(self.integers.borrow()[at as usize] >= BigInt::ZERO),
            Symbol::Name(_, kind) => self.table.name(kind),
            Symbol::Given(_, sort) => self.table.sort(sort),
            Symbol::Bound(at) | Symbol::Fixed(at) => self.variables.borrow()[at as usize].kinds,
            Symbol::App(ctor) => self.table.app(ctor, args),
            Symbol::Empty(base) => self.table.empty_map(base),
            Symbol::Op(op) => self.table.result(op, args),
            Symbol::Call(function) => self.results[function],
            _ => Kinds::NONE,
        }
    }

    pub fn make(&self, symbol: Symbol, args: &[Node]) -> Node {
        self.spend(2);
        let key = (symbol, List::from_slice(args));
        if let Some(at) = self.all.borrow().get_index_of(&key) {
            return Node(at as u32 * 2);
        }
        let is_connective = matches!(symbol, Symbol::And | Symbol::Or | Symbol::Implies);
        let bound = if symbol.is_quantifier() { &args[..args.len() - 1] } else { &[] };
        for (at, &arg) in args.iter().enumerate() {
            let is_formula = is_connective || symbol.is_quantifier() && at == bound.len();
            assert!(
                self.symbol(arg).is_term() != is_formula && (is_formula || !arg.is_negated()),
                "terms and formulas do not mix"
            );
        }
        let node = Node(self.size() as u32 * 2);
        let mut loose: List = args.iter().flat_map(|&arg| self.loose(arg)).filter(|own| !bound.contains(own)).collect();
        loose.extend(matches!(symbol, Symbol::Bound(_)).then_some(node));
        loose.sort_unstable();
        loose.dedup();
        let has_fixed = matches!(symbol, Symbol::Fixed(_)) || args.iter().any(|&arg| self.has_fixed(arg));
        let kinds = self.kinds_of(symbol, &args.iter().map(|&arg| self.kinds(arg)).collect::<SmallVec<[Kinds; 4]>>());
        let length = args.iter().fold(1, |sum: u32, &arg| sum.saturating_add(self.read(arg, |_, own| own.length)));
        self.all.borrow_mut().insert(key, Summary { kinds, loose, has_fixed, length });
        self.spend(8);
        node
    }

    pub fn int(&self, value: impl Into<BigInt>) -> Node {
        let (at, _) = self.integers.borrow_mut().insert_full(value.into());
        self.make(Symbol::Int(at as u32), &[])
    }

    fn declare(&self, symbol: fn(u32) -> Symbol, variable: Variable) -> Node {
        self.variables.borrow_mut().push(variable);
        let number = self.variables.borrow().len() as u32 - 1;
        self.make(symbol(number), &[])
    }

    /// A new variable for a quantifier, which ranges over the values with these kinds.
    pub fn bound(&self, name: &str, sort: Option<Sort>, kinds: Kinds) -> Node {
        let kinds = self.table.close(kinds | sort.map_or(Kinds::NONE, Kinds::sort));
        self.declare(Symbol::Bound, Variable { name: name.to_owned(), sort, kinds })
    }

    /// A new variable for a quantifier, with the name and the range of another.
    pub fn bound_like(&self, other: Node) -> Node {
        self.declare(Symbol::Bound, self.variable(other).expect("only a variable is copied"))
    }

    pub fn app(&self, ctor: Ctor, args: &[Node]) -> Node {
        self.make(Symbol::App(ctor), args)
    }

    pub fn op(&self, op: Op, args: &[Node]) -> Node {
        self.make(Symbol::Op(op), args)
    }

    pub fn same(&self, a: Node, b: Node) -> Node {
        self.make(Symbol::Same, &[a, b])
    }

    /// Both terms have the same value.
    pub fn equal(&self, a: Node, b: Node) -> Node {
        let has_value = (self.kinds(a) | self.kinds(b)).has(Kinds::VALUE);
        self.and([self.same(a, b), if has_value { Node::TRUE } else { self.is(a, Kinds::VALUE) }])
    }

    /// The term has a value, with these kinds.
    pub fn is(&self, term: Node, kinds: Kinds) -> Node {
        let kinds = kinds | Kinds::VALUE;
        if self.kinds(term).has(kinds) { Node::TRUE } else { self.make(Symbol::Is(kinds), &[term]) }
    }

    pub fn below(&self, order: Order, a: Node, b: Node) -> Node {
        self.make(Symbol::Below(order), &[a, b])
    }

    pub fn holds(&self, judgement: Node) -> Node {
        self.make(Symbol::Holds, &[judgement])
    }

    pub fn and(&self, parts: impl IntoIterator<Item = Node>) -> Node {
        self.join(Symbol::And, Node::TRUE, parts)
    }

    pub fn or(&self, parts: impl IntoIterator<Item = Node>) -> Node {
        self.join(Symbol::Or, Node::FALSE, parts)
    }

    fn join(&self, symbol: Symbol, unit: Node, parts: impl IntoIterator<Item = Node>) -> Node {
        let mut all = List::new();
        for part in parts.into_iter().filter(|&part| part != unit) {
            if !part.is_negated() && part != Node::TRUE && self.symbol(part) == symbol {
                all.extend(self.args(part))
            } else {
                all.push(part)
            }
        }
        match all[..] {
            [] => unit,
            [only] => only,
            _ if all.contains(&!unit) => !unit,
            _ => self.make(symbol, &all),
        }
    }

    pub fn implies(&self, hypothesis: Node, conclusion: Node) -> Node {
        if hypothesis == Node::TRUE { conclusion } else { self.make(Symbol::Implies, &[hypothesis, conclusion]) }
    }

    pub fn iff(&self, a: Node, b: Node) -> Node {
        self.and([self.implies(a, b), self.implies(b, a)])
    }

    pub fn forall(&self, variables: &[Node], body: Node) -> Node {
        self.quantify(Symbol::Forall, variables, body)
    }

    pub fn exists(&self, variables: &[Node], body: Node) -> Node {
        self.quantify(Symbol::Exists, variables, body)
    }

    fn quantify(&self, symbol: Symbol, variables: &[Node], body: Node) -> Node {
        let is_run = !body.is_negated()
            && self.symbol(body) == symbol
            && self.args(body).iter().all(|own| !variables.contains(own));
        match variables {
            [] => body,
            _ if is_run => self.make(symbol, &[variables, &self.args(body)].concat()),
            _ => self.make(symbol, &[variables, &[body]].concat()),
        }
    }

    pub fn view(&self, formula: Node) -> View {
        let (symbol, is_negated) = (self.symbol(formula), formula.is_negated());
        let mut parts = self.args(formula);
        let signed = |part: Node| if is_negated { !part } else { part };
        match symbol {
            Symbol::Forall | Symbol::Exists => {
                let body = signed(parts.pop().unwrap_or(Node::TRUE));
                if (symbol == Symbol::Forall) == is_negated {
                    View::Some(parts, body)
                } else {
                    View::Every(parts, body)
                }
            }
            Symbol::And | Symbol::Or | Symbol::Implies => {
                for (at, part) in parts.iter_mut().enumerate() {
                    *part = signed(if symbol == Symbol::Implies && at == 0 { !*part } else { *part });
                }
                if (symbol == Symbol::And) == is_negated { View::Any(parts) } else { View::All(parts) }
            }
            _ => View::Atom,
        }
    }

    /// Puts values for loose variables. No quantifier in `node` may bind a variable that is loose in a value.
    pub fn substitute(&self, node: Node, values: &[(Node, Node)]) -> Node {
        if !self.read(node, |_, summary| values.iter().any(|own| summary.loose.contains(&own.0))) {
            return node;
        } else if let Some(&(_, value)) = values.iter().find(|own| own.0 == node) {
            return value;
        }
        let (symbol, mut args) = (self.symbol(node), self.args(node));
        if symbol.is_quantifier() {
            let visible: Vec<(Node, Node)> = values.iter().copied().filter(|own| !args.contains(&own.0)).collect();
            let body = args.len() - 1;
            args[body] = self.substitute(args[body], &visible);
        } else {
            for arg in &mut args {
                *arg = self.substitute(*arg, values);
            }
        }
        Node(self.make(symbol, &args).0 | node.0 & 1)
    }

    /// For a formula that says "for some", its witnesses and what it says of them. They are values that make that
    /// true if any do, and otherwise any of the right kinds, so one formula always has the same ones.
    pub fn witnesses(&self, formula: Node) -> (List, Node) {
        let View::Some(variables, body) = self.view(formula) else { return (List::new(), formula) };
        if let Some(known) = self.witnesses.borrow().get(&formula) {
            return known.clone();
        }
        let fixed: List =
            variables.iter().filter_map(|&own| Some(self.declare(Symbol::Fixed, self.variable(own)?))).collect();
        let body = self.substitute(body, &variables.into_iter().zip(fixed.clone()).collect::<Vec<_>>());
        self.witnesses.borrow_mut().insert(formula, (fixed.clone(), body));
        (fixed, body)
    }
}
