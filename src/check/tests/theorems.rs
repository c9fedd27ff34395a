//! The theorems of the course notes, tried on random programs as a check on the definitions.

use std::collections::BTreeSet;

use super::programs::{Run, Semantics, Shapes, random};

/// How many programs each theorem is tried on.
const PROGRAMS: usize = 40;

/// Every loop counts `i` upwards, and nothing else lowers it, so every command ends.
const COMMANDS: &Shapes = &[
    ('E', "0 | 1 | 2 | x | y", "#E + #E | #E × 2 | x + #E"),
    ('B', "true | false | x < y", "#E = #E | #E ≤ #E | #E < #E | #E > #E"),
    ('C', "skip | x := #E | y := #E", "#C; #C | #C; #C | if #B then #C else #C | while i < 2 do (#C; i := i + 1)"),
];
const CONNECTIVES: &Shapes = &[('B', "", "¬#B | #B & #B")];
const INTEGERS: &Shapes = &[('E', "-1", "#E - #E"), ('B', "", "#E ≠ #E | #E ≥ #E")];
const STATE: &str = "[i ↦ 0, x ↦ 1, y ↦ 2]";

/// Numbers and Booleans, with now and then one where the other belongs.
const EXPRESSIONS: &Shapes = &[
    ('N', "0 | 1 | 2 | 3 | x | x | y | y | y | tt", "#N + #N | #N × #N | if #B then #N else #N | let x = #N in #N"),
    ('B', "tt | ff | tt | ff | x = y | x = 1 | 0", "#N = #N | #B = #B | #B and #B | ¬#B | let y = #N in #B"),
];
const FUNCTIONS: &Shapes = &[
    ('N', "", "#F #N | #F #N | #N ∸ #N | (λg:int → int. g (g #N)) #F"),
    ('B', "", "#B or #B | #N < #N"),
    ('F', "λx:int. x + y | λy:int. x", "λx:int. #N | λy:int. #N | if #B then #F else #F | (λx:int. #F) #N"),
];

fn commands(parts: &[&Shapes]) -> Vec<String> {
    random(&[&[COMMANDS], parts].concat().concat(), "#C; #C", 3, PROGRAMS)
}

fn expressions(parts: &[&Shapes]) -> Vec<String> {
    let shapes = [&[EXPRESSIONS], parts].concat().concat();
    let starts = ["let x = 1 in let y = 2 in #N", "let x = 1 in let y = 2 in #B"];
    starts.iter().flat_map(|start| random(&shapes, start, 3, PROGRAMS / 2)).collect()
}

/// Each text, put in the place of the `_`.
fn each(around: &str, texts: &BTreeSet<String>) -> BTreeSet<String> {
    texts.iter().map(|text| around.replace('_', text)).collect()
}

#[track_caller]
fn assert_deterministic(run: &Run) {
    assert!(!run.branches, "a choice of steps from {}", run.reached[0]);
}

/// A property that holds of too few programs, or too many, was not put to the test.
#[track_caller]
fn assert_mixed(some: usize) {
    assert!((3..=PROGRAMS - 3).contains(&some), "{some} of {PROGRAMS}");
}

#[test]
fn exp_has_one_value_in_any_order() {
    let mut exp = Semantics::of("exp");
    let mut choices = 0;
    for program in random(&[('E', "0 | 1 | 2 | 7", "#E + #E | #E × #E")], "#E", 3, PROGRAMS) {
        let values = exp.all(&format!("{program} ⇓ ?"));
        let (from_the_left, anywhere) = (exp.run(&format!("{program} → ?")), exp.run(&format!("{program} →_ch ?")));
        assert_eq!((values.len(), &from_the_left.finals, &anywhere.finals), (1, &values, &values), "{program}");
        assert_deterministic(&from_the_left);
        choices += usize::from(anywhere.branches);
    }
    assert_mixed(choices);
}

#[test]
fn while_has_the_same_one_result_in_big_and_small_steps() {
    let blocks: &Shapes = &[('C', "", "begin [loc x := #E] #C end | begin [loc y := #E] #C end")];
    for (name, more) in [("while", &[][..]), ("while-block", blocks)] {
        let mut language = Semantics::of(name);
        for program in commands(&[CONNECTIVES, more]) {
            let states = language.all(&format!("⟨{program}, {STATE}⟩ ⇓ ?"));
            let run = language.run(&format!("⟨{program}, {STATE}⟩ → ?"));
            assert_eq!((states.len(), &run.finals), (1, &each("⟨skip, _⟩", &states)), "{program}");
            assert_deterministic(&run);
        }
    }
}

#[test]
fn while_abort_has_one_outcome_and_extends_while() {
    let (mut plain, mut aborting) = (Semantics::of("while"), Semantics::of("while-abort"));
    for program in commands(&[CONNECTIVES]) {
        let states = plain.all(&format!("⟨{program}, {STATE}⟩ ⇓ ?"));
        assert_eq!(aborting.all(&format!("⟨{program}, {STATE}⟩ ⇓ ⟨skip, ?⟩")), states, "{program}");
    }
    let mut aborted = 0;
    for program in commands(&[CONNECTIVES, &[('E', "x - y", "#E - #E"), ('C', "", "abort")]]) {
        let [ends, aborts] = ["skip", "abort"].map(|end| aborting.all(&format!("⟨{program}, {STATE}⟩ ⇓ ⟨{end}, ?⟩")));
        assert_eq!(ends.len() + aborts.len(), 1, "{program}");
        aborted += aborts.len();
    }
    assert_mixed(aborted);
}

#[test]
fn critical_regions_run_one_after_the_other_and_bare_commands_interleave() {
    let mut language = Semantics::of("while-par");
    let mut interleaved = 0;
    for pair in random(COMMANDS, "(x := #E; y := #E) and #C", 1, PROGRAMS) {
        let (left, right) = pair.split_once(" and ").unwrap();
        let orders = [format!("{left}; {right}"), format!("{right}; {left}")];
        let states = orders.iter().flat_map(|order| language.all(&format!("⟨{order}, {STATE}⟩ ⇓ ?"))).collect();
        let serial = each("⟨skip, _⟩", &states);
        let regions = format!("await true protect {left} end par await true protect {right} end");
        assert_eq!(language.run(&format!("⟨{regions}, {STATE}⟩ → ?")).finals, serial, "{pair}");
        let bare = language.run(&format!("⟨{left} par {right}, {STATE}⟩ → ?"));
        assert!(bare.stuck.is_empty() && bare.finals.is_superset(&serial), "{pair}");
        interleaved += usize::from(bare.finals != serial);
    }
    assert_mixed(interleaved);
}

#[test]
fn let_has_the_same_one_value_in_big_and_small_steps() {
    let mut language = Semantics::of("let");
    let shapes = [('E', "1 | 2 | x | y", "#E + #E | #E × #E | let x = #E in #E | let y = #E in #E")];
    for program in random(&shapes, "let x = 3 in let y = 0 in #E", 3, PROGRAMS) {
        let (values, run) = (language.all(&format!("{program} ⇓ ?")), language.run(&format!("{program} → ?")));
        assert_eq!((values.len(), &run.finals), (1, &values), "{program}");
        assert_deterministic(&run);
    }
}

/// Big and small steps agree on at most one value. A program with a type has a value, and keeps that
/// type at each step. Gives the runs.
fn assert_sound(language: &mut Semantics, strategy: &str, environment: &str, programs: &[String]) -> Vec<Run> {
    let (mut typed, mut stuck, mut runs) = (0, 0, Vec::new());
    for program in programs {
        let values = language.all(&format!("{program} ⇓{strategy} ?"));
        let run = language.run(&format!("{program} →{strategy} ?"));
        assert!(values.len() <= 1 && run.finals == values, "{program}: {values:?} and {:?}", run.finals);
        let types = language.all(&format!("{environment} ⊢ {program} : ?"));
        assert!(types.len() <= 1, "{program} has the types {types:?}");
        if let Some(own) = types.first() {
            assert!(run.stuck.is_empty() && !values.is_empty(), "{program} has a type, and goes wrong");
            for later in run.reached.iter().step_by(3) {
                assert!(language.holds(&format!("{environment} ⊢ {later} : {own}")), "{program} reaches {later}");
            }
        }
        typed += types.len();
        stuck += usize::from(!run.stuck.is_empty());
        runs.push(run);
    }
    assert_mixed(typed);
    assert_mixed(stuck);
    runs
}

#[test]
fn typed_programs_of_expb_do_not_go_wrong() {
    assert_sound(&mut Semantics::of("expb"), "", "", &expressions(&[])).iter().for_each(assert_deterministic);
}

#[test]
fn typed_programs_of_fpl_do_not_go_wrong_and_lazy_calls_give_what_eager_ones_do() {
    let mut fpl = Semantics::after(
        "language fpl\n\
         function first(x, y) ⇐ x\n\
         function swap(y, x) ⇐ first(x, y) + 1\n\
         function again(b, x) ⇐ if b then again(ff, x + 1) else x",
    );
    let environment = "first : (int, int) → int, swap : (int, int) → int, again : (bool, int) → int";
    let programs = expressions(&[&[('N', "", "first(#N, #N) | swap(#N, #N) | again(#B, #N)")]]);
    let [eager, lazy] = ["_E", "_L"].map(|strategy| assert_sound(&mut fpl, strategy, environment, &programs));
    for (eager, lazy) in eager.iter().zip(&lazy) {
        assert!(eager.finals.is_subset(&lazy.finals), "{}", eager.reached[0]);
        assert_deterministic(lazy);
    }
}

#[test]
fn typed_programs_of_the_lambda_calculi_do_not_go_wrong() {
    let annotated = expressions(&[FUNCTIONS]);
    let plain: Vec<String> = annotated.iter().map(|text| text.replace(":int → int", "").replace(":int", "")).collect();
    let recursive = expressions(&[FUNCTIONS, &[('F', "fix f:int → int. λx:int. if x < 1 then y else f 0 + x", "")]]);
    let cases = [
        ("lambda", "_E", &plain),
        ("lambda", "_L", &plain),
        ("lambda-typed", "_E", &annotated),
        ("lambda-typed", "_L", &annotated),
        ("lambda-fix", "_L", &recursive),
    ];
    for (name, strategy, programs) in cases {
        assert_sound(&mut Semantics::of(name), strategy, "", programs).iter().for_each(assert_deterministic);
    }
}

#[test]
fn the_five_semantics_of_imp_agree() {
    let [mut imp, mut denot, mut choice, mut cont] = ["imp", "imp-denot", "imp-choice", "imp-cont"].map(Semantics::of);
    for program in commands(&[INTEGERS]) {
        assert!(imp.holds(&format!("{program} ∈ Com")), "{program}");
        let (states, run) =
            (imp.all(&format!("{program}, {STATE} ⇒ ?")), imp.run(&format!("⟨{program}, {STATE}⟩ →_C ?")));
        assert_eq!((states.len(), &run.finals), (1, &each("⟨skip, _⟩", &states)), "{program}");
        assert_deterministic(&run);
        assert_eq!(denot.first(&format!("⟦{program}⟧({STATE}) = [?]")), states, "{program}");
        assert_eq!(choice.all(&format!("? ∈ ⟦{program}⟧({STATE})")), states, "{program}");
        for continuations in ["k0", "k0 kf"] {
            let answers = cont.run(&format!("⟦{program}⟧ {continuations} {STATE} = ?"));
            assert_eq!((answers.finals, answers.stuck.len()), (each("[_]", &states), 0), "{program}");
        }
    }
}

#[test]
fn repeat_is_its_body_and_then_a_while_loop() {
    let mut language = Semantics::of("imp-repeat");
    for body in commands(&[&[('B', "", "not #B")]]) {
        let program = format!("repeat ({body}; i := i + 1) until i > 1");
        let states =
            language.all(&format!("{body}; i := i + 1; while not(i > 1) do ({body}; i := i + 1), {STATE} ⇒ ?"));
        assert_eq!(language.all(&format!("{program}, {STATE} ⇒ ?")), states, "{program}");
        let run = language.run(&format!("⟨{program}, {STATE}⟩ →_C ?"));
        assert_eq!((states.len(), &run.finals), (1, &each("⟨skip, _⟩", &states)), "{program}");
        assert_deterministic(&run);
    }
}

#[test]
fn exits_mean_the_same_in_big_steps_small_steps_and_continuations() {
    let (mut exit, mut cont) = (Semantics::of("imp-exit"), Semantics::of("imp-cont"));
    let mut aborted = 0;
    for shape in commands(&[&[('C', "«#B» | «#B»", "#C orelse #C")]]) {
        let program = shape.replace('«', "exitif ").replace('»', "");
        let [ends, aborts] = ["⇒", "↑"].map(|arrow| exit.all(&format!("{program}, {STATE} {arrow} ?")));
        let run = exit.run(&format!("⟨{program}, {STATE}⟩ →_C ?"));
        let outcomes = &each("⟨skip, _⟩", &ends) | &each("⟨exitif(true), _⟩", &aborts);
        assert_eq!((outcomes.len(), &run.finals), (1, &outcomes), "{program}");
        assert_deterministic(&run);
        let program = shape.replace('«', "if ").replace('»', " then exit else skip");
        let answers = cont.run(&format!("⟦{program}⟧ k0 kf {STATE} = ?")).finals;
        assert_eq!(answers, &each("[_]", &ends) | &each("[Err]", &aborts), "{program}");
        aborted += aborts.len();
    }
    assert_mixed(aborted);
}

#[test]
fn choice_has_the_same_outcomes_in_big_steps_small_steps_and_the_denotation() {
    let mut language = Semantics::of("imp-choice");
    let mut several = 0;
    for program in commands(&[&[('C', "", "#C or #C")]]) {
        let states = language.all(&format!("{program}, {STATE} ⇒ ?"));
        assert_eq!(language.all(&format!("? ∈ ⟦{program}⟧({STATE})")), states, "{program}");
        assert_eq!(
            language.run(&format!("⟨{program}, {STATE}⟩ →_C ?")).finals,
            each("⟨skip, _⟩", &states),
            "{program}"
        );
        several += usize::from(states.len() > 1);
    }
    assert_mixed(several);
}

#[test]
fn arith_is_deterministic_and_its_big_and_small_steps_agree() {
    let mut arith = Semantics::of("arith");
    let shapes = [
        ('N', "0 | 0 | 0 | true", "succ #N | pred #N | if #B then #N else #N"),
        ('B', "true | false | true | false | 0", "iszero #N | not #B | if #B then #B else #B"),
    ];
    let mut stuck = 0;
    for term in random(&shapes, "if #B then #N else #B", 4, PROGRAMS) {
        let run = arith.run(&format!("{term} → ?"));
        assert_eq!(run.finals, arith.all(&format!("{term} ⇓ ?")), "{term}");
        assert_deterministic(&run);
        stuck += run.stuck.len();
        let mut measure = |what: &str, term: &str| arith.all(&format!("{what}({term}) = ?")).pop_first().unwrap();
        let sizes: Vec<usize> = run.reached.iter().map(|later| measure("size", later).parse().unwrap()).collect();
        assert!(sizes.is_sorted_by(|before, after| before > after), "{term}");
        assert!(measure("consts", &term).split(',').count() <= sizes[0], "{term}");
        assert!(measure("depth", &term).parse::<usize>().unwrap() <= sizes[0], "{term}");
    }
    assert_mixed(stuck);
}

#[test]
fn expr_has_one_normal_form_which_keeps_a_defined_meaning() {
    let mut expr = Semantics::of("expr");
    let shapes = [
        ('N', "z | z | z | z | t", "s #N | p #N | if #B then #N else #N"),
        ('B', "t | f | t | f | z", "iz #N | iz #N | if #B then #B else #B"),
    ];
    let mut defined = 0;
    for term in random(&shapes, "#N", 3, PROGRAMS) {
        let (run, meanings) = (expr.run(&format!("{term} ⇝ ?")), expr.all(&format!("⟦{term}⟧ = ?")));
        assert_eq!((run.finals.len() + run.stuck.len(), meanings.len()), (1, 1), "{term}");
        if !meanings.contains("⊥") {
            let value = run.finals.first().unwrap_or_else(|| panic!("{term} has a meaning, and is stuck"));
            assert_eq!(expr.all(&format!("⟦{value}⟧ = ?")), meanings, "{term}");
            defined += 1;
        }
    }
    assert_mixed(defined);
}

#[test]
fn divides_holds_of_the_multiples() {
    let mut language = Semantics::of("divides");
    for (n, m) in (0..6).flat_map(|n| (0..20).map(move |m| (n, m))) {
        assert_eq!(language.holds(&format!("{n} D {m}")), (0..=m).any(|k| k * n == m), "{n} D {m}");
    }
}
