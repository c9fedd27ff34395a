//! A quick first pass over long derivations, on two cores, for when only verdicts are wanted.
//!
//! It gives the kernel each step exactly as it is written, and keeps nothing but theorems. A
//! derivation that needs more (a message, a search, Z3, its premises in another order) gets no theorem
//! here and is checked in the ordinary way. The later half of the steps is checked in a copy of the
//! arena, from which the kernel then brings back the theorems that are needed.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::scope::Scope;
use crate::base::source::Source;
use crate::kernel::language::{Language, RuleId};
use crate::kernel::term::{Sort, Term, Terms};
use crate::kernel::{Kernel, Oracle, Theorem};
use crate::syntax::phrase::{Parser, Reader, Repeats, Vocabulary};
use crate::syntax::proof::{By, Step, Tree};

/// The fewest steps that are worth a second thread.
pub const LONG: usize = 5_000;

/// The theorem of each of a run of steps, where it has one.
type Proved<'p> = &'p mut [Option<Theorem>];

/// What one thread checks steps with.
struct Worker<'a> {
    source: &'a Source,
    language: &'a Language,
    vocabulary: &'a Vocabulary,
    parser: &'a mut Parser,
    terms: &'a mut Terms,
    fuel: u64,
    repeats: Repeats<'a>,
    named: FxHashMap<&'a str, &'a [RuleId]>,
}

struct NoSolver;

impl Oracle for NoSolver {
    fn valid(&mut self, _: &mut Terms, _: Term) -> Option<bool> {
        None
    }
}

impl Scope {
    /// The theorem of each tree that is plainly right, or nothing at all if the fast path would not pay.
    pub(super) fn fast_path(&mut self, source: &Source, trees: &[&Tree]) -> Vec<Option<Theorem>> {
        let count: usize = trees.iter().map(|tree| tree.steps.len()).sum();
        // Copying the arena must cost less than the steps do.
        let pays = |&(_, fewest): &(_, usize)| count >= fewest.max(self.terms.size() / 16 * fewest / LONG);
        let Some((host, _)) = self.fast_path.clone().filter(pays).filter(|_| !self.has_broken_definition()) else {
            return Vec::new();
        };
        let mut proved = vec![None; count];
        let (half, mut copy, mut other_parser) = (count / 2, self.terms.clone(), self.language.parser());
        let Scope { language, vocabulary, parser, terms, limits, .. } = self;
        let worker = |parser, terms| Worker::new(source, language, vocabulary, parser, terms, limits.fuel, half);
        let (mut own, mut other) = (worker(parser, terms), worker(&mut other_parser, &mut copy));
        let (earlier, later) = proved.split_at_mut(half);
        // If there is no thread to be had, the later steps get no theorems.
        host.side_by_side(&mut || own.run(trees, 0..half, earlier), &mut || other.run(trees, half..count, later));

        // What is left are the steps above the middle one, whose premises are in both halves.
        let mut copied = FxHashMap::default();
        let finish = |(first, tree): (usize, &Tree)| {
            let mut fetch = |own: &mut Worker, proved: Proved, step: usize| match proved[first + step] {
                Some(theorem) if first + step >= half => {
                    own.kernel(&mut NoSolver).import(theorem, other.terms, &mut copied)
                }
                theorem => theorem,
            };
            let before_half = &tree.steps[..half.saturating_sub(first).min(tree.steps.len())];
            for (at, step) in before_half.iter().enumerate().rev().filter(|(_, step)| first + step.end as usize > half)
            {
                let premises: SmallVec<[Theorem; 4]> =
                    tree.premises(at).map(|premise| fetch(&mut own, &mut proved, premise)).collect::<Option<_>>()?;
                proved[first + at] = own.step(step, &premises);
            }
            fetch(&mut own, &mut proved, 0)
        };
        numbered(trees).map(finish).collect()
    }
}

/// Each tree with the number of its first step, counting through all of them.
fn numbered<'t>(trees: &[&'t Tree]) -> impl Iterator<Item = (usize, &'t Tree)> {
    trees.iter().scan(0, |next, &tree| Some((std::mem::replace(next, *next + tree.steps.len()), tree)))
}

impl<'a> Worker<'a> {
    fn new(
        source: &'a Source,
        language: &'a Language,
        vocabulary: &'a Vocabulary,
        parser: &'a mut Parser,
        terms: &'a mut Terms,
        fuel: u64,
        steps: usize,
    ) -> Worker<'a> {
        let reader = Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false };
        let repeats = Repeats::new(&reader, Sort::JUDGEMENT, steps);
        Worker { source, language, vocabulary, parser, terms, fuel, repeats, named: FxHashMap::default() }
    }

    fn kernel<'k>(&'k mut self, oracle: &'k mut NoSolver) -> Kernel<'k> {
        Kernel { language: self.language, terms: self.terms, oracle, fuel: self.fuel }
    }

    /// Checks each step with a number in `range` whose premises are all there too.
    fn run(&mut self, trees: &[&Tree], range: Range<usize>, proved: Proved) {
        let mut premises = Vec::new();
        for (first, tree) in numbered(trees) {
            let within = range.start.saturating_sub(first)..range.end.saturating_sub(first).min(tree.steps.len());
            'steps: for at in within.rev().filter(|&at| first + tree.steps[at].end as usize <= range.end) {
                premises.clear();
                for premise in tree.premises(at) {
                    let Some(theorem) = proved[first + premise - range.start] else { continue 'steps };
                    premises.push(theorem);
                }
                proved[first + at - range.start] = self.step(&tree.steps[at], &premises);
            }
        }
    }

    #[inline]
    fn step(&mut self, step: &Step, premises: &[Theorem]) -> Option<Theorem> {
        let Worker { source, language, vocabulary, parser, terms, repeats, named, .. } = self;
        let name = (step.by == By::Name).then(|| source.slice(step.name))?;
        let rules =
            named.get(name).copied().unwrap_or_else(|| *named.entry(name).or_insert(language.rules_named(name)));
        let mut reader = Reader { grammar: &language.grammar, parser, terms, vocabulary, unknowns: false };
        let judgement = repeats.read(&mut reader, source.slice(step.judgement))?;
        rules.iter().find_map(|&rule| self.kernel(&mut NoSolver).infer(rule, judgement, premises).ok())
    }
}
