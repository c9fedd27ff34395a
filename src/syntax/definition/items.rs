//! The items of one `.lang` file.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1, take_while1};
use nom::character::complete::{char, multispace0, u32 as level};
use nom::combinator::{all_consuming, opt, value, verify};
use nom::multi::{many0, many1, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::figures::{self, Drawing};
use super::lexemes::{self, Lexeme, blocks, indentation, offset, string};
use super::restrictions::{self, RestrictionItem};
use super::{Flaw, Flaws, all};
use crate::base::diagnostic::{Code, nearest, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Grouping, stem};
pub use crate::syntax::words::DEFINITION_KEYWORDS as KEYWORDS;
use crate::syntax::words::word;
use crate::syntax::{bar_length, is_word, split_at_commas};

#[derive(Default)]
pub struct File<'a> {
    pub name: &'a str,
    pub summary: &'a str,
    /// Whether all that it adds gives way: to a text that can be read without it, and to an extension.
    pub is_optional: bool,
    /// Whether it says `comment #`.
    pub has_hash_comments: bool,
    pub sorts: Vec<SortItem<'a>>,
    pub changes: Vec<Change<'a>>,
    pub operators: Vec<Operator<'a>>,
    pub tokens: Vec<TokenItem<'a>>,
    pub judgements: Vec<Judgement<'a>>,
    pub notations: Vec<AlternativeItem<'a>>,
    pub properties: Vec<PropertyItem<'a>>,
    pub functions: Vec<FunctionItem<'a>>,
    pub restrictions: Vec<RestrictionItem<'a>>,
    pub rules: Vec<Drawing<'a>>,
    pub removals: Vec<(Removal<'a>, &'a str)>,
}

#[derive(Clone)]
pub struct SortItem<'a> {
    pub name: &'a str,
    pub stems: Vec<&'a str>,
    pub class: Option<ClassItem<'a>>,
    pub alternatives: Vec<AlternativeItem<'a>>,
}

#[derive(Clone, Copy)]
pub enum ClassItem<'a> {
    Natural,
    Integer,
    Name(Option<&'a str>),
    Map { key: &'a str, value: &'a str, default: Option<&'a str> },
    Set(&'a str),
    List { element: &'a str, separator: Option<&'a str>, nonempty: bool },
}

impl<'a> ClassItem<'a> {
    /// The sorts of its keys, values or elements.
    pub fn sorts(self) -> impl Iterator<Item = &'a str> {
        let sorts = match self {
            ClassItem::Map { key, value, .. } => [Some(key), Some(value)],
            ClassItem::Set(element) | ClassItem::List { element, .. } => [Some(element), None],
            ClassItem::Natural | ClassItem::Integer | ClassItem::Name(_) => [None, None],
        };
        sorts.into_iter().flatten()
    }
}

#[derive(Clone, Default)]
pub struct AlternativeItem<'a> {
    pub text: &'a str,
    pub shape: &'a str,
    pub precedence: Option<(u8, Grouping)>,
    /// For each binder, the hole with the names, and the holes that they are bound in.
    pub binds: Vec<(&'a str, Vec<&'a str>)>,
    /// Set if the binder may have several names, or the map several entries, with what separates them.
    pub several: Option<Option<&'a str>>,
    pub associative: bool,
    /// Set if it is the hole of an evaluation context, to the sort that fills it.
    pub hole_of: Option<&'a str>,
    /// What it means in an assertion, if that is stated.
    pub denotes: Option<&'a str>,
    pub bare: bool,
    /// Whether a numeral stands for that many of it, one inside another.
    pub numerals: bool,
    pub printed: bool,
    /// Whether an optional part adds it.
    pub is_optional: bool,
    pub means: Option<&'a str>,
}

/// `Sort += …` or `Sort -= …`
pub struct Change<'a> {
    pub sort: &'a str,
    pub adds: bool,
    pub alternatives: Vec<AlternativeItem<'a>>,
}

pub struct Operator<'a> {
    pub name: &'a str,
    pub tokens: Vec<&'a str>,
}

#[derive(Clone, Default)]
pub struct TokenItem<'a> {
    pub text: &'a str,
    pub spellings: Vec<&'a str>,
    pub latex: Option<&'a str>,
    pub closers: Vec<&'a str>,
    pub is_implied_by_braces: bool,
    pub is_implied_by_lines: bool,
    /// Another token, and the words that stand for both.
    pub contractions: Vec<(&'a str, Vec<&'a str>)>,
    /// Whether it is in an optional part.
    pub is_optional: bool,
}

#[derive(Clone, Default)]
pub struct Judgement<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub shape: &'a str,
    pub computes: Vec<&'a str>,
    pub transition: bool,
    pub finals: Vec<&'a str>,
    pub auxiliary: bool,
    pub declared: bool,
    pub requires: Option<&'a str>,
    /// Whether an optional part declares it.
    pub is_optional: bool,
}

/// `property FORM means FORMULA`
#[derive(Clone, Copy)]
pub struct PropertyItem<'a> {
    pub text: &'a str,
    pub shape: &'a str,
    pub formula: &'a str,
}

#[derive(Clone)]
pub struct FunctionItem<'a> {
    pub name: &'a str,
    pub heading: &'a str,
    /// Whether it is written `A⟦a⟧s`.
    pub has_brackets: bool,
    pub parameters: Vec<&'a str>,
    pub result: &'a str,
    pub equations: Vec<&'a str>,
}

#[derive(Clone, Copy)]
pub enum Removal<'a> {
    /// The rules of a name, perhaps only those of this judgement.
    Rule(Option<&'a str>),
    /// The restrictions with a pattern, or all if that is empty.
    Restriction,
    Judgement,
    Function,
}

/// Each item's keyword and the rest of it.
fn outline(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let margin = text.split('\n').find(|line| !line.trim().is_empty()).map_or(0, indentation);
    let items = blocks(text, move |line| indentation(line) <= margin);
    items.into_iter().map(|item| item.split_at(item.find(char::is_whitespace).unwrap_or(item.len())))
}

/// What the file extends: names, and paths in their quotes.
pub fn parents(text: &str) -> Vec<&str> {
    let lists = outline(text).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("extends"));
    lists.flat_map(|(_, list)| split_at_commas(list)).collect()
}

pub fn parse(text: &str) -> Result<File<'_>, Flaws<'_>> {
    let mut file = File::default();
    all(outline(text).map(|(keyword, body)| file.item(keyword, body))).map_err(|flaws| flaws.concat())?;
    if file.name.is_empty() {
        let start = text.trim_start().lines().next().unwrap_or(text);
        return Err(Flaw::syntax(start, "a definition starts with `language NAME`").into());
    }
    let declared = file.sorts.iter_mut().flat_map(|sort| &mut sort.alternatives);
    let added = file.changes.iter_mut().flat_map(|change| &mut change.alternatives);
    for alternative in declared.chain(added).chain(&mut file.notations) {
        alternative.is_optional = file.is_optional;
    }
    file.tokens.iter_mut().for_each(|token| token.is_optional = file.is_optional);
    file.judgements.iter_mut().for_each(|judgement| judgement.is_optional = file.is_optional);
    Ok(file)
}

/// The items of an `extend` or a `property` in a proof file, which have no heading.
pub fn parse_extension(text: &str) -> Result<File<'_>, Flaws<'_>> {
    let mut file = File::default();
    let item = |(keyword, body)| match str::to_ascii_lowercase(keyword).as_str() {
        "language" | "part" | "extends" => {
            let flaw = Flaw::new(Code::DefinitionExtends, keyword, format!("an `extend` has no `{keyword}` item"));
            Err(flaw.help("it extends the language in force: to combine several, write a `.lang` file").into())
        }
        _ => file.item(keyword, body),
    };
    all(outline(text).map(item)).map_err(|flaws| flaws.concat())?;
    Ok(file)
}

impl<'a> File<'a> {
    fn item(&mut self, keyword: &'a str, body: &'a str) -> Result<(), Flaws<'a>> {
        if matches!(keyword, "syntax" | "judgement" | "judgment")
            && let Some(bar) = first_bar(body)
        {
            return Err(Flaw::syntax(bar, "this rule has no `rules` line above it").into());
        }
        match keyword.to_ascii_lowercase().as_str() {
            "language" | "part" if self.name.is_empty() => {
                let heading = (spelling, opt(spaced(string)), opt(key("optional")));
                let (name, summary, optional) = whole(heading, body, "language NAME \"summary\"")?;
                (self.name, self.summary, self.is_optional) = (name, summary.unwrap_or_default(), optional.is_some());
            }
            "language" | "part" => return Err(Flaw::syntax(keyword, "a file defines one language").into()),
            "extends" => {}
            "syntax" => _ = all(blocks(body, starts_declaration).into_iter().map(|entry| self.declaration(entry)))?,
            "comment" => self.has_hash_comments = whole(sign("#"), body, "comment #").map(|_| true)?,
            "token" => self.tokens.push(token(body)?),
            "judgement" | "judgment" => self.judgements.push(judgement(body.trim())?),
            "notation" => match alternative(body.trim())? {
                notation @ AlternativeItem { means: Some(_), .. } => self.notations.push(notation),
                _ => return Err(Flaw::syntax(body.trim(), "expected `notation FORM means JUDGEMENT`").into()),
            },
            "property" => self.properties.push(property(body.trim())?),
            "function" => self.functions.push(function(body.trim())?),
            "restrict" => self.restrictions.push(restrictions::parse(body.trim())?),
            "rules" | "rule" => self.rules.extend(figures::parse(body)?),
            "remove" => {
                if let Ok((pattern, _)) = key("restrict").parse(body) {
                    self.removals.push((
                        Removal::Restriction,
                        if pattern.trim().is_empty() { &body.trim()[..0] } else { pattern.trim() },
                    ));
                    return Ok(());
                }
                let kind = alt((
                    value(Removal::Rule(None), alt((key("rules"), key("rule")))),
                    value(Removal::Judgement, alt((key("judgement"), key("judgment")))),
                    value(Removal::Function, key("function")),
                ));
                let names = separated_list1(sign(","), spaced(take_till1(|c: char| c == ',' || c.is_whitespace())));
                let form = spaced(take_till1(char::is_whitespace));
                let parser = (kind, names, opt(preceded((alt((key("of"), key("from"))), opt(key("judgement"))), form)));
                let (kind, names) = match whole(parser, body, "remove rules|judgement|function NAME, …")? {
                    (Removal::Rule(_), names, judgement) => (Removal::Rule(judgement), names),
                    (kind, names, None) => (kind, names),
                    (.., Some(judgement)) => {
                        return Err(Flaw::syntax(judgement, "only rules are of a judgement").into());
                    }
                };
                self.removals.extend(names.into_iter().map(|name| (kind, name)));
            }
            _ => {
                let Flaw { text, fault } = Flaw::syntax(keyword, format!("{} does not start an item", quoted(keyword)));
                let fault = fault.suggest(Span::new(0, text.len()), text, KEYWORDS);
                return Err(Flaw { text, fault }.help("an item's other lines are indented").into());
            }
        }
        Ok(())
    }

    fn declaration(&mut self, entry: &'a str) -> Result<(), Flaw<'a>> {
        let alternatives = |text: &'a str| {
            let text = text.trim_start().strip_prefix("| ").unwrap_or(text);
            lexemes::split_at(text, "|").into_iter().map(alternative).collect::<Result<Vec<_>, _>>()
        };
        if let Ok((rest, name)) = operator_heading(entry) {
            let single = |text: &'a str| match lexemes::split(text)[..] {
                [only] => Ok(only.text),
                _ => Err(Flaw::syntax(text, "each choice of an operator is one token")),
            };
            let tokens = lexemes::split_at(rest, "|").into_iter().map(single).collect::<Result<_, _>>()?;
            self.operators.push(Operator { name, tokens });
        } else if let Ok((rest, (sort, sign))) = change_heading(entry) {
            self.changes.push(Change { sort, adds: sign == "+=", alternatives: alternatives(rest)? });
        } else if let Ok((rest, (stems, name, sign))) = sort_heading(entry) {
            let classes = "natural`, `integer`, `name`, `map K to V`, `set of T` or `list of T";
            if sign == "::=" && whole(class, rest, classes).is_ok() {
                return Err(Flaw::syntax(sign, format!("{} follows `=`, not `::=`", quoted(rest)))
                    .help("if it is a keyword, put it in double quotes"));
            }
            let help = if is_word(rest.trim()) { "write one of these in full" } else { "alternatives follow `::=`" };
            let class = (sign == "=").then(|| whole(class, rest, classes).map_err(|flaw| flaw.help(help)));
            let alternatives = if class.is_some() { Vec::new() } else { alternatives(rest)? };
            let compound = alternatives.iter().map(|own| lexemes::split(own.shape)).filter(|parts| parts.len() > 1);
            if let Some(part) = compound.flatten().find(|part| part.written == name && !stems.contains(&name)) {
                return Err(Flaw::syntax(
                    part.written,
                    format!("a part of this sort is written `{}`, not `{name}`", stems[0]),
                )
                .help("if it is a keyword, put it in double quotes"));
            }
            self.sorts.push(SortItem { name, stems, class: class.transpose()?, alternatives });
        } else {
            let heading = entry.lines().next().unwrap_or(entry).trim_end();
            let flaw = Flaw::syntax(heading, "expected a metavariable, `:`, the sort's name, and then `::=` or `=`");
            return Err(flaw.help("for example, `b : Bool ::= true | false` or `n : Num = natural`"));
        }
        Ok(())
    }
}

fn first_bar(text: &str) -> Option<&str> {
    text.lines().skip(1).map(str::trim).find(|line| bar_length(line) > 0)
}

fn starts_declaration(line: &str) -> bool {
    operator_heading(line).is_ok() || change_heading(line).is_ok() || sort_heading(line).is_ok() || line.contains("::=")
}

fn operator_heading(input: &str) -> IResult<&str, &str> {
    delimited(key("operator"), spelling, sign("::=")).parse(input)
}

fn change_heading(input: &str) -> IResult<&str, (&str, &str)> {
    (spaced(word), alt((sign("+="), sign("-=")))).parse(input)
}

fn sort_heading(input: &str) -> IResult<&str, (Vec<&str>, &str, &str)> {
    let stems = separated_list1(sign(","), spaced(word));
    (stems, preceded(sign(":"), spaced(word)), alt((sign("::="), sign("=")))).parse(input)
}

fn separator(input: &str) -> IResult<&str, &str> {
    preceded((key("separated"), key("by")), spaced(string)).parse(input)
}

fn class(input: &str) -> IResult<&str, ClassItem<'_>> {
    let prefix = preceded((key("starting"), key("with")), spaced(string));
    let default = preceded(key("default"), spaced(take_while1(|_| true)));
    alt((
        value(ClassItem::Natural, key("natural")),
        value(ClassItem::Integer, key("integer")),
        preceded(key("name"), opt(prefix)).map(ClassItem::Name),
        (key("map"), spaced(word), key("to"), spaced(word), opt(default))
            .map(|(_, key, _, value, default)| ClassItem::Map { key, value, default }),
        preceded((key("set"), key("of")), spaced(word)).map(ClassItem::Set),
        (opt(key("nonempty")), key("list"), key("of"), spaced(word), opt(separator)).map(
            |(nonempty, _, _, element, separator)| ClassItem::List { element, separator, nonempty: nonempty.is_some() },
        ),
    ))
    .parse(input)
}

#[derive(Clone)]
enum Attribute<'a> {
    Level(Grouping, u32),
    Binds(&'a str, Vec<&'a str>),
    Several(Option<&'a str>),
    HoleOf(&'a str),
    Denotes(&'a str),
    Flag(&'a str),
}

fn attributes(input: &str) -> IResult<&str, Vec<Attribute<'_>>> {
    let grouping = alt((
        value(Grouping::Left, key("left")),
        value(Grouping::Right, alt((key("right"), key("prefix")))),
        value(Grouping::Neither, key("nonassoc")),
    ));
    let attribute = alt((
        preceded((key("hole"), key("of")), spaced(word)).map(Attribute::HoleOf),
        preceded(key("denotes"), spaced(word)).map(Attribute::Denotes),
        (grouping, spaced(level)).map(|(grouping, level)| Attribute::Level(grouping, level)),
        (key("binds"), spaced(word), key("in"), many1(spaced(word))).map(|(_, x, _, scope)| Attribute::Binds(x, scope)),
        preceded(key("several"), opt(separator)).map(Attribute::Several),
        alt((key("associative"), key("bare"), key("numerals"), key("printed"))).map(Attribute::Flag),
    ));
    many1(delimited(sign("("), separated_list1(sign(","), attribute), sign(")")))
        .map(|lists| lists.concat())
        .parse(input)
}

fn alternative(text: &str) -> Result<AlternativeItem<'_>, Flaw<'_>> {
    let mut item = AlternativeItem { text, ..AlternativeItem::default() };
    let (shape, meaning) = match lexemes::split_at(text, "means")[..] {
        [shape, meaning] => (shape, Some(meaning)),
        _ => (text, None),
    };
    item.shape = item.take_attributes(shape)?;
    item.means = meaning.map(|meaning| item.take_attributes(meaning)).transpose()?;
    if item.shape.is_empty() {
        return Err(Flaw::syntax(text, "this alternative is empty").help("for the token `|`, write `\"|\"`"));
    }
    Ok(item)
}

impl<'a> AlternativeItem<'a> {
    /// Notes the attributes that `text` ends with, and gives what comes before them.
    fn take_attributes(&mut self, text: &'a str) -> Result<&'a str, Flaw<'a>> {
        let words = ["left", "right", "prefix", "nonassoc", "binds", "associative", "bare", "printed"];
        let lexemes = lexemes::split(text);
        let opens = |rest: &&[Lexeme]| match rest {
            [open, hole, of, ..] if [open.written, hole.written, of.written] == ["(", "hole", "of"] => true,
            [open, several, next, ..]
                if [open.written, several.written, next.written] == ["(", "several", "separated"] =>
            {
                true
            }
            [open, word, close] if [open.written, word.written, close.written] == ["(", "numerals", ")"] => true,
            // In a form of its own, the word is followed by a metavariable.
            [open, word, name, ..] if [open.written, word.written] == ["(", "denotes"] => stem(name.written).len() > 2,
            [open, word, ..] => open.written == "(" && words.contains(&word.written),
            _ => false,
        };
        let opening = (0..lexemes.len()).map(|at| &lexemes[at..]).find(opens);
        let (before, rest) = text.split_at(opening.map_or(text.len(), |pair| offset(text, pair[0].written)));
        let written: Vec<&str> = lexemes.iter().map(|lexeme| lexeme.written).collect();
        if let [.., _, "(", word, level, ")"] | [.., _, word, level] = written[..]
            && rest.is_empty()
            && level.parse::<u32>().is_ok()
            && let Some(right) = nearest(word, words[..4].iter().copied()).filter(|_| written.len() > 3)
        {
            let flaw = Flaw::syntax(word, format!("a level is written `({right} {level})`"));
            return Err(flaw.help(format!("if `{word}` is a keyword, put it in double quotes")));
        }
        let expected = "(left 1)`, `(right 1)`, `(nonassoc 1)`, `(prefix 1)` or `(binds x in e)";
        for attribute in if rest.is_empty() { Vec::new() } else { whole(attributes, rest, expected)? } {
            match attribute {
                Attribute::Level(grouping, level @ 1..=100) => self.precedence = Some((level as u8, grouping)),
                Attribute::Level(..) => return Err(Flaw::grammar(rest, "a level is from 1 to 100")),
                Attribute::Binds(names, scope) => self.binds.push((names, scope)),
                Attribute::Several(separator) => self.several = Some(separator),
                Attribute::HoleOf(sort) => self.hole_of = Some(sort),
                Attribute::Denotes(name) => self.denotes = Some(name),
                Attribute::Flag("associative") => self.associative = true,
                Attribute::Flag("bare") => self.bare = true,
                Attribute::Flag("numerals") => self.numerals = true,
                Attribute::Flag(_) => self.printed = true,
            }
        }
        Ok(before.trim_end())
    }
}

fn token(body: &str) -> Result<TokenItem<'_>, Flaw<'_>> {
    let several = || separated_list1(sign(","), spaced(string));
    let closed = preceded((key("closed"), key("by")), several());
    let implied = preceded((key("implied"), key("by")), alt((key("braces"), key("lines"))));
    let joined = (preceded((key("joined"), key("with")), spelling), preceded(key("as"), several()));
    let others = preceded(key("also"), many0(preceded(nom::combinator::not(key("latex")), spelling)));
    let latex = preceded(key("latex"), spaced(string));
    let parser = (spelling, opt(closed), opt(implied), many0(joined), opt(others), opt(latex));
    let (text, closers, implied, contractions, spellings, latex) =
        whole(parser, body, "token TOKEN also SPELLING … latex \"…\"")?;
    let closers = closers.unwrap_or_default();
    let mut words = closers.iter().chain(contractions.iter().flat_map(|(_, words)| words));
    if let Some(wrong) = words.find(|words| !words.split(' ').all(is_word)) {
        return Err(Flaw::syntax(wrong, "expected a word, or words with one space between them"));
    }
    Ok(TokenItem {
        text,
        spellings: spellings.unwrap_or_default(),
        latex,
        closers,
        is_implied_by_braces: implied == Some("braces"),
        is_implied_by_lines: implied == Some("lines"),
        contractions,
        is_optional: false,
    })
}

fn judgement(text: &str) -> Result<Judgement<'_>, Flaw<'_>> {
    let name = take_while1(|c: char| c.is_alphanumeric() || "-_".contains(c));
    let (name, rest) = whole((name, spaced(nom::combinator::rest)), text, "judgement NAME FORM").map_err(unnamed)?;
    let end = [rest.find("  "), rest.find(['\n', '\t'])].into_iter().flatten().min().unwrap_or(rest.len());
    let mut judgement = Judgement { name, text: rest, shape: rest[..end].trim_end(), ..Judgement::default() };
    if judgement.shape.is_empty() {
        return Err(unnamed(Flaw::syntax(text, "expected `judgement NAME FORM`")));
    }
    let words = ["computes", "transition", "final", "auxiliary", "declared", "requires"];
    let swallowed = lexemes::split(judgement.shape).into_iter().find(|own| words[..2].contains(&own.written));
    if let Some(property) = swallowed.map(|lexeme| lexeme.written) {
        let flaw = Flaw::syntax(property, format!("`{property}` needs two spaces before it, to end the form"));
        return Err(flaw.help("if it is a keyword of the form, put it in double quotes"));
    }
    let mut said = rest[end..].trim();
    while !said.is_empty() {
        let starts_next =
            |&(at, _): &(usize, &str)| spaced(word).parse(&said[at + 1..]).is_ok_and(|(_, w)| words.contains(&w));
        let (this, next) = said.split_at(said.match_indices(',').find(starts_next).map_or(said.len(), |(at, _)| at));
        let (keyword, argument) = this.split_at(this.find(char::is_whitespace).unwrap_or(this.len()));
        match (keyword, argument.trim()) {
            ("computes", holes) => judgement.computes.extend(holes.split([' ', ',']).filter(|hole| !hole.is_empty())),
            ("final", patterns) => judgement.finals.extend(lexemes::split_at(patterns, "|")),
            ("requires", required) => judgement.requires = Some(required),
            ("transition", "") => judgement.transition = true,
            ("auxiliary", "") => judgement.auxiliary = true,
            ("declared", "") => judgement.declared = true,
            _ => return Err(Flaw::unknown(this, "property", words).help("two spaces end a judgement's form")),
        }
        said = next.trim_start_matches(',').trim_start();
    }
    Ok(judgement)
}

/// Adds the help for a judgement that lacks its name or its form.
pub fn unnamed(flaw: Flaw<'_>) -> Flaw<'_> {
    flaw.help("for example, `judgement big  e ⇓ n`")
}

fn property(text: &str) -> Result<PropertyItem<'_>, Flaw<'_>> {
    let means = lexemes::split(text).into_iter().find(|lexeme| lexeme.written == "means");
    let (shape, rest) = text.split_at(means.map_or(text.len(), |means| offset(text, means.written)));
    let (shape, formula) = (shape.trim_end(), rest.strip_prefix("means").unwrap_or(rest).trim_start());
    if shape.is_empty() || formula.is_empty() {
        let flaw = Flaw::syntax(text, "expected `property FORM means FORMULA`");
        return Err(flaw.help("for example, `property e halts means exists n. e ⇓ n`"));
    }
    Ok(PropertyItem { text, shape, formula })
}

fn function(text: &str) -> Result<FunctionItem<'_>, Flaw<'_>> {
    let (heading, body) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let round = delimited(sign("("), separated_list0(sign(","), spaced(word)), sign(")"));
    let semantic = (alt((sign("⟦"), sign("[["))), spaced(word), alt((sign("⟧"), sign("]]"))), many0(spaced(word)));
    let parameters =
        alt((round.map(|all| (false, all)), semantic.map(|(_, first, _, rest)| (true, [vec![first], rest].concat()))));
    let parser = (word, parameters, preceded(sign(":"), spaced(word)));
    let (name, (has_brackets, parameters), result) = whole(parser, heading, "function NAME(Sort, …) : Sort")?;
    let margin = body.split('\n').find(|line| !line.trim().is_empty()).map_or(0, indentation);
    let equations = blocks(body, |line| indentation(line) <= margin);
    Ok(FunctionItem { name, heading: heading.trim(), has_brackets, parameters, result, equations })
}

type Error<'a> = nom::error::Error<&'a str>;

pub fn spaced<'a, O>(
    parser: impl Parser<&'a str, Output = O, Error = Error<'a>>,
) -> impl Parser<&'a str, Output = O, Error = Error<'a>> {
    preceded(multispace0, parser)
}

pub fn sign<'a>(sign: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = Error<'a>> {
    spaced(tag(sign))
}

pub fn key<'a>(keyword: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = Error<'a>> {
    spaced(verify(word, move |word: &str| word == keyword))
}

/// Text up to a space, or in quotes.
fn spelling(input: &str) -> IResult<&str, &str> {
    let unbroken = || take_till1(|c: char| c.is_whitespace() || c == '"');
    spaced(alt((delimited(char('"'), unbroken(), char('"')), unbroken()))).parse(input)
}

/// Parses all of `text`, which should look like `expected`.
fn whole<'a, O>(
    parser: impl Parser<&'a str, Output = O, Error = Error<'a>>,
    text: &'a str,
    expected: &str,
) -> Result<O, Flaw<'a>> {
    let parsed = all_consuming(parser).parse(text.trim());
    parsed.map(|(_, output)| output).map_err(|_| Flaw::syntax(text.trim(), format!("expected `{expected}`")))
}
