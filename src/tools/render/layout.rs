//! A derivation as the text of a proof file, nested or drawn.

use unicode_width::UnicodeWidthChar;

use super::diagram::{Diagram, Part, Step};
use super::geometry::{Drawing, Metrics, Packing, Size, draw};
use super::split::{Page, split};
use crate::check::Mark;

/// How far an item's lines are indented, and each premise.
pub const INDENT: usize = 2;
/// Premises deeper than this go in braces, so that the indentation does not outgrow the text.
const DEEPEST: usize = 40;
/// The last column in which `by` is lined up.
pub const BY_COLUMN: usize = 100;
/// The most that a drawing's area may be, for each character of its text.
const SPARSEST: usize = 200;

pub const COLUMNS: Metrics = Metrics { size: &size, gap: 3, shortest_bar: 3, packing: Packing::Tucked };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Style {
    /// Each conclusion first, with its premises indented under it
    #[default]
    Nested,
    /// With bars, the conclusion at the bottom
    Drawn,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Symbols {
    /// ⇓ ⟨ ⟩ ↦ ≤
    #[default]
    Unicode,
    /// => < > |-> <=
    Ascii,
}

/// A `proof` item for each part, with blank lines between. A drawing that would be wider than a
/// screen is split into more.
pub fn proofs(parts: &[Part], style: Style, symbols: Symbols) -> String {
    let item = |part: &Part| format!("proof {}\n{}", part.name, text(&part.diagram, style, symbols, INDENT));
    let items = parts.iter().flat_map(|part| match style {
        Style::Nested => vec![item(part)],
        Style::Drawn => {
            let page = Page { metrics: COLUMNS, width: 118, levels: 30, abbreviates: false };
            split(part, &page, &format!("{}-", part.name), &mut 0).iter().rev().map(item).collect()
        }
    });
    items.collect::<Vec<_>>().join("\n")
}

/// The lines of one derivation, indented by `margin`. One that cannot be drawn is nested.
pub fn text(diagram: &Diagram, style: Style, symbols: Symbols, margin: usize) -> String {
    if style == Style::Drawn && !diagram.steps.iter().any(|step| step.by.contains(char::is_whitespace)) {
        let flattened = |step: &Step| Step { judgement: flat(&step.judgement), ..step.clone() };
        let diagram = Diagram { steps: diagram.steps.iter().map(flattened).collect() };
        let (drawing, sizes) = (draw(&diagram, &COLUMNS), diagram.steps.iter().map(size));
        let content: usize = sizes.map(|size| size.judgement + size.label).sum();
        if drawing.width.saturating_mul(drawing.levels) <= SPARSEST * content {
            return drawn(&diagram, &drawing, symbols, margin);
        }
    }
    nested(&[diagram], margin, false)
}

/// The columns that text takes, counted as the reader of drawings counts them.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().map(|c| c.width().unwrap_or(0)).sum() }
}

/// Text on one line, with single spaces.
pub fn flat(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn size(step: &Step) -> Size {
    Size { judgement: step.judgement.lines().map(width).max().unwrap_or(0), label: width(&step.by) + 1 }
}

fn pad(out: &mut String, spaces: usize) {
    out.extend(std::iter::repeat_n(' ', spaces));
}

fn line(out: &mut String, margin: usize, text: &str) {
    pad(out, margin);
    out.push_str(text);
    out.push('\n');
}

/// Derivations one under another, with `by` in one column, or else with braces around all premises.
pub fn nested(diagrams: &[&Diagram], margin: usize, braces: bool) -> String {
    let braced_from = if braces { 0 } else { DEEPEST };
    let indent = |depth: usize| margin + INDENT * depth.min(DEEPEST);
    let end = |step: &Step, depth: usize| indent(depth) + width(step.judgement.rsplit('\n').next().unwrap_or(""));
    let steps = diagrams.iter().flat_map(|diagram| diagram.steps.iter().zip(diagram.depths()));
    let ends = steps.filter(|(step, _)| !braces && !step.by.is_empty()).map(|(step, depth)| end(step, depth));
    let column = ends.filter(|&end| end + 3 <= BY_COLUMN).max().unwrap_or(0);
    let mut out = String::new();
    for diagram in diagrams {
        let depths = diagram.depths();
        for (at, step) in diagram.steps.iter().enumerate() {
            let (depth, next) = (depths[at], depths.get(at + 1).copied());
            let separator = |depth: usize| if braces && next == Some(depth) { ";" } else { "" };
            step.remarks.iter().for_each(|remark| line(&mut out, indent(depth), remark));
            step.judgement.split('\n').for_each(|text| line(&mut out, indent(depth), text));
            out.pop();
            if braces && step.mark == Mark::Hole && diagram.is_leaf(at) {
                out.extend([" ?", separator(depth)]);
            } else if !step.by.is_empty() {
                pad(&mut out, if braces { 1 } else { column.saturating_sub(end(step, depth)) + 3 });
                let quote = if step.by.contains([' ', '\t', '{', '}', ';']) { "\"" } else { "" };
                out.extend(["by ", quote, &step.by, quote]);
                if depth >= braced_from {
                    out.extend(if diagram.is_leaf(at) { [" {}", separator(depth)] } else { [" {", ""] });
                }
            }
            out.extend(step.aside.iter().flat_map(|aside| ["  ", aside]));
            out.push('\n');
            for closed in (next.unwrap_or(0).max(braced_from)..depth).rev() {
                line(&mut out, indent(closed), &["}", separator(closed)].concat());
            }
        }
    }
    out
}

/// A comment stays at the end of its line if its step is the last there. The others go on top.
pub fn drawn(diagram: &Diagram, drawing: &Drawing, symbols: Symbols, margin: usize) -> String {
    let stroke = if symbols == Symbols::Ascii { "-" } else { "─" };
    let mut levels: Vec<Vec<usize>> = vec![Vec::new(); drawing.levels];
    drawing.steps.iter().enumerate().for_each(|(at, placed)| levels[placed.depth].push(at));
    let mut out = String::new();
    for (at, step) in diagram.steps.iter().enumerate() {
        let displaced = step.aside.iter().filter(|_| levels[drawing.steps[at].depth].last() != Some(&at));
        step.remarks.iter().chain(displaced).for_each(|remark| line(&mut out, margin, remark));
    }
    for level in levels.iter().rev() {
        let steps = || level.iter().map(|&at| (&diagram.steps[at], &drawing.steps[at]));
        let bars = steps().filter(|(step, _)| !step.by.is_empty());
        let bars = row(bars.map(|(step, at)| (at.bar.start, format!("{} {}", stroke.repeat(at.bar.len()), step.by))));
        if !bars.is_empty() {
            line(&mut out, margin, &bars);
        }
        for number in 0..steps().map(|(step, _)| step.judgement.lines().count()).max().unwrap_or(0) {
            let texts =
                steps().filter_map(|(step, at)| Some((at.judgement.start, step.judgement.lines().nth(number)?.into())));
            let aside = steps().next_back().and_then(|(step, _)| Some(format!("  {}", step.aside.as_ref()?)));
            line(&mut out, margin, &(row(texts) + &aside.unwrap_or_default()));
        }
    }
    out
}

/// Texts, each from its column.
fn row(texts: impl Iterator<Item = (usize, String)>) -> String {
    let (mut row, mut column) = (String::new(), 0);
    for (start, text) in texts {
        pad(&mut row, start - column);
        row.push_str(&text);
        column = start + width(&text);
    }
    row
}
