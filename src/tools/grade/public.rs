//! What may be put where students can read it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::task::Task;
use super::{Error, Grader};
use crate::base::source;

impl Grader {
    /// The solutions and the designs' references, as far as they are here.
    pub fn secrets(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for task in &self.tasks {
            files.extend(task.problem.solution.iter().map(|path| task.folder.join(&path.value)));
            files.extend(task.reference().iter().map(|source| source.name().into()));
        }
        files.retain(|file| file.is_file());
        files
    }

    /// [`Grader::portable_files`] for a `place` that students can read, unless one of them is among the `secrets`.
    pub(super) fn public_files(&self, secrets: &[PathBuf], place: &str) -> Result<Vec<PathBuf>, Error> {
        let files = self.portable_files(&[])?;
        let is_secret =
            |file: &&PathBuf| secrets.iter().any(|secret| secret.canonicalize().ok() == file.canonicalize().ok());
        if let Some(file) = files.iter().find(is_secret) {
            let reason = "gives an answer away, and the assignment cannot be loaded without it";
            return Err(Error::Other(format!("students can read this {place}, but {} {reason}", file.display())));
        }
        Ok(files)
    }

    /// The assignment and the files that it needs, as a site has them, by their paths from its folder.
    pub fn public_texts(&self, secrets: &[PathBuf]) -> Result<BTreeMap<String, String>, Error> {
        self.public_files(secrets, "site")?;
        let mut texts = BTreeMap::from([(self.name_of(&self.assignment.path)?, self.assignment.public_text())]);
        for file in &self.files[1..] {
            let source = source::open(file).map_err(|error| Error::reading(file, error))?;
            texts.insert(self.name_of(file)?, source.written().to_owned());
        }
        Ok(texts)
    }

    fn name_of(&self, file: &Path) -> Result<String, Error> {
        let below = file.strip_prefix(self.assignment.folder()).ok().filter(|below| !below.has_root());
        let below = below.ok_or_else(|| {
            let advice = "give it from the folder of the file that names it";
            Error::Other(format!("{} is named by an absolute path; {advice}", file.display()))
        })?;
        Ok(below.iter().map(|step| step.to_string_lossy()).collect::<Vec<_>>().join("/"))
    }
}

impl Task {
    /// Whether what students can read is not enough to mark the problem: that takes a person, or a design's reference.
    pub(super) fn is_marked_later(&self) -> bool {
        self.problem.manual.is_some() || self.problem.design.is_some()
    }
}
