//! An assignment that has been checked, and is ready to grade any number of submissions.

use std::collections::HashMap;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::answer::Paper;
use super::assignment::{Assignment, Feedback};
use super::identity;
use super::manual::add_other_files;
use super::notes::{mix_ups, notes};
use super::scores::{Grades, Heading, Sheet, Status, Student};
use super::solution::{check_solutions, solution_files};
use super::submission::{Contents, about_file};
use super::task::Task;
use super::variants::Variants;
use super::{Error, Guard, Points, Submission};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::host::{Host, without_dots};
use crate::base::source::Span;
use crate::check::{Checker, find_comments};
use crate::syntax::Definition;
use crate::syntax::definition::library;

pub struct Grader {
    pub(super) title: String,
    pub(super) assignment: Arc<Assignment>,
    /// One for each problem. Of a problem that varies, it is the variant with the first value of each name.
    pub(super) tasks: Vec<Task>,
    /// The problems that vary, by name.
    variants: HashMap<String, Variants>,
    /// The assignment's file and then the files that it needs, as they were named.
    pub(super) files: Vec<PathBuf>,
    /// The canonical paths of the files that are no part of any submission.
    foreign: Vec<PathBuf>,
    /// Whether the assignment names a language file by a path that holds only on this machine.
    has_absolute_path: bool,
}

/// One student's problem.
pub(super) enum Own<'a> {
    Shared(&'a Task),
    Variant(Box<Task>),
}

impl Deref for Own<'_> {
    type Target = Task;

    fn deref(&self) -> &Task {
        match self {
            Own::Shared(task) => task,
            Own::Variant(task) => task,
        }
    }
}

impl Grader {
    pub fn load(checker: &Checker, path: &Path) -> Result<Grader, Error> {
        let host = &*checker.languages.host;
        let text = host.open(path).map_err(|error| Error::reading(path, error))?;
        let (assignment, faults) = Assignment::parse(path, text.written());
        let mut mistakes: Vec<Diagnostic> = faults.into_iter().map(|fault| assignment.place(fault)).collect();
        let (assignment, mut variants) = (Arc::new(assignment), HashMap::new());
        let tasks = assignment.problems.iter().map(|problem| {
            if problem.vary.is_empty() {
                return Task::new(checker, &assignment, problem);
            }
            let (first, all) = Variants::load(checker, &assignment, problem)?;
            variants.insert(problem.name.value.clone(), all);
            Ok(first)
        });
        let tasks: Vec<Task> = tasks.filter_map(|task| task.map_err(|found| mistakes.extend(found)).ok()).collect();
        mistakes.extend(shared_names(&tasks).map(|fault| assignment.place(fault)));
        if !mistakes.is_empty() {
            return Err(each_once(mistakes));
        }
        let mut files = vec![path.to_owned()];
        for source in tasks.iter().flat_map(|task| &task.scope.language.sources) {
            if !library::has(source) && !files.contains(&source.name().into()) {
                files.push(source.name().into());
            }
        }
        for used in tasks.iter().flat_map(|task| task.scope.facts.used.paths()) {
            if !files.iter().any(|file| file == used) {
                files.push(used.to_owned());
            }
        }
        let is_absolute = |task: &Task| Path::new(&task.problem.language.value).has_root();
        let has_absolute_path =
            tasks.iter().any(is_absolute) || !path.has_root() && files.iter().any(|file| file.has_root());
        let mut foreign: Vec<PathBuf> = files.iter().filter_map(|file| host.identity(file)).collect();
        let shown: Vec<Diagnostic> =
            tasks.iter().filter_map(|task| task.exposure(&foreign)).map(|fault| assignment.place(fault)).collect();
        if !shown.is_empty() {
            return Err(Error::Assignment(shown));
        }
        foreign.extend(tasks.iter().flat_map(Task::reference_paths));
        Grader { title: assignment.title.clone(), assignment, tasks, variants, files, foreign, has_absolute_path }
            .with_solutions(host)
    }

    /// Checks the solutions, and keeps their files from being read as a student's.
    fn with_solutions(mut self, host: &dyn Host) -> Result<Grader, Error> {
        let handed_out: Vec<PathBuf> = self.files.iter().filter_map(|file| host.identity(file)).collect();
        let solutions =
            check_solutions(&self.assignment, &self.tasks, &self.variants, &handed_out, &|name| self.language(name));
        for (task, solution) in self.tasks.iter_mut().zip(solutions.map_err(each_once)?) {
            task.solution = solution;
        }
        self.foreign.extend(solution_files(&self.tasks).filter_map(|file| host.identity(&file)));
        Ok(self)
    }

    /// The problems as one student has them.
    pub(super) fn tasks_for(&self, identity: Option<&str>) -> Result<Vec<Own<'_>>, Error> {
        if let Some(unfit) = identity.filter(|identity| !identity::is_fit(identity)) {
            return Err(Error::Other(format!(
                "{unfit:?} is no identity: give one line of text, such as an email address"
            )));
        }
        let own = |task| match (self.variants.get(Task::name(task)), identity) {
            (None, _) => Ok(Own::Shared(task)),
            (Some(variants), Some(identity)) => {
                variants.task(identity).map(|own| Own::Variant(Box::new(own))).map_err(Error::Assignment)
            }
            (Some(_), None) => Err(Error::Other(format!(
                "{} differs from student to student, so say whose this is with `--student ID`",
                quoted(task.name())
            ))),
        };
        self.tasks.iter().map(own).collect()
    }

    /// Shows every diagnostic, whatever the assignment's `feedback`.
    pub fn give_full_feedback(&mut self) {
        for task in &mut self.tasks {
            task.problem.options.feedback = Feedback::Full;
        }
    }

    /// Keeps an earlier report from being read as part of a submission.
    pub fn pass_over(&mut self, report: &Path) {
        self.foreign.extend(report.canonicalize());
    }

    pub fn foreign(&self) -> &[PathBuf] {
        &self.foreign
    }

    /// Whether the file is the assignment, one of the files that it needs, or a solution.
    pub fn is_made_of(&self, path: &Path) -> bool {
        let references = self.tasks.iter().flat_map(Task::reference_paths);
        let named = self.files.iter().cloned().chain(solution_files(&self.tasks));
        let mut files = named.filter_map(|file| file.canonicalize().ok()).chain(references);
        path.canonicalize().is_ok_and(|path| files.any(|file| file == path))
    }

    /// What is doubtful in the assignment. It is for the instructor, and may give answers away.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.tasks.iter().filter_map(|task| task.goal.warning()).cloned().collect()
    }

    /// Whether a student's goals depend on who they are.
    pub(super) fn varies(&self) -> bool {
        !self.variants.is_empty()
    }

    pub fn max_score(&self) -> Points {
        self.tasks.iter().map(|task| task.problem.options.points).sum()
    }

    /// The canonical paths of the assignment and then the files that it needs and `more`, if they can be moved together.
    pub(super) fn portable_files(&self, more: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
        if self.has_absolute_path {
            let advice = "give it from the assignment's folder, so that it holds on the platform too";
            return Err(Error::Other(format!("a language file is named by an absolute path; {advice}")));
        }
        // Links are not resolved: the kit must have each file where the assignment looks for it.
        let tidy = |file: &PathBuf| {
            std::path::absolute(file).map(|whole| without_dots(&whole)).map_err(|error| Error::reading(file, error))
        };
        let files: indexmap::IndexSet<PathBuf> =
            self.files.iter().chain(more).map(tidy).collect::<Result<_, Error>>()?;
        Ok(files.into_iter().collect())
    }

    /// The language that a document's `language` line names, or without a name the one that all problems share.
    /// A file is known by its name alone, so that a submission never has one opened.
    fn language(&self, name: Option<&str>) -> Option<Arc<Definition>> {
        let Some(name) = name else {
            let first = self.tasks.first()?;
            let is_shared = self.tasks.iter().all(|task| task.problem.language.value == first.problem.language.value);
            return is_shared.then(|| first.scope.language.clone());
        };
        if let Some(built_in) = library::language(name) {
            return built_in.ok();
        }
        let file = Path::new(name.trim_matches('"')).file_name();
        let task = self.tasks.iter().find(|task| Path::new(&task.problem.language.value).file_name() == file)?;
        Some(task.scope.language.clone())
    }

    /// Grades one student. If the checker itself fails, that costs only the answer that it was checking.
    pub fn grade(&self, submission: &Submission, guard: &Guard) -> Sheet {
        self.grade_contents(submission, guard, &|| submission.read(&self.foreign, &|name| self.language(name)))
    }

    /// Grades a text as if it had been handed in as a file of this name.
    pub(super) fn grade_text(&self, name: &str, text: &str) -> Sheet {
        let submission = Submission::empty(Student::named(name.to_owned()));
        self.grade_contents(&submission, &Guard::default(), &|| {
            Contents::of_text(name, text, &|name| self.language(name))
        })
    }

    fn grade_contents(&self, submission: &Submission, guard: &Guard, read: &dyn Fn() -> Contents) -> Sheet {
        let student = &submission.student;
        let failure = |code, message| about_file(&student.name, Fault::warning(code, Span::default(), message));
        let contents = guard.run(|| format!("read {student:?}"), read);
        let Contents { files, notices } = contents.unwrap_or_else(|| Contents {
            files: Vec::new(),
            notices: vec![failure(Code::Unreadable, "hence failed while reading this submission")],
        });
        let papers: Option<Vec<Paper>> = guard.run(
            || format!("outline {student:?}"),
            || {
                for file in &files {
                    find_comments(&file.source, self.language(None).as_deref(), |name| self.language(Some(name)));
                }
                files.iter().map(Paper::new).collect()
            },
        );
        let names: Vec<&str> =
            self.tasks.iter().map(Task::name).chain(self.tasks.iter().filter_map(Task::procedure)).collect();
        let manual: Vec<&str> =
            self.tasks.iter().filter(|task| task.problem.manual.is_some()).map(Task::name).collect();
        let papers: Option<Vec<Paper>> =
            papers.map(|papers| papers.into_iter().map(|paper| paper.with_prose(&manual, &names)).collect());
        let (mut marks, mut noted) = (Vec::new(), submission.notes.clone());
        let identity = if self.varies() { identity::identify(student, &files, &mut noted) } else { None };
        let mut own = Vec::new();
        for task in &self.tasks {
            let work = || {
                Some(match self.variants.get(task.name()) {
                    Some(variants) => variants.mark(task, identity.as_deref(), papers.as_ref()?, &names, &mut noted),
                    None => (task.mark(papers.as_ref()?, &names, &mut noted), None),
                })
            };
            let marked = guard.run(|| format!("mark {} {student:?}", task.name()), work).flatten();
            let (mark, variant) = marked.unwrap_or_else(|| {
                let failed = failure(Code::Undecided, "hence failed while checking this answer");
                (task.marked(Status::Undecided, vec![failed]), None)
            });
            marks.push(mark);
            own.push(variant);
        }
        let own: Vec<&Task> = own.iter().zip(&self.tasks).map(|(own, task)| own.as_deref().unwrap_or(task)).collect();
        if files.is_empty() && notices.is_empty() {
            noted.push("no file was found".to_owned());
        }
        let work = || mix_ups(&own, &marks, papers.as_deref().unwrap_or_default(), &names);
        noted.extend(guard.run(|| format!("compare {student:?}"), work).unwrap_or_default());
        noted.extend(notes(&marks, &notices));
        add_other_files(&mut marks, &notices);
        for (mark, task) in marks.iter_mut().zip(&self.tasks) {
            mark.withhold(task.problem.options.feedback);
        }
        Sheet { identity, ..Sheet::new(student.clone(), marks, notices, &noted) }
    }

    /// The results of a class, with what is amiss with it as a whole.
    pub fn grades(&self, mut students: Vec<Sheet>, diagnostics: Vec<Diagnostic>) -> Grades {
        identity::flag_shared(&mut students);
        let heading = |task @ Task { problem, .. }: &Task| Heading {
            name: problem.name.value.clone(),
            text: task.prose(),
            goal: problem.goal.value.trim().to_owned(),
            points: problem.options.points,
            visibility: problem.options.visibility,
        };
        let problems = self.tasks.iter().map(heading).collect();
        Grades { version: 1, title: self.title.clone(), text: self.prose(), problems, students, diagnostics }
    }
}

/// The faults of the problems whose procedure has a name that answers another problem too.
fn shared_names(tasks: &[Task]) -> impl Iterator<Item = Fault> {
    tasks.iter().enumerate().filter_map(|(at, task)| {
        let name = task.procedure()?;
        let earlier = tasks[..at].iter().find(|other| other.procedure() == Some(name));
        let other = earlier.or_else(|| tasks.iter().find(|other| other.name() == name && name != task.name()))?;
        let message = format!("a procedure named {} would answer {} too", quoted(name), quoted(other.name()));
        Some(Fault::error(Code::Duplicate, task.problem.goal.span, message).help("give it another name"))
    })
}

/// Problems that share a language, a prelude or a solution share its mistakes.
fn each_once(mut mistakes: Vec<Diagnostic>) -> Error {
    let key = |found: &Diagnostic| (found.file.clone(), found.line, found.column, found.message.clone());
    mistakes.sort_by_cached_key(key);
    mistakes.dedup_by_key(|found| key(found));
    Error::Assignment(mistakes)
}
