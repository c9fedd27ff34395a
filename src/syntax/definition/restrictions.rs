//! `restrict PATTERN where CONDITION else "message"`

use super::Flaw;
use super::figures::with_message;
use super::pattern::Patterns;
use super::rules::{Compiler, chosen, in_order, read_conditions};
use crate::kernel::language::Restriction;
use crate::syntax::{split_at_commas, words};

/// A restriction, cut into its pieces.
pub struct RestrictionItem<'a> {
    pattern: &'a str,
    /// Each condition, with its message.
    conditions: Vec<(&'a str, Option<&'a str>)>,
}

pub fn parse(text: &str) -> Result<RestrictionItem<'_>, Flaw<'_>> {
    // The pattern may have a `where` of its own, but no quotes.
    let unquoted = &text[..text.find(['"', '`']).unwrap_or(text.len())];
    match words(unquoted).filter(|&(_, word)| word == "where").last() {
        Some((at @ 1.., keyword)) => Ok(RestrictionItem {
            pattern: text[..at].trim_end(),
            conditions: split_at_commas(&text[at + keyword.len()..]).into_iter().map(with_message).collect(),
        }),
        _ => Err(Flaw::syntax(text, "expected `restrict PATTERN where CONDITION`")),
    }
}

impl<'a> Compiler<'_, 'a> {
    pub(super) fn restriction(&mut self, item: &RestrictionItem<'a>) -> Result<(), Flaw<'a>> {
        for choice in self.choices(&[item.pattern])? {
            let patterns = &mut Patterns::new(&self.language.grammar, &mut self.parser, &mut self.language.terms);
            let (pattern, text) =
                chosen(item.pattern, &choice, |text| Ok((patterns.read_plain(text, None)?, text.to_owned())))?;
            let conditions = read_conditions(patterns, &self.functions, &item.conditions, &choice)?;
            let conditions = in_order(patterns, &[pattern], conditions)?;
            let variables = std::mem::take(&mut patterns.variables);
            self.language.restrictions.push(Restriction { pattern, text, conditions, variables });
        }
        Ok(())
    }
}
