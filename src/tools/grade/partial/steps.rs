//! Partial credit for a derivation, by comparing its steps with a model's.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::credit::Credit;
use super::model::{Unmeasured, is_literal, is_store, key};
use super::work::{Attempt, Work};
use crate::base::source::Source;
use crate::check::{Mark, Scope};
use crate::kernel::term::{Term, deeper};
use crate::kernel::{Derivation, Reason};
use crate::prove::search::is_optional;
use crate::syntax::proof::By;
use crate::tools::grade::goal::Goal;

/// The share in each way of counting that the attempt allows.
pub fn credits(goal: &Goal, scope: &mut Scope, attempt: &Attempt) -> Result<Vec<Credit>, Unmeasured> {
    let Some(work) = Work::new(attempt.source, attempt.work) else { return Ok(Vec::new()) };
    let searched = match attempt.conclusion {
        Some(conclusion) => model(goal, scope, conclusion),
        None if attempt.follows_through && has_slipped_result(goal, scope, &work) => {
            goal.derivation(scope, goal.judgement)
        }
        None => Ok(None),
    };
    scope.terms.set_quota(attempt.effort);
    let model =
        searched.or_else(|_| attempt.solution.and_then(|own| own.copied(scope, goal)).map(Some).ok_or(Unmeasured));
    let Some(model) = model? else { return Ok(Vec::new()) };
    let keys: Vec<Term> = model.steps.iter().map(|step| key(scope, step.judgement)).collect();
    let mut credits = vec![of_own_steps(scope, &model, &keys, &work)];
    if attempt.follows_through {
        credits.push(Alignment::new(scope, attempt.source, goal, &model, &keys, &work).credit());
    }
    Ok(credits)
}

/// A derivation of the goal. Where it has several results, that of the student's, if it is one.
fn model(goal: &Goal, scope: &mut Scope, conclusion: Term) -> Result<Option<Derivation>, Unmeasured> {
    let has_its_inputs = inputs(scope, goal.judgement).iter().all(|&part| !scope.terms.has_var(part));
    if has_its_inputs && let Ok(Some(own)) = goal.derivation(scope, conclusion) {
        return Ok(Some(own));
    }
    goal.derivation(scope, goal.judgement)
}

/// Whether the work starts from what the goal does, and comes to a result that is not another true one.
fn has_slipped_result(goal: &Goal, scope: &mut Scope, work: &Work) -> bool {
    let root = &work.steps[work.root()];
    let Some(found) = root.judgement.filter(|_| !root.is_sound) else { return false };
    let mut pairs = inputs(scope, goal.judgement).into_iter().zip(inputs(scope, found));
    scope.terms.head(found) == scope.terms.head(goal.judgement)
        && pairs.all(|(wanted, found)| scope.searching(|search| search.is_instance(wanted, found)))
        && !matches!(goal.derivation(scope, found), Ok(Some(_)))
}

/// The arguments that a judgement does not compute.
fn inputs(scope: &Scope, judgement: Term) -> Vec<Term> {
    let roles = scope.language.form(&scope.terms, judgement).map_or(&[][..], |form| &form.arguments);
    let arguments = scope.terms.args(judgement).iter().zip(roles);
    arguments.filter(|(_, (_, is_result))| !is_result).map(|(&part, _)| part).collect()
}

/// The share of the model's distinct judgements that the work derives from the model's premises.
/// What may be left out counts for nothing, and what may be left `by auto` for one step.
fn of_own_steps(scope: &mut Scope, model: &Derivation, keys: &[Term], work: &Work) -> Credit {
    let in_model: FxHashSet<Term> = keys.iter().copied().collect();
    let proved: FxHashSet<Term> = work.established().map(|judgement| key(scope, judgement)).collect();
    let own: Vec<Option<Term>> = work.steps.iter().map(|step| Some(key(scope, step.judgement?))).collect();
    let is_needed = |at: usize| {
        let mut premises = work.steps[at].premises.iter().map(|&premise| own[premise]);
        premises.all(|premise| premise != own[at] && premise.is_some_and(|key| in_model.contains(&key)))
    };
    let stepped: FxHashSet<Term> =
        (0..own.len()).filter(|&at| work.steps[at].is_right() && is_needed(at)).filter_map(|at| own[at]).collect();
    // Each step of the model that the goal needs, and whether it lies above one that is proved in full.
    let mut needed: Vec<Option<bool>> = vec![None; keys.len()];
    needed[model.root() as usize] = Some(false);
    let (mut whole, mut earned) = (FxHashSet::default(), FxHashSet::default());
    for (at, step) in model.steps.iter().enumerate().rev() {
        let Some(is_covered) = needed[at].map(|is_covered| is_covered || proved.contains(&keys[at])) else { continue };
        if at == model.root() as usize || !is_optional(&scope.language, &scope.terms, step.judgement) {
            whole.insert(keys[at]);
            earned.extend((is_covered || stepped.contains(&keys[at])).then_some(keys[at]));
        }
        if scope.policy().forbids(&scope.terms, By::Auto, step.judgement) {
            step.premises.iter().for_each(|&premise| *needed[premise as usize].get_or_insert(false) |= is_covered);
        }
    }

    Credit::new(earned.len() as u64, whole.len() as u64, "steps", "those of the goal's own derivation that are right")
}

/// How many steps have earned: the model's own, and those that are right given a slip.
#[derive(Clone, Copy, Default)]
struct Tally {
    own: u64,
    followed: u64,
}

/// How surely a written premise stands for one of the model's, surest first.
#[derive(Clone, Copy)]
enum Kinship {
    Same,
    SameInputs,
    SamePhrase,
    /// The step below is right by the model's rule, so that rule calls for this premise.
    SamePlace,
    Unreadable,
}

/// Lays the work over the model from the conclusion up. Each place in the model takes one written step at most.
struct Alignment<'a> {
    scope: &'a mut Scope,
    source: &'a Source,
    model: &'a Derivation,
    keys: &'a [Term],
    work: &'a Work,
    /// The phrases that are written in the goal. No slip in a result changes them.
    given: FxHashSet<Term>,
    /// For each step of the model, the premises that an answer must write,
    premises: Vec<Vec<usize>>,
    /// and how many steps it takes with all above it.
    sizes: Vec<u64>,
    /// A helper may be cited in many places.
    known: FxHashMap<(usize, usize), Tally>,
    slips: BTreeSet<usize>,
}

impl<'a> Alignment<'a> {
    fn new(
        scope: &'a mut Scope,
        source: &'a Source,
        goal: &Goal,
        model: &'a Derivation,
        keys: &'a [Term],
        work: &'a Work,
    ) -> Alignment<'a> {
        let (language, terms) = (&scope.language, &scope.terms);
        let (mut premises, mut sizes) = (Vec::<Vec<usize>>::new(), Vec::<u64>::new());
        for step in &model.steps {
            let mut own = Vec::new();
            let is_hidden = |judgement| language.hidden(terms, judgement).is_some();
            if scope.policy().forbids(terms, By::Auto, step.judgement) {
                for premise in step.premises.iter().map(|&premise| premise as usize) {
                    let judgement = model.steps[premise].judgement;
                    if is_hidden(judgement) {
                        own.extend(&premises[premise]);
                    } else if !is_optional(language, terms, judgement) {
                        own.push(premise);
                    }
                }
            }
            sizes.push(own.iter().map(|&premise| sizes[premise]).fold(1, u64::saturating_add));
            premises.push(own);
        }
        let given = inputs(scope, goal.judgement).into_iter().flat_map(|input| terms.parts(input)).collect();
        let (known, slips) = Default::default();
        Alignment { scope, source, model, keys, work, given, premises, sizes, known, slips }
    }

    fn credit(mut self) -> Credit {
        let root = self.model.root() as usize;
        let Tally { own, followed } = self.tally(self.work.root(), root);
        Credit::following(own, followed, self.sizes[root], &self.slips)
    }

    /// What the written step `at` and all above it earn, in the model's step `place`.
    fn tally(&mut self, at: usize, place: usize) -> Tally {
        if let Some(&tally) = self.known.get(&(at, place)) {
            return tally;
        }
        self.scope.terms.spend(1 + self.work.steps[at].premises.len() as u64);
        let tally = if self.scope.terms.is_spent() { Tally::default() } else { deeper(|| self.count(at, place)) };
        self.known.insert((at, place), tally);
        tally
    }

    fn count(&mut self, at: usize, place: usize) -> Tally {
        let work = self.work;
        let step = &work.steps[at];
        let is_same = self.is_kin(Kinship::Same, at, place);
        // A citation, a circle or a detour that comes back to the same phrase leaves the work to its premise.
        let repeats = |&premise: &usize| step.judgement.is_some() && work.steps[premise].judgement == step.judgement;
        if is_same && step.is_sound {
            return Tally { own: self.sizes[place], followed: 0 };
        } else if let Some(premise) = step.cited().or(step.premises.iter().copied().find(repeats)) {
            return self.tally(premise, place);
        } else if step.is_slip() {
            self.slips.insert(self.source.line(step.place.start));
        }
        let has_same_rule =
            matches!((step.mark, self.model.steps[place].reason), (Mark::Rule(own), Reason::Rule(rule)) if own == rule);
        // What may be left `by auto` is one step, however it is written out.
        let earns = if self.premises[place].is_empty() && !self.model.steps[place].premises.is_empty() {
            step.is_sound
        } else {
            step.is_right()
        };
        let mut tally = Tally { own: u64::from(earns && is_same), followed: u64::from(earns && !is_same) };
        let (mut written, mut open) = (step.premises.clone(), self.premises[place].clone());
        use Kinship::*;
        for kinship in [Same, SameInputs, SamePhrase, SamePlace, Unreadable] {
            if matches!(kinship, SamePlace) && !has_same_rule {
                continue;
            }
            open.retain(|&place| {
                let Some(found) = written.iter().position(|&at| self.is_kin(kinship, at, place)) else { return true };
                let Tally { own, followed } = self.tally(written.remove(found), place);
                tally = Tally { own: tally.own.saturating_add(own), followed: tally.followed.saturating_add(followed) };
                false
            });
        }
        // A rule such as subsumption, which the model does not use here.
        let is_detour = step.is_right() && !has_same_rule && written.len() == step.premises.len();
        match written.into_iter().find(|&at| is_detour && self.is_kin(SamePhrase, at, place)) {
            Some(premise) => self.tally(premise, place),
            None => tally,
        }
    }

    fn is_kin(&mut self, kinship: Kinship, at: usize, place: usize) -> bool {
        let (scope, wanted) = (&mut *self.scope, self.model.steps[place].judgement);
        let Some(found) = self.work.steps[at].judgement else { return matches!(kinship, Kinship::Unreadable) };
        if scope.terms.head(found) != scope.terms.head(wanted) {
            return false;
        }
        let mut pairs = inputs(scope, wanted).into_iter().zip(inputs(scope, found));
        match kinship {
            Kinship::Same => key(scope, found) == self.keys[place],
            Kinship::SameInputs => pairs.all(|(wanted, found)| key(scope, wanted) == key(scope, found)),
            Kinship::SamePhrase => pairs.all(|(wanted, found)| self.is_same_phrase(wanted, found)),
            Kinship::SamePlace => true,
            Kinship::Unreadable => false,
        }
    }

    /// Whether an input is the model's, but for what a slip may have changed: a store, or a phrase that a rule has built.
    fn is_same_phrase(&mut self, wanted: Term, found: Term) -> bool {
        if key(self.scope, wanted) == key(self.scope, found) || is_store(&self.scope.terms, wanted) {
            return true;
        }
        let terms = &self.scope.terms;
        let has_same_head = terms.head(wanted) == terms.head(found);
        if has_same_head && terms.args(wanted).iter().any(|&part| is_store(terms, part)) {
            let mut pairs = terms.args_of(wanted).into_iter().zip(terms.args_of(found));
            return pairs.all(|(wanted, found)| deeper(|| self.is_same_phrase(wanted, found)));
        }
        !self.given.contains(&wanted) && (has_same_head || is_literal(terms, wanted) && is_literal(terms, found))
    }
}
