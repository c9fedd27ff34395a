//! Traces: a configuration, transitions that each start with an arrow, and perhaps a claim.

use crate::base::source::{Source, Span};
use crate::syntax::words;

/// How many arrows within one configuration's text are tried as its end.
const CUTS: usize = 16;

/// What the layout of a trace depends on in a language.
pub trait Notation {
    /// The length of the arrow that the text starts with, if it starts with one.
    fn arrow(&self, text: &str) -> Option<usize>;
    fn is_configuration(&mut self, text: &str) -> bool;
}

/// What a trace claims of its last configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It has no transition.
    Normal,
    /// It has none, and is not final.
    Stuck,
    /// It came earlier.
    Loops,
}

impl Ending {
    pub fn word(self) -> &'static str {
        match self {
            Ending::Normal => "normal",
            Ending::Stuck => "stuck",
            Ending::Loops => "loops",
        }
    }
}

/// A configuration, and how the trace gets to it.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// With its `*` or its count. It is empty in the first line.
    pub arrow: Span,
    pub configuration: Span,
    /// From the start of the configuration to the end of what follows `by`, if there is a `by`.
    pub derivation: Option<Span>,
}

/// A trace as it is written. It has at least one line.
pub struct Layout {
    pub lines: Vec<Line>,
    pub ending: Option<(Ending, Span)>,
}

pub fn parse(source: &Source, body: Span, notation: &mut impl Notation) -> Layout {
    let (text, ending) = without_ending(source.slice(body));
    let mut lines = Vec::new();
    let starts = starts(source, text, notation);
    for (&start, &end) in [0].iter().chain(&starts).zip(starts.iter().chain([&text.len()])) {
        cut(source, text[start..end].trim_end(), notation, &mut lines);
    }
    Layout { lines, ending: ending.map(|(ending, word)| (ending, source.span(word))) }
}

fn without_ending(text: &str) -> (&str, Option<(Ending, &str)>) {
    let ending = text.rsplit_once('\n').and_then(|(before, last)| {
        let is_it = |ending: &Ending| last.trim().eq_ignore_ascii_case(ending.word());
        Some((before, Some(([Ending::Normal, Ending::Stuck, Ending::Loops].into_iter().find(is_it)?, last.trim()))))
    });
    ending.unwrap_or((text, None))
}

/// The offset of each arrow that starts a line, unless it is in the middle of a premise.
fn starts(source: &Source, text: &str, notation: &impl Notation) -> Vec<usize> {
    let (mut starts, mut margin) = (Vec::new(), 0);
    let (mut has_derivation, mut is_in_premise) = (false, false);
    for line in text.split('\n').filter(|line| !line.trim().is_empty()) {
        let content = line.trim();
        let indentation = (source.span(content).start - source.span(line).start) as usize;
        if notation.arrow(content).is_some() && !(is_in_premise && indentation > margin) {
            starts.push(Span::of(content, text).start as usize);
            (margin, has_derivation) = (indentation, false);
        }
        let reason = reason(content);
        has_derivation |= reason.is_some();
        is_in_premise = has_derivation && reason.is_none() && !content.ends_with(['{', '}', ';']);
    }
    starts
}

/// Where the first `by`, or else the `?` at the end, is.
fn reason(text: &str) -> Option<usize> {
    let by = words(text).find(|(_, word)| word.eq_ignore_ascii_case("by")).map(|(at, _)| at);
    by.or_else(|| text.strip_suffix('?').map(str::len))
}

/// Adds the transitions in a text that has no arrow at the start of a later line.
fn cut(source: &Source, text: &str, notation: &mut impl Notation, lines: &mut Vec<Line>) {
    let (mut rest, after) = text.split_at(reason(text).unwrap_or(text.len()));
    loop {
        let (arrow, tail) = rest.split_at(if lines.is_empty() { 0 } else { notation.arrow(rest).unwrap_or(0) });
        let (arrow, tail) = (source.span(arrow), tail.trim_start());
        let Some(end) = inner_arrow(tail, notation) else {
            let is_open = tail.is_empty() && after == "?";
            let configuration = source.span(if is_open { after } else { tail.trim_end() });
            let derivation = (!after.is_empty() && !is_open).then(|| configuration.to(source.span(after)));
            return lines.push(Line { arrow, configuration, derivation });
        };
        lines.push(Line { arrow, configuration: source.span(tail[..end].trim_end()), derivation: None });
        rest = &tail[end..];
    }
}

/// Where a further transition starts on the same line.
fn inner_arrow(text: &str, notation: &mut impl Notation) -> Option<usize> {
    let is_arrow = |&at: &usize| !text[..at].ends_with('|') && notation.arrow(&text[at..]).is_some();
    let places: Vec<usize> = text.char_indices().map(|(at, _)| at).skip(1).filter(is_arrow).take(CUTS).collect();
    if places.is_empty() || notation.is_configuration(text) {
        return None;
    }
    places.into_iter().find(|&at| notation.is_configuration(&text[..at]))
}
