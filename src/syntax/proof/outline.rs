//! Cuts a proof file into its items.

use nom::bytes::complete::take_while1;
use nom::character::complete::{char, space0};
use nom::combinator::opt;
use nom::{IResult, Parser};

use crate::base::diagnostic::nearest;
use crate::base::source::{Source, Span};
use crate::kernel::language::Language;
use crate::syntax::words::DEFINITION_KEYWORDS;
use crate::syntax::{is_word, is_word_char, word_length, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Language,
    /// The items of another proof file.
    Use,
    Def,
    Given,
    Assume,
    Declare,
    Function,
    Predicate,
    Axiom,
    Lemma,
    Proof,
    Trace,
    Program,
    Procedure,
    Theorem,
    /// Items of a definition, which extend the language from there on. It has a name if it answers a problem.
    Extend,
    Property,
    /// Derivations with no heading.
    Bare,
    /// An item that starts with what is nearly this keyword.
    Misspelt(&'static str),
}

const KEYWORDS: [(&str, ItemKind); 19] = [
    ("language", ItemKind::Language),
    ("use", ItemKind::Use),
    ("def", ItemKind::Def),
    ("given", ItemKind::Given),
    ("assume", ItemKind::Assume),
    ("declare", ItemKind::Declare),
    ("function", ItemKind::Function),
    ("predicate", ItemKind::Predicate),
    ("axiom", ItemKind::Axiom),
    ("lemma", ItemKind::Lemma),
    ("proof", ItemKind::Proof),
    ("trace", ItemKind::Trace),
    ("program", ItemKind::Program),
    ("procedure", ItemKind::Procedure),
    ("theorem", ItemKind::Theorem),
    ("proposition", ItemKind::Theorem),
    ("corollary", ItemKind::Theorem),
    ("extend", ItemKind::Extend),
    ("property", ItemKind::Property),
];

/// The words that start an item.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().map(|(keyword, _)| keyword)
}

impl ItemKind {
    /// Whether it claims something, and so gets a verdict.
    pub fn is_claim(self) -> bool {
        self.is_free() || matches!(self, ItemKind::Lemma | ItemKind::Theorem)
    }

    /// Whether it names a fact that is taken on the user's word.
    pub fn is_assumption(self) -> bool {
        matches!(self, ItemKind::Assume | ItemKind::Axiom)
    }

    /// Whether it declares a judgement. `function` does so in a language that has declarations.
    pub fn is_declaration_in(self, language: &Language) -> bool {
        self == ItemKind::Declare || self == ItemKind::Function && language.has_declarations()
    }

    /// Whether it is a part of the language's definition.
    pub fn is_extension(self) -> bool {
        matches!(self, ItemKind::Extend | ItemKind::Property)
    }

    /// Whether it is meant for Z3.
    pub fn needs_solver(self) -> bool {
        matches!(
            self,
            ItemKind::Program | ItemKind::Procedure | ItemKind::Function | ItemKind::Predicate | ItemKind::Lemma
        )
    }

    /// Whether its lines need not be indented, so that only the next keyword ends it.
    fn is_free(self) -> bool {
        matches!(
            self,
            ItemKind::Proof
                | ItemKind::Trace
                | ItemKind::Program
                | ItemKind::Procedure
                | ItemKind::Bare
                | ItemKind::Misspelt(_)
        )
    }

    fn is_named(self) -> bool {
        self.is_assumption() || self.is_claim() && self != ItemKind::Bare
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// For bare derivations, their first line.
    pub keyword: Span,
    /// It is absent where the kind has none, and where it was left out.
    pub name: Option<Span>,
    /// What follows the keyword, the name and its `:`.
    pub body: Span,
}

impl Item {
    /// The language that a `language` item names.
    pub fn language(self, source: &Source) -> &str {
        let name = source.slice(self.body).trim_start_matches(':').trim_start();
        name.lines().next().unwrap_or(name).trim_end()
    }

    /// The path that a `use` item names.
    pub fn used_file(self, source: &Source) -> &str {
        source.slice(self.body).lines().next().and_then(quoted_proof_file).unwrap_or_default()
    }
}

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    indentation: usize,
    text: &'a str,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let (mut ends, mut start) = (memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]), 0);
    let all = std::iter::from_fn(move || {
        let end = ends.next()?;
        Some(&text[std::mem::replace(&mut start, end + 1)..end])
    });
    all.filter_map(|line| {
        let (margin, text) = line.split_at(line.len() - line.trim_ascii_start().len());
        let indentation = margin.bytes().map(|byte| if byte == b'\t' { 8 } else { 1 }).sum();
        (!text.is_empty()).then_some(Line { indentation, text })
    })
}

pub fn outline(source: &Source) -> Vec<Item> {
    let text = source.text();
    let margin = lines(text).next().map_or(0, |line| line.indentation);
    let mut starts: Vec<(ItemKind, Line)> = Vec::new();
    for line in lines(text) {
        let is_named_extension = || line.indentation <= margin + 1 && is_extension_heading(source, line, margin);
        let has_ended =
            starts.last().is_none_or(|(kind, first)| !kind.is_free() && line.indentation <= first.indentation);
        let in_bare = matches!(starts.last(), Some((ItemKind::Bare | ItemKind::Def, _)));
        let in_extension = !has_ended && starts.last().is_some_and(|(kind, _)| kind.is_extension());
        let kind = kind_of(line, margin, in_bare).or_else(|| is_named_extension().then_some(ItemKind::Extend));
        match kind.filter(|_| !in_extension) {
            Some(kind) => starts.push((kind, line)),
            None if has_ended => starts.push((ItemKind::Bare, line)),
            None => {}
        }
    }
    let is_bare = starts.iter().all(|(kind, _)| matches!(kind, ItemKind::Def | ItemKind::Bare));
    let (mut items, mut done) = (Vec::new(), 0);
    for (at, &(kind, line)) in starts.iter().enumerate() {
        let start = source.span(line.text).start as usize;
        let end = starts.get(at + 1).map_or(text.len(), |(_, next)| source.span(next.text).start as usize);
        // In a file of bare derivations, a `;` ends the definition of a `$name`, whatever the layout.
        let mut rest = text[start.max(done).min(end)..end].trim();
        while let Some(length) = terminated_def(text, rest).filter(|_| is_bare) {
            let first = source.span(rest).start as usize;
            items.push(item(source, ItemKind::Def, text[first..first + length].trim_end()));
            done = first + length + 1;
            rest = text[done.min(end)..end].trim();
        }
        let kind = if done > start && first_word(rest) != "def" { ItemKind::Bare } else { kind };
        items.extend((!rest.is_empty()).then(|| item(source, kind, rest)));
    }
    items
}

/// The keyword of an item by this name that starts soon after `place`, in the same language.
pub fn named_below<'s>(source: &'s Source, place: Span, wanted: &str) -> Option<&'s str> {
    let rest = &source.text()[place.end as usize..];
    let soon = (0..=rest.len().min(1 << 16)).rev().find_map(|end| rest.get(..end))?;
    lines(soon).take_while(|line| !first_word(line.text).eq_ignore_ascii_case("language")).find_map(|line| {
        let (keyword, rest) = line.text.split_at(word_length(line.text));
        let is_named = || name(rest).is_ok_and(|(_, name)| name == wanted);
        (keywords().any(|own| own.eq_ignore_ascii_case(keyword)) && is_named()).then_some(keyword)
    })
}

/// The length, up to its `;`, of the `def $name` that `rest`, a slice of `text`, starts with.
fn terminated_def(text: &str, rest: &str) -> Option<usize> {
    rest.strip_prefix("def").filter(|after| after.trim_start().starts_with('$'))?;
    let all = &text[Span::of(rest, text).start as usize..];
    let is_stop = |&(at, word): &(usize, &str)| word == "by" || word == "def" && at > 0;
    let stop = words(all).find(is_stop).map_or(all.len(), |(at, _)| at);
    all[..stop].find(';')
}

fn first_word(text: &str) -> &str {
    &text[..word_length(text)]
}

/// The kind of item that the line starts, if it starts one.
fn kind_of(line: Line, margin: usize, in_bare: bool) -> Option<ItemKind> {
    let (word, rest) = line.text.split_at(word_length(line.text));
    if word.len() < 3 || !(rest.is_empty() || rest.starts_with([' ', '\t', '"', ':'])) {
        return None;
    }
    let is_heading = || name(rest).is_ok_and(|(after, _)| after.trim().is_empty());
    let rest = rest.trim();
    match KEYWORDS.iter().find(|(keyword, _)| word.eq_ignore_ascii_case(keyword)) {
        _ if rest.starts_with(['=', '+', '<', '>']) || rest.starts_with(":=") => None,
        // A context may start with a variable that is spelt like a keyword.
        _ if rest.starts_with([':', ',']) && rest.contains("|-") => None,
        // These words are names too, except in a line that looks like their heading.
        Some((_, ItemKind::Theorem)) if !is_heading() && !names_a_statement(rest) => None,
        Some((_, ItemKind::Procedure)) => {
            (is_procedure_heading(rest) || is_word(rest) && line.indentation <= margin).then_some(ItemKind::Procedure)
        }
        Some((_, ItemKind::Use)) if quoted_proof_file(rest).is_none() => None,
        Some((_, ItemKind::Extend)) if !rest.is_empty() => None,
        Some((_, ItemKind::Property)) if !words(rest).any(|(at, word)| at > 0 && word == "means") => None,
        Some(&(_, kind)) if line.indentation <= margin + 1 || kind.is_free() && is_heading() => Some(kind),
        Some((_, ItemKind::Def)) if in_bare && rest.starts_with('$') => Some(ItemKind::Def),
        None if line.indentation <= margin && word.len() > 3 && is_heading() => {
            let headings = KEYWORDS
                .into_iter()
                .filter(|&(_, kind)| kind.is_free() && kind != ItemKind::Procedure || kind == ItemKind::Language);
            nearest(word, headings.map(|(keyword, _)| keyword)).map(ItemKind::Misspelt)
        }
        _ => None,
    }
}

/// Whether the line is `extend NAME`. As `extend` is a name too, a part of a definition must be indented under it, or
/// else it must stand alone between a blank line and the next item.
fn is_extension_heading(source: &Source, line: Line, margin: usize) -> bool {
    let (word, rest) = line.text.split_at(word_length(line.text));
    if !word.eq_ignore_ascii_case("extend") || !name(rest).is_ok_and(|(after, _)| after.trim().is_empty()) {
        return false;
    }
    let (text, span) = (source.text(), source.span(line.text));
    match lines(&text[span.end as usize..]).next() {
        Some(next) if next.indentation > line.indentation => DEFINITION_KEYWORDS.contains(&first_word(next.text)),
        next => {
            let before = text[..span.start as usize].rsplit('\n').nth(1);
            before.is_none_or(|before| before.trim().is_empty())
                && next.is_none_or(|next| first_word(next.text) == "extend" || kind_of(next, margin, false).is_some())
        }
    }
}

/// Whether the text is `NAME(PARAMETERS)`, and then at most `returns …` or the start of a triple. A step of a
/// derivation that starts with the word `procedure` goes on in some other way, or says `by`.
fn is_procedure_heading(text: &str) -> bool {
    let Some((start, rest)) = text.split_once('(') else { return false };
    let Some((_, rest)) = rest.split_once(')').filter(|_| is_word(start.trim_end())) else { return false };
    let rest = rest.trim_start();
    (rest.is_empty() || rest.starts_with(['{', '[']) || first_word(rest) == "returns")
        && words(rest).all(|(_, word)| word != "by")
}

/// Whether a path is that of a file which can be used.
pub fn is_proof_file(path: &str) -> bool {
    path.rsplit_once('.').is_some_and(|(_, ending)| ending.eq_ignore_ascii_case("proof"))
}

/// The path, if the text is `"PATH.proof"`.
fn quoted_proof_file(text: &str) -> Option<&str> {
    text.trim().strip_prefix('"')?.strip_suffix('"').filter(|path| is_proof_file(path) && !path.contains('"'))
}

/// Whether the text is `NAME: …`.
fn names_a_statement(text: &str) -> bool {
    name(text).is_ok_and(|(after, _)| text[..text.len() - after.len()].ends_with(':') && !after.starts_with(['=', ':']))
}

fn name(input: &str) -> IResult<&str, &str> {
    let name = take_while1(|c| is_word_char(c) || c == '-' || c == '.');
    (space0, name, opt((space0, char(':')))).map(|(_, name, _)| name).parse(input)
}

fn item(source: &Source, kind: ItemKind, text: &str) -> Item {
    if kind == ItemKind::Bare {
        let first_line = text.lines().next().unwrap_or(text).trim_end();
        return Item { kind, keyword: source.span(first_line), name: None, body: source.span(text) };
    }
    let (keyword, rest) = text.split_at(word_length(text));
    let (rest, name) = match name(rest) {
        Ok((after, name)) if kind.is_named() || kind == ItemKind::Extend => (after, Some(source.span(name))),
        _ => (rest, None),
    };
    Item { kind, keyword: source.span(keyword), name, body: source.span(rest.trim()) }
}
