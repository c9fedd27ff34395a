//! Text that knows where in a document each of its bytes came from.

use crate::base::source::{Flaw, Source, Span};
use crate::syntax::proof::{ItemKind, outline};

#[derive(Clone, Debug, Default)]
pub struct Text {
    pub text: String,
    /// The offset in the document of each byte.
    places: Vec<u32>,
    /// The offset in the document at which the last of it ends.
    end: u32,
}

impl Text {
    pub fn new(text: &str, place: Span) -> Text {
        let mut new = Text::default();
        new.push(text, place);
        new
    }

    /// A stretch of the document itself, which starts at `start`.
    pub fn copied(text: &str, start: usize) -> Text {
        let Span { start, end } = Span::new(start, start + text.len());
        Text { text: text.to_owned(), places: (start..end).collect(), end }
    }

    pub fn span(&self) -> Span {
        Span { start: self.places.first().copied().unwrap_or(self.end), end: self.end }
    }

    /// Adds what is printed at a place. Places never go back, even where a macro reorders its arguments.
    pub fn push(&mut self, text: &str, place: Span) {
        let start = self.places.last().map_or(place.start, |&last| last.max(place.start));
        self.text.push_str(text);
        self.places.resize(self.text.len(), start);
        self.end = self.end.max(place.end).max(start);
    }

    /// Adds text that the document does not have, which is placed at the end of what came before.
    pub fn pad(&mut self, text: &str) {
        self.push(text, Span { start: self.end, end: self.end });
    }

    /// Adds text from anywhere in the document.
    pub fn append(&mut self, other: &Text) {
        self.text.push_str(&other.text);
        self.places.extend(&other.places);
        self.end = other.end;
    }

    pub fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        self.places.truncate(length);
    }
}

/// The proof file that a document stands for.
#[derive(Default)]
pub struct Translation {
    pub text: Text,
    flaws: Vec<Flaw>,
}

impl Translation {
    /// Adds a stand-in for a derivation that cannot be read.
    pub fn refuse(&mut self, flaw: Flaw) {
        self.text.append(&Text::new(Flaw::STAND_IN, flaw.place));
        self.text.pad("\n");
        self.flaws.push(flaw);
    }

    pub fn within(self, file: &Source) -> Source {
        let Text { text, places, end } = self.text;
        file.translated(text, |offset| places.get(offset).copied().unwrap_or(end) as usize, self.flaws)
    }
}

/// The kind of the item that a block of text starts with, if it starts with a keyword.
pub fn first_item(block: &str) -> Option<ItemKind> {
    let first = outline(&Source::new("", block)).first()?.kind;
    Some(first).filter(|kind| !matches!(kind, ItemKind::Bare | ItemKind::Misspelt(_)))
}
