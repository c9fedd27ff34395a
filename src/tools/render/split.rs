//! Cuts a tree that is too large for the page into named sub-derivations.

use super::diagram::{Diagram, Part, Step};
use super::geometry::{Metrics, Outline};
use crate::check::{Mark, Verdict};

#[derive(Clone, Copy)]
pub struct Page<'a> {
    pub metrics: Metrics<'a>,
    pub width: usize,
    /// How many judgements high a tree may be.
    pub levels: usize,
    /// Whether a part's name may stand alone, where there is no room for its conclusion too.
    pub abbreviates: bool,
}

/// How a step appears under the one that it supports.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Whole,
    Cited,
    Name,
}

/// The parts of a tree, each before those that it cites. The first is the whole. The others are named
/// by `prefix` and a number, from after `count`. A part is still too wide if one step is.
pub fn split(whole: &Part, page: &Page, prefix: &str, count: &mut usize) -> Vec<Part> {
    let diagram = &whole.diagram;
    let (verdicts, weights, shown) = (diagram.verdicts(), diagram.weights(), choose(diagram, page, prefix));
    let tops: Vec<usize> = (1..shown.len()).filter(|&at| shown[at] != Shown::Whole).collect();
    let mut names = vec![String::new(); shown.len()];
    for &at in &tops {
        *count += 1;
        names[at] = format!("{prefix}{count}");
    }
    names[0].clone_from(&whole.name);
    let part = |top: usize| {
        let diagram = Diagram::unfold(top, |at| {
            let how = if at == top { Shown::Whole } else { shown[at] };
            let mut step = stand_in(&diagram.steps[at], how, &names[at], verdicts[at]);
            if how != Shown::Whole {
                (step.place, step.weight) = (diagram.steps[at].place, weights[at]);
            }
            (step, diagram.premises(at).filter(move |_| how == Shown::Whole))
        });
        Part { name: names[top].clone(), diagram }
    };
    [0].into_iter().chain(tops).map(part).collect()
}

fn stand_in(step: &Step, how: Shown, name: &str, verdict: Verdict) -> Step {
    match how {
        Shown::Whole => step.clone(),
        Shown::Cited => Step::new(step.judgement.clone(), name, Mark::Cited(verdict)),
        Shown::Name => Step::new(name.to_owned(), "", Mark::Cited(verdict)),
    }
}

/// Works from the leaves down. While a step does not fit, the premise that gains most is cut off.
fn choose(diagram: &Diagram, page: &Page, prefix: &str) -> Vec<Shown> {
    let (metrics, name) = (&page.metrics, format!("{prefix}00"));
    let stack =
        |step: &Step, premises: &[Outline]| Outline::stack(metrics, (metrics.size)(step), premises.iter().cloned()).0;
    let (mut shown, mut outlines) = (vec![Shown::Whole; diagram.steps.len()], Vec::new());
    for (at, step) in diagram.steps.iter().enumerate().rev() {
        let premises: Vec<usize> = diagram.premises(at).collect();
        let mut above: Vec<Outline> = outlines.drain(outlines.len() - premises.len()..).rev().collect();
        let mut cut = |above: &mut [Outline], which: usize, how: Shown| {
            above[which] = stack(&stand_in(&diagram.steps[premises[which]], how, &name, Verdict::Valid), &[]);
            shown[premises[which]] = how;
        };
        for which in 0..premises.len() {
            if above[which].levels() >= page.levels {
                cut(&mut above, which, Shown::Cited);
            }
        }
        // Nothing is gained by making the premises narrower than their conclusion.
        let width = page.width.max(stack(step, &[]).width() * 9 / 8);
        for how in [Shown::Cited, Shown::Name].into_iter().take(1 + usize::from(page.abbreviates)) {
            let mut widest: Vec<usize> = (0..premises.len()).collect();
            widest.retain(|&which| how == Shown::Name || !diagram.is_leaf(premises[which]));
            widest.sort_by_key(|&which| std::cmp::Reverse(above[which].width()));
            // A step with very many premises is not measured again after each.
            for some in widest.chunks(1 + premises.len() / 16) {
                if stack(step, &above).width() > width {
                    some.iter().for_each(|&which| cut(&mut above, which, how));
                }
            }
        }
        outlines.push(stack(step, &above));
    }
    shown
}
