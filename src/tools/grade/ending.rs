//! A goal `c stuck` or `c loops`, which asks for a trace from `c` with that ending.

use super::goal::{Goal, GoalForm, TRIAL_BUDGET, unfinished};
use super::partial::{Attempt, Credit, Unmeasured};
use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Scope, Verdict};
use crate::kernel::term::Term;
use crate::prove::Way;
use crate::syntax::phrase::Vocabulary;
use crate::syntax::proof::ItemKind;
use crate::syntax::proof::trace::Ending;

pub struct EndingGoal {
    pub ending: Ending,
    /// The text of the configuration.
    pub start: String,
    /// Any run from there.
    pub open: Goal,
    /// The run that partial credit is measured along: to a stuck configuration, or to the last one before a repetition.
    /// If search found none, it is a run to the end.
    pub way: Box<Goal>,
}

impl EndingGoal {
    /// The place of the configuration and the ending, if the text at `span` has that shape.
    pub fn split(source: &Source, span: Span) -> Option<(Span, Ending)> {
        let (start, word) = source.slice(span).rsplit_once(char::is_whitespace)?;
        let ending = [Ending::Stuck, Ending::Loops].into_iter().find(|ending| ending.word() == word)?;
        Some((source.span(start.trim_end()), ending))
    }

    /// Reads the configuration at `span`. If `is_tested`, it makes sure that search does not show the goal to be false.
    pub fn read(
        scope: &mut Scope,
        source: &Source,
        span: Span,
        ending: Ending,
        is_tested: bool,
    ) -> Result<EndingGoal, Fault> {
        let (language, word) = (scope.language.clone(), ending.word());
        let run = scope.run_goal(source, span)?;
        let start = language.leg(&scope.terms, run).map(|leg| leg.source);
        let Some(start) = start.filter(|_| scope.goal(source, span).is_err()) else {
            return Err(Fault::error(
                Code::Assignment,
                span,
                format!("only a configuration may stand before `{word}`"),
            ));
        };
        let mut context = scope.context();
        context.limits.budget = context.limits.budget.min(TRIAL_BUDGET);
        let mut open = Goal::run(run, false);
        let way = match is_tested.then(|| context.way_to(ending, start)) {
            None => Goal::run(run, true),
            Some(Way::Found(way)) => Goal::run(way, false),
            Some(Way::Unknown) => {
                open.warning = Some(unfinished(source, span));
                Goal::run(run, true)
            }
            Some(Way::None) => {
                let why =
                    if ending == Ending::Stuck { "no run from here gets stuck" } else { "every run from here ends" };
                return Err(Fault::error(Code::FalseClaim, span, format!("this goal is false: {why}")));
            }
        };
        Ok(EndingGoal { ending, start: source.slice(span).to_owned(), open, way: Box::new(way) })
    }

    pub fn warning(&self) -> Option<&Diagnostic> {
        self.open.warning.as_ref()
    }

    /// Why an answer is not what was asked for. The checker has judged its steps, and the ending that it claims.
    pub fn objection(&self, scope: &mut Scope, names: &Vocabulary, source: &Source, answer: &Checked) -> Option<Fault> {
        let word = self.ending.word();
        if answer.item.kind != ItemKind::Trace {
            let fault = Fault::error(Code::NotAllowed, answer.item.keyword, "only a `trace` can have an ending");
            return Some(fault.help(format!("this problem asks for a trace whose last line is `{word}`")));
        } else if (answer.verdict() == Verdict::Valid || !answer.theorems.is_empty())
            && let Err(fault) = self.open.conclusion(scope, names, source, answer)
        {
            return Some(fault);
        }
        match answer.trace()?.ending {
            Some((own, ..)) if own == self.ending => None,
            Some((own, span, _)) => {
                let message = format!("this trace ends with `{}`, and the goal asks for `{word}`", own.word());
                Some(Fault::error(Code::WrongGoal, span, message))
            }
            None => Some(
                Fault::warning(Code::Hole, answer.heading, "this trace does not say how it ends")
                    .help(format!("go on until it can have a last line `{word}`")),
            ),
        }
    }

    /// What an attempt earns by the steps that it has right. The ending counts as one more step.
    pub fn credit(&self, scope: &mut Scope, attempt: &Attempt) -> Result<Option<Credit>, Unmeasured> {
        Ok(self.way.credit(scope, attempt)?.map(Credit::with_ending))
    }
}

impl Goal {
    fn run(judgement: Term, to_the_end: bool) -> Goal {
        Goal { judgement, shape: GoalForm::Run { to_the_end }, skeleton: String::new(), weakest: None, warning: None }
    }
}
