//! Rules, functions and restrictions whose patterns can match in several ways, as search and traces meet them.

use std::fs;

use hence::Checker;

use crate::support::{expect, expect_of};

const PLAYLISTS: &str = r#"language playlists
syntax
  n    : Num  = natural
  x, y : Var  = name
  P    : List ::= rest | play n | P; P  (right 1, associative)
  e    : Exp  ::= x | λx. e  (binds x in e) | e & e  (left 1) | done
restrict rest; rest  where false else "two rests in a row"
judgement step   P → P'   transition, final play n; P; play n
judgement has    P has n
judgement merge  e ⇝ e'   transition
rules
  ----------------------- Drop
  P1; rest; P2 → P1; P2

  ---------------------- Inside
  P1; play n; P2 has n

  ------------------------- Same   where x = y
  (λx. e1) & (λy. e2) ⇝ done
"#;

fn expect_in_playlists(items: &str) {
    let (folder, text) = (tempfile::tempdir().unwrap(), format!("language \"playlists.lang\"\n{items}"));
    fs::write(folder.path().join("playlists.lang"), PLAYLISTS).unwrap();
    expect_of(&Checker::new().check_text(folder.path().join("test.proof"), &text), &text);
}

#[test]
fn search_tries_every_split() {
    expect_in_playlists(
        "proof first\n  play 1; play 2; play 3; play 4 has 2  by auto
proof last\n  play 1; play 2; play 3; play 4 has 3  by auto
proof none\n  play 1; play 2; play 3; play 4 has 4  by auto  //! no-derivation
trace ends\n  play 1; rest; play 2; rest; play 3\n  -> play 1; play 2; rest; play 3\n  -> play 1; play 2; play 3\n  stuck
trace goes-on\n  play 1; rest; play 2; play 3\n  normal  //! false-claim | a rule applies
trace is-final\n  play 1; play 2; play 3; play 1\n  stuck  //! false-claim | final",
    );
}

#[test]
fn a_restriction_is_not_evaded_by_grouping() {
    expect_in_playlists(
        "proof apart\n  rest; play 1; rest has 1  by Inside
proof regrouped\n  (play 2; rest); (rest; play 1; play 3) has 1  by Inside  //! syntax | two rests
proof flat\n  play 2; play 1; rest; rest has 1  by Inside  //! syntax | two rests",
    );
}

#[test]
fn a_rule_that_needs_equal_bound_names_is_never_ruled_out() {
    expect_in_playlists(
        "proof written\n  (λa. a) & (λb. a) ⇝ done  by Same
trace claimed  //= undecided\n  (λa. a) & (λb. a)\n  ⇝^0 (λa. a) & (λb. a)\n  normal  //! undecided",
    );
}

#[test]
fn a_count_far_beyond_the_end_of_the_run_is_wrong() {
    expect(
        "language exp\ntrace short\n  2 + 2\n  ->^1 4\ntrace long\n  2 + 2\n  ->^99999999999 4  //! wrong-transition | no run from there is so long",
    );
}
