//! Finds and loads the definitions that files name, and keeps them for the next file. It also opens the proofs that they use.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{lints, properties};
use crate::base::diagnostic::{Diagnostic, nearest, quoted};
use crate::base::host::Host;
use crate::base::source::{Source, Span};
use crate::explain;
use crate::syntax::definition::{Definition, Loaded, library};
use crate::syntax::proof::{Item, ItemKind, outline};

/// How many files may be used under one `language` line, directly or not.
pub const MAX_USED: usize = 64;

/// Why a language cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct LanguageError {
    /// What went wrong.
    pub message: String,
    /// The mistakes in its definition, if that could be read.
    pub diagnostics: Vec<Diagnostic>,
    /// The built-in language that was probably meant.
    pub suggestion: Option<&'static str>,
}

/// Clones share what has been loaded.
#[derive(Clone)]
pub struct Languages {
    pub host: Arc<dyn Host>,
    loaded: Arc<Mutex<FxHashMap<PathBuf, Loaded>>>,
    /// The proof files that [`Languages::read_ahead`] has opened, or tried to.
    foreseen: FxHashSet<PathBuf>,
}

impl Languages {
    pub fn new(host: Arc<dyn Host>) -> Languages {
        Languages { host, loaded: Arc::default(), foreseen: FxHashSet::default() }
    }

    fn loaded(&self) -> MutexGuard<'_, FxHashMap<PathBuf, Loaded>> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tries each file that a proof in `folder` names, and each that those name, so that [`Languages::tried`] lists them.
    pub fn read_ahead(&mut self, source: &Source, folder: &Path) {
        self.find_comments(source, folder, None);
        for item in outline(source) {
            if item.kind == ItemKind::Language {
                _ = self.find(item.language(source), folder);
            } else if item.kind == ItemKind::Use && self.foreseen.len() < 4 * MAX_USED {
                let path = folder.join(item.used_file(source));
                if self.foreseen.insert(path.clone())
                    && let Ok(file) = self.open_used(&path)
                {
                    self.read_ahead(&file, path.parent().unwrap_or(folder));
                }
            }
        }
    }

    /// The files that have been loaded or read ahead, or that could not be.
    pub fn tried(&self) -> FxHashSet<PathBuf> {
        let loaded = self.loaded();
        let sources = loaded.values().flatten().flat_map(|language| &language.sources).filter(|own| !library::has(own));
        sources.map(|own| own.name().into()).chain(loaded.keys().chain(&self.foreseen).cloned()).collect()
    }

    /// Reads the proof file that a `use` names, or says why not.
    pub fn open_used(&self, path: &Path) -> Result<Source, String> {
        self.host.open(path).map_err(|why| format!("cannot read {}: {why}", path.display()))
    }

    /// Whether there is such a file, as far as a proof may know.
    pub fn exists(&self, path: &Path) -> bool {
        self.host.identity(path).is_some()
    }

    /// Drops each definition that has mistakes, or whose files have changed since it was loaded.
    pub fn forget_changed(&self) {
        let is_current = |own: &Arc<Source>| {
            library::has(own) || self.host.open(Path::new(own.name())).is_ok_and(|now| now.written() == own.written())
        };
        self.loaded().retain(|_, loaded| loaded.as_ref().is_ok_and(|language| language.sources.iter().all(is_current)));
    }

    /// Loads the definition in `source`. The files that it extends are found from `path`, its own.
    pub fn load(&self, source: Source, path: Option<&Path>) -> Loaded {
        self.admit(Definition::load(source, path, &*self.host, explain::misread)?)
    }

    /// Loads `base` with an `extend` or a `property` item of a proof file.
    pub fn extend(&self, base: &Definition, source: &Source, item: Item) -> Loaded {
        let start = match (item.kind, item.name) {
            (ItemKind::Extend, Some(name)) => {
                let heading = source.slice(name.to(item.body));
                name.start + heading.find('\n').unwrap_or(heading.len()) as u32
            }
            (ItemKind::Extend, None) => item.keyword.end,
            _ => item.keyword.start,
        };
        let text = source.slice(Span { start, end: item.body.end });
        let part = Source::new(source.name(), text).within(source, |at| source.written_offset(start + at as u32));
        let loaded = base.extend(part, explain::misread).and_then(|definition| self.admit(definition));
        loaded.map_err(|mistakes| mistakes.into_iter().map(|mistake| mistake.seen_from(source)).collect())
    }

    /// What every definition but a built-in one goes through, once it has been read.
    fn admit(&self, mut definition: Definition) -> Loaded {
        let doubtful = lints::binders(&definition, |file| !library::has(file));
        definition.warnings.extend(doubtful);
        let definition = Arc::new(definition);
        let mistakes = properties::mistakes(&definition, &mut definition.parser(), |file| !library::has(file));
        if mistakes.is_empty() { Ok(definition) } else { Err(mistakes) }
    }

    /// A built-in language, or the definition in a file, whose path is relative to `folder`.
    pub fn find(&self, name: &str, folder: &Path) -> Result<Arc<Definition>, LanguageError> {
        let error = |message: String| LanguageError { message, diagnostics: Vec::new(), suggestion: None };
        let loaded = if name.starts_with('"') || name.to_ascii_lowercase().ends_with(".lang") {
            let path = folder.join(name.trim_matches('"'));
            let mut loaded = self.loaded();
            if !loaded.contains_key(&path) {
                let unreadable = |why| error(format!("cannot read {}: {why}", path.display()));
                loaded.insert(path.clone(), self.load(self.host.open(&path).map_err(unreadable)?, Some(&path)));
            }
            loaded[&path].clone()
        } else {
            let names = || library::languages().map(|(name, _)| name);
            let in_folder =
                || names().find(|own| own.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(name)));
            library::language(name).ok_or_else(|| LanguageError {
                suggestion: in_folder().or_else(|| nearest(name, names())),
                ..error(format!("there is no built-in language {}", quoted(name)))
            })?
        };
        loaded.map_err(|diagnostics| LanguageError {
            diagnostics,
            ..error(format!("the definition of {name} has mistakes"))
        })
    }
}
