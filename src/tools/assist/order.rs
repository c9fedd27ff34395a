//! The order in which a writer is told of faults.
//!
//! A slip in a premise often makes the step that uses it wrong too. That step is written first, but the slip is the
//! one to mend.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::draft::Draft;
use crate::base::diagnostic::Diagnostic;
use crate::check::{Checked, Mark, Report};

pub struct Order<'a> {
    draft: &'a Draft,
    /// By where each wrong step starts: where it ends, and where the last of the steps above it does.
    wrong: BTreeMap<usize, (usize, usize)>,
}

impl Order<'_> {
    pub fn new(draft: &Draft) -> Order<'_> {
        Order { draft, wrong: BTreeMap::new() }
    }

    pub fn note(&mut self, checked: &Checked) {
        // A drawn tree has its premises first as it is.
        for written in checked.written.iter().filter(|written| !written.tree.is_drawn) {
            let steps = &written.tree.steps;
            for (step, _) in steps.iter().zip(&written.marks).filter(|(_, mark)| **mark == Mark::Wrong) {
                let own = self.draft.range(step.judgement.to(step.name));
                let last = self.draft.range(steps[step.end as usize - 1].name);
                self.wrong.insert(own.start, (own.end, last.end));
            }
        }
    }

    /// Sorts each proof's diagnostics, and gives the numbers that they had before.
    pub fn arrange(&self, report: &mut Report) -> Vec<Vec<usize>> {
        let mut all = Vec::new();
        for proof in &mut report.proofs {
            let mut numbered: Vec<(usize, Diagnostic)> = (1..).zip(proof.diagnostics.drain(..)).collect();
            numbered.sort_by_cached_key(|(_, diagnostic)| self.rank(diagnostic));
            let numbers;
            (numbers, proof.diagnostics) = numbered.into_iter().unzip();
            all.push(numbers);
        }
        all
    }

    /// A wrong step counts as written where its premises end. Of several that end together, the innermost is first.
    fn rank(&self, diagnostic: &Diagnostic) -> Option<(usize, Reverse<usize>)> {
        let at = diagnostic.file.is_none().then(|| self.draft.place(diagnostic).start)?;
        Some(match self.wrong.range(..=at).next_back() {
            Some((&start, &(end, last))) if at <= end => (last, Reverse(start)),
            _ => (at, Reverse(at)),
        })
    }
}
