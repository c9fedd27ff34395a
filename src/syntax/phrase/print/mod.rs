//! Writes a phrase in its language's notation, with no more brackets than it needs to be read back.

mod maps;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Vocabulary;
use crate::kernel::language::{Alternative, Class, Edges, Grammar, Meaning, Part, TokenId, Variable};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms, deeper};
use crate::syntax::is_word_char;

/// How many characters of a phrase a message quotes.
const QUOTED: usize = 160;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Token(TokenId),
    /// A name, an abbreviation or a metavariable.
    Word(Cow<'a, str>),
    Number(String),
    Space,
    /// The rest is left out.
    Ellipsis,
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    grammar: &'a Grammar,
    terms: &'a Terms,
    vocabulary: Option<&'a Vocabulary>,
    /// Names that a reader is told of, though they cannot be read back.
    names: Option<&'a FxHashMap<Term, String>>,
    variables: &'a [Variable],
    ascii: bool,
    grouped: bool,
    /// Phrases that get brackets wherever they stand.
    enclosed: &'a [Term],
    limit: usize,
}

/// Where a phrase stands.
#[derive(Clone, Copy)]
struct Place {
    sort: Sort,
    edges: Edges,
    /// Whether anything but an atom gets brackets.
    strict: bool,
}

impl From<Sort> for Place {
    fn from(sort: Sort) -> Place {
        Place { sort, edges: Edges::default(), strict: false }
    }
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, terms: &'a Terms) -> Printer<'a> {
        Printer {
            grammar,
            terms,
            vocabulary: None,
            names: None,
            variables: &[],
            ascii: false,
            grouped: false,
            enclosed: &[],
            limit: 1 << 22,
        }
    }

    /// Uses these abbreviations.
    pub fn naming(self, vocabulary: &'a Vocabulary) -> Self {
        Printer { vocabulary: Some(vocabulary), ..self }
    }

    /// Prints each of these phrases as its name.
    pub fn calling(self, names: &'a FxHashMap<Term, String>) -> Self {
        Printer { names: Some(names), ..self }
    }

    /// Prints variables as these metavariables, not as `?`.
    pub fn with_variables(self, variables: &'a [Variable]) -> Self {
        Printer { variables, ..self }
    }

    pub fn ascii(self, ascii: bool) -> Self {
        Printer { ascii, ..self }
    }

    /// Puts brackets around every operand that is not an atom.
    pub fn grouped(self) -> Self {
        Printer { grouped: true, ..self }
    }

    /// Cuts a phrase short after this many pieces.
    pub fn enclosing(self, enclosed: &'a [Term]) -> Self {
        Self { enclosed, ..self }
    }

    pub fn limit(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    pub fn pieces(&self, phrase: Term) -> Vec<Piece<'a>> {
        let mut pieces = Vec::new();
        self.write(phrase, self.widest_sort(phrase).into(), &mut pieces);
        if pieces.len() > self.limit {
            pieces.truncate(self.limit);
            pieces.push(Piece::Ellipsis);
        }
        pieces
    }

    pub fn text(&self, phrase: Term) -> String {
        let (mut text, mut is_after_prime) = (String::new(), false);
        for piece in self.pieces(phrase) {
            let next = match &piece {
                Piece::Token(id) if self.ascii => self.grammar.token(*id).ascii(),
                Piece::Token(id) => self.grammar.token(*id).text(),
                Piece::Word(word) => word,
                Piece::Number(number) => number,
                Piece::Space if text.is_empty() || text.ends_with(' ') => "",
                Piece::Space => " ",
                Piece::Ellipsis => "…",
            };
            if let (Some(last), Some(first)) = (text.chars().next_back(), next.chars().next())
                && !(is_after_prime && first != '\'')
                && (is_word_char(last) && is_word_char(first) || matches!((last, first), ('(', '*') | ('/', '/')))
            {
                text.push(' ');
            }
            text.push_str(next);
            // A prime can continue a word, but cannot start one.
            is_after_prime = next == "'";
        }
        text.truncate(text.trim_end().len());
        text
    }

    /// The phrase for a message: cut short if it is long, and never empty.
    pub fn brief(&self, phrase: Term) -> String {
        let text = self.limit(QUOTED).text(phrase);
        match text.char_indices().nth(QUOTED) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None if text.is_empty() => "ε".to_owned(),
            None => text,
        }
    }

    /// [`Printer::brief`], in backquotes.
    pub fn quote(&self, phrase: Term) -> String {
        format!("`{}`", self.brief(phrase))
    }

    /// A sort of the phrase that no other of its sorts includes.
    pub fn widest_sort(&self, phrase: Term) -> Sort {
        let above = &self.terms.signature().above;
        let rank = |sort: &Sort| (self.grammar.sort(*sort).text.is_empty(), above[sort.index()].iter().count());
        let possible = || match self.terms.info(phrase) {
            Some(info) => info.typings.iter().flat_map(|typing| typing.result.iter()).min_by_key(rank),
            None => None,
        };
        self.terms.sorts(phrase).iter().min_by_key(rank).or_else(possible).unwrap_or(Sort::JUDGEMENT)
    }

    fn write(&self, phrase: Term, place: Place, out: &mut Vec<Piece<'a>>) {
        let place = Place { strict: place.strict || self.enclosed.contains(&phrase), ..place };
        if out.len() > self.limit {
            return;
        } else if let Some(name) = self.names.and_then(|names| names.get(&phrase)) {
            return out.push(Piece::Word(name.into()));
        }
        let (terms, head) = (self.terms, self.terms.head(phrase));
        let is_atom = matches!(head, Head::Int | Head::Name(..) | Head::App(_)) && terms.args(phrase).is_empty();
        if let Some(name) = self.vocabulary.filter(|_| !is_atom).and_then(|vocabulary| vocabulary.name_of(phrase)) {
            return out.push(Piece::Word(terms.spelling(name).into()));
        } else if self.hides_abbreviation(phrase) {
            return Printer { vocabulary: None, ..*self }.write(phrase, place, out);
        }
        match (head, terms.args(phrase)) {
            (Head::Int, _) => {
                let number = terms.integer(phrase).unwrap_or_default().to_string();
                let is_operand = number.starts_with('-') && place.edges.left > 0;
                self.bracket(is_operand, place, out, |out| out.push(Piece::Number(number)));
            }
            (Head::Name(_, symbol), _) => out.push(Piece::Word(terms.spelling(symbol).into())),
            (Head::Given(number, _), _) => out.push(Piece::Word(terms.given_name(number).into())),
            (Head::Bound(height), _) => out.push(Piece::Word(format!("#{height}").into())),
            (Head::Var(index, _), _) => match self.variables.get(index as usize) {
                Some(Variable { computed: Some(computed), .. }) if *computed != phrase => {
                    self.write(*computed, place, out)
                }
                variable => out.push(Piece::Word(variable.map_or("?", |variable| &variable.name).into())),
            },
            (Head::Map, _) => deeper(|| self.map(phrase, place, out)),
            (Head::Set, elements) => {
                let mut elements = elements.to_vec();
                elements.sort_by_cached_key(|&element| self.order(element));
                out.push(Piece::Token(TokenId::OPEN_SET));
                self.separated(&elements, Some(TokenId::COMMA), out, |&element, out| self.write_alone(element, out));
                out.push(Piece::Token(TokenId::CLOSE_SET));
            }
            (Head::App(Ctor::NIL | Ctor::SNOC), _) => deeper(|| self.list(phrase, place, out)),
            (Head::App(Ctor::SUBST), &[body, value, name]) => {
                deeper(|| self.write(body, Place { strict: true, ..place }, out));
                out.push(Piece::Token(TokenId::OPEN_MAP));
                self.write_alone(value, out);
                out.push(Piece::Token(TokenId::SLASH));
                self.write_alone(name, out);
                out.push(Piece::Token(TokenId::CLOSE_MAP));
            }
            (Head::App(_), parts) => match self.choose(phrase, place.sort) {
                Some((sort, alternative, holes)) => {
                    let fill =
                        |hole: usize, inner: Place, out: &mut Vec<Piece<'a>>| self.write(holes[hole], inner, out);
                    deeper(|| self.node(alternative, Place { sort, ..place }, out, &fill))
                }
                // A function may give a truth value in a language that has no token for it.
                None if phrase == Term::TRUE => out.push(Piece::Word("true".into())),
                None if phrase == Term::FALSE => out.push(Piece::Word("false".into())),
                None => self.separated(parts, Some(TokenId::COMMA), out, |&part, out| self.write_alone(part, out)),
            },
        }
    }

    /// Whether the phrase binds a word that stands for something else outside it.
    fn hides_abbreviation(&self, phrase: Term) -> bool {
        self.vocabulary.is_some_and(|vocabulary| {
            let is_defined =
                |name| matches!(self.terms.head(name), Head::Name(_, word) if vocabulary.get(word).is_some());
            self.terms.bound_names(phrase).unwrap_or_default().into_iter().any(is_defined)
        })
    }

    fn write_alone(&self, phrase: Term, out: &mut Vec<Piece<'a>>) {
        deeper(|| self.write(phrase, self.widest_sort(phrase).into(), out));
    }

    /// The production to write a phrase with, preferably one of `sort`, and what goes in its holes.
    fn choose(&self, phrase: Term, sort: Sort) -> Option<(Sort, Alternative, Vec<Term>)> {
        let of_sort = |sort: Sort, must_fit: bool| {
            let fitting = self.grammar.sort(sort).alternatives.iter().filter_map(|&alternative| {
                let production = &self.grammar.productions[alternative.production];
                let holes = match production.meaning {
                    Meaning::Node(ctor) if self.terms.head(phrase) == Head::App(ctor) => {
                        self.terms.args(phrase).to_vec()
                    }
                    Meaning::Notation { template, printed: true } => {
                        let mut holes = vec![None; production.holes().count()];
                        if !self.fits(template, phrase, &mut holes) {
                            return None;
                        }
                        holes.into_iter().collect::<Option<_>>()?
                    }
                    _ => return None,
                };
                let fit = holes.iter().zip(production.holes()).all(|(&hole, sort)| self.terms.may_be(hole, sort));
                let is_node = matches!(production.meaning, Meaning::Node(_));
                (fit || is_node && !must_fit).then_some((is_node, (sort, alternative, holes)))
            });
            fitting.min_by_key(|&(is_node, _)| is_node).map(|(_, choice)| choice)
        };
        let any_sort = || (0..self.grammar.sorts.len()).find_map(|at| of_sort(Sort(at as u8), false));
        of_sort(sort, true).or_else(|| of_sort(sort, false)).or_else(any_sort)
    }

    fn fits(&self, template: Term, phrase: Term, holes: &mut [Option<Term>]) -> bool {
        match self.terms.head(template) {
            Head::Var(hole, _) => *holes[hole as usize].get_or_insert(phrase) == phrase,
            head @ Head::App(_) if head == self.terms.head(phrase) => {
                self.terms.args(template).iter().zip(self.terms.args(phrase)).all(|(&t, &p)| self.fits(t, p, holes))
            }
            _ => template == phrase,
        }
    }

    /// Writes an alternative. `fill` writes what is in each hole, by its number.
    fn node(
        &self,
        alternative: Alternative,
        place: Place,
        out: &mut Vec<Piece<'a>>,
        fill: &dyn Fn(usize, Place, &mut Vec<Piece<'a>>),
    ) {
        let production = &self.grammar.productions[alternative.production];
        let rank = production.precedence.map_or(0, |(level, _)| 2 * level);
        let is_open = alternative.open_left || alternative.open_right;
        // `f λx. x` can be read, but `f (λx. x)` is easier.
        let is_loose_operand = is_open && rank < place.edges.left;
        let needed = !self.grammar.allows(place.edges, alternative) || is_loose_operand || (place.strict && is_open);
        let is_closed_off =
            place.edges.banned.is_some() && alternative.dangling.is_none() && self.ends_apart(alternative, place);
        let needed = (needed || is_closed_off) && self.grammar.sort(place.sort).bracketed;
        let edges = if needed { Edges::default() } else { place.edges };
        self.bracket(needed, place, out, |out| {
            let mut hole = 0;
            for (at, &part) in production.parts.iter().enumerate() {
                if production.spaced[at] {
                    out.push(Piece::Space);
                }
                match part {
                    Part::Token(token) => out.push(Piece::Token(token)),
                    Part::Hole(sort) => {
                        let related = self.terms.signature().are_related(sort, place.sort);
                        let is_edge = related && (at == 0 || at + 1 == production.parts.len());
                        let strict =
                            is_edge && (self.grouped || alternative.open_left && production.precedence.is_none());
                        let inner = Place { sort, edges: self.grammar.inner(edges, alternative, at, related), strict };
                        let before = out.len();
                        fill(hole, inner, out);
                        // An empty list is left out, unless that would leave a gap between commas.
                        let beside = [at.wrapping_sub(1), at + 1].map(|at| production.parts.get(at));
                        if out.len() == before && beside.contains(&Some(&Part::Token(TokenId::COMMA))) {
                            out.push(Piece::Token(TokenId::EMPTY_LIST));
                        }
                        hole += 1;
                    }
                }
            }
        });
    }

    /// Whether it ends in a phrase of a sort that has the banned production, as a `match` ends in its
    /// clauses. The brackets then go around the whole.
    fn ends_apart(&self, alternative: Alternative, place: Place) -> bool {
        let Some(&Part::Hole(last)) = self.grammar.productions[alternative.production].parts.last() else {
            return false;
        };
        let is_banned = |other: &Alternative| place.edges.banned == Some(other.production as u16);
        !self.terms.signature().are_related(last, place.sort)
            && self.grammar.sort(last).alternatives.iter().any(is_banned)
    }

    fn bracket(&self, needed: bool, place: Place, out: &mut Vec<Piece<'a>>, inside: impl FnOnce(&mut Vec<Piece<'a>>)) {
        if !needed || !self.grammar.sort(place.sort).bracketed {
            return inside(out);
        }
        out.push(Piece::Token(TokenId::OPEN));
        inside(out);
        out.push(Piece::Token(TokenId::CLOSE));
    }

    fn list(&self, list: Term, place: Place, out: &mut Vec<Piece<'a>>) {
        let says_empty = |alternative: &&Alternative| {
            let production = &self.grammar.productions[alternative.production];
            production.meaning == Meaning::Notation { template: Term::NIL, printed: true }
                && production.holes().next().is_none()
        };
        if list == Term::NIL
            && let Some(&empty) = self.grammar.sort(place.sort).alternatives.iter().find(says_empty)
        {
            return self.node(empty, place, out, &|_, _, _| {});
        }
        let class = self.grammar.sort(place.sort).classes.iter().find_map(|class| match *class {
            Class::List { element, separator, .. } => Some((Some(element), separator)),
            _ => None,
        });
        let (element, separator) = class.unwrap_or((None, Some(TokenId::COMMA)));
        // The front of a list may be abbreviated or arbitrary.
        let (mut items, mut front) = (Vec::new(), list);
        while let (Head::App(Ctor::SNOC), &[rest, last]) = (self.terms.head(front), self.terms.args(front))
            && self.vocabulary.is_none_or(|vocabulary| vocabulary.name_of(front).is_none())
        {
            items.push((last, element));
            front = rest;
        }
        if front != Term::NIL {
            items.push((front, Some(place.sort)));
        }
        items.reverse();
        self.separated(&items, separator, out, |&(item, sort), out| match sort {
            Some(sort) => self.write(item, sort.into(), out),
            None => self.write_alone(item, out),
        });
    }

    fn separated<T>(
        &self,
        items: &[T],
        separator: Option<TokenId>,
        out: &mut Vec<Piece<'a>>,
        mut write: impl FnMut(&T, &mut Vec<Piece<'a>>),
    ) {
        for (at, item) in items.iter().enumerate().take(self.limit) {
            if at > 0 {
                match separator {
                    Some(token) if [",", ";"].contains(&self.grammar.token(token).text()) => {
                        out.push(Piece::Token(token))
                    }
                    Some(token) => out.extend([Piece::Space, Piece::Token(token)]),
                    None => {}
                }
                out.push(Piece::Space);
            }
            write(item, out);
        }
    }

    /// Keys and elements are printed in the order of their values or spellings.
    fn order(&self, term: Term) -> (Option<num_bigint::BigInt>, &'a str, Term) {
        let spelling = if let Head::Name(_, symbol) = self.terms.head(term) { self.terms.spelling(symbol) } else { "" };
        (self.terms.integer(term), spelling, term)
    }
}
