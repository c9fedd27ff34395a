//! Checks a written derivation, each step on its own against its premises as written.
//!
//! A step that fails is taken as a hypothesis from there on, so its neighbours are not blamed and
//! no theorem forgets it. Messages are made afterwards, and only for the steps that are shown.

use rustc_hash::FxHashMap;

use super::checked::SHOWN;
use super::{Checked, Mark, Scope, Verdict, Written};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::explain::{Claim, WrittenStep};
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Sort, Term};
use crate::prove::search::{Misfit, Outcome};
use crate::syntax::phrase::{Reader, Repeats};
use crate::syntax::proof::{self, By, Habits, Step, Tree};

/// Why a step is not simply right.
enum Setback {
    Unreadable,
    UnknownName,
    Misfit(Misfit),
    Search(Box<Outcome>),
    /// It cites an item that proves something else.
    Citation,
    /// It cites an item that is not valid.
    Inherited(Verdict),
    /// It has premises, and its reason takes none.
    Premises,
    Forbidden,
    Hole,
}

impl Setback {
    fn mark(&self) -> Mark {
        match self {
            Setback::Misfit(Misfit::Undecided(..)) => Mark::Undecided,
            Setback::Search(outcome) if matches!(**outcome, Outcome::Undecided(_)) => Mark::Undecided,
            Setback::Inherited(verdict) => Mark::Cited(*verdict),
            Setback::Hole => Mark::Hole,
            _ => Mark::Wrong,
        }
    }
}

impl Scope {
    pub(crate) fn trees(&mut self, source: &Source, body: Span) -> Vec<Result<Tree, Fault>> {
        let language = self.language.clone();
        let starts_with_brace = language.starts_with_brace();
        let has_premises =
            &|name: &str| language.rules_named(name).iter().map(|&rule| !language.rule(rule).premises.is_empty()).max();
        let lacks_rule = &mut |span| {
            let names = self.recent_names();
            self.explainer(source, span).lacks_rule(span, &names)
        };
        proof::trees(source, body, Habits { starts_with_brace, has_premises, lacks_rule })
    }

    /// Checks a `proof` item, which is one derivation.
    pub(super) fn proof(&mut self, source: &Source, checked: &mut Checked) {
        let trees: Result<Vec<Tree>, Fault> = self.trees(source, checked.item.body).into_iter().collect();
        let mut trees = match trees {
            Ok(trees) => trees.into_iter(),
            Err(fault) => return checked.add(fault),
        };
        match (trees.next(), trees.next()) {
            (Some(tree), None) => {
                let swept = self.sweep(source, &[&tree]).pop().flatten();
                self.conclude(source, tree, swept, checked);
            }
            (Some(first), Some(_)) if first.is_drawn => checked.add(
                Fault::error(
                    Code::Layout,
                    first.steps[0].judgement,
                    "this judgement is not above a bar, and is not the conclusion",
                )
                .help("a bar reaches under each of its premises, on the next line"),
            ),
            (_, Some(second)) => checked.add(
                Fault::error(
                    Code::Layout,
                    second.steps[0].judgement,
                    "this step is not a premise of any other, and a proof has one conclusion",
                )
                .help("the conclusion comes first, and each premise is indented under the step that it supports"),
            ),
            (None, _) => checked.add(Fault::warning(Code::Hole, checked.heading, "this proof has no steps yet")),
        }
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
        tree: Tree,
        root: Option<Term>,
        checked: &mut Checked,
    ) -> Option<Theorem> {
        let judgements = self.judgements(source, root, &tree.steps);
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
                None => Err(Setback::Unreadable),
                Some(judgement) if read < all => Ok((Mark::Unchecked, Theorem::assume(judgement))),
                Some(judgement) => {
                    let rules = match (step.by, named.get(name)) {
                        (By::Any, _) => language.rules_for(&self.terms, judgement),
                        (_, Some(&rules)) => rules,
                        (_, None) => *named.entry(name).or_insert(language.rules_named(name)),
                    };
                    self.step(step.by, name, rules, judgement, &proved[from..])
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
            checked.verdict = checked.verdict.min(marks[at].verdict());
            if let Mark::Cited(verdict) = marks[at] {
                checked.cites.push(name.to_owned());
                setbacks.extend((verdict != Verdict::Valid).then_some((at, Setback::Inherited(verdict))));
            }
        }
        let written = Written { tree, judgements, marks };
        // What is asked of Z3 for the sake of a message is no obligation.
        let record = self.prover.swap_record(None);
        self.explain(source, &written, setbacks, checked);
        self.prover.swap_record(record);
        checked.steps += written.marks.len();
        checked.written.push(written);
        proved.pop()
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
        self.kernel().vet(judgement).err().is_none_or(|failure| failure.is_undecided()).then_some(judgement)
    }

    fn step(
        &mut self,
        by: By,
        name: &str,
        rules: &[RuleId],
        judgement: Term,
        premises: &[Theorem],
    ) -> Result<(Mark, Theorem), Setback> {
        if self.forbids(by, judgement) {
            return Err(Setback::Forbidden);
        } else if self.terms.is_spent() {
            return Err(Setback::Search(Box::new(Outcome::Undecided(crate::prove::search::Gap::Budget))));
        } else if !rules.is_empty() || by == By::Any {
            let fitted = self.fit(rules, judgement, premises);
            return fitted.map(|(rule, theorem)| (Mark::Rule(rule), theorem)).map_err(Setback::Misfit);
        }
        match (by, self.earlier.get(name).cloned()) {
            (By::Hole, _) => Err(Setback::Hole),
            (By::Name, None) => Err(Setback::UnknownName),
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

    /// Adds a fault for each of the first setbacks, errors before the rest.
    fn explain(
        &mut self,
        source: &Source,
        written: &Written,
        mut setbacks: Vec<(usize, Setback)>,
        checked: &mut Checked,
    ) {
        setbacks.sort_by_key(|(at, setback)| (setback.mark() != Mark::Wrong, written.tree.steps[*at].judgement.start));
        let room = SHOWN.saturating_sub(checked.faults.len());
        checked.omitted += setbacks.len().saturating_sub(room);
        for (at, setback) in setbacks.into_iter().take(room) {
            let fault = self.fault(source, written, at, setback);
            checked.add(fault);
        }
        self.warn_if_misleading(source, &written.tree, checked);
    }

    pub(super) fn warn_if_misleading(&mut self, source: &Source, tree: &Tree, checked: &mut Checked) {
        let root = tree.steps[0].judgement;
        self.explainer(source, root)
            .misleading(root, Sort::JUDGEMENT)
            .into_iter()
            .for_each(|warning| checked.add(warning));
    }

    /// The names of the latest items, for hints.
    fn recent_names(&self) -> Vec<String> {
        self.earlier.keys().rev().take(100).cloned().collect()
    }

    fn fault(&mut self, source: &Source, written: &Written, at: usize, setback: Setback) -> Fault {
        let Step { judgement: span, by, name: place, .. } = written.tree.steps[at];
        let claim =
            |at: usize| Some(Claim { judgement: written.judgements[at]?, span: written.tree.steps[at].judgement });
        let names = self.recent_names();
        let Some(conclusion) = claim(at) else {
            let fault = self.read(source, span, Sort::JUDGEMENT).err();
            return self.explainer(source, span).unreadable(span, fault, &names);
        };
        let premises = written.tree.premises(at).filter_map(claim).collect();
        let (step, name) =
            (WrittenStep { conclusion, premises, name: (by == By::Name).then_some(place) }, source.slice(place));
        let (language, cited) =
            (self.language.clone(), self.earlier.get(name).and_then(|earlier| earlier.theorems.first().copied()));
        let mut explainer = self.explainer(source, span);
        match setback {
            Setback::Unreadable | Setback::UnknownName => {
                explainer.unknown_name(&step, names.iter().map(String::as_str))
            }
            Setback::Misfit(Misfit::Wrong) if by == By::Any => {
                explainer.step(&step, language.rules_for(explainer.terms, conclusion.judgement))
            }
            Setback::Misfit(Misfit::Wrong) => match explainer.step(&step, language.rules_named(name)) {
                fault if fault.code == Code::MissingPremise => {
                    fault.hints(self.misplaced(source, written, at, language.rules_named(name)))
                }
                fault => fault,
            },
            Setback::Misfit(Misfit::Undecided(gap)) => explainer.undecided(span, "this step", &gap),
            Setback::Search(outcome) => explainer.unproved(span, conclusion.judgement, conclusion, &outcome),
            Setback::Citation => {
                let proved = cited.map_or("no judgement".to_owned(), |theorem| explainer.quote(theorem.judgement()));
                Fault::error(
                    Code::Citation,
                    span,
                    format!("{} proves {proved}, not {}", quoted(name), explainer.quote(conclusion.judgement)),
                )
            }
            Setback::Inherited(verdict) => {
                Fault::warning(Code::Citation, span, format!("this step cites {}, which is {verdict}", quoted(name)))
            }
            Setback::Premises => {
                Fault::error(Code::ExtraPremise, span, format!("a step `by {name}` takes no premises"))
                    .label(step.premises[0].span, "one too many")
            }
            Setback::Forbidden => self.forbidden(by, span),
            Setback::Hole => explainer.hole(conclusion),
        }
    }

    /// A nearby step that would mend this one as a further premise: the next, or one that is a level too deep.
    fn misplaced(&mut self, source: &Source, written: &Written, at: usize, rules: &[RuleId]) -> Option<String> {
        let (tree, judgement) = (&written.tree, written.judgements[at].filter(|_| !written.tree.is_drawn)?);
        let assumed = |step: usize| written.judgements.get(step).copied().flatten().map(Theorem::assume);
        let deeper = tree.premises(at).flat_map(|premise| tree.premises(premise));
        let step = deeper.take(8).chain([tree.steps[at].end as usize]).find(|&other| {
            let premises: Option<Vec<Theorem>> = tree.premises(at).chain([other]).map(assumed).collect();
            premises.is_some_and(|all| self.searching(|search| search.briefly().fit(rules, judgement, &all)).is_ok())
        })?;
        let line = source.line(tree.steps[step].judgement.start);
        Some(format!("the step on line {line} would do: indent it as a premise of this one"))
    }
}
