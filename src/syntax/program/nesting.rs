//! Gives each annotation to the command or the block that it belongs to.

use super::annotations::{Annotations, MOST_NESTED, Note, too_deep};
use super::tree::{Annotation, Block, Command, Line, Triple, Written};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::term::{Sort, Term, Terms, deeper};
use crate::syntax::phrase::{Branch, Parse, Reader};
use crate::syntax::word_length;

const MOST_COMMANDS: usize = 100_000;

/// The program that was read, unless it is beyond the limits. A note that is out of place is a fault.
pub fn triple(
    reader: &Reader,
    source: &Source,
    annotations: &mut Annotations,
    parse: &Parse,
    [before, after]: [Annotation; 2],
    remarks: &mut Vec<Fault>,
) -> Option<Triple> {
    let first = annotations.notes.first_entry().filter(|first| *first.key() < parse.root().span().start as usize);
    let measure = match first.filter(|first| matches!(first.get().0, Note::Variant(_))).map(|first| first.remove()) {
        Some((Note::Variant(measure), _)) => Some(measure),
        _ => None,
    };
    let total = annotations.total;
    let mut nester =
        Nester { terms: reader.terms, source, annotations, remarks, end: after.span.start as usize, count: 0 };
    let mut body = nester.block(parse.root(), None, 0).map_err(|fault| nester.annotations.fail(fault)).ok()?;
    nester.take(usize::MAX, Some(&mut body.lines), None);
    Some(Triple { total, before, measure, body, after })
}

struct Nester<'n, 'a> {
    terms: &'n Terms,
    source: &'n Source,
    annotations: &'n mut Annotations<'a>,
    remarks: &'n mut Vec<Fault>,
    /// Where the postcondition starts.
    end: usize,
    count: usize,
}

impl Nester<'_, '_> {
    fn is_of(&self, branch: Branch, sort: Sort) -> bool {
        branch.term().is_some_and(|term| self.terms.sorts(term).contains(sort))
    }

    fn is_command(&self, branch: Branch) -> bool {
        self.is_of(branch, self.annotations.dialect.blocks.sort)
    }

    /// Whether a command with these parts is only a sequence, or only brackets.
    fn is_sequence(&self, whole: Branch, parts: &[Branch]) -> bool {
        let mut phrases = parts.iter().filter(|part| part.term().is_some());
        match (parts, self.annotations.dialect.blocks.separator_token) {
            ([first, token, second], Some(separator)) if self.is_command(*first) && self.is_command(*second) => {
                let spellings = &self.annotations.dialect.grammar.token(separator).spellings;
                token.is_implied() || spellings.iter().any(|own| own == self.source.slice(token.span()))
            }
            _ => matches!((phrases.next(), phrases.next()), (Some(only), None) if only.term() == whole.term()),
        }
    }

    /// Gives away the notes before `end`: the assertions to `lines`, and the clauses to `command`.
    fn take(&mut self, end: usize, mut lines: Option<&mut Vec<Line>>, mut command: Option<&mut Command>) {
        while let Some(entry) = self.annotations.notes.first_entry().filter(|entry| *entry.key() < end) {
            let (at, (note, _)) = entry.remove_entry();
            let word = &self.annotations.text[at..at + word_length(&self.annotations.text[at..])];
            let misplaced = |message: String| Fault::error(Code::Syntax, Span::new(at, at + word.len()), message);
            match (note, lines.as_deref_mut(), command.as_deref_mut()) {
                (Note::Assertion(assertion), Some(lines), _) => lines.push(Line::Assertion(assertion)),
                (Note::Assertion(Annotation { span, .. }), ..) => {
                    self.annotations.fail(Fault::error(
                        Code::Syntax,
                        span,
                        "an assertion cannot stand inside a command",
                    ));
                }
                (Note::Invariant(invariant), _, Some(command)) => command.invariants.push(invariant),
                (Note::Variant(measure), _, Some(Command { variant: variant @ None, .. })) => *variant = Some(measure),
                (Note::Variant(_), _, Some(_)) => self.annotations.fail(
                    misplaced("this loop has a variant already".to_owned())
                        .help("write the components of one variant with commas between them"),
                ),
                _ => self.annotations.fail(
                    misplaced(format!("this `{word}` belongs to no loop"))
                        .help("a loop's clauses stand before its body: `while … invariant { … } variant { … } do …`"),
                ),
            }
        }
    }

    /// `owner` is the command that gets the clauses before the block's first command.
    fn block(&mut self, whole: Branch, mut owner: Option<&mut Command>, depth: usize) -> Result<Block, Fault> {
        let (mut lines, mut pending) = (Vec::new(), vec![(whole, depth)]);
        while let Some((branch, depth)) = pending.pop() {
            let (span, parts) = (branch.span(), branch.parts());
            if depth > MOST_NESTED {
                return Err(too_deep(Span { end: span.start + 1, ..span }));
            } else if branch.term().is_some() && self.is_sequence(branch, &parts) {
                let is_bracketed = parts[0].term().is_none() && !parts[0].is_implied();
                pending.extend(parts.into_iter().rev().map(|part| (part, depth + usize::from(is_bracketed))));
                continue;
            }
            self.take(span.start as usize, Some(&mut lines), owner.as_deref_mut());
            if let Some(term) = branch.term() {
                owner = None;
                lines.push(Line::Command(deeper(|| self.command(term, span, parts, depth))?));
            }
        }
        Ok(Block { term: whole.term().unwrap_or(Term::NIL), lines })
    }

    fn command(&mut self, term: Term, span: Span, mut pending: Vec<Branch>, depth: usize) -> Result<Command, Fault> {
        self.count += 1;
        if self.count > MOST_COMMANDS {
            let message = format!("this program has more than the limit of {MOST_COMMANDS} commands");
            return Err(Fault::error(Code::Limit, span, message));
        }
        let dialect = self.annotations.dialect;
        let mut command =
            Command { term, span, blocks: Vec::new(), phrases: Vec::new(), invariants: Vec::new(), variant: None };
        let (mut keyword, mut last) = (pending.first().map_or(span, |first| first.span()), None);
        pending.reverse();
        while let Some(part) = pending.pop() {
            let (start, end) = (part.span().start as usize, part.span().end as usize);
            if self.is_command(part) {
                let opening =
                    self.annotations.notes.range(..start).find(|(_, (note, _))| matches!(note, Note::Assertion(_)));
                let opening = opening.map(|(&at, _)| at);
                let block = self.block(part, Some(&mut command).filter(|own| own.blocks.is_empty()), depth + 1)?;
                command.blocks.push(block);
                last = Some((part, opening));
                continue;
            }
            // The assertions between a block and the token after it end that block.
            match (last.take(), command.blocks.is_empty()) {
                (Some(_), _) => self.take(start, command.blocks.last_mut().map(|block| &mut block.lines), None),
                (None, is_first) => self.take(start, None, Some(&mut command).filter(|_| is_first)),
            }
            match part.term() {
                Some(term) if self.is_of(part, dialect.expression) || self.is_of(part, dialect.assertion) => {
                    command.phrases.push(Written { term, span: part.span() });
                    self.take(end, None, None);
                }
                Some(_) => pending.extend(part.parts().into_iter().rev()),
                None if !command.blocks.is_empty() && !part.is_implied() => keyword = part.span(),
                None => {}
            }
        }
        let is_closed = |body: Branch| body.parts().last().is_some_and(|token| token.is_implied());
        if let (Some((body, opening)), Some(block)) =
            (last.filter(|&(body, _)| !is_closed(body)), command.blocks.last_mut())
        {
            self.by_layout(body, opening, keyword, &mut block.lines);
        } else if command.blocks.is_empty() && (!command.invariants.is_empty() || command.variant.is_some()) {
            self.annotations.fail(Fault::error(
                Code::Syntax,
                span,
                "this command is no loop, so it has no invariant or variant",
            ));
        }
        Ok(command)
    }

    /// Gives the body that ends a command the assertions after it, if an `else` follows them or the layout says so.
    /// Otherwise they come after the command. `opening` is where the body's first assertion is, if it starts with one.
    fn by_layout(&mut self, body: Branch, opening: Option<usize>, keyword: Span, lines: &mut Vec<Line>) {
        let (notes, end) = (&*self.annotations, body.span().end as usize);
        let indentation = notes.indentation(opening.unwrap_or(body.span().start as usize));
        let is_deeper = indentation.is_some_and(|own| own >= self.source.position(keyword.start).column);
        // Those that inner bodies have not taken, and what comes after them.
        let (mut run, mut next) = (Vec::new(), notes.next(end));
        let is_adjacent = notes.notes.contains_key(&next) && notes.indentation(next).is_none();
        for (&at, (note, end)) in notes.notes.iter().take(MOST_NESTED) {
            let is_next = at == next || run.is_empty() && lines.last().is_some_and(|line| follows(notes, line, at));
            if !is_next || !matches!(note, Note::Assertion(_)) {
                break;
            }
            run.push(at);
            next = notes.next(*end);
        }
        let word = &notes.text[next..next + word_length(&notes.text[next..])];
        let is_continued = !run.is_empty() && notes.dialect.is_continuation(word);
        let ends_outline = opening.is_some() && is_adjacent && (run.len() > 1 || next == self.end);
        let belongs = |&(number, &at): &(usize, &usize)| {
            is_continued || is_deeper && notes.indentation(at) >= indentation || number == 0 && ends_outline
        };
        let last = run.iter().enumerate().take_while(belongs).last().map(|(_, &at)| at);
        if body.parts().first().is_none_or(|first| first.term().is_some()) || !self.is_sequence(body, &body.parts()) {
            let after = if last.is_some() && last == run.last().copied() || run.is_empty() { next } else { end };
            self.misleading_indentation(keyword, indentation, after);
        }
        if let Some(last) = last {
            self.take(last + 1, Some(lines), None);
        }
    }

    /// Warns if the command after a body with no brackets, which ends before `at`, is indented as if it were part of it.
    /// `own` is the body's indentation, if it starts a line.
    fn misleading_indentation(&mut self, keyword: Span, own: Option<usize>, at: usize) {
        let notes = &*self.annotations;
        let separator = notes.dialect.separator().filter(|own| notes.text[at..].starts_with(own));
        let next = notes.next(at + separator.map_or(0, str::len));
        let rest = &notes.text[next..];
        let word = &rest[..word_length(rest).max(rest.chars().next().map_or(0, char::len_utf8))];
        let is_command = next < self.end && !notes.notes.contains_key(&next) && notes.starts.contains(&next);
        let is_closing = [")", "}", "["].contains(&word)
            || notes.dialect.blocks.ending(notes.text, next).is_some()
            || notes.dialect.is_continuation(word);
        let Some(indentation) = notes.indentation(next).filter(|_| is_command && !is_closing) else { return };
        let before = notes.text[..keyword.start as usize].rsplit('\n').next().unwrap_or_default();
        let is_misleading = match own {
            Some(own) => own > before.len() - before.trim_start().len() && indentation >= own,
            None => indentation > before.chars().count(),
        };
        if is_misleading && self.remarks.last().is_none_or(|last| last.span != notes.span(word)) {
            let message = format!("this command is not part of the `{}` above it", self.source.slice(keyword));
            let warning = Fault::warning(Code::Indentation, notes.span(word), message);
            self.remarks.push(warning.help("put round brackets around commands that belong together"));
        }
    }
}

/// Whether the note at `at` comes straight after an assertion that ends this line, or a block in it.
fn follows(notes: &Annotations, mut line: &Line, at: usize) -> bool {
    loop {
        match line {
            Line::Assertion(last) => {
                let between = &notes.text[(last.justification.unwrap_or(last.span).end as usize).min(at)..at];
                return between.trim_start().trim_start_matches(['-', '>']).trim_start().is_empty();
            }
            Line::Command(command) => match command.blocks.last().and_then(|block| block.lines.last()) {
                Some(inner) => line = inner,
                None => return false,
            },
        }
    }
}
