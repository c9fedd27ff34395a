//! Fills in the roster, so that Canvas or Moodle can import it. Both leave alone what is as it was downloaded.

use super::folded;
use super::roster::{Kind, Roster, is_points_row, maximum_column};
use super::spreadsheet::{Row, number};
use crate::base::diagnostic::{Code, Fault, one_line, quoted};
use crate::tools::grade::output::as_text;
use crate::tools::grade::scores::{Mark, Sheet};
use crate::tools::grade::{Format, Points};

const GRADE: &[&str] = &["grade", "bewertung", "note", "calificación"];
const FEEDBACK: &[&str] =
    &["feedback comments", "feedback als kommentar", "feedback par commentaires", "comentarios de retroalimentación"];
/// Canvas passes over a column that has one of these in its heading.
const CANVAS_TOTALS: [&str; 8] = [
    "Current Score",
    "Current Points",
    "Current Grade",
    "Final Score",
    "Final Points",
    "Final Grade",
    "Override Score",
    "Override Grade",
];

/// Where in the roster the results go.
pub struct Upload {
    grade: usize,
    feedback: Option<usize>,
    /// What full marks are there, if the sheet says, and whether it writes that with a decimal comma.
    maximum: Option<(Points, bool)>,
}

type Planned = Result<Upload, Box<Fault>>;

impl Upload {
    /// Finds or adds the column for an assignment with this title and these points.
    pub fn plan(roster: &mut Roster, format: Format, title: &str, points: Points, said: &mut Vec<String>) -> Planned {
        let upload = match (format, roster.kind) {
            (Format::Canvas, _) => canvas(roster, title, points, said)?,
            (_, Kind::Worksheet) => worksheet(roster, title)?,
            (_, Kind::List) => export(roster, title, said)?,
            (_, Kind::Canvas) => return Err(unfit(roster, 0, "this sheet is from Canvas", "use `--format canvas`")),
        };
        match upload.maximum {
            Some((maximum, _)) if maximum == points => {}
            Some((maximum, _)) => {
                said.push(format!("scores out of {points} are scaled to the sheet's maximum of {maximum}"))
            }
            None => said.push(format!("the sheet gives no maximum, so scores are out of {points}")),
        }
        Ok(upload)
    }

    /// Enters one student's results, and says what could not be entered.
    pub fn enter(&self, header: &Row, row: &mut Row, sheet: &Sheet) -> Option<&'static str> {
        if row.text(self.grade).eq_ignore_ascii_case("EX") {
            return Some("is excused, so the row is left as it was");
        } else if header.column(&["grade can be changed"]).is_some_and(|column| row.text(column) == "No") {
            return Some("has a grade that is locked, so the row is left as it was");
        }
        let grade = match self.maximum {
            Some((maximum, _)) if maximum != sheet.max_score => {
                let scaled = sheet.score.fraction_of(sheet.max_score) * maximum.fraction_of(Points::ONE);
                Points::new((scaled * 100.0).round() / 100.0).map_or(maximum, |scaled| scaled.min(maximum))
            }
            _ => sheet.score,
        };
        let has_comma = self.maximum.is_some_and(|(_, has_comma)| has_comma);
        row.set(self.grade, grade.to_string().replace('.', if has_comma { "," } else { "." }));
        let (column, text) = (self.feedback?, feedback(sheet));
        if !["", "-", &text].contains(&row.text(column)) {
            return Some("has feedback already, which is kept");
        }
        row.set(column, text);
        None
    }
}

/// Each problem's score and comment. Moodle shows it as HTML.
fn feedback(sheet: &Sheet) -> String {
    let line = |mark: &Mark| {
        let comment = mark.details.overridden.as_ref().map_or("", |overridden| &overridden.comment);
        let comment = comment.split_whitespace().collect::<Vec<_>>().join(" ");
        let comment = if comment.is_empty() { comment } else { format!(" ({comment})") };
        format!("{}: {} of {}{comment}", mark.name, mark.score, mark.max_score)
    };
    let text = sheet.problems.iter().map(line).collect::<Vec<_>>().join(". ");
    as_text(&quick_xml::escape::partial_escape(&text))
}

fn unfit(roster: &Roster, column: usize, message: &str, help: &str) -> Box<Fault> {
    Box::new(Fault::error(Code::Assignment, roster.sheet.rows[0].span(column), message).help(help))
}

/// The parts of `Title (suffix)`.
fn suffixed(heading: &str) -> Option<(&str, &str)> {
    heading.strip_suffix(')')?.rsplit_once(" (")
}

/// The column with this very heading, or else the one whose heading `fits`.
fn column(roster: &Roster, title: &str, fits: impl Fn(&str) -> bool) -> Result<Option<usize>, Box<Fault>> {
    let header = &roster.sheet.rows[0];
    let is_it = |&at: &usize| folded(header.text(at)) == folded(title) || fits(header.text(at));
    match (0..header.0.len()).filter(is_it).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [at] if roster.names_students(at) => {
            Err(unfit(roster, at, "this column says who the students are", "name another with `--column`"))
        }
        [at] => Ok(Some(at)),
        [_, second, ..] => {
            let message = format!("several columns fit {}", quoted(title));
            Err(unfit(roster, second, &message, "give the whole heading of one with `--column`"))
        }
    }
}

fn add_column(roster: &mut Roster, title: &str, no_grade: &str, said: &mut Vec<String>) -> usize {
    let rows = &mut roster.sheet.rows;
    let at = rows[0].0.len();
    for row in rows.iter_mut().filter(|row| row.0.len() > 1 || !row.is_blank()) {
        row.set(at, if row.is_blank() { "" } else { no_grade }.to_owned());
    }
    rows[0].set(at, as_text(title));
    said.push(format!(
        "the sheet has no column for {}, so one is added; `--column` names another",
        quoted(&one_line(title))
    ));
    at
}

/// The maximum in a cell. Only its last point or comma is the decimal one.
fn maximum(row: &Row, column: usize) -> Result<Option<(Points, bool)>, Box<Fault>> {
    let text = row.text(column);
    let (whole, fraction) = text.split_at(text.rfind(['.', ',']).unwrap_or(text.len()));
    match number(&(whole.replace(['.', ',', ' ', '\u{A0}'], "") + fraction)) {
        Some(points) => Ok((points > Points::ZERO).then_some((points, fraction.starts_with(',')))),
        None if text.is_empty() => Ok(None),
        None => {
            let message = format!("this column takes no points: its maximum is {}", quoted(text));
            Err(Box::new(Fault::error(Code::Assignment, row.span(column), message)))
        }
    }
}

fn canvas(roster: &mut Roster, title: &str, points: Points, said: &mut Vec<String>) -> Planned {
    let header: Vec<&str> = roster.sheet.rows[0].texts().collect();
    let starts_well = matches!(header[..], ["Student", "ID", ..] | ["LastName", "FirstName", "ID", ..]);
    if !starts_well || !header.contains(&"Section") {
        let message = "Canvas imports only a sheet that starts with `Student` and `ID`, and has `Section`";
        return Err(unfit(roster, 0, message, "use the file from Export in Canvas's gradebook"));
    }
    if ![',', ';'].contains(&roster.sheet.delimiter) {
        roster.sheet.delimiter = ',';
    }
    let without_id = |heading: &str| {
        let (title, id) = suffixed(heading)?;
        id.bytes().all(|byte| byte.is_ascii_digit()).then(|| folded(title))
    };
    let found = column(roster, title, |heading| without_id(heading) == Some(folded(title)))?;
    if CANVAS_TOTALS.iter().any(|total| title.contains(total)) || (found.is_none() && without_id(title).is_some()) {
        let message = format!("Canvas would take a column {} for a total or for another assignment", quoted(title));
        return Err(unfit(roster, 0, &message, "name the column with `--column`"));
    }
    let grade = found.unwrap_or_else(|| add_column(roster, title, "", said));
    let Some(row) = roster.sheet.rows.iter_mut().find(|row| is_points_row(row)) else {
        return Ok(Upload { grade, feedback: None, maximum: None });
    };
    if found.is_none() {
        row.set(grade, points.to_string());
    }
    Ok(Upload { grade, feedback: None, maximum: maximum(row, grade)? })
}

fn worksheet(roster: &Roster, title: &str) -> Planned {
    let (header, most) = (&roster.sheet.rows[0], maximum_column(&roster.sheet));
    let advice = "use the file from \"Download grading worksheet\", for an assignment that is graded in points";
    if let Some(scale) = header.column(&["scale", "skala", "barème", "escala"]) {
        return Err(unfit(roster, scale, "this assignment is graded on a scale", advice));
    }
    let named = header.column(GRADE).or_else(|| header.texts().position(|heading| heading == title));
    let Some(grade) = named.or(most.and_then(|most| most.checked_sub(1))).filter(|&at| !roster.names_students(at))
    else {
        return Err(unfit(roster, 0, "this worksheet has no column of grades", advice));
    };
    if header.column(&["identifier"]).is_some() && header.column(&["last modified grade"]).is_none() {
        return Err(unfit(roster, 0, "Moodle imports only a worksheet that has `Last modified (grade)`", advice));
    }
    let first = &roster.sheet.rows[roster.people[0].row];
    let maximum_in = |row: &Row| Ok::<_, Box<Fault>>(most.map(|most| maximum(row, most)).transpose()?.flatten());
    let maximum = maximum_in(first)?;
    for row in roster.people.iter().map(|person| &roster.sheet.rows[person.row]) {
        if maximum_in(row)?.map(|(points, _)| points) != maximum.map(|(points, _)| points) {
            let message = "this maximum grade is not the first row's";
            return Err(Box::new(Fault::error(Code::Assignment, row.span(most.unwrap_or(0)), message)));
        }
    }
    Ok(Upload { grade, feedback: header.column(FEEDBACK), maximum })
}

/// The gradebook's export, whose headings are like `Assignment: Title (Real)`. It does not give the maximum.
fn export(roster: &mut Roster, title: &str, said: &mut Vec<String>) -> Planned {
    if roster.people.iter().all(|person| person.id().is_none()) {
        let message = "Moodle knows a row by its user id, user name, id number or email, and this sheet has none";
        return Err(unfit(roster, 0, message, "use the grading worksheet, or the file from the gradebook's Export"));
    }
    let item = suffixed(title).filter(|(_, kind)| *kind == "Real").map_or(title, |(item, _)| item);
    let is_item = |heading: &str| {
        let bare = heading.split_once(": ").map_or(heading, |(_, bare)| bare);
        [heading, bare].iter().any(|name| folded(name) == folded(item))
    };
    let shows = |heading: &str, kinds: &[&str]| {
        suffixed(heading).is_some_and(|(name, kind)| is_item(name) && kinds.contains(&kind))
    };
    let found = column(roster, title, |heading| is_item(heading) || shows(heading, &["Real", "Punkte", "Brut"]))?;
    let feedback = roster.sheet.rows[0].texts().position(|heading| shows(heading, &["Feedback"]));
    Ok(Upload { grade: found.unwrap_or_else(|| add_column(roster, title, "-", said)), feedback, maximum: None })
}
