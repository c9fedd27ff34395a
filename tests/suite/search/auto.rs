//! `by auto`: what it finds, and what it says when there is nothing to find.

use super::expect_briefly;
use crate::support::expect;

#[test]
fn it_runs_programs_and_explores_interleavings() {
    expect(
        "language while-par
def P = x := 0 par (x := 1; x := x + 1)
proof zero  //= valid
  <P, []> ->* <skip, [x = 0]> by auto
proof one  //= valid
  <P, []> ->* <skip, [x = 1]> by auto
proof three
  <P, []> ->* <skip, [x = 3]> by auto  //! wrong-transition | [x |-> 0] | [x |-> 1] | [x |-> 2]
language while
proof sum  //= valid
  <while i < 100 do (i := i + 1; s := s + i), [i = 0, s = 0]> => [i = 100, s = 5050] by auto
language hoare
proof consequence  //= valid
  {x = 1} x := x + 1 {x > 1} by auto",
    );
}

#[test]
fn it_says_what_the_rules_give_instead() {
    expect(
        "language while
proof number
  <2 * 3, []> => 5 by auto  //! no-derivation | give `6` here, not `5`
proof state
  <x := 1; y := 2, []> => [x = 1, y = 3] by auto  //! no-derivation | `y` should be `2`, not `3`
language lambda
proof type
  |- \\x. x : int by auto  //! no-derivation | `?1 -> ?1`",
    );
}

#[test]
fn it_says_where_evaluation_or_typing_fails() {
    expect(
        "language while
proof unset
  <x := 1; while x < 3 do x := y, []> => [] by auto  //! no-derivation | has no entry for `y`
proof endless
  <x := 1; while true do skip, []> => [x = 1] by auto  //! no-derivation | circle | while true do skip
language lambda
proof big
  1 + (tt + 2) =>_E 3 by auto  //! no-derivation | fails at `tt + 2 | a Num
proof small
  1 + (tt + 2) ->_E 3 by auto  //! wrong-transition | no rule applies to `tt + 2`
proof argument
  |- (\\x. x + 1) tt : int by auto  //! no-derivation | Ty-App needs `|- tt : int` | `bool`
proof occurs
  |- \\x. x x : int -> int by auto  //! no-derivation | needs `x : ?1 -> ?2 |- x : ?1`",
    );
}

#[test]
fn only_what_is_not_in_the_environment_is_generalised() {
    expect(
        "language copl/PolyTypingML4
proof twice  //= valid
  |- let id = fun x -> x in if id true then id 1 else 2 : int by auto
proof nested  //= valid
  |- let k = fun x -> let j = fun y -> x in j in k 1 true :: k 2 [] :: [] : int list by auto
proof recursive  //= valid
  |- let rec n = fun l -> match l with [] -> 0 | x :: r -> 1 + n r in n (1 :: []) + n (true :: []) : int by auto
proof names-in-the-goal  //= valid
  z : 'a1 |- let f = fun x -> z in f : 'a2 -> 'a1 by auto
proof parameter
  |- fun f -> let g = f in if g true then g 1 else 2 : (int -> int) -> int by auto  //! no-derivation
proof fixed
  z : 'a |- let y = z in y : int by auto  //! no-derivation | `'a`
proof monomorphic-recursion
  |- let rec f = fun x -> if f true then f 1 else true in 1 : int by auto  //! no-derivation
language copl/TypingML4
proof no-schemes
  |- let id = fun x -> x in if id true then id 1 else 2 : int by auto  //! no-derivation",
    );
}

#[test]
fn running_out_of_budget_is_not_a_refutation() {
    expect_briefly(
        "language while
proof endless  //= undecided
  <while true do x := x + 1, [x = 0]> => [x = 0] by auto  //! undecided | --budget
proof true-but-long  //= undecided
  <while x < 100000 do x := x + 1, [x = 0]> => [x = 100000] by auto  //! undecided
proof next-item-has-its-own  //= valid
  <while x < 100 do x := x + 1, [x = 0]> => [x = 100] by auto
language hoare
proof needs-an-invariant  //= undecided
  {x = 0} while x < 9 do x := x + 1 {x = 9} by auto  //! undecided",
    );
}

#[test]
fn an_endless_branch_does_not_hide_a_derivation() {
    expect_briefly(
        "language imp-choice
proof fair
  (while true do x := x + 1) or x := 7, [x = 0] => [x = 7] by auto
language copl/CompareNat1
proof left-recursive
  Z is less than S(S(S(Z))) by auto",
    );
}
