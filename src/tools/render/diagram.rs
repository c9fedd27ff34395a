//! A derivation as text to draw, whether it was written or found.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::source::{MAX_BYTES, Source, Span};
use crate::check::{Mark, Scope, Verdict, Written};
use crate::kernel::language::Test;
use crate::kernel::{Derivation, Reason};
use crate::syntax::proof::By;

/// A shared step with more than this many above it is worth a name.
const WORTH_A_NAME: u64 = 8;

#[derive(Clone, Debug)]
pub struct Step {
    /// It has line breaks where its author's are kept, or where it is broken to fit a page.
    pub judgement: String,
    /// What follows `by`. A step with nothing here is drawn with no bar.
    pub by: String,
    pub mark: Mark,
    /// Where the judgement is written, if it is.
    pub place: Option<Span>,
    /// The number of the message about it, from 1.
    pub note: Option<usize>,
    /// The comments on the lines before it, and the one at the end of its line.
    pub remarks: Vec<String>,
    pub aside: Option<String>,
    /// How many steps it stands for: more than one where it takes the place of others.
    pub weight: usize,
    /// The number of the first step that is not above this one.
    pub end: usize,
}

/// Each step comes before its premises, so the root is the first.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub steps: Vec<Step>,
}

/// A derivation under a name, by which others may cite it.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub diagram: Diagram,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the derivation is too large to write out: the limit of a file is {} MiB", MAX_BYTES >> 20)]
pub struct TooLarge;

impl Step {
    pub fn new(judgement: String, by: impl Into<String>, mark: Mark) -> Step {
        let (place, note, remarks, aside) = Default::default();
        Step { judgement, by: by.into(), mark, place, note, remarks, aside, weight: 1, end: 0 }
    }

    /// A step of a derivation that was found, whose judgement has this text.
    pub fn found(scope: &Scope, derivation: &Derivation, at: u32, text: String) -> Step {
        let step = &derivation.steps[at as usize];
        match (step.reason, scope.facts.assumption(step.judgement)) {
            (Reason::Rule(rule), _) => Step::new(text, &scope.language.figure(rule).name, Mark::Rule(rule)),
            (Reason::Known(_), Some(name)) => Step::new(text, name, Mark::Cited(Verdict::Valid)),
            (Reason::Known(_), None) => Step::new(text, unnamed(By::Auto), Mark::Searched),
        }
    }

    /// What a picture has beside the bar: the reason, and signs that do not depend on colour.
    pub fn label(&self) -> String {
        let sign = match self.mark {
            Mark::Wrong | Mark::Cited(Verdict::Invalid) => " ✗",
            Mark::Undecided | Mark::Cited(Verdict::Undecided) => " ?",
            _ => "",
        };
        let note = self.note.map(|number| format!(" ({number})")).unwrap_or_default();
        [&self.by, sign, &note].concat().trim_start().to_owned()
    }
}

impl Diagram {
    /// Unfolds a tree from its root. `open` gives a node's step and its premises.
    pub fn unfold<N, P: IntoIterator<Item = N>>(root: N, mut open: impl FnMut(N) -> (Step, P)) -> Diagram {
        let (mut steps, mut parents, mut pending) = (Vec::new(), Vec::new(), vec![(root, 0)]);
        while let Some((node, parent)) = pending.pop() {
            let ((step, premises), from) = (open(node), pending.len());
            pending.extend(premises.into_iter().map(|premise| (premise, steps.len())));
            pending[from..].reverse();
            steps.push(Step { end: steps.len() + 1, ..step });
            parents.push(parent);
        }
        for (at, parent) in parents.into_iter().enumerate().rev() {
            steps[parent].end = steps[parent].end.max(steps[at].end);
        }
        Diagram { steps }
    }

    /// A written derivation. `spell` gives the text for the judgement at a place.
    pub fn written(source: &Source, written: &Written, mut spell: impl FnMut(Span) -> String) -> Diagram {
        let steps = written.tree.steps.iter().zip(&written.marks).map(|(step, &mark)| {
            let by = if step.by == By::Name { source.slice(step.name) } else { unnamed(step.by) };
            Step { place: Some(step.judgement), end: step.end as usize, ..Step::new(spell(step.judgement), by, mark) }
        });
        Diagram { steps: steps.collect() }
    }

    /// A derivation that was found, as a person would write it: with no premise that the checker
    /// supplies. The last part is the whole, under `name`. There are others only if writing out
    /// shared steps again and again would take far more room.
    pub fn found(scope: &Scope, derivation: &Derivation, name: &str, ascii: bool) -> Result<Vec<Part>, TooLarge> {
        let (premises, root) = (shown_premises(scope, derivation), derivation.root());
        let named = shared_steps(&premises, root);
        let name_of = |at: u32| match named.binary_search(&at) {
            Ok(number) if at != root => format!("{name}.{}", number + 1),
            _ => name.to_owned(),
        };
        let (printer, mut room) = (scope.printer().ascii(ascii), Some(MAX_BYTES as usize));
        let mut part = |top: u32| {
            let diagram = Diagram::unfold(top, |at| {
                let step = &derivation.steps[at as usize];
                let text = room.map(|_| printer.text(step.judgement)).unwrap_or_default();
                room = room.and_then(|room| room.checked_sub(text.len())).filter(|_| !text.ends_with('…'));
                if at != top && named.binary_search(&at).is_ok() {
                    (Step::new(text, name_of(at), Mark::Cited(Verdict::Valid)), SmallVec::new())
                } else {
                    (Step::found(scope, derivation, at, text), premises[at as usize].clone())
                }
            });
            room.map(|_| Part { name: name_of(top), diagram }).ok_or(TooLarge)
        };
        named.iter().map(|&top| part(top)).collect()
    }

    pub fn premises(&self, step: usize) -> impl Iterator<Item = usize> {
        let within = move |premise: usize| Some(premise).filter(|&premise| premise < self.steps[step].end);
        std::iter::successors(within(step + 1), move |&premise| within(self.steps[premise].end))
    }

    pub fn is_leaf(&self, step: usize) -> bool {
        self.steps[step].end == step + 1
    }

    /// How many steps the derivation of each step has, with those that are not drawn.
    pub fn weights(&self) -> Vec<usize> {
        let mut weights: Vec<usize> = self.steps.iter().map(|step| step.weight).collect();
        for at in (0..weights.len()).rev() {
            weights[at] = self.premises(at).fold(weights[at], |sum, premise| sum.saturating_add(weights[premise]));
        }
        weights
    }

    /// The best verdict that the derivation of each step can have.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let mut verdicts: Vec<Verdict> = self.steps.iter().map(|step| step.mark.verdict()).collect();
        for at in (0..verdicts.len()).rev() {
            verdicts[at] = self.premises(at).fold(verdicts[at], |worst, premise| worst.min(verdicts[premise]));
        }
        verdicts
    }

    /// The distance of each step from the root.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.steps.len()];
        for at in 0..depths.len() {
            self.premises(at).for_each(|premise| depths[premise] = depths[at] + 1);
        }
        depths
    }
}

/// How a reason that is not a name is written.
fn unnamed(by: By) -> &'static str {
    match by {
        By::Auto => "auto",
        By::Hole => "?",
        By::Name | By::Any => "_",
    }
}

/// Each step's premises, with those that the checker supplies replaced by their own. What the
/// oracle decides stays, since a reader wants to see it.
pub fn shown_premises(scope: &Scope, derivation: &Derivation) -> Vec<SmallVec<[u32; 4]>> {
    let language = &scope.language;
    let is_supplied = |at: u32| {
        let step = &derivation.steps[at as usize];
        let asks_oracle = |rule| language.rule(rule).conditions.iter().any(|own| matches!(own.test, Test::Valid(_)));
        language.form(&scope.terms, step.judgement).is_some_and(|form| match step.reason {
            Reason::Rule(rule) => form.auxiliary && !asks_oracle(rule),
            Reason::Known(_) => form.declared.is_some(),
        })
    };
    let shown = |at: u32| {
        let (mut shown, mut seen) = (SmallVec::new(), FxHashSet::default());
        let above = |at: u32| derivation.steps[at as usize].premises.iter().rev().copied();
        let mut pending: SmallVec<[u32; 4]> = above(at).collect();
        while let Some(premise) = pending.pop() {
            if !is_supplied(premise) {
                shown.push(premise);
            } else if seen.insert(premise) {
                pending.extend(above(premise));
            }
        }
        shown
    };
    let is_shown = |at: u32| at == derivation.root() || !is_supplied(at);
    (0..=derivation.root()).map(|at| if is_shown(at) { shown(at) } else { SmallVec::new() }).collect()
}

/// The steps that get names, in order. The root is the last.
fn shared_steps(premises: &[SmallVec<[u32; 4]>], root: u32) -> Vec<u32> {
    let (mut sizes, mut uses) = (Vec::<u64>::new(), vec![0usize; premises.len()]);
    for own in premises {
        sizes.push(own.iter().fold(1, |size, &premise| sizes[premise as usize].saturating_add(size)));
    }
    uses[root as usize] = 1;
    for at in (0..premises.len()).rev() {
        premises[at].iter().for_each(|&premise| uses[premise as usize] += uses[at].min(1));
    }
    let unfolds = sizes[root as usize] <= 1000 + WORTH_A_NAME * premises.len() as u64;
    let is_shared = |&at: &u32| !unfolds && uses[at as usize] > 1 && sizes[at as usize] > WORTH_A_NAME;
    (0..root).filter(is_shared).chain([root]).collect()
}
