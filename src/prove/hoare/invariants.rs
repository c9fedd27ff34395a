//! Finds an invariant for a loop that states none, among the assertions beside it.

use super::flow::{Duty, Obligation};
use super::program::{Command, ConstructId, LoopHead, PointId, Position, Program};
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault};
use crate::solver::Decision;

/// A loop with no invariant, and the assertions that may serve.
struct Lacking {
    construct: ConstructId,
    point: PointId,
    candidates: Vec<(Position, PointId)>,
}

impl Verifier<'_> {
    /// Gives each such loop the first assertion that does best. A loop with none to try is a hole.
    pub(super) fn borrow_invariants(&mut self, program: &mut Program, remarks: &mut Vec<Fault>) {
        for lacking in lacking(program) {
            let mut best: Option<((bool, usize), Program)> = None;
            for &(position, lender) in &lacking.candidates {
                if lacking.candidates.len() == 1 {
                    lend(program, &lacking, position, lender);
                    break;
                }
                let mut trial = program.clone();
                lend(&mut trial, &lacking, position, lender);
                let score = self.score(&trial, lacking.point);
                if best.as_ref().is_none_or(|(least, _)| score < *least) {
                    best = Some((score, trial));
                }
                if score == (false, 0) {
                    break;
                }
            }
            if let Some((_, chosen)) = best {
                *program = chosen;
            } else if lacking.candidates.is_empty() {
                let warning =
                    Fault::warning(Code::Hole, program.points[lacking.point].span, "this loop has no invariant");
                remarks.push(
                    warning.help("write `invariant { … }` before its body, or an assertion just before the loop"),
                );
            }
        }
    }

    /// Whether the assertion is shown to be no invariant, and how many of the loop's obligations fail with it.
    fn score(&mut self, program: &Program, invariant: PointId) -> (bool, usize) {
        let mut failed: Vec<Obligation> = self.obligations(program);
        failed.retain(|obligation| {
            let goal = self.goal(&obligation.flow, obligation.claim);
            obligation.touches(invariant)
                && !matches!(obligation.duty, Duty::Bounded(_) | Duty::Falls(_))
                && matches!(self.decide(goal), Ok(Decision::Refuted(_)))
        });
        (failed.iter().any(|obligation| obligation.duty.point() == Some(invariant)), failed.len())
    }
}

/// In the order of the text.
fn lacking(program: &Program) -> Vec<Lacking> {
    let top = [&[Command::Assert(0)], &program.body[..]].concat();
    let inner = program.constructs.iter().flat_map(|construct| &construct.edges).map(|edge| &edge.body);
    let mut all = Vec::new();
    for block in inner.chain([&top]) {
        for (at, &command) in block.iter().enumerate() {
            let Command::Construct(construct) = command else { continue };
            let own = &program.constructs[construct];
            let Some((_, point)) = own.invariant.filter(|&(_, point)| program.points[point].clauses.is_empty()) else {
                continue;
            };
            let body = own.edges.iter().map(|edge| &edge.body).find(|body| !body.is_empty());
            let places = [
                (Position::Before, block[..at].last()),
                (Position::First, body.and_then(|body| body.first())),
                (Position::Last, body.and_then(|body| body.last())),
            ];
            let assertion = |(position, command): (Position, Option<&Command>)| match *command? {
                Command::Assert(lender) => Some((position, lender)),
                Command::Construct(_) => None,
            };
            all.push(Lacking { construct, point, candidates: places.into_iter().filter_map(assertion).collect() });
        }
    }
    all.sort_by_key(|lacking| lacking.point);
    all
}

fn lend(program: &mut Program, lacking: &Lacking, position: Position, lender: PointId) {
    let mut point = program.points[lender].clone();
    (point.carried, point.head) =
        (Vec::new(), Some(LoopHead { construct: lacking.construct, borrowed: Some(position) }));
    program.points[lacking.point] = point;
    // As an assertion it would make the body forget the guard.
    if position == Position::First {
        for edge in &mut program.constructs[lacking.construct].edges {
            edge.body.retain(|&command| command != Command::Assert(lender));
        }
    }
}
