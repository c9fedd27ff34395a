//! The kernel and substitution on their own. In a proof file, search and the parser refuse most wrong steps before
//! the kernel sees them, and would hide a fault in it.

mod choices;

use std::sync::Arc;

use num_bigint::BigInt;

use super::{Derivation, Failure, Reason, Theorem};
use crate::base::source::Source;
use crate::check::{Checker, Scope, Session};
use crate::kernel::term::{Doubt, Sort, Term};
use crate::syntax::definition::Definition;

const GRAMMAR: &str = r#"language bench
syntax
  n    : Num   = integer
  x, y : Var   = name
  a    : Tick  = name starting with "'"
  xs   : Vars  = list of Var separated by ","
  es   : Exps  = list of Exp separated by ","
  s    : State = map Var to Num
  S    : Set   = set of Exp
  b    : Truth ::= true | false
  v    : Value ::= n | λx. e  (binds x in e)
  e    : Exp   ::= v | x | a | b | map s | set S | ⟨es⟩
                 | e # e  (right 1)
                 | e & e  (left 2, associative)
                 | e + e  (left 3)
                 | let x = e1 in e2  (binds x in e2)
                 | ∀xs. e  (binds xs in e)
                 | [e for x]  (binds x in e)
judgement holds  ⊢ e
function kind(Exp) : Num
  kind(`e1 + e2`) = 1
  kind(b)         = undefined "no kind"
  kind(v)         = 2
function down(Num) : Num
  down(n) = if n = 0 then 0 else down(n - 1)
"#;

const GIVENS: &str = "given E, F : Exp\ngiven N : Num\ngiven X : Var\ngiven M : State\nproof empty";

/// A language with one rule, `R`.
struct Bench(Scope);

impl Bench {
    /// Premises come first in `judgements`, each followed by a `;`.
    fn new(judgements: &str, conditions: &str) -> Bench {
        Bench::with("", judgements, conditions)
    }

    fn with(items: &str, judgements: &str, conditions: &str) -> Bench {
        let (premises, conclusion) = judgements.rsplit_once(';').unwrap_or(("", judgements));
        let premises: String =
            premises.split_terminator(';').map(|premise| format!("  ⊢ {}\n", premise.trim())).collect();
        let conditions = if conditions.is_empty() { String::new() } else { format!("where {conditions}") };
        let text = format!("{GRAMMAR}{items}\nrules\n{premises}  --- R  {conditions}\n  ⊢ {}\n", conclusion.trim());
        let definition = Definition::load(
            Source::new("bench.lang", text),
            None,
            &crate::base::host::System,
            crate::explain::misread,
        );
        let mut checker = Checker::new().fuel(10_000);
        checker.language =
            Some(Arc::new(definition.unwrap_or_else(|faults| panic!("{judgements}: {}", faults[0].message))));
        let mut found = None;
        Session::new(&checker, &Source::new("bench.proof", GIVENS), None).run(|scope, _| found = Some(scope.clone()));
        Bench(found.unwrap())
    }

    fn judgement(&mut self, phrase: &str) -> Term {
        self.0.reader().read(&format!("⊢ {phrase}"), Sort::JUDGEMENT).unwrap_or_else(|_| panic!("cannot read {phrase}"))
    }

    fn phrase(&mut self, text: &str) -> Term {
        let judgement = self.judgement(text);
        self.0.terms.args(judgement)[0]
    }

    fn reason(&self) -> Reason {
        Reason::Rule(self.0.language.rules_named("R")[0])
    }

    fn infer(&mut self, conclusion: &str, premises: &[Theorem]) -> Result<Theorem, Failure> {
        let (rule, conclusion) = (self.0.language.rules_named("R")[0], self.judgement(conclusion));
        self.0.kernel().infer(rule, conclusion, premises)
    }

    /// Each line is a step, written as the rule is, after how it must end.
    #[track_caller]
    fn expect(&mut self, table: &str) {
        for (expected, step) in table.lines().filter_map(|line| line.trim().split_once(' ')) {
            let mut phrases: Vec<&str> = step.split(';').collect();
            let conclusion = phrases.pop().unwrap();
            let premises: Vec<Theorem> = phrases.iter().map(|phrase| Theorem::assume(self.judgement(phrase))).collect();
            let ending = match self.infer(conclusion, &premises) {
                Ok(_) => "Ok".to_owned(),
                Err(Failure::Doubt(doubt)) => format!("{doubt:?}"),
                Err(failure) => format!("{failure:?}"),
            };
            assert_eq!(ending.split([' ', '(']).next(), Some(expected), "{}", step.trim());
        }
    }
}

#[test]
fn a_metavariable_has_one_value_of_its_sort() {
    Bench::new("e1; e2; e1 + e2 # e1", "").expect(
        "Ok            1; x; 1 + x # 1
         Ok            E; F; E + F # E
         Mismatch      1; x; 1 + x # 2
         Mismatch      x; 1; 1 + x # 1
         Mismatch      1; x; 1 & x # 1
         Arbitrary     E; F; E + F # F
         Arbitrary     1; 2; E # 1
         Mismatch      1; 2; N # 1
         PremiseCount  1; 1 + 1 # 1
         PremiseCount  1; 1; 1; 1 + 1 # 1",
    );
    Bench::new("v # 0", "").expect(
        "Ok         (λx. x) # 0
         Ok         N # 0
         Mismatch   x # 0
         Mismatch   X # 0
         Mismatch   1 # 1
         Arbitrary  E # 0
         Arbitrary  1 # N",
    );
}

#[test]
fn binders_match_up_to_their_names_and_never_capture() {
    Bench::new("e # x; λx. e", "").expect(
        "Ok         (y + z) # y; λy. y + z
         Ok         (y + z) # y; λw. w + z
         Mismatch   (y + z) # y; λw. y + z
         Mismatch   (z + z) # z; λw. w + z
         Arbitrary  E # y; λw. E",
    );
    Bench::new("x; λx. e", "e = `y0`, y0 = x").expect(
        "Ok         y; λw. w
         Mismatch   y; λw. y
         Arbitrary  X; λw. w",
    );
    Bench::new("e; λx. e", "").expect(
        "Ok        z + y; λw. z + w
         Ok        z; λw. z
         Mismatch  z + y; λw. w + y + 1
         Mismatch  z + z; λw. w + z",
    );
    Bench::new("e1; e2; let x = e1 in e2", "").expect(
        "Ok        y; y; let w = y in w
         Ok        u; u + y; let w = u in u + w
         Mismatch  w; y; let w = y in w",
    );
    Bench::new("∀xs. e; ∀xs. e", "").expect("Ok ∀u, w. u + w; ∀p, q. p + q\nMismatch ∀u, w. u + w; ∀p, q. q + p");
    Bench::new("(λx. x + 1) # (λy. 0)", "").expect(
        "Ok        (λu. u + 1) # (λw. 0)
         Mismatch  (λu. w + 1) # (λw. 0)",
    );
}

#[test]
fn an_associative_operator_matches_in_any_grouping() {
    Bench::new("e1; e2; e1 & e2", "").expect(
        "Ok        1 & 2; 3; 1 & (2 & 3)
         Ok        1; 2 & 3; (1 & 2) & 3
         Mismatch  1 & 2; 3; 1 & 3 & 2",
    );
    Bench::new("e2; (e1 & e2) # n", "e1 = `1 & 2 & 3`").expect(
        "Ok        4 & 5; (1 & (2 & 3 & 4) & 5) # 0
         Mismatch  4 & 5; (1 & 2 & 4 & 5) # 0
         Mismatch  4 & 5; (4 & 5) # 0",
    );
    Bench::new("(n1 + 1) & e & (n2 + 2)", "e = `7 & 8`").expect(
        "Ok        0 + 1 & 7 & 8 & 0 + 2
         Mismatch  0 + 1 & 7 & 0 + 2",
    );
    Bench::new("(n1 + 1) & (n2 + 2)", "").expect(
        "Ok        0 + 1 & 0 + 2
         Mismatch  0 + 1 & 0 + 2 & 3",
    );
    Bench::new("e1; (e1 & e2) # (e2 & e3 & e4)", "").expect("Ok  1; (1 & 2 & 3) # (2 & 3 & 4 & 5)");
}

#[test]
fn arithmetic_is_exact_on_small_and_large_numbers() {
    let large = "36893488147419103232";
    let table = [
        ("n1 + n2", ["7 # 2 # 9", &format!("{large} # 3 # 36893488147419103235")]),
        ("n1 - n2", ["7 # 2 # 5", &format!("{large} # 2 # 36893488147419103230")]),
        ("n1 × n2", ["7 # -3 # -21", &format!("{large} # 3 # 110680464442257309696")]),
        ("n1 / n2", ["-7 # 2 # -4", "7 # -2 # -3"]),
        ("n1 % n2", ["-7 # 2 # 1", "8 # -3 # 2"]),
        ("min(n1, n2)", ["7 # 2 # 2", "-7 # 2 # -7"]),
        ("max(n1, n2)", ["7 # 2 # 7", "-7 # 2 # 2"]),
    ];
    for (expression, [first, second]) in table {
        let mut bench = Bench::new("n1 # n2 # n3", &format!("n3 = {expression}"));
        bench.expect(&format!("Ok {first}\nOk {second}\nMismatch 7 # 2 # 0\nArbitrary N # 2 # 0"));
        if expression.contains(['/', '%']) {
            bench.expect("Meaningless 7 # 0 # 0");
        }
    }
    for (low, high) in [("1", "2"), ("1", large), (large, "36893488147419103233")] {
        Bench::new("n1 # n2", "n1 < n2")
            .expect(&format!("Ok {low} # {high}\nFalse {high} # {high}\nFalse {high} # {low}"));
        Bench::new("n1 # n2", "n1 ≤ n2")
            .expect(&format!("Ok {low} # {high}\nOk {high} # {high}\nFalse {high} # {low}"));
    }
    Bench::new("e", "e + 1 > 0").expect("Meaningless true");
}

#[test]
fn logic_evaluates_only_what_it_needs() {
    Bench::new("b # n", "(b and 1 / n = 1)").expect("Ok true # 1\nFalse true # 2\nFalse false # 0");
    Bench::new("b # n", "(b or 1 / n = 1)").expect("Ok true # 0\nOk false # 1\nFalse false # 2");
    Bench::new("b # n", "n = if not b then 1 else 2").expect("Ok false # 1\nOk true # 2\nMismatch true # 1");
    Bench::new("e", "not e").expect("Ok false\nFalse true\nMeaningless 0\nArbitrary E");
    Bench::new("e1 # e2", "e1 ≠ e2").expect("Ok 1 # 2\nFalse (λx. x) # λy. y\nArbitrary E # F");
}

#[test]
fn maps_are_read_and_changed() {
    Bench::new("map s # x # n", "n = s(x)").expect(
        "Ok         map [u ↦ 1, w ↦ 2] # w # 2
         Ok         map M[w ↦ 2] # w # 2
         NoEntry    map [u ↦ 1] # w # 1
         Arbitrary  map M # w # 1",
    );
    Bench::new("map s # x # map s'", "s' = s[x ↦ 0]").expect("Ok map [u ↦ 1, w ↦ 2] # w # map [u ↦ 1, w ↦ 0]");
    Bench::new("map s # x # map s'", "s' = remove(s, x)").expect(
        "Ok         map [u ↦ 1, w ↦ 2] # w # map [u ↦ 1]
         Arbitrary  map [u ↦ 1] # X # map [u ↦ 1]
         Arbitrary  map M[w ↦ 1] # w # map []",
    );
    Bench::new("set S # x", "size(remove(S, x)) = 0").expect("Meaningless set {u} # u");
    Bench::new("map s # x", "x ∈ s").expect("Ok map M[w ↦ 1] # w\nFalse map [u ↦ 1] # w\nArbitrary map M[u ↦ 1] # w");
    Bench::new("map s # set S", "S = dom(s)").expect(
        "Ok         map [u ↦ 1, w ↦ 2] # set {w, u}
         Arbitrary  map M[u ↦ 1] # set {u}",
    );
}

#[test]
fn sets_and_lists_are_compared_up_to_bound_names() {
    Bench::new("e # ⟨es⟩", "e ∈ es").expect(
        "Ok         (λx. x) # ⟨1, λy. y⟩
         Ok         1 # ⟨E, 1⟩
         False      1 # ⟨2, 3⟩
         False      1 # ⟨⟩
         Arbitrary  1 # ⟨E, 2⟩",
    );
    Bench::new("set S1 # set S2", "S1 ⊆ S2").expect(
        "Ok         set {1, 2} # set {3, 2, 1}
         False      set {1, 2} # set {1}
         Arbitrary  set {1} # set {E}",
    );
    Bench::new("set S1 # e # set S2", "S2 = S1 ∪ {e}")
        .expect("Ok set {1} # 2 # set {1, 2}\nMismatch set {1} # 2 # set {1}");
    Bench::new("set S # n", "n = size(S)").expect("Ok set {λx. x, λy. y, 1} # 2\nArbitrary set {E, 1} # 2");
    Bench::new("⟨es⟩ # n", "n = size(es)").expect("Ok ⟨1, 1, E⟩ # 3");
    Bench::new("e", "size(e) = 0").expect("Meaningless 1\nArbitrary E");
}

#[test]
fn a_function_uses_the_first_equation_that_may_match() {
    Bench::new("e # n", "n = kind(e)").expect(
        "Ok         (1 + 1) # 1
         Ok         N # 2
         Undefined  true # 2
         Undefined  x # 2
         Arbitrary  E # 2",
    );
}

#[test]
fn evaluation_has_a_budget() {
    Bench::new("n", "down(n) = 0").expect("Ok 100\nTooLarge 1000");
    let mut bench = Bench::new("n", "n × n > 0");
    bench.expect(&format!("Ok {}\nTooLarge {}", "9".repeat(20_000), "9".repeat(60_000)));
    assert!(Failure::Doubt(Doubt::TooLarge).is_undecided() && Failure::Unsettled(Term::TRUE).is_undecided());
    assert!(!Failure::False.is_undecided() && !Failure::Doubt(Doubt::Arbitrary(Term::TRUE)).is_undecided());
}

#[test]
fn a_result_has_at_most_700_000_bits() {
    let mut bench = Bench::new("n1 # n2", "n1 × n1 × n1 × n2 > 0");
    bench.0.limits.fuel = u64::MAX;
    let large = (BigInt::from(1) << 233_333_u32).to_string();
    bench.expect(&format!("Ok {large} # 1\nTooLarge {large} # 4"));
}

#[test]
fn a_budget_may_be_used_up_but_not_exceeded() {
    let mut bench = Bench::new("n", "n < 1");
    bench.0.limits.fuel = 0;
    bench.expect("Ok 0");

    let [term, value, name, result] = ["u + 1", "2", "u", "2 + 1"].map(|text| bench.phrase(text));
    let terms = &mut bench.0.terms;
    terms.set_quota(0);
    assert_eq!(terms.substitute(term, value, name), Ok(result));
    assert_eq!(terms.substitute(term, value, name), Err(Doubt::TooLarge));
}

#[test]
fn comparing_a_deep_nest_of_binders_has_a_budget() {
    let mut bench = Bench::new("e", "");
    let mut nest = |name: &str, depth: usize| {
        let names: Vec<String> = (0..depth).map(|at| format!("{name}{at}")).collect();
        bench.phrase(&format!("λ{}. {}", names.join(". λ"), names.join(" + ")))
    };
    let [small, variant, deep] = [nest("u", 10), nest("w", 10), nest("z", 200)];
    let terms = &mut bench.0.terms;
    assert_eq!(terms.canonical_within(deep, 5000), Err(Doubt::TooLarge));
    let spent = terms.effort();
    assert_eq!(terms.canonical_within(deep, 5000), Err(Doubt::TooLarge));
    assert_eq!(terms.effort(), spent, "the work was taken up again");
    let form = terms.canonical_within(small, 5000).unwrap();
    assert_eq!(terms.canonical_within(variant, 5000), Ok(form));
}

/// Work that is not counted would let a small input take any time.
#[test]
fn work_is_counted() {
    let mut bench = Bench::new("n", "n < n");
    let large = bench.judgement(&(BigInt::from(1) << 3200_u32).to_string());
    let [sum, name, other] = ["u + 1 + 2 + 3", "u", "w"].map(|text| bench.phrase(text));
    let rule = bench.0.language.rules_named("R")[0];
    // The second run finds in the arena what the first built, and so counts the least.
    let mut effort = |work: &dyn Fn(&mut Scope)| {
        work(&mut bench.0);
        let before = bench.0.terms.effort();
        work(&mut bench.0);
        bench.0.terms.effort() - before
    };
    assert_eq!(effort(&|scope| _ = scope.kernel().infer(rule, large, &[])), 200);
    assert_eq!(effort(&|scope| _ = scope.terms.is_free(name, sum)), 7);
    assert_eq!(effort(&|scope| _ = scope.terms.free_names(sum)), 7);
    assert_eq!(effort(&|scope| _ = scope.terms.fresh(name, &[sum])), 7);
    assert!(effort(&|scope| _ = scope.terms.substitute(sum, other, name)) >= 3);
}

#[test]
fn substitution_avoids_capture() {
    Bench::new("e1 # e2 # x # e3", "e3 = e1[e2/x]").expect(
        "Ok         (u + w + u) # 1 # u # 1 + w + 1
         Ok         (λu. u) # 1 # u # λu. u
         Ok         (λw. u + w) # w # u # λz. w + z
         Mismatch   (λw. u + w) # w # u # λw. w + w
         Ok         (λw. u + w + w1) # (w + w2) # u # λz. (w + w2) + z + w1
         Ok         (let u = u in u) # 1 # u # let u = 1 in u
         Ok         (let w = w + u in u + w) # w # u # let z = w + w in w + z
         Ok         (∀w, z. u + w + z) # (w + z) # u # ∀p, q. (w + z) + p + q
         Ok         (∀w, u. u + w) # w # u # ∀w, u. u + w
         Ok         (N + u) # 1 # u # N + 1
         Ok         E # u # u # E
         Ok         X # 1 # X # 1
         Ok         (λu. E) # u + 1 # u # λu. E
         Arbitrary  (E + u) # 1 # u # E + 1
         Arbitrary  u # 1 # X # u
         Arbitrary  (λw. u) # E # u # λw. E
         Arbitrary  (λX. u) # 1 # u # λX. 1",
    );
    Bench::new("(λx. e) # v # e[v/x]", "").expect("Ok (λu. u + 1) # 2 # 2 + 1\nMismatch (λu. u + 1) # 2 # u + 1");
    Bench::new("v; x; e; e[v/x] + 0", "").expect("Ok 2; u; u; 2 + 0\nMismatch 2; u; u; u + 0");
}

#[test]
fn substitution_renames_only_where_it_must() {
    let mut bench = Bench::new("0", "");
    for [term, value, result] in
        [["λw. z", "w", "λw. z"], ["λw. u", "z", "λw. z"], ["λw7. u", "w7 + w1", "λw2. w7 + w1"]]
    {
        let [term, value, name, result] = [term, value, "u", result].map(|text| bench.phrase(text));
        assert_eq!(bench.0.terms.substitute(term, value, name), Ok(result));
    }
}

#[test]
fn a_name_is_free_outside_the_scope_of_its_binders() {
    Bench::new("x # e", "x ∈ fv(e)").expect(
        "Ok         u # λw. u
         Ok         u # let u = u in 0
         Ok         u # (λu. u) + u
         Ok         u # E + u
         Ok         X # X
         False      u # λu. u
         False      u # let u = 0 in u
         False      u # ∀w, u. u
         False      u # λu. E
         False      u # N + w
         Arbitrary  u # λw. E
         Arbitrary  u # λX. u
         Arbitrary  X # u",
    );
    Bench::new("e # set S", "S = fv(e)").expect(
        "Ok         ((λu. u + w) + (λz. z) + z + 1) # set {w, z}
         Arbitrary  E # set {}",
    );
}

#[test]
fn a_binder_is_renamed_only_to_an_unused_name_of_its_kind() {
    let mut bench = Bench::new("0", "");
    let table = [
        (["let u = w in u", "u", "w"], Some("let w = w in w")),
        (["λu. u + w", "u", "w"], None),
        (["λu. u", "w", "z"], None),
        (["λu. u", "u", "'t"], None),
        (["∀u, w. u", "u", "w"], None),
        (["u + 1", "u", "w"], None),
    ];
    for (arguments, result) in table {
        let ([term, old, new], result) =
            (arguments.map(|text| bench.phrase(text)), result.map(|text| bench.phrase(text)));
        assert_eq!(bench.0.terms.rebind(term, old, new), Ok(result), "{arguments:?}");
    }
}

#[test]
fn an_instance_puts_one_phrase_for_each_bound_name() {
    Bench::new("e1 # e2", "instance(e1, e2)").expect(
        "Ok         (1 + 1 + w) # ∀u. u + u + w
         Ok         (E + E) # ∀u. u + u
         Ok         (1 + 1) # [u + u for u]
         Ok         (u + 1) # u + 1
         False      (1 + 2 + w) # ∀u. u + u + w
         False      (1 + 1 + 1) # ∀u. u + u + w
         False      (1 & 1) # ∀u. u + u
         False      (2 + 1) # u + 1
         False      1 # let u = 1 in u
         Arbitrary  E # ∀u. u + u
         Arbitrary  1 # ∀u. E
         TooLarge   (λw. w) # ∀u. λw. u
         TooLarge   set {1} # ∀u. set {u}",
    );
}

#[test]
fn a_generalisation_binds_distinct_names_that_are_not_in_the_context() {
    Bench::new("e1 # e2 # e3", "generalises(e1, e2, e3)").expect(
        "Ok         (∀p, q. p + q + z) # (u + w + z) # z
         False      (∀p, q. p + q) # (u + u) # 0
         False      (∀p. p + u) # (u + u) # 0
         False      (∀p. p) # u # u + 1
         False      (∀p. p) # 1 # 0
         False      (∀p. p + 1) # u # 0
         Arbitrary  (∀p. p) # X # 0
         Arbitrary  (∀p. p) # u # E",
    );
}

#[test]
fn a_restriction_holds_of_every_part_of_a_conclusion() {
    let mut bench = Bench::with("restrict n1 + n2 where 6 / n1 ≠ n2", "e", "");
    bench.expect(
        "Ok         1 + 2 # λu. u + u
         Ok         E
         Forbidden  0 # λu. 2 + 3
         Forbidden  0 # λu. 2 + 3
         Forbidden  0 + 1
         Arbitrary  N + 1
         Arbitrary  E + 1",
    );
    let forbidden = bench.judgement("2 + 3");
    let restated = bench.0.kernel().restate(Theorem::assume(forbidden), forbidden);
    assert!(matches!(restated, Err(Failure::Forbidden { .. })));
}

#[test]
fn a_theorem_keeps_every_hypothesis() {
    let mut bench = Bench::new("e1; e2; e3; 0", "");
    let [one, two, three] = ["1", "2", "3"].map(|phrase| bench.judgement(phrase));
    let first = bench.infer("0", &[one, one, two].map(Theorem::assume)).unwrap();
    assert_eq!(first.hypotheses(&bench.0.terms), [one, two]);
    let second = bench.infer("0", &[first, Theorem::assume(three), Theorem::assume(one)]).unwrap();
    assert_eq!(second.hypotheses(&bench.0.terms), [one, two, three]);
    let mut axioms = Bench::new("0", "");
    assert_eq!(axioms.infer("0", &[]).unwrap().hypotheses(&axioms.0.terms), []);
}

#[test]
fn a_derivation_fails_at_its_first_wrong_step() {
    let mut bench = Bench::new("e; e + 1", "");
    let [known, variant, next, wrong] = ["λu. u", "λw. w", "(λu. u) + 1", "0 + 1"].map(|text| bench.judgement(text));
    let (rule, known) = (bench.reason(), Reason::Known(Theorem::assume(known)));
    let mut check = |steps: &[(Term, Reason, &[u32])]| {
        let mut derivation = Derivation::default();
        for (at, &(judgement, reason, premises)) in (0..).zip(steps) {
            assert_eq!((derivation.push(judgement, reason, premises), derivation.root()), (at, at));
        }
        bench.0.kernel().check(&derivation).map(Theorem::judgement).map_err(|(at, _)| at)
    };
    assert_eq!(check(&[(variant, known, &[]), (variant, known, &[]), (next, rule, &[0])]), Ok(next));
    assert_eq!(check(&[(variant, known, &[]), (wrong, rule, &[0]), (next, rule, &[0])]), Err(1));
    assert_eq!(check(&[(variant, known, &[])]), Ok(variant));
    assert_eq!(check(&[(wrong, known, &[])]), Err(0));
    assert_eq!(check(&[(next, rule, &[0])]), Err(0), "a step is its own premise");
    assert_eq!(check(&[]), Err(0));
}

#[test]
fn a_theorem_moves_only_between_arenas_of_one_language() {
    let mut here = Bench::new("e; e + e", "");
    let mut there = Bench(here.0.clone());
    // The two arenas number their new terms and names differently.
    here.phrase("other + 7 + more");
    let phrase = "λy. map [z = 18446744073709551616] + set {y}";
    let premise = Theorem::assume(there.judgement(phrase));
    let proved = there.infer(&format!("({phrase}) + ({phrase})"), &[premise]).unwrap();
    let copy = here.0.kernel().import(proved, &there.0.terms, &mut Default::default()).unwrap();
    assert_eq!(copy.judgement(), here.judgement(&format!("({phrase}) + ({phrase})")));
    assert_eq!(copy.hypotheses(&here.0.terms.clone()), [here.judgement(phrase)]);

    let arbitrary = Theorem::assume(there.judgement("E"));
    assert!(here.0.kernel().import(arbitrary, &there.0.terms, &mut Default::default()).is_none());
    assert!(Bench::new("e", "").0.kernel().import(proved, &there.0.terms, &mut Default::default()).is_none());
}
