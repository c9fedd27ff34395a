//! The instructor's rules for a design problem, and the search for a judgement on which a student's differ.
//!
//! The instances, and what the reference makes of them, are worked out once. No term crosses from one language to
//! another, so they are kept as text.

use std::io::ErrorKind;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::assignment::{Assignment, Text};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::Source;
use crate::check::{Checker, Scope};
use crate::kernel::language::{Form, RuleId};
use crate::kernel::term::{Args, Ctor, Term};
use crate::prove::refute::{Focus, Question, Sample};
use crate::syntax::definition::{Additions, Definition, library};
use crate::syntax::phrase::Printer;

/// The most work that the reference may take for one instance.
const REFERENCE_BUDGET: u64 = 8_000;
/// A student's rules may take a longer way.
const ANSWER_BUDGET: u64 = 25 * REFERENCE_BUDGET;
/// The most work for all the instances of one form.
const ANSWER_QUOTA: u64 = 12_000_000;
/// The fewest instances of a form that must use the reference's own rules.
const FEWEST: usize = 3;
/// No more than one instance of a form in so many may be left undecided.
const UNDECIDED: usize = 20;

pub struct Design {
    /// There is none if its file is absent, as it is for students.
    pub reference: Option<Reference>,
    pub warning: Option<Diagnostic>,
}

pub struct Reference {
    /// The files that it has beside those of the problem's language, its own last.
    pub files: Vec<Arc<Source>>,
    scope: Box<Scope>,
    /// One for each form of judgement that it adds rules to.
    trials: Vec<Trial>,
}

struct Trial {
    form: String,
    question: Question,
    instances: Vec<Instance>,
}

/// The text of each argument of a judgement, or `None` for an unknown.
type Written = Vec<Option<String>>;

struct Instance {
    goal: Written,
    results: Vec<Written>,
    gets_stuck: bool,
}

/// How a student's rules differ from the reference. Each term is in the student's scope.
pub enum Difference {
    /// Only the reference derives this. The student's rules may give another result instead.
    Lacks { judgement: Term, instead: Option<Term> },
    /// Only the student's rules derive this.
    Adds(Term),
    /// This run ends in a stuck configuration, and none of the reference's from its start does.
    GetsStuck(Term),
}

pub enum Comparison {
    Differs(Difference),
    /// No difference was found in so many instances that were decided.
    Agrees(usize),
    /// Too few instances of a form were decided.
    Unsure {
        form: String,
        decided: usize,
        all: usize,
    },
}

impl Design {
    /// Loads the reference that `path` names, which must add rules to `language` that can be tested.
    pub fn read(
        checker: &Checker,
        language: &Arc<Definition>,
        assignment: &Assignment,
        path: &Text,
    ) -> Result<Design, Vec<Diagnostic>> {
        let mistake = |message: String, help: &str| {
            vec![assignment.place(Fault::error(Code::Assignment, path.span, message).help(help))]
        };
        let opened = || checker.languages.host.open(&assignment.folder().join(&path.value));
        if !path.value.to_ascii_lowercase().ends_with(".lang") {
            return Err(mistake("this is not the path of a `.lang` file".to_owned(), "`design` names your own rules"));
        } else if opened().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            let message = format!("there is no file {}, so answers are not tested", quoted(&path.value));
            let warning = assignment.place(Fault::warning(Code::Assignment, path.span, message));
            return Ok(Design { reference: None, warning: Some(warning) });
        }
        let own =
            checker.languages.find(&path.value, assignment.folder()).map_err(|error| match error.diagnostics {
                found if found.is_empty() => {
                    vec![assignment.place(Fault::error(Code::Assignment, path.span, error.message))]
                }
                found => found,
            })?;
        let help = "a reference `extends` the problem's language, and adds the rules that students are to find";
        if !own.is_built_on(language) {
            return Err(mistake(format!("this does not extend {}", language.name), help));
        }
        let additions = Additions::of(language, &own).map_err(|change| mistake(format!("this {change}"), help))?;
        let (mut trials, mut tried) = (Vec::new(), FxHashSet::default());
        for form in own.judgements().filter(|form| language.judgements().any(|old| old.name == form.name)) {
            if form.rules.iter().any(|rule| additions.rules.contains(rule)) {
                trials.push(Trial::draw(checker, language, &own, &additions, form, &mut tried).ok_or_else(|| {
                    let message = format!("search finds too few instances of the new rules for {}", quoted(&form.name));
                    mistake(message, "rules that search cannot run can be marked with `manual = true`")
                })?);
            }
        }
        if trials.is_empty() {
            return Err(mistake(format!("this adds no rule to a judgement of {}", language.name), help));
        }
        let is_own = |file: &&Arc<Source>| {
            !library::has(file) && language.sources.iter().all(|shared| shared.written() != file.written())
        };
        let files = own.sources.iter().filter(is_own).cloned().collect();
        let reference = Reference { files, scope: Box::new(searching(checker, &own, ANSWER_BUDGET)), trials };
        let untried = additions.rules.iter().find(|&rule| own.figure(*rule).origin.is_some() && !tried.contains(rule));
        let warning = untried.map(|&rule| {
            let message = format!("no instance that was drawn uses the rule {}", quoted(&own.rule(rule).name));
            assignment.place(Fault::warning(Code::Assignment, path.span, message).help("an answer may pass without it"))
        });
        Ok(Design { reference: Some(reference), warning })
    }
}

impl Trial {
    /// `None` if too few instances use the new rules. Those that they do use are added to `tried`.
    fn draw(
        checker: &Checker,
        language: &Arc<Definition>,
        reference: &Arc<Definition>,
        additions: &Additions,
        form: &Form,
        tried: &mut FxHashSet<RuleId>,
    ) -> Option<Trial> {
        let (question, public) = (Question::of(reference, &form.name)?, Question::of(language, &form.name)?);
        let rules = form.rules.iter().filter(|rule| additions.rules.contains(rule));
        let mut constructs: Vec<Ctor> = rules.flat_map(|&rule| additions.subjects(reference, rule)).collect();
        constructs.retain(|ctor| !additions.ctors.contains(ctor));
        let focus = Focus { rules: additions.rules.clone(), constructs, avoided: additions.ctors.clone() };
        let (mut scope, mut plain) = (searching(checker, reference, REFERENCE_BUDGET), searching(checker, language, 0));
        let (mut instances, mut telling) = (Vec::new(), 0);
        for Sample { goal, behaviour, used } in scope.context().samples(&question, &focus) {
            let results = behaviour.results.iter().map(|result| written(&scope, result.conclusion())).collect();
            let instance = Instance { goal: written(&scope, goal), results, gets_stuck: behaviour.stuck.is_some() };
            // No student could be expected to give a result in the reference's own syntax.
            if instance.results.iter().chain([&instance.goal]).all(|own| read(&mut plain, &public, own).is_some()) {
                instances.push(instance);
                telling += usize::from(!used.is_empty());
                tried.extend(used);
            }
        }
        (telling >= FEWEST).then(|| Trial { form: form.name.clone(), question, instances })
    }
}

impl Reference {
    /// Whether the rules of the form with this name are compared.
    pub fn tests(&self, form: &str) -> bool {
        self.trials.iter().any(|trial| trial.form == form)
    }

    /// Looks for the smallest instance on which the language of `scope`, which is a student's, differs.
    pub fn compare(&self, scope: &mut Scope) -> Comparison {
        let (mut reference, mut total, mut unsure) = (Scope::clone(&self.scope), 0, None);
        scope.limits.budget = ANSWER_BUDGET;
        for trial in &self.trials {
            scope.terms.set_quota(ANSWER_QUOTA);
            reference.terms.set_quota(ANSWER_QUOTA);
            let (question, all, mut decided) = (Question::of(&scope.language, &trial.form), trial.instances.len(), 0);
            for instance in &trial.instances {
                let Some(question) = question.as_ref().filter(|_| !scope.terms.is_spent()) else { break };
                match instance.difference((scope, question), (&mut reference, &trial.question)) {
                    Some(Some(difference)) => return Comparison::Differs(difference),
                    Some(None) => decided += 1,
                    None => {}
                }
            }
            total += decided;
            if (all - decided) * UNDECIDED > all {
                unsure.get_or_insert(Comparison::Unsure { form: trial.form.clone(), decided, all });
            }
        }
        unsure.unwrap_or(Comparison::Agrees(total))
    }
}

/// A language, and the question as it is asked there.
type Side<'a> = (&'a mut Scope, &'a Question);

impl Instance {
    /// Whether the student's rules differ here, and how. `None` if search cannot tell.
    ///
    /// A result that is on only one list is asked of the other language too, since either may have chosen new names.
    fn difference(&self, (scope, question): Side, (reference, asked): Side) -> Option<Option<Difference>> {
        let goal = read(scope, question, &self.goal)?;
        let expected: Vec<Term> = self.results.iter().map(|own| read(scope, question, own)).collect::<Option<_>>()?;
        let behaviour = scope.context().behaviour(goal);
        let found: Vec<Term> = behaviour.results.iter().map(|result| result.conclusion()).collect();
        let [missing, extra] = [(&expected, &found), (&found, &expected)].map(|(own, other)| {
            let is_new = |&own: &Term| other.iter().all(|&other| scope.terms.same(own, other) != Ok(true));
            own.iter().copied().filter(is_new).collect::<Vec<Term>>()
        });
        let mut is_sure = behaviour.is_complete;
        for judgement in missing.into_iter().filter(|_| behaviour.is_complete) {
            match scope.context().is_result(judgement) {
                Some(false) => return Some(Some(Difference::Lacks { judgement, instead: extra.first().copied() })),
                answer => is_sure &= answer.is_some(),
            }
        }
        for judgement in extra {
            // A result in the student's own syntax is none of the reference's.
            let there = read(reference, asked, &written(scope, judgement));
            match there.map_or(Some(false), |there| reference.context().is_result(there)) {
                Some(false) if scope.context().is_result(judgement) == Some(true) => {
                    return Some(Some(Difference::Adds(judgement)));
                }
                answer => is_sure &= answer == Some(true),
            }
        }
        match behaviour.stuck.filter(|_| !self.gets_stuck) {
            Some(run) => scope.kernel().check(&run).ok().map(|_| Some(Difference::GetsStuck(run.conclusion()))),
            None => is_sure.then_some(None),
        }
    }
}

/// A scope in which each search has this budget, and Z3 is not asked.
pub fn searching(checker: &Checker, language: &Arc<Definition>, budget: u64) -> Scope {
    let mut scope = Scope::new(checker, language.clone()).with_quota(u64::MAX, 0);
    scope.limits.budget = budget;
    scope
}

fn written(scope: &Scope, judgement: Term) -> Written {
    let (terms, printer) = (&scope.terms, Printer::new(&scope.language.grammar, &scope.terms));
    terms.args(judgement).iter().map(|&part| (!terms.has_var(part)).then(|| printer.text(part))).collect()
}

fn read(scope: &mut Scope, question: &Question, judgement: &Written) -> Option<Term> {
    let mut arguments = Args::new();
    for ((number, text), &(sort, _)) in (0..).zip(judgement).zip(&question.arguments) {
        arguments.push(match text {
            Some(text) => scope.reader().read(text, sort).ok()?,
            None => scope.terms.var(number, sort),
        });
    }
    Some(scope.terms.app(question.ctor, &arguments))
}
