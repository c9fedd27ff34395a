//! The layout of drawn rules.

use super::lexemes::{blocks, offset};
use super::{Flaw, Flaws, all};
use crate::syntax::{bar_length, columns, split_at_commas, unbracketed};

/// A rule, cut into its pieces.
#[derive(Clone)]
pub struct Drawing<'a> {
    pub name: &'a str,
    pub aliases: Vec<&'a str>,
    pub is_bracketed: bool,
    /// Whether its conditions follow `if`.
    pub says_if: bool,
    pub premises: Vec<&'a str>,
    pub conclusion: &'a str,
    /// Each side condition, with its message.
    pub conditions: Vec<(&'a str, Option<&'a str>)>,
}

impl<'a> Drawing<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// Its judgements and side conditions.
    pub fn texts(&self) -> impl Iterator<Item = &'a str> {
        let conditions = self.conditions.iter().map(|&(text, _)| text);
        self.premises.iter().copied().chain([self.conclusion]).chain(conditions)
    }
}

pub fn parse(text: &str) -> Result<Vec<Drawing<'_>>, Flaws<'_>> {
    let follows_blank = |line: &str| text[..offset(text, line)].rsplit('\n').nth(1).is_none_or(|l| l.trim().is_empty());
    all(blocks(text, |line| follows_blank(line) && after_where(line).is_none()).into_iter().map(drawing))
}

fn after_where(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix("where").filter(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

fn drawing(text: &str) -> Result<Drawing<'_>, Flaw<'_>> {
    let mut bars = text.split('\n').map(str::trim).filter(|line| bar_length(line) > 0);
    let bar = bars.next().ok_or_else(|| {
        Flaw::syntax(text, "this rule has no bar").help("draw `---` and the rule's name above its conclusion")
    })?;
    if let Some(second) = bars.next() {
        return Err(Flaw::syntax(second, "this rule has a second bar").help("leave a blank line between rules"));
    }
    let (above, below) = (&text[..offset(text, bar)], &text[offset(text, bar) + bar.len()..]);
    let label = &bar[bar_length(bar)..];
    let label_words: Vec<&str> = label.split_whitespace().collect();
    // `if` may also be a rule's name, first or after `also`.
    let is_if = |at: usize| {
        let is_name = at == 0 || label_words[at - 1] == "also" || label_words[at - 1].ends_with(',');
        label_words[at] == "if" && !is_name && label_words.get(at + 1).is_some_and(|&next| next != "where")
    };
    let keyword = (0..label_words.len()).find(|&at| label_words[at] == "where" || is_if(at)).map(|at| label_words[at]);
    let label_end = keyword.map_or(label.len(), |word| offset(label, word));
    let names: Vec<&str> = label[..label_end].split([' ', '\t', ',']).filter(|name| !name.is_empty()).collect();
    let (name, aliases) = match names[..] {
        [name] => (name, &[][..]),
        [name, "also", ref aliases @ ..] => (name, aliases),
        [] => return Err(Flaw::syntax(bar, "this rule has no name").help("write it after the bar")),
        [_, stray, ..] => return Err(Flaw::syntax(stray, "expected `also` or `where` after the rule's name")),
    };
    let lower_where = below.split('\n').find(|line| after_where(line).is_some());
    let (conclusion, lower) = below.split_at(lower_where.map_or(below.len(), |line| offset(below, line)));
    if conclusion.trim().is_empty() {
        return Err(Flaw::syntax(bar, "this rule has no conclusion under its bar"));
    }
    let beside = keyword.map(|word| &label[label_end + word.len()..]);
    let clauses =
        beside.into_iter().chain(blocks(lower, |line| after_where(line).is_some()).into_iter().filter_map(after_where));
    let conditions = clauses.flat_map(split_at_commas).map(with_message).collect();
    let premises = above.split('\n').flat_map(columns).collect();
    Ok(Drawing {
        name: unbracketed(name),
        is_bracketed: name.starts_with('['),
        says_if: keyword == Some("if"),
        aliases: aliases.iter().copied().map(unbracketed).collect(),
        premises,
        conclusion: conclusion.trim(),
        conditions,
    })
}

/// Splits `CONDITION else "message"`.
pub fn with_message(text: &str) -> (&str, Option<&str>) {
    let parts = || {
        let (before, message) = text.strip_suffix('"')?.rsplit_once('"')?;
        Some((before.trim_end().strip_suffix("else")?.trim_end(), Some(message)))
    };
    parts().unwrap_or((text, None))
}
