//! What every message is made with.

use std::ops::{Deref, DerefMut};

use crate::base::source::{Source, Span};
use crate::kernel::term::Term;
use crate::prove::Context;
use crate::syntax::phrase::Printer;

/// A context, and the text that messages point into.
pub struct Explainer<'a> {
    pub cx: Context<'a>,
    pub source: &'a Source,
    /// Whether messages spell symbols in ASCII.
    pub ascii: bool,
}

/// A judgement and its place.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub judgement: Term,
    pub span: Span,
}

/// A step that the kernel has refused.
pub struct WrittenStep {
    pub conclusion: Claim,
    pub premises: Vec<Claim>,
    /// Where it names its rule, unless it leaves that to the checker.
    pub name: Option<Span>,
}

impl<'a> Explainer<'a> {
    /// An explainer that spells symbols as the text at `span` does.
    pub fn new(cx: Context<'a>, source: &'a Source, span: Span) -> Explainer<'a> {
        Explainer { cx, source, ascii: source.slice(span).is_ascii() }
    }

    pub fn printer(&self) -> Printer<'_> {
        self.cx.printer().ascii(self.ascii)
    }

    pub fn quote(&self, phrase: Term) -> String {
        self.printer().quote(phrase)
    }
}

impl<'a> Deref for Explainer<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.cx
    }
}

impl DerefMut for Explainer<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cx
    }
}
