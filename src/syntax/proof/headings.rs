//! The parts of the items that are not derivations.

use nom::character::complete::{char, multispace0};
use nom::combinator::{opt, verify};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::syntax::words::word;

fn padded(input: &str) -> IResult<&str, &str> {
    delimited(multispace0, word, multispace0).parse(input)
}

/// The name and the phrase of `NAME = PHRASE`.
pub fn def(body: &str) -> Option<(&str, &str)> {
    let (phrase, (name, _, _)) = (padded, opt(char(':')), char('=')).parse(body).ok()?;
    Some((name, phrase.trim()))
}

/// `A, B : Sort where A(key) = value, …`
pub struct Given<'a> {
    pub names: Vec<&'a str>,
    pub sort: &'a str,
    /// The map, the key and the value of each known entry.
    pub entries: Vec<[&'a str; 3]>,
}

pub fn given(body: &str) -> Option<Given<'_>> {
    let (rest, (names, sort)) = (separated_list1(char(','), padded), preceded(char(':'), padded)).parse(body).ok()?;
    let mut given = Given { names, sort, entries: Vec::new() };
    if rest.is_empty() {
        return Some(given);
    }
    let (rest, _) = verify(word, |word: &str| word.eq_ignore_ascii_case("where")).parse(rest).ok()?;
    for entry in crate::syntax::split_at_commas(rest) {
        let (rest, (map, _)) = (padded, char('(')).parse(entry).ok()?;
        let mut splits = rest.match_indices(')').map(|(at, _)| (&rest[..at], rest[at + 1..].trim_start()));
        let (key, value) = splits.find_map(|(key, after)| Some((key, after.strip_prefix('=')?)))?;
        given.entries.push([map, key.trim(), value.trim()]);
    }
    Some(given)
}
