//! Compares statements up to the names of their variables.

use crate::check::Scope;
use crate::kernel::language::{Expr, Formula, Meaning, Op, Part, Statement, Test};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms, deeper};
use crate::syntax::phrase::Printer;

/// A statement with numbers for its variables. Two in one scope are equal if they differ only in the names of variables,
/// in the order of a quantifier's variables, and in whether the outermost `forall` is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Vec<Piece>);

/// The nodes of a formula, each before its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    /// A connective, a quantifier or a kind of condition.
    Word(&'static str),
    /// How many parts follow.
    Parts(usize),
    /// Its quantifier's depth, and where it first appears.
    Variable(usize, usize, Sort),
    /// A variable that is bound and never used. It matters, since its sort may be empty.
    Unused(Sort),
    Node(Head),
    /// A number, a name or an arbitrary phrase.
    Leaf(Term),
    Op(Op),
    Call(usize),
}

struct Walk<'a> {
    terms: &'a Terms,
    statement: &'a Statement,
    /// The variables of each quantifier around, and where each first appears.
    binders: Vec<Vec<(usize, Option<usize>)>>,
    pieces: Vec<Piece>,
}

impl Pattern {
    pub fn of(terms: &Terms, statement: &Statement) -> Pattern {
        Walk::new(terms, statement).universal(statement.formula.free_variables(terms), &statement.formula)
    }

    /// The statement that this one denies, if it is `not F` or `exists xs. not F` and has no free variable.
    pub fn denied_by(terms: &Terms, statement: &Statement) -> Option<Pattern> {
        let (mut bound, mut formula) = (Vec::new(), &statement.formula);
        while let Formula::Exists(more, body) = formula {
            bound.extend(more);
            formula = body;
        }
        let Formula::Not(body) = formula else { return None };
        statement.formula.free_variables(terms).is_empty().then(|| Walk::new(terms, statement).universal(bound, body))
    }

    pub fn of_phrase(terms: &Terms, phrase: Term) -> Pattern {
        Pattern::of(terms, &Statement { formula: Formula::Judgement(phrase), variables: Vec::new() })
    }

    /// The same in words, to compare with a pattern of another language, which numbers things differently.
    pub fn spelt(&self, scope: &Scope) -> String {
        let (language, sort) = (&scope.language, |sort: Sort| &scope.language.grammar.sort(sort).name);
        let spelt = |piece: &Piece| match *piece {
            Piece::Variable(depth, first, own) => format!("{depth} {first} {}", sort(own)),
            Piece::Unused(own) => sort(own).clone(),
            Piece::Node(Head::App(ctor)) | Piece::Op(Op::Node(ctor)) => constructor(scope, ctor),
            Piece::Leaf(leaf) => Printer::new(&language.grammar, &scope.terms).text(leaf),
            Piece::Call(function) => language.functions[function].name.clone(),
            other => format!("{other:?}"),
        };
        self.0.iter().map(spelt).collect::<Vec<_>>().join("\n")
    }
}

/// A judgement's name, and the tokens and sorts of the production.
fn constructor(scope: &Scope, ctor: Ctor) -> String {
    let (language, grammar) = (&scope.language, &scope.language.grammar);
    let form = language.forms.iter().find(|form| form.ctor == ctor).map(|form| &form.name);
    let production = grammar.productions.iter().find(|own| own.meaning == Meaning::Node(ctor));
    let part = |part: &Part| match *part {
        Part::Token(token) => grammar.token(token).text(),
        Part::Hole(sort) => &grammar.sort(sort).name,
    };
    format!("{form:?} {:?}", production.iter().flat_map(|own| &own.parts).map(part).collect::<Vec<_>>())
}

impl<'a> Walk<'a> {
    fn new(terms: &'a Terms, statement: &'a Statement) -> Walk<'a> {
        Walk { terms, statement, binders: Vec::new(), pieces: Vec::new() }
    }

    fn universal(mut self, mut bound: Vec<usize>, mut formula: &Formula) -> Pattern {
        while let Formula::Forall(more, body) = formula {
            bound.extend(more);
            formula = body;
        }
        self.quantified("forall", &bound, formula);
        Pattern(self.pieces)
    }

    fn quantified(&mut self, word: &'static str, bound: &[usize], body: &Formula) {
        self.pieces.push(Piece::Word(word));
        self.binders.push(bound.iter().map(|&variable| (variable, None)).collect());
        self.formula(body);
        let unused = self.binders.pop().into_iter().flatten().filter(|(_, first)| first.is_none());
        self.pieces.extend(unused.map(|(variable, _)| Piece::Unused(self.statement.variables[variable].sort)));
        self.pieces.push(Piece::Word("end"));
    }

    fn formula(&mut self, formula: &Formula) {
        let word = match formula {
            Formula::Judgement(judgement) => return self.phrase(*judgement),
            Formula::Condition(condition) => return self.test(&condition.test),
            Formula::Forall(bound, body) => return self.quantified("forall", bound, body),
            Formula::Exists(bound, body) => return self.quantified("exists", bound, body),
            Formula::Not(_) => "not",
            Formula::And(_) => "and",
            Formula::Or(_) => "or",
            Formula::Implies(_) => "implies",
            Formula::Iff(_) => "iff",
        };
        self.pieces.extend([Piece::Word(word), Piece::Parts(formula.parts().len())]);
        formula.parts().iter().for_each(|part| deeper(|| self.formula(part)));
    }

    fn test(&mut self, test: &Test) {
        let (word, phrases, expr) = match test {
            Test::Holds(expr) => ("holds", Vec::new(), Some(expr)),
            Test::Matches(pattern, expr) => ("matches", vec![*pattern], Some(expr)),
            Test::Valid(_) => ("valid", test.phrases(), None),
            Test::Instance(..) => ("instance", test.phrases(), None),
            Test::Generalises(..) => ("generalises", test.phrases(), None),
        };
        self.pieces.push(Piece::Word(word));
        phrases.into_iter().for_each(|phrase| self.phrase(phrase));
        expr.into_iter().for_each(|expr| self.expression(expr));
    }

    fn expression(&mut self, expr: &Expr) {
        let (piece, operands) = match expr {
            Expr::Phrase(phrase) => return self.phrase(*phrase),
            Expr::Op(op, operands) => (Piece::Op(*op), operands),
            Expr::Call(function, operands) => (Piece::Call(*function), operands),
        };
        self.pieces.extend([piece, Piece::Parts(operands.len())]);
        operands.iter().for_each(|operand| deeper(|| self.expression(operand)));
    }

    /// A phrase with no variable is one piece, since abbreviations can make it far larger than its text.
    fn phrase(&mut self, phrase: Term) {
        let terms = self.terms;
        match terms.head(phrase) {
            Head::Var(variable, _) => self.variable(variable as usize),
            head if terms.has_var(phrase) || terms.sorts(phrase).contains(Sort::JUDGEMENT) => {
                self.pieces.extend([Piece::Node(head), Piece::Parts(terms.args(phrase).len())]);
                terms.args(phrase).iter().for_each(|&part| deeper(|| self.phrase(part)));
            }
            _ => self.pieces.push(Piece::Leaf(phrase)),
        }
    }

    fn variable(&mut self, variable: usize) {
        for (depth, binder) in self.binders.iter_mut().enumerate().rev() {
            if let Some((_, first)) = binder.iter_mut().rfind(|(own, _)| *own == variable) {
                let first = *first.get_or_insert(self.pieces.len());
                return self.pieces.push(Piece::Variable(depth, first, self.statement.variables[variable].sort));
            }
        }
        unreachable!("the free variables are bound before the walk starts");
    }
}
