//! Says why a program's commands cannot be read, and reads on to find its other mistakes.

use super::annotations::{Annotations, CLAUSES, MOST_FAULTS, other_brackets};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::syntax::phrase::{Misreading, Reader, Stuck};
use crate::syntax::{is_word, word_length, words};

/// How many times reading starts again.
const MOST_RESTARTS: usize = 200;
/// The longest command that is read again for the sake of a hint.
const RETRIED: usize = 2_000;

/// Notes the fault at which reading stopped, and those in the commands after it.
pub fn recover(reader: &mut Reader, notes: &mut Annotations, mut stuck: Stuck, body: Span, name: Span) {
    let text = notes.text;
    if !notes.notes.contains_key(&(body.start as usize)) {
        notes.fail(notes.no_precondition(body, name));
    }
    let mut is_trusted = true;
    for round in 0..MOST_RESTARTS {
        let Misreading::Unexpected { at, .. } = stuck.misreading else {
            let fault = (notes.describe)(reader, stuck.misreading, text, 0);
            return notes.fail(if fault.span.start < body.start { fault.moved_to(name) } else { fault });
        };
        // What opened a block may have been passed over with an earlier mistake.
        let is_orphan = round > 0 && (stuck.place.may_end || stuck.place.may_start) && is_closing(notes, at);
        let is_consequence = at == text.len() && !notes.faults.is_empty();
        if is_trusted && !is_orphan && !is_consequence {
            let fault = fault(reader, notes, &stuck, at, body);
            notes.fail(fault);
        }
        let separator =
            notes.dialect.separator().and_then(|own| Some(at + text[at..notes.line_end(at)].find(own)? + own.len()));
        let from = match separator {
            _ if is_closing(notes, at) => notes.dialect.blocks.ending(text, at).unwrap_or(at + token(text, at).len()),
            Some(after) => after,
            None => notes.line_end(at),
        };
        let from = text.len() - text[from..].trim_start_matches(|c: char| c.is_whitespace() || c == ';').len();
        if from == text.len() || notes.faults.len() == MOST_FAULTS {
            return;
        }
        notes.has_command = false;
        notes.starts.clear();
        match notes.commands(reader, from) {
            Ok(_) => return,
            Err(next) => stuck = next,
        }
        // A line may go on with the command that failed.
        let is_keyword = notes.dialect.keywords.contains(&token(text, from)) || CLAUSES.contains(&token(text, from));
        let is_fresh = is_word(token(text, from))
            && !is_keyword
            && stuck.misreading.progress() > notes.next(from + token(text, from).len());
        is_trusted = notes.has_command || separator.is_some() || is_fresh;
    }
}

/// The word or the character at `at`.
fn token(text: &str, at: usize) -> &str {
    let rest = &text[at..];
    &rest[..word_length(rest).max(rest.chars().next().map_or(0, char::len_utf8))]
}

/// Whether the token at `at` can only come after a block.
fn is_closing(notes: &Annotations, at: usize) -> bool {
    let (dialect, word) = (notes.dialect, token(notes.text, at));
    [")", "}"].contains(&word) || dialect.is_continuation(word) || dialect.blocks.ending(notes.text, at).is_some()
}

fn fault(reader: &mut Reader, notes: &Annotations, stuck: &Stuck, at: usize, body: Span) -> Fault {
    let (text, dialect, place) = (notes.text, notes.dialect, stuck.place);
    let (found, here) = (token(text, at), notes.span(token(text, at)));
    let error = |span, message: String| Fault::error(Code::Syntax, span, message);
    // The command that failed starts at the latest place where one could, before the failure.
    let start = notes.starts.range(..at).next_back().copied().unwrap_or(at);
    let start = if place.may_start || notes.notes.contains_key(&start) { at } else { start };
    let tail = notes.notes.values().next_back().map(|&(_, end)| text[end..].trim_start());
    if let Some(span) = final_brackets(notes, start, at) {
        return other_brackets(span);
    } else if let Some(rule) = tail.filter(|tail| tail.starts_with("by ") && !tail.contains('\n') && !found.is_empty())
    {
        return error(notes.span(rule), "a program ends with its postcondition".to_owned())
            .help("it names no rules: leave this out, or start the item with `proof`");
    } else if place.may_end && dialect.is_continuation(found) {
        let closable = dialect.blocks.ending(text, at).map(|_| "or end the whole `if` with `fi`".to_owned());
        return error(here, format!("this `{found}` belongs to no `if`"))
            .help("a `;` ends the `if`: leave it out, or put the `then` branch in round brackets")
            .hints(closable);
    } else if place.may_end && is_closing(notes, at) {
        let unclosed = unclosed(notes, body.start as usize, at)
            .map(|open| format!("the `{}` above is still open", &text[open.range()]));
        return error(here, format!("this `{found}` closes nothing"))
            .help(unclosed.unwrap_or_else(|| "leave it out".to_owned()));
    } else if let Some(open) = unclosed(notes, body.start as usize, at).filter(|_| found.is_empty()) {
        return error(open, format!("this `{}` is never closed", &text[open.range()]));
    } else if place.may_start && (found.is_empty() || is_closing(notes, at)) {
        let last = notes
            .notes
            .range(..at)
            .next_back()
            .filter(|_| found.is_empty())
            .map(|(&at, _)| notes.span(token(text, at)));
        return error(last.unwrap_or(here), "expected a command here".to_owned())
            .help("write `skip` for one that does nothing");
    }
    let end = notes.notes.range(at..).next().map_or(text.len(), |(&next, _)| next).min(notes.line_end(at));
    let end = text[at..end].find(['{', ';']).filter(|&length| length > 0).map_or(end, |length| at + length);
    let command = without_notes(notes, start, end);
    if command.len() <= RETRIED {
        if let Some(fault) = misspelt_keyword(reader, notes, &command, start, at) {
            return fault;
        } else if let Some(fault) = quantified_guard(reader, notes, &command, start, at) {
            return fault;
        }
    }
    if let Some(separator) = dialect.separator().filter(|_| place.may_end && place.has_starter && !place.may_start)
        && reader.read(&text[at..end], dialect.blocks.sort).is_ok()
    {
        let before = notes.span(text[start..at].trim_end());
        return error(before, format!("expected `{separator}` after this command"))
            .fix(Span { start: before.end, ..before }, separator);
    }
    let Misreading::Unexpected { expected, sort, .. } = stuck.misreading else { unreachable!("it has a place") };
    let offset = (at - start).min(command.len());
    let mut fault =
        (notes.describe)(reader, Misreading::Unexpected { at: offset, expected, sort }, &command, start as u32);
    let is_about_brackets = |help: &String| help.starts_with("the brackets do not match") && found != ")";
    fault.help.retain(|help| !is_about_brackets(help));
    fault
}

/// The text from `start` to `end`, with spaces for its annotations.
fn without_notes(notes: &Annotations, start: usize, end: usize) -> String {
    let mut text = notes.text[start..end].to_owned();
    for (&at, &(_, after)) in notes.notes.range(start..end) {
        let range = at - start..after.min(end) - start;
        text.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    text
}

/// The brackets that end the text, if they are those of a total triple in a partial program, and `at` is in or after them.
fn final_brackets(notes: &Annotations, start: usize, at: usize) -> Option<Span> {
    let brackets =
        notes.dialect.brackets.iter().find(|own| own.is_total && !notes.total && notes.text.ends_with(own.close))?;
    let mut opens = notes.text[start..].match_indices(brackets.open).map(|(offset, _)| start + offset).take(8);
    let is_last = |&open: &usize| {
        open <= at && brackets.extent(&notes.text[open..]).is_some_and(|(length, _)| open + length == notes.text.len())
    };
    opens.find(is_last).map(|open| Span::new(open, notes.text.len()))
}

/// The innermost bracket around commands that is open at `at`.
fn unclosed(notes: &Annotations, from: usize, at: usize) -> Option<Span> {
    let (text, mut open) = (without_notes(notes, from, at), Vec::new());
    for (offset, bracket) in text.match_indices(['(', '{', ')', '}']) {
        match bracket {
            "(" | "{" => open.push(Span::new(from + offset, from + offset + 1)),
            _ => _ = open.pop(),
        }
    }
    open.pop()
}

/// A word at or just before `at` that is nearly a keyword, with which the command is read further.
fn misspelt_keyword(reader: &mut Reader, notes: &Annotations, command: &str, start: usize, at: usize) -> Option<Fault> {
    let known = || notes.dialect.keywords.iter().copied().filter(|word| is_word(word)).chain(CLAUSES);
    let suspects: Vec<_> = words(command).take_while(|&(offset, _)| start + offset <= at).collect();
    suspects.into_iter().rev().take(2).filter(|(_, word)| word.len() > 2 && !known().any(|own| own == *word)).find_map(
        |(offset, word)| {
            let right = crate::base::diagnostic::nearest(word, known())?;
            let mended = [&command[..offset], right, &command[offset + word.len()..]].concat();
            let progress =
                reader.read(&mended, notes.dialect.blocks.sort).map_or_else(|error| error.progress(), |_| usize::MAX);
            let is_clause = CLAUSES.contains(&right) && word.len() > 4;
            let span = Span::new(start + offset, start + offset + word.len());
            // The rest of the command that it belongs to is before `command`.
            let ends_block = start + offset == at && word.len() > 3 && notes.dialect.blocks.ending(right, 0).is_some();
            (is_clause
                || ends_block
                || progress
                    >= (at - start).max(offset + right.len())
                        + usize::from(start + offset < at)
                        + right.len().saturating_sub(word.len()))
            .then(|| {
                Fault::error(Code::Syntax, span, format!("{} is not a keyword", quoted(word))).suggest(
                    span,
                    word,
                    [right],
                )
            })
        },
    )
}

/// The fault for a guard that is an assertion and no guard. It starts after the command's first word.
fn quantified_guard(reader: &mut Reader, notes: &Annotations, command: &str, start: usize, at: usize) -> Option<Fault> {
    let (keyword, rest) = command.split_at(word_length(command));
    let sort = notes.dialect.assertion;
    let end = reader.read_as_written(rest, sort).map_or_else(|error| error.progress().min(rest.len()), |_| rest.len());
    let (guard, from) = (rest[..end].trim(), start + command.len() - rest.trim_start().len());
    let is_it =
        notes.dialect.keywords.contains(&keyword) && at < from + guard.len() && reader.read(guard, sort).is_ok();
    let message = "a guard may not have a quantifier or a conditional assertion";
    is_it.then(|| Fault::error(Code::Syntax, Span::new(from, from + guard.len()), message))
}
