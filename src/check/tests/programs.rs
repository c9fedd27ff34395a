//! Random programs, as text, and what search says of them. They are for what no claim can test.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::claims::scope_after;
use crate::check::Scope;
use crate::kernel::term::{Sort, Term};
use crate::prove::search::Outcome;

/// The most configurations that a run may reach.
const LONGEST: usize = 3000;

/// A grammar: for each letter, its leaves and its other alternatives, separated by ` | `. In an
/// alternative, `#E` is a phrase of the letter `E`. Lines with the same letter add up.
pub type Shapes<'a> = [(char, &'a str, &'a str)];

/// `count` random phrases like `start`, the same on every run.
pub fn random(shapes: &Shapes, start: &str, depth: usize, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(5);
    (0..count).map(|_| expand(shapes, start, depth, &mut rng)).collect()
}

fn expand(shapes: &Shapes, template: &str, depth: usize, rng: &mut Rng) -> String {
    let mut pieces = template.split('#');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let is_leaf = depth == 0 || rng.usize(..6) == 0;
        let own = shapes.iter().filter(|(letter, ..)| piece.starts_with(*letter));
        let lists = own.map(|&(_, leaves, others)| if is_leaf { leaves } else { others });
        let choices: Vec<&str> = lists.flat_map(|list| list.split(" | ")).filter(|choice| !choice.is_empty()).collect();
        let choice = rng.choice(choices).unwrap();
        text += &format!("({}){}", expand(shapes, choice, depth.saturating_sub(1), rng), &piece[1..]);
    }
    text
}

/// A language to ask questions in. In a question, `?` is what is asked for.
pub struct Semantics(Scope);

/// Where transitions lead from a configuration.
#[derive(Debug, Default)]
pub struct Run {
    pub finals: BTreeSet<String>,
    pub stuck: BTreeSet<String>,
    /// Every configuration on the way.
    pub reached: Vec<String>,
    pub branches: bool,
}

impl Semantics {
    pub fn of(language: &str) -> Semantics {
        Semantics(scope_after(&format!("language {language}")))
    }

    fn read(&mut self, question: &str) -> Term {
        let mut reader = self.0.reader();
        reader.unknowns = true;
        reader.read(question, Sort::JUDGEMENT).unwrap_or_else(|why| panic!("cannot read {question}: {why:?}"))
    }

    /// Up to `most` answers, each checked by the kernel. If there are fewer, there are no others.
    fn solve(&mut self, goal: Term, most: usize) -> Vec<Term> {
        let solutions = self.0.searching(|search| search.solutions(goal, most));
        let is_settled = matches!(solutions.end, None | Some(Outcome::Impossible(_)));
        assert!(is_settled, "{}: {:?}", self.0.printer().text(goal), solutions.end);
        solutions.found.iter().map(|found| self.0.kernel().check(found).unwrap().judgement()).collect()
    }

    fn show(&self, phrase: Term) -> String {
        self.0.printer().text(phrase)
    }

    /// Every answer.
    pub fn all(&mut self, question: &str) -> BTreeSet<String> {
        let goal = self.read(question);
        let arguments = self.0.terms.args_of(goal);
        let at = arguments.iter().position(|&part| self.0.terms.has_var(part)).unwrap();
        self.solve(goal, usize::MAX).into_iter().map(|answer| self.show(self.0.terms.args(answer)[at])).collect()
    }

    pub fn holds(&mut self, judgement: &str) -> bool {
        let goal = self.read(judgement);
        !self.solve(goal, 1).is_empty()
    }

    /// Follows every transition from `CONFIGURATION ARROW ?`.
    pub fn run(&mut self, question: &str) -> Run {
        let goal = self.read(question);
        let transition = self.0.language.transition(&self.0.terms, goal).unwrap().clone();
        let (start, unknown) = (self.0.terms.args(goal)[0], self.0.terms.args(goal)[1]);
        let (mut run, mut reached) = (Run::default(), indexmap::IndexSet::from([start]));
        while let Some(&from) = reached.get_index(run.reached.len()) {
            assert!(reached.len() < LONGEST, "{question} goes on too long");
            let (step, shown) = (self.0.terms.app(transition.step, &[from, unknown]), self.show(from));
            let steps = self.solve(step, usize::MAX);
            let is_final = self
                .0
                .context()
                .is_final(crate::kernel::language::Configuration { relation: &transition, context: None, phrase: from })
                .unwrap();
            assert!(!is_final || steps.is_empty(), "{shown} is final, and has a transition");
            if steps.is_empty() {
                if is_final { &mut run.finals } else { &mut run.stuck }.insert(shown.clone());
            }
            reached.extend(steps.iter().map(|&step| self.0.terms.args(step)[1]));
            run.branches |= steps.len() > 1;
            run.reached.push(shown);
        }
        run
    }
}
