//! Builds a program's derivation, backwards from its postcondition.
//!
//! Each label of a command's rule gets the weakest assertion that the edges from it allow, and the rule of
//! consequence joins what then differs. Nothing here is trusted: the kernel checks the result.

use rustc_hash::FxHashMap;

use super::instance::{Premise, Worked};
use super::program::{Command, Construct, ConstructId, Demand, Label, PointId, Program};
use super::rejection::Unfit;
use crate::kernel::language::Rule;
use crate::kernel::term::{Doubt, Term, deeper};
use crate::kernel::{Bindings, Derivation, Failure, Reason, Theorem};
use crate::prove::Context;
use crate::solver::Operator;

/// The most work that one program's derivation may take, in the arena's units of effort.
const EFFORT: u64 = 30_000_000;

/// A triple, and the step that concludes it.
#[derive(Clone, Copy)]
pub(super) struct Proved {
    pub before: Term,
    pub command: Term,
    pub after: Term,
    pub step: u32,
}

/// A derivation in the making.
pub(super) struct Builder<'r, 'a> {
    pub cx: &'r mut Context<'a>,
    pub derivation: Derivation,
    /// [`Operator::Partial`] or [`Operator::Total`].
    triple: Operator,
    /// Whether the branches of a command share one copy of its postcondition, with conditional values in it.
    pub merges: bool,
    limit: u64,
}

impl Context<'_> {
    /// Whether a step is an instance of the rule, leaving aside what only Z3 can tell.
    fn fits(&mut self, rule: &Rule, conclusion: Term, premises: &[Term]) -> Result<(), Failure> {
        let mut bindings = Bindings::new(rule.variables.len());
        bindings.bind(self.terms, rule.conclusion, conclusion)?;
        rule.premises
            .iter()
            .zip(premises)
            .try_for_each(|(&pattern, &found)| bindings.bind(self.terms, pattern, found))?;
        self.conditions_hold(rule, &mut bindings)
    }
}

/// Steps.
impl<'r, 'a> Builder<'r, 'a> {
    pub fn new(cx: &'r mut Context<'a>, triple: Operator) -> Self {
        let limit = cx.terms.limit(EFFORT);
        Self { cx, derivation: Derivation::default(), triple, merges: true, limit }
    }

    pub fn step(&mut self, conclusion: Term, premises: &[u32]) -> Result<u32, Unfit> {
        let language = self.cx.language;
        let judgements: Vec<Term> =
            premises.iter().map(|&step| self.derivation.steps[step as usize].judgement).collect();
        let mut failure = Failure::PremiseCount;
        for &id in language.rules_for(self.cx.terms, conclusion) {
            if self.cx.terms.effort() > self.limit {
                return Err((conclusion, Doubt::TooLarge.into()));
            } else if language.rule(id).premises.len() == premises.len() {
                match self.cx.fits(language.rule(id), conclusion, &judgements) {
                    Ok(()) => return Ok(self.derivation.push(conclusion, Reason::Rule(id), premises)),
                    Err(why) if !matches!(failure, Failure::Doubt(_)) => failure = why,
                    Err(_) => {}
                }
            }
        }
        Err((conclusion, failure))
    }

    fn triple(&mut self, [before, command, after]: [Term; 3], premises: &[u32]) -> Result<Proved, Unfit> {
        let conclusion = self.cx.make(self.triple, &[before, command, after]);
        Ok(Proved { before, command, after, step: self.step(conclusion, premises)? })
    }

    fn implication(&mut self, from: Term, to: Term) -> Result<u32, Unfit> {
        let implication = self.cx.make(Operator::Implies, &[from, to]);
        let valid = self.cx.make(Operator::Valid, &[implication]);
        self.step(valid, &[])
    }

    /// The same command between other assertions, by the rule of consequence if they differ.
    pub fn consequence(&mut self, before: Term, proved: Proved, after: Term) -> Result<Proved, Unfit> {
        if (before, after) == (proved.before, proved.after) {
            return Ok(proved);
        }
        let premises = [self.implication(before, proved.before)?, proved.step, self.implication(proved.after, after)?];
        self.triple([before, proved.command, after], &premises)
    }
}

/// Commands.
impl Builder<'_, '_> {
    fn assertion(&mut self, program: &Program, point: PointId) -> Term {
        self.cx.full(&program.points[point]).expect("a program with no hole")
    }

    fn between(&mut self, program: &Program, before: Term, block: &[Command], after: Term) -> Result<Proved, Unfit> {
        let proved = self.block(program, block, after)?;
        self.consequence(before, proved, after)
    }

    /// The block's triple, with the weakest precondition that its annotations allow.
    pub fn block(&mut self, program: &Program, block: &[Command], after: Term) -> Result<Proved, Unfit> {
        // The assertions that end the block, last first, each of which must imply the one before it here.
        let mut ending = vec![after];
        let mut rest: Option<Proved> = None;
        for &command in block.iter().rev() {
            rest = Some(match (command, rest) {
                (Command::Assert(point), None) => {
                    ending.push(self.assertion(program, point));
                    continue;
                }
                (Command::Assert(point), Some(rest)) => {
                    let before = self.assertion(program, point);
                    self.consequence(before, rest, after)?
                }
                (Command::Construct(id), None) => {
                    let last = deeper(|| self.construct(program, id, ending[ending.len() - 1]))?;
                    ending.iter().rev().try_fold(last, |last, &weaker| self.consequence(last.before, last, weaker))?
                }
                (Command::Construct(id), Some(rest)) => {
                    let first = deeper(|| self.construct(program, id, rest.before))?;
                    let both = self.cx.make(Operator::Sequence, &[first.command, rest.command]);
                    self.triple([first.before, both, after], &[first.step, rest.step])?
                }
            });
        }
        Ok(rest.expect("a block has a command"))
    }

    /// The triple of a program that has no hole, from the precondition `before`. Its precondition may add
    /// equations `x = z` to that, for variables `z` that only its annotations use.
    pub fn program(&mut self, program: &Program, before: Term, ghosts: &[Term]) -> Result<Proved, Unfit> {
        let after = self.assertion(program, program.postcondition());
        let mut starts = vec![before];
        for &equation in ghosts {
            starts.push(self.cx.all([starts[starts.len() - 1], equation]));
        }
        let innermost = starts.pop().expect("it has the first");
        let mut proved = self.between(program, innermost, &program.body, after)?;
        for before in starts.into_iter().rev() {
            proved = self.triple([before, proved.command, after], &[proved.step])?;
        }
        Ok(proved)
    }

    fn construct(&mut self, program: &Program, id: ConstructId, after: Term) -> Result<Proved, Unfit> {
        let construct = &program.constructs[id];
        let mut labels = Labels { construct, bindings: construct.bindings.clone(), demands: FxHashMap::default() };
        if let Some((label, point)) = construct.invariant {
            labels.bindings.values[label] = Some(self.assertion(program, point));
        }
        if let Some(label) = construct.inner_label(&construct.exit) {
            labels.add(label, self.cx.given(&construct.exit.conditions, after));
        }
        let mut legs = vec![None; construct.edges.len()];
        for edge in construct.edges.iter().rev() {
            let worked = labels.settle(self.cx, &edge.to)?;
            let mut weakest = self.cx.legs(&worked)[edge.premise].after;
            if !edge.body.is_empty() {
                weakest = legs[edge.premise].insert(self.block(program, &edge.body, weakest)?).before;
            }
            if let Some(label) = construct.inner_label(&edge.from) {
                labels.add(label, self.cx.given(&edge.from.conditions, weakest));
            }
        }
        // A demand for each branch would have several copies of `after`, and double at each `if`.
        let through = construct.edges.iter().filter(|edge| !edge.body.is_empty() && program.falls_through(&edge.body));
        if let (Demand::Arrive(label, store), None) = (&construct.entry, construct.invariant)
            && self.merges
            && store.is_empty()
            && through.count() > 1
            && let Some(merged) = self.cx.precondition(program, &[Command::Construct(id)], after)
        {
            labels.demands.insert(*label, vec![merged]);
        }
        let worked = labels.settle(self.cx, &construct.entry)?;
        let [before, command, own] = self.cx.triple(worked.conclusion).expect("a rule for a command");
        let step = self.conclude(&worked, &mut legs.into_iter())?;
        self.consequence(before, Proved { before, command, after: own, step }, after)
    }

    /// Adds the step for a rule. `legs` has the triple of the body of each of its edges that has one.
    pub fn conclude(&mut self, worked: &Worked, legs: &mut dyn Iterator<Item = Option<Proved>>) -> Result<u32, Unfit> {
        if self.cx.terms.is_past(self.limit) {
            return Err((worked.conclusion, Doubt::TooLarge.into()));
        }
        let mut premises = Vec::new();
        for premise in &worked.premises {
            match *premise {
                Premise::Triple([before, _, after]) => {
                    let body = legs.next().flatten().expect("the edge of a triple has a body");
                    premises.push(self.consequence(before, body, after)?.step);
                }
                Premise::Valid(assertion) => {
                    legs.next();
                    let valid = self.cx.make(Operator::Valid, &[assertion]);
                    premises.push(self.step(valid, &[])?);
                }
                Premise::Condition(_) => _ = legs.next(),
                Premise::Verified(judgement) => premises.push(self.verified(judgement)),
                Premise::Auxiliary(ref above) => premises.push(deeper(|| self.conclude(above, legs))?),
            }
        }
        Ok(self.derivation.push(worked.conclusion, Reason::Rule(worked.rule), &premises))
    }

    /// The step which says that a procedure meets its contract. That of a faulty one stays a hypothesis.
    fn verified(&mut self, judgement: Term) -> u32 {
        let known = self.cx.facts.iter().copied().find(|fact| fact.judgement() == judgement);
        match known.is_none().then(|| self.step(judgement, &[])) {
            Some(Ok(step)) => step,
            _ => self.derivation.push(judgement, Reason::Known(known.unwrap_or(Theorem::assume(judgement))), &[]),
        }
    }
}

/// The assertions of one construct's labels, as they are found.
struct Labels<'p> {
    construct: &'p Construct,
    bindings: Bindings,
    /// What the edges from each label need of it, the last edge first.
    demands: FxHashMap<Label, Vec<Term>>,
}

impl Labels<'_> {
    fn add(&mut self, label: Label, demand: Term) {
        self.demands.entry(label).or_default().push(demand);
    }

    /// Works the rule out again, now that all the edges from the labels in `target` have been seen.
    fn settle(&mut self, cx: &mut Context, target: &Demand) -> Result<Worked, Unfit> {
        let reached = target.arrivals().into_iter().map(|(label, _)| label);
        for label in reached.filter(|&label| self.construct.point_of(label).is_none()) {
            self.demands.entry(label).or_default();
        }
        for (&label, demands) in &self.demands {
            self.bindings.values[label] = Some(cx.all(demands.iter().rev().copied()));
        }
        cx.work_out(self.construct.rule, self.bindings.clone()).map_err(|unmet| (self.construct.term, unmet.failure))
    }
}
