//! Goals that Z3 does not settle at the first question, and the message about those that stay open.

use std::fs;

use hence::{Checker, Solver, Verdict};

use crate::support::{check, diagnostics, expect, expect_of};

const FUNCTIONS: &str = "language hoare
function total(a[], i, j) = if j <= i then 0 else a[i] + total(a, i + 1, j)
function occurs(a[], n, v) = if n <= 0 then 0 else occurs(a, n - 1, v) + (if a[n - 1] = v then 1 else 0)
function top(a[], n) = if n <= 1 then a[0] else max(top(a, n - 1), a[n - 1])
predicate alike(a[], b[], n) = forall v. occurs(a, n, v) = occurs(b, n, v)
";

/// Each program is right, and wrong once the second text stands for the third.
const TWINS: [[&str; 3]; 6] = [
    [
        "{ n >= 0 } s := 0; k := 0;
        while k < n invariant { 0 <= k <= n and s = total(a, 0, k) } do (s := s + a[k]; k := k + 1)
        { s = total(a, 0, n) }",
        "s + a[k + 1]",
        "s + a[k]",
    ],
    ["{ n >= 0 } c := occurs(a, n, x) { 0 <= c <= n }", "c < n", "c <= n"],
    [
        "{ n > 0 } i := 1; b[0] := a[0];
        while i < n invariant { 1 <= i <= n and top(b, i) = top(a, i) } do (b[i] := a[i]; i := i + 1)
        { top(b, n) = top(a, n) }",
        "b[i - 1] :=",
        "b[i] :=",
    ],
    [
        "{ n > 0 and a = A } j := 0;
        while j < n - 1 invariant { 0 <= j < n and alike(a, A, n) and forall k. 0 <= k < j ==> a[k] <= a[j] }
        do (if a[j] > a[j + 1] then (t := a[j]; a[j] := a[j + 1]; a[j + 1] := t); j := j + 1)
        { alike(a, A, n) and forall k. 0 <= k < n ==> a[k] <= a[n - 1] }",
        ":= a[j])",
        ":= t)",
    ],
    [
        "{ x = X and y = Y and X > 0 and Y > 0 }
        while y > 0
        invariant { x > 0 and y >= 0 and forall d. d > 0 ==> (x % d = 0 and y % d = 0 <==> X % d = 0 and Y % d = 0) }
        do (t := x % y; x := y; y := t)
        { X % x = 0 and Y % x = 0 }",
        "x / y",
        "x % y",
    ],
    ["{ 0 < k <= n and p = fact(n) / fact(k) } p := p * k; k := k - 1 { p = fact(n) / fact(k) }", "p + k", "p * k"],
];

#[test]
fn programs_that_need_a_law_are_valid_and_their_wrong_twins_are_refuted() {
    for [program, wrong, right] in TWINS {
        expect(&format!("{FUNCTIONS}program right\n{program}"));
        let twin = program.replace(right, wrong);
        assert_eq!(check(&format!("{FUNCTIONS}program wrong\n{twin}")).verdict, Verdict::Invalid, "{twin}");
    }
}

#[test]
fn a_witness_is_found_under_a_call() {
    expect(&format!("{FUNCTIONS}lemma single : exists j. 0 < j < 2 and total(a, 0, j) = a[0]"));
}

#[test]
fn no_slip_in_a_worked_program_is_undecided() {
    let mut refuted = 0;
    for name in ["arithmetic", "arrays", "functions"] {
        let text = fs::read_to_string(format!("{}/proofs/hoare/{name}.proof", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let is_program = |paragraph: &&str| paragraph.lines().any(|line| line.starts_with("program"));
        let (programs, rest): (Vec<_>, Vec<_>) = text.split("\n\n").partition(is_program);
        let mut twins = rest.join("\n\n");
        for program in programs {
            // The last assignment that adds or subtracts goes the other way.
            let sign = |(at, _)| program[at..].lines().next()?.find(['+', '-']).map(|offset| at + offset);
            if let Some(at) = program.rmatch_indices(":=").find_map(sign) {
                let other = if program[at..].starts_with('+') { '-' } else { '+' };
                twins += &format!("\n\n{}{other}{}", &program[..at], &program[at + 1..]);
            }
        }
        let report = check(&twins);
        let open: Vec<_> = diagnostics(&report).filter(|diagnostic| diagnostic.code == "undecided").collect();
        assert!(open.is_empty(), "{open:?}");
        let is_refuted = |diagnostic: &&hence::Diagnostic| diagnostic.counterexample.is_some();
        refuted += diagnostics(&report).filter(is_refuted).count();
    }
    assert!(refuted >= 25, "{refuted}");
}

#[test]
fn the_open_conjunct_and_branch_are_named() {
    let text = "language hoare
proof conjunct  //= undecided
  |= x > 0 and y > 0 ==> x >= 1 and x^3 + y^3 != z^3 and y >= 1 by Logic  //! undecided | what is open is `x ^ 3 + y ^ 3 != z ^ 3`
proof branch  //= undecided
  |= x > 0 and y > 0 ==> (x < y ==> x >= 1 and x^3 + y^3 != z^3) and (x >= y ==> y >= 1) by Logic  //! undecided | != z ^ 3`, where `x < y`
proof conditional  //= undecided
  |= x > 0 and y > 0 ==> (if x < y then z^3 + 1 else x^3 + y^3) != z^3 by Logic  //! undecided | is `(if x < y then | y ^ 3) != | where `not x < y`
";
    expect_of(&Checker::new().solver(Solver::default().budget(50_000)).check_text("open.proof", text), text);
}

#[test]
fn the_advice_about_an_endless_function_fits_it() {
    expect(
        "language hoare
function down(k) = if k = 0 then 0 else down(k - 1)  //! termination | stop at `k <= 0` rather than at `k = 0`
function up(i, j) = if i = j then 0 else up(i + 1, j)  //! termination | stop at `i >= j` rather than at `i = j`
function stuck(k) = if k = 0 then 0 else stuck(k)  //! termination | the negative ones too
",
    );
}
