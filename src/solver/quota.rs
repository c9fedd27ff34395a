//! A bound on all the questions of one answer together, so that many hard ones cannot hold up a class.
//!
//! A question is charged by its outcome, whether or not that was remembered, so what is left does
//! not depend on who else has asked.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::Reason;
use super::z3::Finding;

/// A question that Z3 settles is charged this fraction of its budget.
const SETTLED: u64 = 20;
/// The backstop, for each budget's worth of the quota and each million units of that budget.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(super) struct Quota {
    whole: u64,
    used: AtomicU64,
    deadline: Instant,
}

impl Quota {
    /// As much as `questions` questions that each use up `budget`.
    pub fn new(questions: u32, budget: u32) -> Quota {
        let deadline = Instant::now() + PATIENCE * questions * budget.div_ceil(1_000_000);
        Quota { whole: u64::from(questions) * u64::from(budget), used: AtomicU64::new(0), deadline }
    }

    /// Why nothing more may be asked, if that is so.
    pub fn end(&self) -> Option<Reason> {
        let is_used = self.used.load(Ordering::Relaxed) >= self.whole;
        is_used.then_some(Reason::Budget).or((Instant::now() > self.deadline).then_some(Reason::Clock))
    }

    /// Asks a question that has this budget, if any of the quota is left.
    pub fn spend(&self, budget: u32, ask: impl FnOnce() -> Result<Finding, Reason>) -> Result<Finding, Reason> {
        self.end().map_or(Ok(()), Err)?;
        let answer = ask();
        let cost = match answer {
            Ok(Finding::Unsatisfiable | Finding::Satisfiable(_)) => u64::from(budget).div_ceil(SETTLED),
            Ok(Finding::Unknown) => budget.into(),
            Err(_) => self.whole.div_ceil(3),
        };
        self.used.fetch_add(cost, Ordering::Relaxed);
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hard_questions_use_it_up_sooner_than_easy_ones() {
        let asked = |answer: fn() -> Result<Finding, Reason>| {
            let quota = Quota::new(6, 100);
            (0..1000).take_while(|_| !matches!(quota.spend(100, answer), Err(Reason::Budget))).count()
        };
        assert_eq!(asked(|| Ok(Finding::Unsatisfiable)), 120);
        assert_eq!(asked(|| Ok(Finding::Unknown)), 6);
        assert_eq!(asked(|| Err(Reason::Clock)), 3);
    }
}
