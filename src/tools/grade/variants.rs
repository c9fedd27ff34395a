//! A problem whose goal differs from student to student.
//!
//! The language, and the prelude up to its first mention of a varied name, are checked once. A variant adds the `def`s
//! and the rest of the prelude to a copy, and reads the goal. Nothing searches for its proof unless the answer fails.

use std::sync::Arc;

use super::answer::{Answer, Paper};
use super::assignment::{Assignment, Problem, Text, Variable};
use super::draw;
use super::goal::{Goal, GoalForm};
use super::prelude::defined;
use super::scores::{Mark, Status};
use super::submission::about_file;
use super::target::Target;
use super::task::{Setting, Task, language};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::check::{Checker, find_comments};
use crate::syntax::proof::{ItemKind, headings, outline};
use crate::syntax::{Definition, is_word_char, words};

/// How many variants of a problem are tested when it is loaded.
const SAMPLE: u64 = 16;

/// Each varied name, with its value.
pub type Values = Vec<(String, String)>;

pub struct Variants {
    checker: Checker,
    assignment: Arc<Assignment>,
    /// It has only the part of the prelude that all variants share.
    setting: Setting,
    /// The rest of the prelude.
    rest: String,
    /// The other variants than the first, if they are so few that loading has tested them all.
    tested: Vec<Arc<Task>>,
}

impl Variants {
    /// Tests a sample of the variants, and gives the one with the first value of each name too.
    pub fn load(
        checker: &Checker,
        assignment: &Arc<Assignment>,
        problem: &Problem,
    ) -> Result<(Task, Variants), Vec<Diagnostic>> {
        let (mut shared, mut rest) = (problem.clone(), String::new());
        let language = language(checker, assignment, problem)?;
        if let Some(Text { value, .. }) = &mut shared.options.prelude {
            let cut = first_mention(&language, value, &problem.vary).map_err(|fault| vec![assignment.place(fault)])?;
            rest = textwrap::dedent(&value.split_off(cut)).trim().to_owned();
        }
        if let Some(idle) = problem.vary.iter().find(|own| !is_used(own, problem, &rest)) {
            let message = format!("neither the goal nor the prelude mentions {}", quoted(&idle.name));
            return Err(vec![assignment.place(Fault::error(Code::Assignment, idle.span, message))]);
        }
        let setting = Setting::new(checker, assignment, &shared)?;
        let (checker, assignment) = (checker.clone(), assignment.clone());
        let mut variants = Variants { checker, assignment, setting, rest, tested: Vec::new() };
        let mut first = None;
        for values in sample(&problem.vary) {
            let task = variants.make(&values, true).map_err(|found| variants.blame(&values, found))?;
            match first {
                None => first = Some(task),
                Some(_) if count(&problem.vary) <= SAMPLE => variants.tested.push(Arc::new(task)),
                Some(_) => {}
            }
        }
        Ok((first.expect("each name has a value"), variants))
    }

    /// The variant with these values. Only if `is_tested` is there any search for what shows it to be false.
    fn make(&self, values: &Values, is_tested: bool) -> Result<Task, Vec<Diagnostic>> {
        let Setting { mut problem, mut prelude, scope } = self.setting.clone();
        let definitions: String = values.iter().map(|(name, value)| format!("def {name} = {value}\n")).collect();
        let added = definitions + &self.rest;
        let scope = prelude.add(&self.checker, scope, &Source::new("", &added), self.assignment.folder())?;
        let text = problem.options.prelude.get_or_insert(Text { value: String::new(), span: problem.goal.span });
        text.value = format!("{}\n{added}", textwrap::dedent(&text.value).trim());
        let mut task = Task::within(&self.checker, &self.assignment, Setting { problem, prelude, scope }, is_tested)?;
        task.values.clone_from(values);
        Ok(task)
    }

    /// A variant's mistakes, placed at the `vary` key.
    fn blame(&self, values: &Values, mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let variables = &self.setting.problem.vary;
        let span = variables[0].span.to(variables[variables.len() - 1].span);
        let moved = |found: Diagnostic| {
            let fault = Fault::error(Code::Assignment, span, format!("with {}, {}", shown(values), found.message));
            Diagnostic {
                code: found.code,
                counterexample: found.counterexample,
                ..self.assignment.place(fault.hints(found.help))
            }
        };
        mistakes.into_iter().map(moved).collect()
    }

    fn values(&self, identity: &str) -> Values {
        let Problem { name, vary, .. } = &self.setting.problem;
        let counts: Vec<(&str, u64)> = vary.iter().map(|variable| (&*variable.name, variable.count())).collect();
        values_at(vary, draw::positions(identity, &name.value, &counts))
    }

    /// The variant that a solution's own `def`s give. A name that they leave out has its value in `first`.
    pub fn defined_by(&self, first: &Task, answer: Answer) -> Result<Task, Vec<Diagnostic>> {
        let (source, mut values) = (answer.paper.source, first.values.clone());
        let items = answer.support(first).into_iter().filter(|item| item.kind == ItemKind::Def);
        for (name, phrase) in items.filter_map(|item| headings::def(source.slice(item.body))) {
            values.iter_mut().filter(|(own, _)| own == name).for_each(|(_, value)| *value = phrase.trim().to_owned());
        }
        self.make(&values, true).map_err(|found| self.blame(&values, found))
    }

    /// A student's variant, tested.
    pub fn task(&self, identity: &str) -> Result<Task, Vec<Diagnostic>> {
        let values = self.values(identity);
        self.make(&values, true).map_err(|found| self.blame(&values, found))
    }

    /// A student's mark, and the variant that it is for. `first` is the one that [`Variants::load`] gave.
    pub fn mark(
        &self,
        first: &Task,
        identity: Option<&str>,
        papers: &[Paper],
        names: &[&str],
        notes: &mut Vec<String>,
    ) -> (Mark, Option<Arc<Task>>) {
        let Some(identity) = identity else { return (first.unidentified(papers, names, notes), None) };
        let values = self.values(identity);
        let own = match self.tested.iter().find(|task| task.values == values) {
            _ if first.values == values => Ok((first.mark(papers, names, notes), None)),
            Some(task) => Ok((task.mark(papers, names, notes), Some(task.clone()))),
            None => self.mark_untested(&values, papers, names, notes).map(|(mark, task)| (mark, Some(Arc::new(task)))),
        };
        let (mut mark, task) = own.unwrap_or_else(|_| {
            let message = format!("the goal of {} is false or cannot be read with {}", first.name(), shown(&values));
            notes.push(message.clone());
            let fault = Fault::warning(Code::Undecided, Span::default(), message).help("a person should mark this");
            (first.marked(Status::Undecided, vec![about_file(self.assignment.source.name(), fault)]), None)
        });
        mark.details.goal = Some(with_values(&first.problem.goal.value, &values));
        (mark, task)
    }

    /// A valid answer shows that its goal is true, so the goal is tested only after any other.
    fn mark_untested(
        &self,
        values: &Values,
        papers: &[Paper],
        names: &[&str],
        notes: &mut Vec<String>,
    ) -> Result<(Mark, Task), Vec<Diagnostic>> {
        let (task, mut noted) = (self.make(values, false)?, Vec::new());
        let mark = task.mark(papers, names, &mut noted);
        if !mark.passed() {
            let tested = self.make(values, true)?;
            // The test may find that a run was never meant to go to the end. It also finds the way to an ending.
            if tested.runs_to_the_end() != task.runs_to_the_end() || matches!(task.goal, Target::Ending(_)) {
                return Ok((tested.mark(papers, names, notes), tested));
            }
        }
        notes.append(&mut noted);
        Ok((mark, task))
    }
}

impl Task {
    /// The goal with this variant's values in it, if it is a variant.
    pub fn own_goal(&self) -> Option<String> {
        (!self.values.is_empty()).then(|| with_values(&self.problem.goal.value, &self.values))
    }

    fn runs_to_the_end(&self) -> bool {
        matches!(self.goal, Target::Judgement(Goal { shape: GoalForm::Run { to_the_end: true }, .. }))
    }

    /// The mark of a submission that does not say whose it is.
    fn unidentified(&self, papers: &[Paper], names: &[&str], notes: &mut Vec<String>) -> Mark {
        let Some(&answer) = self.answers(papers, names).first() else { return self.mark(papers, names, notes) };
        let message =
            format!("{} differs from student to student, and nothing says whose this is", quoted(self.name()));
        let fault = Fault::warning(Code::NoAnswer, answer.heading(), message)
            .help("keep the starter's line `// starter for: ID`, or grade with `--student ID`");
        notes.push(format!("{} was not graded, because the submission has no identity", self.name()));
        self.marked(Status::Undecided, vec![answer.paper.place(fault)])
    }
}

fn mentions(text: &str, name: &str) -> bool {
    words(text).any(|(_, word)| word == name)
}

fn is_used(variable: &Variable, problem: &Problem, prelude: &str) -> bool {
    let phrases = problem.vary.iter().flat_map(Variable::listed).map(String::as_str);
    [&problem.goal.value, prelude].into_iter().chain(phrases).any(|text| mentions(text, &variable.name))
}

/// Where the first item of the prelude that mentions a varied name starts, with its indentation, or else the end.
fn first_mention(language: &Definition, prelude: &str, variables: &[Variable]) -> Result<usize, Fault> {
    let source = Source::new("", prelude);
    find_comments(&source, Some(language), |_| None);
    let items = outline(&source);
    let is_defined = |own: &&Variable| items.iter().any(|&item| defined(&source, item).contains(&&*own.name));
    if let Some(own) = variables.iter().find(is_defined) {
        return Err(Fault::error(Code::Duplicate, own.span, format!("the prelude defines {} too", quoted(&own.name))));
    }
    let mut items = items.iter().filter(|item| item.kind != ItemKind::Use);
    let first = items.find(|item| variables.iter().any(|own| mentions(source.slice(item.body), &own.name)));
    let Some(first) = first else { return Ok(prelude.len()) };
    Ok(prelude[..source.written_offset(first.keyword.start)].trim_end_matches([' ', '\t']).len())
}

fn values_at(variables: &[Variable], positions: impl IntoIterator<Item = u64>) -> Values {
    variables.iter().zip(positions).map(|(variable, at)| (variable.name.clone(), variable.value(at))).collect()
}

fn count(variables: &[Variable]) -> u64 {
    variables.iter().fold(1, |total, variable| total.saturating_mul(variable.count()))
}

/// All the variants if they are few. Otherwise all the first values, all the last, and an even spread between.
fn sample(variables: &[Variable]) -> Vec<Values> {
    let total = count(variables);
    let nth = |mut number: u64| {
        // Each stride visits all the places between the ends, in an order of its own.
        let strides = [1, 3, 5, 9, 11, 13].into_iter().cycle();
        let positions = variables.iter().map(Variable::count).zip(strides).map(|(count, stride)| {
            if total <= SAMPLE {
                let position = number % count;
                number /= count;
                return position;
            }
            let last = SAMPLE - 1;
            let place = if number.is_multiple_of(last) { number } else { 1 + number * stride % (last - 1) };
            if count < SAMPLE && place < last {
                place % count
            } else {
                (u128::from(count - 1) * u128::from(place) / u128::from(last)) as u64
            }
        });
        values_at(variables, positions)
    };
    (0..total.min(SAMPLE)).map(nth).collect()
}

fn shown<'a>(values: impl IntoIterator<Item = &'a (String, String)>) -> String {
    values.into_iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// The goal with each value in place of its name. Values that only the prelude uses follow it.
fn with_values(goal: &str, values: &Values) -> String {
    let mut text = textwrap::dedent(goal).trim().to_owned();
    let mut unplaced = Vec::new();
    // A value may use the names before it.
    for entry @ (name, value) in values.iter().rev() {
        let places: Vec<usize> = words(&text).filter(|(_, word)| word == name).map(|(at, _)| at).collect();
        let value = if is_atom(value) { value.clone() } else { format!("({value})") };
        unplaced.extend(places.is_empty().then_some(entry));
        for at in places.into_iter().rev() {
            text.replace_range(at..at + name.len(), &value);
        }
    }
    if unplaced.is_empty() { text } else { format!("{text}, where {}", shown(unplaced.into_iter().rev())) }
}

/// Whether a phrase is one word or number, or is all in one pair of brackets.
fn is_atom(phrase: &str) -> bool {
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
        depth == 0
    };
    phrase.chars().all(is_word_char) || phrase.chars().position(closes) == Some(phrase.chars().count() - 1)
}
