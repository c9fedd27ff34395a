//! Procedures, their contracts and their calls.

use crate::support::{check, expect};

#[track_caller]
fn hoare(items: &str) {
    expect(&format!("language hoare{items}"));
}

#[test]
fn a_caller_knows_the_contract_and_keeps_the_rest() {
    hoare(
        "
procedure larger(x) returns r  //= valid
  [ x >= 0 ] t := 1; x := x + t; r := x [ r > x ]
program keeps  //= valid
  [ t = 7 and x = 2 and r = 0 ] y := larger(x + 1); x := larger(x); larger(0) [ t = 7 and r = 0 and y > 3 and x > 2 ]
program not-the-body
  { true } y := larger(1) { y = 2 }  //! postcondition | y =
program precondition
  { true } y := larger(x) { true }  //! assertion | this call | x = -1
program inside-an-expression
  { true } y := larger(1) + 1 { true }  //! syntax | a command of its own
program too-many
  { true } y := larger(1, 2) { true }  //! side-condition | one argument for each
procedure start(x) returns r
  { true } x := 0; r := 0 { r = x }  //! postcondition | at the end: r = 0
",
    );
}

#[test]
fn an_array_is_passed_by_reference_and_only_once() {
    hoare(
        "
procedure set(a[], b[], i)  //= valid
  [ true ] a[i] := b[i] [ a = old(a)[i ↦ old(b)[i]] and b = old(b) ]
program crossed  //= valid
  [ a[0] = 1 and b[0] = 2 and c[0] = 3 ] set(b, a, 0); set(a, c, b[0] - 1) [ a[0] = 3 and b[0] = 1 and b[1] = old(b[1]) ]
program changes
  [ a[0] = 1 ] set(a, b, 0) [ a[0] = 1 ]  //! postcondition
program twice
  [ true ] set(a, a, 0) [ true ]  //! side-condition | only once
program no-variable
  [ true ] set(a[0 ↦ 1], b, 0) [ true ]  //! side-condition | must be a variable
program no-result
  [ true ] x := set(a, b, 0) [ true ]  //! side-condition | returns no value
program a-bound
  [ true ] for i := 0 to a[0] invariant { true } do set(a, b, i) [ true ]  //! side-condition | bounds
program old-in-an-annotation  //= valid
  [ true ] set(a, b, 0) [ a[1] = old(a)[1] ]; skip [ true ]
",
    );
}

#[test]
fn a_contract_mentions_only_the_parameters_and_the_result() {
    hoare(
        "
procedure global(x)
  { g > 0 } skip { true }  //! declaration | `g`
procedure early(x) returns r
  { r > 0 } skip { r > 0 }  //! declaration | `r`
procedure local(x)
  { true } t := 1 { t = 1 }  //! declaration | `t`
procedure measure(x)
  [ true ] decreases { k } k := k - 1; measure(x) [ false ]  //! declaration | `k`
procedure twin(x) returns x  //! duplicate
  { true } skip { true }
program caller
  { true } local(1) { true }  //! syntax | until its definition is mended
",
    );
}

#[test]
fn recursion_ends_by_its_measure() {
    hoare(
        "
procedure ackermann(m, n) returns r  //= valid
  [ m >= 0 and n >= 0 ] decreases { m, n }
  if m = 0 then r := n + 1 else if n = 0 then r := ackermann(m - 1, 1)
  else (r := ackermann(m, n - 1); r := ackermann(m - 1, r))
  [ r > 0 ]
procedure across(n)  //= valid
  [ true ] decreases { n }
  for i := 1 to n invariant { true } do across(n - 1) [ true ]
procedure spin(n)  //= valid
  { true } spin(n) { false }
procedure level(n)
  [ true ] decreases { n }
  if n > 0 then level(n) [ true ]  //! variant | does not fall at this call
procedure sink(n)
  [ true ] decreases { n } sink(n - 1) [ false ]  //! variant | below 0
procedure raised(n)
  [ true ] decreases { n } if n > 0 then (n := n + 1; raised(n - 1)) [ true ]  //! variant
procedure bare(n)  //! hole | no measure
  [ true ] if n > 0 then bare(n - 1) [ true ]
program needs-an-end
  [ true ] spin(1) [ true ]  //! side-condition | does not say that the call ends
",
    );
}

#[test]
fn a_call_is_no_better_than_its_procedure() {
    let text = "language hoare
procedure wrong(x) returns r
  { true } r := x { r > x }  //! postcondition
program trusts-it  //! citation | `wrong`, which is invalid
  { true } y := wrong(1) { y > 1 }
procedure open(x) returns r  //= incomplete
  { true } r := x; { ? } skip { r > x }  //! hole
program waits  //! citation | incomplete
  { true } y := open(1) { y > 1 }
procedure cheats()  //= valid
  { true } assume false { false }
program inherits  //= valid
  { true } cheats() { false }
program unnamed  //= valid
  { true } ⟨any () returns {true} {false}⟩() { false }
";
    expect(text);
    let report = check(text);
    let verdicts: Vec<_> = report.proofs.iter().map(|proof| proof.verdict.to_string()).collect();
    assert_eq!(verdicts[..4], ["invalid", "invalid", "incomplete", "incomplete"]);
    assert_eq!(report.proofs[5].assumes, ["`assume false`"]);
    assert_eq!(report.proofs[6].assumes.len(), 1);
}

#[test]
fn a_tree_may_call_a_procedure() {
    hoare(
        "
procedure succ(x) returns r  //= valid
  { x > 0 } r := x + 1 { r = x + 1 }
proof call  //= valid
  {n > 0 ∧ ∀v. v = n + 1 ⇒ v > 1} y := succ(n) {y > 1}   by Call
proof no-assignment
  {true} y := succ(n) {true}   by Assign  //! wrong-rule
",
    );
}
