//! Markdown as HTML, for an element of class `text`.

use quick_xml::escape::escape;

use super::formula;
use crate::tools::render::markdown::{Element, Markdown, Node};

pub const STYLE: &str = include_str!("text.css");

pub fn fragment(text: &Markdown) -> String {
    format!("<div class=\"text\">\n{}</div>\n", set(&text.nodes))
}

fn set(nodes: &[Node]) -> String {
    let node = |node: &Node| match node {
        Node::Text(text) => escape(text).into_owned(),
        Node::Code(text) => format!("<code>{}</code>", escape(text)),
        Node::Phrase(language, phrase) => {
            format!("<span class=\"phrase\">{}</span>", formula(&language.grammar, phrase))
        }
        Node::Break => "<br>\n".to_owned(),
        Node::Line => "<hr>\n".to_owned(),
        Node::Element(own, inside) => element(own, &set(inside)),
    };
    nodes.iter().map(node).collect()
}

fn element(element: &Element, inside: &str) -> String {
    let tag = match element {
        Element::Emphasis => return format!("<em>{inside}</em>"),
        Element::Strong => return format!("<strong>{inside}</strong>"),
        Element::Link(address) => return format!("<a href=\"{}\">{inside}</a>", escape(address)),
        Element::List(Some(first)) => return format!("<ol start=\"{first}\">{inside}</ol>\n"),
        Element::Head => return format!("<thead><tr>{inside}</tr></thead>\n"),
        Element::Paragraph => "p",
        Element::Heading => "h4",
        Element::Quote => "blockquote",
        Element::Listing => "pre",
        Element::List(None) => "ul",
        Element::Item => "li",
        Element::Table(_) => "table",
        Element::Row => "tr",
        Element::Cell => "td",
    };
    format!("<{tag}>{inside}</{tag}>\n")
}
