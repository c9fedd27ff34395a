//! A sheet of problems as a page that needs no other file.

use quick_xml::escape::escape;

use super::{fragment, markdown, notes, page, phrase, rule, with_code};
use crate::base::source::Source;
use crate::kernel::language::{Language, RuleId};
use crate::tools::render::excerpt::{Excerpt, is_class, shape, with_remark};
use crate::tools::render::handout::{CLOSURES, figures};
use crate::tools::render::sheet::{Block, Sheet, with_boxes};

const COLUMNS: usize = 110;

pub fn document(sheet: &Sheet) -> String {
    let style = [markdown::STYLE, include_str!("sheet.css")].concat();
    page(&sheet.title, &style, "", &format!("<div class=\"hence\">\n{}</div>\n", blocks(&sheet.blocks)))
}

/// For an element of class `hence`.
pub fn blocks(blocks: &[Block]) -> String {
    let nowhere = Source::new("", "");
    let block = |(at, block): (usize, &Block)| {
        let drawn = |picture| fragment(picture, &nowhere, COLUMNS, &format!("item{at}"));
        match block {
            Block::Heading(name, aside) => format!("<h2>{} <small>{}</small></h2>\n", escape(name), escape(aside)),
            Block::Subheading(name) => format!("<h3>{}</h3>\n", escape(name)),
            Block::Prose(text) => markdown::fragment(text),
            Block::Goal(goal) => with_boxes(goal, drawn(goal), "?", "<span class=\"unknown\">?</span>"),
            Block::Picture(picture) => drawn(picture) + &notes(&picture.notes),
            Block::Language(own, usage) => language(&Excerpt::used(own, usage)),
            Block::Rules(language, own) => rules(language, own),
        }
    };
    blocks.iter().enumerate().map(block).collect()
}

fn language(excerpt: &Excerpt) -> String {
    let language = excerpt.language;
    let set = |text: &str| {
        format!("<span class=\"phrase\">{}</span>", phrase(&language.grammar, &text.replace(['`', '"'], "")))
    };
    let alternative = |written: &&str| match with_remark(written) {
        _ if is_class(written) => escape(*written).into_owned(),
        (form, remark) => format!("{}<small>{}</small>", set(form), escape(remark)),
    };
    let row = |head: String, alternatives: &[&str]| {
        let alternatives: Vec<String> = alternatives.iter().map(alternative).collect();
        format!("<tr><td>{head}</td><td>::=</td><td>{}</td></tr>\n", alternatives.join(" <span class=\"or\">|</span> "))
    };
    let mut out = format!("<p>{}</p>\n<h3>Syntax</h3>\n<table class=\"syntax\">\n", with_code(&language.summary));
    for (sort, alternatives) in &excerpt.sorts {
        out += &row(format!("{} ∈ {}", set(&sort.stems.join(", ")), escape(&sort.name)), alternatives);
    }
    for (name, tokens) in &language.operators {
        out += &row(set(name), &tokens.iter().map(String::as_str).collect::<Vec<_>>());
    }
    out += "</table>\n";
    let equation = |text: &str| format!("<div class=\"equation\">{}</div>\n", set(text));
    out.extend(excerpt.restrictions.iter().map(|text| equation(text)));
    if !excerpt.functions.is_empty() {
        out += "<h3>Functions</h3>\n";
        out.extend(excerpt.functions.iter().flat_map(|function| function.text.lines()).map(equation));
    }
    for (form, own) in &excerpt.groups {
        out.extend(form.map(|form| format!("<h3>{} {}</h3>\n", escape(&form.name), set(shape(form)))));
        out += &rules(language, own);
    }
    if !language.transitions.is_empty() {
        out += &format!("<p>{}</p>\n", with_code(CLOSURES));
    }
    out
}

fn rules(language: &Language, rules: &[RuleId]) -> String {
    let drawn: String = figures(language, rules).map(|figure| rule(&language.grammar, figure) + "\n").collect();
    format!("<div class=\"figures\">\n{drawn}</div>\n")
}
