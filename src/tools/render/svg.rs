//! Pictures as SVG, on a grid of characters. The picture has its own background, light or dark as
//! the reader's system is, so it can be read on any page.

use quick_xml::escape::escape;

use super::diagram::{Part, Step};
use super::geometry::Drawing;
use super::html::{class, markup};
use super::layout::width;
use super::picture::{Gallery, Picture};
use super::scripts::marked_up;
use super::text::{drawings, paragraphs, prose, rows};

/// The sizes in pixels of a character, a line of text, a judgement with its bar, and the margin.
const COLUMN: usize = 9;
const LINE: usize = 22;
const LEVEL: usize = 30;
const MARGIN: usize = 20;

const STYLE: &str = "\
.hence{font:15px ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace;color:#1f2328}
.hence text{fill:currentColor}.hence path{stroke:currentColor}.hence .paper{fill:#fff;stroke:#d1d9e0}
.hence .keyword,.hence .heading{font-weight:bold}.hence .label{font-size:13px}
.hence .label,.hence .note{color:#59636e}.hence .valid{fill:#1a7f37}
.hence .wrong,.hence .wrong .label{color:#cf222e}.hence .invalid{fill:#cf222e}
.hence .open,.hence .open .label{color:#9a6700}.hence .incomplete,.hence .undecided{fill:#9a6700}
@media(prefers-color-scheme:dark){.hence{color:#e6edf3}.hence .paper{fill:#0d1117;stroke:#3d444d}
.hence .label,.hence .note{color:#9198a1}.hence .valid{fill:#3fb950}
.hence .wrong,.hence .wrong .label{color:#ff7b72}.hence .invalid{fill:#ff7b72}
.hence .open,.hence .open .label{color:#e3b341}.hence .incomplete,.hence .undecided{fill:#e3b341}}";

/// A column, and a baseline in pixels.
type Point = (usize, usize);

struct Canvas {
    out: String,
    /// How many columns there is room for, and how many have been used.
    columns: usize,
    used: usize,
    /// Where the next line starts.
    top: usize,
}

/// The pictures of a file, for a page of this many columns. A fragment has no headings or captions,
/// and may stand in an HTML page.
pub fn document(gallery: &Gallery, columns: usize, is_fragment: bool) -> String {
    let mut canvas = Canvas { out: String::new(), columns, used: 0, top: MARGIN };
    canvas.notes(&gallery.notes);
    for (at, picture) in gallery.pictures.iter().enumerate() {
        let joins = at == 0 || picture.heading.is_none() && gallery.pictures[at - 1].heading.is_none();
        canvas.top += if joins { 0 } else { LINE };
        canvas.picture(picture, is_fragment);
    }
    let (width, height) = (canvas.used * COLUMN + 2 * MARGIN, canvas.top + MARGIN);
    format!(
        "{}<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"hence\" role=\"img\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<title>{}</title>\n<style>\n{STYLE}\n</style>\n\
         <rect class=\"paper\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"6\"/>\n{}</svg>\n",
        if is_fragment { "" } else { "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" },
        escape(&gallery.title),
        width - 1,
        height - 1,
        canvas.out
    )
}

impl Canvas {
    /// Text that is made to fill its columns, whatever font the reader has.
    fn text(&mut self, class: &str, (column, baseline): Point, columns: usize, markup: &str) {
        let (x, length) = (MARGIN + column * COLUMN, columns * COLUMN);
        let (x, length) = if class == "label" { (x - 3, length * 13 / 15) } else { (x, length) };
        self.used = self.used.max(column + columns);
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        self.out += &format!("<text{class} x=\"{x}\" y=\"{baseline}\" textLength=\"{length}\">{markup}</text>");
    }

    fn line(&mut self, class: &str, columns: usize, markup: &str) {
        self.text(class, (0, self.top + 16), columns, markup);
        self.out.push('\n');
        self.top += LINE;
    }

    fn notes(&mut self, notes: &[String]) {
        paragraphs(notes, self.columns, "").lines().for_each(|line| self.line("note", width(line), &escape(line)));
    }

    fn picture(&mut self, picture: &Picture, is_fragment: bool) {
        if let Some(heading) = picture.heading.as_ref().filter(|_| !is_fragment) {
            let title = format!("{} {}: ", heading.keyword, heading.name);
            let standing = format!("<tspan class=\"{}\">{}</tspan>", heading.verdict, escape(&heading.standing));
            self.line("heading", width(&title) + width(&heading.standing), &(escape(&title).into_owned() + &standing));
        }
        if !is_fragment {
            self.notes(std::slice::from_ref(&picture.caption));
        }
        for (indent, step, column) in rows(picture, self.columns) {
            let first = self.top + 16;
            self.top += LINE * step.judgement.lines().count();
            self.step(picture, &step, (indent, first), (&step.label(), (column, self.top - LINE + 16)), "");
        }
        for paragraph in &picture.prose {
            let worst = paragraph.sentences.iter().map(|own| own.line.mark).min_by_key(|mark| mark.verdict());
            for line in prose(paragraph, self.columns).lines() {
                let text = line.trim_start();
                self.text(
                    worst.map_or("", class),
                    (line.len() - text.len(), self.top + 16),
                    width(text),
                    &escape(text),
                );
                self.out.push('\n');
                self.top += LINE;
            }
        }
        for (part, drawing) in drawings(picture, self.columns) {
            self.top += if self.top > MARGIN { LINE / 2 } else { 0 };
            self.tree(picture, &part, &drawing);
        }
        self.top += if picture.notes.is_empty() { 0 } else { LINE / 2 };
        self.notes(&picture.notes);
    }

    fn tree(&mut self, picture: &Picture, part: &Part, drawing: &Drawing) {
        if !part.name.is_empty() {
            self.line("heading", width(&part.name) + 1, &format!("{}:", escape(&part.name)));
        }
        let (steps, mut lines) = (|| part.diagram.steps.iter().zip(&drawing.steps), vec![1; drawing.levels]);
        steps().for_each(|(step, at)| lines[at.depth] = lines[at.depth].max(step.judgement.lines().count()));
        let mut bars = vec![0; drawing.levels];
        for depth in (0..drawing.levels).rev() {
            bars[depth] = self.top + 6;
            self.top += LEVEL + LINE * (lines[depth] - 1);
        }
        for (step, placed) in steps() {
            let (x, y) = (MARGIN + placed.bar.start * COLUMN, bars[placed.depth]);
            let bar = format!("<path d=\"M{x} {y}.5h{}\"/>", placed.bar.len() * COLUMN);
            let label = (step.by.as_str(), (placed.bar.end + 1, y + 5));
            self.step(
                picture,
                step,
                (placed.judgement.start, y + 20),
                label,
                if step.by.is_empty() { "" } else { &bar },
            );
        }
    }

    fn step(&mut self, picture: &Picture, step: &Step, (column, baseline): Point, label: (&str, Point), bar: &str) {
        self.out += &format!("<g class=\"{}\">{bar}", class(step.mark));
        for (number, line) in step.judgement.lines().enumerate() {
            let text = line.trim_start();
            let start = (column + line.len() - text.len(), baseline + number * LINE);
            self.text("", start, width(text), &markup(&picture.language.grammar, text, SPANS));
        }
        if !label.0.is_empty() {
            let is_rule = !picture.language.rules_named(&step.by).is_empty();
            let name = if is_rule { marked_up(label.0, SCRIPTS) } else { escape(label.0).into_owned() };
            self.text("label", label.1, width(label.0), &name);
        }
        self.out += "</g>\n";
    }
}

/// The tags around what is raised in a rule's name, and what is lowered.
const SCRIPTS: [[&str; 2]; 2] = [
    ["<tspan baseline-shift=\"super\" font-size=\"75%\">", "</tspan>"],
    ["<tspan baseline-shift=\"sub\" font-size=\"75%\">", "</tspan>"],
];

/// The tags around a keyword, and around a name.
const SPANS: [[&str; 2]; 2] = [["<tspan class=\"keyword\">", "</tspan>"], ["", ""]];
