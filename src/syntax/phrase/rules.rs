//! The context-free grammar that a language's sorts stand for.
//!
//! A nonterminal is a sort together with what precedence allows at its edges, so precedence needs
//! no other treatment. Sub-sorts have been flattened, so there are no chains of unit rules.

use smallvec::{SmallVec, smallvec};

use crate::kernel::language::{Class, Edges, Grammar, Meaning, Part, TokenId};
use crate::kernel::term::{Ctor, NameKind, Signature, Sort, Sorts};

/// A token, a class of literals, a ready-made phrase of some sort, or the end of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terminal(u16);

impl Terminal {
    pub const NATURAL: Terminal = Terminal(TokenId::LIMIT as u16);
    pub const NEGATIVE: Terminal = Terminal(TokenId::LIMIT as u16 + 1);
    pub const END: Terminal = Terminal(TokenId::LIMIT as u16 + 2);
    /// The brackets that a closing word such as `od` stands for. No text spells them.
    pub const OPEN_GROUP: Terminal = Terminal(TokenId::LIMIT as u16 + 3);
    pub const CLOSE_GROUP: Terminal = Terminal(TokenId::LIMIT as u16 + 4);
    /// The numbers of the first kind of name and of the first sort, and how many terminals there are.
    const NAMES: u16 = Terminal::CLOSE_GROUP.0 + 1;
    const PHRASES: u16 = Terminal::NAMES + NameKind::LIMIT as u16;
    const COUNT: usize = Terminal::PHRASES as usize + Sort::LIMIT;

    pub fn token(token: TokenId) -> Terminal {
        Terminal(token.0.into())
    }

    pub fn name(kind: NameKind) -> Terminal {
        Terminal(Terminal::NAMES + u16::from(kind.0))
    }

    /// An abbreviation, a metavariable or an unknown.
    pub fn phrase(sort: Sort) -> Terminal {
        Terminal(Terminal::PHRASES + u16::from(sort.0))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Terminals([u64; Terminal::COUNT.div_ceil(64)]);

impl Terminals {
    pub fn phrases(sorts: Sorts) -> Terminals {
        sorts.iter().map(Terminal::phrase).collect()
    }

    pub fn contains(&self, terminal: Terminal) -> bool {
        self.0[usize::from(terminal.0 / 64)] >> (terminal.0 % 64) & 1 == 1
    }

    pub fn insert(&mut self, terminal: Terminal) {
        self.0[usize::from(terminal.0 / 64)] |= 1 << (terminal.0 % 64);
    }

    /// Adds the others, and says whether any was new.
    pub fn extend(&mut self, others: Terminals) -> bool {
        let before = *self;
        self.0 = std::array::from_fn(|at| self.0[at] | others.0[at]);
        *self != before
    }

    pub fn meets(&self, others: &Terminals) -> bool {
        self.0.iter().zip(others.0).any(|(own, other)| own & other != 0)
    }
}

impl FromIterator<Terminal> for Terminals {
    fn from_iter<I: IntoIterator<Item = Terminal>>(terminals: I) -> Terminals {
        let mut set = Terminals::default();
        for terminal in terminals {
            set.insert(terminal);
        }
        set
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nonterminal {
    /// The whole text, as a phrase of this sort.
    Start(Sort),
    Phrase(Sort, Edges),
    /// One or more entries of a map, or elements of a set or list, of this sort.
    Items(Sort),
    /// Two or more names that one binder binds, and what separates them.
    Names(Sort, Option<TokenId>),
    /// One or more entries of a map with keys of this sort, as this production writes them.
    Entries(Sort, u16),
}

#[derive(Clone, Copy, Debug)]
pub enum Symbol<N> {
    Terminal(Terminal),
    Nonterminal(N),
}

impl<N> Symbol<N> {
    pub fn map<M>(self, convert: impl FnOnce(N) -> M) -> Symbol<M> {
        match self {
            Symbol::Terminal(terminal) => Symbol::Terminal(terminal),
            Symbol::Nonterminal(nonterminal) => Symbol::Nonterminal(convert(nonterminal)),
        }
    }

    pub fn has_value(&self) -> bool {
        !matches!(self, Symbol::Terminal(terminal) if usize::from(terminal.0) < TokenId::LIMIT || [Terminal::OPEN_GROUP, Terminal::CLOSE_GROUP].contains(terminal))
    }
}

/// How a rule makes its value from those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Build {
    Accept,
    Same,
    Node(Ctor),
    /// The template of this production.
    Notation(u16),
    /// This binder for each of some names, one inside another.
    Nested(Ctor),
    /// Likewise the binder that this production is a notation for.
    NestedNotation(u16),
    Name(NameKind),
    /// The second constructor, as many times as a numeral says, around the first.
    Count(Ctor, Ctor),
    /// A list of one element.
    Singleton,
    /// A list of entries, if there is one, with one more: `[list, key, value]`.
    Entry,
    /// A map on this base, with a list of entries if there is one.
    NewMap(Ctor),
    /// A map updated with a list of entries.
    Map,
    /// The map that this production means, with a list of entries in place of its one.
    Entries(u16),
    /// `[map, value, key]`
    Overwrite,
    Set,
}

pub type Parts<N> = SmallVec<[Symbol<N>; 8]>;

/// The right-hand sides of a nonterminal, each with whether it is optional.
pub fn expand(
    grammar: &Grammar,
    signature: &Signature,
    nonterminal: Nonterminal,
) -> Vec<(Parts<Nonterminal>, Build, bool)> {
    let (mut rules, mut optional) = (Vec::new(), Vec::new());
    match nonterminal {
        Nonterminal::Start(sort) => rules.push((smallvec![phrase(sort)], Build::Accept)),
        Nonterminal::Items(sort) => {
            for &class in &grammar.sort(sort).classes {
                items(sort, class, &mut rules);
            }
        }
        Nonterminal::Names(sort, separator) => {
            for earlier in [phrase(sort), Symbol::Nonterminal(nonterminal)] {
                let parts = [Some(earlier), separator.map(token), Some(phrase(sort))];
                rules.push((parts.into_iter().flatten().collect(), Build::Node(Ctor::SNOC)));
            }
        }
        Nonterminal::Entries(_, production) => {
            let production = &grammar.productions[usize::from(production)];
            let entry = production.parts[production.entry().unwrap_or(0..=0)].iter().map(|&part| match part {
                Part::Token(id) => token(id),
                Part::Hole(hole) => phrase(hole),
            });
            let earlier = [Some(Symbol::Nonterminal(nonterminal)), production.several.flatten().map(token)];
            rules.push((earlier.into_iter().flatten().chain(entry.clone()).collect(), Build::Entry));
            rules.push((entry.collect(), Build::Entry));
        }
        Nonterminal::Phrase(sort, edges) => {
            let info = grammar.sort(sort);
            for &alternative in info.alternatives.iter().filter(|&&alternative| grammar.allows(edges, alternative)) {
                let production = &grammar.productions[alternative.production];
                let rules = if alternative.is_optional { &mut optional } else { &mut rules };
                let parts = production.parts.iter().enumerate().map(|(at, &part)| match part {
                    Part::Token(id) => token(id),
                    Part::Hole(hole) => {
                        let related = signature.are_related(sort, hole);
                        let mut inner = grammar.inner(edges, alternative, at, related);
                        // A sequence before an `else` is found as a closed block is: see `blocks`.
                        if alternative.dangling.is_some_and(|(own, _)| own == at)
                            && matches!(production.parts[at + 1..], [Part::Token(id), Part::Hole(last)]
                                if last == sort && !grammar.token(id).closers.is_empty())
                            && takes_lines(grammar, sort)
                        {
                            inner.left = grammar.inner(edges, alternative, at + 2, related).left;
                        }
                        Symbol::Nonterminal(Nonterminal::Phrase(hole, inner))
                    }
                });
                let build = match production.meaning {
                    Meaning::Node(ctor) => Build::Node(ctor),
                    Meaning::Notation { .. } => Build::Notation(alternative.production as u16),
                };
                let mut parts: Parts<Nonterminal> = parts.collect();
                if let (Some(_), Build::Notation(number)) = (production.several, build)
                    && production.binder.is_none()
                    && let Some(entry) = production.entry()
                    && let Part::Hole(key) = production.parts[*entry.start()]
                {
                    parts.drain(entry.clone());
                    parts.insert(*entry.start(), Symbol::Nonterminal(Nonterminal::Entries(key, number)));
                    rules.push((parts, Build::Entries(number)));
                    continue;
                }
                let (binder, nested) = match production.meaning {
                    Meaning::Node(ctor) => (signature.ctor(ctor).binder, Build::Nested(ctor)),
                    Meaning::Notation { .. } => {
                        (production.binder, Build::NestedNotation(alternative.production as u16))
                    }
                };
                if let (Some(separator), Some(binder)) = (production.several, binder)
                    && let Some(names) = production.holes().nth(binder.names)
                {
                    let mut several = parts.clone();
                    if let Some(hole) = several.iter_mut().filter(|part| part.has_value()).nth(binder.names) {
                        *hole = Symbol::Nonterminal(Nonterminal::Names(names, separator));
                    }
                    rules.push((several, nested));
                }
                rules.push((parts, build));
            }
            for &class in &info.classes {
                let rules = if info.optional_classes.contains(&class) { &mut optional } else { &mut rules };
                literals(grammar.owner(class), class, rules);
            }
            if takes_lines(grammar, sort) {
                let [open, close] = [Terminal::OPEN_GROUP, Terminal::CLOSE_GROUP].map(Symbol::Terminal);
                rules.push((smallvec![open, phrase(sort), close], Build::Same));
            }
            let has_numbers = signature.naturals.contains(sort);
            for own in grammar.numerals.iter().filter(|own| !has_numbers && signature.includes(sort, own.sort)) {
                rules.push((smallvec![Symbol::Terminal(Terminal::NATURAL)], Build::Count(own.zero, own.successor)));
            }
            if info.bracketed {
                rules.push((smallvec![token(TokenId::OPEN), phrase(sort), token(TokenId::CLOSE)], Build::Same));
            }
            // A ready-made list is the start of its items.
            if !matches!((info.classes.as_slice(), info.alternatives.len()), ([Class::List { .. }], 0)) {
                rules.push((smallvec![Symbol::Terminal(Terminal::phrase(sort))], Build::Same));
            }
        }
    }
    let plain = rules.into_iter().map(|(parts, build)| (parts, build, false));
    plain.chain(optional.into_iter().map(|(parts, build)| (parts, build, true))).collect()
}

/// Whether the sort is one of commands: the end of a line may separate its phrases.
pub fn takes_lines(grammar: &Grammar, sort: Sort) -> bool {
    separator(grammar, sort).is_some_and(|id| grammar.token(id).is_implied_by_lines)
}

/// The token that puts phrases of this sort in a sequence: its first infix operator.
pub fn separator(grammar: &Grammar, sort: Sort) -> Option<TokenId> {
    grammar.sort(sort).alternatives.iter().find_map(|own| match grammar.productions[own.production].parts[..] {
        [Part::Hole(left), Part::Token(id), Part::Hole(right)] if left == sort && right == sort => Some(id),
        _ => None,
    })
}

fn literals(owner: Sort, class: Class, rules: &mut Vec<(Parts<Nonterminal>, Build)>) {
    let items = Symbol::Nonterminal(Nonterminal::Items(owner));
    let mut add = |parts: &[Symbol<Nonterminal>], build: Build| rules.push((Parts::from_slice(parts), build));
    match class {
        Class::Natural => add(&[Symbol::Terminal(Terminal::NATURAL)], Build::Same),
        Class::Integer => {
            add(&[Symbol::Terminal(Terminal::NATURAL)], Build::Same);
            add(&[Symbol::Terminal(Terminal::NEGATIVE)], Build::Same);
        }
        Class::Name(kind) => add(&[Symbol::Terminal(Terminal::name(kind))], Build::Name(kind)),
        Class::Map { key, value, base } => {
            let (open, close) = (token(TokenId::OPEN_MAP), token(TokenId::CLOSE_MAP));
            add(&[open, close], Build::NewMap(base));
            add(&[open, items, close], Build::NewMap(base));
            add(&[phrase(owner), open, items, close], Build::Map);
            add(&[phrase(owner), open, phrase(value), token(TokenId::SLASH), phrase(key), close], Build::Overwrite);
        }
        Class::Set(_) => {
            add(&[token(TokenId::EMPTY_SET)], Build::Set);
            add(&[token(TokenId::OPEN_SET), token(TokenId::CLOSE_SET)], Build::Set);
            add(&[token(TokenId::OPEN_SET), items, token(TokenId::CLOSE_SET)], Build::Set);
        }
        Class::List { nonempty, .. } => {
            add(&[items], Build::Same);
            if !nonempty {
                add(&[], Build::Node(Ctor::NIL));
            }
        }
    }
}

fn items(sort: Sort, class: Class, rules: &mut Vec<(Parts<Nonterminal>, Build)>) {
    let (earlier, comma) = (Symbol::Nonterminal(Nonterminal::Items(sort)), token(TokenId::COMMA));
    let mut add = |parts: &[Symbol<Nonterminal>], build: Build| rules.push((Parts::from_slice(parts), build));
    match class {
        Class::Map { key, value, .. } => {
            for arrow in [TokenId::MAPS_TO, TokenId::EQUALS] {
                add(&[phrase(key), token(arrow), phrase(value)], Build::Entry);
                add(&[earlier, comma, phrase(key), token(arrow), phrase(value)], Build::Entry);
            }
        }
        Class::Set(element) => {
            add(&[phrase(element)], Build::Singleton);
            add(&[earlier, comma, phrase(element)], Build::Node(Ctor::SNOC));
        }
        Class::List { element, separator, nonempty } => {
            add(&[phrase(element)], Build::Singleton);
            add(&[Symbol::Terminal(Terminal::phrase(sort))], Build::Same);
            match separator {
                Some(separator) => add(&[earlier, token(separator), phrase(element)], Build::Node(Ctor::SNOC)),
                None => add(&[earlier, phrase(element)], Build::Node(Ctor::SNOC)),
            }
            if !nonempty {
                add(&[token(TokenId::EMPTY_LIST)], Build::Node(Ctor::NIL));
            }
        }
        Class::Natural | Class::Integer | Class::Name(_) => {}
    }
}

fn token(id: TokenId) -> Symbol<Nonterminal> {
    Symbol::Terminal(Terminal::token(id))
}

fn phrase(sort: Sort) -> Symbol<Nonterminal> {
    Symbol::Nonterminal(Nonterminal::Phrase(sort, Edges::default()))
}

/// What the phrases of each sort can start with, whatever their edges.
pub struct Firsts(Vec<[(Terminals, bool); 2]>);

impl Firsts {
    pub fn new(grammar: &Grammar, signature: &Signature) -> Firsts {
        let sorts = (0..grammar.sorts.len()).rev().map(|at| Sort(at as u8));
        let all = sorts.flat_map(|sort| [Nonterminal::Items(sort), Nonterminal::Phrase(sort, Edges::default())]);
        let rules: Vec<_> = all.map(|nonterminal| (nonterminal, expand(grammar, signature, nonterminal))).collect();
        let (mut firsts, mut growing) = (Firsts(vec![Default::default(); grammar.sorts.len()]), true);
        while std::mem::take(&mut growing) {
            for (nonterminal, alternatives) in rules.iter().rev() {
                for (parts, ..) in alternatives {
                    let (first, may_be_empty) = firsts.of(parts.iter().copied());
                    let (sort, items) = slot(*nonterminal);
                    let known = &mut firsts.0[sort][items];
                    growing |= known.0.extend(first) | (may_be_empty && !std::mem::replace(&mut known.1, true));
                }
            }
        }
        firsts
    }

    /// What a sequence can start with, and whether it can be empty.
    pub fn of(&self, symbols: impl IntoIterator<Item = Symbol<Nonterminal>>) -> (Terminals, bool) {
        let mut first = Terminals::default();
        for symbol in symbols {
            let (more, may_be_empty) = match symbol {
                Symbol::Terminal(terminal) => (Terminals::from_iter([terminal]), false),
                Symbol::Nonterminal(nonterminal) => self.0[slot(nonterminal).0][slot(nonterminal).1],
            };
            first.extend(more);
            if !may_be_empty {
                return (first, false);
            }
        }
        (first, true)
    }

    pub fn of_sort(&self, sort: Sort) -> Terminals {
        self.0[sort.index()][0].0
    }
}

fn slot(nonterminal: Nonterminal) -> (usize, usize) {
    match nonterminal {
        Nonterminal::Start(sort)
        | Nonterminal::Phrase(sort, _)
        | Nonterminal::Names(sort, _)
        | Nonterminal::Entries(sort, _) => (sort.index(), 0),
        Nonterminal::Items(sort) => (sort.index(), 1),
    }
}
