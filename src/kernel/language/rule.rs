//! Rules, their side conditions, and functions defined by equations.

use unicode_width::UnicodeWidthStr;

use crate::kernel::term::{Ctor, Sort, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

/// A metavariable of a rule or an equation.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
    /// The substitution or update that it stands for, if the rule has one in a judgement. If it stands for
    /// something else that is worked out, its name says what, and this is the variable itself.
    pub computed: Option<Term>,
}

/// An inference rule. Its judgements are plain patterns: what they compute has been moved into
/// the conditions, which are in an order in which each has its inputs.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub premises: Vec<Term>,
    pub conclusion: Term,
    pub conditions: Vec<Condition>,
    pub variables: Vec<Variable>,
    /// The figure that it was written as. Rules with an operator metavariable share one.
    pub figure: usize,
}

/// Conditions that every phrase which matches the pattern must meet.
#[derive(Clone, Debug)]
pub struct Restriction {
    pub pattern: Term,
    /// The pattern as written.
    pub text: String,
    pub conditions: Vec<Condition>,
    pub variables: Vec<Variable>,
}

/// A rule as its definition writes it.
#[derive(Clone, Debug)]
pub struct Figure {
    pub name: String,
    pub aliases: Vec<String>,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub conditions: Vec<String>,
    /// Whether its name is in square brackets, and whether its conditions follow `if`.
    pub is_bracketed: bool,
    pub says_if: bool,
    /// Whether it is one of the rules that every transition relation has.
    pub implied: bool,
    /// The file that it is in, as an index into the language's sources, and where its name is.
    pub origin: Option<(usize, crate::base::source::Span)>,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Test,
    /// The condition as written.
    pub text: String,
    /// What to say when it fails, with `{x}` for the value of a metavariable.
    pub message: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Test {
    /// The expression's value is `true`.
    Holds(Expr),
    /// The expression's value matches the pattern, which may bind metavariables.
    Matches(Term, Expr),
    /// The oracle finds this assertion true in every state.
    Valid(Term),
    /// The first phrase is the body of the second, with phrases for its bound names.
    Instance(Term, Term),
    /// The first phrase binds names of the second that are not free in the third.
    Generalises(Term, Term, Term),
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// A phrase, with the values of its metavariables filled in.
    Phrase(Term),
    Op(Op, Vec<Expr>),
    Call(usize, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
    Not,
    And,
    Or,
    If,
    /// `[map, key]`
    Lookup,
    /// `[map, key, value]`
    Update,
    /// `[map, key]`
    Remove,
    /// `[body, value, name]`
    Substitute,
    /// `[name, phrase]`
    IsFree,
    FreeNames,
    /// `[name, set of names]`: a name like the first that is not in the set.
    Fresh,
    Domain,
    /// `[element, set or list or map]`
    Member,
    SetOf,
    Union,
    Subset,
    Size,
    /// The phrase with these parts.
    Node(Ctor),
    /// `[list, list]`
    Append,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Option<Sort>>,
    pub result: Option<Sort>,
    /// Whether a call is written `A⟦a⟧s`.
    pub has_brackets: bool,
    /// The first equation whose patterns match is used.
    pub equations: Vec<Equation>,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub patterns: Vec<Term>,
    /// The value, or the message that says why there is none.
    pub result: Result<Expr, String>,
    pub variables: Vec<Variable>,
}

impl Op {
    /// Whether it makes a number of two.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Remainder | Op::Min | Op::Max)
    }

    pub fn takes_numbers(self) -> bool {
        self.is_arithmetic() || matches!(self, Op::Less | Op::AtMost)
    }
}

impl Figure {
    /// The rule as text. The premises share a line, and the conditions the bar's, where they fit.
    pub fn drawn(&self) -> String {
        const WIDTH: usize = 74;
        let in_a_row = self.premises.join("    ");
        let premises = if in_a_row.width() > WIDTH { self.premises.clone() } else { vec![in_a_row] };
        let bar = "─".repeat(premises.iter().chain([&self.conclusion]).map(|line| line.width()).fold(3, usize::max));
        let mut lines: Vec<String> = premises.into_iter().filter(|line| !line.is_empty()).collect();
        let label = if self.is_bracketed { format!("{bar} [{}]", self.name) } else { format!("{bar} {}", self.name) };
        let conditions = format!("{} {}", if self.says_if { "if" } else { "where" }, self.conditions.join(", "));
        match self.conditions.len() {
            0 => lines.extend([label, self.conclusion.clone()]),
            _ if label.width() + conditions.width() + 3 <= WIDTH => {
                lines.extend([format!("{label}   {conditions}"), self.conclusion.clone()])
            }
            _ => lines.extend([label, self.conclusion.clone(), format!("where {}", self.conditions.join(",\n      "))]),
        }
        lines.join("\n") + "\n"
    }
}

impl Function {
    /// A call, as it is written.
    pub fn call(&self, arguments: &[String]) -> String {
        match arguments {
            [first, rest @ ..] if self.has_brackets => format!("{}⟦{first}⟧{}", self.name, rest.join(" ")),
            _ => format!("{}({})", self.name, arguments.join(", ")),
        }
    }
}

impl Expr {
    /// The phrases in it.
    pub fn phrases(&self) -> Vec<Term> {
        match self {
            Expr::Phrase(phrase) => vec![*phrase],
            Expr::Op(_, operands) | Expr::Call(_, operands) => operands.iter().flat_map(Expr::phrases).collect(),
        }
    }

    fn map(&self, replace: &mut impl FnMut(Term) -> Term) -> Expr {
        let mut all = |operands: &[Expr]| operands.iter().map(|operand| operand.map(replace)).collect();
        match self {
            Expr::Op(op, operands) => Expr::Op(*op, all(operands)),
            Expr::Call(function, operands) => Expr::Call(*function, all(operands)),
            Expr::Phrase(phrase) => Expr::Phrase(replace(*phrase)),
        }
    }
}

impl Condition {
    /// That a metavariable has the value of a phrase.
    pub fn equal(variable: Term, phrase: Term) -> Condition {
        Condition { test: Test::Matches(variable, Expr::Phrase(phrase)), text: String::new(), message: None }
    }
}

impl Test {
    /// All the metavariables in it.
    pub fn variables(&self, terms: &Terms) -> Vec<usize> {
        self.phrases().into_iter().flat_map(|phrase| terms.variables(phrase)).collect()
    }

    /// The metavariables that must have values before it can be tried.
    pub fn inputs(&self, terms: &Terms) -> Vec<usize> {
        let phrases = if let Test::Matches(_, expr) = self { expr.phrases() } else { self.phrases() };
        phrases.into_iter().flat_map(|phrase| terms.variables(phrase)).collect()
    }

    pub fn phrases(&self) -> Vec<Term> {
        match self {
            Test::Holds(expr) => expr.phrases(),
            Test::Matches(pattern, expr) => [vec![*pattern], expr.phrases()].concat(),
            Test::Valid(assertion) => vec![*assertion],
            Test::Instance(phrase, scheme) => vec![*phrase, *scheme],
            Test::Generalises(scheme, phrase, context) => vec![*scheme, *phrase, *context],
        }
    }

    /// The same test of other phrases.
    pub fn map(&self, replace: &mut impl FnMut(Term) -> Term) -> Test {
        match *self {
            Test::Holds(ref expr) => Test::Holds(expr.map(replace)),
            Test::Matches(pattern, ref expr) => Test::Matches(replace(pattern), expr.map(replace)),
            Test::Valid(assertion) => Test::Valid(replace(assertion)),
            Test::Instance(phrase, scheme) => Test::Instance(replace(phrase), replace(scheme)),
            Test::Generalises(a, b, c) => Test::Generalises(replace(a), replace(b), replace(c)),
        }
    }

    /// `b = a` for `a = b`, if either side can be matched against.
    pub fn turned(&self, terms: &Terms) -> Option<Test> {
        match *self {
            Test::Matches(pattern, Expr::Phrase(value)) if !terms.is_computed(value) => {
                Some(Test::Matches(value, Expr::Phrase(pattern)))
            }
            _ => None,
        }
    }
}
