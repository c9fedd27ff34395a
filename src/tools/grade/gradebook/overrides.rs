//! The scores that a person has set: a table of student, problem, score and comment.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::matching::Index;
use super::roster::Roster;
use super::spreadsheet::{Row, Spreadsheet, number};
use super::{folded, words};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::tools::grade::scores::{Overridden, Sheet};
use crate::tools::grade::{Error, Grader, Points, Student, Submission};

const STUDENT: &[&str] = &["student", "name", "student name", "student id", "id", "email", "login"];
const PROBLEM: &[&str] = &["problem", "question", "exercise", "task"];
const SCORE: &[&str] = &["score", "points", "mark", "marks", "grade"];
const COMMENT: &[&str] = &["comment", "comments", "feedback", "note", "notes", "reason"];

pub struct Override {
    /// A place in the list of students.
    pub student: usize,
    pub problem: usize,
    score: Points,
    comment: String,
}

impl Override {
    pub fn apply(&self, sheet: &mut Sheet) {
        let mark = &mut sheet.problems[self.problem];
        mark.details.overridden = Some(Overridden { computed: mark.score, comment: self.comment.clone() });
        (mark.score, mark.details.provisional) = (self.score, false);
        let reminder = format!("{} is to be marked by hand", mark.name);
        sheet.notes.retain(|note| !note.starts_with(&reminder));
        sheet.score = sheet.problems.iter().map(|mark| mark.score).sum();
    }
}

#[derive(Clone, Copy)]
struct Columns {
    student: usize,
    problem: usize,
    score: usize,
    comment: Option<usize>,
    width: usize,
}

impl Columns {
    fn named_in(header: &Row) -> Option<Columns> {
        Some(Columns {
            student: STUDENT.iter().find_map(|heading| header.column(&[heading]))?,
            problem: header.column(PROBLEM)?,
            score: SCORE.iter().find_map(|heading| header.column(&[heading]))?,
            comment: header.column(COMMENT),
            width: header.0.iter().rposition(|cell| !cell.text.trim().is_empty())? + 1,
        })
    }
}

struct Reader<'a> {
    problems: Vec<(&'a str, Points)>,
    students: Vec<&'a Student>,
    /// By id, login and the name as reports give it; by the words of any name; and by group.
    keys: Index,
    names: Index,
    groups: Index,
    faults: Vec<Fault>,
}

/// Reads the overrides for these students, or gives every mistake in them.
pub fn read(
    path: &Path,
    grader: &Grader,
    students: &[Submission],
    roster: Option<&Roster>,
) -> Result<Vec<Override>, Error> {
    let mut reader = Reader::new(grader, students, roster);
    let sheet = Spreadsheet::open(path, |row| {
        Columns::named_in(row).is_some() || row.texts().any(|text| reader.problem(text).is_some())
    })?;
    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !row.is_blank()).collect();
    // What comes before the first row that has a problem or a score in its place is a title or a header.
    let is_data = |row: &&Row| row.texts().skip(1).any(|text| reader.problem(text).is_some() || number(text).is_some());
    let before = rows.iter().position(is_data).unwrap_or(rows.len());
    let header = rows[..before].iter().enumerate().find_map(|(at, row)| Some((at + 1, Columns::named_in(row)?)));
    let (start, columns) = header.unwrap_or_else(|| {
        let is_foreign_header = |row: &&Row| before == 1 && rows.len() > 1 && reader.students(row.text(0)).is_empty();
        let columns = Columns { student: 0, problem: 1, score: 2, comment: Some(3), width: 4 };
        (usize::from(rows.first().is_some_and(is_foreign_header)), columns)
    });
    let (mut overrides, mut seen) = (Vec::new(), HashMap::new());
    for row in &rows[start..] {
        let (students, problem) = (reader.whose(row, columns.student), reader.which(row, columns.problem));
        let score = reader.score(row, columns, problem, sheet.delimiter);
        let Some(problem) = problem else { continue };
        let span = row.span(columns.student);
        if let Some(earlier) =
            students.iter().filter_map(|&student| seen.insert((student, problem), span)).max_by_key(|span| span.start)
        {
            let message = format!("an earlier row has this student's score for {}", quoted(reader.problems[problem].0));
            reader.faults.push(Fault::error(Code::Duplicate, span, message).label(earlier, "the earlier row"));
        }
        let Some(score) = score else { continue };
        let comment = columns.comment.map_or("", |column| row.text(column)).replace("\r\n", "\n");
        overrides.extend(students.iter().map(|&student| Override {
            student,
            problem,
            score,
            comment: comment.clone(),
        }));
    }
    if reader.faults.is_empty() { Ok(overrides) } else { Err(sheet.mistakes(reader.faults)) }
}

impl<'a> Reader<'a> {
    fn new(grader: &'a Grader, students: &'a [Submission], roster: Option<&Roster>) -> Reader<'a> {
        let [mut keys, mut names, mut groups] = <[Index; 3]>::default();
        for (at, Submission { student, logins, person, group, .. }) in students.iter().enumerate() {
            for key in logins.iter().chain(&student.id).chain([&student.name, &student.to_string()]) {
                keys.add(folded(key), at);
            }
            if student.name.contains(' ') {
                names.add(words(&student.name), at);
            }
            groups.add(folded(group.as_deref().unwrap_or_default()), at);
            if let Some((roster, person)) = roster.zip(*person) {
                roster.people[person].identities().for_each(|key| keys.add(folded(&key), at));
                roster.people[person].spellings.iter().for_each(|name| names.add(name.clone(), at));
            }
        }
        Reader {
            problems: grader.tasks.iter().map(|task| (task.name(), task.problem.options.points)).collect(),
            students: students.iter().map(|submission| &submission.student).collect(),
            keys,
            names,
            groups,
            faults: Vec::new(),
        }
    }

    fn problem(&self, name: &str) -> Option<usize> {
        self.problems.iter().position(|(own, _)| *own == name).or_else(|| {
            let mut alike = (0..self.problems.len()).filter(|&at| self.problems[at].0.eq_ignore_ascii_case(name));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    fn students(&self, key: &str) -> BTreeSet<usize> {
        // Our own CSV puts an apostrophe before a name that looks like a formula.
        let unguarded = key.strip_prefix('\'').unwrap_or(key);
        let found = &(&self.keys.get(&folded(key)) | &self.keys.get(&folded(unguarded))) | &self.names.get(&words(key));
        // Folders whose names differ only in case have nothing else to be told apart by.
        let exact = found.iter().copied().find(|&at| self.students[at].name == key);
        match exact.filter(|_| found.iter().all(|&at| self.students[at].id.is_none())) {
            Some(at) if found.iter().filter(|&&other| self.students[other].name == key).count() == 1 => [at].into(),
            _ => found,
        }
    }

    /// The student that a row is for, or the members of the group.
    fn whose(&mut self, row: &Row, column: usize) -> Vec<usize> {
        let (key, span) = (row.text(column), row.span(column));
        let (found, members) = (self.students(key), self.groups.get(&folded(key)));
        let fault =
            match (found.len(), members.len()) {
                (1, 0) => return Vec::from_iter(found),
                (0, 1..) => return Vec::from_iter(members),
                (0, 0) if key.is_empty() => Fault::error(Code::Assignment, span, "this row names no student"),
                (0, 0) => Fault::error(Code::Assignment, span, format!("no student is known as {}", quoted(key)))
                    .suggest(span, key, self.students.iter().map(|student| student.name.as_str())),
                _ => {
                    let all: Vec<String> =
                        found.union(&members).take(5).map(|&at| quoted(&self.students[at].to_string())).collect();
                    Fault::error(Code::Ambiguous, span, format!("{} fits several students", quoted(key)))
                        .help(format!("write one of {}", all.join(", ")))
                }
            };
        self.faults.push(fault);
        Vec::new()
    }

    fn which(&mut self, row: &Row, column: usize) -> Option<usize> {
        let (name, span) = (row.text(column), row.span(column));
        let problem = self.problem(name);
        if problem.is_none() {
            let message = match name {
                "" => "this row names no problem".to_owned(),
                _ => format!("the assignment has no problem {}", quoted(name)),
            };
            let names = self.problems.iter().map(|(name, _)| *name);
            self.faults.push(Fault::error(Code::Assignment, span, message).suggest(span, name, names));
        }
        problem
    }

    fn score(&mut self, row: &Row, columns: Columns, problem: Option<usize>, delimiter: char) -> Option<Points> {
        let (text, span) = (row.text(columns.score), row.span(columns.score));
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let (next, most) = (row.text(columns.score + 1), problem.map(|at| self.problems[at].1));
        let may_be_split = delimiter == ',' && columns.comment == Some(columns.score + 1);
        let fault = if may_be_split && is_digits(text) && is_digits(next) {
            Fault::error(Code::Ambiguous, span, format!("this is either {text}.{next}, or {text} with a comment"))
                .help("write the score with a decimal point")
        } else if row.texts().skip(columns.width).any(|text| !text.is_empty()) {
            Fault::error(Code::Syntax, row.span(columns.width), "this row has too many cells")
                .help(format!("a cell that holds {delimiter:?} needs double quotes around it"))
        } else if let Some(score) = number(text).filter(|&score| most.is_none_or(|most| score <= most)) {
            return Some(score);
        } else {
            let range = most.map_or_else(|| "a number".to_owned(), |most| format!("a number from 0 to {most}"));
            let found = if text.is_empty() { "missing".to_owned() } else { quoted(text) };
            Fault::error(Code::Assignment, span, format!("the score must be {range}, and is {found}"))
        };
        self.faults.push(fault);
        None
    }
}
