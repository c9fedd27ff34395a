//! The commands beyond IMP's, and programs in an instructor's extension.

use crate::support::{check, expect};

#[track_caller]
fn hoare(items: &str) {
    expect(&format!("language hoare{items}"));
}

#[test]
fn several_targets_are_assigned_at_once() {
    hoare(
        "
program rotate  //= valid
  { x = 1 and y = 2 and z = 3 } x, y, z := y, z, x + y { x = 2 and y = 3 and z = 3 }
program not-in-turn
  { x = 1 and y = 2 } x, y := y, x { x = y }  //! postcondition | at the end: x = 2, y = 1
program cells  //= valid
  { a[i] = 1 and a[j] = 2 } a[i], a[j] := a[j], a[i] { a[i] = 2 and a[j] = 1 }
program index-first  //= valid
  { i = 0 } i, a[i] := 5, 7 { a[0] = 7 and i = 5 }
program one-short
  { true } x, y, z := 1, 2 { true }  //! side-condition | one value
",
    );
}

#[test]
fn a_for_loop_knows_its_bounds_and_keeps_them() {
    hoare(
        "
program count  //= valid
  [ true ] s := 0; for i := 1 to n invariant { s = i - 1 } do s := s + 1 [ s = max(n, 0) ]
program bounds-are-known  //= valid
  { true } for i := 2 to n invariant { true } do assert 2 <= i <= n { true }
program entry
  { true } s := 0; for i := 1 to n invariant { s = i } do s := s + 1 { true }  //! invariant | on entry: i = 1, s = 0
program empty-range
  { true } s := 0; for i := 1 to n invariant { s = i - 1 } do s := s + 1 { s = n }  //! postcondition | n = -1
program counter
  [ true ] for i := 0 to 1 invariant { true } do (x := 1; i := 0) [ true ]  //! side-condition | counter `i`
program inner-counter
  [ true ] for i := 0 to 9 invariant { true } do for i := 0 to 1 invariant { true } do skip [ true ]  //! side-condition | counter
program bound
  [ true ] for i := 0 to a[0] invariant { true } do a[i] := 9 [ true ]  //! side-condition | bounds
",
    );
}

#[test]
fn repeat_runs_its_body_first() {
    hoare(
        "
program once  //= valid
  { true } repeat invariant { true } y := 1; x := x - 1 until x < 0 { y = 1 and x < 0 }
program again
  { x > 0 } repeat invariant { x > 0 } x := x - 2 until x = 0 { true }  //! invariant | after the round: x = -1
program ends  //= valid
  [ true ] repeat invariant { true } variant { x } x := x - 1 until x <= 0 [ x <= 0 ]
program endless
  [ true ] repeat invariant { true } variant { x } x := x - 1 until x = 0 [ true ]  //! variant | below 0
",
    );
}

#[test]
fn assert_assume_and_havoc() {
    let text = "language hoare
program keeps  //= valid
  { x = 1 and y = 2 } assert x > 0; assert y > x { x + y = 3 }
program one-error
  { true } assert x > 0;  //! assertion | can be false | x = 0
  assert x >= 0 { x > 0 }
program supposes  //= valid
  { true } havoc x; assume x > y { x >= y }
program forgets
  { x = 1 and y = 1 } havoc x { y = 1 and x = 1 }  //! postcondition | at the end: x =
proof in-a-tree  //= valid
  {false ⇒ x = 1} assume false {x = 1}  by Assume
";
    expect(text);
    let assumes: Vec<_> = check(text).proofs.iter().map(|proof| proof.assumes.concat()).collect();
    assert_eq!(assumes, ["", "", "`assume x > y`", "", "`assume false`"]);
}

#[test]
fn a_free_choice_must_work_either_way() {
    hoare(
        "
program either  //= valid
  { true } if * then x := 1 else x := 2; if * then x := x + 1 { 1 <= x <= 3 }
program not-the-first
  { true } if * then x := 1 else x := 2 { x = 1 }  //! postcondition | x = 2
program overlap
  { true } if x >= 0 -> r := 1 [] x <= 0 -> r := 2 [] x = 5 -> r := 3 fi { r < 3 }  //! postcondition | x = 5
program partial-if  //= valid
  { true } if x > 0 -> skip fi { x > 0 }
program total-if
  [ true ] if x > 0 -> skip fi [ true ]  //! assertion | all of these guards | x = 0
program sorts  //= valid
  [ true ] do invariant { true } variant { if x > y then 1 else 0 } x > y -> x, y := y, x od [ x <= y ]
program second-branch
  { x = 0 } do invariant { x >= 0 } x > 5 -> x := 0 [] x < 2 -> x := x - 1 od { true }  //! invariant | x = -1
",
    );
}

#[test]
fn truth_values_and_matrices() {
    hoare(
        "
program search  //= valid
  { n >= 0 } found := false; i := 0;
  while i < n and not found invariant { 0 <= i <= n and (found <==> exists k. 0 <= k < i and a[k] = v) }
  do found, i := a[i] = v, i + 1
  { found ==> exists k. a[k] = v }
program flipped
  { up } up := not up { up }  //! postcondition | at the end: up = false
program mixed
  { true } x := true; y := x + 1 { true }  //! type | `x`
program same-cell
  { m[j][i] = 5 } m[i][j] := 1 { m[j][i] = 5 }  //! postcondition
",
    );
}

#[test]
fn a_variant_may_have_several_components() {
    hoare(
        "
program falls  //= valid
  [ y >= 0 ] while x > 0 invariant { y >= 0 } variant { x, y } do
    if y > 0 then (y := y - 1; { y >= 0 } skip) else (x := x - 1; y := 9)
  [ true ]
program wrong-order
  [ y >= 0 ] while x > 0 invariant { y >= 0 }
    variant { y, x }  //! variant | after the round: x = 0, y = 9
  do if y > 0 then y := y - 1 else (x := x - 1; y := 9) [ true ]
program second-has-no-floor
  [ true ] while x > 0 invariant { true } variant { x, y } do y := y - 1 [ true ]  //! variant | below 0
",
    );
}

#[test]
fn old_is_the_value_at_the_start() {
    hoare(
        "
program doubles  //= valid
  { true } x := 2 * x; a[0] := x { a[0] = 2 * old(x) and forall k. k > 0 ==> a[k] = old(a[k]) }
program changed
  { true } x := x + 1 { x = old(x) }  //! postcondition | at the end: x = 1
program only-in-an-invariant  //= valid
  { true } while x > 9 invariant { x <= old(x) } do x := x - 1 { x <= 9 }
proof cited  //= valid
  { true } while x > 9 do x := x - 1 { x <= 9 }  by only-in-an-invariant
program truth-value  //= valid
  { true } up := not up { up <==> not old(up) }
function old(n) = n + 1
program a-function  //= valid
  { true } skip { old(x) = x + 1 }
",
    );
}

#[test]
fn a_loop_takes_its_invariant_from_beside_it() {
    hoare(
        "
program first  //= valid
  { x = 0 and n >= 0 } while x < n do ({ x <= n } x := x + 1) { x = n }
program last  //= valid
  { x = 0 and n >= 0 } while x < n do (x := x + 1 { x <= n }) { x = n }
program too-weak
  { x = 0 } while x < n do (x := x + 1 { x >= 0 })
  { x = n }  //! postcondition | at the end of its body, on line 7
",
    );
}

#[test]
fn a_justification_names_the_rule() {
    hoare(
        "
program right  //= valid
  { x = 5 }
  { x + 1 > 0 }  Implied
  x := x + 1
  { x > 0 }      Assignment
program equivalent
  { x >= 0 }
  x := x + 1
  { x > 0 }      Assignment  //! wrong-result | needs `x + 1 > 0`
program implied
  { x + 1 > 0 }
  x := x + 1
  { x > 0 }      Implied  //! wrong-rule | needs `Assign`
program no-command
  { x > 1 }
  { x > 0 }      Assignment  //! wrong-rule | no command above
  skip { true }
program a-step-left-out
  { x >= 0 }
  while x > 0 do x := x - 1
  { x <= 0 }     Partial-while  //! wrong-result | gives `x >= 0 and not x > 0`
",
    );
}

#[test]
fn a_hole_at_the_start_shows_the_weakest_precondition() {
    hoare(
        "
program steps  //= incomplete
  { ? } x := x + 1; x := 2 * x { x > 10 }  //! hole | is `2 * x > 8`
program swap  //= incomplete
  { ? } x := x + y; y := x - y; x := x - y { x = A and y = B }  //! hole | is `y = A and x = B`
program branches  //= incomplete
  { ? } if x > 0 then y := x else y := 0 { y > 3 }  //! hole | is `(x > 0 => x > 3) and x > 0`
program cell  //= incomplete
  { ? } a[i] := v; x := old(x) + 1 { a[i] = 0 and x > old(x) }  //! hole | is `v = 0`
",
    );
    let looping = check("language hoare\nprogram p\n { ? } while x > 0 invariant { true } do skip { true }");
    assert_eq!(looping.proofs[0].diagnostics[0].help, None);
}

#[test]
fn a_branch_that_is_never_taken_gets_a_warning() {
    hoare(
        "
program dead  //= valid
  { x > 0 } if x >= 0 then y := 1 else
    if y > 0 then y := 2 else y := 3  //! unsatisfiable | never taken
  { y = 1 }
program no-else  //= valid
  { x > 0 } if x >= 0 then y := 1 { y = 1 }
",
    );
}

#[test]
fn a_hint_names_the_outer_guard_that_an_inner_invariant_forgot() {
    hoare(
        "
program nested
  { n >= 0 } i := 0;
  while i < n invariant { i <= n } do (  //! invariant | `i < n` is true throughout the loop on line 5
    while j > 0 invariant { i <= n } do j := j - 1;
    i := i + 1
  ) { i = n }
",
    );
}

#[test]
fn an_extension_gets_programs_from_its_rules() {
    hoare(
        "
extend
  syntax
    Com += twice C | swap x z | step x upto e do C (prefix 3) | abort | guess x | floyd x
  rules
    {A} C; C {B}
    --------------- Twice
    {A} twice C {B}

    {A} x, z := z, x {B}
    -------------------- Swap
    {A} swap x z {B}

    {x < e ∧ A} C; x := x + 1 {A}
    ---------------------------------- Step
    {A} step x upto e do C {x ≥ e ∧ A}

    ------------------ Abort
    {true} abort {false}

    ------------------------------ Guess
    {∀x. x ≥ 0 ⇒ A} guess x {A}

    --------------------- Floyd
    {A} floyd x {∃x. A}
program composed  //= valid
  { x = 1 and y = 0 } twice x := 2 * x; swap x y { true }
program counted  //= valid
  { i = 0 and s = 0 and n >= 0 } step i upto n invariant { s = 2 * i and i <= n } do s := s + 2 { s = 2 * n }
program miscounted
  { i = 0 and s = 0 } step i upto n invariant { s = i } do s := s + 2 { true }  //! invariant | after a round
program stops  //= valid
  { true } guess x; if x > 3 then abort { 0 <= x <= 3 }
program guessed
  { true } guess x { x > 0 }  //! postcondition | x = 0
program forwards
  { true } floyd x { true }  //! annotation | cannot use `floyd x`
",
    );
}

#[test]
fn safe_code_stays_in_range() {
    expect(
        "language hoare/safe
program clear  //= valid
  [ true ] for i := 0 to length(a) - 1 invariant { 0 <= i } do a[i] := 0 [ true ]
program one-too-far
  [ true ] for i := 0 to length(a) invariant { true } do a[i] := 0 [ true ]  //! assertion | out of range
program replaced
  [ true ] for i := 0 to length(a) - 1 invariant { true } do a := b [ true ]  //! side-condition | bounds
program a-cell
  [ length(a) = 1 ] for i := 0 to a[0] invariant { length(a) = 1 } do a[0] := 9 [ true ]  //! side-condition | bounds
program guarded  //= valid
  { true } if y != 0 and x / y > 0 then x := x % y { true }
program divides
  { true } if x / y > 0 then skip { true }  //! assertion | a divisor can be zero | y = 0
procedure fill(a[], n)  //= valid
  [ n <= length(a) ] for i := 0 to n - 1 invariant { n <= length(a) } do a[i] := 1 [ true ]
program keeps-the-length  //= valid
  [ length(b) = 3 ] fill(b, 2); b[2] := 0 [ length(b) = 3 ]
procedure swaps(a[], b[])
  [ true ] a := b [ true ]  //! postcondition | length
",
    );
}
