//! What a grammar says of the parts of a program: its sorts, and the brackets around its assertions.

use crate::kernel::language::{Grammar, Meaning, Part, TokenId};
use crate::kernel::term::{Ctor, Head, Sort};
use crate::syntax::phrase::{Blocks, Reader};

pub struct Dialect<'g> {
    pub grammar: &'g Grammar,
    pub blocks: Blocks,
    pub assertion: Sort,
    pub expression: Sort,
    /// The longest first.
    pub brackets: Vec<Brackets<'g>>,
    /// Whether a command may be in braces.
    pub has_braces: bool,
    /// The spellings of the tokens that commands have.
    pub keywords: Vec<&'g str>,
}

/// The brackets of a triple, or of a notation for one.
#[derive(Clone, Copy)]
pub struct Brackets<'g> {
    pub open: &'g str,
    pub close: &'g str,
    pub is_total: bool,
}

impl<'g> Dialect<'g> {
    pub fn new(reader: &mut Reader<'g>, triples: [Ctor; 2]) -> Option<Dialect<'g>> {
        let (grammar, signature) = (reader.grammar, reader.terms.signature().clone());
        let productions = |sort| grammar.sort(sort).alternatives.iter().map(|own| &grammar.productions[own.production]);
        let (mut brackets, mut sorts) = (Vec::new(), None);
        for production in productions(Sort::JUDGEMENT) {
            let head = match production.meaning {
                Meaning::Node(ctor) => Head::App(ctor),
                Meaning::Notation { template, .. } => reader.terms.head(template),
            };
            let Some(which) = triples.iter().position(|&ctor| head == Head::App(ctor)) else { continue };
            if let [Part::Token(open), Part::Hole(assertion), Part::Token(close), Part::Hole(command), _, _, _] =
                production.parts[..]
            {
                sorts.get_or_insert((assertion, command));
                for open in &grammar.token(open).spellings {
                    let closes = grammar.token(close).spellings.iter();
                    brackets.extend(closes.map(|close| Brackets {
                        open,
                        close,
                        is_total: which == 1 && triples[0] != triples[1],
                    }));
                }
            }
        }
        brackets.sort_by_key(|brackets| std::cmp::Reverse(brackets.open.len()));
        let (assertion, command) = sorts?;
        let numeric =
            grammar.phrase_sorts().filter(|&sort| signature.naturals.contains(sort) && grammar.has_nodes(sort));
        let tokens = productions(command).flat_map(|production| &production.parts).filter_map(|part| match part {
            Part::Token(id) => Some(grammar.token(*id)),
            Part::Hole(_) => None,
        });
        Some(Dialect {
            grammar,
            blocks: reader.parser.blocks(grammar, command),
            assertion,
            expression: numeric.min_by_key(|&sort| grammar.sort(sort).alternatives.len()).unwrap_or(assertion),
            brackets,
            has_braces: productions(command).any(|production| production.parts[0] == Part::Token(TokenId::OPEN_SET)),
            keywords: tokens.flat_map(|token| &token.spellings).map(String::as_str).collect(),
        })
    }

    pub fn separator(&self) -> Option<&'g str> {
        self.blocks.separator_token.map(|id| self.grammar.token(id).text())
    }

    /// Whether the text starts with an `else`, or another token between two blocks of one command.
    pub fn is_continuation(&self, word: &str) -> bool {
        (0..=u8::MAX).zip(&self.grammar.tokens).any(|(id, token)| {
            let mut spellings = token.spellings.iter().chain(token.contractions.iter().map(|(word, _)| word));
            self.blocks.continues(TokenId(id)) && spellings.any(|own| own == word)
        })
    }
}

impl Brackets<'_> {
    /// The length of the text in these brackets that `text` starts with, brackets included, and how deeply they nest.
    pub fn extent(&self, text: &str) -> Option<(usize, usize)> {
        let matched = |opens: &[u8], closes: &[u8]| {
            let (mut depth, mut deepest) = (0, 0);
            let end = text.bytes().position(|byte| {
                depth += usize::from(opens.contains(&byte));
                depth -= usize::from(closes.contains(&byte));
                deepest = deepest.max(depth);
                depth == 0
            })?;
            let is_closed = end + 1 >= self.open.len() + self.close.len() && text[..=end].ends_with(self.close);
            is_closed.then_some((end + 1, deepest))
        };
        match text.as_bytes()[0] {
            b'{' => matched(b"{", b"}"),
            // A range such as `[0, n)` has brackets of two shapes.
            b'[' => matched(b"([", b")]").or_else(|| matched(b"[", b"]")),
            b'(' => matched(b"([", b")]").or_else(|| matched(b"(", b")")),
            _ => Some((self.open.len() + text[self.open.len()..].find(self.close)? + self.close.len(), 1)),
        }
    }
}
