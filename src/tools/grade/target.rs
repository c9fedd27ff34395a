//! What a problem asks for, and which kinds of item may answer it.

use super::assignment::{Assignment, Form, Problem};
use super::ending::EndingGoal;
use super::goal::{Goal, GoalForm, NO_TRIPLE};
use super::reference::Design;
use super::theorem::Claim;
use crate::base::diagnostic::{Code, Diagnostic, Fault, listed};
use crate::base::source::{Source, Span};
use crate::check::{Checker, Scope, find_comments};
use crate::solver::Operator;
use crate::syntax::proof::trace::Ending;
use crate::syntax::proof::{ItemKind, outline};

pub enum Target {
    Judgement(Goal),
    Formula(Claim),
    /// A trace that is stuck, or loops.
    Ending(EndingGoal),
    /// Rules for a construct.
    Design(Design),
    /// Whatever a person is to mark.
    Manual,
}

impl Target {
    /// Reads the goal in the scope of the prelude. If `is_tested`, it makes sure that nothing shows it to be false.
    pub fn read(
        checker: &Checker,
        scope: &mut Scope,
        assignment: &Assignment,
        problem: &Problem,
        is_tested: bool,
    ) -> Result<Target, Vec<Diagnostic>> {
        if problem.manual.is_some() || problem.design.is_some() {
            return Target::without_goal(checker, scope, assignment, problem);
        }
        let source = problem.goal.source(&assignment.source);
        find_comments(&source, Some(&scope.language), |_| None);
        let placed = |fault: Fault| vec![fault.place(&source).in_file(source.name())];
        let span = source.span(source.text().trim());
        let judgement = scope.goal(&source, span);
        let ending = judgement.is_err().then(|| asked_ending(scope, &source, span)).flatten();
        let mut target = match (judgement, &outline(&source)[..], ending) {
            (Ok(judgement), ..) => Target::Judgement(Goal::new(scope, &source, span, judgement)),
            (_, &[item], _) if item.kind == ItemKind::Procedure => {
                Target::Judgement(Goal::procedure(checker, scope, &source, item)?)
            }
            (_, [item, second, ..], _) if item.kind == ItemKind::Procedure => {
                let fault = Fault::error(Code::Assignment, second.keyword, "a goal may have only one item");
                return Err(placed(fault.help("put what the procedure needs in the `prelude`")));
            }
            (_, _, Some((start, ending))) => {
                Target::Ending(EndingGoal::read(scope, &source, start, ending, is_tested).map_err(placed)?)
            }
            // Only a judgement has unknowns. Otherwise the reading that got further is the one that was meant.
            (Err(fault), ..) => Target::Formula(Claim::read(scope, &source).map_err(|other| {
                placed(if other.span.start > fault.span.start && !source.text().contains('?') { other } else { fault })
            })?),
        };
        if target.forms(problem).is_empty() {
            let forms: Vec<String> = problem.options.forms.iter().map(Form::to_string).collect();
            let fault =
                Fault::error(Code::Assignment, span, format!("no {} can prove this goal", listed(&forms, "or")));
            return Err(placed(
                fault.help("a trace proves `a ->* b` or `a ->^k b`, a program a Hoare triple, and a theorem a formula"),
            ));
        }
        let mut mistakes: Vec<Diagnostic> = Vec::new();
        if let Some(key) = problem.weakest {
            let asked = match &mut target {
                Target::Judgement(goal) => goal.ask_for_weakest(scope, &source, span),
                _ => Err(NO_TRIPLE),
            };
            mistakes.extend(asked.err().map(|why| {
                let fault = Fault::error(Code::Assignment, key, format!("`weakest` does not apply: {why}"));
                assignment.place(fault.help("it is for a goal `{ ? } C { B }` or `[ ? ] C [ B ]` with no loop in `C`"))
            }));
        }
        let target = match target {
            Target::Judgement(goal) => {
                mistakes.extend(keys_for_formulas(problem).map(|fault| assignment.place(fault)));
                if !mistakes.is_empty() {
                    return Err(mistakes);
                }
                Target::Judgement(if is_tested { goal.tested(checker, scope, &source, span)? } else { goal })
            }
            Target::Formula(mut claim) => {
                mistakes.extend(claim.require(scope, &problem.cases).into_iter().map(|fault| assignment.place(fault)));
                if is_tested && problem.prove_or_refute.is_none() {
                    mistakes.extend(claim.counterexample(scope, &source).into_iter().flat_map(placed));
                }
                Target::Formula(claim)
            }
            other => {
                mistakes.extend(keys_for_formulas(problem).map(|fault| assignment.place(fault)));
                other
            }
        };
        if mistakes.is_empty() { Ok(target) } else { Err(mistakes) }
    }

    /// A design, or a problem that is marked by hand.
    fn without_goal(
        checker: &Checker,
        scope: &Scope,
        assignment: &Assignment,
        problem: &Problem,
    ) -> Result<Target, Vec<Diagnostic>> {
        let keys = [
            ("cases", problem.cases.first().map(|first| first.span)),
            ("prove_or_refute", problem.prove_or_refute),
            ("weakest", problem.weakest),
        ];
        let faults = keys.into_iter().filter_map(|(key, span)| {
            Some(Fault::error(Code::Assignment, span?, format!("`{key}` is about a goal, and this problem has none")))
        });
        let both = problem.manual.filter(|_| problem.design.is_some());
        let both = both.map(|span| Fault::error(Code::Assignment, span, "a design is not marked by hand"));
        let mistakes: Vec<Diagnostic> = faults.chain(both).map(|fault| assignment.place(fault)).collect();
        match &problem.design {
            _ if !mistakes.is_empty() => Err(mistakes),
            Some(path) => Design::read(checker, &scope.language, assignment, path).map(Target::Design),
            None => Ok(Target::Manual),
        }
    }

    /// What the instructor should know of it. It may give the answer away.
    pub fn warning(&self) -> Option<&Diagnostic> {
        match self {
            Target::Judgement(goal) => goal.warning.as_ref(),
            Target::Ending(goal) => goal.warning(),
            Target::Design(design) => design.warning.as_ref(),
            Target::Formula(_) | Target::Manual => None,
        }
    }

    /// The word that the likeliest answer starts with.
    pub fn keyword(&self, problem: &Problem) -> String {
        match self {
            Target::Design(_) => "extend".to_owned(),
            _ => self.forms(problem).first().unwrap_or(&Form::Proof).to_string(),
        }
    }

    /// Keeps a submission from hiding a built-in function that the goal or a theorem of the prelude calls, in any notation.
    pub fn keep_meaning(&self, scope: &mut Scope) {
        let Scope { prover, terms, facts, .. } = scope;
        let mut phrases = match self {
            Target::Judgement(goal) => vec![goal.judgement],
            Target::Formula(claim) => claim.phrases(),
            Target::Ending(goal) => vec![goal.open.judgement],
            Target::Design(_) | Target::Manual => Vec::new(),
        };
        phrases.extend(facts.earlier().values().flat_map(|item| &item.theorems).map(|theorem| theorem.judgement()));
        // This is done for each student's variant, so the phrases are walked once, and not once for each name.
        let is_call = |part| matches!(prover.operators().read(terms, part), Some((Operator::Call, _)));
        phrases.retain(|&phrase| terms.parts(phrase).any(is_call));
        prover.keep(|prover, name| phrases.iter().any(|&phrase| prover.calls(terms, phrase, name)));
    }

    /// Whether an answer may be, or cite, an item of this kind. A trace would prove one transition with no work at all,
    /// so for such a goal, or for a formula, it has to be asked for. A theorem would skip the steps of a derivation.
    pub fn allows(&self, problem: &Problem, form: Form) -> bool {
        match (self, form, &problem.options.forms[..]) {
            (Target::Judgement(_) | Target::Ending(_), Form::Theorem, _) => false,
            (Target::Judgement(Goal { shape: GoalForm::Procedure { .. }, .. }), ..) if form != Form::Procedure => false,
            (Target::Judgement(Goal { shape: GoalForm::Step, .. }) | Target::Formula(_), Form::Trace, []) => false,
            (_, _, forms) => forms.is_empty() || forms.contains(&form),
        }
    }

    /// The forms of answer that the problem allows and that can prove this goal, the likeliest first.
    /// A problem with no goal has none.
    pub fn forms(&self, problem: &Problem) -> Vec<Form> {
        let fitting: &[Form] = match self {
            Target::Formula(_) => &[Form::Theorem],
            Target::Ending(_) => &[Form::Trace],
            Target::Design(_) | Target::Manual => &[],
            Target::Judgement(goal) => match goal.shape {
                GoalForm::Run { .. } => &[Form::Trace, Form::Proof],
                GoalForm::Procedure { .. } => &[Form::Procedure],
                GoalForm::Triple { has_old_values: true, .. } => &[Form::Program],
                GoalForm::Triple { needs_annotations: true, .. } => &[Form::Program, Form::Proof],
                GoalForm::Triple { .. } => &[Form::Proof, Form::Program],
                GoalForm::Step => &[Form::Proof, Form::Trace],
                GoalForm::Other => &[Form::Proof],
            },
        };
        fitting.iter().copied().filter(|form| self.allows(problem, *form)).collect()
    }
}

/// The configuration and the ending of a goal that is no judgement, if it ends with such a word and is no formula either.
fn asked_ending(scope: &Scope, source: &Source, span: Span) -> Option<(Span, Ending)> {
    let parts = EndingGoal::split(source, span).filter(|_| !scope.language.transitions.is_empty())?;
    (!source.slice(span).starts_with("forall ") && Claim::read(&mut scope.clone(), source).is_err()).then_some(parts)
}

/// The faults of the keys that a goal cannot have if it is a judgement.
fn keys_for_formulas(problem: &Problem) -> impl Iterator<Item = Fault> {
    let keys = [("cases", problem.cases.first().map(|first| first.span)), ("prove_or_refute", problem.prove_or_refute)];
    keys.into_iter().filter_map(|(key, span)| {
        let fault =
            Fault::error(Code::Assignment, span?, format!("`{key}` is for a formula, and this goal is a judgement"));
        Some(fault.help("to ask for a theorem, start the goal with `forall`, or put it in brackets"))
    })
}
