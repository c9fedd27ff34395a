//! What newcomers write by habit. Each slip is named, and gets no advice where that would not mend it.

use crate::support::{check, diagnostics, expect};

#[test]
fn a_line_that_is_no_step_is_told_what_it_should_be() {
    expect(
        "language while
proof one  //= valid
  <1, []> => 1 by B-Num
proof chain
  <x := 1; skip, []>  //! layout | `trace`
  -> <skip; skip, [x = 1]>
  -> <skip, [x = 1]>
proof abbreviation
  <1, []> => 1 by B-Num
let s1 = [x = 1]  //! layout | `def s1 = …`
proof indented-def
  def s2 = []  //! layout | column 1
  <1, s2> => 1 by B-Num
proof comment
  # my answer  //! layout | `//`
  <1, []> => 1 by B-Num
proof side-condition
  <x, [x = 1]> => 1 by B-Loc
    s(x) = 1  //! layout | side condition
proof underscores
  ____________ B-Num  //! layout | not a bar
  <1, []> => 1
proof name-first
  (B-Num) ------------  //! layout | after the bar
  <1, []> => 1
proof ended
  <1, []> => 1 by B-Num
  QED.  //! layout | leave out `QED.`
proof cited
  <x := 1, []> => [x = 1] by B-Assign
    one  //! layout | `by one`
language hoare
proof no-rules
  { true } x := 2 { x = 2 }  //! layout | `program`
proof brace
  { x > 1 } skip { x > 0 } by Conseq
    { x > 0 skip { x > 0 } by Skip  //! syntax | brackets do not match",
    );
}

#[test]
fn a_heading_or_a_rule_is_named_in_one_word() {
    expect(
        "language exp
proof Question 1 (a)  //! syntax | `Question-1-a`
  1 => 1 by B-Num
trace t 1  //= valid
  + 2 -> 3
proof two
  1 => 1 by B-Num, B-Add  //! layout | one rule
proof wordy
  1 => 1 by rule B-Num  //! layout | just `by B-Num`
proof spaced
  1 => 1 by B Num  //! layout | no spaces
proof drawn  //= valid
  ------ by B-Num
  1 => 1
proof drawn-with-a-condition
  ---------- S-Add (5 = 2 + 3)  //! layout | side condition
  2 + 3 -> 5
proof leaf-with-no-bar
  2 + 3 -> 5 (S-Add)  //! syntax | every rule has a bar
  ------------------------- S-Left
  (2 + 3) + 1 -> 5 + 1",
    );
}

#[test]
fn what_is_in_the_wrong_place_is_found() {
    expect(
        "Name: A. Student  //! unknown-language | before the `language` line
language while
proof early
  <2, []> => 2 by later  //! unknown-rule | later in the file
proof later
  <2, s> => 2 by B-Num  //! syntax | `def s` comes later
def s = []
proof too-shallow
  <x := 1 + 2, s> => [x = 3] by B-Assign  //! extra-premise
    <1 + 2, s> => 3 by B-Add  //! missing-premise | line 12
      <1, s> => 1 by B-Num
    <2, s> => 2 by B-Num
proof too-deep
  <1 + 2, s> => 3 by B-Add  //! missing-premise | line 16
    <1, s> => 1 by B-Num  //! extra-premise
      <2, s> => 2 by B-Num",
    );
}

#[test]
fn a_foreign_notation_is_translated() {
    expect(
        "language while
<x = 2, []> => [x = 2] by auto  //! syntax | `:=` for `=`
<x == 2, [x = 2]> => true by auto  //! syntax | `=` for `==`
<x >= 2, [x = 2]> => true by auto  //! syntax | no operator `>=`
<while x < 1 do { x := 1 }, [x = 2]> => [x = 2] by auto  //! syntax | no `{ … }`
<while x < 1 do x := 1 od, [x = 2]> => [x = 2] by auto  //! syntax | no `od`
language lambda
Γ ⊢ 1 : int by Ty-Int  //! syntax | `Γ` is not defined
|- \\x:int. x : int -> int by auto  //! syntax | `lambda-typed`
(\\x. \\y. x) y ->_L \\y. y by S-CBN  //! wrong-result | `y` should stay free
language hoare
lemma e : 2x = x + x  //! syntax | a product
lemma h : x = x, y = y  //! syntax | `and` for `,`
lemma i : forall k: k = k  //! syntax | `.` for `:`
|- { true } skip { true } by Skip  //! syntax | leave out the `|-`
x > 1 ==> x > 0 by Logic  //! syntax | `|= …`",
    );
}

#[test]
fn no_translation_is_offered_that_would_not_be_read() {
    let report = check("language exp\n4 mod 2 => 0 by auto\n2x => 2 by auto\n1 + { 1 } + => 1 by auto");
    let helps: Vec<&str> = diagnostics(&report).map(|fault| fault.help.as_deref().unwrap_or_default()).collect();
    assert_eq!(helps.len(), 3);
    assert!(
        helps.iter().all(|help| !["`%`", "product", "round brackets"].iter().any(|word| help.contains(word))),
        "{helps:?}"
    );
}

#[test]
fn no_cause_is_named_that_only_looks_likely() {
    for (text, advice) in [
        ("language hoare\nlemma a : x > 0 | x <= 0", "abs"),
        ("language hoare\nlemma a : 0x10 = 16", "product"),
        ("language hoare\nprogram a\n  { true } if whole > > 0 then skip { true }", "did you mean"),
        ("language lambda\n(\\y. y) x ->_L \\x. 1 by S-CBN", "captured"),
        ("language beta\n(λy. y) y ((λz. z) w) → (λy. y) w by auto", "captured"),
        ("language while\n<1, s> => 1 by B-Num\nlanguage imp\ndef s = []", "comes later"),
    ] {
        let report = check(text);
        let [fault] = diagnostics(&report).collect::<Vec<_>>()[..] else { panic!("{text}") };
        assert!(!fault.help.as_deref().unwrap_or_default().contains(advice), "{fault:?}");
    }
}

#[test]
fn a_program_is_told_of_its_keywords_and_its_end() {
    expect(
        "language hoare
program a
  { true } whlie x < 1 invariant { true } do x := 1 { true }  //! syntax | `while`
program b
  { true } while x < 1 invarient { true } do x := 1 { true }  //! syntax | `invariant`
program c
  { true } if x < 1 then x := 1 esle x := 2 { true }  //! syntax | did you mean `else`
program e
  { true } x := 2 { x = 2  //! syntax | never closed
program f
  { true } x := 2 { x = 2 } by Assign  //! syntax | names no rules
proof three-premises
  { 1 = 1 } x := 1; y := x; z := y { z = 1 } by Seq  //! wrong-premise | takes 2 premises, and this step has 3
    { 1 = 1 } x := 1 { x = 1 } by Assign
    { x = 1 } y := x { y = 1 } by Assign
    { y = 1 } z := y { z = 1 } by Assign
proof partial-under-total
  [ true ] skip [ true ] by Conseq  //! wrong-premise | another kind of judgement
    { true } skip { true } by Skip",
    );
}

#[test]
fn a_caret_that_could_be_a_conjunction_gets_a_warning() {
    expect(
        "language hoare
def I = x > 0 ^ y > 0  //! ambiguous | a power
program annotated  //= valid
  { x > 1 ^ y > 0 } skip { true }  //! ambiguous | `and`
proof tree  //= valid
  { x < 1 ^ y < 2 } skip { x < 1 ^ y < 2 } by Skip  //! ambiguous
lemma stated : x < 1 ^ y < 2 ==> true  //! ambiguous
program powers  //= valid
  { y = 2 ^ k } skip { true }
program close-up  //= valid
  { 1 <= 2^k <= n } skip { true }
program beside-a-conjunction  //= valid
  { 1 <= 2 ^ k <= n and k > 0 } skip { true }",
    );
}

#[test]
fn a_short_keyword_is_suggested_even_if_the_text_has_other_slips() {
    expect(
        r"language lambda
proof once
  |- 1 : Int by auto  //! syntax | `int` for `Int`
proof twice
  |- \y. y : Int -> Int by auto  //! syntax | `int` for `Int`
proof two-words
  |- \y. 1 : INT -> Bool by auto  //! syntax | `int` for `INT`",
    );
}

#[test]
fn a_captured_variable_is_named_wherever_the_redex_is() {
    crate::support::expect(
        "language beta
trace alone
  (λx. λy. x) y
    → λy. y   //! wrong-transition | `y` should stay free, but is captured
proof searched
  (λx. λy. x) y → λy. y by auto   //! wrong-transition | captured
trace free-beside-it
  y ((λx. λy. x) y)
    → y (λy. y)   //! wrong-transition | captured
trace bound-further-out
  λy. (λx. λy. x) y
    → λy. λy. y   //! wrong-transition | captured
trace one-of-two-redexes
  (λx. λy. x) y ((λz. z) w)
    → (λy. y) ((λz. z) w)   //! wrong-transition | captured
language contexts
trace in-a-context
  (λx. λy. x) (λz. y) 1
    → (λy. λz. y) 1   //! wrong-transition | captured",
    );
}

#[test]
fn a_truth_value_is_named_in_a_language_that_has_none() {
    crate::support::expect_in(
        "language own
syntax
  P : Proc ::= nil | env
judgement clean P clean
judgement dirty P dirty
function has(Proc) : any
  has(`env`) = true
  has(P) = false
rules
  ---- Clean where has(P) = false
  P clean

  ---- Dirty where has(P) = true
  P dirty
",
        "env clean by Clean   //! side-condition | is `true`\nnil dirty by Dirty   //! side-condition | is `false`",
    );
}
