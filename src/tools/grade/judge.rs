//! Checks one answer, and gives it its mark.

use rustc_hash::FxHashSet;

use super::answer::{Answer, Paper, is_language};
use super::assignment::Form;
use super::partial::Unmeasured;
use super::prelude::{Likeness, defined, is_fact};
use super::scores::{Mark, Status};
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity, listed, quoted};
use crate::base::source::Source;
use crate::check::{Checked, Scope, Session, Verdict};
use crate::syntax::proof::{Item, ItemKind};
use crate::syntax::words;

/// How many diagnostics a mark has at most.
const SHOWN: usize = 20;
/// One answer may take this fraction of a search's budget, and a little more for each byte of its
/// file. That keeps it to a few hundred megabytes.
const SEARCH_SHARE: u64 = 4;
const EFFORT_PER_BYTE: u64 = 1;
/// It may take the work of this many questions to Z3 that use their whole budget.
const QUESTIONS: u32 = 25;
/// How many items it may be checked after.
const MAX_ITEMS: usize = 20_000;
/// How much text its programs, functions and lemmas may have. Their cost grows faster than that does.
const MAX_PROGRAM_BYTES: usize = 64 << 10;

/// And how much each `given` may, since every name in one takes far more memory than text.
const MAX_GIVEN_BYTES: usize = 64 << 10;

/// An answer, after it has been checked with what it depends on.
struct Checking<'a> {
    task: &'a Task,
    source: &'a Source,
    session: Session<'a>,
    /// The helpers and the lemmas, in order.
    claims: Vec<Checked>,
    /// What is wrong with each definition.
    flaws: Vec<(Item, Vec<Diagnostic>)>,
    /// The student's assumptions, theorems and extensions, and changes to the prelude.
    ignored: Vec<(Item, Likeness)>,
}

impl Task {
    pub fn refused(&self, paper: &Paper, fault: Fault) -> Mark {
        self.marked(Status::Invalid, vec![paper.place(fault)])
    }

    pub fn judge(&self, answer: Answer) -> Mark {
        let (paper, source) = (answer.paper, answer.paper.source);
        if let Some(name) = answer.language().filter(|&name| !self.is_in(source.slice(name))) {
            let message = format!(
                "{} is set in {}, not in {}",
                quoted(self.name()),
                self.scope.language.name,
                quoted(source.slice(name))
            );
            let fault =
                Fault::error(Code::NotAllowed, name, message).label(answer.heading(), "this answer is under it");
            return self.refused(paper, fault.help(format!("put `{}` above the answer", self.language_line())));
        } else if let Some(fault) = self.wrong_form(answer.item()) {
            return self.refused(paper, fault);
        }
        let support = answer.support(self);
        if let Some(fault) = excess(answer, &support) {
            return self.refused(paper, fault);
        }
        let mut checking = Checking::new(self, source);
        support.into_iter().for_each(|item| checking.take_in(item));
        let mut checked = checking.session.item(answer.item()).into_iter();
        match (checked.next(), checked.next()) {
            (Some(checked), None) => checking.conclude(checked),
            (_, Some(second)) => self.refused(paper, self.twice(second.heading)),
            (None, _) => self.marked(Status::Missing, Vec::new()),
        }
    }

    fn wrong_form(&self, item: Item) -> Option<Fault> {
        let form = match item.kind {
            ItemKind::Proof | ItemKind::Bare => Some(Form::Proof),
            ItemKind::Trace => Some(Form::Trace),
            ItemKind::Program => Some(Form::Program),
            ItemKind::Theorem => None,
            _ => return None,
        };
        form.is_none_or(|form| !self.goal.allows(&self.problem, form)).then(|| {
            let form = form.map_or("theorem".to_owned(), |form| form.to_string());
            let allowed: Vec<String> =
                self.goal.forms(&self.problem).iter().map(|form| format!("a `{form}`")).collect();
            Fault::error(
                Code::NotAllowed,
                item.keyword,
                format!("a `{form}` may not be used for {}", quoted(self.name())),
            )
            .help(format!("this problem asks for {}", listed(&allowed, "or")))
        })
    }
}

impl<'a> Checking<'a> {
    fn new(task: &'a Task, source: &'a Source) -> Checking<'a> {
        let limits = task.scope.limits;
        let effort = (limits.budget / SEARCH_SHARE)
            .max(limits.fuel)
            .saturating_add(EFFORT_PER_BYTE * source.text().len() as u64);
        let session = Session::resume(&task.checker, source, task.scope.clone().with_quota(effort, QUESTIONS));
        Checking { task, source, session, claims: Vec::new(), flaws: Vec::new(), ignored: Vec::new() }
    }

    fn scope(&mut self) -> &mut Scope {
        self.session.scope.as_mut().expect("the session is shown no `language` line")
    }

    /// Checks an item above the answer, unless it would state a fact without proof or change the prelude.
    fn take_in(&mut self, item: Item) {
        let (task, source) = (self.task, self.source);
        if is_language(&item) {
            // Functions stay, so that none changes its meaning under a theorem that mentions it.
            return self.scope().reset_words(task.scope.vocabulary.clone());
        }
        if item.kind.is_extension() {
            return self.ignored.push((item, Likeness::New));
        }
        let is_declaration = item.kind.is_declaration_in(&task.scope.language);
        match task.prelude.compare(self.scope(), source, item) {
            Likeness::Repeated => {}
            _ if is_declaration && is_fact(self.scope(), source, item) => {}
            Likeness::Changed => self.ignored.push((item, Likeness::Changed)),
            Likeness::New if task.scope.is_theorem(item) => {
                self.session.refuse(item);
                self.ignored.push((Item { kind: ItemKind::Theorem, ..item }, Likeness::New));
            }
            Likeness::New if is_declaration || item.kind.is_assumption() => {
                self.session.refuse(item);
                self.ignored.push((item, Likeness::New));
            }
            Likeness::New => {
                self.claims.extend(self.session.item(item));
                let found = self.session.take_diagnostics();
                self.flaws.extend((!found.is_empty()).then_some((item, found)));
            }
        }
    }

    fn conclude(mut self, mut answer: Checked) -> Mark {
        let (task, source) = (self.task, self.source);
        let (cited, lemmas) = cited_by(&answer, std::mem::take(&mut self.claims));
        let wrong_forms: Vec<Fault> = cited.iter().filter_map(|helper| task.wrong_form(helper.item)).collect();
        let mut has_credit = wrong_forms.is_empty();
        for fault in wrong_forms.into_iter().chain(foreign_assumption(&task.scope, &answer)) {
            answer.add(fault);
        }
        let mut conclusion = None;
        if answer.verdict() == Verdict::Valid || !answer.theorems.is_empty() {
            let found = task.goal.conclusion(self.scope(), &task.scope.vocabulary, source, &answer);
            conclusion = found.as_ref().ok().copied();
            if let Some(fault) = found.map_or_else(Some, |run| task.goal.early_stop(self.scope(), source, &answer, run))
            {
                answer.add(fault);
            }
        }
        let verdict = Status::from(answer.verdict());
        let mut work = cited;
        work.push(answer);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if verdict != Status::Valid {
            let (mentioned, flaws) = self.mentioned(&work);
            before = flaws;
            before.extend(lemmas.into_iter().flat_map(|lemma| lemma.report(source).diagnostics));
            for &(item, likeness) in &self.ignored {
                let is_used = defined(source, item).iter().any(|name| mentioned.contains(name));
                has_credit &= !is_used;
                let is_silent = item.kind.is_assumption() || item.kind.is_extension() || item.kind == ItemKind::Declare;
                after.extend(
                    (after.len() < SHOWN && (is_used || is_silent)).then(|| ignored(item, likeness).place(source)),
                );
            }
        }
        let is_partial = task.problem.options.partial && has_credit && verdict < Status::Undecided;
        let share = match is_partial.then(|| task.goal.share(self.scope(), conclusion, &work)) {
            Some(Err(Unmeasured)) => {
                let message = "partial credit could not be worked out, because search cannot finish the goal";
                let heading = work.last().map_or_else(Default::default, |answer| answer.heading);
                after.push(
                    Fault::warning(Code::Undecided, heading, message).help("a person should mark this").place(source),
                );
                None
            }
            share => share.and_then(Result::ok).flatten(),
        };
        // That a step cites a faulty helper needs no saying beside the helper's own faults.
        let is_news = |fault: &Fault| fault.code != Code::Citation || fault.severity == Severity::Error;
        let faults = work.into_iter().flat_map(|mut checked| {
            checked.faults.retain(is_news);
            checked.report(source).diagnostics
        });
        before.truncate(SHOWN / 2);
        let all = before.into_iter().chain(faults).take(SHOWN).chain(after);
        let mut mark = task.marked(verdict, all.map(|found| found.in_file(source.name())).collect());
        mark.score = share.map_or(mark.score, |(part, whole)| mark.max_score.share(part.min(whole - 1), whole));
        mark
    }

    /// The names that the work uses, and what is wrong with the definitions among them.
    fn mentioned(&mut self, work: &[Checked]) -> (FxHashSet<&'a str>, Vec<Diagnostic>) {
        let source = self.source;
        let uses = |item: Item| words(source.slice(item.body)).map(|(_, word)| word);
        let mut mentioned: FxHashSet<&str> = work.iter().flat_map(|checked| uses(checked.item)).collect();
        let cites: FxHashSet<&str> = work.iter().flat_map(|checked| &checked.cites).map(String::as_str).collect();
        let assumptions = self.ignored.iter().filter_map(|(item, _)| Some(source.slice(item.name?)));
        // A named item is used only by citing it, whatever words the text has.
        for name in assumptions {
            if cites.contains(name) {
                mentioned.insert(name)
            } else {
                mentioned.remove(name)
            };
        }
        let mut found = Vec::new();
        for (item, diagnostics) in std::mem::take(&mut self.flaws).into_iter().rev() {
            if defined(source, item).iter().any(|name| mentioned.contains(name)) {
                mentioned.extend(uses(item));
                found.extend(diagnostics);
            }
        }
        found.reverse();
        (mentioned, found)
    }
}

/// The fault of an answer that rests on something which the prelude does not state.
fn foreign_assumption(prelude: &Scope, answer: &Checked) -> Option<Fault> {
    let name = answer.assumes.iter().find(|&name| !prelude.facts.earlier().contains_key(name))?;
    Some(Fault::error(
        Code::NotAllowed,
        answer.heading,
        format!("this rests on {}, which is only stated", quoted(name)),
    ))
}

/// The limit that an answer and its support are beyond, if any.
fn excess(answer: Answer, support: &[Item]) -> Option<Fault> {
    let items = support.iter().copied().chain([answer.item()]).filter(|item| item.kind.needs_solver());
    let message = if support.len() > MAX_ITEMS {
        format!("an answer may have at most {MAX_ITEMS} definitions and helpers")
    } else if support.iter().any(|item| item.kind == ItemKind::Given && item.body.range().len() > MAX_GIVEN_BYTES) {
        format!("a `given` may be at most {} KiB", MAX_GIVEN_BYTES >> 10)
    } else if items
        .flat_map(|item| answer.paper.source.slice(item.body).split_whitespace())
        .map(str::len)
        .sum::<usize>()
        > MAX_PROGRAM_BYTES
    {
        format!("an answer may have at most {} KiB of programs, functions and lemmas", MAX_PROGRAM_BYTES >> 10)
    } else {
        return None;
    };
    Some(Fault::error(Code::Limit, answer.heading(), message).help("remove what it does not need from above it"))
}

/// The helpers that an answer cites, however indirectly, and the lemmas that failed.
fn cited_by(answer: &Checked, claims: Vec<Checked>) -> (Vec<Checked>, Vec<Checked>) {
    let mut wanted: FxHashSet<String> = answer.cites.iter().cloned().collect();
    let (mut cited, mut lemmas) = (Vec::new(), Vec::new());
    for claim in claims.into_iter().rev() {
        if wanted.remove(&claim.name) {
            wanted.extend(claim.cites.iter().cloned());
            cited.push(claim);
        } else if claim.item.kind == ItemKind::Lemma && claim.verdict() != Verdict::Valid {
            lemmas.push(claim);
        }
    }
    cited.reverse();
    lemmas.reverse();
    (cited, lemmas)
}

fn ignored(item: Item, likeness: Likeness) -> Fault {
    let (message, help) = match likeness {
        Likeness::Changed => {
            ("this differs from the assignment's prelude", "the answer was checked with the assignment's version")
        }
        _ if item.kind.is_extension() => {
            ("an answer may not extend the language", "the answer was checked without this")
        }
        _ if item.kind == ItemKind::Theorem => {
            ("an answer may not rest on a theorem", "the answer was checked without this")
        }
        _ => ("an answer may not rest on what the submission only states", "the answer was checked without this"),
    };
    Fault::error(Code::NotAllowed, item.keyword.to(item.name.unwrap_or(item.keyword)), message).help(help)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Checker;

    #[test]
    fn an_answer_may_assume_only_what_the_prelude_does() {
        let text =
            "language exp\nassume set: 1 => 2\nproof a\n 1 => 2 by set\nassume own: 1 => 3\nproof b\n 1 => 3 by own";
        let (source, mut prelude, mut faults) = (Source::new("answer.proof", text), None, Vec::new());
        Session::new(&Checker::new(), &source, None).run(|scope, answer| {
            let fault = foreign_assumption(prelude.get_or_insert_with(|| scope.clone()), answer);
            faults.push(fault.map(|fault| (fault.code, source.line(fault.span.start))));
        });
        assert_eq!(faults, [None, Some((Code::NotAllowed, 6))]);
    }
}
