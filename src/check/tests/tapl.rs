//! Determinacy, progress and preservation in Pierce's systems.

use super::claims::{assert_hold, assert_hold_within, assert_refuted};
use super::programs::{Semantics, Shapes, random};

const PROGRAMS: usize = 24;

/// Numbers, Booleans and functions. `x` starts as a number, and some binders hide it with a Boolean.
const SIMPLE: &Shapes = &[
    ('N', "0 | 1 | x", "succ #N | pred #N | if #B then #N else #N | #F #N | let x = #N in #N | (λx:Bool. #N) #B"),
    ('B', "true | false | true | false | x", "iszero #N | unit; #B | let x = #B in #B"),
    ('F', "λx:Nat. x | λy:Nat. x", "λx:Nat. #N | (λy:Nat. #F) #N"),
];

const SAFE: &str = "∅ ⊢ t : T ==> (exists v. t →* v) and (forall t'. t → t' ==> ∅ ⊢ t' : T)";
const DETERMINISTIC: &str = "t → t1 and t → t2 ==> t1 = t2 and not (exists v. t = v)";
const ONE_TYPE: &str = "Γ ⊢ t : T1 and Γ ⊢ t : T2 ==> T1 = T2";

#[test]
fn simply_typed_programs_are_safe() {
    assert_hold("tapl/simple", &[SAFE, DETERMINISTIC, ONE_TYPE]);
    assert_refuted("tapl/simple", "fv(t) = {} ==> exists T. ∅ ⊢ t : T");
}

#[test]
fn polymorphic_programs_are_safe() {
    let instances = "∅ ⊢ t [S] : T ==> exists v. t [S] →* v and ∅ ⊢ v : T";
    assert_hold("tapl/f", &[SAFE, DETERMINISTIC, ONE_TYPE, instances]);
}

#[test]
fn programs_that_forget_fields_are_safe() {
    assert_hold("tapl/sub", &[SAFE, DETERMINISTIC]);
    assert_hold_within(150_000, "tapl/sub", &["∅ ⊢ {fs} : {a : Nat} ==> exists nv. {fs}.a →* nv"]);
}

/// A claim would have to guess the typing of each store.
#[test]
fn programs_with_references_are_safe() {
    let shapes = [('N', "!r", "!#R | #R := #N; #N"), ('R', "r | r | ref 0", "ref #N | let r = #R in #R")];
    let (mut language, mut typed) = (Semantics::of("tapl/ref"), 0);
    for program in random(&[SIMPLE, &shapes].concat(), "let x = 1 in let r = ref 0 in #R := #N; !r", 2, PROGRAMS) {
        if !language.holds(&format!("∅ | ∅ ⊢ {program} : Nat")) {
            continue;
        }
        let run = language.run(&format!("{program} | ∅ → ?"));
        assert!(run.finals.len() == 1 && !run.branches, "{program}");
        // Every cell of a typed program of these shapes holds a number.
        for later in &run.reached {
            let (term, store) = later.split_once(" | ").unwrap();
            let cells: Vec<_> =
                store.trim_matches(['[', ']']).split(", ").filter_map(|cell| cell.split_once(" ↦ ")).collect();
            let typing: Vec<_> = cells.iter().map(|(location, _)| format!("{location} ↦ Nat")).collect();
            for part in cells.iter().map(|&(_, value)| value).chain([term]) {
                let judgement = format!("∅ | [{}] ⊢ {part} : Nat", typing.join(", "));
                assert!(language.holds(&judgement), "{program} reaches {later}");
            }
        }
        typed += 1;
    }
    assert!((3..PROGRAMS).contains(&typed), "{typed} of {PROGRAMS} have a type");
}
