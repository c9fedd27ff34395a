//! Where the laws and the table of kinds must say nothing.

use super::{awkward, read, sample};
use crate::check::Scope;
use crate::kernel::Theorem;
use crate::kernel::language::{Language, Op};
use crate::kernel::logic::{Kinds, Law, Logic, Node, Symbol};
use crate::kernel::term::{Ctor, Sort};

fn sort(language: &Language, stem: &str) -> Sort {
    (0..=u8::MAX).map(Sort).find(|&own| language.grammar.sort(own).stems.iter().any(|own| own == stem)).unwrap()
}

/// The kinds of every phrase of the sort with this stem.
fn kinds(logic: &Logic, stem: &str) -> Kinds {
    logic.nodes().table.close(Kinds::sort(sort(logic.laws().language, stem)))
}

fn with_awkward(test: impl FnOnce(&Logic, &Language)) {
    let mut scope = awkward();
    let language = scope.context().language;
    test(&Logic::new(language), language);
}

/// Runs a test on the node of a judgement with no variables.
fn of_judgement<R>(scope: &mut Scope, judgement: &str, test: impl FnOnce(&Logic, Node) -> R) -> R {
    let phrase = read(scope, judgement).statement.formula.phrases()[0];
    let cx = scope.context();
    let logic = Logic::new(cx.language);
    test(&logic, logic.phrase(cx.terms, phrase).unwrap())
}

#[test]
fn a_sort_with_several_forms_is_not_taken_for_one_of_them() {
    with_awkward(|logic, _| {
        let (table, of) = (&logic.nodes().table, |stem| kinds(logic, stem));
        let entry = |map| table.result(Op::Lookup, &[map, of("x")]);
        assert!(entry(of("r")).has(of("n")) && table.map_typing(of("r")).is_some());
        for stem in ["m", "a"] {
            assert!(entry(of(stem)) == Kinds::NONE && table.map_typing(of(stem)).is_none(), "{stem}");
        }
        assert_eq!(["X", "c"].map(|stem| table.element(of(stem)).has(Kinds::NAME)), [true, false]);
        let is_closed = |stem| table.result(Op::Append, &[of(stem); 2]).sorts().next().is_some();
        assert_eq!(["xs", "l", "j"].map(is_closed), [true, true, false]);
        let is_list = |stem| table.app(Ctor::SNOC, &[of(stem), of("n")]).has(Kinds::LIST);
        assert_eq!(["l", "n"].map(is_list), [true, false]);
    });
}

#[test]
fn the_default_of_a_legal_map_need_not_be_legal() {
    with_awkward(|logic, _| {
        let entry =
            |map| logic.nodes().table.result(Op::Lookup, &[kinds(logic, map) | Kinds::LEGAL, kinds(logic, "x")]);
        assert!(!entry("r").has(Kinds::LEGAL) && entry("h").has(Kinds::LEGAL));
    });
}

#[test]
fn the_names_that_a_legal_phrase_binds_need_not_be_legal() {
    of_judgement(&mut sample(), "λa. 1 → 1 + 1", |logic, step| {
        let n = logic.nodes();
        let is_legal = |side, place| {
            let Symbol::App(ctor) = n.symbol(n.arg(step, side)) else { panic!("each side has a constructor") };
            n.table.of_argument(ctor, Kinds::VALUE | Kinds::LEGAL, place).has(Kinds::LEGAL)
        };
        assert_eq!([is_legal(0, 0), is_legal(0, 1), is_legal(1, 0)], [false, true, true]);
    });
}

#[test]
fn a_restriction_is_no_law_where_the_spelling_matters() {
    let has_law = |logic: &Logic, step: Node| {
        let n = logic.nodes();
        let is_legal = n.make(Symbol::Is(Kinds::VALUE | Kinds::LEGAL), &[n.arg(step, 0)]);
        logic.laws().formula(&Law::About(is_legal)) != Some(Node::TRUE)
    };
    let mut scope = awkward();
    let found = ["p & q → 1", "λp. 1 → 1", "box 1 → 1"].map(|own| of_judgement(&mut scope, own, has_law));
    assert_eq!(found, [true, false, false]);
}

#[test]
fn a_run_is_no_list_of_steps_where_its_count_is_restricted() {
    let is_leg = |mut scope| of_judgement(&mut scope, "1 →* 2", |logic, run| logic.laws().leg(run).is_some());
    assert_eq!([sample(), awkward()].map(is_leg), [true, false]);
}

#[test]
fn two_binders_of_lists_have_no_law_of_renaming() {
    let mut scope = awkward();
    for (judgement, is_apart) in [("λp. p → λq. 1", true), ("fun p . p → fun q . q", false)] {
        let phrase = read(&mut scope, judgement).statement.formula.phrases()[0];
        let cx = scope.context();
        let mut logic = Logic::new(cx.language);
        let step = logic.phrase(cx.terms, phrase).unwrap();
        let ([a, b], zero) = ([0, 1].map(|side| logic.nodes().arg(step, side)), logic.nodes().int(0));
        for law in [Law::About(logic.nodes().same(a, b)), Law::Bodies([a, b, zero])] {
            let formula = logic.laws().formula(&law).unwrap();
            logic.suppose(logic.nodes().same(a, b));
            logic.meet(formula);
            assert_eq!(!logic.knows(formula), is_apart, "{judgement}");
            logic.abandon();
        }
    }
}

#[test]
fn a_substitution_is_not_taken_under_a_list_of_bound_names() {
    let mut scope = awkward();
    for (judgement, enters) in [("λq. p → p", true), ("fun p . p → p", false)] {
        let phrase = read(&mut scope, judgement).statement.formula.phrases()[0];
        let cx = scope.context();
        let mut logic = Logic::new(cx.language);
        let (step, n) = (logic.phrase(cx.terms, phrase).unwrap(), logic.nodes());
        let (binder, name, zero) = (n.arg(step, 0), n.arg(step, 1), n.int(0));
        let put = |body| n.op(Op::Substitute, &[body, zero, name]);
        let (result, inside) = (put(binder), n.make(n.symbol(binder), &[n.arg(binder, 0), put(name)]));
        logic.suppose(n.gives(n.op(Op::IsFree, &[n.arg(binder, 0), zero]), false));
        logic.apply(&Law::About(result)).unwrap();
        assert_eq!(logic.knows(logic.nodes().same(result, inside)), enters, "{judgement}");
    }
}

#[test]
fn a_given_may_stand_for_no_legal_phrase() {
    let mut scope = awkward();
    let judgement = read(&mut scope, "1 → 2").statement.formula.phrases()[0];
    let cx = scope.context();
    let mut logic = Logic::new(cx.language);
    assert!(logic.import(cx.terms, Theorem::assume(judgement)).is_some());
    let name = cx.terms.symbol("g");
    let givens = ["x", "n"].map(|stem| cx.terms.given(name, sort(cx.language, stem)));
    assert_eq!(givens.map(|own| logic.phrase(cx.terms, own).is_some()), [true, false]);
    assert!(logic.import(cx.terms, Theorem::assume(judgement)).is_none());
}

#[test]
fn a_function_that_depends_on_spelling_has_no_law() {
    with_awkward(|logic, language| {
        let has_law = |name| {
            let function = language.functions.iter().position(|own| own.name == name).unwrap();
            let call = logic.nodes().make(Symbol::Call(function), &[logic.nodes().int(1)]);
            logic.laws().formula(&Law::About(call)).is_some()
        };
        assert_eq!(["number", "inside"].map(has_law), [true, false]);
    });
}

#[test]
fn what_is_too_large_to_walk_has_no_node() {
    let mut scope = sample();
    let nested = |depth| format!("{}1 → 2{}", "(".repeat(depth), " <==> 1 → 2)".repeat(depth));
    let statements = [4, 16].map(|depth| read(&mut scope, &nested(depth)).statement);
    let [sum, all] = ["1 + 1 → 1", "forall e. e → e"].map(|own| read(&mut scope, own).statement);
    let cx = scope.context();
    let mut logic = Logic::new(cx.language);
    assert_eq!(statements.map(|own| logic.translate(cx.terms, &own, &[]).is_some()), [true, false]);
    let step = logic.phrase(cx.terms, sum.formula.phrases()[0]).unwrap();
    let Symbol::App(add) = logic.nodes().symbol(logic.nodes().arg(step, 0)) else { panic!("a sum has a constructor") };
    let one = cx.terms.int(1);
    let mut grown = |depth, is_doubled| {
        let phrase = (0..depth).fold(one, |own, _| cx.terms.app(add, &[own, if is_doubled { own } else { one }]));
        logic.phrase(cx.terms, phrase)
    };
    assert!(grown(100, false).is_some() && grown(300, false).is_none() && grown(15, true).is_none());
    let values = [4, 14].map(|depth| grown(depth, true).unwrap());
    let all = logic.translate(cx.terms, &all, &[]).unwrap().1;
    logic.suppose(all);
    assert_eq!(values.map(|own| logic.instantiate(all, &[own]).is_some()), [true, false]);
}
