//! The laws of `sum`, `count` and `permutation`, and the choice of the instances that Z3 is told.
//!
//! Two ranges are permutations of each other if each value has one count in both. So a permutation that is to be shown
//! comes down to the counts of one value, its surplus, which follow each update by arithmetic alone. No instance has a
//! quantifier: where a law would say "for some", it names a witness. Every law here is trusted, and the tests evaluate
//! each one on random states.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::builtin::Builtin;
use super::formula::{Callee, Expr, Formulas, Op, Sort};
use super::prefix;

/// How many totals, permutations, pairs of arrays, indices and ends of ranges are looked at.
const MOST_OF_EACH: usize = 12;
/// How many instances are stated in all.
const MOST_INSTANCES: usize = 1500;
/// The longest range that is written out cell by cell.
const SHORT: usize = 4;

// `a` and `b` are arrays. `(total a i j)` is the count of `v` where that is given, and otherwise the sum. `(term x)` is
// what a cell that holds `x` adds to it. `(in k i j)` is `i ≤ k < j`, and `(at a k)` is `a[k]`.
const LAST: &str = "(ite (<= j i) 0 (+ (total a i (- j 1)) (term (at a (- j 1)))))";
const ENDS: &str = "(ite (<= j i) (= (total a i j) 0) (and
    (= (total a i j) (+ (total a i (- j 1)) (term (at a (- j 1)))))
    (= (total a i j) (+ (total a (+ i 1) j) (term (at a i))))))";
const UPDATE: &str = "(= (total (with a k x) i j) (+ (total a i j) (ite (in k i j) (- (term x) (term (at a k))) 0)))";
const SPLIT: &str = "(=> (and (<= i k) (<= k j)) (= (total a i j) (+ (total a i k) (total a k j))))";
const DIFFER: &str = "(or (= (difference a b i j) j) (and (in (difference a b i j) i j)
    (not (= (at a (difference a b i j)) (at b (difference a b i j))))))";
const BEFORE: &str = "(=> (in k i (difference a b i j)) (= (at a k) (at b k)))";
const AGREE: &str = "(=> (= (difference a b i j) j) (= (total a i j) (total b i j)))";
const NEXT: &str = "(=> (and (= k (difference a b i j)) (< k j)) (= (- (total a i j) (total b i j))
    (+ (- (term (at a k)) (term (at b k))) (- (total a (+ k 1) j) (total b (+ k 1) j)))))";
const WIDEN: &str = "(=> (and (and (<= i l) (and (<= l h) (<= h j)))
        (and (= (difference a b i l) l) (= (difference a b h j) j)))
    (= (- (total a i j) (total b i j)) (- (total a l h) (total b l h))))";
const PERMUTED: &str = "(=> (permutation a b i j) (= (total a i j) (total b i j)))";
const SURPLUS: &str = "(or (permutation a b i j) (< (count b i j (surplus a b i j)) (count a i j (surplus a b i j))))";
const OCCURS: &str = "(=> (and (or (permutation a b i j) (permutation b a i j)) (in k i j))
    (and (in (position b i j (at a k)) i j) (= (at b (position b i j (at a k))) (at a k))))";
const EXTREMES: &str = "(=> (< i j) (and (in (least a i j) i j) (in (greatest a i j) i j)))";
const COUNT_BOUNDS: &str = "(and (<= 0 (count a i j v)) (or (= (count a i j v) 0) (and (<= (count a i j v) (- j i))
    (and (in (position a i j v) i j) (= (at a (position a i j v)) v)))))";
const COUNT_ALL: &str =
    "(=> (and (< i j) (and (= (at a (least a i j)) v) (= (at a (greatest a i j)) v))) (= (count a i j v) (- j i)))";
const COUNT_CELL: &str = "(=> (and (in k i j) (= (at a k) v)) (< 0 (count a i j v)))";
const SUM_SIGN: &str = "(ite (<= j i) (= (sum a i j) 0) (and
    (=> (<= 0 (at a (least a i j))) (<= (ite (= (at a (least a i j)) 0) 0 (- j i)) (sum a i j)))
    (=> (<= (at a (greatest a i j)) 0) (<= (sum a i j) 0))))";
const SUM_BOUNDS: &str = "(=> (< i j) (and (<= (* (- j i) (at a (least a i j))) (sum a i j))
    (<= (sum a i j) (* (- j i) (at a (greatest a i j))))))";
const SUM_CELL: &str = "(=> (and (in k i j) (<= 0 (at a (least a i j)))) (<= (at a k) (sum a i j)))";

/// A sum, or the count of a value, over a range of any array.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Total {
    i: Expr,
    j: Expr,
    value: Option<Expr>,
}

impl Total {
    fn over(self, i: Expr, j: Expr) -> Self {
        Self { i, j, ..self }
    }

    /// A law about this total, with these meanings for its other letters.
    fn state(self, formulas: &mut Formulas, law: &str, letters: &[(&str, Expr)]) -> Expr {
        prefix::read(formulas, law, &mut |formulas, name, args| match (name, args, self.value) {
            ("i", ..) => self.i,
            ("j", ..) => self.j,
            ("v", _, Some(value)) => value,
            (_, [], _) => letters.iter().find(|(letter, _)| *letter == name).expect("a letter of the law").1,
            ("total", &[a, i, j], Some(value)) => Builtin::Count.call(formulas, &[a, i, j, value]),
            ("total", _, None) => Builtin::Sum.call(formulas, args),
            ("term", &[x], None) => x,
            ("term", &[x], Some(value)) => {
                let (is_it, one, zero) = (formulas.equal(x, value), formulas.int(1), formulas.int(0));
                formulas.ite(is_it, one, zero)
            }
            ("in", &[k, i, j], _) => {
                let (above, below) = (formulas.at_most(i, k), formulas.less(k, j));
                formulas.and(above, below)
            }
            ("not", &[a], _) => formulas.not(a),
            ("at", &[a, k], _) => formulas.select(a, k),
            ("with", &[a, k, x], _) => formulas.store(a, k, x),
            _ => {
                let mut all = Builtin::ALL.into_iter().chain(Builtin::WITNESSES);
                all.find(|builtin| builtin.name() == name).expect("a built-in function").call(formulas, args)
            }
        })
    }
}

/// The definition of one of the three functions at closed arguments. A witness has none.
pub(super) fn definition(formulas: &mut Formulas, builtin: Builtin, args: &[Expr]) -> Option<Expr> {
    match (builtin, args) {
        (Builtin::Sum | Builtin::Count, &[a, i, j, ..]) => {
            Some(Total { i, j, value: args.get(3).copied() }.state(formulas, LAST, &[("a", a)]))
        }
        (Builtin::Permutation, &[a, b, i, j]) => {
            let k = formulas.make(Op::Bound(0, Sort::Int), &[]);
            let law = "(=> (in k i j) (= (count a i j (at a k)) (count b i j (at a k))))";
            let body = Total { i, j, value: None }.state(formulas, law, &[("a", a), ("b", b), ("k", k)]);
            Some(formulas.make(Op::Forall(Sort::Int), &[body]))
        }
        _ => None,
    }
}

/// What the closed parts of some formulas have that the laws apply to.
#[derive(Default)]
struct Survey {
    totals: IndexSet<(Expr, Total)>,
    permutations: IndexSet<(Expr, [Expr; 4])>,
    updates: Vec<[Expr; 3]>,
    indices: IndexSet<Expr>,
    /// The arrays that a quantified formula compares cell by cell.
    compared: IndexSet<(Expr, Expr)>,
    /// The arrays that are read, without their updates, each with whether that is at a quantified index.
    read: FxHashSet<(Expr, bool)>,
}

impl Survey {
    fn of(formulas: &Formulas, roots: &[Expr]) -> Self {
        let mut survey = Self::default();
        let is_array = |a| formulas.sort(a) == Sort::Array && formulas.is_closed(a);
        for expr in formulas.walk(roots) {
            match (formulas.node(expr), formulas.is_closed(expr)) {
                ((Op::Call(Callee::Builtin(Builtin::Sum | Builtin::Count), _), args @ &[a, i, j, ..]), true) => {
                    survey.totals.insert((a, Total { i, j, value: args.get(3).copied() }));
                }
                ((Op::Call(Callee::Builtin(Builtin::Permutation), _), &[a, b, i, j]), true) => {
                    survey.permutations.insert((expr, [a, b, i, j]));
                }
                ((Op::Store, &[a, k, x]), true) if is_array(a) => survey.updates.push([a, k, x]),
                ((Op::Select, &[a, k]), is_closed) if is_array(a) => {
                    survey.read.insert((base(formulas, a), !is_closed));
                    survey.indices.extend(is_closed.then_some(k));
                }
                ((Op::Equal, &[left, right]), false) => {
                    if let ((Op::Select, &[a, k]), (Op::Select, &[b, l])) = (formulas.node(left), formulas.node(right))
                        && is_array(a)
                        && is_array(b)
                        && a != b
                        && k == l
                    {
                        survey.compared.insert((a, b));
                    }
                }
                _ => {}
            }
        }
        survey.totals.truncate(MOST_OF_EACH);
        survey.permutations.truncate(2 * MOST_OF_EACH);
        // What is to be shown comes last in a goal.
        survey.indices.reverse();
        survey.indices.truncate(MOST_OF_EACH);
        survey.compared.truncate(MOST_OF_EACH);
        survey
    }
}

fn base(formulas: &Formulas, mut array: Expr) -> Expr {
    while let (Op::Store, &[inner, ..]) = formulas.node(array) {
        array = inner;
    }
    array
}

/// Each part of the goals, with `true` if it may have to be shown and with `false` if it may be assumed.
fn roles(formulas: &Formulas, goals: &[Expr]) -> FxHashSet<(Expr, bool)> {
    let (mut roles, mut pending) = (FxHashSet::default(), Vec::from_iter(goals.iter().map(|&goal| (goal, true))));
    while let Some((expr, is_shown)) = pending.pop() {
        if roles.insert((expr, is_shown)) {
            let (op, args) = formulas.node(expr);
            for (place, &arg) in args.iter().enumerate() {
                match (op, place) {
                    (Op::Not | Op::Implies, 0) => pending.push((arg, !is_shown)),
                    (Op::And | Op::Or | Op::Implies | Op::Forall(_), _) | (Op::Ite, 1..) => {
                        pending.push((arg, is_shown))
                    }
                    _ => pending.extend([(arg, true), (arg, false)]),
                }
            }
        }
    }
    roles
}

/// The instances of the laws that bear on `goals`. The thorough choice is several times as large.
pub(super) fn laws(formulas: &mut Formulas, goals: &[Expr], is_thorough: bool) -> IndexSet<Expr> {
    let survey = Survey::of(formulas, goals);
    if survey.totals.is_empty() && survey.permutations.is_empty() {
        return IndexSet::new();
    }
    let roles = roles(formulas, goals);
    let having = |role| {
        let calls = survey.permutations.iter().filter(|&&(call, _)| roles.contains(&(call, role)));
        calls.map(|&(_, args)| args).collect::<Vec<_>>()
    };
    let (wanted, known) = (having(true), having(false));
    let mut choice = Choice { formulas, survey: &survey, known, is_thorough, truths: IndexSet::new() };

    let mut totals = survey.totals.clone();
    for [a, b, i, j] in wanted {
        let total = Total { i, j, value: Some(Builtin::Surplus.call(choice.formulas, &[a, b, i, j])) };
        choice.add(total, SURPLUS, &[("a", a), ("b", b)]);
        totals.extend([(a, total), (b, total)]);
    }
    for total in totals.iter().map(|&(_, total)| total).collect::<IndexSet<_>>() {
        let arrays = totals.iter().filter(|(_, other)| other.value.is_some() == total.value.is_some());
        let arrays =
            arrays.filter(|(_, other)| survey.totals.iter().any(|(_, given)| given == other) || *other == total);
        choice.relate(total, &arrays.map(|&(a, _)| a).collect());
    }
    for &(a, total) in &survey.totals {
        choice.bound(a, total);
    }
    choice.occurrences();
    choice.truths
}

struct Choice<'a> {
    formulas: &'a mut Formulas,
    survey: &'a Survey,
    /// The arguments of the permutations that may be assumed.
    known: Vec<[Expr; 4]>,
    is_thorough: bool,
    truths: IndexSet<Expr>,
}

impl Choice<'_> {
    fn add(&mut self, total: Total, law: &str, letters: &[(&str, Expr)]) {
        if self.truths.len() < MOST_INSTANCES {
            self.truths.insert(total.state(self.formulas, law, letters));
        }
    }

    /// How a total of one of these arrays depends on that of others.
    fn relate(&mut self, total: Total, arrays: &IndexSet<Expr>) {
        let survey = self.survey;
        self.updates(total);
        let mut pairs = survey.compared.clone();
        for (at, &a) in arrays.iter().enumerate() {
            pairs.extend(arrays[..at].iter().map(|&b| (b, a)));
        }
        for (a, b) in pairs.into_iter().take(MOST_OF_EACH) {
            self.agreement(a, b, total);
        }
        for [a, b, l, h] in self.known.clone() {
            self.add(total.over(l, h), PERMUTED, &[("a", a), ("b", b)]);
            if (l, h) != (total.i, total.j) {
                self.widening(a, b, total, total.over(l, h));
                if self.is_thorough {
                    self.widening(a, b, total.over(l, h), total);
                    self.updates(total.over(l, h));
                }
            }
        }

        let given = survey.totals.iter().filter(|(_, other)| other.value.is_some() == total.value.is_some());
        let mut ends: IndexSet<_> = given.flat_map(|(_, other)| [other.i, other.j]).collect();
        if self.is_thorough {
            ends.extend(self.known.iter().flat_map(|&[.., l, h]| [l, h]));
        }
        ends.retain(|&k| k != total.i && k != total.j);
        for &a in arrays {
            if self.is_thorough || survey.totals.contains(&(a, total)) {
                self.add(total, ENDS, &[("a", a)]);
                for &k in ends.iter().take(MOST_OF_EACH / 2) {
                    self.add(total, SPLIT, &[("a", a), ("k", k)]);
                    if self.is_thorough {
                        self.sign(a, total.over(total.i, k));
                        self.sign(a, total.over(k, total.j));
                    }
                }
            }
        }
    }

    fn updates(&mut self, total: Total) {
        for &[a, k, x] in &self.survey.updates {
            self.add(total, UPDATE, &[("a", a), ("k", k), ("x", x)]);
        }
    }

    /// Arrays that agree have one total. The thorough choice follows two cells at which they differ, as after a swap.
    fn agreement(&mut self, a: Expr, b: Expr, mut total: Total) {
        let differences = if self.is_thorough && self.survey.compared.contains(&(a, b)) { 2 } else { 0 };
        for left in (0..=differences).rev() {
            self.add(total, DIFFER, &[("a", a), ("b", b)]);
            self.add(total, AGREE, &[("a", a), ("b", b)]);
            if left > 0 {
                for &k in &self.survey.indices {
                    self.add(total, BEFORE, &[("a", a), ("b", b), ("k", k)]);
                }
                let k = Builtin::Difference.call(self.formulas, &[a, b, total.i, total.j]);
                self.add(total, NEXT, &[("a", a), ("b", b), ("k", k)]);
                total.i = total.state(self.formulas, "(+ k 1)", &[("k", k)]);
            }
        }
    }

    fn widening(&mut self, a: Expr, b: Expr, outer: Total, inner: Total) {
        self.add(outer, WIDEN, &[("a", a), ("b", b), ("l", inner.i), ("h", inner.j)]);
        for rest in [outer.over(outer.i, inner.i), outer.over(inner.j, outer.j)] {
            self.add(rest, DIFFER, &[("a", a), ("b", b)]);
        }
    }

    fn sign(&mut self, a: Expr, total: Total) {
        for law in if total.value.is_some() { &[COUNT_BOUNDS][..] } else { &[EXTREMES, SUM_SIGN] } {
            self.add(total, law, &[("a", a)]);
        }
    }

    /// What the cells of a range say of its total.
    fn bound(&mut self, a: Expr, total: Total) {
        self.sign(a, total);
        if self.is_thorough {
            let [whole, cell] = if total.value.is_some() { [COUNT_ALL, COUNT_CELL] } else { [SUM_BOUNDS, SUM_CELL] };
            self.add(total, EXTREMES, &[("a", a)]);
            self.add(total, whole, &[("a", a)]);
            for &k in &self.survey.indices {
                self.add(total, cell, &[("a", a), ("k", k)]);
            }
        }
    }

    /// That a cell of one array is somewhere in a permutation of it. The thorough choice follows it through two.
    fn occurrences(&mut self) {
        let is_read = |a, is_quantified| self.survey.read.contains(&(base(self.formulas, a), is_quantified));
        let mut steps: Vec<_> = self.known.iter().flat_map(|&[a, b, i, j]| [[a, b, i, j], [b, a, i, j]]).collect();
        steps.retain(|&[a, b, ..]| self.is_thorough || (is_read(a, false) || is_read(a, true)) && is_read(b, true));
        for &[a, b, i, j] in &steps {
            for &k in &self.survey.indices {
                let total = Total { i, j, value: None };
                let letters = [("a", a), ("b", b), ("k", k)];
                self.add(total, OCCURS, &letters);
                if self.is_thorough {
                    let k = total.state(self.formulas, "(position b i j (at a k))", &letters);
                    for &[_, c, i, j] in steps.iter().filter(|&&[from, to, ..]| from == b && to != a) {
                        self.add(total.over(i, j), OCCURS, &[("a", b), ("b", c), ("k", k)]);
                    }
                }
            }
        }
    }
}

/// The exact value of each call in `root`, should its range be short. This makes a small model a real one.
pub(super) fn short_ranges(formulas: &mut Formulas, root: Expr) -> Vec<Expr> {
    let survey = Survey::of(formulas, &[root]);
    let mut truths = Vec::new();
    for &(a, total) in &survey.totals {
        let (call, value) = (total.state(formulas, "(total a i j)", &[("a", a)]), written_out(formulas, a, total));
        truths.push(if_short(formulas, total, call, value));
    }
    for &(call, [a, b, i, j]) in &survey.permutations {
        let (range, mut same) = (Total { i, j, value: None }, Vec::new());
        for k in first_indices(formulas, i) {
            let total = Total { value: Some(formulas.select(a, k)), ..range };
            let letters = [("k", k), ("x", written_out(formulas, a, total)), ("y", written_out(formulas, b, total))];
            same.push(total.state(formulas, "(=> (< k j) (= x y))", &letters));
        }
        let value = formulas.all(same);
        truths.push(if_short(formulas, range, call, value));
    }
    truths
}

fn first_indices(formulas: &mut Formulas, i: Expr) -> [Expr; SHORT] {
    std::array::from_fn(|offset| {
        let offset = formulas.int(offset);
        formulas.add(i, offset)
    })
}

fn written_out(formulas: &mut Formulas, a: Expr, total: Total) -> Expr {
    let zero = formulas.int(0);
    first_indices(formulas, total.i).into_iter().fold(zero, |x, k| {
        total.state(formulas, "(+ x (ite (< k j) (term (at a k)) 0))", &[("a", a), ("k", k), ("x", x)])
    })
}

fn if_short(formulas: &mut Formulas, range: Total, call: Expr, value: Expr) -> Expr {
    let letters = [("k", formulas.int(SHORT)), ("x", call), ("y", value)];
    range.state(formulas, "(=> (<= (- j i) k) (= x y))", &letters)
}

#[cfg(test)]
mod tests;
