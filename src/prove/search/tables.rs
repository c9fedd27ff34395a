//! Tabled resolution.
//!
//! Each distinct subgoal has a table of its answers and of the attempts that wait for them. A
//! subgoal that is met again shares its table, so a loop ends the search instead of prolonging it.
//! Work is done first in, first out, so an endless branch starves no other. When none is left, the
//! tables hold every answer, unless an attempt was dropped for a reason that is recorded here.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::answer::TabledAnswer;
use super::attempt::{Attempt, Setback, Support};
use super::fresh::{NewNames, Request};
use super::names::{self, Demand};
use super::outcome::{Gap, Outcome};
use super::stuck::{self, Obstacle, Progress, Stuck};
use super::unify::{Numbering, Unifier};
use super::{closure, invent};
use crate::kernel::language::RuleId;
use crate::kernel::term::{Doubt, Head, Sort, Term, Terms};
use crate::kernel::{Bindings, Choices, Failure, Kernel, Theorem, clash};

/// What one task costs, in the arena's units of effort, apart from the terms that it makes.
const TASK: u64 = 8;
/// How many tasks count as a little more work.
const SOON: usize = 1000;

struct Table {
    goal: Term,
    /// Whether it is a run that [`closure`] wants in one piece.
    is_leg: bool,
    /// The sorts of the goal's unknowns.
    unknowns: SmallVec<[Sort; 2]>,
    answers: SmallVec<[u32; 2]>,
    waiting: SmallVec<[u32; 2]>,
    furthest: Option<Progress>,
}

/// An attempt on the goal of `table` that has asked for a premise.
struct Waiting {
    table: u32,
    /// The premise, as its own table has it.
    subgoal: Term,
    attempt: Attempt,
    premise: usize,
    /// The attempt's unknowns that the subgoal's stand for.
    unknowns: SmallVec<[(u32, Sort); 2]>,
}

enum Task {
    Expand { table: u32 },
    Resume { waiting: u32, answer: u32 },
    Advance { table: u32, attempt: Box<Attempt> },
}

/// One search. The first table is that of its goal.
pub struct Tables<'s> {
    facts: &'s [Theorem],
    /// The number of a goal's or an answer's first unknown, which is above every rule's.
    pub base: u32,
    limit: u64,
    tables: Vec<Table>,
    by_goal: FxHashMap<(Term, bool), u32>,
    pub answers: Vec<TabledAnswer>,
    answered: FxHashSet<(u32, Term)>,
    waiting: Vec<Waiting>,
    agenda: VecDeque<Task>,
    /// Attempts with a new name that is not the likeliest. They are taken up when there is nothing else to do,
    /// and whenever the number of tasks has doubled.
    reserve: Vec<Task>,
    tasks: usize,
    new_names: Option<NewNames>,
    /// How many of the goal's answers have been handed out.
    delivered: usize,
    /// Whether judgements that are not auxiliary may only come from the facts.
    auxiliary_only: bool,
    gap: Option<Gap>,
    arbitrary: Option<Term>,
}

impl<'s> Tables<'s> {
    /// `limit` is the arena's effort at which to give up.
    pub fn new(kernel: &Kernel, facts: &'s [Theorem], limit: u64) -> Self {
        Tables {
            facts,
            base: kernel.language.rules.iter().map(|rule| rule.variables.len() as u32).max().unwrap_or(0),
            limit,
            tables: Vec::new(),
            by_goal: FxHashMap::default(),
            answers: Vec::new(),
            answered: FxHashSet::default(),
            waiting: Vec::new(),
            agenda: VecDeque::new(),
            reserve: Vec::new(),
            tasks: 0,
            new_names: None,
            delivered: 0,
            auxiliary_only: false,
            gap: None,
            arbitrary: None,
        }
    }

    pub fn ask(&mut self, kernel: &mut Kernel, goal: Term) {
        self.table_for(kernel, goal, false);
    }

    /// Sets the goal, which is to be derived by this rule from these premises and others.
    pub fn ask_step(&mut self, kernel: &mut Kernel, id: RuleId, goal: Term, premises: &[Option<Theorem>]) {
        self.auxiliary_only = true;
        let (rule, table) = (kernel.language.rule(id), self.add_table(goal, false, SmallVec::new()));
        let (mut attempt, mut bindings) =
            (Attempt::new(id, rule, self.base as usize), Bindings::new(self.base as usize));
        let mut fits = bindings.bind(kernel.terms, rule.conclusion, goal);
        for ((support, &pattern), premise) in attempt.premises.iter_mut().zip(&rule.premises).zip(premises) {
            let Some(theorem) = *premise else { continue };
            fits = fits.and_then(|()| bindings.bind(kernel.terms, pattern, theorem.judgement()));
            *support = Some(Support { answer: self.answers.len() as u32, unknowns: 0 });
            self.answers.push(TabledAnswer::known(theorem));
        }
        attempt.renamed = true;
        let mut ways = Vec::new();
        let keep = &mut |_: &mut Terms, way: &mut Bindings| {
            ways.push(Unifier { values: way.values.clone(), ..Unifier::new(0) });
            Err(Failure::False)
        };
        let mut choices = Choices::new(kernel.terms, kernel.fuel, keep);
        choices.every_name = false;
        let end = fits.and_then(|()| choices.find(bindings));
        match (ways.pop(), end) {
            (None, Err(failure)) => self.fail(kernel, table, &attempt, (None, failure)),
            (Some(unifier), Err(Failure::False)) if ways.is_empty() => {
                self.advance(kernel, table, Attempt { unifier, ..attempt })
            }
            (last, end) => {
                self.note_doubt(&end.err().unwrap_or(Failure::False));
                self.branch(kernel, table, &attempt, ways.into_iter().chain(last).collect());
            }
        }
    }

    /// Works until the goal has one more answer, or until there is no work or no budget left.
    pub fn next_answer(&mut self, kernel: &mut Kernel) -> Option<usize> {
        while self.tables[0].answers.len() == self.delivered {
            self.work(kernel)?;
        }
        self.delivered += 1;
        Some(self.tables[0].answers[self.delivered - 1] as usize)
    }

    /// Whether a little more work gives this subgoal an answer. `false` says nothing.
    pub fn soon_answers(&mut self, kernel: &mut Kernel, subgoal: Term) -> bool {
        let table = self.table_for(kernel, subgoal, false).0 as usize;
        for _ in 0..SOON {
            if !self.tables[table].answers.is_empty() || self.work(kernel).is_none() {
                break;
            }
        }
        !self.tables[table].answers.is_empty()
    }

    /// Does the next task, unless there is no work or no budget left.
    fn work(&mut self, kernel: &mut Kernel) -> Option<()> {
        self.tasks += 1;
        if self.agenda.is_empty() || self.tasks > SOON && self.tasks.is_power_of_two() {
            self.agenda.extend(self.reserve.pop());
        }
        let task = self.agenda.pop_front().filter(|_| !self.is_settled(0))?;
        if kernel.terms.is_past(self.limit) {
            self.gap = Some(Gap::Budget);
            return None;
        }
        kernel.terms.spend(TASK);
        match task {
            Task::Expand { table } => self.expand(kernel, table),
            Task::Resume { waiting, answer } => self.resume(kernel, waiting, answer),
            Task::Advance { table, attempt } => self.advance(kernel, table, *attempt),
        }
        Some(())
    }

    /// What answers have in common that differ only in bound names, or in names that search has picked.
    pub fn result(&self, terms: &mut Terms, answer: Term) -> Term {
        let answer = terms.canonical(answer).unwrap_or(answer);
        self.new_names.as_ref().map_or(answer, |names| names.standardised(terms, answer))
    }

    /// Why a search that has ended may have missed answers, if it may have.
    pub fn shortfall(&self) -> Option<Outcome> {
        let shortfall = self.gap.clone().map(Outcome::Undecided).or(self.arbitrary.map(Outcome::Arbitrary));
        shortfall.filter(|_| !self.is_settled(0))
    }

    pub fn stuck(&self) -> Stuck {
        stuck::locate(|at| {
            let table = &self.tables[at];
            (table.goal, table.furthest.as_ref().filter(|_| table.answers.is_empty()))
        })
    }

    /// Whether the goal has no unknowns, and has its one answer.
    fn is_settled(&self, table: u32) -> bool {
        let table = &self.tables[table as usize];
        table.unknowns.is_empty() && !table.answers.is_empty()
    }

    fn add_table(&mut self, goal: Term, is_leg: bool, unknowns: SmallVec<[Sort; 2]>) -> u32 {
        self.tables.push(Table {
            goal,
            is_leg,
            unknowns,
            answers: SmallVec::new(),
            waiting: SmallVec::new(),
            furthest: None,
        });
        self.tables.len() as u32 - 1
    }

    fn table_for(&mut self, kernel: &mut Kernel, goal: Term, is_leg: bool) -> (u32, Numbering) {
        let mut numbering = Numbering::from(self.base);
        let goal = numbering.apply(kernel.terms, goal);
        let table = self.by_goal.get(&(goal, is_leg)).copied().unwrap_or_else(|| {
            let table = self.add_table(goal, is_leg, numbering.met.iter().map(|&(_, sort)| sort).collect());
            self.by_goal.insert((goal, is_leg), table);
            self.agenda.push_back(Task::Expand { table });
            table
        });
        (table, numbering)
    }

    /// Tries each fact and each rule on a new goal.
    fn expand(&mut self, kernel: &mut Kernel, table: u32) {
        let (goal, width) = (self.tables[table as usize].goal, self.width(table));
        let is_declared = kernel.language.form(kernel.terms, goal).is_some_and(|form| form.declared.is_some());
        kernel.terms.spend(self.facts.len() as u64);
        for &fact in self.facts {
            let mut unifier = Unifier::new(width);
            let fits = unifier.unify(kernel.terms, goal, fact.judgement());
            if unifier.guessed || fits.is_ok() && !unifier.postponed.is_empty() {
                self.gap.get_or_insert(Gap::Guess(goal));
            }
            match fits {
                Ok(()) if unifier.postponed.is_empty() => {
                    let mut answer = TabledAnswer::known(fact);
                    answer.judgement = unifier.resolve(kernel.terms, goal);
                    answer.values = unifier.values[self.base as usize..width].iter().flatten().copied().collect();
                    self.add_answer(table, answer);
                }
                // A true assumption adds nothing to what the rules derive, but a declaration does.
                Err(failure) if is_declared => self.note_doubt(&failure),
                _ => {}
            }
        }
        let language = kernel.language;
        if self.auxiliary_only && !language.is_auxiliary(kernel.terms, goal) {
            return;
        }
        for &id in language.rules_for(kernel.terms, goal) {
            let (rule, is_leg) = (language.rule(id), self.tables[table as usize].is_leg);
            if clash(kernel.terms, rule.conclusion, goal).is_none()
                && closure::is_needed(kernel, self.facts, id, is_leg)
            {
                self.start(kernel, table, Attempt::new(id, rule, width));
            }
        }
    }

    /// How many unknowns an attempt on this table's goal starts with.
    fn width(&self, table: u32) -> usize {
        self.base as usize + self.tables[table as usize].unknowns.len()
    }

    fn start(&mut self, kernel: &mut Kernel, table: u32, mut attempt: Attempt) {
        let (conclusion, goal) = (kernel.language.rule(attempt.rule).conclusion, self.tables[table as usize].goal);
        match attempt.unifier.unify(kernel.terms, conclusion, goal) {
            Ok(()) => self.advance(kernel, table, attempt),
            Err(failure) => {
                self.note_guess(table, &attempt);
                self.note_doubt(&failure);
                if kernel.terms.has_variants(conclusion) {
                    self.rename(kernel, table, &attempt, Demand::Shared);
                }
            }
        }
    }

    /// Takes an attempt as far as its next premise, or to its end.
    fn advance(&mut self, kernel: &mut Kernel, table: u32, mut attempt: Attempt) {
        if self.is_settled(table) {
            return;
        }
        let tested = attempt.test_conditions(kernel);
        let ways = if tested.is_ok() { attempt.unifier.split(kernel.terms) } else { None };
        self.note_guess(table, &attempt);
        if let Some(ways) = ways {
            return self.branch(kernel, table, &attempt, ways);
        }
        match (tested, attempt.next_premise(kernel)) {
            (Err(setback), _) => self.fail(kernel, table, &attempt, setback),
            (Ok(()), Some(premise)) => self.wait(kernel, table, attempt, premise),
            (Ok(()), None) if attempt.conditions.is_empty() && attempt.unifier.postponed.is_empty() => {
                let (goal, mut numbering) = (&self.tables[table as usize], Numbering::from(self.base));
                let judgement = attempt.unifier.resolve(kernel.terms, goal.goal);
                if kernel.terms.has_var(judgement)
                    && let Some(request) = Request::of(kernel, &attempt)
                {
                    return self.pick_name(kernel, table, &attempt, &request);
                } else if let Err(forbidden @ Failure::Forbidden { .. }) = kernel.vet(judgement) {
                    return self.fail(kernel, table, &attempt, (None, forbidden));
                }
                let judgement = numbering.apply(kernel.terms, judgement);
                let unknowns = (self.base, goal.unknowns.as_slice());
                self.add_answer(
                    table,
                    TabledAnswer::new(kernel.terms, &attempt, judgement, numbering, unknowns, &self.answers),
                );
            }
            (Ok(()), None) => match Request::of(kernel, &attempt) {
                Some(request) => self.pick_name(kernel, table, &attempt, &request),
                None => self.guess(kernel, table, &attempt),
            },
        }
    }

    /// Goes on with a copy of the attempt for each of these ways.
    fn branch(&mut self, kernel: &mut Kernel, table: u32, attempt: &Attempt, ways: Vec<Unifier>) {
        for unifier in ways {
            kernel.terms.spend(4 * TASK);
            self.agenda.push_back(Task::Advance { table, attempt: Box::new(Attempt { unifier, ..attempt.clone() }) });
        }
    }

    fn wait(&mut self, kernel: &mut Kernel, table: u32, attempt: Attempt, premise: usize) {
        let subgoal = attempt.unifier.resolve(kernel.terms, kernel.language.rule(attempt.rule).premises[premise]);
        let (depth, is_leg) = (kernel.terms.depth(subgoal), closure::is_leg(kernel, attempt.rule, premise));
        let (subgoal, numbering) = self.table_for(kernel, subgoal, is_leg);
        self.rename(kernel, table, &attempt, Demand::Premise(premise));
        self.note_progress(table, &attempt, Obstacle::Subgoal(subgoal, depth));
        kernel.terms.spend(TASK + attempt.unifier.values.len() as u64 / 4);
        let (waiting, subgoal) = (self.waiting.len() as u32, &mut self.tables[subgoal as usize]);
        self.waiting.push(Waiting { table, subgoal: subgoal.goal, attempt, premise, unknowns: numbering.met });
        subgoal.waiting.push(waiting);
        kernel.terms.spend(subgoal.answers.len() as u64);
        self.agenda.extend(subgoal.answers.iter().map(|&answer| Task::Resume { waiting, answer }));
    }

    /// Continues a copy of a waiting attempt with one answer for its premise.
    fn resume(&mut self, kernel: &mut Kernel, waiting: u32, answer: u32) {
        let (waiting, found) = (&self.waiting[waiting as usize], &self.answers[answer as usize]);
        if let (Some(names), None) = (&self.new_names, &self.gap)
            && names.may_clash(kernel.terms, &waiting.attempt, waiting.subgoal, found.judgement)
        {
            self.gap = Some(Gap::Guess(waiting.subgoal));
        }
        let mut attempt = waiting.attempt.clone();
        let first = attempt.unifier.values.len() as u32;
        attempt.unifier.values.extend(found.unknowns.iter().map(|_| None));
        attempt.premises[waiting.premise] = Some(Support { answer, unknowns: first });
        for (&(unknown, _), &value) in waiting.unknowns.iter().zip(&found.values) {
            let value = kernel.terms.fill(value, &mut |terms, index, sort| terms.var(index - self.base + first, sort));
            attempt.unifier.bind(kernel.terms, unknown, value);
        }
        self.advance(kernel, waiting.table, attempt);
    }

    fn add_answer(&mut self, table: u32, answer: TabledAnswer) {
        if self.answered.insert((table, answer.judgement)) {
            let (number, table) = (self.answers.len() as u32, &mut self.tables[table as usize]);
            self.answers.push(answer);
            table.answers.push(number);
            self.agenda.extend(table.waiting.iter().map(|&waiting| Task::Resume { waiting, answer: number }));
        }
    }

    /// Goes on with the likeliest name that is new, and keeps the others in reserve.
    fn pick_name(&mut self, kernel: &mut Kernel, table: u32, attempt: &Attempt, request: &Request) {
        let names = self.new_names.get_or_insert_with(|| NewNames::new(kernel, self.facts, self.tables[0].goal));
        if names.is_unsure {
            self.gap.get_or_insert(Gap::Guess(self.tables[table as usize].goal));
        }
        for (rank, name) in names.candidates(kernel, attempt, request).into_iter().enumerate().rev() {
            let mut attempt = Box::new(attempt.clone());
            kernel.terms.spend(4 * TASK);
            attempt.unifier.bind(kernel.terms, request.unknown, name);
            match rank {
                0 => self.agenda.push_back(Task::Advance { table, attempt }),
                _ => self.reserve.push(Task::Advance { table, attempt }),
            }
        }
    }

    /// Tries some values for an unknown that no premise gives a value.
    fn guess(&mut self, kernel: &mut Kernel, table: u32, attempt: &Attempt) {
        self.gap.get_or_insert(Gap::Guess(self.tables[table as usize].goal));
        let unknown = attempt.awaited(kernel.terms, kernel.language.rule(attempt.rule));
        let Some(Head::Var(index, sort)) = unknown.map(|unknown| kernel.terms.head(unknown)) else { return };
        let goal = self.tables[0].goal;
        let avoid: Vec<Term> = attempt.unifier.values.iter().flatten().copied().chain([goal]).collect();
        let mut ways = Vec::new();
        for value in invent::candidates(kernel, sort, goal, &avoid) {
            let mut unifier = attempt.unifier.clone();
            unifier.bind(kernel.terms, index, value);
            ways.push(unifier);
        }
        self.branch(kernel, table, attempt, ways);
    }

    fn fail(&mut self, kernel: &mut Kernel, table: u32, attempt: &Attempt, (condition, failure): Setback) {
        let rule = kernel.language.rule(attempt.rule);
        self.note_doubt(&failure);
        if let Some(condition) = condition.filter(|_| !matches!(failure, Failure::Doubt(_))) {
            self.rename(kernel, table, attempt, Demand::Condition(condition));
            if attempt.renamed && names::may_need_other_name(kernel.terms, rule, condition) {
                self.gap.get_or_insert(Gap::Guess(self.tables[table as usize].goal));
            }
        }
        let condition = condition.map(|at| (at, Box::new(attempt.bindings(rule))));
        self.note_progress(table, attempt, Obstacle::Failure(Box::new((failure, condition))));
    }

    /// Starts again with new bound names, if the demand is about one.
    fn rename(&mut self, kernel: &mut Kernel, table: u32, old: &Attempt, demand: Demand) {
        let (id, rule) = (old.rule, kernel.language.rule(old.rule));
        let binding: SmallVec<[Term; 2]> = names::binding(kernel, rule, demand).collect();
        if binding.iter().any(|&judgement| judgement != rule.conclusion) {
            // The name came with a premise's answer, which stands for all its spellings.
            self.gap.get_or_insert(Gap::Guess(self.tables[table as usize].goal));
        }
        if old.renamed || !binding.contains(&rule.conclusion) {
            return;
        }
        let bound = names::bound_in(kernel.terms, rule.conclusion);
        let mut attempt = Attempt { renamed: true, ..Attempt::new(id, rule, self.width(table)) };
        let mut avoid = vec![self.tables[table as usize].goal];
        for index in bound {
            let Some(kind) = invent::name_kind(kernel, rule.variables[index].sort) else {
                self.gap.get_or_insert(Gap::Guess(avoid[0]));
                return;
            };
            avoid.push(invent::name_outside(kernel, kind, &avoid));
            attempt.unifier.values[index] = avoid.last().copied();
        }
        self.start(kernel, table, attempt);
    }

    fn note_guess(&mut self, table: u32, attempt: &Attempt) {
        if attempt.unifier.guessed {
            self.gap.get_or_insert(Gap::Guess(self.tables[table as usize].goal));
        }
    }

    /// Records a failure that does not show the attempt to be hopeless.
    fn note_doubt(&mut self, failure: &Failure) {
        if let Failure::Doubt(Doubt::Arbitrary(part)) = *failure {
            self.arbitrary.get_or_insert(part);
        } else if failure.is_undecided() {
            self.gap.get_or_insert(Gap::Kernel(failure.clone()));
        }
    }

    fn note_progress(&mut self, table: u32, attempt: &Attempt, obstacle: Obstacle) {
        let premises = attempt.premises.iter().flatten().count() as u32;
        let (progress, furthest) =
            (Progress { rule: attempt.rule, premises, obstacle }, &mut self.tables[table as usize].furthest);
        if furthest.as_ref().is_none_or(|furthest| progress.beats(furthest)) {
            *furthest = Some(progress);
        }
    }
}
