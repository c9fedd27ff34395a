//! Reads formulas.
//!
//! A language may have `and`, `or` and brackets of its own. So a text is split at each connective in turn, the
//! loosest first, and is one judgement or condition only if no split gives two formulas.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::embedded::bracketed;
use super::operators::{choices, chosen};
use super::pattern::Patterns;
use super::tokens::split_subscript;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Formula, Language, Statement};
use crate::kernel::term::{Sort, deeper};
use crate::syntax::connectives::{self, AND, EXISTS, FORALL, IFF, IMPLIES, NOT, OR, after};
use crate::syntax::phrase::{Describe, Reader};
use crate::syntax::{is_word, words};

/// The most bytes in a formula, and the most pieces of it that are tried.
const MAX_BYTES: usize = 4000;
const MAX_PIECES: usize = 2000;

/// The operator that each of some operator metavariables stands for.
pub type Choice = Vec<(String, String)>;

fn operators<'a>(language: &'a Language, chosen: &'a [(String, String)]) -> IndexMap<&'a str, Vec<&'a str>> {
    let all = language.operators.iter().map(|(name, all)| (name.as_str(), all.iter().map(String::as_str).collect()));
    all.chain(chosen.iter().map(|(word, operator)| (word.as_str(), vec![operator.as_str()]))).collect()
}

/// Each way to add the text's other operator metavariables to those that are chosen.
pub fn operator_choices(language: &Language, text: &str, chosen: &Choice) -> Result<Vec<Choice>, Fault> {
    let is_new = |own: &(&str, &str)| chosen.iter().all(|(word, _)| word != own.0);
    let mut all = indexmap::IndexSet::new();
    for choice in choices(&operators(language, &[]), &[text]).map_err(|flaw| flaw.fault)? {
        let new = choice.into_iter().filter(is_new).map(|(word, own)| (word.to_owned(), own.to_owned()));
        all.insert(chosen.iter().cloned().chain(new).collect());
    }
    let (consistent, others): (Vec<Choice>, Vec<Choice>) =
        all.into_iter().partition(|choice: &Choice| is_consistent(choice));
    Ok(if consistent.is_empty() { others } else { consistent })
}

/// Arrows with one subscript, as `→_α` and `⇓_α` have, stand for arrows with one subscript.
fn is_consistent<T: AsRef<str>>(choice: &[(T, T)]) -> bool {
    let subscripts = |own: &(T, T)| [&own.0, &own.1].map(|text| split_subscript(text.as_ref()).1.to_owned());
    let arrows: Vec<[String; 2]> =
        choice.iter().map(subscripts).filter(|own| own.iter().all(|text| !text.is_empty())).collect();
    arrows.iter().all(|a| arrows.iter().all(|b| a[0] != b[0] || a[1] == b[1]))
}

/// Reads a formula, whose first variables are the `parameters`. A fault's spans count from the start of `text`.
pub fn read_statement(
    language: &Language,
    reader: Reader,
    describe: Describe,
    text: &str,
    parameters: &[(&str, Sort)],
    chosen_operators: &Choice,
) -> Result<Statement, Fault> {
    if text.len() > MAX_BYTES {
        let message = format!("a formula may have at most {MAX_BYTES} bytes");
        return Err(
            Fault::error(Code::Limit, Span::new(0, text.len()), message).help("name a part of it with `property`")
        );
    }
    let functions = language.functions.iter().map(|own| (own.name.clone(), own.clone())).collect();
    let patterns = &mut Patterns {
        grammar: reader.grammar,
        parser: reader.parser,
        terms: reader.terms,
        functions: &functions,
        variables: Vec::new(),
        implied: Vec::new(),
        describe,
        vocabulary: reader.vocabulary.clone(),
        spliced: 0,
        spreads: Vec::new(),
    };
    for &(name, sort) in parameters {
        patterns.declare(name, sort);
    }
    let operators = operators(language, chosen_operators);
    let placed = |flaw: super::Flaw| flaw.fault.shifted(Span::of(flaw.text, text).start);
    let mut copies = Vec::new();
    let mut all = choices(&operators, &[text]).map_err(placed)?;
    if all.iter().any(|own| is_consistent(own)) {
        all.retain(|own| is_consistent(own));
    }
    for choice in all {
        let read = |whole: &str| Formulas { language, patterns, whole, read: FxHashMap::default() }.formula(whole);
        copies.push(chosen(text, &choice, read).map_err(placed)?);
    }
    let formula = if copies.len() == 1 { copies.remove(0) } else { Formula::And(copies) };
    Ok(Statement { formula, variables: std::mem::take(&mut patterns.variables) })
}

/// Reads the pieces of one formula, whose text is `whole`.
struct Formulas<'a, 'p> {
    language: &'a Language,
    patterns: &'a mut Patterns<'p>,
    whole: &'a str,
    read: FxHashMap<(u32, u32), Result<Formula, Fault>>,
}

type Join = fn(Formula, Formula) -> Formula;

/// The binary connectives, the loosest first. Each groups to the right.
const BINARY: [(&[&str], Join); 4] = [
    (IFF, |a, b| Formula::Iff(Box::new([a, b]))),
    (IMPLIES, |a, b| Formula::Implies(Box::new([a, b]))),
    (OR, |a, b| Formula::Or(vec![a, b])),
    (AND, |a, b| Formula::And(vec![a, b])),
];

impl Formulas<'_, '_> {
    fn span(&self, part: &str) -> Span {
        Span::of(part, self.whole)
    }

    fn formula(&mut self, text: &str) -> Result<Formula, Fault> {
        let text = text.trim();
        let span = self.span(text);
        if let Some(known) = self.read.get(&(span.start, span.end)) {
            return known.clone();
        } else if self.read.len() > MAX_PIECES {
            return Err(Fault::error(
                Code::Limit,
                self.span(self.whole),
                "this formula has too many connectives to read",
            ));
        }
        let read = deeper(|| self.first_reading(text));
        self.read.insert((span.start, span.end), read.clone());
        read
    }

    /// If it has none, the fault is that of the reading that got furthest.
    fn first_reading(&mut self, text: &str) -> Result<Formula, Fault> {
        if text.is_empty() {
            return Err(Fault::error(Code::Syntax, self.span(text), "a formula is missing here"));
        }
        let mut faults = Vec::new();
        for (spellings, join) in BINARY {
            for (left, right) in connectives::splits(text, spellings) {
                match self.formula(left).and_then(|left| Ok(join(left, self.formula(right)?))) {
                    Ok(formula) => return Ok(formula),
                    Err(fault) if is_final(&fault) => return Err(fault),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        // A split that fails is no reason to let a `not` reach over the connective.
        let logical = self.prefixed(text).filter(|_| faults.is_empty() || after(text, NOT).is_none());
        let is_negation = after(text, NOT).is_some();
        match logical {
            Some(Ok(_)) if is_negation && self.atom(text).is_ok() => return Err(self.two_negations(text)),
            Some(Ok(formula)) => return Ok(formula),
            Some(Err(fault)) if is_final(&fault) => return Err(fault),
            Some(Err(fault)) => faults.push(fault),
            None => {}
        }
        let mut furthest = match self.atom(text) {
            Ok(atom) => return Ok(atom),
            Err(fault) => fault,
        };
        if let Some(rest) = after(text, NOT).filter(|_| !faults.is_empty())
            && let Ok(atom) = self.atom(rest.trim())
        {
            return Ok(Formula::Not(Box::new(atom)));
        }
        for fault in faults.into_iter().rev() {
            if fault.span.start >= furthest.span.start {
                furthest = fault;
            }
        }
        Err(furthest)
    }

    /// The reading of a text that is a constant, is in brackets, or starts with a quantifier or `not`.
    fn prefixed(&mut self, text: &str) -> Option<Result<Formula, Fault>> {
        if let Some(rest) = after(text, NOT) {
            Some(self.formula(rest).map(|body| Formula::Not(Box::new(body))))
        } else if let Some(rest) = after(text, FORALL) {
            Some(self.quantified(rest).map(|(bound, body)| Formula::Forall(bound, body)))
        } else if let Some(rest) = after(text, EXISTS) {
            Some(self.quantified(rest).map(|(bound, body)| Formula::Exists(bound, body)))
        } else if text == "false" {
            Some(Ok(Formula::Or(Vec::new())))
        } else if text == "true" {
            Some(Ok(Formula::And(Vec::new())))
        } else {
            let (inside, _) = bracketed(text).filter(|&(_, length)| text.starts_with('(') && length == text.len())?;
            Some(self.formula(inside))
        }
    }

    fn atom(&mut self, text: &str) -> Result<Formula, Fault> {
        let start = self.span(text).start;
        let mut of_logic = words(text)
            .filter(|&(at, word)| FORALL.contains(&word) || EXISTS.contains(&word) || at == 0 && NOT.contains(&word));
        if let Some((_, word)) = of_logic.find(|(_, word)| !self.patterns.parser.is_keyword(word)) {
            let message = format!("`{word}` is a word of the logic, and cannot be part of a judgement or a condition");
            return Err(Fault::error(Code::Syntax, self.span(text), message));
        }
        // An arrow that is no connective is the language's.
        let text = text.replace('⟹', "⇒").replace('⟺', "⇔");
        Atoms { language: self.language, patterns: self.patterns }.read(&text).map_err(|fault| fault.shifted(start))
    }

    fn two_negations(&self, text: &str) -> Fault {
        let rest = after(text, NOT).unwrap_or(text);
        let not = &text[..text.len() - rest.len()];
        let operand = rest.split_whitespace().next().unwrap_or_default().trim_end_matches(',');
        let own = format!("({not} {operand}){}", rest.trim_start().strip_prefix(operand).unwrap_or_default());
        Fault::error(Code::Ambiguous, self.span(not), format!("this `{not}` could be the logic's or the language's"))
            .help(format!("for the logic's, write `{not} ({})`", rest.trim()))
            .help(format!("for the language's, put its phrase in brackets, as in `{own}`"))
    }

    /// Reads `x, y : Sort. F`.
    fn quantified(&mut self, text: &str) -> Result<(Vec<usize>, Box<Formula>), Fault> {
        let Some((list, body)) = text.split_once('.') else {
            return Err(Fault::error(
                Code::Syntax,
                self.span(text.trim()),
                "a `.` must follow a quantifier's variables",
            ));
        };
        let (mut bound, mut sort) = (Vec::new(), None);
        for item in list.rsplit(',') {
            let (words, name) = item.split_once(':').map_or((item, None), |(words, name)| (words, Some(name.trim())));
            sort = name.map(|name| self.sort_named(name)).transpose()?.or(sort);
            if words.trim().is_empty() {
                return Err(Fault::error(Code::Syntax, self.span(item), "a variable is missing here"));
            }
            for word in words.split_whitespace().rev() {
                // The sort is for the words before it, back to one that has a stem.
                let stem = self.patterns.grammar.metavariable(word).filter(|_| name.is_none());
                sort = sort.filter(|_| stem.is_none());
                bound.insert(0, self.bind(word, stem.or(sort))?);
            }
        }
        Ok((bound, Box::new(self.formula(body)?)))
    }

    fn sort_named(&self, name: &str) -> Result<Sort, Fault> {
        let sorts = self.patterns.grammar.sorts.iter().enumerate().filter(|(_, sort)| !sort.text.is_empty());
        let found = sorts.clone().find(|(_, sort)| sort.name == name).map(|(at, _)| Sort(at as u8));
        found.ok_or_else(|| {
            let names: Vec<&str> = sorts.map(|(_, sort)| sort.name.as_str()).collect();
            Fault::error(Code::Syntax, self.span(name), format!("there is no sort {}", quoted(name)))
                .help(format!("expected {}", listed(&names, "or")))
        })
    }

    /// The number of the variable that a quantifier binds. A word has one sort in all of a statement.
    fn bind(&mut self, word: &str, sort: Option<Sort>) -> Result<usize, Fault> {
        let fault = |message: String| Fault::error(Code::Syntax, Span::of(word, self.whole), message);
        let Patterns { grammar, variables, parser, .. } = &*self.patterns;
        let known = variables.iter().position(|own| own.name == word && own.computed.is_none());
        match (known, sort) {
            _ if !is_word(word) || parser.is_keyword(word) => {
                Err(fault(format!("{} cannot be a variable", quoted(word))))
            }
            (Some(at), Some(sort)) if variables[at].sort != sort => {
                Err(fault(format!("`{word}` is already {} in this statement", grammar.describe(variables[at].sort))))
            }
            (Some(at), _) => Ok(at),
            (None, Some(sort)) => {
                self.patterns.declare(word, sort);
                Ok(self.patterns.variables.len() - 1)
            }
            (None, None) => Err(fault(format!("`{word}` has no stem of this language, so its sort must be given"))
                .help(format!("write `{word} : SORT`"))),
        }
    }
}

/// Whether another reading of the text around must not be taken instead.
fn is_final(fault: &Fault) -> bool {
    matches!(fault.code, Code::Limit | Code::Ambiguous)
}
