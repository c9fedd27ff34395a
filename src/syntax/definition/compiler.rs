//! A language while its patterns are being read.

use indexmap::IndexMap;

use rustc_hash::FxHashMap;

use super::contexts::ContextSort;
use super::merge::Merged;
use super::pattern::Patterns;
use crate::kernel::language::{Function, Language, Rule, SortInfo};
use crate::kernel::term::{Ctor, Sort};
use crate::syntax::phrase::{Describe, Parser, Vocabulary};

pub struct Compiler<'m, 'a> {
    pub merged: &'m Merged<'a>,
    pub language: Language,
    pub parser: Parser,
    pub describe: Describe,
    pub functions: IndexMap<String, Function>,
    pub contexts: Vec<ContextSort>,
    /// The hidden judgement that joins lists of each sort, once a rule has needed it.
    pub appends: FxHashMap<Sort, Ctor>,
    /// The hidden rules that the current figure has needed.
    pub hidden_rules: Vec<Rule>,
    /// The production of each notation, and the file that it is in.
    pub notation_files: Vec<(usize, usize)>,
    pub homes: Vec<Home>,
}

/// The grammar without the productions of some optional parts' rivals.
pub struct Home {
    pub parts: Vec<usize>,
    pub hidden: Vec<usize>,
    pub sorts: Vec<SortInfo>,
    pub parser: Parser,
}

impl Compiler<'_, '_> {
    pub fn patterns(&mut self) -> Patterns<'_> {
        Patterns {
            grammar: &self.language.grammar,
            parser: &mut self.parser,
            terms: &mut self.language.terms,
            functions: &self.functions,

            variables: Vec::new(),
            implied: Vec::new(),
            describe: self.describe,
            vocabulary: Vocabulary::closed(),
            spliced: 0,
            spreads: Vec::new(),
        }
    }
}
