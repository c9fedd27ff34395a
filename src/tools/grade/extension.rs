//! A submission's `extend` and `property` items, which may only add new things.
//!
//! No term crosses from one language to another, so the prelude and the goal are read again in the extended one.

use std::sync::Arc;

use super::prelude::Prelude;
use super::target::Target;
use super::task::{Task, policy};
use super::theorem::Claim;
use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::Source;
use crate::check::Scope;
use crate::syntax::definition::{Definition, alteration};
use crate::syntax::proof::Item;

impl Task {
    /// The same problem in the language that `item` makes, or else why the item may not be used.
    pub fn extended(&self, source: &Source, item: Item) -> Result<Task, Vec<Diagnostic>> {
        let refusal = |change: &str| {
            let message = format!("an answer may only add new things to the language, and this {change}");
            let fault = Fault::error(Code::NotAllowed, item.keyword, message);
            vec![fault.help("the answer was checked without this").place(source)]
        };
        let language = self.checker.languages.extend(&self.scope.language, source, item)?;
        match alteration(&self.scope.language, &language) {
            Some(change) => Err(refusal(&change)),
            None => self.restated(language).ok_or_else(|| refusal("changes how the goal or the prelude is read")),
        }
    }

    /// The problem in another language, if it means there what it means here.
    fn restated(&self, language: Arc<Definition>) -> Option<Task> {
        let (Target::Formula(old), problem) = (&self.goal, self.problem.clone()) else { return None };
        let text = problem.options.prelude.as_ref().map_or("", |text| &text.value);
        let (prelude, mut scope) =
            Prelude::check(&self.checker, Scope::new(&self.checker, language), &Source::new("", text), &self.folder)
                .ok()?;
        let mut claim = Claim::read(&mut scope, &Source::new("", &problem.goal.value)).ok()?;
        if !claim.require(&mut scope, &problem.cases).is_empty() || claim.meaning(&scope) != old.meaning(&self.scope) {
            return None;
        }
        let policy = policy(&scope.language, &problem, claim.auto(self.name()));
        let (checker, goal) = (self.checker.clone(), Target::Formula(claim));
        Some(Task {
            problem,
            checker,
            folder: self.folder.clone(),
            language: self.language.clone(),
            scope: scope.under(policy),
            prelude,
            goal,
            values: self.values.clone(),
            solution: self.solution.clone(),
        })
    }
}
