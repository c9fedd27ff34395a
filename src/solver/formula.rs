//! Typed formulas over integers, booleans, arrays and matrices, hash-consed in an arena.
//!
//! Bound variables are de Bruijn indices, so formulas that differ only in bound names are one
//! node and substitution cannot capture. The constructors fold constants and nothing else.

use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::builtin::Builtin;
use crate::kernel::term::deeper;

/// Constants are folded only below this size, so that repeated squaring stays cheap to write down.
const FOLDED_BITS: u64 = 4096;

/// A literal exponent up to this one is written out as a product.
const EXPANDED_EXPONENT: u32 = 16;

/// The type of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Int,
    Bool,
    /// A total map from integers to integers.
    Array,
    /// A total map from integers to arrays.
    Matrix,
}

impl Sort {
    /// The sort of what it holds at an index.
    pub(crate) fn element(self) -> Option<Self> {
        match self {
            Self::Int | Self::Bool => None,
            Self::Array => Some(Self::Int),
            Self::Matrix => Some(Self::Array),
        }
    }
}

impl Builtin {
    pub(super) fn parameters(self) -> &'static [Sort] {
        use Sort::{Array, Int};
        match self {
            Self::Abs | Self::Fact | Self::Fib | Self::Odd | Self::Even => &[Int],
            Self::Min | Self::Max | Self::Gcd | Self::Pow => &[Int, Int],
            Self::Sum | Self::Least | Self::Greatest => &[Array, Int, Int],
            Self::Count | Self::Position => &[Array, Int, Int, Int],
            Self::Permutation | Self::Difference | Self::Surplus => &[Array, Array, Int, Int],
        }
    }

    pub(super) fn result(self) -> Sort {
        if matches!(self, Self::Odd | Self::Even | Self::Permutation) { Sort::Bool } else { Sort::Int }
    }

    /// Whether it is a function of the cells from its first integer argument up to its second.
    pub(super) fn reads_a_range(self) -> bool {
        self.parameters()[0] == Sort::Array
    }
}

/// A formula or an expression in some [`Formulas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr(u32);

/// A user's function, by its place in a theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId(pub(super) usize);

/// A function that a formula calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Builtin(Builtin),
    User(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Bool(bool),
    /// An index into the table of integers.
    Int(usize),
    /// An index into the table of names.
    Var(usize, Sort),
    Bound(u32, Sort),
    Add,
    Sub,
    Mul,
    /// Euclidean, and only ever reached with a divisor other than zero.
    Div,
    Mod,
    /// The unspecified value of `x / 0`, as a function of `x`.
    DivByZero,
    /// The unspecified value of `x % 0`, as a function of `x`.
    ModByZero,
    Less,
    AtMost,
    Equal,
    Not,
    And,
    Or,
    Implies,
    Ite,
    Select,
    Store,
    /// The array that holds its argument everywhere.
    Filled,
    Forall(Sort),
    Call(Callee, Sort),
}

pub(super) type Args = SmallVec<[Expr; 3]>;

#[derive(Clone, Copy, Debug)]
struct Summary {
    sort: Sort,
    /// How many binders must surround the node for it to be closed.
    loose: u32,
}

/// The arena. Callers keep to the sorts that each operator takes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Formulas {
    nodes: IndexSet<(Op, Args), FxBuildHasher>,
    summaries: Vec<Summary>,
    integers: IndexSet<BigInt, FxBuildHasher>,
    names: IndexSet<Box<str>, FxBuildHasher>,
}

/// Construction.
impl Formulas {
    pub(crate) fn bool(&mut self, value: bool) -> Expr {
        self.make(Op::Bool(value), &[])
    }

    pub(crate) fn int(&mut self, value: impl Into<BigInt>) -> Expr {
        let (index, _) = self.integers.insert_full(value.into());
        self.make(Op::Int(index), &[])
    }

    /// A free variable. Names with a `!` are the solver's own.
    pub(crate) fn var(&mut self, name: &str, sort: Sort) -> Expr {
        let known = self.names.get_index_of(name);
        let index = known.unwrap_or_else(|| self.names.insert_full(name.into()).0);
        self.make(Op::Var(index, sort), &[])
    }

    pub(crate) fn add(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Add, &[a, b])
    }

    pub(crate) fn sub(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Sub, &[a, b])
    }

    pub(crate) fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Mul, &[a, b])
    }

    pub(crate) fn negate(&mut self, a: Expr) -> Expr {
        let zero = self.int(0);
        self.sub(zero, a)
    }

    pub(crate) fn div(&mut self, a: Expr, b: Expr) -> Expr {
        self.divide(Op::Div, Op::DivByZero, a, b)
    }

    pub(crate) fn rem(&mut self, a: Expr, b: Expr) -> Expr {
        self.divide(Op::Mod, Op::ModByZero, a, b)
    }

    /// Division by zero is spelt out, so that nothing rests on what a solver makes of it.
    fn divide(&mut self, proper: Op, by_zero: Op, a: Expr, b: Expr) -> Expr {
        let zero = self.int(0);
        let is_zero = self.equal(b, zero);
        let (unspecified, result) = (self.make(by_zero, &[a]), self.make(proper, &[a, b]));
        self.ite(is_zero, unspecified, result)
    }

    pub(crate) fn less(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Less, &[a, b])
    }

    pub(crate) fn at_most(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::AtMost, &[a, b])
    }

    /// Equality at any sort: on booleans, "if and only if".
    pub(crate) fn equal(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Equal, &[a, b])
    }

    pub(crate) fn not(&mut self, a: Expr) -> Expr {
        self.make(Op::Not, &[a])
    }

    pub(crate) fn and(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::And, &[a, b])
    }

    pub(crate) fn all(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let whole = parts.into_iter().reduce(|a, b| self.and(a, b));
        whole.unwrap_or_else(|| self.bool(true))
    }

    pub(crate) fn or(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Or, &[a, b])
    }

    pub(crate) fn implies(&mut self, a: Expr, b: Expr) -> Expr {
        self.make(Op::Implies, &[a, b])
    }

    pub(crate) fn ite(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        self.make(Op::Ite, &[condition, then, otherwise])
    }

    pub(crate) fn select(&mut self, array: Expr, index: Expr) -> Expr {
        self.make(Op::Select, &[array, index])
    }

    pub(crate) fn store(&mut self, array: Expr, index: Expr, value: Expr) -> Expr {
        self.make(Op::Store, &[array, index, value])
    }

    /// Binds the free variable `var` in `body`.
    pub(crate) fn forall(&mut self, var: Expr, body: Expr) -> Expr {
        let body = self.bind(&[var], body);
        self.make(Op::Forall(self.sort(var)), &[body])
    }

    pub(crate) fn exists(&mut self, var: Expr, body: Expr) -> Expr {
        let negated = self.not(body);
        let none = self.forall(var, negated);
        self.not(none)
    }

    /// Guesses at an integer, simplest first: 0, 1, the first few `terms`, their neighbours, and
    /// their sums and differences.
    pub(super) fn combinations(&mut self, terms: &[Expr]) -> IndexSet<Expr> {
        let (terms, one) = (&terms[..terms.len().min(4)], self.int(1));
        let mut guesses = IndexSet::from([self.int(0), one]);
        guesses.extend(terms);
        guesses.extend(terms.iter().flat_map(|&term| [self.add(term, one), self.sub(term, one)]));
        for (at, &a) in terms.iter().enumerate() {
            guesses.extend(terms[..at].iter().flat_map(|&b| [self.add(b, a), self.sub(b, a), self.sub(a, b)]));
        }
        guesses
    }

    /// Binds every free variable of `body`.
    pub(super) fn closure(&mut self, body: Expr) -> Expr {
        let vars = self.variables(body);
        vars.into_iter().rfold(body, |body, var| self.forall(var, body))
    }

    pub(super) fn make(&mut self, op: Op, args: &[Expr]) -> Expr {
        self.fold(op, args).unwrap_or_else(|| self.intern(op, args))
    }

    /// The node exactly as given, with nothing folded.
    pub(super) fn intern(&mut self, op: Op, args: &[Expr]) -> Expr {
        let (index, new) = self.nodes.insert_full((op, args.into()));
        if new {
            self.summaries.push(self.summarise(op, args));
        }
        Expr(index as u32)
    }

    fn summarise(&self, op: Op, args: &[Expr]) -> Summary {
        use Op::*;
        let sort = match op {
            Var(_, sort) | Bound(_, sort) | Call(_, sort) => sort,
            Int(_) | Add | Sub | Mul | Div | Mod | DivByZero | ModByZero => Sort::Int,
            Bool(_) | Less | AtMost | Equal | Not | And | Or | Implies | Forall(_) => Sort::Bool,
            Select if self.sort(args[0]) == Sort::Matrix => Sort::Array,
            Select => Sort::Int,
            Store => self.sort(args[0]),
            Filled if self.sort(args[0]) == Sort::Array => Sort::Matrix,
            Filled => Sort::Array,
            Ite => self.sort(args[1]),
        };
        let inner = args.iter().map(|&arg| self.loose(arg)).max().unwrap_or(0);
        let loose = match op {
            Bound(index, _) => index + 1,
            Forall(_) => inner.saturating_sub(1),
            _ => inner,
        };
        Summary { sort, loose }
    }

    fn fold(&mut self, op: Op, args: &[Expr]) -> Option<Expr> {
        match (op, args) {
            (Op::Not, &[a]) => self.as_bool(a).map(|value| self.bool(!value)),
            (Op::Ite, &[condition, a, b]) => self.as_bool(condition).map(|c| if c { a } else { b }),
            (Op::And, &[a, b]) => self.as_bool(a).map(|value| if value { b } else { a }),
            (Op::Or, &[a, b]) => self.as_bool(a).map(|value| if value { a } else { b }),
            (Op::Implies, &[a, b]) => self.as_bool(a).map(|v| if v { b } else { self.bool(true) }),
            (Op::Equal, &[a, b]) if a == b => Some(self.bool(true)),
            (Op::Call(Callee::Builtin(Builtin::Pow), _), &[base, exponent]) => {
                let times = self.as_int(exponent)?.to_u32().filter(|&n| n <= EXPANDED_EXPONENT)?;
                let product = (0..times).map(|_| base).reduce(|a, b| self.mul(a, b));
                Some(product.unwrap_or_else(|| self.int(1)))
            }
            (_, &[a, b]) => self.fold_arithmetic(op, a, b),
            _ => None,
        }
    }

    fn fold_arithmetic(&mut self, op: Op, a: Expr, b: Expr) -> Option<Expr> {
        let (a, b) = (self.as_int(a)?, self.as_int(b)?);
        let value = match op {
            Op::Less => return Some(self.bool(a < b)),
            Op::AtMost => return Some(self.bool(a <= b)),
            Op::Equal => return Some(self.bool(a == b)),
            Op::Sub if a.is_zero() && b.is_positive() => -b,
            _ if a.bits() + b.bits() > FOLDED_BITS => return None,
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => a * b,
            Op::Div if !b.is_zero() => a.div_euclid(b),
            Op::Mod if !b.is_zero() => a.rem_euclid(b),
            _ => return None,
        };
        Some(self.int(value))
    }
}

/// Inspection.
impl Formulas {
    pub(crate) fn sort(&self, expr: Expr) -> Sort {
        self.summaries[expr.0 as usize].sort
    }

    pub(super) fn node(&self, expr: Expr) -> (Op, &[Expr]) {
        let (op, args) = &self.nodes[expr.0 as usize];
        (*op, args)
    }

    pub(super) fn op(&self, expr: Expr) -> Op {
        self.node(expr).0
    }

    pub(super) fn args(&self, expr: Expr) -> Args {
        self.node(expr).1.into()
    }

    fn loose(&self, expr: Expr) -> u32 {
        self.summaries[expr.0 as usize].loose
    }

    /// Whether `expr` means something without the binders around it.
    pub(super) fn is_closed(&self, expr: Expr) -> bool {
        self.loose(expr) == 0
    }

    pub(super) fn as_bool(&self, expr: Expr) -> Option<bool> {
        match self.op(expr) {
            Op::Bool(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn as_int(&self, expr: Expr) -> Option<&BigInt> {
        match self.op(expr) {
            Op::Int(index) => Some(self.integer(index)),
            _ => None,
        }
    }

    pub(super) fn integer(&self, index: usize) -> &BigInt {
        &self.integers[index]
    }

    /// The name of a free variable, and the empty string for anything else.
    pub(crate) fn name(&self, var: Expr) -> &str {
        match self.op(var) {
            Op::Var(index, _) => &self.names[index],
            _ => "",
        }
    }

    /// Each distinct node once, after its arguments, from left to right. The order depends on the
    /// shape of the roots alone, never on when a node was made.
    pub(super) fn walk(&self, roots: &[Expr]) -> Vec<Expr> {
        self.walk_into(roots, |_| true)
    }

    /// As [`Self::walk`], but only through the nodes that `enter` accepts; the rest are leaves.
    pub(super) fn walk_into(&self, roots: &[Expr], enter: impl Fn(Expr) -> bool) -> Vec<Expr> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((expr, finished)) = stack.pop() {
            if finished {
                order.push(expr);
            } else if seen.insert(expr) {
                stack.push((expr, true));
                if enter(expr) {
                    stack.extend(self.node(expr).1.iter().rev().map(|&arg| (arg, false)));
                }
            }
        }
        order
    }

    /// The free variables, in order of appearance.
    pub(crate) fn variables(&self, root: Expr) -> Vec<Expr> {
        let mut nodes = self.walk(&[root]);
        nodes.retain(|&expr| matches!(self.op(expr), Op::Var(..)));
        nodes
    }

    /// The distinct conjuncts, from left to right.
    pub(super) fn conjuncts(&self, root: Expr) -> Vec<Expr> {
        let is_conjunction = |expr| self.op(expr) == Op::And;
        let mut nodes = self.walk_into(&[root], is_conjunction);
        nodes.retain(|&expr| !is_conjunction(expr));
        nodes
    }
}

/// Substitution.
impl Formulas {
    /// Replaces free variables by closed expressions, all at once.
    pub(crate) fn substitute(&mut self, root: Expr, pairs: &[(Expr, Expr)]) -> Expr {
        let pairs: FxHashMap<_, _> = pairs.iter().copied().collect();
        self.replace(root, &mut |_, expr, _| pairs.get(&expr).copied())
    }

    /// Turns the free variables `vars` of a closed `body` into bound ones, the last innermost.
    pub(super) fn bind(&mut self, vars: &[Expr], body: Expr) -> Expr {
        self.replace(body, &mut |this, expr, depth| {
            let index = vars.iter().rev().position(|&var| var == expr)? as u32;
            Some(this.make(Op::Bound(index + depth, this.sort(expr)), &[]))
        })
    }

    /// The inverse of [`Self::bind`]: gives closed `values` to all the loose variables of `body`.
    pub(super) fn instantiate(&mut self, body: Expr, values: &[Expr]) -> Expr {
        self.replace(body, &mut |this, expr, depth| match this.op(expr) {
            _ if this.loose(expr) <= depth => Some(expr),
            Op::Bound(index, _) => Some(values[values.len() - 1 - (index - depth) as usize]),
            _ => None,
        })
    }

    /// Rebuilds `root` from the top. `swap` sees each node with the number of binders above it,
    /// and may give what stands in its place.
    pub(super) fn replace(&mut self, root: Expr, swap: &mut Swap<'_>) -> Expr {
        self.replace_below(root, 0, swap, &mut FxHashMap::default())
    }

    fn replace_below(
        &mut self,
        expr: Expr,
        depth: u32,
        swap: &mut Swap<'_>,
        done: &mut FxHashMap<(Expr, u32), Expr>,
    ) -> Expr {
        if let Some(&result) = done.get(&(expr, depth)) {
            return result;
        }
        let result = swap(self, expr, depth).unwrap_or_else(|| {
            let (op, mut args) = (self.op(expr), self.args(expr));
            let inside = depth + u32::from(matches!(op, Op::Forall(_)));
            for arg in &mut args {
                *arg = deeper(|| self.replace_below(*arg, inside, swap, done));
            }
            self.make(op, &args)
        });
        done.insert((expr, depth), result);
        result
    }
}

type Swap<'a> = dyn FnMut(&mut Formulas, Expr, u32) -> Option<Expr> + 'a;
