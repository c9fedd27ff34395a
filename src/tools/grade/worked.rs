//! A problem's solution, drawn: the instructor's, or else the one that search finds.

use super::answer::is_language;
use super::assignment::Form;
use super::ending::EndingGoal;
use super::goal::{Goal, GoalForm};
use super::handout::remark;
use super::prelude::Likeness;
use super::target::Target;
use super::task::Task;
use crate::base::source::Source;
use crate::check::{Policy, Session, Solution, Verdict, find_comments};
use crate::kernel::language::RuleId;
use crate::syntax::proof::trace::Ending;
use crate::syntax::proof::{Item, ItemKind, outline};
use crate::tools::render::sheet::Block;
use crate::tools::render::{Markdown, Picture, Style, Symbols, found};

impl Task {
    pub(super) fn worked(&self) -> Vec<Block> {
        let mut blocks = self.model_solution();
        if blocks.is_empty() {
            let text = match &self.goal {
                Target::Judgement(goal) => self.searched(goal),
                Target::Ending(goal) => self.searched_ending(goal),
                Target::Formula(_) | Target::Design(_) | Target::Manual => None,
            };
            let drawn = text.map(|text| Source::new("", text)).map(|source| self.drawn(&source, &outline(&source)));
            blocks = drawn.filter(|&(_, is_valid)| is_valid).map(|(blocks, _)| blocks).unwrap_or_default();
        }
        blocks.extend(self.reference_rules());
        if blocks.is_empty() {
            blocks.push(remark("There is no model solution, and search gives none."));
        }
        blocks
    }

    /// The answer in the `solution` file, after what it uses. There is none if the file is absent, or is for another variant.
    fn model_solution(&self) -> Vec<Block> {
        let source = Source::new("", self.solution_text().unwrap_or_default());
        find_comments(&source, Some(&self.language), |_| None);
        let items = outline(&source);
        if let (Target::Manual, Some(answer)) = (&self.goal, items.last()) {
            let text = textwrap::dedent(source.slice(answer.body));
            return vec![Block::Prose(Markdown::read(&text, &mut [self.scope.clone()]))];
        }
        let (blocks, is_valid) = self.drawn(&source, &items);
        if is_valid { blocks } else { Vec::new() }
    }

    /// The rules that a design's reference adds, unless its file is absent.
    fn reference_rules(&self) -> Option<Block> {
        let path = self.problem.design.as_ref().filter(|_| !self.reference().is_empty())?;
        let language = self.checker.languages.find(&path.value, &self.folder).ok()?;
        let is_added = |&rule: &RuleId| {
            let file = language.figure(rule).origin.map(|(file, _)| language.sources[file].name());
            self.reference().iter().any(|own| Some(own.name()) == file)
        };
        let rules = language.forms.iter().flat_map(|form| &form.rules).copied().filter(is_added).collect();
        Some(Block::Rules(language, rules))
    }

    /// The text of an item that may answer the goal.
    fn searched(&self, goal: &Goal) -> Option<String> {
        let (mut scope, name) = (self.scope.clone(), self.name());
        match goal.shape {
            GoalForm::Procedure { .. } => Some(goal.skeleton.clone()),
            GoalForm::Triple { .. } => {
                let triple = Source::new("", textwrap::dedent(&goal.skeleton).trim());
                let span = triple.span(triple.text());
                let mut own = Goal::new(&mut scope, &triple, span, goal.judgement);
                let weakest = own.ask_for_weakest(&mut scope, &triple, span).ok().and(own.weakest);
                let filled = weakest.map(|weakest| triple.text().replacen('?', &scope.printer().text(weakest), 1));
                Some(format!("program {name}\n{}", textwrap::indent(filled.as_deref().unwrap_or(triple.text()), "  ")))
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
                .ok()
            }
        }
    }

    fn searched_ending(&self, goal: &EndingGoal) -> Option<String> {
        let trace = self.searched(&goal.way)?;
        let mut steps =
            ["  stuck\n", "  normal\n"].iter().find_map(|own| trace.strip_suffix(own)).unwrap_or(&trace).to_owned();
        if goal.ending == Ending::Loops {
            // The way stops one step short of the repetition.
            let mut scope = self.scope.clone();
            let end = self.language.leg(&scope.terms, goal.way.judgement)?.end();
            let step = end.any_step(&mut scope.terms);
            let derivation = scope.searching(|search| search.solutions(step, 1)).found.into_iter().next()?;
            let solution = Solution { derivation, general: None, is_normal: false };
            let last = found::trace(&mut scope, &solution, end.relation, "", Symbols::Unicode).ok()?;
            steps += &format!("{}\n", last.lines().next_back()?);
        }
        Some(format!("{steps}  {}\n", goal.ending.word()))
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
            let later = &items[at + 1..];
            if claims.is_empty() {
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
