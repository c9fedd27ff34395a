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

/// The laws, at the divisions in `root`.
pub(super) fn laws(formulas: &mut Formulas, root: Expr) -> Vec<Expr> {
    let nodes = formulas.walk(&[root]).into_iter().filter(|&expr| formulas.is_closed(expr));
    let (mut divisions, mut products) = (IndexSet::new(), Vec::new());
    for expr in nodes {
        match formulas.node(expr) {
            (Op::Div | Op::Mod, &[a, b]) => _ = divisions.insert([a, b]),
            (Op::Mul, &[a, b]) => products.extend([[a, b], [b, a]]),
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
        for guess in guesses(formulas, b, &others, multipliers) {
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
