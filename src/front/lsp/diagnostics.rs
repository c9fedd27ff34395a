//! Diagnostics in the protocol's form.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range};

use super::document::Document;
use super::positions;
use crate::base::diagnostic::{Code, Diagnostic, Severity};

/// The most diagnostics that are sent for one file.
pub const MOST: usize = 500;

/// Converts the diagnostics, keeping their order. A mistake in a definition or a proof that the file uses is shown at the place that
/// was last blamed, which is its `language` or `use` line.
pub fn convert(document: &Document, found: &[Diagnostic]) -> Vec<lsp_types::Diagnostic> {
    let (source, mut range) = (&document.draft.source, Range::default());
    let convert = |diagnostic: &Diagnostic| {
        let mut message = diagnostic.message.clone();
        match &diagnostic.file {
            Some(file) => message = format!("{file}:{}:{}: {message}", diagnostic.line, diagnostic.column),
            None => range = positions::range(source, document.draft.place(diagnostic)),
        }
        message.extend(diagnostic.help.iter().flat_map(|help| ["\n", help]));
        let severity = match diagnostic.severity {
            _ if diagnostic.code == Code::Hole.name() => DiagnosticSeverity::INFORMATION,
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        };
        let related = |(label, message)| DiagnosticRelatedInformation {
            location: Location::new(document.uri.clone(), positions::range(source, label)),
            message,
        };
        let labels: Vec<_> = document.draft.labels(diagnostic).into_iter().map(related).collect();
        lsp_types::Diagnostic {
            severity: Some(severity),
            code: Some(NumberOrString::String(diagnostic.code.to_owned())),
            source: Some("hence".to_owned()),
            related_information: Some(labels).filter(|labels| !labels.is_empty()),
            ..lsp_types::Diagnostic::new_simple(range, message)
        }
    };
    found.iter().map(convert).collect()
}
