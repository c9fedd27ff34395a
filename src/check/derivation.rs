//! Checks a written derivation, each step on its own against its premises as written.
//!
//! A step that fails is taken as a hypothesis from there on, so its neighbours are not blamed and
//! no theorem forgets it. Messages are made afterwards, and only for the steps that are shown.

use rustc_hash::FxHashMap;

use super::argument::Argument;
use super::blame::Setback;
use super::checked::{Checked, Mark, Written};
use super::scope::Scope;
use super::verdict::Verdict;
use crate::base::diagnostic::Fault;
use crate::base::source::{Source, Span};
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Sort, Term};
use crate::prove::hoare::Verifier;
use crate::prove::search::{Gap, Outcome};
use crate::syntax::phrase::{Reader, Repeats};
use crate::syntax::proof::{self, By, Habits, Step, Tree};

impl Scope {
    pub(crate) fn trees(&mut self, source: &Source, body: Span) -> Vec<Result<Tree, Fault>> {
        let language = self.language.clone();
        let starts_with_brace = language.starts_with_brace();
        let has_premises = &|name: &str| {
            language.rules_named(name).iter().map(|&rule| !language.figure(rule).premises.is_empty()).max()
        };
        let lacks_rule = &mut |span| {
            let names = self.facts.recent_names();
            self.explainer(source, span).lacks_rule(span, &names)
        };
        proof::trees(source, body, Habits { starts_with_brace, has_premises, lacks_rule })
    }

    /// Checks a derivation that is part of an item, and gives its theorem if its root can be read.
    pub(super) fn derivation(&mut self, source: &Source, tree: Tree, checked: &mut Checked) -> Option<Theorem> {
        let root = self.judgement(source, tree.steps[0].judgement);
        self.derivation_of(source, tree, root, checked)
    }

    /// [`Scope::derivation`], with `root` in place of the root's text.
    pub(super) fn derivation_of(
        &mut self,
        source: &Source,
        mut tree: Tree,
        root: Option<Term>,
        checked: &mut Checked,
    ) -> Option<Theorem> {
        let judgements = self.judgements(source, root, &tree.steps);
        let mut unfilled: FxHashMap<usize, Term> = FxHashMap::default();
        for (at, step) in tree.steps.iter_mut().enumerate().filter(|(at, _)| judgements[*at].is_none()) {
            unfilled.extend(self.unfilled_step(source, step).map(|goal| (at, goal)));
        }
        let (language, mut marks) = (self.language.clone(), vec![Mark::Unchecked; judgements.len()]);
        let mut named: FxHashMap<&str, &[RuleId]> = FxHashMap::default();
        let (mut proved, mut setbacks): (Vec<Theorem>, Vec<(usize, Setback)>) = (Vec::new(), Vec::new());
        for (at, step) in tree.steps.iter().enumerate().rev() {
            // Going backwards leaves those of a step's premises that can be read on top of the stack.
            let count = |(all, read), premise: usize| (all + 1, read + usize::from(judgements[premise].is_some()));
            let (all, read) = tree.premises(at).fold((0, 0), count);
            let (from, name) = (proved.len() - read, source.slice(step.name));
            proved[from..].reverse();
            let outcome = match judgements[at] {
                None => Err(unfilled.get(&at).map_or(Setback::Unreadable, |&goal| Setback::Unfilled(goal))),
                Some(judgement) if read < all => Ok((Mark::Unchecked, Theorem::assume(judgement))),
                Some(judgement) => {
                    let rules = match (step.by, named.get(name)) {
                        (By::Any, _) => language.rules_for(&self.terms, judgement),
                        (_, Some(&rules)) => rules,
                        (_, None) => *named.entry(name).or_insert(language.rules_named(name)),
                    };
                    self.step(source, step, rules, judgement, &proved[from..])
                }
            };
            proved.truncate(from);
            match outcome {
                Ok((mark, theorem)) => {
                    marks[at] = mark;
                    proved.push(theorem);
                }
                Err(setback) => {
                    marks[at] = setback.mark();
                    proved.extend(judgements[at].map(Theorem::assume));
                    setbacks.push((at, setback));
                }
            }
            // The premise that leaves a step unchecked is wrong or a hole, and has lowered the verdict to suit.
            if marks[at] != Mark::Unchecked {
                checked.lower(marks[at].verdict());
            }
            if let Mark::Cited(verdict) = marks[at] {
                checked.cites.push(name.to_owned());
                setbacks.extend((verdict != Verdict::Valid).then_some((at, Setback::Inherited(verdict))));
            }
        }
        let written = Written { tree, judgements, marks };
        // What is asked of Z3 for the sake of a message is no obligation.
        let record = self.prover.swap_record(None);
        self.blame(source, &written, setbacks, checked);
        self.prover.swap_record(record);
        self.refuse_broken_calls(source, &written, checked);
        checked.steps += written.marks.len();
        checked.written.push(written);
        proved.pop()
    }

    /// The goal of a step that has a `?` in its judgement. With no `by`, the last `?` of `1 + 2 ⇓ ?` has been
    /// taken for the rule, and is given back to the judgement.
    fn unfilled_step(&mut self, source: &Source, step: &mut Step) -> Option<Term> {
        let (whole, end) = (step.judgement.to(step.name), step.judgement.end);
        let is_bare = step.by == By::Hole
            && end <= step.name.start
            && source.slice(Span { start: end, end: whole.end }).trim_start_matches([' ', '\t']) == "?";
        self.unfilled(source, step.judgement).or_else(|| {
            let goal = is_bare.then(|| self.unfilled(source, whole))??;
            (step.judgement, step.name) = (whole, Span { start: whole.end, end: whole.end });
            Some(goal)
        })
    }

    /// Refuses a tree that calls a function whose definition has an error, unless it is invalid already.
    fn refuse_broken_calls(&mut self, source: &Source, written: &Written, checked: &mut Checked) {
        if !self.prover.has_broken_function() || checked.falls_short() && checked.verdict() == Verdict::Invalid {
            return;
        }
        for (step, judgement) in written.tree.steps.iter().zip(&written.judgements) {
            if let Some(misuse) = judgement.and_then(|judgement| self.prover.broken_call(&self.terms, judgement)) {
                return checked
                    .add(Verifier::new(self.context(), source, step.judgement).misuse(step.judgement, misuse));
            }
        }
    }

    fn judgements(&mut self, source: &Source, root: Option<Term>, steps: &[Step]) -> Vec<Option<Term>> {
        let mut repeats = Repeats::new(&self.reader(), Sort::JUDGEMENT, steps.len());
        let read = |step: &Step| self.judgement_by(source, step.judgement, |reader, text| repeats.read(reader, text));
        std::iter::once(root).chain(steps[1..].iter().map(read)).collect()
    }

    fn judgement(&mut self, source: &Source, span: Span) -> Option<Term> {
        self.judgement_by(source, span, |reader, text| reader.read(text, Sort::JUDGEMENT).ok())
    }

    /// The judgement at `span`, where [`Scope::read`] would find no fault.
    #[inline]
    fn judgement_by<'t>(
        &mut self,
        source: &'t Source,
        span: Span,
        read: impl FnOnce(&mut Reader, &'t str) -> Option<Term>,
    ) -> Option<Term> {
        if !self.broken.is_empty() {
            self.avoids_broken_words(source, span).ok()?;
        }
        let judgement = read(&mut self.reader(), source.slice(span))?;
        self.refuse_property(judgement, span).ok()?;
        self.kernel().vet(judgement).err().is_none_or(|failure| failure.is_undecided()).then_some(judgement)
    }

    fn step(
        &mut self,
        source: &Source,
        step: &Step,
        rules: &[RuleId],
        judgement: Term,
        premises: &[Theorem],
    ) -> Result<(Mark, Theorem), Setback> {
        let by = step.by;
        if self.policy.forbids(&self.terms, by, judgement) {
            return Err(Setback::Forbidden);
        } else if self.terms.is_spent() {
            return Err(Setback::Search(Box::new(Outcome::Undecided(Gap::Budget))));
        } else if !rules.is_empty() || by == By::Any {
            let fitted = self.fit(rules, judgement, premises);
            return fitted.map(|(rule, theorem)| (Mark::Rule(rule), theorem)).map_err(Setback::Misfit);
        }
        match (by, self.facts.earlier().get(source.slice(step.name)).cloned()) {
            (By::Hole, _) => Err(Setback::Hole),
            (By::Name, None) => Err(Setback::UnknownName),
            (By::Name, Some(earlier)) if !earlier.lemmas.is_empty() => {
                let (cx, facts, policy) = self.context_and_facts();
                let instance =
                    Argument::new(cx, source, facts, policy, &[]).instance(&earlier.lemmas, judgement, premises);
                instance
                    .map(|theorem| (Mark::Cited(earlier.verdict), theorem))
                    .map_err(|(outcome, unmet)| Setback::Instance(outcome, unmet))
            }
            _ if !premises.is_empty() => Err(Setback::Premises),
            (By::Name, Some(earlier)) if earlier.theorems.is_empty() && earlier.verdict != Verdict::Valid => {
                Ok((Mark::Cited(earlier.verdict), Theorem::assume(judgement)))
            }
            (By::Name, Some(earlier)) => {
                let restated =
                    earlier.theorems.iter().find_map(|&theorem| self.kernel().restate(theorem, judgement).ok());
                restated.map(|theorem| (Mark::Cited(earlier.verdict), theorem)).ok_or(Setback::Citation)
            }
            _ => self.prove(judgement).map(|theorem| (Mark::Searched, theorem)).map_err(Setback::Search),
        }
    }
}
