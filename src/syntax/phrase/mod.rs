//! Phrases of a language whose grammar is known only at run time.
//!
//! A deterministic LR parser reads nearly every text, in linear time and with no allocation. Where
//! it meets a conflict or an error, `explore` reads the text again, following every possibility:
//! it finds the one reading, or two, or the place where the last one died.

mod automaton;
mod binding;
mod blocks;
mod build;
mod calculations;
mod explore;
mod lexicon;
mod misreading;
mod print;
mod repeats;
mod rules;
mod shadowing;
mod spellings;
mod stacks;
mod template;
mod unknowns;
mod vocabulary;

use std::ops::ControlFlow;
use std::sync::Arc;

use self::automaton::{Action, Automaton, State};
pub use self::blocks::{Blocks, Place};
use self::build::{build, limit};
pub use self::explore::Stuck;
use self::lexicon::{Lexicon, Token, skip_spaces};
pub use self::misreading::Misreading;
pub use self::print::{Piece, Printer};
pub use self::repeats::Repeats;
use self::rules::Build;
pub use self::rules::{Terminal, Terminals};
pub use self::stacks::{Branch, Parse};
pub use self::vocabulary::{Readings, Vocabulary};
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::kernel::language::{Grammar, TokenId};
use crate::kernel::term::{Ctor, Head, Sort, Sorts, Term, Terms};

/// How deeply a phrase may nest.
pub const MAX_DEPTH: usize = 100_000;
/// How many digits a numeral may have.
pub const MAX_DIGITS: usize = 100_000;
/// The most symbols on the parser's stack: enough for a phrase of the greatest depth.
const MAX_STACK: usize = 12 * MAX_DEPTH;

/// Puts into words why a text, which starts at this offset in its file, cannot be read. The wording
/// belongs to `explain`, which lends it to the layers below.
pub type Describe = fn(&mut Reader, Misreading, &str, u32) -> Fault;

/// The tables for one grammar. They grow with use, so a parser is worth keeping.
pub struct Parser {
    lexicon: Lexicon,
    automaton: Automaton,
    /// How its commands are laid out, if the end of a line may separate them.
    blocks: Option<Arc<Blocks>>,
    states: Vec<State>,
    values: Vec<Term>,
}

impl Parser {
    pub fn new(grammar: &Grammar, terms: &Terms) -> Parser {
        let mut automaton = Automaton::new(grammar, terms.signature().clone());
        let lexicon = Lexicon::new(grammar, terms.signature(), &mut automaton);
        let commands = grammar.phrase_sorts().find(|&sort| rules::takes_lines(grammar, sort));
        Parser {
            lexicon,
            blocks: commands.map(|sort| Arc::new(Blocks::new(grammar, &mut automaton, sort))),
            automaton,
            states: Vec::new(),
            values: Vec::new(),
        }
    }

    /// How the phrases of this sort are laid out as commands.
    pub fn blocks(&mut self, grammar: &Grammar, sort: Sort) -> Blocks {
        Blocks::new(grammar, &mut self.automaton, sort)
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.lexicon.is_keyword(word)
    }

    /// The length of the longest symbol that `text` starts with.
    pub fn symbol_length(&self, text: &str) -> Option<usize> {
        self.lexicon.symbol_length(text)
    }

    /// Whether the text of a judgement can start with `{`, through any sort, notation or spelling.
    pub fn starts_with_brace(&self, grammar: &Grammar) -> bool {
        let firsts = self.firsts(Sort::JUDGEMENT);
        let mut tokens =
            (0..=u8::MAX).zip(&grammar.tokens).filter(|&(id, _)| firsts.contains(Terminal::token(TokenId(id))));
        tokens.any(|(_, token)| token.spellings.iter().any(|spelling| spelling.starts_with('{')))
    }

    /// What a phrase of this sort can start with.
    pub fn firsts(&self, sort: Sort) -> Terminals {
        self.automaton.firsts.of_sort(sort)
    }
}

/// All that it takes to read a phrase.
pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub vocabulary: &'a Vocabulary,
    /// Whether `?` may stand for a part. Each becomes a variable, numbered from 0.
    pub unknowns: bool,
}

impl Reader<'_> {
    /// Reads the whole text as one phrase of this sort.
    pub fn read(&mut self, text: &str, sort: Sort) -> Result<Term, Misreading> {
        self.read_as_written(text, sort).or_else(|misreading| self.read_calculations(text, sort, misreading))
    }

    /// [`Reader::read`], by the language's grammar alone.
    pub fn read_as_written(&mut self, text: &str, sort: Sort) -> Result<Term, Misreading> {
        let phrase = match self.drive(text, sort, |_, _, token| token.value) {
            Some(phrase) => phrase,
            None => match self.explore(text, sort, None)? {
                (phrase, taken) if taken.is_empty() => phrase,
                (_, taken) => self.read_shadowed(text, sort, &taken)?,
            },
        };
        // The judgement and configuration around a phrase do not count towards its depth.
        if self.terms.depth(phrase) as usize > MAX_DEPTH + 2 {
            return Err(Misreading::TooDeep);
        }
        Ok(if self.unknowns { unknowns::assign_sorts(self.terms, phrase, sort) } else { phrase })
    }

    /// Each different phrase that the text may be, with its sorts. If there is none, the error is
    /// that of the sort which reads furthest.
    pub fn readings(&mut self, text: &str) -> Result<Readings, Misreading> {
        // The sorts that cannot start as the text does matter only for the error.
        let tokens = self.scan_all(text, skip_spaces(text, 0));
        let may_start = |sort: &Sort| tokens.iter().any(|token| self.parser.automaton.may_start(*sort, token.lexeme));
        let (likely, all) =
            (self.grammar.phrase_sorts().filter(may_start).collect(), self.grammar.phrase_sorts().collect());
        match self.readings_by(text, likely, Reader::read_as_written) {
            Ok(readings) if !readings.is_empty() => return Ok(readings),
            Err(Misreading::TooCostly) => return Err(Misreading::TooCostly),
            _ => {}
        }
        match self.readings_by(text, all, Reader::read_as_written) {
            Err(misreading) if self.may_calculate(text, &misreading) => self.readings_by(text, all, Reader::read),
            readings => readings,
        }
    }

    fn readings_by(
        &mut self,
        text: &str,
        sorts: Sorts,
        read: fn(&mut Self, &str, Sort) -> Result<Term, Misreading>,
    ) -> Result<Readings, Misreading> {
        let (mut readings, mut best): (Readings, Option<Misreading>) = (Vec::new(), None);
        for sort in sorts.iter() {
            match read(self, text, sort) {
                Ok(phrase) => match readings.iter_mut().find(|(_, known)| *known == phrase) {
                    Some((sorts, _)) => *sorts = sorts.with(sort),
                    None => readings.push((self.terms.sorts(phrase).with(sort), phrase)),
                },
                Err(Misreading::TooCostly) => return Err(Misreading::TooCostly),
                Err(error) => best = Some(error.or_better(best)),
            }
        }
        // An element can stand wherever the list of just that element can.
        let phrases: Vec<Term> = readings.iter().map(|&(_, phrase)| phrase).collect();
        readings.retain(|&(_, phrase)| match (self.terms.head(phrase), self.terms.args(phrase)) {
            (Head::App(Ctor::SNOC), [Term::NIL, only]) => !phrases.contains(only),
            _ => true,
        });
        match best {
            Some(error) if readings.is_empty() => Err(error),
            _ => Ok(readings),
        }
    }

    /// Where in the text each part of the phrase is written, innermost and leftmost first.
    pub fn locate(&mut self, text: &str, sort: Sort) -> Vec<(Term, Span)> {
        let mut places = Vec::new();
        _ = self.explore(text, sort, Some(&mut places));
        places
    }

    /// The deterministic parser. It gives up at anything unusual or optional. `value` says what each token stands for.
    fn drive(
        &mut self,
        text: &str,
        sort: Sort,
        mut value: impl FnMut(&Lexicon, &mut Terms, Token) -> Option<Term>,
    ) -> Option<Term> {
        let (grammar, limit) = (self.grammar, limit(self.terms, text));
        let mut state = self.parser.automaton.start(grammar, sort);
        self.parser.states.clear();
        self.parser.values.clear();
        let mut at = 0;
        loop {
            let token = self.scan(
                text,
                skip_spaces(text, at),
                #[inline(always)]
                |automaton, token| match automaton.allows(grammar, state, token.lexeme) {
                    true => ControlFlow::Break(token),
                    false => ControlFlow::Continue(()),
                },
            );
            let token = token.break_value().filter(|token| !token.contested && !token.is_taken)?;
            let Parser { lexicon, automaton, states, values, .. } = &mut *self.parser;
            // The top of the stack is in `state`, and the rest in `states`.
            state = loop {
                let reduction = match *automaton.known_action(state, token.lexeme) {
                    _ if states.len() > MAX_STACK => return None,
                    Action::Shift(next) => {
                        states.push(state);
                        break next;
                    }
                    Action::Reduce(reduction) => reduction,
                    Action::Unknown => {
                        automaton.action(grammar, state, token.lexeme);
                        continue;
                    }
                    Action::Fork(fork) => match automaton.plain_choice(fork) {
                        Action::Shift(next) => {
                            states.push(state);
                            break next;
                        }
                        Action::Reduce(reduction) => reduction,
                        _ => return None,
                    },
                    Action::Error => return None,
                };
                let from = values.len() - usize::from(reduction.values);
                match reduction.build {
                    Build::Accept => return values.pop(),
                    Build::Same => values.truncate(from + 1),
                    how => {
                        let is_updated_next = || {
                            let below = states[states.len() - usize::from(reduction.length)];
                            automaton.starts_update(grammar, below, reduction, token.lexeme)
                        };
                        let value = build(grammar, self.terms, how, &values[from..], limit, is_updated_next).ok()?;
                        values.truncate(from);
                        values.push(value);
                    }
                }
                match usize::from(reduction.length) {
                    0 => states.push(state),
                    length => states.truncate(states.len() + 1 - length),
                }
                state = automaton.goto(grammar, *states.last()?, reduction);
            };
            if let Some(value) = value(lexicon, self.terms, token) {
                values.push(value);
            }
            at = token.end;
        }
    }
}
