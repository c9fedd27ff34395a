//! Scores as a table: for a terminal, and for a spreadsheet.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{details, drawn};
use crate::base::diagnostic::{counted, one_line};
use crate::tools::grade::scores::{Grades, Mark, Sheet};
use crate::tools::report::Style;

/// A first column wider than this does not push the other rows' scores aside.
const WIDEST_NAME: usize = 40;

/// A header, then a row a problem if there is one student and a row a student otherwise.
pub fn rows(grades: &Grades) -> Vec<Vec<String>> {
    if let [sheet] = &grades.students[..] {
        let row = |name: &str, score, most, verdict: &str| vec![name.into(), format!("{score}/{most}"), verdict.into()];
        let marks = sheet.problems.iter();
        let mut rows = vec![["problem", "score", "verdict"].map(String::from).to_vec()];
        let verdict = |mark: &Mark| match details::caveat(mark) {
            Some(caveat) => format!("{}, {caveat}", mark.verdict),
            None => mark.verdict.to_string(),
        };
        rows.extend(marks.map(|mark| row(&mark.name, mark.score, mark.max_score, &verdict(mark))));
        rows.push(row("total", sheet.score, sheet.max_score, ""));
        return rows;
    }
    let row = |first: String, middle: Vec<String>, last: String| [vec![first], middle, vec![last]].concat();
    let names = grades.problems.iter().map(|problem| problem.name.clone()).collect();
    let mut rows = vec![row("student".into(), names, "total".into())];
    for sheet in &grades.students {
        let name = format!("{}{}", sheet.student, if sheet.student.late { ", late" } else { "" });
        rows.push(row(name, scores(sheet).collect(), sheet.score.to_string()));
    }
    let means = (0..grades.problems.len()).map(|at| grades.mean(|sheet| sheet.problems[at].score).to_string());
    rows.push(row("mean".into(), means.collect(), grades.mean(|sheet| sheet.score).to_string()));
    let most = grades.problems.iter().map(|problem| problem.points.to_string()).collect();
    rows.push(row("out of".into(), most, grades.max_score().to_string()));
    rows
}

fn scores(sheet: &Sheet) -> impl Iterator<Item = String> {
    sheet.problems.iter().map(|mark| mark.score.to_string())
}

pub fn human(grades: &Grades, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let title = one_line(&grades.title);
    let mut lists = vec![&grades.diagnostics];
    let is_one_student = grades.students.len() == 1;
    let subject = if is_one_student {
        let sheet = &grades.students[0];
        lists.push(&sheet.diagnostics);
        lists.extend(sheet.problems.iter().map(|mark| &mark.diagnostics));
        sheet.student.to_string()
    } else {
        counted(grades.students.len(), "student")
    };
    for diagnostics in lists.into_iter().filter(|diagnostics| !diagnostics.is_empty()) {
        writeln!(out, "{}", drawn(diagnostics, style))?;
    }
    writeln!(out, "{title}: {subject}\n")?;
    align(&rows(grades), |column| column == 0 || (is_one_student && column == 2), out)?;
    let about = about_scores(grades);
    if !about.is_empty() {
        write!(out, "\nAbout the scores:\n{about}")?;
    }
    if grades.students.iter().any(|sheet| !sheet.notes.is_empty()) {
        writeln!(out, "\nTo look at:")?;
    }
    for sheet in &grades.students {
        for note in &sheet.notes {
            writeln!(out, "  - {}: {note}", sheet.student)?;
        }
    }
    Ok(())
}

/// All the details of one student's marks. For a class, only which scores are provisional or set by hand.
fn about_scores(grades: &Grades) -> String {
    let mut text = String::new();
    for sheet in &grades.students {
        for mark in &sheet.problems {
            if grades.students.len() > 1 {
                text.extend(
                    details::reservation(mark).map(|line| format!("  - {}, {}: {line}\n", sheet.student, mark.name)),
                );
                continue;
            }
            for (at, line) in details::text(mark).lines().enumerate() {
                text += &if at == 0 { format!("  - {}: {line}\n", mark.name) } else { format!("    {line}\n") };
            }
        }
    }
    text
}

fn align(rows: &[Vec<String>], is_text: impl Fn(usize) -> bool, out: &mut dyn Write) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST_NAME);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
            line.extend(if is_text(column) { [cell, &padding, "  "] } else { [&padding, cell, "  "] });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

pub fn csv(grades: &Grades, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let problems = grades.problems.iter().map(|problem| as_text(&problem.name));
    let last = ["score", "max_score", "late", "notes"].map(String::from);
    table.write_record(["name", "id"].map(String::from).into_iter().chain(problems).chain(last))?;
    for sheet in &grades.students {
        let student = &sheet.student;
        let first = [as_text(&student.name), as_text(student.id.as_deref().unwrap_or_default())];
        // The table has no other place for what is amiss with the whole class.
        let of_class = grades.diagnostics.iter().map(|notice| &notice.message);
        let overridden = sheet.problems.iter().filter_map(|mark| {
            let set = mark.details.overridden.as_ref()?;
            let comment: String = set.comment.split_whitespace().flat_map(|word| [" ", word]).collect();
            let colon = if comment.is_empty() { "" } else { ":" };
            Some(format!("{} is overridden, from {}{colon}{comment}", mark.name, set.computed))
        });
        let notes: Vec<String> = overridden.chain(sheet.notes.iter().chain(of_class).cloned()).collect();
        let (late, notes) = (if student.late { "late" } else { "" }, as_text(&notes.join("; ")));
        let last = [sheet.score.to_string(), sheet.max_score.to_string(), late.to_owned(), notes];
        table.write_record(first.into_iter().chain(scores(sheet)).chain(last))?;
    }
    let bytes = table.into_inner().map_err(|error| error.into_error())?;
    // Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    if !bytes.is_ascii() {
        out.write_all("\u{FEFF}".as_bytes())?;
    }
    out.write_all(&bytes)
}

/// A cell that no spreadsheet takes for a formula, even one that splits rows at semicolons.
pub fn as_text(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    one_line(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
}
