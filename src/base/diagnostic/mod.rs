//! What is wrong and where, as data.
//!
//! Passes make a [`Fault`], which points at spans. Placing it in its source gives a
//! [`Diagnostic`], which has lines and columns and quotes what it needs, so it outlives the text.

mod code;
mod excerpt;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::source::{Source, Span};
pub(crate) use code::Code;
pub(crate) use excerpt::Line;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Something is wrong.
    Error,
    /// Something is unfinished, unsettled or suspect.
    Warning,
}

/// A message about a place in a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The stable name of this kind of diagnostic, such as `side-condition`.
    pub code: &'static str,
    /// The line where the place starts, from 1.
    pub line: usize,
    /// The column where it starts, in characters from 1.
    pub column: usize,
    /// The line where it ends.
    pub end_line: usize,
    /// The column just after its last character.
    pub end_column: usize,
    /// What is wrong.
    pub message: String,
    /// The likely cause, or how to mend it.
    pub help: Option<String>,
    /// The values of the variables in a state that refutes an implication.
    pub counterexample: Option<BTreeMap<String, String>>,
    /// The file that the place is in, if that is not the one being checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Preformatted text that goes with the message, such as the rule, drawn.
    #[serde(skip)]
    pub(crate) figure: Option<String>,
    #[serde(skip)]
    pub(crate) excerpt: Vec<Line>,
    #[serde(skip)]
    pub(crate) fix: Option<Fix>,
    #[serde(skip)]
    pub(crate) states: States,
}

impl Diagnostic {
    /// The same, without the name of its file if that is `source`.
    pub(crate) fn seen_from(self, source: &Source) -> Diagnostic {
        Diagnostic { file: self.file.filter(|file| file != source.name()), ..self }
    }

    /// Says which file the place is in, unless that has been said.
    pub(crate) fn or_in_file(self, name: &str) -> Diagnostic {
        if self.file.is_some() { self } else { self.in_file(name) }
    }

    /// Says which file the place is in.
    pub(crate) fn in_file(self, name: &str) -> Diagnostic {
        Diagnostic { file: Some(name.to_owned()), ..self }
    }
}

/// The states that a counterexample goes through, each with when it holds. The help has them as text.
pub(crate) type States = Vec<(String, BTreeMap<String, String>)>;

/// A replacement that would mend a fault.
#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub span: Span,
    pub text: String,
}

/// A diagnostic in the making.
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub severity: Severity,
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub labels: Vec<(Span, String)>,
    pub help: Vec<String>,
    pub figure: Option<String>,
    pub counterexample: Option<BTreeMap<String, String>>,
    pub fix: Option<Fix>,
    pub states: States,
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl Fault {
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Fault {
        Fault(Box::new(Details {
            severity: Severity::Error,
            code,
            span,
            message: message.into(),
            labels: Vec::new(),
            help: Vec::new(),
            figure: None,
            counterexample: None,
            fix: None,
            states: Vec::new(),
        }))
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Fault {
        let mut fault = Fault::error(code, span, message);
        fault.severity = Severity::Warning;
        fault
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Fault {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds a line of help.
    pub fn help(mut self, text: impl Into<String>) -> Fault {
        self.0.help.push(text.into());
        self
    }

    /// Adds each of these lines of help.
    pub fn hints(mut self, lines: impl IntoIterator<Item = String>) -> Fault {
        self.0.help.extend(lines);
        self
    }

    pub fn figure(mut self, text: String) -> Fault {
        self.0.figure = Some(text);
        self
    }

    pub fn fix(mut self, span: Span, text: impl Into<String>) -> Fault {
        self.0.fix = Some(Fix { span, text: text.into() });
        self
    }

    /// Suggests the candidate that `wrong`, the text at `span`, is probably a misspelling of.
    pub fn suggest<'a>(self, span: Span, wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Fault {
        match nearest(wrong, candidates) {
            Some(right) => self.help(format!("did you mean `{right}`?")).fix(span, right),
            None => self,
        }
    }

    /// The fault, for text that starts at `offset` in a longer one.
    pub fn shifted(mut self, offset: u32) -> Fault {
        let Details { span, labels, fix, .. } = &mut *self.0;
        let others = labels.iter_mut().map(|(span, _)| span).chain(fix.iter_mut().map(|fix| &mut fix.span));
        others.chain([span]).for_each(|span| *span = Span { start: span.start + offset, end: span.end + offset });
        self
    }

    /// The same message about another place.
    pub fn moved_to(self, span: Span) -> Fault {
        Fault(Box::new(Details { span, labels: Vec::new(), fix: None, ..*self.0 }))
    }

    pub fn place(self, source: &Source) -> Diagnostic {
        let Details { severity, code, span, message, mut labels, help, figure, counterexample, fix, states } = *self.0;
        // The places of a translated document are not in order.
        let is_reversed = source.written_offset(span.end) < source.written_offset(span.start);
        let start = source.position(span.start);
        let end = if is_reversed { start } else { source.position(span.end) };
        if !labels.iter().any(|(label, _)| source.line(label.start) == start.line) {
            labels.insert(0, (span, String::new()));
        }
        Diagnostic {
            severity,
            code: code.name(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            message: printable(&message),
            help: (!help.is_empty()).then(|| printable(&help.join("\n"))),
            counterexample,
            file: None,
            figure: figure.as_deref().map(printable),
            excerpt: excerpt::quote(source, &labels),
            fix,
            states,
        }
    }
}

/// Text with no character that could drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "?")
}

/// Printable text that stays on its line, and does not turn the rest of the line around.
pub(crate) fn one_line(text: &str) -> String {
    let is_break = |c| matches!(c, '\n' | '\u{2028}' | '\u{2029}');
    printable(text)
        .replace(is_break, " ")
        .replace(|c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}'), "?")
}

/// The candidate closest to `wrong`, if one is close enough to be what was meant.
pub(crate) fn nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let allowed = (wrong.chars().count() / 3).clamp(1, 3);
    let close = candidates.into_iter().filter(|candidate| candidate.len().abs_diff(wrong.len()) <= 4 * allowed);
    let scored =
        close.take(10_000).map(|candidate| (strsim::osa_distance(&wrong, &candidate.to_lowercase()), candidate));
    (wrong.len() <= 100)
        .then(|| scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(d, _)| d))?
        .map(|(_, c)| c)
}

/// Users' text in backquotes, on one line and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown = String::new();
    for word in text.split_whitespace().take(80) {
        shown.extend((!shown.is_empty()).then_some(' ').into_iter().chain(word.chars().take(81)));
    }
    match shown.char_indices().nth(80) {
        Some((cut, _)) => format!("`{}…`", &shown[..cut]),
        None => format!("`{shown}`"),
    }
}

/// `a`, `a or b`, `a, b or c`.
pub(crate) fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `1 premise`, `2 premises`, `no premises`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
