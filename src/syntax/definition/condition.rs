//! Gives side conditions and equations their meaning.

use nom::Parser;

use super::expression::{Syntax, expression};
use super::implied::Implied;
use super::items::key;
use super::lexemes::string;
use super::pattern::{MAX_SIZE, Patterns};
use crate::base::diagnostic::{Code, Fault, counted, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Class, Condition, Equation, Expr, Function, Op, Test};
use crate::kernel::term::{Ctor, Head, Sort, Term};
use crate::syntax::words::words;

pub const BUILT_IN: [(&str, Op, usize); 7] = [
    ("min", Op::Min, 2),
    ("max", Op::Max, 2),
    ("remove", Op::Remove, 2),
    ("dom", Op::Domain, 1),
    ("fv", Op::FreeNames, 1),
    ("fresh", Op::Fresh, 2),
    ("size", Op::Size, 1),
];

/// Reads one condition or equation. A fault's spans count from the start of `text`.
pub struct Meanings<'a, 'p> {
    pub patterns: &'a mut Patterns<'p>,
    pub text: &'a str,
    /// Whether it is in a rule, which can have hidden premises for what a phrase leaves implicit.
    pub is_in_rule: bool,
}

impl<'a> Meanings<'a, '_> {
    pub fn test(&mut self) -> Result<Test, Fault> {
        let syntax = self.parse(self.text)?;
        match &syntax {
            Syntax::Call(name @ ("valid" | "instance" | "generalises"), arguments)
                if !self.patterns.functions.contains_key(*name) =>
            {
                let phrases = arguments.iter().map(|argument| self.phrase(argument, None, name));
                return match (*name, &phrases.collect::<Result<Vec<_>, _>>()?[..]) {
                    ("valid", &[assertion]) => Ok(Test::Valid(assertion)),
                    ("instance", &[phrase, scheme]) => Ok(Test::Instance(phrase, scheme)),
                    ("generalises", &[scheme, phrase, context]) => Ok(Test::Generalises(scheme, phrase, context)),
                    _ => Err(self.fault(name, "expected `valid(A)`, `instance(t, s)` or `generalises(s, t, G)`")),
                };
            }
            Syntax::Op(Op::And | Op::Or, operands)
                if matches!(operands[..], [Syntax::Op(Op::Equal, _), Syntax::Word(_)]) =>
            {
                let help = "write `a = (b and c)` or `(a = b) and c`";
                return Err(self.fault(self.text, "this can be read in two ways").help(help));
            }
            _ => {}
        }
        let expr = self.expr(&syntax, None)?;
        if matches!(expr, Expr::Op(op, _) if op.is_arithmetic()) {
            let fault = self.fault(self.text, "this is a number, and a condition is true or false");
            return Err(fault.help("to give a metavariable its value, write `n = …`"));
        }
        let Expr::Op(Op::Equal, sides) = &expr else { return Ok(Test::Holds(expr)) };
        Ok(match &sides[..] {
            [Expr::Phrase(pattern), value] if !self.patterns.terms.is_computed(*pattern) => {
                Test::Matches(*pattern, value.clone())
            }
            [value, Expr::Phrase(pattern)] if !self.patterns.terms.is_computed(*pattern) => {
                Test::Matches(*pattern, value.clone())
            }
            _ => Test::Holds(expr),
        })
    }

    /// The text as an expression with any value.
    pub fn value(&mut self) -> Result<Expr, Fault> {
        self.expr(&self.parse(self.text)?, None)
    }

    pub fn equation(&mut self, function: &Function) -> Result<Equation, Fault> {
        let expected = || format!("expected `{}(PATTERN, …) = VALUE`", function.name);
        let mut signs =
            self.text.match_indices('=').take(MAX_SIZE).map(|(at, _)| (&self.text[..at], &self.text[at + 1..]));
        let heading = signs.find_map(|(left, right)| match self.parse(left) {
            Ok(Syntax::Call(name, arguments)) if name == function.name => Some((name, arguments, right)),
            _ => None,
        });
        let (name, arguments, right) = heading.ok_or_else(|| self.fault(self.text, expected()))?;
        self.arity(name, function.parameters.len(), arguments.len())?;
        let pairs = arguments.iter().zip(&function.parameters);
        let patterns =
            pairs.map(|(argument, &sort)| self.phrase(argument, sort, name)).collect::<Result<Vec<_>, _>>()?;
        if patterns.iter().any(|&pattern| self.patterns.terms.is_computed(pattern)) {
            return Err(self.fault(name, "a pattern cannot hold a substitution, or a map or set with metavariables"));
        }
        let result = match (key("undefined"), super::items::spaced(string)).parse(right) {
            Ok(("", (_, message))) => Err(message.to_owned()),
            _ => Ok(self.expr(&self.parse(right)?, function.result)?),
        };
        let terms = &*self.patterns.terms;
        let bound: Vec<usize> = patterns.iter().flat_map(|&pattern| terms.variables(pattern)).collect();
        let mut used = result.iter().flat_map(Expr::phrases).flat_map(|phrase| terms.variables(phrase));
        if let Some(unbound) = used.find(|variable| !bound.contains(variable)) {
            let name = &self.patterns.variables[unbound].name;
            return Err(self.fault(right.trim(), format!("`{name}` has no value: it is in none of the patterns")));
        }
        Ok(Equation { patterns, result, variables: self.patterns.variables.clone() })
    }

    fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::error(Code::DefinitionCondition, Span::of(part, self.text), message)
    }

    fn parse(&self, text: &'a str) -> Result<Syntax<'a>, Fault> {
        if text.len() > MAX_SIZE {
            let message = format!("an expression in a definition may have at most {MAX_SIZE} bytes");
            return Err(Fault::error(Code::Limit, Span::of(text, self.text), message));
        }
        let rest = match expression(text) {
            Ok((rest, syntax)) if rest.trim().is_empty() => return Ok(syntax),
            Ok((rest, _)) => rest.trim(),
            Err(nom::Err::Error(error) | nom::Err::Failure(error)) => error.input.trim(),
            Err(nom::Err::Incomplete(_)) => text,
        };
        let (place, message) = match rest.split_whitespace().next() {
            Some(found) => (found, format!("{} does not fit in this expression", quoted(found))),
            None => (text.trim(), "this expression is not finished".to_owned()),
        };
        let help = "a phrase of the language goes in backquotes";
        Err(Fault::error(Code::DefinitionSyntax, Span::of(place, self.text), message).help(help))
    }

    fn phrase(&mut self, syntax: &Syntax, sort: Option<Sort>, callee: &str) -> Result<Term, Fault> {
        match self.expr(syntax, sort)? {
            Expr::Phrase(phrase) => Ok(phrase),
            _ if matches!(syntax, Syntax::Phrase(_)) => Err(self
                .fault(
                    callee,
                    format!("`{callee}` needs a pattern for each argument, with no call or split list in it"),
                )
                .help("a function takes a list apart from the right, as in `` `G, x` ``")),
            _ => Err(self
                .fault(callee, format!("`{callee}` needs a pattern for each argument, not a calculation"))
                .help("a pattern is a metavariable, a constant, or a phrase in backquotes such as `` `e1 + e2` ``")),
        }
    }

    /// The meaning of an expression, whose phrase is read in `sort` if that is known.
    fn expr(&mut self, syntax: &Syntax, sort: Option<Sort>) -> Result<Expr, Fault> {
        self.expr_likely(syntax, sort, None)
    }

    /// The same, where a phrase that could be of several sorts is of the `likely` one.
    fn expr_likely(&mut self, syntax: &Syntax, sort: Option<Sort>, likely: Option<Sort>) -> Result<Expr, Fault> {
        Ok(match *syntax {
            Syntax::Bracketed(ref inner) => self.expr_likely(inner, sort, likely)?,
            Syntax::Number(digits) => Expr::Phrase(self.patterns.terms.big(digits.parse().unwrap_or_default())),
            Syntax::Word(truth @ ("true" | "false")) => Expr::Phrase(Term::truth(truth == "true")),
            Syntax::Word(word) if self.must_be_variable(word) => {
                let variable = self.patterns.variable(word);
                Expr::Phrase(variable.ok_or_else(|| self.patterns.unknown_word(word, Span::of(word, self.text)))?)
            }
            // An abbreviation hides the name that is spelt as it is.
            Syntax::Word(word)
                if sort.or(likely).is_none()
                    && let Some(phrase) = self.patterns.only_meaning(word) =>
            {
                Expr::Phrase(phrase)
            }
            Syntax::Word(text) | Syntax::Phrase(text) => {
                let start = Span::of(text, self.text).start;
                let read = self.patterns.apart(|patterns| match sort {
                    Some(_) => patterns.read(text, sort),
                    None => patterns.read_likely(text, likely),
                });
                let (phrase, implied) = read.map_err(|fault| fault.shifted(start))?;
                if self.is_in_rule && implied.iter().any(|part| !matches!(part, Implied::Condition(_))) {
                    self.patterns.implied.extend(implied);
                    Expr::Phrase(phrase)
                } else {
                    let refusal = || self.fault(text, "only a rule can fill a context, or have an ellipsis");
                    self.calculation(phrase, &implied).ok_or_else(refusal)?
                }
            }
            Syntax::Call(name, ref arguments) => self.call(name, arguments)?,
            Syntax::Op(op, ref operands) => {
                if op == Op::Member {
                    self.require_keys(&operands[1])?;
                }
                let read = |(at, operand)| match op {
                    Op::If if at > 0 => self.expr_likely(operand, sort, likely),
                    _ => {
                        let likely = self.likely_sort(op, operands, at);
                        self.expr_likely(operand, None, likely)
                    }
                };
                let mut operands = operands.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
                if op.takes_numbers() {
                    for operand in operands.iter() {
                        self.require_number(operand)?;
                    }
                }
                match op {
                    Op::Member => member(&operands[0], &operands[1]),
                    Op::Substitute if self.is_map(&operands[0]) => {
                        operands.swap(1, 2);
                        Expr::Op(Op::Update, operands)
                    }
                    _ => Expr::Op(op, operands),
                }
            }
        })
    }

    /// Whether a word can be no keyword, no name and no abbreviation.
    fn must_be_variable(&self, word: &str) -> bool {
        self.patterns.vocabulary.closed && !self.patterns.parser.is_keyword(word)
    }

    /// The phrase, with the calls, look-ups and joins of lists in it worked out where they stand.
    fn calculation(&self, phrase: Term, implied: &[Implied]) -> Option<Expr> {
        let terms = &*self.patterns.terms;
        let all =
            |parts: &[Term]| parts.iter().map(|&part| self.calculation(part, implied)).collect::<Option<Vec<_>>>();
        for part in implied {
            match *part {
                Implied::Condition(Condition { test: Test::Matches(own, ref expr), .. }) if own == phrase => {
                    return match *expr {
                        Expr::Phrase(inner) => self.calculation(inner, implied),
                        Expr::Op(op, _) => Some(Expr::Op(op, all(&expr.phrases())?)),
                        Expr::Call(function, _) => Some(Expr::Call(function, all(&expr.phrases())?)),
                    };
                }
                Implied::Append { whole, first, rest, .. } if whole == phrase => {
                    return Some(Expr::Op(Op::Append, all(&[first, rest])?));
                }
                Implied::Plug { .. } | Implied::Row(_) => return None,
                _ => {}
            }
        }
        if terms.variables(phrase).all(|at| self.patterns.variables[at].computed.is_none()) {
            return Some(Expr::Phrase(phrase));
        }
        let parts = all(terms.args(phrase))?;
        Some(match terms.head(phrase) {
            Head::App(Ctor::SUBST) => Expr::Op(Op::Substitute, parts),
            Head::App(ctor) => Expr::Op(Op::Node(ctor), parts),
            Head::Set => Expr::Op(Op::SetOf, parts),
            Head::Var(..) => return None,
            _ => {
                parts[1..].chunks(2).fold(parts[0].clone(), |map, entry| Expr::Op(Op::Update, [&[map], entry].concat()))
            }
        })
    }

    /// The sort of an expression, where a metavariable or a function's heading says it.
    fn sort_of(&self, syntax: &Syntax) -> Option<Sort> {
        let Patterns { grammar, functions, .. } = &*self.patterns;
        match *syntax {
            Syntax::Bracketed(ref inner) => self.sort_of(inner),
            Syntax::Word(word) => match self.patterns.variables.iter().find(|own| own.name == word) {
                Some(variable) => Some(variable.sort),
                None => grammar.metavariable(word).filter(|_| !self.patterns.parser.is_keyword(word)),
            },
            Syntax::Op(Op::Update | Op::Substitute, ref operands) => self.sort_of(&operands[0]),
            Syntax::Call(name, _) => match (functions.get(name), self.class_of(&Syntax::Word(name))) {
                (Some(function), _) => function.result,
                (None, Some(Class::Map { value, .. })) => Some(value),
                _ => None,
            },
            _ => None,
        }
    }

    fn class_of(&self, syntax: &Syntax) -> Option<Class> {
        match self.patterns.grammar.sort(self.sort_of(syntax)?).classes[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// The sort that the other operands suggest for the one at `at`.
    fn likely_sort(&self, op: Op, operands: &[Syntax], at: usize) -> Option<Sort> {
        match (op, at, self.class_of(operands.get(usize::from(op == Op::Member))?)) {
            (Op::Equal, ..) => self.sort_of(&operands[1 - at]),
            (Op::Substitute, 1, None) => self.sort_of(&operands[0]),
            (Op::Update | Op::Lookup, 1, Some(Class::Map { key, .. }))
            | (Op::Member, 0, Some(Class::Map { key, .. })) => Some(key),
            (Op::Update, 2, Some(Class::Map { value, .. })) => Some(value),
            (Op::Member, 0, Some(Class::Set(element) | Class::List { element, .. })) => Some(element),
            _ => None,
        }
    }

    /// Refuses a total map where its keys would be listed.
    fn require_keys(&self, operand: &Syntax) -> Result<(), Fault> {
        match self.class_of(operand) {
            Some(Class::Map { base, .. }) if base != Ctor::NIL => Err(self
                .fault(self.text.trim(), "a total map has a value at every key, so it has no keys to list or remove")
                .help("compare a look-up with the default, or declare the map without `default`")),
            _ => Ok(()),
        }
    }

    /// Refuses an operand that is certainly no number.
    fn require_number(&self, operand: &Expr) -> Result<(), Fault> {
        let Patterns { grammar, terms, variables, .. } = &*self.patterns;
        match *operand {
            Expr::Op(Op::Less | Op::AtMost, _) => Err(self
                .fault(self.text.trim(), "a comparison is not a number")
                .help("for `a < b < c`, write `a < b, b < c`")),
            Expr::Phrase(phrase) => match terms.head(phrase) {
                Head::Var(at, sort) if !terms.signature().naturals.contains(sort) => {
                    let name = &variables[at as usize].name;
                    let place = words(self.text).find(|(_, word)| word == name).map_or(self.text, |(_, word)| word);
                    Err(self.fault(place, format!("`{name}` is {}, which is never a number", grammar.describe(sort))))
                }
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn is_map(&self, expr: &Expr) -> bool {
        matches!(*expr, Expr::Op(Op::Update | Op::Remove, _))
            || matches!(*expr, Expr::Phrase(map) if self.patterns.is_map(map))
    }

    fn call(&mut self, name: &str, arguments: &[Syntax]) -> Result<Expr, Fault> {
        let defined = self.patterns.functions.get_full(name);
        let sort = |at: usize| defined.and_then(|(_, _, function)| *function.parameters.get(at)?);
        let operands = arguments.iter().enumerate().map(|(at, argument)| self.expr(argument, sort(at)));
        let mut operands = operands.collect::<Result<Vec<_>, _>>()?;
        if let Some((number, _, function)) = defined {
            self.arity(name, function.parameters.len(), operands.len())?;
            Ok(Expr::Call(number, operands))
        } else if let Some(&(_, op, arity)) = BUILT_IN.iter().find(|(own, ..)| *own == name) {
            self.arity(name, arity, operands.len())?;
            if matches!(op, Op::Domain | Op::Size | Op::Remove) {
                self.require_keys(&arguments[0])?;
            }
            Ok(Expr::Op(op, operands))
        } else if let Some(map) = self
            .patterns
            .variable(name)
            .or_else(|| self.patterns.defined(name))
            .filter(|&map| self.patterns.is_map(map))
        {
            self.arity(name, 1, operands.len())?;
            operands.insert(0, Expr::Phrase(map));
            Ok(Expr::Op(Op::Lookup, operands))
        } else {
            let (span, known) = (Span::of(name, self.text), self.patterns.functions.keys().map(String::as_str));
            let fault =
                Fault::error(Code::DefinitionName, span, format!("there is no function or map {}", quoted(name)));
            Err(fault.suggest(span, name, known.chain(BUILT_IN.map(|(name, ..)| name))))
        }
    }

    fn arity(&self, name: &str, expected: usize, found: usize) -> Result<(), Fault> {
        let message = || format!("`{name}` takes {}, not {found}", counted(expected, "argument"));
        if expected == found { Ok(()) } else { Err(self.fault(name, message())) }
    }
}

/// `element ∈ all`, in a form that need not list a set: more can then be said of arbitrary phrases.
fn member(element: &Expr, all: &Expr) -> Expr {
    match (element, all) {
        (Expr::Phrase(_), Expr::Op(Op::Union, parts)) => {
            Expr::Op(Op::Or, parts.iter().map(|part| member(element, part)).collect())
        }
        (_, Expr::Op(Op::FreeNames, phrase)) => Expr::Op(Op::IsFree, vec![element.clone(), phrase[0].clone()]),
        (_, Expr::Op(Op::Domain, map)) => Expr::Op(Op::Member, vec![element.clone(), map[0].clone()]),
        _ => Expr::Op(Op::Member, vec![element.clone(), all.clone()]),
    }
}
