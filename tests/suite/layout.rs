//! Items, and the two layouts of a derivation.

use hence::{Checker, Verdict};

use crate::support::{check, errors, expect, expect_of};

#[test]
fn nested_steps_may_be_laid_out_freely() {
    expect(
        "language exp
proof 1a: 4 ⇓ 4 by B-Num
proof 2.3
  4
    + 5
  ⇓ 9      by B-Add
    4 ⇓ 4  by B-Num
   5 ⇓ 5   by B-Num
Proof braces
4 + 5 ⇓ 9 by \"B-Add\"
{
4 ⇓ 4 by B-Num
      5 ⇓ 5 by B-Num (* a (* nested *) comment *)
};
 proof mixed'
  (4 + 5) × 1 ⇓ 9 by B-Mult {
    4 + 5 ⇓ 9 by B-Add
      4 ⇓ 4 by B-Num
      5 ⇓ 5 by B-Num
    1 ⇓ 1 by B-Num
  }
proof tabs
\t4 + 5 ⇓ 9\tby B-Add
\t\t4 ⇓ 4\tby B-Num
\t\t5 ⇓ 5\tby B-Num",
    );
}

#[test]
fn a_brace_on_the_next_line_is_a_judgement_where_one_can_start_so() {
    expect("language hoare\nproof a\n  {true} skip {true} by Conseq\n    {true} skip {true} by Skip");
}

#[test]
fn a_fault_in_the_layout_is_placed_and_spares_the_other_items() {
    expect(
        "language exp
proof unclosed
  1 + 1 ⇓ 2 by B-Add {   //! layout | never closed
proof unopened
  1 ⇓ 1 by B-Num }   //! layout | has no `{`
proof no-rule
  1 ⇓ 1   //! layout | which rule
proof no-rule-inside
  1 + 2 ⇓ 3 by B-Add
    1 ⇓ 1   //! layout | which rule
    2 ⇓ 2 by B-Num
proof no-name
  1 ⇓ 1 by   //! layout | name is missing
proof no-judgement
  by B-Num   //! layout | no judgement
proof two-roots
  1 ⇓ 1 by B-Num
  2 ⇓ 2 by B-Num   //! layout | one conclusion
proof trailing
  1 + 1 → 2 by S-Add since 1 + 1 = 2   //! layout | after the rule's name
proof tabs
  1 + 1 ⇓ 2 by B-Add
\t1 ⇓ 1 by B-Num   //! layout | tabs and spaces
prof misspelt   //! syntax | did you mean `proof`
  1 ⇓ 1 by B-Num
proof   //! syntax | needs a name
  1 ⇓ 1 by B-Num
proof tabs   //! duplicate
  1 ⇓ 1 by B-Num
proof empty   //= incomplete //! hole
proof fine   //= valid
  1 ⇓ 1 by B-Num
(* cut short   //! syntax | never closed",
    );
}

#[test]
fn drawn_trees_are_read_by_their_columns() {
    expect(
        "language exp
proof named  //= valid
  ───── [B-Num]  ----- b_num

  7 ⇓ 7          8 => 8
  -------------------   B-Add
      7 + 8 ⇓ 15
proof unnamed  //= valid
  -----
  7 ⇓ 7
proof padded  //= valid
  ----- ( B-Num )
  7 ⇓ 7
proof cited  //= valid
  ---------- named     ----- auto
  7 + 8 ⇓ 15           2 ⇓ 2
  -------------------------- B-Mult
  (7 + 8) × 2 ⇓ 30
proof open  //= incomplete
          ----- B-Num
  7 ⇓ 7   8 ⇓ 8   //! hole
  ------------- B-Add
  7 + 8 ⇓ 15
proof wrong  //= invalid
  ----- B-Num
  7 ⇓ 8   //! wrong-result",
    );
}

#[test]
fn a_drawing_that_is_no_tree_is_refused() {
    expect(
        "language exp
proof short-bar
  ----- B-Num   ----- B-Num
  7 ⇓ 7         8 ⇓ 8   //! layout | not above a bar
  ---------- B-Add
  7 + 8 ⇓ 15
proof no-conclusion
  ----- B-Num   //! layout | no conclusion
proof split
  ----------- B-Num
  7 ⇓   7   //! layout | two judgements are under one bar
proof joined
  --- _ --- _
  7 ⇓ 7  8 ⇓ 8   //! layout | under two bars
proof shared
  7 ⇓ 7777777   //! layout | above two bars
  --- _   --- _
  1 ⇓ 1   2 ⇓ 2
proof stray
  ----- B-Num
  7 ⇓ 7
  done   //! layout | neither above a bar nor under one",
    );
}

#[test]
fn bare_derivations_are_numbered() {
    let text = "def $a = 1\n+ 1; def $b = 2;\n$a ⇓ 2 by auto {};\n$b ⇓ 3 by B-Num {}   //! wrong-result\n";
    let report = Checker::new().language("exp").unwrap().check_text("bare.txt", text);
    expect_of(&report, text);
    let found: Vec<_> = report.proofs.iter().map(|proof| (proof.name.as_str(), proof.line, proof.verdict)).collect();
    assert_eq!(found, [("1", 3, Verdict::Valid), ("2", 4, Verdict::Invalid)]);
}

#[test]
fn a_file_needs_a_known_language_and_something_to_check() {
    assert_eq!(errors(&check("")), [(1, "nothing-to-check")]);
    assert_eq!(errors(&check("language exp\ndef A = 1\n")), [(1, "nothing-to-check")]);
    expect("proof a   //= invalid //! unknown-language | --language\n  1 ⇓ 1 by B-Num");
    expect("language whlie   //! unknown-language | did you mean `while`\nproof a  //= invalid\n  1 ⇓ 1 by B-Num");
    expect("language   //! unknown-language | needs a name");
    expect("LANGUAGE Exp\nproof a\n  1 ⇓ 1 by B-Num");
    expect("language exp\nfunction f(x) = x   //! annotation | no functions");
}

#[test]
fn a_file_cut_short_anywhere_is_never_valid() {
    let whole = "language while\nproof a\n  ⟨x := 1, []⟩ ⇓ [x ↦ 1] by B-Assign {\n    ⟨1, []⟩ ⇓ 1 by B-Num {}\n  }";
    assert_eq!(check(whole).verdict, Verdict::Valid);
    for (end, _) in whole.char_indices() {
        assert!(check(&whole[..end]).verdict <= Verdict::Incomplete, "{}", &whole[..end]);
    }
}

#[test]
fn a_proof_shows_the_layout_fault_of_each_of_its_trees() {
    expect(
        "language exp
proof two
  1 ⇓ 1 by B-Num since   //! layout | unexpected `since`
  2 ⇓ 2 by B-Num hence   //! layout | unexpected `hence`",
    );
}
