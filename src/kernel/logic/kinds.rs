//! What may be known of a value without knowing the value: its sorts, and a few plainer facts.

use std::ops::{BitAnd, BitOr};

use crate::kernel::term::{NameKind, Sort, Sorts};

/// A set of facts about one term. The low bits are sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u128);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    const ALL: Kinds = Kinds(u128::MAX);
    /// All that is not a sort.
    pub(super) const UNSORTED: Kinds = Kinds(u128::MAX << 64);
    /// It has a value. Without this, the others say only what holds if it has one.
    pub const VALUE: Kinds = Kinds(1 << 64);
    pub const INTEGER: Kinds = Kinds(1 << 65);
    pub const NATURAL: Kinds = Kinds(1 << 66);
    pub const TRUTH: Kinds = Kinds(1 << 67);
    pub const NAME: Kinds = Kinds(1 << 68);
    pub const MAP: Kinds = Kinds(1 << 69);
    pub const SET: Kinds = Kinds(1 << 70);
    pub const LIST: Kinds = Kinds(1 << 71);
    /// It is a list, a set or a partial map.
    pub const FINITE: Kinds = Kinds(1 << 72);
    /// No part of it is a map or a set.
    pub const TREE: Kinds = Kinds(1 << 73);
    /// No part of it binds a name or is an associative operator's.
    pub const RIGID: Kinds = Kinds(1 << 74);
    /// It meets the language's restrictions.
    pub const LEGAL: Kinds = Kinds(1 << 75);
    pub const NAMELESS: Kinds = Kinds(0xffff << 96);
    /// These hold of a phrase if they hold of its parts, unless its own constructor breaks them.
    pub(super) const INHERITED: Kinds = Kinds(Kinds::VALUE.0 | 0b111 << 73 | Kinds::NAMELESS.0);

    pub fn sort(sort: Sort) -> Kinds {
        Kinds(1 << sort.0)
    }

    /// It is a name of this kind.
    pub fn name(kind: NameKind) -> Kinds {
        Kinds(1 << (80 + kind.0))
    }

    /// No name of this kind is in it.
    pub fn lacks(kind: NameKind) -> Kinds {
        Kinds(1 << (96 + kind.0))
    }

    pub fn has(self, other: Kinds) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    pub fn when(self, holds: bool) -> Kinds {
        if holds { self } else { Kinds::NONE }
    }

    pub fn sorts(self) -> impl Iterator<Item = Sort> {
        Sorts::from_bits(self.0 as u64).iter()
    }

    pub fn name_kind(self) -> Option<NameKind> {
        let kinds = (self.0 >> 80) as u16;
        (kinds != 0).then(|| NameKind(kinds.trailing_zeros() as u8))
    }

    pub(super) fn common(all: impl IntoIterator<Item = Kinds>) -> Kinds {
        all.into_iter().fold(Kinds::ALL, BitAnd::bitand)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl From<Sorts> for Kinds {
    fn from(sorts: Sorts) -> Kinds {
        Kinds(sorts.bits().into())
    }
}

pub fn name_kinds() -> impl Iterator<Item = NameKind> {
    (0..NameKind::LIMIT as u8).map(NameKind)
}
