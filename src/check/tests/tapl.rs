//! Determinacy, progress and preservation in Pierce's systems, tried on random programs.

use super::programs::{Semantics, Shapes, random};

const PROGRAMS: usize = 24;

/// Numbers, Booleans and functions. `x` starts as a number, and some binders hide it with a Boolean.
const SIMPLE: &Shapes = &[
    ('N', "0 | 1 | x", "succ #N | pred #N | if #B then #N else #N | #F #N | let x = #N in #N | (λx:Bool. #N) #B"),
    ('B', "true | false | true | false | x", "iszero #N | unit; #B | let x = #B in #B"),
    ('F', "λx:Nat. x | λy:Nat. x", "λx:Nat. #N | (λy:Nat. #F) #N"),
];

fn programs(more: &Shapes, start: &str) -> Vec<String> {
    random(&[SIMPLE, more].concat(), start, 2, PROGRAMS)
}

/// Without programs of both kinds, the typing rules were not put to the test.
#[track_caller]
fn assert_some_typed(typed: usize) {
    assert!((3..PROGRAMS).contains(&typed), "{typed} of {PROGRAMS}");
}

fn assert_safe(name: &str, programs: &[String]) {
    let (mut language, mut typed) = (Semantics::of(name), 0);
    for program in programs {
        let (types, run) = (language.all(&format!("⊢ {program} : ?")), language.run(&format!("{program} → ?")));
        assert!(types.len() <= 1 && !run.branches, "{program}");
        let Some(own) = types.first() else { continue };
        assert_eq!(run.finals.len(), 1, "{program} has a type, and no value");
        for later in &run.reached {
            assert!(language.holds(&format!("⊢ {later} : {own}")), "{program} reaches {later}");
        }
        typed += 1;
    }
    assert_some_typed(typed);
}

#[test]
fn simply_typed_programs_are_safe() {
    assert_safe("tapl/simple", &programs(&[], "let x = 1 in #N"));
}

#[test]
fn polymorphic_programs_are_safe() {
    let shapes = [
        ('N', "", "#P [Nat] #N | (λX. #N) [Bool]"),
        ('P', "λX. λx:X. x | λX. λx:X. (λX. x) [Bool]", "λX. λx:X. #P [X] x | (λX. #P) [Nat] | λX. λx:X. #N"),
    ];
    assert_safe("tapl/f", &programs(&shapes, "let x = 1 in #P [Nat] #N"));
}

#[test]
fn programs_with_references_are_safe() {
    let shapes = [('N', "!r", "!#R | #R := #N; #N"), ('R', "r | r | ref 0", "ref #N | let r = #R in #R")];
    let (mut language, mut typed) = (Semantics::of("tapl/ref"), 0);
    for program in programs(&shapes, "let x = 1 in let r = ref 0 in #R := #N; !r") {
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
    assert_some_typed(typed);
}

/// Search cannot list all the types of a term here, so each program is built to have the type `{a : Nat}`.
#[test]
fn programs_that_forget_fields_are_safe() {
    let shapes = [
        ('N', "0 | 1", "pred #N | {b = true, a = #N}.a"),
        ('R', "{a = 0} | {a = 1, b = true}", "{a = #N, b = #R} | {a = #N, c = #N} | if iszero #N then #R else #R"),
    ];
    let mut language = Semantics::of("tapl/sub");
    for program in random(&shapes, "#R", 2, PROGRAMS) {
        let run = language.run(&format!("{program} → ?"));
        assert!(run.finals.len() == 1 && !run.branches, "{program}");
        for later in &run.reached {
            assert!(language.holds(&format!("⊢ {later} : {{a : Nat}}")), "{program} reaches {later}");
        }
    }
}
