//! What an assignment asks of its kit.

use std::path::PathBuf;

use crate::base::source::Source;
use crate::solver::Operator;
use crate::syntax::proof::{ItemKind, outline};
use crate::tools::grade::Grader;
use crate::tools::grade::task::Task;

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

/// Whether a student's goals depend on who they are.
pub fn identity(grader: &Grader) -> bool {
    grader.tasks.iter().any(|task| !task.problem.vary.is_empty())
}

/// The solutions and the designs' references, as far as they are here.
pub fn secrets(grader: &Grader) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for task in &grader.tasks {
        files.extend(task.problem.solution.iter().map(|path| task.folder.join(&path.value)));
        files.extend(task.reference().iter().map(|source| source.name().into()));
    }
    files.retain(|file| file.is_file());
    files
}

/// Whether a kit that students can read is unable to mark the problem: that takes a person, or a design's reference.
pub fn is_marked_later(task: &Task) -> bool {
    task.problem.manual.is_some() || task.problem.design.is_some()
}
