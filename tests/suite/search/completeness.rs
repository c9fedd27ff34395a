//! "There is none" has no kernel behind it. Here it is tried on rules that are hard to search.

use std::fmt::Write;

use fastrand::Rng;

use super::expect_in;

#[test]
fn a_bound_name_is_changed_when_a_rule_needs_a_new_one() {
    let definition = "language own
syntax
  x, y : Var = name
  xs : Vars = list of Var separated by \",\"
  e : Exp ::= x | done | new x. e  (binds x in e)
            | via x. e  (binds x in e)
            | wrap e
judgement step  ⟨xs @ e⟩ → ⟨xs' @ e'⟩  transition
judgement fresh  x # xs
rules
  ---------------------------- New  where x ∉ xs
  ⟨xs @ new x. e⟩ → ⟨xs @ done⟩

  x # xs
  ---------------------------- Via
  ⟨xs @ via x. e⟩ → ⟨xs @ done⟩

  ------ Fresh  where x ∉ xs
  x # xs

  ⟨xs @ e⟩ → ⟨xs @ new x. e'⟩
  -------------------------- Wrap  where x ∉ xs
  ⟨xs @ wrap e⟩ → ⟨xs @ done⟩

  ------------------------------------- Unwrap
  ⟨xs @ wrap wrap e⟩ → ⟨xs @ e⟩
";
    expect_in(
        definition,
        "trace by-a-condition
  <a @ new a. a>
  normal  //! false-claim | New
trace by-a-premise
  <a @ via a. a>
  normal  //! false-claim | Via
proof written  //= valid
  <a @ new a. a> -> <a @ done> by New
proof found  //= valid
  <a @ via a. a> -> <a @ done> by auto
proof in-an-answer  //= undecided
  <a @ wrap wrap wrap new a. a> -> <a @ done> by auto  //! undecided
trace no-rule  //= valid
  <a @ done>
  normal",
    );
}

#[test]
fn one_name_for_two_binders_may_be_neither_of_theirs() {
    expect_in(
        "language own
syntax
  x : Var = name
  e : Exp ::= x | done | λx. e  (binds x in e)
            | both(e, e)
judgement step  e → e'  transition
rules
  ------------------------- Both
  both(λx. e1, λx. e2) → done
",
        "trace apart  //= valid
  both(\\a. a, \\b. b) -> done
proof written  //= valid
  both(\\a. a, \\b. a) -> done by Both
trace clashing
  both(\\a. a, \\b. a)
  normal  //! false-claim | Both",
    );
}

#[test]
fn a_rule_may_ask_for_a_new_name_in_many_ways() {
    expect_in(
        "language own
syntax
  x, y : Var = name
  t : Truth ::= true | false
  P, Q : Proc ::= x | done | P & P  (left 1)
                | new x. P  (binds x in P)
                | partial(P, P) | equated(P, P) | relayed(P, P) | twins(P, P)
judgement step  P → P'  transition
function unlike(Var, Proc) : Truth
  unlike(x, x) = undefined \"the same\"
  unlike(x, Q) = true
function lacks(Var, Proc) : Truth
  lacks(x, Q) = x ∉ fv(Q)
rules
  ------------------------------- Extrude  where x ∉ fv(Q)
  (new x. P) & Q → new x. (P & Q)

  ---------------------------- Partial  where unlike(x, Q)
  partial(new x. P, Q) → done

  ---------------------------- Equated  where true = lacks(x, Q)
  equated(new x. P, Q) → done

  ---------------------------- Relayed  where Q' = `x & x`, Q ≠ Q'
  relayed(new x. P, Q) → done

  -------------------------------- Twins
  twins(new x. P, new y. P) → done
",
        "proof written  //= valid
  (new a. a) & a -> new c. (c & a) by Extrude
trace found  //= valid
  (new a. a) & a -> new c. (c & a)
proof captured
  (new a. a) & a -> new a. (a & a) by Extrude  //! side-condition
trace partial
  partial(new a. a, a)
  normal  //! false-claim | Partial
trace equated
  equated(new a. a, a)
  normal  //! false-claim | Equated
trace relayed
  relayed(new a. a, a & a)
  normal  //! false-claim | Relayed
trace twins
  twins(new a. a, new b. b)
  normal  //! false-claim | Twins
trace no-rule  //= valid
  new a. a
  normal",
    );
}

#[test]
fn a_goal_with_no_derivation_is_tried_with_its_bound_names_apart() {
    expect_in(
        "language own
syntax
  x : Var = name
  G : Ctx = list of Var separated by \",\"
  e : Exp ::= x | done | λx. e  (binds x in e)
            | check e  (prefix 2)
            | opened(e, e)
judgement formed  G ⊢ ok
judgement scoped  G ⊢ e good
judgement step    e → e'  transition, final done
rules
  ------ Nil
  ε ⊢ ok

  G ⊢ ok
  --------- Cons  where x ∉ G
  G, x ⊢ ok

  G ⊢ ok
  ---------- Var  where x ∈ G
  G ⊢ x good

  G, x ⊢ e good
  -------------- Abs
  G ⊢ λx. e good

  ε ⊢ e good
  -------------- Check
  check e → done

  --------------------- Open  where `λx. e` = e1, x ∉ fv(e2)
  opened(e1, e2) → done
",
        "proof found  //= valid
  |- \\a. \\a. a good by auto
trace through-a-context
  check \\a. \\a. a
  stuck  //! false-claim | Check
trace still-stuck  //= valid
  check \\a. \\a. b
  stuck
trace in-a-condition
  opened(\\a. a, a)
  normal  //! false-claim | Open
proof written  //= valid
  opened(\\a. a, a) -> done by Open",
    );
}

#[test]
fn an_assertion_that_is_not_shown_to_be_valid_need_not_be_false() {
    expect_in(
        "language own
extends hoare
syntax
  Com += assert b  (prefix 3)
judgement step  C ⇝ C'  transition, final skip
rules
  --------------- Assert  where valid(`b`)
  assert b ⇝ skip
",
        "given n : Num
trace false  //= valid
  assert 1 > 2
  stuck
trace true-of-every-natural  //= valid
  assert n >= 0 ~> skip
trace arbitrary  //= invalid
  assert n > 0
  stuck  //! arbitrary | `n`
trace meaningless  //= invalid
  assert g(1) > 0
  stuck  //! unknown-function",
    );
}

#[test]
fn with_no_arrow_each_relation_reads_the_configuration_in_its_own_way() {
    expect_in(
        "language own
syntax
  x : Var = name
  l : Loc = name
  n : Num = natural
  e : Exp ::= x | n
  c : Cell ::= l | n
judgement first   e → e'  transition
judgement second  c ⇝ c'  transition
rules
  ----- Clear
  l ⇝ 0
",
        "trace in-neither  //= valid\n  0\n  normal\ntrace in-the-second\n  a\n  normal  //! false-claim | Clear",
    );
}

#[test]
fn one_split_of_an_associative_operator_does_not_stand_for_all() {
    expect_in(
        "language own
syntax
  c : Atom ::= a | b
  e : Exp ::= c | done | e + e  (left 1, associative)
            | box e  (prefix 2)
judgement step  e → e'  transition, final box (c + e)
rules
  ----------------- Middle
  e1 + b + e2 → done
",
        "trace first-split  //= valid
  a + a + b + a -> done
trace other-split
  a + b + a + a
  normal  //! false-claim
trace final-if-regrouped
  box (a + a + a)
  stuck  //! false-claim",
    );
}

#[test]
fn a_value_that_must_be_guessed_leaves_the_claim_undecided() {
    expect_in(
        "language own
syntax
  n, m : Num = natural
judgement step  n → m  transition
rules
  ----- Root  where n = m × m, m > 1
  n → m
",
        "trace square  //= valid
  49 -> 7
trace unseen  //= undecided
  49
  normal  //! undecided",
    );
}

#[test]
fn an_endless_side_condition_leaves_the_claim_undecided() {
    expect_in(
        "language own
syntax
  n, m : Num = natural
judgement step  n → m  transition
function spin(Num) : Num
  spin(n) = spin(n + 1)
rules
  ----- Spin  where m = spin(n)
  n → m
",
        "trace t  //= undecided\n  1\n  normal  //! undecided | --fuel",
    );
}

const NODES: usize = 5;
const LONGEST: usize = 7;

/// Random graphs, in which some edges are steps and some are runs that a rule or an assumption gives.
#[test]
fn runs_agree_with_the_paths_of_a_graph() {
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let mut definition =
            "language own\nsyntax\n  n : Num = natural\njudgement step  n → n'  transition\nrules\n".to_owned();
        let (mut text, mut edges) = (String::new(), Vec::new());
        for number in 0..6 {
            let (from, to) = (rng.usize(..NODES), rng.usize(..NODES));
            let (arrow, length) = [("→", Some(1)), ("→^2", Some(2)), ("→*", None)][rng.usize(..8).saturating_sub(5)];
            match rng.usize(..3) {
                0 => _ = writeln!(text, "assume e{number} : {from} {arrow} {to}"),
                _ => _ = writeln!(definition, "  --- E{number}\n  {from} {arrow} {to}\n"),
            }
            edges.push((from, length, to));
        }
        for start in 0..NODES {
            let mut after = vec![vec![start]];
            let mut reached = vec![start];
            for steps in 1..=LONGEST {
                let ends = |&(from, length, to): &(usize, Option<usize>, usize)| {
                    after.get(steps.checked_sub(length?)?)?.contains(&from).then_some(to)
                };
                after.push(edges.iter().filter_map(ends).collect());
                let next: Vec<usize> =
                    edges.iter().filter(|edge| reached.contains(&edge.0)).map(|edge| edge.2).collect();
                reached.extend(next);
            }
            let mut claim = |name: String, line: String, holds: bool, code: &str| {
                let mark = if holds { String::new() } else { format!("  //! {code}") };
                _ = writeln!(
                    text,
                    "trace {start}.{name}  //= {}\n  {start}\n  {line}{mark}",
                    if holds { "valid" } else { "invalid" }
                );
            };
            for end in 0..NODES {
                let steps = rng.usize(..=LONGEST);
                claim(format!("run{end}"), format!("→* {end}"), reached.contains(&end), "wrong-transition");
                claim(
                    format!("count{end}"),
                    format!("→^{steps} {end}"),
                    after[steps].contains(&end),
                    "wrong-transition",
                );
            }
            let has_step = edges.iter().any(|&(from, length, _)| from == start && length == Some(1));
            claim("end".to_owned(), "normal".to_owned(), !has_step, "false-claim");
        }
        expect_in(&definition, &text);
    }
}
