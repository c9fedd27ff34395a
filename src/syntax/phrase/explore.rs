//! The parser that follows every possibility, for conflicts and for errors.
//!
//! Stacks are linked lists that share their lower parts. Two that reach the same place in the same
//! states have the same future, so they are merged; if their values differ, the survivor carries
//! the ambiguity, which counts only if it goes on to read the whole text.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::{Action, Lexeme, Reduction, State};
use super::build::{Unbuilt, build, limit};
use super::lexicon::{Token, skip_spaces};
use super::rules::{Build, Terminal, Terminals};
use super::{MAX_STACK, Misreading, Reader};
use crate::base::source::Span;
use crate::kernel::language::TokenId;
use crate::kernel::term::{Args, Sort, Term};

/// How many stack nodes a text may take: this many for each byte, and a million more.
const NODES_A_BYTE: usize = 12;
/// The effort that a stack node counts for while it is held.
const NODE_EFFORT: u64 = 4;

#[derive(Clone, Copy)]
struct Node {
    below: usize,
    state: State,
    /// The same number for the same sequence of states.
    shape: u32,
    height: u32,
    value: Option<Term>,
    span: Span,
    /// How many tokens were given a reading other than their best. The stack with the fewest wins.
    liberties: u32,
    /// Among equals, the stack with the fewest of these wins: one for each optional spelling, and two for each optional
    /// alternative, so that a word is rather another spelling of a keyword than a name that an optional part allows.
    options: u32,
    /// The number of the error that this stack reports if it reads the whole text.
    flaw: Option<u32>,
    /// Whether it is a token that [`Token::is_taken`].
    is_taken: bool,
    /// The top of the stack before this node was made.
    previous: usize,
}

#[derive(Default)]
struct Stacks {
    nodes: Vec<Node>,
    shapes: FxHashMap<(u32, State), u32>,
    flaws: Vec<Misreading>,
    /// The tops of the stacks that have read up to each offset, by their shapes.
    waiting: BTreeMap<usize, BTreeMap<u32, usize>>,
    accepted: Option<usize>,
    /// Whether to try the worse readings of a token too, and whether there were any.
    liberal: bool,
    passed_over: bool,
    /// The effort at which reading stops.
    limit: u64,
}

impl Stacks {
    fn push(&mut self, previous: usize, below: usize, state: State, value: Option<Term>, span: Span) -> usize {
        let next = self.shapes.len() as u32 + 1;
        let shape = *self.shapes.entry((self.nodes[below].shape, state)).or_insert(next);
        let height = self.nodes[below].height + 1;
        self.nodes.push(Node {
            below,
            state,
            shape,
            height,
            value,
            span,
            previous,
            is_taken: false,
            ..self.nodes[previous]
        });
        self.nodes.len() - 1
    }

    /// The nodes that led to this one, latest first.
    fn history(&self, top: usize) -> impl Iterator<Item = Node> {
        let earlier = |&at: &usize| Some(self.nodes[at].previous).filter(|_| at > 0);
        std::iter::successors(Some(top), earlier).map(|at| self.nodes[at])
    }

    fn spoil(&mut self, top: usize, flaw: Misreading) {
        self.flaws.push(flaw);
        self.nodes[top].flaw.get_or_insert(self.flaws.len() as u32 - 1);
    }
}

impl Reader<'_> {
    /// The phrase, and the places where it has a name whose word stands for something else.
    pub(super) fn explore(
        &mut self,
        text: &str,
        sort: Sort,
        places: Option<&mut Vec<(Term, Span)>>,
    ) -> Result<(Term, Vec<Span>), Misreading> {
        let mut stacks = Stacks::default();
        let top = match self.run(text, sort, &mut stacks) {
            Err(error @ Misreading::Unexpected { .. }) if stacks.passed_over => {
                stacks = Stacks { liberal: true, ..Stacks::default() };
                let keep_first = |second| if matches!(second, Misreading::TooCostly) { second } else { error };
                self.run(text, sort, &mut stacks).map_err(keep_first)?
            }
            outcome => outcome?,
        };
        if let Some(places) = places {
            places.extend(stacks.history(top).filter_map(|node| Some((node.value?, node.span))));
            places.reverse();
        }
        match stacks.nodes[top] {
            Node { flaw: Some(flaw), .. } => Err(stacks.flaws.swap_remove(flaw as usize)),
            Node { value, .. } => {
                let taken = stacks.history(top).filter(|node| node.is_taken).map(|node| node.span);
                Ok((value.unwrap_or(Term::NIL), taken.collect()))
            }
        }
    }

    /// The keywords and symbols of a phrase, in order, each with the tokens that it may be there.
    pub fn tokens(&mut self, text: &str, sort: Sort) -> Option<Vec<(Span, SmallVec<[TokenId; 2]>)>> {
        let mut stacks = Stacks { liberal: true, ..Stacks::default() };
        let top = self.run(text, sort, &mut stacks).ok()?;
        let tokens = stacks.history(top).filter(|node| node.value.is_none()).filter_map(|node| {
            let shifted = self.parser.automaton.shifted(node.state);
            let all = (0..self.grammar.tokens.len()).map(|at| TokenId(at as u8));
            let tokens: SmallVec<_> = all.filter(|&token| shifted.contains(Terminal::token(token))).collect();
            (!tokens.is_empty()).then_some((node.span, tokens))
        });
        Some(tokens.collect::<Vec<_>>().into_iter().rev().collect())
    }

    /// The top of the stack that has read the whole text.
    fn run(&mut self, text: &str, sort: Sort, stacks: &mut Stacks) -> Result<usize, Misreading> {
        stacks.limit = limit(self.terms, text);
        let top = self.follow(text, sort, stacks);
        // The nodes are freed, so only work that is out of step with the text is charged.
        self.terms.spend(stacks.nodes.len().saturating_sub(NODES_A_BYTE * (text.len() + 1)) as u64);
        top
    }

    fn follow(&mut self, text: &str, sort: Sort, stacks: &mut Stacks) -> Result<usize, Misreading> {
        let state = self.parser.automaton.start(self.grammar, sort);
        let (value, span) = (None, Span::default());
        stacks.nodes.push(Node {
            below: 0,
            state,
            shape: 0,
            height: 0,
            value,
            span,
            liberties: 0,
            options: 0,
            flaw: None,
            is_taken: false,
            previous: 0,
        });
        stacks.waiting.entry(skip_spaces(text, 0)).or_default().insert(0, 0);
        let mut last = (0, BTreeMap::new());
        while let Some((at, tops)) = stacks.waiting.pop_first() {
            let tokens = self.scan_all(text, at);
            for &top in tops.values() {
                let state = stacks.nodes[top].state;
                let mut allowed = tokens.clone();
                allowed.retain(|token| self.parser.automaton.allows(self.grammar, state, token.lexeme));
                for (rank, &token) in allowed.iter().enumerate() {
                    let is_best = rank == 0 || token.is_optional || (token.contested && allowed[0].contested);
                    if is_best || stacks.liberal {
                        self.advance(text, stacks, top, at, token, is_best)?;
                    }
                    stacks.passed_over |= !is_best;
                }
            }
            last = (at, tops);
        }
        stacks.accepted.ok_or_else(|| {
            let mut expected = Terminals::default();
            for &top in last.1.values() {
                expected.extend(self.parser.automaton.expected(stacks.nodes[top].state));
            }
            Misreading::Unexpected { at: last.0, expected, sort }
        })
    }

    /// Makes every reduction that the token allows, and shifts it.
    fn advance(
        &mut self,
        text: &str,
        stacks: &mut Stacks,
        top: usize,
        at: usize,
        token: Token,
        is_best: bool,
    ) -> Result<(), Misreading> {
        let mut pending = vec![top];
        while let Some(top) = pending.pop() {
            if stacks.nodes[top].height as usize > MAX_STACK {
                return Err(Misreading::TooDeep);
            } else if stacks.nodes.len() > 1_000_000 + NODES_A_BYTE * text.len().min(1 << 20) {
                return Err(Misreading::TooTangled);
            } else if self.terms.effort() + NODE_EFFORT * stacks.nodes.len() as u64 > stacks.limit {
                return Err(Misreading::TooCostly);
            }
            let action = self.parser.automaton.action(self.grammar, stacks.nodes[top].state, token.lexeme);
            for choice in self.parser.automaton.choices(action) {
                match choice {
                    Action::Shift(state) => {
                        let new = stacks.push(top, top, state, token.value, Span::new(at, token.end));
                        stacks.nodes[new].liberties += u32::from(!is_best);
                        stacks.nodes[new].options += u32::from(token.is_optional);
                        stacks.nodes[new].is_taken = token.is_taken;
                        let (place, shape) = (skip_spaces(text, token.end), stacks.nodes[new].shape);
                        let rival = stacks.waiting.entry(place).or_default().get(&shape).copied();
                        let kept = self.merge(stacks, rival, new);
                        stacks.waiting.entry(place).or_default().insert(shape, kept);
                    }
                    Action::Reduce(reduction) if reduction.build == Build::Accept => {
                        let whole = stacks.push(top, 0, State::MAX, stacks.nodes[top].value, stacks.nodes[top].span);
                        stacks.accepted = Some(self.merge(stacks, stacks.accepted, whole));
                    }
                    Action::Reduce(reduction) => pending.push(self.reduce(stacks, top, at, token.lexeme, reduction)?),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn reduce(
        &mut self,
        stacks: &mut Stacks,
        top: usize,
        at: usize,
        next: Lexeme,
        reduction: Reduction,
    ) -> Result<usize, Misreading> {
        let (mut below, mut values, mut span) = (top, Args::new(), None);
        for _ in 0..reduction.length {
            let node = stacks.nodes[below];
            values.extend(node.value);
            span = Some(node.span.to(span.unwrap_or(node.span)));
            below = node.below;
        }
        values.reverse();
        let span = span.unwrap_or(Span::new(at, at));
        let span = Span { end: span.end.max(span.start), ..span };
        let is_updated_next =
            || self.parser.automaton.starts_update(self.grammar, stacks.nodes[below].state, reduction, next);
        let value = build(self.grammar, self.terms, reduction.build, &values, stacks.limit, is_updated_next);
        let state = self.parser.automaton.goto(self.grammar, stacks.nodes[below].state, reduction);
        let new = stacks.push(top, below, state, Some(value.unwrap_or(Term::NIL)), span);
        stacks.nodes[new].options += 2 * u32::from(reduction.is_optional);
        match value {
            Ok(_) => {}
            Err(Unbuilt::RepeatedKey(key)) => stacks.spoil(new, Misreading::RepeatedKey { key, span }),
            Err(Unbuilt::TooCostly) => return Err(Misreading::TooCostly),
        }
        Ok(new)
    }

    /// The one of two stacks of the same shape that goes on.
    fn merge(&mut self, stacks: &mut Stacks, rival: Option<usize>, new: usize) -> usize {
        let Some(rival) = rival else { return new };
        let cost = |top: usize| (stacks.nodes[top].liberties, stacks.nodes[top].options);
        if cost(rival) != cost(new) {
            return if cost(rival) < cost(new) { rival } else { new };
        }
        let (mut a, mut b) = (rival, new);
        while a != b {
            if let (Some(first), Some(second)) = (stacks.nodes[a].value, stacks.nodes[b].value)
                && self.terms.same(first, second) != Ok(true)
            {
                // A `?` stands for as much as it can: for a list, rather than its one element.
                let (depth, other_depth) = (self.terms.depth(first), self.terms.depth(second));
                if self.unknowns && self.terms.has_var(first) {
                    let size = |term| self.terms.parts(term).count();
                    match (depth, size(first)).cmp(&(other_depth, size(second))) {
                        std::cmp::Ordering::Less => return rival,
                        std::cmp::Ordering::Greater => return new,
                        std::cmp::Ordering::Equal => {}
                    }
                }
                let (one, other) = (stacks.nodes[a].span, stacks.nodes[b].span);
                let span = Span { start: one.start.min(other.start), end: one.end.max(other.end) };
                stacks.spoil(rival, Misreading::Ambiguous { first, second, span });
                return rival;
            }
            (a, b) = (stacks.nodes[a].below, stacks.nodes[b].below);
        }
        if stacks.nodes[rival].flaw.is_some() { rival } else { new }
    }
}
