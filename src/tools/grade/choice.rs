//! Chooses which of a submission's answers to a problem is checked.

use super::answer::Paper;
use super::scores::{Mark, Status};
use super::task::Task;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;

impl Task {
    /// The mark of a submission on this problem, one of those that have these names.
    pub fn mark(&self, papers: &[Paper], names: &[&str]) -> Mark {
        match self.answers(papers, names)[..] {
            [] => self.marked(Status::Missing, self.near_miss(papers, names).into_iter().collect()),
            [answer] => self.judge(answer),
            [first, second, ..] => {
                let (file, line) = (first.paper.source.name(), first.paper.source.line(first.heading().start));
                self.refused(second.paper, self.twice(second.heading()).help(format!("the first is at {file}:{line}")))
            }
        }
    }

    pub fn twice(&self, second: Span) -> Fault {
        Fault::error(
            Code::Duplicate,
            second,
            format!("this is a second answer to {}, so neither counts", quoted(self.name())),
        )
    }
}
