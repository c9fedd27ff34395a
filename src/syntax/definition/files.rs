//! Finds the files of a definition, by following `extends`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{items, library};
use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::host::Host;
use crate::base::source::{self, Source, Span};

const MAX_FILES: usize = 200;
const MAX_BYTES: usize = 1 << 20;

#[derive(Clone, PartialEq, Eq)]
enum Identity {
    BuiltIn(String),
    File(PathBuf),
}

/// The files of a definition as they are written: each once, after those that it extends.
#[derive(Clone, Default)]
pub struct Files {
    pub sources: Vec<Arc<Source>>,
    /// For each, the files that it extends, directly or not.
    pub ancestors: Vec<Vec<usize>>,
    /// How many are whole files. The others are extensions in a proof file.
    pub whole: usize,
}

struct Gathering<'a> {
    host: &'a dyn Host,
    files: Files,
    /// What each of the files is.
    done: Vec<Identity>,
    open: Vec<Identity>,
}

pub fn gather(source: Source, path: Option<&Path>, host: &dyn Host) -> Result<Files, Box<Diagnostic>> {
    let open = path.and_then(|path| host.identity(path)).map(Identity::File).into_iter().collect();
    let mut gathering = Gathering { host, files: Files::default(), done: Vec::new(), open };
    gathering.visit(source, path)?;
    Ok(gathering.files)
}

/// The files of a definition, and then an extension that is written in a proof file.
pub fn extended(files: &Files, extension: Source) -> Result<Files, Box<Diagnostic>> {
    let sources = &files.sources;
    // Each extension keeps the text of its proof file, to quote from.
    let kept: u64 = sources.iter().map(|source| source.written().len() as u64).sum();
    let message = if extension.text().len() > MAX_BYTES {
        "an extension may be at most 1 MiB".to_owned()
    } else if sources.len() >= MAX_FILES {
        format!("a language may be made of at most {MAX_FILES} files and extensions")
    } else if kept > source::MAX_BYTES {
        "this file is too long for so many extensions".to_owned()
    } else {
        let mut files = files.clone();
        files.ancestors.push((0..sources.len()).collect());
        files.sources.push(Arc::new(extension));
        return Ok(files);
    };
    let fault = Fault::error(Code::Limit, Span::default(), message).help("put several items under one `extend`");
    Err(Box::new(fault.place(&extension).in_file(extension.name())))
}

impl Gathering<'_> {
    fn visit(&mut self, source: Source, path: Option<&Path>) -> Result<(), Box<Diagnostic>> {
        let placed = |fault: Fault| Box::new(fault.place(&source).in_file(source.name()));
        if source.text().len() > MAX_BYTES {
            return Err(placed(Fault::error(Code::Limit, Span::default(), "a definition may be at most 1 MiB")));
        } else if let Some(opening) = source.unclosed_comment() {
            return Err(placed(Fault::error(Code::DefinitionSyntax, opening, "this comment is never closed")));
        }
        let mut ancestors = Vec::new();
        for parent in items::parents(source.text()) {
            let span = source.span(parent);
            let refusal = |message: String| placed(Fault::error(Code::DefinitionExtends, span, message));
            let (identity, parent_source, parent_path) = match parent.strip_prefix('"') {
                Some(name) => {
                    let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
                    let file = folder.join(name.trim_end_matches('"'));
                    let read = self
                        .host
                        .open_parent(&file, path)
                        .map_err(|why| refusal(format!("cannot read {parent}: {why}")))?;
                    (Identity::File(self.host.identity(&file).unwrap_or_else(|| file.clone())), read, Some(file))
                }
                None if parent.is_empty() => {
                    return Err(refusal("expected a language's name, or a file's in double quotes".to_owned()));
                }
                None => {
                    let unknown = || {
                        let message = format!("there is no built-in language {}", quoted(parent));
                        let fault = Fault::error(Code::DefinitionExtends, span, message);
                        placed(
                            fault.suggest(span, parent, library::files()).help("a file's name goes in double quotes"),
                        )
                    };
                    (Identity::BuiltIn(parent.to_lowercase()), library::source(parent).ok_or_else(unknown)?, None)
                }
            };
            if self.open.contains(&identity) {
                return Err(refusal(format!("{parent} extends this definition, so the two form a cycle")));
            } else if self.open.len() + self.done.len() > MAX_FILES {
                return Err(refusal(format!("a definition may be made of at most {MAX_FILES} files")));
            } else if !self.done.contains(&identity) {
                self.open.push(identity.clone());
                self.visit(parent_source, parent_path.as_deref())?;
                self.done.extend(self.open.pop());
            }
            for at in (0..self.done.len()).filter(|&at| self.done[at] == identity) {
                ancestors.extend(self.files.ancestors[at].iter().chain([&at]));
            }
            ancestors.sort_unstable();
            ancestors.dedup();
        }
        self.files.sources.push(Arc::new(source));
        self.files.ancestors.push(ancestors);
        self.files.whole += 1;
        Ok(())
    }
}
