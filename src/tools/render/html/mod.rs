//! Pictures as HTML. They need [`STYLE`] and no script: subtrees fold as `details` elements, and
//! the style sheet shows a step's rule while the pointer or the focus is on its name.

pub mod markdown;
pub mod sheet;

use quick_xml::escape::escape;

use super::diagram::{Diagram, Part, Step};
use super::geometry::{Metrics, Packing, Size};
use super::handout::figures;
use super::layout::width;
use super::picture::{Gallery, Picture, shown};
use super::pieces::{PieceKind, pieces, raised};
use super::prose::{Face, Paragraph, with_signs};
use super::scripts::marked_up;
use super::split::Page;
use crate::base::source::Source;
use crate::check::{Mark, Verdict};
use crate::kernel::language::{Figure, Grammar};

/// The style sheet for fragments. Its colours are variables of `.hence`.
pub const STYLE: &str = include_str!("../../../../web/page/proofs.css");

/// The tags around a keyword, and around a name.
const TAGS: [[&str; 2]; 2] = [["<b>", "</b>"], ["<i>", "</i>"]];

/// A whole page that needs no other file, or else a fragment with its style sheet.
pub fn document(gallery: &Gallery, source: &Source, columns: usize, is_fragment: bool) -> String {
    let pictures = gallery.pictures.iter().enumerate().map(|(at, picture)| {
        let heading = picture.heading.iter().map(|own| {
            let (keyword, name, standing) = (escape(&own.keyword), escape(&own.name), escape(&own.standing));
            format!(
                "<h2><span>{keyword}</span> {name} <span class=\"verdict {}\">{standing}</span></h2>\n",
                own.verdict
            )
        });
        let caption = (!picture.caption.is_empty()).then(|| format!("<p>{}</p>\n", escape(&picture.caption)));
        let top: String = heading.chain(caption).filter(|_| !is_fragment).collect();
        let drawn = fragment(picture, source, columns, &format!("item{}", at + 1));
        let kind = if picture.heading.is_some() { "claim" } else { "statement" };
        format!("<section class=\"{kind}\">\n{top}{drawn}{}</section>\n", notes(&picture.notes))
    });
    let body = format!("<div class=\"hence\">\n{}{}</div>\n", notes(&gallery.notes), pictures.collect::<String>());
    if is_fragment {
        return format!("<style>\n{STYLE}</style>\n{body}");
    }
    page(&gallery.title, "", &body)
}

/// A page that needs no other file, with this much more style.
fn page(title: &str, style: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}{STYLE}{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n",
        include_str!("page.css"),
        title = escape(title),
    )
}

/// An item's lines and trees, for an element of class `hence` that is about `columns` characters
/// wide. The ids in it start with `id`. Each step has the class `step`, a class for its mark and, if
/// it is written, `data-line` and `data-column`.
pub fn fragment(picture: &Picture, source: &Source, columns: usize, id: &str) -> String {
    let size = |step: &Step| Size { judgement: width(&step.judgement) + 1, label: width(&step.label()) * 7 / 8 + 2 };
    let metrics = Metrics { size: &size, gap: 2, shortest_bar: 3, packing: Packing::Framed };
    let parts = picture.parts(&Page { metrics, width: columns, levels: 24, abbreviates: true });
    let mut writer = Writer { picture, source, parts: &parts, id, out: String::new() };
    if !picture.lines.is_empty() {
        writer.out += "<div class=\"lines\">\n";
        picture.lines.iter().for_each(|(indent, step)| writer.line(*indent, step));
        writer.out += "</div>\n";
    }
    picture.prose.iter().for_each(|paragraph| writer.paragraph(paragraph));
    parts.iter().for_each(|part| writer.part(part));
    writer.out
}

/// The class of a step with this mark.
pub fn class(mark: Mark) -> &'static str {
    match (mark, mark.verdict()) {
        (Mark::Unchecked, _) => "unchecked",
        (_, Verdict::Valid) => "right",
        (_, Verdict::Invalid) => "wrong",
        (_, Verdict::Incomplete | Verdict::Undecided) => "open",
    }
}

/// Escaped text, with these tags around its keywords and its names.
pub fn markup(grammar: &Grammar, text: &str, [keyword, name]: [[&str; 2]; 2]) -> String {
    let tagged = |(kind, piece)| match kind {
        PieceKind::Keyword => [keyword[0], &escape(piece), keyword[1]].concat(),
        PieceKind::Name => [name[0], &escape(piece), name[1]].concat(),
        PieceKind::Symbol | PieceKind::Number | PieceKind::Space => escape(piece).into_owned(),
    };
    pieces(grammar, text).map(tagged).collect()
}

fn phrase(grammar: &Grammar, text: &str) -> String {
    let word = |word: &str| match raised(word) {
        Some((arrow, count)) => format!("{}<sup>{}</sup>", escape(arrow), escape(count)),
        None => markup(grammar, word, TAGS),
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// A formula of a theorem. The digits that end a name are a subscript, as is what follows `_` in an arrow.
fn formula(grammar: &Grammar, text: &str) -> String {
    let piece = |(kind, piece): (PieceKind, &str)| {
        let unprimed = piece.trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let (digits, primes) = (&unprimed[stem.len()..], "′".repeat(piece.len() - unprimed.len()));
        match kind {
            PieceKind::Name if digits.is_empty() => format!("<i>{}</i>{primes}", escape(stem)),
            PieceKind::Name => format!("<i>{}</i><sub>{digits}</sub>{primes}", escape(stem)),
            PieceKind::Symbol => rule_name(piece),
            _ => markup(grammar, piece, TAGS),
        }
    };
    let word = |word: &str| {
        if raised(word).is_some() { phrase(grammar, word) } else { pieces(grammar, word).map(piece).collect() }
    };
    with_signs(grammar, text).split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// A rule, drawn.
pub fn rule(grammar: &Grammar, figure: &Figure) -> String {
    let set = |text: &str| phrase(grammar, &shown(&text.replace('`', ""), 300));
    let premises: String = figure.premises.iter().take(12).map(|text| format!("<span>{}</span>", set(text))).collect();
    let conditions = (!figure.conditions.is_empty()).then(|| format!("where {}", figure.conditions.join(", ")));
    format!(
        "<span class=\"figure\"><span class=\"above\">{premises}</span><span class=\"below\">{}</span>\
         <span class=\"name\">{}</span><span class=\"where\">{}</span></span>",
        set(&figure.conclusion),
        rule_name(&shown(&figure.name, 60)),
        set(&conditions.unwrap_or_default()),
    )
}

/// Escaped text, in which what is in backquotes is code.
pub fn with_code(text: &str) -> String {
    let quoted = |(at, text)| if at % 2 == 1 { format!("<code>{}</code>", escape(text)) } else { escape(text).into() };
    text.split('`').enumerate().map(quoted).collect()
}

fn notes(notes: &[String]) -> String {
    let items: String = notes.iter().map(|note| format!("<li>{}</li>\n", with_code(note))).collect();
    if items.is_empty() { items } else { format!("<ul class=\"notes\">\n{items}</ul>\n") }
}

struct Writer<'a> {
    picture: &'a Picture,
    source: &'a Source,
    parts: &'a [Part],
    id: &'a str,
    out: String,
}

impl Writer<'_> {
    fn open(&mut self, step: &Step) {
        self.out += &format!("<div class=\"step {}\"", class(step.mark));
        if let Some(position) = step.place.map(|place| self.source.position(place.start)) {
            self.out += &format!(" data-line=\"{}\" data-column=\"{}\"", position.line, position.column);
        }
        self.out += &if step.by.is_empty() { ">".to_owned() } else { format!(" data-rule=\"{}\">", escape(&step.by)) };
    }

    fn line(&mut self, indent: usize, step: &Step) {
        self.open(step);
        let judgement = phrase(&self.picture.language.grammar, &step.judgement);
        self.out += &format!("{:indent$}<span class=\"judgement\">{judgement}</span>{}</div>\n", "", self.label(step));
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let grammar = &self.picture.language.grammar;
        self.out += &format!("<div class=\"prose depth{}\">\n", paragraph.depth);
        for sentence in &paragraph.sentences {
            let run = |(face, text): &(Face, String)| match face {
                Face::Plain => escape(text).into_owned(),
                Face::Bold => format!("<strong>{}</strong>", escape(text)),
                Face::Italic => format!("<em>{}</em>", escape(text)),
                Face::Formula => {
                    format!("<span class=\"formula\">{}</span>", formula(grammar, text))
                }
                Face::Rule => self.label(&Step::new(String::new(), text, Mark::Searched)),
            };
            let text: String = sentence.runs.iter().map(run).collect();
            self.open(&sentence.line);
            self.out += &format!("<span class=\"judgement\">{text}</span>{}</div>\n", self.label(&sentence.line));
        }
        self.out += if paragraph.is_last { "<span class=\"end\">∎</span></div>\n" } else { "</div>\n" };
    }

    fn part(&mut self, part: &Part) {
        self.out += &match escape(&part.name) {
            name if name.is_empty() => "<div class=\"tree\">\n".to_owned(),
            name => {
                format!("<div class=\"tree\" id=\"{}-{name}\"><span class=\"part\">{name}</span>\n", escape(self.id))
            }
        };
        self.step(&part.diagram, 0);
        self.out += "</div>\n";
    }

    /// A part is only a page high, so this does not go deep.
    fn step(&mut self, diagram: &Diagram, at: usize) {
        let step = &diagram.steps[at];
        self.open(step);
        let judgement = phrase(&self.picture.language.grammar, &step.judgement);
        if step.by.is_empty() {
            self.out += &format!("<span class=\"alone\">{}</span></div>\n", self.link(&step.judgement, judgement));
            return;
        } else if !diagram.is_leaf(at) {
            self.out += "<details open><summary title=\"Fold or unfold\"></summary><div class=\"premises\">\n";
            diagram.premises(at).for_each(|premise| self.step(diagram, premise));
            self.out += "</div></details>";
        }
        self.out += &format!("<span class=\"judgement\">{judgement}</span>{}</div>\n", self.label(step));
    }

    /// The markup as a link to the part of this name, if there is one.
    fn link(&self, name: &str, markup: String) -> String {
        if name.is_empty() || self.parts.iter().all(|part| part.name != name) {
            return markup;
        }
        format!("<a href=\"#{}-{}\">{markup}</a>", escape(self.id), escape(name))
    }

    fn label(&self, step: &Step) -> String {
        let (language, text) = (&self.picture.language, step.label());
        let text = if language.rules_named(&step.by).is_empty() { escape(text).into_owned() } else { rule_name(&text) };
        let rules = match &step.mark {
            Mark::Rule(rule) => std::slice::from_ref(rule),
            Mark::Cited(_) => &[],
            _ => language.rules_named(&step.by),
        };
        let drawn: String = figures(language, rules).take(4).map(|own| rule(&language.grammar, own)).collect();
        match (text.is_empty(), drawn.is_empty()) {
            (true, _) => text,
            (_, true) => format!("<span class=\"label\">{}</span>", self.link(&step.by, text)),
            _ => format!(
                "<span class=\"label\" tabindex=\"0\">{text}<span class=\"rule\" role=\"tooltip\">{drawn}</span></span>"
            ),
        }
    }
}

fn rule_name(name: &str) -> String {
    marked_up(name, [["<sup>", "</sup>"], ["<sub>", "</sub>"]])
}
