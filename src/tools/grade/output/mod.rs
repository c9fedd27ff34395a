//! The reports. Each is a function of [`Grades`] alone, so all show the same scores and none can
//! show what the assignment's `feedback` has removed.

mod ci;
mod details;
mod html;
mod platforms;
mod table;

use std::io::{self, Write};

pub(super) use self::table::as_text;
use super::scores::{Grades, Mark, Sheet};
use crate::base::diagnostic::Diagnostic;
use crate::tools::report::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A table, after the diagnostics if there is one student
    Human,
    /// Every score and diagnostic
    Json,
    /// A row a student, for a spreadsheet
    Csv,
    /// One page, with each problem's distribution and commonest mistakes
    Html,
    /// JUnit XML: a suite a student, a case a problem
    Junit,
    /// GitHub Actions annotations, and a step summary
    Github,
    /// Gradescope's results.json, for one student
    Gradescope,
    /// PrairieLearn's results.json, for one student
    Prairielearn,
    /// Classroom 50's result.json, for one student
    Classroom50,
    /// The --roster from Canvas's gradebook, filled in
    Canvas,
    /// The --roster, which is Moodle's grading worksheet or gradebook export, filled in
    Moodle,
}

impl Format {
    /// Whether it is the roster that is written, by a `Gradebook`.
    pub fn fills_in_the_roster(self) -> bool {
        matches!(self, Format::Canvas | Format::Moodle)
    }

    pub fn is_for_one_student(self) -> bool {
        matches!(self, Format::Gradescope | Format::Prairielearn | Format::Classroom50)
    }

    pub fn write(self, grades: &Grades, style: Style, out: &mut dyn Write) -> io::Result<()> {
        match (self, &grades.students[..]) {
            (Format::Human, _) => table::human(grades, style, out),
            (Format::Json, _) => json(grades, out),
            (Format::Csv, _) => table::csv(grades, out),
            (Format::Html, _) => html::write(grades, out),
            (Format::Junit, _) => ci::junit(grades, out),
            (Format::Github, _) => ci::github(grades, out),
            (Format::Gradescope, [sheet]) => json(&platforms::gradescope(grades, sheet), out),
            (Format::Prairielearn, [sheet]) => json(&platforms::prairielearn(grades, sheet), out),
            (Format::Classroom50, [sheet]) => json(&platforms::classroom50(grades, sheet), out),
            (Format::Canvas | Format::Moodle, _) => Err(io::Error::other("this format needs a roster")),
            _ => Err(io::Error::other("this format holds the results of one student")),
        }
    }
}

fn json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// Diagnostics as a terminal shows them.
fn drawn(diagnostics: &[Diagnostic], style: Style) -> String {
    diagnostics.iter().map(|diagnostic| style.diagnostic(diagnostic, "")).collect::<Vec<_>>().join("\n")
}

/// A student's notes, a line each.
fn notes(sheet: &Sheet) -> String {
    sheet.notes.iter().map(|note| format!("to look at: {note}\n")).collect()
}

/// A mark's verdict, details and diagnostics, in plain text.
fn feedback(mark: &Mark) -> String {
    let diagnostics = drawn(&mark.diagnostics, Style::PLAIN);
    format!("{}\n{}\n{diagnostics}", details::headline(mark), details::text(mark)).trim_end().to_owned()
}
