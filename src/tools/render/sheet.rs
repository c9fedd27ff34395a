//! A sheet of problems, whatever the medium.

use std::sync::Arc;

use super::excerpt::Usage;
use super::markdown::Markdown;
use super::picture::Picture;
use crate::kernel::language::RuleId;
use crate::syntax::definition::Definition;

pub struct Sheet {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    /// With what stands opposite it, such as a problem's points.
    Heading(String, String),
    Subheading(String),
    Prose(Markdown),
    /// Lines in which each `?` is a box.
    Goal(Picture),
    Picture(Picture),
    /// The grammar and the rules that these goals need.
    Language(Arc<Definition>, Usage),
    /// Only these rules.
    Rules(Arc<Definition>, Vec<RuleId>),
}

/// The goal's typeset text with `unknown` replaced, unless `?` is a token of its language.
pub fn with_boxes(goal: &Picture, set: String, unknown: &str, boxed: &str) -> String {
    if goal.language.grammar.find_token("?").is_some() { set } else { set.replace(unknown, boxed) }
}
