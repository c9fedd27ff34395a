//! A CSV file as spreadsheets save it, with the place of every cell. The `csv` crate knows only the places of
//! rows, and takes a quote that is never closed for a cell that runs to the end of the file.

use std::io::{self, Write};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{self, Source, Span};
use crate::tools::grade::{Error, Points};

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    pub span: Span,
    is_quoted: bool,
}

#[derive(Clone)]
pub struct Row(pub Vec<Cell>);

pub struct Spreadsheet {
    pub source: Source,
    pub rows: Vec<Row>,
    pub delimiter: char,
    has_byte_order_mark: bool,
}

impl Row {
    /// The text of a cell, without the spaces around it. A short row ends in empty cells.
    pub fn text(&self, column: usize) -> &str {
        self.0.get(column).map_or("", |cell| cell.text.trim())
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|cell| cell.text.trim())
    }

    /// The place of a cell, or of the last one if the row is too short.
    pub fn span(&self, column: usize) -> Span {
        self.0.get(column).or(self.0.last()).map_or_else(Span::default, |cell| cell.span)
    }

    pub fn is_blank(&self) -> bool {
        self.texts().all(str::is_empty)
    }

    /// The first column whose heading is one of these, which are as `words` gives them.
    pub fn column(&self, headings: &[&str]) -> Option<usize> {
        self.texts().position(|text| headings.contains(&super::words(text).as_str()))
    }

    pub fn set(&mut self, column: usize, text: String) {
        if self.0.len() <= column {
            self.0.resize(column + 1, Cell::default());
        }
        self.0[column].text = text;
    }
}

impl Spreadsheet {
    /// Unless the file names its delimiter, that is the one that gives the most rows that `make_sense`.
    pub fn open(path: &Path, make_sense: impl Fn(&Row) -> bool) -> Result<Spreadsheet, Error> {
        let bytes = source::read(path).map_err(|error| Error::reading(path, error))?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(Error::reading(path, io::Error::other("it is a workbook, so save it as CSV")));
        }
        let has_byte_order_mark = bytes.starts_with("\u{FEFF}".as_bytes());
        let decoded = Source::decode("", without_code_page(bytes))
            .map_err(|why| Error::reading(path, io::Error::other(why.to_string())))?;
        let source = Source::verbatim(path.display().to_string(), decoded.written().trim_start_matches('\u{FEFF}'));
        let text = source.written();
        let (start, delimiters) = match named_delimiter(text) {
            Some((start, delimiter)) => (start, vec![delimiter]),
            None => (0, vec!['|', '\t', ';', ',']),
        };
        let readings = delimiters.into_iter().map(|delimiter| (delimiter, parse(text, start, delimiter)));
        let best = readings.max_by_key(|(_, (rows, _))| {
            let split = || rows.iter().filter(|row| row.0.len() > 1);
            (split().filter(|row| make_sense(row)).count(), rows.iter().any(&make_sense), split().count())
        });
        let (delimiter, (rows, fault)) = best.unwrap_or_default();
        let sheet = Spreadsheet { source, rows, delimiter, has_byte_order_mark };
        match fault {
            Some(fault) => Err(sheet.mistakes(vec![fault])),
            None => Ok(sheet),
        }
    }

    pub fn mistakes(&self, faults: Vec<Fault>) -> Error {
        let place = |fault: Fault| fault.place(&self.source).in_file(self.source.name());
        Error::Spreadsheet(self.source.name().to_owned(), faults.into_iter().map(place).collect())
    }

    /// Writes the rows in UTF-8. A cell that had quotes keeps them.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let text = self.source.written();
        let end = if text.find('\n').is_some_and(|at| !text[..at].ends_with('\r')) { "\n" } else { "\r\n" };
        let written = |cell: &Cell| {
            if cell.is_quoted || cell.text.contains([self.delimiter, '"', '\r', '\n']) {
                format!("\"{}\"", cell.text.replace('"', "\"\""))
            } else {
                cell.text.clone()
            }
        };
        if self.has_byte_order_mark {
            write!(out, "\u{FEFF}")?;
        }
        for row in &self.rows {
            write!(out, "{}{end}", row.0.iter().map(written).collect::<Vec<_>>().join(&self.delimiter.to_string()))?;
        }
        Ok(())
    }
}

/// Points, with a decimal point or comma.
pub fn number(text: &str) -> Option<Points> {
    text.replace(',', ".").parse().ok()
}

/// The bytes as they are if they are Unicode, and otherwise in UTF-8 from the likeliest code page.
fn without_code_page(bytes: Vec<u8>) -> Vec<u8> {
    if str::from_utf8(&bytes).is_ok() || Encoding::for_bom(&bytes).is_some() || bytes.contains(&0) {
        return bytes;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes, true);
    detector.guess(None, Utf8Detection::Deny).decode(&bytes).0.into_owned().into_bytes()
}

/// Where the rows start after a first line such as `sep=;`, and the delimiter that it names.
fn named_delimiter(text: &str) -> Option<(usize, char)> {
    let line = text.split(['\r', '\n']).next()?;
    let delimiter = line.trim_start_matches('"').to_ascii_lowercase().strip_prefix("sep=")?.chars().next()?;
    Some((after_line_end(text, line.len()), delimiter))
}

fn after_line_end(text: &str, at: usize) -> usize {
    text.len().min(at + if text[at..].starts_with("\r\n") { 2 } else { 1 })
}

/// The rows from an offset on, as far as the first fault.
fn parse(text: &str, mut at: usize, delimiter: char) -> (Vec<Row>, Option<Fault>) {
    let (mut rows, mut cells) = (Vec::new(), Vec::new());
    while at < text.len() || !cells.is_empty() {
        match cell(text, at, delimiter) {
            Ok(cell) => {
                at = cell.span.range().end;
                cells.push(cell);
            }
            Err(fault) => {
                rows.push(Row(cells));
                return (rows, Some(*fault));
            }
        }
        if text[at..].starts_with(delimiter) {
            at += delimiter.len_utf8();
        } else {
            at = after_line_end(text, at);
            rows.push(Row(std::mem::take(&mut cells)));
        }
    }
    (rows, None)
}

fn cell(text: &str, start: usize, delimiter: char) -> Result<Cell, Box<Fault>> {
    let end_from = |from: usize| text[from..].find([delimiter, '\r', '\n']).map_or(text.len(), |end| from + end);
    let bare = || {
        let end = end_from(start);
        Cell { text: text[start..end].to_owned(), span: Span::new(start, end), is_quoted: false }
    };
    let open = text.len() - text[start..].trim_start_matches(|c| c == ' ' && c != delimiter).len();
    if !text[open..].starts_with('"') {
        return Ok(bare());
    }
    let unclosed = || Box::new(Fault::error(Code::Syntax, Span::new(open, open + 1), "this quote is never closed"));
    let mut after = open + 1;
    loop {
        after += text[after..].find('"').ok_or_else(unclosed)? + 1;
        if !text[after..].starts_with('"') {
            break;
        }
        after += 1;
    }
    let (inside, end) = (&text[open + 1..after - 1], end_from(after));
    if text[after..end].trim().is_empty() {
        Ok(Cell { text: inside.replace("\"\"", "\""), span: Span::new(start, end), is_quoted: true })
    } else if inside.contains(['\r', '\n']) {
        // What seems to close it opens a cell of a later row.
        Err(unclosed())
    } else {
        Ok(bare())
    }
}
