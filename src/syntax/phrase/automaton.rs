//! A canonical LR(1) automaton, built as the input first needs each part of it.
//!
//! It shifts a *set* of terminals at once (a [`Lexeme`]: `<` may be a bracket or a comparison), and
//! rules that build the same value reduce together, to a set of nonterminals. So a text can be a
//! value and an expression until something decides, and few real conflicts are left.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::rules::{Build, Firsts, Nonterminal, Parts, Symbol, Terminal, Terminals, expand};
use crate::kernel::language::Grammar;
use crate::kernel::term::{Signature, Sort, Sorts};

pub type State = u32;

/// The terminals that a piece of text may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Action {
    Unknown,
    Error,
    Shift(State),
    Reduce(Reduction),
    /// Several actions are possible, or one that is optional: see [`Automaton::choices`].
    Fork(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reduction {
    pub build: Build,
    /// How many symbols it takes off the stack, and how many of them have values.
    pub length: u8,
    pub values: u8,
    pub is_optional: bool,
    /// The set of nonterminals that it makes.
    target: u32,
}

struct Rule {
    left: u32,
    parts: Parts<u32>,
    build: Build,
    is_optional: bool,
}

/// The rules of a nonterminal, and how they start.
#[derive(Default)]
struct Expansion {
    rules: Range<u32>,
    terminals: Terminals,
    has_empty_rule: bool,
    /// Each nonterminal that starts a rule, what may follow it there, and whether it may end the rule.
    corners: Vec<(u32, Terminals, bool)>,
}

/// A rule with a position in it, and what may follow the rule.
type Item = (u32, u8, Terminals);

#[derive(Default)]
struct Row {
    /// The nonterminals that may start here, each with what may follow it.
    closure: Vec<(u32, Terminals)>,
    actions: Vec<Action>,
    gotos: Vec<Option<State>>,
}

pub struct Automaton {
    signature: Arc<Signature>,
    pub firsts: Firsts,
    /// Each nonterminal, with its rules once they are needed.
    nonterminals: IndexMap<Nonterminal, Option<Expansion>, FxBuildHasher>,
    rules: Vec<Rule>,
    lexemes: IndexSet<Terminals, FxBuildHasher>,
    targets: IndexSet<Vec<u32>, FxBuildHasher>,
    kernels: IndexSet<Vec<Item>, FxBuildHasher>,
    rows: Vec<Row>,
    starts: Vec<Option<State>>,
    /// The choices at each fork, and the only one that is not optional, or else [`Action::Error`].
    forks: Vec<(Vec<Action>, Action)>,
}

impl Automaton {
    pub fn new(grammar: &Grammar, signature: Arc<Signature>) -> Automaton {
        Automaton {
            firsts: Firsts::new(grammar, &signature),
            signature,
            nonterminals: IndexMap::default(),
            rules: Vec::new(),
            lexemes: IndexSet::default(),
            targets: IndexSet::default(),
            kernels: IndexSet::default(),
            rows: Vec::new(),
            starts: vec![None; grammar.sorts.len()],
            forks: Vec::new(),
        }
    }

    pub fn lexeme(&mut self, terminals: Terminals) -> Lexeme {
        Lexeme(self.lexemes.insert_full(terminals).0 as u32)
    }

    pub fn terminals(&self, lexeme: Lexeme) -> Terminals {
        self.lexemes[lexeme.0 as usize]
    }

    /// The lexeme of a ready-made phrase of these sorts.
    pub fn phrase_lexeme(&mut self, sorts: Sorts) -> Lexeme {
        self.lexeme(Terminals::phrases(sorts))
    }

    /// Whether a phrase of this sort may start with the lexeme, or be empty.
    pub fn may_start(&self, sort: Sort, lexeme: Lexeme) -> bool {
        let (first, may_be_empty) = self.firsts.of([Symbol::Nonterminal(Nonterminal::Start(sort))]);
        first.meets(&self.lexemes[lexeme.0 as usize]) || may_be_empty
    }

    pub fn start(&mut self, grammar: &Grammar, sort: Sort) -> State {
        if let Some(state) = self.starts[sort.index()] {
            return state;
        }
        let start = self.number(Nonterminal::Start(sort));
        let rule = self.expand(grammar, start).rules.start;
        let state = self.state(grammar, vec![(rule, 0, Terminals::from_iter([Terminal::END]))]);
        *self.starts[sort.index()].insert(state)
    }

    #[inline(always)]
    pub fn action(&mut self, grammar: &Grammar, state: State, lexeme: Lexeme) -> Action {
        match *self.known_action(state, lexeme) {
            Action::Unknown => self.find_action(grammar, state, lexeme),
            action => action,
        }
    }

    /// The action, if it has been asked for before, and otherwise [`Action::Unknown`].
    #[inline(always)]
    pub fn known_action(&self, state: State, lexeme: Lexeme) -> &Action {
        self.rows[state as usize].actions.get(lexeme.0 as usize).unwrap_or(&Action::Unknown)
    }

    #[inline(always)]
    pub fn allows(&mut self, grammar: &Grammar, state: State, lexeme: Lexeme) -> bool {
        match self.known_action(state, lexeme) {
            Action::Unknown => self.find_action(grammar, state, lexeme) != Action::Error,
            action => !matches!(action, Action::Error),
        }
    }

    /// The shifts and reductions that an action stands for.
    pub fn choices(&self, action: Action) -> SmallVec<[Action; 4]> {
        match action {
            Action::Unknown | Action::Error => SmallVec::new(),
            Action::Fork(fork) => SmallVec::from_slice(&self.forks[fork as usize].0),
            single => smallvec![single],
        }
    }

    /// The action at a fork for a text that needs nothing optional.
    #[cold]
    pub fn plain_choice(&self, fork: u32) -> Action {
        self.forks[fork as usize].1
    }

    /// The state after a reduction that uncovers `state`.
    #[inline(always)]
    pub fn goto(&mut self, grammar: &Grammar, state: State, reduction: Reduction) -> State {
        match self.rows[state as usize].gotos.get(reduction.target as usize) {
            Some(&Some(next)) => next,
            _ => self.find_goto(grammar, state, reduction.target as usize),
        }
    }

    /// Whether the lexeme can only start an update of the map that a reduction has made, uncovering `state`.
    #[cold]
    pub fn starts_update(&mut self, grammar: &Grammar, state: State, reduction: Reduction, lexeme: Lexeme) -> bool {
        let reduced = self.goto(grammar, state, reduction);
        let Action::Shift(next) = self.action(grammar, reduced, lexeme) else { return false };
        let is_update = |&(rule, dot, _): &Item| {
            dot == 2 && matches!(self.rules[rule as usize].build, Build::Map | Build::Overwrite)
        };
        self.kernels[next as usize].iter().all(is_update)
    }

    /// The terminals that may come next.
    pub fn expected(&self, state: State) -> Terminals {
        let mut expected = Terminals::default();
        for &(nonterminal, _) in &self.rows[state as usize].closure {
            expected.extend(self.expansion(nonterminal).terminals);
        }
        for (rule, dot, follow) in self.items(state, |own| own.has_empty_rule) {
            match self.rules[rule as usize].parts.get(usize::from(dot)) {
                Some(&Symbol::Terminal(terminal)) => expected.insert(terminal),
                Some(Symbol::Nonterminal(_)) => {}
                None => _ = expected.extend(follow),
            }
        }
        expected
    }

    /// The terminals that may just have been read, which are none after a reduction.
    pub fn shifted(&self, state: State) -> Terminals {
        let last = |&(rule, dot, _): &Item| match self.rules[rule as usize].parts[..usize::from(dot)].last()? {
            &Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        };
        self.kernels.get_index(state as usize).into_iter().flatten().filter_map(last).collect()
    }

    #[cold]
    fn find_action(&mut self, grammar: &Grammar, state: State, lexeme: Lexeme) -> Action {
        let terminals = self.lexemes[lexeme.0 as usize];
        let mut shifted = Vec::new();
        let mut reduced: IndexMap<(Build, u8, u8, bool), Vec<u32>, FxBuildHasher> = IndexMap::default();
        for (number, dot, follow) in self.items(state, |own| own.has_empty_rule || own.terminals.meets(&terminals)) {
            let rule = &self.rules[number as usize];
            match rule.parts.get(usize::from(dot)) {
                Some(&Symbol::Terminal(next)) if terminals.contains(next) => shifted.push((number, dot + 1, follow)),
                None if follow.meets(&terminals) => {
                    let values = rule.parts.iter().filter(|part| part.has_value()).count() as u8;
                    reduced.entry((rule.build, dot, values, rule.is_optional)).or_default().push(rule.left);
                }
                _ => {}
            }
        }
        let mut actions = Vec::new();
        let shifts_plainly = shifted.iter().any(|&(rule, ..)| !self.rules[rule as usize].is_optional);
        if !shifted.is_empty() {
            actions.push(Action::Shift(self.state(grammar, shifted)));
        }
        for ((build, length, values, is_optional), mut lefts) in reduced {
            lefts.sort_unstable();
            lefts.dedup();
            let target = self.targets.insert_full(lefts).0 as u32;
            actions.push(Action::Reduce(Reduction { build, length, values, is_optional, target }));
        }
        let is_plain = |action: &Action| match action {
            Action::Reduce(reduction) => !reduction.is_optional,
            _ => shifts_plainly,
        };
        let plain: Vec<Action> = actions.iter().copied().filter(is_plain).collect();
        let action = match actions[..] {
            [] => Action::Error,
            [only] if plain.len() == 1 => only,
            _ => {
                self.forks.push((actions, if let [only] = plain[..] { only } else { Action::Error }));
                Action::Fork(self.forks.len() as u32 - 1)
            }
        };
        let row = &mut self.rows[state as usize].actions;
        row.resize(self.lexemes.len(), Action::Unknown);
        row[lexeme.0 as usize] = action;
        action
    }

    #[cold]
    fn find_goto(&mut self, grammar: &Grammar, state: State, target: usize) -> State {
        let advances = |&(rule, dot, _): &Item| match self.rules[rule as usize].parts.get(usize::from(dot)) {
            Some(Symbol::Nonterminal(next)) => self.targets[target].contains(next),
            _ => false,
        };
        let has_target = |own: &Expansion| own.corners.iter().any(|corner| self.targets[target].contains(&corner.0));
        let kernel =
            self.items(state, has_target).filter(advances).map(|(rule, dot, follow)| (rule, dot + 1, follow)).collect();
        let next = self.state(grammar, kernel);
        let row = &mut self.rows[state as usize].gotos;
        row.resize(row.len().max(target + 1), None);
        *row[target].insert(next)
    }

    /// The items of a state, with the rules of only those nonterminals that `matter`.
    fn items(&self, state: State, matter: impl Fn(&Expansion) -> bool) -> impl Iterator<Item = Item> {
        let fresh = self.rows[state as usize].closure.iter().flat_map(move |&(nonterminal, follow)| {
            let expansion = self.expansion(nonterminal);
            let rules = if matter(expansion) { expansion.rules.clone() } else { 0..0 };
            rules.map(move |rule| (rule, 0, follow))
        });
        self.kernels[state as usize].iter().copied().chain(fresh)
    }

    fn state(&mut self, grammar: &Grammar, mut kernel: Vec<Item>) -> State {
        kernel.sort_unstable_by_key(|&(rule, dot, _)| (rule, dot));
        let (state, is_new) = self.kernels.insert_full(kernel);
        if is_new {
            let closure = self.close(grammar, state);
            self.rows.push(Row { closure, ..Row::default() });
        }
        state as State
    }

    fn close(&mut self, grammar: &Grammar, state: usize) -> Vec<(u32, Terminals)> {
        let mut closure = Closure::default();
        for &(rule, dot, follow) in &self.kernels[state] {
            if let Some(corner) = self.corner(&self.rules[rule as usize].parts[usize::from(dot)..]) {
                closure.predict(corner, follow);
            }
        }
        while let Some(at) = closure.grown.pop_front() {
            let (nonterminal, follow) = closure.entries[at];
            for &corner in &self.expand(grammar, nonterminal).corners {
                closure.predict(corner, follow);
            }
        }
        closure.entries
    }

    /// The nonterminal that these parts start with, what the rest starts with, and whether that may be empty.
    fn corner(&self, parts: &[Symbol<u32>]) -> Option<(u32, Terminals, bool)> {
        let [Symbol::Nonterminal(next), rest @ ..] = parts else { return None };
        let named = |number: u32| *self.nonterminals.get_index(number as usize).expect("it was numbered").0;
        let (first, may_be_empty) = self.firsts.of(rest.iter().map(|symbol| symbol.map(named)));
        Some((*next, first, may_be_empty))
    }

    fn number(&mut self, nonterminal: Nonterminal) -> u32 {
        let entry = self.nonterminals.entry(nonterminal);
        let number = entry.index() as u32;
        entry.or_default();
        number
    }

    fn expansion(&self, nonterminal: u32) -> &Expansion {
        self.nonterminals[nonterminal as usize].as_ref().expect("it was expanded")
    }

    fn expand(&mut self, grammar: &Grammar, left: u32) -> &Expansion {
        let (&nonterminal, known) = self.nonterminals.get_index(left as usize).expect("it was numbered");
        if known.is_some() {
            return self.expansion(left);
        }
        let start = self.rules.len() as u32;
        for (parts, build, is_optional) in expand(grammar, &self.signature, nonterminal) {
            let parts = parts.into_iter().map(|symbol| symbol.map(|inner| self.number(inner))).collect();
            self.rules.push(Rule { left, parts, build, is_optional });
        }
        let mut own = Expansion { rules: start..self.rules.len() as u32, ..Expansion::default() };
        for rule in &self.rules[start as usize..] {
            own.has_empty_rule |= rule.parts.is_empty();
            if let Some(&Symbol::Terminal(terminal)) = rule.parts.first() {
                own.terminals.insert(terminal);
            } else if let Some((next, first, may_end)) = self.corner(&rule.parts) {
                match own.corners.iter_mut().find(|known| known.0 == next) {
                    Some(known) => (_, known.2) = (known.1.extend(first), known.2 || may_end),
                    None => own.corners.push((next, first, may_end)),
                }
            }
        }
        self.nonterminals[left as usize].insert(own)
    }
}

/// The closure of a state while it grows.
#[derive(Default)]
struct Closure {
    entries: Vec<(u32, Terminals)>,
    /// The entries whose rules have yet to learn what may follow them.
    grown: VecDeque<usize>,
}

impl Closure {
    /// Adds the nonterminal that a rule is waiting for, where `follow` may follow that rule.
    fn predict(&mut self, (next, mut first, may_end): (u32, Terminals, bool), follow: Terminals) {
        if may_end {
            first.extend(follow);
        }
        let known = self.entries.iter().position(|&(own, _)| own == next);
        let at = known.unwrap_or(self.entries.len());
        if known.is_none() {
            self.entries.push((next, Terminals::default()));
        }
        if (self.entries[at].1.extend(first) || known.is_none()) && !self.grown.contains(&at) {
            self.grown.push_back(at);
        }
    }
}
