//! What an assignment changes in the check that an editor makes of its answers.
//!
//! That check runs at each keystroke and cannot wait for the assignment to load, so a site works this out beforehand.

use serde::{Deserialize, Serialize};

use super::Grader;
use super::answer::Paper;
use super::assignment::{Feedback, Visibility};
use super::scores::{is_harmless, withhold};
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::Source;
use crate::check::{Assertions, Checker, ProofReport, Report, Verdict};
use crate::syntax::proof::outline;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct EditorPolicy {
    /// Whether some problem lets a Hoare rule take an equivalent assertion.
    allows_equivalent: bool,
    answers: Vec<Answer>,
}

/// The policy for the item of one name.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Answer {
    name: String,
    feedback: Feedback,
    is_hidden: bool,
    is_prose: bool,
}

impl Task {
    /// Whether students are not to know their result while they work.
    pub(super) fn is_hidden(&self) -> bool {
        self.problem.options.visibility != Visibility::Visible
    }
}

impl Grader {
    pub fn editor_policy(&self) -> EditorPolicy {
        let mut policy = EditorPolicy::default();
        for task in &self.tasks {
            policy.allows_equivalent |= task.problem.options.assertions == Assertions::Equivalent;
            policy.answers.extend([task.name()].into_iter().chain(task.procedure()).map(|name| Answer {
                name: name.to_owned(),
                feedback: task.problem.options.feedback,
                is_hidden: task.is_hidden(),
                is_prose: task.problem.manual.is_some(),
            }));
        }
        policy
    }
}

impl EditorPolicy {
    /// A checker that rejects nothing which a problem allows.
    pub fn lenient(&self, checker: Checker) -> Checker {
        if self.allows_equivalent { checker.assertions(Assertions::Equivalent) } else { checker }
    }

    /// The text with spaces for the answers that a person marks, if it has any. Its places in UTF-16 are the same.
    pub fn without_prose(&self, source: &Source) -> Option<String> {
        let manual: Vec<&str> = self.answers.iter().filter(|own| own.is_prose).map(|own| &*own.name).collect();
        if manual.is_empty() {
            return None;
        }
        let names: Vec<&str> = self.answers.iter().map(|own| &*own.name).collect();
        let paper = Paper::of(source).with_prose(&manual, &names);
        let items = manual.iter().flat_map(|name| paper.items_named(name));
        let ends = items.map(|item| (item.keyword.start, item.body.end.max(item.name.unwrap_or(item.keyword).end)));
        let prose: Vec<_> = ends.map(|(start, end)| source.written_offset(start)..source.written_offset(end)).collect();
        let mut text = String::new();
        for (at, c) in source.written().char_indices() {
            if "\r\n".contains(c) || !prose.iter().any(|range| range.contains(&at)) {
                text.push(c);
            } else {
                text.extend(std::iter::repeat_n(' ', c.len_utf16()));
            }
        }
        Some(text)
    }

    fn answer(&self, name: &str) -> Option<&Answer> {
        self.answers.iter().find(|own| own.name == name)
    }

    pub fn shows_verdict(&self, name: &str) -> bool {
        self.answer(name).is_none_or(|own| !own.is_hidden)
    }

    /// Whether the editor may write premises at this offset. They can hold the result that is asked for.
    pub fn writes_steps(&self, source: &Source, at: usize) -> bool {
        let item = outline(source).into_iter().rfind(|item| source.written_offset(item.keyword.start) <= at);
        let answer = item.and_then(|item| self.answer(source.slice(item.name?)));
        answer.is_none_or(|own| !own.is_hidden && own.feedback == Feedback::Full)
    }

    /// A drawing can say more of a mistake than where it is.
    pub fn shows_drawing(&self, name: &str, verdict: Verdict) -> bool {
        self.answer(name)
            .is_none_or(|own| !own.is_hidden && (verdict == Verdict::Valid || own.feedback == Feedback::Full))
    }

    /// Removes from the report on `source` what the assignment keeps from students.
    pub fn withhold(&self, report: &mut Report, source: &Source) {
        let mut hides_verdict = false;
        for proof in &mut report.proofs {
            let Some(answer) = self.answer(&proof.name) else { continue };
            if answer.feedback != Feedback::Full {
                proof.omitted = 0;
                withhold(&mut proof.diagnostics, answer.feedback);
                proof.diagnostics.iter_mut().filter(|own| !is_harmless(own)).for_each(|own| widen(own, source));
            }
            if answer.is_hidden {
                hide_verdict(proof, source);
                hides_verdict = true;
            }
        }
        if hides_verdict {
            report.leave_open();
        }
    }
}

/// Leaves only the mistakes in how the answer is written, and says so.
fn hide_verdict(proof: &mut ProofReport, source: &Source) {
    (proof.verdict, proof.omitted) = (Verdict::Undecided, 0);
    proof.diagnostics.retain(is_harmless);
    let Some(heading) = Paper::of(source).items_named(&proof.name).next() else { return };
    let message = "the result of this problem is shown later, so its steps are not checked here";
    proof.diagnostics.push(Fault::warning(Code::Undecided, heading.keyword, message).place(source));
}

/// Makes the place a whole line, since a part of one would show what is wrong with it.
fn widen(diagnostic: &mut Diagnostic, source: &Source) {
    if diagnostic.file.is_none() {
        let line = source.written()[source.line_range(diagnostic.line)].trim_end();
        diagnostic.column = 1 + line.chars().take_while(|c| c.is_whitespace()).count();
        (diagnostic.end_line, diagnostic.end_column) = (diagnostic.line, 1 + line.chars().count());
    }
}
