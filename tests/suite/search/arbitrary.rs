//! `given` and `assume`. Nothing that is not known of an arbitrary phrase is taken as known.

use crate::support::{check, expect};

#[test]
fn a_state_has_just_the_entries_that_are_given() {
    expect(
        "language while
given s : State where s(x) = 1
given t : State
proof known  //= valid
  <y := x + 1, s> => s[y |-> 2] by auto
proof rewritten  //= valid
  <x := 1, s> => s by auto
proof unknown
  <y, s> => 0 by auto  //! arbitrary
proof not-known-to-lack-it
  <x := 1, t> => t by auto  //! arbitrary
proof different-states
  <skip, s> => t by B-Skip  //! arbitrary
proof certainly-wrong
  <x := 2, s> => s by auto  //! no-derivation
trace not-known-to-be-stuck
  <x := y, s>
  stuck  //! arbitrary
trace any-state-is-final  //= valid
  <skip, t>
  normal",
    );
}

#[test]
fn arbitrary_phrases_are_not_known_to_differ() {
    expect(
        "language while
given m, n : Num
given K, L : Loc
proof same  //= valid
  <n = n, []> => true by auto
proof differ
  <m = n, []> => false by auto  //! arbitrary
proof equal
  <m = n, []> => true by auto  //! arbitrary
proof written-last  //= valid
  <L, [K = 1][L = 2]> => 2 by auto
proof may-be-overwritten
  <K, [K = 1][L = 2]> => 1 by auto  //! arbitrary
language expb
given a, b : Var
proof may-be-hidden
  a : int, b : bool |- a : int by auto  //! arbitrary",
    );
}

#[test]
fn an_arbitrary_phrase_may_or_may_not_have_a_step() {
    expect(
        "language arith
given t : Term
given v : Value
trace any-term
  t
  normal  //! arbitrary
trace inside
  succ t
  stuck  //! arbitrary
trace may-be-a-number
  iszero v
  stuck  //! arbitrary
trace not-reached  //= valid
  if 0 then t else t
  stuck
trace skipped  //= valid
  if true then 0 else t -> 0
  normal
language while
given C, D : Com
assume there : <C, []> ->* <D, []>
assume back : <D, []> ->* <C, []>
trace may-be-standing-still
  <C, []> ->* <D, []> ->* <C, []>
  loops  //! arbitrary",
    );
}

#[test]
fn an_arbitrary_phrase_may_have_any_free_variable() {
    expect(
        "language lambda
given M : Exp
given n : Num
proof substituted-for  //= valid
  (\\x. x) M ->_L M by auto
proof may-hold-x
  (\\x. M) 1 ->_L M by auto  //! arbitrary
proof may-be-captured
  (\\x. \\y. x) M ->_L \\y. M by auto  //! arbitrary
proof may-hold-the-new-name
  (\\x. \\y. x) (y M) ->_L \\y1. y M by S-CBN  //! arbitrary
proof cannot-hold-the-new-name  //= valid
  (\\x. \\y. x) (y n) ->_L \\y1. y n by S-CBN
proof may-not-be-a-value
  (\\x. 0) M ->_E 0 by auto  //! arbitrary
proof a-numeral-has-none  //= valid
  (\\x. n) 1 ->_L n by auto
trace may-differ
  (\\x. M) 1 ->_L (\\y. M) 1  //! arbitrary",
    );
}

#[test]
fn what_rests_on_an_assumption_says_so() {
    let report = check(
        "language while
given C, D : Com
given s, t, u : State
assume first : <C, s> => t
assume second : <D, t> => u
assume step : <C, s> -> <C, s>
assume run : <D, s> ->^5 <skip, t>
proof searched
  <C; skip; D, s> => u by auto
proof cited
  <(C; skip; D); skip, s> => u by B-Seq
    <C; skip; D, s> => u by searched
    <skip, u> => u by B-Skip
trace stepped
  <C; D, s> -> <C; D, s>
  loops
trace circled
  <C, s> ->* <C, s>
  loops
trace ran
  <skip; D, s> ->^6 <skip, t>
  normal
proof unused
  <skip, s> => s by auto",
    );
    let assumes: Vec<String> =
        report.proofs.iter().map(|proof| format!("{} {}", proof.verdict, proof.assumes.join(" "))).collect();
    assert_eq!(
        assumes,
        ["valid first second", "valid first second", "valid step", "valid step", "valid run", "valid "]
    );
}

#[test]
fn an_assumption_is_about_its_own_phrases_and_its_own_language() {
    expect(
        "language while
given C, D : Com
assume h : <C, []> => []
proof other
  <D, []> => [] by h  //! citation
proof searched
  <D, []> => [] by auto  //! arbitrary
given C : Com
proof same-name
  <C, []> => [] by h  //! citation
assume wish : <1, []> => 2
language while
proof gone
  <1, []> => 2 by auto  //! no-derivation",
    );
}

#[test]
fn a_given_that_makes_no_sense_is_refused() {
    expect(
        "language while
given C : Comm  //! syntax | `Com`
given skip : Com  //! syntax | keyword
given D : Com where D(x) = 1  //! syntax | only a map
given s : State where s(x) = 1, s(x) = 2  //! duplicate
given t : State where u(x) = 1  //! syntax | not one of the names
given E  //! syntax
proof p
  <C, []> => [] by auto  //! syntax | mended",
    );
}
