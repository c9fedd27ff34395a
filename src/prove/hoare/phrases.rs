//! Reads, builds and quotes the phrases of assertions and commands, in whatever grammar has them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Verifier;
use super::program::Written;
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::{Source, Span};
use crate::kernel::language::Class;
use crate::kernel::term::{Args, Head, NameKind, Sort, Term, deeper};
use crate::solver::{Misuse, Operator, Sort as Type};
use crate::syntax::phrase::{Printer, Reader};
use crate::syntax::{is_word_char, words};

/// Each variable that has been assigned, with its value in terms of the earlier ones.
pub(super) type Store = IndexMap<Term, Term, FxBuildHasher>;

/// What a piece of an item is read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PhraseKind {
    Assertion,
    Guard,
    Expression,
    Command,
}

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

    pub(super) fn sort(&self, kind: PhraseKind) -> Sort {
        let (operator, hole) = match kind {
            PhraseKind::Assertion => (Operator::And, 0),
            PhraseKind::Guard => (Operator::While, 0),
            PhraseKind::Expression => (Operator::Add, 0),
            PhraseKind::Command => (Operator::While, 1),
        };
        self.prover.operators().hole(operator, hole).unwrap_or(Sort::JUDGEMENT)
    }

    /// The kind of name that variables have.
    pub(super) fn name_kind(&self) -> Option<NameKind> {
        let classes = &self.language.grammar.sort(self.sort(PhraseKind::Expression)).classes;
        classes.iter().find_map(|class| if let Class::Name(kind) = class { Some(*kind) } else { None })
    }

    fn reader(&mut self) -> Reader<'_> {
        let Self { language, parser, terms, vocabulary, .. } = self;
        Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false }
    }

    pub(super) fn read(&mut self, span: Span, kind: PhraseKind) -> Result<Written, Fault> {
        let (source, sort) = (self.source, self.sort(kind));
        let text = source.slice(span).trim();
        let span = source.span(text);
        let mut reader = self.reader();
        let read = reader.read(text, sort).map_err(|misreading| reader.fault(misreading, text, span.start));
        Ok(Written { term: read.map_err(|fault| name_function(source, fault))?, span })
    }

    pub(super) fn caret_for_and(&mut self, phrase: Written, kind: PhraseKind) -> Option<Fault> {
        let (text, sort) = (self.source.slice(phrase.span), self.sort(kind));
        self.reader().caret_for_and(text, phrase.span, sort)
    }

    /// Reads a phrase and checks that it uses its names as the rest of the item does.
    pub(super) fn read_typed(&mut self, span: Span, kind: PhraseKind) -> Result<Written, Fault> {
        let phrase = self.read(span, kind)?;
        self.check_type(phrase, kind, if kind == PhraseKind::Expression { Type::Int } else { Type::Bool })?;
        Ok(phrase)
    }

    pub(super) fn check_type(&mut self, phrase: Written, kind: PhraseKind, sort: Type) -> Result<(), Fault> {
        let typed = self.prover.check_sort(self.terms, &mut self.typing, phrase.term, sort);
        typed.map_err(|misuse| match misuse {
            Misuse::Sort(part, ..) => {
                let place = self.locate(phrase.span, kind, part).unwrap_or(phrase.span);
                self.misuse(place, misuse)
            }
            _ => self.misuse(phrase.span, misuse),
        })
    }

    /// Where a part of the phrase at `span` is written, or the chain of comparisons that it is in.
    pub(super) fn locate(&mut self, span: Span, kind: PhraseKind, part: Term) -> Option<Span> {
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
                Fault::error(Code::Type, span, message)
                    .hints(is_name.then(|| "a variable is a number or an array, and the same one throughout".into()))
            }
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

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(&self.language.grammar, self.terms).naming(self.vocabulary).ascii(self.ascii)
    }

    pub(super) fn quote(&self, phrase: Term) -> String {
        self.printer().quote(phrase)
    }

    /// The caller has made sure that the language has the operator.
    pub(super) fn make(&mut self, operator: Operator, operands: &[Term]) -> Term {
        self.prover.operators().build(self.terms, operator, operands).expect("a required operator")
    }

    /// The conjunction of the parts, which is `true` if there are none.
    pub(super) fn all(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        parts.into_iter().reduce(|a, b| self.make(Operator::And, &[a, b])).unwrap_or(Term::TRUE)
    }

    pub(super) fn split(&self, phrase: Term) -> Option<(Operator, Args)> {
        self.prover.operators().read(self.terms, phrase)
    }

    pub(super) fn conjuncts(&self, assertion: Term) -> Vec<Term> {
        self.prover.operators().conjuncts(self.terms, assertion)
    }

    /// The variables that are free in a phrase. The names of functions are not among them.
    pub(super) fn variables(&mut self, phrase: Term) -> Vec<Term> {
        let mut names = self.terms.free_names(phrase).unwrap_or_default();
        names.retain(|&name| self.terms.sorts(name).contains(self.sort(PhraseKind::Expression)));
        names
    }

    /// The phrase with every variable of the store replaced by its value, all at once.
    pub(super) fn substitute(&mut self, phrase: Term, store: &Store) -> Term {
        if store.is_empty() { phrase } else { self.replace(phrase, store, &mut FxHashMap::default()) }
    }

    fn replace(&mut self, phrase: Term, store: &Store, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&result) = store.get(&phrase).or_else(|| done.get(&phrase)) {
            return result;
        }
        let mut safe = phrase;
        for bound in self.terms.bound_names(phrase).unwrap_or_default() {
            if store.contains_key(&bound) || store.values().any(|&value| self.terms.is_free(bound, value) != Ok(false))
            {
                let taken: Vec<Term> = store.iter().flat_map(|(&name, &value)| [name, value]).chain([safe]).collect();
                let fresh = self.terms.fresh(bound, &taken);
                safe = self.terms.rebind(safe, bound, fresh).ok().flatten().unwrap_or(safe);
            }
        }
        let mut arguments = self.terms.args_of(safe);
        for argument in &mut arguments {
            *argument = deeper(|| self.replace(*argument, store, done));
        }
        let result = self.terms.rebuild(safe, &arguments);
        done.insert(phrase, result);
        result
    }
}

fn a(sort: Type) -> &'static str {
    match sort {
        Type::Int => "a number",
        Type::Bool => "an assertion",
        Type::Array => "an array",
    }
}

/// Adds to a syntax error in an assertion the built-in function that its symbol usually means.
pub(crate) fn name_function(source: &Source, mut fault: Fault) -> Fault {
    let follows_operand = {
        let before = source.text()[..fault.span.start as usize].trim_end();
        let word = &before[before.trim_end_matches(is_word_char).len()..];
        before.ends_with([')', ']'])
            || !word.is_empty() && !["and", "or", "not", "if", "then", "else", "while"].contains(&word)
    };
    match source.slice(fault.span) {
        "!" if follows_operand => fault.help = vec!["`n!` is written `fact(n)`".to_owned()],
        "|" if !follows_operand => fault.help = vec!["`|n|` is written `abs(n)`".to_owned()],
        _ => {}
    }
    fault
}
