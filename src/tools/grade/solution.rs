//! The instructor's solutions: each is graded when the assignment is loaded, and must earn full marks.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::answer::{Answer, Paper, is_language};
use super::assignment::Assignment;
use super::partial::Solution;
use super::prelude::defined;
use super::submission::TextFile;
use super::task::Task;
use super::variants::Variants;
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::Source;
use crate::check::find_comments;
use crate::syntax::document::{self, Languages};
use crate::syntax::proof::Item;
use crate::syntax::words;

/// The paths of the solution files, whether they are there or not.
pub fn solution_files(tasks: &[Task]) -> impl Iterator<Item = PathBuf> {
    tasks.iter().filter_map(|task| Some(task.folder.join(&task.problem.solution.as_ref()?.value)))
}

/// What each task keeps of its solution, or else the mistakes. Students get the files in `handed_out`.
pub fn check_solutions(
    assignment: &Assignment,
    tasks: &[Task],
    variants: &HashMap<String, Variants>,
    handed_out: &[PathBuf],
    languages: Languages,
) -> Result<Vec<Solution>, Vec<Diagnostic>> {
    let names: Vec<&str> = tasks.iter().map(Task::name).chain(tasks.iter().filter_map(Task::procedure)).collect();
    let check = |task: &Task| {
        let Some(named) = &task.problem.solution else { return Ok(Solution::default()) };
        let refusal = |message: String| vec![assignment.place(Fault::error(Code::Assignment, named.span, message))];
        let path = task.folder.join(&named.value);
        let host = &task.checker.languages.host;
        if host.identity(&path).is_some_and(|path| handed_out.contains(&path)) {
            return Err(refusal(format!("{} cannot be a solution, since students get it", quoted(&named.value))));
        }
        // Each student has a variant of their own, so their partial credit never needs the solution.
        let variants = variants.get(task.name());
        let file = match host.open(&path) {
            Ok(source) => file(&path, source, languages),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Ok(Solution { is_absent: variants.is_none(), ..Solution::default() });
            }
            Err(error) => return Err(refusal(format!("cannot read {}: {error}", quoted(&named.value)))),
        };
        let papers = [Paper::new(&file)];
        let answer = task.answers(&papers, &names).first().copied();
        let variant = variants.zip(answer).map(|(variants, answer)| variants.defined_by(task, answer)).transpose()?;
        let mark = variant.as_ref().unwrap_or(task).mark(&papers, &names, &mut Vec::new());
        // A design cannot be tested where its reference is absent.
        if !mark.passed() && task.problem.manual.is_none() && !mark.details.provisional {
            let message =
                format!("the solution to {} must earn full marks, and is {}", quoted(task.name()), mark.verdict);
            return Err([refusal(message), mark.diagnostics].concat());
        }
        let model = answer.filter(|_| variants.is_none()).and_then(|answer| task.model(answer)).map(Arc::new);
        Ok(Solution { text: answer.map(|answer| task.text_of(answer)), model, is_absent: false })
    };
    let mut mistakes = Vec::new();
    let solutions = tasks.iter().filter_map(|task| check(task).map_err(|found| mistakes.extend(found)).ok()).collect();
    if mistakes.is_empty() { Ok(solutions) } else { Err(mistakes) }
}

/// The file, read as a student's would be.
fn file(path: &Path, source: Source, languages: Languages) -> TextFile {
    let source = document::read(source, languages);
    find_comments(&source, languages(None).as_deref(), |name| languages(Some(name)));
    TextFile { source, stem: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), is_backup: false }
}

impl Task {
    /// The solution's answer to this problem, after the items that it uses. It is for the instructor alone.
    pub fn solution_text(&self) -> Option<&str> {
        self.solution.text.as_deref()
    }

    /// An answer as it is written, after the items that it mentions, however indirectly.
    fn text_of(&self, answer: Answer) -> String {
        let source = answer.paper.source;
        let mentions = |item: Item| words(source.slice(item.body)).map(|(_, word)| word);
        let (mut items, mut mentioned) = (vec![answer.item()], mentions(answer.item()).collect::<FxHashSet<&str>>());
        for item in answer.support(self).into_iter().rev() {
            // A lemma or a declaration is used without being mentioned, and `support` has only the proofs that are cited.
            let names = if item.name.is_some() { Vec::new() } else { defined(source, item) };
            if !is_language(&item) && (names.is_empty() || names.iter().any(|name| mentioned.contains(name))) {
                mentioned.extend(mentions(item));
                items.push(item);
            }
        }
        let text = |item: &Item| {
            let span = item.keyword.to(item.body);
            match source.translation() {
                Some(_) => source.slice(span).trim_end(),
                None => source.written()[source.written_offset(span.start)..source.written_offset(span.end)].trim_end(),
            }
        };
        items.iter().rev().map(text).collect::<Vec<_>>().join("\n")
    }
}
