//! The guards of the inferences, which a sound search never runs into.

use std::sync::Arc;

use super::{load, read, sample};
use crate::kernel::Theorem;
use crate::kernel::language::Op;
use crate::kernel::logic::{Arithmetic, Claim, Constraint, Kinds, Law, Lemma, Logic, Node, Order, Split, Symbol};
use crate::kernel::term::{Term, Terms};

/// Runs a test on a new logic for the sample language, with these formulas.
fn with<const N: usize>(formulas: [&str; N], test: impl FnOnce(&mut Logic, [Node; N], &mut Terms)) {
    let mut scope = sample();
    let statements = formulas.map(|own| Arc::new(read(&mut scope, own).statement));
    let cx = scope.context();
    let mut logic = Logic::new(cx.language);
    let formulas = statements.map(|own| logic.state(cx.terms, &own).unwrap().formula());
    test(&mut logic, formulas, cx.terms);
}

#[test]
fn closing_gives_the_formula_only_if_its_goal_is_known() {
    with(["e1 → e2 ==> e1 → e2", "e1 → e2 ==> e2 → e1"], |logic, [right, wrong], _| {
        assert!(!logic.close(), "nothing is open");
        for (formula, follows) in [(wrong, false), (right, true)] {
            logic.open(formula);
            assert_eq!((logic.close(), logic.knows(formula)), (follows, follows));
        }
    });
}

#[test]
fn a_supposition_ends_with_all_that_came_of_it() {
    with(["1 → 2", "forall n. n → n", "3 → 4 or 4 → 5"], |logic, formulas, _| {
        for formula in formulas.into_iter().chain([Node::FALSE]) {
            logic.suppose(formula);
            assert!(logic.knows(formula));
            logic.abandon();
            assert!(!logic.knows(formula));
        }
        let known = logic.knowledge();
        assert!(known.atoms().is_empty() && known.universals().is_empty() && known.disjunctions().is_empty());
    });
}

#[test]
fn only_a_known_universal_is_instantiated_and_only_in_its_range() {
    with(["forall n. n → n", "1 → 1"], |logic, [all, one], _| {
        let (natural, negative) = (logic.nodes().int(1), logic.nodes().int(-1));
        assert_eq!(logic.instantiate(all, &[natural]), None);
        logic.suppose(all);
        assert_eq!(logic.instantiate(all, &[]), None);
        assert_eq!(logic.instantiate(all, &[natural, natural]), None);
        assert_eq!(logic.instantiate(all, &[logic.nodes().arg(all, 0)]), None, "a loose variable is no value");
        let guarded = logic.instantiate(all, &[negative]).unwrap();
        assert!(!logic.knows(logic.nodes().arg(guarded, 1)));
        assert!(!logic.knows(one) && logic.instantiate(all, &[natural]) == Some(one) && logic.knows(one));
    });
}

#[test]
fn a_variable_cannot_be_used_after_its_block() {
    with(["forall u. 1 → 2", "forall u. false"], |logic, [some, empty], _| {
        logic.suppose(empty);
        let variable = logic.open(some).0.variables[0];
        let (n, sort) = (logic.nodes(), logic.nodes().variable(variable).unwrap().sort.unwrap());
        let (trivial, law) = (n.same(variable, variable), Law::Forms(variable, sort));
        assert!(logic.apply(&law).is_some() && logic.instantiate(empty, &[variable]).is_some());
        assert!(logic.knows(Node::FALSE));
        logic.abandon();
        assert_eq!((logic.apply(&law), logic.instantiate(empty, &[variable])), (None, None));
        logic.meet(variable);
        logic.admit(trivial);
        logic.suppose(trivial);
        assert_eq!(logic.instantiate(empty, &[variable]), None);
        assert!(!logic.close() && !logic.knows(Node::FALSE));
    });
}

#[test]
fn a_formula_that_cannot_be_opened_is_not_proved() {
    with(["forall n. n → n"], |logic, [all], _| {
        let loose = logic.nodes().arg(all, 1);
        assert_eq!(logic.open(loose).1, loose);
        assert!(!logic.close() && !logic.knows(loose));
    });
}

#[test]
fn only_what_is_known_outside_every_supposition_is_established() {
    with(["1 → 2", "exists n. n → n"], |logic, [fact, some], _| {
        assert!(logic.establish(fact).is_none());
        logic.suppose(fact);
        assert!(logic.establish(fact).is_none());
        let aside = logic.aside();
        assert!(!logic.knows(fact) && logic.establish(fact).is_none());
        logic.admit(some);
        let (established, of_witness) = (logic.establish(some).unwrap(), logic.nodes().witnesses(some).1);
        assert!(logic.knows(of_witness) && logic.establish(of_witness).is_none());
        logic.resume(aside);
        assert!(logic.knows(fact) && !logic.knows(some));
        assert!(logic.recall(established) == some && logic.knows(some));
    });
}

#[test]
fn a_lemma_rests_on_all_that_was_taken() {
    let mut scope = sample();
    let statement = Arc::new(read(&mut scope, "1 → 2").statement);
    let (judgement, cx) = (statement.formula.phrases()[0], scope.context());
    for (way, hypothesis) in [("admit", Term::FALSE), ("cite", Term::FALSE), ("import", judgement)] {
        let mut logic = Logic::new(cx.language);
        let stated = logic.state(cx.terms, &statement).unwrap();
        assert!(logic.conclude(cx.terms, &stated).is_none() && logic.theorem(cx.terms, judgement).is_none());
        logic.suppose(stated.formula());
        assert!(logic.conclude(cx.terms, &stated).is_none() && logic.theorem(cx.terms, judgement).is_none());
        logic.abandon();
        match way {
            "admit" => logic.admit(stated.formula()),
            "cite" => _ = logic.cite(cx.terms, &Lemma::unproved(statement.clone())),
            _ => _ = logic.import(cx.terms, Theorem::assume(judgement)),
        }
        let lemma = logic.conclude(cx.terms, &stated).unwrap();
        assert_eq!(logic.import(cx.terms, lemma.support()), None, "a support states no judgement");
        for theorem in [lemma.support(), logic.theorem(cx.terms, judgement).unwrap()] {
            assert_eq!(theorem.hypotheses(cx.terms), [hypothesis], "{way}");
        }
    }
}

#[test]
fn a_property_is_no_theorem_of_the_kernel() {
    let mut scope = sample();
    let property = read(&mut scope, "1 meets 1").statement.formula.phrases()[0];
    let cx = scope.context();
    let mut logic = Logic::new(cx.language);
    logic.admit(Node::FALSE);
    assert!(logic.theorem(cx.terms, property).is_none());
}

#[test]
fn only_a_contradiction_from_the_solver_gives_false() {
    struct Says(Option<bool>);
    impl Arithmetic for Says {
        fn contradicts(&mut self, _: &[Constraint]) -> Option<bool> {
            self.0
        }
    }
    with([], |logic, [], _| {
        for answer in [None, Some(false), Some(true)] {
            assert_eq!(logic.calculate(&mut Says(answer)), answer);
            assert_eq!(logic.knows(Node::FALSE), answer == Some(true));
        }
    });
}

#[test]
fn the_solver_is_told_only_of_arithmetic_that_has_a_value() {
    with(["n1 + n2 = n3", "s(x) = n"], |logic, formulas, _| {
        for formula in formulas {
            let goal = logic.open(formula).1;
            logic.suppose(goal);
        }
        logic.meet(logic.nodes().op(Op::Divide, &[1, 0].map(|own| logic.nodes().int(own))));
        let constraints = logic.knowledge().constraints(logic.nodes());
        let results =
            constraints.iter().filter_map(|own| if let Constraint::Result(_, op, _) = own { Some(*op) } else { None });
        assert_eq!(results.collect::<Vec<_>>(), [Op::Add]);
    });
}

#[test]
fn a_phrase_is_smaller_only_than_what_it_is_a_part_of() {
    with(["1 + 2 → 3"], |logic, [step], _| {
        logic.meet(step);
        let n = logic.nodes();
        let sum = n.arg(n.arg(step, 0), 0);
        assert_eq!([1, 2, 3].map(|own| logic.knows(n.below(Order::Phrases, n.int(own), sum))), [true, true, false]);
    });
}

#[test]
fn inversion_says_nothing_of_a_judgement_that_may_not_hold() {
    with(["1 → 2"], |logic, [step], _| {
        let law = logic.apply(&Law::Inversion(logic.nodes().arg(step, 0), None)).unwrap();
        assert_eq!((logic.nodes().symbol(law), logic.nodes().arg(law, 0)), (Symbol::Implies, step));
    });
}

#[test]
fn a_value_is_not_put_for_a_variable_under_its_quantifier() {
    with([], |logic, [], _| {
        let n = logic.nodes();
        let [inner, outer] = ["a", "b"].map(|name| n.bound(name, None, Kinds::NONE));
        let all = |other| n.forall(&[inner], n.same(inner, other));
        assert_eq!(n.substitute(all(outer), &[(inner, n.int(1)), (outer, n.int(2))]), all(n.int(2)));
    });
}

#[test]
fn runs_and_properties_are_not_inverted_by_rules_and_steps_are_not_split() {
    with(["1 → 2", "1 →* 2", "1 meets 2"], |logic, formulas, _| {
        let has = |law: Law| logic.laws().formula(&law).is_some();
        let judgements = formulas.map(|own| logic.nodes().arg(own, 0));
        assert_eq!(judgements.map(|own| has(Law::Inversion(own, None))), [true, false, false]);
        assert_eq!(judgements.map(|own| has(Law::Run(own, Split::First))), [false, true, false]);
        assert_eq!(judgements.map(|own| has(Law::Joined(own, judgements[1]))), [true, true, false]);
    });
}

#[test]
fn runs_of_two_relations_are_not_joined() {
    let mut scope = load("language two\nextends exp\n");
    let statements = ["1 → 2", "2 → 3", "2 →_ch 3"].map(|own| read(&mut scope, own).statement);
    let cx = scope.context();
    let logic = Logic::new(cx.language);
    let [first, same, other] = statements.map(|own| logic.phrase(cx.terms, own.formula.phrases()[0]).unwrap());
    assert!(logic.laws().formula(&Law::Joined(first, same)).is_some());
    assert!(logic.laws().formula(&Law::Joined(first, other)).is_none());
}

#[test]
fn an_induction_is_over_all_its_variables_and_goes_down_only_to_naturals() {
    with(["forall i. i < 5"], |logic, [all], _| {
        let (variable, body) = (logic.nodes().arg(all, 0), logic.nodes().arg(all, 1));
        let claim = Claim { variables: [variable][..].into(), measure: vec![(Order::Naturals, variable)], body };
        let partial = Claim { variables: Default::default(), ..claim.clone() };
        assert_eq!(logic.laws().formula(&Law::Induction(vec![partial])), None);
        let law = logic.laws().formula(&Law::Induction(vec![claim])).unwrap();
        let (opening, _) = logic.open(logic.nodes().arg(law, 0));
        logic.suppose(logic.nodes().same(opening.variables[0], logic.nodes().int(2)));
        for (value, is_smaller) in [(-1, false), (0, true), (1, true), (2, false), (3, false)] {
            let instance = logic.instantiate(opening.hypotheses[0], &[logic.nodes().int(value)]).unwrap();
            assert_eq!(logic.nodes().symbol(instance), Symbol::Implies);
            assert_eq!(logic.knows(logic.nodes().arg(instance, 0)), is_smaller, "{value}");
        }
        assert!(!logic.nodes().kinds(variable).has(Kinds::NATURAL));
    });
}

/// Whether inversion offers to choose the bound name, in a small language with these lines added.
fn may_choose_the_name(more: &str) -> bool {
    let start =
        "language small\nsyntax\n  x : Var = name\n  e : Exp ::= x | λx. e  (binds x in e)\njudgement ok  e ok\n";
    let mut scope = load(&format!("{start}rules\n  e ok\n  -------- Abs\n  λx. e ok\n\n{more}"));
    let statement = Arc::new(read(&mut scope, "λx. e ok").statement);
    let cx = scope.context();
    let mut logic = Logic::new(cx.language);
    let (opening, goal) = logic.open(logic.state(cx.terms, &statement).unwrap().formula());
    let name = opening.variables.iter().copied().find(|&own| logic.nodes().kinds(own).has(Kinds::NAME));
    let inversion = |name| logic.laws().formula(&Law::Inversion(logic.nodes().arg(goal, 0), name)).unwrap();
    inversion(name) != inversion(None)
}

#[test]
fn a_bound_name_is_chosen_only_where_all_names_are_treated_alike() {
    assert!(may_choose_the_name("  ---- Var\n  x ok\n"));
    assert!(!may_choose_the_name("restrict λx. e  where x ∈ fv(e)\n"));
    assert!(!may_choose_the_name("  ---- Var   where instance(e, e)\n  e ok\n"));
}
