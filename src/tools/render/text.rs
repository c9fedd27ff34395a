//! Pictures in plain text.

use textwrap::{Options, WordSeparator, WordSplitter};

use super::Symbols;
use super::diagram::{Part, Step};
use super::geometry::{Drawing, Metrics, Size, draw};
use super::layout::{self, COLUMNS, INDENT, width};
use super::picture::{Gallery, Picture};
use super::prose::{Paragraph, Sentence};
use super::split::Page;

/// The pictures of a file, for a page of this many columns. A fragment has no headings or captions.
pub fn document(gallery: &Gallery, columns: usize, is_fragment: bool) -> String {
    let mut out = paragraphs(&gallery.notes, columns, "");
    let mut after_statement = false;
    for picture in &gallery.pictures {
        let is_statement = picture.heading.is_none();
        let joins = std::mem::replace(&mut after_statement, is_statement) && is_statement && picture.caption.is_empty();
        out.push_str(if out.is_empty() || joins { "" } else { "\n" });
        if !is_fragment {
            out.extend(picture.heading.iter().map(|own| format!("{} {}: {}\n", own.keyword, own.name, own.standing)));
            let caption =
                paragraphs(std::slice::from_ref(&picture.caption), columns, if is_statement { "" } else { "  " });
            out.extend([caption.as_str(), if is_statement { "" } else { "\n" }]);
        }
        out.push_str(&body(picture, columns, if is_fragment || is_statement { 0 } else { INDENT }));
    }
    out
}

/// Each text as a paragraph, wrapped to `columns`.
pub fn paragraphs(texts: &[String], columns: usize, margin: &str) -> String {
    texts.iter().filter(|text| !text.is_empty()).map(|text| wrap(text, columns, margin, margin) + "\n").collect()
}

fn wrap(text: &str, columns: usize, first: &str, later: &str) -> String {
    let options = Options::new(columns).initial_indent(first).subsequent_indent(later);
    textwrap::fill(text, options.word_splitter(WordSplitter::NoHyphenation).word_separator(WordSeparator::AsciiSpace))
}

/// An item's trees for a page of this many columns. Long judgements are broken into lines, and
/// each step's `by` is its whole label.
pub fn drawings(picture: &Picture, columns: usize) -> Vec<(Part, Drawing)> {
    let size = |step: &Step| Size { label: width(&step.label()) + 1, ..layout::size(step) };
    let mut picture = picture.clone();
    for step in picture.trees.iter_mut().flat_map(|part| &mut part.diagram.steps) {
        let room = columns.saturating_sub(size(step).label).max(columns / 2);
        step.judgement = wrap(&step.judgement, room, "", "    ");
    }
    let page = Page { metrics: Metrics { size: &size, ..COLUMNS }, width: columns, levels: 30, abbreviates: true };
    let drawn = |mut part: Part| {
        part.diagram.steps.iter_mut().filter(|step| !step.by.is_empty()).for_each(|step| step.by = step.label());
        let drawing = draw(&part.diagram, &COLUMNS);
        (part, drawing)
    };
    picture.parts(&page).into_iter().map(drawn).collect()
}

/// An item's lines for a page of this many columns, and the column of each one's label.
pub fn rows(picture: &Picture, columns: usize) -> Vec<(usize, Step, usize)> {
    let broken = |(indent, step): &(usize, Step)| {
        let room = columns.saturating_sub(indent + width(&step.label()) + 3).max(columns / 2);
        let step = Step { judgement: wrap(&step.judgement, room, "", "    "), ..step.clone() };
        let end = indent + step.judgement.lines().last().map_or(0, width) + 3;
        (*indent, step, end)
    };
    let mut rows: Vec<(usize, Step, usize)> = picture.lines.iter().map(broken).collect();
    let labelled = rows.iter().filter(|(_, step, _)| !step.label().is_empty());
    let column = labelled.map(|&(_, _, end)| end).filter(|&end| end <= columns * 3 / 4).max().unwrap_or(0);
    rows.iter_mut().for_each(|(_, _, end)| *end = column.max(*end));
    rows
}

/// The lines of a theorem's paragraph, for a page of this many columns.
pub fn prose(paragraph: &Paragraph, columns: usize) -> String {
    let sentence = |own: &Sentence| {
        let text: String = own.runs.iter().map(|(_, text)| text.as_str()).collect();
        format!("{text} {}", own.line.label()).trim_end().to_owned()
    };
    let sentences = paragraph.sentences.iter().map(sentence).chain(paragraph.is_last.then(|| "∎".to_owned()));
    let margin = " ".repeat(INDENT * paragraph.depth);
    let later = " ".repeat(margin.len() + if paragraph.depth > 0 { 2 * INDENT } else { 0 });
    wrap(&sentences.collect::<Vec<_>>().join(" "), columns, &margin, &later) + "\n"
}

fn body(picture: &Picture, columns: usize, margin: usize) -> String {
    let spaces = " ".repeat(margin);
    let row = |(indent, step, column): (usize, Step, usize)| {
        let text = textwrap::indent(&step.judgement, &" ".repeat(margin + indent));
        let gap = (margin + column).saturating_sub(text.lines().last().map_or(0, width));
        format!("{text}{:gap$}{}", "", step.label()).trim_end().to_owned() + "\n"
    };
    let mut blocks = vec![rows(picture, columns - margin).into_iter().map(row).collect::<String>()];
    blocks.push(picture.prose.iter().map(|own| textwrap::indent(&prose(own, columns - margin), &spaces)).collect());
    for (part, drawing) in drawings(picture, columns - margin) {
        let name = if part.name.is_empty() { String::new() } else { format!("{spaces}{}:\n", part.name) };
        blocks.push(name + &layout::drawn(&part.diagram, &drawing, Symbols::Unicode, margin));
    }
    blocks.push(paragraphs(&picture.notes, columns, &spaces));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}
