//! The language and the definitions that a goal on the command line is read in.

use std::path::{Path, PathBuf};

use super::Stop;
use super::options::Budgets;
use crate::base::diagnostic::Severity;
use crate::base::source::{self, Source};
use crate::check::{LanguageError, Scope, Session};
use crate::syntax::proof::{ItemKind, outline};

#[derive(clap::Args)]
pub struct Setting {
    /// A built-in language, or a .lang file
    #[arg(short, long, required_unless_present = "with")]
    language: Option<String>,
    /// Use the language, abbreviations, declarations and assumptions at the end of this proof file
    #[arg(long, value_name = "FILE")]
    with: Option<PathBuf>,
}

impl Setting {
    /// The scope to search in, and the start of a proof file that has the same one.
    pub fn read(&self, budgets: &Budgets) -> Result<(Scope, String), Stop> {
        let checker = &budgets.checker(self.language.as_deref())?;
        let source = match &self.with {
            Some(path) => {
                source::open(path).map_err(|why| Stop::Message(format!("cannot read {}: {why}", path.display())))?
            }
            None => Source::new("", ""),
        };
        let mut text = match &self.language {
            Some(path) if path.to_ascii_lowercase().ends_with(".lang") => format!("language \"{path}\"\n"),
            Some(name) => format!("language {name}\n"),
            None => String::new(),
        };
        let mut session = Session::new(checker, &source, self.with.as_deref().and_then(Path::parent));
        for item in outline(&source) {
            match item.kind {
                kind if kind.is_claim() && !matches!(kind, ItemKind::Lemma | ItemKind::Procedure) => continue,
                _ if session.scope.as_ref().is_some_and(|scope| scope.is_theorem(item)) => continue,
                ItemKind::Language => text.clear(),
                _ => {}
            }
            session.item(item);
            text.extend(source.slice(item.keyword.to(item.body)).lines().flat_map(|line| [line.trim_end(), "\n"]));
        }
        session.check_declarations();
        let mut diagnostics = session.take_diagnostics();
        diagnostics.retain(|diagnostic| diagnostic.severity == Severity::Error);
        match session.scope {
            Some(scope) if diagnostics.is_empty() => Ok((scope, text)),
            None if diagnostics.is_empty() => {
                Err(Stop::Message(format!("{} names no language: pass `--language`", source.name())))
            }
            _ => {
                let diagnostics =
                    diagnostics.into_iter().map(|diagnostic| diagnostic.or_in_file(source.name())).collect();
                Err(LanguageError { message: format!("{} has mistakes", source.name()), diagnostics, suggestion: None }
                    .into())
            }
        }
    }
}
