//! An answer and the helpers that it cites, as one list of steps.

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::base::source::{Source, Span};
use crate::check::{Checked, Mark, Scope, Verdict, Written};
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Reason, Theorem};

/// An answer that is not valid, after it has been checked.
pub struct Attempt<'a> {
    pub source: &'a Source,
    /// The cited helpers, and then the answer.
    pub work: &'a [Checked],
    /// What it concludes, if that is the goal.
    pub conclusion: Option<Term>,
    /// Whether a step earns that is right given an earlier slip.
    pub follows_through: bool,
    /// The instructor's derivation.
    pub solution: Option<&'a Model>,
    /// The effort that a comparison may take, whatever search has used.
    pub effort: u64,
}

pub struct Step {
    /// There is none where the text could not be read.
    pub judgement: Option<Term>,
    pub mark: Mark,
    pub place: Span,
    /// Earlier steps. Those of a trace are its transitions, and that of a citation is the helper's conclusion.
    pub premises: Vec<usize>,
    /// Whether it and all above it are right.
    pub is_sound: bool,
}

impl Step {
    pub fn is_right(&self) -> bool {
        is_right(self.mark)
    }

    /// Whether the fault is its own, and not that of a step beside it.
    pub fn is_slip(&self) -> bool {
        matches!(self.mark, Mark::Wrong | Mark::Hole)
    }

    /// The conclusion of the helper that it cites.
    pub fn cited(&self) -> Option<usize> {
        self.premises.first().copied().filter(|_| matches!(self.mark, Mark::Cited(_)))
    }
}

/// Steps, each after its premises. The last is the answer's conclusion.
#[derive(Default)]
pub struct Work {
    pub steps: Vec<Step>,
}

impl Work {
    /// There is none if the answer is neither a derivation nor a trace.
    pub fn new(source: &Source, items: &[Checked]) -> Option<Work> {
        let (mut work, mut roots, mut last) = (Work::default(), FxHashMap::default(), None);
        for item in items {
            let mut trees: Vec<usize> = item.written.iter().map(|tree| work.tree(source, tree, &roots)).collect();
            if let Some(trace) = item.trace() {
                let lines = trace.lines.iter().skip(1).map(|line| match line.written {
                    Some(at) => trees[at],
                    None => work.push(line.judgement, line.mark, line.text.configuration, Vec::new()),
                });
                let (lines, run) = (lines.collect(), item.theorems.first().map(|run| run.judgement()));
                trees = vec![work.push(run, Mark::Searched, item.heading, lines)];
            }
            last = trees.pop();
            roots.extend(last.map(|root| (&*item.name, root)));
        }
        last.map(|_| work)
    }

    fn tree(&mut self, source: &Source, written: &Written, roots: &FxHashMap<&str, usize>) -> usize {
        let root = self.steps.len() + written.marks.len() - 1;
        for (at, step) in written.tree.steps.iter().enumerate().rev() {
            let premises = match written.marks[at] {
                Mark::Cited(_) => roots.get(source.slice(step.name)).copied().into_iter().collect(),
                _ => written.tree.premises(at).map(|premise| root - premise).collect(),
            };
            self.push(written.judgements[at], written.marks[at], step.judgement, premises);
        }
        root
    }

    fn push(&mut self, judgement: Option<Term>, mark: Mark, place: Span, premises: Vec<usize>) -> usize {
        let is_sound = is_right(mark) && premises.iter().all(|&premise| self.steps[premise].is_sound);
        self.steps.push(Step { judgement, mark, place, premises, is_sound });
        self.root()
    }

    pub fn root(&self) -> usize {
        self.steps.len() - 1
    }

    /// The judgements that are proved in full. A run that a trace joins is left to its transitions.
    pub fn established(&self) -> impl Iterator<Item = Term> {
        let is_joined = |step: &Step| step.mark == Mark::Searched && !step.premises.is_empty();
        self.steps.iter().filter(move |step| step.is_sound && !is_joined(step)).filter_map(|step| step.judgement)
    }

    /// Valid work as a derivation, with each helper in the place where it is cited.
    pub fn derivation(&self) -> Option<Derivation> {
        let (mut derivation, mut numbers) = (Derivation::default(), Vec::<u32>::new());
        for step in &self.steps {
            let (judgement, premises): (_, Vec<u32>) =
                (step.judgement?, step.premises.iter().map(|&premise| numbers[premise]).collect());
            numbers.push(match (step.mark, step.cited()) {
                (_, Some(helper)) => numbers[helper],
                (Mark::Rule(rule), _) => derivation.push(judgement, Reason::Rule(rule), &premises),
                _ => derivation.push(judgement, Reason::Known(Theorem::assume(judgement)), &premises),
            });
        }
        derivation.steps.truncate(numbers[self.root()] as usize + 1);
        Some(derivation)
    }
}

impl Model {
    /// The derivation or the trace that a valid answer and its helpers write out.
    pub fn written(scope: &Scope, source: &Source, items: &[Checked]) -> Option<Model> {
        Some(Model { derivation: Work::new(source, items)?.derivation()?, terms: scope.terms.clone() })
    }
}

fn is_right(mark: Mark) -> bool {
    mark.verdict() == Verdict::Valid
}
