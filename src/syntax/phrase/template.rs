//! How to make a phrase again with other numerals, without reading it.

use super::Reader;
use crate::kernel::term::{Args, Head, Sort, Term, Terms};

/// The most nodes on the ways to a template's numerals. They are found by plain recursion.
/// It also bounds the arguments of each, so that no template holds a copy of a large map.
const MAX_NODES: usize = 300;

#[derive(Clone)]
pub struct Template {
    /// What each numeral is multiplied by: -1 if it has a minus sign of its own.
    signs: Vec<i64>,
    /// The parts that hold a numeral, each after its arguments.
    nodes: Vec<Node>,
    /// Room for the numerals, the other parts and the nodes. The others keep their values.
    slots: Vec<Term>,
    root: usize,
}

#[derive(Clone)]
struct Node {
    pattern: Term,
    /// The slots of its arguments, and its own.
    arguments: Vec<usize>,
    slot: usize,
}

impl Template {
    /// Reads the text with a variable for each numeral.
    pub fn new(reader: &mut Reader, text: &str, sort: Sort) -> Option<Template> {
        let mut signs = Vec::new();
        let pattern = reader.drive(text, sort, |lexicon, terms, token| match lexicon.sign(token.lexeme) {
            Some(sign) => {
                signs.push(sign);
                Some(terms.var(signs.len() as u32 - 1, sort))
            }
            None => token.value,
        })?;
        // The ordinary reading has the last word on limits.
        reader.read(text, sort).ok()?;
        let mut template = Template { slots: vec![Term::NIL; signs.len()], signs, nodes: Vec::new(), root: 0 };
        template.root = template.add(reader.terms, pattern, 0)?;
        Some(template)
    }

    /// Gives a part its slot. Among a map's keys or in a set it matters which numerals are equal, so
    /// a phrase with one there has no template.
    fn add(&mut self, terms: &Terms, pattern: Term, depth: usize) -> Option<usize> {
        match terms.head(pattern) {
            Head::Var(numeral, _) => return Some(numeral as usize),
            _ if !terms.has_var(pattern) => {}
            _ if depth + self.nodes.len() >= MAX_NODES || terms.args(pattern).len() > MAX_NODES => return None,
            Head::Map if terms.entries(pattern).any(|(key, _)| terms.has_var(key)) => return None,
            Head::Set => return None,
            _ => {
                let arguments = terms.args(pattern).iter().map(|&argument| self.add(terms, argument, depth + 1));
                let arguments = arguments.collect::<Option<Vec<usize>>>()?;
                self.nodes.push(Node { pattern, arguments, slot: self.slots.len() });
            }
        }
        self.slots.push(pattern);
        Some(self.slots.len() - 1)
    }

    /// The phrase with these numerals, if it has as many.
    #[inline]
    pub fn fill(&mut self, terms: &mut Terms, numerals: &[i64]) -> Option<Term> {
        let Template { signs, nodes, slots, root } = self;
        if numerals.len() != signs.len() {
            return None;
        }
        for ((slot, sign), numeral) in slots.iter_mut().zip(signs.iter()).zip(numerals) {
            *slot = terms.int(sign * numeral);
        }
        for node in nodes.iter() {
            slots[node.slot] = match (terms.head(node.pattern), &node.arguments[..]) {
                (Head::App(ctor), &[a, b]) => terms.app(ctor, &[slots[a], slots[b]]),
                (Head::App(ctor), &[a, b, c]) => terms.app(ctor, &[slots[a], slots[b], slots[c]]),
                (_, all) => terms.rebuild(node.pattern, &all.iter().map(|&at| slots[at]).collect::<Args>()),
            };
        }
        Some(slots[*root])
    }
}
