//! One undefined name, used on many lines.

use indexmap::IndexMap;

use crate::base::diagnostic::{Code, Fault, counted, listed};
use crate::base::source::Source;
use crate::syntax::is_word;

/// A fault is given in each of its places if it has fewer than this.
const MANY: usize = 3;

/// An item's faults in the order of the text, with those about the same undefined name said once.
pub fn say_once(source: &Source, mut faults: Vec<Fault>) -> Vec<Fault> {
    faults.sort_by_key(|fault| fault.span.start);
    let mut groups: IndexMap<Result<String, usize>, Vec<Fault>> = IndexMap::new();
    for (at, fault) in faults.into_iter().enumerate() {
        let text = source.slice(fault.span);
        let key = match fault.code {
            Code::UnknownRule | Code::UnknownFunction => Ok(fault.message.clone()),
            // An undefined name for a context is read as a variable, so its fault is at the turnstile.
            Code::Syntax if is_word(text) || matches!(text, "⊢" | "|-") => {
                Ok(format!("{text} {} {}", fault.message, fault.help.concat()))
            }
            _ => Err(at),
        };
        groups.entry(key).or_default().push(fault);
    }
    let mut kept = Vec::new();
    for mut group in groups.into_values() {
        if group.len() >= MANY {
            let others = group.split_off(1);
            let mut lines: Vec<String> = others.iter().map(|other| source.line(other.span.start).to_string()).collect();
            lines.dedup();
            let (count, noun) = (counted(others.len(), "other place"), if lines.len() == 1 { "line" } else { "lines" });
            group[0].help.push(format!("the same goes for {count}, on {noun} {}", listed(&lines, "and")));
        }
        kept.append(&mut group);
    }
    kept.sort_by_key(|fault| fault.span.start);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each fault that is left of one with this code at every word, as its word and its help.
    fn said(code: Code, text: &str) -> Vec<String> {
        let source = Source::new("test.proof", text);
        let faults = source.text().split_whitespace().map(|word| Fault::error(code, source.span(word), word)).collect();
        say_once(&source, faults).iter().map(|fault| format!("{}:{}", fault.message, fault.help.concat())).collect()
    }

    #[test]
    fn a_name_that_is_undefined_in_many_places_is_blamed_at_the_first() {
        for code in [Code::UnknownRule, Code::Syntax] {
            assert_eq!(
                said(code, "A\nB\nA\nB\nA"),
                ["A:the same goes for 2 other places, on lines 3 and 5", "B:", "B:"]
            );
        }
    }

    #[test]
    fn wrong_steps_are_each_blamed() {
        assert_eq!(said(Code::WrongRule, "A\nA\nA"), ["A:", "A:", "A:"]);
    }
}
