//! Pictures in plain text.

use super::Symbols;
use super::exhibit::{Exhibit, Gallery};
use super::geometry::{Metrics, Size, draw};
use super::layout::{self, COLUMNS, INDENT, width};
use super::sketch::{Sketch, Step};
use super::split::Page;

/// Columns, with a label's signs counted.
pub const LABELLED: Metrics = Metrics { size: &size, ..COLUMNS };

fn size(step: &Step) -> Size {
    Size { judgement: width(&step.judgement), label: width(&step.label()) + 1 }
}

/// The pictures of a file, for a page of this many columns. A fragment has no headings or captions.
pub fn document(gallery: &Gallery, columns: usize, is_fragment: bool) -> String {
    let mut out = paragraphs(&gallery.notes, columns, "");
    let mut after_statement = false;
    for exhibit in &gallery.exhibits {
        let is_statement = exhibit.heading.is_none();
        let joins = std::mem::replace(&mut after_statement, is_statement) && is_statement && exhibit.caption.is_empty();
        out.push_str(if out.is_empty() || joins { "" } else { "\n" });
        if !is_fragment {
            out.extend(exhibit.heading.iter().map(|own| format!("{} {}: {}\n", own.keyword, own.name, own.standing)));
            let caption =
                paragraphs(std::slice::from_ref(&exhibit.caption), columns, if is_statement { "" } else { "  " });
            out.extend([caption.as_str(), if is_statement { "" } else { "\n" }]);
        }
        out.push_str(&body(exhibit, columns, if is_fragment || is_statement { 0 } else { INDENT }));
    }
    out
}

/// Each text, wrapped.
pub fn paragraphs(texts: &[String], columns: usize, margin: &str) -> String {
    let options = textwrap::Options::new(columns).initial_indent(margin).subsequent_indent(margin);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    texts.iter().filter(|text| !text.is_empty()).map(|text| textwrap::fill(text, &options) + "\n").collect()
}

fn body(exhibit: &Exhibit, columns: usize, margin: usize) -> String {
    let spaces = " ".repeat(margin);
    let line = |(indent, step): &(usize, Step)| {
        format!("{spaces}{:indent$}{}   {}", "", step.judgement, step.label()).trim_end().to_owned() + "\n"
    };
    let mut blocks = vec![exhibit.lines.iter().map(line).collect::<String>()];
    let page = Page { metrics: LABELLED, width: columns - margin, levels: 30, abbreviates: true };
    for part in exhibit.parts(&page) {
        let drawing = draw(&part.sketch, &LABELLED);
        let labelled = |step: Step| Step { by: if step.by.is_empty() { String::new() } else { step.label() }, ..step };
        let sketch = Sketch { steps: part.sketch.steps.into_iter().map(labelled).collect() };
        let name = if part.name.is_empty() { String::new() } else { format!("{spaces}{}:\n", part.name) };
        blocks.push(name + &layout::drawn(&sketch, &drawing, Symbols::Unicode, margin));
    }
    blocks.push(paragraphs(&exhibit.notes, columns, &spaces));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}
