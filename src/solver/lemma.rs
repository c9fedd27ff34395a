//! Lemmas, shown directly or by induction on an integer.

use indexmap::IndexSet;

use super::decide::Inquiry;
use super::decision::{Decision, Reason};
use super::formula::{Expr, Formulas, Op};
use super::handle::Solver;
use super::theory::Theory;

/// How many starting points an induction tries.
const MOST_BASES: usize = 3;

impl Solver {
    /// Decides `statement` for all values of its variables, and adds it to the theory if it is
    /// valid. With `induction`, one of its integer variables, it is shown by induction on that.
    pub(crate) fn lemma(&self, theory: &mut Theory, statement: Expr, induction: Option<Expr>) -> Decision {
        let outcome = match induction {
            None => self.decide(theory, statement),
            Some(n) => self.by_induction(theory, statement, n),
        };
        if outcome == Decision::Valid {
            theory.add_lemma(statement);
        }
        outcome
    }

    fn by_induction(&self, theory: &mut Theory, statement: Expr, n: Expr) -> Decision {
        for base in bases(&mut theory.formulas, statement, n) {
            let hypotheses = hypotheses(&mut theory.formulas, statement, n, base);
            match Inquiry::new(self, theory).assuming(hypotheses).decide(statement) {
                Decision::Undecided(Reason::Budget) => {}
                outcome => return outcome,
            }
        }
        Decision::Undecided(Reason::Budget)
    }
}

/// Where an induction starts: it climbs from a floor, or descends from a ceiling.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Base {
    /// Does not mention the variable of the induction.
    limit: Expr,
    is_floor: bool,
}

/// The bounds that the statement's hypothesis puts on `n`, floors first, with zero among those.
fn bases(formulas: &mut Formulas, statement: Expr, n: Expr) -> Vec<Base> {
    let mut bases = IndexSet::new();
    if let (Op::Implies, &[hypothesis, _]) = formulas.node(statement) {
        for part in formulas.conjuncts(hypothesis) {
            if let (Op::Less | Op::AtMost, &[a, b]) = formulas.node(part) {
                let (is_floor, limit) = if b == n { (true, a) } else { (false, b) };
                if (a == n || b == n) && !formulas.variables(limit).contains(&n) {
                    bases.insert(Base { limit, is_floor });
                }
            }
        }
    }
    bases.insert(Base { limit: formulas.int(0), is_floor: true });
    bases.sort_by_key(|base| !base.is_floor);
    bases.into_iter().take(MOST_BASES).collect()
}

/// The statement at every value between the base and `n`, but for `n` itself: at the nearest two
/// as they stand, and at all of them for any values of the variables that the base leaves free.
fn hypotheses(formulas: &mut Formulas, statement: Expr, n: Expr, base: Base) -> Vec<Expr> {
    let at = |formulas: &mut Formulas, m: Expr| {
        let (reached, earlier) = if base.is_floor {
            (formulas.at_most(base.limit, m), formulas.less(m, n))
        } else {
            (formulas.at_most(m, base.limit), formulas.less(n, m))
        };
        let (between, claim) = (formulas.and(reached, earlier), formulas.substitute(statement, &[(n, m)]));
        formulas.implies(between, claim)
    };
    let mut hypotheses = Vec::new();
    for distance in [1, 2] {
        let step = formulas.int(if base.is_floor { distance } else { -distance });
        let m = formulas.sub(n, step);
        hypotheses.push(at(formulas, m));
    }
    let (m, fixed) = (formulas.var("!m", formulas.sort(n)), formulas.variables(base.limit));
    let general = at(formulas, m);
    let mut free = formulas.variables(general);
    free.retain(|var| *var != n && !fixed.contains(var));
    hypotheses.push(free.into_iter().fold(general, |body, var| formulas.forall(var, body)));
    hypotheses
}
