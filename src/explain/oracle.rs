//! Assertions that the oracle did not find valid.

use std::collections::BTreeMap;

use super::Explainer;
use crate::diagnostic::{Code, Fault};
use crate::solver::{Outcome, Typing};
use crate::source::Span;
use crate::term::Term;

impl Explainer<'_> {
    /// The fault for the step at `span`, which needs this assertion to be valid.
    pub fn implication(&mut self, span: Span, assertion: Term) -> Fault {
        let formula = self.quote(assertion);
        match self.prover.decide(self.terms, &mut Typing::default(), assertion) {
            Ok(Outcome::Refuted(state)) => {
                let values: BTreeMap<String, String> =
                    self.prover.named(&state).map(|(name, value)| (name.to_owned(), value.to_string())).collect();
                let shown: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let mut fault = Fault::error(Code::SideCondition, span, format!("{formula} is not always true"));
                fault.counterexample = Some(values);
                fault.help(format!("counterexample: {}", shown.join(", ")))
            }
            Ok(_) => Fault::warning(Code::Undecided, span, format!("Z3 could neither prove nor refute {formula}")),
            Err(_) => Fault::error(Code::SideCondition, span, format!("{formula} is not a formula of arithmetic")),
        }
    }
}
