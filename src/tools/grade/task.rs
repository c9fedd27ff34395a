//! One problem, ready for answers: its language loaded, its prelude checked and its goal read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Points;
use super::assignment::{Assignment, Options, Problem};
use super::goal::{Goal, GoalForm};
use super::partial::Solution;
use super::prelude::Prelude;
use super::scores::{Details, Mark, Status};
use super::target::Target;
use crate::base::diagnostic::{Code, Diagnostic, Fault, listed, quoted};
use crate::check::{Checker, Policy, Scope, TheoremAuto};
use crate::kernel::language::Language;
use crate::kernel::term::Ctor;
use crate::syntax::definition::Definition;

pub struct Task {
    pub problem: Problem,
    pub checker: Checker,
    /// The assignment's folder.
    pub folder: PathBuf,
    /// The assignment's language. That of the scope may be a submission's extension of it.
    pub language: Arc<Definition>,
    /// What holds after the prelude. Each answer is checked in a copy.
    pub scope: Scope,
    pub prelude: Prelude,
    pub goal: Target,
    /// Each varied name with its value, if this is one variant of the problem. The prelude has their `def`s.
    pub values: Vec<(String, String)>,
    pub solution: Solution,
}

/// A problem whose language is loaded and whose prelude is checked.
#[derive(Clone)]
pub struct Setting {
    pub problem: Problem,
    pub prelude: Prelude,
    pub scope: Scope,
}

impl Setting {
    pub fn new(checker: &Checker, assignment: &Assignment, problem: &Problem) -> Result<Setting, Vec<Diagnostic>> {
        let (mut problem, top) = (problem.clone(), &assignment.options);
        let language = language(checker, assignment, &problem)?;
        let mut scope = Scope::new(checker, language.clone());
        // What the top of the file says of its own language need not suit a problem in another.
        let is_foreign = assignment.language.as_ref().is_none_or(|top| top.value != problem.language.value);
        let is_lenient =
            is_foreign && assignment.problems.iter().any(|other| other.language.value != problem.language.value);
        let mut prelude = Prelude::default();
        if let Some(text) = &problem.options.prelude {
            match Prelude::check(checker, scope.clone(), &text.source(&assignment.source), assignment.folder()) {
                Ok(checked) => (prelude, scope) = checked,
                Err(_) if is_lenient && problem.options.prelude == top.prelude => problem.options.prelude = None,
                Err(mistakes) => return Err(mistakes),
            }
        }
        if is_lenient && problem.options.auto == top.auto {
            problem.options.auto.retain(|name| language.forms.iter().any(|form| form.name == name.value));
        }
        Ok(Setting { problem, prelude, scope })
    }
}

impl Task {
    pub fn new(checker: &Checker, assignment: &Assignment, problem: &Problem) -> Result<Task, Vec<Diagnostic>> {
        Task::within(checker, assignment, Setting::new(checker, assignment, problem)?, true)
    }

    /// Reads the goal. If `is_tested`, it also makes sure that nothing shows the goal to be false.
    pub fn within(
        checker: &Checker,
        assignment: &Assignment,
        setting: Setting,
        is_tested: bool,
    ) -> Result<Task, Vec<Diagnostic>> {
        let Setting { problem, prelude, scope } = setting;
        let language = scope.language.clone();
        let mut mistakes: Vec<Diagnostic> =
            unknown_forms(&language, &problem).map(|fault| assignment.place(fault)).collect();
        if scope.facts.earlier().contains_key(&problem.name.value) {
            let message = format!("the prelude has an item named {} too", quoted(&problem.name.value));
            mistakes.push(assignment.place(Fault::error(Code::Duplicate, problem.name.span, message)));
        }
        let mut scope = scope.under(policy(&language, &problem, TheoremAuto::Nowhere));
        match Target::read(checker, &mut scope, assignment, &problem, is_tested) {
            Ok(goal) if mistakes.is_empty() => {
                goal.keep_meaning(&mut scope);
                if let Target::Formula(claim) = &goal {
                    scope = scope.under(policy(&language, &problem, claim.auto(&problem.name.value)));
                }
                let (checker, folder) = (checker.clone(), assignment.folder().to_owned());
                Ok(Task {
                    problem,
                    checker,
                    folder,
                    language,
                    scope,
                    prelude,
                    goal,
                    values: Vec::new(),
                    solution: Solution::default(),
                })
            }
            goal => Err(mistakes.into_iter().chain(goal.err().into_iter().flatten()).collect()),
        }
    }

    pub fn asks_for_theorem(&self) -> bool {
        matches!(self.goal, Target::Formula(_))
    }

    pub fn asks_for_weakest(&self) -> bool {
        self.problem.weakest.is_some()
    }

    /// The name of the procedure that it asks for, if it asks for one.
    pub fn procedure(&self) -> Option<&str> {
        match &self.goal {
            Target::Judgement(Goal { shape: GoalForm::Procedure { name }, .. }) => Some(name),
            _ => None,
        }
    }

    pub fn name(&self) -> &str {
        &self.problem.name.value
    }

    /// Whether a submission's `language` line names this problem's language. No file is opened to find out.
    pub fn is_in(&self, name: &str) -> bool {
        let (name, own) = (name.trim_matches('"'), &self.problem.language.value);
        let file = |path| Path::new(path).file_name().filter(|_| own.to_ascii_lowercase().ends_with(".lang"));
        name.eq_ignore_ascii_case(own)
            || name.eq_ignore_ascii_case(&self.scope.language.name)
            || file(name).is_some_and(|name| file(own).is_some_and(|own| own.eq_ignore_ascii_case(name)))
    }

    /// All the points for a valid answer, and otherwise none.
    pub fn marked(&self, verdict: Status, diagnostics: Vec<Diagnostic>) -> Mark {
        let max_score = self.problem.options.points;
        let score = if verdict == Status::Valid { max_score } else { Points::ZERO };
        Mark { name: self.name().to_owned(), score, max_score, verdict, diagnostics, details: Details::default() }
    }
}

pub fn language(
    checker: &Checker,
    assignment: &Assignment,
    problem: &Problem,
) -> Result<Arc<Definition>, Vec<Diagnostic>> {
    checker.languages.find(&problem.language.value, assignment.folder()).map_err(|error| {
        let help = error.suggestion.map(|right| format!("did you mean `{right}`?"));
        let fault = Fault::error(Code::UnknownLanguage, problem.language.span, error.message).hints(help);
        if error.diagnostics.is_empty() { vec![assignment.place(fault)] } else { error.diagnostics }
    })
}

fn unknown_forms<'a>(language: &'a Language, problem: &'a Problem) -> impl Iterator<Item = Fault> + 'a {
    let names: Vec<&str> = language.judgements().map(|form| &*form.name).collect();
    problem.options.auto.iter().filter_map(move |name| {
        let message = format!("{} has no form of judgement named {}", language.name, quoted(&name.value));
        let fault =
            Fault::error(Code::Assignment, name.span, message).suggest(name.span, &name.value, names.iter().copied());
        (!names.contains(&&*name.value)).then(|| fault.help(format!("its forms are {}", listed(&names, "and"))))
    })
}

pub fn policy(language: &Language, problem: &Problem, theorems: TheoremAuto) -> Policy {
    let Options { unnamed_rules, long_steps, assertions, .. } = problem.options;
    Policy { auto: Some(automatic(language, problem)), unnamed_rules, long_steps, assertions, theorems }
}

/// The forms that may be left `by auto`. A run of transitions has its relation's name, and is a long step too.
fn automatic(language: &Language, problem: &Problem) -> Arc<[Ctor]> {
    let is_run =
        |ctor| language.transitions.iter().any(|transition| [transition.star, transition.power].contains(&ctor));
    let named = language.forms.iter().filter(|form| problem.options.auto.iter().any(|name| name.value == form.name));
    named.map(|form| form.ctor).filter(|&ctor| problem.options.long_steps || !is_run(ctor)).collect()
}
