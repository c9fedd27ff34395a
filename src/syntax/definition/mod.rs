//! Language definitions: from `.lang` files to a validated [`Language`].
//!
//! `files` follows `extends`, `items` parses each file, and `merge` lays them over one another.
//! An optional part gives way to the others: see `layers`.
//! `grammar` then makes the concrete syntax, with which `rules` reads the rest. Until the end, every
//! piece is a slice of its file's text, and that is how a [`Flaw`] knows its place.

mod alteration;
mod atoms;
mod binders;
mod closures;
mod compiler;
mod condition;
mod contexts;
mod denotations;
mod draft;
mod ellipses;
mod embedded;
mod expression;
mod figures;
mod files;
mod formula;
mod grammar;
mod hidden;
mod homes;
mod implied;
mod items;
mod layers;
mod lexemes;
pub mod library;
mod lints;
mod merge;
mod notations;
mod operators;
mod order;
mod pattern;
mod private_names;
mod properties;
mod restrictions;
mod rules;
mod sorts;
mod spreads;
mod tokens;

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

pub use self::alteration::{Additions, alteration};
pub use self::formula::{Choice, operator_choices, read_statement};
pub use self::items::KEYWORDS;
use indexmap::IndexSet;

use self::files::Files;
use self::layers::{Layer, Layers};
use self::merge::{Inheritance, Merged};
use super::phrase::{Describe, Parser};
use crate::base::diagnostic::{Code, Diagnostic, Fault, listed, quoted};
use crate::base::host::Host;
use crate::base::source::{Source, Span};
use crate::kernel::language::{Language, Meaning};
use crate::kernel::term::Sort;

/// The most mistakes that are reported in one definition.
const REPORTED: usize = 20;
/// The most names that a message offers.
const LISTED: usize = 10;

/// A language, with the parsers that have been built for it.
pub struct Definition {
    language: Language,
    /// What is doubtful in it. Each names its file.
    pub warnings: Vec<Diagnostic>,
    /// Its sources as they are written. In the language's, an optional part may have private names.
    files: Files,
    starts_with_brace: bool,
    has_hash_comments: bool,
    parsers: Mutex<Vec<Parser>>,
}

/// A definition, or what is wrong with it. Each diagnostic names its file.
pub type Loaded = Result<Arc<Definition>, Vec<Diagnostic>>;

impl Definition {
    /// Loads the definition in `source`. The files that it extends are found from `path`, its own.
    pub fn load(
        source: Source,
        path: Option<&Path>,
        host: &dyn Host,
        describe: Describe,
    ) -> Result<Definition, Vec<Diagnostic>> {
        let files = files::gather(source, path, host).map_err(|diagnostic| vec![*diagnostic])?;
        Definition::of(&files.sources, &files, describe)
    }

    /// This definition with the items in `extension`, which is a part of a proof file.
    pub fn extend(&self, extension: Source, describe: Describe) -> Result<Definition, Vec<Diagnostic>> {
        let files = files::extended(&self.files, extension).map_err(|diagnostic| vec![*diagnostic])?;
        Definition::of(&files.sources, &files, describe)
    }

    /// Whether it is the other definition, or extends it.
    pub fn is_built_on(&self, other: &Definition) -> bool {
        other.files.sources.iter().all(|part| self.files.sources.iter().any(|own| own.written() == part.written()))
    }

    /// The definition in `sources`, which are the `files` with any private names.
    fn of(sources: &[Arc<Source>], files: &Files, describe: Describe) -> Result<Definition, Vec<Diagnostic>> {
        let placed =
            |flaws: Flaws| flaws.into_iter().take(REPORTED).map(|flaw| flaw.place(sources)).collect::<Vec<_>>();
        let whole = sources[..files.whole].iter().map(|source| items::parse(source.text()));
        let extensions = sources[files.whole..].iter().map(|source| items::parse_extension(source.text()));
        let parsed = all(whole.chain(extensions)).map_err(|flaws| placed(flaws.concat()))?;
        let layer = |at: usize| Layer::of(&parsed[at], sources[at].text(), &files.ancestors[at]);
        let layers = Layers((0..parsed.len()).map(layer).collect());
        if std::ptr::eq(sources, &files.sources[..])
            && let Some(rewritten) = private_names::rewritten(sources, &parsed, &layers)
        {
            return Definition::of(&rewritten, files, describe);
        }
        let has_hash_comments = parsed.iter().any(|file| file.has_hash_comments);
        let compile = || -> Result<_, Flaws> {
            let inherited = |merged: &Merged| Some(complete(merged, sources, describe).ok()?.0);
            let is_own = |text: &str| origin(sources, text).is_some_and(|(file, _)| !library::has(&sources[file]));
            let inheritance = Inheritance { compile: &inherited, is_own: &is_own };
            let mut merged = merge::merge(parsed, layers, inheritance)?;
            let (language, parser) = match complete(&merged, sources, describe) {
                // A built-in property never keeps an extension from loading, as it might at a limit.
                Err(flaws) if merged.drop_built_in_properties(inheritance) => {
                    complete(&merged, sources, describe).map_err(|_| flaws)?
                }
                completed => completed?,
            };
            Ok((language, parser, merged.warnings))
        };
        match compile() {
            Ok((language, parser, warnings)) => {
                let (warnings, files) = (placed(warnings), files.clone());
                let starts_with_brace =
                    parser.starts_with_brace(&language.grammar) && has_brace_without_properties(&language);
                Ok(Definition {
                    language,
                    warnings,
                    files,
                    starts_with_brace,
                    has_hash_comments,
                    parsers: Mutex::new(vec![parser]),
                })
            }
            Err(flaws) => Err(placed(flaws)),
        }
    }

    /// Whether a judgement can start with `{`, which the layout of a derivation depends on.
    pub fn starts_with_brace(&self) -> bool {
        self.starts_with_brace
    }

    /// Whether `#` starts a comment in its proofs: the definition says so, and has no other use for it.
    pub fn has_hash_comments(&self) -> bool {
        let spellings = self.grammar.tokens.iter().flat_map(|token| &token.spellings);
        self.has_hash_comments
            && !spellings.chain(self.named.keys()).any(|text| text.contains('#'))
            && !self.grammar.name_prefixes.contains(&Some('#'))
    }

    /// A parser for its phrases. The tables that it builds are kept for the next borrower.
    pub fn parser(self: &Arc<Self>) -> LentParser {
        let spare = self.parsers.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let parser = spare.unwrap_or_else(|| Parser::new(&self.grammar, &self.terms));
        LentParser { owner: self.clone(), parser: Some(parser) }
    }
}

/// The language, with as much of its optional parts as it can have.
fn complete<'a>(
    merged: &Merged<'a>,
    sources: &[Arc<Source>],
    describe: Describe,
) -> Result<(Language, Parser), Flaws<'a>> {
    let compile = |merged: &Merged<'a>| {
        let mut draft = grammar::build(merged, sources)?;
        denotations::record(&mut draft, merged)?;
        rules::compile(merged, draft, sources, describe)
    };
    let parts = merged.layers.yielding();
    if parts.is_empty() {
        return compile(merged);
    }
    let with_first = |kept: usize| {
        let mut merged = merged.clone();
        parts[kept..].iter().for_each(|&part| merged.drop_part(part));
        merged.give_way();
        loop {
            match compile(&merged) {
                Err(flaws) if merged.drop_optional(&Vec::from_iter(flaws.iter().map(|flaw| flaw.text))) => {}
                compiled => return compiled,
            }
        }
    };
    // No one item is to blame for a limit, or for a second reading of an extension's rule, so whole parts go.
    // If that does not help, the flaws are those of the attempt that got further.
    with_first(parts.len()).or_else(|flaws| match with_first(0) {
        Ok(least) => Ok((1..parts.len()).rev().find_map(|kept| with_first(kept).ok()).unwrap_or(least)),
        Err(own) => {
            let reach = |flaws: &Flaws| origin(sources, flaws[0].text).map(|(file, span)| (file, span.start));
            Err(if reach(&own) > reach(&flaws) { own } else { flaws })
        }
    })
}

/// For a language in which a judgement or a property can start with `{`, whether a judgement can.
fn has_brace_without_properties(language: &Language) -> bool {
    let properties = language.forms.iter().filter(|form| form.property.is_some());
    let meanings: Vec<Meaning> = properties.map(|form| Meaning::Node(form.ctor)).collect();
    if meanings.is_empty() {
        return true;
    }
    let mut grammar = language.grammar.clone();
    let alternatives = &mut grammar.sorts[Sort::JUDGEMENT.index()].alternatives;
    alternatives.retain(|own| !meanings.contains(&language.grammar.productions[own.production].meaning));
    Parser::new(&grammar, &language.terms).starts_with_brace(&grammar)
}

impl Deref for Definition {
    type Target = Language;

    fn deref(&self) -> &Language {
        &self.language
    }
}

/// A parser that goes back to its definition when it is dropped.
pub struct LentParser {
    owner: Arc<Definition>,
    parser: Option<Parser>,
}

impl Clone for LentParser {
    fn clone(&self) -> LentParser {
        self.owner.parser()
    }
}

impl Deref for LentParser {
    type Target = Parser;

    fn deref(&self) -> &Parser {
        self.parser.as_ref().expect("it is there until the drop")
    }
}

impl DerefMut for LentParser {
    fn deref_mut(&mut self) -> &mut Parser {
        self.parser.as_mut().expect("it is there until the drop")
    }
}

impl Drop for LentParser {
    fn drop(&mut self) {
        self.owner.parsers.lock().unwrap_or_else(PoisonError::into_inner).extend(self.parser.take());
    }
}

/// A fault whose spans count from the start of `text`, a slice of one of the definition's files.
#[derive(Clone, Debug)]
struct Flaw<'a> {
    text: &'a str,
    fault: Fault,
}

type Flaws<'a> = Vec<Flaw<'a>>;

impl<'a> Flaw<'a> {
    fn new(code: Code, text: &'a str, message: impl Into<String>) -> Flaw<'a> {
        Flaw { text, fault: Fault::error(code, Span::new(0, text.len()), message) }
    }

    fn syntax(text: &'a str, message: impl Into<String>) -> Flaw<'a> {
        Flaw::new(Code::DefinitionSyntax, text, message)
    }

    fn grammar(text: &'a str, message: impl Into<String>) -> Flaw<'a> {
        Flaw::new(Code::DefinitionGrammar, text, message)
    }

    /// `name` is not a `kind` of thing that the definition has.
    fn unknown<'c>(name: &'a str, kind: &str, known: impl IntoIterator<Item = &'c str>) -> Flaw<'a> {
        let (span, known) = (Span::new(0, name.len()), known.into_iter().collect::<IndexSet<_>>());
        let fault = Fault::error(Code::DefinitionName, span, format!("there is no {kind} {}", quoted(name)));
        // A name of one character is one edit from every other, so it gets no suggestion.
        let fault = fault.suggest(span, name, known.iter().copied().filter(|_| name.chars().count() > 1));
        let choices: Vec<String> = known.into_iter().map(quoted).collect();
        let is_listed = fault.fix.is_none() && (1..=LISTED).contains(&choices.len());
        Flaw { text: name, fault: fault.hints(is_listed.then(|| format!("expected {}", listed(&choices, "or")))) }
    }

    fn help(self, help: impl Into<String>) -> Flaw<'a> {
        Flaw { fault: self.fault.help(help), ..self }
    }

    fn place(self, sources: &[Arc<Source>]) -> Diagnostic {
        let (source, fault) = match origin(sources, self.text) {
            Some((file, span)) => {
                let is_inherited = file + 1 < sources.len() && library::has(&sources[file]);
                let help =
                    "this is inherited, and is read in your grammar: `remove rules` or `remove judgement` drops it";
                (&sources[file], self.fault.shifted(span.start).hints(is_inherited.then(|| help.to_owned())))
            }
            None => (&sources[sources.len() - 1], self.fault.moved_to(Span::default())),
        };
        fault.place(source).in_file(source.name())
    }
}

impl<'a> From<Flaw<'a>> for Flaws<'a> {
    fn from(flaw: Flaw<'a>) -> Flaws<'a> {
        vec![flaw]
    }
}

/// The file that `text` is a slice of, and where.
fn origin(sources: &[Arc<Source>], text: &str) -> Option<(usize, Span)> {
    let holds = |source: &Arc<Source>| {
        let whole = source.text().as_bytes().as_ptr_range();
        (whole.start..=whole.end).contains(&text.as_ptr())
    };
    sources.iter().position(holds).map(|file| (file, sources[file].span(text)))
}

/// Every value, or every error.
fn all<T, E>(results: impl IntoIterator<Item = Result<T, E>>) -> Result<Vec<T>, Vec<E>> {
    let (mut values, mut errors) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(values) } else { Err(errors) }
}
