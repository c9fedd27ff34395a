//! Reports for a terminal.

use std::fmt::Write;

use miette::{GraphicalReportHandler, GraphicalTheme};

use super::snippet::Snippet;
use crate::base::diagnostic::{Diagnostic, counted, one_line};
use crate::check::{ProofReport, Report, Verdict};

/// How many diagnostics, and how many lines for proofs, one file's report has at most.
const DIAGNOSTICS: usize = 100;
const PROOFS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub colour: bool,
    pub width: usize,
}

impl Style {
    pub const PLAIN: Style = Style { colour: false, width: 80 };

    /// A diagnostic about `file`, with its excerpt and its figure.
    pub fn diagnostic(self, diagnostic: &Diagnostic, file: &str) -> String {
        let theme = if self.colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler =
            GraphicalReportHandler::new_themed(theme).with_width(self.width).with_links(false).with_context_lines(1);
        let handler = handler
            .with_word_splitter(textwrap::WordSplitter::NoHyphenation)
            .with_word_separator(textwrap::WordSeparator::AsciiSpace);
        let mut drawn = String::new();
        if handler.render_report(&mut drawn, &Snippet::new(diagnostic, file, self.width)).is_err() {
            drawn = format!("{}:{}: {}\n", one_line(file), diagnostic.line, diagnostic.message);
        }
        let mut text: String =
            drawn.lines().map(str::trim_end).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect();
        if let Some(figure) = &diagnostic.figure {
            text.push('\n');
            text.extend(figure.lines().flat_map(|line| ["    ", line, "\n"]));
        }
        text
    }

    pub fn verdict(self, verdict: Verdict) -> String {
        match verdict {
            _ if !self.colour => verdict.to_string(),
            Verdict::Valid => format!("\x1b[32m{verdict}\x1b[0m"),
            Verdict::Invalid => format!("\x1b[1;31m{verdict}\x1b[0m"),
            Verdict::Incomplete | Verdict::Undecided => format!("\x1b[33m{verdict}\x1b[0m"),
        }
    }

    /// A file's diagnostics, then its verdict and each proof's.
    pub fn file(self, report: &Report) -> String {
        let mut all: Vec<&Diagnostic> =
            report.diagnostics.iter().chain(report.proofs.iter().flat_map(|proof| &proof.diagnostics)).collect();
        all.sort_by_key(|diagnostic| diagnostic.file.is_none().then_some(diagnostic.line));
        let mut text: String =
            all.iter().take(DIAGNOSTICS).map(|diagnostic| self.diagnostic(diagnostic, &report.path) + "\n").collect();
        let omitted =
            all.len().saturating_sub(DIAGNOSTICS) + report.proofs.iter().map(|proof| proof.omitted).sum::<usize>();
        if omitted > 0 {
            _ = writeln!(text, "… and {} not shown\n", counted(omitted, "more problem"));
        }
        _ = writeln!(text, "{}: {}", one_line(&report.path), self.verdict(report.verdict));
        let is_long = report.proofs.len() > PROOFS;
        let shown: Vec<&ProofReport> =
            report.proofs.iter().filter(|proof| !is_long || proof.verdict != Verdict::Valid).take(PROOFS).collect();
        let width = shown.iter().map(|proof| proof.name.chars().count()).max().unwrap_or(0).min(40);
        for proof in &shown {
            let assuming = super::assuming(proof);
            _ = writeln!(text, "  {:width$.80}  {}{assuming}", proof.name, self.verdict(proof.verdict));
        }
        if is_long {
            _ = writeln!(text, "  … and {}", counted(report.proofs.len() - shown.len(), "more proof"));
        }
        text
    }
}

/// One line that sums up the reports.
pub fn summary(reports: &[Report]) -> String {
    let verdicts = [Verdict::Valid, Verdict::Undecided, Verdict::Incomplete, Verdict::Invalid];
    let counts = verdicts.map(|verdict| (reports.iter().filter(|report| report.verdict == verdict).count(), verdict));
    let parts: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, verdict)| format!("{count} {verdict}")).collect();
    format!("{}: {}\n", counted(reports.len(), "file"), parts.join(", "))
}
