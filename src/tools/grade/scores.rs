//! The outcome of grading. Serialised as it stands, it is the JSON report.

use std::fmt;

use serde::Serialize;

use super::Points;
use super::assignment::{Feedback, Visibility};
use crate::base::diagnostic::{Code, Diagnostic, Severity, one_line};
use crate::check::Verdict;
use crate::tools::render::Markdown;

#[derive(Debug, Serialize)]
pub struct Grades {
    pub version: u32,
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Markdown>,
    #[serde(skip_serializing_if = "have_no_text")]
    pub problems: Vec<Heading>,
    pub students: Vec<Sheet>,
    /// What is amiss with the assignment or the class, rather than with one submission.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
}

/// What reports say of a problem itself.
#[derive(Debug, Serialize)]
pub struct Heading {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<Markdown>,
    pub goal: String,
    pub points: Points,
    #[serde(skip)]
    pub visibility: Visibility,
}

fn have_no_text(problems: &[Heading]) -> bool {
    problems.iter().all(|problem| problem.text.is_none())
}

#[derive(Clone, Debug, Serialize)]
pub struct Student {
    pub name: String,
    /// What Moodle or Canvas knows the student by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub late: bool,
    /// What `--student` or a roster knows the student by, the best first. With `id`, these may choose the variants.
    #[serde(skip)]
    pub identities: Vec<String>,
}

/// One student's results.
#[derive(Debug, Serialize)]
pub struct Sheet {
    #[serde(flatten)]
    pub student: Student,
    /// Whose variants were graded, if the assignment has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub identity: Option<String>,
    pub score: Points,
    pub max_score: Points,
    pub problems: Vec<Mark>,
    /// The files that were not read.
    pub diagnostics: Vec<Diagnostic>,
    /// Why a person should look at this submission: it may deserve more than it got.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// One student's result on one problem.
#[derive(Clone, Debug, Serialize)]
pub struct Mark {
    pub name: String,
    pub score: Points,
    pub max_score: Points,
    pub verdict: Status,
    pub diagnostics: Vec<Diagnostic>,
    #[serde(flatten)]
    pub details: Details,
}

/// What only some marks have.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Details {
    /// What a partial score is made of, or what a design was tested on, in one line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis: Option<String>,
    /// Whether the score needed a file that is not there, and so may change.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub provisional: bool,
    /// This student's own goal, if the problem has variants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<String>,
    /// The text of an answer that a person is to mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub handed_in: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overridden: Option<Overridden>,
}

/// That a person has set the score.
#[derive(Clone, Debug, Serialize)]
pub struct Overridden {
    /// The score that it replaces.
    pub computed: Points,
    pub comment: String,
}

/// The verdict on an answer, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Missing,
    Invalid,
    Incomplete,
    Undecided,
    /// A person is to mark it.
    Manual,
    Valid,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Invalid => Status::Invalid,
            Verdict::Incomplete => Status::Incomplete,
            Verdict::Undecided => Status::Undecided,
            Verdict::Valid => Status::Valid,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

impl Student {
    pub fn named(name: String) -> Student {
        Student { name, id: None, late: false, identities: Vec::new() }
    }
}

/// The name and any id, which together tell students apart, on one line.
impl fmt::Display for Student {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.id {
            Some(id) => write!(out, "{} ({})", one_line(&self.name), one_line(id)),
            None => out.write_str(&one_line(&self.name)),
        }
    }
}

impl Grades {
    pub fn max_score(&self) -> Points {
        self.problems.iter().map(|problem| problem.points).sum()
    }

    pub fn mean(&self, score: impl Fn(&Sheet) -> Points) -> Points {
        self.students.iter().map(score).sum::<Points>().share(1, self.students.len() as u64)
    }
}

impl Sheet {
    pub fn new(student: Student, problems: Vec<Mark>, diagnostics: Vec<Diagnostic>, notes: &[String]) -> Sheet {
        let score = problems.iter().map(|mark| mark.score).sum();
        let max_score = problems.iter().map(|mark| mark.max_score).sum();
        Sheet {
            student,
            identity: None,
            score,
            max_score,
            problems,
            diagnostics,
            notes: notes.iter().map(|note| one_line(note)).collect(),
        }
    }
}

impl Mark {
    pub fn passed(&self) -> bool {
        self.verdict == Status::Valid
    }

    /// Whether the checker has found it wanting.
    pub fn failed(&self) -> bool {
        self.verdict < Status::Manual
    }

    /// `invalid, 0 of 3 points`
    pub fn summary(&self) -> String {
        let noun = if self.max_score == Points::ONE { "point" } else { "points" };
        format!("{}, {} of {} {noun}", self.verdict, self.score, self.max_score)
    }

    /// Removes what this level of feedback keeps from students. No report sees more than is left.
    pub fn withhold(&mut self, feedback: Feedback) {
        // It would say where the slips are, and how long the right answer is.
        if feedback != Feedback::Full && !self.passed() {
            self.details.basis = None;
        }
        withhold(&mut self.diagnostics, feedback);
    }
}

/// Removes from an answer's diagnostics what this level of feedback keeps from students.
pub fn withhold(diagnostics: &mut Vec<Diagnostic>, feedback: Feedback) {
    match feedback {
        Feedback::Full => {}
        Feedback::Location => diagnostics.iter_mut().for_each(keep_only_the_place),
        Feedback::Verdict => diagnostics.clear(),
    }
}

/// Kinds of diagnostic that cannot give an answer away, since they are only about how it is written.
const HARMLESS: [Code; 10] = [
    Code::Limit,
    Code::UnknownFunction,
    Code::Type,
    Code::Syntax,
    Code::Ambiguous,
    Code::Layout,
    Code::Indentation,
    Code::Duplicate,
    Code::NotAllowed,
    Code::NoAnswer,
];

pub fn is_harmless(diagnostic: &Diagnostic) -> bool {
    HARMLESS.iter().any(|code| code.name() == diagnostic.code)
}

fn keep_only_the_place(diagnostic: &mut Diagnostic) {
    if is_harmless(diagnostic) {
        return;
    }
    let message = match diagnostic.severity {
        Severity::Error => "there is a mistake here",
        Severity::Warning => "this is unfinished or in doubt",
    };
    diagnostic.message = message.to_owned();
    (diagnostic.help, diagnostic.figure, diagnostic.counterexample, diagnostic.fix) = (None, None, None, None);
    diagnostic.states.clear();
    // Even a label with no text would show which part of the line is wrong.
    diagnostic.excerpt.retain(|line| line.number == diagnostic.line);
    for line in &mut diagnostic.excerpt {
        line.labels = vec![(line.text.len() - line.text.trim_start().len()..line.text.len(), String::new())];
    }
}
