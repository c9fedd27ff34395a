//! What is offered for `by ?`.

use crate::support::{check, expect};

fn help(language: &str, judgement: &str) -> String {
    let report = check(&format!("language {language}\nproof p\n  {judgement} by ?"));
    report.proofs[0].diagnostics[0].help.clone().unwrap_or_default()
}

#[test]
fn each_rule_that_could_apply_is_shown_with_its_premises() {
    assert_eq!(help("exp", "1 + 2 => 3"), "B-Add would need `1 => n1`, `2 => n2` and `n3 = n1 + n2`");
    assert_eq!(help("exp", "1 => 1"), "B-Num concludes it, with no premises");
    assert_eq!(
        help("while", "<if x = 0 then skip else x := 1, []> => []"),
        "B-If.T would need `<x = 0, []> => true` and `<skip, []> => []`\n\
         B-If.F would need `<x = 0, []> => false` and `<x := 1, []> => []`"
    );
}

#[test]
fn a_rule_whose_side_condition_fails_is_not_shown() {
    assert_eq!(help("exp", "1 + 2 -> 4"), "no rule concludes this judgement");
}

#[test]
fn a_run_is_offered_one_way_to_split() {
    assert_eq!(help("exp", "1 + 2 + 3 ->* 6").matches("C-Trans").count(), 1);
}

#[test]
fn a_hole_is_incomplete_even_if_no_rule_fits() {
    expect("language exp\nproof p  //= incomplete\n  1 => 2 by ?  //! hole | no rule");
}
