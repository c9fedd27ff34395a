//! Pictures as LaTeX, for pdfLaTeX with `ebproof`.
//!
//! Trees are split by an estimate of their width, and TeX shrinks one that still does not fit.

mod characters;
mod formula;
pub mod handout;
mod markdown;
pub mod sheet;

use std::sync::Arc;

use self::characters::{rule_name, text};
use self::formula::{CHARACTER, Formula, measure};
use super::diagram::{Diagram, Part, Step};
use super::geometry::{Metrics, Packing, Size};
use super::html::class;
use super::picture::{Gallery, Picture};
use super::prose::{Face, Paragraph, Sentence, with_signs};
use super::split::Page;
use crate::check::Mark;
use crate::syntax::definition::{Definition, library};

const PACKAGES: &str = "amsmath, amssymb, stmaryrd, xcolor, adjustbox, ebproof";

/// How many characters fit across the page of a whole document.
pub const COLUMNS: usize = 100;
/// How many lines of judgements fit down it.
const LINES: usize = 40;

/// The pictures of a file, for a page of this many columns. A fragment has no headings or captions.
pub fn document(gallery: &Gallery, columns: usize, is_fragment: bool) -> String {
    let mut language = None;
    let pictures = gallery.pictures.iter().map(|picture| {
        let is_new = language.replace(&picture.language).is_none_or(|last| !Arc::ptr_eq(last, &picture.language));
        let named =
            if is_new { comment(&format!("language {}", language_name(&picture.language))) } else { String::new() };
        let heading = picture.heading.iter().map(|own| {
            let (keyword, name, standing) = (text(&own.keyword), prose(&own.name), prose(&own.standing));
            format!("\\subsubsection*{{\\textmd{{{keyword}}} {name}\\quad\\textmd{{\\itshape {standing}}}}}\n")
        });
        let caption = (!picture.caption.is_empty()).then(|| paragraph(&picture.caption));
        named
            + &heading.chain(caption).filter(|_| !is_fragment).collect::<String>()
            + &body(picture, columns * CHARACTER)
    });
    let notes = gallery.notes.iter().map(|note| paragraph(note));
    wrapped(&gallery.title, &notes.chain(pictures).collect::<Vec<_>>().join("\n"), is_fragment)
}

/// A comment that tells `hence check` what follows, unless it would not be plain ASCII.
fn comment(said: &str) -> String {
    if said.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'^') {
        format!("% {said}\n")
    } else {
        String::new()
    }
}

/// What a `language` line says for it, in a document beside a definition whose file is named after it.
fn language_name(language: &Definition) -> String {
    let is_built_in = matches!(library::language(&language.name), Some(Ok(own)) if std::ptr::eq(&*own, language));
    if is_built_in { language.name.clone() } else { format!("\"{}.lang\"", language.name) }
}

fn wrapped(title: &str, body: &str, is_fragment: bool) -> String {
    if is_fragment {
        return format!("% Needs \\usepackage{{{PACKAGES}}}\n{body}");
    }
    format!(
        "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=15mm, includefoot]{{geometry}}\n\
         \\usepackage{{{PACKAGES}}}\n\\setlength{{\\parindent}}{{0pt}}\n\\raggedright\n\n\\begin{{document}}\n\
         \\section*{{{}}}\n\n{body}\\end{{document}}\n",
        prose(title)
    )
}

/// Running text, in which even a very long word can be broken. What is in backquotes is slanted.
fn prose(words: &str) -> String {
    let word = |word: &str| {
        let characters: Vec<char> = word.chars().collect();
        let length = if word.is_ascii() { 24 } else { 8 };
        characters
            .chunks(length)
            .map(|chunk| text(&String::from_iter(chunk)))
            .collect::<Vec<_>>()
            .join("\\allowbreak{}")
    };
    let stretch = |(at, stretch): (usize, &str)| {
        let set = stretch.split(' ').map(word).collect::<Vec<_>>().join(" ");
        if at % 2 == 1 { format!("\\textsl{{{set}}}") } else { set }
    };
    words.split('`').enumerate().map(stretch).collect()
}

fn paragraph(words: &str) -> String {
    format!("\\par\\noindent {}\\par\n", prose(words))
}

fn coloured(mark: Mark, latex: String) -> String {
    match class(mark) {
        "wrong" => format!("\\textcolor{{red!80!black}}{{{latex}}}"),
        "open" => format!("\\textcolor{{orange!70!black}}{{{latex}}}"),
        _ => latex,
    }
}

fn label(language: &Definition, step: &Step) -> String {
    let set = if language.rules_named(&step.by).is_empty() { text } else { rule_name };
    coloured(step.mark, format!("{{\\footnotesize {}}}", set(&step.label())))
}

/// A paragraph of a theorem or its proof.
fn passage(language: &Definition, paragraph: &Paragraph, room: usize) -> String {
    let run = |(face, own): &(Face, String)| match face {
        Face::Plain => prose(own),
        Face::Bold => format!("\\textbf{{{}}}", text(own)),
        Face::Italic => format!("\\textit{{{}}}", text(own)),
        Face::Formula => Formula::inline(&language.grammar, &with_signs(&language.grammar, own), room),
        Face::Rule => format!("\\textsc{{{}}}", rule_name(own)),
    };
    let sentence = |own: &Sentence| {
        let note = if own.line.label().is_empty() { String::new() } else { format!("~{}", label(language, &own.line)) };
        coloured(own.line.mark, own.runs.iter().map(run).collect()) + &note
    };
    let sentences: Vec<String> = paragraph.sentences.iter().map(sentence).collect();
    let end = if paragraph.is_last { "\\nobreak\\hspace*{\\fill}$\\blacksquare$" } else { "" };
    format!("\\par\\smallskip{{\\leftskip={}ex\\noindent\n{}{end}\\par}}\n", 3 * paragraph.depth, sentences.join("\n"))
}

fn body(picture: &Picture, room: usize) -> String {
    if !picture.prose.is_empty() {
        let passages = picture.prose.iter().map(|own| passage(&picture.language, own, room));
        let set: String = passages.chain(picture.notes.iter().map(|note| paragraph(note))).collect();
        // English does not read back.
        return [comment("hence: off"), set, comment("hence: on")].concat();
    }
    let grammar = &picture.language.grammar;
    let heading = picture.heading.as_ref().map(|own| format!("{} {}", own.keyword, own.name));
    let mut out = match &heading {
        Some(heading) if picture.lines.is_empty() => comment(heading),
        _ => comment(&format!("hence: {}", heading.as_deref().unwrap_or("lines"))),
    };
    for (indent, step) in &picture.lines {
        let (margin, label) = (indent * CHARACTER, format!("\\qquad{}", label(&picture.language, step)));
        let formula = Formula::new(grammar, &step.judgement, room.saturating_sub(margin + 500).max(room / 3));
        for (at, line) in formula.lines.iter().enumerate() {
            let label = if at + 1 < formula.lines.len() || step.label().is_empty() { "" } else { &label };
            let line = coloured(step.mark, format!("${line}$"));
            out +=
                &format!("\\par\\noindent{}\\par\n", fitted(&format!("\\strut\\hspace*{{{indent}ex}}{line}{label}")));
        }
    }
    // A program's tree is made from its lines, which are what is checked.
    let is_generated = !picture.lines.is_empty() && picture.trees.iter().any(|tree| tree.name.is_empty());
    if !picture.lines.is_empty() {
        out += &comment(if is_generated { "hence: off" } else { "hence: on" });
    }
    let size = |step: &Step| Size {
        judgement: Formula::new(grammar, &step.judgement, room).width,
        label: measure(&step.label()) * 17 / 20 + CHARACTER,
    };
    let metrics = Metrics { size: &size, gap: 150, shortest_bar: 0, packing: Packing::Boxed };
    let steps = picture.trees.iter().flat_map(|tree| &tree.diagram.steps);
    let tallest = steps.map(|step| Formula::new(grammar, &step.judgement, room).lines.len()).max().unwrap_or(1);
    let page = Page { metrics, width: room, levels: (LINES / tallest).max(3), abbreviates: true };
    out.extend(picture.parts(&page).iter().map(|part| display(&picture.language, part, room)));
    if is_generated {
        out += &comment("hence: on");
    }
    out.extend(picture.notes.iter().map(|note| paragraph(note)));
    out
}

/// A box that is shrunk if it is larger than the page.
fn fitted(latex: &str) -> String {
    format!("\\adjustbox{{max width=\\linewidth, max totalheight=.85\\textheight}}{{{latex}}}")
}

fn display(language: &Definition, part: &Part, room: usize) -> String {
    let name = if part.name.is_empty() { String::new() } else { format!("{}:\\quad", text(&part.name)) };
    let tree = format!(
        "{name}%\n\\begin{{prooftree}}[center=false]\n{}\\end{{prooftree}}",
        steps(language, &part.diagram, 0, room)
    );
    format!("\\begin{{center}}\n{}\n\\end{{center}}\n", fitted(&tree))
}

/// A part is only a page high, so this does not go deep.
fn steps(language: &Definition, diagram: &Diagram, at: usize, room: usize) -> String {
    let step = &diagram.steps[at];
    let judgement = match step.mark {
        Mark::Cited(_) if step.by.is_empty() => format!("\\text{{{}}}", text(&step.judgement)),
        _ => Formula::new(&language.grammar, &step.judgement, room).boxed(),
    };
    let judgement = coloured(step.mark, judgement);
    let premises: Vec<String> = diagram.premises(at).map(|premise| steps(language, diagram, premise, room)).collect();
    match premises.len() {
        0 if step.by.is_empty() => format!("  \\hypo{{{judgement}}}\n"),
        count => format!("{}  \\infer{{{count}}}[{}]{{{judgement}}}\n", premises.concat(), label(language, step)),
    }
}
