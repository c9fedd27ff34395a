//! Looks for the likely cause of a failed obligation, by trying small repairs.
//!
//! A repair is suggested only once Z3 has shown that it works.

use indexmap::IndexSet;

use super::explainer::ProgramExplainer;
use crate::base::diagnostic::listed;
use crate::kernel::term::{Head, Term};
use crate::prove::hoare::{Duty, Obligation, Origin, PointId, Program, Store};
use crate::solver::{Operator, State, Value};

/// No repair is tried in a program with more assertions than this.
const MOST_POINTS: usize = 24;
/// How many facts are tried as additions to an invariant.
const MOST_FACTS: usize = 12;

impl ProgramExplainer<'_> {
    /// `conjunct` is the part of the claim that is false after starting from `state`.
    pub(super) fn hint(
        &mut self,
        program: &Program,
        failed: &Obligation,
        conjunct: Option<Term>,
        state: &State,
    ) -> Option<String> {
        if program.points.len() > MOST_POINTS {
            return None;
        }
        let from = match failed.flow.origin {
            Origin::Round(point) | Origin::Exit(point) | Origin::At(point @ 1..) => Some(point),
            Origin::Start | Origin::At(_) | Origin::Within(_) => None,
        };
        self.misbracketed_point(program, failed, from.unwrap_or(0))
            .or_else(|| self.misbracketed_point(program, failed, failed.duty.point()?))
            .or_else(|| self.forgotten_facts(program, failed, from?, state))
            .or_else(|| self.loose_bound(program, failed, conjunct?))
            .or_else(|| self.wrong_guard(program, from?))
            .or_else(|| match failed.flow.origin {
                Origin::Exit(point) if program.loop_at(point)?.exit.conditions.is_empty() => {
                    Some("after a loop, only its invariant is known".into())
                }
                Origin::Exit(_) => Some("after a loop, only its invariant and the negated guard are known".into()),
                Origin::At(1..) => Some("after an assertion, only what it says is known".into()),
                _ => None,
            })
    }

    /// Facts that are true whenever `point` is reached, and with which the obligation would hold.
    fn forgotten_facts(
        &mut self,
        program: &Program,
        failed: &Obligation,
        point: PointId,
        state: &State,
    ) -> Option<String> {
        let mut facts = self.likely_facts(program, point);
        facts.retain(|&fact| self.evaluate(fact, state) == Some(Value::Bool(false)));
        let alone = facts.iter().take(MOST_FACTS).map(|&fact| vec![fact]);
        let mut earlier = self.earlier_facts(program, point);
        earlier.truncate(MOST_FACTS);
        let together = (earlier.len() > 1 && !facts.is_empty()).then(|| earlier.into_iter().collect());
        let needed = alone.chain(together).find_map(|facts| self.rescue(program, failed, point, facts))?;

        let facts = listed(&needed.iter().map(|&fact| self.quote(fact)).collect::<Vec<_>>(), "and");
        let (is, it) = if needed.len() == 1 { ("is", "it") } else { ("are", "them") };
        Some(match program.loop_at(point) {
            Some(construct) => {
                let line = self.source.line(construct.span.start);
                format!(
                    "{facts} {is} true throughout the loop on line {line}, but its invariant does not say so: add {it}"
                )
            }
            None => {
                let line = self.source.line(program.points[point].span.start);
                format!("{facts} {is} true on line {line}, but the assertion there does not say so: add {it}")
            }
        })
    }

    /// Those of the facts that the failed obligation needs, if enough of them can be carried to `point`.
    fn rescue(
        &mut self,
        program: &Program,
        failed: &Obligation,
        point: PointId,
        facts: Vec<Term>,
    ) -> Option<Vec<Term>> {
        let goal = self.goal(&failed.flow, failed.claim);
        let suffice = |this: &mut Self, facts: &[Term]| {
            let known = this.all(facts.iter().copied());
            let stronger = this.make(Operator::Implies, &[known, goal]);
            this.shows_quickly(stronger)
        };
        if facts.len() == 1 && !suffice(self, &facts) {
            return None;
        }
        let mut repaired = program.clone();
        let inner = 1..program.postcondition();
        for point in &mut repaired.points[inner] {
            point.carried.extend(&facts);
        }
        self.weed(&mut repaired);
        let mut needed = facts;
        needed.retain(|fact| repaired.points[point].carried.contains(fact));
        if needed.is_empty() || !suffice(self, &needed) {
            return None;
        }
        for fact in needed.clone() {
            let others: Vec<Term> = needed.iter().copied().filter(|&other| other != fact).collect();
            if !others.is_empty() && suffice(self, &others) {
                needed = others;
            }
        }
        Some(needed)
    }

    fn earlier_facts(&mut self, program: &Program, point: PointId) -> IndexSet<Term> {
        let assertions = program.points[..point].iter().rev().filter_map(|earlier| earlier.assertion);
        assertions.flat_map(|assertion| self.conjuncts(assertion)).collect()
    }

    /// What earlier assertions say, the bound that the guard suggests, and bounds from starting values.
    fn likely_facts(&mut self, program: &Program, point: PointId) -> IndexSet<Term> {
        let mut facts = self.earlier_facts(program, point);
        let guards = program.loop_at(point).into_iter().flat_map(|construct| construct.guards());
        for test in guards.flat_map(|guard| self.conjuncts(guard.term)).collect::<Vec<_>>() {
            facts.extend(self.loosened(test));
            if let Some((Operator::Unequal, sides)) = self.split(test) {
                facts.extend([Operator::AtMost, Operator::AtLeast].map(|how| self.make(how, &sides)));
            }
        }
        for entry in self.obligations(program).into_iter().filter(|it| it.duty == Duty::Reach(point)) {
            // These have the guards of the loops and branches that the point is in.
            let known = entry.flow.known.iter().chain(&entry.flow.path);
            facts.extend(known.flat_map(|&known| self.conjuncts(known)));
            for (&variable, &value) in &entry.flow.store {
                if matches!(self.terms.head(value), Head::Int | Head::Name(..)) {
                    let bounds = [Operator::Equal, Operator::AtLeast, Operator::AtMost];
                    facts.extend(bounds.map(|how| self.make(how, &[variable, value])));
                }
            }
        }
        facts
    }

    /// The comparison with room for one more.
    fn loosened(&mut self, comparison: Term) -> Option<Term> {
        let (operator, sides) = self.split(comparison)?;
        let one = self.terms.int(1);
        let (operator, limit) = match operator {
            Operator::Less => (Operator::AtMost, sides[1]),
            Operator::Greater => (Operator::AtLeast, sides[1]),
            Operator::AtMost => (operator, self.make(Operator::Add, &[sides[1], one])),
            Operator::AtLeast => (operator, self.make(Operator::Subtract, &[sides[1], one])),
            _ => return None,
        };
        Some(self.make(operator, &[sides[0], limit]))
    }

    /// A bound in an invariant, or a variant, that misses by one.
    fn loose_bound(&mut self, program: &Program, failed: &Obligation, conjunct: Term) -> Option<String> {
        let (wrong, right, is_mended) = match failed.duty {
            Duty::Bounded(variant) => {
                let (wrong, one) = (program.variants[variant].components[0].0, self.terms.int(1));
                let right = self.make(Operator::Add, &[wrong, one]);
                let claim = self.substitute(failed.claim, &Store::from_iter([(wrong, right)]));
                let (goal, Origin::Round(point)) = (self.goal(&failed.flow, claim), failed.flow.origin) else {
                    return None;
                };
                (
                    wrong,
                    right,
                    self.shows_quickly(goal)
                        && self.all_hold(program, |it| it.touches(point) && it.duty != failed.duty),
                )
            }
            duty => {
                let point = duty.point().filter(|&point| program.points[point].head.is_some())?;
                let (right, mut repaired) = (self.loosened(conjunct)?, program.clone());
                repaired.points[point].assertion = Some(self.with_conjunct(failed.claim, conjunct, right));
                (conjunct, right, self.is_mended(&repaired, point))
            }
        };
        is_mended.then(|| {
            format!("{} is off by one: with {} in its place, the loop checks", self.quote(wrong), self.quote(right))
        })
    }

    /// A guard that runs one round too many or too few.
    fn wrong_guard(&mut self, program: &Program, point: PointId) -> Option<String> {
        let id = program.points[point].head?.construct;
        let guard = program.constructs[id].guards().next()?.term;
        self.conjuncts(guard).into_iter().take(MOST_FACTS).find_map(|wrong| {
            let (operator, sides) = self.split(wrong)?;
            let other = match operator {
                Operator::Less => Operator::AtMost,
                Operator::AtMost => Operator::Less,
                Operator::Greater => Operator::AtLeast,
                Operator::AtLeast => Operator::Greater,
                _ => return None,
            };
            let (right, mut repaired) = (self.make(other, &sides), program.clone());
            let (change, construct) = (Store::from_iter([(wrong, right)]), &mut repaired.constructs[id]);
            for start in construct.edges.iter_mut().map(|edge| &mut edge.from).chain([&mut construct.exit]) {
                for condition in &mut start.conditions {
                    *condition = self.substitute(*condition, &change);
                }
            }
            self.is_mended(&repaired, point).then(|| {
                format!(
                    "the guard may be off by one: with {} for {}, the loop checks",
                    self.quote(right),
                    self.quote(wrong)
                )
            })
        })
    }

    fn with_conjunct(&mut self, whole: Term, old: Term, new: Term) -> Term {
        let parts = self.conjuncts(whole).into_iter().map(|part| if part == old { new } else { part });
        self.all(parts)
    }

    /// Whether every obligation that starts or ends at the loop holds.
    fn is_mended(&mut self, program: &Program, point: PointId) -> bool {
        self.all_hold(program, |it| it.touches(point))
    }

    pub(super) fn all_hold(&mut self, program: &Program, chosen: impl Fn(&Obligation) -> bool) -> bool {
        self.obligations(program).into_iter().filter(chosen).all(|obligation| {
            let goal = self.goal(&obligation.flow, obligation.claim);
            self.shows_quickly(goal)
        })
    }
}
