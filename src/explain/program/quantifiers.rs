//! A quantifier that reaches further than was meant, or not as far.

use super::explainer::ProgramExplainer;
use crate::kernel::term::Term;
use crate::prove::hoare::{Obligation, PointId, Program};
use crate::solver::Operator::{self, And, Exists, Forall, Iff, Implies, Not, Or};
use crate::syntax::phrase::{Piece, Printer};

/// The most tokens and spaces in an assertion that is looked into.
const LONGEST: usize = 600;
/// How many ways to bracket one assertion are tried.
const MOST_TRIED: usize = 12;

/// An assertion with one quantifier bracketed in another way.
#[derive(Clone, Copy)]
struct Rebracketed {
    whole: Term,
    /// The part of it that has changed.
    part: Term,
}

impl ProgramExplainer<'_> {
    /// Says how to bracket a quantifier so that an assertion that is not valid would be.
    pub(super) fn misbracketed(&mut self, assertion: Term) -> Option<String> {
        self.bracket_hint(assertion, |this, whole| this.shows_quickly(whole))
    }

    /// The same for the assertion at `point`, which is at one end of a failed obligation.
    pub(super) fn misbracketed_point(
        &mut self,
        program: &Program,
        failed: &Obligation,
        point: PointId,
    ) -> Option<String> {
        let is_it = |it: &Obligation| (it.flow.origin, it.duty) == (failed.flow.origin, failed.duty);
        self.bracket_hint(program.points[point].assertion?, |this, whole| {
            let mut repaired = program.clone();
            repaired.points[point].assertion = Some(whole);
            this.all_hold(&repaired, is_it)
        })
    }

    fn bracket_hint(&mut self, assertion: Term, mut mends: impl FnMut(&mut Self, Term) -> bool) -> Option<String> {
        let printer = Printer::new(&self.language.grammar, self.terms).limit(LONGEST);
        if printer.pieces(assertion).last() == Some(&Piece::Ellipsis) {
            return None;
        }
        let right = self.rebracketings(assertion).into_iter().take(MOST_TRIED).find(|it| mends(self, it.whole))?;
        let right = self.printer().limit(LONGEST).text(right.part);
        Some(format!("a quantifier reaches as far right as it can, until a bracket ends it: this holds with `{right}`"))
    }

    fn rebracketings(&mut self, assertion: Term) -> Vec<Rebracketed> {
        let Some((operator, operands)) = self.split(assertion) else { return Vec::new() };
        let here = match operator {
            Forall | Exists => self.narrowed((operator, operands[0]), &[], operands[1]),
            And | Or | Implies | Iff => self.widened(operator, operands[0], operands[1]).into_iter().collect(),
            Not => Vec::new(),
            _ => return Vec::new(),
        };
        let mut all: Vec<Rebracketed> = here.into_iter().map(|part| Rebracketed { whole: part, part }).collect();
        for at in 0..operands.len() {
            for inner in self.rebracketings(operands[at]) {
                let mut operands = operands.clone();
                operands[at] = inner.whole;
                all.push(Rebracketed { whole: self.make(operator, &operands), ..inner });
            }
        }
        all
    }

    /// Each way to end the quantifier before a connective in `rest`, after which its variable is not used.
    /// Its body is `rest`, after the operands and connectives in `before`.
    fn narrowed(&mut self, quantifier: (Operator, Term), before: &[(Term, Operator)], rest: Term) -> Vec<Term> {
        let Some((connective @ (And | Or | Implies | Iff), operands)) = self.split(rest) else { return Vec::new() };
        let (left, right) = (operands[0], operands[1]);
        let mut all = self.narrowed(quantifier, &[before, &[(left, connective)]].concat(), right);
        if self.terms.is_free(quantifier.1, right) == Ok(false) {
            let body =
                before.iter().rfold(left, |body, &(operand, connective)| self.make(connective, &[operand, body]));
            let mut starts = self.narrowed(quantifier, before, left);
            starts.push(self.make(quantifier.0, &[quantifier.1, body]));
            all.extend(starts.into_iter().map(|start| self.make(connective, &[start, right])));
        }
        all
    }

    /// The quantifier on the left, with `right` in its reach, if that uses its variable.
    fn widened(&mut self, connective: Operator, left: Term, right: Term) -> Option<Term> {
        let Some((quantifier @ (Forall | Exists), operands)) = self.split(left) else { return None };
        let body = self.make(connective, &[operands[1], right]);
        (self.terms.is_free(operands[0], right) == Ok(true)).then(|| self.make(quantifier, &[operands[0], body]))
    }
}
