//! The parts of the items that are not derivations.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, multispace0};
use nom::combinator::{opt, value, verify};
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

/// `A, B : Sort where CONDITION, …`
pub struct Given<'a> {
    pub names: Vec<&'a str>,
    pub sort: &'a str,
    pub conditions: Vec<Condition<'a>>,
}

/// `subject(argument) RELATION value`, or the same with no argument.
#[derive(Clone, Copy)]
pub struct Condition<'a> {
    pub text: &'a str,
    pub subject: &'a str,
    pub argument: Option<&'a str>,
    pub relation: Relation,
    pub value: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

pub fn given(body: &str) -> Option<Given<'_>> {
    let (rest, (names, sort)) = (separated_list1(char(','), padded), preceded(char(':'), padded)).parse(body).ok()?;
    if rest.is_empty() {
        return Some(Given { names, sort, conditions: Vec::new() });
    }
    let (rest, _) = verify(word, |word: &str| word.eq_ignore_ascii_case("where")).parse(rest).ok()?;
    let conditions = crate::syntax::split_at_commas(rest).into_iter().map(condition).collect::<Option<_>>()?;
    Some(Given { names, sort, conditions })
}

fn condition(text: &str) -> Option<Condition<'_>> {
    let (rest, subject) = padded(text).ok()?;
    let (argument, (value, relation)) = match rest.strip_prefix('(') {
        Some(inside) => inside
            .match_indices(')')
            .find_map(|(at, _)| Some((Some(inside[..at].trim()), relation(&inside[at + 1..]).ok()?)))?,
        None => (None, relation(rest).ok()?),
    };
    Some(Condition { text: text.trim(), subject, argument, relation, value: value.trim() })
}

fn relation(input: &str) -> IResult<&str, Relation> {
    let signs = alt((
        value(Relation::AtMost, alt((tag("≤"), tag("<=")))),
        value(Relation::AtLeast, alt((tag("≥"), tag(">=")))),
        value(Relation::Less, tag("<")),
        value(Relation::Greater, tag(">")),
        value(Relation::Equal, tag("=")),
    ));
    preceded(multispace0, signs).parse(input)
}
