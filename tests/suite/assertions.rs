//! What assertions can say: truth values, matrices, lengths, the functions of ranges, and a user's own functions.

use hence::Verdict;

use crate::support::{check, diagnostics, expect, expect_in};

#[track_caller]
fn hoare(items: &str) {
    expect(&format!("language hoare{items}"));
}

/// Each assertion is valid, and its twin is refuted. No lemma is left behind to help the next.
#[track_caller]
fn twins(language: &str, pairs: &[[&str; 2]]) {
    let mut text = format!("language {language}\n");
    for (at, [right, wrong]) in pairs.iter().enumerate() {
        let [right, wrong] = [right, wrong].map(|it| it.split_whitespace().collect::<Vec<_>>().join(" "));
        text += &format!("proof right{at}  //= valid\n  ⊨ {right} by Logic\n");
        text +=
            &format!("proof wrong{at}  //= invalid\n  ⊨ {wrong} by Logic  //! false-implication | counterexample\n");
    }
    expect(&text);
}

#[test]
fn a_variable_may_be_a_truth_value() {
    twins(
        "hoare",
        &[
            ["p ∧ (p ⇒ x > 0) ⇒ x ≥ 1", "p ∨ x > 0"],
            ["(p ⇔ q) ∨ (q ⇔ s) ∨ (p ⇔ s)", "(p ⇔ q) ∨ (q ⇔ s)"],
            ["∃p. p ⇔ x > 0", "∀p. p ∨ x > 0"],
            ["(if p then 1 else 2) > 0", "(if p then 1 else 2) > 1"],
        ],
    );
    hoare(
        "
lemma shown : p ⇒ q  //! false-implication | p = true, q = false
lemma bound : x = 0 ⇒ ∀p. p  //! false-implication | it fails for p = false
lemma compared : p ∧ p = q  //! type | `p` is true or false | <==>
lemma added : p ∧ p + 1 > 0  //! type | `p` is an assertion, but a number is needed
lemma cell : a[0] ∨ x > 0  //! syntax
",
    );
}

#[test]
fn a_matrix_is_an_array_of_rows() {
    twins(
        "hoare",
        &[
            ["m[i ↦ m[i][j ↦ 1]][i][j] = 1", "m[i ↦ m[i][j ↦ 1]][j][i] = 1"],
            ["i ≠ k ⇒ m[i ↦ a][k][j] = m[k][j]", "m[i ↦ a][k][j] = m[k][j]"],
            ["m[0][0] = 77 ∧ m = n ⇒ n[0][0] > 76", "m[5][9] = 77 ∧ m[9][5] = 78 ⇒ m[5] = m[9]"],
            ["sum(m[i], 0, 1) = m[i][0]", "sum(m[i], 0, 2) = m[i][0]"],
        ],
    );
    hoare(
        "
function trace(m[][], n) = if n <= 0 then 0 else trace(m, n - 1) + m[n - 1][n - 1]
lemma one : trace(m, 1) = m[0][0]  //= valid
lemma shown : m[0][0] = 0  //! false-implication | m = [0 ↦ [0 ↦ 1]]
lemma deep : m[0][0][0] = 0  //! type | is an array, but a matrix is needed
lemma circular : a[0] = a  //! type
lemma mixed : m[0][0] = m[1] + 1  //! type | `m[1]` is an array, but a number is needed
lemma flat : trace(a, 1) = sum(a, 0, 1)  //! type | `a` is a matrix, but an array is needed
",
    );
}

#[test]
fn an_array_has_a_length() {
    twins(
        "hoare/safe",
        &[
            ["length(a) ≥ 0", "length(a) > 0"],
            ["length(a[i ↦ 1]) = length(a)", "length(a[i ↦ 1]) = length(b)"],
            ["a = b ∧ a[0] = 0 ⇒ length(a) = length(b)", "(∀k. a[k] = b[k]) ⇒ length(a) = length(b)"],
            ["(∀k. a[k] = b[k]) ∧ length(a) = length(b) ⇒ a = b", "(∀k. a[k] = b[k]) ⇒ a = b"],
            ["x > 0 ⇒ length(if x > 0 then a else b) = length(a)", "length(if x > 0 then a else b) = length(a)"],
            ["length(m[i ↦ m[i][j ↦ 1]][k]) = length(m[k])", "length(m[i ↦ a][k]) = length(m[k])"],
            ["m = n ⇒ length(m[i]) = length(n[i])", "length(m[0]) = length(m[1])"],
            ["length(m[i ↦ a]) = length(m) ∧ length(m[i ↦ a][i]) = length(a)", "length(m[0]) = length(m)"],
            ["∀b. b = a ⇒ length(b) = length(a)", "∀b. length(b) = length(a)"],
        ],
    );
    expect(
        "language hoare/safe
predicate inside(a[], i) = 0 <= i < length(a)
function rest(a[], i) = if i >= length(a) then 0 else a[i] + rest(a, i + 1)
lemma kept : inside(a, i) ⇒ inside(a[j ↦ 0], i)  //= valid
lemma equal : a = b ⇒ rest(a, 0) = rest(b, 0)  //= valid
lemma shown : length(a) > 1 ⇒ inside(a, 2)  //! false-implication | length(a) = 2
lemma number : length(x + 1) = 0  //! type | an array is needed
",
    );
}

#[test]
fn sums_and_counts_have_their_laws() {
    twins(
        "hoare",
        &[
            ["odd(n) ⇔ ¬even(n)", "odd(n) ⇒ n > 0"],
            ["j ≤ i ⇒ sum(a, i, j) = 0", "j ≤ i + 1 ⇒ sum(a, i, j) = 0"],
            ["i ≤ j ⇒ sum(a, i, j + 1) = sum(a, i, j) + a[j]", "sum(a, i, j + 1) = sum(a, i, j) + a[j]"],
            ["i ≤ j ⇒ sum(a, i - 1, j) = a[i - 1] + sum(a, i, j)", "i ≤ j ⇒ sum(a, i - 1, j) = a[i] + sum(a, i, j)"],
            ["sum(a, 0, 3) = a[0] + a[1] + a[2]", "sum(a, 0, 3) = a[0] + a[1]"],
            ["sum(a[n ↦ x], 0, n) = sum(a, 0, n)", "sum(a[0 ↦ x], 0, n) = sum(a, 0, n)"],
            ["0 ≤ k < n ⇒ sum(a[k ↦ a[k] + 1], 0, n) = sum(a, 0, n) + 1", "sum(a[k ↦ a[k] + 1], 0, n) > sum(a, 0, n)"],
            ["i ≤ k ≤ j ⇒ sum(a, i, j) = sum(a, i, k) + sum(a, k, j)", "sum(a, i, j) = sum(a, i, k) + sum(a, k, j)"],
            ["(∀k. 0 ≤ k < n ⇒ a[k] ≥ 0) ⇒ sum(a, 0, n) ≥ 0", "(∀k. 0 < k < n ⇒ a[k] ≥ 0) ⇒ sum(a, 0, n) ≥ 0"],
            ["0 ≤ i ≤ n ∧ (∀k. a[k] ≥ 0) ⇒ sum(a, 0, i) ≤ sum(a, 0, n)", "0 ≤ i ≤ n ⇒ sum(a, 0, i) ≤ sum(a, 0, n)"],
            ["n ≥ 0 ∧ (∀k. 0 ≤ k < n ⇒ a[k] ≤ 9) ⇒ sum(a, 0, n) ≤ 9 * n", "n ≥ 0 ⇒ sum(a, 0, n) ≤ 9 * n"],
            [
                "(∀k. 0 ≤ k < n ⇒ a[k] = b[k]) ⇒ sum(a, 0, n) = sum(b, 0, n)",
                "a[0] = b[0] ⇒ sum(a, 0, n) = sum(b, 0, n)",
            ],
            ["n ≥ 0 ⇒ 0 ≤ count(a, 0, n, v) ≤ n", "count(a, 0, n, v) ≤ n"],
            ["0 ≤ k < n ⇒ count(a, 0, n, a[k]) > 0", "0 ≤ k ≤ n ⇒ count(a, 0, n, a[k]) > 0"],
            ["(∀k. 0 ≤ k < n ⇒ a[k] ≠ v) ⇒ count(a, 0, n, v) = 0", "a[0] ≠ v ⇒ count(a, 0, n, v) = 0"],
            ["n ≥ 0 ∧ (∀k. 0 ≤ k < n ⇒ a[k] = v) ⇒ count(a, 0, n, v) = n", "n > 0 ∧ a[0] = v ⇒ count(a, 0, n, v) = n"],
        ],
    );
}

#[test]
fn permutations_have_their_laws() {
    twins(
        "hoare",
        &[
            ["permutation(a, a, i, j)", "permutation(a, b, i, j)"],
            ["permutation(a, b, i, j) ⇒ permutation(b, a, i, j)", "permutation(a, b, 0, 2) ⇒ a[0] = b[0]"],
            [
                "permutation(a, b, 0, n) ∧ permutation(b, c, 0, n) ⇒ permutation(a, c, 0, n)",
                "permutation(a, b, 0, n) ∧ permutation(b, c, 1, n) ⇒ permutation(a, c, 0, n)",
            ],
            [
                "0 ≤ i < n ∧ 0 ≤ j < n ∧ b = a[i ↦ a[j]][j ↦ a[i]] ⇒ permutation(b, a, 0, n)",
                "0 ≤ i < n ∧ 0 ≤ j ≤ n ∧ b = a[i ↦ a[j]][j ↦ a[i]] ⇒ permutation(b, a, 0, n)",
            ],
            [
                "0 ≤ i < j < n ∧ b[i] = a[j] ∧ b[j] = a[i] ∧ (∀k. k ≠ i ∧ k ≠ j ⇒ b[k] = a[k]) ⇒ permutation(b, a, 0, n)",
                "0 ≤ i < j < n ∧ b[i] = a[j] ∧ b[j] = a[i] ⇒ permutation(b, a, 0, n)",
            ],
            [
                "0 ≤ l ∧ h ≤ n ∧ permutation(a, b, l, h) ∧ (∀k. k < l ∨ k ≥ h ⇒ a[k] = b[k]) ⇒ permutation(a, b, 0, n)",
                "0 ≤ l ∧ h ≤ n ∧ permutation(a, b, l, h) ⇒ permutation(a, b, 0, n)",
            ],
            [
                "0 ≤ m ≤ n ∧ permutation(a, b, 0, m) ∧ permutation(a, b, m, n) ⇒ permutation(a, b, 0, n)",
                "0 ≤ m ≤ n ∧ permutation(a, b, 0, n) ⇒ permutation(a, b, 0, m)",
            ],
            [
                "permutation(a, b, 0, n) ∧ (∀k. 0 ≤ k < n ⇒ b[k] ≤ x) ⇒ ∀k. 0 ≤ k < n ⇒ a[k] ≤ x",
                "permutation(a, b, 0, n) ∧ (∀k. 0 ≤ k < n ⇒ b[k] ≤ x) ⇒ ∀k. 0 ≤ k ≤ n ⇒ a[k] ≤ x",
            ],
            [
                "permutation(a, b, 0, n) ⇒ sum(a, 0, n) = sum(b, 0, n) ∧ count(a, 0, n, v) = count(b, 0, n, v)",
                "sum(a, 0, n) = sum(b, 0, n) ⇒ permutation(a, b, 0, n)",
            ],
        ],
    );
}

/// What is left to show of quicksort's body once its three calls are replaced by their contracts.
#[test]
fn quicksort_needs_no_lemma() {
    let step = |new: &str, old: &str, lo: &str, hi: &str| {
        format!("permutation({new}, {old}, {lo}, {hi}) ∧ (∀k. k < {lo} ∨ k ≥ {hi} ⇒ {new}[k] = {old}[k])")
    };
    let sorted = |new: &str, old: &str, lo: &str, hi: &str| {
        format!("{} ∧ (∀x, y. {lo} ≤ x ≤ y < {hi} ⇒ {new}[x] ≤ {new}[y])", step(new, old, lo, hi))
    };
    let body = |from: &str| {
        format!(
            "if l < h then (∀b, p. {} ∧ l ≤ p < h ∧ (∀k. l ≤ k < p ⇒ b[k] ≤ b[p]) ∧ (∀k. p < k < h ⇒ b[p] ≤ b[k])
               ⇒ ∀c. {} ⇒ ∀d. {} ⇒ {}) else ({})",
            step("b", "a", "l", "h"),
            sorted("c", "b", "l", "p"),
            sorted("d", "c", from, "h"),
            sorted("d", "a", "l", "h"),
            sorted("a", "a", "l", "h"),
        )
        .replace('\n', " ")
    };
    hoare(&format!("\nlemma right : {}  //= valid\n", body("p + 1")));
    hoare(&format!("\nlemma wrong : {}  //! false-implication\n", body("p + 2")));
}

const SELECTION: &str = "
  { n >= 0 and a = A } i := 0;
  while i < n invariant { 0 <= i <= n and PERM and forall p, q. 0 <= p < i and p <= q < n ==> a[p] <= a[q] } do (
    m := i; j := i + 1;
    while j < n invariant { 0 <= i <= m < j <= n and PERM and (forall p, q. 0 <= p < i and p <= q < n ==> a[p] <= a[q])
                            and (forall k. i <= k < j ==> a[m] <= a[k]) }
    do (if a[j] < a[m] then m := j; j := j + 1);
    t := a[i]; a[i] := a[m]; a[m] := t; i := i + 1
  )";

const INSERTION: &str = "
  { n >= 1 and a = A } i := 1;
  while i < n invariant { 1 <= i <= n and PERM and forall p, q. 0 <= p <= q < i ==> a[p] <= a[q] } do (
    t := a[i]; j := i;
    while j > 0 and a[j - 1] > t
    invariant { 0 <= j <= i < n and permutation(a[j ↦ t], A, 0, n) and (forall k. j < k <= i ==> t < a[k])
                and (forall p, q. 0 <= p <= q <= i and p != j and q != j ==> a[p] <= a[q]) }
    do (a[j] := a[j - 1]; j := j - 1);
    a[j] := t; i := i + 1
  )";

const BUBBLE: &str = "
  { n >= 0 and a = A } i := n;
  while i > 1 invariant { 0 <= i <= n and PERM and forall p, q. 0 <= p <= q < n and i <= q ==> a[p] <= a[q] } do (
    j := 0;
    while j < i - 1 invariant { 0 <= j < i <= n and PERM and (forall k. 0 <= k <= j ==> a[k] <= a[j])
                                and (forall p, q. 0 <= p <= q < n and i <= q ==> a[p] <= a[q]) }
    do (if a[j] > a[j + 1] then (t := a[j]; a[j] := a[j + 1]; a[j + 1] := t); j := j + 1);
    i := i - 1
  )";

#[test]
fn the_simple_sorts_need_no_lemma_and_their_slips_are_refuted() {
    for (sort, right, wrong) in [
        (SELECTION, "a[m] := t", "a[m] := a[i]"),
        (SELECTION, "a[j] < a[m] then", "a[j] > a[m] then"),
        (INSERTION, "a[j] := t;", "a[i] := t;"),
        (INSERTION, "a[j] := a[j - 1]", "a[j - 1] := a[j]"),
        (BUBBLE, "a[j + 1] := t", "a[j + 1] := a[j]"),
    ] {
        let text = format!(
            "language hoare\nprogram it{sort}\n  {{ PERM and forall p, q. 0 <= p <= q < n ==> a[p] <= a[q] }}\n"
        )
        .replace("PERM", "permutation(a, A, 0, n)");
        assert_eq!(check(&text).verdict, Verdict::Valid, "{text}");
        let report = check(&text.replace(right, wrong));
        assert!(diagnostics(&report).all(|found| found.counterexample.is_some()), "{wrong}: {report:?}");
        assert_eq!(report.verdict, Verdict::Invalid, "{wrong}");
    }
}

#[test]
fn a_function_hides_a_built_in_one() {
    hoare(
        "
function before(n) = fib(n)
function fib(n) = if n <= 1 then 1 else fib(n - 1) + fib(n - 2)
function sum(x, y) = x + y
function pow(x, y) = 0
predicate odd(n) = n = 1
lemma own : fib(0) = 1 ∧ sum(1, 2) = 3 ∧ ¬odd(3) ∧ pow(2, 3) = 0  //= valid
lemma kept : before(0) = 0 ∧ (n = 3 ⇒ 2 ^ n = 8)  //= valid
lemma gone : fib(0) = 0  //! false-implication
function fib(n) = 0  //! duplicate | defined above
language hoare
function sum(a[], i, j) = if j <= i then 0 else sum(a, i, j - 1) + a[j - 1]
lemma laws : i <= k <= j ⇒ sum(a, i, j) = sum(a, i, k) + sum(a, k, j)  //= valid
",
    );
}

#[test]
fn what_was_shown_of_a_hidden_function_lapses() {
    hoare(
        "
lemma zero : fib(0) = 0
lemma other : gcd(2, 4) = 2
axiom one : fib(1) = 1
assume H : { true } x := 0 { x = fib(0) }
program set
  { true } x := 0 { x = fib(0) }
function fib(n) = 7
proof by-lemma
  ⊨ fib(0) = 0 by zero  //! citation | the built-in `fib`, which line 8 hides
proof by-axiom
  ⊨ fib(1) = 1 by one  //! citation | hides
proof by-assumption
  { true } x := 0 { x = fib(0) } by H  //! citation | hides
proof by-program
  { true } x := 0 { x = fib(0) } by set  //! citation | hides
proof by-logic
  ⊨ fib(0) = 0 by Logic  //! false-implication
proof untouched  //= valid
  ⊨ gcd(2, 4) = 2 by other
",
    );
}

#[test]
fn a_language_keeps_the_functions_of_its_rules_and_warns_of_its_notations() {
    expect_in(
        "language it\nextends hoare\nsyntax\n  Com += reduce\n  Exp += e1 ⊓ e2  (left 11)  means \"gcd\"(e1, e2)\n\
         rules\n  --- Reduce\n  {A} reduce {e1 ⊓ e2 = 0}",
        "
function gcd(x, y) = 1  //! duplicate | uses it
",
    );
    hoare("\nfunction fact(n) = 0  //! duplicate | `e!` now means this function\nlemma zero : 3! = 0  //= valid\n");
}
