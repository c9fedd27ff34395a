//! The faults of a whole item.

use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::explain::Explainer;
use crate::explain::misreading::caret_for_and;
use crate::kernel::Failure;
use crate::kernel::term::Doubt;
use crate::prove::hoare::{Program, Rejection, Unfit, Unmet, Verified};
use crate::solver::{Reason, unreadable};
use crate::syntax::program::Written;

/// How many tokens of a weakest precondition are shown.
const LONGEST: usize = 600;

impl ProgramExplainer<'_> {
    /// The warnings about an item, and why it has no theorem. Faults of the whole are placed at `name`.
    /// Beside them is the fault, if any, of each obligation that had to be tried on its own.
    pub fn faults(&mut self, name: Span, verified: &Verified) -> (Vec<Fault>, Vec<Option<Fault>>) {
        let mut faults = verified.remarks.clone();
        for (span, kind) in std::mem::take(&mut self.annotations) {
            let (text, sort) = (self.source.slice(span), self.sort(kind));
            faults.extend(caret_for_and(&mut self.reader(), text, span, sort));
        }
        faults.extend(verified.contradiction.map(|span| self.contradiction(span)));
        let mut outcomes = Vec::new();
        if let Some(program) = &verified.program {
            let start = program.points[0].span;
            if let Some(hole) = faults.iter_mut().find(|fault| fault.code == Code::Hole && fault.span == start) {
                hole.help.extend(self.weakest_hint(program));
            }
            faults.extend(self.impossible_assertions(program));
            faults.extend(self.dead_branches(program));
            if matches!(verified.theorem, Err(Rejection::Hole | Rejection::Refused(_))) {
                outcomes = self.diagnose(program);
            }
        }
        let failed: Vec<Fault> = outcomes.iter().flatten().cloned().collect();
        match &verified.theorem {
            Err(Rejection::Unreadable(errors)) => faults.extend(errors.iter().map(|error| self.misplaced_call(error))),
            Err(rejection) if failed.is_empty() && !matches!(rejection, Rejection::Hole) => {
                faults.push(self.rejection(name, rejection))
            }
            _ => faults.extend(failed),
        }
        faults.sort_by_key(|fault| fault.span.start);
        (faults, outcomes)
    }

    pub fn rejection(&mut self, place: Span, rejection: &Rejection) -> Fault {
        match *rejection {
            Rejection::Hole => Fault::warning(Code::Hole, place, "this is still to be filled in"),
            Rejection::Unreadable(ref faults) => faults[0].clone(),
            Rejection::Inapplicable(command, ref unmet) => self.inapplicable(command, unmet.as_deref()),
            Rejection::Refused((_, Failure::Refuted(assertion) | Failure::Unsettled(assertion))) => {
                self.implication(place, assertion)
            }
            Rejection::NoRule(ref step) | Rejection::Refused(ref step) => self.no_rule(place, step.clone()),
            Rejection::FalseLemma(statement, ref state) => {
                let matrix = self.prover.operators().matrix(self.terms, statement.term);
                self.refuted(Fault::error(Code::FalseImplication, statement.span, "this lemma is false"), matrix, state)
                    .hints(self.misbracketed(statement.term))
            }
            Rejection::UndecidedLemma { statement, ref reason, by_induction } => {
                let may_help = !by_induction && *reason == Reason::Budget;
                let advice = may_help.then(|| "a fact about a recursive function may need `by induction n`".into());
                self.undecided(statement.span, "this lemma", statement.term, reason).hints(advice)
            }
            Rejection::Function { name, body, measure, ref refusal } => self.refusal(name, body, measure, refusal),
        }
    }

    fn contradiction(&self, span: Span) -> Fault {
        let message = match self.prover.axioms().len() {
            1 => "this axiom is false, so anything follows from it",
            _ => "the axioms up to here are contradictory, so anything follows from them",
        };
        Fault::warning(Code::Unsatisfiable, span, message)
            .help("an axiom is taken to hold for all values of its variables")
    }

    /// The error, reworded if it is that a procedure's name is where only a variable or a function can be.
    fn misplaced_call(&mut self, error: &Fault) -> Fault {
        let name = self.source.slice(error.span);
        let (word, own) = (self.terms.symbol(name), self.own_name(name));
        let is_procedure = |&(_, phrase): &_| self.is_procedure(phrase) || Some(phrase) == own;
        if error.code != Code::Ambiguous
            || !self.vocabulary.get(word).is_some_and(|readings| readings.iter().any(is_procedure))
        {
            return error.clone();
        }
        Fault::error(
            Code::Syntax,
            error.span,
            format!("`{name}` is a procedure, so a call of it is a command of its own"),
        )
        .help(format!("write `t := {name}(…)` first, and use `t` here"))
    }

    fn inapplicable(&mut self, command: Written, unmet: Option<&Unmet>) -> Fault {
        let place = self.first_line(command.span);
        match unmet {
            Some(Unmet { failure: failure @ Failure::Doubt(_), .. }) => {
                self.no_rule(place, (command.term, failure.clone()))
            }
            Some(&Unmet { rule, condition: Some(at), ref bindings, ref failure }) => {
                let (source, ascii) = (self.source, self.ascii);
                let (reason, help) = Explainer { cx: self.reborrow(), source, ascii }.why(rule, at, bindings, failure);
                Fault::error(Code::SideCondition, place, reason).hints(help)
            }
            _ => Fault::error(
                Code::Annotation,
                place,
                format!("an annotated program cannot use {}", self.quote(command.term)),
            )
            .help("no rule works backwards over it from an assertion: write its derivation as a `proof`"),
        }
    }

    fn no_rule(&self, name: Span, (judgement, failure): Unfit) -> Fault {
        if let Failure::Doubt(Doubt::Arbitrary(phrase)) = failure {
            return self.misuse(name, unreadable(self.terms, phrase));
        } else if failure.is_undecided() {
            return Fault::warning(Code::Undecided, name, "this program's assertions grow too large to check")
                .help("put an assertion in the middle of each long run of commands");
        }
        let message = format!("`{}` has no rule for a step that this program needs", self.language.name);
        Fault::error(Code::Annotation, name, message).help(format!("the step concludes {}", self.quote(judgement)))
    }

    /// The weakest precondition, for a hole at the start of a program.
    fn weakest_hint(&mut self, program: &Program) -> Option<String> {
        let weakest = self.weakest(program)?;
        let simple = self.simplified(weakest);
        Some(format!("the weakest precondition is `{}`", self.printer().limit(LONGEST).text(simple)))
    }
}
