//! The sheet that students are given, and the same sheet with solutions.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::assignment::Variable;
use super::prelude::defined;
use super::target::Target;
use super::task::Task;
use super::{Error, Grader, Points};
use crate::base::diagnostic::{listed, one_line};
use crate::base::source::Source;
use crate::check::{Scope, find_comments};
use crate::syntax::Definition;
use crate::syntax::proof::{Item, ItemKind, outline};
use crate::tools::render::sheet::{Block, Sheet};
use crate::tools::render::{Markdown, Picture, Usage};

impl Grader {
    /// The problems in order, and then each language once. Only `with_solutions` are solutions looked at.
    /// Without a `student`, a problem that varies has its names and their ranges.
    pub fn handout(&self, student: Option<&str>, with_solutions: bool) -> Result<Sheet, Error> {
        let own = student.map(|student| self.tasks_for(Some(student))).transpose()?;
        let tasks: Vec<&Task> =
            own.as_ref().map_or_else(|| self.tasks.iter().collect(), |own| own.iter().map(|task| &**task).collect());
        let mut blocks: Vec<Block> = self.prose().map(Block::Prose).into_iter().collect();
        let mut languages: IndexMap<&str, (Arc<Definition>, Usage)> = IndexMap::new();
        for task in tasks {
            let (_, usage) = languages
                .entry(&task.problem.language.value)
                .or_insert_with(|| (task.language.clone(), Usage::default()));
            let points = task.problem.options.points;
            let noun = if points == Points::ONE { "point" } else { "points" };
            blocks.push(Block::Heading(task.name().to_owned(), format!("{points} {noun}")));
            blocks.extend(task.as_set(student.is_some(), usage));
            if with_solutions {
                let values: Vec<String> = task.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let values = if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) };
                blocks.push(Block::Subheading(one_line(&format!("Solution{values}"))));
                blocks.extend(task.worked());
            }
        }
        for (written, (language, usage)) in languages {
            blocks.push(Block::Heading(format!("The language {}", language.name), String::new()));
            let rest = format!(
                "Its optional parts are left out, but for what the goals use. `hence rules {written}` shows it all."
            );
            let rest = language.optional.contains(&true).then(|| remark(&rest));
            blocks.extend([Block::Language(language, usage)].into_iter().chain(rest));
        }
        let owner = student.map(|student| format!(", for {student}")).unwrap_or_default();
        let title = one_line(&format!("{}{owner}{}", self.title, if with_solutions { ", with solutions" } else { "" }));
        Ok(Sheet { title, blocks })
    }

    /// Whether the file is a model solution or a design's reference.
    pub fn keeps_secret(&self, path: &Path) -> bool {
        let named = self.tasks.iter().flat_map(|task| [&task.problem.solution, &task.problem.design]).flatten();
        let mut files = named.filter_map(|file| self.assignment.folder().join(&file.value).canonicalize().ok());
        path.canonicalize().is_ok_and(|path| files.any(|file| file == path))
    }

    /// The text at the top. Its phrases may be in the language of any problem.
    pub(super) fn prose(&self) -> Option<Markdown> {
        let (text, mut scopes) = (self.assignment.text.as_ref()?, IndexMap::new());
        for task in &self.tasks {
            scopes.entry(&task.problem.language.value).or_insert_with(|| task.scope.clone());
        }
        Some(Markdown::read(&text.value, &mut scopes.into_values().collect::<Vec<Scope>>()))
    }
}

/// Words of our own, in which backquotes hold code.
pub fn remark(text: &str) -> Block {
    Block::Prose(Markdown::read(text, &mut []))
}

fn range(variable: &Variable) -> String {
    let values: Vec<String> = variable.listed().iter().map(|value| format!("`{}`", one_line(value))).collect();
    let values = match values[..] {
        [] => format!("a number from {} to {}", variable.value(0), variable.value(variable.count() - 1)),
        _ => listed(&values, "or"),
    };
    format!("Your own `{}` is {values}.", variable.name)
}

impl Task {
    pub(super) fn prose(&self) -> Option<Markdown> {
        self.problem.text.as_ref().map(|text| Markdown::read(&text.value, &mut [self.scope.clone()]))
    }

    /// The problem as it is set, below its heading. Its goal is added to `usage`.
    pub(super) fn as_set(&self, with_values: bool, usage: &mut Usage) -> Vec<Block> {
        let mut scope = self.scope.clone();
        let mut blocks: Vec<Block> = self.prose().map(Block::Prose).into_iter().collect();
        if let Some(prelude) = &self.problem.options.prelude {
            let source = self.without_comments(&prelude.value);
            let is_value = |item: &Item| {
                item.kind == ItemKind::Def && self.values.iter().any(|(name, _)| defined(&source, *item) == [name])
            };
            let items = outline(&source).into_iter().filter(|item| with_values || !is_value(item));
            let items = items.map(|item| Picture::listing(&mut scope, &source, item));
            let joined = items.reduce(|mut all, next| {
                all.lines.extend(next.lines);
                all
            });
            blocks.extend(joined.map(|picture| Block::Picture(picture.unplaced())));
        }
        let own = self.own_goal().filter(|_| with_values);
        let goal =
            Picture::goal(&mut scope, self.without_comments(own.as_ref().unwrap_or(&self.problem.goal.value)).text());
        let phrases = match &self.goal {
            Target::Judgement(goal) => vec![goal.judgement],
            Target::Formula(claim) => claim.phrases(),
            Target::Ending(goal) => vec![goal.open.judgement],
            Target::Design(_) | Target::Manual => Vec::new(),
        };
        let lines: Vec<&str> = goal.lines.iter().map(|(_, line)| line.judgement.as_str()).collect();
        usage.add(&self.language, &self.scope.terms, phrases, &lines.join("\n"));
        blocks.push(remark(&self.request()));
        blocks.extend((!goal.lines.is_empty()).then_some(Block::Goal(goal)));
        let ranges = self.problem.vary.iter().filter(|_| !with_values).map(range);
        let remarks: Vec<String> = ranges.chain(self.remarks()).collect();
        blocks.push(Block::Prose(Markdown::read(&remarks.join(" "), &mut [scope])));
        blocks
    }

    /// What kind of answer is wanted.
    fn request(&self) -> String {
        let kinds: Vec<String> = self.goal.forms(&self.problem).iter().map(|form| format!("a `{form}`")).collect();
        let name = self.procedure().unwrap_or(self.name());
        let language = self.language_line();
        match &self.goal {
            Target::Design(_) => format!("In `{language}`, give your own rules under `extend {name}`."),
            Target::Manual => format!("This is marked by hand. Write your answer, indented, under `proof {name}`."),
            Target::Ending(goal) => format!(
                "In `{language}`, give a `trace` named `{name}` that ends with `{}`, to show",
                goal.ending.word()
            ),
            _ => format!("In `{language}`, give {} named `{name}` for", listed(&kinds, "or")),
        }
    }

    fn without_comments(&self, text: &str) -> Source {
        let source = Source::new("", textwrap::dedent(text));
        find_comments(&source, Some(&self.language), |_| None);
        source
    }
}
