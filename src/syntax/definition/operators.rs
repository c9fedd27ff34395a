//! Operator metavariables. A text that has one stands for a copy with each of its operators.

use indexmap::IndexMap;

use super::{Flaw, lexemes};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::language::stem;

/// The most copies that one text may stand for.
const MAX_COPIES: usize = 1000;

/// The operator that each operator metavariable stands for.
pub type Choice<'a> = Vec<(&'a str, &'a str)>;

/// Each way to choose the operator metavariables in these texts.
pub fn choices<'a>(
    operators: &IndexMap<&'a str, Vec<&'a str>>,
    texts: &[&'a str],
) -> Result<Vec<Choice<'a>>, Flaw<'a>> {
    let mut choices = vec![Choice::new()];
    for word in texts.iter().filter(|_| !operators.is_empty()).flat_map(|text| lexemes::split(text)).map(|l| l.written)
    {
        let Some(tokens) = operators.get(word).or_else(|| operators.get(stem(word))) else { continue };
        if choices[0].iter().all(|&(known, _)| known != word) {
            let longer = |choice: &Choice<'a>| {
                tokens.iter().map(|&token| [choice, &[(word, token)][..]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        if choices.len() > MAX_COPIES {
            return Err(Flaw::new(Code::Limit, word, format!("this stands for more than {MAX_COPIES} rules")));
        }
    }
    Ok(choices)
}

/// Reads `written` with an operator for each operator metavariable.
pub fn chosen<'a, T>(
    written: &'a str,
    choice: &Choice,
    read: impl FnOnce(&str) -> Result<T, Fault>,
) -> Result<T, Flaw<'a>> {
    let mut text = written.to_owned();
    for lexeme in lexemes::split(if choice.is_empty() { "" } else { written }).iter().rev() {
        if let Some((word, token)) = choice.iter().find(|(word, _)| *word == lexeme.written) {
            let start = lexemes::offset(written, lexeme.written);
            text.replace_range(start..start + word.len(), token);
        }
    }
    read(&text).map_err(|fault| match text == written {
        true => Flaw { text: written, fault },
        false => Flaw { text: written, fault: fault.moved_to(Span::new(0, written.len())) }
            .help(format!("here it stands for `{text}`")),
    })
}
