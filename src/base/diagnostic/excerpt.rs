//! The lines that a diagnostic quotes, cut to size around its labels.

use std::collections::BTreeMap;
use std::ops::Range;

use super::printable;
use crate::base::source::{Source, Span};

/// How many bytes of a line are kept, before it is cut again to fit a terminal.
const KEPT: usize = 600;
/// Labelled lines at most this far apart are quoted with the lines between them.
const GAP: usize = 4;

/// A quoted line and the labels on it.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: usize,
    pub text: String,
    pub labels: Vec<(Range<usize>, String)>,
}

/// The lines that the labels start on. A label that runs over several is cut to its first.
pub fn quote(source: &Source, labels: &[(Span, String)]) -> Vec<Line> {
    let mut marked: BTreeMap<usize, Vec<(Range<usize>, String)>> = BTreeMap::new();
    for (span, text) in labels {
        let number = source.line(span.start);
        let line = source.line_range(number);
        // In a translated document, a span may end before it starts.
        let start = source.written_offset(span.start);
        let within = |offset: u32| source.written_offset(offset).max(start).min(line.end) - line.start;
        marked.entry(number).or_default().push((within(span.start)..within(span.end), printable(text)));
    }
    let numbers: Vec<usize> = marked.keys().copied().collect();
    for pair in numbers.windows(2).filter(|pair| pair[1] - pair[0] <= GAP) {
        marked.extend((pair[0] + 1..pair[1]).map(|number| (number, Vec::new())));
    }
    let lines = marked.into_iter();
    lines.map(|(number, labels)| cut(number, &source.written()[source.line_range(number)], &labels, KEPT)).collect()
}

impl Line {
    /// This line in about `width` characters.
    pub fn fitted(&self, width: usize) -> Line {
        let extra_bytes = self.text.len() - self.text.chars().count();
        let room = if self.text.len() - extra_bytes <= width { self.text.len() } else { width - 1 };
        cut(self.number, &self.text, &self.labels, room)
    }
}

/// Keeps the widest windows around the ends of the labels that fit in `room` bytes.
fn cut(number: usize, text: &str, labels: &[(Range<usize>, String)], room: usize) -> Line {
    let mut ends: Vec<usize> = labels.iter().flat_map(|(range, _)| [range.start, range.end]).collect();
    ends.sort_unstable();
    if ends.is_empty() {
        ends.push(0);
    }
    let size = |windows: &[Range<usize>]| windows.iter().map(|window| window.len() + 1).sum::<usize>();
    let reaches: Vec<usize> = (2..=room).collect();
    let kept =
        windows(text, &ends, 1 + reaches.partition_point(|&reach| size(&windows(text, &ends, reach)) <= room + 1));
    let (mut shown, mut starts) = (String::new(), Vec::new());
    for window in &kept {
        shown.push_str(if window.start > 0 { "…" } else { "" });
        starts.push(shown.len());
        for c in text[window.clone()].chars() {
            // A control character gives way to as many bytes, so that offsets hold.
            let hidden = c.is_control() && c != '\t';
            shown.extend(std::iter::repeat_n(if hidden { '?' } else { c }, if hidden { c.len_utf8() } else { 1 }));
        }
    }
    shown.push_str(if kept.last().is_some_and(|window| window.end < text.len()) { "…" } else { "" });
    let moved = |offset: usize| {
        let at = kept.partition_point(|window| window.end < offset);
        starts[at] + offset - kept[at].start
    };
    let labels = labels.iter().map(|(range, text)| (moved(range.start)..moved(range.end), text.clone())).collect();
    Line { number, text: shown, labels }
}

fn windows(text: &str, centres: &[usize], reach: usize) -> Vec<Range<usize>> {
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &centre in centres {
        let start = (0..=centre.saturating_sub(reach)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let end = (centre + reach..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        match windows.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => windows.push(start..end),
        }
    }
    windows
}

#[cfg(test)]
mod tests {
    use crate::base::diagnostic::{Code, Fault};
    use crate::base::source::{Source, Span};

    #[test]
    fn a_span_never_ends_before_it_starts() {
        let file = Source::new("a.tex", "one\ntwo three\n");
        for (end, column) in [(0, 5), (5, 5), (10, 7)] {
            let source = file.translated("ab".to_owned(), |offset| if offset == 0 { 8 } else { end }, Vec::new());
            let placed = Fault::error(Code::Layout, Span::new(0, 1), "wrong").place(&source);
            assert_eq!((placed.line, placed.column, placed.end_line, placed.end_column), (2, 5, 2, column));
            assert_eq!(placed.excerpt[0].labels[0].0, 4..column - 1);
        }
    }
}
