//! Partial credit for a Hoare tree. Search finds none, but each has one step for each command.
//!
//! An assertion that is too weak shows only later, where something that is needed does not follow from it. So a
//! false triple forfeits the commands before it, back through the nearest loop, whose invariant is then to blame.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::credit::{Credit, on_lines};
use super::work::{Attempt, Step, Work};
use crate::base::source::{Source, Span};
use crate::check::{Mark, Scope};
use crate::kernel::Theorem;
use crate::kernel::term::{Term, deeper};
use crate::prove::hoare::Verifier;
use crate::solver::{Decision, Operator, Typing};

/// The share in each way of counting that the attempt allows.
pub fn credits(scope: &mut Scope, attempt: &Attempt) -> Vec<Credit> {
    let goal = attempt.conclusion.and_then(|conclusion| triple(scope, conclusion));
    let (Some(goal), Some(work)) = (goal, Work::new(attempt.source, attempt.work)) else { return Vec::new() };
    scope.terms.set_quota(attempt.effort);
    let (source, whole) = (attempt.source, commands(scope, goal.command));
    let program = Verifier::new(scope.context(), source, work.steps[work.root()].place).unannotated(goal.command);
    let constructs = program.iter().flat_map(|program| &program.constructs);
    let mut loops: FxHashSet<Term> = constructs.filter(|own| own.invariant.is_some()).map(|own| own.term).collect();
    let is_while =
        |&command: &Term| matches!(scope.prover.operators().read(&scope.terms, command), Some((Operator::While, _)));
    loops.extend(whole.iter().copied().filter(is_while));
    let credit = |follows_through| {
        let (stops, entered, false_ones, doubt) = Default::default();
        let (work, loops) = (&work, &loops);
        Walk { scope, source, work, loops, follows_through, stops, entered, false_ones, doubt }.credit(&whole)
    };
    [false].into_iter().chain(attempt.follows_through.then_some(true)).map(credit).collect()
}

#[derive(Clone, Copy)]
struct Triple {
    before: Term,
    command: Term,
    after: Term,
}

fn triple(scope: &Scope, judgement: Term) -> Option<Triple> {
    match scope.prover.operators().read(&scope.terms, judgement)? {
        (Operator::Partial | Operator::Total, parts) => {
            Some(Triple { before: parts[0], command: parts[1], after: parts[2] })
        }
        _ => None,
    }
}

/// The distinct commands of a program that are no sequences.
fn commands(scope: &Scope, program: Term) -> FxHashSet<Term> {
    let (mut whole, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![program]);
    while let Some(next) = pending.pop() {
        match scope.prover.operators().read(&scope.terms, next) {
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
    whole
}

/// A place in the program.
#[derive(Default)]
struct Stop {
    /// The commands that are earned here.
    earned: Vec<Term>,
    /// The stops just before it. The start of a loop has none, so no forfeit goes further back.
    before: Vec<usize>,
    is_forfeited: bool,
}

/// Goes through a tree in the order in which its commands run.
struct Walk<'a> {
    scope: &'a mut Scope,
    source: &'a Source,
    work: &'a Work,
    loops: &'a FxHashSet<Term>,
    /// Whether it goes on into faulty helpers, and the premises of wrong steps.
    follows_through: bool,
    stops: Vec<Stop>,
    /// The helpers that it has been through.
    entered: FxHashSet<usize>,
    /// The lines of the triples that have forfeited something.
    false_ones: BTreeSet<usize>,
    doubt: Option<Span>,
}

impl Walk<'_> {
    fn credit(mut self, whole: &FxHashSet<Term>) -> Credit {
        let start = self.stop(Vec::new(), Vec::new());
        self.step(self.work.root(), start);
        let count = |with_forfeits: bool| {
            let stops = self.stops.iter().filter(|stop| with_forfeits || !stop.is_forfeited);
            let earned = stops.flat_map(|stop| &stop.earned).filter(|command| whole.contains(command));
            earned.collect::<FxHashSet<_>>().len() as u64
        };
        let (kept, right) = (count(false), count(true));
        let mut detail = format!("{right} by the right rule");
        if kept < right {
            detail += &format!(", less {} forfeited by {}", right - kept, on_lines("false step", &self.false_ones));
        }
        let mut credit = Credit::new(kept, whole.len() as u64, "commands", detail);
        credit.doubt = self.doubt.filter(|_| kept > 0);
        credit
    }

    fn stop(&mut self, earned: Vec<Term>, before: Vec<usize>) -> usize {
        self.stops.push(Stop { earned, before, is_forfeited: false });
        self.stops.len() - 1
    }

    fn triple_at(&self, at: usize) -> Option<Triple> {
        triple(self.scope, self.work.steps[at].judgement?)
    }

    /// Goes through a step whose command starts at the stop `last`, and gives the stop where it ends.
    fn step(&mut self, at: usize, last: usize) -> usize {
        let work = self.work;
        let step = &work.steps[at];
        let Some(own) = self.triple_at(at) else {
            // A premise such as the one for all the branches of a command. They can forfeit, and earn nothing.
            let first = self.stops.len();
            let end = self.side_by_side(&step.premises, last);
            self.stops[first..].iter_mut().for_each(|stop| stop.earned.clear());
            return end;
        };
        let is_settled = |&premise: &usize| self.triple_at(premise).is_some() || work.steps[premise].is_right();
        let is_right = step.is_right() && step.premises.iter().all(is_settled);
        if self.scope.terms.is_spent() || self.is_idle(own) {
            return self.pass(own.command, last, false);
        } else if is_right && !matches!(step.mark, Mark::Rule(_)) {
            return self.pass(own.command, last, true);
        } else if is_right || self.follows_through {
            if let Some(helper) = step.cited().filter(|&helper| self.entered.insert(helper)) {
                return deeper(|| self.step(helper, last));
            } else if step.cited().is_none()
                && let Some(end) = self.rule(step, own, is_right, last)
            {
                return end;
            }
        }
        self.gap(own.before, &[own.command], own.after, step.place, last)
    }

    /// Goes through the premises of a step, unless it is wrong and no rule has them.
    fn rule(&mut self, step: &Step, own: Triple, is_right: bool, last: usize) -> Option<usize> {
        let triples: Vec<(usize, Triple)> =
            step.premises.iter().filter_map(|&at| Some((at, self.triple_at(at)?))).collect();
        if let Some(end) = self.in_turn(step.place, own, &triples, is_right, last) {
            return Some(end);
        }
        // Where a wrong step has other assertions than its rule, the rule of consequence must be able to join them.
        let (meant, premises) = if is_right { (own, Vec::new()) } else { self.meant(step, &triples)? };
        self.joint(own.before, meant.before, step.place, last);
        let earns = is_right && triples.iter().all(|(_, premise)| premise.command != own.command);
        let is_loop = self.loops.contains(&own.command);
        let start = self.stop(Vec::from_iter(earns.then_some(own.command)), Vec::from_iter((!is_loop).then_some(last)));
        let mut end = self.side_by_side(&step.premises, start);
        if is_loop {
            end = self.stop(Vec::new(), (start..=end).collect());
        }
        for ((_, written), wanted) in triples.iter().zip(premises) {
            self.joint(wanted.before, written.before, step.place, start);
            self.joint(written.after, wanted.after, step.place, end);
        }
        self.joint(meant.after, own.after, step.place, end);
        Some(end)
    }

    fn side_by_side(&mut self, premises: &[usize], last: usize) -> usize {
        let ends = premises.iter().map(|&premise| deeper(|| self.step(premise, last))).chain([last]).collect();
        self.stop(Vec::new(), ends)
    }

    /// Goes through premises whose commands are stretches of the step's own, as in a sequence or a consequence.
    fn in_turn(
        &mut self,
        place: Span,
        own: Triple,
        triples: &[(usize, Triple)],
        is_right: bool,
        mut last: usize,
    ) -> Option<usize> {
        let (commands, mut order) = (self.sequence(own.command), triples.to_vec());
        // Premises may be written in either order.
        if order.first()?.1.before != own.before && order.last()?.1.before == own.before {
            order.reverse();
        }
        let stretches = self.stretches(&commands, &order).or_else(|| {
            order.reverse();
            self.stretches(&commands, &order)
        })?;
        let (mut known, mut done) = (own.before, 0);
        for ((at, premise), (from, to)) in order.into_iter().zip(stretches) {
            if !is_right {
                last = self.gap(known, &commands[done..from], premise.before, place, last);
            }
            (last, known, done) = (deeper(|| self.step(at, last)), premise.after, to);
        }
        Some(if is_right { last } else { self.gap(known, &commands[done..], own.after, place, last) })
    }

    /// Where each premise's commands start and end among these, if they come one after another.
    fn stretches(&mut self, commands: &[Term], premises: &[(usize, Triple)]) -> Option<Vec<(usize, usize)>> {
        let mut done = 0;
        let stretch = |(_, premise): &(usize, Triple)| {
            let own = self.sequence(premise.command);
            let from = done + commands[done..].windows(own.len()).position(|stretch| stretch == own)?;
            done = from + own.len();
            Some((from, done))
        };
        premises.iter().map(stretch).collect()
    }

    /// The commands of a sequence in order, however it is bracketed.
    fn sequence(&mut self, command: Term) -> Vec<Term> {
        let (mut commands, mut pending) = (Vec::new(), vec![command]);
        while let Some(next) = pending.pop() {
            self.scope.terms.spend(1);
            match self.scope.prover.operators().read(&self.scope.terms, next) {
                Some((Operator::Sequence, parts)) if !self.scope.terms.is_spent() => pending.extend(parts.iter().rev()),
                _ => commands.push(next),
            }
        }
        commands
    }

    /// The conclusion and the premises of the rule that a wrong step has, but for its name or its assertions.
    fn meant(&mut self, step: &Step, triples: &[(usize, Triple)]) -> Option<(Triple, Vec<Triple>)> {
        let (judgement, language) = (step.judgement.filter(|_| !triples.is_empty())?, self.scope.language.clone());
        let rules = language.rules_for(&self.scope.terms, judgement);
        let written: Vec<Term> = step.premises.iter().filter_map(|&at| self.work.steps[at].judgement).collect();
        let supposed: Vec<Theorem> = written.iter().copied().map(Theorem::assume).collect();
        if self.scope.searching(|search| search.fit(rules, judgement, &supposed)).is_ok() {
            return Some((triple(self.scope, judgement)?, Vec::new()));
        }
        let instance = self.scope.context().instances(rules, judgement, &written).into_iter().next()?;
        let premises = instance.premises.iter().filter_map(|&premise| triple(self.scope, premise));
        Some((triple(self.scope, instance.conclusion)?, premises.collect()))
    }

    /// Goes past a command whose steps are not looked at.
    fn pass(&mut self, command: Term, mut last: usize, earns: bool) -> usize {
        for command in self.sequence(command) {
            let earned = if earns { self.scope.terms.parts(command).collect() } else { Vec::new() };
            last = self.stop(earned, Vec::from_iter((!self.loops.contains(&command)).then_some(last)));
        }
        last
    }

    fn joint(&mut self, known: Term, needed: Term, place: Span, last: usize) {
        self.gap(known, &[], needed, place, last);
    }

    /// Goes past commands that nothing shows to lead from `known` to `needed`, and forfeits if they do not.
    fn gap(&mut self, known: Term, commands: &[Term], needed: Term, place: Span, last: usize) -> usize {
        if !commands.is_empty() || known != needed {
            let mut verifier = Verifier::new(self.scope.context(), self.source, place);
            let weakest =
                commands.iter().rev().try_fold(needed, |after, &command| verifier.needed_before(command, after));
            let claim = weakest.map(|weakest| verifier.given(&[known], weakest));
            match claim.map(|claim| verifier.decide(claim)) {
                Some(Ok(Decision::Refuted(_))) => self.forfeit(last, place),
                Some(Ok(Decision::Undecided(_)) | Err(_)) => self.doubt = self.doubt.or(Some(place)),
                Some(Ok(Decision::Valid)) | None => {}
            }
        }
        commands.iter().fold(last, |last, &command| self.pass(command, last, false))
    }

    fn forfeit(&mut self, last: usize, place: Span) {
        let mut pending = vec![last];
        while let Some(at) = pending.pop() {
            let stop = &mut self.stops[at];
            if !std::mem::replace(&mut stop.is_forfeited, true) {
                pending.extend(&stop.before);
                self.false_ones.extend((!stop.earned.is_empty()).then(|| self.source.line(place.start)));
            }
        }
    }

    /// Whether the triple starts from `false` or ends in `true`, and so says nothing of its command.
    fn is_idle(&mut self, triple: Triple) -> bool {
        let (Scope { prover, terms, .. }, typing) = (&mut *self.scope, &mut Typing::default());
        let never = prover.operators().build(terms, Operator::Not, &[triple.before]);
        never.into_iter().chain([triple.after]).any(|assertion| prover.shows_quickly(terms, typing, assertion))
    }
}
