//! Makes a counterexample smaller, one change at a time, for as long as it stays one.

use super::Claim;
use super::evaluate::{Answer, Evaluator};
use super::instances::Instance;
use crate::kernel::term::{Head, Term, Terms, deeper};
use crate::prove::search::size;

/// The most work for it, in the arena's units of effort.
const EFFORT: u64 = 2_000_000;

pub fn shrink(evaluator: &mut Evaluator, claim: &Claim, found: Instance) -> Instance {
    let limit = evaluator.cx.terms.limit(EFFORT);
    // The other variables are worked out anew for each change.
    let mut best: Instance = found.iter().copied().filter(|(variable, _)| claim.inputs.contains(variable)).collect();
    if !matches!(evaluator.refute(&best), Answer::Solved(_)) {
        return found;
    }
    'changed: loop {
        for at in 0..best.len() {
            let (variable, value) = best[at];
            let mut candidates = smaller(evaluator, value);
            let terms = &*evaluator.cx.terms;
            let (sort, most) = (claim.query.variables[variable].sort, weight(terms, value));
            candidates.retain(|&own| terms.sorts(own).contains(sort) && weight(terms, own) < most);
            candidates.sort_by_cached_key(|&own| weight(terms, own));
            candidates.dedup();
            for candidate in candidates {
                best[at].1 = candidate;
                if !evaluator.cx.terms.is_past(limit) && matches!(evaluator.refute(&best), Answer::Solved(_)) {
                    continue 'changed;
                }
            }
            best[at].1 = value;
        }
        return best;
    }
}

/// Its size, and then how far its numbers are from zero.
fn weight(terms: &Terms, phrase: Term) -> (usize, u64) {
    (size(terms, phrase), terms.parts(phrase).filter_map(Term::small).map(i64::unsigned_abs).sum())
}

/// The phrase with one part changed to a leaf or to a part of itself, or with one entry less. Some are in no sort.
fn smaller(evaluator: &mut Evaluator, phrase: Term) -> Vec<Term> {
    let mut all: Vec<Term> = evaluator.cx.terms.parts(phrase).skip(1).collect();
    for sort in evaluator.cx.terms.sorts(phrase).iter() {
        all.extend(evaluator.phrases.smallest(&mut evaluator.cx.kernel(), sort, 6));
    }
    let (parts, terms) = (evaluator.cx.terms.args_of(phrase), &mut *evaluator.cx.terms);
    let (first, width) = match terms.head(phrase) {
        Head::Map => (1, 2),
        Head::Set => (0, 1),
        _ => (parts.len(), 1),
    };
    for at in (first..parts.len()).step_by(width) {
        all.push(terms.rebuild(phrase, &[&parts[..at], &parts[at + width..]].concat()));
    }
    for at in usize::from(terms.head(phrase) == Head::Map)..parts.len() {
        for part in deeper(|| smaller(evaluator, parts[at])) {
            let mut changed = parts.clone();
            changed[at] = part;
            let changed = evaluator.cx.terms.rebuild(phrase, &changed);
            all.extend(evaluator.cx.terms.sorts(changed).iter().next().map(|_| changed));
        }
    }
    all
}
