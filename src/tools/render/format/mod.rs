//! Lays a proof file out afresh: text in, text out.
//!
//! The file is checked, written again item by item, and checked once more. The new text is given
//! only if every step has come out as before.

mod comments;
mod theorem;
mod writer;

use std::path::Path;

use self::writer::Writer;
use super::{Style, Symbols};
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::source::{MAX_BYTES, Source};
use crate::check::{Checked, Checker, Mark, Report, Session, Verdict};
use crate::syntax::proof::{Item, is_proof_file, outline};

/// What to change. What is not given stays as each item has it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FormatOptions {
    pub style: Option<Style>,
    pub symbols: Option<Symbols>,
}

/// Why a file is left as it is.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("some of it cannot be read")]
    Unparsed(Vec<Diagnostic>),
    #[error("the new layout would change a verdict")]
    Changed,
    #[error("the new layout would be larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
}

/// All that is found of an item, apart from places and spellings.
#[derive(PartialEq, Eq)]
struct Finding {
    name: String,
    verdict: Verdict,
    assumes: Vec<String>,
    /// What became of each step, and where its premises end.
    steps: Vec<(Mark, u32)>,
    /// For a theorem, whose steps have no marks: how many it has, and what is wrong with them.
    argument: Option<(usize, Vec<Code>)>,
}

/// The new text of a file that is in `folder`.
pub fn format(
    checker: &Checker,
    source: &Source,
    folder: Option<&Path>,
    options: FormatOptions,
) -> Result<String, Refusal> {
    checker.find_comments(source, folder);
    let (mut writer, mut is_read) = (Writer::new(source, options), true);
    let (findings, report) = check(checker, source, folder, |session, item, claims| {
        let mut steps =
            claims.iter().flat_map(|claim| &claim.written).flat_map(|own| own.judgements.iter().zip(&own.marks));
        is_read &= steps.all(|(judgement, &mark)| judgement.is_some() || mark == Mark::Hole);
        is_read &=
            !claims.iter().flat_map(|claim| &claim.faults).any(|fault| is_unparsed(fault.severity, fault.code.name()));
        is_read &= session.scope.is_some();
        if let (Some(scope), true) = (&mut session.scope, is_read) {
            writer.item(scope, item, claims);
        }
    });
    let all = report.diagnostics.iter().chain(report.proofs.iter().flat_map(|proof| &proof.diagnostics));
    // What is wrong in a used file has no bearing on how this one is read.
    let is_in_the_way = |own: &&Diagnostic| match &own.file {
        Some(file) => !is_proof_file(file),
        None => is_unparsed(own.severity, own.code),
    };
    let unparsed: Vec<Diagnostic> = all.filter(is_in_the_way).cloned().collect();
    if !is_read || !unparsed.is_empty() {
        return Err(Refusal::Unparsed(unparsed));
    }
    let text = writer.finish();
    if text.len() as u64 > MAX_BYTES {
        return Err(Refusal::TooLarge);
    } else if text == source.written() {
        return Ok(text);
    }
    let (new_findings, new_report) = check(checker, &Source::new(source.name(), text.as_str()), folder, |_, _, _| {});
    if new_findings == findings && new_report.verdict == report.verdict { Ok(text) } else { Err(Refusal::Changed) }
}

fn is_unparsed(severity: Severity, code: &str) -> bool {
    let codes = [Code::Syntax, Code::Ambiguous, Code::Layout, Code::Limit, Code::UnknownLanguage];
    severity == Severity::Error && (code.starts_with("definition-") || codes.iter().any(|own| own.name() == code))
}

fn check(
    checker: &Checker,
    source: &Source,
    folder: Option<&Path>,
    mut visit: impl FnMut(&mut Session, Item, &[Checked]),
) -> (Vec<Finding>, Report) {
    let (mut session, mut findings) = (Session::new(checker, source, folder), Vec::new());
    for item in outline(source) {
        let claims = session.item(item);
        visit(&mut session, item, &claims);
        for claim in claims {
            let steps = claim.written.iter().flat_map(|written| written.marks.iter().zip(&written.tree.steps));
            let lines = claim.trace().into_iter().flat_map(|trace| &trace.lines).map(|line| (line.mark, 0));
            let steps = steps.map(|(&mark, step)| (mark, step.end)).chain(lines).collect();
            let (name, assumes) = (claim.name.clone(), claim.assumes.clone());
            let codes = || claim.faults.iter().map(|fault| fault.code).collect();
            let argument = (!claim.lemmas().is_empty()).then(|| (claim.steps, codes()));
            findings.push(Finding { name, verdict: claim.verdict(), assumes, steps, argument });
            session.record(claim);
        }
    }
    (findings, session.finish())
}
