//! What an assignment allows. A step that takes a forbidden shortcut is refused before any search, so
//! that its message cannot give the answer away.

use std::sync::Arc;

use serde::Deserialize;

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Ctor, Head, Term, Terms};
use crate::syntax::proof::By;

/// How the assertions of a step in a Hoare tree must match those of its rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Assertions {
    /// As written, up to bound names and the grouping of conjunctions.
    #[default]
    Exact,
    /// Up to equivalence: the checker adds the steps of consequence.
    Equivalent,
}

#[derive(Clone, Debug)]
pub struct Policy {
    /// The judgement forms that may be left `by auto`, unless all may.
    pub auto: Option<Arc<[Ctor]>>,
    pub unnamed_rules: bool,
    pub long_steps: bool,
    pub assertions: Assertions,
    pub theorems: TheoremAuto,
}

/// Where the proof of a theorem may say `by auto`.
#[derive(Clone, Debug, Default)]
pub enum TheoremAuto {
    #[default]
    Anywhere,
    Nowhere,
    /// Only for a case of this theorem's own analysis, and not for one of these rules or constructors.
    Routine {
        theorem: String,
        rules: Vec<RuleId>,
        ctors: Vec<Ctor>,
    },
}

impl Default for Policy {
    fn default() -> Policy {
        Policy {
            auto: None,
            unnamed_rules: true,
            long_steps: true,
            assertions: Assertions::Exact,
            theorems: TheoremAuto::Anywhere,
        }
    }
}

impl Policy {
    pub fn forbids(&self, terms: &Terms, by: By, judgement: Term) -> bool {
        match (by, &self.auto) {
            (By::Any, _) => !self.unnamed_rules,
            (By::Auto, Some(forms)) => !forms.iter().any(|&form| terms.head(judgement) == Head::App(form)),
            _ => false,
        }
    }

    pub(super) fn limits_auto(&self) -> bool {
        !matches!(self.theorems, TheoremAuto::Anywhere)
    }

    /// Whether this case of a theorem's own analysis may be left to `auto`. If the analysis is not of the kind that the
    /// listed cases belong to, none may.
    pub(super) fn is_routine(&self, name: &str, rule: Option<RuleId>, ctor: Option<Ctor>) -> bool {
        let TheoremAuto::Routine { theorem, rules, ctors } = &self.theorems else { return false };
        theorem == name
            && match (rule, ctor) {
                (Some(rule), _) => !rules.is_empty() && !rules.contains(&rule),
                (None, Some(ctor)) => !ctors.is_empty() && !ctors.contains(&ctor),
                (None, None) => false,
            }
    }

    pub(super) fn allows_auto(&self, is_routine: bool, span: Span) -> Result<(), Fault> {
        let message = match self.theorems {
            TheoremAuto::Nowhere => "this problem does not allow `by auto`",
            TheoremAuto::Routine { .. } if !is_routine => {
                "this problem allows `by auto` only for the cases of the answer's own induction that it does not ask for"
            }
            _ => return Ok(()),
        };
        Err(Fault::error(Code::NotAllowed, span, message).help("write out the steps"))
    }

    pub(super) fn allows_unnamed_rules(&self, span: Span) -> Result<(), Fault> {
        if self.unnamed_rules { Ok(()) } else { Err(self.forbidden(By::Any, span)) }
    }

    /// The fault for a step at `span` that [`Policy::forbids`].
    pub(super) fn forbidden(&self, by: By, span: Span) -> Fault {
        let (message, help) = match (by, self.auto.as_deref()) {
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
