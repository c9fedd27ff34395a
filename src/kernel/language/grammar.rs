//! A language's concrete syntax: tokens, sorts and productions.

use std::ops::RangeInclusive;

use super::denotation::Denotation;
use crate::kernel::term::{Binder, Ctor, NameKind, Sort, Sorts, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TokenId(pub u8);

impl TokenId {
    /// The tokens that every grammar starts with, for brackets, maps, sets and lists.
    pub const COMMON: [&str; 12] = ["(", ")", "[", "]", "{", "}", ",", "↦", "=", "/", "∅", "ε"];
    pub const OPEN: TokenId = TokenId(0);
    pub const CLOSE: TokenId = TokenId(1);
    pub const OPEN_MAP: TokenId = TokenId(2);
    pub const CLOSE_MAP: TokenId = TokenId(3);
    pub const OPEN_SET: TokenId = TokenId(4);
    pub const CLOSE_SET: TokenId = TokenId(5);
    pub const COMMA: TokenId = TokenId(6);
    pub const MAPS_TO: TokenId = TokenId(7);
    pub const EQUALS: TokenId = TokenId(8);
    pub const SLASH: TokenId = TokenId(9);
    pub const EMPTY_SET: TokenId = TokenId(10);
    pub const EMPTY_LIST: TokenId = TokenId(11);
    /// How many tokens a grammar may have.
    pub const LIMIT: usize = 255;
}

/// A keyword or symbol.
#[derive(Clone, Debug, Default)]
pub struct Token {
    /// Every way to write it, the definition's own first.
    pub spellings: Vec<String>,
    /// Those of its spellings that only optional parts give it.
    pub optional: Vec<String>,
    pub latex: Option<String>,
    /// The words that may end the commands after it, as `od` does after `do`.
    pub closers: Vec<String>,
    /// Whether it may be left out before a command in braces.
    pub is_implied_by_braces: bool,
    /// Whether the end of a line may stand for it.
    pub is_implied_by_lines: bool,
    /// The words that stand for it and another token, as `elif` does for `else if`.
    pub contractions: Vec<(String, TokenId)>,
}

impl Token {
    pub fn text(&self) -> &str {
        &self.spellings[0]
    }

    pub fn ascii(&self) -> &str {
        self.spellings.iter().find(|spelling| spelling.is_ascii()).unwrap_or(&self.spellings[0])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Token(TokenId),
    Hole(Sort),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

/// What a production stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Node(Ctor),
    /// Another way to write this phrase, whose variables are the holes in order.
    Notation {
        template: Term,
        printed: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Production {
    pub parts: Vec<Part>,
    /// Whether each part is printed with a space before it.
    pub spaced: Vec<bool>,
    /// How tightly it binds (a higher level is tighter) and how it groups with its equals.
    pub precedence: Option<(u8, Grouping)>,
    pub meaning: Meaning,
    /// Set if its binder may be written once for several names, as in `∀x, y. A`, or if it is a notation for a
    /// map whose entry may be repeated, with what separates them.
    pub several: Option<Option<TokenId>>,
    /// Set if it is a notation that binds a name in some of its holes.
    pub binder: Option<Binder>,
}

impl Production {
    /// Where a notation for a map has its entry: from its last hole but one to its last.
    pub fn entry(&self) -> Option<RangeInclusive<usize>> {
        let mut holes = (0..self.parts.len()).rev().filter(|&at| matches!(self.parts[at], Part::Hole(_)));
        let (value, key) = (holes.next()?, holes.next()?);
        Some(key..=value)
    }

    pub fn holes(&self) -> impl Iterator<Item = Sort> {
        self.parts.iter().filter_map(|part| match part {
            Part::Hole(sort) => Some(*sort),
            Part::Token(_) => None,
        })
    }
}

/// A family of phrases that needs no productions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Natural,
    Integer,
    Name(NameKind),
    /// `base` is [`Ctor::NIL`], unless the maps are total.
    Map {
        key: Sort,
        value: Sort,
        base: Ctor,
    },
    Set(Sort),
    List {
        element: Sort,
        separator: Option<TokenId>,
        nonempty: bool,
    },
}

/// A production as one sort uses it.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub production: usize,
    /// Whether it starts with a phrase that may be of this sort, so that precedence applies there.
    pub open_left: bool,
    /// Likewise at its end.
    pub open_right: bool,
    /// A hole and a shorter production that ends at it, as `if B then C` does within
    /// `if B then C else C`. The phrase in that hole may not end with the shorter one.
    pub dangling: Option<(usize, usize)>,
    /// Whether the sort has it only through an optional part.
    pub is_optional: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SortInfo {
    pub name: String,
    /// The stems of its metavariables.
    pub stems: Vec<String>,
    /// Its own classes and those of the sorts that it includes.
    pub classes: Vec<Class>,
    /// Those of them that it has only through an optional part.
    pub optional_classes: Vec<Class>,
    /// Likewise its productions.
    pub alternatives: Vec<Alternative>,
    /// Whether its phrases may be put in round brackets.
    pub bracketed: bool,
    /// Whether an optional part declares it, so that its stems are metavariables only in definitions.
    pub is_private: bool,
    /// The lines of `text` that no optional part gives it.
    pub fixed_text: String,
    /// Its class or its alternatives, one a line. Empty for a sort that the definition implies.
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub tokens: Vec<Token>,
    pub sorts: Vec<SortInfo>,
    pub productions: Vec<Production>,
    /// The character that starts each kind of name, as in `'a` or `@l`, if one does.
    pub name_prefixes: Vec<Option<char>>,
    pub numerals: Vec<Numerals>,
    /// The operators whose meaning in an assertion the definition states.
    pub denotations: Vec<(Ctor, Denotation)>,
}

/// A sort whose phrases may be written as numerals: `2` for `succ (succ 0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numerals {
    pub sort: Sort,
    pub zero: Ctor,
    pub successor: Ctor,
}

/// What precedence allows at the two edges of a phrase. A rank is twice a level, so that there is
/// room to say "tighter than".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edges {
    /// The least rank of a production that is open on the left.
    pub left: u8,
    /// The least rank of one that is open on the right.
    pub right: u8,
    /// A production that the phrase may not end with.
    pub banned: Option<u16>,
}

/// A metavariable without its digits, primes and subscript.
pub fn stem(word: &str) -> &str {
    word.split('_').next().unwrap_or(word).trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
}

impl Grammar {
    pub fn sort(&self, sort: Sort) -> &SortInfo {
        &self.sorts[sort.index()]
    }

    /// A sort's name, with its article.
    pub fn describe(&self, sort: Sort) -> String {
        let name = &self.sort(sort).name;
        format!("{} {name}", if name.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) { "an" } else { "a" })
    }

    pub fn token(&self, token: TokenId) -> &Token {
        &self.tokens[usize::from(token.0)]
    }

    pub fn find_token(&self, text: &str) -> Option<TokenId> {
        self.tokens.iter().position(|token| token.text() == text).map(|at| TokenId(at as u8))
    }

    /// Every sort but that of judgements.
    pub fn phrase_sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (1..self.sorts.len()).map(|at| Sort(at as u8))
    }

    /// The least set of sorts to which `joins` adds no more.
    pub fn least(&self, joins: impl Fn(Sorts, Sort) -> bool) -> Sorts {
        let (mut set, all) = (Sorts::NONE, || (0..self.sorts.len()).map(|at| Sort(at as u8)));
        while let Some(sort) = all().find(|&sort| !set.contains(sort) && joins(set, sort)) {
            set = set.with(sort);
        }
        set
    }

    /// The sort with this name, in any letter case.
    pub fn find_sort(&self, name: &str) -> Option<Sort> {
        let exact = self.phrase_sorts().find(|&sort| self.sort(sort).name == name);
        exact.or_else(|| self.phrase_sorts().find(|&sort| self.sort(sort).name.eq_ignore_ascii_case(name)))
    }

    /// The smallest sort that has this class, which is the one that declares it.
    pub fn owner(&self, class: Class) -> Sort {
        let size = |sort: &Sort| self.sort(*sort).classes.len() + self.sort(*sort).alternatives.len();
        let holders = self.phrase_sorts().filter(|&sort| self.sort(sort).classes.contains(&class));
        holders.min_by_key(size).unwrap_or(Sort::JUDGEMENT)
    }

    /// Whether the sort has an alternative that is not just a notation.
    pub fn has_nodes(&self, sort: Sort) -> bool {
        self.sort(sort)
            .alternatives
            .iter()
            .any(|own| matches!(self.productions[own.production].meaning, Meaning::Node(_)))
    }

    /// The sort of a metavariable: a stem, then digits, primes or a subscript such as `_new`.
    pub fn metavariable(&self, word: &str) -> Option<Sort> {
        let has = |sort: &SortInfo, stem: &str| !sort.is_private && sort.stems.iter().any(|own| own == stem);
        let declared = |stem: &str| self.phrase_sorts().find(|&sort| has(self.sort(sort), stem));
        declared(word).or_else(|| Some(stem(word)).filter(|stem| stem.len() < word.len()).and_then(declared))
    }

    /// Whether the alternative may be used without brackets between these edges.
    pub fn allows(&self, edges: Edges, alternative: Alternative) -> bool {
        let rank = self.productions[alternative.production].precedence.map(|(level, _)| 2 * level);
        let fits = match (alternative.open_left, alternative.open_right, rank) {
            // An operator with no level may group either way, which is reported where it happens.
            (true, _, None) | (false, false, _) => true,
            (left, right, rank) => {
                let rank = rank.unwrap_or(0);
                (!left || rank >= edges.left) && (!right || rank >= edges.right)
            }
        };
        fits && !edges.banned.is_some_and(|banned| self.are_alike(banned.into(), alternative.production))
    }

    /// Whether two productions differ at most in the sorts of their holes but the last.
    fn are_alike(&self, one: usize, other: usize) -> bool {
        let (one, other) = (&self.productions[one].parts, &self.productions[other].parts);
        let agree = |pair: (&Part, &Part)| pair.0 == pair.1 || matches!(pair, (Part::Hole(_), Part::Hole(_)));
        one.len() == other.len() && one.last() == other.last() && one.iter().zip(other).all(agree)
    }

    /// The edges of the phrase in part `at` of an alternative that is itself between `edges`.
    /// `related` says whether that part's sort includes, or is included in, the alternative's.
    pub fn inner(&self, edges: Edges, alternative: Alternative, at: usize, related: bool) -> Edges {
        let production = &self.productions[alternative.production];
        let (level, grouping) = production.precedence.unwrap_or((0, Grouping::Neither));
        let against = |side: Grouping| 2 * level + u8::from(production.precedence.is_some() && grouping != side);
        let (first, last) = (at == 0, at + 1 == production.parts.len());
        let mut inner = Edges::default();
        if related && first && alternative.open_left {
            (inner.left, inner.right) = (edges.left, against(Grouping::Left));
        } else if related && last && alternative.open_right {
            (inner.left, inner.right) = (against(Grouping::Right), edges.right);
        }
        let dangling = alternative.dangling.filter(|&(hole, _)| hole == at).map(|(_, shorter)| shorter as u16);
        inner.banned = if last { edges.banned } else { dangling };
        inner
    }
}
