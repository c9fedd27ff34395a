//! What assertions mean, from their text through SMT-LIB to Z3's answer.

use z3::SatResult;

use crate::base::source::Source;
use crate::check::{Checker, Scope, Session};
use crate::kernel::Oracle;
use crate::kernel::term::{Sort, Term};
use crate::solver::Misuse;
use crate::syntax::Definition;

const PRELUDE: &str = "language hoare
given X, Y : Var
function first(a[]) = a[0]
function twice(n) = if n = 0 then 0 else abs(n) + max(n, 0) + 3 * min(n, 0)
function sum(n) = if n ≤ 0 then 0 else sum(n - 1) + n
predicate small(n) = n < 9
proof empty";

/// An assertion that is valid, and a near miss that is not.
const PAIRS: &[[&str; 2]] = &[
    ["x + 2 - x = 2", "x + 2 - x = -2"],
    ["x * 3 = x + x + x", "x * 3 = x + 3"],
    ["-7 / 2 = -4 ∧ (x = -7 ⇒ x / 2 = -4)", "x = -7 ⇒ x / 2 = -3"],
    ["x = -7 ⇒ x % 2 = 1", "x = -7 ⇒ x % 2 = -1"],
    ["y = 0 ⇒ x / y = x / 0", "x / 0 = x % 0"],
    ["x = 2 ⇒ x ^ 3 = 8", "x = 2 ⇒ x ^ 3 = 9"],
    ["-x + x = 0", "-x = x"],
    ["x < x + 1 ∧ x ≤ x", "x < x"],
    ["x + 1 > x ∧ x ≥ x", "x ≥ x + 1"],
    ["x ≠ x + 1", "x ≠ y"],
    ["x > 0 ∨ ¬(x > 0)", "x > 0 ∧ ¬(x > 0)"],
    ["true ∨ x = 0", "false ∨ x = 0"],
    ["x > 1 ⇒ x > 0", "x > 0 ⇒ x > 1"],
    ["x > 0 ⇔ x ≥ 1", "x > 1 ⇔ x > 0"],
    ["(if x < 0 then -x else x) ≥ 0", "(if x < 0 then x else -x) ≥ 0"],
    ["a[i ↦ 3][i] = 3", "a[i ↦ 3][3] = i"],
    ["∀x. ∃y. y > x", "∃y. ∀x. y > x"],
    ["(∀x, y. x < y ⇒ a[x] < a[y]) ⇒ a[0] < a[1]", "∀x, y, z. x < y ⇒ x < z"],
    ["x + 1 > 0 ⇒ ∃k. k + k > x + 1 ∧ k + k > 0", "x + 1 > 0 ⇒ ∀x. x + 1 > 0"],
    ["x' + é = é + x'", "x' = é ∨ x' = x ∨ é = ö"],
    ["twice(x) = 2 * x ∧ first(a) = a[0]", "twice(x) = first(a)"],
    ["x = 2 ⇒ sum(x) = 3", "x = 2 ⇒ sum(x) = 2"],
    ["max(x, y) ≥ min(x, y)", "max(x, y) = min(x, y)"],
];

fn scope() -> Scope {
    let mut found = None;
    Session::new(&Checker::new(), &Source::new("", PRELUDE), None).run(|scope, _| found = Some(scope.clone()));
    found.unwrap()
}

/// The assertion, and the script that `--emit-smt` would write.
fn read(scope: &mut Scope, assertion: &str) -> (Term, String) {
    let judgement =
        scope.reader().read(&format!("⊨ {assertion}"), Sort::JUDGEMENT).unwrap_or_else(|_| panic!("{assertion}"));
    let assertion = scope.terms.args(judgement)[0];
    scope.prover.swap_record(Some(Default::default()));
    scope.prover.record(&scope.terms, &mut Default::default(), assertion, "it");
    (assertion, scope.prover.take_record().concat())
}

/// The oracle's answer, and the script.
fn ask(scope: &mut Scope, assertion: &str) -> (Option<bool>, String) {
    let (assertion, script) = read(scope, assertion);
    (scope.prover.valid(&mut scope.terms, assertion), script)
}

#[test]
fn each_operator_has_its_meaning_here_and_in_an_emitted_script() {
    let mut scope = scope();
    let cases = PAIRS.iter().flat_map(|&[right, wrong]| [(right, true), (wrong, false)]);
    for (at, (assertion, is_valid)) in cases.enumerate() {
        let (answer, script) = ask(&mut scope, assertion);
        assert_eq!(answer, Some(is_valid), "{assertion}");
        let z3 = z3::Solver::new();
        // The solvers share a context, in which a function can be defined only once.
        z3.from_string(script.replace("f.sum", &format!("f.sum{at}")).as_str());
        assert!(!z3.get_assertions().is_empty(), "{script}");
        assert_eq!(z3.check(), if is_valid { SatResult::Unsat } else { SatResult::Sat }, "{script}");
    }
}

#[test]
fn assertions_are_not_compared_as_numbers() {
    let mut scope = scope();
    assert_eq!(ask(&mut scope, "small(x) = small(x)").0, Some(false));
    let (assertion, _) = read(&mut scope, "x = small(1)");
    let outcome = scope.prover.decide(&scope.terms, &mut Default::default(), assertion);
    let Err(Misuse::Compared(blamed)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(scope.printer().text(blamed), "small(1)");
}

#[test]
fn names_of_another_kind_are_other_variables() {
    let text = "language marked\nextends hoare\nsyntax\n  u : Mark = name starting with \"#\"\n  Exp += u";
    let definition =
        Definition::load(Source::new("marked.lang", text), None, &crate::base::host::System, crate::explain::misread)
            .unwrap();
    let mut scope = Scope::new(&Checker::new(), definition.into());
    assert_eq!(ask(&mut scope, "#k + 1 > #k").0, Some(true));
    let (answer, script) = ask(&mut scope, "#k = k");
    assert_eq!(answer, Some(false));
    assert!(script.contains("$%23%k!") && script.contains("$k () Int"), "{script}");
}

#[test]
fn arbitrary_variables_are_not_known_to_be_equal() {
    assert_ne!(ask(&mut scope(), "X = Y").0, Some(true));
}

/// A compound or a long numeral is named if it is used twice.
#[test]
fn a_script_declares_what_it_needs_and_names_what_it_shares() {
    let (long, short) = (1_u128 << 64, u64::MAX);
    let assertion =
        format!("x' + y < {long} ∨ sum(x' + y) > {long} ∨ y = {short} ∨ x' = {short} ∨ ∀k. k + y = (k + y) * y");
    let expected = "\
; it, which holds if the answer is unsat
(set-logic ALL)
(declare-fun $x%27% () Int)
(declare-fun $y () Int)
(declare-fun $!k2 () Int)
(define-fun-rec f.sum (($!p0 Int)) Int
  (ite (<= $!p0 0) 0 (+ (f.sum (- $!p0 1)) $!p0)))
(assert
  (let ((t0 (+ $x%27% $y)))
  (let ((t1 18446744073709551616))
  (let ((t2 (f.sum t0)))
  (let ((t3 (+ $!k2 $y)))
  (and
  (not (or (or (or (or (< t0 t1) (< t1 t2)) (= $y SHORT)) (= $x%27% SHORT)) (= t3 (* t3 $y))))
  (= t2 (ite (<= t0 0) 0 (+ (f.sum (- t0 1)) t0)))))))))
(check-sat)
";
    assert_eq!(read(&mut scope(), &assertion).1, expected.replace("SHORT", &short.to_string()));
}

/// Z3 also reads `-7`, but that is not SMT-LIB.
#[test]
fn a_negative_number_is_written_as_a_negation() {
    assert!(read(&mut scope(), "x = -7").1.contains("(- 7)"));
}
