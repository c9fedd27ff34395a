//! A problem that a person marks: what was handed in for it.

use super::answer::Paper;
use super::scores::{Mark, Status};
use super::task::Task;
use crate::base::diagnostic::{Code, Diagnostic, one_line, printable};

/// How many bytes of an answer a report shows.
const SHOWN: usize = 16 << 10;

impl Task {
    /// The mark that stands until a person gives one. `names` are those of all the problems.
    pub(super) fn collect(&self, papers: &[Paper], names: &[&str], notes: &mut Vec<String>) -> Mark {
        let found =
            papers.iter().flat_map(|paper| paper.prose(self.name(), names).into_iter().map(move |own| (paper, own)));
        let mut found: Vec<_> = found.collect();
        if found.iter().any(|(paper, _)| !paper.is_backup) {
            found.retain(|(paper, _)| !paper.is_backup);
        }
        let mut text = String::new();
        for (_, (place, own)) in &found {
            if text.len() > SHOWN {
                break;
            } else if found.len() > 1 {
                text += &format!("[{}]\n", one_line(place));
            }
            text += &textwrap::dedent(start_of(own, 2 * SHOWN));
            text = text.trim_end().to_owned() + "\n\n";
        }
        let mut text = printable(&text.trim_end().replace('\r', "").replace('\t', "    "));
        if text.len() > SHOWN {
            text = format!("{}\n… (the rest is left out)", start_of(&text, SHOWN));
        }
        notes.push(match found.first() {
            Some((_, (place, _))) => format!("{} is to be marked by hand ({place})", self.name()),
            None => format!("{} is to be marked by hand, and no text was found for it", self.name()),
        });
        let mut mark = self.marked(Status::Manual, Vec::new());
        mark.details.handed_in = (!text.is_empty()).then_some(text);
        mark
    }
}

/// Adds the names of the files that are not text to what was handed in, since any may be a picture of the answer.
pub fn add_other_files(marks: &mut [Mark], unread: &[Diagnostic]) {
    for mark in marks.iter_mut().filter(|mark| mark.verdict == Status::Manual) {
        let files = unread.iter().filter(|notice| notice.code == Code::NotText.name());
        for file in files.filter_map(|notice| notice.file.as_deref()) {
            let text = mark.details.handed_in.get_or_insert_default();
            *text += &format!("{}[not text: {}]", if text.is_empty() { "" } else { "\n" }, one_line(file));
        }
    }
}

fn start_of(text: &str, most: usize) -> &str {
    (0..=most.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}
