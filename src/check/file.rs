//! From a file to its report.

use std::path::Path;

use super::checker::Checker;
use super::fast_path;
use super::session::Session;
use super::verdict::{Report, Verdict};
use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::{self, Source, Span, Unreadable};
use crate::syntax::document;

impl Checker {
    /// Reads and checks a file. One whose name ends in `.tex` or `.md` is read as LaTeX or Markdown.
    pub fn check_file(&self, path: impl AsRef<Path>) -> Report {
        let path = path.as_ref();
        match source::read(path) {
            Ok(bytes) => self.check_bytes(path, bytes),
            Err(error) => Report::unreadable(&path.display().to_string(), &error),
        }
    }

    /// Checks text as if it were the file at `path`, beside which it may have a `.lang` file.
    pub fn check_text(&self, path: impl AsRef<Path>, text: &str) -> Report {
        self.check_bytes(path.as_ref(), text.as_bytes().to_vec())
    }

    /// The proofs of a file in `folder`, which are its own text unless it is LaTeX or Markdown.
    pub(crate) fn translate(&self, file: Source, folder: Option<&Path>) -> Source {
        document::read(file, &|name| match name {
            Some(name) => self.languages.find(name, folder.unwrap_or(Path::new(""))).ok(),
            None => self.language.clone(),
        })
    }

    pub(crate) fn check_bytes(&self, path: &Path, bytes: Vec<u8>) -> Report {
        let name = path.display().to_string();
        match Source::decode(&name, bytes) {
            Ok(source) => {
                let source = self.translate(source, path.parent());
                Session::new(&Checker { fast_path: Some(fast_path::LONG), ..self.clone() }, &source, path.parent())
                    .run(|_, _| {})
            }
            Err(why) => Report::not_text(&name, why),
        }
    }
}

impl Report {
    /// The report on a file in which nothing could be checked.
    fn refusal(name: &str, fault: Fault) -> Report {
        let diagnostics = vec![Diagnostic { excerpt: Vec::new(), ..fault.place(&Source::new(name, "")) }];
        Report {
            path: name.to_owned(),
            verdict: Verdict::Invalid,
            diagnostics,
            proofs: Vec::new(),
            could_not_run: false,
        }
    }

    pub(crate) fn unreadable(name: &str, error: &dyn std::fmt::Display) -> Report {
        let fault = Fault::error(Code::Unreadable, Span::default(), format!("cannot read {name}: {error}"));
        Report { could_not_run: true, ..Report::refusal(name, fault) }
    }

    pub(crate) fn not_text(name: &str, why: Unreadable) -> Report {
        let fault = |code| Fault::error(code, Span::default(), why.to_string());
        match why {
            Unreadable::TooLarge => Report::refusal(name, fault(Code::Limit)),
            Unreadable::Binary(_) => Report::refusal(
                name,
                fault(Code::NotText).help("write the proof in a text editor, and save it as UTF-8"),
            ),
        }
    }
}
