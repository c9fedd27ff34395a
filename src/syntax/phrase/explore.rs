//! The parser that follows every possibility, for conflicts and for errors.
//!
//! Two stacks that reach the same place in the same states have the same future, so they are merged; if their
//! values differ, the survivor carries the ambiguity, which counts only if it goes on to read the whole text.

use smallvec::{SmallVec, smallvec};

use super::automaton::{Action, Lexeme, Reduction, State};
use super::blocks::{Blocks, Groups, Place};
use super::build::{Unbuilt, build, limit};
use super::lexicon::{Token, skip_spaces};
use super::rules::{Build, Terminal, Terminals};
use super::stacks::{Node, Parse, Stacks};
use super::{MAX_STACK, Misreading, Reader};
use crate::base::source::Span;
use crate::kernel::language::TokenId;
use crate::kernel::term::{Args, Sort, Term};

/// The tops of some stacks.
type Tops = SmallVec<[usize; 4]>;

/// Says where the text that starts at an offset ends, if it is no part of the phrase, as a program's annotations are not.
pub type Aside<'a> = &'a mut dyn FnMut(&mut Reader, usize, Place) -> Option<usize>;

/// Why some commands cannot be read.
pub struct Stuck {
    pub misreading: Misreading,
    /// What might have come where reading stopped.
    pub place: Place,
}

/// One attempt at a text.
struct Attempt<'a, 'b> {
    text: &'a str,
    from: usize,
    sort: Sort,
    blocks: Option<&'a Blocks>,
    aside: Option<Aside<'b>>,
    /// What might have come where reading stopped.
    place: Place,
}

/// How many stack nodes a text may take: this many for each byte, and a million more.
const NODES_A_BYTE: usize = 12;
/// The effort that a stack node counts for while it is held.
const NODE_EFFORT: u64 = 4;

impl<'a> Attempt<'a, '_> {
    fn new(text: &'a str, sort: Sort, blocks: Option<&'a Blocks>) -> Self {
        Attempt { text, from: 0, sort, blocks, aside: None, place: Place::default() }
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
        let blocks = self.parser.blocks.clone();
        let (mut stacks, top) = self.attempt(&mut Attempt::new(text, sort, blocks.as_deref()))?;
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
        let blocks = self.parser.blocks.clone();
        let top = self.run(&mut Attempt::new(text, sort, blocks.as_deref()), &mut stacks).ok()?;
        let tokens = stacks.history(top).filter(|node| node.value.is_none() && !node.is_implied).filter_map(|node| {
            let shifted = self.parser.automaton.shifted(node.state);
            let all = (0..self.grammar.tokens.len()).map(|at| TokenId(at as u8));
            let tokens: SmallVec<_> = all.filter(|&token| shifted.contains(Terminal::token(token))).collect();
            (!tokens.is_empty()).then_some((node.span, tokens))
        });
        Some(tokens.collect::<Vec<_>>().into_iter().rev().collect())
    }

    /// Reads the commands from `from` to the end of the text, passing over what `aside` says.
    pub fn commands(&mut self, text: &str, from: usize, blocks: &Blocks, aside: Aside) -> Result<Parse, Stuck> {
        let mut attempt = Attempt { from, aside: Some(aside), ..Attempt::new(text, blocks.sort, Some(blocks)) };
        let (mut stacks, top) =
            self.attempt(&mut attempt).map_err(|misreading| Stuck { misreading, place: attempt.place })?;
        let taken = stacks.history(top).filter(|node| node.is_taken).last();
        let misreading = match (stacks.nodes[top].flaw, taken) {
            (Some(flaw), _) => stacks.flaws.swap_remove(flaw as usize),
            (None, Some(node)) => Misreading::Taken(node.span),
            (None, None) => return Ok(Parse { root: stacks.nodes[top].previous, nodes: stacks.nodes }),
        };
        Err(Stuck { misreading, place: Place::default() })
    }

    /// Reads with the best reading of each token, and failing that with all.
    fn attempt(&mut self, attempt: &mut Attempt) -> Result<(Stacks, usize), Misreading> {
        let mut stacks = Stacks::default();
        let top = match self.run(attempt, &mut stacks) {
            Err(error @ Misreading::Unexpected { .. }) if stacks.passed_over => {
                stacks = Stacks { liberal: true, ..Stacks::default() };
                let place = attempt.place;
                let second = self.run(attempt, &mut stacks);
                attempt.place = place;
                second.map_err(|second| if matches!(second, Misreading::TooCostly) { second } else { error })?
            }
            outcome => outcome?,
        };
        Ok((stacks, top))
    }

    /// The top of the stack that has read the whole text.
    fn run(&mut self, attempt: &mut Attempt, stacks: &mut Stacks) -> Result<usize, Misreading> {
        stacks.limit = limit(self.terms, attempt.text);
        let top = self.follow(attempt, stacks);
        // The nodes are freed, so only work that is out of step with the text is charged.
        let made = stacks.nodes.len() + stacks.dropped;
        self.terms.spend(made.saturating_sub(NODES_A_BYTE * (attempt.text.len() + 1)) as u64);
        top
    }

    fn follow(&mut self, attempt: &mut Attempt, stacks: &mut Stacks) -> Result<usize, Misreading> {
        let (text, sort) = (attempt.text, attempt.sort);
        stacks.nodes.push(Node { state: self.parser.automaton.start(self.grammar, sort), ..Node::default() });
        stacks.restart(0, skip_spaces(text, attempt.from));
        let (mut groups, mut furthest) = (Groups::default(), None);
        loop {
            let (at, tops) = self.read_on(attempt, stacks, &mut groups)?;
            // A program needs a closing word to have a sequence before an `else`, since a stray `;` is likelier.
            match (stacks.accepted, groups.unclosed().filter(|_| attempt.aside.is_some())) {
                (Some(top), None) => return Ok(top),
                (Some(_), Some(at)) => {
                    attempt.place = Place { may_end: true, ..groups.place };
                    return Err(Misreading::Unexpected { at, expected: Terminals::default(), sort });
                }
                (None, _) => {}
            }
            let mut expected = Terminals::default();
            for &top in &tops {
                expected.extend(self.parser.automaton.expected(stacks.nodes[top].state));
            }
            let mut stop = (at, expected, groups.place);
            let mut is_mended = false;
            if let (Some(blocks), Some(ending)) = (attempt.blocks, groups.ending.take()) {
                // A separator makes the parser finish the command before it.
                let separator = blocks.separator.filter(|_| !self.allows(stacks, ending.top, blocks.start));
                let ended = self.imply(text, stacks, ending.top, ending.at, separator)?;
                let is_next = at <= skip_spaces(text, ending.end);
                if is_next {
                    stop = (ending.at, self.parser.automaton.expected(stacks.nodes[ending.top].state), ending.place);
                }
                is_mended = groups.close(self, blocks, stacks, ended.first().copied().unwrap_or(ending.top), &ending);
            }
            let (at, expected, place) = furthest.filter(|known: &(usize, _, _)| known.0 > stop.0).unwrap_or(stop);
            if !is_mended {
                attempt.place = place;
                return Err(Misreading::Unexpected { at, expected, sort });
            }
            furthest = Some((at, expected, place));
        }
    }

    /// Reads until no stack is waiting. Gives the last place that was reached, and the stacks there.
    fn read_on(
        &mut self,
        attempt: &mut Attempt,
        stacks: &mut Stacks,
        groups: &mut Groups,
    ) -> Result<(usize, Tops), Misreading> {
        let (text, mut last) = (attempt.text, (0, Tops::new()));
        while let Some((at, tops)) = stacks.waiting.pop_first() {
            let (tokens, mut tops) = (self.scan_all(text, at), tops.into_values().collect::<Tops>());
            last = (at, tops.clone());
            if let Some(blocks) = attempt.blocks {
                groups.place = blocks.place(self, stacks, text, &tops, &tokens);
                if let Some(end) = attempt.aside.as_mut().and_then(|aside| aside(self, at, groups.place)) {
                    tops.iter().for_each(|&top| self.wait(text, stacks, top, end));
                    continue;
                }
                groups.note_ending(self, blocks, stacks, text, at, &tops);
                tops = self.with_implied(text, stacks, groups, blocks, at, tops)?;
            }
            for top in tops {
                let mut allowed: SmallVec<[Token; 4]> = SmallVec::from_slice(&tokens);
                allowed.retain(|token| self.allows(stacks, top, token.lexeme));
                for (rank, &token) in allowed.iter().enumerate() {
                    let is_best = rank == 0 || token.is_optional || (token.contested && allowed[0].contested);
                    if is_best || stacks.liberal {
                        for new in self.advance(text, stacks, top, at, token)? {
                            stacks.nodes[new].liberties += u32::from(!is_best);
                            self.wait(text, stacks, new, token.end);
                        }
                    }
                    stacks.passed_over |= !is_best;
                }
            }
        }
        Ok(last)
    }

    /// The stacks that may read the token at `at`, once they have the tokens that the text implies there.
    fn with_implied(
        &mut self,
        text: &str,
        stacks: &mut Stacks,
        groups: &Groups,
        blocks: &Blocks,
        at: usize,
        mut tops: Tops,
    ) -> Result<Tops, Misreading> {
        match groups.closed_at(at) {
            // One bracket ends the block, and the other its command.
            Some(end) if end > at => {
                for _ in 0..2 {
                    tops = self.imply_all(text, stacks, tops, at, &[blocks.close])?;
                    tops.iter().for_each(|&top| stacks.nodes[top].span.end = end as u32);
                }
                tops.into_iter().for_each(|top| self.wait(text, stacks, top, end));
                return Ok(Tops::new());
            }
            Some(_) => tops = self.imply_all(text, stacks, tops, at, &[blocks.close])?,
            None => {}
        }
        let opened = groups.opened_at(at);
        for top in tops.clone() {
            let node = stacks.nodes[top];
            let (before, gap) = (&text[..node.span.end as usize], &text[node.span.end as usize..at]);
            let is_apart =
                blocks.takes_lines && (gap.contains('\n') || before.ends_with('}')) || !gap.trim().is_empty();
            if is_apart && (groups.place.has_starter || opened > 0) && !self.allows(stacks, top, blocks.start) {
                tops.extend(self.imply(text, stacks, top, at, blocks.separator)?);
            }
            for &token in blocks.before_braces.iter().filter(|_| text[at..].starts_with('{')) {
                tops.extend(self.imply(text, stacks, top, at, Some(token))?);
            }
        }
        if let Some((pair, end)) = blocks.contraction(text, at) {
            for top in self.imply_all(text, stacks, tops.clone(), at, &pair)? {
                stacks.nodes[top].span.end = end as u32;
                self.wait(text, stacks, top, end);
            }
        }
        self.imply_all(text, stacks, tops, at, &vec![blocks.open; opened])
    }

    fn imply_all(
        &mut self,
        text: &str,
        stacks: &mut Stacks,
        mut tops: Tops,
        at: usize,
        tokens: &[Lexeme],
    ) -> Result<Tops, Misreading> {
        for &token in tokens {
            for top in std::mem::take(&mut tops) {
                tops.extend(self.imply(text, stacks, top, at, Some(token))?);
            }
        }
        Ok(tops)
    }

    /// The stacks after a token that takes up no text.
    fn imply(
        &mut self,
        text: &str,
        stacks: &mut Stacks,
        top: usize,
        at: usize,
        token: Option<Lexeme>,
    ) -> Result<Tops, Misreading> {
        let Some(lexeme) = token else { return Ok(Tops::new()) };
        let tops = self.advance(text, stacks, top, at, Token { is_optional: true, ..Token::new(lexeme, None, at) })?;
        tops.iter().for_each(|&top| stacks.nodes[top].is_implied = true);
        Ok(tops)
    }

    fn allows(&mut self, stacks: &Stacks, top: usize, lexeme: Lexeme) -> bool {
        self.parser.automaton.allows(self.grammar, stacks.nodes[top].state, lexeme)
    }

    /// Has a stack read on from `end`.
    fn wait(&mut self, text: &str, stacks: &mut Stacks, top: usize, end: usize) {
        let (place, shape) = (skip_spaces(text, end), stacks.nodes[top].shape);
        let rival = stacks.waiting.entry(place).or_default().get(&shape).copied();
        let kept = self.merge(stacks, rival, top);
        stacks.waiting.entry(place).or_default().insert(shape, kept);
    }

    /// Makes every reduction that the token allows, and gives the stacks that have shifted it.
    fn advance(
        &mut self,
        text: &str,
        stacks: &mut Stacks,
        top: usize,
        at: usize,
        token: Token,
    ) -> Result<Tops, Misreading> {
        let (mut pending, mut shifted): (Tops, _) = (smallvec![top], Tops::new());
        while let Some(top) = pending.pop() {
            if stacks.nodes[top].height as usize > MAX_STACK {
                return Err(Misreading::TooDeep);
            } else if stacks.nodes.len() > 1_000_000 + NODES_A_BYTE * text.len().min(1 << 20) {
                return Err(Misreading::TooTangled);
            } else if self.terms.effort() + NODE_EFFORT * (stacks.nodes.len() + stacks.dropped) as u64 > stacks.limit {
                return Err(Misreading::TooCostly);
            }
            let action = self.parser.automaton.action(self.grammar, stacks.nodes[top].state, token.lexeme);
            for choice in self.parser.automaton.choices(action) {
                match choice {
                    Action::Shift(state) => {
                        let new = stacks.push(top, top, state, token.value, Span::new(at, token.end));
                        stacks.nodes[new].options += u32::from(token.is_optional);
                        stacks.nodes[new].is_taken = token.is_taken;
                        shifted.push(new);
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
        Ok(shifted)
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
