//! The stacks of the parser that follows every possibility: linked lists that share their lower parts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Misreading;
use super::automaton::State;
use crate::base::source::Span;
use crate::kernel::term::Term;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub below: usize,
    pub state: State,
    /// The same number for the same sequence of states.
    pub shape: u32,
    pub height: u32,
    pub value: Option<Term>,
    pub span: Span,
    /// How many tokens were given a reading other than their best. The stack with the fewest wins.
    pub liberties: u32,
    /// Among equals, the stack with the fewest of these wins: one for each optional spelling, and two for each optional
    /// alternative, so that a word is rather another spelling of a keyword than a name that an optional part allows.
    pub options: u32,
    /// The number of the error that this stack reports if it reads the whole text.
    pub flaw: Option<u32>,
    /// Whether it is a token that [`Token::is_taken`].
    pub is_taken: bool,
    /// Whether it is a token that the text only implies.
    pub is_implied: bool,
    /// The top of the stack before this node was made.
    pub previous: usize,
}

#[derive(Default)]
pub struct Stacks {
    pub nodes: Vec<Node>,
    pub shapes: FxHashMap<(u32, State), u32>,
    pub flaws: Vec<Misreading>,
    /// The tops of the stacks that have read up to each offset, by their shapes.
    pub waiting: BTreeMap<usize, BTreeMap<u32, usize>>,
    pub accepted: Option<usize>,
    /// Whether to try the worse readings of a token too, and whether there were any.
    pub liberal: bool,
    pub passed_over: bool,
    /// The effort at which reading stops.
    pub limit: u64,
    /// How many nodes have been dropped, to read their text again.
    pub dropped: usize,
}

impl Stacks {
    pub fn push(&mut self, previous: usize, below: usize, state: State, value: Option<Term>, span: Span) -> usize {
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
            is_implied: false,
            ..self.nodes[previous]
        });
        self.nodes.len() - 1
    }

    /// Goes back to the stack with this top, as the only one, which reads on from `at`.
    pub fn restart(&mut self, top: usize, at: usize) {
        self.dropped += self.nodes.len() - top - 1;
        self.nodes.truncate(top + 1);
        self.waiting = BTreeMap::from([(at, BTreeMap::from([(self.nodes[top].shape, top)]))]);
    }

    /// The nodes that led to this one, latest first.
    pub fn history(&self, top: usize) -> impl Iterator<Item = Node> {
        let earlier = |&at: &usize| Some(self.nodes[at].previous).filter(|_| at > 0);
        std::iter::successors(Some(top), earlier).map(|at| self.nodes[at])
    }

    pub fn spoil(&mut self, top: usize, flaw: Misreading) {
        self.flaws.push(flaw);
        self.nodes[top].flaw.get_or_insert(self.flaws.len() as u32 - 1);
    }
}

/// How a whole text was read.
pub struct Parse {
    pub(super) nodes: Vec<Node>,
    pub(super) root: usize,
}

/// A token or a phrase in a [`Parse`].
#[derive(Clone, Copy)]
pub struct Branch<'p> {
    nodes: &'p [Node],
    at: usize,
}

impl Parse {
    pub fn root(&self) -> Branch<'_> {
        Branch { nodes: &self.nodes, at: self.root }
    }
}

impl<'p> Branch<'p> {
    /// A keyword or a symbol has none.
    pub fn term(self) -> Option<Term> {
        self.nodes[self.at].value
    }

    pub fn span(self) -> Span {
        self.nodes[self.at].span
    }

    /// Whether it is a token that the text only implies.
    pub fn is_implied(self) -> bool {
        self.nodes[self.at].is_implied
    }

    /// What it is made of, in the order of the text.
    pub fn parts(self) -> Vec<Branch<'p>> {
        let Node { previous, below, .. } = self.nodes[self.at];
        let stack = std::iter::successors(Some(previous), |&at| Some(self.nodes[at].below));
        let mut parts: Vec<_> = stack.take_while(|&at| at != below).map(|at| Branch { at, ..self }).collect();
        parts.reverse();
        parts
    }
}
