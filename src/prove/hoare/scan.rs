//! Finds where the pieces of an item begin and end, so that each can go to the phrase parser.

use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::syntax::word_length;

/// The words that end a guard or a simple command.
pub(super) const KEYWORDS: [&str; 6] = ["then", "else", "while", "do", "invariant", "variant"];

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

    /// How far the next token is indented, if it is the first on its line.
    pub fn indentation(&self) -> Option<usize> {
        let before = &self.source.text()[..self.place().start as usize];
        let trimmed = before.trim_end_matches([' ', '\t']);
        trimmed.ends_with('\n').then(|| before.len() - trimmed.len())
    }

    /// Passes an opening bracket and all up to the one that closes it. Brackets of other shapes are
    /// left for the phrase parser to match.
    pub fn bracketed(&mut self) -> Result<Span, Fault> {
        let (opening, open) = (self.peek(), self.advance());
        let closing = if opening == "[" { "]" } else { "}" };
        let mut depth = 1;
        while depth > 0 {
            match self.peek() {
                "" => return Err(Fault::error(Code::Syntax, open, format!("this `{opening}` is never closed"))),
                token if token == opening => depth += 1,
                token if token == closing => depth -= 1,
                _ => {}
            }
            self.advance();
        }
        Ok(open.to(self.last))
    }

    /// Takes the brackets that end the text, with what is in them, off its end.
    pub fn last_bracketed(&mut self) -> Option<Span> {
        let closing = self.rest.chars().next_back().filter(|c| matches!(c, '}' | ']'))?;
        let opening = if closing == ']' { '[' } else { '{' };
        let mut depth = 0;
        let start = self.rest.rfind(|c| {
            depth += i32::from(c == closing) - i32::from(c == opening);
            depth == 0
        })?;
        let span = self.source.span(&self.rest[start..]);
        self.rest = self.rest[..start].trim_end();
        Some(span)
    }

    /// Whether the `[` that is next opens an index: it touches what is before it, or it is on the
    /// same line and does not look like an assertion.
    fn at_index(&self) -> bool {
        if self.last.end == self.place().start {
            return true;
        }
        let mut after = *self;
        let inner = after.bracketed().map_or("", |brackets| self.source.slice(inside(brackets)));
        let is_assertion = inner.starts_with(' ') || inner.contains(['=', '<', '>', '≤', '≥', '≠']);
        self.indentation().is_none() && !is_assertion
    }

    /// Passes a guard or a simple command. In a program with `square` assertions, one of those ends it.
    pub fn phrase(&mut self, what: &str, square: bool) -> Result<Span, Fault> {
        let start = *self;
        let (mut depth, mut conditionals) = (0usize, 0usize);
        loop {
            match self.peek() {
                "" | ";" | "{" | "}" => break,
                "[" if square && depth == 0 && !self.at_index() => break,
                ")" | "]" if depth == 0 => break,
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                "if" => conditionals += 1,
                "then" if conditionals > 0 => {}
                "else" if conditionals > 0 => conditionals -= 1,
                word if KEYWORDS.contains(&word) => break,
                _ => {}
            }
            self.advance();
        }
        if self.rest.len() == start.rest.len() { Err(self.unexpected(what)) } else { Ok(start.place().to(self.last)) }
    }
}

/// What is between a pair of brackets.
pub fn inside(brackets: Span) -> Span {
    Span { start: brackets.start + 1, end: brackets.end - 1 }
}
