//! Optional parts give way to an extension, which keeps the rest of them.

use hence::Checker;

use crate::support::{expect, expect_in, expect_of};

const HAVOC: &str = "proof kept  //= valid\n  {∀x. x = y} havoc x {x = y}   by Havoc\n";
const SWAP: &str = "proof swap  //= valid\n  {y < x} x, y := y, x {x < y}   by Assign-Several\n";

/// Checks the proofs under these items, first in a file that extends `hoare` and then after `extend`.
#[track_caller]
fn extended(items: &str, proofs: &str) {
    expect_in(&format!("language own\nextends hoare\n{items}\n"), proofs);
    expect(&format!("language hoare\nextend\n  {}\n{proofs}", items.replace('\n', "\n  ")));
}

#[test]
fn an_own_construct_gets_none_of_the_rules_of_the_one_that_it_replaces() {
    extended(
        "syntax\n  Com += assert b\nrules\n  --- Check\n  {A} assert b {A ∧ b}",
        &format!(
            "proof own  //= valid\n  {{true}} assert x = 1 {{true ∧ x = 1}}   by Check
proof inherited\n  {{x = 1 ∧ true}} assert x = 1 {{true}}   by Assert  //! unknown-rule\n{HAVOC}{SWAP}"
        ),
    );
    extended(
        "syntax\n  Com += x1, x2 := e1, e2\nrules\n  --- In-Turn\n  {A[e2/x2][e1/x1]} x1, x2 := e1, e2 {A}",
        &format!(
            "proof own  //= valid\n  {{y < y}} x, y := y, x {{x < y}}   by In-Turn
proof inherited\n  {{y < x}} x, y := y, x {{x < y}}   by Assign-Several  //! unknown-rule\n{HAVOC}"
        ),
    );
    extended(
        "syntax\n  Com += repeat e do C  (prefix 3)\nrules\n  {A} C {A}\n  --- Repeat\n  {A} repeat e do C {A}",
        &format!(
            "proof own  //= valid\n  {{true}} repeat 3 do until := 1 {{true}}   by Repeat
    {{true}} until := 1 {{true}}   by Assign\n{HAVOC}{SWAP}"
        ),
    );
}

#[test]
fn an_inherited_equation_does_not_apply_to_an_own_construct() {
    let proof = |mark: &str| {
        format!(
            "proof p\n  {{true}} for k := 1 to 2 do assume k = 1 {{true}}   by For  {mark}
    {{true ∧ 1 ≤ k ∧ k ≤ 2}} assume k = 1 {{true}}   by Conseq
      {{k = 1 ⇒ true}} assume k = 1 {{true}}   by Assume\n"
        )
    };
    expect(&format!("language hoare\n{}", proof("")));
    // This `assume` might make its assertion true by assigning.
    extended(
        "syntax\n  Com += assume A\nrules\n  --- Assume\n  {B ⇒ true} assume B {true}",
        &proof("//! side-condition | may not change its counter"),
    );
}

#[test]
fn a_shared_name_is_the_extensions_and_the_part_keeps_working() {
    extended(
        "syntax
  v : Value = name starting with \"'\"
  t, is : Type ::= int
  Com += P(x) | G | cast v
judgement branches  v : t
function assign(Exp) : Exp
  assign(e) = `e + 1`
function store(Exp) : Exp
  store(e) = e
rules
  --- Havoc
  {A[assign(x)/x]} P(x) {A}

  --- Typed
  v : int",
        &format!(
            "proof own  //= valid\n  {{s + 1 = 1}} P(s) {{s = 1}}   by Havoc
proof typed  //= valid\n  'a : int   by Typed
proof taken\n  {{∀x. x = y}} havoc x {{x = y}}   by Havoc  //! wrong-rule
proof private  //= valid\n  {{∀x. x = y}} havoc x {{x = y}}   by Havoc2\n{SWAP}"
        ),
    );
}

#[test]
fn the_stems_of_an_optional_part_are_names_in_a_theorem() {
    expect("language hoare\ntheorem t : {v = 1} skip {v = 1}\n  by Skip\n");
}

#[test]
fn what_rests_on_a_removed_item_goes_and_the_rest_stays() {
    for items in [
        "syntax\n  Exp -= e ^ e",
        "syntax\n  Com -= while b do C\nremove rules While of partial\nremove rules While of total",
        "remove judgement total",
        "syntax\n  Guard -= b ∨ b\n  Assn -= A ∨ A",
        "syntax\n  Com += while b do C od\n  Exp += e !  (left 15)",
        "syntax\n  b : Guard ::= true | false | e r e | b ∧ b  (left 4, associative) | ¬b  (prefix 5)",
    ] {
        extended(items, &format!("{HAVOC}{SWAP}"));
    }
    extended(
        "syntax
  C : Com ::= skip | x := e | a[i] := e | C; C  (right 2, associative) | havoc x
            | if b then C else C  (prefix 3) | while b do C  (prefix 3)",
        "proof core  //= valid\n  {1 = 1} x := 1 {x = 1}   by Assign
proof inherited\n  {∀x. x = y} havoc x {x = y}   by Havoc  //! unknown-rule\n",
    );
}

#[test]
fn removing_a_rule_drops_the_optional_rules_that_are_like_it() {
    extended(
        "remove rules Assign of partial\nrules\n  --- Constant\n  {A[n/x]} x := n {A}",
        &format!(
            "proof own  //= valid\n  {{1 = 1}} x := 1 {{x = 1}}   by Constant
proof boolean\n  {{y = 1}} x := y = 1 {{x}}   by Assign  //! wrong-rule
proof several\n  {{y < x}} x, y := y, x {{x < y}}   by Assign-Several  //! wrong-rule
proof total  //= valid\n  [y < x] x, y := y, x [x < y]   by Assign-Several\n{HAVOC}"
        ),
    );
    extended(
        "remove rules While of total\nremove rules Conseq of partial\nremove rules Conseq of total",
        &format!(
            "proof a\n  [true] while false do skip [true ∧ ¬false]   by While-Lexicographic  //! unknown-rule
proof b\n  {{true}} skip {{true}}   by Ghost  //! unknown-rule\n{HAVOC}{SWAP}"
        ),
    );
}

#[test]
fn an_optional_rule_goes_if_its_conditions_would_mean_something_else() {
    let ghost = format!("proof a\n  {{true}} skip {{true}}   by Ghost  //! unknown-rule\n{HAVOC}");
    extended("syntax\n  Com += call f\njudgement body  f has C   declared", &ghost);
    extended("function fv(any) : any\n  fv(C) = {}", &ghost);
}

#[test]
fn a_token_keeps_the_spellings_that_an_optional_part_has_as_tokens() {
    extended(
        "judgement step  <C> -> <C'>\nrules\n  --- Drop\n  <skip; C> -> <C>",
        "proof a\n  ⟨skip; skip⟩ → ⟨skip⟩   by Drop\n",
    );
}

#[test]
fn optional_parts_push_no_extension_over_a_limit() {
    let sorts = |count: u8| {
        let name = |at: u8| format!("k{}{}", char::from(b'a' + at / 26), char::from(b'a' + at % 26));
        (0..count).map(|at| format!("\n  {} : K{at} = list of Num", name(at))).collect::<String>()
    };
    extended(&format!("syntax{}", sorts(50)), "proof a\n  {true} skip {true}   by Skip\n");
    expect(&format!(
        "language hoare\nextend\n  syntax{}  //! definition-grammar | at most 63",
        sorts(55).replace('\n', "\n  ")
    ));
}

#[test]
fn a_part_gives_way_to_a_file_that_comes_before_it() {
    let folder = tempfile::tempdir().unwrap();
    let types = "part types\nsyntax\n  t : Value ::= int\njudgement verified  t ok\nrules\n  --- Int\n  t ok\n";
    std::fs::write(folder.path().join("types.lang"), types).unwrap();
    std::fs::write(folder.path().join("own.lang"), "language own\nextends \"types.lang\", hoare\n").unwrap();
    std::fs::write(folder.path().join("used.proof"), format!("language hoare\n{SWAP}")).unwrap();
    let text = format!("language \"own.lang\"\nuse \"used.proof\"\nproof a\n  int ok   by Int\n{HAVOC}");
    expect_of(&Checker::new().check_text(folder.path().join("test.proof"), &text), &text);
}

#[test]
fn an_optional_file_shares_the_names_of_the_parts_and_answers_for_its_own_mistakes() {
    let own =
        "language own  optional\nextends hoare\nsyntax\n  Com += print(vs)\nrules\n  --- Print\n  {A} print(vs) {A}\n";
    expect_in(own, "proof a\n  {true} print(1, x < 2) {true}   by Print\n");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.lang"), own.replace("{A}\n", "{Z9}\n")).unwrap();
    let report = Checker::new().check_text(folder.path().join("test.proof"), "language \"own.lang\"\n");
    assert_eq!(crate::support::errors(&report), [(1, "unknown-language"), (7, "definition-name")]);
}

#[test]
fn an_extension_of_the_safe_language_gets_no_unsafe_rule_back() {
    expect_in(
        "language own\nextends hoare/safe\nsyntax\n  v : Value ::= int\n  Com += havoc e\n",
        "proof a\n  {true} x, y := 1 / n, 0 {true}   by Assign-Several  //! side-condition
proof b  //= valid\n  {n ≠ 0} x, y := 1 / n, 0 {true}   by Conseq
    {n ≠ 0 ∧ 1 = 1} x, y := 1 / n, 0 {1 = 1}   by Assign-Several\n",
    );
}

#[test]
fn an_extension_keeps_the_spellings_that_it_has_no_use_for() {
    extended("syntax\n  Exp -= e ^ e", "proof a\n  {|x| = n!} skip {abs(x) = fact(n)}   by Skip\n");
}

#[test]
fn giving_way_is_no_change_to_the_language_but_adding_to_a_part_is() {
    let citing = |items: &str, mark: &str| {
        expect(&format!(
            "language hoare\nproof a\n  {{true}} skip {{true}}   by Skip\nextend\n  {items}\n\
             proof b\n  {{true}} skip {{true}}   by a  {mark}\n"
        ));
    };
    citing("syntax\n    w : Value ::= int\n  judgement ok  w ok\n  function store(Exp) : Exp\n    store(e) = e", "");
    citing("rules\n    --- Trust\n    verified P", "//! citation | optional part");
    citing("syntax\n    Either += maybe", "//! citation | optional part");
}
