//! The premises that a rule would need at a step.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::{Source, Span};
use crate::check::{Mark, Scope, Written};
use crate::kernel::term::Term;
use crate::kernel::{Bindings, Reason};
use crate::prove::search::{Opening, Outcome, is_optional};
use crate::syntax::proof::{By, Step};

/// A rule that fits a step, and those of its premises that are not written yet.
pub struct Expansion {
    pub rule: String,
    pub premises: Vec<String>,
    /// The step's judgement with each `?` filled in, if it has any and search can do that.
    pub filled: Option<String>,
}

struct Way {
    opening: Opening,
    conclusion: Term,
    /// Whether search derives the conclusion so.
    is_derived: bool,
}

/// How many results of a goal with a `?` are looked for. Each may come by another rule.
const RESULTS: usize = 4;

/// The ways to go on from a hole, or from a step that lacks premises. Where search can derive the
/// step by a rule, that rule is first and its premises are whole. In the others, what search cannot
/// find is left as `?`.
pub fn expansions(scope: &mut Scope, source: &Source, written: &Written, step: usize) -> Vec<Expansion> {
    let (language, Step { judgement: span, by, name, .. }) = (scope.language.clone(), written.tree.steps[step]);
    let ascii = source.slice(written.tree.steps[0].judgement).is_ascii();
    let present: Option<Vec<Term>> = written.tree.premises(step).map(|premise| written.judgements[premise]).collect();
    let (Some(judgement), Some(present), Mark::Hole | Mark::Wrong) =
        (claim(scope, source, written, step), present, written.marks[step])
    else {
        return Vec::new();
    };
    let results = results(scope, source, span, judgement);
    let mut ways = Vec::new();
    for &whole in if results.is_empty() { std::slice::from_ref(&judgement) } else { &results } {
        ways.extend(self::ways(scope, whole));
    }
    ways.retain(|way| by != By::Name || language.rules_named(source.slice(name)).contains(&way.opening.rule));
    ways.sort_by_key(|way| !way.is_derived);
    // A rule is offered for one result only.
    let mut chosen = FxHashMap::default();
    ways.retain(|way| *chosen.entry(way.opening.rule).or_insert(way.conclusion) == way.conclusion);
    let expand = |Way { opening: Opening { rule, mut premises, .. }, conclusion, .. }| {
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
        let printer = scope.printer().ascii(ascii);
        let premises: Vec<String> = premises.into_iter().map(|premise| printer.text(premise)).collect();
        let filled = (conclusion != judgement).then(|| printer.text(conclusion));
        let adds = by == By::Hole || !premises.is_empty() || filled.is_some();
        adds.then(|| Expansion { rule: rule.name.clone(), premises, filled })
    };
    ways.into_iter().filter_map(expand).collect()
}

/// A step's judgement. Each `?` in it is an unknown.
pub fn claim(scope: &mut Scope, source: &Source, written: &Written, step: usize) -> Option<Term> {
    written.judgements[step].or_else(|| scope.unfilled(source, written.tree.steps[step].judgement))
}

/// The goal with each `?` filled in, in the ways that search finds. It makes no guess at what could be anything.
fn results(scope: &mut Scope, source: &Source, span: Span, goal: Term) -> Vec<Term> {
    let (terms, Some(form)) = (&scope.terms, scope.language.form(&scope.terms, goal)) else { return Vec::new() };
    let inputs = terms.args(goal).iter().zip(&form.arguments).filter(|(_, (_, is_result))| !is_result);
    if !terms.has_var(goal) || inputs.flat_map(|(&input, _)| terms.variables(input)).count() > 1 {
        return Vec::new();
    }
    let solutions = scope.solve(source, span, goal, RESULTS).0.into_iter();
    solutions.filter(|own| own.general.is_none()).map(|own| own.derivation.conclusion()).collect()
}

/// The rules that could conclude a judgement.
fn ways(scope: &mut Scope, conclusion: Term) -> Vec<Way> {
    let openings = scope.searching(|search| search.openings(conclusion)).into_iter();
    let mut ways: Vec<Way> = openings.map(|opening| Way { opening, conclusion, is_derived: false }).collect();
    if !scope.terms.has_var(conclusion)
        && let Outcome::Found(derivation) = scope.searching(|search| search.derive(conclusion))
        && let Reason::Rule(rule) = derivation.steps[derivation.root() as usize].reason
    {
        if let Some(way) = ways.iter_mut().find(|way| way.opening.rule == rule) {
            way.opening.premises = derivation.written_premises(derivation.root(), &scope.language, &scope.terms);
            way.is_derived = true;
        } else {
            // Of the rules that share the name C-Trans, only one is offered.
            let namesakes = scope.language.rules_named(&scope.language.rule(rule).name);
            ways.iter_mut().for_each(|way| way.is_derived = namesakes.contains(&way.opening.rule));
        }
    }
    ways
}

/// Finds the value of a premise's one unknown, if search can. For several, or for where a run stops, it would
/// have to guess.
fn learn(scope: &mut Scope, bindings: &mut Bindings, premise: Term) {
    let Ok(goal) = bindings.build(&mut scope.terms, premise) else { return };
    if scope.terms.variables(goal).collect::<FxHashSet<usize>>().len() == 1
        && !scope.is_open_run(goal)
        && let Outcome::Found(derivation) = scope.searching(|search| search.derive(goal))
    {
        _ = bindings.bind(&mut scope.terms, goal, derivation.steps[derivation.root() as usize].judgement);
    }
}
