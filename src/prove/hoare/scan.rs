//! Reads the heading of a function or a procedure, a token at a time.

use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::syntax::word_length;

/// A place in an item's text. It never rests on a space.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    source: &'a Source,
    rest: &'a str,
    /// The last token that was passed, or the start of the text.
    pub last: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, span: Span) -> Self {
        let rest = source.slice(span).trim();
        Self { source, rest, last: source.span(&rest[..0]) }
    }

    /// The next word, `:=` or character, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        let length = match word_length(self.rest) {
            0 if self.rest.starts_with(":=") => 2,
            0 => self.rest.chars().next().map_or(0, char::len_utf8),
            word => word,
        };
        &self.rest[..length]
    }

    /// Where the next token is, or the last one if there are no more.
    pub fn place(&self) -> Span {
        if self.rest.is_empty() { self.last } else { self.source.span(self.peek()) }
    }

    pub fn rest(&self) -> Span {
        self.source.span(self.rest)
    }

    pub fn advance(&mut self) -> Span {
        self.last = self.place();
        self.rest = self.rest[self.peek().len()..].trim_start();
        self.last
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<Span, Fault> {
        if self.eat(token) { Ok(self.last) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        let message = match self.peek() {
            "" => format!("expected {wanted} after this"),
            found => format!("expected {wanted}, found {}", quoted(found)),
        };
        Fault::error(Code::Syntax, self.place(), message)
    }
}
