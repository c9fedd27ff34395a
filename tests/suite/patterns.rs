//! What a rule may have beside its language's own notation: contexts, split lists, ellipses, calls and substitutions.

use std::fs;

use hence::Checker;

use crate::support::{expect_in, hence};

/// Checks that the definition with these further lines is refused at the last of them that has `place`.
#[track_caller]
fn refused(definition: &str, lines: &str, place: &str, message: &str) {
    let (folder, text) = (tempfile::tempdir().unwrap(), format!("{definition}\n{lines}\n"));
    let path = folder.path().join("own.lang");
    fs::write(&path, &text).unwrap();
    let Err(error) = Checker::new().language(path.to_str().unwrap()) else { panic!("this loads:\n{lines}") };
    let (found, line) = (&error.diagnostics[0], text[..text.rfind(place).unwrap()].matches('\n').count() + 1);
    assert!(found.message.contains(message) && found.line == line, "{}: {}", found.line, found.message);
}

const CONTEXTS: &str = "language own
syntax
  n : Num = natural
  x : Var = name
  v : Val ::= n | fn x. e  (binds x in e)
  e : Exp ::= v | x | e × e  (left 1) | e e  (left 2) | halt e  (prefix 3) | let x = e1 in e2  (binds x in e2)
  K : Ctx ::= □  (hole of Exp) | K × e | v × K | K e | v K | let x = K in e  (binds x in e)
judgement top   e ⇝ e'  computes e'
judgement step  e → e'  transition, final v
rules
  ------------ Times  where n = n1 × n2
  n1 × n2 ⇝ n

  --------------------------- Call
  (fn x. e) v ⇝ e[x := v]

  ---------------------- Let
  let x = v in e ⇝ [v/x]e

  e ⇝ e'
  ------------ Lift
  K[e] → K[e']

  ------------- Halt
  K[halt v] → v
";

#[test]
fn a_step_happens_only_in_a_context() {
    expect_in(
        CONTEXTS,
        "proof inner\n  2 × (3 × 4) → 2 × 12  by Lift\n    3 × 4 ⇝ 12  by Times
proof late\n  (1 × 2) × (3 × 4) → (1 × 2) × 12  by Lift  //! wrong-result | next redex is `1 × 2` in the context `□ × (3 × 4)`
    3 × 4 ⇝ 12  by Times
proof other-context\n  2 × (3 × 4) → 5 × 12  by Lift  //! wrong-result | `2 × 12` here, not `5 × 12`\n    3 × 4 ⇝ 12  by Times
proof under-a-binder\n  fn y. 3 × 4 → fn y. 12  by auto  //! wrong-transition
proof open\n  2 × (3 × 4) → 2 × 12  by ?  //! hole | Lift would need `3 × 4 ⇝ 12`
trace run\n  let y = (fn z. z × 2) 3 in y × halt y\n  → let y = 3 × 2 in y × halt y\n  → let w = 6 in w × halt w\n  → 6 × halt 6\n  → 6\n  normal
trace early\n  (1 × 2) × (3 × 4)\n  → (1 × 2) × 12  //! wrong-transition | next redex
trace no-redex\n  2 × (fn y. y)\n  stuck
trace has-one\n  2 × halt 1\n  stuck  //! false-claim | Halt",
    );
}

#[test]
fn a_context_is_made_of_its_languages_phrases() {
    refused(CONTEXTS, "syntax\n  Ctx += K × K", "hole of", "exactly one context");
    refused(CONTEXTS, "syntax\n  Ctx += K + e", "hole of", "is not an Exp once its hole is filled");
    refused(CONTEXTS, "syntax\n  Ctx += fn x. K  (binds x in K)", "hole of", "binds a name over its hole");
    refused(CONTEXTS, "function fill(Ctx) : Exp\n  fill(K) = `K[0]`", "fill(K)", "only a rule can fill a context");
}

const LISTS: &str = r#"language own
syntax
  n  : Num   = natural
  x  : Var   = name
  s  : Env   = map Var to Num
  ns : Nums  = list of Num separated by ":"
  xs : Vars  = nonempty list of Var separated by ","
  es : Exps  = list of Exp separated by ","
  e  : Exp   ::= n | x | sum(es) | with xs = es do e
judgement pop   [ns] ▷ [ns']  transition
judgement big   s ⊢ e ⇓ n     computes n
judgement has   ⟨xs⟩ has x
judgement pick  ⟨xs⟩ = [ns] gives x is n   computes n
judgement big0  [ns] positive
function total(Nums) : Num
  total(`ε`)      = 0
  total(`ns : n`) = total(ns) + n
function mirror(Nums) : Nums
  mirror(`ε`)      = `ε`
  mirror(`ns : n`) = `n : mirror(ns)`
rules
  ------------------------------ Drop
  [0 : ns] ▷ [ns]

  ------------------------------ Turn  if n = 9
  [ns1 : n : ns2] ▷ [mirror(ns2) : ns1]

  --------- Num
  s ⊢ n ⇓ n

  ------------ Var
  s ⊢ x ⇓ s(x)

  s ⊢ e_1 ⇓ n_1   …   s ⊢ e_k ⇓ n_k
  --------------------------------- Sum  where n = total(`n_1 : … : n_k`)
  s ⊢ sum(e_1, …, e_k) ⇓ n

  s ⊢ e1 ⇓ n1   ...   s ⊢ ek ⇓ nk
  s[x1 ↦ n1, ..., xk ↦ nk] ⊢ e ⇓ n
  ------------------------------------------- With
  s ⊢ with x1, ..., xk = e1, ..., ek do e ⇓ n

  ------------------- Middle
  ⟨xs1, x, xs2⟩ has x

  --------------------------------------------- Pick
  ⟨x_1, …, x_k⟩ = [n_1 : … : n_k] gives x_j is n_j

  ------------------------ Positive  where n_1 > 0, …, n_k > 0
  [n_1 : … : n_k] positive
"#;

#[test]
fn a_list_is_split_in_every_way() {
    expect_in(
        LISTS,
        "trace run\n  [0 : 1 : 9 : 2 : 0]\n  ▷ [1 : 9 : 2 : 0]\n  ▷ [0 : 2 : 1]\n  ▷ [2 : 1]\n  normal
proof second-nine\n  [9 : 1 : 9 : 2] ▷ [2 : 9 : 1]  by Turn
proof not-first\n  [1 : 0] ▷ [1]  by Drop  //! side-condition
trace goes-on\n  [1 : 9 : 2]\n  normal  //! false-claim | Turn
proof inside\n  ⟨a, b, c, d⟩ has c  by Middle
proof at-an-end\n  ⟨a, b, c⟩ has c  by Middle  //! side-condition
given L : Nums
proof unknown\n  [L] ▷ [L]  by Drop  //! arbitrary",
    );
}

#[test]
fn an_ellipsis_stands_for_a_premise_an_element() {
    expect_in(
        LISTS,
        "proof none\n  [] ⊢ sum() ⇓ 0  by Sum
proof three\n  [a = 4] ⊢ sum(1, a, 2) ⇓ 7  by Sum\n    [a = 4] ⊢ 2 ⇓ 2  by Num\n    [a = 4] ⊢ 1 ⇓ 1  by Num\n    [a = 4] ⊢ a ⇓ 4  by Var
proof short\n  [] ⊢ sum(1, 2) ⇓ 3  by Sum  //! missing-premise | 2 ⇓\n    [] ⊢ 1 ⇓ 1  by Num
proof long\n  [] ⊢ sum(1) ⇓ 1  by Sum  //! extra-premise\n    [] ⊢ 1 ⇓ 1  by Num\n    [] ⊢ 2 ⇓ 2  by Num
proof other-state\n  [] ⊢ sum(a) ⇓ 4  by Sum  //! missing-premise\n    [a = 4] ⊢ a ⇓ 4  by Var
proof open\n  [] ⊢ sum(1, 2) ⇓ 3  by ?  //! hole | `[] ⊢ 1 ⇓ ?` | `[] ⊢ 2 ⇓ ?`
proof bound\n  [a = 1] ⊢ with a, b = 5, a do sum(a, b) ⇓ 6  by auto
proof uneven\n  [] ⊢ with a, b = 5 do 0 ⇓ 0  by auto  //! no-derivation | one length
proof picked\n  ⟨a, b, c⟩ = [1 : 2 : 3] gives a is 1  by Pick
proof mispicked\n  ⟨a, b, c⟩ = [1 : 2 : 3] gives b is 1  by Pick  //! wrong-result | gives `2` here
proof each\n  [1 : 2] positive  by Positive
proof not-each\n  [1 : 0 : 2] positive  by Positive  //! side-condition | n_1 > 0",
    );
}

#[test]
fn an_ellipsis_must_say_what_it_repeats() {
    let rule = |premises: &str, conclusion: &str| format!("  {premises}\n  ---- Odd\n  {conclusion}");
    refused(LISTS, &rule("s ⊢ e_1 ⇓ n   …   s ⊢ e_2 ⇓ n", "s ⊢ e ⇓ n"), "…", "differ only in their indexes");
    refused(LISTS, &rule("s ⊢ e_1 ⇓ n   …   s ⊢ e_k ⇓ n", "s ⊢ e ⇓ n"), "Odd", "how long");
    refused(LISTS, &rule("s ⊢ e_1 ⇓ n", "s ⊢ sum(e_1, …, e_k) ⇓ n"), "Odd", "`e_1` is an end of an ellipsis");
    refused(LISTS, &rule("", "[n_1 : … : n_k] ▷ [n_1 : … : n_m]"), "Odd", "end at different indexes");
    refused(LISTS, &rule("", "⟨x_1, …, x_k⟩ = [n_1 : … : n_k] gives x_i is n_j"), "Odd", "only one element");
    refused(LISTS, &rule("s ⊢ e[n_1/x_1, …, n_k/x_k] ⇓ n", "s ⊢ e ⇓ n"), "x_k]", "one name");
    refused(LISTS, &rule("", "s ⊢ e ⇓ total(ns, ns)"), "total", "takes 1 argument, not 2");
    refused(LISTS, "function head(Nums) : Num\n  head(`n : ns`) = n", "head(`", "no call or split list");
}

const CALLS: &str = "language own
syntax
  n : Num   = integer
  x : Var   = name
  s : State = map Var to Num
  a : Aexp  ::= n | x | a - a  (left 1)
  S : Stm   ::= x := a | unless a do S
judgement runs  ⟨S, s⟩ → s'  computes s'
function V⟦Aexp⟧State : Num
  V⟦n⟧s = n
  V[[x]] s = s(x)
  V⟦a1 - a2⟧s = V⟦a1⟧s - V⟦a2⟧s
rules
  -------------------------- [set_ns]
  ⟨x := a, s⟩ → s[x ↦ V⟦a⟧s]

  ⟨S, s⟩ → s'
  ------------------------- [unless^0]  also [if]  if V⟦a⟧s = 0
  ⟨unless a do S, s⟩ → s'
";

#[test]
fn a_judgement_may_hold_a_call() {
    expect_in(
        CALLS,
        "proof right\n  ⟨unless y - 1 do x := y - 3, [y = 1]⟩ → [x = -2, y = 1]  by if\n    ⟨x := y - 3, [y = 1]⟩ → [x = -2, y = 1]  by [set_ns]
proof wrong\n  ⟨x := 5 - 3, []⟩ → [x = 8]  by set_ns  //! wrong-result | `x` should be `2`
proof unset\n  ⟨x := y, []⟩ → [x = 0]  by set_ns  //! side-condition | no entry for `y`
proof guard\n  ⟨unless 7 do x := 1, []⟩ → [x = 1]  by unless^0  //! side-condition | `V⟦a⟧s` is `7`\n    ⟨x := 1, []⟩ → [x = 1]  by set_ns",
    );
}

#[test]
fn nothing_hidden_is_ever_shown() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.lang"), LISTS).unwrap();
    let output = |arguments: &[&str]| {
        String::from_utf8(hence().current_dir(&folder).args(arguments).assert().success().get_output().stdout.clone())
            .unwrap()
    };
    assert_eq!(output(&["rules", "own.lang"]).matches("─ ").count(), 9);
    let found = output(&["derive", "--language", "own.lang", "[] |- with a = sum(1, 2) do a => ?"]);
    assert_eq!(found.matches(" by ").count(), 5, "{found}");
    fs::write(folder.path().join("found.proof"), found).unwrap();
    output(&["check", "found.proof"]);
}

const TUPLES: &str = r#"language own
syntax
  n  : Num  = natural
  ns : Nums = list of Num separated by ","
  es : Exps = list of Exp separated by ","
  e  : Exp  ::= n | next e  (prefix 1) | {es} | #n e  (prefix 1)
  E  : Ctx  ::= □  (hole of Exp) | {ns, E, es}
restrict {7, e}  where false else "7 starts a pair"
judgement step   ⟨e⟩ → ⟨e'⟩  transition
judgement inner  e ⇝ e'      transition
judgement count  e has n     computes n
rules
  -------------- Next  where n' = n + 1
  ⟨next n⟩ → ⟨n'⟩

  ⟨e_i⟩ → ⟨e_i'⟩
  ----------------------------------------------------------- Field
  ⟨{n_1, …, e_i, …, e_k}⟩ → ⟨{n_1, …, e_i', …, e_k}⟩

  -------------------- Within  where n' = n + 1
  E[next n] ⇝ E[n']

  ------------------- Count  where n = size(`e_1, …, e_k`)
  {e_1, …, e_k} has n
"#;

#[test]
fn one_element_of_a_list_may_step() {
    expect_in(
        TUPLES,
        "trace by-ellipses\n  ⟨{1, next 1, {next 2}}⟩\n  → ⟨{1, 2, {next 2}}⟩\n  → ⟨{1, 2, {3}}⟩\n  normal
trace by-contexts\n  {1, next 1, {next 2}}\n  ⇝ {1, 2, {next 2}}\n  ⇝ {1, 2, {3}}\n  normal
proof out-of-turn\n  ⟨{next 0, next 1}⟩ → ⟨{next 0, 2}⟩  by auto  //! wrong-transition
proof also-in-a-context\n  {next 0, next 1} ⇝ {next 0, 2}  by Within  //! wrong-result | next redex is `next 0`
proof counted\n  {1, next 2, 3} has 3  by Count
trace its-successor-is-no-phrase\n  ⟨{next 6, 0}⟩\n  normal",
    );
}
