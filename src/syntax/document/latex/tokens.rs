//! LaTeX cut into tokens, and a way to take arguments from a row of them.

use super::symbols::is_among;
use crate::base::source::{Flaw, Span};
use crate::syntax::is_word_char;

/// Environments whose text is not LaTeX.
const VERBATIM: &str = "verbatim verbatim* Verbatim lstlisting minted comment filecontents filecontents*";
/// The most tokens in an optional argument.
const LONGEST_OPTION: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<'a> {
    Command(&'a str),
    /// A macro of the document's own that cannot be expanded.
    Unknown(&'a str),
    Begin(&'a str),
    End(&'a str),
    Char(char),
    Open,
    Close,
    Space,
    /// A blank line.
    Paragraph,
    /// A comment that is meant for the checker, without its `%`.
    Directive(&'a str),
    /// The text of a verbatim environment.
    Verbatim(&'a str),
    /// What is left of something that could not be expanded.
    Failed(Failure<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure<'a> {
    Endless(&'a str),
    TooDeep,
    TooLong,
    Arguments(&'a str),
    /// A macro that cannot be expanded, and may draw a tree.
    Opaque(&'a str),
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub place: Span,
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut all, mut rest): (Vec<Token>, _) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match first {
            '\\' => command(rest),
            '%' => {
                let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
                let said = line.trim_start_matches('%').trim();
                if is_directive(said) {
                    all.push(Token { kind: Kind::Directive(said), place: Span::of(said, text) });
                }
                (None, line.len())
            }
            '{' => (Some(Kind::Open), 1),
            '}' => (Some(Kind::Close), 1),
            _ if first.is_whitespace() => {
                let run = &rest[..rest.len() - rest.trim_start().len()];
                let is_blank_line = run.matches('\n').count().max(run.matches('\r').count()) > 1;
                (Some(if is_blank_line { Kind::Paragraph } else { Kind::Space }), run.len())
            }
            _ => (Some(Kind::Char(first)), first.len_utf8()),
        };
        all.extend(kind.map(|kind| Token { kind, place: Span::of(&rest[..length], text) }));
        rest = &rest[length..];
        // A comment takes its line's end with it.
        if first == '%' {
            rest =
                rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')).unwrap_or(rest).trim_start_matches([' ', '\t']);
        }
    }
    all
}

/// Whether a comment is one of those that name things, and not a remark that starts with the same word.
fn is_directive(comment: &str) -> bool {
    let is_name = |name: &str| name.chars().all(|c| is_word_char(c) || "-./:".contains(c));
    match comment.split_once([' ', '\t']).map(|(word, rest)| (word, rest.trim())) {
        Some(("proof", name)) => is_name(name),
        Some(("language", name)) => is_name(name) || name.starts_with('"'),
        Some(("def", rest)) => rest.split_once('=').is_some_and(|(name, _)| is_name(name.trim())),
        _ => comment.starts_with("hence:"),
    }
}

/// The token that starts with a backslash, and its length.
fn command(text: &str) -> (Option<Kind<'_>>, usize) {
    let letters = text[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let length = 1 + if letters > 0 { letters } else { text[1..].chars().next().map_or(0, char::len_utf8) };
    let (name, rest) = (&text[1..length], &text[length..]);
    let taken = |rest: &str| text.len() - rest.len();
    let environment = || {
        let inside = rest.trim_start().strip_prefix('{')?;
        let (name, after) = inside.split_at(inside.bytes().take(60).position(|byte| byte == b'}')?);
        Some((name, &after[1..]))
    };
    match name {
        "begin" | "end" => match environment() {
            Some((own, after)) if name == "end" => (Some(Kind::End(own)), taken(after)),
            Some((own, after)) if is_among(own, VERBATIM) => {
                let (inside, after) = after.split_once(&format!("\\end{{{own}}}")).unwrap_or((after, ""));
                let lines = inside.split_once('\n').map(|(_, lines)| Kind::Verbatim(lines));
                (lines.filter(|_| own != "comment"), taken(after))
            }
            Some((own, after)) => (Some(Kind::Begin(own)), taken(after)),
            None => (Some(Kind::Command(name)), length),
        },
        "verb" | "lstinline" if !rest.starts_with(['{', '[']) => {
            let mut after = rest.strip_prefix('*').unwrap_or(rest).chars();
            let end = after.next().and_then(|fence| after.as_str().split_once([fence, '\n']));
            (Some(Kind::Command(name)), end.map_or(length, |(_, after)| taken(after)))
        }
        _ if name.trim().is_empty() => (Some(Kind::Command(" ")), length),
        _ => (Some(Kind::Command(name)), length),
    }
}

/// The tokens that have yet to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'t, 'a>(pub &'t [Token<'a>]);

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn next(&mut self) -> Option<Token<'a>> {
        self.0.split_off_first().copied()
    }

    pub fn peek(self) -> Option<Kind<'a>> {
        self.0.first().map(|token| token.kind)
    }

    pub fn skip_spaces(&mut self) {
        while self.peek() == Some(Kind::Space) {
            self.next();
        }
    }

    /// Takes this token if it comes next, but for spaces.
    pub fn take(&mut self, kind: Kind) -> bool {
        let mut ahead = *self;
        ahead.skip_spaces();
        let is_there = ahead.next().is_some_and(|token| token.kind == kind);
        if is_there {
            *self = ahead;
        }
        is_there
    }

    /// Takes the tokens before the first that is outside braces and is an end, or that closes an earlier brace.
    pub fn before(&mut self, is_end: impl Fn(Kind) -> bool) -> &'t [Token<'a>] {
        let mut depth = 0;
        let stop = self.0.iter().position(|token| {
            let is_stop = depth == 0 && (token.kind == Kind::Close || is_end(token.kind));
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            is_stop
        });
        let taken;
        (taken, self.0) = self.0.split_at(stop.unwrap_or(self.0.len()));
        taken
    }

    /// Takes the tokens up to this one, and it too.
    pub fn until(&mut self, end: Kind) -> Option<&'t [Token<'a>]> {
        let inside = self.before(|kind| kind == end);
        self.take(end).then_some(inside)
    }

    /// Takes what is in braces, or else one token. `owner` is the command whose argument it is.
    pub fn argument(&mut self, owner: Token) -> Result<&'t [Token<'a>], Flaw> {
        self.skip_spaces();
        let all = self.0;
        match self.peek() {
            None | Some(Kind::Close | Kind::Paragraph | Kind::End(_) | Kind::Directive(_)) => {
                Err(Flaw::new(owner.place, "this lacks an argument"))
            }
            Some(Kind::Open) => {
                self.next();
                self.until(Kind::Close).ok_or_else(|| Flaw::new(all[0].place, "this `{` is never closed"))
            }
            Some(_) => {
                self.next();
                Ok(&all[..1])
            }
        }
    }

    /// Takes what is in square brackets, if they come next.
    pub fn option(&mut self) -> Option<&'t [Token<'a>]> {
        let near = self.0.len().min(LONGEST_OPTION);
        let mut ahead = Cursor(&self.0[..near]);
        if !ahead.take(Kind::Char('[')) {
            return None;
        }
        let inside = ahead.until(Kind::Char(']'))?;
        self.0 = &self.0[near - ahead.0.len()..];
        Some(inside)
    }
}

/// The characters among some tokens, as in a number or a package's name.
pub fn characters(tokens: &[Token]) -> String {
    tokens.iter().filter_map(|token| if let Kind::Char(c) = token.kind { Some(c) } else { None }).collect()
}
