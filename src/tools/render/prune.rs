//! Keeps a picture within bounds, by leaving out the steps furthest from the conclusion.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Step};

/// The most steps that are drawn of one derivation or trace.
pub const MOST_STEPS: usize = 2000;
/// The most premises that are drawn of one step.
const MOST_PREMISES: usize = 12;

/// The lowest steps of a tree, and whether any are left out. Where a step has premises that are not
/// drawn, `rest` gives the step that stands for them. Premises that are `urgent` are kept before the others.
pub fn lowest<N: Copy>(
    root: N,
    room: usize,
    premises: impl Fn(N) -> Vec<N>,
    urgent: impl Fn(N) -> bool,
    mut step: impl FnMut(N) -> Step,
    rest: impl Fn(&[N]) -> Step,
) -> (Diagram, bool) {
    let (mut nodes, mut above) = (vec![Ok(root)], FxHashMap::default());
    let mut pending = VecDeque::from([(0, root)]);
    while let Some((at, node)) = pending.pop_front() {
        let (all, from) = (premises(node), nodes.len());
        let shown = if from < room { MOST_PREMISES } else { 0 };
        for &premise in all.iter().take(shown) {
            let next = (nodes.len(), premise);
            if urgent(premise) {
                pending.push_front(next)
            } else {
                pending.push_back(next)
            }
            nodes.push(Ok(premise));
        }
        if all.len() > shown {
            nodes.push(Err(Box::new(rest(&all[shown..]))));
        }
        above.insert(at, from..nodes.len());
    }
    let diagram = Diagram::unfold(0, |at| {
        (nodes[at].clone().map_or_else(|rest| *rest, &mut step), above.remove(&at).unwrap_or_default())
    });
    (diagram, nodes.iter().any(Result::is_err))
}
