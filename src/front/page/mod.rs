//! What the web page asks of the checker. `serve` brings its questions over HTTP, and a site's worker by a call.
//!
//! No text is kept: each question comes with all the text that it is about.

mod answers;
mod course;
mod files;
mod findings;
mod places;
pub mod start;
pub mod worker;

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::Value;

pub use self::answers::Question;
pub use self::course::Assignment;
use self::course::Course;
use self::files::Files;
use crate::base::halt::Halt;
use crate::check::{Checker, Languages};
use crate::tools::assist::{Draft, is_definition};
use crate::tools::grade::EditorPolicy;

/// How many sets of files keep their languages loaded.
const RECENT: usize = 4;

#[derive(Deserialize)]
pub struct Request {
    text: String,
    /// The name of the text's file, whose ending tells a definition from a proof file.
    name: Option<String>,
    /// The other files that the text may name, by their paths from its folder.
    #[serde(default)]
    files: BTreeMap<String, String>,
    /// The assignment that the text answers, on a course's page.
    assignment: Option<Assignment>,
    #[serde(flatten)]
    pub question: Question,
}

pub struct Page {
    checker: Checker,
    /// Where a text with no name is taken to be. Named ones lie beside it.
    pub path: PathBuf,
    readable: Arc<FxHashSet<PathBuf>>,
    /// The languages that were loaded from each of the last few sets of files, the latest first.
    recent: Mutex<VecDeque<(Arc<Files>, Languages)>>,
    course: Course,
}

impl Page {
    /// From the disk, it reads only the files that `checker` has tried so far, and the definitions that those extend.
    pub fn new(checker: Checker, path: PathBuf) -> Page {
        Page {
            readable: Arc::new(checker.languages.tried()),
            checker,
            path,
            recent: Mutex::default(),
            course: Course::default(),
        }
    }

    pub fn answer(&self, Request { text, name, files, assignment, question }: Request, halt: &Halt) -> Value {
        let path = name.map_or_else(|| self.path.clone(), |name| self.path.with_file_name(name));
        let files = files.into_iter().map(|(name, text)| (self.path.with_file_name(name), text));
        // A definition that is being edited must not pass for one on the disk.
        let own = is_definition(&path).then(|| (path.clone(), text.clone()));
        let mut checker = self.checker.halted_by(halt);
        checker.languages = self.languages(Files::new(files.chain(own), self.readable.clone()));
        checker.languages.forget_changed();
        let draft = Draft::new(&checker, path, text);
        match assignment {
            Some(assignment) => self.course.answer(assignment, question, &draft, checker, halt),
            None => question.answer(&draft, &EditorPolicy::default(), halt),
        }
    }

    fn languages(&self, files: Files) -> Languages {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent.iter().position(|(own, _)| **own == files).and_then(|at| recent.remove(at));
        let (files, languages) = known.unwrap_or_else(|| {
            let files = Arc::new(files);
            (files.clone(), Languages::new(files))
        });
        recent.push_front((files, languages.clone()));
        recent.truncate(RECENT);
        languages
    }
}
