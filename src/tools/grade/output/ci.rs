//! Scores for CI systems.

use std::io::{self, Write};

use super::{details, drawn, notes, table};
use crate::tools::grade::scores::{Grades, Mark, Sheet, Status};
use crate::tools::report::junit::{self, Case, Suite};
use crate::tools::report::{Style, github};

pub fn junit(grades: &Grades, out: &mut dyn Write) -> io::Result<()> {
    junit::write(out, &grades.title, &grades.students.iter().map(suite).collect::<Vec<_>>())
}

fn suite(sheet: &Sheet) -> Suite {
    let cases = sheet.problems.iter().map(|mark| {
        // The answer that is missing may be in a file that was not read.
        let unread = if mark.verdict == Status::Missing { &sheet.diagnostics[..] } else { &[] };
        let notes = if mark.passed() { String::new() } else { notes(sheet) };
        Case {
            name: mark.name.clone(),
            file: mark.diagnostics.first().and_then(|diagnostic| diagnostic.file.clone()),
            status: match mark.verdict {
                Status::Valid => junit::Status::Passed,
                Status::Manual => junit::Status::Skipped,
                Status::Undecided => junit::Status::Error,
                Status::Missing | Status::Invalid | Status::Incomplete => junit::Status::Failed,
            },
            summary: details::headline(mark),
            details: details::text(mark) + &drawn(&[&mark.diagnostics, unread].concat(), Style::PLAIN) + &notes,
        }
    });
    Suite { name: sheet.student.to_string(), cases: cases.collect() }
}

pub fn github(grades: &Grades, out: &mut dyn Write) -> io::Result<()> {
    for notice in &grades.diagnostics {
        github::annotate(out, "", &grades.title, notice)?;
    }
    for sheet in &grades.students {
        let owner = if grades.students.len() == 1 { String::new() } else { format!("{}, ", sheet.student) };
        // GitHub shows ten errors a step, so each problem's first goes before any problem's second.
        let mut annotations = Vec::new();
        for mark in &sheet.problems {
            let title = format!("{owner}{}", mark.name);
            if mark.diagnostics.is_empty() && mark.failed() {
                github::announce(out, "error", &title, &details::headline(mark))?;
            }
            annotations.extend(mark.diagnostics.iter().enumerate().map(|(rank, found)| (rank, title.clone(), found)));
        }
        annotations.extend(sheet.diagnostics.iter().map(|notice| (0, format!("{owner}not read"), notice)));
        annotations.sort_by_key(|&(rank, ..)| rank);
        for (_, title, diagnostic) in annotations {
            github::annotate(out, "", &title, diagnostic)?;
        }
        if !sheet.notes.is_empty() {
            github::announce(out, "warning", &format!("{owner}to look at"), &sheet.notes.join("\n"))?;
        }
        // It shows ten notices too, so all the details share one.
        let lines =
            |mark: &Mark| details::lines(mark).iter().map(|line| format!("{}: {line}", mark.name)).collect::<Vec<_>>();
        let lines: Vec<String> = sheet.problems.iter().flat_map(lines).collect();
        if !lines.is_empty() {
            github::announce(out, "notice", &format!("{owner}about the scores"), &lines.join("\n"))?;
        }
        github::announce(out, "notice", &grades.title, &format!("{owner}{}/{}", sheet.score, sheet.max_score))?;
    }
    github::summarise(&github::table(&grades.title, &table::rows(grades)))
}
