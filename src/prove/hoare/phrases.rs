//! Reads the phrases of assertions and commands, and checks their types.

use super::assertions::PhraseKind;
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::Span;
use crate::kernel::term::{Head, Term};
use crate::solver::{Misuse, Operator, Sort as Type};
use crate::syntax::phrase::Printer;
use crate::syntax::program::Written;
use crate::syntax::words;

impl Verifier<'_> {
    /// Refuses an item that needs operators which the language lacks.
    pub(super) fn require(&self, operators: &[Operator], item: &str, place: Span) -> Result<(), Fault> {
        if operators.iter().all(|&operator| self.prover.operators().has(operator)) && self.name_kind().is_some() {
            return Ok(());
        }
        let message = format!("the language `{}` has no {item}", self.language.name);
        Err(Fault::error(Code::Annotation, place, message)
            .help("they belong to `hoare`, and to languages that extend it"))
    }

    pub fn read(&mut self, span: Span, kind: PhraseKind) -> Result<Written, Fault> {
        let (source, sort) = (self.source, self.sort(kind));
        let text = source.slice(span).trim();
        let span = source.span(text);
        let (describe, mut reader) = (self.cx.describe, self.cx.reader());
        let read = reader.read(text, sort).map_err(|misreading| describe(&mut reader, misreading, text, span.start));
        Ok(Written { term: read?, span })
    }

    /// Reads a phrase and checks that it uses its names as the rest of the item does.
    pub(super) fn read_typed(&mut self, span: Span, kind: PhraseKind) -> Result<Written, Fault> {
        let phrase = self.read(span, kind)?;
        self.check_type(phrase, kind, if kind == PhraseKind::Expression { Type::Int } else { Type::Bool })?;
        Ok(phrase)
    }

    pub(super) fn check_type(&mut self, phrase: Written, kind: PhraseKind, sort: Type) -> Result<(), Fault> {
        let typed = self.cx.prover.check_sort(self.cx.terms, &mut self.typing, phrase.term, sort);
        typed.map_err(|misuse| match misuse {
            Misuse::Sort(part, ..) | Misuse::Compared(part) => {
                let place = self.locate(phrase.span, kind, part).unwrap_or(phrase.span);
                self.misuse(place, misuse)
            }
            _ => self.misuse(phrase.span, misuse),
        })
    }

    /// Where a part of the phrase at `span` is written, or the chain of comparisons that it is in.
    pub fn locate(&mut self, span: Span, kind: PhraseKind, part: Term) -> Option<Span> {
        let (text, sort) = (self.source.slice(span), self.sort(kind));
        let places = self.reader().locate(text, sort);
        let holds_it =
            |whole| self.terms.depth(whole) <= self.terms.depth(part) + 8 && self.conjuncts(whole).contains(&part);
        let (_, found) = places
            .iter()
            .find(|(term, _)| *term == part)
            .or_else(|| places.iter().find(|(term, _)| holds_it(*term)))?;
        Some(Span { start: span.start + found.start, end: span.start + found.end })
    }

    /// The error for a phrase, written at `span`, that is not a formula.
    pub fn misuse(&self, span: Span, misuse: Misuse) -> Fault {
        let text = self.source.slice(span);
        let call = |name: &str| {
            let is_call =
                |&(at, word): &(usize, &str)| word == name && text[at + word.len()..].trim_start().starts_with('(');
            words(text).find(is_call).map(|(_, word)| self.source.span(word))
        };
        let labelled = |code, name: &str, message: String| match call(name) {
            Some(place) => Fault::error(code, span, message).label(place, ""),
            None => Fault::error(code, span, message),
        };
        match misuse {
            Misuse::Sort(part, has, wanted) => {
                let message = format!("{} is {}, but {} is needed here", self.quote(part), a(has), a(wanted));
                let is_name = matches!(self.terms.head(part), Head::Name(..));
                Fault::error(Code::Type, span, message).hints(is_name.then(|| {
                    "a variable is a number, a truth value, an array or a matrix, and the same one throughout".into()
                }))
            }
            Misuse::Compared(part) => Fault::error(
                Code::Type,
                span,
                format!("{} is true or false, so `=` cannot compare it", self.quote(part)),
            )
            .help("write `<==>` between two assertions"),
            Misuse::UnknownFunction(name) => {
                let fault = labelled(Code::UnknownFunction, &name, format!("there is no function `{name}`"));
                let fault = fault.suggest(call(&name).unwrap_or(span), &name, self.prover.function_names());
                if fault.help.is_empty() {
                    fault.help("define it above, with `function` or `predicate`")
                } else {
                    fault
                }
            }
            Misuse::BrokenFunction(name) => {
                labelled(Code::UnknownFunction, &name, format!("this uses `{name}`, whose definition has an error"))
            }
            Misuse::Arity { function, expected, found } => labelled(
                Code::Type,
                &function,
                format!("`{function}` takes {}, not {found}", counted(expected, "argument")),
            ),
            Misuse::Foreign(part) => {
                Fault::error(Code::Type, span, format!("Z3 has no meaning for {}", self.quote(part))).help(
                    "it knows the operators of integers, arrays and logic, by the symbols that `hoare` has for them",
                )
            }
            Misuse::Arbitrary(part) => {
                Fault::error(Code::Arbitrary, span, format!("what this means depends on what {} is", self.quote(part)))
            }
        }
    }

    pub fn printer(&self) -> Printer<'_> {
        self.cx.printer().ascii(self.ascii)
    }

    pub fn quote(&self, phrase: Term) -> String {
        self.printer().quote(phrase)
    }
}

fn a(sort: Type) -> &'static str {
    match sort {
        Type::Int => "a number",
        Type::Bool => "an assertion",
        Type::Array => "an array",
        Type::Matrix => "a matrix",
    }
}
