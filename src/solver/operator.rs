//! The operators of assertions and commands, recognised in any grammar by their tokens, unless it says what they denote.

use rustc_hash::FxHashMap;

use crate::kernel::language::{Denotation, Grammar, Meaning, Part, Production};
use crate::kernel::term::{Args, Ctor, Head, Signature, Sort, Term, Terms};

/// What a constructor means in an assertion, a command or a Hoare triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    Select,
    Store,
    Length,
    /// `[function, list of arguments]`
    Call,
    /// Of expressions, assertions or commands.
    If,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Forall,
    Exists,
    Assume,
    /// `[name, contract, body]`
    Procedure,
    /// Whatever procedure meets a contract.
    AnyProcedure,
    /// `[parameters, results, precondition, postcondition]`
    PartialContract,
    TotalContract,
    /// A parameter, and the name of its value at the start.
    ByValue,
    ByReference,
    Verified,
    Sequence,
    While,
    Partial,
    Total,
    Valid,
}

/// Each operator's shapes. `_` is a hole, and commas separate the tokens that may stand in a place.
const SHAPES: &[(Operator, &str)] = &[
    (Operator::Add, "_ + _"),
    (Operator::Subtract, "_ - _"),
    (Operator::Multiply, "_ *,×,· _"),
    (Operator::Divide, "_ /,÷,div _"),
    (Operator::Remainder, "_ %,mod _"),
    (Operator::Power, "_ ^ _"),
    (Operator::Negate, "- _"),
    (Operator::Select, "_ [ _ ]"),
    (Operator::Store, "_ [ _ ↦,|-> _ ]"),
    (Operator::Length, "length ( _ )"),
    (Operator::Call, "_ ( _ )"),
    (Operator::If, "if _ then _ else _"),
    (Operator::Equal, "_ =,== _"),
    (Operator::Unequal, "_ ≠,!= _"),
    (Operator::Less, "_ < _"),
    (Operator::AtMost, "_ ≤,<= _"),
    (Operator::Greater, "_ > _"),
    (Operator::AtLeast, "_ ≥,>= _"),
    (Operator::Not, "¬,not,! _"),
    (Operator::And, r"_ ∧,and,&,&&,/\ _"),
    (Operator::Or, r"_ ∨,or,||,\/ _"),
    (Operator::Implies, "_ ⇒,=>,==>,→,-> _"),
    (Operator::Iff, "_ ⇔,<=>,<==>,↔,<-> _"),
    (Operator::Forall, "∀,forall _ . _"),
    (Operator::Exists, "∃,exists _ . _"),
    (Operator::Assume, "assume _"),
    (Operator::Procedure, "⟨ _ _ is _ ⟩"),
    (Operator::AnyProcedure, "⟨ any _ ⟩"),
    (Operator::PartialContract, "( _ ) returns _ { _ } { _ }"),
    (Operator::TotalContract, "( _ ) returns _ [ _ ] [ _ ]"),
    (Operator::ByValue, "_ was _"),
    (Operator::ByReference, "_ [ ] was _"),
    (Operator::Verified, "verified _"),
    (Operator::Sequence, "_ ; _"),
    (Operator::While, "while _ do _"),
    (Operator::Partial, "{ _ } _ { _ }"),
    (Operator::Total, "[ _ ] _ [ _ ]"),
    (Operator::Valid, "⊨,|= _"),
];

/// How one grammar builds an operator.
#[derive(Clone, Copy, Debug)]
enum Form {
    Own(Ctor),
    /// As `e r e`, where the middle phrase is the operator's token alone.
    Between {
        whole: Ctor,
        symbol: Ctor,
    },
}

/// The operators that one grammar has.
#[derive(Debug, Default)]
pub(crate) struct Operators {
    meanings: FxHashMap<Ctor, Operator>,
    /// The constructor of three phrases side by side, and the tokens that may be the middle one.
    between: Option<Ctor>,
    symbols: FxHashMap<Ctor, Operator>,
    forms: FxHashMap<Operator, Form>,
    holes: FxHashMap<Operator, Vec<Sort>>,
}

impl Operators {
    pub fn of(grammar: &Grammar, signature: &Signature) -> Self {
        let nodes = || {
            grammar.productions.iter().filter_map(|production| match production {
                Production { meaning: Meaning::Node(ctor), parts, .. } => Some((*ctor, parts.as_slice())),
                _ => None,
            })
        };
        let is_between = |parts: &[Part]| matches!(parts, [Part::Hole(_), Part::Hole(_), Part::Hole(_)]);
        let between = nodes().find(|(_, parts)| is_between(parts)).map(|(ctor, _)| ctor);
        let mut operators = Self { between, ..Self::default() };
        let hole = Part::Hole(Sort::JUDGEMENT);
        for (ctor, parts) in nodes() {
            let stated = grammar.denotations.iter().find(|&&(own, _)| own == ctor).map(|&(_, own)| denoted(own));
            let is_token = matches!(parts, [Part::Token(_)]);
            if let Some(operator) =
                stated.map_or_else(|| recognise(grammar, parts), |stated| stated.filter(|_| !is_token))
            {
                operators.meanings.insert(ctor, operator);
                operators.forms.entry(operator).or_insert(Form::Own(ctor));
                let hole_sort = |part: &Part| if let Part::Hole(sort) = *part { Some(sort) } else { None };
                let holes: Vec<Sort> = parts.iter().filter_map(hole_sort).collect();
                let known = operators.holes.entry(operator).or_default();
                if holes.iter().zip(&*known).all(|(&new, &old)| signature.includes(new, old)) {
                    *known = holes;
                }
            } else if let (&[token], Some(whole)) = (parts, between)
                && let Some(operator) = stated.unwrap_or_else(|| recognise(grammar, &[hole, token, hole]))
            {
                operators.symbols.insert(ctor, operator);
                operators.forms.entry(operator).or_insert(Form::Between { whole, symbol: ctor });
            }
        }
        operators
    }

    /// The operator of a term, and its operands.
    pub fn read(&self, terms: &Terms, term: Term) -> Option<(Operator, Args)> {
        let Head::App(ctor) = terms.head(term) else { return None };
        match *terms.args(term) {
            [left, symbol, right] if Some(ctor) == self.between => {
                let Head::App(symbol) = terms.head(symbol) else { return None };
                Some((*self.symbols.get(&symbol)?, Args::from_slice(&[left, right])))
            }
            _ => Some((*self.meanings.get(&ctor)?, terms.args_of(term))),
        }
    }

    /// The operands of a term, if it has this operator.
    pub fn operands<const N: usize>(&self, terms: &Terms, operator: Operator, term: Term) -> Option<[Term; N]> {
        let (_, operands) = self.read(terms, term).filter(|(found, _)| *found == operator)?;
        operands.as_slice().try_into().ok()
    }

    /// The distinct conjuncts, from left to right.
    pub fn conjuncts(&self, terms: &Terms, assertion: Term) -> Vec<Term> {
        let (mut pending, mut seen, mut found) = (vec![assertion], rustc_hash::FxHashSet::default(), Vec::new());
        while let Some(part) = pending.pop() {
            match self.operands(terms, Operator::And, part) {
                _ if !seen.insert(part) => {}
                Some([left, right]) => pending.extend([right, left]),
                None => found.push(part),
            }
        }
        found
    }

    /// The assertion without its leading `∀`s.
    pub fn matrix(&self, terms: &Terms, mut assertion: Term) -> Term {
        while let Some([_, body]) = self.operands(terms, Operator::Forall, assertion) {
            assertion = body;
        }
        assertion
    }

    /// The sort of one of the operator's operands, in the widest alternative that has it.
    pub fn hole(&self, operator: Operator, at: usize) -> Option<Sort> {
        self.holes.get(&operator)?.get(at).copied()
    }

    pub fn has(&self, operator: Operator) -> bool {
        self.forms.contains_key(&operator)
    }

    pub fn ctor(&self, operator: Operator) -> Option<Ctor> {
        match *self.forms.get(&operator)? {
            Form::Own(ctor) => Some(ctor),
            Form::Between { .. } => None,
        }
    }

    /// A term with this operator, if the grammar has it.
    pub fn build(&self, terms: &mut Terms, operator: Operator, operands: &[Term]) -> Option<Term> {
        Some(match *self.forms.get(&operator)? {
            Form::Own(ctor) => terms.app(ctor, operands),
            Form::Between { whole, symbol } => {
                let symbol = terms.app(symbol, &[]);
                terms.app(whole, &[operands[0], symbol, operands[1]])
            }
        })
    }
}

/// The operator whose shape, in its first spelling, is the denotation's.
fn denoted(denotation: Denotation) -> Option<Operator> {
    let has_shape =
        |shape: &str| shape.split(' ').filter_map(|place| place.split(',').next()).eq(denotation.shape.split(' '));
    SHAPES.iter().find(|(_, shape)| has_shape(shape)).map(|&(operator, _)| operator)
}

fn recognise(grammar: &Grammar, parts: &[Part]) -> Option<Operator> {
    let fits = |(place, part): (&str, &Part)| match *part {
        Part::Hole(_) => place == "_",
        Part::Token(token) => place != "_" && place.split(',').any(|text| text == grammar.token(token).text()),
    };
    let has_shape = |shape: &str| shape.split(' ').count() == parts.len() && shape.split(' ').zip(parts).all(fits);
    SHAPES.iter().find(|(_, shape)| has_shape(shape)).map(|&(operator, _)| operator)
}
