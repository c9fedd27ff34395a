//! What every page can start from.

use serde_json::{Value, json};

use crate::syntax::definition::library;

/// The first line of each is a comment with its title.
const EXAMPLES: [&str; 8] = [
    include_str!("examples/sum.proof"),
    include_str!("examples/holes.proof"),
    include_str!("examples/mistake.proof"),
    include_str!("examples/trace.proof"),
    include_str!("examples/typing.proof"),
    include_str!("examples/triple.proof"),
    include_str!("examples/division.proof"),
    include_str!("examples/invariant.proof"),
];

/// The page's `start.json`, without what only its server or its site can say.
pub fn describe() -> Value {
    let example = |text: &str| json!({ "name": text.lines().next().map(|title| &title[3..]), "text": text });
    let language = |(name, summary)| json!({ "name": name, "summary": summary, "text": blank(name) });
    let languages: Vec<Value> = library::languages().map(language).collect();
    json!({ "version": env!("CARGO_PKG_VERSION"), "examples": EXAMPLES.map(example), "languages": languages })
}

/// A file with an empty proof in a language.
pub fn blank(language: &str) -> String {
    format!("language {language}\n\nproof q1\n  ")
}
