//! Alternatives with several binders, equations that let a bound name out, and how alternatives are spelt.

use hence::{Checker, Diagnostic};

use crate::support::expect_in;

const SUMS: &str = r#"language sums
syntax
  x, y : Var = name
  T : Type ::= int | bool
  v : Val ::= skip | inl v  (prefix 4) | both (x. v1) (y. v2)  (binds y in v2, binds x in v1)
  e : Exp ::= x | skip | inl e  (prefix 4) | e; e  (right 1)
    | both (x. e1) (y. e2)  (binds x in e1, binds y in e2)
    | let rec x : T1 = (fn y : T2 ⇒ e1) in e2 end  (binds x in e1 e2, binds y in e1)
    | case e of inl (x : T1) ⇒ e1 "|" inr (y : T2) ⇒ e2  (binds x in e1, binds y in e2, prefix 2)
  E : Context ::= _  (hole of Exp) | case E of inl (x : T1) ⇒ e1 "|" inr (y : T2) ⇒ e2
judgement same  e1 ≡ e2
judgement value  e value
judgement step  e ▷ e'  transition
rules
  ----- Same
  e ≡ e

  ----- Value
  v value

  ----- Left
  case inl v of inl (x : T1) ⇒ e1 | inr (y : T2) ⇒ e2 ▷ e1[v/x]

  ----- Seq
  E[skip; e] ▷ E[e]
"#;

/// What is said of `SUMS` with more at its end.
fn warnings(more: &str) -> Vec<Diagnostic> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.lang"), format!("{SUMS}{more}")).unwrap();
    Checker::new()
        .check_text(folder.path().join("test.proof"), "language \"own.lang\"\nskip value by Value")
        .diagnostics
}

#[track_caller]
fn expect_warning(more: &str, code: &str, words: &str) {
    let found = warnings(more);
    let [warning] = &found[..] else { panic!("{found:?}") };
    assert_eq!((warning.code, warning.line), (code, SUMS.lines().count() + 2));
    assert!(warning.help.as_ref().unwrap().contains(words), "{warning:?}");
}

#[test]
fn each_binder_has_its_own_scope() {
    expect_in(
        SUMS,
        "let rec f : int = (fn a : int ⇒ f; a) in f; a end ≡ let rec g : int = (fn b : int ⇒ g; b) in g; a end by Same
let rec f : int = (fn a : int ⇒ a) in a end ≡ let rec f : int = (fn b : int ⇒ b) in b end by Same //! wrong-rule
case c of inl (a : int) ⇒ a | inr (b : int) ⇒ b; b ≡ (case c of inl (b : int) ⇒ b | inr (a : int) ⇒ a); b by Same
case c of inl (a : int) ⇒ a | inr (b : int) ⇒ a ≡ case c of inl (d : int) ⇒ d | inr (b : int) ⇒ d by Same //! wrong-rule
case inl skip of inl (a : int) ⇒ a; b | inr (b : int) ⇒ b ▷ skip; b by Left",
    );
}

#[test]
fn sub_sorts_and_contexts_share_the_tree() {
    expect_in(
        SUMS,
        "both (a. skip) (b. inl skip) value by Value
both (a. a) (b. skip) value by Value //! wrong-rule
case skip; c of inl (a : int) ⇒ a | inr (b : int) ⇒ b ▷ case c of inl (d : int) ⇒ d | inr (d : int) ⇒ d by Seq",
    );
}

#[test]
fn a_triangle_has_its_ascii_spelling_unless_that_is_taken() {
    expect_in(SUMS, "skip; a |> a by Seq\nskip; a |>* a by auto");
    let taken = format!("{SUMS}token ≡ also |>\n");
    expect_in(&taken, "a |> a by Same");
}

#[test]
fn a_prime_and_an_empty_list_are_printed_as_declared() {
    let definition = "language own\nsyntax\n  a : Name = name\n  l : Label ::= 'a\n  Γ : Names = list of Name\n  \
        Names += ∅  means ε  (printed)\njudgement has  Γ ⊢ l\nrules\n  ∅ ⊢ l\n  ----- Drop\n  a ⊢ l\n";
    expect_in(definition, "b ⊢ 'c by Drop //! missing-premise | `∅ ⊢ 'c`");
    expect_in(&definition.replace("(printed)", ""), "b ⊢ 'c by Drop //! missing-premise | `⊢ 'c`");
}

#[test]
fn dots_between_like_items_get_a_warning() {
    expect_warning("syntax\n  Exp += {x1 = e1, ..., xk = ek}", "definition-grammar", "Item ::= x = e");
    assert!(warnings("syntax\n  Exp += [e1 ... e2] | {e, ...} | <e1, \"...\", ek>").is_empty());
}

#[test]
fn an_equation_that_lets_a_bound_name_out_gets_a_warning() {
    let function = |result: &str| format!("function f(Exp) : Exp\n  f(`both (x. e1) (y. e2)`) = {result}");
    expect_warning(&function("x"), "definition-binder", "is `x`, but");
    expect_warning(&function("e2"), "definition-binder", "is `x`, but");
    assert!(warnings(&function("`both (y. e2) (x. e1)`")).is_empty());
}
