//! Phrases with metavariables, as rules and equations have them.

use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Class, Condition, Expr, Grammar, Test, Variable, stem};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms};
use crate::syntax::phrase::{Describe, Misreading, Parser, Printer, Reader, Vocabulary};
use crate::syntax::word_length;
use crate::syntax::words::words;

/// The most bytes in a pattern or a side condition, and the most nodes in a pattern. The kernel
/// walks both by plain recursion.
pub const MAX_SIZE: usize = 1000;

/// The metavariables of one rule or equation. A fault's spans count from the start of its text.
pub struct Patterns<'a> {
    pub grammar: &'a Grammar,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub variables: Vec<Variable>,
    describe: Describe,
    vocabulary: Vocabulary,
    substitutions: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(grammar: &'a Grammar, parser: &'a mut Parser, terms: &'a mut Terms, describe: Describe) -> Patterns<'a> {
        let vocabulary = Vocabulary::closed();
        Patterns { grammar, parser, terms, variables: Vec::new(), describe, vocabulary, substitutions: 0 }
    }

    /// The variable that a word stands for, if it is a metavariable.
    pub fn variable(&mut self, word: &str) -> Option<Term> {
        if let Some(at) = self.variables.iter().position(|variable| variable.name == word) {
            return Some(self.terms.var(at as u32, self.variables[at].sort));
        }
        let sort = self.grammar.metavariable(word).filter(|_| !self.parser.is_keyword(word))?;
        let (variable, symbol) = (self.add(word.to_owned(), sort, None), self.terms.symbol(word));
        self.vocabulary.define_phrase(self.terms, symbol, variable);
        Some(variable)
    }

    fn add(&mut self, name: String, sort: Sort, computed: Option<Term>) -> Term {
        self.variables.push(Variable { name, sort, computed });
        self.terms.var(self.variables.len() as u32 - 1, sort)
    }

    pub fn is_map(&self, phrase: Term) -> bool {
        let is_map = |class: &Class| matches!(class, Class::Map { .. });
        matches!(self.terms.head(phrase), Head::Var(_, sort) if self.grammar.sort(sort).classes.iter().any(is_map))
    }

    /// Reads a phrase of this sort, or of whichever sort it has.
    pub fn read(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let whole = Span::new(0, text.len());
        let too_long =
            || Fault::error(Code::Limit, whole, format!("a phrase in a definition may have at most {MAX_SIZE} parts"));
        if text.len() > MAX_SIZE {
            return Err(too_long());
        } else if sort.is_none()
            && let Some(variable) = self.variable(text.trim())
        {
            return Ok(variable);
        }
        let spliced = self.splice(text)?;
        let Patterns { grammar, parser, terms, vocabulary, .. } = self;
        let mut reader = Reader { grammar, parser, terms, vocabulary, unknowns: false };
        let read = match sort {
            Some(sort) => reader.read(&spliced, sort),
            None => reader.readings(&spliced).and_then(|readings| match readings[..] {
                [(_, first), (_, second), ..] => Err(Misreading::Ambiguous { first, second, span: whole }),
                _ => Ok(readings[0].1),
            }),
        };
        let phrase = read.map_err(|misreading| self.fault(misreading, &spliced))?;
        let (mut pending, mut size) = (vec![phrase], 0);
        while let Some(part) = pending.pop().filter(|_| size <= MAX_SIZE) {
            pending.extend(self.terms.args(part));
            size += 1;
        }
        if size > MAX_SIZE { Err(too_long()) } else { Ok(phrase) }
    }

    fn fault(&mut self, misreading: Misreading, text: &str) -> Fault {
        let at = misreading.progress().min(text.len());
        let word = &text[at..at + word_length(&text[at..])];
        if !word.is_empty() && !word.starts_with('$') && !self.parser.is_keyword(word) && self.variable(word).is_none()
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

    /// Declares the text's metavariables, and puts a word of the same length for each `e[v/x]`.
    fn splice(&mut self, text: &str) -> Result<String, Fault> {
        let (mut spliced, mut done) = (text.to_owned(), 0);
        for (start, word) in words(text) {
            let Some(mut phrase) = self.variable(word).filter(|_| start >= done) else { continue };
            let Head::Var(_, sort) = self.terms.head(phrase) else { continue };
            let mut end = start + word.len();
            while let Some((value, name, length)) = self.substitution(&text[end..]).filter(|_| !self.is_map(phrase)) {
                let value = self.read(value, None).map_err(|fault| fault.shifted(end as u32 + 1))?;
                phrase = self.terms.app(Ctor::SUBST, &[phrase, value, name]);
                end += length;
            }
            if end > start + word.len() {
                self.substitutions += 1;
                let word = format!("${:0>1$}", self.substitutions, end - start - 1);
                let sorts = self.terms.signature().above[sort.index()];
                self.vocabulary.define(self.terms.symbol(&word), vec![(sorts, phrase)]);
                spliced.replace_range(start..end, &word);
                done = end;
            }
        }
        Ok(spliced)
    }

    /// The value, the name and the length of the `[v/x]` or `{v/x}` that `text` starts with.
    fn substitution<'t>(&mut self, text: &'t str) -> Option<(&'t str, Term, usize)> {
        let mut depth = 0;
        let (close, _) = text.char_indices().find(|&(_, c)| {
            depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
            depth <= 0
        })?;
        let (value, name) = text.get(1..close)?.rsplit_once('/')?;
        let name = self.variable(name.trim())?;
        let is_name = |sort: Sort| matches!(self.grammar.sort(sort).classes[..], [Class::Name(_)]);
        matches!(self.terms.head(name), Head::Var(_, sort) if is_name(sort)).then_some((value, name, close + 1))
    }

    /// Whether the phrase has to be computed: it cannot be matched against.
    pub fn is_computed(&self, phrase: Term) -> bool {
        self.terms.parts(phrase).any(|part| self.computes(part))
    }

    fn computes(&self, part: Term) -> bool {
        self.terms.has_var(part) && matches!(self.terms.head(part), Head::App(Ctor::SUBST) | Head::Map | Head::Set)
    }

    /// The pattern with a new metavariable for each part that is computed, and a condition for it.
    pub fn lift(&mut self, pattern: Term, conditions: &mut Vec<Condition>) -> Term {
        if !self.computes(pattern) {
            let arguments: Vec<Term> =
                self.terms.args_of(pattern).iter().map(|&part| self.lift(part, conditions)).collect();
            return self.terms.rebuild(pattern, &arguments);
        }
        let text = Printer::new(self.grammar, self.terms).with_variables(&self.variables).text(pattern);
        let firsts = std::iter::successors(Some(pattern), |&part| self.terms.args(part).first().copied());
        let narrowness = |sort: &Sort| self.terms.signature().above[sort.index()].iter().count();
        let sort = firsts.filter_map(|part| self.terms.sorts(part).iter().max_by_key(narrowness)).next();
        let variable = self.add(text.clone(), sort.unwrap_or(Sort::JUDGEMENT), Some(pattern));
        conditions.push(Condition { test: Test::Matches(variable, Expr::Phrase(pattern)), text, message: None });
        variable
    }

    /// Reads a pattern that may only be matched against.
    pub fn read_plain(&mut self, text: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        let pattern = self.read(text, sort)?;
        if self.is_computed(pattern) {
            let message = "a substitution, or a map or set with metavariables, cannot stand here";
            return Err(Fault::error(Code::DefinitionCondition, Span::new(0, text.len()), message));
        }
        Ok(pattern)
    }
}
