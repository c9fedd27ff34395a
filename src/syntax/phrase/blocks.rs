//! The layout of commands: line ends, braces and closing words.
//!
//! To allow at each `if` for a `fi` that may never come would double the stacks each time. So a text is read as if it
//! had no closing words. Where that fails at one, the nearest command that it can close is put in brackets, as is the
//! block that the word ends, and the text is read again from there.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Reader;
use super::automaton::{Automaton, Lexeme};
use super::lexicon::Token;
use super::rules::{Terminal, Terminals, separator, takes_lines};
use super::stacks::{Node, Stacks};
use crate::kernel::language::{Grammar, Part, TokenId};
use crate::kernel::term::{NameKind, Sort, Sorts};
use crate::syntax::word_length;

/// What a definition says of the layout of one sort's phrases.
pub struct Blocks {
    pub sort: Sort,
    /// The token between two commands.
    pub separator_token: Option<TokenId>,
    pub(super) separator: Option<Lexeme>,
    pub(super) takes_lines: bool,
    /// A whole command, and the brackets that closing words stand for.
    pub(super) start: Lexeme,
    pub(super) open: Lexeme,
    pub(super) close: Lexeme,
    name: Lexeme,
    pub(super) before_braces: Vec<Lexeme>,
    contractions: Vec<(String, [Lexeme; 2])>,
    /// Longest first.
    endings: Vec<Word>,
    /// The tokens that go between two blocks of one command, as `else` does.
    continuations: Terminals,
}

/// A spelling that can end a block.
struct Word {
    text: String,
    /// The tokens after which that block may start.
    openers: Terminals,
    /// The token that it is or starts with, if it goes on to another block.
    continuation: Option<Lexeme>,
}

/// What may come at some place in a text.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// Whether a command may start here, and whether one may have ended.
    pub may_start: bool,
    pub may_end: bool,
    pub takes_name: bool,
    /// Whether the token here may be the next of the phrase before it.
    pub goes_on: bool,
    /// Whether the token here may be the first of a command.
    pub has_starter: bool,
    /// Whether the last token was a separator, the first of a command, or an `else` or the like after braces.
    pub follows_separator: bool,
    pub follows_first: bool,
    pub follows_braces: bool,
}

/// The latest word that might have ended a block.
pub struct Ending {
    pub at: usize,
    pub end: usize,
    /// The stack before it.
    pub top: usize,
    pub place: Place,
    word: usize,
}

/// The brackets that the closing words of a text have been found to stand for.
#[derive(Default)]
pub struct Groups {
    /// How many open before the token at each offset.
    opened: FxHashMap<usize, usize>,
    /// The offset of each word that closes one, and that of the text after the bracket.
    closed: FxHashMap<usize, usize>,
    /// Each `else` or the like that has ended a sequence, in a command that no word has closed yet.
    unclosed: BTreeSet<usize>,
    pub ending: Option<Ending>,
    /// That of the latest token.
    pub place: Place,
}

/// The end of these words at `at`, in small letters or in capitals.
fn spelt(words: &str, text: &str, mut at: usize) -> Option<usize> {
    if !text.as_bytes().get(at)?.eq_ignore_ascii_case(words.as_bytes().first()?) {
        return None;
    }
    for (number, word) in words.split(' ').enumerate() {
        if number > 0 {
            at = text.len() - text[at..].trim_start_matches(' ').len();
        }
        let found = &text[at..at + word_length(&text[at..])];
        let is_in_capitals = found.eq_ignore_ascii_case(word) && !found.contains(char::is_lowercase);
        if found != word && !is_in_capitals {
            return None;
        }
        at += found.len();
    }
    Some(at)
}

impl Blocks {
    pub(super) fn new(grammar: &Grammar, automaton: &mut Automaton, sort: Sort) -> Blocks {
        let start = automaton.phrase_lexeme(Sorts::NONE.with(sort));
        let mut lexeme = |terminal| automaton.lexeme(Terminals::from_iter([terminal]));
        let (mut before_braces, mut contractions, mut endings) = (Vec::new(), Vec::new(), Vec::<Word>::new());
        let mut continuations = Terminals::default();
        let mut add = |text: &String, opener: TokenId, continuation| {
            let at = endings.iter().position(|word| word.text == *text).unwrap_or_else(|| {
                endings.push(Word { text: text.clone(), openers: Terminals::default(), continuation });
                endings.len() - 1
            });
            endings[at].openers.insert(Terminal::token(opener));
        };
        for alternative in &grammar.sort(sort).alternatives {
            let parts = &grammar.productions[alternative.production].parts;
            for (at, pair) in parts.windows(2).enumerate() {
                let [Part::Token(id), Part::Hole(hole)] = *pair else { continue };
                let (token, own) = (grammar.token(id), lexeme(Terminal::token(id)));
                if hole != sort {
                    continue;
                } else if token.is_implied_by_braces && !before_braces.contains(&own) {
                    before_braces.push(own);
                }
                for (word, second) in &token.contractions {
                    contractions.push((word.clone(), [own, lexeme(Terminal::token(*second))]));
                }
                match parts[at + 2..] {
                    [] => token.closers.iter().for_each(|closer| add(closer, id, None)),
                    [Part::Token(next), Part::Hole(last)] if last == sort => {
                        continuations.insert(Terminal::token(next));
                        let (following, continuation) = (grammar.token(next), Some(lexeme(Terminal::token(next))));
                        let words =
                            following.spellings.iter().chain(following.contractions.iter().map(|(word, _)| word));
                        words.filter(|_| !following.closers.is_empty()).for_each(|word| add(word, id, continuation));
                    }
                    _ => {}
                }
            }
        }
        endings.sort_by_key(|word| std::cmp::Reverse(word.text.len()));
        let (separator_token, takes_lines) = (separator(grammar, sort), takes_lines(grammar, sort));
        let kinds = (0..grammar.name_prefixes.len()).map(|kind| Terminal::name(NameKind(kind as u8)));
        Blocks {
            sort,
            separator_token,
            separator: separator_token.map(|id| lexeme(Terminal::token(id))),
            takes_lines,
            start,
            open: lexeme(Terminal::OPEN_GROUP),
            close: lexeme(Terminal::CLOSE_GROUP),
            name: automaton.lexeme(kinds.collect()),
            before_braces,
            contractions,
            endings: if takes_lines { endings } else { Vec::new() },
            continuations,
        }
    }

    /// The two tokens that the word at `at` stands for, and its end.
    pub(super) fn contraction(&self, text: &str, at: usize) -> Option<([Lexeme; 2], usize)> {
        self.contractions.iter().find_map(|(word, pair)| Some((*pair, spelt(word, text, at)?)))
    }

    /// The end of the words at `at`, if they can end a block.
    pub fn ending(&self, text: &str, at: usize) -> Option<usize> {
        self.endings.iter().find_map(|word| spelt(&word.text, text, at))
    }

    /// Whether a token goes between two blocks of one command, as `else` does.
    pub fn continues(&self, token: TokenId) -> bool {
        self.continuations.contains(Terminal::token(token))
    }

    fn may_start(&self, reader: &mut Reader, node: Node) -> bool {
        reader.parser.automaton.allows(reader.grammar, node.state, self.start)
    }

    /// Whether the node is one of these tokens, and a command may follow it.
    fn opens(&self, reader: &mut Reader, node: Node, tokens: &Terminals) -> bool {
        node.value.is_none()
            && self.may_start(reader, node)
            && reader.parser.automaton.shifted(node.state).meets(tokens)
    }

    fn is_separator(&self, reader: &mut Reader, node: Node) -> bool {
        self.opens(reader, node, &self.separator_token.map(Terminal::token).into_iter().collect())
    }

    /// What these stacks allow, before a token with these readings.
    pub(super) fn place(
        &self,
        reader: &mut Reader,
        stacks: &Stacks,
        text: &str,
        tops: &[usize],
        tokens: &[Token],
    ) -> Place {
        let (firsts, automaton) = (reader.parser.firsts(self.sort), &reader.parser.automaton);
        let has_starter = tokens.iter().any(|token| automaton.terminals(token.lexeme).meets(&firsts));
        let mut place = Place { has_starter, ..Place::default() };
        for &top in tops {
            let (node, below) = (stacks.nodes[top], stacks.nodes[stacks.nodes[top].below]);
            let mut allows = |lexeme| reader.parser.automaton.allows(reader.grammar, node.state, lexeme);
            let may_start = allows(self.start);
            place.may_start |= may_start;
            place.may_end |= self.separator.is_some_and(&mut allows);
            place.takes_name |= allows(self.name);
            place.goes_on |= !may_start && tokens.iter().any(|token| !token.is_optional && allows(token.lexeme));
            place.follows_separator |= may_start && self.is_separator(reader, node);
            place.follows_first |= node.value.is_none() && self.may_start(reader, below);
            place.follows_braces |=
                text[..below.span.end as usize].ends_with('}') && self.opens(reader, node, &self.continuations);
        }
        place
    }

    /// The token that opens the nearest block before `top` that the word can end, and where that block starts.
    fn opener(&self, reader: &mut Reader, stacks: &Stacks, mut top: usize, word: &Word) -> Option<(usize, usize)> {
        let mut start = u32::MAX;
        while top > 0 {
            let (node, last) = (stacks.nodes[top], stacks.nodes[stacks.nodes[top].previous]);
            if !node.is_implied && self.opens(reader, node, &word.openers) {
                return Some((top, start as usize));
            }
            let is_open = match last.value {
                Some(part) => reader.terms.sorts(part).contains(self.sort),
                None => self.is_separator(reader, last),
            };
            top = if self.opens(reader, node, &self.continuations) {
                // The block before it has ended, with all that is in it.
                stacks.nodes[stacks.nodes[node.below].below].previous
            } else if is_open {
                node.previous
            } else {
                node.below
            };
            if top == node.below {
                start = node.span.start;
            }
        }
        None
    }
}

impl Groups {
    pub fn opened_at(&self, at: usize) -> usize {
        self.opened.get(&at).copied().unwrap_or(0)
    }

    pub fn closed_at(&self, at: usize) -> Option<usize> {
        self.closed.get(&at).copied()
    }

    pub fn unclosed(&self) -> Option<usize> {
        self.unclosed.first().copied()
    }

    /// Remembers the word at `at` if it might end a block. It is forgotten once a command has been read after it.
    pub fn note_ending(
        &mut self,
        reader: &mut Reader,
        blocks: &Blocks,
        stacks: &Stacks,
        text: &str,
        at: usize,
        tops: &[usize],
    ) {
        let mut allows =
            |top: usize, lexeme| reader.parser.automaton.allows(reader.grammar, stacks.nodes[top].state, lexeme);
        let ended =
            tops.iter().copied().filter(|&top| blocks.separator.is_some_and(|separator| allows(top, separator)));
        let Some(top) = ended.min_by_key(|&top| (stacks.nodes[top].liberties, stacks.nodes[top].options)) else {
            return;
        };
        let found = blocks.endings.iter().enumerate().find_map(|(word, own)| Some((word, spelt(&own.text, text, at)?)));
        self.ending = found
            .filter(|&(word, _)| !blocks.endings[word].continuation.is_some_and(|token| allows(top, token)))
            .filter(|_| !self.closed.contains_key(&at))
            .map(|(word, end)| Ending { at, end, top, place: self.place, word });
    }

    /// Has the word end the nearest block that it can, before the stack `top`, and goes back to read that again.
    pub fn close(
        &mut self,
        reader: &mut Reader,
        blocks: &Blocks,
        stacks: &mut Stacks,
        top: usize,
        ending: &Ending,
    ) -> bool {
        let word = &blocks.endings[ending.word];
        let Some((opener, block)) = blocks.opener(reader, stacks, top, word) else { return false };
        *self.opened.entry(block).or_default() += 1;
        if word.continuation.is_some() {
            self.closed.insert(ending.at, ending.at);
            self.unclosed.insert(ending.at);
            stacks.restart(opener, block);
            return true;
        }
        let first = self.first_token(reader, blocks, stacks, opener);
        // One word is enough for a chain of `else if`.
        let mut outer = stacks.nodes[first].below;
        while blocks.opens(reader, stacks.nodes[outer], &blocks.continuations) {
            outer = stacks.nodes[self.first_token(reader, blocks, stacks, outer)].below;
        }
        let (start, mut before) = (stacks.nodes[first].span.start, stacks.nodes[first].previous);
        while before > 0
            && (stacks.nodes[before].span.start >= start || stacks.nodes[before].previous != stacks.nodes[before].below)
        {
            before = stacks.nodes[before].previous;
        }
        *self.opened.entry(start as usize).or_default() += 1;
        self.closed.insert(ending.at, ending.end);
        stacks.restart(before, start as usize);
        true
    }

    /// The first token of the command that is being read at `top`, which now counts as closed.
    fn first_token(&mut self, reader: &mut Reader, blocks: &Blocks, stacks: &Stacks, mut top: usize) -> usize {
        loop {
            let node = stacks.nodes[top];
            self.unclosed.remove(&(node.span.start as usize));
            if node.below == 0
                || node.value.is_none() && !node.is_implied && blocks.may_start(reader, stacks.nodes[node.below])
            {
                return top;
            }
            top = node.below;
        }
    }
}
