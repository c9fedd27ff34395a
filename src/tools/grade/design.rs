//! Marks the answer to a design problem: an `extend` item with the student's own rules for a construct.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::answer::Answer;
use super::reference::{Comparison, Design, Difference, Reference, searching};
use super::scores::{Mark, Status};
use super::target::Target;
use super::task::Task;
use crate::base::diagnostic::{Code, Fault, counted, quoted};
use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::kernel::language::Length;
use crate::kernel::term::Term;
use crate::syntax::definition::{Additions, Definition};
use crate::syntax::proof::ItemKind;

/// How much text an answer may have.
const MAX_BYTES: usize = 32 << 10;

impl Task {
    /// The files of a design's reference, each named by its path. Students must get none of them.
    pub fn reference(&self) -> &[Arc<Source>] {
        match &self.goal {
            Target::Design(Design { reference: Some(reference), .. }) => &reference.files,
            _ => &[],
        }
    }

    /// Their canonical paths.
    pub(super) fn reference_paths(&self) -> impl Iterator<Item = PathBuf> {
        self.reference().iter().filter_map(|file| self.checker.languages.host.identity(Path::new(file.name())))
    }

    /// The fault of a reference that is among the files which students get, whose canonical paths these are.
    pub(super) fn exposure(&self, public: &[PathBuf]) -> Option<Fault> {
        let (path, own) = (self.problem.design.as_ref()?, self.reference().last()?);
        let fault =
            Fault::error(Code::Assignment, path.span, "students get this file, as a part of a problem's language");
        self.checker
            .languages
            .host
            .identity(Path::new(own.name()))
            .is_some_and(|own| public.contains(&own))
            .then_some(fault)
    }

    pub(super) fn judge_design(&self, design: &Design, answer: Answer) -> Mark {
        let (paper, item, heading) = (answer.paper, answer.item(), answer.heading());
        let (source, text) = (paper.source, paper.source.slice(item.body));
        let noted = |verdict, fault| self.marked(verdict, vec![paper.place(fault)]);
        let unstarted = || noted(Status::Incomplete, Fault::warning(Code::Hole, heading, "this has no rules yet"));
        if item.kind != ItemKind::Extend {
            let fault = Fault::error(Code::NotAllowed, item.keyword, format!("{} asks for rules", quoted(self.name())));
            return self.refused(paper, fault.help(format!("indent them under `extend {}` and `rules`", self.name())));
        } else if text.len() > MAX_BYTES {
            let message = format!("an answer may have at most {} KiB of rules", MAX_BYTES >> 10);
            return self.refused(paper, Fault::error(Code::Limit, heading, message));
        } else if text.is_empty() || text == "rules" {
            return unstarted();
        }
        let language = match self.checker.languages.extend(&self.language, source, item) {
            Ok(language) => language,
            Err(found) => {
                let placed =
                    found.into_iter().map(|own| if own.file.is_some() { own } else { own.in_file(source.name()) });
                return self.marked(Status::Invalid, placed.collect());
            }
        };
        let refusal = |change: String| {
            self.refused(
                paper,
                Fault::error(Code::NotAllowed, heading, format!("an answer may only add, and this {change}")),
            )
        };
        let additions = match Additions::of(&self.language, &language) {
            Ok(additions) if additions.rules.is_empty() => return unstarted(),
            Ok(additions) => additions,
            Err(change) => return refusal(change),
        };
        let Some(reference) = &design.reference else {
            let fault = Fault::warning(Code::Undecided, heading, "these rules can be read, but were not tested");
            let mut mark =
                noted(Status::Undecided, fault.help("that needs the instructor's rules, which are not here"));
            mark.details.provisional = true;
            return mark;
        };
        if let Some(change) = self.untested_change(reference, &language, &additions) {
            return refusal(change);
        }
        let mut scope = searching(&self.checker, &language, 0);
        match reference.compare(&mut scope) {
            Comparison::Agrees(count) => {
                let mut mark = self.marked(Status::Valid, Vec::new());
                mark.details.basis = Some(format!("tested on {}", counted(count, "instance")));
                mark
            }
            Comparison::Differs(difference) => {
                noted(Status::Invalid, explained(&scope, &difference, heading, text.is_ascii()))
            }
            Comparison::Unsure { form, decided, all } => {
                let message = format!("search decided only {decided} of {all} instances of {}", quoted(&form));
                let help = "it found no difference from the intended rules, but a person should mark this";
                noted(Status::Undecided, Fault::warning(Code::Undecided, heading, message).help(help))
            }
        }
    }

    /// A new rule about inherited phrases, for an inherited form in which no difference is looked for.
    fn untested_change(&self, reference: &Reference, language: &Definition, additions: &Additions) -> Option<String> {
        let is_inherited = |name: &str| self.language.judgements().any(|form| form.name == name);
        let mut forms = language.judgements().filter(|form| is_inherited(&form.name) && !reference.tests(&form.name));
        forms.find_map(|form| {
            let mut added = form.rules.iter().filter(|rule| additions.rules.contains(rule));
            let rule = language.rule(*added.find(|&&rule| additions.subjects(language, rule).is_empty())?);
            Some(format!("changes what {} says of other phrases, by {}", quoted(&form.name), quoted(&rule.name)))
        })
    }
}

/// It shows a judgement, and nothing of the rules that the reference derives it by.
fn explained(scope: &Scope, difference: &Difference, heading: Span, ascii: bool) -> Fault {
    let quote = |phrase: Term| format!("`{}`", scope.printer().ascii(ascii).limit(2_000).text(phrase));
    let run = |judgement: Term| scope.language.leg(&scope.terms, judgement).filter(|leg| leg.length == Length::Any);
    let claim = |judgement: Term| match run(judgement) {
        Some(_) => format!("the complete run {}", quote(judgement)),
        None => quote(judgement),
    };
    let fault = |message: String| Fault::error(Code::Counterexample, heading, message);
    match *difference {
        Difference::Lacks { judgement, instead } => {
            fault(format!("these rules do not derive {}, and the intended ones do", claim(judgement)))
                .hints(instead.map(|own| format!("these derive {}", claim(own))))
        }
        Difference::Adds(judgement) => {
            fault(format!("these rules derive {}, and the intended ones do not", claim(judgement)))
        }
        Difference::GetsStuck(judgement) => fault(format!("these rules get stuck after {}", quote(judgement)))
            .help("with the intended rules, no run from that start gets stuck"),
    }
}
