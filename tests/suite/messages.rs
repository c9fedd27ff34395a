//! Messages that name the cause of a fault, where a true but useless one is near at hand.

use crate::support::{check, diagnostics, expect};

/// The message and the help of each diagnostic.
fn said(text: &str) -> String {
    diagnostics(&check(text)).map(|it| format!("{}\n{}\n", it.message, it.help.as_deref().unwrap_or(""))).collect()
}

#[test]
fn a_step_that_no_context_would_mend_is_not_blamed_on_the_context() {
    expect(
        r"language lambda-typed
given D, E : Env
proof missing
  D, f : bool -> int |- f true : int by Ty-App  //! wrong-premise | f : bool -> int
    D |- true : bool by ?  //! hole
proof not-extended
  D |- \y:int. 1 : int -> int by Ty-Abs  //! wrong-premise | D, y : int
    D |- 1 : int by Ty-Int
proof another-body
  D |- \y:int. 1 : int -> int by Ty-Abs  //! wrong-premise
    E, y : int |- 2 : int by Ty-Int
proof may-be-the-same
  D |- \y:int. 1 : int -> int by Ty-Abs  //! arbitrary
    E, y : int |- 1 : int by Ty-Int",
    );
}

#[test]
fn a_search_that_no_context_would_help_says_where_it_fails() {
    expect(
        r"language lambda-typed
given D : Env
proof beside
  D |- y + true : int by auto  //! no-derivation | D |- tt : int
proof below
  D |- \z:int. (y + true) + y : int -> int by auto  //! no-derivation | z : int |- tt : int
proof wrong-argument
  D |- (\z:int. y) true : int by auto  //! no-derivation
proof may-hold
  D |- y + 1 : int by auto  //! arbitrary
language lambda
given M : Exp
trace another-result
  (\x. 0) M
  ->_E 1  //! wrong-transition
trace may-be-a-value
  (\x. 0) M
  ->_E 0  //! arbitrary",
    );
}

#[test]
fn a_misspelt_rule_is_matched_among_those_of_its_judgement() {
    expect(
        r"language lambda-typed
proof typing
  f : int -> int |- f 1 : int by T-App  //! unknown-rule | `Ty-App`
proof by-its-conclusion
  |- \x:int. x : int -> int by Ty-Aps.T  //! unknown-rule | `Ty-Abs.T`
proof nothing-near
  f : int -> int |- f 1 : int by S-CBW  //! unknown-rule | Ty-App could conclude",
    );
}

#[test]
fn the_reach_of_a_quantifier_is_blamed_only_if_brackets_would_mend_it() {
    expect(
        "language hoare
program before
  { forall k. 0 <= k < n ==> a[k] = 0 and x = 1 and y = 2 }
  z := x + y
  { z = 3 }  //! postcondition | bracket | ) and x = 1 and y = 2
program too-short
  { forall k. k > 0 ==> a[k] = 0 }
  skip
  { (exists k. k > 0) and a[k] = 0 }  //! postcondition | bracket
lemma whole : forall k. a[k] > 0 ==> a[3] > 0  //! false-implication | bracket
proof step
  |= forall k. a[k] > 0 ==> a[3] > 0 by Logic  //! false-implication | bracket",
    );
    let unmended = said("language hoare\nprogram p\n  { forall k. k < n ==> a[k] = 0 and x = 1 } skip { x = 2 }");
    assert!(unmended.contains("does not follow") && !unmended.contains("bracket"), "{unmended}");
}

#[test]
fn long_phrases_are_shown_only_where_they_differ() {
    let long = |middle| format!("(int -> int) -> (int -> {middle}) -> (int -> int) -> (int -> int) -> int");
    for reason in ["auto", "Ty-Look"] {
        let text = said(&format!("language lambda-typed\nf : {} |- f : {} by {reason}", long("bool"), long("int")));
        assert!(text.lines().next().unwrap().ends_with(" this with `bool` in place of `int`"), "{text}");
    }
    let short = said("language lambda-typed\nf : int -> bool |- f : int -> int by auto");
    assert!(short.contains("`int -> bool` here, not `int -> int`"), "{short}");
}
