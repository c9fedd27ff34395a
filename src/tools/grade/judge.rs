//! Checks one answer, and gives it its mark.

use rustc_hash::FxHashSet;

use super::answer::{Answer, Paper, is_language};
use super::assignment::{Form, Partial};
use super::goal::{Goal, GoalForm};
use super::partial::{Attempt, Credit, Model, Unmeasured};
use super::prelude::{Likeness, defined, is_fact, is_handed_out};
use super::scores::{Mark, Status};
use super::target::Target;
use super::task::Task;
use super::weakest::keep_secret;
use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity, listed, quoted};
use crate::base::source::Source;
use crate::check::{Checked, Scope, Session, Verdict};
use crate::kernel::term::Term;
use crate::syntax::proof::{Item, ItemKind, headings};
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
/// How many extensions the answer to a formula may stand under. The language is loaded again for each.
const MAX_EXTENSIONS: usize = 16;
/// The search for a counterexample to a faulty helper may use all the effort. It is given back this many times.
const REFILLS: u8 = 3;

/// An answer, after it has been checked with what it depends on.
struct Checking<'a> {
    task: &'a Task,
    source: &'a Source,
    session: Session<'a>,
    /// The helpers and the lemmas, in order.
    claims: Vec<Checked>,
    /// What is wrong with each definition.
    flaws: Vec<(Item, Vec<Diagnostic>)>,
    /// The student's items that may not be used, and changes to the prelude.
    ignored: Vec<(Item, Likeness)>,
    /// What is wrong with the extensions that were left out.
    unfit: Vec<Diagnostic>,
    effort: u64,
    refills: u8,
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
        } else if let Target::Design(design) = &self.goal {
            return self.judge_design(design, answer);
        } else if let Target::Manual = self.goal {
            return self.marked(Status::Manual, Vec::new());
        } else if let Some(fault) = self.wrong_form(answer.item(), true) {
            return self.refused(paper, fault);
        }
        let support = answer.support(self);
        if let Some(fault) = excess(self, answer, &support) {
            return self.refused(paper, fault);
        }
        // The extensions come first, so that everything else is checked in one language.
        let (extensions, support): (Vec<Item>, Vec<Item>) =
            support.into_iter().partition(|item| self.asks_for_theorem() && item.kind.is_extension());
        let (mut extended, mut unfit) = (None, Vec::new());
        for item in extensions {
            match extended.as_ref().unwrap_or(self).extended(source, item) {
                Ok(task) => extended = Some(task),
                Err(found) => unfit.extend(found),
            }
        }
        let mut checking = Checking::new(extended.as_ref().unwrap_or(self), source, unfit);
        support.into_iter().for_each(|item| checking.take_in(item));
        let mut checked = checking.session.item(answer.item()).into_iter();
        match (checked.next(), checked.next()) {
            (Some(checked), None) => checking.conclude(checked),
            (_, Some(second)) => self.refused(paper, self.twice(second.heading)),
            (None, _) => self.marked(Status::Missing, Vec::new()),
        }
    }

    /// The steps of a valid answer, if partial credit may have to compare others with them.
    pub fn model(&self, answer: Answer) -> Option<Model> {
        let has_steps = matches!(
            self.goal,
            Target::Judgement(Goal { shape: GoalForm::Run { .. } | GoalForm::Step | GoalForm::Other, .. })
                | Target::Ending(_)
        );
        if !has_steps || self.problem.options.partial == Partial::Nothing {
            return None;
        }
        let mut checking = Checking::new(self, answer.paper.source, Vec::new());
        answer.support(self).into_iter().for_each(|item| checking.take_in(item));
        let checked = checking.session.item(answer.item()).pop()?;
        let (mut work, _) = cited_by(&checked, std::mem::take(&mut checking.claims));
        work.push(checked);
        Model::written(checking.scope(), answer.paper.source, &work)
    }

    /// The fault of an answer, or of a helper, that is of a kind which the problem does not allow.
    fn wrong_form(&self, item: Item, is_answer: bool) -> Option<Fault> {
        let form = match item.kind {
            ItemKind::Proof | ItemKind::Bare => Form::Proof,
            ItemKind::Trace => Form::Trace,
            ItemKind::Program => Form::Program,
            ItemKind::Procedure => Form::Procedure,
            _ if self.scope.is_theorem(item) => Form::Theorem,
            _ => return None,
        };
        let cannot_answer = is_answer && self.asks_for_theorem() && form != Form::Theorem;
        (cannot_answer || !self.goal.allows(&self.problem, form)).then(|| {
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

    /// The fault of a derivation that cites one of the prelude's theorems, in place of the steps that are asked for.
    fn cited_theorem(&self, work: &Checked) -> Option<Fault> {
        let is_theorem =
            |name: &&String| self.scope.facts.earlier().get(*name).is_some_and(|own| !own.lemmas.is_empty());
        let name = work.cites.iter().find(is_theorem).filter(|_| !self.asks_for_theorem())?;
        let message =
            format!("this cites the theorem {}, and {} asks for the steps", quoted(name), quoted(self.name()));
        Some(Fault::error(Code::NotAllowed, work.heading, message))
    }

    /// Whether a `given` would let a theorem suppose something: its conditions, or that a new sort has a phrase.
    fn supposes(&self, source: &Source, item: Item) -> bool {
        let is_own = |sort: &str| self.language.grammar.find_sort(sort).is_some();
        self.asks_for_theorem()
            && item.kind == ItemKind::Given
            && headings::given(source.slice(item.body))
                .is_some_and(|own| !own.conditions.is_empty() || !is_own(own.sort))
    }
}

impl<'a> Checking<'a> {
    fn new(task: &'a Task, source: &'a Source, unfit: Vec<Diagnostic>) -> Checking<'a> {
        let limits = task.scope.limits;
        let effort = (limits.budget / SEARCH_SHARE)
            .max(limits.fuel)
            .saturating_add(EFFORT_PER_BYTE * source.text().len() as u64);
        let session = Session::resume(&task.checker, source, task.scope.clone().with_quota(effort, QUESTIONS));
        Checking {
            task,
            source,
            session,
            claims: Vec::new(),
            flaws: Vec::new(),
            ignored: Vec::new(),
            unfit,
            effort,
            refills: REFILLS,
        }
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
        if item.kind == ItemKind::Use && is_handed_out(&task.scope, source, item) {
            return;
        } else if item.kind == ItemKind::Use || item.kind.is_extension() {
            return self.ignored.push((item, Likeness::New));
        }
        let is_declaration = item.kind.is_declaration_in(&task.scope.language);
        match task.prelude.compare(self.scope(), source, item) {
            Likeness::Repeated => {}
            _ if is_declaration && is_fact(self.scope(), source, item) => {}
            Likeness::Changed => self.ignored.push((item, Likeness::Changed)),
            Likeness::New if task.supposes(source, item) => self.ignored.push((item, Likeness::New)),
            Likeness::New if task.scope.is_theorem(item) && !task.asks_for_theorem() => {
                self.session.refuse(item);
                self.ignored.push((Item { kind: ItemKind::Theorem, ..item }, Likeness::New));
            }
            Likeness::New if is_declaration || item.kind.is_assumption() => {
                self.session.refuse(item);
                self.ignored.push((item, Likeness::New));
            }
            Likeness::New => {
                let checked = self.session.item(item);
                if self.refills > 0 && checked.iter().any(|own| !own.lemmas().is_empty() && own.falls_short()) {
                    let effort = self.effort;
                    self.scope().terms.set_quota(effort);
                    self.refills -= 1;
                }
                self.claims.extend(checked);
                let found = self.session.take_diagnostics();
                self.flaws.extend((!found.is_empty()).then_some((item, found)));
            }
        }
    }

    fn conclude(mut self, mut answer: Checked) -> Mark {
        let (task, source) = (self.task, self.source);
        let (mut cited, lemmas) = cited_by(&answer, std::mem::take(&mut self.claims));
        if task.asks_for_weakest() {
            cited.iter_mut().chain([&mut answer]).for_each(keep_secret);
        }
        let mut wrong_forms: Vec<Fault> =
            cited.iter().filter_map(|helper| task.wrong_form(helper.item, false)).collect();
        wrong_forms.extend(cited.iter().chain([&answer]).filter_map(|work| task.cited_theorem(work)));
        let mut has_credit = wrong_forms.is_empty() && self.unfit.is_empty();
        for fault in wrong_forms.into_iter().chain(foreign_assumption(&task.scope, &answer)) {
            answer.add(fault);
        }
        let mut conclusion = None;
        let objection = match &task.goal {
            Target::Formula(claim) => claim.objection(&task.problem, self.scope(), source, &answer),
            Target::Judgement(goal) if answer.verdict() == Verdict::Valid || !answer.theorems.is_empty() => {
                let found = goal.conclusion(self.scope(), &task.scope.vocabulary, source, &answer);
                conclusion = found.as_ref().ok().copied();
                found.map_or_else(Some, |run| goal.early_stop(self.scope(), source, &answer, run))
            }
            Target::Ending(goal) => goal.objection(self.scope(), &task.scope.vocabulary, source, &answer),
            Target::Judgement(_) | Target::Design(_) | Target::Manual => None,
        };
        if let Some(fault) = objection {
            answer.add(fault);
        }
        let verdict = Status::from(answer.verdict());
        let mut work = cited;
        work.push(answer);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if verdict != Status::Valid {
            let (mentioned, flaws) = self.mentioned(&work);
            before = std::mem::take(&mut self.unfit);
            before.extend(flaws);
            before.extend(lemmas.into_iter().flat_map(|lemma| lemma.report(source).diagnostics));
            for &(item, likeness) in &self.ignored {
                let is_used = defined(source, item).iter().any(|name| mentioned.contains(name));
                has_credit &= !is_used;
                let is_silent = item.kind.is_assumption()
                    || item.kind.is_extension()
                    || matches!(item.kind, ItemKind::Declare | ItemKind::Use);
                after.extend(
                    (after.len() < SHOWN && (is_used || is_silent)).then(|| ignored(item, likeness).place(source)),
                );
            }
        }
        let is_partial = task.problem.options.partial != Partial::Nothing && has_credit && verdict < Status::Undecided;
        let credit = if is_partial { self.credit(conclusion, &work) } else { Ok(None) };
        let doubt = match &credit {
            Ok(credit) => credit.as_ref().and_then(|credit| credit.doubt).map(|place| {
                (place, "Z3 could not tell whether this holds, so the commands before it keep their credit")
            }),
            Err(Unmeasured) => work.last().map(|answer| {
                (answer.heading, "partial credit could not be worked out, because search cannot finish the goal")
            }),
        };
        after.extend(doubt.map(|(place, message)| {
            Fault::warning(Code::Undecided, place, message).help("a person should mark this").place(source)
        }));
        // That a step cites a faulty helper needs no saying beside the helper's own faults. But a theorem may be proved
        // together with one whose faults are not shown.
        let is_news = |fault: &Fault| {
            fault.code != Code::Citation || fault.severity == Severity::Error || task.asks_for_theorem()
        };
        let faults = work.into_iter().flat_map(|mut checked| {
            checked.faults.retain(is_news);
            checked.report(source).diagnostics
        });
        before.truncate(SHOWN / 2);
        let all = before.into_iter().chain(faults).take(SHOWN).chain(after);
        let mut mark = task.marked(verdict, all.map(|found| found.in_file(source.name())).collect());
        mark.details.provisional = credit.is_err() && task.solution.is_absent;
        if let Ok(Some(credit)) = credit {
            mark.score = mark.max_score.share(credit.part(), credit.whole);
            mark.details.basis = Some(credit.basis());
        }
        mark
    }

    /// The partial credit of `work`, which is the cited helpers and then the answer.
    fn credit(&mut self, conclusion: Option<Term>, work: &[Checked]) -> Result<Option<Credit>, Unmeasured> {
        let (task, source, effort) = (self.task, self.source, self.effort);
        let follows_through = task.problem.options.partial == Partial::FollowThrough;
        let solution = task.solution.model.as_deref();
        let attempt = Attempt { source, work, conclusion, follows_through, solution, effort };
        match &task.goal {
            Target::Judgement(goal) => goal.credit(self.scope(), &attempt),
            Target::Ending(goal) => goal.credit(self.scope(), &attempt),
            Target::Design(_) | Target::Manual => Ok(None),
            Target::Formula(claim) => {
                let share = work.last().and_then(|answer| claim.share(self.scope(), source, answer));
                Ok(share.map(|(right, all)| Credit::new(right, all, "cases", "those that are proved in full")))
            }
        }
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
fn excess(task: &Task, answer: Answer, support: &[Item]) -> Option<Fault> {
    let is_costly = |item: &Item| {
        item.kind.needs_solver()
            || task.asks_for_theorem() && (item.kind == ItemKind::Theorem || item.kind.is_extension())
    };
    let items = support.iter().copied().chain([answer.item()]).filter(is_costly);
    let message = if support.len() > MAX_ITEMS {
        format!("an answer may have at most {MAX_ITEMS} definitions and helpers")
    } else if items.clone().filter(|item| item.kind.is_extension()).count() > MAX_EXTENSIONS {
        format!("an answer may stand under at most {MAX_EXTENSIONS} `extend` and `property` items")
    } else if support.iter().any(|item| item.kind == ItemKind::Given && item.body.range().len() > MAX_GIVEN_BYTES) {
        format!("a `given` may be at most {} KiB", MAX_GIVEN_BYTES >> 10)
    } else if items
        .flat_map(|item| answer.paper.source.slice(item.body).split_whitespace())
        .map(str::len)
        .sum::<usize>()
        > MAX_PROGRAM_BYTES
    {
        let kinds = if task.asks_for_theorem() { "theorems and extensions" } else { "programs, functions and lemmas" };
        format!("an answer may have at most {} KiB of {kinds}", MAX_PROGRAM_BYTES >> 10)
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
        _ if item.kind == ItemKind::Use => {
            ("an answer may use only the files that the problem's prelude uses", "the answer was checked without this")
        }
        _ if item.kind == ItemKind::Given => {
            ("an answer may not rest on what this `given` supposes", "the answer was checked without this")
        }
        _ if item.kind == ItemKind::Theorem => {
            ("only the answer to a formula may rest on a theorem", "the answer was checked without this")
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
