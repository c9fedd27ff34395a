//! A share of a problem's points, and the line that accounts for it.

use std::collections::BTreeSet;

use crate::base::diagnostic::listed;
use crate::base::source::Span;

/// How many lines an account names.
const NAMED: usize = 4;

pub struct Credit {
    part: u64,
    pub whole: u64,
    /// What is counted, in the plural.
    unit: &'static str,
    detail: String,
    /// A triple that would forfeit some of the share if it were false, and that Z3 could not settle.
    pub doubt: Option<Span>,
}

impl Credit {
    pub fn new(part: u64, whole: u64, unit: &'static str, detail: impl Into<String>) -> Credit {
        Credit { part, whole, unit, detail: detail.into(), doubt: None }
    }

    /// For steps that are the goal's own, and steps that are right only given the slips on these lines.
    pub fn following(own: u64, followed: u64, whole: u64, slips: &BTreeSet<usize>) -> Credit {
        let part = own.saturating_add(followed);
        let detail = if followed == 0 || slips.is_empty() {
            format!("{part} right")
        } else {
            format!("{own} right, {followed} right given {}", on_lines("slip", slips))
        };
        Credit::new(part, whole, "steps", detail)
    }

    /// The same steps, of a run whose ending is one more.
    pub fn with_ending(self) -> Credit {
        Credit { whole: self.whole + 1, detail: self.detail + "; the ending is one step", ..self }
    }

    /// The largest share, and of equal ones the last.
    pub fn best(credits: Vec<Credit>) -> Option<Credit> {
        let scaled = |own: &Credit, other: &Credit| u128::from(own.part) * u128::from(other.whole);
        credits.into_iter().filter(|credit| credit.whole > 0).max_by(|a, b| scaled(a, b).cmp(&scaled(b, a)))
    }

    /// It is never the whole, since the answer is not valid.
    pub fn part(&self) -> u64 {
        self.part.min(self.whole.saturating_sub(1))
    }

    pub fn basis(&self) -> String {
        let less = if self.part() < self.part { ", less one since the answer is not valid" } else { "" };
        let unit = if self.whole == 1 { self.unit.trim_end_matches('s') } else { self.unit };
        format!("{} of {} {unit}: {}{less}", self.part(), self.whole, self.detail)
    }
}

/// `the slip on line 4`, or `the slips on lines 4 and 8`.
pub fn on_lines(noun: &str, lines: &BTreeSet<usize>) -> String {
    let mut named: Vec<String> = lines.iter().take(NAMED).map(usize::to_string).collect();
    named.extend((lines.len() > NAMED).then(|| "others".to_owned()));
    let s = if lines.len() == 1 { "" } else { "s" };
    format!("the {noun}{s} on line{s} {}", listed(&named, "and"))
}
