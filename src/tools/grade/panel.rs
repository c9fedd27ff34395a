//! What a course's page shows of an assignment: the problems, and the score of the text that is being written.

use serde::Serialize;

use super::answer::Paper;
use super::scores::{Mark, Status};
use super::task::Task;
use super::{Error, Grader, Points};
use crate::base::diagnostic::{Diagnostic, one_line};
use crate::base::source::Source;
use crate::tools::render::Usage;
use crate::tools::render::html::{markdown, sheet};

/// An assignment as one student has it, or as it is before they say who they are.
#[derive(Serialize)]
pub struct Posting {
    title: String,
    html: String,
    varies: bool,
    problems: Vec<Posted>,
    starter: String,
}

#[derive(Serialize)]
struct Posted {
    name: String,
    points: Points,
    html: String,
    addition: String,
}

#[derive(Serialize)]
pub struct Standing {
    identity: Option<String>,
    /// These two count only the problems whose score is shown.
    score: Points,
    max_score: Points,
    /// The points of the others.
    later: Points,
    problems: Vec<Row>,
    /// Why the text could not be read.
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct Row {
    /// Where the answer starts.
    line: Option<usize>,
    /// Why there is no score yet.
    later: Option<Later>,
    /// There is none if the result is hidden.
    mark: Option<Mark>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Later {
    Hidden,
    Manual,
    Design,
}

impl Grader {
    pub fn posting(&self, student: Option<&str>) -> Result<Posting, Error> {
        let posted = |task: &Task| Posted {
            name: task.name().to_owned(),
            points: task.problem.options.points,
            html: sheet::blocks(&task.as_set(student.is_some(), &mut Usage::default())),
            addition: task.addition(),
        };
        let (problems, starter) = if self.varies() && student.is_none() {
            let request = "// Give your ID to get your own problems.\n// Until then, you can try the rules here.";
            let language = self.tasks[0].language_line();
            let blank = format!("// {}\n\n{request}\n\n{language}\n\nproof scratch\n", one_line(&self.title));
            (self.tasks.iter().map(posted).collect(), blank)
        } else {
            (self.tasks_for(student)?.iter().map(|task| posted(task)).collect(), self.starter(student)?)
        };
        let html = self.prose().as_ref().map(markdown::fragment).unwrap_or_default();
        Ok(Posting { title: self.title.clone(), html, varies: self.varies(), problems, starter })
    }

    /// The marks that the text would get if it were handed in as a file of this name.
    pub fn standing(&self, name: &str, source: &Source) -> Standing {
        let sheet = self.grade_text(name, source.written());
        let paper = Paper::of(source);
        let row = |(task, mark): (&Task, Mark)| {
            let mut names = [task.name()].into_iter().chain(task.procedure());
            let line = names.find_map(|own| paper.items_named(own).next()).map(|item| source.line(item.keyword.start));
            let later = match mark.verdict {
                _ if task.is_hidden() => Some(Later::Hidden),
                Status::Manual => Some(Later::Manual),
                _ => task.is_marked_later().then_some(Later::Design),
            };
            Row { line, later, mark: (!task.is_hidden()).then_some(mark) }
        };
        let problems: Vec<Row> = self.tasks.iter().zip(sheet.problems).map(row).collect();
        let shown = || problems.iter().filter(|row| row.later.is_none()).filter_map(|row| row.mark.as_ref());
        let later = self.tasks.iter().zip(&problems).filter(|(_, row)| row.later.is_some());
        Standing {
            identity: sheet.identity,
            score: shown().map(|mark| mark.score).sum(),
            max_score: shown().map(|mark| mark.max_score).sum(),
            later: later.map(|(task, _)| task.problem.options.points).sum(),
            problems,
            diagnostics: sheet.diagnostics,
        }
    }
}
