//! Who is in the class, from a sheet that a course system gave out.

use std::collections::HashMap;
use std::path::Path;

use super::spreadsheet::{Row, Spreadsheet, number};
use super::words;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::tools::grade::Error;

const NAME: &[&str] =
    &["student", "name", "full name", "student name", "vollständiger name", "nom complet", "nombre completo"];
const FIRST_NAME: &[&str] = &["first name", "firstname", "given name", "vorname", "prénom", "nombre"];
const LAST_NAME: &[&str] = &[
    "last name",
    "lastname",
    "surname",
    "family name",
    "nachname",
    "nom",
    "nom de famille",
    "apellido s",
    "apellidos",
];
const EMAIL: &[&str] =
    &["email", "e mail", "email address", "e mail adresse", "adresse de courriel", "dirección de correo"];
/// What a student is known by outside the course system too, the best first.
const LOGINS: &[&str] = &[
    "sis login id",
    "username",
    "user name",
    "login",
    "anmeldename",
    "nom dutilisateur",
    "nombre de usuario",
    "sis user id",
    "id number",
    "idnumber",
    "sid",
    "student id",
    "id nummer",
    "matrikelnummer",
    "numéro didentification",
    "número de id",
    "integration id",
];
const USER_ID: &[&str] = &["id", "user id", "userid"];
const GROUP: &[&str] = &["group", "gruppe", "groupe", "grupo", "gruppo", "groep"];
const IDENTIFIER: &[&str] = &["identifier", "identifiant", "identificador"];
const MAXIMUM: &[&str] = &["maximum grade", "bestwertung", "note maximale", "calificación máxima"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The export of Canvas's gradebook.
    Canvas,
    /// Moodle's offline grading worksheet, which knows students by their participant numbers.
    Worksheet,
    /// The export of Moodle's gradebook, or any other list of students.
    List,
}

pub struct Roster {
    /// Its first row is the header.
    pub sheet: Spreadsheet,
    pub kind: Kind,
    pub people: Vec<Person>,
    columns: Columns,
}

pub struct Person {
    pub row: usize,
    pub name: String,
    /// The orders in which the name may be written, as `words` gives them.
    pub spellings: Vec<String>,
    /// Email, login and the like, the best first. In a worksheet, the last is `Participant 4711`.
    pub logins: Vec<String>,
    /// The number that only this course system knows the student by.
    pub number: Option<String>,
    pub group: Option<String>,
}

impl Person {
    /// What reports give as the id.
    pub fn id(&self) -> Option<String> {
        self.number.as_ref().or(self.logins.first()).cloned()
    }

    pub fn identities(&self) -> impl Iterator<Item = String> {
        self.logins.iter().chain(&self.number).cloned()
    }
}

impl Roster {
    pub fn open(path: &Path) -> Result<Roster, Error> {
        let known = [NAME, FIRST_NAME, LAST_NAME, EMAIL, LOGINS, USER_ID, IDENTIFIER].concat();
        let is_header = |row: &Row| row.column(&known).is_some();
        let mut sheet = Spreadsheet::open(path, is_header)?;
        // A title above the header is no part of the table.
        let widest = sheet.rows.iter().map(filled).max().unwrap_or(0);
        let start = sheet.rows.iter().position(|row| is_header(row) && filled(row) >= widest.min(2));
        let start = start.or_else(|| sheet.rows.iter().position(|row| !row.is_blank()));
        let Some(start) = start else { return Err(Error::Other(format!("{} is empty", path.display()))) };
        sheet.rows.drain(..start);
        let (header, kind) = (&sheet.rows[0], kind(&sheet));
        let mut columns = Columns::of(&sheet, kind);
        if kind == Kind::Worksheet {
            columns.logins.extend(columns.number);
        } else if !is_header(header) && columns.logins.is_empty() {
            let fault = Fault::error(Code::Assignment, header.span(0), "no column of this roster names the students");
            return Err(sheet.mistakes(vec![fault.help("it needs a heading such as `Name`, `Email` or `ID`")]));
        }
        let (mut people, mut faults, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
        for (at, row) in sheet.rows.iter().enumerate().skip(1) {
            if row.texts().skip(header.0.len()).any(|text| !text.is_empty()) {
                let message = "this row has more cells than the header";
                faults.push(Fault::error(Code::Syntax, row.span(header.0.len()), message));
            }
            let Some(person) = columns.person(at, row, kind) else { continue };
            let Some(column) = columns.number else {
                people.push(person);
                continue;
            };
            let text = quoted(row.text(column));
            match &person.number {
                Some(number) if seen.insert(number.clone(), at).is_some() => {
                    faults.push(Fault::error(
                        Code::Duplicate,
                        row.span(column),
                        format!("an earlier row is {text} too"),
                    ));
                }
                Some(number) if kind == Kind::List || number.bytes().all(|byte| byte.is_ascii_digit()) => {}
                None if kind != Kind::Worksheet => {}
                _ => {
                    let fault =
                        Fault::error(Code::Syntax, row.span(column), format!("{text} is not a student's number"));
                    faults.push(fault.help("a spreadsheet may have changed it, so use the sheet as it was downloaded"));
                }
            }
            people.push(person);
        }
        if people.is_empty() {
            faults.push(Fault::error(Code::Assignment, header.span(0), "this roster has no students"));
        }
        if faults.is_empty() { Ok(Roster { sheet, kind, people, columns }) } else { Err(sheet.mistakes(faults)) }
    }

    pub fn names_students(&self, column: usize) -> bool {
        let Columns { name, first_name, last_name, logins, number, group } = &self.columns;
        logins.contains(&column) || [name, first_name, last_name, number, group].contains(&&Some(column))
    }

    /// The student with this id in Canvas, and whether `name` is how a download would write theirs.
    pub fn canvas_user(&self, id: &str, name: &str) -> Option<(usize, bool)> {
        let letters = |name: &str| {
            let mut letters: Vec<char> = words(name).replace(' ', "").chars().collect();
            letters.sort_unstable();
            letters
        };
        let at = self.people.iter().position(|person| person.number.as_deref() == Some(id))?;
        (self.kind == Kind::Canvas).then(|| (at, letters(&self.people[at].name) == letters(name)))
    }
}

fn filled(row: &Row) -> usize {
    row.texts().filter(|text| !text.is_empty()).count()
}

fn body(sheet: &Spreadsheet) -> impl Iterator<Item = &Row> {
    sheet.rows.iter().skip(1).filter(|row| !row.is_blank())
}

/// The number in `Participant 4711`, in any language.
fn participant(text: &str) -> Option<&str> {
    let word = text.trim_end_matches(|c: char| c.is_ascii_digit());
    Some(&text[word.len()..]).filter(|number| !word.is_empty() && !number.is_empty())
}

/// A worksheet's column of maximum grades. In an unknown language, it is the first with one decimal number all the way down.
pub fn maximum_column(sheet: &Spreadsheet) -> Option<usize> {
    sheet.rows[0].column(MAXIMUM).or_else(|| {
        let first = body(sheet).next()?;
        let is_maximum = |&column: &usize| {
            let text = first.text(column);
            text.contains(['.', ',']) && number(text).is_some() && body(sheet).all(|row| row.text(column) == text)
        };
        // If all have one grade already, the maximum is the second of two such columns.
        let found = (2..first.0.len()).find(is_maximum)?;
        sheet.rows[0].column(&["grade"]).is_none().then_some(found + usize::from(is_maximum(&(found + 1))))
    })
}

fn identifier_column(header: &Row) -> usize {
    header.column(IDENTIFIER).unwrap_or(0)
}

fn kind(sheet: &Spreadsheet) -> Kind {
    let header = &sheet.rows[0];
    let is_numbered = body(sheet).any(|row| participant(row.text(identifier_column(header))).is_some());
    if header.column(&["student", "lastname"]).is_some() && header.column(&["id"]).is_some() {
        Kind::Canvas
    } else if is_numbered && (header.column(IDENTIFIER).is_some() || maximum_column(sheet).is_some()) {
        Kind::Worksheet
    } else {
        Kind::List
    }
}

struct Columns {
    name: Option<usize>,
    first_name: Option<usize>,
    last_name: Option<usize>,
    logins: Vec<usize>,
    number: Option<usize>,
    group: Option<usize>,
}

impl Columns {
    fn of(sheet: &Spreadsheet, kind: Kind) -> Columns {
        let (header, is_worksheet) = (&sheet.rows[0], kind == Kind::Worksheet);
        let is_address = |text: &str| text.contains('@') && !text.contains(' ');
        let email = header
            .column(EMAIL)
            .or_else(|| (0..header.0.len()).find(|&column| body(sheet).all(|row| is_address(row.text(column)))));
        let logins = email.into_iter().chain(LOGINS.iter().filter_map(|heading| header.column(&[heading])));
        // A worksheet has the name second, unless marking is blind: then that is the status, and there is no email.
        let second = (is_worksheet && email.is_some_and(|email| email > 1)).then_some(1);
        Columns {
            name: header.column(NAME).or(second),
            first_name: header.column(FIRST_NAME),
            last_name: header.column(LAST_NAME),
            logins: logins.collect(),
            number: if is_worksheet { Some(identifier_column(header)) } else { header.column(USER_ID) },
            group: header.column(GROUP).filter(|_| is_worksheet),
        }
    }

    /// The student in a row. Canvas's rows of points and of posting policies have none.
    fn person(&self, at: usize, row: &Row, kind: Kind) -> Option<Person> {
        let cell = |column: Option<usize>| column.map(|column| row.text(column)).filter(|text| !text.is_empty());
        let (name, spellings) = match (cell(self.first_name), cell(self.last_name), cell(self.name)) {
            (Some(first), Some(last), _) => {
                (format!("{first} {last}"), vec![format!("{first} {last}"), format!("{last} {first}")])
            }
            (first, last, name) => {
                let name = name.or(last).or(first).unwrap_or_default();
                let turned = name.split_once(',').map(|(last, first)| format!("{first} {last}"));
                (name.to_owned(), turned.into_iter().chain([name.to_owned()]).collect())
            }
        };
        let logins: Vec<String> = self.logins.iter().filter_map(|&at| cell(Some(at))).map(str::to_owned).collect();
        let number = cell(self.number).and_then(|id| if kind == Kind::Worksheet { participant(id) } else { Some(id) });
        let name = [name.as_str()].into_iter().find(|name| !name.is_empty());
        let name = name.or(logins.first().map(String::as_str)).or(number)?.to_owned();
        (!is_points_row(row)).then(|| Person {
            row: at,
            name,
            spellings: spellings.iter().map(|name| words(name)).filter(|name| !name.is_empty()).collect(),
            logins,
            number: number.map(str::to_owned),
            group: cell(self.group).map(str::to_owned),
        })
    }
}

pub fn is_points_row(row: &Row) -> bool {
    words(row.text(0)) == "points possible"
}
