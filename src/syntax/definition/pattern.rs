//! Phrases with metavariables, as rules and equations have them.

use indexmap::IndexMap;

use super::implied::{Implied, Indexes};
use super::lexemes;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Class, Condition, Expr, Function, Grammar, Test, Variable, stem};
use crate::kernel::term::{Head, NameKind, Sort, Term, Terms};
use crate::syntax::phrase::{Describe, Misreading, Parser, Printer, Reader, Vocabulary};
use crate::syntax::{is_word, word_length, words};

/// The most bytes in a pattern or a side condition, and the most nodes in a pattern. The kernel
/// walks both by plain recursion.
pub const MAX_SIZE: usize = 1000;

/// The metavariables of one rule or equation. A fault's spans count from the start of its text.
pub struct Patterns<'a> {
    pub grammar: &'a Grammar,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub functions: &'a IndexMap<String, Function>,

    pub variables: Vec<Variable>,
    /// What the patterns so far leave implicit.
    pub implied: Vec<Implied>,
    pub describe: Describe,
    pub vocabulary: Vocabulary,
    /// How many parts have been replaced by words.
    pub spliced: usize,
    /// The elements that stand for several, in the pattern that is being read.
    pub spreads: Vec<(Term, Spread)>,
}

/// What stands for several elements of a list.
#[derive(Clone)]
pub enum Spread {
    List(Term),
    Ellipsis { text: String, element: Term, indexes: Indexes, inner: Vec<Implied> },
}

/// How much of the notation for patterns a reading may use. A text has the first reading that it can have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    /// The language's own, and `e[v/x]`.
    Plain,
    /// Also look-ups, calls, contexts, ellipses and the other ways to write a substitution.
    Embedded,
    /// Also lists among the elements of a list.
    Split,
}

impl Patterns<'_> {
    /// The variable that a word stands for, if it is a metavariable.
    pub fn variable(&mut self, word: &str) -> Option<Term> {
        if let Some(at) =
            self.variables.iter().position(|variable| variable.name == word && variable.computed.is_none())
        {
            return Some(self.terms.var(at as u32, self.variables[at].sort));
        }
        if !is_word(word) || self.parser.is_keyword(word) {
            return None;
        }
        let sort = self.grammar.metavariable(word)?;
        self.defined(word).is_none().then(|| self.declare(word, sort))
    }

    /// The phrase that a word stands for, as that of a `def` or a `given` does.
    pub fn defined(&mut self, word: &str) -> Option<Term> {
        Some(self.vocabulary.get(self.terms.symbol(word))?.first()?.1)
    }

    /// [`Patterns::defined`], if the word's text could be read in just one way.
    pub fn only_meaning(&mut self, word: &str) -> Option<Term> {
        let readings = self.vocabulary.get(self.terms.symbol(word))?;
        (readings.len() == 1).then(|| readings[0].1)
    }

    /// Makes a word a metavariable.
    pub fn declare(&mut self, word: &str, sort: Sort) -> Term {
        let (variable, symbol) = (self.add(word.to_owned(), sort, None), self.terms.symbol(word));
        self.vocabulary.define_phrase(self.terms, symbol, variable);
        variable
    }

    pub fn add(&mut self, name: String, sort: Sort, computed: Option<Term>) -> Term {
        self.variables.push(Variable { name, sort, computed });
        self.terms.var(self.variables.len() as u32 - 1, sort)
    }

    /// A new metavariable, which is shown as `text`.
    pub fn stand_in(&mut self, text: &str, sort: Sort) -> Term {
        let itself = self.terms.var(self.variables.len() as u32, sort);
        self.add(text.split_whitespace().collect::<Vec<_>>().join(" "), sort, Some(itself))
    }

    pub fn narrowest_sort(&self, phrase: Term) -> Option<Sort> {
        self.terms.sorts(phrase).iter().max_by_key(|sort| self.terms.signature().above[sort.index()].iter().count())
    }

    /// What `read` gives, with what that leaves implicit.
    pub fn apart<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<(T, Vec<Implied>), Fault> {
        let outer = std::mem::take(&mut self.implied);
        let read = read(self);
        let inner = std::mem::replace(&mut self.implied, outer);
        Ok((read?, inner))
    }

    pub fn is_map(&self, phrase: Term) -> bool {
        let is_map = |class: &Class| matches!(class, Class::Map { .. });
        match self.terms.head(phrase) {
            Head::Var(_, sort) | Head::Given(_, sort) => self.grammar.sort(sort).classes.iter().any(is_map),
            head => head == Head::Map,
        }
    }

    /// Reads a phrase of this sort, or of whichever sort it has.
    pub fn read(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let whole = Span::new(0, text.len());
        let too_long =
            || Fault::error(Code::Limit, whole, format!("a phrase in a definition may have at most {MAX_SIZE} parts"));
        if text.len() > MAX_SIZE {
            return Err(too_long());
        } else if (sort.is_none() || self.vocabulary.closed)
            && let Some(variable) = self.variable(text.trim())
            && sort.is_none_or(|sort| matches!(self.terms.head(variable), Head::Var(_, own) if own == sort))
        {
            return Ok(variable);
        }
        let mut furthest: Option<Fault> = None;
        // Where any word may be a name, the plain reading of `f(e)` could be an application.
        let mut notations = match self.vocabulary.closed {
            true => [Notation::Plain, Notation::Embedded, Notation::Split].into_iter(),
            false => [Notation::Embedded, Notation::Plain, Notation::Split].into_iter(),
        };
        if self.vocabulary.closed && self.has_call(text) {
            notations.next();
        }
        let phrase = loop {
            let Some(notation) = notations.next() else { return Err(furthest.unwrap_or_else(too_long)) };
            match self.apart(|patterns| patterns.read_in(notation, text, sort)) {
                Ok((phrase, implied)) => {
                    self.implied.extend(implied);
                    break phrase;
                }
                // A notation that is recognised and misused says more than the place where the grammar gave up.
                Err(fault) if fault.code == Code::DefinitionCondition => return Err(fault),
                Err(fault) if furthest.as_ref().is_none_or(|best| best.span.start < fault.span.start) => {
                    furthest = Some(fault)
                }
                Err(_) => {}
            }
        };
        let (mut pending, mut size) = (vec![phrase], 0);
        while let Some(part) = pending.pop().filter(|_| size <= MAX_SIZE) {
            pending.extend(self.terms.args(part));
            size += 1;
        }
        if size > MAX_SIZE { Err(too_long()) } else { Ok(phrase) }
    }

    /// Whether the text has a function's name that can be nothing else, and so has no plain reading.
    fn has_call(&self, text: &str) -> bool {
        words(text).any(|(at, word)| {
            text[at + word.len()..].starts_with('(')
                && self.functions.contains_key(word)
                && !self.parser.is_keyword(word)
                && self.grammar.metavariable(word).is_none()
        })
    }

    /// Reads a phrase of whichever sort it has, or of the `likely` one if it could be of several.
    pub fn read_likely(&mut self, text: &str, likely: Option<Sort>) -> Result<Term, Fault> {
        // To try every sort is slow, and comes to the same if the likely one has a reading.
        let is_list = |sort: Sort| self.grammar.sort(sort).classes.iter().any(|own| matches!(own, Class::List { .. }));
        if self.vocabulary.closed
            && likely.is_some_and(|sort| !is_list(sort))
            && !is_word(text.trim())
            && let Ok(phrase) = self.read(text, likely)
        {
            return Ok(phrase);
        }
        match self.read(text, None) {
            Err(fault) if is_ambiguity(&fault) && likely.is_some() => self.read(text, likely).map_err(|_| fault),
            read => read,
        }
    }

    /// Reads a pattern in which a word in double quotes is that very name, as in `"fact"(e)`.
    pub fn read_with_names(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let mut respelt = text.to_owned();
        for lexeme in lexemes::split(text).iter().filter(|lexeme| lexeme.is_quoted() && is_word(lexeme.text)) {
            let symbol = self.terms.symbol(lexeme.text);
            let kinds = self.grammar.name_prefixes.iter().zip(0..).filter(|(prefix, _)| prefix.is_none());
            let names = kinds.map(|(_, kind)| Term::name(NameKind(kind), symbol));
            let readings = names.map(|name| (self.terms.sorts(name), name)).collect();
            // A word of the same length stands in for it, so that no place moves.
            let word = format!("${}_", lexeme.text);
            self.vocabulary.define(self.terms.symbol(&word), readings);
            respelt.replace_range(Span::of(lexeme.written, text).range(), &word);
        }
        self.read_plain(&respelt, sort)
    }

    /// Reads what is substituted for a name.
    pub fn read_for(&mut self, text: &str, name: Term) -> Result<Term, Fault> {
        let widest = Printer::new(self.grammar, self.terms).widest_sort(name);
        self.read_likely(text, Some(widest))
    }

    fn read_in(&mut self, notation: Notation, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let outer = std::mem::take(&mut self.spreads);
        let phrase = self.splice(text, notation).and_then(|spliced| {
            let usual = (notation == Notation::Split).then(|| self.spread_lists(&spliced));
            let phrase = self.parse(&spliced, sort);
            if let Some(usual) = usual {
                self.vocabulary = usual;
            }
            self.gather(phrase?, sort, Span::new(0, text.len()))
        });
        self.spreads = outer;
        phrase
    }

    /// Reads by the grammar alone. Even where any other word may be a name, a variable is not one.
    pub fn parse(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let read = self.parse_freely(text, sort);
        if self.vocabulary.closed {
            return read;
        }
        let is_named = |terms: &Terms, phrase: Term, word: &str| {
            terms
                .parts(phrase)
                .any(|part| matches!(terms.head(part), Head::Name(_, own) if *terms.spelling(own) == *word))
        };
        // A word that starts with `$` is never a name, so each variable in doubt is spelt as one for a second reading.
        let (mut respelt, mut done, mut first) = (String::new(), 0, None);
        for (at, word) in words(text) {
            let is_in_doubt = read.as_ref().map_or_else(is_ambiguity, |&phrase| is_named(self.terms, phrase, word));
            if is_in_doubt
                && let Some(variable) = self.defined(word)
                && let Head::Var(number, own) = self.terms.head(variable)
                && !word.starts_with('$')
            {
                let symbol = self.terms.symbol(&format!("$v{number}"));
                self.vocabulary.define_phrase(self.terms, symbol, variable);
                respelt += &format!("{}$v{number}", &text[done..at]);
                done = at + word.len();
                first.get_or_insert((at, word, own));
            }
        }
        let Some((at, word, own)) = first else { return read };
        self.parse_freely(&(respelt + &text[done..]), sort).or_else(|second| {
            read?;
            let span = Span::new(at, at + word.len());
            Err(if is_ambiguity(&second) {
                second.moved_to(Span::new(0, text.len()))
            } else {
                Fault::error(
                    Code::DefinitionSyntax,
                    span,
                    format!("`{word}` is a variable, so it cannot be read as a name"),
                )
                .help(format!("`{word}` stands for {}", self.grammar.describe(own)))
            })
        })
    }

    fn parse_freely(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let Patterns { grammar, parser, terms, vocabulary, .. } = self;
        let mut reader = Reader { grammar, parser, terms, vocabulary, unknowns: false };
        let read = match sort {
            Some(sort) => reader.read(text, sort),
            None => reader.readings(text).and_then(|readings| match readings[..] {
                [(_, first), (_, second), ..] => {
                    Err(Misreading::Ambiguous { first, second, span: Span::new(0, text.len()) })
                }
                _ => Ok(readings[0].1),
            }),
        };
        read.map_err(|misreading| self.fault(misreading, text))
    }

    fn fault(&mut self, misreading: Misreading, text: &str) -> Fault {
        let at = misreading.progress().min(text.len());
        let word = &text[at..at + word_length(&text[at..])];
        if !word.is_empty()
            && !word.starts_with('$')
            && !self.parser.is_keyword(word)
            && self.variable(word).or_else(|| self.defined(word)).is_none()
        {
            return self.unknown_word(word, Span::new(at, at + word.len()));
        }
        let Patterns { grammar, parser, terms, vocabulary, describe, .. } = self;
        let mut fault =
            describe(&mut Reader { grammar, parser, terms, vocabulary, unknowns: false }, misreading, text, 0);
        // What helps a student with a proof is beside the point here.
        if fault.code == Code::Syntax && fault.fix.is_none() {
            let found = text.get(fault.span.start as usize..fault.span.end as usize).unwrap_or_default();
            let help = match self.variables.iter().find(|variable| variable.name == found) {
                Some(variable) => format!("`{found}` stands for {}", self.grammar.describe(variable.sort)),
                None => format!("no alternative or judgement has the token {}", quoted(found)),
            };
            let is_replaced = |line: &&mut String| line.contains("stands for") || line.contains("this language has no");
            for line in fault.help.iter_mut().filter(is_replaced) {
                line.clone_from(&help);
            }
        }
        fault.code = if fault.code == Code::Ambiguous { Code::DefinitionGrammar } else { Code::DefinitionSyntax };
        fault
    }

    pub fn unknown_word(&self, word: &str, span: Span) -> Fault {
        let stems: Vec<&str> = self.grammar.sorts.iter().flat_map(|sort| &sort.stems).map(String::as_str).collect();
        let keywords = self.grammar.tokens.iter().map(|token| token.text()).filter(|text| word_length(text) > 1);
        let known = self.variables.iter().map(|variable| variable.name.as_str()).chain(stems.clone()).chain(keywords);
        Fault::error(Code::DefinitionName, span, format!("{} is neither a metavariable nor a keyword", quoted(word)))
            .suggest(span, word, known.filter(|_| stem(word).chars().count() > 1))
            .hints(
                self.parser
                    .is_keyword(stem(word))
                    .then(|| format!("no sort declares `{}`, so the grammar has it as a keyword", stem(word))),
            )
            .help(format!("a metavariable is {}, perhaps with digits or primes after it", listed(&stems, "or")))
    }

    /// The pattern with a new metavariable for each part that is computed, and a condition for it.
    pub fn lift(&mut self, pattern: Term) -> Term {
        if !self.terms.computes(pattern) {
            let arguments: Vec<Term> = self.terms.args_of(pattern).iter().map(|&part| self.lift(part)).collect();
            return self.terms.rebuild(pattern, &arguments);
        }
        let text = Printer::new(self.grammar, self.terms).with_variables(&self.variables).text(pattern);
        let firsts = std::iter::successors(Some(pattern), |&part| self.terms.args(part).first().copied());
        let sort = firsts.filter_map(|part| self.narrowest_sort(part)).next();
        let variable = self.add(text.clone(), sort.unwrap_or(Sort::JUDGEMENT), Some(pattern));
        self.implied.push(Implied::Condition(Condition {
            test: Test::Matches(variable, Expr::Phrase(pattern)),
            text,
            message: None,
        }));
        variable
    }

    /// Reads a pattern that may only be matched against.
    pub fn read_plain(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let pattern = self.read(text, sort)?;
        if !self.implied.is_empty() {
            let message = "a look-up, a call, a context or a split list cannot stand here";
            return Err(Fault::error(Code::DefinitionCondition, Span::new(0, text.len()), message));
        } else if self.terms.is_computed(pattern) {
            let message = "a substitution, or a map or set with metavariables, cannot stand here";
            return Err(Fault::error(Code::DefinitionCondition, Span::new(0, text.len()), message));
        }
        Ok(pattern)
    }
}

/// Whether a pattern was refused because it has two readings.
pub fn is_ambiguity(fault: &Fault) -> bool {
    fault.code == Code::DefinitionGrammar
}
