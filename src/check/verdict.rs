//! What checking a file finds.

use serde::Serialize;

use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity};

/// How a proof or a file stands. A worse verdict is less than a better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// A step is wrong, or some text cannot be read.
    Invalid,
    /// Nothing is wrong, but there is a hole.
    Incomplete,
    /// Z3 or a search ran out of budget.
    Undecided,
    /// The kernel has checked every step.
    Valid,
}

impl Verdict {
    /// The best verdict that something with this fault can have.
    pub(crate) fn given(fault: &Fault) -> Verdict {
        match (fault.severity, fault.code) {
            (_, Code::Hole) => Verdict::Incomplete,
            (_, Code::Undecided) => Verdict::Undecided,
            (Severity::Error, _) => Verdict::Invalid,
            (Severity::Warning, _) => Verdict::Valid,
        }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(match self {
            Verdict::Invalid => "invalid",
            Verdict::Incomplete => "incomplete",
            Verdict::Undecided => "undecided",
            Verdict::Valid => "valid",
        })
    }
}

/// The result of checking one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The file's path or name, as it was given.
    pub path: String,
    /// The worst verdict in the file. A file with nothing to check is invalid.
    pub verdict: Verdict,
    /// What is wrong outside the proofs.
    pub diagnostics: Vec<Diagnostic>,
    /// Each proof, trace, program and lemma, in order.
    pub proofs: Vec<ProofReport>,
    /// Whether the file, or a language definition that it needs, could not be read at all.
    #[serde(skip)]
    pub could_not_run: bool,
}

/// The result of checking one proof, trace, program or lemma.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ProofReport {
    /// Its name. Bare derivations are numbered from 1.
    pub name: String,
    /// The line that it starts on.
    pub line: usize,
    /// How it stands.
    pub verdict: Verdict,
    /// How many steps it has.
    pub steps: usize,
    /// The names of the hypotheses and axioms that it rests on.
    pub assumes: Vec<String>,
    /// What is wrong or unfinished in it.
    pub diagnostics: Vec<Diagnostic>,
    /// How many more diagnostics there are than those given.
    #[serde(skip_serializing_if = "is_zero")]
    pub omitted: usize,
    #[serde(skip)]
    pub(crate) obligations: Vec<String>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Report {
    /// Works the verdict out again after some findings have been taken back. It is at best undecided.
    pub(crate) fn leave_open(&mut self) {
        let has_error = self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let own = if has_error { Verdict::Invalid } else { Verdict::Undecided };
        self.verdict = self.proofs.iter().map(|proof| proof.verdict).fold(own, Verdict::min);
    }
}
