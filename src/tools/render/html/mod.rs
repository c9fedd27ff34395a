//! Pictures as HTML. They need [`STYLE`] and no script: subtrees fold as `details` elements, and
//! the style sheet shows a step's rule while the pointer or the focus is on its name.
//!
//! A derivation is written in pieces that fit a sheet of paper, and that nest no deeper than a browser allows.
//! On a screen, `web/page/tree.js` joins them into one tree that pans and zooms.

pub mod markdown;
pub mod sheet;

use quick_xml::escape::escape;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::{Diagram, Part, Step};
use super::geometry::{Metrics, Packing, Size};
use super::handout::figures;
use super::layout::width;
use super::outline::{Kind, Row};
use super::picture::{Gallery, Picture, shown};
use super::pieces::{PieceKind, pieces, raised};
use super::prose::{Face, Paragraph, with_signs};
use super::scripts::marked_up;
use super::split::Page;
use crate::base::diagnostic::counted;
use crate::base::source::Source;
use crate::check::{Mark, Verdict};
use crate::kernel::language::{Figure, Grammar, RuleId};

/// The style sheet for fragments. Its colours are variables of `.hence`.
pub const STYLE: &str = include_str!("../../../../web/page/proofs.css");

const SCRIPT: &str = include_str!("../../../../web/page/tree.js");

/// An obligation's implication that has more characters than this is shown on request.
const LONGEST_IMPLICATION: usize = 64;

/// The tags around a keyword, and around a name.
const TAGS: [[&str; 2]; 2] = [["<b>", "</b>"], ["<i>", "</i>"]];

/// A whole page that needs no other file, or else a fragment with its style sheet and no script.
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
        format!("<section class=\"{kind}\" id=\"item{}\">\n{top}{drawn}{}</section>\n", at + 1, notes(&picture.notes))
    });
    let contents = if is_fragment { String::new() } else { contents(gallery) };
    let pictures: String = pictures.collect();
    let body = format!("<div class=\"hence\">\n{contents}{}{pictures}</div>\n", notes(&gallery.notes));
    if is_fragment {
        return format!("<style>\n{STYLE}</style>\n{body}");
    }
    page(&gallery.title, "", &format!("{SCRIPT}\nenliven(document);\n"), &body)
}

/// Links to the items, with their verdicts, if there are several.
fn contents(gallery: &Gallery) -> String {
    let link = |(at, picture): (usize, &Picture)| {
        let (number, own) = (at + 1, picture.heading.as_ref()?);
        let (name, verdict) = (escape(&own.name), own.verdict);
        Some(format!("<a class=\"item {verdict}\" href=\"#item{number}\" title=\"{verdict}\">{name}</a>\n"))
    };
    let links: Vec<String> = gallery.pictures.iter().enumerate().filter_map(link).collect();
    if links.len() < 2 {
        String::new()
    } else {
        format!("<nav class=\"items\" aria-label=\"Items\">\n{}</nav>\n", links.concat())
    }
}

/// A page that needs no other file, with this much more style, and perhaps a script.
fn page(title: &str, style: &str, script: &str, body: &str) -> String {
    let (allowed, script) = match script {
        "" => ("", String::new()),
        _ => ("; script-src 'unsafe-inline'", format!("<script type=\"module\">\n{script}</script>\n")),
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'{allowed}\">\n\
         <title>{title}</title>\n<style>\n{}{STYLE}{style}</style>\n{script}</head>\n\
         <body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n",
        include_str!("page.css"),
        title = escape(title),
    )
}

/// An item's lines and trees, for an element of class `hence` that is about `columns` characters
/// wide. The ids in it start with `id`. Each step has the class `step`, a class for its mark and, if
/// it is written, `data-line` and `data-column`.
pub fn fragment(picture: &Picture, source: &Source, columns: usize, id: &str) -> String {
    write(picture, source, Some(columns), id)
}

/// [`fragment`], for a page that is sure to run the script. Trees may be of any width, and draw each rule only once.
pub fn for_script(picture: &Picture, source: &Source) -> String {
    write(picture, source, None, "item")
}

fn write(picture: &Picture, source: &Source, columns: Option<usize>, id: &str) -> String {
    let size = |step: &Step| Size { judgement: width(&step.judgement) + 1, label: width(&step.label()) * 7 / 8 + 2 };
    let metrics = Metrics { size: &size, gap: 2, shortest_bar: 3, packing: Packing::Framed };
    let parts = picture.parts(&Page { metrics, width: columns.unwrap_or(usize::MAX), levels: 24, abbreviates: true });
    let names = parts.iter().map(|part| part.name.as_str()).filter(|name| !name.is_empty()).collect();
    let (figures, out) = Default::default();
    let mut writer = Writer { picture, source, names, id, figures, repeats_rules: true, out };
    if !picture.lines.is_empty() {
        writer.out += "<div class=\"lines\">\n";
        picture.lines.iter().for_each(|(indent, step)| writer.line(*indent, step));
        writer.out += "</div>\n";
    }
    picture.prose.iter().for_each(|paragraph| writer.paragraph(paragraph));
    if !picture.outline.is_empty() {
        writer.out += "<div class=\"outline\">\n";
        picture.outline.iter().for_each(|row| writer.row(row));
        writer.out += "</div>\n";
    }
    let is_on_request = !picture.outline.is_empty() && !parts.is_empty();
    if is_on_request {
        writer.out += "<details class=\"hoare\"><summary>Hoare tree</summary>\n";
    }
    writer.repeats_rules = columns.is_some();
    let wholes: FxHashSet<&str> = picture.trees.iter().map(|tree| tree.name.as_str()).collect();
    for pieces in parts.chunk_by(|_, next| !wholes.contains(next.name.as_str())) {
        writer.figures.clear();
        writer.out += "<div class=\"derivation\">\n";
        pieces.iter().for_each(|part| writer.part(part));
        writer.out += "</div>\n";
    }
    if is_on_request {
        writer.out += "</details>\n";
    }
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
    /// The names of the parts.
    names: FxHashSet<&'a str>,
    id: &'a str,
    /// The rules that have been drawn, and whether one is drawn again at each step that uses it.
    figures: FxHashMap<Vec<RuleId>, String>,
    repeats_rules: bool,
    out: String,
}

impl Writer<'_> {
    fn open(&mut self, step: &Step) {
        self.out += &format!("<div class=\"step {}\"", class(step.mark));
        if let Some(position) = step.place.map(|place| self.source.position(place.start)) {
            self.out += &format!(" data-line=\"{}\" data-column=\"{}\"", position.line, position.column);
        }
        if step.weight != 1 {
            self.out += &format!(" data-steps=\"{}\"", step.weight);
        }
        self.out += &if step.by.is_empty() { ">".to_owned() } else { format!(" data-rule=\"{}\">", escape(&step.by)) };
    }

    fn close(&mut self, judgement: &str, step: &Step) {
        let label = self.label(step);
        self.out += &format!("<span class=\"judgement\">{judgement}</span>{label}</div>\n");
    }

    fn row(&mut self, row: &Row) {
        let (grammar, step) = (&self.picture.language.grammar, &row.step);
        let (kind, text) = match row.kind {
            Kind::Command => ("command", phrase(grammar, &step.judgement)),
            Kind::Annotation => ("annotation", assertion(grammar, row)),
            Kind::Derived => ("derived", assertion(grammar, row)),
            Kind::Obligation => ("obligation", obligation(grammar, row)),
        };
        self.out += &format!("<div class=\"row {kind}\" style=\"--depth:{}\">", row.depth.min(20));
        self.open(step);
        match row.kind {
            Kind::Obligation => self.out += &(text + "</div>"),
            _ => self.close(&text, step),
        }
        self.out += "</div>\n";
    }

    fn line(&mut self, indent: usize, step: &Step) {
        self.open(step);
        let judgement = phrase(&self.picture.language.grammar, &step.judgement);
        self.out += &" ".repeat(indent);
        self.close(&judgement, step);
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
            self.close(&text, &sentence.line);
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
        self.step(&part.diagram, &part.diagram.weights(), 0);
        self.out += "</div>\n";
    }

    /// A part is only a page high, so this does not go deep.
    fn step(&mut self, diagram: &Diagram, weights: &[usize], at: usize) {
        let step = &diagram.steps[at];
        self.open(step);
        let judgement = phrase(&self.picture.language.grammar, &step.judgement);
        if step.by.is_empty() {
            self.out += &format!("<span class=\"alone\">{}</span></div>\n", self.link(&step.judgement, judgement));
            return;
        } else if !diagram.is_leaf(at) {
            let above = counted(weights[at] - step.weight, "step");
            self.out += &format!("<details open><summary title=\"Fold or unfold\" data-above=\"{above}\"></summary>");
            self.out += "<div class=\"premises\">\n";
            diagram.premises(at).for_each(|premise| self.step(diagram, weights, premise));
            self.out += "</div></details>";
        }
        self.close(&judgement, step);
    }

    /// The markup as a link to the part of this name, if there is one.
    fn link(&self, name: &str, markup: String) -> String {
        if !self.names.contains(name) {
            return markup;
        }
        format!("<a href=\"#{}-{}\">{markup}</a>", escape(self.id), escape(name))
    }

    fn label(&mut self, step: &Step) -> String {
        let (language, text) = (&self.picture.language, step.label());
        let text = if language.rules_named(&step.by).is_empty() { escape(text).into_owned() } else { rule_name(&text) };
        let rules = match &step.mark {
            Mark::Rule(rule) => std::slice::from_ref(rule),
            Mark::Cited(_) => &[],
            _ => language.rules_named(&step.by),
        };
        if text.is_empty() {
            return text;
        } else if rules.is_empty() {
            return format!("<span class=\"label\">{}</span>", self.link(&step.by, text));
        }
        // The script finds a rule by its name, so one that shares its name is always drawn.
        if !self.repeats_rules && self.figures.contains_key(rules) && language.rules_named(&step.by).len() == 1 {
            return format!("<span class=\"label\">{text}</span>");
        }
        let draw = || figures(language, rules).take(4).map(|own| rule(&language.grammar, own)).collect();
        let drawn = self.figures.entry(rules.to_vec()).or_insert_with(draw);
        format!(
            "<span class=\"label\" tabindex=\"0\">{text}<span class=\"rule\" role=\"tooltip\">{drawn}</span></span>"
        )
    }
}

/// An assertion after its keyword, with the name that it defines inside its bracket.
fn assertion(grammar: &Grammar, row: &Row) -> String {
    let (bracket, rest) = row.formula.split_at(row.formula.chars().next().map_or(0, char::len_utf8));
    let keyword = Some(&row.step.judgement).filter(|own| !own.is_empty()).map(|own| format!("<b>{}</b> ", escape(own)));
    let name = row.name.as_ref().map(|name| format!(" <dfn>{}</dfn>: ", formula(grammar, name)));
    [keyword.unwrap_or_default(), escape(bracket).into_owned(), name.unwrap_or_default(), conjuncts(grammar, rest)]
        .concat()
}

/// A formula whose lines break before a conjunct, if they can.
fn conjuncts(grammar: &Grammar, text: &str) -> String {
    let (mut depth, mut starts) = (0, vec![0]);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            '∧' if depth == 0 => starts.push(at),
            _ => {}
        }
    }
    starts.push(text.len());
    let conjunct = |ends: &[usize]| {
        let own = &text[ends[0]..ends[1]];
        let space = if ends[0] > 0 || own.starts_with(' ') { " " } else { "" };
        format!("{space}<span class=\"formula\">{}</span>", formula(grammar, own.trim()))
    };
    starts.windows(2).map(conjunct).collect()
}

/// An obligation's verdict and name, its implication, and why it fails.
fn obligation(grammar: &Grammar, row: &Row) -> String {
    let (sign, verdict) = match row.step.mark {
        Mark::Wrong => ("✗", "fails"),
        Mark::Undecided => ("?", "undecided"),
        Mark::Unchecked => ("–", "not checked"),
        _ => ("✓", "holds"),
    };
    let (name, implication) = (escape(&row.step.judgement), conjuncts(grammar, &row.formula));
    let implication = match row.formula.chars().count() > LONGEST_IMPLICATION {
        true => format!("<details class=\"implication\"><summary>implication</summary>{implication}</details>"),
        false => format!("<span class=\"implication\">{implication}</span>"),
    };
    format!("<span class=\"judgement\" title=\"{verdict}\">{sign} {name}</span> {implication}{}", notes(&row.remarks))
}

fn rule_name(name: &str) -> String {
    marked_up(name, [["<sup>", "</sup>"], ["<sub>", "</sub>"]])
}
