//! The instructor's own tables: the roster, and the scores that a person has set.
//!
//! Both are read and matched to the submissions before anyone is graded, so a mistake in them costs no time.

mod matching;
mod overrides;
mod roster;
mod spreadsheet;
mod upload;

use std::io::{self, Write};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use self::overrides::Override;
pub use self::roster::Roster;
use self::upload::Upload;
use super::scores::{Grades, Sheet};
use super::{Error, Format, Grader, Student, Submission};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};

/// What is known of a class beside its work.
pub struct Gradebook {
    roster: Option<Roster>,
    upload: Option<Upload>,
    overrides: Vec<Override>,
    /// For each submission, its place among the roster's people.
    people: Vec<Option<usize>>,
    /// What the instructor should know that the report does not show.
    pub warnings: Vec<String>,
}

impl Gradebook {
    /// Gives the submissions as the roster knows them. A student who has an override and no work gets an empty one.
    pub fn new(
        grader: &Grader,
        roster: Option<Roster>,
        overrides: Option<&Path>,
        mut submissions: Vec<Submission>,
    ) -> Result<(Gradebook, Vec<Submission>), Error> {
        if let Some(roster) = &roster {
            submissions = matching::identify(roster, submissions);
        }
        let mut book =
            Gradebook { roster, upload: None, overrides: Vec::new(), people: Vec::new(), warnings: Vec::new() };
        book.people = submissions.iter().map(|submission| submission.person).collect();
        if let Some(path) = overrides {
            let handed_in = submissions.len();
            for (at, person) in book.absent() {
                let mut empty =
                    Submission { person: Some(at), ..Submission::empty(Student::named(person.name.clone())) };
                matching::introduce(&mut empty, person);
                submissions.push(empty);
            }
            book.overrides = overrides::read(path, grader, &submissions, book.roster.as_ref())?;
            if book.overrides.is_empty() {
                book.warnings.push(format!("{} holds no overrides", path.display()));
            }
            for (at, empty) in (handed_in..).zip(submissions.split_off(handed_in)) {
                let mut own = book.overrides.iter_mut().filter(|set| set.student == at).peekable();
                if own.peek().is_some() {
                    own.for_each(|set| set.student = submissions.len());
                    book.people.push(empty.person);
                    submissions.push(empty);
                }
            }
        }
        Ok((book, submissions))
    }

    /// Finds the roster's column for the assignment, by its title unless `column` names it.
    pub fn plan_upload(&mut self, grader: &Grader, format: Format, column: Option<&str>) -> Result<(), Error> {
        let Some(roster) = &mut self.roster else { return Err(Error::Other("this format needs --roster".to_owned())) };
        let planned =
            Upload::plan(roster, format, column.unwrap_or(&grader.title), grader.max_score(), &mut self.warnings);
        self.upload = Some(planned.map_err(|fault| roster.sheet.mistakes(vec![*fault]))?);
        Ok(())
    }

    /// Sets the scores that a person gave. The sheets are in the order of the submissions.
    pub fn apply_overrides(&self, sheets: &mut [Sheet]) {
        for set in &self.overrides {
            set.apply(&mut sheets[set.student]);
        }
    }

    fn absent(&self) -> Vec<(usize, &roster::Person)> {
        let people = self.roster.iter().flat_map(|roster| roster.people.iter().enumerate());
        people.filter(|(at, _)| !self.people.contains(&Some(*at))).collect()
    }

    /// A warning for each student on the roster who has no submission.
    pub fn absences(&self) -> Vec<Diagnostic> {
        let Some(Roster { sheet, .. }) = &self.roster else { return Vec::new() };
        let warning = |(_, person): (usize, &roster::Person)| {
            let student = Student { id: person.id(), ..Student::named(person.name.clone()) };
            let fault =
                Fault::warning(Code::NoAnswer, sheet.rows[person.row].span(0), format!("{student} has no submission"));
            let mut warning = fault.place(&sheet.source).in_file(sheet.source.name());
            // The rest of the row is the student's other grades.
            warning.excerpt.clear();
            warning
        };
        self.absent().into_iter().map(warning).collect()
    }

    /// Enters the totals in the roster. One that still lacks a person's mark is left out, since it would be too low.
    pub fn fill_in(&mut self, grader: &Grader, grades: &Grades) {
        let (Some(roster), Some(upload)) = (&mut self.roster, &self.upload) else { return };
        let header = roster.sheet.rows[0].clone();
        self.warnings.extend(grades.diagnostics.iter().map(|notice| notice.message.clone()));
        for (sheet, person) in grades.students.iter().zip(&self.people) {
            let student = &sheet.student;
            self.warnings.extend(sheet.notes.iter().map(|note| format!("{student}: {note}")));
            let Some(person) = person else { continue };
            let marks = grader.tasks.iter().zip(&sheet.problems);
            let unmarked =
                marks.filter(|(task, mark)| task.problem.manual.is_some() && mark.details.overridden.is_none());
            let unmarked: Vec<String> = unmarked.map(|(_, mark)| quoted(&mark.name)).collect();
            if !unmarked.is_empty() {
                let problems = unmarked.join(", ");
                self.warnings.push(format!("{student} has no override for {problems}, so the row is left as it was"));
                continue;
            }
            if sheet.problems.iter().any(|mark| mark.details.provisional) {
                self.warnings.push(format!("{student} has a provisional score"));
            }
            let left = upload.enter(&header, &mut roster.sheet.rows[roster.people[*person].row], sheet);
            self.warnings.extend(left.map(|why| format!("{student} {why}")));
        }
    }

    /// Writes the roster as it now stands.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.roster.iter().try_for_each(|roster| roster.sheet.write(out))
    }
}

/// A text without the differences of case, spacing and Unicode form.
fn folded(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The words of a name or heading, without the punctuation that file names lose.
fn words(text: &str) -> String {
    let is_between = |c: char| !c.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(c);
    let text = folded(text).replace(['\'', '’'], "");
    text.split(is_between).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
