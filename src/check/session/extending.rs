//! `extend` and `property`: going on in another language, with what can be carried into it.

use super::Session;
use super::using::change_file;
use crate::base::diagnostic::{Code, Fault, Severity};
use crate::check::items::extend::{self, Past};
use crate::check::scope::Scope;
use crate::check::verdict::Verdict;
use crate::syntax::definition::alteration;
use crate::syntax::phrase::Vocabulary;
use crate::syntax::proof::{Item, ItemKind};

impl Session<'_> {
    /// Goes on in the language that an `extend` or a `property` makes, or in none if that has mistakes.
    pub(super) fn extend(&mut self, item: Item) {
        let Some(scope) = self.scope.take() else { return self.lacks_language(item) };
        let (base, used) = (scope.language.clone(), scope.facts.used.clone());
        if !std::mem::replace(&mut self.is_extended, true) {
            self.shelved.push((scope, self.history.clone()));
        }
        match self.checker.languages.extend(&base, self.source, item) {
            Ok(language) => {
                self.warn_of(&language);
                let has_claims = self.history.iter().any(|past| past.item.kind.is_claim());
                if let Some(change) = has_claims.then(|| alteration(&base, &language)).flatten() {
                    let reason = format!("the extension on line {} {change}", self.source.line(item.keyword.start));
                    for past in self.history.iter_mut().filter(|past| past.item.kind.is_claim()) {
                        past.lapse.get_or_insert_with(|| reason.clone());
                    }
                }
                self.scope = self.replay(Scope::new(self.checker, language), item);
                if let Some(scope) = &mut self.scope {
                    scope.facts.used = used;
                }
            }
            Err(mistakes) => {
                if mistakes.iter().all(|mistake| mistake.file.is_some()) {
                    let message = "this extension does not fit what it inherits";
                    self.fault(Fault::error(Code::DefinitionExtends, item.keyword, message));
                }
                (self.report.verdict, self.has_reported_language) = (Verdict::Invalid, true);
                self.report.diagnostics.extend(mistakes);
            }
        }
    }

    /// Takes the earlier items in again, in the scope of an extension. It reports only the statements that are lost.
    fn replay(&mut self, mut scope: Scope, extension: Item) -> Option<Scope> {
        let (line, mut history) = (self.source.line(extension.keyword.start), std::mem::take(&mut self.history));
        let mut needed = extend::needed(self.source, &history, extension).into_iter();
        for stretch in history.chunk_by_mut(Past::shares_file_with) {
            let file = stretch[0].file.clone();
            change_file(&mut scope);
            let mut again = Session::resume(self.checker, file.as_deref().unwrap_or(self.source), scope);
            for (past, is_needed) in stretch.iter_mut().zip(&mut needed) {
                if past.item.kind == ItemKind::Language {
                    again.scope.as_mut()?.reset_words(Vocabulary::default());
                } else if past.item.kind.is_claim() {
                    again.replay_claim(past, is_needed, line);
                } else {
                    again.item(past.item);
                    let error = again.take_diagnostics().into_iter().find(|found| found.severity == Severity::Error);
                    if let Some(error) = error.filter(|_| past.verdict == Verdict::Valid) {
                        past.verdict = Verdict::Invalid;
                        let of = file.as_ref().map_or(String::new(), |file| format!(" of {}", file.name()));
                        let message = format!("line {}{of} cannot be used after this: {}", error.line, error.message);
                        self.fault(Fault::warning(Code::DefinitionExtends, extension.keyword, message));
                    }
                }
            }
            again.check_declarations();
            scope = again.scope?;
            if file.is_some() {
                change_file(&mut scope);
            }
        }
        self.history = history;
        Some(scope)
    }

    /// Lets an earlier claim be cited, with no better a verdict than it had, or notes why it cannot be.
    fn replay_claim(&mut self, past: &mut Past, is_needed: bool, line: usize) {
        self.check_declarations();
        if is_needed && self.claim(past.item).verdict() == Verdict::Invalid && past.verdict != Verdict::Invalid {
            past.lapse = Some(format!("it does not check after the extension on line {line}"));
        }
        self.take_diagnostics();
        let (Some(scope), Some(name)) = (&mut self.scope, past.name.clone()) else { return };
        match &past.lapse {
            Some(reason) => scope.facts.retire(name, reason.clone()),
            None if past.verdict != Verdict::Valid => scope.facts.cap(name, past.verdict),
            None => {}
        }
    }
}
