//! The definitions of the built-in functions, and the laws that Z3 is told of them.
//!
//! Every definition and law here is trusted. The tests evaluate each one over a wide range.

use super::builtin::Builtin;
use super::formula::{Callee, Expr, Formulas, Op};
use super::{prefix, ranges};

/// Facts about calls. `a` and `b` are the arguments of one call, `c` and `d` those of another.
pub(super) struct Laws {
    /// Stated at every call in a question.
    pub basic: &'static [&'static str],
    /// Stated when the basic ones were not enough.
    pub further: &'static [&'static str],
    /// Stated with the further ones, for every two calls.
    pub pairs: &'static [&'static str],
}

const NO_LAWS: Laws = Laws { basic: &[], further: &[], pairs: &[] };

const GCD: Laws = Laws {
    basic: &[
        "(<= 0 (gcd a b))",
        "(= (= (gcd a b) 0) (and (= a 0) (= b 0)))",
        "(=> (or (= a 0) (= a b)) (= (gcd a b) (abs b)))",
        "(= (gcd a b) (gcd b a))",
        "(= (gcd a b) (gcd (- a b) b))",
        "(= (gcd a b) (gcd a (- b a)))",
    ],
    further: &[
        "(or (= a 0) (and (<= (gcd a b) (abs a)) (= (mod a (gcd a b)) 0)))",
        "(or (= b 0) (and (<= (gcd a b) (abs b)) (= (mod b (gcd a b)) 0)))",
        "(or (= a 0) (= (gcd a b) (gcd a (mod b a))))",
        "(= (gcd a b) (gcd (- 0 a) b))",
        "(= (gcd a b) (gcd a (- 0 b)))",
        "(=> (and (= (mod a 2) 0) (= (mod b 2) 0)) (= (gcd a b) (* 2 (gcd (div a 2) (div b 2)))))",
        "(=> (and (= (mod a 2) 0) (= (mod b 2) 1)) (= (gcd a b) (gcd (div a 2) b)))",
        "(=> (and (= (mod a 2) 1) (= (mod b 2) 0)) (= (gcd a b) (gcd a (div b 2))))",
    ],
    pairs: &[],
};

const FACT: Laws = Laws {
    basic: &["(<= 1 (fact a))"],
    further: &["(<= a (fact a))"],
    pairs: &["(=> (<= a c) (and (<= (fact a) (fact c)) (= (mod (fact c) (fact a)) 0)))"],
};

const POW: Laws = Laws {
    basic: &[
        "(=> (< 0 a) (< 0 (pow a b)))",
        "(=> (and (<= 0 b) (= (mod b 2) 0)) (= (pow a b) (pow (* a a) (div b 2))))",
        "(=> (and (<= 0 b) (= (mod b 2) 1)) (= (pow a b) (* a (pow (* a a) (div b 2)))))",
    ],
    further: &[
        "(=> (= a 1) (= (pow a b) 1))",
        "(= (= (pow a b) 0) (and (= a 0) (< 0 b)))",
        "(=> (< 1 a) (< b (pow a b)))",
        "(=> (= (mod b 2) 0) (= (pow a b) (* (pow a (div b 2)) (pow a (div b 2)))))",
    ],
    pairs: &[
        "(=> (and (= a c) (and (<= 0 b) (<= 0 d))) (= (pow a (+ b d)) (* (pow a b) (pow c d))))",
        "(=> (= b d) (= (pow (* a c) b) (* (pow a b) (pow c d))))",
        "(=> (and (and (< 0 a) (<= a c)) (<= b d)) (<= (pow a b) (pow c d)))",
        "(=> (and (and (< 1 a) (= a c)) (and (<= 0 b) (< b d))) (< (pow a b) (pow c d)))",
    ],
};

const FIB: Laws = Laws {
    basic: &["(=> (< 0 a) (< 0 (fib a)))"],
    further: &["(<= (- a 1) (fib a))"],
    pairs: &["(=> (<= a c) (<= (fib a) (fib c)))"],
};

impl Builtin {
    /// A call with arguments of the sorts of [`Self::parameters`].
    pub(crate) fn call(self, formulas: &mut Formulas, args: &[Expr]) -> Expr {
        let is_written_out = matches!(self, Self::Abs | Self::Min | Self::Max | Self::Odd | Self::Even);
        let written_out = if is_written_out { self.unfold(formulas, args) } else { None };
        written_out.unwrap_or_else(|| formulas.make(Op::Call(Callee::Builtin(self), self.result()), args))
    }

    pub(super) fn unfold(self, formulas: &mut Formulas, args: &[Expr]) -> Option<Expr> {
        let definition = match self {
            Self::Abs => "(ite (< a 0) (- 0 a) a)",
            Self::Min => "(ite (<= a b) a b)",
            Self::Max => "(ite (<= a b) b a)",
            Self::Gcd => "(ite (= b 0) (abs a) (gcd b (mod a b)))",
            Self::Fact => "(ite (<= a 0) 1 (* a (fact (- a 1))))",
            Self::Pow => "(ite (<= b 0) 1 (* a (pow a (- b 1))))",
            Self::Fib => "(ite (<= a 1) a (+ (fib (- a 1)) (fib (- a 2))))",
            Self::Odd => "(= (mod a 2) 1)",
            Self::Even => "(= (mod a 2) 0)",
            _ => return ranges::definition(formulas, self, args),
        };
        Some(state(formulas, definition, args, &[]))
    }

    pub(super) fn laws(self) -> &'static Laws {
        match self {
            Self::Gcd => &GCD,
            Self::Fact => &FACT,
            Self::Pow => &POW,
            Self::Fib => &FIB,
            _ => &NO_LAWS,
        }
    }
}

/// A law or a definition, at the arguments of one call or two.
pub(super) fn state(formulas: &mut Formulas, text: &str, first: &[Expr], second: &[Expr]) -> Expr {
    prefix::read(formulas, text, &mut |formulas, name, args| match name {
        "a" => first[0],
        "b" => first[1],
        "c" => second[0],
        "d" => second[1],
        _ => Builtin::named(name).expect("a built-in function").call(formulas, args),
    })
}
