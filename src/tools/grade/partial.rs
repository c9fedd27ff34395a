//! Partial credit: the share of what the goal needs that a wrong answer has right.
//!
//! What the goal needs is worked out from the goal, never counted from the answer, so padding earns nothing.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::{Goal, GoalForm};
use crate::base::diagnostic::Code;
use crate::check::{Checked, Mark, Scope, Verdict, Written};
use crate::kernel::Derivation;
use crate::kernel::language::{Leg, Length};
use crate::kernel::term::Term;
use crate::prove::search::is_optional;
use crate::solver::{Operator, Typing};
use crate::syntax::proof::{By, ItemKind};

/// A part and its whole, which is not zero.
type Share = (u64, u64);

/// Search could not find out how much the goal needs.
pub struct Unmeasured;

impl Goal {
    /// The share that is earned by `work`, which is the cited helpers and then the answer.
    /// Only a run earns anything without a `conclusion` that is the goal, since it may have come part of the way.
    pub fn share(
        &self,
        scope: &mut Scope,
        conclusion: Option<Term>,
        work: &[Checked],
    ) -> Result<Option<Share>, Unmeasured> {
        let share = match (&self.shape, conclusion, work.last()) {
            (GoalForm::Run { .. }, ..) => self.share_of_run(scope, work)?,
            (_, None, _) | (_, _, None) => None,
            (GoalForm::Procedure { .. }, _, Some(answer)) => Some(share_of_program(answer)),
            (GoalForm::Triple { .. }, _, Some(answer)) if answer.item.kind == ItemKind::Program => {
                Some(share_of_program(answer))
            }
            (GoalForm::Triple { .. }, Some(conclusion), Some(answer)) => {
                answer.written.first().and_then(|written| share_of_commands(scope, conclusion, written))
            }
            (GoalForm::Step | GoalForm::Other, Some(conclusion), _) => {
                self.model(scope, conclusion)?.map(|model| share_of_steps(scope, &model, work))
            }
        };
        Ok(share.filter(|&(_, whole)| whole > 0))
    }

    /// A derivation, or `None` if there certainly is none.
    fn derivation(&self, scope: &mut Scope, judgement: Term) -> Result<Option<Derivation>, Unmeasured> {
        let mut solutions = self.solve(scope, judgement);
        if solutions.found.is_empty() && !solutions.is_complete() { Err(Unmeasured) } else { Ok(solutions.found.pop()) }
    }

    /// A derivation of the goal. Where it has several results, that of the student's, if it is one.
    fn model(&self, scope: &mut Scope, conclusion: Term) -> Result<Option<Derivation>, Unmeasured> {
        let roles = scope.language.form(&scope.terms, self.judgement).map_or(&[][..], |form| &form.arguments);
        let mut arguments = scope.terms.args(self.judgement).iter().zip(roles);
        let has_its_inputs = arguments.all(|(&part, &(_, is_result))| is_result || !scope.terms.has_var(part));
        if has_its_inputs && let Ok(Some(own)) = self.derivation(scope, conclusion) {
            return Ok(Some(own));
        }
        self.derivation(scope, self.judgement)
    }

    /// How much nearer the end the right steps from the start have come, by the shortest way.
    fn share_of_run(&self, scope: &mut Scope, work: &[Checked]) -> Result<Option<Share>, Unmeasured> {
        let language = scope.language.clone();
        let (Some(goal), Some(model)) =
            (language.leg(&scope.terms, self.judgement), self.derivation(scope, self.judgement)?)
        else {
            return Ok(None);
        };
        let Leg { source: start, target, .. } = goal.source.relation.leg(&scope.terms, model.conclusion());
        let end = if goal.length == Length::Any { goal.target } else { target };
        let mut links: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for run in work.iter().flat_map(established) {
            let is_alike =
                |leg: &Leg| leg.source.relation.step == start.relation.step && leg.source.context == start.context;
            if let Some(leg) = language.leg(&scope.terms, run).filter(is_alike) {
                links.entry(key(scope, leg.source.phrase)).or_default().push(leg.target);
            }
        }
        // Breadth first, so the last one reached is the furthest.
        let (mut reached, mut next) = (IndexSet::from([start.phrase]), 0);
        while let Some(&from) = reached.get_index(next) {
            reached.extend(links.remove(&key(scope, from)).unwrap_or_default());
            next += 1;
        }
        let (last, whole) = (start.with(reached[next - 1]), length(scope, &model));
        let rest = last.to(&mut scope.terms, Length::Any, end);
        if let Some(rest) = self.derivation(scope, rest)? {
            return Ok(Some((whole.saturating_sub(length(scope, &rest)), whole)));
        } else if goal.length == Length::Any {
            return Ok(None);
        }
        // The work may be on its way to another result than the one that was found, as when it chose other new names.
        let so_far = start.to(&mut scope.terms, Length::Any, last.phrase);
        let done = self.derivation(scope, so_far)?.map(|run| length(scope, &run));
        let Some(done) = done.filter(|&done| done <= whole && !goal.is_step()) else { return Ok(None) };
        let left = Length::Exactly(scope.terms.big((whole - done).into()));
        let rest = last.to(&mut scope.terms, left, goal.target);
        Ok(self.derivation(scope, rest)?.map(|_| (done, whole)))
    }
}

fn key(scope: &mut Scope, phrase: Term) -> Term {
    scope.terms.canonical(phrase).unwrap_or(phrase)
}

/// How many transitions the derivation of a run has.
fn length(scope: &Scope, run: &Derivation) -> u64 {
    let mut lengths: Vec<u64> = Vec::new();
    for step in &run.steps {
        let is_single = scope.language.leg(&scope.terms, step.judgement).is_some_and(Leg::is_step);
        lengths.push(if is_single { 1 } else { step.premises.iter().map(|&premise| lengths[premise as usize]).sum() });
    }
    lengths.pop().unwrap_or(0)
}

fn is_right(mark: Mark) -> bool {
    mark.verdict() == Verdict::Valid
}

/// For each step, whether it and all above it are right.
fn soundness(written: &Written) -> Vec<bool> {
    let mut sound = vec![false; written.marks.len()];
    for at in (0..sound.len()).rev() {
        sound[at] = is_right(written.marks[at]) && written.tree.premises(at).all(|premise| sound[premise]);
    }
    sound
}

/// The judgements that an item has proved in full.
fn established(checked: &Checked) -> Vec<Term> {
    let steps = checked.written.iter().flat_map(|written| written.judgements.iter().zip(soundness(written)));
    let lines = checked.trace().into_iter().flat_map(|trace| &trace.lines).filter(|line| line.mark == Mark::Searched);
    let derived = steps.filter_map(|(&judgement, is_sound)| judgement.filter(|_| is_sound));
    derived.chain(lines.filter_map(|line| line.judgement)).collect()
}

/// The share of the model's distinct judgements that the work derives from the model's premises.
/// What may be left out counts for nothing, and what may be left `by auto` for one step.
fn share_of_steps(scope: &mut Scope, model: &Derivation, work: &[Checked]) -> Share {
    let keys: Vec<Term> = model.steps.iter().map(|step| key(scope, step.judgement)).collect();
    let in_model: FxHashSet<Term> = keys.iter().copied().collect();
    let proved: FxHashSet<Term> = work.iter().flat_map(established).map(|judgement| key(scope, judgement)).collect();
    let mut stepped = FxHashSet::default();
    for written in work.iter().flat_map(|checked| &checked.written) {
        let own: Vec<Option<Term>> = written.judgements.iter().map(|&found| Some(key(scope, found?))).collect();
        let is_needed = |at: usize| {
            written
                .tree
                .premises(at)
                .all(|premise| own[premise] != own[at] && own[premise].is_some_and(|key| in_model.contains(&key)))
        };
        stepped
            .extend((0..own.len()).filter(|&at| is_right(written.marks[at]) && is_needed(at)).filter_map(|at| own[at]));
    }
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
    (earned.len() as u64, whole.len() as u64)
}

/// The share of the program's distinct commands whose rule is rightly applied, with right steps all
/// the way down to the conclusion. Search finds no Hoare tree, but each has one step for each command.
fn share_of_commands(scope: &mut Scope, conclusion: Term, written: &Written) -> Option<Share> {
    let is_idle: Vec<bool> =
        written.judgements.iter().map(|triple| triple.is_some_and(|triple| is_idle(scope, triple))).collect();
    let (operators, terms) = (scope.prover.operators(), &scope.terms);
    let command = |triple: Term| match operators.read(terms, triple)? {
        (Operator::Partial | Operator::Total, parts) => Some(parts[1]),
        _ => None,
    };
    let (mut whole, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![command(conclusion)?]);
    while let Some(next) = pending.pop() {
        match operators.read(terms, next) {
            _ if !seen.insert(next) => continue,
            Some((Operator::Sequence, parts)) => {
                pending.extend(parts);
                continue;
            }
            Some((Operator::If | Operator::While, parts)) => pending.extend(&parts[1..]),
            _ => {}
        }
        whole.insert(next);
    }
    let (mut earned, mut steps) = (FxHashSet::default(), vec![0]);
    while let Some(at) = steps.pop() {
        let command_at = |at: usize| command(written.judgements[at]?);
        let is_settled = |premise: usize| command_at(premise).is_some() || is_right(written.marks[premise]);
        let counts = is_right(written.marks[at]) && !is_idle[at] && written.tree.premises(at).all(is_settled);
        let Some(own) = command_at(at).filter(|_| counts) else { continue };
        if !matches!(written.marks[at], Mark::Rule(_)) {
            earned.extend(terms.parts(own).filter(|part| whole.contains(part)));
        } else if written.tree.premises(at).all(|premise| command_at(premise) != Some(own)) && whole.contains(&own) {
            earned.insert(own);
        }
        steps.extend(written.tree.premises(at));
    }
    Some((earned.len() as u64, whole.len() as u64))
}

/// Whether the triple starts from `false` or ends in `true`, and so says nothing of its command.
fn is_idle(scope: &mut Scope, triple: Term) -> bool {
    let (Scope { prover, terms, .. }, typing) = (scope, &mut Typing::default());
    let Some((Operator::Partial | Operator::Total, parts)) = prover.operators().read(terms, triple) else {
        return false;
    };
    let never = prover.operators().build(terms, Operator::Not, &parts[..1]);
    never.into_iter().chain([parts[2]]).any(|assertion| prover.shows_quickly(terms, typing, assertion))
}

/// Half, for partial correctness where total was asked for. Obligations are not counted, since the
/// invariants `true` and `false` each meet all but one with no thought at all.
fn share_of_program(answer: &Checked) -> Share {
    let mut faults = answer.faults.iter().filter(|fault| Verdict::given(fault) != Verdict::Valid);
    (u64::from(answer.omitted == 0 && faults.all(|fault| fault.code == Code::Variant)), 2)
}
