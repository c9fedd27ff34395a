//! `restrict`: no phrase that breaks a restriction is in a valid proof.

use hence::{Checker, Report, Verdict};

use crate::support::{errors, expect_of};

const PAIRS: &str = "language pairs
syntax
  n : Num  = natural
  p : Pair ::= n & n | box p
judgement fine   p fine
judgement some   n occurs
rules
  ------ Fine
  p fine

  n & n fine
  ---------- Twin
  n occurs
";

const DIFFERENT: &str = "restrict n1 & n2 where n1 != n2 else \"it has {n1} twice, where two are needed\"";

fn check(restriction: &str, proofs: &str) -> Report {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pairs.lang"), format!("{PAIRS}{restriction}")).unwrap();
    Checker::new().check_text(folder.path().join("test.proof"), &format!("language \"pairs.lang\"\n{proofs}"))
}

#[track_caller]
fn expect(restriction: &str, proofs: &str) {
    expect_of(&check(restriction, proofs), &format!("\n{proofs}"));
}

#[test]
fn a_phrase_is_refused_at_its_place_however_it_gets_in() {
    expect(
        DIFFERENT,
        "def P = 2 & 2
proof right  box (1 & 2) fine by Fine
proof deep  box box (1 & 1) fine by Fine //! syntax | `1 & 1` is not allowed: it has 1 twice, where
proof again  box box (1 & 1) fine by Fine //! syntax
proof named  P fine by Fine //! syntax | it has 2 twice
assume A : 3 & 3 fine //! syntax",
    );
    let report = check(DIFFERENT, "proof a\n  box (1 & 1) fine by Fine");
    let diagnostic = &report.proofs[0].diagnostics[0];
    assert_eq!((diagnostic.line, diagnostic.column, diagnostic.end_column), (3, 8, 13));
}

#[test]
fn search_cannot_go_through_a_forbidden_phrase() {
    expect("", "proof a  1 occurs by auto");
    assert_ne!(check(DIFFERENT, "proof a  1 occurs by auto").verdict, Verdict::Valid);
}

#[test]
fn arbitrary_phrases_are_not_known_to_meet_a_condition() {
    expect(
        DIFFERENT,
        "given P : Pair
given M, N : Num
proof whole  box P fine by Fine
proof parts  M & N fine by Fine //! arbitrary",
    );
}

#[test]
fn a_sort_of_numbers_may_be_restricted() {
    expect(
        "restrict n where n < 256",
        "proof a  0 & 255 fine by Fine\nproof b  0 & 256 fine by Fine //! syntax | `n < 256`",
    );
}

#[test]
fn an_endless_condition_leaves_the_step_undecided() {
    let endless = "restrict n1 & n2 where spin(n1) = n2\nfunction spin(Num) : Num\n  spin(n) = spin(n)";
    assert_eq!(check(endless, "proof a  1 & 2 fine by Fine").verdict, Verdict::Undecided);
}

#[test]
fn a_broken_restriction_is_reported_in_its_definition() {
    for (restriction, code) in [
        ("restrict n1 & n2", "definition-syntax"),
        ("restrict where true", "definition-syntax"),
        ("restrict n1 & m where true", "definition-name"),
        ("restrict n1 & n2 where n1 < n3", "definition-condition"),
    ] {
        let found = errors(&check(restriction, "proof a  1 & 2 fine by Fine"));
        assert!(found.contains(&(PAIRS.lines().count() + 1, code)), "{restriction}: {found:?}");
    }
}
