//! Tells the instructor of lost points that a student might dispute.
//!
//! A note speaks only of how work was handed in and whether it could be checked, never of what the right
//! answer is, so it is given at every level of feedback.

use super::answer::Paper;
use super::scores::{Mark, Status};
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic};

/// Faults that an answer with right reasoning can have.
const FORMALITIES: [Code; 2] = [Code::Duplicate, Code::NotAllowed];
/// How many answers to the wrong goal are tried on another problem.
const MIX_UPS_TRIED: usize = 8;

/// The notes on a student's marks, and on the files that were not read.
pub fn notes(marks: &[Mark], unread: &[Diagnostic]) -> Vec<String> {
    let mut notes = Vec::new();
    for mark in marks.iter().filter(|mark| !mark.passed()) {
        let name = &mark.name;
        if mark.details.provisional && mark.verdict == Status::Undecided {
            notes.push(format!("{name} was not tested, for want of a file"));
        } else if mark.verdict == Status::Undecided {
            notes.push(format!("{name} is undecided"));
        } else if find(mark, &[Code::Undecided]).is_some() {
            notes.push(format!("{name} could not be marked in full"));
        }
        if find(mark, &[Code::Limit]).is_some() {
            notes.push(format!("{name} is beyond a limit"));
        }
        let cause = if mark.verdict == Status::Missing { mark.diagnostics.first() } else { find(mark, &FORMALITIES) };
        if let Some(cause) = cause {
            notes.push(format!("{name}, at {}:{}: {}", file(cause), cause.line, cause.message));
        }
    }
    // A picture beside a full set of right answers hides nothing.
    let has_lost_points = marks.iter().any(|mark| !mark.passed());
    for notice in unread.iter().filter(|notice| has_lost_points || notice.code != Code::NotText.name()) {
        notes.push(format!("{}: {}", file(notice), notice.message));
    }
    notes
}

/// The notes on answers that have one problem's name, and would be right for another that lacks its own.
pub fn mix_ups(tasks: &[&Task], marks: &[Mark], papers: &[Paper], names: &[&str]) -> Vec<String> {
    let has_wrong_goal = |mark: &Mark| find(mark, &[Code::WrongGoal]).is_some();
    let (mut notes, mut tried) = (Vec::new(), 0);
    for (named, _) in tasks.iter().zip(marks).filter(|(_, mark)| has_wrong_goal(mark)) {
        let Some(&answer) = named.answers(papers, names).first() else { continue };
        for (meant, mark) in tasks.iter().zip(marks).filter(|(meant, _)| meant.name() != named.name()) {
            if tried < MIX_UPS_TRIED && (mark.verdict == Status::Missing || has_wrong_goal(mark)) {
                tried += 1;
                if meant.judge(answer).passed() {
                    notes.push(format!("{} may be meant for {} ({})", named.name(), meant.name(), answer.place()));
                }
            }
        }
    }
    notes
}

fn find<'a>(mark: &'a Mark, codes: &[Code]) -> Option<&'a Diagnostic> {
    mark.diagnostics.iter().find(|found| codes.iter().any(|code| code.name() == found.code))
}

fn file(diagnostic: &Diagnostic) -> &str {
    diagnostic.file.as_deref().unwrap_or_default()
}
