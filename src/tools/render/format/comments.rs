//! Hands out a file's comments in order, so that each is written exactly once.

use crate::base::source::{Source, Span};
use crate::tools::render::Diagram;

pub struct Comments<'a> {
    source: &'a Source,
    pending: &'a [Span],
}

impl<'a> Comments<'a> {
    pub fn new(source: &'a Source) -> Comments<'a> {
        Comments { source, pending: source.comments() }
    }

    /// The next comment, as it is written, if it starts before `end`.
    pub fn before(&mut self, end: u32) -> Option<(Span, String)> {
        let (&span, rest) = self.pending.split_first().filter(|(span, _)| span.start < end)?;
        self.pending = rest;
        let written =
            &self.source.written()[self.source.written_offset(span.start)..self.source.written_offset(span.end)];
        let lines: Vec<&str> = written.lines().flat_map(|line| line.split('\r')).map(str::trim_end).collect();
        Some((span, lines.join("\n").trim_end().to_owned()))
    }

    /// The next comment, if only spaces lie between `place` and it.
    pub fn beside(&mut self, place: u32) -> Option<(Span, String)> {
        let start = self.pending.first()?.start;
        let between = self.source.text().get(place as usize..start as usize)?;
        between.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b';')).then(|| self.before(start + 1))?
    }

    /// Gives a derivation's steps the comments up to `end`, and the one beside that place. An anchor
    /// is where some part of a step starts, and the step's number. It returns where the last ends.
    pub fn attach(
        &mut self,
        diagram: &mut Diagram,
        mut anchors: Vec<(u32, usize)>,
        mut end: u32,
        is_drawn: bool,
    ) -> u32 {
        anchors.sort_unstable();
        let mut last = 0;
        while let Some((span, comment)) = self.before(end).or_else(|| self.beside(end)) {
            let before = self.source.text()[last..span.start as usize].trim_end_matches([' ', '\t']);
            let starts_line = before.ends_with('\n') || before.is_empty() && last == 0;
            let next = anchors.partition_point(|&(place, _)| place < span.start);
            match (next.checked_sub(1).map(|at| anchors[at].1), anchors.get(next)) {
                (Some(step), following) if !starts_line || following.is_none() && !is_drawn => {
                    let own = &mut diagram.steps[step];
                    // Once a comment has ended a step's line, a later one is beside a brace.
                    if own.aside.as_ref().is_some_and(|aside| !aside.starts_with("(*")) {
                        diagram.steps[following.map_or(step, |&(_, next)| next)].remarks.push(comment);
                    } else {
                        own.remarks.extend(own.aside.replace(comment));
                    }
                }
                (_, Some(&(_, step))) if !is_drawn => diagram.steps[step].remarks.push(comment),
                _ => diagram.steps[0].remarks.push(comment),
            }
            (last, end) = (span.end as usize, end.max(span.end));
        }
        end
    }
}
