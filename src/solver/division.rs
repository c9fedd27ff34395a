//! Laws of division, which Z3 is slow to find for itself where a divisor or a factor is a variable.
//!
//! Each is trusted to hold for all integers. The tests evaluate it over a wide range.

use indexmap::IndexSet;
use num_traits::ToPrimitive;

use super::formula::{Expr, Formulas, Op};
use super::laws::state;

/// How many divisions are looked at, and how many guesses each quotient is compared with.
const MOST_DIVISIONS: usize = 6;
const MOST_GUESSES: usize = 24;
/// At how many remainders the linear laws are stated.
const MOST_REMAINDERS: usize = 48;
/// Up to this divisor, each remainder of a factor is a case of its own.
const SMALL_DIVISOR: u32 = 6;

/// `a / b`, compared with a guess `c`.
pub(super) const QUOTIENT: &str = "(=> (< 0 b) (and
    (and (= (<= c (div a b)) (<= (* c b) a)) (= (<= (div a b) c) (< a (+ (* c b) b))))
    (=> (= (div a b) c) (= (mod a b) (- a (* c b))))))";
/// `a % b`.
pub(super) const REMAINDER: &str =
    "(=> (< 0 b) (and (= a (+ (* (div a b) b) (mod a b))) (and (<= 0 (mod a b)) (< (mod a b) b))))";
/// `(a * c) % b`, where `d` leaves the same remainder as `a`.
pub(super) const FACTOR: &str =
    "(=> (and (< 0 b) (or (= a (mod d b)) (= (mod a b) (mod d b)))) (= (mod (* a c) b) (mod (* d c) b)))";

/// `a % b`, in terms that are linear.
pub(super) const RANGE: &str = "(or (= b 0) (and
    (and (and (<= 0 (mod a b)) (< (mod a b) (abs b))) (=> (= a b) (= (mod a b) 0)))
    (=> (< (abs a) (abs b)) (= (mod a b) (ite (< a 0) (+ a (abs b)) a)))))";
/// `(a + c) % b`.
pub(super) const SUM: &str = "(=> (< 0 b) (or
    (= (mod (+ a c) b) (+ (mod a b) (mod c b))) (= (mod (+ a c) b) (- (+ (mod a b) (mod c b)) b))))";
/// `(a - c) % b`.
pub(super) const DIFFERENCE: &str = "(=> (< 0 b) (or
    (= (mod (- a c) b) (- (mod a b) (mod c b))) (= (mod (- a c) b) (+ (- (mod a b) (mod c b)) b))))";
/// `(a % c) % b`.
pub(super) const NESTED: &str = "(=> (and (and (< 0 b) (< 0 c)) (= (mod c b) 0)) (= (mod (mod a c) b) (mod a b)))";

/// `a / b`, where it is plain.
pub(super) const PLAIN: &str = "(=> (< 0 b) (and (=> (= b 1) (= (div a b) a)) (=> (= a b) (= (div a b) 1))))";
/// `a / b` and `a / d`, where `b` is `c * d` and divides `a`.
pub(super) const EXACT: &str = "(=> (and (and (< 0 b) (< 0 d)) (and (= b (* c d)) (= (mod a b) 0)))
    (and (= (div a d) (* (div a b) c)) (= (div a d) (* c (div a b)))))";

/// The laws of exact division, at the quotients by a variable in `root` and the products in `known`.
pub(super) fn exact_laws(formulas: &mut Formulas, root: Expr, known: &[Expr]) -> Vec<Expr> {
    let quotients = by_variables(formulas, Op::Div, &[root], MOST_DIVISIONS);
    let products = formulas
        .walk(known)
        .into_iter()
        .filter(|&expr| formulas.is_closed(expr))
        .filter_map(|expr| factors(formulas, expr));
    let products: Vec<_> = products.flat_map(|[c, d]| [[c, d], [d, c]]).collect();
    let mut truths = Vec::new();
    for &[a, b] in &quotients {
        truths.push(state(formulas, PLAIN, &[a, b], &[]));
        for product in products.iter().filter(|&&[_, d]| d != b && quotients.contains(&[a, d])).take(MOST_GUESSES) {
            truths.push(state(formulas, EXACT, &[a, b], product));
        }
    }
    truths
}

/// The operands of the first few quotients, or remainders, whose divisor is no numeral.
pub(super) fn by_variables(formulas: &Formulas, op: Op, roots: &[Expr], most: usize) -> Vec<[Expr; 2]> {
    let operands = |expr| match formulas.node(expr) {
        (own, &[a, b]) if own == op && formulas.is_closed(expr) && formulas.as_int(b).is_none() => Some([a, b]),
        _ => None,
    };
    formulas.walk(roots).into_iter().filter_map(operands).take(most).collect()
}

/// The laws that bring in no product, at the remainders by a variable in `roots`.
pub(super) fn linear_laws(formulas: &mut Formulas, roots: &[Expr]) -> Vec<Expr> {
    let mut truths = IndexSet::new();
    for [whole, b] in by_variables(formulas, Op::Mod, roots, MOST_REMAINDERS) {
        truths.insert(state(formulas, RANGE, &[whole, b], &[]));
        let (law, a, c) = match formulas.node(proper(formulas, whole)) {
            (Op::Add, &[a, c]) => (SUM, a, c),
            (Op::Sub, &[a, c]) => (DIFFERENCE, a, c),
            (Op::Mod, &[a, c]) => (NESTED, a, c),
            _ => continue,
        };
        truths.insert(state(formulas, law, &[a, b], &[c]));
        truths.extend([a, c].map(|part| state(formulas, RANGE, &[part, b], &[])));
    }
    truths.into_iter().collect()
}

/// A division without its case for zero. Anything else is left as it is.
fn proper(formulas: &Formulas, expr: Expr) -> Expr {
    match formulas.node(expr) {
        (Op::Ite, &[_, unspecified, result]) if matches!(formulas.op(unspecified), Op::DivByZero | Op::ModByZero) => {
            result
        }
        _ => expr,
    }
}

/// The laws, at the divisions in `root`.
pub(super) fn laws(formulas: &mut Formulas, root: Expr) -> Vec<Expr> {
    let nodes = formulas.walk(&[root]).into_iter().filter(|&expr| formulas.is_closed(expr));
    let (mut divisions, mut products, mut equations) = (IndexSet::new(), Vec::new(), Vec::new());
    for expr in nodes {
        match formulas.node(expr) {
            (Op::Div | Op::Mod, &[a, b]) => _ = divisions.insert([a, b]),
            (Op::Mul, &[a, b]) => products.extend([[a, b], [b, a]]),
            (Op::Equal, &[a, b]) => equations.extend([[proper(formulas, a), b], [proper(formulas, b), a]]),
            _ => {}
        }
    }
    divisions.retain(|&[a, b]| formulas.as_int(b).is_none() || factors(formulas, a).is_some());
    divisions.truncate(MOST_DIVISIONS);

    let mut truths = IndexSet::new();
    for &[a, b] in &divisions {
        if let Some(divisor) = formulas.as_int(b) {
            let cases = divisor.to_u32().filter(|&divisor| divisor <= SMALL_DIVISOR).unwrap_or(0);
            let remainders: Vec<Expr> = (0..cases).map(|remainder| formulas.int(remainder)).collect();
            truths.extend(of_factors(formulas, [a, b], &remainders));
            continue;
        }
        let others: Vec<Expr> = divisions.iter().filter(|it| it[0] != a && it[1] == b).map(|it| it[0]).collect();
        let multipliers: Vec<Expr> = products.iter().filter(|it| it[1] == b).map(|it| it[0]).collect();
        truths.insert(state(formulas, REMAINDER, &[a, b], &[]));
        truths.extend(of_factors(formulas, [a, b], &others));
        let quotient = formulas.make(Op::Div, &[a, b]);
        let equated = equations.iter().filter(|it| it[0] == quotient).map(|it| it[1]).take(MOST_DIVISIONS);
        for guess in guesses(formulas, b, &others, multipliers).into_iter().chain(equated) {
            truths.insert(state(formulas, QUOTIENT, &[a, b], &[guess]));
        }
    }
    truths.into_iter().collect()
}

/// The factors of a product, if neither is a numeral.
fn factors(formulas: &Formulas, product: Expr) -> Option<[Expr; 2]> {
    let (Op::Mul, &[a, b]) = formulas.node(product) else { return None };
    (formulas.as_int(a).is_none() && formulas.as_int(b).is_none()).then_some([a, b])
}

fn of_factors(formulas: &mut Formulas, [product, divisor]: [Expr; 2], likes: &[Expr]) -> Vec<Expr> {
    let orders = factors(formulas, product).into_iter().flat_map(|[a, c]| [[a, c], [c, a]]);
    let cases = orders.flat_map(|order| likes.iter().map(move |&like| (order, like)));
    cases.map(|([a, c], like)| state(formulas, FACTOR, &[a, divisor], &[c, like])).collect()
}

/// What a quotient by `divisor` may be: what that is multiplied by, the quotient of another
/// dividend, or a neighbour, a sum or a difference of these.
fn guesses(formulas: &mut Formulas, divisor: Expr, dividends: &[Expr], mut known: Vec<Expr>) -> IndexSet<Expr> {
    known.extend(dividends.iter().map(|&dividend| formulas.div(dividend, divisor)));
    let mut guesses = formulas.combinations(&known);
    guesses.truncate(MOST_GUESSES);
    guesses
}
