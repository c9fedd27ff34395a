//! Chooses which of a submission's answers to a problem counts.
//!
//! Only one can, or a student could hand in every guess. An editor's backup counts only where no other
//! file has an answer, and copies of one answer are that answer.

use super::answer::{Answer, Paper};
use super::scores::{Mark, Status};
use super::target::Target;
use super::task::Task;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;

/// How many copies of an answer are checked, to see that they agree.
const COPIES_CHECKED: usize = 4;

impl Task {
    /// The mark of a submission on this problem. `names` are those of all the problems.
    /// What the instructor should know, and the mark does not say, is added to `notes`.
    pub fn mark(&self, papers: &[Paper], names: &[&str], notes: &mut Vec<String>) -> Mark {
        if let Target::Manual = self.goal {
            return self.collect(papers, names, notes);
        }
        let mut answers = self.answers(papers, names);
        let mut backups = Vec::new();
        if answers.iter().any(|answer| !answer.paper.is_backup) {
            backups.extend(answers.extract_if(.., |answer| answer.paper.is_backup));
        }
        let Some((&first, others)) = answers.split_first() else {
            let near_miss = self.near_miss(papers, names);
            if near_miss.is_none()
                && let Some(place) = self.unclaimed(papers, names)
            {
                notes.push(format!("{} is missing, and what is at {place} was not graded", self.name()));
            }
            return self.marked(Status::Missing, near_miss.into_iter().collect());
        };
        if let Some(&other) = others.iter().find(|other| !other.reads_like(first)) {
            return self.two_versions(first, other);
        }
        // Text that reads alike can differ in its indentation, or in the definitions and helpers that it uses.
        let mark = self.judge(first);
        for &copy in others.iter().take(COPIES_CHECKED - 1) {
            let again = self.judge(copy);
            if (again.verdict, again.score) != (mark.verdict, mark.score) {
                return self.two_versions(first, copy);
            }
        }
        if !mark.passed()
            && let Some(backup) = backups.iter().find(|backup| backup.paper.source.text() != first.paper.source.text())
        {
            notes.push(format!("{} is also in a backup, which was not graded ({})", self.name(), backup.place()));
        }
        mark
    }

    fn two_versions(&self, first: Answer, second: Answer) -> Mark {
        self.refused(second.paper, self.twice(second.heading()).help(format!("the first is at {}", first.place())))
    }

    pub fn twice(&self, second: Span) -> Fault {
        let message = format!("this is a second answer to {}, so neither counts", quoted(self.name()));
        Fault::error(Code::Duplicate, second, message)
    }
}
