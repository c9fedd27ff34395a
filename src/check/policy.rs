//! The shortcuts that an assignment may forbid. A step that takes one is refused before any search,
//! so that its message cannot give the answer away.

use std::sync::Arc;

use super::Scope;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::{Ctor, Head, Term};
use crate::syntax::proof::By;

#[derive(Clone, Debug)]
pub struct Allowed {
    /// The judgement forms that may be left `by auto`, unless all may.
    pub auto: Option<Arc<[Ctor]>>,
    pub unnamed_rules: bool,
    pub long_steps: bool,
}

impl Allowed {
    pub const ALL: Allowed = Allowed { auto: None, unnamed_rules: true, long_steps: true };
}

impl Scope {
    pub(crate) fn forbids(&self, by: By, judgement: Term) -> bool {
        match (by, &self.allowed.auto) {
            (By::Any, _) => !self.allowed.unnamed_rules,
            (By::Auto, Some(forms)) => !forms.iter().any(|&form| self.terms.head(judgement) == Head::App(form)),
            _ => false,
        }
    }

    /// The fault for a step at `span` that [`Scope::forbids`].
    pub(super) fn forbidden(&self, by: By, span: Span) -> Fault {
        let (message, help) = match (by, self.allowed.auto.as_deref()) {
            (By::Any, _) => ("this problem asks for the name of each rule", "name the rule that this step uses"),
            (_, Some([])) => ("this problem does not allow `by auto`", "name a rule, and derive its premises"),
            _ => (
                "this problem does not allow `by auto` for this form of judgement",
                "name a rule, and derive its premises",
            ),
        };
        Fault::error(Code::NotAllowed, span, message).help(help)
    }
}

/// The fault for a `→*` or `→^k` in a trace that may have none.
pub(super) fn long_step(arrow: Span) -> Fault {
    Fault::error(Code::NotAllowed, arrow, "this problem asks for every step of a trace")
        .help("write one transition a line")
}
