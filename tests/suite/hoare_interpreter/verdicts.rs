//! The checker's verdict on a program with each construct, against all the program's runs.
//!
//! An annotation lists the states that reach it, and the postcondition is the tightest bound on an
//! expression. Some cases are then spoilt: the bound is tightened, or one state is overlooked.

use std::collections::BTreeSet;

use fastrand::Rng;
use hence::{Checker, Verdict};

use super::generate::{ANNOTATED, Command, Construct, Generator, PLAIN, Value, sequence};
use super::machine::{A, CELLS, Machine, OLD_X, ON_CALL, ON_RETURN, Site, State, States, X, Y};
use crate::support::errors;

const STARTS: usize = 8;
/// How many programs each construct gets in each language.
const ROUNDS: usize = 8;
/// The errors that are about what a program does. Any other means that it was not understood.
const REFUTATIONS: [&str; 6] = ["postcondition", "invariant", "variant", "assertion", "undefined", "false-implication"];

struct Case {
    text: String,
    /// Some run breaks the triple.
    is_broken: bool,
    /// The annotations, if any are needed, are known to be good enough for a right program.
    is_fully_annotated: bool,
}

/// An assertion that allows just these rows of values.
fn one_of(names: &[&str], rows: &[&[i64]]) -> String {
    let Some(first) = rows.first() else { return "false".to_owned() };
    let (fixed, varying): (Vec<usize>, Vec<usize>) =
        (0..names.len()).partition(|&at| rows.iter().all(|row| row[at] == first[at]));
    let equations = |row: &[i64], places: &[usize]| {
        let equation = |&at: &usize| match (names[at], row[at]) {
            ("flag", 0) => "not flag".to_owned(),
            ("flag", _) => "flag".to_owned(),
            (name, value) => format!("{name} = {value}"),
        };
        if places.is_empty() {
            "true".to_owned()
        } else {
            places.iter().map(equation).collect::<Vec<_>>().join(" and ")
        }
    };
    let choices: Vec<String> = rows.iter().map(|row| equations(row, &varying)).collect();
    format!("{} and ({})", equations(first, &fixed), choices.join(" or "))
}

fn start(rng: &mut Rng) -> State {
    let x = rng.i64(0..3);
    [x, rng.i64(-1..2), rng.i64(0..2), rng.i64(0..2), 0, rng.i64(0..2), rng.i64(0..2), 0, 1, 1, 2, x]
}

/// A case, unless its runs are too many or none of them ends.
fn case(rng: &mut Rng, construct: Construct, is_safe: bool, is_total: bool, is_spoilt: bool) -> Option<Case> {
    let takes_risks = is_safe && rng.bool();
    let mut generator = Generator { rng: rng.fork(), is_total, takes_risks, is_in_procedure: false };
    let is_recursive = construct == Construct::Recursion;
    let procedure = (is_recursive || construct == Construct::Call).then(|| generator.procedure(is_recursive));
    let Command(code, effect) = sequence(generator.assignment(), generator.construct(construct));
    let Value(e, result) = generator.without_risks(Generator::expression);
    let measure = |s: &State| result(*s).unwrap() + 2 * s[X] - 3 * s[Y] + s[A] - s[OLD_X];
    let starts: States = (0..STARTS).map(|_| start(rng)).collect();
    let run = |overlooked| {
        let procedure = procedure.as_ref().map(|body| body.1.clone());
        let mut machine = Machine { procedure, overlooked, ..Machine::default() };
        let ends = machine.run(&effect, starts.iter().copied());
        (machine, ends)
    };

    let (truth, ends) = run(None);
    if truth.is_too_large() {
        return None;
    }
    let overlooked = if is_spoilt && rng.bool() { rng.choice(&truth.reached).cloned() } else { None };
    let (seen, seen_ends) = run(overlooked);
    let bound = seen_ends.iter().map(measure).max()? - i64::from(is_spoilt && seen.overlooked.is_none());

    let allowed = |site: Site, names: &[&str]| {
        let rows = seen.reached.iter().filter(|visit| visit.0 == site).map(|visit| visit.1.as_slice());
        one_of(names, &rows.collect::<Vec<_>>())
    };
    let (open, close) = if is_total { ('[', ']') } else { ('{', '}') };
    let (language, array, matrix) = match is_safe {
        true => ("hoare/safe", "length(a) = 2 and ", "length(m) = 2 and length(m[0]) = 2 and length(m[1]) = 2 and "),
        false => ("hoare", "", ""),
    };
    let mut text = format!("language {language}\n");
    if let Some(Command(body, _)) = &procedure {
        let (before, after) = (allowed(Site::Call, &ON_CALL), allowed(Site::Return, &ON_RETURN));
        let measure = if is_total && is_recursive { " decreases { x }" } else { "" };
        text += &format!("procedure p(x, a[]) returns y\n  {open} {array}{before} {close}{measure}\n");
        text += &format!("  {body}\n  {open} {after} {close}\n");
    }
    let before = one_of(&CELLS[..OLD_X], &starts.iter().map(|state| &state[..]).collect::<Vec<_>>());
    let code = code.replace("INVARIANT", &format!("{array}{matrix}{}", allowed(Site::Loop, &CELLS)));
    text += &format!("program main\n  {open} {array}{matrix}{before} {close}\n  {code}\n");
    text += &format!("  {open} {e} + 2 * x - 3 * y + a[0] - old(x) <= {bound} {close}\n");

    let ends_badly = ends.iter().any(|end| measure(end) > bound);
    let has_variant = is_total && (code.contains(" variant ") || is_recursive);
    // The rule of `for` says nothing of the counter after the loop.
    let needs_counter = construct == Construct::For && e.contains('i');
    let lacks_results = is_recursive && truth.may_not_end;
    Some(Case {
        text,
        is_broken: ends_badly || truth.has_failed || truth.was_undefined || is_total && truth.may_not_end,
        is_fully_annotated: seen.overlooked.is_none() && !has_variant && !needs_counter && !lacks_results,
    })
}

/// Each construct must be in a valid program and in one that a run breaks.
fn compare(seed: u64, constructs: [Construct; 8], is_safe: bool) {
    let (mut rng, checker, mut faults) = (Rng::with_seed(seed), Checker::new(), Vec::new());
    let (mut valid_totals, mut broken_totals) = (0, 0);
    for construct in constructs {
        let (mut valid, mut broken) = (0, 0);
        for round in 0..ROUNDS {
            // The rounds take turns: partial and total, right, broken by the code itself, and spoilt.
            let (is_total, kind) = (round % 2 == 1, round / 2 % 4);
            let mut cases = (0..200).filter_map(|_| case(&mut rng, construct, is_safe, is_total, kind == 3));
            let first = cases.next().unwrap();
            let is_wanted = |case: &Case| case.is_broken == (kind >= 2);
            let case = if is_wanted(&first) { first } else { cases.find(is_wanted).unwrap_or(first) };

            let report = checker.check_text("test.proof", &case.text);
            let codes: BTreeSet<&str> = errors(&report).into_iter().map(|(_, code)| code).collect();
            let is_right = match report.verdict {
                Verdict::Valid => !case.is_broken,
                Verdict::Invalid => case.is_broken || !case.is_fully_annotated,
                _ => false,
            };
            if !is_right || !codes.iter().all(|code| REFUTATIONS.contains(code)) {
                faults
                    .push(format!("{} {codes:?}, broken by a run: {}\n{}", report.verdict, case.is_broken, case.text));
            }
            let is_valid = report.verdict == Verdict::Valid;
            valid += usize::from(is_valid);
            broken += usize::from(case.is_broken);
            valid_totals += usize::from(is_total && is_valid);
            broken_totals += usize::from(is_total && case.is_broken);
        }
        if valid.min(broken) < ROUNDS / 4 {
            faults.push(format!("{construct:?}: only {valid} valid and {broken} broken"));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(valid_totals.min(broken_totals) >= ROUNDS, "total: {valid_totals} valid, {broken_totals} broken");
}

#[test]
fn with_no_loop_valid_means_that_no_run_breaks_the_triple() {
    compare(1, PLAIN, false);
}

#[test]
fn with_no_loop_safe_means_that_no_run_is_undefined_either() {
    compare(2, PLAIN, true);
}

#[test]
fn no_run_breaks_a_valid_loop_or_call() {
    compare(3, ANNOTATED, false);
}

#[test]
fn no_run_of_a_safe_loop_or_call_is_undefined() {
    compare(4, ANNOTATED, true);
}
