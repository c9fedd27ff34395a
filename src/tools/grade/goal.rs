//! A goal that is a judgement: whether it can be answered, and whether a conclusion answers it.

use super::listing::Listing;
use super::weakest::too_strong;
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

pub const NO_TRIPLE: &str = "this goal is no triple";

pub struct Goal {
    pub judgement: Term,
    pub shape: GoalForm,
    /// The text of a triple or a procedure, with a hole for each annotation that it lacks.
    pub skeleton: String,
    /// What the answer's precondition must be equivalent to, if the problem asks for the weakest.
    pub weakest: Option<Term>,
    /// For the instructor: that search finds it stuck, or cannot finish it.
    pub warning: Option<Diagnostic>,
}

pub enum GoalForm {
    /// `a →* b` or `a →^k b`.
    Run {
        /// Whether `b` has an unknown, and must be a configuration to which no rule applies.
        to_the_end: bool,
    },
    Triple {
        needs_annotations: bool,
        /// Whether it has `old(x)`, which only a program can say.
        has_old_values: bool,
    },
    /// That the procedure of this name meets its contract.
    Procedure {
        name: String,
    },
    /// One transition.
    Step,
    Other,
}

impl Goal {
    /// The goal that reads as `written`, and is at `span`.
    pub fn new(scope: &mut Scope, source: &Source, span: Span, written: Term) -> Goal {
        let form = scope.prover.operators().read(&scope.terms, written);
        if !matches!(form, Some((Operator::Partial | Operator::Total, _))) {
            return Goal {
                judgement: written,
                shape: shape(scope, written),
                skeleton: String::new(),
                weakest: None,
                warning: None,
            };
        }
        let judgement = scope.context().with_old_values(written);
        let listing = Listing::read(scope, source, as_program(span));
        let shape =
            GoalForm::Triple { needs_annotations: listing.needs_annotations(), has_old_values: judgement != written };
        Goal { judgement, shape, skeleton: listing.with_holes(source), weakest: None, warning: None }
    }

    /// The goal that is a `procedure` item, if nothing shows it to be false.
    pub fn procedure(
        checker: &Checker,
        scope: &mut Scope,
        source: &Source,
        item: Item,
    ) -> Result<Goal, Vec<Diagnostic>> {
        let (listing, name) = (Listing::read(scope, source, item), item.name.unwrap_or(item.keyword));
        let placed = |fault: Fault| vec![fault.place(source).in_file(source.name())];
        let mistakes = mistakes_of_code(checker, scope.clone(), source, item, listing.needs_annotations());
        if !mistakes.is_empty() {
            return Err(mistakes);
        } else if let Some(end) = listing.open_end() {
            return Err(placed(Fault::error(Code::Assignment, end, "a goal must give the procedure's whole contract")));
        }
        let judgement = listing.conclusion.filter(|_| listing.program.is_some());
        let judgement =
            judgement.ok_or_else(|| placed(Fault::error(Code::Assignment, name, "this procedure is unfinished")))?;
        let (shape, skeleton) =
            (GoalForm::Procedure { name: source.slice(name).to_owned() }, listing.with_holes(source));
        scope.terms = listing.scope.terms;
        Ok(Goal { judgement, shape, skeleton, weakest: None, warning: None })
    }

    /// Takes only the weakest precondition from now on, or else says why the goal, which is at `span`, has none.
    pub fn ask_for_weakest(&mut self, scope: &mut Scope, source: &Source, span: Span) -> Result<(), &'static str> {
        let GoalForm::Triple { needs_annotations, .. } = self.shape else { return Err(NO_TRIPLE) };
        let mut listing = Listing::read(scope, source, as_program(span));
        if scope.terms.args(self.judgement)[1..].iter().any(|&part| scope.terms.has_var(part)) {
            return Err("this goal has a `?` outside its precondition");
        } else if needs_annotations {
            return Err("this goal has a loop");
        }
        let program = listing.program.ok_or("the rules give none for this goal's code")?;
        if program.points[0].assertion.is_some() {
            return Err("this goal gives its precondition");
        }
        self.weakest =
            Some(listing.scope.context().weakest(&program).ok_or("the rules give none for this goal's code")?);
        scope.terms = listing.scope.terms;
        Ok(())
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
        if let GoalForm::Procedure { .. } = goal.shape {
            return Ok(goal);
        } else if let GoalForm::Triple { needs_annotations, .. } = goal.shape {
            let needs_more = needs_annotations || scope.terms.is_open(judgement);
            let mistakes = mistakes_of_code(checker, trial, source, as_program(span), needs_more);
            return if mistakes.is_empty() { Ok(goal) } else { Err(mistakes) };
        }
        let mut solutions = goal.solve(&mut trial, judgement);
        if solutions.found.is_empty() && is_midway(&mut trial, judgement, solutions.is_complete()) {
            goal.shape = GoalForm::Run { to_the_end: false };
            solutions = goal.solve(&mut trial, judgement);
        }
        goal.warning = match (solutions.found.first(), &solutions.end) {
            (Some(run), _) if goal.ends_stuck(&mut trial, run.conclusion()) => {
                let fault = Fault::warning(Code::Assignment, span, "search finds that this run gets stuck");
                Some(
                    fault
                        .help("if that is meant, the goal can be `CONFIGURATION stuck`")
                        .place(source)
                        .in_file(source.name()),
                )
            }
            (None, Some(Outcome::Undecided(_))) => Some(unfinished(source, span)),
            _ => None,
        };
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

    /// Whether the goal leaves the end of a run open, and this solution ends in a configuration that is not final.
    fn ends_stuck(&self, scope: &mut Scope, run: Term) -> bool {
        let language = scope.language.clone();
        let Some(end) = language.leg(&scope.terms, run).map(Leg::end) else { return false };
        matches!(self.shape, GoalForm::Run { to_the_end: true })
            && !end.relation.finals.is_empty()
            && scope.context().is_final(end) == Ok(false)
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
        let place = root(answer).unwrap_or(answer.heading);
        if let Some(conclusion) = conclusions.iter().copied().find(is_goal) {
            let fault = self.weakest.and_then(|weakest| too_strong(scope, source, place, weakest, conclusion));
            return fault.map_or(Ok(conclusion), Err);
        }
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

/// The form of a goal that has no code to verify.
fn shape(scope: &Scope, judgement: Term) -> GoalForm {
    match scope.language.leg(&scope.terms, judgement) {
        Some(run) if !run.is_step() => GoalForm::Run { to_the_end: scope.is_open_run(judgement) },
        Some(_) => GoalForm::Step,
        None => GoalForm::Other,
    }
}

fn as_program(triple: Span) -> Item {
    Item { kind: ItemKind::Program, keyword: triple, name: Some(triple), body: triple }
}

/// Checks a program or a procedure. If it needs annotations, Z3 is not asked, and only its text can be wrong.
fn mistakes_of_code(checker: &Checker, scope: Scope, source: &Source, item: Item, needs_more: bool) -> Vec<Diagnostic> {
    let mut session = Session::resume(checker, source, scope.with_quota(u64::MAX, u32::from(!needs_more)));
    let is_mistake = |fault: &Fault| {
        fault.severity == Severity::Error
            && if fault.counterexample.is_some() {
                !needs_more
            } else {
                // A triple that is no program may still have a tree.
                item.kind == ItemKind::Procedure || [Code::Type, Code::UnknownFunction].contains(&fault.code)
            }
    };
    let faults = session.item(item).into_iter().flat_map(|checked| checked.faults).filter(is_mistake);
    let faults = faults.map(|fault| if fault.counterexample.is_some() { false_goal(fault) } else { fault });
    faults.map(|fault| fault.place(source).in_file(source.name())).collect()
}

/// The warning on a goal that search could neither answer nor show to be false.
pub fn unfinished(source: &Source, span: Span) -> Diagnostic {
    let fault = Fault::warning(Code::Undecided, span, "a short search cannot finish this goal");
    fault.help("make sure that it has an answer").place(source).in_file(source.name())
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
