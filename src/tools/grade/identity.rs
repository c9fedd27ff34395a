//! Whose variants a submission is graded on.

use std::collections::HashMap;

use super::scores::{Sheet, Student};
use super::submission::TextFile;
use crate::base::diagnostic::{one_line, quoted};

const MARKER: &str = "starter for:";

/// The starter's line that records an identity.
pub fn line(identity: &str) -> String {
    format!("// {MARKER} {}", identity.trim())
}

/// Whether [`line`] can record it, so that it is read back as it is.
pub fn is_fit(identity: &str) -> bool {
    one_line(identity) == identity && recorded(&line(identity)) == Some(identity.trim())
}

/// The identity on the first such line, which may have become a comment of LaTeX or Markdown.
fn recorded(text: &str) -> Option<&str> {
    memchr::memmem::find_iter(text.as_bytes(), MARKER).find_map(|at| {
        let before = text[..at].trim_end_matches([' ', '\t', '\u{A0}']);
        let rest = || text[at + MARKER.len()..].split(['\n', '\r']).next().unwrap_or_default().trim();
        let is_comment = ["//", "%", "<!--"].iter().any(|opening| before.ends_with(opening));
        is_comment.then(|| rest().trim_end_matches("-->").trim_end()).filter(|identity| !identity.is_empty())
    })
}

/// The identity to grade a student on, if there is one. What is in doubt is added to `notes`.
pub fn identify(student: &Student, files: &[TextFile], notes: &mut Vec<String>) -> Option<String> {
    let known = student.identities.iter().chain(&student.id).map(|known| known.trim());
    let known: Vec<&str> = known.filter(|known| !known.is_empty()).collect();
    let in_files = |is_backup| -> Vec<&str> {
        let files = files.iter().filter(|file| file.is_backup == is_backup);
        files.filter_map(|file| recorded(file.source.written())).collect()
    };
    let claimed = Some(in_files(false)).filter(|claimed| !claimed.is_empty()).unwrap_or_else(|| in_files(true));
    let own = known.iter().find(|known| claimed.iter().any(|claimed| claimed.eq_ignore_ascii_case(known)));
    let identity = *own.or(known.first()).or(claimed.first())?;
    if let Some(other) = claimed.iter().find(|claimed| !claimed.eq_ignore_ascii_case(identity)) {
        notes.push(format!("a starter is for {}, but this was graded as {}", quoted(other), quoted(identity)));
    }
    Some(identity.to_owned())
}

/// Gives a note to each student whose identity another has too.
pub fn flag_shared(sheets: &mut [Sheet]) {
    let mut owners: HashMap<String, Vec<usize>> = HashMap::new();
    for (at, sheet) in sheets.iter().enumerate() {
        if let Some(identity) = &sheet.identity {
            owners.entry(identity.to_ascii_lowercase()).or_default().push(at);
        }
    }
    // The members of a group all have the identities of each.
    owners.retain(|_, owners| {
        let first = &sheets[owners[0]].student.identities;
        owners[1..].iter().any(|&other| first.is_empty() || sheets[other].student.identities != *first)
    });
    for (identity, owners) in &owners {
        let more = if owners.len() > 2 { format!(" and {} more", owners.len() - 2) } else { String::new() };
        for &own in owners {
            let other = &sheets[owners[usize::from(own == owners[0])]].student;
            let note = format!("the identity {} is also that of {other}{more}", quoted(identity));
            sheets[own].notes.push(one_line(&note));
        }
    }
}
