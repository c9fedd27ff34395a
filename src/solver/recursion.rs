//! The recursive calls in a function's body, each under the conditions on which it is reached.

use rustc_hash::FxHashMap;

use super::formula::{Callee, Expr, Formulas, FunctionId, Op};
use crate::kernel::term::deeper;

/// A claim about one recursive call, given each parameter with its argument.
type Claim<'a> = dyn Fn(&mut Formulas, &[(Expr, Expr)]) -> Expr + 'a;

/// That `claim` holds of every recursive call that an evaluation of the body reaches.
pub(super) fn at_each_call(
    formulas: &mut Formulas,
    function: FunctionId,
    parameters: &[Expr],
    body: Expr,
    claim: &Claim<'_>,
) -> Expr {
    Calls { formulas, function, parameters, claim, done: FxHashMap::default(), binders: 0 }.at(body)
}

struct Calls<'a> {
    formulas: &'a mut Formulas,
    function: FunctionId,
    parameters: &'a [Expr],
    claim: &'a Claim<'a>,
    done: FxHashMap<Expr, Expr>,
    binders: usize,
}

impl Calls<'_> {
    fn at(&mut self, expr: Expr) -> Expr {
        if let Some(&claim) = self.done.get(&expr) {
            return claim;
        }
        let (op, mut args) = (self.formulas.op(expr), self.formulas.args(expr));
        if let Op::Forall(sort) = op {
            self.binders += 1;
            let any = self.formulas.var(&format!("!b{}", self.binders), sort);
            args[0] = self.formulas.instantiate(args[0], &[any]);
        }
        let mut claims = Vec::new();
        for (place, &arg) in args.iter().enumerate() {
            let claim = deeper(|| self.at(arg));
            let reached = match (op, place) {
                _ if self.formulas.as_bool(claim) == Some(true) => continue,
                (Op::Ite | Op::And | Op::Implies, 1) => args[0],
                (Op::Ite, 2) | (Op::Or, 1) => self.formulas.not(args[0]),
                _ => self.formulas.bool(true),
            };
            claims.push(self.formulas.implies(reached, claim));
        }
        if matches!(op, Op::Call(Callee::User(f), _) if f == self.function) {
            let arguments: Vec<_> = self.parameters.iter().copied().zip(args).collect();
            claims.push((self.claim)(self.formulas, &arguments));
        }
        let claim = self.formulas.all(claims);
        self.done.insert(expr, claim);
        claim
    }
}
