//! The notation that a pattern may have beside its language's own: substitutions, look-ups, calls, filled
//! contexts and ellipses. Each is read here, and the parser sees a word of the same length in its place.

use super::ellipses::{self, Ellipsis};
use super::implied::{Implied, Repeated, Row};
use super::pattern::{Notation, Patterns, Spread, is_ambiguity};
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::Span;
use crate::kernel::language::{Class, Condition, Expr, Op, Test};
use crate::kernel::term::{Ctor, Head, Sort, Term};
use crate::syntax::phrase::Printer;
use crate::syntax::{is_word_char, split_at_commas, word_length, words};

/// A phrase at the start of some text, with its sort and how long it is there.
#[derive(Clone, Copy)]
struct Operand {
    phrase: Term,
    sort: Sort,
    length: usize,
}

/// Reads the parts of one pattern, whose text is `whole`.
struct Splicer<'s, 'p> {
    patterns: &'s mut Patterns<'p>,
    whole: &'s str,
    is_plain: bool,
}

impl Patterns<'_> {
    /// Declares the text's metavariables, and puts a word for each embedded part.
    pub fn splice(&mut self, text: &str, notation: Notation) -> Result<String, Fault> {
        let is_plain = notation == Notation::Plain;
        let rows = if is_plain { Vec::new() } else { ellipses::find(text) };
        let (mut splicer, mut spliced, mut at) =
            (Splicer { patterns: self, whole: text, is_plain }, text.to_owned(), 0);
        while let Some(next) = text[at..].chars().next() {
            let (rest, word) = (&text[at..], word_length(&text[at..]));
            let is_postfix = next == '[' && text[..at].ends_with(|c| is_word_char(c) || c == ']' || c == ')');
            let operand = match rows.iter().find(|row| row.place.start == at) {
                Some(row) => Some(splicer.elements(row)?),
                None if is_postfix => None,
                None => splicer.operand(rest, false)?.filter(|operand| operand.length > word),
            };
            if let Some(Operand { phrase, sort, length }) = operand {
                let patterns = &mut *splicer.patterns;
                patterns.spliced += 1;
                let word = format!("${:0>1$}", patterns.spliced, length - 1);
                let sorts = patterns.terms.signature().above[sort.index()];
                patterns.vocabulary.define(patterns.terms.symbol(&word), vec![(sorts, phrase)]);
                spliced.replace_range(at..at + length, &word);
            }
            at += operand.map_or(word.max(next.len_utf8()), |operand| operand.length);
        }
        Ok(spliced)
    }
}

impl<'s> Splicer<'s, '_> {
    fn read(&mut self, part: &str, sort: Option<Sort>) -> Result<Term, Fault> {
        self.patterns.read(part, sort).map_err(|fault| fault.shifted(Span::of(part, self.whole).start))
    }

    fn misuse(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::error(Code::DefinitionCondition, Span::of(part, self.whole), message)
    }

    /// A metavariable, a call or a substitution, with all that follows it in brackets. A phrase in round
    /// brackets counts if a substitution follows, or if it `is_needed`.
    fn operand(&mut self, text: &'s str, is_needed: bool) -> Result<Option<Operand>, Fault> {
        let word = &text[..word_length(text)];
        let start = match bracketed(text) {
            _ if let Some(found) = self.look_up(text) => Some(found),
            _ if !word.is_empty() => self.call(text, word)?.or_else(|| self.variable(word)),
            _ if self.is_plain => None,
            Some((inside, length))
                if text.starts_with('(') && (is_needed || self.postfix_substitution(&text[length..]).is_some()) =>
            {
                let phrase = self.read(inside, None)?;
                self.patterns.narrowest_sort(phrase).map(|sort| Operand { phrase, sort, length })
            }
            Some((inside, length)) if text.starts_with(['[', '{']) => self.prefix_substitution(text, inside, length)?,
            _ => None,
        };
        let Some(mut operand) = start else { return Ok(None) };
        while let Some(longer) = self.postfix(text, operand)? {
            operand = longer;
        }
        Ok(Some(operand))
    }

    /// `[x ↦ 1](L)` or `s[x ↦ 1](L)` in a formula, if what is before the round brackets is a map.
    fn look_up(&mut self, text: &'s str) -> Option<Operand> {
        if self.is_plain || self.patterns.vocabulary.closed {
            return None;
        }
        let (map, key, length) = written_look_up(text)?;
        let grammar = self.patterns.grammar;
        for (at, own) in grammar.sorts.iter().enumerate() {
            let [Class::Map { key: keys, value, .. }] = own.classes[..] else { continue };
            let read = |patterns: &mut Patterns| {
                Ok([patterns.read(map, Some(Sort(at as u8)))?, patterns.read(key, Some(keys))?])
            };
            if let Ok((operands, implied)) = self.patterns.apart(read) {
                self.patterns.implied.extend(implied);
                return Some(self.value(
                    &text[..length],
                    value,
                    Expr::Op(Op::Lookup, operands.map(Expr::Phrase).into()),
                ));
            }
        }
        None
    }

    /// Whether, in a formula, the language has a reading of its own for these brackets after the operand.
    fn is_own_notation(&mut self, operand: Operand, brackets: &str) -> bool {
        let patterns = &mut *self.patterns;
        if patterns.vocabulary.closed {
            return false;
        }
        words(brackets).for_each(|(_, word)| _ = patterns.variable(word));
        let (symbol, sorts) = (patterns.terms.symbol("$o"), patterns.terms.signature().above[operand.sort.index()]);
        patterns.vocabulary.define(symbol, vec![(sorts, operand.phrase)]);
        patterns.parse(&format!("$o{brackets}"), None).map_or_else(
            |fault| is_ambiguity(&fault),
            |phrase| {
                // The reader works out a substitution itself where the grammar has no reading.
                patterns.terms.args(phrase).contains(&operand.phrase)
            },
        )
    }

    fn variable(&mut self, word: &str) -> Option<Operand> {
        let phrase = self.patterns.variable(word)?;
        let Head::Var(_, sort) = self.patterns.terms.head(phrase) else { return None };
        Some(Operand { phrase, sort, length: word.len() })
    }

    /// The operand that `text` starts with, and the first brackets after it.
    fn postfix(&mut self, text: &'s str, operand: Operand) -> Result<Option<Operand>, Fault> {
        let rest = &text[operand.length..];
        let Some((inside, length)) = bracketed(rest) else { return Ok(None) };
        let written = &text[..operand.length + length];
        let map = self.patterns.grammar.sort(operand.sort).classes.iter().find_map(|class| match *class {
            Class::Map { key, value, .. } => Some((key, value)),
            _ => None,
        });
        let mut contexts = self.patterns.terms.signature().contexts.iter().copied();
        let context = contexts.find(|&(own, _)| own == operand.sort).filter(|_| rest.starts_with('['));
        let substitution = self.postfix_substitution(rest).filter(|_| !self.is_own_notation(operand, &rest[..length]));
        Ok(match (map, context, substitution) {
            (None, _, Some((value, name))) if self.is_plain => {
                let value = self.read_for(value, name)?;
                let phrase = self.patterns.terms.app(Ctor::SUBST, &[operand.phrase, value, name]);
                Some(Operand { phrase, sort: self.substituted_sort(operand), length: written.len() })
            }
            _ if self.is_plain => None,
            (None, _, Some((value, name))) => Some(self.substitute(written, operand, value, name)?),
            (Some((key, value)), ..) if rest.starts_with('(') => {
                let operands = vec![Expr::Phrase(operand.phrase), Expr::Phrase(self.read(inside, Some(key))?)];
                Some(self.value(written, value, Expr::Op(Op::Lookup, operands)))
            }
            (Some(sorts), ..) => self.updates(written, operand, inside, sorts)?,
            (None, Some((_, sort)), None) => {
                let filling = self.read(inside, Some(sort))?;
                let (filling, whole) = (self.patterns.lift(filling), self.patterns.stand_in(written, sort));
                self.patterns.implied.push(Implied::Plug { whole, context: operand.phrase, filling });
                Some(Operand { phrase: whole, sort, length: written.len() })
            }
            (None, None, None)
                if rest.starts_with('[') && inside.contains('/') && !ellipses::find(inside).is_empty() =>
            {
                let fault = self.misuse(written, "a substitution replaces one name");
                return Err(fault.help("for several at once, define a function over the two lists"));
            }
            (None, None, None) => None,
        })
    }

    /// A new metavariable for the value of an expression.
    fn value(&mut self, written: &str, sort: Sort, expr: Expr) -> Operand {
        let phrase = self.patterns.stand_in(written, sort);
        let text = self.patterns.variables[self.patterns.variables.len() - 1].name.clone();
        self.patterns.implied.push(Implied::Condition(Condition {
            test: Test::Matches(phrase, expr),
            text,
            message: None,
        }));
        Operand { phrase, sort, length: written.len() }
    }

    /// The value and the name of `v/x`, `x ↦ v` or `x := v`.
    fn replacement(&mut self, inside: &'s str) -> Option<(&'s str, Term)> {
        let arrows = ["↦", "|->", ":="].into_iter().filter(|_| !self.is_plain);
        let pairs = arrows.filter_map(|arrow| inside.split_once(arrow)).map(|(name, value)| (value, name));
        let mut all: Vec<(&str, &str)> = inside.rsplit_once('/').into_iter().chain(pairs).collect();
        all.retain(|(value, _)| self.is_plain || split_at_commas(value).len() == 1);
        all.into_iter().find_map(|(value, name)| {
            let name = self.variable(name.trim())?;
            matches!(self.patterns.grammar.sort(name.sort).classes[..], [Class::Name(_)])
                .then_some((value, name.phrase))
        })
    }

    fn postfix_substitution(&mut self, text: &'s str) -> Option<(&'s str, Term)> {
        let (inside, _) = bracketed(text).filter(|_| text.starts_with(['[', '{']))?;
        self.replacement(inside)
    }

    fn prefix_substitution(&mut self, text: &'s str, inside: &'s str, length: usize) -> Result<Option<Operand>, Fault> {
        let Some((value, name)) = self.replacement(inside) else { return Ok(None) };
        let rest = text[length..].trim_start();
        let Some(body) = self.operand(rest, true)? else { return Ok(None) };
        self.substitute(&text[..text.len() - rest.len() + body.length], body, value, name).map(Some)
    }

    /// Reads what is substituted for a name.
    fn read_for(&mut self, part: &str, name: Term) -> Result<Term, Fault> {
        let start = Span::of(part, self.whole).start;
        self.patterns.read_for(part, name).map_err(|fault| fault.shifted(start))
    }

    fn substitute(&mut self, written: &str, body: Operand, value: &str, name: Term) -> Result<Operand, Fault> {
        let value = self.read_for(value, name)?;
        let phrase = self.patterns.terms.app(Ctor::SUBST, &[body.phrase, value, name]);
        Ok(self.value(written, self.substituted_sort(body), Expr::Phrase(phrase)))
    }

    /// The sort of a substitution in the body. In a formula, what takes the place of a name need not be a name.
    fn substituted_sort(&self, body: Operand) -> Sort {
        let Patterns { grammar, terms, vocabulary, .. } = &*self.patterns;
        let is_name = !vocabulary.closed && matches!(grammar.sort(body.sort).classes[..], [Class::Name(_)]);
        if is_name { Printer::new(grammar, terms).widest_sort(body.phrase) } else { body.sort }
    }

    /// `f(a, b)` or `A⟦a⟧s`, if `text` starts with a call of the function `name`.
    fn call(&mut self, text: &'s str, name: &str) -> Result<Option<Operand>, Fault> {
        let (functions, after) = (self.patterns.functions, &text[name.len()..]);
        let Some((number, _, function)) = functions.get_full(name).filter(|_| !self.is_plain) else { return Ok(None) };
        let Some((inside, length)) =
            bracketed(after).filter(|_| after.starts_with(['(', '⟦']) || after.starts_with("[["))
        else {
            return Ok(None);
        };
        let (mut arguments, mut rest) = (split_at_commas(inside), &after[length..]);
        if !after.starts_with('(') {
            arguments = vec![if after.starts_with("[[") {
                bracketed(inside).map_or(inside, |(inner, _)| inner)
            } else {
                inside
            }];
            while arguments.len() < function.parameters.len()
                && let Some((argument, later)) = juxtaposed(rest)
            {
                arguments.push(argument);
                rest = later;
            }
        }
        let written = &text[..text.len() - rest.len()];
        if arguments.len() != function.parameters.len() {
            let wanted = counted(function.parameters.len(), "argument");
            return Err(self.misuse(written, format!("`{name}` takes {wanted}, not {}", arguments.len())));
        }
        let Some(sort) = function.result else {
            return Err(self.misuse(written, format!("`{name}` must say the sort of its result to stand in a phrase")));
        };
        let operands = arguments
            .into_iter()
            .zip(&function.parameters)
            .map(|(text, &sort)| self.read(text, sort).map(Expr::Phrase));
        let call = Expr::Call(number, operands.collect::<Result<_, _>>()?);
        Ok(Some(self.value(written, sort, call)))
    }

    /// `a_1, …, a_k`, as one element that stands for them all.
    fn elements(&mut self, row: &Ellipsis<'s>) -> Result<Operand, Fault> {
        let (text, grammar) = (&self.whole[row.place.clone()], self.patterns.grammar);
        let lists = grammar.sorts.iter().flat_map(|sort| &sort.classes);
        let sorts =
            lists.filter_map(|class| if let Class::List { element, .. } = *class { Some(element) } else { None });
        for sort in sorts {
            let read = |patterns: &mut Patterns| {
                let element = patterns.read(row.first, Some(sort))?;
                Ok(patterns.lift(element))
            };
            if let Ok((element, inner)) = self.patterns.apart(read) {
                let sort = self.patterns.narrowest_sort(element).unwrap_or(sort);
                let phrase = self.patterns.stand_in(text, sort);
                let spread = Spread::Ellipsis { text: text.to_owned(), element, indexes: row.indexes.clone(), inner };
                self.patterns.spreads.push((phrase, spread));
                return Ok(Operand { phrase, sort, length: text.len() });
            }
        }
        Err(self
            .misuse(text, "only the elements of a list, or the updates of a map, can have `…` between them")
            .help("declare a sort such as `es : Exps = list of Exp separated by \",\"`, and use it in the grammar"))
    }

    /// `s[x_1 ↦ v_1, …, x_k ↦ v_k]`, if that is what is `inside` the brackets.
    fn updates(
        &mut self,
        written: &str,
        map: Operand,
        inside: &'s str,
        sorts: (Sort, Sort),
    ) -> Result<Option<Operand>, Fault> {
        let Some(row) = ellipses::find(inside).pop().filter(|row| row.place.len() == inside.trim().len()) else {
            return Ok(None);
        };
        let Some((key, value)) = ["↦", "|->", "="].into_iter().find_map(|arrow| row.first.split_once(arrow)) else {
            return Ok(None);
        };
        let (whole, previous) = (self.patterns.stand_in(written, map.sort), self.patterns.stand_in(written, map.sort));
        let outer = std::mem::take(&mut self.patterns.implied);
        let entry = (self.read(key, Some(sorts.0))?, self.read(value, Some(sorts.1))?);
        let next = self.patterns.terms.update(previous, [entry]);
        let repeated = Repeated::Column { whole, empty: map.phrase, previous, next: self.patterns.lift(next) };
        let inner = std::mem::replace(&mut self.patterns.implied, outer);
        self.patterns.implied.push(Implied::Row(Row { indexes: row.indexes, repeated, inner }));
        Ok(Some(Operand { phrase: whole, sort: map.sort, length: written.len() }))
    }
}

/// What is inside the brackets that `text` starts with, and the length of the whole.
pub fn bracketed(text: &str) -> Option<(&str, usize)> {
    let opens = |c: char| matches!(c, '(' | '[' | '{' | '⟦');
    let (open, mut depth) = (text.chars().next().filter(|&c| opens(c))?, 0);
    let (end, close) = text.char_indices().find(|&(_, c)| {
        depth += i32::from(opens(c)) - i32::from(matches!(c, ')' | ']' | '}' | '⟧'));
        depth == 0
    })?;
    Some((&text[open.len_utf8()..end], end + close.len_utf8()))
}

/// The map, the key and the whole length, if `text` starts like a look-up in a map that has entries written out.
pub fn written_look_up(text: &str) -> Option<(&str, &str, usize)> {
    let mut end = word_length(text);
    while let Some((_, more)) = bracketed(&text[end..]).filter(|_| text[end..].starts_with(['[', '{'])) {
        end += more;
    }
    let (key, length) = bracketed(&text[end..]).filter(|_| end > word_length(text) && text[end..].starts_with('('))?;
    Some((&text[..end], key, end + length))
}

/// The argument that follows a call's semantic brackets, and the rest: a word with its updates, or a
/// phrase in round brackets.
fn juxtaposed(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let mut length = word_length(text);
    if length == 0 {
        return bracketed(text).filter(|_| text.starts_with('(')).map(|(inside, length)| (inside, &text[length..]));
    }
    while let Some((_, more)) = bracketed(&text[length..]).filter(|_| text[length..].starts_with('[')) {
        length += more;
    }
    Some(text.split_at(length))
}
