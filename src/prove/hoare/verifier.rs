//! What one item is read and checked with.

use std::ops::{Deref, DerefMut};

use super::assertions::PhraseKind;
use crate::base::source::{Source, Span};
use crate::kernel::term::Term;
use crate::prove::Context;
use crate::solver::{Decision, Misuse, Typing};

pub struct Verifier<'a> {
    pub cx: Context<'a>,
    pub source: &'a Source,
    /// Which of the item's names are numbers and which are arrays, as far as it has been read.
    pub typing: Typing,
    /// Where the assertions, guards and variants of a program or a lemma are.
    pub annotations: Vec<(Span, PhraseKind)>,
    /// Whether messages spell symbols in ASCII.
    pub ascii: bool,
}

impl<'a> Verifier<'a> {
    /// A verifier for the item at `span`.
    pub fn new(cx: Context<'a>, source: &'a Source, span: Span) -> Verifier<'a> {
        let ascii = source.slice(span).is_ascii();
        Verifier { cx, source, typing: Typing::default(), annotations: Vec::new(), ascii }
    }

    pub fn decide(&mut self, assertion: Term) -> Result<Decision, Misuse> {
        self.cx.prover.decide(self.cx.terms, &mut self.typing, assertion)
    }

    pub fn shows_quickly(&mut self, assertion: Term) -> bool {
        self.cx.prover.shows_quickly(self.cx.terms, &mut self.typing, assertion)
    }
}

impl<'a> Deref for Verifier<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.cx
    }
}

impl DerefMut for Verifier<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cx
    }
}
