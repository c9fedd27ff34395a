//! Runs a program over all its choices, and notes what goes wrong and which states each annotation must allow.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// What each place of a [`State`] holds. `flag` is a truth value, and no command assigns `n`.
pub const CELLS: [&str; 12] =
    ["x", "y", "a[0]", "a[1]", "i", "n", "flag", "m[0][0]", "m[0][1]", "m[1][0]", "m[1][1]", "old(x)"];
pub const X: usize = 0;
pub const Y: usize = 1;
pub const A: usize = 2;
pub const I: usize = 4;
pub const N: usize = 5;
pub const FLAG: usize = 6;
pub const M: usize = 7;
pub const OLD_X: usize = 11;

/// The values that the procedure's precondition and postcondition speak of.
pub const ON_CALL: [&str; 3] = ["x", "a[0]", "a[1]"];
pub const ON_RETURN: [&str; 6] = ["x", "old(a)[0]", "old(a)[1]", "y", "a[0]", "a[1]"];

/// How many states may reach the annotations before the program is given up as too large.
const MOST_STATES: usize = 60;

pub type State = [i64; CELLS.len()];
pub type States = BTreeSet<State>;
/// The states in which a command may end.
pub type Effect = Rc<dyn Fn(&mut Machine, State) -> States>;

/// A place that needs an annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Site {
    Loop,
    Call,
    Return,
}

#[derive(Default)]
pub struct Machine {
    /// The body of `p(x, a[]) returns y`.
    pub procedure: Option<Effect>,
    /// Runs that get here are dropped, so that the annotations made from the others have just this gap.
    pub overlooked: Option<(Site, Vec<i64>)>,
    pub reached: BTreeSet<(Site, Vec<i64>)>,
    /// An `assert` was false.
    pub has_failed: bool,
    /// An index was out of range, or a divisor was zero.
    pub was_undefined: bool,
    /// A run came back to where it was, or no guard of an `if` held.
    pub may_not_end: bool,
    /// The calls that have not returned.
    pub calls: Vec<[i64; 3]>,
}

impl Machine {
    pub fn is_too_large(&self) -> bool {
        self.reached.len() > MOST_STATES
    }

    pub fn run(&mut self, effect: &Effect, states: impl IntoIterator<Item = State>) -> States {
        states.into_iter().flat_map(|state| effect(self, state)).collect()
    }

    /// Passes on a value that code has computed, and notes if there is none.
    pub fn defined<T>(&mut self, value: Option<T>) -> Option<T> {
        self.was_undefined |= value.is_none();
        value
    }

    /// Whether the run goes on from here.
    fn reach(&mut self, site: Site, values: &[i64]) -> bool {
        let visit = (site, values.to_vec());
        let goes_on = self.overlooked.as_ref() != Some(&visit) && !self.is_too_large();
        if goes_on {
            self.reached.insert(visit);
        }
        goes_on
    }

    /// Runs a loop. From a state at its head, `round` gives those that leave it and those that come back.
    pub fn iterate(&mut self, start: State, round: &dyn Fn(&mut Machine, State) -> (States, States)) -> States {
        let (mut ends, mut next, mut waiting) = (States::new(), BTreeMap::new(), vec![start]);
        while let Some(state) = waiting.pop() {
            if !next.contains_key(&state) && self.reach(Site::Loop, &state) {
                let (left, again) = round(self, state);
                ends.extend(left);
                waiting.extend(&again);
                next.insert(state, again);
            }
        }
        // Only a cycle has a path with more rounds than there are states.
        let mut running = States::from([start]);
        for _ in 0..=next.len() {
            running = running.iter().filter_map(|state| next.get(state)).flatten().copied().collect();
        }
        self.may_not_end |= !running.is_empty();
        ends
    }

    /// Runs `p(argument, a)`, and gives each result with the caller's state after it.
    pub fn call(&mut self, argument: i64, caller: State) -> Vec<(i64, State)> {
        let entry = [argument, caller[A], caller[A + 1]];
        if self.calls.contains(&entry) {
            self.may_not_end = true;
            return Vec::new();
        }
        if !self.reach(Site::Call, &entry) {
            return Vec::new();
        }
        let mut local = State::default();
        [local[X], local[A], local[A + 1]] = entry;
        self.calls.push(entry);
        let ends = self.procedure.clone().unwrap()(self, local);
        self.calls.pop();
        let mut results = Vec::new();
        for end in ends {
            if self.reach(Site::Return, &[entry, [end[Y], end[A], end[A + 1]]].concat()) {
                let mut after = caller;
                [after[A], after[A + 1]] = [end[A], end[A + 1]];
                results.push((end[Y], after));
            }
        }
        results
    }
}
