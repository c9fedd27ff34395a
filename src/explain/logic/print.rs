//! Writes the logic's terms and formulas as a proof would have them.

use std::cell::RefCell;

use crate::kernel::language::{Language, Op, Variable};
use crate::kernel::logic::{Classes, Kinds, Node, Nodes, Order, Symbol, determined};
use crate::kernel::term::{Sort, Terms};
use crate::prove::reason::{Reasoner, phrase_of};
use crate::syntax::phrase::{Printer, Vocabulary};

/// How tightly each connective binds.
const QUANTIFIER: u8 = 0;
const IMPLIES: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const ATOM: u8 = 4;

pub struct Writer<'w> {
    language: &'w Language,
    nodes: &'w Nodes<'w>,
    classes: &'w Classes,
    terms: RefCell<&'w mut Terms>,
    vocabulary: &'w Vocabulary,
    /// The words for terms. Of two that fit, the later is used.
    names: Vec<(&'w str, Node)>,
    ascii: bool,
}

impl<'w> Writer<'w> {
    pub fn new(reasoner: &'w mut Reasoner, names: Vec<(&'w str, Node)>, ascii: bool) -> Writer<'w> {
        let Reasoner { cx, logic, .. } = reasoner;
        let (nodes, classes) = (logic.nodes(), &logic.knowledge().classes);
        Writer {
            language: cx.language,
            nodes,
            classes,
            terms: RefCell::new(cx.terms),
            vocabulary: cx.vocabulary,
            names,
            ascii,
        }
    }

    fn sign(&self, usual: &'static str, ascii: &'static str) -> &'static str {
        if self.ascii { ascii } else { usual }
    }

    fn variable(&self, node: Node) -> String {
        let is_equal = |own: &&(&str, Node)| {
            self.nodes.symbol(own.1).is_variable() && self.classes.root(own.1) == self.classes.root(node)
        };
        let named = self.names.iter().rfind(|own| own.1 == node).or_else(|| self.names.iter().rfind(is_equal));
        // A configuration that no word can stand for is written out.
        let is_unnameable = self
            .nodes
            .variable(node)
            .and_then(|own| own.sort)
            .is_some_and(|sort| self.language.grammar.sort(sort).text.is_empty());
        if let Some(form) = self.classes.form(node).filter(|_| is_unnameable && named.is_none()) {
            return self.term(form);
        }
        named.map(|own| own.0.to_owned()).or_else(|| Some(self.nodes.variable(node)?.name)).unwrap_or_default()
    }

    pub fn term(&self, node: Node) -> String {
        let (n, args) = (self.nodes, self.nodes.args(node));
        let all = || args.iter().map(|&own| self.term(own)).collect::<Vec<_>>();
        let infix = |sign: &str| format!("{} {sign} {}", self.operand(args[0]), self.operand(args[1]));
        let call = |name: &str| format!("{name}({})", all().join(", "));
        match n.symbol(node) {
            Symbol::Bound(_) | Symbol::Fixed(_) => self.variable(node),
            Symbol::Call(function) => self.language.functions[function].call(&all()),
            Symbol::Op(op) => match op {
                Op::Add => infix("+"),
                Op::Subtract => infix("-"),
                Op::Multiply => infix(self.sign("×", "*")),
                Op::Divide => infix("/"),
                Op::Remainder => infix("%"),
                Op::Less => infix("<"),
                Op::AtMost => infix(self.sign("≤", "<=")),
                Op::Equal => infix("="),
                Op::Member => infix(self.sign("∈", "in")),
                Op::Subset => infix(self.sign("⊆", "subset")),
                Op::Union => infix(self.sign("∪", "union")),
                Op::IsFree => format!("{} {} fv({})", self.term(args[0]), self.sign("∈", "in"), self.term(args[1])),
                Op::If => match [args[1], args[2]] {
                    [a, b] if a == n.truth(false) && b == n.truth(true) => format!("(not {})", self.operand(args[0])),
                    [_, b] if b == n.truth(false) => format!("({})", infix("and")),
                    [a, b] if a == n.truth(true) => format!("({} or {})", self.operand(args[0]), self.operand(b)),
                    [a, b] => format!("(if {} then {} else {})", self.term(args[0]), self.term(a), self.term(b)),
                },
                Op::Lookup => format!("{}({})", self.operand(args[0]), self.term(args[1])),
                Op::Update => {
                    let below = if matches!(n.symbol(args[0]), Symbol::Empty(_)) {
                        String::new()
                    } else {
                        self.operand(args[0])
                    };
                    format!("{below}[{} {} {}]", self.term(args[1]), self.sign("↦", "|->"), self.term(args[2]))
                }
                Op::Substitute => format!("{}[{}/{}]", self.operand(args[0]), self.term(args[1]), self.term(args[2])),
                Op::SetOf => format!("{{{}}}", all().join(", ")),
                Op::Append => all().join(", "),
                Op::Min => call("min"),
                Op::Max => call("max"),
                Op::Remove => call("remove"),
                Op::FreeNames => call("fv"),
                Op::Fresh => call("fresh"),
                Op::Domain => call("dom"),
                Op::Size | Op::Not | Op::And | Op::Or | Op::Node(_) => call("size"),
            },
            _ => self.phrase(node),
        }
    }

    /// In brackets if it has a sign or a word that could be the logic's.
    fn side(&self, node: Node) -> String {
        let text = self.term(node);
        let is_phrase = matches!(self.nodes.symbol(node), Symbol::App(_));
        if is_phrase && [" = ", " < ", " and ", " or "].iter().any(|own| text.contains(own)) {
            format!("({text})")
        } else {
            text
        }
    }

    fn operand(&self, node: Node) -> String {
        let is_open = match self.nodes.symbol(node) {
            Symbol::Op(op) => {
                op.takes_numbers() && !matches!(op, Op::Min | Op::Max)
                    || matches!(op, Op::Equal | Op::Member | Op::Subset | Op::Union | Op::IsFree)
            }
            Symbol::App(_) => !self.nodes.args(node).is_empty(),
            _ => false,
        };
        if is_open { format!("({})", self.term(node)) } else { self.term(node) }
    }

    /// Each variable or computed part is printed as a metavariable that has its text for a name.
    fn phrase(&self, node: Node) -> String {
        let (n, mut parts) = (self.nodes, Vec::new());
        let phrase = phrase_of(n, &mut self.terms.borrow_mut(), node, &mut |terms, own| {
            let sorts = (n.kinds(own) | self.classes.kinds(own)).sorts();
            let sort = sorts.max_by_key(|&sort| n.table.sort(sort).sorts().count()).unwrap_or(Sort::JUDGEMENT);
            parts.push((own, sort));
            Some(terms.var(parts.len() as u32 - 1, sort))
        });
        let variables: Vec<Variable> =
            parts.into_iter().map(|(own, sort)| Variable { name: self.operand(own), sort, computed: None }).collect();
        let terms = self.terms.borrow();
        let printer = Printer::new(&self.language.grammar, &terms)
            .naming(self.vocabulary)
            .with_variables(&variables)
            .ascii(self.ascii);
        phrase.map_or("…".to_owned(), |phrase| printer.brief(phrase))
    }

    pub fn formula(&self, formula: Node) -> String {
        self.at(formula, QUANTIFIER)
    }

    /// Each as a part of a conjunction, without those that say nothing. An equation is one for each part that differs.
    pub fn facts(&self, facts: &[Node]) -> Vec<String> {
        let (n, mut pending, mut written) =
            (self.nodes, facts.iter().rev().copied().collect::<Vec<_>>(), indexmap::IndexSet::new());
        while let Some(fact) = pending.pop() {
            match (n.symbol(fact), &n.args(fact)[..]) {
                _ if self.is_implicit(fact) || fact == Node::TRUE => {}
                (Symbol::Same, &[a, b]) if !fact.is_negated() => {
                    let is_alike = n.symbol(a) == n.symbol(b) && matches!(n.symbol(a), Symbol::App(_));
                    let parts: Vec<(Node, Node)> = if is_alike { determined(n, a, b).collect() } else { Vec::new() };
                    if is_alike && parts.len() == n.args(a).len() {
                        pending.extend(parts.into_iter().rev().map(|(a, b)| n.same(a, b)));
                    } else if self.term(a) != self.term(b) {
                        let is_turned = n.symbol(b).is_variable() && !n.symbol(a).is_variable();
                        written.insert(self.at(if is_turned { n.same(b, a) } else { fact }, AND));
                    }
                }
                _ => _ = written.insert(self.at(fact, AND)),
            }
        }
        written.into_iter().collect()
    }

    fn at(&self, formula: Node, place: u8) -> String {
        let (n, args) = (self.nodes, self.nodes.args(formula));
        let joined = |parts: &[Node], word: &str, level: u8| {
            (parts.iter().map(|&own| self.at(own, level + 1)).collect::<Vec<_>>().join(word), level)
        };
        let sides = |sign: &str| format!("{} {sign} {}", self.side(args[0]), self.side(args[1]));
        let (text, level) = match (n.symbol(formula), formula.is_negated()) {
            _ if formula.positive() == Node::TRUE => ((!formula.is_negated()).to_string(), ATOM),
            (Symbol::Same, is_negated)
                if args[1] == n.truth(true)
                    && n.kinds(args[0]).has(Kinds::TRUTH)
                    && matches!(n.symbol(args[0]), Symbol::Op(_)) =>
            {
                (if is_negated { format!("not ({})", self.term(args[0])) } else { self.term(args[0]) }, ATOM)
            }
            (Symbol::Same, true) => (sides(self.sign("≠", "!=")), ATOM),
            (Symbol::Below(Order::Naturals), true) if n.integer(args[0]).is_some() => {
                (format!("{} {} {}", self.term(args[1]), self.sign("≤", "<="), self.term(args[0])), ATOM)
            }
            (Symbol::Below(Order::Naturals), true) => (sides(self.sign("≥", ">=")), ATOM),
            (_, true) => (format!("not ({})", self.formula(!formula)), ATOM),
            (Symbol::Same, _) => (sides("="), ATOM),
            (Symbol::Below(Order::Naturals), _) => (sides("<"), ATOM),
            (Symbol::Below(_), _) => (sides("is smaller than"), ATOM),
            (Symbol::Is(kinds), _) => (format!("{} {}", self.term(args[0]), self.kinds(kinds)), ATOM),
            (Symbol::Holds, _) => (self.term(args[0]), ATOM),
            (Symbol::And, _) => match self.visible(&args)[..] {
                [only] => return self.at(only, place),
                [a, b] if n.symbol(a) == Symbol::Implies && n.args(a).iter().rev().eq(&n.args(b)) => {
                    joined(&n.args(a), " <==> ", IMPLIES)
                }
                ref parts => joined(parts, " and ", AND),
            },
            (Symbol::Or, _) => joined(&args, " or ", OR),
            (Symbol::Implies, _) => (format!("{} ==> {}", self.at(args[0], OR), self.at(args[1], IMPLIES)), IMPLIES),
            (symbol @ (Symbol::Forall | Symbol::Exists), _) => {
                let (variables, body) = args.split_at(args.len() - 1);
                let variables: Vec<String> = variables.iter().map(|&own| self.variable(own)).collect();
                let word = if symbol == Symbol::Forall { "forall" } else { "exists" };
                (format!("{word} {}. {}", variables.join(", "), self.formula(body[0])), QUANTIFIER)
            }
            (Symbol::Test(name), _) => {
                (format!("{name}({})", args.iter().map(|&own| self.term(own)).collect::<Vec<_>>().join(", ")), ATOM)
            }
            _ => (self.term(formula), ATOM),
        };
        if level < place { format!("({text})") } else { text }
    }

    /// The parts of a conjunction, without those that only say that the others' terms have values.
    fn visible(&self, parts: &[Node]) -> Vec<Node> {
        let shown: Vec<Node> = parts.iter().copied().filter(|&own| !self.is_implicit(own)).collect();
        if shown.is_empty() { parts.to_vec() } else { shown }
    }

    /// Whether a proof would not write it.
    fn is_implicit(&self, formula: Node) -> bool {
        let n = self.nodes;
        match n.symbol(formula) {
            Symbol::Holds => self
                .language
                .forms
                .iter()
                .any(|form| Symbol::App(form.ctor) == n.symbol(n.arg(formula, 0)) && form.hidden.is_some()),
            // Which name an inversion binds.
            Symbol::Or => n.args(formula).into_iter().any(|own| {
                let is_free = n.symbol(own) == Symbol::Same && n.symbol(n.arg(own, 0)) == Symbol::Op(Op::IsFree);
                is_free
                    && self
                        .language
                        .forms
                        .iter()
                        .any(|form| Symbol::App(form.ctor) == n.symbol(n.arg(n.arg(own, 0), 1)))
            }),
            symbol => {
                matches!(symbol, Symbol::Is(_) | Symbol::Below(Order::Derivations | Order::Phrases))
                    && !formula.is_negated()
            }
        }
    }

    fn kinds(&self, kinds: Kinds) -> String {
        let sorts = kinds.sorts().filter(|&sort| !self.language.grammar.sort(sort).text.is_empty());
        match sorts.max_by_key(|&sort| self.nodes.table.sort(sort).sorts().count()) {
            Some(sort) => format!("is {}", self.language.grammar.describe(sort)),
            None if kinds.has(Kinds::NATURAL) => "is a natural number".to_owned(),
            None if kinds.has(Kinds::NAME) || kinds.name_kind().is_some() => "is a name".to_owned(),
            None if kinds.has(Kinds::INTEGER) => "is a number".to_owned(),
            None if kinds.has(Kinds::LEGAL) => "meets the language's restrictions".to_owned(),
            None => "has a value".to_owned(),
        }
    }
}
