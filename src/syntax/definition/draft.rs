//! A grammar while it is being put together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Flaw;
use crate::kernel::language::{Class, Form, Grammar, Meaning, Part, Production, SortInfo, TokenId, Transition};
use crate::kernel::term::{Binder, Ctor, CtorInfo, NameKind, Signature, Sort};

pub const MAX_PRODUCTIONS: usize = 2000;

/// A grammar whose notations have no meaning yet.
#[derive(Default)]
pub struct Draft<'a> {
    pub grammar: Grammar,
    pub signature: Signature,
    /// What each sort declares.
    pub own: Vec<Own<'a>>,
    pub notations: Vec<Notation<'a>>,
    /// The declared judgements in order, then the properties, then the closures of the transitions.
    pub forms: Vec<Form>,
    pub transitions: Vec<Transition>,
    /// For each removed judgement, a sort that reads it and those removed after it.
    pub removed: Vec<Sort>,
    pub holes: Vec<Hole<'a>>,
    /// The binders of each alternative that has more than one, by its outline.
    pub with_binders: FxHashMap<Outline, Vec<Binder>>,
    pub bystanders: Vec<Bystander<'a>>,
    /// The productions that optional parts add.
    pub optional: FxHashSet<usize>,
    shapes: FxHashMap<Identity, Ctor>,
}

/// A hole that is outside a binder's scope as written, but inside a stretch that the binder covers.
pub struct Bystander<'a> {
    pub hole: &'a str,
    pub sort: Sort,
    pub name: &'a str,
    pub kind: NameKind,
}

/// The alternative that makes a sort's phrases evaluation contexts.
#[derive(Clone, Copy)]
pub struct Hole<'a> {
    pub context: Sort,
    pub ctor: Ctor,
    pub filling: Sort,
    pub text: &'a str,
}

/// What makes two productions one constructor: their tokens and holes, binder and associativity.
type Identity = (Outline, Option<Binder>, bool);

/// A production's tokens, with nothing for each hole.
type Outline = Vec<Option<TokenId>>;

pub fn outline(parts: &[Part]) -> Outline {
    parts.iter().map(|part| if let Part::Token(id) = part { Some(*id) } else { None }).collect()
}

#[derive(Default)]
pub struct Own<'a> {
    pub name: &'a str,
    pub class: Option<Class>,
    pub includes: Vec<Sort>,
    /// Those of them that an optional part adds.
    pub optional_includes: Vec<Sort>,
    /// Each production, with its text.
    pub productions: Vec<(usize, &'a str)>,
}

pub struct Notation<'a> {
    pub production: usize,
    pub sort: Sort,
    pub holes: Vec<&'a str>,
    pub meaning: &'a str,
}

/// A production's parts, and the metavariables in its holes.
#[derive(Clone, Default)]
pub struct Shape<'a> {
    pub text: &'a str,
    pub parts: Vec<Part>,
    pub spaced: Vec<bool>,
    pub holes: Vec<&'a str>,
}

impl<'a> Draft<'a> {
    pub fn add_sort(&mut self, name: &str, at: &'a str) -> Result<Sort, Flaw<'a>> {
        if self.own.len() == Sort::LIMIT {
            let message = format!("a language may have at most {} sorts, counting the implied ones", Sort::LIMIT - 1);
            let help = "transitions, nonempty lists, further binders and removed judgements imply sorts of their own";
            return Err(Flaw::grammar(at, message).help(help));
        }
        self.grammar.sorts.push(SortInfo { name: name.to_owned(), ..SortInfo::default() });
        self.own.push(Own { name: at, ..Own::default() });
        Ok(Sort(self.own.len() as u8 - 1))
    }

    pub fn sort_named(grammar: &Grammar, name: &'a str) -> Result<Sort, Flaw<'a>> {
        let declared = grammar.sorts.iter().filter(|sort| !sort.text.is_empty());
        grammar.find_sort(name).ok_or_else(|| Flaw::unknown(name, "sort", declared.map(|sort| sort.name.as_str())))
    }

    /// The constructor of all productions with these tokens, whatever the sorts of their holes.
    pub fn shared_ctor(&mut self, parts: &[Part], binder: Option<Binder>, associative: bool) -> Ctor {
        for (spelling, ctor) in [("true", Ctor::TRUE), ("false", Ctor::FALSE)] {
            if matches!(parts, [Part::Token(id)] if self.grammar.token(*id).spellings.iter().any(|own| own == spelling))
            {
                return ctor;
            }
        }
        let key = (outline(parts), binder, associative);
        let known = self.shapes.get(&key).copied();
        let ctor = known.unwrap_or_else(|| self.new_ctor(CtorInfo { binder, associative, typings: Vec::new() }));
        *self.shapes.entry(key).or_insert(ctor)
    }

    pub fn new_ctor(&mut self, info: CtorInfo) -> Ctor {
        self.signature.ctors.push(info);
        Ctor(self.signature.ctors.len() as u16 - 1)
    }

    pub fn add(&mut self, sort: Sort, shape: Shape<'a>, meaning: Meaning) -> Result<&mut Production, Flaw<'a>> {
        let number = self.grammar.productions.len();
        if number == MAX_PRODUCTIONS {
            return Err(Flaw::grammar(
                shape.text,
                format!("a language may have at most {MAX_PRODUCTIONS} productions"),
            ));
        }
        self.own[sort.index()].productions.push((number, shape.text));
        self.grammar.productions.push(Production {
            parts: shape.parts,
            spaced: shape.spaced,
            precedence: None,
            meaning,
            several: None,
            binder: None,
        });
        Ok(&mut self.grammar.productions[number])
    }
}

impl<'a> Shape<'a> {
    /// The number of the one hole with this metavariable.
    pub fn hole(&self, name: &'a str) -> Result<usize, Flaw<'a>> {
        let mut places = (0..self.holes.len()).filter(|&at| self.holes[at] == name);
        match (places.next(), places.next()) {
            (Some(at), None) => Ok(at),
            (None, _) => Err(Flaw::unknown(name, "hole", self.holes.iter().copied())),
            _ => Err(Flaw::grammar(name, format!("several holes are called `{name}`"))
                .help("number them, as in `e1` and `e2`")),
        }
    }
}
