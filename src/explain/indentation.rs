//! Indentation that suggests another grouping than the one a phrase has.

use super::Explainer;
use super::misreading::caret_for_and;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::term::Sort;

/// The longest phrase that is looked into.
const EXAMINED: usize = 10_000;

impl Explainer<'_> {
    /// Warns of a phrase that can be read, but is likely to be meant in another way.
    pub fn misleading(&mut self, span: Span, sort: Sort) -> Option<Fault> {
        let text = self.source.slice(span);
        self.misleading_indentation(span, sort).or_else(|| caret_for_and(&mut self.reader(), text, span, sort))
    }

    /// Warns of a line that is indented like the body before it, which a `;` has already ended.
    fn misleading_indentation(&mut self, span: Span, sort: Sort) -> Option<Fault> {
        let (source, text) = (self.source, self.source.slice(span));
        if text.len() > EXAMINED || !text.split('\n').rev().skip(1).any(|line| line.trim_end().ends_with(';')) {
            return None;
        }
        let line_before = |at: usize| source.text()[..span.start as usize + at].rsplit('\n').next().unwrap_or_default();
        let margin = |at: usize| line_before(at).len() - line_before(at).trim_start().len();
        let starts_line = |at: usize| line_before(at).trim().is_empty();
        let places = self.reader().locate(text, sort);
        places.windows(2).find_map(|pair| {
            let ((body, inner), (whole, outer)) = (pair[0], pair[1]);
            let (head, start, end) = (outer.start as usize, inner.start as usize, outer.end as usize);
            let starts_with_keyword = text[head..].starts_with(char::is_alphabetic)
                && self.parser.is_keyword(crate::syntax::words(&text[head..]).next()?.1);
            let is_body = self.terms.args(whole).last() == Some(&body) && inner.end == outer.end && starts_with_keyword;
            let next = text[end..].trim_start().strip_prefix(';').filter(|_| is_body)?.trim_start();
            let (after, line) = (text.len() - next.len(), next.lines().next()?.trim_end());
            (starts_line(start) && starts_line(after) && margin(start) > margin(head) && margin(after) >= margin(start))
                .then(|| {
                    let heading = quoted(text[head..start].lines().next().unwrap_or_default());
                    Fault::warning(
                        Code::Indentation,
                        source.span(line),
                        format!("this is indented as if it were part of {heading}"),
                    )
                    .help("the `;` before it ends that phrase; put brackets around the body to include it")
                })
        })
    }
}
