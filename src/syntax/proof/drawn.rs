//! Derivations drawn with bars, the conclusion at the bottom.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::{By, MAX_DEPTH, Step, Tree};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::syntax::{bar_length, column_length, is_word_char, unbracketed};

/// A judgement or a bar.
struct Piece {
    span: Span,
    columns: Range<usize>,
    /// The name after it, if it is a bar.
    name: Option<Span>,
    /// A judgement's bar, or a bar's premises.
    above: Vec<usize>,
    is_supported: bool,
}

pub fn has_bar(text: &str) -> bool {
    let starts_line = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n')) && bar_length(&text[at..]) > 0
    };
    ["---", "─"].iter().any(|bar| memchr::memmem::find_iter(text.as_bytes(), bar).any(starts_line))
}

/// A tab is as wide as it takes for the drawing to make sense.
pub fn parse(source: &Source, body: Span) -> Result<Vec<Tree>, Fault> {
    let others: &[usize] = if source.slice(body).contains('\t') { &[4, 2] } else { &[] };
    read(source, body, 8).or_else(|fault| {
        let tabs = (!others.is_empty()).then(|| "tabs make columns uncertain: draw with spaces".to_owned());
        others.iter().find_map(|&tab| read(source, body, tab).ok()).ok_or_else(|| fault.hints(tabs))
    })
}

fn read(source: &Source, body: Span, tab: usize) -> Result<Vec<Tree>, Fault> {
    let (mut pieces, mut upper) = (Vec::new(), 0..0);
    for line in source.slice(body).split('\n').filter(|line| !line.trim().is_empty()) {
        let start = pieces.len();
        cut(source, line, tab, &mut pieces);
        let lower = start..pieces.len();
        connect(&mut pieces, upper, lower.clone())?;
        upper = lower;
    }
    if let Some(bar) = pieces.iter().find(|piece| piece.name.is_some() && !piece.is_supported) {
        return Err(Fault::error(Code::Layout, bar.span, "this bar has no conclusion under it"));
    }
    let is_root = |&at: &usize| !pieces[at].is_supported;
    if let Some(stray) = (0..pieces.len()).filter(is_root).find(|&at| pieces[at].above.is_empty()) {
        let line = |at: usize| source.line(pieces[at].span.start);
        let help = match stray
            .checked_sub(1)
            .filter(|&before| pieces[before].name.is_some() && line(before) == line(stray))
        {
            Some(_) => "only the rule's name follows a bar: a side condition is not written",
            None => "a judgement stays on one line, with at most two spaces in a row; a bar reaches under each premise",
        };
        return Err(
            Fault::error(Code::Layout, pieces[stray].span, "this is neither above a bar nor under one").help(help)
        );
    }
    (0..pieces.len()).filter(is_root).map(|root| tree(source, &pieces, root)).collect()
}

/// Adds the pieces of one line. Columns are those of the text as written.
fn cut(source: &Source, line: &str, tab: usize, pieces: &mut Vec<Piece>) {
    let (mut offset, mut column) = (source.line_range(source.line(source.span(line).start)).start, 0);
    let mut column_at = |place: u32| {
        let next = source.written_offset(place).max(offset);
        for c in source.written()[offset..next].chars() {
            column += if c == '\t' { tab - column % tab } else { c.width().unwrap_or(0) };
        }
        offset = next;
        column
    };
    let mut rest = line.trim();
    while !rest.is_empty() {
        let bar = bar_length(rest);
        let (text, mut after) = rest.split_at(if bar > 0 { bar } else { column_length(rest) });
        let name = (bar > 0).then(|| {
            let name;
            (name, after) = label(after);
            source.span(unbracketed(name))
        });
        let span = source.span(text);
        let columns = column_at(span.start)..column_at(span.end);
        pieces.push(Piece { span, columns, name, above: Vec::new(), is_supported: false });
        rest = after.trim_start();
    }
}

/// The name that follows a bar, and the rest of the line.
fn label(after_bar: &str) -> (&str, &str) {
    let text = after_bar.trim_start();
    let text = text.strip_prefix("by ").filter(|_| column_length(after_bar) > 0).map_or(text, str::trim_start);
    let column = &text[..column_length(text)];
    let closing = column.starts_with(['(', '[']).then(|| column.find([')', ']'])).flatten();
    let word = &text[..closing.map(|at| at + 1).or(text.find(char::is_whitespace)).unwrap_or(text.len())];
    let is_near = column_length(after_bar) > 0;
    let is_name =
        word.len() == column_length(text) && unbracketed(word).chars().all(|c| is_word_char(c) || "-.?".contains(c));
    if bar_length(text) == 0 && (is_near || is_name) { text.split_at(word.len()) } else { after_bar.split_at(0) }
}

/// Joins each piece of a line to the one under it.
fn connect(pieces: &mut [Piece], upper: Range<usize>, lower: Range<usize>) -> Result<(), Fault> {
    for at in upper {
        let (own, is_bar) = (pieces[at].columns.clone(), pieces[at].name.is_some());
        let first = lower.start + pieces[lower.clone()].partition_point(|piece| piece.columns.end <= own.start);
        let overlapping = (first..lower.end).take_while(|&other| pieces[other].columns.start < own.end);
        let mut under = overlapping.filter(|&other| pieces[other].name.is_some() != is_bar);
        match (under.next(), under.next()) {
            (None, _) => {}
            (Some(_), Some(second)) if is_bar => {
                return Err(Fault::error(Code::Layout, pieces[second].span, "two judgements are under one bar")
                    .label(pieces[at].span, "this bar")
                    .help("three spaces in a row separate judgements, so a judgement has at most two"));
            }
            (Some(_), Some(_)) => {
                return Err(Fault::error(Code::Layout, pieces[at].span, "this judgement is above two bars")
                    .help("leave at least three spaces between judgements, and a gap between their bars"));
            }
            (Some(only), None) if is_bar && !pieces[only].above.is_empty() => {
                return Err(Fault::error(Code::Layout, pieces[only].span, "this judgement is under two bars")
                    .help("leave at least three spaces between judgements"));
            }
            (Some(only), None) => {
                pieces[only].above.push(at);
                pieces[at].is_supported = true;
            }
        }
    }
    Ok(())
}

fn tree(source: &Source, pieces: &[Piece], root: usize) -> Result<Tree, Fault> {
    let (mut steps, mut parents): (Vec<Step>, Vec<usize>) = (Vec::new(), Vec::new());
    let mut pending = vec![(root, 0, 1)];
    while let Some((at, parent, depth)) = pending.pop() {
        let (judgement, bar) = (pieces[at].span, pieces[at].above.first().map(|&bar| &pieces[bar]));
        if depth > MAX_DEPTH {
            let message = format!("this derivation is deeper than the limit of {MAX_DEPTH} steps");
            return Err(Fault::error(Code::Limit, judgement, message));
        }
        let name = bar.and_then(|bar| bar.name);
        let by = name.map_or(By::Hole, |name| By::of(source.slice(name)));
        pending.extend(bar.iter().flat_map(|bar| &bar.above).rev().map(|&premise| (premise, steps.len(), depth + 1)));
        let name = name.unwrap_or(Span { start: judgement.end, ..judgement });
        steps.push(Step { judgement, by, name, end: steps.len() as u32 + 1 });
        parents.push(parent);
    }
    for (step, parent) in parents.into_iter().enumerate().rev() {
        steps[parent].end = steps[parent].end.max(steps[step].end);
    }
    Ok(Tree { steps, is_drawn: true })
}
