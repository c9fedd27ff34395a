//! Problems that ask for the weakest precondition.

use std::collections::BTreeMap;

use crate::base::diagnostic::{Code, Fault, Severity};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Scope};
use crate::explain::ProgramExplainer;
use crate::kernel::term::Term;
use crate::prove::hoare::Verifier;
use crate::solver::Decision;

/// The fault of an answer whose `triple` does not start from all that `weakest` allows. It is placed at `place`.
/// That it starts from no more is what the answer itself proves.
pub fn too_strong(scope: &mut Scope, source: &Source, place: Span, weakest: Term, triple: Term) -> Option<Fault> {
    let written = scope.terms.args(triple)[0];
    let mut verifier = Verifier::new(scope.context(), source, place);
    let written = verifier.at_the_start(written);
    let covers = verifier.given(&[weakest], written);
    match verifier.decide(covers) {
        Ok(Decision::Valid) => None,
        Ok(Decision::Refuted(state)) => {
            let fault = Fault::error(Code::WrongGoal, place, "this precondition is stronger than the weakest one");
            let values = ProgramExplainer(verifier).values_in(covers, &state);
            Some(with_state(fault, "the code works but the precondition is false", values))
        }
        Ok(Decision::Undecided(_)) | Err(_) => Some(
            Fault::warning(Code::Undecided, place, "Z3 could not tell whether this precondition is the weakest")
                .help("a person should mark this"),
        ),
    }
}

/// Takes out of an item's faults whatever may spell out the precondition that its code needs.
pub fn keep_secret(work: &mut Checked) {
    const OF_THE_TEXT: [Code; 8] = [
        Code::Syntax,
        Code::Layout,
        Code::Ambiguous,
        Code::UnknownFunction,
        Code::NotAllowed,
        Code::Duplicate,
        Code::Limit,
        Code::Citation,
    ];
    for fault in work.faults.iter_mut().filter(|fault| !OF_THE_TEXT.contains(&fault.code)) {
        let message = match fault.code {
            Code::Hole => "this is still to be filled in",
            Code::Undecided => "this could be neither proved nor refuted",
            Code::UnknownRule => "no rule has this name",
            Code::Type => "a name is used here for two kinds of value",
            _ if fault.severity == Severity::Error => "this does not follow by the rules",
            _ => continue,
        };
        let mut plain = Fault::error(fault.code, fault.span, message);
        plain.severity = fault.severity;
        *fault = match fault.counterexample.take() {
            Some(values) => with_state(plain, "it fails", values),
            None => plain,
        };
    }
}

fn with_state(fault: Fault, what: &str, values: BTreeMap<String, String>) -> Fault {
    let shown: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let state = if shown.is_empty() { "in any state".to_owned() } else { format!("when {}", shown.join(", ")) };
    let mut fault = fault.help(format!("{what} {state}"));
    fault.counterexample = Some(values);
    fault
}
