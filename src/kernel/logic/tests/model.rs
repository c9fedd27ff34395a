//! The laws and the table of kinds, against the kernel's evaluator on random values.

use fastrand::Rng;
use indexmap::IndexSet;

use super::sample;
use crate::base::source::Source;
use crate::kernel::language::{Expr, Op};
use crate::kernel::logic::kinds::name_kinds;
use crate::kernel::logic::{Kinds, Law, Logic, Node, Order, Symbol, View};
use crate::kernel::rules::Bindings;
use crate::kernel::term::{Ctor, Head, Sort, Term};
use crate::prove::Context;

/// Phrases of the sample language, by the stem of their sort.
const PHRASES: &[(&str, &str)] = &[
    ("n", "0 | 1 | 2"),
    ("i", "-2 | -1 | 0 | 3"),
    ("x", "a | f | g"),
    ("b", "true | false"),
    ("e", "a | f | 1 | a + f | g + 1 | λa. a | λf. f | λa. f | λf. a | λa. a + g | λg. g + g | λa. λf. a + g"),
    ("e", "let a = a in a | let f = a in f | let f = g in a | let a = 1 in f"),
    ("C", "put 1 | put 1; put 2 | put 1; put 2; put 1"),
    ("s", "[] | [a ↦ 0] | [a ↦ 1] | [a ↦ 1, f ↦ 2]"),
    ("r", "[] | [a ↦ 1] | [f ↦ 2]"),
    ("X", "{} | {a} | {a, f} | {g}"),
    ("l", "1 | 1, 2 | 2, 2, 0"),
    ("c", "red | pink | grey"),
    ("d", "digit 9"),
];

/// Each operation, with a stem for its result and for each operand.
const OPERATIONS: &[(Op, &str)] = &[
    (Op::Add, "nnn iii"),
    (Op::Subtract, "inn"),
    (Op::Multiply, "iii"),
    (Op::Divide, "nnn iii"),
    (Op::Remainder, "nii"),
    (Op::Min, "iii"),
    (Op::Max, "iii"),
    (Op::Less, "bii"),
    (Op::AtMost, "bii"),
    (Op::Equal, "bee bnn"),
    (Op::If, "ebee nbnn"),
    (Op::Lookup, "nsx nrx"),
    (Op::Update, "ssxn rrxn"),
    (Op::Remove, "ssx"),
    (Op::Substitute, "eeex eexx eenx"),
    (Op::IsFree, "bxe bxs bxX"),
    (Op::FreeNames, "Xe"),
    (Op::Domain, "Xs"),
    (Op::Member, "bxX bxs bnl"),
    (Op::SetOf, "X Xx Xxx"),
    (Op::Union, "XXX"),
    (Op::Subset, "bXX bXr"),
    (Op::Size, "nX nl ns"),
    (Op::Append, "lll"),
];

/// What a term stands for.
#[derive(Clone)]
enum Meaning {
    Value(Term),
    Missing,
    /// A constructor with a part that is no value.
    Partial(Ctor, Vec<Meaning>),
}

/// Gives closed nodes their meaning. `None` is "cannot tell".
struct Model<'a> {
    cx: Context<'a>,
    logic: Logic<'a>,
    rng: Rng,
    /// One term in so many is of any sort, or has no value.
    strays: u8,
    phrases: Vec<(char, Term)>,
    /// The parts of the values that the present law is about. Its quantifiers need no others.
    domain: IndexSet<Term>,
    assigned: Vec<(Node, Term)>,
}

fn with_model(test: impl FnOnce(&mut Model)) {
    let (mut scope, mut phrases) = (sample(), vec![('l', Term::NIL)]);
    for (stem, texts) in PHRASES {
        let grammar = &scope.context().language.grammar;
        let sort = (0..=u8::MAX).map(Sort).find(|&own| grammar.sort(own).stems.iter().any(|own| own == stem)).unwrap();
        for text in texts.split(" | ") {
            let source = Source::new("phrase", text);
            let phrase = scope.read(&source, source.span(source.text()), sort);
            phrases
                .push((stem.chars().next().unwrap(), phrase.unwrap_or_else(|own| panic!("{text}: {}", own.message))));
        }
    }
    let cx = scope.context();
    let (logic, (domain, assigned)) = (Logic::new(cx.language), Default::default());
    // No phrase that breaks a restriction can be read.
    let Head::App(digit) = cx.terms.head(phrases[phrases.len() - 1].1) else { panic!("the last phrase is a digit") };
    let ten = cx.terms.int(10);
    phrases.push(('d', cx.terms.app(digit, &[ten])));
    test(&mut Model { cx, logic, rng: Rng::with_seed(1), strays: 12, phrases, domain, assigned });
}

impl Model<'_> {
    /// A term that is mostly of this sort.
    fn random(&mut self, stem: char, depth: u8) -> Node {
        let shapes = OPERATIONS.iter().flat_map(|&(op, shapes)| shapes.split(' ').map(move |shape| (op, shape)));
        let shapes: Vec<_> = shapes.filter(|own| depth > 0 && own.1.starts_with(stem)).collect();
        if let Some((op, shape)) = self.rng.choice(shapes).filter(|_| self.rng.bool()) {
            return self.operation(op, shape, depth - 1);
        }
        let is_stray = self.rng.u8(..self.strays) == 0;
        if is_stray && self.rng.u8(..3) == 0 {
            return self.valueless(stem);
        }
        let fitting: Vec<Term> = self.phrases.iter().filter(|own| is_stray || own.0 == stem).map(|own| own.1).collect();
        self.logic.phrase(self.cx.terms, self.rng.choice(fitting).unwrap()).unwrap()
    }

    /// A division by zero, which may be the last part of a phrase.
    fn valueless(&mut self, stem: char) -> Node {
        let (whole, n) = (self.random(stem, 0), self.logic.nodes());
        let (missing, mut parts) = (n.op(Op::Divide, &[n.int(1), n.int(0)]), n.args(whole));
        let Some(last) = parts.last_mut() else { return missing };
        *last = missing;
        n.make(n.symbol(whole), &parts)
    }

    fn operation(&mut self, op: Op, shape: &str, depth: u8) -> Node {
        loop {
            let operands: Vec<Node> = shape.chars().skip(1).map(|stem| self.random(stem, depth)).collect();
            // The translation lets nothing else be a key or a name.
            let key = match op {
                Op::IsFree => Some(0),
                Op::Lookup | Op::Update | Op::Remove => Some(1),
                Op::Substitute => Some(2),
                _ => None,
            };
            if key.is_none_or(|at| self.logic.nodes().kinds(operands[at]).has(Kinds::RIGID)) {
                return self.logic.nodes().op(op, &operands);
            }
        }
    }

    fn any(&mut self, depth: u8) -> Node {
        let stem = self.phrases[self.rng.usize(..self.phrases.len())].0;
        self.random(stem, depth)
    }

    fn meaning(&mut self, term: Node) -> Option<Meaning> {
        let (symbol, args) = (self.logic.nodes().symbol(term), self.logic.nodes().args(term));
        let parts: Vec<Meaning> = args.iter().map(|&own| self.meaning(own)).collect::<Option<_>>()?;
        let values: Option<Vec<Term>> =
            parts.iter().map(|own| if let Meaning::Value(own) = own { Some(*own) } else { None }).collect();
        let phrases = |values: Vec<Term>| values.into_iter().map(Expr::Phrase).collect();
        let expr = match (symbol, values) {
            (Symbol::Int(_), _) => Expr::Phrase(self.cx.terms.big(self.logic.nodes().integer(term)?)),
            (Symbol::Name(name, _), _) => Expr::Phrase(name),
            (Symbol::Bound(_), _) => Expr::Phrase(self.assigned.iter().rfind(|own| own.0 == term)?.1),
            (Symbol::Empty(base), _) => Expr::Phrase(self.cx.terms.empty_map(base)),
            (Symbol::App(ctor), Some(values)) => Expr::Phrase(self.cx.terms.app(ctor, &values)),
            (Symbol::App(ctor), None) => return Some(Meaning::Partial(ctor, parts)),
            (Symbol::Op(Op::If), _) => {
                return Some(match parts[0] {
                    Meaning::Value(Term::TRUE) => parts[1].clone(),
                    Meaning::Value(Term::FALSE) => parts[2].clone(),
                    _ => Meaning::Missing,
                });
            }
            (Symbol::Op(op), Some(values)) => Expr::Op(op, phrases(values)),
            (Symbol::Call(function), Some(values)) => Expr::Call(function, phrases(values)),
            _ => return Some(Meaning::Missing),
        };
        match self.cx.kernel().evaluate(&expr, &Bindings::new(0)) {
            Ok(value) => Some(Meaning::Value(value)),
            Err(failure) => (!failure.is_doubt()).then_some(Meaning::Missing),
        }
    }

    fn value(&mut self, term: Node) -> Option<Term> {
        if let Meaning::Value(value) = self.meaning(term)? { Some(value) } else { None }
    }

    fn same(&mut self, a: &Meaning, b: &Meaning) -> Option<bool> {
        match (a, b) {
            (Meaning::Value(a), Meaning::Value(b)) => self.cx.terms.same(*a, *b).ok(),
            (Meaning::Missing, Meaning::Missing) => Some(true),
            (Meaning::Partial(c, a), Meaning::Partial(d, b)) if c == d => {
                a.iter().zip(b).try_fold(true, |all, (a, b)| Some(self.same(a, b)? && all))
            }
            _ => Some(false),
        }
    }

    /// Each kind that a value has, by the kind's definition.
    fn kinds(&mut self, value: Term) -> Vec<Kinds> {
        let is_legal = self.cx.kernel().vet(value).is_ok();
        let terms = &*self.cx.terms;
        let (head, integer) = (terms.head(value), terms.integer(value));
        let is_list = matches!(head, Head::App(Ctor::NIL | Ctor::SNOC)) && terms.unlist(value).0 == Term::NIL;
        let is_map = head == Head::Map && terms.is_base(terms.args(value)[0]);
        let no_part = |test: &dyn Fn(Term) -> bool| !terms.parts(value).any(test);
        let is_flexible = |part| terms.info(part).is_some_and(|own| own.binder.is_some() || own.associative);
        let is_name = |part, kind| matches!(terms.head(part), Head::Name(own, _) if own == kind);
        let mut all = vec![
            Kinds::VALUE,
            Kinds::INTEGER.when(integer.is_some()),
            Kinds::NATURAL.when(integer.is_some_and(|own| own >= 0.into())),
            Kinds::TRUTH.when(value == Term::TRUE || value == Term::FALSE),
            Kinds::NAME.when(matches!(head, Head::Name(..))),
            Kinds::MAP.when(is_map),
            Kinds::SET.when(head == Head::Set),
            Kinds::LIST.when(is_list),
            Kinds::FINITE.when(is_list || head == Head::Set || is_map && terms.default_of(value).is_none()),
            Kinds::TREE.when(no_part(&|part| matches!(terms.head(part), Head::Map | Head::Set))),
            Kinds::RIGID.when(no_part(&is_flexible)),
            Kinds::LEGAL.when(is_legal),
        ];
        all.extend(terms.sorts(value).iter().map(Kinds::sort));
        all.extend(name_kinds().map(|kind| Kinds::name(kind).when(is_name(value, kind))));
        all.extend(name_kinds().map(|kind| Kinds::lacks(kind).when(no_part(&|part| is_name(part, kind)))));
        all
    }

    fn all_kinds(&mut self, value: Term) -> Kinds {
        self.kinds(value).into_iter().fold(Kinds::NONE, |all, own| all | own)
    }

    /// What might be known of a value.
    fn some_kinds(&mut self, value: Term) -> Kinds {
        let (kinds, share) = (self.kinds(value), self.rng.u8(1..=4));
        let some = kinds.into_iter().filter(|_| self.rng.u8(..4) < share).fold(Kinds::NONE, |all, own| all | own);
        self.logic.nodes().table.close(some)
    }

    fn truth(&mut self, formula: Node) -> Option<bool> {
        let (symbol, args) = (self.logic.nodes().symbol(formula), self.logic.nodes().args(formula));
        match self.logic.nodes().view(formula) {
            View::All(parts) => return every(parts.into_iter().map(|own| self.truth(own))),
            View::Every(variables, body) => return self.for_all(&variables, body),
            View::Any(_) | View::Some(..) => return self.truth(!formula).map(|own| !own),
            View::Atom => {}
        }
        let parts: Vec<Meaning> = args.iter().map(|&own| self.meaning(own)).collect::<Option<_>>()?;
        let truth = match (symbol, &parts[..]) {
            (Symbol::Same, [a, b]) => self.same(a, b)?,
            (Symbol::Is(kinds), &[Meaning::Value(value)]) => self.all_kinds(value).has(kinds),
            (Symbol::Below(Order::Naturals), &[Meaning::Value(a), Meaning::Value(b)]) => {
                self.cx.terms.integer(a).zip(self.cx.terms.integer(b)).is_some_and(|(a, b)| a < b)
            }
            (Symbol::Below(Order::Phrases), &[Meaning::Value(a), Meaning::Value(b)]) => self.size(a) < self.size(b),
            (Symbol::Is(_) | Symbol::Below(Order::Naturals), _) => false,
            _ => return None,
        };
        Some(truth != formula.is_negated())
    }

    fn size(&self, value: Term) -> usize {
        let parts = if self.cx.terms.info(value).is_some() { self.cx.terms.args(value) } else { &[] };
        1 + parts.iter().map(|&own| self.size(own)).sum::<usize>()
    }

    fn for_all(&mut self, variables: &[Node], body: Node) -> Option<bool> {
        let [variable, rest @ ..] = variables else { return self.truth(body) };
        every(self.domain.clone().into_iter().map(|value| {
            if !self.all_kinds(value).has(self.logic.nodes().kinds(*variable)) {
                return Some(true);
            }
            self.assigned.push((*variable, value));
            let truth = self.for_all(rest, body);
            self.assigned.pop();
            truth
        }))
    }

    fn widen_domain(&mut self, node: Node) {
        let n = self.logic.nodes();
        if n.symbol(node).is_term()
            && n.is_closed(node)
            && let Some(value) = self.value(node)
        {
            self.domain.extend(self.cx.terms.parts(value));
        }
        self.logic.nodes().args(node).into_iter().for_each(|own| self.widen_domain(own));
    }

    fn text(&mut self, node: Node) -> String {
        let (symbol, args) = (self.logic.nodes().symbol(node), self.logic.nodes().args(node));
        if matches!(symbol, Symbol::Int(_) | Symbol::Name(..)) {
            let value = self.value(node).unwrap();
            return self.cx.printer().text(value);
        }
        format!("{symbol:?}({})", args.into_iter().map(|own| self.text(own)).collect::<Vec<_>>().join(", "))
    }

    /// Makes this many laws, each with the node that it is about. None is false, and at least `fewest` are true.
    #[track_caller]
    fn assert_true(&mut self, count: usize, fewest: usize, mut make: impl FnMut(&mut Self) -> (Law, Node)) {
        let (mut confirmed, mut wrong) = (0, IndexSet::new());
        for _ in 0..count {
            let (law, subject) = make(self);
            let Some(formula) = self.logic.laws().formula(&law).filter(|&own| own != Node::TRUE) else { continue };
            self.domain.clear();
            self.widen_domain(subject);
            match self.truth(formula) {
                Some(true) => confirmed += 1,
                Some(false) => _ = wrong.insert(self.text(subject)),
                None => {}
            }
        }
        assert!(wrong.is_empty(), "the law is false of {wrong:#?}");
        assert!(confirmed >= fewest, "only {confirmed} of {count} are confirmed");
    }
}

fn every(truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut all = Some(true);
    for truth in truths {
        if truth == Some(false) {
            return truth;
        }
        all = all.and(truth);
    }
    all
}

fn about(node: Node) -> (Law, Node) {
    (Law::About(node), node)
}

#[test]
fn the_law_of_each_operation_is_true() {
    assert_operations(12);
}

#[test]
fn the_law_of_each_operation_is_true_of_wrong_operands() {
    assert_operations(3);
}

fn assert_operations(strays: u8) {
    with_model(|model| {
        model.strays = strays;
        for &(op, shapes) in OPERATIONS {
            // These have their laws under `∈`.
            if !matches!(op, Op::Remove | Op::FreeNames | Op::Domain | Op::SetOf | Op::Union) {
                let count = if matches!(op, Op::Substitute | Op::IsFree | Op::Member) { 400 } else { 120 };
                for shape in shapes.split(' ') {
                    model.assert_true(count, 5, |model| about(model.operation(op, shape, 1)));
                }
            }
        }
    });
}

#[test]
fn the_law_of_each_call_is_true() {
    with_model(|model| {
        for (name, stems) in [
            ("pred", "n"),
            ("rank", "c"),
            ("left", "e"),
            ("nodes", "e"),
            ("bound", "e"),
            ("same", "ee"),
            ("store", "n"),
        ] {
            let function = model.cx.language.functions.iter().position(|own| own.name == name).unwrap();
            model.assert_true(40, 30, |model| {
                let arguments: Vec<Node> = stems.chars().map(|stem| model.random(stem, 0)).collect();
                about(model.logic.nodes().make(Symbol::Call(function), &arguments))
            });
        }
    });
}

#[test]
fn the_laws_of_equality_and_size_are_true() {
    with_model(|model| {
        for (stem, count) in [('e', 600), ('s', 60), ('r', 60), ('X', 60)] {
            model.assert_true(count, count / 2, |model| {
                let [a, b] = [(); 2].map(|()| model.random(stem, u8::from(stem != 'e')));
                about(model.logic.nodes().same(a, b))
            });
        }
        model.assert_true(600, 50, |model| {
            let parts = [(); 3].map(|()| model.random('e', 0));
            (Law::Bodies(parts), model.logic.nodes().op(Op::SetOf, &parts))
        });
        model.assert_true(400, 200, |model| {
            let (part, whole) = (model.operation(Op::Substitute, "eeex", 0), model.random('e', 0));
            about(model.logic.nodes().below(Order::Phrases, part, whole))
        });
        model.assert_true(30, 3, |model| about(model.random('C', 0)));
    });
}

#[test]
fn the_laws_of_sorts_and_restrictions_are_true() {
    with_model(|model| {
        model.assert_true(300, 250, |model| {
            let term = model.any(1);
            let sorts: Vec<Sort> = model.logic.nodes().kinds(term).sorts().collect();
            (Law::Forms(term, model.rng.choice(sorts).unwrap_or(Sort::JUDGEMENT)), term)
        });
        for kinds in [Kinds::LEGAL, Kinds::TRUTH] {
            model.assert_true(300, 100, |model| {
                let term = model.any(1);
                about(model.logic.nodes().make(Symbol::Is(kinds | Kinds::VALUE), &[term]))
            });
        }
    });
}

#[test]
fn a_term_has_the_kinds_that_the_table_gives_it() {
    with_model(|model| {
        let (mut checked, mut wrong) = (0, IndexSet::new());
        for _ in 0..6000 {
            let term = model.any(2);
            let (symbol, args) = (model.logic.nodes().symbol(term), model.logic.nodes().args(term));
            let Some(parts) = args.iter().map(|&own| model.value(own)).collect::<Option<Vec<_>>>() else { continue };
            let known: Vec<Kinds> = parts.iter().map(|&own| model.some_kinds(own)).collect();
            let claimed = model.logic.nodes().kinds_of(symbol, &known) | model.logic.nodes().kinds(term);
            let is_right = match model.meaning(term) {
                Some(Meaning::Value(value)) => model.all_kinds(value).has(claimed),
                Some(_) => !claimed.has(Kinds::VALUE),
                None => continue,
            };
            checked += 1;
            wrong.extend((!is_right).then(|| model.text(term)));
        }
        assert!(wrong.is_empty() && checked >= 4000, "of {checked}: {wrong:#?}");
    });
}

#[test]
fn a_value_and_its_parts_have_the_kinds_that_follow_from_its_own() {
    with_model(|model| {
        for (_, value) in model.phrases.repeat(12) {
            let (all, some, text) = (model.all_kinds(value), model.some_kinds(value), model.cx.printer().text(value));
            let ctor = if let Head::App(ctor) = model.cx.terms.head(value) { Some(ctor) } else { None };
            let table = &model.logic.nodes().table;
            assert!(all.has(some) && table.is_possible(all, ctor) && table.is_possible(all, None), "{text}");
            let parts = model.cx.terms.args(value).iter().copied();
            let claims: Vec<(Term, Kinds)> = match (ctor, model.cx.terms.head(value)) {
                (Some(ctor), _) => parts.zip(0..).map(|(own, at)| (own, table.of_argument(ctor, some, at))).collect(),
                (_, Head::Map) => model.cx.terms.entries(value).map(|own| (own.0, table.element(some))).collect(),
                _ => parts.map(|own| (own, table.element(some))).collect(),
            };
            for (part, claimed) in claims {
                assert!(model.all_kinds(part).has(claimed), "a part of {text}");
            }
        }
    });
}
