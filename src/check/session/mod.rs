//! One pass through a file's items.

mod extending;
mod using;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::checked::Checked;
use super::checker::Checker;
use super::items::extend::Past;
use super::scope::Scope;
use super::verdict::{Report, Verdict};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::kernel::term::Term;
use crate::syntax::definition::Definition;
use crate::syntax::phrase::Vocabulary;
use crate::syntax::proof::{Item, ItemKind, outline};

pub struct Session<'a> {
    checker: &'a Checker,
    source: &'a Source,
    /// Where the paths of other files start.
    folder: &'a Path,
    /// The identities of the files whose `use` items have led to this one.
    users: Vec<PathBuf>,
    /// Whether it is too late for a `use`, until the next `language` line.
    has_begun: bool,
    /// There is none before the first `language` line, or after one that failed.
    pub scope: Option<Scope>,
    /// Earlier scopes, whose proofs may be cited if the file comes back to their language.
    shelved: Vec<(Scope, Vec<Past>)>,
    /// The items that have made the scope what it is.
    history: Vec<Past>,
    /// Whether the proofs of this scope may rest on something that the next `language` line takes away.
    is_extended: bool,
    /// Declarations that have yet to be checked, since they may use those that follow.
    declarations: Vec<(Span, Term)>,
    /// Where each claim is named, and each assumption and axiom that is in scope.
    names: FxHashMap<String, Span>,
    scoped_names: Vec<String>,
    bare: usize,
    has_reported_language: bool,
    report: Report,
}

impl<'a> Session<'a> {
    pub fn new(checker: &'a Checker, source: &'a Source, folder: Option<&'a Path>) -> Session<'a> {
        checker.find_comments(source, folder);
        Session::starting(checker, source, folder)
    }

    /// A session for a file whose comments are known.
    fn starting(checker: &'a Checker, source: &'a Source, folder: Option<&'a Path>) -> Session<'a> {
        let path = source.name().to_owned();
        Session {
            checker,
            source,
            folder: folder.unwrap_or(Path::new("")),
            scope: checker.language.clone().map(|language| Scope::new(checker, language)),
            users: Vec::new(),
            has_begun: false,
            shelved: Vec::new(),
            history: Vec::new(),
            is_extended: false,
            declarations: Vec::new(),
            names: FxHashMap::default(),
            scoped_names: Vec::new(),
            bare: 0,
            has_reported_language: false,
            report: Report {
                path,
                verdict: Verdict::Valid,
                diagnostics: Vec::new(),
                proofs: Vec::new(),
                could_not_run: false,
            },
        }
    }

    /// A session that goes on from this scope. It is past the place for a `use`, so that opens no file.
    pub fn resume(checker: &'a Checker, source: &'a Source, scope: Scope) -> Session<'a> {
        Session { scope: Some(scope), has_begun: true, ..Session::starting(checker, source, None) }
    }

    /// Checks the whole file, and shows `visit` each item that claims something, in its scope.
    pub fn run(mut self, mut visit: impl FnMut(&mut Scope, &Checked)) -> Report {
        let items = outline(self.source);
        if items.iter().any(|item| item.kind == ItemKind::Program) {
            self.checker.solver.prepare();
        }
        for item in items {
            for checked in self.item(item) {
                if let Some(scope) = &mut self.scope {
                    visit(scope, &checked);
                }
                self.record(checked);
            }
        }
        self.finish()
    }

    /// Takes in one item. What it claims is checked and returned, but not yet recorded.
    pub fn item(&mut self, item: Item) -> Vec<Checked> {
        if self.checker.halt.is_pulled() {
            return Vec::new();
        }
        if !matches!(item.kind, ItemKind::Function | ItemKind::Declare | ItemKind::Def) {
            self.check_declarations();
        }
        self.has_begun |= item.kind != ItemKind::Use;
        match item.kind {
            ItemKind::Language => self.language(item),
            ItemKind::Use => self.use_file(item),
            ItemKind::Misspelt("language") => {
                self.fault(self.misspelt(item, "language"));
                self.language(Item { body: item.name.unwrap_or(item.body), ..item });
            }
            ItemKind::Extend | ItemKind::Property => self.extend(item),
            ItemKind::Bare => return self.bare(item),
            ItemKind::Proof
            | ItemKind::Trace
            | ItemKind::Program
            | ItemKind::Procedure
            | ItemKind::Lemma
            | ItemKind::Theorem
            | ItemKind::Misspelt(_) => {
                return vec![self.claim(item)];
            }
            ItemKind::Def
            | ItemKind::Given
            | ItemKind::Assume
            | ItemKind::Declare
            | ItemKind::Function
            | ItemKind::Predicate
            | ItemKind::Axiom => {
                let taken = self.statement(item);
                self.history.push(Past::statement(self.source, item, taken.is_ok()));
                if let Err(fault) = taken {
                    self.fault(fault);
                }
            }
        }
        Vec::new()
    }

    /// Passes over an item that may not be used, so that whatever cites it is invalid.
    pub fn refuse(&mut self, item: Item) {
        if let (Some(scope), Some(name)) = (&mut self.scope, item.name) {
            scope.facts.refuse(self.source.slice(name).to_owned(), Vec::new());
        }
    }

    pub fn record(&mut self, checked: Checked) {
        let proof = checked.report(self.source);
        self.report.verdict = self.report.verdict.min(proof.verdict);
        self.report.proofs.push(proof);
    }

    /// Takes away what has been found wrong so far outside the claims.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.report.diagnostics)
    }

    /// What has been found wrong so far outside the claims.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.report.diagnostics
    }

    fn end_of_text(&mut self) {
        self.check_declarations();
        if let Some(opening) = self.source.unclosed_comment() {
            self.fault(Fault::error(Code::Syntax, opening, "this comment is never closed").help("it ends with `*)`"));
        }
    }

    pub fn finish(mut self) -> Report {
        self.end_of_text();
        if self.checker.halt.is_pulled() {
            self.fault(Fault::warning(Code::Undecided, Span::default(), "the check was stopped"));
        } else if self.report.proofs.is_empty() && self.report.verdict == Verdict::Valid {
            let fault = Fault::error(Code::NothingToCheck, Span::default(), "there is nothing to check in this file");
            self.fault(fault.help("a proof starts with a line such as `proof q1`"));
        }
        self.report
    }

    /// Records a fault that belongs to no proof.
    fn fault(&mut self, fault: Fault) {
        self.report.verdict = self.report.verdict.min(Verdict::given(&fault));
        self.report.diagnostics.push(fault.place(self.source));
    }

    fn language(&mut self, item: Item) {
        let is_extended = std::mem::take(&mut self.is_extended);
        let history = std::mem::take(&mut self.history);
        self.shelved.extend(self.scope.take().filter(|_| !is_extended).map(|scope| (scope, history)));
        for name in self.scoped_names.drain(..) {
            self.names.remove(&name);
        }
        (self.has_reported_language, self.has_begun) = (true, false);
        let name = self.source.slice(item.body).trim_start_matches(':').trim_start();
        let first_line = item.language(self.source);
        let span = self.source.span(first_line);
        if name.is_empty() {
            return self.fault(
                Fault::error(Code::UnknownLanguage, item.keyword, "`language` needs a name after it")
                    .help("`hence languages` lists them"),
            );
        } else if first_line.len() < name.len() {
            let stray = self.source.span(name[first_line.len()..].trim_start());
            self.fault(
                Fault::error(Code::Layout, stray, "this is indented under `language`")
                    .help("start it with a line such as `proof q1`"),
            );
        }
        match self.checker.languages.find(first_line, self.folder) {
            Ok(language) => {
                self.warn_of(&language);
                self.enter(language);
                self.history.push(Past::statement(
                    self.source,
                    Item { kind: ItemKind::Language, name: None, ..item },
                    true,
                ));
            }
            Err(error) => {
                let is_file = first_line.starts_with('"') || first_line.ends_with(".lang");
                let fault = Fault::error(Code::UnknownLanguage, span, error.message);
                let own_file = format!("{first_line}.lang");
                let is_beside = !is_file && self.checker.languages.exists(&self.folder.join(&own_file));
                self.fault(match error.suggestion {
                    _ if is_beside => {
                        fault.help(format!("for the file beside this one, write `language \"{own_file}\"`"))
                    }
                    Some(right) => fault.help(format!("did you mean `{right}`?")).fix(span, right),
                    None => fault.hints(
                        (!is_file)
                            .then(|| "`hence languages` lists them; a file's name goes in double quotes".to_owned()),
                    ),
                });
                self.report.could_not_run |= is_file;
                self.report.diagnostics.extend(error.diagnostics);
            }
        }
    }

    fn enter(&mut self, language: Arc<Definition>) {
        let known = self.shelved.iter().position(|(scope, _)| Arc::ptr_eq(&scope.language, &language));
        let (scope, history) =
            known.map_or_else(|| (Scope::new(self.checker, language), Vec::new()), |at| self.shelved.swap_remove(at));
        self.history = history;
        self.scope.insert(scope).reset_words(Vocabulary::default());
    }

    /// Passes on those of a definition's warnings that have not been given yet.
    fn warn_of(&mut self, language: &Definition) {
        let said = &mut self.report.diagnostics;
        let is_new = |new: &Diagnostic| !said.iter().any(|old| (&old.file, old.line) == (&new.file, new.line));
        let all = language.warnings.iter().map(|warning| warning.clone().seen_from(self.source));
        let warnings: Vec<Diagnostic> = all.filter(is_new).collect();
        said.extend(warnings);
    }

    /// Says, once, that the file names no language.
    fn lacks_language(&mut self, item: Item) {
        if !std::mem::replace(&mut self.has_reported_language, true) {
            let is_early = outline(self.source).iter().any(|later| later.kind == ItemKind::Language);
            let help = match is_early {
                true => "it comes before the `language` line: move it below, or make it a comment with `//`",
                false => "start the file with a line such as `language while`, or pass `--language`",
            };
            self.fault(
                Fault::error(Code::UnknownLanguage, item.keyword, "the language of this is not known").help(help),
            );
        }
    }

    fn statement(&mut self, item: Item) -> Result<(), Fault> {
        let name = item.kind.is_assumption().then(|| self.name(item)).transpose()?;
        self.scoped_names.extend(name.clone());
        let Some(scope) = &mut self.scope else {
            self.lacks_language(item);
            return Ok(());
        };
        self.is_extended |= !matches!(item.kind, ItemKind::Def | ItemKind::Given);
        let warning = match item.kind {
            ItemKind::Def => scope.def(self.source, item)?,
            ItemKind::Given => scope.given(self.source, item).map(|()| None)?,
            ItemKind::Assume => scope.assume(self.source, item, name.unwrap_or_default()).map(|()| None)?,
            _ if item.kind.is_declaration_in(&scope.language) && scope.language.has_declarations() => {
                self.declarations.extend(scope.declare(self.source, item)?);
                None
            }
            ItemKind::Function | ItemKind::Predicate => scope.function(self.source, item)?,
            ItemKind::Axiom => scope.axiom(self.source, item, name.unwrap_or_default())?,
            _ => return Err(self.out_of_place(item)),
        };
        if let Some(warning) = warning {
            self.fault(warning);
        }
        Ok(())
    }

    fn out_of_place(&self, item: Item) -> Fault {
        let language = self.scope.as_ref().map_or("", |scope| &scope.language.name);
        Fault::error(
            Code::Declaration,
            item.keyword,
            format!("{language} has no {} items", quoted(self.source.slice(item.keyword))),
        )
    }

    pub fn check_declarations(&mut self) {
        let (source, pending) = (self.source, std::mem::take(&mut self.declarations));
        let faults = self.scope.as_mut().map(|scope| scope.check_declarations(source, pending));
        for fault in faults.unwrap_or_default() {
            self.fault(fault);
        }
    }

    /// The item's name, if it has one that is new.
    fn name(&mut self, item: Item) -> Result<String, Fault> {
        let keyword = self.source.slice(item.keyword);
        let missing = || {
            Fault::error(Code::Syntax, item.keyword, format!("`{keyword}` needs a name after it"))
                .help(format!("for example, `{keyword} q1`"))
        };
        let span = item.name.ok_or_else(missing)?;
        let name = self.source.slice(span);
        match self.names.insert(name.to_owned(), span) {
            Some(first) => Err(Fault::error(Code::Duplicate, span, format!("the name {} is used twice", quoted(name)))
                .label(first, "first used here")),
            None => self.clash(name, item).map_or_else(|| Ok(name.to_owned()), Err),
        }
    }

    fn misspelt(&self, item: Item, keyword: &'static str) -> Fault {
        let written = self.source.slice(item.keyword);
        let fault = Fault::error(Code::Syntax, item.keyword, format!("{} does not start an item", quoted(written)));
        fault.suggest(item.keyword, written, [keyword])
    }

    fn claim(&mut self, mut item: Item) -> Checked {
        if self.scope.as_ref().is_some_and(|scope| scope.is_theorem(item)) {
            item.kind = ItemKind::Theorem;
        }
        let name = item.name.map_or("unnamed", |name| self.source.slice(name));
        let mut checked = Checked::new(item, name.to_owned(), item.name.unwrap_or(item.keyword));
        if let Err(fault) = self.name(item) {
            checked.add(fault);
        }
        match (item.kind, &mut self.scope) {
            (ItemKind::Misspelt(keyword), _) => checked.add(self.misspelt(item, keyword)),
            (_, None) => {
                checked.lower(Verdict::Invalid);
                self.lacks_language(item);
            }
            (ItemKind::Proof, Some(scope)) => scope.proof(self.source, &mut checked),
            (ItemKind::Program | ItemKind::Lemma, Some(scope)) => scope.verify(self.source, &mut checked),
            (ItemKind::Procedure, Some(scope)) => {
                self.is_extended = true;
                scope.procedure(self.source, &mut checked);
            }
            (ItemKind::Theorem, Some(scope)) => scope.theorem(self.source, &mut checked),
            (ItemKind::Trace, Some(scope)) => scope.trace(self.source, &mut checked),
            _ => checked.add(self.out_of_place(item)),
        }
        if let Some(fault) = crate::explain::malformed_name(self.source, item, &checked.faults) {
            checked.faults = vec![fault];
        }
        if let Some(scope) = &mut self.scope {
            scope.remark_on_runs(self.source, &mut checked);
            scope.settle(&mut checked);
            self.history.push(Past::claim(self.source, &checked));
        }
        checked
    }

    fn bare(&mut self, item: Item) -> Vec<Checked> {
        let Some(scope) = &mut self.scope else {
            self.lacks_language(item);
            return Vec::new();
        };
        let checked = scope.bare(self.source, item, self.bare + 1);
        self.bare += checked.len();
        checked
    }
}
