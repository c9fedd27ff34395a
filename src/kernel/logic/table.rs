//! The kinds that each sort, constructor and operation of a language gives its values.

use super::kinds::{Kinds, name_kinds};
use crate::kernel::language::{Expr, Language, Op, Test};
use crate::kernel::term::{Ctor, Head, NameKind, Signature, Sort, Sorts, Typing};

/// The kinds of one language's values.
pub struct Table<'l> {
    pub signature: &'l Signature,
    /// Whether it has binders, and a restriction might judge a phrase otherwise when its names are swapped.
    restricts_names: bool,
    /// Every kind that the language has.
    pub everything: Kinds,
    /// What all the phrases of each sort have in common.
    of_sort: Vec<Kinds>,
    /// All that may hold of a phrase with each constructor, and then of a number, a map, a set and each kind of name.
    most: Vec<Kinds>,
    /// Whether no restriction is about each of those.
    is_free: Vec<bool>,
    /// What holds of every value.
    always: Kinds,
}

impl<'l> Table<'l> {
    pub fn new(language: &'l Language) -> Table<'l> {
        let (terms, signature) = (&language.terms, &**language.terms.signature());
        let results = |typings: &[Typing]| typings.iter().fold(Kinds::NONE, |all, own| all | own.result.into());
        let ctors = signature.ctors.iter().zip(0..).map(|(own, ctor)| results(&own.typings) | own_kinds(Ctor(ctor)));
        let others = [
            Kinds::from(signature.naturals) | Kinds::INTEGER | Kinds::NATURAL,
            results(&signature.maps) | Kinds::MAP | Kinds::FINITE,
            results(&signature.sets) | Kinds::SET | Kinds::FINITE,
        ];
        let names = name_kinds().map(|kind| own_name_kinds(signature, kind));
        let most: Vec<Kinds> = ctors.chain(others).chain(names).map(|own| own | Kinds::INHERITED).collect();
        let is_about = |at: usize, pattern| match terms.head(pattern) {
            Head::App(ctor) => ctor.index() == at,
            Head::Var(_, sort) => most[at].has(Kinds::sort(sort)),
            _ => at >= signature.ctors.len(),
        };
        let is_free = (0..most.len()).map(|at| !language.restrictions.iter().any(|own| is_about(at, own.pattern)));
        let is_rigid = signature.ctors.iter().all(|own| own.binder.is_none() && !own.associative);
        let always = Kinds::LEGAL.when(language.restrictions.is_empty()) | Kinds::RIGID.when(is_rigid);
        let everything =
            (0..signature.above.len() as u8).fold(Kinds::UNSORTED, |all, sort| all | Kinds::sort(Sort(sort)));
        let (is_free, of_sort) = (is_free.collect(), vec![everything; signature.above.len()]);
        let restricts_names = !is_rigid && !language.restrictions.is_empty() && may_tell_names_apart(language);
        let mut table = Table { signature, restricts_names, everything, of_sort, most, is_free, always };
        // The greatest fixed point is right by induction on phrases. An empty sort keeps every kind.
        while let Some(fewer) = Some(table.common_to_sorts()).filter(|fewer| *fewer != table.of_sort) {
            table.of_sort = fewer;
        }
        table
    }

    fn common_to_sorts(&self) -> Vec<Kinds> {
        let mut of_sort = self.of_sort.clone();
        let mut narrow = |sorts: Sorts, kinds: Kinds| {
            for sort in sorts.iter() {
                of_sort[sort.index()] = of_sort[sort.index()] & (kinds | sorts.into());
            }
        };
        let parts = |typing: &Typing| typing.arguments.iter().map(|&sort| self.sort(sort)).collect::<Vec<_>>();
        narrow(self.signature.naturals, self.integer(true));
        narrow(self.signature.negatives, self.integer(false));
        for kind in name_kinds() {
            narrow(self.signature.names[usize::from(kind.0)], self.name(kind));
        }
        for (info, ctor) in self.signature.ctors.iter().zip(0..) {
            for typing in &info.typings {
                narrow(typing.result, self.app(Ctor(ctor), &parts(typing)));
            }
        }
        for (typing, &base) in self.signature.maps.iter().zip(&self.signature.bases) {
            narrow(typing.result, self.collection(Kinds::MAP | Kinds::FINITE.when(base == Ctor::NIL), &parts(typing)));
        }
        for typing in &self.signature.sets {
            narrow(typing.result, self.collection(Kinds::SET | Kinds::FINITE, &parts(typing)));
        }
        of_sort
    }

    pub fn sort(&self, sort: Sort) -> Kinds {
        self.of_sort[sort.index()]
    }

    /// The kinds of a value that has these.
    pub fn close(&self, kinds: Kinds) -> Kinds {
        let kinds = kinds & self.everything;
        let mut all = kinds.sorts().fold(kinds | self.always | Kinds::VALUE, |all, sort| all | self.sort(sort));
        if all.has(Kinds::INTEGER) {
            all = all
                | self
                    .integer(all.has(Kinds::NATURAL) || all.sorts().any(|own| !self.signature.negatives.contains(own)));
        }
        all.name_kind().map_or(all, |kind| all | self.name(kind))
    }

    /// False only if no value has these kinds and, if one is given, this constructor.
    pub fn is_possible(&self, kinds: Kinds, ctor: Option<Ctor>) -> bool {
        ctor.map_or(&self.most[..], |ctor| &self.most[ctor.index()..=ctor.index()]).iter().any(|most| most.has(kinds))
    }

    /// Whether no restriction is about phrases with this constructor.
    pub fn is_unrestricted(&self, ctor: Ctor) -> bool {
        self.is_free[ctor.index()]
    }

    /// `own`, and what the value at this place after the constructors inherits from these parts.
    fn inherited(&self, place: usize, own: Kinds, parts: &[Kinds]) -> Kinds {
        let broken = Kinds::LEGAL.when(!self.is_free[self.signature.ctors.len() + place]);
        own | self.always | (Kinds::common(parts.iter().copied()) & Kinds::INHERITED).without(broken)
    }

    pub fn integer(&self, is_natural: bool) -> Kinds {
        let natural = (Kinds::from(self.signature.naturals) | Kinds::NATURAL).when(is_natural);
        self.inherited(0, natural | self.signature.negatives.into() | Kinds::INTEGER, &[])
    }

    pub fn name(&self, kind: NameKind) -> Kinds {
        self.inherited(3 + usize::from(kind.0), own_name_kinds(self.signature, kind), &[]).without(Kinds::lacks(kind))
    }

    fn collection(&self, own: Kinds, parts: &[Kinds]) -> Kinds {
        // The kernel also vets the empty list that a partial map rests on.
        let broken = Kinds::TREE | Kinds::LEGAL.when(!self.is_unrestricted(Ctor::NIL));
        self.inherited(if own.has(Kinds::MAP) { 1 } else { 2 }, own, parts).without(broken)
    }

    pub fn empty_map(&self, base: Ctor) -> Kinds {
        let typings = self.signature.maps.iter().zip(&self.signature.bases).filter(|own| *own.1 == base);
        let own =
            typings.fold(Kinds::MAP | Kinds::FINITE.when(base == Ctor::NIL), |all, own| all | own.0.result.into());
        self.collection(own, &[])
    }

    pub fn app(&self, ctor: Ctor, parts: &[Kinds]) -> Kinds {
        let info = self.signature.ctor(ctor);
        let broken = Kinds::LEGAL.when(!self.is_unrestricted(ctor))
            | Kinds::RIGID.when(info.binder.is_some() || info.associative);
        let inherited = (Kinds::common(parts.iter().copied()) & Kinds::INHERITED).without(broken);
        let own = own_kinds(ctor).when(ctor != Ctor::SNOC || parts[0].has(Kinds::LIST));
        own | self.always | inherited | fitting(&info.typings, parts)
    }

    /// What the argument at `place` has, in a value with this constructor and these kinds.
    pub fn of_argument(&self, ctor: Ctor, kinds: Kinds, place: usize) -> Kinds {
        let info = self.signature.ctor(ctor);
        let by_sort = |sort: Sort| {
            let typings = info.typings.iter().filter(|own| own.result.contains(sort));
            Kinds::common(typings.map(|own| self.sort(own.arguments[place])))
        };
        // Another spelling of a legal binder may repeat a name in its list, or use one that a restriction mentions.
        let is_respelt = info.binder.is_some_and(|own| own.names == place || self.restricts_names);
        let kept = Kinds::VALUE | Kinds::LEGAL.when(!is_respelt);
        let list = (Kinds::LIST | Kinds::FINITE).when(ctor == Ctor::SNOC && place == 0 && kinds.has(Kinds::LIST));
        kinds.sorts().fold(kinds & kept | list, |all, sort| all | by_sort(sort))
    }

    /// Which of these typings a value has, if one of its sorts allows no other.
    pub fn typing(&self, typings: &[Typing], kinds: Kinds) -> Option<usize> {
        kinds.sorts().find_map(|sort| {
            let mut all = (0..typings.len()).filter(|&at| typings[at].result.contains(sort));
            all.next().filter(|_| all.next().is_none())
        })
    }

    pub fn map_typing(&self, kinds: Kinds) -> Option<&'l Typing> {
        self.typing(&self.signature.maps, kinds).filter(|_| kinds.has(Kinds::MAP)).map(|at| &self.signature.maps[at])
    }

    /// The kinds of an operation's result. They have `VALUE` only if it certainly has one.
    pub fn result(&self, op: Op, operands: &[Kinds]) -> Kinds {
        let (all, first) = (Kinds::common(operands.iter().copied()), operands.first().copied().unwrap_or_default());
        let truth = self.app(Ctor::TRUE, &[]) & self.app(Ctor::FALSE, &[]);
        let set = |elements: &[Kinds]| {
            let own = fitting(&self.signature.sets, &[Kinds::common(elements.iter().copied())]);
            self.collection(own | Kinds::SET | Kinds::FINITE, elements)
        };
        let (kinds, is_total) = match op {
            Op::Add | Op::Multiply | Op::Min | Op::Max => {
                (self.integer(all.has(Kinds::NATURAL)), all.has(Kinds::INTEGER))
            }
            Op::Subtract => (self.integer(false), all.has(Kinds::INTEGER)),
            Op::Divide => (self.integer(all.has(Kinds::NATURAL)), false),
            Op::Remainder => (self.integer(true), false),
            Op::Less | Op::AtMost => (truth, all.has(Kinds::INTEGER)),
            Op::Equal | Op::IsFree => (truth, true),
            Op::Member => (truth, operands[1].has(Kinds::FINITE)),
            Op::Subset => (truth, all.has(Kinds::FINITE)),
            Op::If => (operands[1] & operands[2], first.has(Kinds::TRUTH)),
            Op::Lookup => {
                let Some(at) = self.typing(&self.signature.maps, first).filter(|_| first.has(Kinds::MAP)) else {
                    return Kinds::NONE;
                };
                let value = self.sort(self.signature.maps[at].arguments[1])
                    | (first & Kinds::LEGAL).when(first.has(Kinds::FINITE));
                (value, self.signature.bases[at] != Ctor::NIL)
            }
            Op::Update | Op::Remove => {
                let typing = self.map_typing(first).filter(|own| op == Op::Remove || fits(own, &operands[1..]));
                let own = typing.map_or(Kinds::NONE, |own| own.result.into()) | first & (Kinds::MAP | Kinds::FINITE);
                (
                    self.collection(own, operands).when(first.has(Kinds::MAP)),
                    op == Op::Update || first.has(Kinds::MAP | Kinds::FINITE),
                )
            }
            Op::Substitute => (self.substituted(first, operands[1], operands[2]), true),
            Op::FreeNames => {
                let kinds = name_kinds().filter(|&kind| !first.has(Kinds::lacks(kind)));
                (set(&kinds.map(|kind| self.name(kind)).collect::<Vec<_>>()), true)
            }
            Op::SetOf => (set(operands), true),
            Op::Domain | Op::Union => {
                (set(&operands.iter().map(|&own| self.element(own)).collect::<Vec<_>>()), all.has(Kinds::FINITE))
            }
            Op::Size => (self.integer(true), all.has(Kinds::FINITE)),
            Op::Append => {
                // One typing must make a list of either operand longer, and again what that gives.
                let typings = &self.signature.ctor(Ctor::SNOC).typings;
                let is_closed = |at: &usize| {
                    let list = self.sort(typings[*at].arguments[0]);
                    all.has(list)
                        && Kinds::from(typings[*at].result).has(Kinds::sort(typings[*at].arguments[0]))
                        && list.has(Kinds::LIST)
                        && self.typing(typings, list) == Some(*at)
                };
                let own = (0..typings.len())
                    .filter(is_closed)
                    .fold(Kinds::NONE, |own, at| own | all & typings[at].result.into());
                (own | (Kinds::LIST | Kinds::FINITE).when(first.has(Kinds::LIST)), operands[1].has(Kinds::FINITE))
            }
            Op::Not | Op::And | Op::Or => (truth & operands[operands.len() - 1], false),
            Op::Node(_) | Op::Fresh => (Kinds::NONE, false),
        };
        kinds.without(Kinds::VALUE) | self.always | Kinds::VALUE.when(is_total && all.has(Kinds::VALUE))
    }

    /// The kinds of each element of a set, or each key of a map.
    pub fn element(&self, kinds: Kinds) -> Kinds {
        let of_set = self
            .typing(&self.signature.sets, kinds)
            .filter(|_| kinds.has(Kinds::SET))
            .map(|at| &self.signature.sets[at]);
        of_set.or(self.map_typing(kinds)).map_or(Kinds::VALUE, |typing| self.sort(typing.arguments[0]))
    }

    /// A phrase keeps a sort if the value fits wherever that sort lets the name stand.
    fn substituted(&self, body: Kinds, value: Kinds, name: Kinds) -> Kinds {
        let Some(kind) = name.name_kind() else { return Kinds::NONE };
        let keeps = |sort: &Sort| {
            let (mut inside, mut pending) = (Sorts::NONE.with(*sort), vec![*sort]);
            while let Some(outer) = pending.pop() {
                for info in &self.signature.ctors {
                    let typings = info.typings.iter().filter(|own| own.result.contains(outer));
                    for (place, &inner) in typings.flat_map(|own| own.arguments.iter().enumerate()) {
                        if !inside.contains(inner) && info.binder.is_none_or(|binder| binder.names != place) {
                            inside = inside.with(inner);
                            pending.push(inner);
                        }
                    }
                }
            }
            self.sort(*sort).has(Kinds::TREE)
                && value.has(Kinds::from(inside) & self.signature.names[usize::from(kind.0)].into())
        };
        body.sorts().filter(keeps).fold(body & value & Kinds::TREE, |all, sort| all | self.sort(sort))
    }
}

/// Whether a rule, an equation or a restriction speaks of one particular name.
pub fn has_literal_names(language: &Language) -> bool {
    let mut parts = language.phrases().into_iter().flat_map(|phrase| language.terms.parts(phrase));
    parts.any(|part| matches!(language.terms.head(part), Head::Name(..)))
}

/// Substitution into a map, the order of a set's elements and an oracle may all depend on how names are spelt.
fn may_tell_names_apart(language: &Language) -> bool {
    let mut pending: Vec<&Expr> =
        language.functions.iter().flat_map(|own| &own.equations).flat_map(|own| &own.result).collect();
    for condition in language.restrictions.iter().flat_map(|own| &own.conditions) {
        let (Test::Holds(expr) | Test::Matches(_, expr)) = &condition.test else { return true };
        pending.push(expr);
    }
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Op(Op::Substitute | Op::Append, _) => return true,
            Expr::Op(_, operands) | Expr::Call(_, operands) => pending.extend(operands),
            Expr::Phrase(phrase)
                if language.terms.parts(*phrase).any(|own| language.terms.head(own) == Head::App(Ctor::SUBST)) =>
            {
                return true;
            }
            Expr::Phrase(_) => {}
        }
    }
    has_literal_names(language)
}

fn own_name_kinds(signature: &Signature, kind: NameKind) -> Kinds {
    Kinds::from(signature.names[usize::from(kind.0)]) | Kinds::NAME | Kinds::name(kind)
}

fn own_kinds(ctor: Ctor) -> Kinds {
    match ctor {
        Ctor::TRUE | Ctor::FALSE => Kinds::TRUTH,
        Ctor::NIL | Ctor::SNOC => Kinds::LIST | Kinds::FINITE,
        _ => Kinds::NONE,
    }
}

fn fits(typing: &Typing, parts: &[Kinds]) -> bool {
    parts.iter().zip(&typing.arguments).all(|(part, &sort)| part.has(Kinds::sort(sort)))
}

fn fitting(typings: &[Typing], parts: &[Kinds]) -> Kinds {
    typings.iter().filter(|typing| fits(typing, parts)).fold(Kinds::NONE, |all, typing| all | typing.result.into())
}
