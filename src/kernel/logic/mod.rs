//! The logic of theorems about a language: natural deduction, with the language's definition as its laws.
//!
//! It alone makes a [`Lemma`]. What reads a proof or searches for one only tells it what to suppose, and which laws and
//! instances to add. The book's page on trust says why each inference is sound.

mod arithmetic;
mod classes;
mod kinds;
mod knowledge;
mod laws;
mod node;
mod stability;
mod table;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::Arc;

pub use arithmetic::{Arithmetic, Constraint};
pub use classes::{Classes, determined};
pub use kinds::Kinds;
pub use knowledge::Knowledge;
use knowledge::Mark;
pub use laws::{Claim, Law, Laws, Split};
pub use node::{List, Node, Nodes, Order, Symbol, View};

use crate::kernel::Theorem;
use crate::kernel::language::{Language, Statement};
use crate::kernel::term::{Ctor, Term, Terms};

/// A statement that is true if the hypotheses of its support are.
#[derive(Clone, Debug)]
pub struct Lemma {
    statement: Arc<Statement>,
    support: Theorem,
}

impl Lemma {
    /// One that rests on a hole, so that nothing that cites it is valid.
    pub fn unproved(statement: Arc<Statement>) -> Lemma {
        Lemma { statement, support: Theorem::assume(Term::FALSE) }
    }

    pub fn statement(&self) -> &Arc<Statement> {
        &self.statement
    }

    /// A theorem with the same hypotheses. Its judgement is none of the language's.
    pub fn support(&self) -> Theorem {
        self.support
    }
}

/// A statement and its formula, in which its free variables are universal.
pub struct Stated {
    statement: Arc<Statement>,
    formula: Node,
}

impl Stated {
    pub fn formula(&self) -> Node {
        self.formula
    }
}

/// A formula that is being proved.
struct Frame {
    formula: Node,
    /// What is left of it, once its variables are fixed and its hypotheses known.
    goal: Node,
    mark: Mark,
}

/// What proving a formula starts with.
#[derive(Default)]
pub struct Opening {
    pub variables: List,
    pub hypotheses: List,
}

pub struct Logic<'l> {
    laws: Laws<'l>,
    knowledge: Knowledge,
    frames: Vec<Frame>,
    /// All that has been taken from outside. A gap in the proof is the hypothesis `false`.
    taken: Vec<Theorem>,
}

impl<'l> Logic<'l> {
    pub fn new(language: &'l Language) -> Logic<'l> {
        Logic { laws: Laws::new(language), knowledge: Knowledge::default(), frames: Vec::new(), taken: Vec::new() }
    }

    pub fn nodes(&self) -> &Nodes<'l> {
        &self.laws.nodes
    }

    pub fn knowledge(&self) -> &Knowledge {
        &self.knowledge
    }

    /// How many terms and disjunctions there were before the latest formula was opened.
    pub fn sizes_outside(&self) -> (usize, usize) {
        self.frames.last().map_or((0, 0), |frame| (frame.mark.terms, frame.mark.lengths[2]))
    }

    /// Whether the formula is known, or plainly follows.
    pub fn knows(&self, formula: Node) -> bool {
        self.knowledge.is_absurd() || self.knowledge.truth(self.nodes(), formula) == Some(true)
    }

    /// The formula of a statement whose first variables have these values, and a new loose variable for each other
    /// one that is free.
    pub fn translate(&self, terms: &Terms, statement: &Statement, values: &[Node]) -> Option<(List, Node)> {
        let mut translator = self.laws.translator(terms, &statement.variables);
        for (own, &value) in translator.values.iter_mut().zip(values) {
            *own = Some(value);
        }
        let free = statement.formula.free_variables(terms).into_iter().filter(|&at| at >= values.len());
        Some((translator.bind(free, Kinds::LEGAL), translator.formula(&statement.formula)?))
    }

    pub fn phrase(&self, terms: &Terms, phrase: Term) -> Option<Node> {
        self.laws.translator(terms, &[]).phrase(Some(phrase).filter(|&own| !terms.has_var(own))?)
    }

    pub fn state(&self, terms: &Terms, statement: &Arc<Statement>) -> Option<Stated> {
        let (free, body) = self.translate(terms, statement, &[])?;
        Some(Stated { statement: statement.clone(), formula: self.nodes().forall(&free, body) })
    }

    /// Gives a property its formula, whose first variables are its arguments.
    pub fn define(&mut self, terms: &Terms, property: Ctor, statement: &Statement) {
        self.laws.define(terms, property, statement);
    }

    fn is_usable(&self, node: Node) -> bool {
        self.nodes().is_closed(node) && self.nodes().is_short(node) && self.knowledge.is_in_scope(self.nodes(), node)
    }

    fn learn(&mut self, formula: Node) {
        self.knowledge.learn(&self.laws.nodes, formula);
    }

    /// Takes in the terms of a formula or a term, so that what is known applies to them.
    pub fn meet(&mut self, node: Node) {
        let before = self.knowledge.classes.version();
        if self.is_usable(node) {
            self.knowledge.meet(&self.laws.nodes, node);
        }
        if self.knowledge.classes.version() > before {
            self.knowledge.classes.settle(&self.laws.nodes);
        }
    }

    fn push(&mut self, formula: Node, goal: Node) -> bool {
        let is_usable = self.is_usable(formula);
        let formula = if is_usable { formula } else { Node::TRUE };
        self.frames.push(Frame { formula, goal, mark: self.knowledge.mark() });
        is_usable
    }

    /// Starts to prove the negation of a formula, which is known until [`Logic::close`]. The goal is `false`.
    pub fn suppose(&mut self, formula: Node) {
        if self.push(!formula, Node::FALSE) {
            self.learn(formula);
        }
    }

    /// Starts to prove a formula: fixes its universal variables, and makes its hypotheses known.
    pub fn open(&mut self, formula: Node) -> (Opening, Node) {
        let (mut opening, mut goal) = (Opening::default(), formula);
        let is_usable = self.push(formula, Node::FALSE);
        while is_usable && goal != Node::FALSE {
            let (variables, hypothesis, rest) = match (self.nodes().symbol(goal), &self.nodes().args(goal)[..]) {
                _ if goal.is_negated() => (List::new(), !goal, Node::FALSE),
                (Symbol::Implies, &[hypothesis, conclusion]) => (List::new(), hypothesis, conclusion),
                (Symbol::Forall, _) => {
                    let (variables, denial) = self.nodes().witnesses(!goal);
                    (variables, Node::TRUE, !denial)
                }
                _ => break,
            };
            for &variable in &variables {
                self.knowledge.meet(&self.laws.nodes, variable);
            }
            self.learn(hypothesis);
            opening.variables.extend(variables);
            opening.hypotheses.extend((hypothesis != Node::TRUE).then_some(hypothesis));
            goal = rest;
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.goal = goal;
        }
        self.meet(goal);
        (opening, goal)
    }

    /// Forgets all that has been learnt since the latest formula was opened. If its goal is known, the formula now is.
    pub fn close(&mut self) -> bool {
        let Some(&Frame { formula, goal, .. }) = self.frames.last() else { return false };
        let is_proved = self.knows(goal);
        self.abandon();
        if is_proved {
            self.learn(formula);
        }
        is_proved
    }

    pub fn abandon(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.knowledge.undo(&self.laws.nodes, frame.mark);
        }
    }

    /// Puts all that is known away, so that a formula can be proved from nothing.
    pub fn aside(&mut self) -> Aside {
        Aside(std::mem::take(&mut self.knowledge), std::mem::take(&mut self.frames))
    }

    pub fn resume(&mut self, aside: Aside) {
        (self.knowledge, self.frames) = (aside.0, aside.1);
    }

    /// Evidence for a formula that is known outside every supposition.
    pub fn establish(&self, formula: Node) -> Option<Established> {
        let is_general = self.nodes().is_closed(formula) && !self.nodes().has_fixed(formula);
        (is_general && self.frames.is_empty() && self.knows(formula)).then_some(Established(formula))
    }

    pub fn recall(&mut self, established: Established) -> Node {
        self.learn(established.0);
        established.0
    }

    pub fn laws(&self) -> &Laws<'l> {
        &self.laws
    }

    /// Makes a law known, and gives its formula.
    pub fn apply(&mut self, law: &Law) -> Option<Node> {
        let formula = self
            .laws
            .formula(law)
            .filter(|&own| self.knowledge.classes.said(own) == Some(true) || self.is_usable(own))?;
        self.learn(formula);
        Some(formula)
    }

    /// Makes the instance of a universal formula that is known, for those of the values that are in its range.
    pub fn instantiate(&mut self, universal: Node, values: &[Node]) -> Option<Node> {
        let n = self.nodes();
        let View::Every(variables, body) = n.view(universal) else { return None };
        if !self.knows(universal) || variables.len() != values.len() || !values.iter().all(|&own| self.is_usable(own)) {
            return None;
        }
        let pairs: Vec<(Node, Node)> = variables.into_iter().zip(values.iter().copied()).collect();
        let in_range = n.and(pairs.iter().map(|&(variable, value)| n.is(value, n.kinds(variable))));
        let instance = n.implies(in_range, n.substitute(body, &pairs));
        if !self.is_usable(instance) {
            return None;
        }
        self.learn(instance);
        Some(instance)
    }

    /// Makes `false` known if what is known of numbers cannot hold. `None` is "cannot tell".
    pub fn calculate(&mut self, solver: &mut dyn Arithmetic) -> Option<bool> {
        let is_absurd = solver.contradicts(&self.knowledge.constraints(self.nodes()))?;
        if is_absurd {
            self.learn(Node::FALSE);
        }
        Some(is_absurd)
    }

    /// Makes `false` known if the term is a strict part of itself.
    pub fn find_cycle(&mut self, term: Node) {
        let classes = &self.knowledge.classes;
        if classes.before(self.nodes(), Order::Phrases, term).contains(&classes.root(term)) {
            self.learn(Node::FALSE);
        }
    }

    /// Makes a lemma known, and gives its formula.
    pub fn cite(&mut self, terms: &Terms, lemma: &Lemma) -> Option<Node> {
        let formula = self.state(terms, &lemma.statement)?.formula;
        self.taken.push(lemma.support);
        self.learn(formula);
        Some(formula)
    }

    /// Makes known the judgement of one of the kernel's theorems.
    pub fn import(&mut self, terms: &Terms, theorem: Theorem) -> Option<Node> {
        // Its derivation may use a `given` for which the restrictions leave no phrase.
        let language = self.laws.language;
        language
            .form(terms, theorem.judgement())
            .filter(|_| language.restrictions.is_empty() || !terms.has_givens())?;
        let formula = self.nodes().holds(self.phrase(terms, theorem.judgement())?);
        self.taken.push(theorem);
        self.learn(formula);
        Some(formula)
    }

    /// Makes a formula known with no proof, which leaves a gap in all that this logic concludes.
    pub fn admit(&mut self, formula: Node) {
        self.taken.push(Theorem::assume(Term::FALSE));
        if self.is_usable(formula) {
            self.learn(formula);
        }
    }

    /// The lemma for a statement that is known outside every supposition.
    pub fn conclude(&self, terms: &mut Terms, stated: &Stated) -> Option<Lemma> {
        let support = Theorem::inferred(terms, Term::TRUE, &self.taken);
        (self.frames.is_empty() && self.knows(stated.formula))
            .then(|| Lemma { statement: stated.statement.clone(), support })
    }

    /// The kernel's theorem for a judgement that is known outside every supposition.
    pub fn theorem(&self, terms: &mut Terms, judgement: Term) -> Option<Theorem> {
        let formula = self.nodes().holds(self.phrase(terms, judgement)?);
        let is_judgement = self.laws.language.form(terms, judgement)?.property.is_none();
        (is_judgement && self.frames.is_empty() && self.knows(formula))
            .then(|| Theorem::inferred(terms, judgement, &self.taken))
    }
}

/// Knowledge that has been put away while something is proved without it.
pub struct Aside(Knowledge, Vec<Frame>);

/// A formula that has been proved from nothing, and so holds under every supposition.
#[derive(Clone, Copy)]
pub struct Established(Node);
