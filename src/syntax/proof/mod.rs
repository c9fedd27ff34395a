//! The layout of proof files: their items, and the shape of each derivation.
//!
//! Nothing here knows a language. Judgements stay spans of text, for the phrase parser to read.

mod drawn;
pub mod headings;
mod nested;
mod outline;
pub mod theorem;
pub mod trace;

pub use nested::Habits;
pub use outline::{Item, ItemKind, is_proof_file, keywords, named_below, outline};

use crate::base::diagnostic::Fault;
use crate::base::source::{Flaw, Source, Span};

/// How deep a derivation may be.
pub const MAX_DEPTH: usize = 1_000_000;

/// What follows `by`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    /// A rule, or an earlier item.
    Name,
    /// `_`, or a bar with no name.
    Any,
    Auto,
    Hole,
}

impl By {
    fn of(name: &str) -> By {
        match name {
            "" | "_" => By::Any,
            "?" => By::Hole,
            _ if name.eq_ignore_ascii_case("auto") => By::Auto,
            _ => By::Name,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub judgement: Span,
    pub by: By,
    /// Where the name, or what stands for it, is written. It is empty where nothing is.
    pub name: Span,
    /// The number of the first step that is not above this one.
    pub end: u32,
}

/// A derivation as it is written. Each step comes before its premises, so the root is the first.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub steps: Vec<Step>,
    pub is_drawn: bool,
}

impl Tree {
    pub fn premises(&self, step: usize) -> impl Iterator<Item = usize> {
        let end = self.steps[step].end as usize;
        let within = move |premise: usize| Some(premise).filter(|&premise| premise < end);
        std::iter::successors(within(step + 1), move |&premise| within(self.steps[premise].end as usize))
    }
}

/// The derivations in a stretch of a file, in either layout. A faulty one is passed over where its end is plain.
pub fn trees<'a>(source: &'a Source, body: Span, habits: Habits<'a>) -> Vec<Result<Tree, Fault>> {
    let has_flaw = source.translation().is_some() && source.slice(body).contains(Flaw::STAND_IN);
    if has_flaw || !drawn::has_bar(source.slice(body)) {
        return nested::parse(source, body, habits);
    }
    match drawn::parse(source, body) {
        Ok(trees) => trees.into_iter().map(Ok).collect(),
        Err(fault) => vec![Err(fault)],
    }
}
