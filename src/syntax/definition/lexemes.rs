//! The pieces of a production, as a definition writes it.

use nom::branch::alt;
use nom::bytes::complete::{take, take_while, take_while1};
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{opt, recognize, verify};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use crate::syntax::is_word_char;
use crate::syntax::words::word;

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub text: &'a str,
    /// The same with its quotes, if it has any.
    pub written: &'a str,
    pub spaced: bool,
}

impl Lexeme<'_> {
    pub fn is_quoted(&self) -> bool {
        self.text.len() != self.written.len()
    }
}

/// The text between double quotes.
pub fn string(input: &str) -> IResult<&str, &str> {
    delimited(char('"'), take_while(|c| c != '"' && c != '\n'), char('"')).parse(input)
}

fn symbol(input: &str) -> IResult<&str, &str> {
    let run = take_while1(|c| "!#%&*+-./:<=>?@\\^|~".contains(c));
    let arrow = recognize(satisfy(|c| !c.is_ascii()));
    let subscript = (char('_'), take_while1(is_word_char));
    alt((recognize((alt((run, arrow)), opt(subscript))), take(1usize))).parse(input)
}

pub fn split(text: &str) -> Vec<Lexeme<'_>> {
    let (mut lexemes, mut rest) = (Vec::new(), text.trim_start());
    let quoted =
        |input| verify(string, |text: &str| !text.is_empty() && !text.contains(char::is_whitespace)).parse(input);
    let mut spaced = false;
    while let Ok((after, text)) = alt((quoted, word, digit1, symbol)).parse(rest) {
        lexemes.push(Lexeme { text, written: &rest[..rest.len() - after.len()], spaced });
        rest = after.trim_start();
        spaced = rest.len() < after.len();
    }
    lexemes
}

/// The stretches of `text` between the lexemes that are `separator`.
pub fn split_at<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for lexeme in split(text).iter().filter(|lexeme| lexeme.written == separator) {
        let at = offset(text, lexeme.written);
        pieces.push(text[start..at].trim());
        start = at + separator.len();
    }
    pieces.push(text[start..].trim());
    pieces
}

/// Where `part`, a slice of `whole`, starts in it.
pub fn offset(whole: &str, part: &str) -> usize {
    nom::Offset::offset(whole, part)
}

/// The stretches of `text` that each start with a line that `starts` accepts, or with its first.
pub fn blocks<'a>(text: &'a str, mut starts: impl FnMut(&'a str) -> bool) -> Vec<&'a str> {
    let lines = text.split('\n').filter(|line| !line.trim().is_empty());
    let offsets = lines.enumerate().filter(|&(number, line)| starts(line) || number == 0);
    let mut offsets: Vec<usize> = offsets.map(|(_, line)| offset(text, line)).collect();
    offsets.push(text.len());
    offsets.windows(2).map(|pair| text[pair[0]..pair[1]].trim()).collect()
}

pub fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
