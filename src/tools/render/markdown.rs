//! An instructor's Markdown, whatever the medium. Raw HTML in it is text, and so is a link that could run something.

use std::fmt;
use std::sync::Arc;

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::layout::flat;
use super::phrase::typeset;
use crate::base::diagnostic::printable;
use crate::check::Scope;
use crate::syntax::definition::Definition;

/// LaTeX refuses lists that are nested deeper than this.
const DEEPEST_LIST: usize = 4;
/// What is nested deeper than this keeps only its text.
const DEEPEST: usize = 24;

pub struct Markdown {
    pub written: String,
    pub nodes: Vec<Node>,
}

pub enum Node {
    Text(String),
    Code(String),
    /// What was in backquotes, and reads as a phrase of this language.
    Phrase(Arc<Definition>, String),
    Break,
    Line,
    Element(Element, Vec<Node>),
}

#[derive(Clone, PartialEq, Eq)]
pub enum Element {
    Paragraph,
    Heading,
    Quote,
    Listing,
    /// With its first number, if it has numbers.
    List(Option<u64>),
    Item,
    Emphasis,
    Strong,
    Link(String),
    /// With the number of its columns.
    Table(usize),
    Head,
    Row,
    Cell,
}

impl Markdown {
    /// A phrase in backquotes is taken to be in the first of the scopes in which it reads.
    pub fn read(text: &str, scopes: &mut [Scope]) -> Markdown {
        let written = textwrap::dedent(&text.replace('\r', "")).trim_matches('\n').trim_end().to_owned();
        let shown = printable(&written.replace('\t', "    "));
        // The elements that are open, each with what it holds so far, and whether each open tag made one.
        let (mut open, mut made): (Vec<(Element, Vec<Node>)>, Vec<bool>) = (Vec::new(), Vec::new());
        let mut nodes = Vec::new();
        for event in Parser::new_ext(&shown, Options::ENABLE_TABLES | Options::ENABLE_SMART_PUNCTUATION) {
            let node = match event {
                Event::Start(tag) => {
                    let element = element(tag, &open, made.last() != Some(&false)).filter(|_| made.len() < DEEPEST);
                    made.push(element.is_some());
                    open.extend(element.map(|element| (element, Vec::new())));
                    continue;
                }
                Event::End(_) => match (made.pop() == Some(true)).then(|| open.pop()).flatten() {
                    Some((element, inside)) => Node::Element(element, inside),
                    None => continue,
                },
                Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => Node::Text(text.into_string()),
                Event::Code(text) => {
                    let phrase = |scope: &mut Scope| {
                        typeset(scope, &text).map(|set| Node::Phrase(scope.language.clone(), flat(&set)))
                    };
                    // A rule's name, such as `B-Add`, may read as a subtraction.
                    let is_rule = |scope: &Scope| scope.language.figures.iter().any(|own| own.name == *text);
                    let phrase = if scopes.iter().any(is_rule) { None } else { scopes.iter_mut().find_map(phrase) };
                    phrase.unwrap_or_else(|| Node::Code(text.to_string()))
                }
                Event::SoftBreak => Node::Text(" ".to_owned()),
                Event::HardBreak => Node::Break,
                Event::Rule => Node::Line,
                _ => continue,
            };
            open.last_mut().map_or(&mut nodes, |(_, inside)| inside).push(node);
        }
        Markdown { written, nodes }
    }
}

/// What a tag becomes inside these elements, if it is more than its contents.
fn element(tag: Tag, open: &[(Element, Vec<Node>)], has_parent: bool) -> Option<Element> {
    let lists = open.iter().filter(|(own, _)| matches!(own, Element::List(_) | Element::Quote)).count();
    Some(match tag {
        Tag::Paragraph | Tag::HtmlBlock => Element::Paragraph,
        Tag::Heading { .. } => Element::Heading,
        Tag::CodeBlock(_) => Element::Listing,
        Tag::BlockQuote(_) if lists < DEEPEST_LIST => Element::Quote,
        Tag::List(first) if lists < DEEPEST_LIST => Element::List(first),
        Tag::Item if has_parent => Element::Item,
        Tag::Item => Element::Paragraph,
        Tag::Emphasis => Element::Emphasis,
        Tag::Strong => Element::Strong,
        Tag::Link { dest_url, link_type: pulldown_cmark::LinkType::Email, .. } => {
            Element::Link(format!("mailto:{dest_url}"))
        }
        Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } if is_harmless(&dest_url) => {
            Element::Link(dest_url.into_string())
        }
        Tag::Table(columns) => Element::Table(columns.len()),
        Tag::TableHead => Element::Head,
        Tag::TableRow => Element::Row,
        Tag::TableCell => Element::Cell,
        _ => return None,
    })
}

/// Whether an address is of the web, of mail, or relative.
fn is_harmless(address: &str) -> bool {
    let is_known = |scheme: &str| ["http", "https", "mailto"].iter().any(|own| scheme.eq_ignore_ascii_case(own));
    address.split_once(':').is_none_or(|(scheme, _)| is_known(scheme))
}

/// The text that is directly in an element.
pub fn plain(nodes: &[Node]) -> String {
    nodes.iter().filter_map(|node| if let Node::Text(text) = node { Some(text.as_str()) } else { None }).collect()
}

impl fmt::Debug for Markdown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written.fmt(out)
    }
}

impl serde::Serialize for Markdown {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.written)
    }
}
