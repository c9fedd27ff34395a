//! What terms need to know of a grammar: which sorts each of them belongs to, and what binds.

use smallvec::SmallVec;

/// A set of phrases with a name, such as the commands or the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub u8);

impl Sort {
    /// The sort of whole judgements.
    pub const JUDGEMENT: Sort = Sort(0);
    /// How many sorts fit in a [`Sorts`].
    pub const LIMIT: usize = 64;

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// A set of sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sorts(u64);

impl Sorts {
    pub const NONE: Sorts = Sorts(0);

    pub fn from_bits(bits: u64) -> Sorts {
        Sorts(bits)
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    pub fn contains(self, sort: Sort) -> bool {
        self.0 >> sort.0 & 1 == 1
    }

    pub fn with(self, sort: Sort) -> Sorts {
        Sorts(self.0 | 1 << sort.0)
    }

    pub fn union(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }

    pub fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Sort> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| Sort(rest.trailing_zeros() as u8))?;
            rest &= rest - 1;
            Some(lowest)
        })
    }
}

impl FromIterator<Sort> for Sorts {
    fn from_iter<I: IntoIterator<Item = Sort>>(sorts: I) -> Sorts {
        sorts.into_iter().fold(Sorts::NONE, Sorts::with)
    }
}

/// A kind of name. Names of different kinds differ, however they are spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameKind(pub u8);

impl NameKind {
    pub const LIMIT: usize = 16;
}

/// A constructor. Productions of the same shape share one, so a value is also an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ctor(pub u16);

impl Ctor {
    pub const FALSE: Ctor = Ctor(0);
    pub const TRUE: Ctor = Ctor(1);
    /// The empty list.
    pub const NIL: Ctor = Ctor(2);
    /// A list with one more element on its right: `[list, element]`.
    pub const SNOC: Ctor = Ctor(3);
    /// A substitution that a rule asks for: `[body, value, name]`.
    pub const SUBST: Ctor = Ctor(4);
    /// Two terms side by side, in no sort.
    pub const PAIR: Ctor = Ctor(5);
    const RESERVED: usize = 6;

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// Says that one argument, a name or a list of names, is bound in some of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub names: usize,
    /// A bit for each argument in the scope.
    pub scope: u32,
}

impl Binder {
    pub fn covers(self, argument: usize) -> bool {
        self.scope >> argument & 1 == 1
    }
}

/// Arguments of these sorts make a term of those.
#[derive(Clone, Debug)]
pub struct Typing {
    pub arguments: SmallVec<[Sort; 6]>,
    pub result: Sorts,
}

#[derive(Clone, Debug, Default)]
pub struct CtorInfo {
    pub typings: Vec<Typing>,
    pub binder: Option<Binder>,
    /// Whether the grouping of its two arguments is ignored.
    pub associative: bool,
}

/// The sorts of every kind of term in one language.
#[derive(Clone, Debug)]
pub struct Signature {
    pub ctors: Vec<CtorInfo>,
    /// For each sort, the sorts that include it, itself among them.
    pub above: Vec<Sorts>,
    pub naturals: Sorts,
    pub negatives: Sorts,
    pub names: [Sorts; NameKind::LIMIT],
    /// For each kind of name, the sorts whose phrases may have one somewhere inside.
    pub holders: [Sorts; NameKind::LIMIT],
    /// The arguments are the sorts of the keys and the values.
    pub maps: Vec<Typing>,
    /// For each of `maps`, the constant that those maps are built on: [`Ctor::NIL`], unless they are total.
    pub bases: Vec<Ctor>,
    /// The argument is the sort of the elements.
    pub sets: Vec<Typing>,
    /// Each sort of evaluation contexts, with the sort that fills its hole.
    pub contexts: Vec<(Sort, Sort)>,
}

impl Default for Signature {
    fn default() -> Signature {
        Signature {
            ctors: vec![CtorInfo::default(); Ctor::RESERVED],
            above: Vec::new(),
            naturals: Sorts::NONE,
            negatives: Sorts::NONE,
            names: [Sorts::NONE; NameKind::LIMIT],
            holders: [Sorts::NONE; NameKind::LIMIT],
            maps: Vec::new(),
            bases: Vec::new(),
            sets: Vec::new(),
            contexts: Vec::new(),
        }
    }
}

impl Signature {
    pub fn ctor(&self, ctor: Ctor) -> &CtorInfo {
        &self.ctors[ctor.index()]
    }

    /// Whether every phrase of `lower` is one of `upper`.
    pub fn includes(&self, upper: Sort, lower: Sort) -> bool {
        self.above[lower.index()].contains(upper)
    }

    /// Whether either sort includes the other, once the holes of contexts are filled. Precedence applies between such sorts.
    pub fn are_related(&self, a: Sort, b: Sort) -> bool {
        let [a, b] = [a, b].map(|sort| self.contexts.iter().find(|own| own.0 == sort).map_or(sort, |own| own.1));
        self.includes(a, b) || self.includes(b, a)
    }

    /// False only if no phrase is of both sorts.
    pub fn may_overlap(&self, a: Sort, b: Sort) -> bool {
        self.of_non_numerals().chain([self.naturals]).any(|sorts| sorts.contains(a) && sorts.contains(b))
    }

    /// Whether every phrase of the sort is a natural number.
    pub fn is_natural(&self, sort: Sort) -> bool {
        !self.of_non_numerals().chain([self.negatives]).any(|sorts| sorts.contains(sort))
    }

    pub fn has_only_maps(&self, sort: Sort) -> bool {
        !self.of_non_numerals().skip(1).chain([self.naturals]).any(|sorts| sorts.contains(sort))
    }

    /// For each kind of term but the numerals, the sorts that one may be of. The maps are first.
    fn of_non_numerals(&self) -> impl Iterator<Item = Sorts> {
        let of_ctors = self.ctors.iter().map(|ctor| results(&ctor.typings));
        [results(&self.maps), results(&self.sets)].into_iter().chain(self.names).chain(of_ctors)
    }
}

fn results(typings: &[Typing]) -> Sorts {
    typings.iter().fold(Sorts::NONE, |sorts, typing| sorts.union(typing.result))
}
