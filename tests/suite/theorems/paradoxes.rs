//! Definitions in which a careless logic would prove a falsehood, or never answer.
//!
//! The kernel compares some phrases as they are spelt, and the logic takes them up to bound names. Where the two differ,
//! the logic must not deny what the kernel derives.

use hence::Verdict;

use super::{check, checker, expect_marks};
use crate::support::diagnostics;

#[track_caller]
fn expect_in(definition: &str, proofs: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.lang"), definition).unwrap();
    expect_marks(&folder.path().join("test.proof"), &format!("language \"own.lang\"\n{proofs}"));
}

#[test]
fn a_restriction_on_a_list_of_bound_names_is_not_known_of_another_spelling() {
    expect_in(
        r#"language own
syntax
  x, y : Var = name
  xs : Vars = list of Var separated by ","
  e : Exp ::= x | fun xs . e  (binds xs in e)
restrict xs, x  where x ∉ xs
judgement ok  x ok e
judgement yes  yes
rules
  ---- Ok
  x ok fun x, x . x

  x ok e
  ---- Yes
  yes
"#,
        "proof holds   //= valid
  yes   by Yes
    q ok fun p, q . q   by Ok
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn a_substitution_that_merges_keys_has_no_meaning_up_to_bound_names() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x, y : Var = name
  k : Key ::= x & x
  m : M = map Key to Num
  e : Exp ::= x | tab m | λx. e  (binds x in e)
judgement sub  e with x for y gives e'  computes e'
judgement yes  yes
rules
  ---- Sub
  e with x for y gives e[x/y]

  e with x for y gives e1    e with x for y gives e2
  ---- Yes  where e1 ≠ e2
  yes
",
        "proof holds   //= valid
  yes   by Yes
    λp. tab [p & z ↦ 1, p & w ↦ 2] with w for z gives λp. tab [p & w ↦ 2]   by Sub
    λq. tab [q & w ↦ 2, q & z ↦ 1] with w for z gives λp. tab [p & w ↦ 1]   by Sub
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn a_given_does_not_inhabit_a_sort_that_a_restriction_empties() {
    expect_in(
        "language own
syntax
  n : Num = natural
  z : Z ::= box n
restrict box n  where n < 0
judgement ok  z ok
",
        "theorem empty   //= valid
  forall z. false   by cases on z
    case z = box n
given z0 : Z
theorem absurd
  0 = 1
    z0 = z0   //! undecided | cannot speak
    false   by empty
",
    );
}

#[test]
fn a_given_does_not_get_past_a_restriction_on_numbers() {
    expect_in(
        "language own
syntax
  n : Num = natural
restrict n where n < 5
judgement big  n big
judgement yes  yes
rules
  ---- Big where n > 6
  n big

  n big
  ---- Yes
  yes
",
        "given k : Num where k > 7
theorem direct
  0 = 1
    k big   by auto   //! undecided | cannot speak
    false   by inversion
proof hidden
  yes   by Yes
    k big   by Big
theorem cited
  yes
    yes   by hidden   //! does-not-follow
",
    );
}

#[test]
fn only_a_map_is_updated() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x : Var = name
  m : M = map Var to Num
  e : Exp ::= m | n
function id(any) : any
  id(e) = e
judgement ok  e ok x
rules
  ---- Ok  where e1 = id(e)[x ↦ 1]
  e ok x
",
        "proof map   //= valid
  [] ok p   by Ok
proof number
  5 ok p   by Ok   //! side-condition
given e0 : Exp
proof either
  e0 ok p   by Ok   //! arbitrary
",
    );
}

#[test]
fn a_call_that_may_give_no_name_is_no_bound_name() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x : Var = name
  e : Exp ::= n | x | λx. e  (binds x in e)
function five(Num) : Var
  five(n) = n
function k(Num) : Var
  k(n) = kk(n)
function kk(Num) : Exp
  kk(n) = `λfive(5). 0`
judgement yes  yes
rules
  ---- Yes  where `λk(0). 0` = kk(0)
  yes
",
        "proof holds   //= valid
  yes   by Yes
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn only_a_name_is_free_in_a_phrase() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x, y : Var = name
  k : Key ::= x | x & x
  e : Exp ::= n | k | λx. e  (binds x in e)
judgement yes  yes
judgement j  e1 and2 e2 at k
rules
  ---- J  where e1 = e2, k ∈ fv(e1), k ∉ fv(e2)
  e1 and2 e2 at k

  e1 and2 e2 at k
  ---- Yes
  yes
",
        "proof holds   //= valid
  yes   by Yes
    λp. p & r and2 λq. q & r at p & r   by J
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn only_a_name_is_substituted_for() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x, y : Var = name
  k : Key ::= x | x & x
  e : Exp ::= n | k | λx. e  (binds x in e)
judgement yes  yes
judgement j  e1 and2 e2 at k
rules
  ---- J  where e1 = e2, e1[0/k] ≠ e2[0/k]
  e1 and2 e2 at k

  e1 and2 e2 at k
  ---- Yes
  yes
",
        "proof holds   //= valid
  yes   by Yes
    λp. p & r and2 λq. q & r at p & r   by J
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn a_set_is_not_appended_to_a_list() {
    expect_in(
        r#"language own
syntax
  n : Num = natural
  x, y : Var = name
  k : Key ::= x | x & x
  e : Exp ::= n | k | λx. e  (binds x in e)
  es : Exps = list of Exp separated by ","
  S : Set = set of Exp
judgement yes  yes
judgement j  e1 and2 e2 at k
function two(Exp, Exp) : Exps
  two(e1, e2) = {e1, e2}
function app(Exps, Exp, Exp) : Exps
  app(es, e1, e2) = `es, two(e1, e2)`
rules
  ---- J  where e1 = e2, app(`0`, e1, e2) ≠ app(`0`, e1, e1)
  e1 and2 e2 at k

  e1 and2 e2 at k
  ---- Yes
  yes
"#,
        "proof holds   //= valid
  yes   by Yes
    λp. p & r and2 λq. q & r at p & r   by J
theorem denied
  not yes
    false   by inversion   //! does-not-follow
",
    );
}

#[test]
fn a_binder_of_one_name_is_no_binder_of_a_list() {
    expect_in(
        r#"language own
syntax
  x : Var = name
  xs : Vars = list of Var separated by ","
  a : One  ::= fun x . x'  (binds x in x')
  b : Many ::= fun xs . x'  (binds xs in x')
judgement j  a like b
rules
  ---- J  where a = b
  a like b
"#,
        "proof alike
  fun p . p like fun p . p   by J   //! side-condition
",
    );
}

#[test]
fn a_restriction_that_tells_names_apart_is_not_known_of_another_spelling() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x, y : Var = name
  m : M = map Var to Num
  t : T ::= tab m
  e : Exp ::= x & y | λx. e  (binds x in e)
function mk(Var, Var) : T
  mk(x, y) = `tab [x ↦ 1, y ↦ 2]`
function mrg(T, Var, Var) : T
  mrg(t, x, y) = t[y/x]
function at(T, Var) : Num
  at(`tab m`, y) = m(y)
function ord(Var, Var) : Num
  ord(x, y) = at(mrg(mk(x, y), x, y), y)
restrict x & y where ord(x, y) = 2
judgement ok  e ok
rules
  ---- Ok
  e ok
",
        "proof legal   //= valid
  λp. p & r ok   by Ok
theorem ordered
  λx. x & y ok ==> ord(x, y) = 2   by auto   //! undecided | cannot speak
",
    );
}

#[test]
fn a_number_is_not_free_in_a_closed_given() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x : Var = name
judgement j  n1 odd n2
judgement yes  yes
rules
  ---- J where n1 ≤ n2, n2 ≤ n1, n1 ∈ fv(n1), n1 ∉ fv(n2)
  n1 odd n2

  n1 odd n2
  ---- Yes
  yes
",
        "given k : Num where k = 5, fv(k) = {}
proof holds   //= valid
  5 odd k   by J
theorem denied
  not (n1 odd n2)
    n1 ≤ n2 and n2 ≤ n1   by inversion on n1 odd n2
    n1 = n2
    false   by inversion on n1 odd n2   //! does-not-follow
",
    );
}

#[test]
fn a_function_may_substitute_into_its_own_result() {
    expect_in(
        "language own
syntax
  n : Num = natural
  x : Var = name
  e : Exp ::= n | x | box e
function f(Exp, Var) : Exp
  f(`box e`, x) = f(e, x)[0/x]
  f(e, x) = e
judgement ok  e ok
",
        "theorem numbers   //= valid
  f(n, x) = n   by auto
",
    );
}

#[test]
fn a_function_may_never_have_a_value() {
    expect_in(
        r#"language own
syntax
  n : Num = natural
function f(Num) : Num
  f(n) = f(n)
function g(Num) : Num
  g(n) = undefined "no"
judgement ok  n ok
"#,
        "theorem endless   //= valid
  f(n) = 0 ==> n = n   by auto
theorem undefined   //= valid
  not g(n) = 0   by auto
",
    );
}

#[test]
fn each_of_two_mutual_theorems_assumes_the_axioms_of_both() {
    let text = "language hoare
axiom wrong : 0 = 1
theorem first
  n ≥ 0   by induction on n
    case n = 0
    case n = n' + 1
      n' ≥ 0   by second
theorem second
  n ≥ 0 and ⊨ 0 = 1   by induction on n
    otherwise
      ⊨ 0 = 1   by auto
      n ≥ 0   by first
proof absurd
  ⊨ 0 = 1   by second
";
    let report = checker().check_text("test.proof", text);
    let assumed: Vec<_> = report.proofs.iter().map(|proof| proof.assumes.join(" ")).collect();
    assert_eq!(assumed, ["wrong"; 3]);
}

#[test]
fn a_long_chain_of_alternatives_is_translated_once() {
    let alternatives: Vec<String> = (0..32).map(|n| format!("n = {n}")).collect();
    let start = "language own\nsyntax\n  n : Num = natural\njudgement ok  n ok\nrules\n";
    expect_in(
        &format!("{start}  ---- Ok   where {}\n  n ok\n", alternatives.join(" or ")),
        "theorem zero   //= valid\n  0 ok   by Ok\n",
    );
}

#[test]
fn a_formula_that_doubles_at_each_level_is_refused() {
    let nested = |depth| check(&format!("  {}n = n{}   by auto\n", "(".repeat(depth), " <==> n = n)".repeat(depth)));
    assert_eq!(nested(4).verdict, Verdict::Valid);
    let found: Vec<_> = diagnostics(&nested(40)).map(|own| (own.code, own.line, own.column)).collect();
    assert_eq!(found, [("undecided", 3, 3)]);
}
