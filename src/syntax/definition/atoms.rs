//! The judgements and conditions of a formula.
//!
//! A condition here needs no backquotes. They are put in where a part can only be a phrase, or is likelier to be one,
//! and the text is then read as a rule's side condition is.

use super::condition::{BUILT_IN, Meanings};
use super::embedded::{bracketed, written_look_up};
use super::implied::Implied;
use super::pattern::{Patterns, is_ambiguity};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::language::{Class, Condition, Expr, Formula, Hidden, Language, Op, Test};
use crate::kernel::term::{Head, Sort, Term};
use crate::syntax::connectives::{NOT, after, outermost};
use crate::syntax::{is_word_char, word_length, words};

const EQUALITIES: [&str; 5] = ["=", "==", "≠", "!=", "<>"];
const RELATIONS: [&str; 12] = ["<", "≤", "<=", ">", "≥", ">=", "∈", "in", "∉", "notin", "⊆", "subset"];
/// How deep calls may be in one another's arguments, for backquotes to be put in.
const MAX_DEPTH: usize = 6;

/// A fault's spans count from the start of the text that is read.
pub struct Atoms<'a, 'p> {
    pub language: &'a Language,
    pub patterns: &'a mut Patterns<'p>,
}

/// One side of a comparison.
struct Side<'t> {
    text: &'t str,
    /// Its text and its meaning as an expression, if it is one.
    value: Option<(String, Expr)>,
}

impl Atoms<'_, '_> {
    pub fn read(&mut self, text: &str) -> Result<Formula, Fault> {
        let as_judgement = match self.judgement(text) {
            Ok(judgement) => return Ok(judgement),
            Err(fault) if is_ambiguity(&fault) => return Err(fault),
            Err(fault) => fault,
        };
        match self.condition(text) {
            Ok(test) => Ok(Formula::Condition(Condition { test, text: tidy(text), message: None })),
            Err(Some(fault))
                if fault.span.start >= as_judgement.span.start || self.has_no_token(text, &as_judgement) =>
            {
                Err(fault)
            }
            Err(_) => Err(as_judgement),
        }
    }

    /// Whether the text stops being a judgement at a comparison.
    fn has_no_token(&self, text: &str, fault: &Fault) -> bool {
        outermost(text).iter().any(|&(at, piece)| at == fault.span.start as usize && is_comparison(piece))
    }

    fn judgement(&mut self, text: &str) -> Result<Formula, Fault> {
        let read = |patterns: &mut Patterns, text: &str| {
            patterns.apart(|patterns| patterns.read(text, Some(Sort::JUDGEMENT)).map(|pattern| patterns.lift(pattern)))
        };
        let (judgement, implied) = match read(self.patterns, text) {
            Ok(read) => read,
            Err(fault) => {
                let Some((counted, count)) = self.with_count(text)? else { return Err(fault) };
                let (judgement, implied) = read(self.patterns, &counted).map_err(|own| moved(own, text, &counted))?;
                (judgement, [vec![count], implied].concat())
            }
        };
        if implied.is_empty() {
            return Ok(Formula::Judgement(judgement));
        }
        let parts = implied.into_iter().map(|part| self.explicit(part, text)).collect::<Result<Vec<_>, _>>()?;
        let all = Formula::And([parts, vec![Formula::Judgement(judgement)]].concat());
        let mut computed = all.free_variables(self.patterns.terms);
        computed.retain(|&at| self.patterns.variables[at].computed.is_some());
        Ok(Formula::Exists(computed, Box::new(all)))
    }

    fn explicit(&mut self, part: Implied, text: &str) -> Result<Formula, Fault> {
        let refusal = |message| Fault::error(Code::Syntax, Span::new(0, text.len()), message);
        let (hidden, parts, sort) = match part {
            Implied::Condition(condition) => return Ok(Formula::Condition(condition)),
            Implied::Plug { whole, context, filling } => {
                (Hidden::Plug, [whole, context, filling], self.patterns.narrowest_sort(context))
            }
            Implied::Append { whole, first, rest, .. } => {
                let test = Test::Matches(whole, Expr::Op(Op::Append, vec![Expr::Phrase(first), Expr::Phrase(rest)]));
                return Ok(Formula::Condition(Condition { test, text: String::new(), message: None }));
            }
            Implied::Row(_) => {
                return Err(refusal("only a rule can have an ellipsis").help("use a variable for the list"));
            }
        };
        let mut forms = self.language.forms.iter();
        let form = forms.find(|form| form.hidden == Some(hidden) && Some(form.arguments[1].0) == sort);
        let form = form.ok_or_else(|| refusal("no rule fills a context of this sort, so a formula cannot"))?;
        Ok(Formula::Judgement(self.patterns.terms.app(form.ctor, &parts)))
    }

    /// The text with a word for the `n` or the `(n1 + n2)` that counts a run's steps, and what that word is.
    fn with_count(&mut self, text: &str) -> Result<Option<(String, Implied)>, Fault> {
        let hat = outermost(text).into_iter().rfind(|&(_, piece)| piece == "^");
        let (Some((hat, _)), Some(relation)) = (hat, self.language.transitions.first()) else { return Ok(None) };
        let (rest, sort) = (&text[hat + 1..], relation.count(self.patterns.terms));
        let (count, length) = bracketed(rest).unwrap_or((&rest[..word_length(rest)], word_length(rest)));
        if length == 0 {
            return Ok(None);
        }
        for (at, word) in words(count) {
            let is_call = count[at + word.len()..].starts_with('(');
            if !is_call && self.patterns.variable(word).or_else(|| self.patterns.defined(word)).is_none() {
                self.patterns.declare(word, sort);
            }
        }
        let value = self.value(count).map_err(|fault| fault.shifted(Span::of(count, text).start))?;
        if !self.is_number(&value) {
            return Err(Fault::error(Code::Syntax, Span::of(count, text), "only a number can count steps"));
        }
        let (variable, word) = (self.patterns.stand_in(count, sort), format!("$k{}", self.patterns.variables.len()));
        let symbol = self.patterns.terms.symbol(&word);
        self.patterns.vocabulary.define_phrase(self.patterns.terms, symbol, variable);
        let condition = Condition { test: Test::Matches(variable, value), text: String::new(), message: None };
        Ok(Some((format!("{}{word} {}", &text[..=hat], &rest[length..]), Implied::Condition(condition))))
    }

    /// There is no fault if the text is nothing like a condition.
    fn condition(&mut self, text: &str) -> Result<Test, Option<Fault>> {
        let mut signs: Vec<(usize, &str)> = outermost(text).into_iter().filter(|(_, own)| is_comparison(own)).collect();
        signs.sort_by_key(|(_, sign)| !EQUALITIES.contains(sign));
        let mut first = None;
        for &(at, sign) in &signs {
            match self.comparison(text, text[..at].trim(), sign, text[at + sign.len()..].trim()) {
                Ok(test) => return Ok(test),
                Err(fault) => _ = first.get_or_insert(fault),
            }
        }
        let name = &text[..word_length(text)];
        let is_call = bracketed(&text[name.len()..]).is_some_and(|(_, length)| name.len() + length == text.len());
        if !is_call || name.is_empty() || self.patterns.parser.is_keyword(name) || NOT.contains(&name) {
            return Err(first);
        }
        let quoted = self.with_arguments_quoted(text, 0);
        self.meanings(&quoted).test().map_err(|fault| Some(moved(fault, text, &quoted)))
    }

    fn comparison(&mut self, whole: &str, left: &str, sign: &str, right: &str) -> Result<Test, Fault> {
        let sides = [self.side(left, 0), self.side(right, 0)];
        let is_number = |side: &Side| side.value.as_ref().is_some_and(|(_, value)| self.is_number(value));
        let is_arithmetic = !EQUALITIES.contains(&sign) || sides.iter().all(is_number);
        let mut texts = Vec::new();
        for (side, other) in sides.iter().zip(sides.iter().rev()) {
            let sort = other.value.as_ref().and_then(|(_, value)| self.sort_of(value));
            let text = self.spelt(side, is_arithmetic, sort.filter(|_| EQUALITIES.contains(&sign)));
            texts.push(text.map_err(|fault| fault.shifted(Span::of(side.text, whole).start))?);
        }
        let text = format!("({}) {sign} ({})", texts[0], texts[1]);
        self.meanings(&text).test().map_err(|fault| moved(fault, whole, &text))
    }

    fn side<'t>(&mut self, text: &'t str, depth: usize) -> Side<'t> {
        let quoted = self.with_arguments_quoted(text, depth);
        let quoted = self.with_look_ups_quoted(&quoted);
        let value = self.value(&quoted).ok().filter(|_| after(text, NOT).is_none());
        Side { text, value: value.map(|value| (quoted, value)) }
    }

    /// The text with backquotes round each look-up in a map that is written out, which no expression can start with.
    fn with_look_ups_quoted(&mut self, text: &str) -> String {
        let (mut quoted, mut done) = (String::new(), 0);
        for (at, _) in text.match_indices(['[', '{']) {
            let is_inside = at < done || text[..at].matches('`').count() % 2 == 1;
            let is_update = text[..at].ends_with(|c| is_word_char(c) || "])`".contains(c));
            let Some((.., length)) = written_look_up(&text[at..]).filter(|_| !is_inside && !is_update) else {
                continue;
            };
            let phrase = format!("`{}`", &text[at..at + length]);
            if matches!(self.value(&phrase), Ok(Expr::Op(Op::Lookup, _))) {
                quoted += &format!("{}{phrase}", &text[done..at]);
                done = at + length;
            }
        }
        quoted + &text[done..]
    }

    /// The side as an expression. Where operators could be the language's, they are, if it is then of this sort.
    fn spelt(&mut self, side: &Side, is_arithmetic: bool, sort: Option<Sort>) -> Result<String, Fault> {
        if side.value.is_none() && side.text.contains('`') {
            // The other side may settle the sort of a phrase that could be of several.
            return match self.value(side.text) {
                Err(fault) if !is_ambiguity(&fault) => Err(fault),
                _ => Ok(side.text.to_owned()),
            };
        }
        // A numeral may be a token of the language, as the process `0` is.
        let is_numeral = side.text.bytes().all(|byte| byte.is_ascii_digit());
        let mut read = |sort| self.patterns.apart(|patterns| patterns.read(side.text, sort));
        match &side.value {
            // The language may have a meaning of its own for `P[b/a]`.
            Some((_, Expr::Op(Op::Substitute, _))) if read(None).is_ok() => Ok(format!("`{}`", side.text)),
            Some((text, value)) if is_arithmetic || !(is_numeral || has_operator(value)) || read(sort).is_err() => {
                Ok(text.clone())
            }
            Some(_) => Ok(format!("`{}`", side.text)),
            None => match read(None) {
                Err(fault) if !is_ambiguity(&fault) => Err(read(sort).err().unwrap_or(fault)),
                _ => Ok(format!("`{}`", side.text)),
            },
        }
    }

    /// The text with backquotes round each argument of a call that is a phrase.
    fn with_arguments_quoted(&mut self, text: &str, depth: usize) -> String {
        let (mut quoted, mut done) = (String::new(), 0);
        for (at, name) in words(text).filter(|_| depth < MAX_DEPTH && !text.contains('`')) {
            let (start, function) = (at + name.len(), self.patterns.functions.get(name));
            let built_in = BUILT_IN.iter().find(|(own, ..)| *own == name).map(|&(.., arity)| vec![None; arity]);
            let of_oracle = (name == "valid").then(|| vec![None]);
            let Some(sorts) = function.map(|own| own.parameters.clone()).or(built_in).or(of_oracle) else { continue };
            let Some((inside, length)) =
                bracketed(&text[start..]).filter(|_| at >= done && text[start..].starts_with('('))
            else {
                continue;
            };
            let mut arguments = Vec::new();
            for (at, argument) in
                if sorts.len() == 1 { vec![inside] } else { arguments_of(inside) }.into_iter().enumerate()
            {
                let (side, sort) = (self.side(argument.trim(), depth + 1), sorts.get(at).copied().flatten());
                let is_arithmetic = sort.map_or(matches!(name, "min" | "max"), |sort| self.is_numeric(sort));
                arguments.push(self.spelt(&side, is_arithmetic, sort).unwrap_or_else(|_| format!("`{argument}`")));
            }
            quoted += &format!("{}({})", &text[done..start], arguments.join(", "));
            done = start + length;
        }
        quoted + &text[done..]
    }

    fn value(&mut self, text: &str) -> Result<Expr, Fault> {
        self.meanings(text).value()
    }

    fn sort_of(&self, value: &Expr) -> Option<Sort> {
        match value {
            Expr::Phrase(map) if self.patterns.terms.head(*map) == Head::Map => self.patterns.narrowest_sort(*map),
            Expr::Phrase(phrase) => self.variable_sort(*phrase),
            Expr::Call(function, _) => self.language.functions[*function].result,
            Expr::Op(Op::Update | Op::Remove | Op::Substitute, operands) => self.sort_of(&operands[0]),
            Expr::Op(Op::Lookup, operands) => {
                let classes = &self.language.grammar.sort(self.sort_of(&operands[0])?).classes;
                classes.iter().find_map(|class| if let Class::Map { value, .. } = *class { Some(value) } else { None })
            }
            Expr::Op(..) => None,
        }
    }

    fn variable_sort(&self, phrase: Term) -> Option<Sort> {
        match self.patterns.terms.head(phrase) {
            Head::Var(_, sort) | Head::Given(_, sort) => Some(sort),
            _ => None,
        }
    }

    fn is_numeric(&self, sort: Sort) -> bool {
        let sort = self.language.grammar.sort(sort);
        sort.alternatives.is_empty()
            && sort.classes.iter().all(|class| matches!(class, Class::Natural | Class::Integer))
    }

    /// Whether it can have no value but a number. What a function gives is taken for one unless it says otherwise.
    fn is_number(&self, value: &Expr) -> bool {
        match (value, self.sort_of(value)) {
            (_, Some(sort)) => self.is_numeric(sort),
            (Expr::Phrase(phrase), _) => self.patterns.terms.head(*phrase) == Head::Int,
            (Expr::Op(Op::If, operands), _) => operands[1..].iter().all(|operand| self.is_number(operand)),
            (Expr::Op(op, operands), _) if op.is_arithmetic() => operands.iter().all(|operand| self.is_number(operand)),
            (Expr::Op(op, _), _) => matches!(op, Op::Size | Op::Lookup),
            (Expr::Call(..), _) => true,
        }
    }
}

impl<'p> Atoms<'_, 'p> {
    fn meanings<'t>(&'t mut self, text: &'t str) -> Meanings<'t, 'p> {
        Meanings { patterns: self.patterns, text, is_in_rule: false }
    }
}

/// The pieces between the commas that are outside all brackets, a configuration's too.
fn arguments_of(text: &str) -> Vec<&str> {
    let commas = outermost(text).into_iter().filter(|own| own.1 == ",").map(|own| own.0).chain([text.len()]);
    let mut start = 0;
    commas.map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim()).collect()
}

fn is_comparison(piece: &str) -> bool {
    EQUALITIES.contains(&piece) || RELATIONS.contains(&piece)
}

/// Whether its outermost operator is one that a language may have too.
fn has_operator(value: &Expr) -> bool {
    use Op::{Add, And, AtMost, Divide, Equal, If, Less, Multiply, Not, Or, Remainder, Subtract};
    matches!(
        value,
        Expr::Op(Add | Subtract | Multiply | Divide | Remainder | Less | AtMost | Equal | Not | And | Or | If, _)
    )
}

/// A fault in `rewritten`, as one in the text that it was made from.
fn moved(fault: Fault, written: &str, rewritten: &str) -> Fault {
    let shared = written.bytes().zip(rewritten.bytes()).take_while(|(a, b)| a == b).count();
    if fault.span.end as usize <= shared { fault } else { fault.moved_to(Span::new(0, written.len())) }
}

fn tidy(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
