//! With `partial = "follow-through"`, a slip costs its own step and not those that follow from it.

use super::*;

const FOLLOW: &str = "partial = 'follow-through'";

/// The account of the first problem's score.
pub fn basis(course: &Course, answer: &str) -> String {
    course.write("hw.proof", answer);
    text(&course.students("hw.proof")[0]["problems"][0]["basis"]).to_owned()
}

const PROGRAM: &str = "<x := 1; y := x, []> =>";
const SLIPPED: &str = "proof q1
  <x := 1; y := x, []> => [x = 2, y = 2] by B-Seq
    <x := 1, []> => [x = 2] by B-Assign
      <1, []> => 2 by B-Num
    <y := x, [x = 2]> => [x = 2, y = 2] by B-Assign
      <x, [x = 2]> => 2 by B-Loc
";
const ONE_SLIP: &str = "4 of 5 steps: 0 right, 4 right given the slip on line 4";

#[test]
fn a_slip_that_is_carried_on_costs_one_step() {
    for result in ["?", "[x = 1, y = 1]"] {
        let course = problem("while", &format!("{PROGRAM} {result}"), FOLLOW);
        assert!(course.mark(SLIPPED).starts_with("4.8 invalid"));
        assert_eq!(basis(&course, SLIPPED), ONE_SLIP);
    }
    let plain = problem("while", &format!("{PROGRAM} ?"), "partial = true");
    assert_eq!(basis(&plain, SLIPPED), "0 of 5 steps: those of the goal's own derivation that are right");
}

#[test]
fn the_basis_is_shown_only_with_full_feedback() {
    for feedback in ["location", "verdict"] {
        let course = problem("while", &format!("{PROGRAM} ?"), &format!("{FOLLOW}\nfeedback = '{feedback}'"));
        assert_eq!(basis(&course, SLIPPED), "");
        assert_eq!(course.students("hw.proof --full-feedback")[0]["problems"][0]["basis"], ONE_SLIP);
    }
}

#[test]
fn a_slip_is_followed_through_a_helper_and_past_an_unreadable_step() {
    let course = problem("while", &format!("{PROGRAM} ?"), FOLLOW);
    let cited = SLIPPED.replace("by B-Assign\n      <1, []> => 2 by B-Num", "by h");
    let helper = "proof h\n  <x := 1, []> => [x = 2] by B-Assign\n    <1, []> => 2 by B-Num\n";
    assert_eq!(basis(&course, &format!("{helper}{cited}")), ONE_SLIP.replace("line 4", "line 3"));
    assert!(basis(&course, &SLIPPED.replace("<y := x, [x = 2]>", "<y := , [x = 2]>")).starts_with("2 of 5 steps"));
}

#[test]
fn work_on_another_goal_earns_nothing() {
    let course = problem("while", "<x := 1; y := x, [x = 7]> => ?", FOLLOW);
    assert_eq!(basis(&course, SLIPPED), "");
    let sum = problem("exp", "1 + 2 => ?", FOLLOW);
    assert!(basis(&sum, "proof q1\n  1 + 2 => 3 by B-Add { 7 => 7 by B-Num; 8 => 8 by B-Num }").starts_with("0 of 3"));
}

#[test]
fn a_slip_that_skips_a_loop_earns_nothing_for_its_rounds() {
    let course = problem("while", "<while x < 1 do x := 1, [x = 0]> => ?", FOLLOW);
    let short = "proof q1
  <while x < 1 do x := 1, [x = 0]> => [x = 0] by B-While.F
    <x < 1, [x = 0]> => false by B-Lt.F { <x, [x = 0]> => 3 by B-Loc; <1, [x = 0]> => 1 by B-Num }";
    assert_eq!(basis(&course, short), "3 of 10 steps: 1 right, 2 right given the slip on line 3");
}

#[test]
fn a_slip_is_followed_into_a_substituted_phrase() {
    let course = problem("let", "let x = 1 + 2 in x + x => ?", FOLLOW);
    let slipped = "proof q1
  let x = 1 + 2 in x + x => 8 by B-Let
    1 + 2 => 4 by B-Add { 1 => 1 by B-Num; 2 => 2 by B-Num }
    4 + 4 => 8 by B-Add { 4 => 4 by B-Num; 4 => 4 by B-Num }";
    assert_eq!(basis(&course, slipped), "6 of 7 steps: 2 right, 4 right given the slip on line 3");
}

#[test]
fn a_slip_in_a_trace_costs_one_step_by_any_route() {
    let course = problem("exp", "(1 + 2) * (3 + 4) + (5 + 6) ->_ch* ?", FOLLOW);
    let trace = |steps: &str| {
        basis(
            &course,
            &format!("trace q1\n  (1 + 2) * (3 + 4) + (5 + 6)\n  ->_ch {}\n", steps.replace(",", "\n  ->_ch")),
        )
    };
    let carried = "4 of 5 steps: 0 right, 4 right given the slip on line 3";
    assert_eq!(trace("4 * (3 + 4) + (5 + 6), 4 * 7 + (5 + 6), 28 + (5 + 6), 28 + 11, 39"), carried);
    assert_eq!(trace("(1 + 2) * (3 + 4) + 12, (1 + 2) * 7 + 12, 3 * 7 + 12, 21 + 12, 33"), carried);
    assert_eq!(trace("4 * (3 + 4) + (5 + 6), 3 * 7 + (5 + 6), 21 + (5 + 6), 21 + 11, 32"), "4 of 5 steps: 4 right");
    // Steps that are jumped over, and steps on other phrases.
    assert!(trace("21 + 11, 32").starts_with("1 of 5 steps"));
    assert!(trace("2 * 2 * 2 * 2 * 2, 4 * 2 * 2 * 2, 8 * 2 * 2, 16 * 2, 32").starts_with("0 of 5 steps"));
    assert!(basis(&course, "trace q1\n  1 + 1\n  ->_ch 2\n").starts_with("0 of 5 steps"));
}

/// Writes the derivation of a straight-line program, with one step's result too great by one.
struct Student {
    dice: fastrand::Rng,
    state: [u64; 2],
    steps: usize,
    slip: usize,
}

const NAMES: [&str; 2] = ["x", "y"];

/// A phrase, its result, and the lines of its derivation.
type Derived<T> = (String, T, Vec<String>);

impl Student {
    fn shown(&self) -> String {
        format!("[x = {}, y = {}]", self.state[0], self.state[1])
    }

    fn result(&mut self, right: u64) -> u64 {
        self.steps += 1;
        right + u64::from(self.steps == self.slip)
    }

    fn expression(&mut self, depth: u32) -> Derived<u64> {
        let choice = self.dice.usize(..if depth == 0 { 3 } else { 6 });
        let (phrase, right, rule, premises) = match choice {
            0 | 1 => (NAMES[choice].to_owned(), self.state[choice], "B-Loc", Vec::new()),
            2 => {
                let n = self.dice.u64(..9);
                (n.to_string(), n, "B-Num", Vec::new())
            }
            _ => {
                let ((a, m, first), (b, n, second)) = (self.expression(depth - 1), self.expression(depth - 1));
                (format!("({a} + {b})"), m + n, "B-Add", [first, second].concat())
            }
        };
        let value = self.result(right);
        let lines = tree(format!("<{phrase}, {}> => {value} by {rule}", self.shown()), premises);
        (phrase, value, lines)
    }

    fn command(&mut self, length: u32) -> Derived<()> {
        let before = self.shown();
        let (phrase, rule, premises, changed) = if length == 1 {
            let (name, (phrase, value, lines)) = (self.dice.usize(..2), self.expression(2));
            self.state[name] = value;
            (format!("{} := {phrase}", NAMES[name]), "B-Assign", lines, name)
        } else {
            let ((a, (), first), (b, (), second)) = (self.command(1), self.command(length - 1));
            (format!("{a}; {b}"), "B-Seq", [first, second].concat(), 0)
        };
        self.state[changed] = self.result(self.state[changed]);
        let lines = tree(format!("<{phrase}, {before}> => {} by {rule}", self.shown()), premises);
        (phrase, (), lines)
    }
}

fn tree(conclusion: String, premises: Vec<String>) -> Vec<String> {
    [conclusion].into_iter().chain(premises).map(|line| format!("  {line}")).collect()
}

#[test]
fn one_slip_anywhere_costs_about_one_step_and_padding_never_pays() {
    let (mut assignment, mut sizes) = (format!("language = 'while'\n{FOLLOW}\n"), Vec::new());
    let (mut slipped, mut padded, mut dice) = (String::new(), String::new(), fastrand::Rng::with_seed(7));
    for seed in 0..40 {
        let derive = |slip| {
            let mut student = Student { dice: fastrand::Rng::with_seed(seed), state: [0, 1], steps: 0, slip };
            student.command(1 + seed as u32 % 4)
        };
        let (program, (), right) = derive(0);
        let (size, goal) = (right.len(), format!("<{program}, [x = 0, y = 1]> => ?"));
        assignment += &format!("[[problem]]\nname = 'q{seed}'\ngoal = '{goal}'\npoints = {size}\n");
        sizes.push(size as f64);
        let (.., mut lines) = derive(dice.usize(1..=size));
        slipped += &format!("proof q{seed}\n{}\n", lines.join("\n"));
        // Right steps that nothing needs, and copies of a leaf that is there.
        let leaf = lines[size - 1].trim_start().to_owned();
        let below = dice.usize(..size);
        let indent = " ".repeat(lines[below].len() - lines[below].trim_start().len() + 2);
        let padding = (10..20).map(|n| format!("<{n}, [x = 0, y = 1]> => {n} by B-Num")).chain(vec![leaf; 10]);
        lines.splice(below + 1..below + 1, padding.map(|line| format!("{indent}{line}")));
        padded += &format!("proof q{seed}\n{}\n", lines.join("\n"));
    }
    let course = Course::new(&assignment);
    let scores = |answers: &str| -> Vec<f64> {
        course.marks(answers).iter().map(|mark| mark.split(' ').next().unwrap().parse().unwrap()).collect()
    };
    for (seed, ((size, slipped), padded)) in sizes.into_iter().zip(scores(&slipped)).zip(scores(&padded)).enumerate() {
        assert!((size - 1.0..size).contains(&slipped), "q{seed}: {slipped} of {size}");
        assert!(padded <= slipped, "q{seed}: {padded} with padding, {slipped} without");
    }
}
