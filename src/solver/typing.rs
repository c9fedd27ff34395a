//! Works out which names in an assertion are numbers, truth values, arrays and matrices, from how they are used.
//!
//! Each implication is typed on its own. That is sound even if two of them differ over a name: the
//! arrays that can be described are countable, so one value can serve as a number and as an array, and
//! an array as a matrix. A name in the place of an assertion says that its value is not 0, and an assertion
//! that is assigned gives 1 or 0. Many values are then true and yet differ, so `=` does not compare truth values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::environment::Environment;
use super::formula::Sort;
use super::misuse::{Misuse, unreadable};
use super::operator::Operator;
use crate::kernel::term::{Head, Term, Terms};

/// A phrase, or a sort: things that can be found to have the same sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Phrase(Term),
    Is(Sort),
}

/// The sorts of some phrases and all their parts, as a union-find forest whose roots are sorts
/// wherever one is known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Typing {
    parents: FxHashMap<Term, Node>,
    /// For a root that is indexed, a phrase of the sort of its elements, if there is one yet.
    elements: FxHashMap<Term, Option<Term>>,
    seen: FxHashSet<Term>,
}

impl Typing {
    /// A phrase whose uses say nothing of its sort is an integer, and so is such an element.
    pub fn sort(&mut self, phrase: Term) -> Sort {
        let root = match self.root(Node::Phrase(phrase)) {
            Node::Is(sort) => return sort,
            Node::Phrase(root) => root,
        };
        let Some(&element) = self.elements.get(&root) else { return Sort::Int };
        match element.map(|element| self.root(Node::Phrase(element))) {
            Some(Node::Is(element)) if element.element().is_some() => Sort::Matrix,
            Some(Node::Phrase(element)) if self.is_indexed(element) => Sort::Matrix,
            _ => Sort::Array,
        }
    }

    fn root(&mut self, mut node: Node) -> Node {
        let mut path = Vec::new();
        while let Node::Phrase(phrase) = node
            && let Some(&parent) = self.parents.get(&phrase)
        {
            path.push(phrase);
            node = parent;
        }
        self.parents.extend(path.into_iter().map(|phrase| (phrase, node)));
        node
    }

    fn unite(&mut self, phrase: Term, other: Node) -> Result<(), Misuse> {
        match (self.root(Node::Phrase(phrase)), self.root(other)) {
            (a, b) if a == b => {}
            (Node::Is(has), Node::Is(wanted)) => return Err(Misuse::Sort(phrase, has, wanted)),
            (Node::Phrase(loose), Node::Is(wanted)) if self.is_indexed(loose) && wanted.element().is_none() => {
                return Err(Misuse::Sort(phrase, self.sort(loose), wanted));
            }
            (Node::Is(has), Node::Phrase(loose)) if self.is_indexed(loose) && has.element().is_none() => {
                return Err(Misuse::Sort(phrase, has, self.sort(loose)));
            }
            (Node::Phrase(loose), root) | (root, Node::Phrase(loose)) => {
                self.parents.insert(loose, root);
                if let Some(element) = self.elements.remove(&loose) {
                    crate::kernel::term::deeper(|| self.index(loose, element))?;
                }
            }
        }
        Ok(())
    }

    fn is_indexed(&self, root: Term) -> bool {
        self.elements.contains_key(&root)
    }

    /// Notes that `whole` holds phrases of the sort of `element`. That these are numbers or arrays is checked
    /// in translation, when all uses are known.
    fn index(&mut self, whole: Term, element: Option<Term>) -> Result<(), Misuse> {
        let known = match self.root(Node::Phrase(whole)) {
            Node::Is(sort) => Some(Node::Is(sort.element().ok_or(Misuse::Sort(whole, sort, Sort::Array))?)),
            Node::Phrase(root) => {
                let known = self.elements.entry(root).or_default();
                *known = known.or(element);
                known.map(Node::Phrase)
            }
        };
        element.zip(known).map_or(Ok(()), |(element, known)| self.unite(element, known))
    }
}

impl Environment {
    /// Adds a phrase to `typing`, as one of `sort` if that is given.
    pub(super) fn infer(
        &self,
        terms: &Terms,
        typing: &mut Typing,
        phrase: Term,
        sort: Option<Sort>,
    ) -> Result<(), Misuse> {
        if !typing.seen.contains(&phrase) {
            crate::kernel::term::deeper(|| self.infer_parts(terms, typing, phrase))?;
            typing.seen.insert(phrase);
        }
        sort.map_or(Ok(()), |sort| typing.unite(phrase, Node::Is(sort)))
    }

    /// Adds two phrases to `typing`, as having one sort.
    pub(super) fn infer_alike(&self, terms: &Terms, typing: &mut Typing, a: Term, b: Term) -> Result<(), Misuse> {
        self.infer(terms, typing, a, None)?;
        self.infer(terms, typing, b, None)?;
        typing.unite(a, Node::Phrase(b))
    }

    fn infer_indexing(
        &self,
        terms: &Terms,
        typing: &mut Typing,
        phrase: Term,
        operator: Operator,
        operands: &[Term],
    ) -> Result<(), Misuse> {
        for (at, &operand) in operands.iter().enumerate() {
            self.infer(terms, typing, operand, (at == 1).then_some(Sort::Int))?;
        }
        match operator {
            Operator::Select => typing.index(operands[0], Some(phrase)),
            Operator::Store => {
                typing.index(operands[0], Some(operands[2]))?;
                typing.unite(phrase, Node::Phrase(operands[0]))
            }
            _ => {
                typing.index(operands[0], None)?;
                typing.unite(phrase, Node::Is(Sort::Int))
            }
        }
    }

    fn infer_parts(&self, terms: &Terms, typing: &mut Typing, phrase: Term) -> Result<(), Misuse> {
        use Operator::*;
        use Sort::{Bool, Int};
        let Some((operator, mut operands)) = self.operators.read(terms, phrase) else {
            return match terms.head(phrase) {
                Head::Int => typing.unite(phrase, Node::Is(Int)),
                Head::Name(..) | Head::Given(..) => Ok(()),
                _ if phrase == Term::TRUE || phrase == Term::FALSE => typing.unite(phrase, Node::Is(Bool)),
                _ => Err(unreadable(terms, phrase)),
            };
        };
        let signature;
        let (takes, gives): (&[Sort], _) = match operator {
            Add | Subtract | Multiply | Divide | Remainder | Power | Negate => (&[Int, Int], Some(Int)),
            Less | AtMost | Greater | AtLeast => (&[Int, Int], Some(Bool)),
            Not | And | Or | Implies | Iff => (&[Bool, Bool], Some(Bool)),
            Select | Store | Length => return self.infer_indexing(terms, typing, phrase, operator, &operands),
            Equal | Unequal => (&[], Some(Bool)),
            If => (&[Bool], None),
            Forall | Exists => {
                let binds = terms.binder(phrase).is_some_and(|binder| binder.names == 0 && binder.covers(1));
                // A number has no variable in it to capture, but any other arbitrary phrase may.
                let may_capture = terms.is_open(phrase)
                    && terms.parts(phrase).any(|part| terms.is_opaque(part) && !is_natural(terms, part));
                if !binds || may_capture || !matches!(terms.head(operands[0]), Head::Name(..)) {
                    return Err(unreadable(terms, phrase));
                }
                operands.swap(0, 1);
                (&[Bool], Some(Bool))
            }
            Call => {
                let (function, arguments) = self.callee(terms, phrase, &operands)?;
                (signature, operands) = (self.signature(function), arguments.into());
                (&signature.0, Some(signature.1))
            }
            _ => return Err(Misuse::Foreign(phrase)),
        };
        for (at, &operand) in operands.iter().enumerate() {
            self.infer(terms, typing, operand, takes.get(at).copied())?;
        }
        if let (Equal | Unequal | If, &[.., left, right]) = (operator, operands.as_slice()) {
            typing.unite(right, Node::Phrase(left))?;
        }
        typing.unite(phrase, gives.map_or_else(|| Node::Phrase(operands[1]), Node::Is))
    }
}

/// Whether the phrase is an arbitrary natural number.
pub(super) fn is_natural(terms: &Terms, phrase: Term) -> bool {
    matches!(terms.head(phrase), Head::Given(_, sort) if terms.signature().is_natural(sort))
}
