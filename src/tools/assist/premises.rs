//! The premises that a rule would need at a step.

use rustc_hash::FxHashSet;

use crate::check::{Mark, Scope, Written};
use crate::kernel::term::Term;
use crate::kernel::{Bindings, Reason};
use crate::prove::search::{Opening, Outcome, is_optional};
use crate::syntax::proof::By;

/// A rule that fits a step, and those of its premises that are not written yet.
pub struct Expansion {
    pub rule: String,
    pub premises: Vec<String>,
}

/// The ways to go on from a hole, or from a step that lacks premises. Where search can derive the
/// step by a rule, that rule is first and its premises are whole. In the others, what search cannot
/// find is left as the rule's metavariable.
pub fn expansions(scope: &mut Scope, written: &Written, step: usize, name: &str, ascii: bool) -> Vec<Expansion> {
    let (language, by) = (scope.language.clone(), written.tree.steps[step].by);
    let present: Option<Vec<Term>> = written.tree.premises(step).map(|premise| written.judgements[premise]).collect();
    let (Some(judgement), Some(present), Mark::Hole | Mark::Wrong) =
        (written.judgements[step], present, written.marks[step])
    else {
        return Vec::new();
    };
    let mut openings = scope.searching(|search| search.openings(judgement));
    openings.retain(|opening| by != By::Name || language.rules_named(name).contains(&opening.rule));
    if let Outcome::Found(derivation) = scope.searching(|search| search.derive(judgement))
        && let root = &derivation.steps[derivation.root() as usize]
        && let Reason::Rule(rule) = root.reason
        && let Some(at) = openings.iter().position(|opening| opening.rule == rule)
    {
        openings[at].premises = derivation.written_premises(derivation.root(), &language, &scope.terms);
        openings[..=at].rotate_right(1);
    }
    let expand = |Opening { rule, mut premises, .. }: Opening| {
        let (rule, terms) = (language.rule(rule), &mut scope.terms);
        // An ellipsis brings unknowns of its own.
        let unknowns = premises.iter().flat_map(|&premise| terms.variables(premise)).max().map_or(0, |last| last + 1);
        let mut bindings = Bindings::new(rule.variables.len().max(unknowns));
        for &found in &present {
            let fit = |(at, &pattern): (usize, &Term)| {
                let mut tried = bindings.clone();
                tried.bind(terms, pattern, found).ok().map(|()| (at, tried))
            };
            let at;
            (at, bindings) = premises.iter().enumerate().find_map(fit)?;
            premises.remove(at);
        }
        premises.retain(|&premise| !is_optional(&language, terms, premise));
        // Results flow forwards. With none, as in Hoare logic, what is needed flows backwards.
        let computes =
            |premise: &Term| language.form(terms, *premise).is_some_and(|form| form.arguments.iter().any(|own| own.1));
        let (forwards, backwards): (Vec<Term>, Vec<Term>) = premises.iter().copied().partition(computes);
        for premise in forwards.into_iter().chain(backwards.into_iter().rev()) {
            learn(scope, &mut bindings, premise);
        }
        for premise in &mut premises {
            *premise = bindings.build(&mut scope.terms, *premise).unwrap_or(*premise);
        }
        let printer = scope.printer().with_variables(&rule.variables).ascii(ascii);
        let premises: Vec<String> = premises.into_iter().map(|premise| printer.text(premise)).collect();
        (by == By::Hole || !premises.is_empty()).then(|| Expansion { rule: rule.name.clone(), premises })
    };
    openings.into_iter().filter_map(expand).collect()
}

/// Finds the value of a premise's one unknown, if search can. For several it would have to guess.
fn learn(scope: &mut Scope, bindings: &mut Bindings, premise: Term) {
    let Ok(goal) = bindings.build(&mut scope.terms, premise) else { return };
    if scope.terms.variables(goal).collect::<FxHashSet<usize>>().len() == 1
        && let Outcome::Found(derivation) = scope.searching(|search| search.derive(goal))
    {
        _ = bindings.bind(&mut scope.terms, goal, derivation.steps[derivation.root() as usize].judgement);
    }
}
