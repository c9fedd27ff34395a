//! A diagnostic in the form that miette draws.

use std::fmt::{self, Display};

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::base::diagnostic::{Diagnostic, Severity, one_line};

#[derive(Debug)]
pub struct Snippet<'a> {
    diagnostic: &'a Diagnostic,
    file: String,
    /// The quoted lines, joined.
    text: String,
    /// The number of each, and where it starts.
    lines: Vec<(usize, usize)>,
    labels: Vec<LabeledSpan>,
}

impl<'a> Snippet<'a> {
    /// Lines are cut to fit in `width` columns, margin included.
    pub fn new(diagnostic: &'a Diagnostic, file: &str, width: usize) -> Snippet<'a> {
        let file = one_line(diagnostic.file.as_deref().unwrap_or(file));
        let mut snippet = Snippet { diagnostic, file, text: String::new(), lines: Vec::new(), labels: Vec::new() };
        let margin = 5 + diagnostic.excerpt.last().map_or(0, |line| line.number.to_string().len());
        for line in diagnostic.excerpt.iter().map(|line| line.fitted(width.saturating_sub(margin).max(20))) {
            let start = snippet.text.len();
            for (range, text) in line.labels {
                let (text, span) = (Some(text).filter(|text| !text.is_empty()), start + range.start..start + range.end);
                let is_primary = line.number == diagnostic.line && !snippet.labels.iter().any(LabeledSpan::primary);
                let label = if is_primary { LabeledSpan::new_primary_with_span } else { LabeledSpan::new_with_span };
                snippet.labels.push(label(text, span));
            }
            snippet.lines.push((line.number, start));
            snippet.text.extend([&line.text, "\n"]);
        }
        snippet
    }
}

impl SourceCode for Snippet<'_> {
    /// With no context this gives a position, and with any, the run of quoted lines around the span.
    fn read_span<'s>(
        &'s self,
        span: &SourceSpan,
        before: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'s> + 's>, MietteError> {
        let at = self
            .lines
            .partition_point(|&(_, start)| start <= span.offset())
            .checked_sub(1)
            .ok_or(MietteError::OutOfBounds)?;
        let is_joined = |upper: &usize| before > 0 && self.lines[*upper].0 + 1 == self.lines[upper + 1].0;
        let (first, last) = (
            (0..at).rev().take_while(is_joined).last().unwrap_or(at),
            (at..self.lines.len() - 1).take_while(is_joined).count() + at,
        );
        let range = self.lines[first].1..self.lines.get(last + 1).map_or(self.text.len(), |&(_, start)| start);
        let column =
            if self.lines[first].0 == self.diagnostic.line && before == 0 { self.diagnostic.column - 1 } else { 0 };
        let (data, line) = (self.text[range.clone()].as_bytes(), self.lines[first].0 - 1);
        Ok(Box::new(MietteSpanContents::new_named(
            self.file.clone(),
            data,
            range.into(),
            line,
            column,
            last - first + 1,
        )))
    }
}

impl Display for Snippet<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.diagnostic.message)
    }
}

impl std::error::Error for Snippet<'_> {}

impl miette::Diagnostic for Snippet<'_> {
    fn code<'s>(&'s self) -> Option<Box<dyn Display + 's>> {
        let severity = if self.diagnostic.severity == Severity::Error { "error" } else { "warning" };
        Some(Box::new(format!("{severity}[{}]", self.diagnostic.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(if self.diagnostic.severity == Severity::Error {
            miette::Severity::Error
        } else {
            miette::Severity::Warning
        })
    }

    fn help<'s>(&'s self) -> Option<Box<dyn Display + 's>> {
        Some(Box::new(self.diagnostic.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}
