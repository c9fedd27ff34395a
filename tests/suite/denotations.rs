//! `(denotes …)`: a definition says what its operators mean to Z3.

use hence::Checker;

use crate::support::{diagnostics, expect_in};

const WORDS: &str = "language words
syntax
  n  : Num  = natural
  x  : Var  = name
  f  : Fun  = name
  es : Args = list of Exp separated by \",\"
  e  : Exp  ::= n | x | add(e, e)  (denotes sum) | sub(e, e)  (denotes difference) | neg(e)  (denotes negation)
              | pow(e, e)  (denotes power) | e + e  (left 1, denotes product) | e - e  (left 1, denotes nothing)
              | quo(e, e)  (denotes quotient) | rem(e, e)  (denotes remainder) | ite(A, e, e)  (denotes choice)
              | get(e, e)  (denotes cell) | put(e, e, e)  (denotes update) | apply f to [es]  (denotes call)
  r  : Rel  ::= eq  (denotes equal, bare) | ne  (denotes unequal) | lt  (denotes less) | gt  (denotes greater)
              | le  (denotes atmost) | ge  (denotes atleast)
  A  : Assn ::= e r e | no(A)  (denotes not) | both(A, A)  (denotes conjunction) | either(A, A)  (denotes disjunction)
              | imp(A, A)  (denotes implication) | iff(A, A)  (denotes equivalence)
              | all x: A  (binds x in A, denotes forall) | some x: A  (binds x in A, denotes exists)
judgement truth  A holds
rules
  --- Z   where valid(A)
  A holds
";

#[test]
fn each_stated_meaning_is_the_one_that_z3_gets() {
    let cases = [
        ("add(2, 3) eq 5", "add(2, 3) eq 6"),
        ("sub(5, 3) eq 2", "sub(3, 5) eq 2"),
        ("add(neg(2), 2) eq 0", "neg(2) eq 2"),
        ("pow(2, 3) eq 8", "pow(3, 2) eq 8"),
        ("2 + 3 eq 6", "2 + 3 eq 5"),
        ("quo(7, 2) eq 3", "quo(7, 2) eq 1"),
        ("rem(7, 2) eq 1", "rem(7, 2) eq 3"),
        ("ite(1 lt 2, 3, 4) eq 3", "ite(1 lt 2, 3, 4) eq 4"),
        ("get(put(a, 1, 2), 1) eq 2", "get(put(a, 1, 2), 2) eq 1"),
        ("apply max to [1, 2] eq 2", "apply max to [1, 2] eq 1"),
        ("both(1 ne 2, 2 ne 1)", "1 ne 1"),
        ("1 lt 2", "1 lt 1"),
        ("2 gt 1", "1 gt 1"),
        ("both(1 le 1, 1 le 2)", "2 le 1"),
        ("both(1 ge 1, 2 ge 1)", "1 ge 2"),
        ("no(1 eq 2)", "both(1 eq 1, 1 eq 2)"),
        ("either(1 eq 1, 1 eq 2)", "either(1 eq 2, 1 eq 2)"),
        ("imp(1 eq 2, 1 eq 1)", "imp(1 eq 1, 1 eq 2)"),
        ("iff(1 eq 2, 1 eq 2)", "iff(1 eq 2, 1 eq 1)"),
        ("all k: k eq k", "all k: k eq 1"),
        ("some k: k eq 1", "some k: k ne k"),
    ];
    let proofs = cases.iter().enumerate().map(|(at, (right, wrong))| {
        format!("proof a{at}\n  {right} holds   by Z\nproof b{at}\n  {wrong} holds   by Z  //! false-implication\n")
    });
    expect_in(WORDS, &proofs.collect::<String>());
    expect_in(WORDS, "proof p\n  1 - 1 eq 0 holds   by Z  //! type | no meaning\n");
}

#[test]
fn a_meaning_that_does_not_fit_its_alternative_is_refused() {
    let cases = [
        ("Exp += e ⊕ e  (denotes summ)", "definition-name", "there is no meaning `summ`"),
        ("Exp += twice e  (denotes sum)", "definition-grammar", "has 2 operands, not 1"),
        ("Assn += every x: A  (denotes forall)", "definition-grammar", "binds its first hole"),
        ("Exp += let x in e  (binds x in e, denotes sum)", "definition-grammar", "binds no name"),
        ("Exp += e1 ⊕ e2  means add(e1, e2)  (denotes sum)", "definition-grammar", "one operator"),
        ("Assn += add(A, A)  (denotes disjunction)", "definition-grammar", "same tokens denotes `sum`"),
    ];
    for (item, code, words) in cases {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("own.lang"), WORDS).unwrap();
        let text = format!("language \"own.lang\"\nextend\n  syntax\n    {item}\n");
        let report = Checker::new().check_text(folder.path().join("test.proof"), &text);
        let found: Vec<_> = diagnostics(&report).map(|own| (own.line, own.code, own.message.contains(words))).collect();
        assert_eq!(found, [(4, code, true)], "{item}");
    }
}

#[test]
fn the_word_may_still_be_a_keyword() {
    expect_in(
        "language own\nsyntax\n  e : Exp ::= zero | (denotes e)\njudgement ok  e ok\nrules\n  --- Ok\n  e ok\n",
        "proof p\n  (denotes zero) ok   by Ok\n",
    );
}
