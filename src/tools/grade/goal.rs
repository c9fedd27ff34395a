//! A goal that is a judgement: whether it can be answered, and whether a conclusion answers it.

use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Checker, Scope, Session, Verdict};
use crate::explain::Claim;
use crate::kernel::language::{Leg, Length};
use crate::kernel::term::{Head, Sort, Term};
use crate::prove::Objection;
use crate::prove::search::{Outcome, Solutions};
use crate::solver::Operator;
use crate::syntax::phrase::{Printer, Vocabulary};
use crate::syntax::proof::{Item, ItemKind};

/// Every command checks the assignment first, so the search for a goal's proof has a small budget.
pub const TRIAL_BUDGET: u64 = 500_000;

pub struct Goal {
    pub judgement: Term,
    pub shape: GoalForm,
}

pub enum GoalForm {
    /// `a →* b` or `a →^k b`.
    Run {
        /// Whether `b` has an unknown, and must be a configuration to which no rule applies.
        to_the_end: bool,
    },
    Triple {
        has_loop: bool,
        is_total: bool,
    },
    /// One transition.
    Step,
    Other,
}

impl Goal {
    pub fn new(scope: &Scope, judgement: Term) -> Goal {
        Goal { judgement, shape: shape(scope, judgement) }
    }

    /// Makes sure that nothing shows the goal, which is at `span`, to be false.
    pub fn tested(
        self,
        checker: &Checker,
        scope: &Scope,
        source: &Source,
        span: Span,
    ) -> Result<Goal, Vec<Diagnostic>> {
        let placed = |fault: Fault| vec![fault.place(source).in_file(source.name())];
        let (judgement, mut goal) = (self.judgement, self);
        if scope.terms.is_opaque(judgement) {
            return Err(placed(Fault::error(Code::Assignment, span, "any judgement at all would answer this goal")));
        }
        let mut trial = scope.clone();
        trial.limits.budget = trial.limits.budget.min(TRIAL_BUDGET);
        if let GoalForm::Triple { has_loop, .. } = goal.shape {
            let mistakes = mistakes_of_triple(checker, trial, source, span, has_loop || scope.terms.is_open(judgement));
            return if mistakes.is_empty() { Ok(goal) } else { Err(mistakes) };
        }
        let mut solutions = goal.solve(&mut trial, judgement);
        if solutions.found.is_empty() && is_midway(&mut trial, judgement, solutions.is_complete()) {
            goal.shape = GoalForm::Run { to_the_end: false };
            solutions = goal.solve(&mut trial, judgement);
        }
        let Some(outcome @ Outcome::Impossible(_)) = solutions.end else {
            return Ok(goal);
        };
        Err(placed(match goal.shape {
            GoalForm::Run { to_the_end } => {
                let why = if to_the_end { "every run from here goes on for ever" } else { "no run leads there" };
                Fault::error(Code::NoDerivation, span, format!("this goal is false: {why}"))
            }
            _ => {
                false_goal(trial.explainer(source, span).unproved(span, judgement, Claim { judgement, span }, &outcome))
            }
        }))
    }

    /// Searches for one derivation of a judgement that asks for what this goal does.
    pub fn solve(&self, scope: &mut Scope, judgement: Term) -> Solutions {
        match self.shape {
            GoalForm::Run { to_the_end: true } => scope.context().normal_forms(judgement, 1),
            _ => scope.searching(|search| search.solutions(judgement, 1)),
        }
    }

    /// The conclusion of the answer that is this goal, or else the fault. Messages use the
    /// assignment's abbreviations, since the student's may be what hides the difference.
    pub fn conclusion(
        &self,
        scope: &mut Scope,
        names: &Vocabulary,
        source: &Source,
        answer: &Checked,
    ) -> Result<Term, Fault> {
        let conclusions: Vec<Term> = answer.theorems.iter().map(|theorem| theorem.judgement()).collect();
        let is_goal = |&found: &Term| scope.searching(|search| search.is_instance(self.judgement, found));
        if let Some(conclusion) = conclusions.iter().copied().find(is_goal) {
            return Ok(conclusion);
        }
        let place = root(answer).unwrap_or(answer.heading);
        let fault = Fault::error(Code::WrongGoal, place, "this does not conclude the goal that was set");
        let is_alike = |&found: &Term| scope.terms.head(found) == scope.terms.head(self.judgement);
        let Some(found) = conclusions.iter().copied().find(is_alike).or(conclusions.first().copied()) else {
            return Err(fault);
        };
        let (wanted, written) = difference(scope, self.judgement, found);
        let ascii = source.slice(answer.item.body).is_ascii();
        let printer = Printer::new(&scope.language.grammar, &scope.terms).naming(names).ascii(ascii);
        let fault = fault.help(format!("the goal is {}", printer.quote(self.judgement)));
        Err(fault.help(if written == found {
            format!("this concludes {}", printer.quote(found))
        } else {
            format!("this has {} where the goal has {}", printer.quote(written), printer.quote(wanted))
        }))
    }

    /// The fault of a run that should go to the end, and does not.
    pub fn early_stop(&self, scope: &mut Scope, source: &Source, answer: &Checked, run: Term) -> Option<Fault> {
        if !matches!(self.shape, GoalForm::Run { to_the_end: true }) || answer.verdict() == Verdict::Invalid {
            return None;
        }
        let (language, place) = (scope.language.clone(), last_line(answer));
        let end = language.leg(&scope.terms, run)?.end();
        let objection = scope.context().normal(end).err()?;
        let (mut explainer, what) = (scope.explainer(source, place), "whether the run ends here");
        let unknown = if let Objection::Unknown(outcome) = objection { Some(*outcome) } else { None };
        Some(match unknown {
            Some(Outcome::Arbitrary(phrase)) => explainer.arbitrary(place, what, phrase),
            Some(Outcome::Undecided(gap)) => explainer.undecided(place, what, &gap),
            _ => {
                let message = format!("the run stops early: {} can take another step", explainer.quote(end.phrase));
                Fault::error(Code::WrongGoal, place, message)
                    .help("the goal asks for a configuration to which no rule applies")
            }
        })
    }
}

/// Whether a goal `a →* b`, for which search has found no normal form, spells out a configuration on the
/// way, as `⟨y := 1, ?⟩` does. It does if some of `b` is given, and `b` cannot be normal or cannot be final.
fn is_midway(scope: &mut Scope, goal: Term, is_never_normal: bool) -> bool {
    let language = scope.language.clone();
    let Some(run @ Leg { length: Length::Any, target, .. }) = language.leg(&scope.terms, goal) else { return false };
    let is_unknown = |&part: &Term| matches!(scope.terms.head(part), Head::Var(..));
    if !scope.terms.has_var(target) || is_unknown(&target) || scope.terms.args(target).iter().all(is_unknown) {
        return false;
    }
    // A goal that the start itself would answer is not meant so.
    if scope.searching(|search| search.is_instance(target, run.source.phrase)) {
        return false;
    }
    is_never_normal || !run.source.relation.finals.is_empty() && scope.context().is_final(run.end()) == Ok(false)
}

/// Where a derivation states its conclusion.
fn root(answer: &Checked) -> Option<Span> {
    let written = answer.written.first().filter(|_| matches!(answer.item.kind, ItemKind::Proof | ItemKind::Bare))?;
    Some(written.tree.steps[0].judgement)
}

/// Where the last configuration of a run is written.
fn last_line(answer: &Checked) -> Span {
    let last = answer.trace().and_then(|trace| trace.lines.last()).map(|line| line.text.configuration);
    last.or(root(answer)).unwrap_or(answer.heading)
}

fn shape(scope: &Scope, judgement: Term) -> GoalForm {
    let (terms, operators) = (&scope.terms, scope.prover.operators());
    let operator = |phrase| operators.read(terms, phrase).map(|(operator, _)| operator);
    match (scope.language.leg(terms, judgement), operator(judgement)) {
        (Some(run), _) if !run.is_step() => GoalForm::Run { to_the_end: scope.is_open_run(judgement) },
        (_, Some(triple @ (Operator::Partial | Operator::Total))) => GoalForm::Triple {
            has_loop: terms.parts(judgement).any(|part| operator(part) == Some(Operator::While)),
            is_total: triple == Operator::Total,
        },
        (Some(_), _) => GoalForm::Step,
        _ => GoalForm::Other,
    }
}

/// Checks a triple as a program. If it needs annotations, Z3 is not asked, and only its text can be wrong.
fn mistakes_of_triple(
    checker: &Checker,
    scope: Scope,
    source: &Source,
    span: Span,
    needs_more: bool,
) -> Vec<Diagnostic> {
    let mut session = Session::resume(checker, source, scope.with_quota(u64::MAX, u32::from(!needs_more)));
    let item = Item { kind: ItemKind::Program, keyword: span, name: Some(span), body: span };
    let is_mistake = |fault: &Fault| {
        fault.severity == Severity::Error
            && if fault.counterexample.is_some() {
                !needs_more
            } else {
                [Code::Type, Code::UnknownFunction].contains(&fault.code)
            }
    };
    let faults = session.item(item).into_iter().flat_map(|checked| checked.faults).filter(is_mistake);
    let faults = faults.map(|fault| if fault.counterexample.is_some() { false_goal(fault) } else { fault });
    faults.map(|fault| fault.place(source).in_file(source.name())).collect()
}

pub fn false_goal(mut fault: Fault) -> Fault {
    fault.message = format!("this goal is false: {}", fault.message);
    fault
}

/// The smallest parts of a goal and a judgement that hold their first difference.
fn difference(scope: &mut Scope, mut goal: Term, mut found: Term) -> (Term, Term) {
    while matches!(scope.terms.head(goal), Head::App(_)) && scope.terms.head(goal) == scope.terms.head(found) {
        let pairs = scope.terms.args_of(goal).into_iter().zip(scope.terms.args_of(found));
        let mut unlike = pairs.filter(|&(goal, found)| !scope.searching(|search| search.is_instance(goal, found)));
        match unlike.next() {
            Some(pair) if scope.terms.depth(goal) > 2 || scope.terms.sorts(goal).contains(Sort::JUDGEMENT) => {
                (goal, found) = pair
            }
            _ => break,
        }
    }
    (goal, found)
}
