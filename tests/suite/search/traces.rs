//! The lines of a trace, and the claim at its end.

use super::expect_briefly;
use crate::support::{check, expect};

#[test]
fn every_kind_of_arrow_and_layout_is_read() {
    expect(
        "language exp
trace single
  (3 + 7) + (8 + 1)
    -> 10 + (8 + 1)
    → 10 +
        9
    ->19
  normal
trace long
  (3 + 7) + (8 + 1)
    ->^0 (3 + 7) + (8 + 1)
    ->^2 10 + 9
    ->* 19
    →^* 19
  NORMAL
trace subscripts
  (1 + 1) + (2 + 2) + (3 + 3)
    ->_ch (1 + 1) + 4 + (3 + 3)
    ->^1_ch (1 + 1) + 4 + 6
    ->_ch^1 2 + 4 + 6
    ->*_ch 12
trace on-one-line: 1 + 2 + 3 -> 3 + 3 -> 6
trace at-the-margin
1 + 2 + 3 -> 3 + 3
-> 6
normal",
    );
}

#[test]
fn an_arrow_that_relations_share_follows_the_configuration() {
    expect(
        "language imp
def W = while true do skip
trace expression
  <1 + x, [x = 1]> -> <1 + 1, [x = 1]> -> <2, [x = 1]>
  normal
trace command
  <W, []> ->^3 <W, []>
  loops
trace an-abbreviation-is-no-variable
  <W, []>
  stuck  //! false-claim | C8",
    );
}

#[test]
fn a_wrong_step_shows_the_next_configurations() {
    expect(
        "language exp
trace order
  (3 + 7) + (8 + 1)
    -> (3 + 7) + 9  //! wrong-transition | next configuration is `10 + (8 + 1)`, by S-Left | a step of `->_ch`
    -> 10 + 9
trace choice
  (3 + 7) + (8 + 1)
    ->_ch 20  //! wrong-transition | `10 + (8 + 1)`, by S-Left | `3 + 7 + 9`, by S-Right
trace hasty
  1 + 2 + 3
    -> 6  //! wrong-transition | in 2 steps
trace idle
  1 + 2
    -> (1 + 2)  //! wrong-transition | the same configuration
trace over
  3
    -> 4  //! wrong-transition | has no transition | final
language while
trace state
  <x := 1, [x = 0, y = 0]>
    -> <skip, [x = 1, y = 1]>  //! wrong-transition | `y` should be `0`, not `1`
trace unset
  <x := y, []>
    -> <skip, [x = 0]>  //! wrong-transition | has no entry for `y`",
    );
}

#[test]
fn a_wrong_run_says_where_it_does_lead() {
    expect(
        "language exp
trace short
  1 + 2 + 3
    ->^1 6  //! wrong-transition | after 1 step it is at `3 + 3` | in 2 steps
trace long
  1 + 2 + 3
    ->^3 6  //! wrong-transition | no run from there is so long
trace elsewhere
  1 + 2 + 3
    ->* 7  //! wrong-transition | never reaches | ends in `6`
language while
trace endless
  <while true do skip, []>
    ->* <skip, []>  //! wrong-transition | no run from there ends",
    );
}

#[test]
fn only_the_wrong_line_is_blamed() {
    expect(
        "language exp
trace carried-on
  1 + 2 + 3
    -> 4 + 3  //! wrong-transition
    -> 7
  normal
trace slip-of-the-pen
  1 + 2 + 3
    -> 4 + 3  //! wrong-transition
    -> 6
trace two-mistakes
  1 + 2 + 3
    -> 4 + 3  //! wrong-transition
    -> 8      //! wrong-transition
trace slip-at-the-end
  1 + 2
    -> 3 + 0  //! wrong-transition
  normal
trace unreadable
  1 + 2 + 3 + 4
    -> 3 + + 4  //! syntax
    -> 6 + 4
    -> 11       //! wrong-transition",
    );
}

#[test]
fn a_step_may_give_its_own_derivation() {
    expect(
        "language exp
proof lemma
  10 + 9 ->* 19 by auto
trace right  //= valid
  (1 + 2 + 7) + (8 + 1)
    -> (3 + 7) + (8 + 1)   by S-Left { 1 + 2 + 7 -> 3 + 7 by S-Left { 1 + 2 -> 3 by S-Add } }
    -> 10 + (8 + 1)        by S-Left
         3 + 7
           -> 10           by S-Add
    -> 10 + 9              by auto
    ->* 19                 by lemma
trace wrong-rule
  1 + 2
    -> 3 by S-Mult  //! wrong-rule | S-Add
trace wrong-premise
  1 + 2 + 3
    -> 4 + 3        by S-Left
         1 + 2 -> 4 by S-Add  //! side-condition
trace no-premise
  1 + 2 + 3
    -> 3 + 3 by S-Left  //! missing-premise | no `by`
trace stray
  1 + 2
    -> 3 by S-Add {}
    1 => 1 by B-Num  //! layout
trace glued
  1 + 2
    -> 3by far by S-Add  //! layout | a space
trace first
  3 by S-Add  //! layout
  normal",
    );
}

#[test]
fn holes_leave_a_trace_incomplete() {
    expect(
        "language exp
trace reason  //= incomplete
  1 + 2
    -> 3 by ?  //! hole | S-Add
trace configuration  //= incomplete
  1 + 2 + 3
    -> ?  //! hole
    -> 6
trace unstarted  //= incomplete //! hole
  1 + 2
trace empty  //= incomplete //! hole",
    );
}

#[test]
fn a_trace_that_is_badly_laid_out_says_how() {
    expect(
        "language exp
trace mixed
  1 + 2 + 3
    -> 3 + 3
    ->_ch 6  //! wrong-transition | one relation
trace big-arrow
  1 + 2
    => 3  //! syntax | a transition starts with `->` or `->_ch`
trace misspelt
  1 + 2
    -> 3
  norml  //! syntax | `normal`, `stuck` or `loops`
trace letter
  1 + 2
    ->^k 3  //! syntax | numeral
trace headless
    -> 3  //! layout | starts with a configuration
trace cut-short
  1 + 2
    ->  //! layout | no configuration
language lambda
trace no-subscript
  (\\x. x) 1
    -> 1  //! syntax | `->` is not the arrow | `->_E` or `->_L`
language divides
trace none  //! declaration | no transition relation
  1",
    );
}

#[test]
fn a_trace_proves_its_run_and_its_length() {
    expect(
        "language exp
trace counted
  1 + 2 + 3 + 4 -> 3 + 3 + 4 ->^2 10
trace uncounted
  1 + 2 + 3 ->* 6
trace wrong
  1 + 2 -> 4  //! wrong-transition
proof run  //= valid
  1 + 2 + 3 + 4 ->* 10 by counted
proof length  //= valid
  1 + 2 + 3 + 4 ->^3 10 by counted
proof other-length
  1 + 2 + 3 + 4 ->^2 10 by counted  //! citation
proof unknown-length
  1 + 2 + 3 ->^2 6 by uncounted  //! citation
proof no-better  //= invalid
  1 + 2 ->* 4 by wrong  //! citation",
    );
    assert_eq!(check("language exp\ntrace t\n 1 + 2 + 3 + 4 -> 3 + 3 + 4 ->^2 10").proofs[0].steps, 2);
}

#[test]
fn normal_and_stuck_are_checked() {
    expect(
        "language arith
trace value  //= valid
  pred (succ 0) -> 0
  normal
trace stuck-is-normal  //= valid
  succ false
  normal
trace stuck  //= valid
  succ (iszero 0) -> succ true
  stuck
trace final
  succ 0
  stuck  //! false-claim | final
trace early
  pred (pred 0) -> pred 0
  normal  //! false-claim | `0`, by E-PredZero
language lambda
trace for-both-relations  //= valid
  tt + 1
  stuck
trace only-eagerly  //= valid
  (\\x. 0) (tt + 1) ->_E^0 (\\x. 0) (tt + 1)
  stuck
trace not-lazily
  (\\x. 0) (tt + 1)
  stuck  //! false-claim | S-CBN",
    );
}

#[test]
fn a_loop_needs_a_step_between_two_equal_configurations() {
    expect(
        "language lambda
trace up-to-bound-names  //= valid
  (\\x. x x) (\\y. y y) ->_E (\\z. z z) (\\z. z z)
  loops
language while
def W = while true do skip
trace after-a-while  //= valid
  <skip; skip; W, []> ->^2 <W, []> ->^2 <W, []>
  loops
trace uncounted  //= valid
  <W, []> ->* <W, []>
  loops
trace too-soon
  <W, []> -> <skip; W, []>
  loops  //! false-claim
trace no-steps
  <skip, []> ->^0 <skip, []>
  loops  //! false-claim
trace perhaps-no-steps
  <x := 1, []> ->* <x := 1, []>
  loops  //! false-claim
trace alone
  <W, []>
  loops  //! false-claim
trace other-state
  <while true do x := x + 1, [x = 0]> ->^3 <while true do x := x + 1, [x = 1]>
  loops  //! false-claim",
    );
}

#[test]
fn a_run_beyond_the_budget_is_undecided() {
    expect_briefly(
        "language while
def W = while true do x := x + 1
trace far  //= undecided
  <W, [x = 0]>
    ->* <skip, [x = 0]>  //! undecided | --budget
trace long  //= undecided
  <W, [x = 0]>
    ->^100000000000000000000000 <W, [x = 0]>  //! undecided
trace perhaps  //= undecided
  <W, [x = 0]> ->* <W, [x = 0]>
  loops  //! undecided",
    );
}

#[test]
fn many_wrong_lines_are_counted() {
    let report = check(&format!("language exp\ntrace t\n  1\n{}", "    -> 1\n".repeat(50)));
    assert_eq!((report.proofs[0].diagnostics.len(), report.proofs[0].omitted), (20, 30));
}
