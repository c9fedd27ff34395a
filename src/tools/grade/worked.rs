//! A problem's solution, drawn: the instructor's, or else the one that search finds.

use std::io;

use super::Error;
use super::answer::{Paper, is_language};
use super::assignment::Form;
use super::goal::{Goal, GoalForm};
use super::handout::remark;
use super::prelude::{Likeness, defined};
use super::submission::TextFile;
use super::target::Target;
use super::task::Task;
use crate::base::source::{self, Source};
use crate::check::{Policy, Session, Solution, Verdict, find_comments};
use crate::syntax::proof::{Item, ItemKind, outline};
use crate::syntax::words;
use crate::tools::render::sheet::Block;
use crate::tools::render::{Picture, Style, Symbols, found};

impl Task {
    pub(super) fn worked(&self) -> Result<Vec<Block>, Error> {
        let mut blocks = self.model_solution()?;
        if let (true, Target::Judgement(goal)) = (blocks.is_empty(), &self.goal) {
            blocks = self.searched(goal).unwrap_or_default();
        }
        if blocks.is_empty() {
            blocks.push(remark("There is no model solution, and search gives none."));
        }
        Ok(blocks)
    }

    /// The answer in the `solution` file, after what it uses. There is none if the file is absent.
    fn model_solution(&self) -> Result<Vec<Block>, Error> {
        let Some(path) = self.problem.solution.as_ref().map(|path| self.folder.join(&path.value)) else {
            return Ok(Vec::new());
        };
        let source = match source::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            opened => self.checker.translate(opened.map_err(|error| Error::reading(&path, error))?, path.parent()),
        };
        find_comments(&source, Some(&self.language), |_| None);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let file = TextFile { source, stem, is_backup: false };
        let papers = [Paper::new(&file)];
        let Some(answer) = self.answers(&papers, &[self.name()]).pop() else { return Ok(Vec::new()) };
        let items: Vec<Item> = answer.support(self).into_iter().chain([answer.item()]).collect();
        Ok(self.drawn(&file.source, &items).0)
    }

    fn searched(&self, goal: &Goal) -> Option<Vec<Block>> {
        let (mut scope, name) = (self.scope.clone(), self.name());
        let text = match goal.shape {
            GoalForm::Procedure { .. } => goal.skeleton.clone(),
            GoalForm::Triple { .. } => {
                format!("program {name}\n{}", textwrap::indent(textwrap::dedent(&goal.skeleton).trim(), "  "))
            }
            _ => {
                let derivation = goal.solve(&mut scope, goal.judgement).found.into_iter().next()?;
                let is_normal = matches!(goal.shape, GoalForm::Run { to_the_end: true });
                let solution = Solution { derivation, general: None, is_normal };
                let relation = self.language.transition(&scope.terms, goal.judgement);
                match relation.filter(|_| self.goal.forms(&self.problem).first() == Some(&Form::Trace)) {
                    Some(relation) => found::trace(&mut scope, &solution, relation, name, Symbols::Unicode),
                    None => found::proof(&scope, &solution, name, Style::default(), Symbols::Unicode),
                }
                .ok()?
            }
        };
        let source = Source::new("", text);
        let (blocks, is_valid) = self.drawn(&source, &outline(&source));
        is_valid.then_some(blocks)
    }

    /// Checks the items after the prelude and draws them, and says whether all are valid. The last is the answer.
    fn drawn(&self, source: &Source, items: &[Item]) -> (Vec<Block>, bool) {
        let policy = Policy { assertions: self.problem.options.assertions, ..Policy::default() };
        let mut session = Session::resume(&self.checker, source, self.scope.clone().under(policy));
        let (mut blocks, mut is_valid) = (Vec::new(), true);
        for (at, &item) in items.iter().enumerate() {
            let Some(scope) = session.scope.as_mut() else { break };
            if is_language(&item) {
                scope.reset_words(self.scope.vocabulary.clone());
                continue;
            } else if item.kind == ItemKind::Use || self.prelude.compare(scope, source, item) != Likeness::New {
                continue;
            }
            let claims = session.item(item);
            let Some(scope) = session.scope.as_mut() else { break };
            // A file that solves several problems has the definitions of all of them.
            let (names, later) = (defined(source, item), &items[at + 1..]);
            let mentions = |later: &Item| words(source.slice(later.body)).any(|(_, word)| names.contains(&word));
            if claims.is_empty() && (later.is_empty() || item.kind.is_extension() || later.iter().any(mentions)) {
                blocks.push(Block::Picture(Picture::listing(scope, source, item).unplaced()));
            }
            for claim in &claims {
                is_valid &= claim.verdict() == Verdict::Valid;
                let picture = Picture::of(scope, source, claim).unplaced();
                if items.len() > 1 && picture.prose.is_empty() && (!later.is_empty() || !blocks.is_empty()) {
                    blocks.push(remark(&format!("`{} {}`", source.slice(item.keyword), claim.name)));
                }
                blocks.push(Block::Picture(picture));
            }
        }
        (blocks, is_valid)
    }
}
