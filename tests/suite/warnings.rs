//! What an extension removes, and the warnings that a definition gets.

use hence::{Checker, Report, Severity, Verdict};

use crate::support::{errors, hence};

const BASE: &str = "\
language base
syntax
  n : Num = natural
  e : Exp ::= n | e & e  (left 1) | e # e  (left 1)
restrict n1 & n2  where n1 ≠ n2
restrict n1 # n2  where n1 ≠ n2
judgement even  e even
judgement good  e good
rules
  ------ Any  also All
  e even

  ------ Any
  e good
";

const SYSTEM_F: &str = "\
language f
syntax
  x : Var     = name
  X : TyVar   = name
  T : Type    ::= X | T → T  (right 1) | ∀X. T  (binds X in T)
  t : Term    ::= x | λx:T. t  (binds x in t) | λX. t  (binds X in t) | t t  (left 1)
  b : Binding ::= X | x : T  (bare)
  Γ : Context = list of Binding separated by \",\"
judgement typing  Γ ⊢ t : T   computes T
function lookup(Context, Var) : Type
  lookup(`Γ, x : T`, x1) = if x = x1 then T else lookup(Γ, x1)
  lookup(`Γ, b`, x)      = lookup(Γ, x)
rules
  --------- T-Var   where T = lookup(Γ, x)
  Γ ⊢ x : T

  Γ, x : T1 ⊢ t : T2
  ---------------------- T-Abs
  Γ ⊢ λx:T1. t : T1 → T2

  Γ, X ⊢ t : T
  ----------------- T-TAbs
  Γ ⊢ λX. t : ∀X. T
";

fn folder(definition: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("base.lang"), BASE).unwrap();
    std::fs::write(folder.path().join("own.lang"), definition).unwrap();
    folder
}

fn check(definition: &str, proofs: &str) -> Report {
    Checker::new().check_text(folder(definition).path().join("test.proof"), &format!("language \"own.lang\"\n{proofs}"))
}

/// The lines of the errors in four proofs, and the codes that the definition gets.
fn after(removal: &str) -> (Vec<usize>, Vec<&'static str>) {
    let proofs = "1 even by _\n1 good by _\n1 & 1 good by _\n1 # 1 good by _";
    let report = check(&format!("language own\nextends \"base.lang\"\n{removal}"), proofs);
    let own = report.diagnostics.iter().filter(|found| found.file.is_some());
    let codes = own.inspect(|found| assert_eq!(found.line, 3)).map(|found| found.code).collect();
    (errors(&report).into_iter().map(|(line, _)| line).collect(), codes)
}

#[test]
fn restrictions_are_removed_by_their_patterns() {
    assert_eq!(after(""), (vec![4, 5], vec![]));
    assert_eq!(after("remove restrict"), (vec![], vec![]));
    assert_eq!(after("remove restrict n & n'"), (vec![5], vec![]));
    assert_eq!(after("remove restrict e & e").1, ["definition-name"]);
}

#[test]
fn a_rule_is_removed_by_any_name_or_from_one_judgement() {
    assert_eq!(after("remove rules All"), (vec![2, 4, 5], vec![]));
    assert_eq!(after("remove rules Any of good"), (vec![3, 4, 5], vec![]));
    assert_eq!(after("remove rules Any"), (vec![2, 3, 4, 5], vec!["definition-removal"]));
    assert_eq!(after("remove rules All of good").1, ["definition-name"]);
    assert_eq!(after("remove judgement even of good").1, ["definition-syntax"]);
}

#[test]
fn a_binder_whose_name_matters_gets_a_warning_that_fails_nothing() {
    let report = check(SYSTEM_F, "⊢ λX. λx:X. x : ∀X. X → X   by auto");
    let [warning] = &report.diagnostics[..] else { panic!("{:?}", report.diagnostics) };
    assert_eq!((warning.code, warning.severity, warning.line), ("definition-binder", Severity::Warning, 22));
    assert_eq!(report.verdict, Verdict::Valid);

    let folder = folder(SYSTEM_F);
    let output = hence().current_dir(&folder).args(["rules", "own.lang"]).output().unwrap();
    assert!(output.status.success() && String::from_utf8(output.stderr).unwrap().contains("definition-binder"));

    let mended = SYSTEM_F.replace("T-TAbs", "T-TAbs   where X ∉ fv(Γ)");
    assert!(check(&mended, "⊢ λX. λx:X. x : ∀X. X → X   by auto").diagnostics.is_empty());
}
