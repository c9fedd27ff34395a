//! The phrases of a sort, by size or at random.
//!
//! A size counts constructors and leaves. The leaves of size 1 are two names, 0, 1 and those that a statement
//! mentions. Each greater size has one more number, and size 2 has a third name.

use std::rc::Rc;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::invent;
use crate::kernel::Kernel;
use crate::kernel::language::{Class, Meaning};
use crate::kernel::term::{Args, Ctor, Head, Sort, Term, Terms, deeper};

/// The most phrases of one sort and size that are kept.
const MOST: usize = 20_000;

/// Its phrases belong to one arena.
#[derive(Default)]
pub struct Phrases {
    mentioned: Vec<Term>,
    by_size: FxHashMap<(Sort, usize), Rc<[Term]>>,
}

/// A way to make a phrase from smaller ones.
#[derive(Clone, Copy)]
enum Maker {
    Node(Ctor),
    /// `[map, key, value]`
    Entry,
    /// `[set, element]`
    Member,
    /// `[element]`
    Single,
}

impl Phrases {
    /// `mentioned` are numbers and names.
    pub fn new(mentioned: Vec<Term>) -> Phrases {
        Phrases { mentioned, ..Phrases::default() }
    }

    pub fn of_size(&mut self, kernel: &mut Kernel, sort: Sort, size: usize) -> Rc<[Term]> {
        if let Some(known) = self.by_size.get(&(sort, size)) {
            return known.clone();
        }
        let mut all: IndexSet<Term, FxBuildHasher> = self.leaves(kernel, sort, size).into_iter().collect();
        let makers = makers(kernel, sort);
        for (maker, holes) in &makers {
            // Each way has its share of the room, so that none is left out.
            let ways = size.checked_sub(1).map_or(Vec::new(), |rest| shares(rest, holes.len()));
            let room = (MOST / makers.len() / ways.len().max(1)).max(1);
            for sizes in ways {
                let lists = self.lists(kernel, holes, &sizes);
                for parts in (0..room).map_while(|number| combination(&lists, number)) {
                    all.insert(maker.make(kernel.terms, &parts));
                }
            }
        }
        kernel.terms.spend(1 + all.len() as u64);
        let all: Rc<[Term]> = all.into_iter().filter(|&own| kernel.terms.sorts(own).contains(sort)).collect();
        self.by_size.insert((sort, size), all.clone());
        all
    }

    /// The phrases of each of these sorts with its size.
    pub fn lists(&mut self, kernel: &mut Kernel, sorts: &[Sort], sizes: &[usize]) -> Vec<Rc<[Term]>> {
        sorts.iter().zip(sizes).map(|(&sort, &size)| self.of_size(kernel, sort, size)).collect()
    }

    /// Up to `most` of the smallest.
    pub fn smallest(&mut self, kernel: &mut Kernel, sort: Sort, most: usize) -> Vec<Term> {
        let mut found = Vec::new();
        for size in 1..=8 {
            if found.len() < most {
                found.extend(self.of_size(kernel, sort, size).iter().take(most - found.len()));
            }
        }
        found
    }

    /// A phrase of about this size.
    pub fn random(&mut self, kernel: &mut Kernel, rng: &mut Rng, sort: Sort, size: usize) -> Option<Term> {
        kernel.terms.spend(2);
        let mut makers = makers(kernel, sort);
        makers.retain(|(_, holes)| (1..size).contains(&holes.len()));
        let Some((maker, holes)) = pick(rng, &makers) else {
            let size = if pick(rng, &[0, 1, 2, 3]) == Some(&0) { 1 + rng.u32(0..6) as usize } else { 1 };
            let is_leaf = kernel.language.grammar.sort(sort).alternatives.is_empty();
            let mut sizes = is_leaf.then_some(size).into_iter().chain(1..=8);
            return sizes.find_map(|size| pick(rng, &self.of_size(kernel, sort, size)).copied());
        };
        let mut sizes = vec![1; holes.len()];
        for _ in holes.len() + 1..size {
            sizes[rng.u32(0..holes.len() as u32) as usize] += 1;
        }
        let parts = holes.iter().zip(sizes).map(|(&hole, size)| deeper(|| self.random(kernel, rng, hole, size)));
        let parts: Args = parts.collect::<Option<_>>()?;
        Some(maker.make(kernel.terms, &parts)).filter(|&own| kernel.terms.sorts(own).contains(sort))
    }

    fn leaves(&self, kernel: &mut Kernel, sort: Sort, size: usize) -> Vec<Term> {
        let (mut leaves, number) = (Vec::new(), size as i64);
        for &class in &kernel.language.grammar.sort(sort).classes {
            match (class, size) {
                (Class::Natural | Class::Integer, 1) => leaves.extend([0, 1].map(|n| kernel.terms.int(n))),
                (Class::Natural, _) => leaves.push(kernel.terms.int(number)),
                (Class::Integer, _) => leaves.extend([number, 1 - number].map(|n| kernel.terms.int(n))),
                (Class::Name(kind), 1) => leaves.extend([1, 2].map(|n| invent::name(kernel, kind, n))),
                (Class::Name(kind), 2) => leaves.push(invent::name(kernel, kind, 3)),
                (Class::Map { base, .. }, 1) => leaves.push(kernel.terms.empty_map(base)),
                (Class::Set(_), 1) => leaves.push(kernel.terms.set(Vec::new())),
                (Class::List { nonempty: false, .. }, 1) => leaves.push(Term::NIL),
                _ => {}
            }
        }
        leaves.extend(self.mentioned.iter().filter(|_| size == 1));
        leaves
    }
}

fn makers(kernel: &Kernel, sort: Sort) -> Vec<(Maker, Vec<Sort>)> {
    let grammar = &kernel.language.grammar;
    let productions = grammar.sort(sort).alternatives.iter().map(|own| &grammar.productions[own.production]);
    let mut makers = Vec::new();
    for production in productions {
        if let Meaning::Node(ctor) = production.meaning {
            makers.push((Maker::Node(ctor), production.holes().collect()));
        }
    }
    for &class in &grammar.sort(sort).classes {
        // The rest of a collection is of the sort that has nothing else.
        let own = grammar.sorts.iter().position(|own| own.classes == [class] && own.alternatives.is_empty());
        let rest = own.map_or(sort, |at| Sort(at as u8));
        match class {
            Class::Map { key, value, .. } => makers.push((Maker::Entry, vec![rest, key, value])),
            Class::Set(element) => makers.push((Maker::Member, vec![rest, element])),
            Class::List { element, nonempty, .. } => {
                makers.extend(nonempty.then(|| (Maker::Single, vec![element])));
                makers.push((Maker::Node(Ctor::SNOC), vec![rest, element]));
            }
            Class::Natural | Class::Integer | Class::Name(_) => {}
        }
    }
    makers
}

impl Maker {
    fn make(self, terms: &mut Terms, parts: &[Term]) -> Term {
        match self {
            Maker::Node(ctor) => terms.app(ctor, parts),
            Maker::Entry => terms.update(parts[0], [(parts[1], parts[2])]),
            Maker::Member => terms.set([terms.args(parts[0]), &parts[1..]].concat()),
            Maker::Single => terms.list([parts[0]]),
        }
    }
}

/// The ways to share `total` among so many, with at least 1 each. There are no more than [`MOST`].
pub fn shares(total: usize, among: usize) -> Vec<Vec<usize>> {
    if among == 0 {
        return Vec::from_iter((total == 0).then(Vec::new));
    }
    let firsts = if among == 1 { total.max(1)..=total } else { 1..=(total + 1).saturating_sub(among) };
    let with =
        |first: usize| shares(total - first, among - 1).into_iter().map(move |rest| [vec![first], rest].concat());
    firsts.flat_map(with).take(MOST).collect()
}

/// The `number`th way to take one from each list, if there are so many.
pub fn combination(lists: &[Rc<[Term]>], mut number: usize) -> Option<Args> {
    let mut taken = Args::new();
    for list in lists {
        taken.push(*list.get(number.checked_rem(list.len())?)?);
        number /= list.len();
    }
    (number == 0).then_some(taken)
}

/// The same choice on machines of every word size.
pub fn pick<'a, T>(rng: &mut Rng, all: &'a [T]) -> Option<&'a T> {
    all.get(rng.u32(0..all.len().max(1) as u32) as usize)
}

/// How many constructors and leaves a phrase has, counting no further than a large number.
pub fn size(terms: &Terms, phrase: Term) -> usize {
    let (mut pending, mut size) = (vec![phrase], 0);
    while let Some(part) = pending.pop().filter(|_| size < MOST) {
        pending.extend(&terms.args(part)[usize::from(terms.head(part) == Head::Map)..]);
        size += 1;
    }
    size
}
