//! Hands the steps of a derivation that are not right to `explain`. Their marks are settled by then.

use super::checked::{Checked, Mark, SHOWN, Written};
use super::scope::Scope;
use super::verdict::Verdict;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Source;
use crate::explain::{Claim, WrittenStep, logic};
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Sort, Term};
use crate::prove::reason;
use crate::prove::search::{Misfit, Outcome};
use crate::syntax::proof::{By, Step, Tree};

/// Why a step is not simply right.
pub enum Setback {
    Unreadable,
    /// Its judgement is this goal, which has a `?` to fill in.
    Unfilled(Term),
    UnknownName,
    Misfit(Misfit),
    Search(Box<Outcome>),
    /// It cites an item that proves something else.
    Citation,
    /// No instance of the theorem that it cites gives it. With the hypothesis that is lacking, if one is.
    Instance(reason::Outcome, Option<String>),
    /// It cites an item that is not valid.
    Inherited(Verdict),
    /// It has premises, and its reason takes none.
    Premises,
    Forbidden,
    Hole,
}

impl Setback {
    pub fn mark(&self) -> Mark {
        match self {
            Setback::Misfit(Misfit::Undecided(..)) => Mark::Undecided,
            Setback::Search(outcome) if matches!(**outcome, Outcome::Undecided(_)) => Mark::Undecided,
            Setback::Instance(reason::Outcome::Undecided(_), _) => Mark::Undecided,
            Setback::Inherited(verdict) => Mark::Cited(*verdict),
            Setback::Hole | Setback::Unfilled(_) => Mark::Hole,
            _ => Mark::Wrong,
        }
    }
}

impl Scope {
    /// Adds a fault for each of the first setbacks, errors before the rest.
    pub(super) fn blame(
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
        if let Some(warning) = self.explainer(source, root).misleading(root, Sort::JUDGEMENT) {
            checked.add(warning);
        }
    }

    fn fault(&mut self, source: &Source, written: &Written, at: usize, setback: Setback) -> Fault {
        let Step { judgement: span, by, name: place, .. } = written.tree.steps[at];
        let claim =
            |at: usize| Some(Claim { judgement: written.judgements[at]?, span: written.tree.steps[at].judgement });
        let names = self.facts.recent_names();
        let Some(conclusion) = claim(at) else {
            if let Setback::Unfilled(judgement) = setback {
                return self.explainer(source, span).unfilled(Claim { judgement, span }, by == By::Hole);
            }
            let mut fault = self.read(source, span, Sort::JUDGEMENT).err();
            // A step may have a `?`, so the slip is further on.
            if fault.as_ref().is_some_and(|own| source.slice(own.span) == "?") {
                fault = self.goal(source, span).err().or(fault);
            }
            return self.explainer(source, span).unreadable(span, fault, &names);
        };
        let premises = written.tree.premises(at).filter_map(claim).collect();
        let (step, name) =
            (WrittenStep { conclusion, premises, name: (by == By::Name).then_some(place) }, source.slice(place));
        if let (Setback::UnknownName, Some(fault)) = (&setback, self.facts.lapsed(name, place)) {
            return fault;
        }
        let (language, cited) = (
            self.language.clone(),
            self.facts.earlier().get(name).and_then(|earlier| earlier.theorems.first().copied()),
        );
        let mut explainer = self.explainer(source, span);
        match setback {
            Setback::Unreadable | Setback::Unfilled(_) | Setback::UnknownName => {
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
                let message =
                    format!("{} proves {proved}, not {}", quoted(name), explainer.quote(conclusion.judgement));
                let excerpts =
                    cited.and_then(|theorem| explainer.excerpts(RuleId(0), theorem.judgement(), conclusion.judgement));
                Fault::error(Code::Citation, span, message).hints(excerpts)
            }
            Setback::Instance(reason::Outcome::Undecided(limit), _) => logic::undecided(span, Some(limit)),
            Setback::Instance(_, unmet) => Fault::error(
                Code::Citation,
                span,
                format!("this is no instance of {} with these premises", quoted(name)),
            )
            .hints(unmet.map(|own| format!("it needs the premise `{own}`"))),
            Setback::Inherited(verdict) => {
                Fault::warning(Code::Citation, span, format!("this step cites {}, which is {verdict}", quoted(name)))
            }
            Setback::Premises => {
                Fault::error(Code::ExtraPremise, span, format!("a step `by {name}` takes no premises"))
                    .label(step.premises[0].span, "one too many")
            }
            Setback::Forbidden => self.policy.forbidden(by, span),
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
