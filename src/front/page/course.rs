//! The questions about a text that answers an assignment, whose files come with the request.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::answers::Question;
use crate::base::halt::Halt;
use crate::check::Checker;
use crate::tools::assist::Draft;
use crate::tools::grade::{EditorPolicy, Error, Grader};

/// What `hence site` writes of an assignment, and the page sends back with each question.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    /// Its own name among the request's files.
    pub file: String,
    pub budget: u64,
    pub fuel: u64,
    pub solver_budget: u32,
    pub policy: EditorPolicy,
}

/// Keeps the assignment that was loaded last.
#[derive(Default)]
pub struct Course(Mutex<Option<Loaded>>);

#[derive(Clone)]
struct Loaded {
    assignment: Assignment,
    /// It has the request's files, and the grader heeds `halt` through it.
    checker: Checker,
    halt: Halt,
    grader: Arc<Grader>,
}

impl Course {
    /// Answers any question about `draft`. The checker has the request's files, and heeds `halt`.
    pub fn answer(
        &self,
        assignment: Assignment,
        question: Question,
        draft: &Draft,
        checker: Checker,
        halt: &Halt,
    ) -> Value {
        let solver = checker.solver.clone().budget(assignment.solver_budget.max(1));
        let checker = checker.solver(solver).budget(assignment.budget).fuel(assignment.fuel);
        let policy = &assignment.policy;
        let lenient = |text: &str| Draft::new(&policy.lenient(checker.clone()), &draft.path, text);
        let with_grader = |answer: &dyn Fn(&Grader) -> Result<Value, Error>| {
            let answer = self.load(&assignment, draft, &checker, halt).and_then(|loaded| {
                let answer = answer(&loaded.grader)?;
                Ok(if loaded.halt.is_pulled() { Value::Null } else { answer })
            });
            answer.unwrap_or_else(|error| json!({ "refusal": reason(error) }))
        };
        match question {
            Question::Starter { student } => with_grader(&|grader| Ok(json!(grader.posting(student.as_deref())?))),
            Question::Grade => {
                let name = draft.path.file_name().unwrap_or_default().to_string_lossy();
                with_grader(&|grader| Ok(json!(grader.standing(&name, &draft.source))))
            }
            Question::Check { .. } => {
                let text = policy.without_prose(&draft.source);
                question.answer(&lenient(text.as_deref().unwrap_or(draft.source.written())), policy, halt)
            }
            _ => question.answer(&lenient(draft.source.written()), policy, halt),
        }
    }

    fn kept(&self) -> MutexGuard<'_, Option<Loaded>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A grader whose `halt` has been pulled may lack something, and leaves all else undecided. It is not used again.
    fn load(&self, assignment: &Assignment, draft: &Draft, checker: &Checker, halt: &Halt) -> Result<Loaded, Error> {
        let is_current = |kept: &Loaded| {
            kept.assignment == *assignment
                && Arc::ptr_eq(&kept.checker.languages.host, &checker.languages.host)
                && !kept.halt.is_pulled()
        };
        if let Some(kept) = self.kept().clone().filter(is_current) {
            return Ok(kept);
        }
        let grader = Arc::new(Grader::load(checker, &draft.path.with_file_name(&assignment.file))?);
        let loaded = Loaded { assignment: assignment.clone(), checker: checker.clone(), halt: halt.clone(), grader };
        *self.kept() = Some(loaded.clone());
        Ok(loaded)
    }
}

fn reason(error: Error) -> String {
    match error {
        Error::Assignment(mistakes) | Error::Spreadsheet(_, mistakes) => {
            format!("the assignment cannot be loaded: {}", mistakes.first().map_or("", |first| &first.message))
        }
        Error::Other(message) => message,
    }
}
