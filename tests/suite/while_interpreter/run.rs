//! An interpreter for While that writes down the derivation of what it does.

use super::program::{Arith, Bool, Com, State};

/// A step and the derivations of its premises.
#[derive(Clone)]
pub struct Tree {
    /// The judgement up to and including its arrow.
    pub question: String,
    pub answer: String,
    /// Another answer of the same sort. While is deterministic, so it is false.
    pub wrong_answer: String,
    pub rule: String,
    pub premises: Vec<Tree>,
}

impl Tree {
    fn new(question: String, answers: [impl ToString; 2], rule: &str, premises: Vec<Tree>) -> Tree {
        let [answer, wrong_answer] = answers.map(|answer| answer.to_string());
        Tree { question, answer, wrong_answer, rule: rule.to_owned(), premises }
    }
}

fn suffixed(rule: &str, value: bool) -> String {
    format!("{rule}.{}", if value { "T" } else { "F" })
}

/// The state with one entry changed. Which one varies with the state.
fn disturbed(state: State) -> State {
    let location = state.0.iter().sum::<u64>() as usize % state.0.len();
    state.with(location, state.0[location] + 1)
}

fn arith(expression: &Arith, state: State) -> (u64, Tree) {
    let (value, rule, premises) = match expression {
        Arith::Num(n) => (*n, "B-Num", vec![]),
        Arith::Loc(location) => (state.0[*location], "B-Loc", vec![]),
        Arith::Add(left, right) | Arith::Mult(left, right) => {
            let ((a, left), (b, right)) = (arith(left, state), arith(right, state));
            let (value, rule) = if matches!(expression, Arith::Add(..)) { (a + b, "B-Add") } else { (a * b, "B-Mult") };
            (value, rule, vec![left, right])
        }
    };
    (value, Tree::new(format!("⟨{expression}, {state}⟩ ⇓"), [value, value + 1], rule, premises))
}

fn boolean(test: &Bool, state: State) -> (bool, Tree) {
    let (value, rule, premises) = match test {
        Bool::Constant(value) => (*value, if *value { "B-True" } else { "B-False" }.to_owned(), vec![]),
        Bool::Compare(left, comparison, right) => {
            let ((a, left), (b, right)) = (arith(left, state), arith(right, state));
            let value = (comparison.holds)(&a, &b);
            (value, suffixed(comparison.rule, value), vec![left, right])
        }
        Bool::Not(operand) => {
            let (value, operand) = boolean(operand, state);
            (!value, "B-Not".to_owned(), vec![operand])
        }
        Bool::And(left, right) => {
            let ((a, left), (b, right)) = (boolean(left, state), boolean(right, state));
            (a && b, "B-And".to_owned(), vec![left, right])
        }
    };
    (value, Tree::new(format!("⟨{test}, {state}⟩ ⇓"), [value, !value], &rule, premises))
}

/// Runs the command to its end, unless that takes more than `fuel` commands.
pub fn big(command: &Com, state: State, fuel: &mut u32) -> Option<(State, Tree)> {
    *fuel = fuel.checked_sub(1)?;
    let (end, rule, premises) = match command {
        Com::Skip => (state, "B-Skip".to_owned(), vec![]),
        Com::Assign(location, expression) => {
            let (value, expression) = arith(expression, state);
            (state.with(*location, value), "B-Assign".to_owned(), vec![expression])
        }
        Com::Seq(first, second) => {
            let (middle, first) = big(first, state, fuel)?;
            let (end, second) = big(second, middle, fuel)?;
            (end, "B-Seq".to_owned(), vec![first, second])
        }
        Com::If(test, yes, no) => {
            let (value, test) = boolean(test, state);
            let (end, branch) = big(if value { yes } else { no }, state, fuel)?;
            (end, suffixed("B-If", value), vec![test, branch])
        }
        Com::While(test, body) => match boolean(test, state) {
            (false, test) => (state, "B-While.F".to_owned(), vec![test]),
            (true, test) => {
                let (middle, body) = big(body, state, fuel)?;
                let (end, rest) = big(command, middle, fuel)?;
                (end, "B-While.T".to_owned(), vec![test, body, rest])
            }
        },
    };
    Some((end, Tree::new(format!("⟨{command}, {state}⟩ ⇓"), [end, disturbed(end)], &rule, premises)))
}

/// Takes one small step, unless the command is `skip`.
pub fn small(command: &Com, state: State) -> Option<(Com, State, Tree)> {
    let (rest, next, rule, premises) = match command {
        Com::Skip => return None,
        Com::Assign(location, expression) => {
            let (value, expression) = arith(expression, state);
            (Com::Skip, state.with(*location, value), "S-Ass".to_owned(), vec![expression])
        }
        Com::Seq(first, second) => match small(first, state) {
            None => (*second.clone(), state, "S-Seq.Skip".to_owned(), vec![]),
            Some((rest, next, step)) => {
                (Com::Seq(Box::new(rest), second.clone()), next, "S-Seq.Left".to_owned(), vec![step])
            }
        },
        Com::If(test, yes, no) => {
            let (value, test) = boolean(test, state);
            (*if value { yes } else { no }.clone(), state, suffixed("S-Cond", value), vec![test])
        }
        Com::While(test, body) => {
            let (value, test) = boolean(test, state);
            let rest = if value { Com::Seq(body.clone(), Box::new(command.clone())) } else { Com::Skip };
            (rest, state, suffixed("S-While", value), vec![test])
        }
    };
    let answers = [next, disturbed(next)].map(|state| format!("⟨{rest}, {state}⟩"));
    Some((rest, next, Tree::new(format!("⟨{command}, {state}⟩ →"), answers, &rule, premises)))
}
