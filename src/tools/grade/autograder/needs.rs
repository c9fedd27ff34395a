//! What an assignment asks of its kit.

use crate::base::source::Source;
use crate::solver::Operator;
use crate::syntax::proof::{ItemKind, outline};
use crate::tools::grade::Grader;

/// Whether any score can depend on Z3. It decides `valid(…)` in a rule, and arithmetic in a theorem.
pub fn z3(grader: &Grader) -> bool {
    let has_theorem =
        |file: &Source| outline(file).iter().any(|item| matches!(item.kind, ItemKind::Theorem | ItemKind::Lemma));
    grader.tasks.iter().any(|task| {
        let prelude = task.problem.options.prelude.as_ref().map(|text| Source::verbatim("", &text.value));
        task.scope.prover.operators().has(Operator::Valid)
            || task.asks_for_theorem()
            // The student writes the rules.
            || task.problem.design.is_some()
            // The prelude is checked again wherever the assignment is loaded.
            || task.scope.facts.used.files().chain(&prelude).any(has_theorem)
    })
}
