//! Partial credit for a trace, or a derivation of a run, by how far along a model run it has come.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::credit::Credit;
use super::model::{Unmeasured, is_literal, is_store, key};
use super::work::{Attempt, Step, Work};
use crate::check::{Mark, Scope};
use crate::kernel::Derivation;
use crate::kernel::language::{Configuration, Leg, Length};
use crate::kernel::term::{Head, Term, Terms, deeper};
use crate::tools::grade::goal::Goal;

/// How many of a configuration's next ones are tried, where the work leaves the model's way after a slip.
const TURNS: usize = 16;

/// The share in each way of counting that the attempt allows. A run needs no conclusion, since it may have come part of the way.
pub fn credits(goal: &Goal, scope: &mut Scope, attempt: &Attempt) -> Result<Vec<Credit>, Unmeasured> {
    let language = scope.language.clone();
    let Some(asked) = language.leg(&scope.terms, goal.judgement) else { return Ok(Vec::new()) };
    let work = Work::new(attempt.source, attempt.work).unwrap_or_default();
    let course = |scope: &Scope, model: Derivation, is_searched: bool| {
        let Leg { source: start, target, .. } = asked.source.relation.leg(&scope.terms, model.conclusion());
        let end = if asked.length == Length::Any { asked.target } else { target };
        Course { goal, asked, start, end, way: way(scope, &model, start.phrase), is_searched }
    };
    let searched = goal.derivation(scope, goal.judgement).and_then(|model| {
        let Some(course) = model.map(|model| course(scope, model, true)) else { return Ok(None) };
        Ok(Some((course.nearer(scope, &work)?, course)))
    });
    scope.terms.set_quota(attempt.effort);
    let (nearer, course) = match searched {
        Ok(Some(found)) => found,
        Ok(None) => return Ok(Vec::new()),
        Err(Unmeasured) => {
            let model = attempt.solution.and_then(|own| own.copied(scope, goal)).ok_or(Unmeasured)?;
            let course = course(scope, model, false);
            (course.nearer(scope, &work)?, course)
        }
    };
    let credit = |done| Credit::new(done, course.length(), "steps", "how far the right steps from the start have come");
    let mut credits = Vec::from_iter(nearer.map(credit));
    credits.extend(attempt.follows_through.then(|| course.followed(scope, attempt, &work)).flatten());
    Ok(credits)
}

/// The model's run.
struct Course<'a> {
    goal: &'a Goal,
    asked: Leg<'a>,
    start: Configuration<'a>,
    /// Where any run must end.
    end: Term,
    /// Its configurations, from the start on.
    way: Vec<Term>,
    /// Whether search found it, and so can find the way from other configurations too.
    is_searched: bool,
}

impl Course<'_> {
    fn length(&self) -> u64 {
        self.way.len() as u64 - 1
    }

    /// The source and the target of a step or a run, if it is of the goal's relation.
    fn ends(&self, scope: &Scope, judgement: Term) -> Option<(Term, Term)> {
        let Leg { source, target, .. } = scope.language.leg(&scope.terms, judgement)?;
        let is_alike = source.relation.step == self.start.relation.step && source.context == self.start.context;
        is_alike.then_some((source.phrase, target))
    }

    /// The way on from a configuration to the end.
    fn way_from(&self, scope: &mut Scope, phrase: Term) -> Result<Option<Vec<Term>>, Unmeasured> {
        if self.is_searched {
            let rest = self.start.with(phrase).to(&mut scope.terms, Length::Any, self.end);
            return Ok(self.goal.derivation(scope, rest)?.map(|rest| way(scope, &rest, phrase)));
        }
        let phrase = key(scope, phrase);
        Ok(self.way.iter().position(|&own| key(scope, own) == phrase).map(|at| self.way[at..].to_vec()))
    }

    /// How much nearer the end the right steps from the start have come, by the shortest way.
    fn nearer(&self, scope: &mut Scope, work: &Work) -> Result<Option<u64>, Unmeasured> {
        let (start, whole) = (self.start, self.length());
        let mut links: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for run in work.established() {
            if let Some((from, to)) = self.ends(scope, run) {
                links.entry(key(scope, from)).or_default().push(to);
            }
        }
        // Breadth first, so the last one reached is the furthest.
        let (mut reached, mut next) = (IndexSet::from([start.phrase]), 0);
        while let Some(&from) = reached.get_index(next) {
            reached.extend(links.remove(&key(scope, from)).unwrap_or_default());
            next += 1;
        }
        if !self.is_searched {
            let reached: FxHashSet<Term> = reached.into_iter().map(|phrase| key(scope, phrase)).collect();
            return Ok(self.way.iter().rposition(|&own| reached.contains(&key(scope, own))).map(|at| at as u64));
        }
        let last = reached[next - 1];
        if let Some(rest) = self.way_from(scope, last)? {
            return Ok(Some(whole.saturating_sub(rest.len() as u64 - 1)));
        } else if self.asked.length == Length::Any {
            return Ok(None);
        }
        // The work may be on its way to another result than the one that was found, as when it chose other new names.
        let so_far = start.to(&mut scope.terms, Length::Any, last);
        let done = self.goal.derivation(scope, so_far)?.map(|run| way(scope, &run, start.phrase).len() as u64 - 1);
        let Some(done) = done.filter(|&done| done <= whole && !self.asked.is_step()) else { return Ok(None) };
        let left = Length::Exactly(scope.terms.big((whole - done).into()));
        let rest = start.with(last).to(&mut scope.terms, left, self.asked.target);
        Ok(self.goal.derivation(scope, rest)?.map(|_| done))
    }

    /// The way that the work has come before its first slip, and then each right step whose two ends have the shapes
    /// of configurations that the true run has still to pass.
    fn followed(&self, scope: &mut Scope, attempt: &Attempt, work: &Work) -> Option<Credit> {
        let legs = self.legs(scope, work);
        let (mut at, mut right) = (self.start.phrase, 0);
        while let Some(&(step, Some((from, to)))) = legs.get(right)
            && key(scope, from) == key(scope, at)
            && step.is_sound
        {
            (at, right) = (to, right + 1);
        }
        // Work that starts from another configuration answers another goal.
        if legs.first()?.1.is_some_and(|(from, _)| key(scope, from) != key(scope, self.start.phrase)) {
            return None;
        }
        let mut shadow =
            Shadow { course: self, way: self.way_from(scope, at).ok()??, at: 0, shapes: Shapes::default() };
        let (mut own, mut followed) = (self.length().saturating_sub(shadow.left()), 0);
        let (mut slips, mut seen, mut is_beside) = (BTreeSet::new(), FxHashSet::default(), true);
        for &(step, ends) in &legs[right..] {
            if !step.is_sound && step.mark != Mark::Unchecked {
                slips.insert(attempt.source.line(step.place.start));
            }
            let Some((from, to)) = ends else { continue };
            if key(scope, from) != key(scope, at) {
                is_beside = shadow.advance(scope, from, 1);
            }
            at = to;
            if !seen.insert(key(scope, to)) {
                continue;
            }
            let (length, was_beside, left) = (self.length_of(scope, step), is_beside, shadow.left());
            is_beside = shadow.advance(scope, to, length);
            let is_true = key(scope, shadow.way[shadow.at]) == key(scope, to);
            // The checker does not blame a step from what the line before it should have been.
            if was_beside && is_beside && (step.is_sound || step.mark == Mark::Unchecked && is_true) {
                let gained = left.saturating_sub(shadow.left()).min(length as u64);
                *(if is_true { &mut own } else { &mut followed }) += gained;
            }
        }
        Some(Credit::following(own, followed, self.length(), &slips))
    }

    /// The transitions and the long steps of the work in order, each with its ends if they could be read.
    fn legs<'w>(&self, scope: &Scope, work: &'w Work) -> Vec<(&'w Step, Option<(Term, Term)>)> {
        let (mut legs, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = Vec::from_iter(work.steps.len().checked_sub(1));
        while let Some(at) = pending.pop() {
            let step = &work.steps[at];
            let is_single = step.judgement.is_some_and(|judgement| is_step(scope, judgement));
            let ends = step.judgement.and_then(|judgement| self.ends(scope, judgement));
            if !seen.insert(at) {
                continue;
            } else if !is_single && !step.premises.is_empty() {
                pending.extend(step.premises.iter().rev());
            } else if is_single || ends.is_none_or(|(from, to)| from != to) {
                legs.push((step, ends));
            }
        }
        legs
    }

    /// How many transitions a right step stands for.
    fn length_of(&self, scope: &mut Scope, step: &Step) -> usize {
        let long = step.judgement.filter(|&judgement| step.is_sound && self.is_searched && !is_step(scope, judgement));
        let run = long.and_then(|long| scope.searching(|search| search.solutions(long, 1)).found.pop());
        run.map_or(1, |run| (way(scope, &run, self.start.phrase).len() - 1).max(1))
    }
}

/// The true run, which keeps pace with work that has slipped.
struct Shadow<'a> {
    course: &'a Course<'a>,
    way: Vec<Term>,
    at: usize,
    shapes: Shapes,
}

impl Shadow<'_> {
    fn left(&self) -> u64 {
        (self.way.len() - 1 - self.at) as u64
    }

    /// Moves on to a configuration with the shape of `phrase`, which should be `length` steps ahead. It stays if there is none.
    fn advance(&mut self, scope: &mut Scope, phrase: Term, length: usize) -> bool {
        scope.terms.spend(1);
        if scope.terms.is_spent() {
            return false;
        }
        let shape = self.shapes.of(&scope.terms, phrase);
        if self.way.get(self.at + length).is_some_and(|&next| self.shapes.of(&scope.terms, next) == shape) {
            self.at += length;
            return true;
        } else if let Some(way) = self.turn(scope, shape) {
            (self.way, self.at) = (way, 0);
            return true;
        }
        let ahead = self.way[self.at..].iter().position(|&later| self.shapes.of(&scope.terms, later) == shape);
        scope.terms.spend(ahead.map_or(self.left(), |ahead| ahead as u64));
        self.at += ahead.unwrap_or(0);
        ahead.is_some()
    }

    /// Another way to the end, no longer than this one, whose next configuration has this shape.
    fn turn(&mut self, scope: &mut Scope, shape: usize) -> Option<Vec<Term>> {
        let here = self.course.start.with(self.way[self.at]);
        let any = here.any_step(&mut scope.terms);
        let steps = scope.searching(|search| search.briefly().solutions(any, TURNS).judgements());
        let mut nexts = steps.into_iter().map(|step| here.relation.leg(&scope.terms, step).target);
        let next = nexts.find(|&next| self.shapes.of(&scope.terms, next) == shape)?;
        self.course.way_from(scope, next).ok()?.filter(|way| way.len() as u64 <= self.left())
    }
}

/// Numbers for phrases, which are equal if the phrases differ only in their literals and stores.
#[derive(Default)]
struct Shapes {
    all: IndexSet<(Option<Head>, Vec<usize>)>,
    known: FxHashMap<Term, usize>,
}

impl Shapes {
    fn of(&mut self, terms: &Terms, phrase: Term) -> usize {
        if let Some(&shape) = self.known.get(&phrase) {
            return shape;
        }
        let shape = if is_store(terms, phrase) || is_literal(terms, phrase) {
            (None, Vec::new())
        } else {
            (Some(terms.head(phrase)), terms.args(phrase).iter().map(|&part| deeper(|| self.of(terms, part))).collect())
        };
        let (shape, _) = self.all.insert_full(shape);
        self.known.insert(phrase, shape);
        shape
    }
}

fn is_step(scope: &Scope, judgement: Term) -> bool {
    scope.language.leg(&scope.terms, judgement).is_some_and(Leg::is_step)
}

/// The configurations that the derivation of a run from `start` passes. A long step that is not derived is one step.
fn way(scope: &Scope, run: &Derivation, start: Term) -> Vec<Term> {
    let (mut way, mut pending) = (vec![start], vec![run.root()]);
    while let Some(at) = pending.pop() {
        let step = &run.steps[at as usize];
        match scope.language.leg(&scope.terms, step.judgement) {
            Some(leg) if leg.is_step() => way.push(leg.target),
            Some(leg) if step.premises.is_empty() => {
                way.extend((leg.target != leg.source.phrase).then_some(leg.target))
            }
            _ => pending.extend(step.premises.iter().rev()),
        }
    }
    way
}
