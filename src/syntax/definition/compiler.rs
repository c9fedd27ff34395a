//! A language while its patterns are being read.

use indexmap::IndexMap;

use super::draft::Hole;
use super::merge::Merged;
use super::pattern::Patterns;
use crate::kernel::language::{Function, Language};
use crate::syntax::phrase::{Describe, Parser};

pub struct Compiler<'m, 'a> {
    pub merged: &'m Merged<'a>,
    pub language: Language,
    pub parser: Parser,
    pub describe: Describe,
    pub functions: IndexMap<String, Function>,
    pub holes: Vec<Hole<'a>>,
}

impl Compiler<'_, '_> {
    pub fn patterns(&mut self) -> Patterns<'_> {
        Patterns::new(&self.language.grammar, &mut self.parser, &mut self.language.terms, self.describe)
    }
}
