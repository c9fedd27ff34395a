//! Reads the prefix notation in which the laws of the built-in functions are written.
//!
//! Its input is part of this crate and never a user's, so a malformed text is a bug and panics.

use super::formula::{Expr, Formulas};

/// Gives the meaning of a name that is no operator, applied to some arguments.
type Names<'a> = dyn FnMut(&mut Formulas, &str, &[Expr]) -> Expr + 'a;

pub(super) fn read(formulas: &mut Formulas, text: &str, names: &mut Names<'_>) -> Expr {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let mut words = spaced.split_whitespace();
    let mut open: Vec<(&str, Vec<Expr>)> = Vec::new();
    loop {
        let mut next = || words.next().expect("a whole formula");
        let expr = match next() {
            "(" => {
                open.push((next(), Vec::new()));
                continue;
            }
            ")" => {
                let (head, args) = open.pop().expect("balanced brackets");
                apply(formulas, head, &args, names)
            }
            word => apply(formulas, word, &[], names),
        };
        match open.last_mut() {
            Some((_, args)) => args.push(expr),
            None => return expr,
        }
    }
}

fn apply(formulas: &mut Formulas, head: &str, args: &[Expr], names: &mut Names<'_>) -> Expr {
    match (head, args) {
        ("+", &[a, b]) => formulas.add(a, b),
        ("-", &[a, b]) => formulas.sub(a, b),
        ("*", &[a, b]) => formulas.mul(a, b),
        ("div", &[a, b]) => formulas.div(a, b),
        ("mod", &[a, b]) => formulas.rem(a, b),
        ("<", &[a, b]) => formulas.less(a, b),
        ("<=", &[a, b]) => formulas.at_most(a, b),
        ("=", &[a, b]) => formulas.equal(a, b),
        ("and", &[a, b]) => formulas.and(a, b),
        ("or", &[a, b]) => formulas.or(a, b),
        ("=>", &[a, b]) => formulas.implies(a, b),
        ("ite", &[condition, a, b]) => formulas.ite(condition, a, b),
        _ => match head.parse::<i64>() {
            Ok(value) => formulas.int(value),
            Err(_) => names(formulas, head, args),
        },
    }
}
