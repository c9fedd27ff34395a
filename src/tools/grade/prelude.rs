//! The items that an assignment puts in scope, and submissions' copies of them.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity};
use crate::base::source::Source;
use crate::check::{Checker, Scope, Session, Verdict, find_comments};
use crate::kernel::term::Sort;
use crate::syntax::proof::{Item, ItemKind, headings, outline};
use crate::syntax::words;

/// What an item is known by. A `def` and a function may have one spelling and be two things.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Word(String),
    Function(String),
    Item(String),
}

/// The text of each item, without its spaces, by what it names.
#[derive(Clone, Default)]
pub struct Prelude(FxHashMap<Name, String>);

/// How a submission's item stands to the prelude.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    New,
    Repeated,
    Changed,
}

/// The words that an item gives a meaning.
pub fn defined(source: &Source, item: Item) -> Vec<&str> {
    let body = source.slice(item.body);
    match item.kind {
        ItemKind::Given => headings::given(body).map(|given| given.names).unwrap_or_default(),
        ItemKind::Def | ItemKind::Function | ItemKind::Predicate => words(body).map(|(_, word)| word).take(1).collect(),
        _ => item.name.map(|name| source.slice(name)).into_iter().collect(),
    }
}

fn names(source: &Source, item: Item) -> impl Iterator<Item = Name> {
    let kinds: &[fn(String) -> Name] = match item.kind {
        ItemKind::Def | ItemKind::Given => &[Name::Word],
        ItemKind::Function | ItemKind::Predicate => &[Name::Function],
        // A procedure is an item and a word, and its calls look like a function's.
        ItemKind::Procedure => &[Name::Item, Name::Word, Name::Function],
        _ => &[Name::Item],
    };
    defined(source, item).into_iter().flat_map(move |name| kinds.iter().map(move |kind| kind(name.to_owned())))
}

fn squeezed(source: &Source, item: Item) -> String {
    source.slice(item.body).split_whitespace().collect()
}

fn calls(text: &str, name: &str) -> bool {
    words(text).any(|(at, word)| word == name && text[at + word.len()..].trim_start().starts_with('('))
}

impl Prelude {
    /// Checks a prelude, whose paths start at `folder`, and gives the scope after it.
    pub fn check(
        checker: &Checker,
        scope: Scope,
        source: &Source,
        folder: &Path,
    ) -> Result<(Prelude, Scope), Vec<Diagnostic>> {
        let mut prelude = Prelude::default();
        let scope = prelude.add(checker, scope, source, folder)?;
        Ok((prelude, scope))
    }

    /// Checks more items, which follow those that it has.
    pub fn add(
        &mut self,
        checker: &Checker,
        scope: Scope,
        source: &Source,
        folder: &Path,
    ) -> Result<Scope, Vec<Diagnostic>> {
        find_comments(source, Some(&scope.language), |_| None);
        let (mut session, mut mistakes) = (Session::new(checker, source, Some(folder)), Vec::new());
        let known = scope.facts.used.files().count();
        session.scope = Some(scope);
        let mut refuse =
            |span, message: &str| mistakes.push(Fault::error(Code::Assignment, span, message).place(source));
        if let Some(span) = source.unclosed_comment() {
            refuse(span, "this comment is never closed");
        }
        let mut failed = Vec::new();
        for item in outline(source) {
            match item.kind {
                ItemKind::Language | ItemKind::Misspelt("language") => {
                    refuse(item.keyword, "a prelude has no `language` line: set the key of that name");
                }
                ItemKind::Bare => refuse(item.keyword, "a prelude is a list of items, such as `def NAME = PHRASE`"),
                kind if kind.is_extension() => {
                    refuse(item.keyword, "a prelude may not extend the language: put this in a `.lang` file");
                }
                _ => {
                    failed.extend(session.item(item).into_iter().filter(|checked| checked.verdict() != Verdict::Valid))
                }
            }
            self.0.extend(names(source, item).map(|name| (name, squeezed(source, item))));
        }
        session.check_declarations();
        let is_mistake = |found: &Diagnostic| {
            found.severity == Severity::Error || [Code::Undecided.name(), Code::Hole.name()].contains(&found.code)
        };
        mistakes.extend(session.take_diagnostics().into_iter().filter(is_mistake));
        mistakes.extend(failed.into_iter().flat_map(|checked| checked.report(source).diagnostics));
        for file in session.scope.iter().flat_map(|scope| scope.facts.used.files()).skip(known) {
            for item in outline(file).into_iter().filter(|item| !matches!(item.kind, ItemKind::Def | ItemKind::Given)) {
                self.0.extend(names(file, item).map(|name| (name, squeezed(file, item))));
            }
        }
        if let Some(Scope { prover, facts, .. }) = &mut session.scope {
            prover.keep(|_, name| facts.used.files().skip(known).chain([source]).any(|file| calls(file.text(), name)));
        }
        match session.scope {
            Some(scope) if mistakes.is_empty() => Ok(scope),
            _ => Err(mistakes.into_iter().map(|found| found.or_in_file(source.name())).collect()),
        }
    }

    /// Compares an item with the prelude's of its name, which `scope` holds.
    pub fn compare(&self, scope: &mut Scope, source: &Source, item: Item) -> Likeness {
        let mut own = names(source, item).filter_map(|name| self.0.get(&name)).peekable();
        if own.peek().is_none() {
            return Likeness::New;
        }
        let text = squeezed(source, item);
        if own.all(|own| *own == text) || means_the_same(scope, source, item) {
            Likeness::Repeated
        } else {
            Likeness::Changed
        }
    }
}

fn means_the_same(scope: &mut Scope, source: &Source, item: Item) -> bool {
    let (read, known) = match (item.kind, headings::def(source.slice(item.body)), item.name) {
        (ItemKind::Def, Some((name, text)), _) => {
            let symbol = scope.terms.symbol(name);
            let first = |readings: &[_]| readings.first().map(|&(_, phrase)| phrase);
            let known = scope.vocabulary.get(symbol).and_then(|readings| first(readings));
            (scope.reader().readings(text).ok().and_then(|readings| first(&readings)), known)
        }
        (ItemKind::Assume, _, Some(name)) => {
            let known = scope.facts.earlier().get(source.slice(name)).and_then(|earlier| earlier.theorems.first());
            let known = known.map(|theorem| theorem.judgement());
            (scope.read(source, item.body, Sort::JUDGEMENT).ok(), known)
        }
        _ => return false,
    };
    read.zip(known).is_some_and(|(read, known)| scope.terms.same(read, known) == Ok(true))
}

/// Whether a submission's `use` names a file that the prelude has used. No file is opened to find out.
pub fn is_handed_out(scope: &Scope, source: &Source, item: Item) -> bool {
    let name = Path::new(item.used_file(source)).file_name();
    scope.facts.used.paths().any(|path| path.file_name() == name)
}

/// Whether a declaration is one that the scope has already, however it is spelt.
pub fn is_fact(scope: &mut Scope, source: &Source, item: Item) -> bool {
    let Ok(declaration) = scope.read(source, item.body, Sort::JUDGEMENT) else { return false };
    scope.facts.stated().iter().any(|fact| scope.terms.same(fact.judgement(), declaration) == Ok(true))
}
