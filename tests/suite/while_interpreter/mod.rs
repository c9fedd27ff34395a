//! Random While derivations, from an interpreter that shares no code with the checker.

mod program;
mod run;

use fastrand::Rng;
use hence::Verdict;

use self::program::{Com, State};
use self::run::Tree;
use crate::support::{check, errors};

/// Each step with its depth, conclusions first.
fn steps(tree: &Tree, depth: usize) -> Vec<(usize, &Tree)> {
    std::iter::once((depth, tree)).chain(tree.premises.iter().flat_map(|premise| steps(premise, depth + 1))).collect()
}

fn line(depth: usize, step: &Tree, answer: &str, rule: &str) -> String {
    format!("{}{} {answer}   by {rule}\n", "  ".repeat(depth), step.question)
}

/// The first step is on line 3.
fn errors_in(lines: &[String]) -> Vec<(usize, &'static str)> {
    let report = check(&format!("language while\nproof run\n{}", lines.concat()));
    assert_eq!(report.verdict == Verdict::Valid, errors(&report).is_empty());
    errors(&report)
}

fn random_trees() -> Vec<Tree> {
    let (mut rng, mut trees) = (Rng::with_seed(1), Vec::new());
    while trees.len() < 120 {
        let (command, state) = (Com::random(&mut rng, 2), State::random(&mut rng));
        trees.extend(run::big(&command, state, &mut 7).map(|(_, tree)| tree));
        trees.extend(run::small(&command, state).map(|(.., tree)| tree));
    }
    trees
}

#[test]
fn each_derivation_is_accepted_and_each_corruption_is_rejected_at_its_step() {
    for tree in random_trees() {
        let steps = steps(&tree, 1);
        let right: Vec<String> =
            steps.iter().map(|&(depth, step)| line(depth, step, &step.answer, &step.rule)).collect();
        assert_eq!(errors_in(&right), [], "{}", right.concat());
        for (at, &(depth, step)) in steps.iter().enumerate() {
            let changed = |line: String| [&right[..at], &[line], &right[at + 1..]].concat();
            let parent = steps[..at].iter().rposition(|&(other, _)| other < depth);

            let other_rule = if step.rule == "B-Skip" { "B-Num" } else { "B-Skip" };
            let renamed = changed(line(depth, step, &step.answer, other_rule));
            assert_eq!(errors_in(&renamed), [(at + 3, "wrong-rule")], "{}", renamed.concat());

            // The step below was right about the old answer, so it may be wrong about the new one.
            let slipped = changed(line(depth, step, &step.wrong_answer, &step.rule));
            let blamed: Vec<usize> = errors_in(&slipped).iter().map(|&(line, _)| line - 3).collect();
            assert!(blamed == [at] || Some(blamed) == parent.map(|parent| vec![parent, at]), "{}", slipped.concat());

            if let Some(parent) = parent {
                let end = at + self::steps(step, depth).len();
                let pruned = [&right[..at], &right[end..]].concat();
                assert_eq!(errors_in(&pruned), [(parent + 3, "missing-premise")], "{}", pruned.concat());
            }
        }
    }
}
