//! Checking in two passes, so that nothing slow holds up what is quick to find.
//!
//! The quick pass gives search a small budget and takes from Z3 only the answers that it has given
//! before. What it could not settle it leaves unsaid, for the thorough pass.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::draft::{Draft, hurried};
use super::order::Order;
use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity};
use crate::base::halt::Halt;
use crate::check::{Checked, Mark, Report, Scope, Session, Verdict};
use crate::syntax::proof::{ItemKind, is_proof_file, outline};
use crate::syntax::words;

pub struct Findings {
    /// In each proof, what is wrong with a premise comes before what is wrong with the step that uses it.
    pub report: Report,
    /// For each diagnostic of each proof, its number in the order of the text, from 1.
    pub numbers: Vec<Vec<usize>>,
    /// Whether `hence check` would say the same. If not, `undecided` means "not known yet".
    pub is_settled: bool,
}

impl Draft {
    /// What can be found at once. `visit` is shown each item that claims something.
    pub fn check_quickly(&self, mut visit: impl FnMut(&mut Scope, &Checked)) -> Findings {
        let (halt, source) = (Halt::default(), &self.source);
        let checker = hurried(&self.checker, &halt);
        let mut session = Session::new(&checker, source, Some(self.folder()));
        // A function that Z3 has yet to show to terminate looks broken, and so does all that uses it.
        let mut doubtful_names: FxHashSet<&str> = FxHashSet::default();
        let mut doubtful_lines: Vec<RangeInclusive<usize>> = Vec::new();
        let mut doubtful_items: FxHashSet<String> = FxHashSet::default();
        // A used file may fall short only for want of time, and anything below it may rest on that.
        let (mut is_settled, mut doubts_used_file) = (true, false);
        let mut order = Order::new(self);
        for item in outline(source) {
            let (refusals, text) = (halt.refusals(), source.slice(item.body));
            let said = session.diagnostics().len();
            let claims = session.item(item);
            doubts_used_file |=
                item.kind == ItemKind::Use && session.diagnostics()[said..].iter().any(|own| own.file.is_some());
            let is_function = matches!(item.kind, ItemKind::Function | ItemKind::Predicate);
            let is_doubtful = doubts_used_file
                || is_function && halt.refusals() > refusals
                || !doubtful_names.is_empty() && words(text).any(|(_, word)| doubtful_names.contains(word));
            if is_doubtful {
                let first_word = words(text).next().map(|(_, word)| word);
                doubtful_names.extend(item.name.map(|name| source.slice(name)).or(first_word));
                doubtful_lines.push(source.line(item.keyword.start)..=source.line(item.body.end));
            }
            for mut checked in claims {
                let is_doubtful = is_doubtful || checked.cites.iter().any(|name| doubtful_items.contains(name));
                let is_theorem = session.scope.as_ref().is_some_and(|scope| scope.is_theorem(item));
                let is_open = if is_theorem && !is_doubtful {
                    withhold_theorem(&mut checked)
                } else {
                    withhold(&mut checked, is_doubtful)
                };
                if is_open && (is_theorem || is_doubtful) && checked.verdict() == Verdict::Undecided {
                    doubtful_items.insert(checked.name.clone());
                }
                is_settled &= !is_open;
                if let Some(scope) = &mut session.scope {
                    visit(scope, &checked);
                }
                order.note(&checked);
                session.record(checked);
            }
        }
        let mut report = session.finish();
        let is_early = |diagnostic: &Diagnostic| {
            diagnostic.code == Code::Undecided.name()
                || doubts_used_file && diagnostic.file.as_deref().is_some_and(is_proof_file)
                || diagnostic.file.is_none() && doubtful_lines.iter().any(|lines| lines.contains(&diagnostic.line))
        };
        if report.diagnostics.iter().any(is_early) {
            report.diagnostics.retain(|diagnostic| !is_early(diagnostic));
            report.leave_open();
            is_settled = false;
        }
        Findings { numbers: order.arrange(&mut report), report, is_settled: is_settled && halt.refusals() == 0 }
    }

    /// What `hence check` finds, unless `halt` is pulled first.
    pub fn check_thoroughly(&self, halt: &Halt, mut visit: impl FnMut(&mut Scope, &Checked)) -> Option<Findings> {
        let (checker, mut order) = (self.checker.halted_by(halt), Order::new(self));
        let mut report = Session::new(&checker, &self.source, Some(self.folder())).run(|scope, checked| {
            order.note(checked);
            visit(scope, checked);
        });
        (!halt.is_pulled()).then(|| Findings { numbers: order.arrange(&mut report), report, is_settled: true })
    }
}

/// Takes back what only the thorough pass can tell, and says whether there is any such thing.
fn withhold(checked: &mut Checked, is_doubtful: bool) -> bool {
    if is_doubtful {
        checked.leave_undecided();
        let marks = checked.written.iter_mut().flat_map(|written| &mut written.marks);
        marks.filter(|mark| mark.verdict() == Verdict::Invalid).for_each(|mark| *mark = Mark::Undecided);
    }
    let (is_undecided, found) = (checked.verdict() == Verdict::Undecided, checked.faults.len());
    let is_early = |fault: &Fault| fault.code == Code::Undecided || is_undecided && fault.code == Code::Citation;
    checked.faults.retain(|fault| !is_doubtful && !is_early(fault));
    is_undecided || checked.faults.len() < found
}

/// [`withhold`] for a theorem. With more work or with Z3, a step may follow, a missing case may be impossible, and a
/// counterexample may be found. So only the faults that no search can take back are kept.
fn withhold_theorem(checked: &mut Checked) -> bool {
    if checked.verdict() == Verdict::Valid {
        return false;
    }
    let certain = [Code::Counterexample, Code::Syntax, Code::Ambiguous, Code::Layout, Code::Limit, Code::UnknownRule];
    checked.faults.retain(|fault| fault.severity == Severity::Error && certain.contains(&fault.code));
    if checked.faults.is_empty() {
        checked.leave_undecided();
    }
    true
}
