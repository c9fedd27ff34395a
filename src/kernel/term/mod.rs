//! Hash-consed terms.
//!
//! Every phrase and judgement is a [`Term`], a 32-bit handle into a [`Terms`] arena. Equal trees
//! have equal handles, so comparing and copying cost nothing, and an abbreviation is shared
//! however often it is used. Small integers and names live in the handle itself.
//!
//! A term does not belong to one sort. The arena works out the set of its sorts when it is made.

mod arbitrary;
mod binding;
mod collections;
mod compare;
mod import;
mod intern;
mod signature;

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::halt::Halt;
pub use arbitrary::{Bounds, Known};
pub use signature::{Binder, Ctor, CtorInfo, NameKind, Signature, Sort, Sorts, Typing};

/// Runs one level of a recursion, moving to a new stack segment when this one is nearly full.
#[cfg(not(target_family = "wasm"))]
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    // Asking how large the stack is slows every start, so that waits until some of it has been used.
    thread_local!(static FIRST: std::cell::OnceCell<usize> = const { std::cell::OnceCell::new() });
    let local = 0u8;
    let here = std::ptr::from_ref(std::hint::black_box(&local)).addr();
    let used = FIRST.with(|first| first.get_or_init(|| here).abs_diff(here));
    if used < 32 << 10 { level() } else { stacker::maybe_grow(64 << 10, 4 << 20, level) }
}

/// WebAssembly's stack cannot grow. At its end the check is cut off, and the page says so.
#[cfg(target_family = "wasm")]
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    level()
}

/// A handle to a tree in a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

const INT_TAG: u32 = 1 << 31;
const NAME_TAG: u32 = 1 << 30;
const SMALL: i64 = 1 << 30;

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
    /// The empty list.
    pub const NIL: Term = Term(2);

    pub fn truth(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn name(kind: NameKind, symbol: Symbol) -> Term {
        Term(NAME_TAG | symbol.0 << 4 | u32::from(kind.0))
    }

    /// The value of an integer that fits in the handle.
    pub fn small(self) -> Option<i64> {
        (self.0 >= INT_TAG).then(|| i64::from(self.0 - INT_TAG) - SMALL)
    }

    fn is_stored(self) -> bool {
        self.0 < NAME_TAG
    }

    fn name_bit(self) -> u32 {
        1 << (self.0 >> 4 & 31)
    }
}

/// An interned word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a term is, apart from its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Int,
    Name(NameKind, Symbol),
    App(Ctor),
    /// The arguments are the map that it updates (or a base, such as [`Term::NIL`]), then keys and values in turn.
    Map,
    Set,
    /// A metavariable of a rule, or an unknown of a search.
    Var(u32, Sort),
    /// An arbitrary phrase, by its number in the arena.
    Given(u32, Sort),
    /// A bound name in a canonical form.
    Bound(u32),
}

/// Why a question about terms has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It depends on this term, which is or holds an arbitrary phrase or an unknown.
    Arbitrary(Term),
    /// It takes too much work.
    TooLarge,
}

pub type Args = SmallVec<[Term; 8]>;

const HAS_VAR: u8 = 1;
const HAS_GIVEN: u8 = 2;
/// Holds a binder or an associative operator, so a different handle may be the same phrase.
const HAS_VARIANTS: u8 = 4;
/// Holds a variable, or an arbitrary phrase that may have free names.
const HIDES_NAMES: u8 = 8;

#[derive(Clone, Copy)]
struct Entry {
    sorts: Sorts,
    head: Head,
    /// Where the arguments start, or the index of a big integer.
    start: u32,
    len: u32,
    depth: u32,
    /// A Bloom filter of the names below.
    names: u32,
    flags: u8,
    is_vetted: bool,
}

/// An arena of terms over one signature.
#[derive(Clone)]
pub struct Terms {
    signature: Arc<Signature>,
    entries: Vec<Entry>,
    arguments: Vec<Term>,
    /// Each handle with half of its hash, so that neither probing nor growing reads `entries`. A term's
    /// newest argument picks its table, so what is being built is in a small one that is in the cache.
    tables: Vec<HashTable<(Term, u32)>>,
    integers: indexmap::IndexMap<BigInt, Term, FxBuildHasher>,
    symbols: IndexSet<Box<str>, FxBuildHasher>,
    /// The words of up to seven bytes again, as numbers, which are quicker to look up.
    short_symbols: FxHashMap<u64, Symbol>,
    givens: Vec<(Symbol, Known)>,
    totals: Vec<collections::Total>,
    /// The canonical forms found so far, with `None` for a phrase whose form takes too much work.
    canonical: FxHashMap<Term, Option<(Term, u32)>>,
    effort: u64,
    /// The effort at which every budget ends.
    ceiling: u64,
    halt: Halt,
}

impl Terms {
    pub fn new(signature: Arc<Signature>) -> Terms {
        let mut terms = Terms {
            signature,
            entries: Vec::new(),
            arguments: Vec::new(),
            tables: vec![HashTable::new()],
            integers: indexmap::IndexMap::default(),
            symbols: IndexSet::default(),
            short_symbols: FxHashMap::default(),
            givens: Vec::new(),
            totals: Vec::new(),
            canonical: FxHashMap::default(),
            effort: 0,
            ceiling: u64::MAX,
            halt: Halt::default(),
        };
        for ctor in [Ctor::FALSE, Ctor::TRUE, Ctor::NIL] {
            terms.app(ctor, &[]);
        }
        terms
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    /// A constructor that no phrase has, for a judgement that the loader adds.
    pub fn new_ctor(&mut self) -> Ctor {
        let ctors = &mut Arc::make_mut(&mut self.signature).ctors;
        ctors.push(CtorInfo::default());
        Ctor(ctors.len() as u16 - 1)
    }

    /// How many terms it stores.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// A count of the work done in this arena, the same on every machine. Budgets are set in it.
    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// The effort at which a budget that starts now ends.
    pub fn limit(&self, budget: u64) -> u64 {
        self.effort.saturating_add(budget).min(self.ceiling)
    }

    /// Bounds all later budgets together.
    pub fn set_quota(&mut self, budget: u64) {
        self.ceiling = self.effort.saturating_add(budget);
    }

    /// Ends every budget once `halt` is pulled.
    pub fn set_halt(&mut self, halt: &Halt) {
        self.halt = halt.clone();
    }

    /// Whether work that may go on until `limit` must stop.
    #[inline]
    pub fn is_past(&self, limit: u64) -> bool {
        self.effort > limit || self.halt.is_pulled()
    }

    /// Whether all work must stop.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.is_past(self.ceiling)
    }

    pub fn spend(&mut self, effort: u64) {
        self.effort += effort;
    }

    #[inline]
    pub fn symbol(&mut self, word: &str) -> Symbol {
        let symbols = &mut self.symbols;
        let mut intern =
            || Symbol(symbols.get_index_of(word).unwrap_or_else(|| symbols.insert_full(word.into()).0) as u32);
        if word.len() >= 8 {
            return intern();
        }
        let number = word.bytes().fold(1, |number, byte| number << 8 | u64::from(byte));
        *self.short_symbols.entry(number).or_insert_with(intern)
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn spelling(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()]
    }

    #[inline(never)]
    pub fn app(&mut self, ctor: Ctor, arguments: &[Term]) -> Term {
        self.intern(Head::App(ctor), arguments)
    }

    pub fn var(&mut self, index: u32, sort: Sort) -> Term {
        self.intern(Head::Var(index, sort), &[])
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Term {
        if (-SMALL..SMALL).contains(&value) { Term(INT_TAG + (value + SMALL) as u32) } else { self.big(value.into()) }
    }

    pub fn big(&mut self, value: BigInt) -> Term {
        if let Some(small) = value.to_i64().filter(|v| (-SMALL..SMALL).contains(v)) {
            return self.int(small);
        }
        self.effort += value.bits() / 32;
        let negative = value.sign() == Sign::Minus;
        let sorts = if negative { self.signature.negatives } else { self.signature.naturals };
        let (start, next) = (self.integers.len() as u32, Term(self.entries.len() as u32));
        *self.integers.entry(value).or_insert_with(|| {
            let head = Head::Int;
            self.entries.push(Entry { sorts, head, start, len: 0, depth: 0, names: 0, flags: 0, is_vetted: false });
            next
        })
    }

    pub fn integer(&self, term: Term) -> Option<BigInt> {
        if let Some(small) = term.small() {
            return Some(small.into());
        }
        let entry = self.entry(term).filter(|entry| entry.head == Head::Int)?;
        self.integers.get_index(entry.start as usize).map(|(value, _)| value.clone())
    }

    #[inline]
    pub fn head(&self, term: Term) -> Head {
        match self.entry(term) {
            Some(entry) => entry.head,
            None if term.0 >= INT_TAG => Head::Int,
            None => Head::Name(NameKind(term.0 as u8 & 15), Symbol((term.0 - NAME_TAG) >> 4)),
        }
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        match self.entry(term) {
            Some(entry) if entry.len > 0 => &self.arguments[entry.start as usize..][..entry.len as usize],
            _ => &[],
        }
    }

    /// Where the arguments are, for [`Terms::argument`]. A loop over these may change the arena.
    #[inline]
    pub fn places(&self, term: Term) -> Range<u32> {
        self.entry(term).map_or(0..0, |entry| entry.start..entry.start + entry.len)
    }

    #[inline]
    pub fn argument(&self, place: u32) -> Term {
        self.arguments[place as usize]
    }

    /// The arguments, in a form that does not borrow the arena.
    pub fn args_of(&self, term: Term) -> Args {
        Args::from_slice(self.args(term))
    }

    /// What the signature says of the term's constructor, if it has one.
    pub fn info(&self, term: Term) -> Option<&CtorInfo> {
        match self.head(term) {
            Head::App(ctor) => Some(self.signature.ctor(ctor)),
            _ => None,
        }
    }

    /// The sorts that the term certainly belongs to.
    #[inline]
    pub fn sorts(&self, term: Term) -> Sorts {
        match (self.entry(term), term.small()) {
            (Some(entry), _) => entry.sorts,
            (None, Some(..0)) => self.signature.negatives,
            (None, Some(_)) => self.signature.naturals,
            (None, None) => self.signature.names[term.0 as usize & 15],
        }
    }

    pub fn depth(&self, term: Term) -> u32 {
        self.entry(term).map_or(0, |entry| entry.depth)
    }

    pub fn has_var(&self, term: Term) -> bool {
        self.flags(term) & HAS_VAR != 0
    }

    /// Whether a pattern has to be computed: it cannot be matched against.
    pub fn is_computed(&self, pattern: Term) -> bool {
        self.parts(pattern).any(|part| self.computes(part))
    }

    /// Whether the pattern itself is a substitution, or a map or a set with variables.
    pub fn computes(&self, pattern: Term) -> bool {
        self.has_var(pattern) && matches!(self.head(pattern), Head::App(Ctor::SUBST) | Head::Map | Head::Set)
    }

    /// Whether some part is a variable or an arbitrary phrase.
    pub fn is_open(&self, term: Term) -> bool {
        self.flags(term) & (HAS_VAR | HAS_GIVEN) != 0
    }

    /// Whether some part binds a name or is an associative operator's.
    pub fn has_variants(&self, term: Term) -> bool {
        self.flags(term) & HAS_VARIANTS != 0
    }

    /// Whether the term itself is a variable or an arbitrary phrase.
    pub fn is_opaque(&self, term: Term) -> bool {
        matches!(self.head(term), Head::Var(..) | Head::Given(..))
    }

    /// Whether the kernel has found that the term meets its language's restrictions.
    pub fn is_vetted(&self, term: Term) -> bool {
        self.entry(term).is_some_and(|entry| entry.is_vetted)
    }

    pub fn set_vetted(&mut self, term: Term) {
        if let Some(entry) = self.entries.get_mut(term.0 as usize) {
            entry.is_vetted = true;
        }
    }

    /// The same head over other arguments.
    pub fn rebuild(&mut self, term: Term, arguments: &[Term]) -> Term {
        match self.head(term) {
            _ if arguments == self.args(term) => term,
            Head::Map => self.update(arguments[0], arguments[1..].chunks(2).map(|e| (e[0], e[1]))),
            Head::Set => self.set(arguments.to_vec()),
            Head::App(ctor) => self.app(ctor, arguments),
            head => self.intern(head, arguments),
        }
    }

    /// Replaces each variable by what `value` gives for it.
    pub fn fill(&mut self, term: Term, value: &mut impl FnMut(&mut Terms, u32, Sort) -> Term) -> Term {
        self.fill_shared(term, value, &mut FxHashMap::default())
    }

    fn fill_shared(
        &mut self,
        term: Term,
        value: &mut impl FnMut(&mut Terms, u32, Sort) -> Term,
        done: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if !self.has_var(term) {
            return term;
        }
        if let Head::Var(index, sort) = self.head(term) {
            return value(self, index, sort);
        }
        if let Some(&filled) = done.get(&term) {
            return filled;
        }
        self.effort += 1;
        let mut arguments = self.args_of(term);
        for argument in &mut arguments {
            *argument = deeper(|| self.fill_shared(*argument, value, done));
        }
        let filled = self.rebuild(term, &arguments);
        // Remembering only pays where sharing could make the walk long.
        if self.depth(term) > 3 {
            done.insert(term, filled);
        }
        filled
    }

    /// Each distinct part of the term, outermost and leftmost first.
    pub fn parts(&self, term: Term) -> impl Iterator<Item = Term> {
        // Most terms are small, and those take no allocation.
        let (mut first, mut others) = (SmallVec::<[Term; 32]>::new(), rustc_hash::FxHashSet::<Term>::default());
        let mut is_new = move |part: &Term| match first.contains(part) {
            true => false,
            false if first.len() == first.inline_size() => others.insert(*part),
            false => {
                first.push(*part);
                true
            }
        };
        let mut pending = SmallVec::<[Term; 16]>::from_slice(&[term]);
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(&mut is_new)?;
            pending.extend(self.args(next).iter().rev().copied());
            Some(next)
        })
    }

    /// The indexes of the variables in the term.
    pub fn variables(&self, term: Term) -> impl Iterator<Item = usize> {
        self.parts(term).filter_map(|part| match self.head(part) {
            Head::Var(index, _) => Some(index as usize),
            _ => None,
        })
    }

    #[inline]
    fn entry(&self, term: Term) -> Option<&Entry> {
        self.entries.get(term.0 as usize)
    }

    fn flags(&self, term: Term) -> u8 {
        self.entry(term).map_or(0, |entry| entry.flags)
    }

    fn names(&self, term: Term) -> u32 {
        match self.entry(term) {
            Some(entry) => entry.names,
            None if term.0 >= INT_TAG => 0,
            None => term.name_bit(),
        }
    }
}
