//! What could not be translated of a file in another format.

use super::Span;

/// Why a derivation in a document cannot be read.
#[derive(Clone, Debug)]
pub struct Flaw {
    /// In the text as written.
    pub place: Span,
    pub message: String,
    pub help: Option<&'static str>,
    pub is_limit: bool,
}

impl Flaw {
    /// What the translation has for the derivation. No language can read it.
    pub const STAND_IN: &str = "\u{FFFD}";

    pub fn new(place: Span, message: impl Into<String>) -> Flaw {
        Flaw { place, message: message.into(), help: None, is_limit: false }
    }

    pub fn limit(place: Span, message: String) -> Flaw {
        Flaw { is_limit: true, ..Flaw::new(place, message) }
    }

    pub fn help(self, help: &'static str) -> Flaw {
        Flaw { help: Some(help), ..self }
    }
}
