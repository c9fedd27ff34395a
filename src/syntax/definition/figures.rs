//! The layout of drawn rules.

use super::lexemes::{blocks, offset};
use super::{Flaw, Flaws, all};
use crate::syntax::{bar_length, columns, split_at_commas, unbracketed};

/// A rule, cut into its pieces.
#[derive(Clone)]
pub struct Drawing<'a> {
    pub name: &'a str,
    pub aliases: Vec<&'a str>,
    pub premises: Vec<&'a str>,
    pub conclusion: &'a str,
    /// Each side condition, with its message.
    pub conditions: Vec<(&'a str, Option<&'a str>)>,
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
    let label_end = label.split_whitespace().find(|&word| word == "where").map_or(label.len(), |w| offset(label, w));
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
    let clauses = [&label[label_end..], lower].into_iter().flat_map(|text| blocks(text, |l| after_where(l).is_some()));
    let conditions = clauses.filter_map(after_where).flat_map(split_at_commas).map(with_message).collect();
    let premises = above.split('\n').flat_map(columns).collect();
    Ok(Drawing {
        name: unbracketed(name),
        aliases: aliases.to_vec(),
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
