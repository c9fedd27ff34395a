//! Reads the assertions, clauses and justifications that stand between a program's tokens.

use std::collections::{BTreeMap, BTreeSet};

use super::brackets::{Brackets, Dialect};
use super::tree::{Annotation, Measure, Written};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::Sort;
use crate::syntax::phrase::{Describe, Misreading, Parse, Place, Reader, Stuck};
use crate::syntax::{is_word, split_at_commas, word_length};

/// How deeply commands may nest.
pub const MOST_NESTED: usize = 500;
/// The most syntax errors that are reported in one program.
pub const MOST_FAULTS: usize = 20;
/// The words that start a clause. The first two are never names in a program.
pub const CLAUSES: [&str; 3] = ["invariant", "variant", "decreases"];
/// What may be written between two assertions.
const IMPLIES: &str = "->>";
/// The longest justification.
const LONGEST: usize = 120;

#[derive(Clone)]
pub enum Note {
    Assertion(Annotation),
    Invariant(Annotation),
    Variant(Measure),
}

/// What has been found so far. Offsets are those of the file, of which `text` is the start.
pub struct Annotations<'a> {
    pub dialect: &'a Dialect<'a>,
    pub describe: Describe,
    pub text: &'a str,
    pub total: bool,
    /// Each note by its start, with the end of all that goes with it.
    pub notes: BTreeMap<usize, (Note, usize)>,
    pub holes: BTreeSet<(u32, u32)>,
    pub faults: BTreeMap<u32, Fault>,
    /// The places where a command may start, and the starts of the lines before which one may end.
    pub starts: BTreeSet<usize>,
    /// Whether a command has been read to its end, since this was last cleared.
    pub has_command: bool,
}

impl<'a> Annotations<'a> {
    pub fn new(dialect: &'a Dialect<'a>, describe: Describe, text: &'a str, total: bool) -> Self {
        let (notes, holes, faults, starts) = Default::default();
        Annotations { dialect, describe, text, total, notes, holes, faults, starts, has_command: false }
    }

    pub fn fail(&mut self, fault: Fault) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.entry(fault.span.start).or_insert(fault);
        }
    }

    pub fn span(&self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    /// Reads the commands from this offset on, and notes what is between them.
    pub fn commands(&mut self, reader: &mut Reader, from: usize) -> Result<Parse, Stuck> {
        let (text, dialect) = (self.text, self.dialect);
        reader.commands(text, from, &dialect.blocks, &mut |reader, at, place| self.skip(reader, at, place))
    }

    /// The offset of the first thing that is no space, from `at` on.
    pub fn next(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_start().len()
    }

    /// How far the token at `at` is indented, if it is the first on its line.
    pub fn indentation(&self, at: usize) -> Option<usize> {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        before.ends_with('\n').then(|| at - before.len())
    }

    pub fn line_end(&self, at: usize) -> usize {
        self.text[at..].find('\n').map_or(self.text.len(), |length| at + length)
    }

    /// The end of the annotation at `at`, if there is one.
    fn skip(&mut self, reader: &mut Reader, at: usize, place: Place) -> Option<usize> {
        let rest = &self.text[at..];
        self.has_command |= place.may_end;
        if place.may_start || place.may_end && self.indentation(at).is_some() {
            self.starts.insert(at);
        }
        if let Some(&(_, end)) = self.notes.get(&at) {
            return Some(end);
        } else if let Some(separator) =
            self.dialect.separator().filter(|own| place.follows_separator && rest.starts_with(own))
        {
            return Some(at + separator.len());
        } else if self.faults.len() == MOST_FAULTS {
            return None;
        }
        let (note, end) = match word_length(rest) {
            0 if place.may_start || place.may_end => self.assertion(reader, at, place)?,
            0 => return None,
            length => self.clause(reader, at, &rest[..length], place)?,
        };
        self.notes.insert(at, (note, end));
        Some(end)
    }

    /// The brackets of an assertion that may start at `at`.
    fn openers(&self, at: usize) -> impl Iterator<Item = Brackets<'a>> + use<'a> {
        let (rest, total) = (&self.text[at..], self.total);
        self.dialect.brackets.iter().copied().filter(move |own| rest.starts_with(own.open) && (total || !own.is_total))
    }

    /// What is in the brackets at `at`, and all of them.
    fn bracketed(&mut self, at: usize, brackets: Brackets) -> Option<(&'a str, Span)> {
        let (length, depth) = brackets.extent(&self.text[at..])?;
        if depth > MOST_NESTED && brackets.open.starts_with('{') {
            self.fail(too_deep(Span::new(at, at + 1)));
            return Some(("?", Span::new(at, at + length)));
        }
        Some((&self.text[at + brackets.open.len()..at + length - brackets.close.len()], Span::new(at, at + length)))
    }

    fn assertion(&mut self, reader: &mut Reader, at: usize, place: Place) -> Option<(Note, usize)> {
        let mut unclosed = None;
        for brackets in self.openers(at) {
            let Some((inside, span)) = self.bracketed(at, brackets) else {
                unclosed = Some(brackets).filter(|_| !place.goes_on && !self.is_phrase_in_brackets(at));
                continue;
            };
            let is_last = self.next(span.end as usize) == self.text.len();
            if brackets.open.starts_with('{') {
                if self.dialect.has_braces && !is_last && place.follows_braces || self.holds_commands(reader, inside) {
                    unclosed = None;
                    continue;
                }
            } else if inside.is_empty() && !is_last || place.goes_on && !is_last && self.is_operand(at, inside) {
                return None;
            }
            let assertion = self.phrase(reader, inside, span, self.dialect.assertion);
            let justification = self.justification(reader, span.end as usize);
            let mut end = justification.unwrap_or(span).end as usize;
            if self.text[self.next(end)..].starts_with(IMPLIES) {
                let arrow = self.next(end);
                end = arrow + IMPLIES.len();
                if self.openers(self.next(end)).next().is_none() {
                    let fault = Fault::error(
                        Code::Syntax,
                        Span::new(arrow, end),
                        format!("expected an assertion after `{IMPLIES}`"),
                    );
                    self.fail(fault.help("it stands between two assertions, of which the first implies the second"));
                }
            }
            return Some((Note::Assertion(Annotation { assertion, span, justification }), end));
        }
        Some(self.unclosed(at, unclosed?.open))
    }

    /// Whether the text at `at` may be a guard such as `(|x| > 0)`, which only starts as an assertion does.
    fn is_phrase_in_brackets(&self, at: usize) -> bool {
        self.text[at..].starts_with('(') && !self.text[at..].chars().nth(2).is_some_and(char::is_whitespace)
    }

    fn unclosed(&mut self, at: usize, open: &str) -> (Note, usize) {
        let span = Span::new(at, at + open.len());
        self.fail(Fault::error(Code::Syntax, span, format!("this `{open}` is never closed")));
        (Note::Assertion(Annotation { assertion: None, span, justification: None }), self.text.len())
    }

    /// Whether brackets that might be an index or the arguments of a call are: they touch what is before them, or
    /// they are on the same line and do not look like an assertion.
    fn is_operand(&self, at: usize, inside: &str) -> bool {
        let is_assertion = inside.starts_with(' ') || inside.contains(['=', '<', '>', '≤', '≥', '≠']);
        !self.text[..at].ends_with(char::is_whitespace) || self.indentation(at).is_none() && !is_assertion
    }

    /// Whether this text in braces is a block.
    fn holds_commands(&self, reader: &mut Reader, inside: &str) -> bool {
        let dialect = self.dialect;
        let has_assertion = dialect.brackets.iter().any(|own| !own.is_total && inside.contains(own.close));
        dialect.has_braces
            && inside.trim() != "?"
            && reader.read(inside, dialect.assertion).is_err()
            && (has_assertion
                || inside.contains(":=")
                || dialect.separator().is_some_and(|own| inside.contains(own))
                || reader.read(inside, dialect.blocks.sort).is_ok())
    }

    /// The phrase in the brackets at `span`. There is none if it is a hole, or is faulty.
    fn phrase(&mut self, reader: &mut Reader, inside: &str, span: Span, sort: Sort) -> Option<Written> {
        let text = inside.trim();
        let fault = match text {
            "?" => {
                self.holes.insert((span.start, span.end));
                return None;
            }
            "" => Fault::error(Code::Syntax, span, "there is nothing in these brackets")
                .help("write `?` to fill them in later"),
            _ => match reader.read(text, sort) {
                Ok(term) => return Some(Written { term, span: self.span(text) }),
                Err(_) if text.contains(":=") => {
                    Fault::error(Code::Syntax, span, "these brackets hold a command, not an assertion")
                        .help("commands are grouped with round brackets: `( … )`")
                }
                Err(misreading) => (self.describe)(reader, misreading, text, self.span(text).start),
            },
        };
        self.fail(fault);
        None
    }

    /// The words after the assertion that ends at `at`, up to the end of their line or to a command.
    fn justification(&self, reader: &mut Reader, at: usize) -> Option<Span> {
        let rest = self.text[at..].trim_start_matches([' ', '\t']);
        let (word, after) = rest.split_at(word_length(rest));
        let is_alone = !after.trim_start().starts_with([':', '=', ',', '<', '←', '+', '-', '*'])
            || after.trim_start().starts_with(IMPLIES);
        let has_hyphen = after.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        let has_operand = after.starts_with(['(', '['])
            || after.trim_start_matches(' ').starts_with('[') && !word.starts_with(char::is_uppercase);
        if word.len() < 2 || word == "by" || !(is_alone || has_hyphen) || has_operand {
            return None;
        }
        let start = self.span(rest).start as usize;
        let is_end = |&(offset, c): &(usize, char)| {
            let (at, word) = (start + offset, &rest[offset..offset + word_length(&rest[offset..])]);
            let is_reserved = self.dialect.keywords.contains(&word)
                || CLAUSES.contains(&word)
                || self.dialect.blocks.ending(self.text, at).is_some();
            offset > LONGEST
                || matches!(c, '\n' | ';' | '}')
                || rest[offset..].starts_with(IMPLIES)
                || self.openers(at).next().is_some()
                || is_reserved && (offset == 0 || rest[..offset].ends_with(' '))
        };
        let line = rest[..rest.char_indices().find(is_end).map_or(rest.len(), |(offset, _)| offset)].trim_end();
        let mut tails = std::iter::once(0).chain(line.match_indices(' ').map(|(offset, _)| offset));
        let command = tails.find(|&offset| reader.read(&line[offset..], self.dialect.blocks.sort).is_ok());
        let words = line[..command.unwrap_or(line.len())].trim_end();
        let is_prose =
            word.starts_with(char::is_uppercase) || words.chars().all(|c| c.is_alphabetic() || " -".contains(c));
        let is_open = words.matches('(').count() != words.matches(')').count() || words.contains(":=");
        (!words.is_empty() && is_prose && !is_open).then(|| self.span(words))
    }

    /// The clause that starts with this word, if it is not a name here.
    fn clause(&mut self, reader: &mut Reader, at: usize, word: &str, place: Place) -> Option<(Note, usize)> {
        let kind = CLAUSES
            .iter()
            .position(|own| word == *own || own.eq_ignore_ascii_case(word) && !word.contains(char::is_lowercase))?;
        let (sort, start) =
            (if kind == 0 { self.dialect.assertion } else { self.dialect.expression }, self.next(at + word.len()));
        let follows_clause = self
            .notes
            .range(..at)
            .next_back()
            .is_some_and(|(_, (note, end))| !matches!(note, Note::Assertion(_)) && self.next(*end) == at);
        let is_certain = CLAUSES[..2].contains(&word) || !place.takes_name || follows_clause && !place.may_start;
        let brackets = self.openers(start).find_map(|brackets| self.bracketed(start, brackets));
        let is_index = self.text[start..].starts_with('[') && !is_certain && !self.text[start + 1..].starts_with(' ');
        let (inside, span) = match brackets {
            Some(_) if is_index || !(is_certain || place.may_start || place.follows_first) => return None,
            Some(found) => found,
            None if !(is_certain || place.may_start) => return None,
            None => match (self.unbracketed(reader, start, sort, kind > 0), self.openers(start).last()) {
                (Ok(text), _) => (text, self.span(text)),
                (Err(_), _) if !is_certain => return None,
                (Err(_), Some(brackets)) => return Some(self.unclosed(start, brackets.open)),
                (Err(text), _) if is_word(text) || text.is_empty() => {
                    let fault = Fault::error(
                        Code::Syntax,
                        Span::new(at, at + word.len()),
                        format!("expected `{{ … }}` after `{word}`"),
                    );
                    self.fail(fault);
                    ("?", Span::new(at, at + word.len()))
                }
                (Err(text), _) => (text, self.span(text)),
            },
        };
        let note = match kind {
            0 => Note::Invariant(Annotation {
                assertion: self.phrase(reader, inside, span, sort),
                span,
                justification: None,
            }),
            _ => {
                let parts = if inside.trim().is_empty() { vec![inside] } else { split_at_commas(inside) };
                let components: Vec<_> = parts.into_iter().map(|part| self.phrase(reader, part, span, sort)).collect();
                Note::Variant(Measure {
                    components: components.into_iter().collect::<Option<_>>().unwrap_or_default(),
                    span,
                })
            }
        };
        Some((note, span.end as usize))
    }

    /// The longest phrase, or list of them, that starts at `start`. Failing that, the rest of the line.
    fn unbracketed(&self, reader: &mut Reader, start: usize, sort: Sort, is_list: bool) -> Result<&'a str, &'a str> {
        let mut from = start;
        loop {
            let (rest, line) = (&self.text[from..], self.text[from..self.line_end(from)].trim_end());
            let stop = match reader.read_as_written(rest, sort) {
                Err(Misreading::Unexpected { at, .. }) => at,
                _ => rest.len(),
            };
            // It may have read on into the next line, or taken a word there for a name.
            let lines = rest[..stop].rmatch_indices('\n').map(|(at, _)| at).take(2);
            let end = std::iter::once(stop).chain(lines).find(|&end| reader.read(&rest[..end], sort).is_ok());
            let end = match end.map(|end| from + rest[..end].trim_end().len()) {
                None if rest.starts_with('?') => from + 1,
                None if stop == 0 && from == start => return Err(&rest[..word_length(rest)]),
                None => return Err(&self.text[start..from + line.len()]),
                Some(end) => end,
            };
            match self.text[self.next(end)..].starts_with(',') && is_list {
                true => from = self.next(self.next(end) + 1),
                false => return Ok(&self.text[start..end]),
            }
        }
    }

    /// The precondition and the postcondition, which are no longer among the notes.
    pub fn take_ends(&mut self, body: Span, name: Span) -> Option<[Annotation; 2]> {
        let mut take = |at: usize, is_it: &dyn Fn(usize) -> bool| match self.notes.get(&at) {
            Some(&(Note::Assertion(annotation), end)) if is_it(end) => self.notes.remove(&at).map(|_| annotation),
            _ => None,
        };
        let Some(first) = take(body.start as usize, &|_| true) else {
            self.fail(self.no_precondition(body, name));
            return None;
        };
        let last = match self.notes.pop_last() {
            Some((_, (Note::Assertion(last), end))) if end == self.text.len() => last,
            _ => {
                self.fail(self.no_postcondition());
                return None;
            }
        };
        let is_total = self.openers(last.span.start as usize).next().is_some_and(|brackets| brackets.is_total);
        if is_total != self.total && self.faults.is_empty() {
            self.fail(other_brackets(last.span));
        }
        Some([first, last])
    }

    pub fn no_precondition(&self, body: Span, name: Span) -> Fault {
        let rest = &self.text[body.range()];
        let first = &rest[..word_length(rest).max(rest.chars().next().map_or(0, char::len_utf8))];
        Fault::error(
            Code::Syntax,
            if rest.is_empty() { name } else { self.span(first) },
            "a program starts with its precondition",
        )
        .help("write `{ true }` if it needs none")
    }

    fn no_postcondition(&self) -> Fault {
        let last = self.text.char_indices().next_back().map_or(0, |(at, _)| at);
        let brackets = self.dialect.brackets.iter().rfind(|own| own.is_total == self.total);
        Fault::error(Code::Syntax, Span::new(last, self.text.len()), "a program ends with its postcondition")
            .hints(brackets.map(|Brackets { open, close, .. }| format!("add `{open} … {close}` after this")))
    }
}

pub fn other_brackets(span: Span) -> Fault {
    Fault::error(
        Code::Syntax,
        span,
        "the program must end with a postcondition in the same brackets as its precondition",
    )
    .help("`{ … }` asks for partial correctness, and `[ … ]` for total correctness")
}

pub fn too_deep(span: Span) -> Fault {
    Fault::error(Code::Limit, span, format!("commands nest deeper than the limit of {MOST_NESTED}"))
}
