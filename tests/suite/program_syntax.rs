//! The ways to write blocks and annotations, and what is said of those that are refused.

use crate::support::{check, errors, expect};

#[track_caller]
fn hoare(items: &str) {
    expect(&format!("language hoare{items}"));
}

/// Whether the two commands are one tree, which is when an assumption about one proves the same of the other.
fn are_same(one: &str, other: &str) -> bool {
    let text = format!(
        "language hoare\ndef $A = {one}\ndef $B = {other}\nassume a\n  {{true}} $A {{true}}\nproof p\n  {{true}} $B {{true}} by a"
    );
    let found = errors(&check(&text));
    assert!(found.iter().all(|&(_, code)| code != "syntax" && code != "ambiguous"), "{text}\n{found:?}");
    found.is_empty()
}

#[test]
fn a_block_is_the_same_tree_in_each_spelling() {
    let plain = "while x > 0 do (if x > 1 then (x := 1; y := 2) else if y > 0 then skip else y := 1; x := 0); skip";
    for other in [
        "while x > 0 do if x > 1 then x := 1; y := 2 elif y > 0 then skip else y := 1 fi; x := 0 od; skip",
        "while x > 0 do\n if x > 1 then\n x := 1\n y := 2\n elsif y > 0 then skip else y := 1\n end if\n x := 0\n end loop\n skip",
        "while (x > 0) { if (x > 1) { x := 1; y := 2; } else if (y > 0) { skip } else { y := 1; } x := 0; } skip",
        "WHILE x > 0 DO BEGIN IF x > 1 THEN BEGIN x := 1; y := 2 END ELSE IF y > 0 THEN SKIP ELSE y := 1; x := 0 END; SKIP",
        "while x > 0 do (if x > 1 then x := 1; y := 2 else if y > 0 then skip else y := 1; x := 0); skip",
    ] {
        assert!(are_same(plain, other), "{other}");
    }
    assert!(are_same("for i := 0 to n do (skip; skip)", "for i := 0 to n do skip; skip done"));
    assert!(are_same("while * do (skip; skip)", "while * { skip; skip }"));
    assert!(!are_same("while x > 0 do skip; skip", "while x > 0 do skip; skip od"));
}

#[test]
fn optional_words_and_alternatives_give_way() {
    hoare(
        "
proof names
  {end + od = 1} for := end + od {for = 1} by Assign
proof conditional
  {if c > 0 then x else y = 3} skip {(if c > 0 then x else y) = 3} by Skip
def havoc = 5
proof hidden
  {5 = 5} x := havoc {x = 5} by Assign
proof brackets
  (| true |) skip (| true |) by Skip
proof braces
  {{ true }} skip {{ true }} by Skip
",
    );
}

#[test]
fn a_refusal_names_its_repair() {
    hoare(
        "
program a
  { true } x := 1 y := 2 { true }  //! syntax | expected `;`
program b
  { true } skip fi { true }  //! syntax | `fi` closes nothing
program c
  { true } if x > 0 then skip; skip else skip { true }  //! syntax | belongs to no `if` | `fi`
program d
  { true } whle x > 0 do skip { true }  //! syntax | did you mean `while`
program e
  { true } while x > 0 invarient { true } do skip { true }  //! syntax | did you mean `invariant`
program f
  { true } while x > 0 do skip; invariant { true } skip { true }  //! syntax | belongs to no loop
program g
  [ true ] while x > 0 invariant { true } variant { x } variant { y } do skip [ true ]  //! syntax | a variant already
program h
  { true } ->> skip { true }  //! syntax | an assertion after `->>`
program i
  { true } x := 1 { true } + 2 { true }  //! syntax | inside a command
program j
  { true } skip [ true ]  //! syntax | same brackets
program k
  { true } { true }  //! syntax | expected a command
program l
  { true } skip { true } by Skip  //! syntax | names no rules
program m
  { true } skip { true  //! syntax | never closed
program n
  { true } if forall k. k > 0 then skip { true }  //! syntax | quantifier
program o
  { true } (x := 1; skip { true }  //! syntax | never closed
",
    );
}

#[test]
fn the_mistakes_of_a_program_come_together() {
    hoare(
        "
program p
  { x > }  //! syntax
  x := * 2 + ;  //! syntax
  while x > 0 invariant { x >= } do (  //! syntax
    y := 1 1;  //! syntax
    skip
  );
  z := )  //! syntax
  { true }
",
    );
}
