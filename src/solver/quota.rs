//! A bound on all the questions of one answer together, so that many hard ones cannot hold up a class.
//!
//! A question is charged by its outcome, whether or not that was remembered, so what is left does
//! not depend on who else has asked.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::cache::Reply;
use super::decision::Reason;

/// A question that Z3 settles is charged this fraction of its budget.
const SETTLED: u64 = 20;
/// The time allowed, in case Z3 overruns: this much for each question and each million units of its budget.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(super) struct Quota {
    whole: u64,
    used: AtomicU64,
    /// By the back end's clock.
    deadline: Duration,
}

impl Quota {
    /// As much as `questions` questions that each use up `budget`.
    pub fn new(questions: u32, budget: u32, now: Duration) -> Quota {
        let deadline = now + PATIENCE * questions * budget.div_ceil(1_000_000);
        Quota { whole: u64::from(questions) * u64::from(budget), used: AtomicU64::new(0), deadline }
    }

    /// Why nothing more may be asked, if that is so.
    pub fn exhaustion(&self, now: Duration) -> Option<Reason> {
        if self.used.load(Ordering::Relaxed) >= self.whole {
            return Some(Reason::Budget);
        }
        (now > self.deadline).then_some(Reason::Clock)
    }

    /// Charges for a question that had this budget.
    pub fn charge(&self, budget: u32, reply: &Result<Reply, Reason>) {
        let cost = match reply {
            Ok(Reply::Unsatisfiable | Reply::Satisfiable(_)) => u64::from(budget).div_ceil(SETTLED),
            Ok(Reply::Unknown) => budget.into(),
            Err(_) => self.whole.div_ceil(3),
        };
        self.used.fetch_add(cost, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hard_questions_use_it_up_sooner_than_easy_ones() {
        let asked = |answer: fn() -> Result<Reply, Reason>| {
            let quota = Quota::new(6, 100, Duration::ZERO);
            let mut count = 0;
            while quota.exhaustion(Duration::ZERO).is_none() {
                quota.charge(100, &answer());
                count += 1;
            }
            count
        };
        assert_eq!(asked(|| Ok(Reply::Unsatisfiable)), 120);
        assert_eq!(asked(|| Ok(Reply::Unknown)), 6);
        assert_eq!(asked(|| Err(Reason::Clock)), 3);
    }

    #[test]
    fn it_ends_at_its_deadline() {
        let start = Duration::from_secs(1000);
        let quota = Quota::new(2, 100, start);
        assert_eq!(quota.exhaustion(start + 2 * PATIENCE), None);
        assert_eq!(quota.exhaustion(start + 3 * PATIENCE), Some(Reason::Clock));
    }
}
