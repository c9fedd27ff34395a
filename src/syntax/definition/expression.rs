//! The syntax of side conditions.

use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1};
use nom::combinator::{cut, opt};
use nom::multi::separated_list0;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::embedded::bracketed;
use super::items::{key, sign, spaced};
use crate::kernel::language::Op;
use crate::kernel::term::deeper;
use crate::syntax::words::word;
use crate::syntax::{is_word, is_word_char};

#[derive(Clone, Debug)]
pub enum Syntax<'a> {
    Word(&'a str),
    Number(&'a str),
    /// The text between backquotes.
    Phrase(&'a str),
    Call(&'a str, Vec<Syntax<'a>>),
    Op(Op, Vec<Syntax<'a>>),
    Bracketed(Box<Syntax<'a>>),
}

/// How an infix operator is made from an [`Op`].
#[derive(Clone, Copy)]
enum Twist {
    Plain,
    Swapped,
    Negated,
}

const COMPARISON: u8 = 4;

/// Spellings, level and meaning. A spelling comes before those that it starts with.
const INFIX: [(&[&str], u8, Op, Twist); 17] = [
    (&["or", "∨", "||", "\\/"], 1, Op::Or, Twist::Plain),
    (&["and", "∧", "&&", "&", "/\\"], 2, Op::And, Twist::Plain),
    (&["==", "="], COMPARISON, Op::Equal, Twist::Plain),
    (&["≠", "!=", "<>"], COMPARISON, Op::Equal, Twist::Negated),
    (&["≤", "<="], COMPARISON, Op::AtMost, Twist::Plain),
    (&["≥", ">="], COMPARISON, Op::AtMost, Twist::Swapped),
    (&["<"], COMPARISON, Op::Less, Twist::Plain),
    (&[">"], COMPARISON, Op::Less, Twist::Swapped),
    (&["∈", "in"], COMPARISON, Op::Member, Twist::Plain),
    (&["∉", "notin"], COMPARISON, Op::Member, Twist::Negated),
    (&["⊆", "subset"], COMPARISON, Op::Subset, Twist::Plain),
    (&["∪", "union"], 5, Op::Union, Twist::Plain),
    (&["+"], 5, Op::Add, Twist::Plain),
    (&["-"], 5, Op::Subtract, Twist::Plain),
    (&["×", "*"], 6, Op::Multiply, Twist::Plain),
    (&["/"], 6, Op::Divide, Twist::Plain),
    (&["%"], 6, Op::Remainder, Twist::Plain),
];

pub fn expression(input: &str) -> IResult<&str, Syntax<'_>> {
    above(0, input)
}

/// An expression whose operators are all of a level above `floor`.
fn above(floor: u8, input: &str) -> IResult<&str, Syntax<'_>> {
    let (mut rest, mut left) = deeper(|| operand(input))?;
    while let Some((after, level, op, twist)) = infix(rest).filter(|&(_, level, ..)| level > floor) {
        // `b = m < n` compares `b` with the rest.
        let (after, right) = cut(|input| above(level - u8::from(op == Op::Equal), input)).parse(after)?;
        left = match twist {
            Twist::Plain => Syntax::Op(op, vec![left, right]),
            Twist::Swapped => Syntax::Op(op, vec![right, left]),
            Twist::Negated => Syntax::Op(Op::Not, vec![Syntax::Op(op, vec![left, right])]),
        };
        rest = after;
    }
    Ok((rest, left))
}

fn infix(input: &str) -> Option<(&str, u8, Op, Twist)> {
    let input = input.trim_ascii_start();
    let after = |spelling: &&str| {
        let rest =
            (spelling.as_bytes().first() == input.as_bytes().first()).then(|| input.strip_prefix(spelling))??;
        (!is_word(spelling) || !rest.starts_with(is_word_char)).then_some(rest)
    };
    INFIX.iter().find_map(|&(spellings, level, op, twist)| Some((spellings.iter().find_map(after)?, level, op, twist)))
}

fn operand(input: &str) -> IResult<&str, Syntax<'_>> {
    let branches = (expression, preceded(key("then"), expression), preceded(key("else"), expression));
    let (mut rest, mut operand) = alt((
        preceded(key("if"), cut(branches)).map(|(test, yes, no)| Syntax::Op(Op::If, vec![test, yes, no])),
        preceded(alt((key("not"), sign("¬"), sign("!"))), cut(|input| above(3, input)))
            .map(|e| Syntax::Op(Op::Not, vec![e])),
        preceded(sign("-"), cut(operand)).map(|e| Syntax::Op(Op::Subtract, vec![Syntax::Number("0"), e])),
        preceded(sign("("), cut(terminated(expression, sign(")")))).map(|inner| Syntax::Bracketed(Box::new(inner))),
        preceded(sign("{"), cut(terminated(list, sign("}")))).map(|elements| Syntax::Op(Op::SetOf, elements)),
        sign("∅").map(|_| Syntax::Op(Op::SetOf, Vec::new())),
        delimited(sign("`"), take_while(|c| c != '`'), cut(char('`'))).map(Syntax::Phrase),
        spaced(digit1).map(Syntax::Number),
        semantic_call,
        (spaced(word), opt(preceded(char('('), cut(terminated(list, sign(")"))))))
            .map(|(name, arguments)| arguments.map_or(Syntax::Word(name), |arguments| Syntax::Call(name, arguments))),
    ))
    .parse(input)?;
    while let Some(inside) = rest.strip_prefix('[') {
        let value = opt(preceded(alt((sign("↦"), sign("|->"))), expression));
        let (after, parts) = cut(terminated((expression, value), sign("]"))).parse(inside)?;
        operand = match parts {
            (key, Some(value)) => Syntax::Op(Op::Update, vec![operand, key, value]),
            (Syntax::Op(Op::Divide, pair), None) => Syntax::Op(Op::Substitute, [vec![operand], pair].concat()),
            _ => return cut(nom::combinator::fail()).parse(inside),
        };
        rest = after;
    }
    if let (Syntax::Op(Op::Update, _), Some(inside)) = (&operand, rest.strip_prefix('(')) {
        let (after, key) = cut(terminated(expression, sign(")"))).parse(inside)?;
        return Ok((after, Syntax::Op(Op::Lookup, vec![operand, key])));
    }
    Ok((rest, operand))
}

/// `A⟦a⟧s`: a phrase in semantic brackets, and the other arguments after them.
fn semantic_call(input: &str) -> IResult<&str, Syntax<'_>> {
    let (after, name) = spaced(word).parse(input)?;
    let (phrase, length) = match bracketed(after) {
        Some(inside) if after.starts_with('⟦') => inside,
        Some((inside, length)) if inside.starts_with('[') && inside.ends_with(']') && after.starts_with('[') => {
            (&inside[1..inside.len() - 1], length)
        }
        _ => return nom::combinator::fail().parse(input),
    };
    let (mut rest, mut arguments) = (&after[length..], vec![Syntax::Phrase(phrase.trim())]);
    let starts_argument = |text: &str| {
        let is_keyword = infix(text).is_some() || alt((key("then"), key("else"))).parse(text).is_ok();
        !is_keyword && text.trim_start().starts_with(|c| is_word_char(c) || c == '(' || c == '`')
    };
    while starts_argument(rest) {
        let (later, argument) = cut(|input| deeper(|| operand(input))).parse(rest)?;
        arguments.push(argument);
        rest = later;
    }
    Ok((rest, Syntax::Call(name, arguments)))
}

fn list(input: &str) -> IResult<&str, Vec<Syntax<'_>>> {
    separated_list0(sign(","), expression).parse(input)
}
