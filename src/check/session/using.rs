//! `use`: the items of another file.
//!
//! Nothing is taken on trust. A session of the used file's own checks its items in the scope of the file that uses it.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Session;
use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity, quoted};
use crate::base::source::Source;
use crate::check::items::extend::Past;
use crate::check::languages::MAX_USED;
use crate::check::scope::Scope;
use crate::check::verdict::{Report, Verdict};
use crate::syntax::definition::library;
use crate::syntax::phrase::Vocabulary;
use crate::syntax::proof::{Item, ItemKind, outline};

/// Drops what belongs to one file alone: its words, and the results that are kept by their place in it.
pub(super) fn change_file(scope: &mut Scope) {
    scope.reset_words(Vocabulary::default());
    scope.mutual.clear();
}

impl Session<'_> {
    pub(super) fn use_file(&mut self, item: Item) {
        if self.scope.is_none() {
            self.lacks_language(item);
        } else if let Err(fault) = self.try_to_use(item) {
            self.fault(fault);
        }
    }

    fn try_to_use(&mut self, item: Item) -> Result<(), Fault> {
        let (name, languages) = (item.used_file(self.source), &self.checker.languages);
        let line = self.source.span(self.source.slice(item.body).lines().next().unwrap_or_default().trim_end());
        let refusal = |message: String| Fault::error(Code::UsedFile, line, message);
        if line.end < item.body.end {
            let stray = self.source.span(self.source.slice(item.body)[line.range().len()..].trim_start());
            let fault = Fault::error(Code::Layout, stray, "this is indented under `use`");
            self.fault(fault.help("start it with a line such as `proof q1`"));
        }
        if self.has_begun {
            return Err(refusal("a `use` must come before the other items".to_owned())
                .help("move it up, to just below the `language` line"));
        } else if Path::new(name).has_root() {
            return Err(refusal("this path is absolute".to_owned()).help("give it from the folder of this file"));
        }
        let path = self.folder.join(name);
        let file = languages.open_used(&path).map_err(|message| {
            self.report.could_not_run = true;
            Fault::error(Code::Unreadable, line, message)
        })?;
        let identity = |path: &Path| languages.host.identity(path).unwrap_or_else(|| path.to_owned());
        let users = [self.users.as_slice(), &[identity(Path::new(self.source.name()))]].concat();
        let (identity, folder) = (identity(&path), path.parent().unwrap_or(Path::new("")));
        let Some(scope) = &mut self.scope else { return Ok(()) };
        scope.facts.used.paths.insert(path.clone());
        if users.contains(&identity) {
            return Err(refusal(format!("{} leads back to this file, so the uses form a cycle", quoted(name))));
        } else if scope.facts.used.files.contains_key(&identity) {
            return Ok(());
        } else if scope.facts.used.files.len() >= MAX_USED {
            let message = format!("at most {MAX_USED} files may be used, counting those that they use");
            return Err(Fault::error(Code::Limit, line, message));
        }
        languages.find_comments(&file, folder, Some(&scope.language));
        let (mut items, file) = (outline(&file), Arc::new(file));
        if items.first().is_some_and(|first| first.kind == ItemKind::Language) {
            let theirs = languages.find(items.remove(0).language(&file), folder).map_err(|error| {
                refusal(format!("the language of {} cannot be used: {}", quoted(name), error.message))
            })?;
            let ours = &scope.language;
            if !ours.is_built_on(&theirs) {
                return Err(refusal(format!("{} is in {}, not in {}", quoted(name), theirs.name, ours.name))
                    .help("a used file must be in this language, or in one that it extends"));
            }
            let own_files = theirs.sources.iter().filter(|part| !library::has(part));
            scope.facts.used.paths.extend(own_files.map(|part| part.name().into()));
        }
        scope.facts.used.files.insert(identity, file.clone());
        let mut inner =
            Session { scope: self.scope.take(), users, ..Session::starting(self.checker, &file, Some(folder)) };
        inner.take_in(&file, &items);
        self.scope = inner.scope;
        self.is_extended |= inner.is_extended;
        let in_file = |mut past: Past| {
            past.file.get_or_insert_with(|| file.clone());
            past
        };
        self.history.extend(inner.history.into_iter().map(in_file));
        let message = format!("{} is {}", quoted(name), inner.report.verdict);
        self.fault(match inner.report.verdict {
            Verdict::Valid => return Ok(()),
            Verdict::Invalid => refusal(message),
            Verdict::Incomplete => Fault::warning(Code::Hole, line, message),
            Verdict::Undecided => Fault::warning(Code::Undecided, line, message),
        });
        self.pass_on(inner.report, &file);
        Ok(())
    }

    /// Checks the items of a used file, which is this session's.
    fn take_in(&mut self, file: &Arc<Source>, items: &[Item]) {
        self.scope.iter_mut().for_each(change_file);
        for &item in items {
            let refusal = match item.kind {
                ItemKind::Language => Some(("have a `language` line here", "it may have one, as its first item")),
                ItemKind::Extend | ItemKind::Property => Some(("extend the language", "put this in a `.lang` file")),
                _ => None,
            };
            if let Some((what, help)) = refusal {
                self.fault(
                    Fault::error(Code::UsedFile, item.keyword, format!("a used file may not {what}")).help(help),
                );
                break;
            } else if item.kind == ItemKind::Misspelt("language") {
                self.fault(self.misspelt(item, "language"));
                break;
            }
            for checked in self.item(item) {
                self.record(checked);
            }
        }
        self.end_of_text();
        let Some(scope) = &mut self.scope else { return };
        change_file(scope);
        for past in self.history.iter().filter(|past| past.file.is_none()) {
            scope.facts.used.items.extend(past.name.clone().map(|name| (name, (file.clone(), past.item))));
        }
    }

    /// Reports what keeps a used file from being valid, unless that has been said.
    fn pass_on(&mut self, report: Report, file: &Source) {
        self.report.could_not_run |= report.could_not_run;
        let key = |found: &Diagnostic| (found.file.clone(), found.line, found.column, found.message.clone());
        let mut said: FxHashSet<_> = self.report.diagnostics.iter().map(key).collect();
        let all = report.diagnostics.into_iter().chain(report.proofs.into_iter().flat_map(|proof| proof.diagnostics));
        let matters = |found: &Diagnostic| {
            found.severity == Severity::Error || [Code::Hole.name(), Code::Undecided.name()].contains(&found.code)
        };
        // A fix is an edit of the file that is being checked.
        let placed = all.filter(matters).map(|found| Diagnostic { fix: None, ..found.or_in_file(file.name()) });
        self.report.diagnostics.extend(placed.filter(|found| said.insert(key(found))));
    }

    /// The fault of a name that an item of another file has.
    pub(super) fn clash(&self, name: &str, item: Item) -> Option<Fault> {
        let facts = &self.scope.as_ref()?.facts;
        let owner = match facts.used.item(name) {
            Some((file, _)) => file.name(),
            None if !self.users.is_empty() && facts.earlier().contains_key(name) => "the file that uses this one",
            None => return None,
        };
        Some(Fault::error(Code::Duplicate, item.name?, format!("{owner} has an item named {} too", quoted(name))))
    }
}
