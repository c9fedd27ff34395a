//! Partial credit: the share of what the goal needs that a wrong answer has right.
//!
//! What the goal needs is worked out from the goal, never counted from the answer, so padding earns nothing.

mod commands;
mod credit;
mod model;
mod runs;
mod steps;
mod work;

pub use self::credit::Credit;
pub use self::model::{Model, Solution, Unmeasured};
pub use self::work::Attempt;
use super::goal::{Goal, GoalForm};
use crate::base::diagnostic::Code;
use crate::check::{Checked, Scope, Verdict};
use crate::syntax::proof::ItemKind;

impl Goal {
    /// What an attempt earns. Following a slip through never earns less than stopping at it.
    pub fn credit(&self, scope: &mut Scope, attempt: &Attempt) -> Result<Option<Credit>, Unmeasured> {
        let Some(answer) = attempt.work.last() else { return Ok(None) };
        let credits = match self.shape {
            GoalForm::Run { .. } => runs::credits(self, scope, attempt)?,
            GoalForm::Step | GoalForm::Other => steps::credits(self, scope, attempt)?,
            _ if attempt.conclusion.is_none() => Vec::new(),
            GoalForm::Triple { .. } if answer.item.kind != ItemKind::Program => commands::credits(scope, attempt),
            GoalForm::Triple { .. } | GoalForm::Procedure { .. } => vec![of_program(answer)],
        };
        Ok(Credit::best(credits))
    }
}

/// Half, for partial correctness where total was asked for. Obligations are not counted, since the
/// invariants `true` and `false` each meet all but one with no thought at all.
fn of_program(answer: &Checked) -> Credit {
    let mut faults = answer.faults.iter().filter(|fault| Verdict::given(fault) != Verdict::Valid);
    let is_correct = answer.omitted == 0 && faults.all(|fault| fault.code == Code::Variant);
    let detail = if is_correct { "correctness is shown, but not termination" } else { "correctness is not shown" };
    Credit::new(u64::from(is_correct), 2, "halves", detail)
}
