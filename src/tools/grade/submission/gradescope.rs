//! Gradescope's export: a folder for each submission, and one file that says whose each is.

use std::collections::HashMap;
use std::io;

use yaml_rust2::parser::{Event, Parser};

pub const METADATA: &str = "submission_metadata.yml";
/// The file holds every attempt's feedback, so it is far larger than any submission.
pub const MAX_BYTES: u64 = 1 << 30;
/// Bounds on what an alias can repeat.
const MAX_GROUP: usize = 1_000;
const MAX_NAME: usize = 1_000;

#[derive(Clone, Default)]
pub struct Submitter {
    pub name: String,
    pub email: String,
    pub id: String,
}

/// A mapping or a list that is being read.
struct Open {
    is_mapping: bool,
    /// The key whose value comes next.
    key: Option<String>,
    anchor: usize,
    submitters: Vec<Submitter>,
    fields: Submitter,
}

/// The submitters of each entry of the export.
///
/// It is read as a stream, so that an id such as `007` stays as written and no alias is expanded but a submitter's.
pub fn submitters(text: &str) -> io::Result<HashMap<String, Vec<Submitter>>> {
    let (mut parser, mut open) = (Parser::new_from_str(text), Vec::<Open>::new());
    let mut found = HashMap::new();
    let mut anchors: HashMap<usize, (String, Vec<Submitter>)> = HashMap::new();
    loop {
        let (event, _) = parser.next_token().map_err(|error| io::Error::other(format!("{METADATA}: {error}")))?;
        let (anchor, text, mut submitters) = match event {
            Event::StreamEnd => return Ok(found),
            Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) => {
                let is_mapping = matches!(event, Event::MappingStart(..));
                open.push(Open { is_mapping, key: None, anchor, submitters: Vec::new(), fields: Submitter::default() });
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                let Some(Open { anchor, mut submitters, fields, .. }) = open.pop() else { continue };
                if submitters.is_empty() && !(fields.name.is_empty() && fields.email.is_empty()) {
                    submitters.push(fields);
                }
                (anchor, String::new(), submitters)
            }
            // Ruby writes text that it does not know the encoding of in base 64, which is no name to show.
            Event::Scalar(_, _, anchor, Some(tag)) if tag.suffix == "binary" => (anchor, String::new(), Vec::new()),
            Event::Scalar(text, _, anchor, _) => (anchor, text, Vec::new()),
            Event::Alias(anchor) => {
                let (text, submitters) = anchors.get(&anchor).cloned().unwrap_or_default();
                (0, text, submitters)
            }
            _ => continue,
        };
        submitters.truncate(MAX_GROUP);
        if anchor != 0 {
            anchors.insert(anchor, (text.chars().take(MAX_NAME).collect(), submitters.clone()));
        }
        let depth = open.len();
        let Some(parent) = open.last_mut() else { continue };
        if !parent.is_mapping {
            parent.submitters.extend(submitters);
            continue;
        }
        let Some(key) = parent.key.take() else {
            parent.key = Some(text);
            continue;
        };
        let text = if ["~", "null"].contains(&text.as_str()) { "" } else { text.trim() }.to_owned();
        // The keys are Ruby's symbols, as in `:name`.
        match key.trim_start_matches(':') {
            _ if depth == 1 => _ = found.insert(key, submitters),
            "submitters" => parent.submitters = submitters,
            "name" if depth > 2 => parent.fields.name = text,
            "email" if depth > 2 => parent.fields.email = text,
            "sid" if depth > 2 => parent.fields.id = text,
            _ => {}
        }
    }
}
