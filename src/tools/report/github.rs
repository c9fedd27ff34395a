//! GitHub Actions: annotations on standard output, and a summary in Markdown.
//!
//! The runner obeys any line that starts with `::`, and `##[` anywhere in a line. So users' text is
//! written only inside an annotation, on one line, with that second form broken up.

use std::fs::OpenOptions;
use std::io::{self, Write};

use super::standing;
use crate::base::diagnostic::{Diagnostic, Severity, one_line};
use crate::check::Report;

/// The runner cuts a message at 4096 characters.
const MAX_MESSAGE: usize = 4000;
/// A step's summary may hold 1 MiB, and is dropped whole if it has more.
const MAX_SUMMARY: usize = 1_000_000;

/// The report on a run of `check`.
pub fn files(out: &mut dyn Write, reports: &[Report]) -> io::Result<()> {
    let mut rows = vec![["file", "proof", "verdict"].map(String::from).to_vec()];
    for report in reports {
        report.diagnostics.iter().try_for_each(|found| annotate(out, &report.path, found.code, found))?;
        if !report.diagnostics.is_empty() {
            rows.push(vec![report.path.clone(), String::new(), report.verdict.to_string()]);
        }
        for proof in &report.proofs {
            proof.diagnostics.iter().try_for_each(|found| annotate(out, &report.path, &proof.name, found))?;
            rows.push(vec![report.path.clone(), proof.name.clone(), standing(proof)]);
        }
    }
    out.write_all(super::summary(reports).as_bytes())?;
    summarise(&table("hence check", &rows))
}

/// Annotates the place of a diagnostic in `file`.
pub fn annotate(out: &mut dyn Write, file: &str, title: &str, diagnostic: &Diagnostic) -> io::Result<()> {
    let Diagnostic { line, column, end_line, end_column, .. } = *diagnostic;
    let level = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
    let file = diagnostic.file.as_deref().unwrap_or(file).replace(std::path::MAIN_SEPARATOR, "/");
    write!(out, "::{level} file={},line={line},endLine={end_line}", property(file.trim_start_matches("./")))?;
    if line == end_line {
        write!(out, ",col={column},endColumn={end_column}")?;
    }
    let mut message = diagnostic.message.clone();
    message.extend(diagnostic.help.iter().flat_map(|help| ["\n", help]));
    writeln!(out, ",title={}::{}", property(title), data(&message))
}

/// An annotation with no place. `level` is `error`, `warning` or `notice`.
pub fn announce(out: &mut dyn Write, level: &str, title: &str, message: &str) -> io::Result<()> {
    writeln!(out, "::{level} title={}::{}", property(title), data(message))
}

fn data(text: &str) -> String {
    let text: String = text.chars().filter(|&c| !c.is_control() || c == '\n' || c == '\r').take(MAX_MESSAGE).collect();
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A").replace("##[", "## [")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

/// Text that Markdown shows as it is, in a heading or a table's cell.
pub fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in one_line(text).chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '&' => escaped.push_str("&amp;"),
            _ if r"\`*_[]|~#!$@:>".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A heading over a table whose first row is its header.
pub fn table(heading: &str, rows: &[Vec<String>]) -> String {
    let mut text = format!("### {}\n\n", markdown(heading));
    for (at, row) in rows.iter().enumerate() {
        let cells: Vec<String> = row.iter().map(|cell| markdown(cell)).collect();
        let line = format!("| {} |\n", cells.join(" | "));
        if text.len() + line.len() > MAX_SUMMARY {
            return format!("{text}\n{} more rows are left out.\n", rows.len() - at);
        }
        text.push_str(&line);
        if at == 0 {
            text.push_str(&format!("|{}\n", " --- |".repeat(row.len())));
        }
    }
    text
}

/// Adds to the summary of the step that is running, if one is.
pub fn summarise(markdown: &str) -> io::Result<()> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else { return Ok(()) };
    // In one write, so that a signal cannot leave half of it.
    OpenOptions::new().create(true).append(true).open(path)?.write_all(format!("{markdown}\n").as_bytes())
}
