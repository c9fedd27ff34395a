//! Hoare trees, annotated programs and the items that support them.

use std::fs;

use hence::{Assertions, Checker, Solver, Verdict};

use crate::support::{check, expect, expect_of, hence};

#[track_caller]
fn hoare(items: &str) {
    expect(&format!("language hoare{items}"));
}

#[test]
fn each_obligation_is_named() {
    hoare(
        "
program entry
  { true } i := 1;
  while i < n invariant { i >= 0 and i % 2 = 0 } do i := i + 2  //! invariant | on entry: i = 1
  { true }
program round
  { i = 0 }
  while i < n invariant { i >= 0 } do  //! invariant | after a round | `else` branch | after the round: i = -1
    if i > 0 then i := i + 1 else i := i - 1
  { true }
program middle
  { x = 1 } x := x + 1;
  { x = 3 }  //! assertion | here: x = 2
  skip { x = 3 }
program in-a-row
  { x > 0 }
  { x > 1 }  //! assertion | x = 1
  skip { x > 0 }
program end
  { x = 1 } x := 2 * x
  { x = 1 }  //! postcondition | at the start: x = 1 | at the end: x = 2
program negative
  [ true ] while x != 0 invariant { true } variant { x } do x := x - 1 [ true ]  //! variant | can be negative | x = -1
program level
  [ true ] while x > 0 invariant { true } variant { x } do y := x [ true ]  //! variant | does not fall
",
    );
}

#[test]
fn hints_name_a_repair_that_works() {
    hoare(
        "
program forgotten
  { k = 1 } while x > 0 invariant { true } do x := x - 1
  { k = 1 }  //! postcondition | `k = 1` is true throughout the loop
program bound
  { n >= 0 } i := 0; while i < n invariant { true } do i := i + 1
  { i = n }  //! postcondition | `i <= n` is true throughout the loop
program strict
  { n > 0 } i := 0; while i < n invariant { i < n } do i := i + 1 { i = n }  //! invariant | with `i <= n` in its place
program guard
  { n > 0 } i := 0; while i <= n invariant { i <= n } do i := i + 1 { i = n }  //! invariant | with `i < n` for `i <= n`
",
    );
    let changed = check("language hoare\nprogram p\n {k = 1} while x > 0 invariant {true} do k := 2 {k = 1}");
    assert!(!changed.proofs[0].diagnostics[0].help.as_ref().unwrap().contains("throughout"));
}

#[test]
fn substitution_sees_through_arrays_calls_and_binders() {
    hoare(
        "
function twice(x) = 2 * x
program alias
  { true } a[i] := 1; a[j] := 2 { a[i] = 1 }  //! postcondition
program apart  //= valid
  { i != j } a[i] := 1; a[j] := 2 { a[i] = 1 }
program own-index
  { true } a[a[0]] := 1 { a[a[0]] = 1 }  //! postcondition
program copy  //= valid
  { a[0] = 1 } b := a; a[0] := 2 { b[0] = 1 }
program parameter  //= valid
  { x = 1 } y := 3; x := twice(y) { twice(x) = 12 }
program name-of-a-function  //= valid
  { true } twice := 1; max := max(twice, 0) { twice(max) = 2 }
program capture
  { true } x := k { forall k. k = x }  //! postcondition
program hidden
  { true } k := 0 { forall k. k = 0 }  //! postcondition
program renamed  //= valid
  { true } if k > 0 then x := k else x := k + 1 { exists k. k > x }
",
    );
}

#[test]
fn division_by_zero_gives_any_integer() {
    hoare(
        "
program any
  { true } x := 1 / 0 { x = 0 }  //! postcondition | 1 / 0 = | any integer
program remainder
  { true } x := y % 0 { x = y }  //! postcondition | any integer
program unused  //= valid
  { true } x := y / 0; x := x - x { x = 0 }
program signs  //= valid
  { x = -7 and y = -2 } q := x / y; r := x % y { q = 4 and r = 1 }
",
    );
}

#[test]
fn a_variant_is_carried_through_a_round_only_where_that_is_true() {
    hoare(
        "
program across-an-assertion  //= valid
  [ true ] while x > 0 invariant { true } variant { x } do (x := x - 1; { true } y := 0) [ true ]
program undone-after-an-assertion
  [ true ] while x > 0 invariant { true }
    variant { x }  //! variant | does not fall
  do (x := x - 1; { true } x := x + 1) [ true ]
program undone-by-an-inner-loop
  [ true ] while x > 0 invariant { true }
    variant { x }  //! variant | does not fall
  do (x := x - 1; y := 1; while y > 0 invariant { true } variant { y } do (x := x + 1; y := y - 1)) [ true ]
program names-like-the-checker's
  [ true ] while x > 0 invariant { true }
    variant { x }  //! variant | does not fall
  do (old := x + 1; old1 := old; old2 := old) [ true ]
proof assigned
  [true] while x > 0 do z := x + 1 [true and not x > 0]   by While  //! side-condition | new variable
    [true and x > 0 and x = z] z := x + 1 [true and x < z]  by Conseq
      [true and x < x + 1] z := x + 1 [true and x < z]      by Assign
proof mixed
  [true] skip [true]     by Conseq  //! wrong-premise
    {true} skip {true}   by Skip
",
    );
}

#[test]
fn holes_leave_the_rest_checked() {
    hoare(
        "
program no-invariant  //= incomplete
  { true } x := 1;
  while x > 0 do x := x - 1  //! hole | no invariant
  { x = 5 }
program no-variant  //= incomplete
  [ true ] while x > 0 invariant { true } do x := x - 1 [ x <= 0 ]  //! hole | no variant
program open-and-wrong  //= invalid
  { true } x := 1;
  { ? }  //! hole
  skip; { true } x := 2
  { x = 3 }  //! postcondition
",
    );
}

#[test]
fn suspect_programs_get_warnings() {
    hoare(
        "
program vacuous  //= valid
  { x < 0 and x > 0 } skip { false }  //! unsatisfiable | precondition
program unreached  //= valid
  { x = 0 } if x > 0 then
    while true  //! unsatisfiable | never taken
    invariant { x < x } do skip  //! unsatisfiable | invariant
  { true }
program rare  //= valid
  { x = 123456 } skip { x > 0 }
program partial  //= valid
  { true } while x > 0 invariant { true } variant { x } do skip { true }  //! annotation | not checked
program indented  //= valid
  { true }
  while x > 0 invariant { true } do
    y := y + 1;
    x := x - 1  //! misleading-indentation | `while`
  { true }
program hanging  //= valid
  { true }
  if x > 0 then y := 1;
                x := 0;  //! misleading-indentation | `if`
  if y > 0 then
    y := 1;
  x := 0
  { x = 0 }
",
    );
}

#[test]
fn layouts_of_assertions() {
    hoare(
        "
def I = x >= 0
def Body = x := x - 1; y := x
program abbreviated
  { I } while x > 0 do Body; { x = 0 }
program branches
  { true }
  if x > 0 then
    { x > 0 }
    y := x
    { y > 0 }
  else
    { x <= 0 }
    y := 1 - x
    { y >= 1 }
  { y > 0 }
program square
  [ true ] x := a[0] [ x = a[0] ]; y := a [1] [x = a[0] and y = a[1]] skip [ y = a[1] ]
",
    );
}

#[test]
fn a_malformed_program_is_told_where() {
    hoare(
        "
program a
  x := 1 { x = 1 }  //! syntax | starts with its precondition
program b
  { true } x := 1  //! syntax | ends with its postcondition
program c
  [ true ] skip { true }  //! syntax | same brackets
program g
  { true } if forall k. k > 0 then skip { true }  //! syntax | quantifier
program h
  { true } (x := 1; skip { true }  //! syntax | never closed
program i
  { true } a[0] := 1; a := 2 { true }  //! type | `a` is an array
program j
  { true } x := fatc(3) { true }  //! unknown-function | did you mean `fact`
program k
  { true } x := gcd(3) { true }  //! type | takes 2 arguments
program l
  { true } if x > 0 then skip; else skip { true }  //! syntax | belongs to no `if`
language while
program m  //! annotation | has no annotated programs
  { true } skip { true }
",
    );
    let nested = format!("language hoare\nprogram p\n {{true}} {}skip{} {{true}}", "(".repeat(600), ")".repeat(600));
    assert_eq!(crate::support::errors(&check(&nested)), [(3, "limit")]);
}

#[test]
fn functions_must_end_and_read_only_their_parameters() {
    hoare(
        "
function up(i, n) = if i < n then 1 + up(i + 1, n) else 0
function slow(n) = if n * n < 50 and n >= 0 then slow(n + 1) else n  decreases 8 - n
predicate odd(n) = if n <= 0 then false else not odd(n - 1)
program values  //= valid
  { true } x := up(2, 5) + slow(0) { x = 11 and odd(3) }
function endless(n) = if n = 0 then 0 else endless(n - 1)  //! termination | for ever
function rising(n) = if n > 0 then rising(n + 1) else 0  decreases n  //! termination | n = 1
predicate liar(n) = not liar(n)  //! termination
function global(n) = n + x  //! declaration | `x` is not one of the parameters
function twin(n, n) = n  //! duplicate
function cell(a) = a[0]  //! type | `a[]`
function test(n) = n > 0  //! syntax | `predicate`
program user
  { true } x := endless(0) { true }  //! unknown-function | has an error
proof tree
  {liar(0)} skip {liar(0)} by Skip  //! unknown-function | has an error
program variable  //= valid
  { true } endless := 0 { endless = 0 }
",
    );
}

#[test]
fn a_name_never_changes_its_meaning() {
    hoare(
        "
function f(n) = n + 1
function f(m) = 1 + m
function fact(n) = if n <= 0 then 1 else n * fact(n - 1)
program same  //= valid
  { true } x := f(fact(3)) { x = 7 }
function f(n) = 0  //! duplicate | defined above
program changed
  { true } x := f(1) { x = 0 }  //! unknown-function
language hoare
program fresh
  { true } x := f(1) { x = 2 }  //! unknown-function | there is no function
",
    );
}

#[test]
fn a_number_is_never_a_truth_value() {
    hoare(
        "
predicate p(n) = n > 0
proof pigeonhole
  |= x = p(0) or x = p(1) by Logic  //! type | is true or false
",
    );
}

#[test]
fn nothing_is_assumed_of_an_arbitrary_phrase() {
    hoare(
        "
given A : Assn
given e : Exp
given C : Com
program kept  //= valid
  { A and e > 1 } skip { A and e > 0 }
program may-mention-x  //! arbitrary | `A`
  { A } x := 1 { A }
program may-read-x  //! arbitrary | `e`
  { true } x := e { x = e }
program command
  { true } C { true }  //! annotation
given n : Num
program a-numeral-is-natural  //= valid
  { true } x := n { x >= 0 }
proof and-has-no-variable-to-capture  //= valid
  |= exists k. k > 0 and k = n + 1 by Logic
proof as-an-expression-may
  |= exists k. k = e + 1 by Logic  //! arbitrary | `e`
program but-may-be-zero
  { true } x := n { x > 0 }  //! postcondition
lemma may-bind : A ==> forall x. A  //! arbitrary
axiom only-this-one : e > 0  //! arbitrary
",
    );
}

#[test]
fn only_a_proved_lemma_is_used() {
    hoare(
        "
function tri(n) = if n <= 0 then 0 else n + tri(n - 1)
lemma closed : forall n. n >= 0 ==> 2 * tri(n) = n * (n + 1)  by induction n  //= valid
program uses-it  //= valid
  { n >= 0 } x := n * (n + 1) { x = 2 * tri(n) }
proof cites-it  //= valid
  |= forall k. k >= 0 ==> 2 * tri(k) = k * (k + 1)  by closed
lemma wrong : 2 * tri(n) = n * (n + 1)  by induction n  //! false-implication | n = -2
lemma open : false  by ?  //! hole
lemma stray : x = x  by induction y  //! type | not an integer variable
program unhelped
  { true } skip { x > 0 }  //! postcondition
",
    );
}

#[test]
fn axioms_are_named_by_what_comes_under_them() {
    let text = "language hoare
program before
  { x > 0 } skip { x >= 0 }
axiom convention : x / 0 = 0
axiom again : x / 0 = 0
program after
  { true } y := 5 / 0 { y = 0 }
proof cites
  { true } y := 5 / 0 { y = 0 }  by after
proof asks-nothing
  { true } skip { true }  by Skip
axiom other : 1 / 0 = 1  //! unsatisfiable | contradictory
language hoare
program beyond
  { true } y := 5 / 0 { y = 0 }  //! postcondition
";
    let report = check(text);
    expect_of(&report, text);
    let assumes: Vec<_> = report.proofs.iter().map(|proof| proof.assumes.join(" ")).collect();
    assert_eq!(assumes, ["", "convention", "convention", "", ""]);
}

#[test]
fn what_z3_cannot_settle_is_undecided() {
    let text = "language hoare
program hard  //= undecided
  { 0 < x < y } skip { x * x < y * y }  //! undecided | the postcondition | `0 < x and x < y => x * x < y * y`
proof tree  //= undecided
  |= 0 < x < y ==> x * x < y * y by Logic  //! undecided | --solver-budget
";
    expect_of(&Checker::new().solver(Solver::default().budget(1)).check_text("hard.proof", text), text);
    assert_eq!(check(text).verdict, Verdict::Valid);
}

const EQUIVALENT: &str = "language hoare
proof assign
  {x >= 0} x := x + 1 {x > 0}  by Assign  //! wrong-result | is equivalent to | by Conseq
proof sequence
  {true} x := 1; skip {x > 0}  by Seq  //! wrong-premise | is equivalent to | by Conseq
    {x > 0} skip {x > 0}       by Skip
    {true} x := 1 {0 < x}      by Conseq
      {0 < 1} x := 1 {0 < x}   by Assign
proof loop
  {x <= 9} while x < 9 do x := x + 1 {x = 9}  by While  //! wrong-rule | is equivalent to | by Conseq
    {x + 1 <= 9} x := x + 1 {x <= 9}          by Assign
proof ends
  [true] while x > 0 do x := x - 1 [x <= 0]     by While  //! wrong-rule | is equivalent to | by Conseq
    [z = x and x > 0] x := x - 1 [x < z]        by Conseq
      [x - 1 < z] x := x - 1 [x < z]            by Assign
";

#[test]
fn equivalent_assertions_are_accepted_only_when_asked_for() {
    expect(EQUIVALENT);
    let lenient = Checker::new().assertions(Assertions::Equivalent);
    assert_eq!(lenient.check_text("test.proof", EQUIVALENT).verdict, Verdict::Valid);

    let stronger = "language hoare
proof stronger
  {x > 5} x := x + 1 {x > 0}  by Assign  //! wrong-result | by Conseq
proof weaker
  {true} x := x + 1 {x > 0}  by Assign  //! wrong-result
proof endless
  [true] while x > 0 do z := x + 1 [x <= 0]   by While  //! wrong-rule
    [z = x and x > 0] z := x + 1 [x < z]      by Conseq
      [x < x + 1] z := x + 1 [x < z]          by Assign
";
    expect_of(&lenient.check_text("test.proof", stronger), stronger);
    hence().args(["check", "-", "--assertions", "equivalent"]).write_stdin(EQUIVALENT).assert().success();
}

#[test]
fn conditionals_in_a_row_do_not_double_the_work() {
    let branches: String = (0..50).map(|k| format!("if x{k} > 0 then s := s + 1 else s := s + 2;\n")).collect();
    hoare(&format!("\nprogram p\n {{ s = 0 }} {branches} {{ 50 <= s <= 100 }}"));
    hoare(&format!("\nprogram p\n {{ s = 0 }} {branches} {{ s < 100 }}  //! postcondition | s = 100"));
}

#[test]
fn each_obligation_is_written_as_a_script_with_the_right_answer() {
    let folder = tempfile::tempdir().unwrap();
    let text = "language hoare
function half(n) = if n <= 1 then 0 else 1 + half(n - 2)
program ..
  { x = 4 } x := half(x); { x = 2 } skip { x = 3 }
proof q
  |= x < x + 1 by Logic";
    fs::write(folder.path().join("a.proof"), text).unwrap();
    hence().current_dir(&folder).args(["check", "a.proof", "--emit-smt", "out"]).assert().code(1);
    let mut answers = Vec::new();
    for entry in fs::read_dir(folder.path().join("out")).unwrap().map(Result::unwrap) {
        let solver = z3::Solver::new();
        solver.from_string(fs::read_to_string(entry.path()).unwrap());
        answers.push(format!("{} {:?}", entry.file_name().display(), solver.check()));
    }
    answers.sort();
    assert_eq!(answers, ["a-_.-1.smt2 Unsat", "a-_.-2.smt2 Sat", "a-q-1.smt2 Unsat"]);
    hence().current_dir(&folder).args(["check", "a.proof", "--emit-smt", "a.proof"]).assert().code(2);
}

#[test]
fn a_report_does_not_depend_on_the_other_proofs_or_the_jobs() {
    let programs = ["{x > 2} y := x * x {y > 9}", "{true} a[i] := gcd(x, y) {a[j] > 0}", "{y > 0} x := x % y {x < y}"];
    let reports = |order: [usize; 3]| {
        let items = order.map(|at| format!("program p{at}\n  {}\n", programs[at]));
        let mut proofs = check(&format!("language hoare\n{}", items.concat())).proofs;
        proofs.sort_by_key(|proof| proof.name.clone());
        let said = |proof: hence::ProofReport| (proof.verdict, proof.diagnostics.first().map(|it| it.help.clone()));
        proofs.into_iter().map(said).collect::<Vec<_>>()
    };
    assert_eq!(reports([0, 1, 2]), reports([2, 1, 0]));

    let folder = tempfile::tempdir().unwrap();
    for (at, program) in programs.iter().cycle().take(6).enumerate() {
        fs::write(folder.path().join(format!("{at}.proof")), format!("language hoare\nprogram p\n {program}")).unwrap();
    }
    let output =
        |jobs| hence().args(["check", "--jobs", jobs]).arg(folder.path()).assert().code(1).get_output().stdout.clone();
    assert_eq!(output("1"), output("4"));
}

#[test]
fn the_version_names_z3() {
    let expected = format!("hence {} (Z3 {})\n", env!("CARGO_PKG_VERSION"), Solver::z3_version());
    hence().arg("--version").assert().stdout(expected);
    assert!(Solver::z3_version().split('.').all(|part| part.parse::<u32>().is_ok()));
}
