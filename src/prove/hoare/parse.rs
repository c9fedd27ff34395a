//! Reads an annotated program.
//!
//! This file knows the commands that can hold annotations: sequences, `if` and `while`. Every
//! assertion, guard and simple command in them is read by the language's own grammar.

use indexmap::IndexSet;

use super::assertions::PhraseKind;
use super::program::{Command, LoopHead, Point, PointId, Program, Variant, Written};
use super::scan::{Cursor, KEYWORDS, inside};
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::{Term, deeper};
use crate::solver::{Operator, Sort as Type};
use crate::syntax::{is_word_char, words};

const MOST_NESTED: usize = 500;
const MOST_COMMANDS: usize = 100_000;

type Parsed<T = ()> = Result<T, Fault>;

impl Verifier<'_> {
    /// The program in `body`. Its holes and the warnings about it are added to `remarks`.
    pub(super) fn read_program(&mut self, name: Span, body: Span, remarks: &mut Vec<Fault>) -> Parsed<Program> {
        self.require(&Operator::all().collect::<Vec<_>>(), "annotated programs", name)?;
        let mut cursor = Cursor::new(self.source, body);
        let total = cursor.peek() == "[";
        if !total && cursor.peek() != "{" {
            let place = if cursor.peek().is_empty() { name } else { cursor.place() };
            return Err(Fault::error(Code::Syntax, place, "a program starts with its precondition")
                .help("write `{ true }` if it needs none"));
        }
        let first = cursor.bracketed()?;
        let program = Program { total, points: Vec::new(), body: Vec::new(), variables: Vec::new() };
        let mut reader =
            ProgramReader { verifier: self, cursor, program, remarks, phrases: Vec::new(), depth: 0, count: 0 };
        reader.whole(first)?;
        Ok(reader.finish())
    }
}

struct ProgramReader<'r, 'a> {
    verifier: &'r mut Verifier<'a>,
    cursor: Cursor<'a>,
    program: Program,
    remarks: &'r mut Vec<Fault>,
    /// Every phrase that has been read.
    phrases: Vec<Term>,
    depth: usize,
    count: usize,
}

impl ProgramReader<'_, '_> {
    fn whole(&mut self, first: Span) -> Parsed {
        let last = self.cursor.last_bracketed().ok_or_else(|| self.no_postcondition())?;
        if self.verifier.source.slice(last).starts_with('[') != self.program.total {
            return Err(Fault::error(
                Code::Syntax,
                last,
                "the program must end with a postcondition in the same brackets as its precondition",
            )
            .help("`{ … }` asks for partial correctness, and `[ … ]` for total correctness"));
        }
        // The precondition is in the block for a while, since a loop may take it as its invariant.
        let mut body = vec![Command::Assert(self.assertion(first)?)];
        self.sequence(&mut body)?;
        if !self.cursor.peek().is_empty() {
            return Err(self.cursor.unexpected("`;` or the postcondition"));
        }
        self.program.body = body.split_off(1);
        self.assertion(last).map(drop)
    }

    fn no_postcondition(&self) -> Fault {
        let (source, end) = (self.verifier.source, self.cursor.rest().end as usize);
        let (open, close) = if self.program.total { ('[', ']') } else { ('{', '}') };
        let tail = source.slice(self.cursor.rest()).rsplit(close).next().unwrap_or_default().trim_start();
        let fault = |span| Fault::error(Code::Syntax, span, "a program ends with its postcondition");
        if let Some(at) = tail.find(open) {
            Fault::error(Code::Syntax, source.span(&tail[at..=at]), format!("this `{open}` is never closed"))
        } else if tail.starts_with("by ") {
            fault(source.span(tail)).help("it names no rules: leave this out, or start the item with `proof`")
        } else {
            let last = source.text()[..end].char_indices().next_back().map_or(0, |(at, _)| at);
            fault(Span::new(last, end)).help(format!("add `{open} … {close}` after this"))
        }
    }

    /// Gives each variant its variable, now that all the others are known.
    fn finish(mut self) -> Program {
        let variables: IndexSet<Term> =
            self.phrases.iter().flat_map(|&phrase| self.verifier.variables(phrase)).collect();
        self.program.variables = variables.into_iter().collect();
        for head in self.program.points.iter_mut().filter_map(|point| point.head.as_mut()) {
            if let (Some(variant), Some(kind)) = (&mut head.variant, self.verifier.name_kind()) {
                let like = Term::name(kind, self.verifier.terms.symbol("old"));
                variant.old = self.verifier.terms.fresh(like, &self.phrases);
                self.phrases.push(variant.old);
            }
        }
        self.program
    }

    fn at_assertion(&self, cursor: &Cursor<'_>) -> bool {
        cursor.peek() == "{" || (self.program.total && cursor.peek() == "[")
    }

    /// Commands and assertions, up to a closing bracket or the end.
    fn sequence(&mut self, block: &mut Vec<Command>) -> Parsed {
        let (mut is_empty, mut is_separated) = (true, true);
        loop {
            match self.cursor.peek() {
                _ if self.at_assertion(&self.cursor) => self.assertions(block, |_, _| true)?,
                "" | ")" if !is_empty => return Ok(()),
                ";" if !is_empty => _ = self.cursor.advance(),
                "else" if !is_empty => {
                    return Err(Fault::error(Code::Syntax, self.cursor.place(), "this `else` belongs to no `if`")
                        .help("a `;` ends the `if`: leave it out, or put the `then` branch in round brackets"));
                }
                _ if is_separated => {
                    self.command(block)?;
                    (is_empty, is_separated) = (false, false);
                    continue;
                }
                _ => return Err(self.cursor.unexpected("`;`")),
            }
            is_separated = true;
        }
    }

    /// The assertions that come next, for as long as `belongs` says of the text from each on.
    fn assertions(&mut self, block: &mut Vec<Command>, belongs: impl Fn(&Self, Cursor<'_>) -> bool) -> Parsed {
        while self.at_assertion(&self.cursor) && belongs(self, self.cursor) {
            let brackets = self.cursor.bracketed()?;
            block.push(Command::Assert(self.assertion(brackets)?));
        }
        Ok(())
    }

    fn assertion(&mut self, brackets: Span) -> Parsed<PointId> {
        let assertion = self.annotation(brackets, PhraseKind::Assertion)?.map(|written| written.term);
        Ok(self.point(Point { assertion, span: brackets, carried: Vec::new(), head: None }))
    }

    fn point(&mut self, point: Point) -> PointId {
        self.program.points.push(point);
        self.program.points.len() - 1
    }

    /// The phrase in some brackets, unless it is `?`.
    fn annotation(&mut self, brackets: Span, kind: PhraseKind) -> Parsed<Option<Written>> {
        match self.verifier.source.slice(inside(brackets)).trim() {
            "?" => {
                self.remarks.push(Fault::warning(Code::Hole, brackets, "this is still to be filled in"));
                Ok(None)
            }
            "" => Err(Fault::error(Code::Syntax, brackets, "there is nothing in these brackets")
                .help("write `?` to fill them in later")),
            text if text.contains(":=") => {
                Err(Fault::error(Code::Syntax, brackets, "these brackets hold a command, not an assertion")
                    .help("commands are grouped with round brackets: `( … )`"))
            }
            _ => self.phrase(inside(brackets), kind).map(Some),
        }
    }

    fn phrase(&mut self, span: Span, kind: PhraseKind) -> Parsed<Written> {
        let written = self.verifier.read_typed(span, kind)?;
        self.phrases.push(written.term);
        self.verifier.annotations.push((written.span, kind));
        Ok(written)
    }

    fn guard(&mut self) -> Parsed<Written> {
        let span = self.cursor.phrase("a guard", false)?;
        self.phrase(span, PhraseKind::Guard).map_err(|fault| {
            let text = self.verifier.source.slice(span);
            if text.contains(":=") {
                fault.help("is `then` or `do` missing after the guard?")
            } else if fault.code == Code::Syntax && self.verifier.read(span, PhraseKind::Assertion).is_ok() {
                Fault::error(Code::Syntax, span, "a guard may not have a quantifier or a conditional assertion")
            } else {
                self.misspelt_keyword(span, fault)
            }
        })
    }

    /// Adds to an unexplained fault in the text at `span` a word that was meant to end or start it.
    fn misspelt_keyword(&self, span: Span, fault: Fault) -> Fault {
        let source = self.verifier.source;
        let suspects =
            words(source.slice(span)).map(|(_, word)| word).filter(|word| word.len() > 3 && !KEYWORDS.contains(word));
        let nearby = suspects.take_while(|word| source.span(word).start <= fault.span.start).last();
        // A keyword is where the fault is, or just before it.
        let nearby = nearby.filter(|word| {
            source.span(word).end + 1 >= fault.span.start && source.slice(fault.span).starts_with(is_word_char)
        });
        match nearby.filter(|_| fault.code == Code::Syntax && fault.help.is_empty()) {
            Some("begin") => fault.help("there is no `begin … end`: commands are grouped with round brackets"),
            Some(word) => fault.suggest(source.span(word), word, KEYWORDS),
            None => fault,
        }
    }

    /// Keeps a program within the limits while `read` goes one level into it.
    fn nested(&mut self, place: Span, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        (self.depth, self.count) = (self.depth + 1, self.count + 1);
        if self.depth > MOST_NESTED {
            return Err(Fault::error(
                Code::Limit,
                place,
                format!("commands nest deeper than the limit of {MOST_NESTED}"),
            ));
        } else if self.count > MOST_COMMANDS {
            return Err(Fault::error(
                Code::Limit,
                place,
                format!("this program has more than the limit of {MOST_COMMANDS} commands"),
            ));
        }
        deeper(|| read(self))?;
        self.depth -= 1;
        Ok(())
    }

    fn command(&mut self, block: &mut Vec<Command>) -> Parsed {
        self.nested(self.cursor.place(), |this| match this.cursor.peek() {
            "(" => {
                let open = this.cursor.advance();
                this.sequence(block)?;
                if this.cursor.eat(")") {
                    Ok(())
                } else {
                    Err(Fault::error(Code::Syntax, open, "this `(` is never closed"))
                }
            }
            "if" => this.conditional(block),
            "while" => this.repetition(block),
            _ => this.simple(block),
        })
    }

    fn conditional(&mut self, block: &mut Vec<Command>) -> Parsed {
        let keyword = self.cursor.advance();
        let guard = self.guard()?;
        self.cursor.expect("then")?;
        let then = self.branch(keyword)?;
        let otherwise = if self.cursor.eat("else") {
            self.branch(self.cursor.last)?
        } else {
            vec![Command::Simple { term: self.verifier.make(Operator::Skip, &[]), update: None }]
        };
        block.push(Command::If { guard, then, otherwise });
        Ok(())
    }

    /// One command, with its assertions. Those after it are its own if an `else` follows them, or if
    /// the layout says so; otherwise they come after the `if` or `while` at `keyword`.
    fn branch(&mut self, keyword: Span) -> Parsed<Vec<Command>> {
        let (mut block, indentation) = (Vec::new(), self.cursor.indentation());
        self.assertions(&mut block, |_, _| true)?;
        let (is_outline, is_bare) = (!block.is_empty(), self.cursor.peek() != "(");
        self.command(&mut block)?;
        let end = self.cursor.last;
        let is_indented = |cursor: Cursor<'_>| indentation.is_some() && cursor.indentation() >= indentation;
        let is_deeper = indentation.is_some_and(|own| own >= self.verifier.source.position(keyword.start).column);
        self.assertions(&mut block, |this, mut cursor| {
            let (indented, is_adjacent) =
                (is_deeper && is_indented(cursor), cursor.last == end && cursor.indentation().is_none());
            let mut count = 0;
            while this.at_assertion(&cursor) && count < MOST_NESTED && cursor.bracketed().is_ok() {
                count += 1;
            }
            cursor.peek() == "else"
                || indented
                || (is_outline && is_adjacent && (count > 1 || cursor.peek().is_empty()))
        })?;
        if is_bare {
            self.misleading_indentation(keyword, indentation);
        }
        Ok(block)
    }

    /// Warns if the command after a branch with no brackets is indented as if it were part of it.
    /// `own` is the branch's indentation, if it starts a line.
    fn misleading_indentation(&mut self, keyword: Span, own: Option<usize>) {
        let (source, mut next) = (self.verifier.source, self.cursor);
        let is_command = next.eat(";") && !self.at_assertion(&next) && ![")", "else", ""].contains(&next.peek());
        let Some(indentation) = next.indentation().filter(|_| is_command) else { return };
        let before = source.text()[..keyword.start as usize].rsplit('\n').next().unwrap_or_default();
        let is_misleading = match own {
            Some(own) => own > before.len() - before.trim_start().len() && indentation >= own,
            None => indentation > before.chars().count(),
        };
        let is_new = self.remarks.last().is_none_or(|last| last.span != next.place());
        if is_misleading && is_new {
            let message = format!("this command is not part of the `{}` above it", source.slice(keyword));
            let warning = Fault::warning(Code::Indentation, next.place(), message);
            self.remarks.push(warning.help("put round brackets around commands that belong together"));
        }
    }

    fn repetition(&mut self, block: &mut Vec<Command>) -> Parsed {
        let keyword = self.cursor.advance();
        let guard = self.guard()?;
        let written = self.clause("invariant")?;
        let invariant = match written {
            Some(brackets) => self.assertion(brackets)?,
            None => self.inherited_invariant(block, keyword.to(guard.span)),
        };
        let variant = match self.clause("variant")? {
            Some(brackets) if self.program.total => self.annotation(brackets, PhraseKind::Expression)?,
            Some(brackets) => {
                let warning = Fault::warning(Code::Annotation, brackets, "this variant is not checked");
                self.remarks.push(warning.help("to ask for termination, put the first and last assertions in `[ … ]`"));
                None
            }
            None => self.no_variant(keyword.to(guard.span)),
        };
        let variant = variant.map(|measure| Variant { measure, old: Term::NIL });
        self.program.points[invariant].head = Some(LoopHead { guard, variant });
        self.cursor
            .expect("do")
            .map_err(|fault| fault.help("a loop is `while … invariant { … } variant { … } do …`"))?;
        let body = self.branch(keyword)?;
        block.push(Command::While { invariant, body });
        Ok(())
    }

    fn clause(&mut self, keyword: &str) -> Parsed<Option<Span>> {
        if !self.cursor.eat(keyword) {
            return Ok(None);
        }
        if self.at_assertion(&self.cursor) {
            self.cursor.bracketed().map(Some)
        } else {
            Err(self.cursor.unexpected("`{`"))
        }
    }

    /// The invariant of a loop that states none: the assertion just before it, or else a hole.
    fn inherited_invariant(&mut self, block: &[Command], head: Span) -> PointId {
        if let Some(&Command::Assert(before)) = block.last() {
            return self.point(self.program.points[before].clone());
        }
        self.remarks.push(
            Fault::warning(Code::Hole, head, "this loop has no invariant")
                .help("write `invariant { … }` before `do`, or an assertion just before the loop"),
        );
        self.point(Point { assertion: None, span: head, carried: Vec::new(), head: None })
    }

    fn no_variant(&mut self, head: Span) -> Option<Written> {
        if self.program.total {
            self.remarks.push(
                Fault::warning(Code::Hole, head, "this loop has no variant")
                    .help("write `variant { … }` before `do`: a number that falls in every round and is not negative"),
            );
        }
        None
    }

    fn simple(&mut self, block: &mut Vec<Command>) -> Parsed {
        let span = self.cursor.phrase("a command", self.program.total)?;
        let command = self.verifier.read(span, PhraseKind::Command).map_err(|fault| {
            let found = self.verifier.source.slice(fault.span);
            let advice = match found {
                _ if !fault.help.is_empty() => None,
                "fi" | "od" | "end" | "done" | "endif" => {
                    Some(format!("there is no `{found}`: commands are grouped with round brackets"))
                }
                "=" => Some("an assignment is written `x := e`".into()),
                _ => None,
            };
            self.missing_semicolon(span).unwrap_or_else(|| self.misspelt_keyword(span, fault.hints(advice)))
        })?;
        self.phrases.push(command.term);
        self.expand(command, block)
    }

    /// The error for a text that is a whole command up to the end of its first line.
    fn missing_semicolon(&mut self, span: Span) -> Option<Fault> {
        let source = self.verifier.source;
        let (line, rest) = source.slice(span).split_once('\n')?;
        let command =
            self.verifier.read(source.span(line), PhraseKind::Command).ok().filter(|_| rest.contains(":="))?;
        let end = Span { start: command.span.end, ..command.span };
        Some(Fault::error(Code::Syntax, command.span, "expected `;` after this command").fix(end, ";"))
    }

    /// Adds a command that the grammar read. An abbreviation or a notation may stand for any.
    fn expand(&mut self, command: Written, block: &mut Vec<Command>) -> Parsed {
        let Written { term, span } = command;
        let part = |term| Written { term, span };
        let inner =
            |this: &mut Self, term, block: &mut Vec<Command>| this.nested(span, |this| this.expand(part(term), block));
        let (operator, operands) = self.verifier.split(term).unzip();
        let update = match (operator, operands.as_deref().unwrap_or_default()) {
            (Some(Operator::Skip), _) => None,
            (Some(Operator::Assign), &[variable, value]) => Some((variable, value)),
            (Some(Operator::AssignCell), &[array, index, value]) => {
                Some((array, self.verifier.make(Operator::Store, &[array, index, value])))
            }
            (Some(Operator::Sequence), &[first, second]) => {
                return [first, second].into_iter().try_for_each(|term| inner(self, term, block));
            }
            (Some(Operator::If), &[guard, yes, no]) => {
                let (mut then, mut otherwise) = (Vec::new(), Vec::new());
                self.verifier.check_type(part(guard), PhraseKind::Command, Type::Bool)?;
                inner(self, yes, &mut then)?;
                inner(self, no, &mut otherwise)?;
                block.push(Command::If { guard: part(guard), then, otherwise });
                return Ok(());
            }
            (Some(Operator::While), &[guard, repeated]) => {
                let (invariant, mut body) = (self.inherited_invariant(block, span), Vec::new());
                self.verifier.check_type(part(guard), PhraseKind::Command, Type::Bool)?;
                self.no_variant(span);
                self.program.points[invariant].head = Some(LoopHead { guard: part(guard), variant: None });
                inner(self, repeated, &mut body)?;
                block.push(Command::While { invariant, body });
                return Ok(());
            }
            _ => {
                let message = format!("an annotated program cannot use {}", self.verifier.quote(term));
                return Err(Fault::error(Code::Annotation, span, message).help("write its derivation as a `proof`"));
            }
        };
        if let Some((variable, value)) = update {
            let alike = self.verifier.make(Operator::Equal, &[value, variable]);
            self.verifier.check_type(part(alike), PhraseKind::Command, Type::Bool)?;
        }
        block.push(Command::Simple { term, update });
        Ok(())
    }
}
