//! The core commands: the counterexample that the checker gives is a state from which the run goes wrong.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use hence::{Diagnostic, Report, Severity, Verdict};

use crate::support::{check, diagnostics};

/// `x`, `y`, `a[0]`, `a[1]` and the loop's counter `i`.
type State = [i64; 5];
const CELLS: [&str; 5] = ["x", "y", "a[0]", "a[1]", "i"];
const PRECONDITION: &str = "-1 <= x <= 1 and -1 <= y <= 1 and 0 <= a[0] <= 1 and 0 <= a[1] <= 1 and i = 0";

/// A phrase, and what it does.
struct Phrase<T>(String, Box<dyn Fn(State) -> T>);

fn phrase<T>(text: String, meaning: impl Fn(State) -> T + 'static) -> Phrase<T> {
    Phrase(text, Box::new(meaning))
}

fn starts() -> impl Iterator<Item = State> {
    (0..36).map(|n| [n % 3 - 1, n / 3 % 3 - 1, n / 9 % 2, n / 18, 0])
}

fn expression(rng: &mut Rng, depth: usize) -> Phrase<i64> {
    let (n, at) = (rng.choice([-3, -2, 1, 2, 3]).unwrap(), rng.choice([0, 0, 1, 1, 2, 3, 4]).unwrap());
    if depth == 0 {
        return match rng.usize(..4) {
            0 => phrase(format!("({n})"), move |_| n),
            _ => phrase(CELLS[at].into(), move |s| s[at]),
        };
    }
    let (Phrase(a, f), Phrase(b, g)) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.usize(..9) {
        0 => phrase(format!("({a} + {b})"), move |s| f(s) + g(s)),
        1 => phrase(format!("({a} - {b})"), move |s| f(s) - g(s)),
        2 => phrase(format!("({a} * ({n}))"), move |s| f(s) * n),
        3 => phrase(format!("({a} / ({n}))"), move |s| f(s).div_euclid(n)),
        4 => phrase(format!("({a} % ({n}))"), move |s| f(s).rem_euclid(n)),
        5 => phrase(format!("a[{a} % 2]"), move |s| s[2 + f(s).rem_euclid(2) as usize]),
        6 => phrase(format!("max({a}, -{b})"), move |s| f(s).max(-g(s))),
        7 => phrase(format!("(abs({a}) + min({b}, 0))"), move |s| f(s).abs() + g(s).min(0)),
        _ => Phrase(a, f),
    }
}

fn guard(rng: &mut Rng) -> Phrase<bool> {
    let (Phrase(a, f), Phrase(b, g)) = (expression(rng, 1), expression(rng, 0));
    match rng.usize(..5) {
        0 => phrase(format!("{a} < {b}"), move |s| f(s) < g(s)),
        1 => phrase(format!("{a} >= {b}"), move |s| f(s) >= g(s)),
        2 => phrase(format!("{a} != {b} and x <= 0"), move |s| f(s) != g(s) && s[0] <= 0),
        3 => phrase(format!("not {a} > {b} or y = 0"), move |s| f(s) <= g(s) || s[1] == 0),
        _ => phrase(format!("0 <= {a} <= {b}"), move |s| 0 <= f(s) && f(s) <= g(s)),
    }
}

fn command(rng: &mut Rng, depth: usize) -> Phrase<State> {
    let set = |mut state: State, at: usize, value| {
        state[at] = value;
        state
    };
    if depth == 0 {
        let (Phrase(e, value), Phrase(i, index)) = (expression(rng, 2), expression(rng, 0));
        return match rng.usize(..3) {
            2 => phrase(format!("a[{i} % 2] := {e}"), move |s| set(s, 2 + index(s).rem_euclid(2) as usize, value(s))),
            at => phrase(format!("{} := {e}", CELLS[at]), move |s| set(s, at, value(s))),
        };
    }
    let (Phrase(b, test), Phrase(c, f), Phrase(d, g)) = (guard(rng), command(rng, depth - 1), command(rng, depth - 1));
    match rng.usize(..4) {
        0 => phrase(format!("(if {b} then {c} else {d})"), move |s| if test(s) { f(s) } else { g(s) }),
        1 => phrase(format!("(if {b} then {c}; {d})"), move |s| g(if test(s) { f(s) } else { s })),
        _ => phrase(format!("({c}; {d})"), move |s| g(f(s))),
    }
}

fn errors(report: &Report) -> Vec<&Diagnostic> {
    diagnostics(report).filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
}

fn state(counterexample: &BTreeMap<String, String>) -> State {
    let entries = counterexample["a"].trim_matches(['[', ']']).split(", ");
    let array: BTreeMap<&str, &str> = entries.map(|entry| entry.split_once(" ↦ ").unwrap()).collect();
    let cell = |index| array.get(index).or(array.get("_")).copied().unwrap_or("0");
    [&counterexample["x"], &counterexample["y"], cell("0"), cell("1"), &counterexample["i"]].map(|n| n.parse().unwrap())
}

#[test]
fn the_tightest_postcondition_holds_and_a_tighter_one_is_refuted() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..40 {
        let (Phrase(program, run), Phrase(result, value)) = (command(&mut rng, 2), expression(&mut rng, 2));
        let most = starts().map(|start| value(run(start))).max().unwrap();
        let text = |relation| {
            format!("language hoare\nprogram p\n {{{PRECONDITION}}} {program} {{{result} {relation} {most}}}")
        };
        assert_eq!(check(&text("<=")).verdict, Verdict::Valid, "{}", text("<="));

        let report = check(&text("<"));
        let [error] = errors(&report)[..] else { panic!("{}\n{report:?}", text("<")) };
        let start = state(error.counterexample.as_ref().unwrap());
        assert_eq!(error.code, "postcondition");
        assert!(starts().any(|other| other == start) && value(run(start)) == most, "{}\n{start:?}", text("<"));
    }
}

#[test]
fn the_states_that_a_loop_reaches_are_an_invariant_and_fewer_are_not() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..12 {
        let Phrase(body, run) = command(&mut rng, 1);
        let round = |state: State| {
            let [x, y, first, second, i] = run(state);
            [x, y, first, second, i + 1]
        };
        let mut reached: BTreeSet<State> = starts().flat_map(|s| [s, round(s), round(round(s))]).collect();
        let text = |states: &BTreeSet<State>| {
            let equations =
                |state: &State| [0, 1, 2, 3, 4].map(|at| format!("{} = {}", CELLS[at], state[at])).join(" and ");
            let invariant = states.iter().map(equations).collect::<Vec<_>>().join(" or ");
            let head = format!("while i < 2 invariant {{{invariant}}} variant {{1 - i}}");
            format!("language hoare\nprogram p\n [{PRECONDITION}] {head} do ({body}; i := i + 1) [ i = 2 ]")
        };
        assert_eq!(check(&text(&reached)).verdict, Verdict::Valid, "{body}");

        let lost = *rng.choice(&reached).unwrap();
        reached.remove(&lost);
        let report = check(&text(&reached));
        let [error] = errors(&report)[..] else { panic!("{body}\n{report:?}") };
        let before = state(error.counterexample.as_ref().unwrap());
        let is_on_entry = error.message.contains("on entry");
        assert_eq!((error.code, is_on_entry), ("invariant", lost[4] == 0), "{body}");
        assert!(
            if is_on_entry { before == lost } else { reached.contains(&before) && round(before) == lost },
            "{body}"
        );
    }
}
