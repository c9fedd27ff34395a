//! Guesses at the laws of a user's recursive function: bounds, which cells it ignores, the effect
//! of one update, and how its range splits. Nothing here is trusted: see [`super::induction`].

use super::formula::{Callee, Expr, Formulas, FunctionId, Op, Sort};

/// How many of a function's integer parameters, and of the cells that its body reads, are looked at.
const MOST_PARAMETERS: usize = 4;

/// A statement about a function at its parameters.
#[derive(Clone, Copy)]
pub(super) struct Conjecture {
    pub statement: Expr,
    pub subject: Subject,
}

/// What a statement speaks of, beside the parameters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Value,
    /// An integer at which the range between these parameters is cut.
    Cut {
        cut: Expr,
        ends: [Expr; 2],
    },
    /// An update of the array that is the parameter in this place.
    Update {
        place: usize,
        index: Expr,
        value: Expr,
    },
}

pub(super) fn conjectures(
    formulas: &mut Formulas,
    function: FunctionId,
    parameters: &[Expr],
    body: Expr,
) -> Vec<Conjecture> {
    let op = Op::Call(Callee::User(function), formulas.sort(body));
    let mut recursions = formulas.walk(&[body]);
    recursions.retain(|&expr| formulas.op(expr) == op);
    let moves = |place: usize| recursions.iter().any(|&call| formulas.args(call)[place] != parameters[place]);
    let moving = (0..parameters.len()).filter(|&place| moves(place)).map(|place| parameters[place]).collect();
    let integers =
        parameters.iter().copied().filter(|&it| formulas.sort(it) == Sort::Int).take(MOST_PARAMETERS).collect();
    let call = formulas.make(op, parameters);

    let mut guesser = Guesser { formulas, call, body, integers, moving, found: Vec::new() };
    guesser.bounds();
    guesser.cuts();
    for (place, &array) in parameters.iter().enumerate() {
        if guesser.formulas.sort(array) == Sort::Array {
            guesser.updates(place, array, &recursions);
        }
    }
    guesser.found
}

struct Guesser<'a> {
    formulas: &'a mut Formulas,
    /// The function at its parameters.
    call: Expr,
    body: Expr,
    integers: Vec<Expr>,
    /// The parameters that some recursive call changes.
    moving: Vec<Expr>,
    found: Vec<Conjecture>,
}

impl Guesser<'_> {
    fn guess(&mut self, subject: Subject, conditions: &[Expr], claim: Expr) {
        let condition = self.formulas.all(conditions.iter().copied());
        self.found.push(Conjecture { statement: self.formulas.implies(condition, claim), subject });
    }

    /// The call with another value for one parameter.
    fn with(&mut self, parameter: Expr, value: Expr) -> Expr {
        self.formulas.substitute(self.call, &[(parameter, value)])
    }

    fn is_integer(&self) -> bool {
        self.formulas.sort(self.call) == Sort::Int
    }

    /// Two integer parameters that may be the ends of a range, the lower first.
    fn ranges(&self) -> Vec<(Expr, Expr)> {
        let pairs = self.integers.iter().flat_map(|&low| self.integers.iter().map(move |&high| (low, high)));
        pairs.filter(|(low, high)| low != high && (self.moving.contains(low) || self.moving.contains(high))).collect()
    }

    fn bounds(&mut self) {
        if !self.is_integer() {
            return;
        }
        let (call, integers) = (self.call, self.integers.clone());
        let [zero, one] = [0, 1].map(|n| self.formulas.int(n));
        for floor in [zero, one] {
            let claim = self.formulas.at_most(floor, call);
            let above: Vec<Expr> = integers.iter().map(|&n| self.formulas.at_most(floor, n)).collect();
            self.guess(Subject::Value, &[], claim);
            above.iter().for_each(|&condition| self.guess(Subject::Value, &[condition], claim));
            if above.len() > 1 {
                self.guess(Subject::Value, &above, claim);
            }
        }
        for (low, high) in integers.iter().map(|&n| (zero, n)).chain(self.ranges()) {
            let (ordered, width) = (self.formulas.at_most(low, high), self.formulas.sub(high, low));
            for claim in [self.formulas.at_most(call, width), self.formulas.at_most(width, call)] {
                self.guess(Subject::Value, &[ordered], claim);
            }
        }
    }

    fn cuts(&mut self) {
        let (call, cut) = (self.call, self.formulas.var("!cut", Sort::Int));
        let joins = if self.is_integer() { [Op::Add, Op::Mul] } else { [Op::And, Op::Or] };
        for (low, high) in self.ranges() {
            // The upper end is outside the range, or inside it.
            let one = self.formulas.int(1);
            for end in [cut, self.formulas.sub(cut, one)] {
                let inside = [self.formulas.at_most(low, cut), self.formulas.at_most(end, high)];
                let parts = [self.with(high, end), self.with(low, cut)];
                for join in joins {
                    let joined = self.formulas.make(join, &parts);
                    let claim = self.formulas.equal(call, joined);
                    self.guess(Subject::Cut { cut, ends: [low, high] }, &inside, claim);
                }
            }
        }
        for n in self.integers.clone() {
            if self.moving.contains(&n) {
                let (other, zero) = (self.with(n, cut), self.formulas.int(0));
                let claim = match self.is_integer() {
                    true => self.formulas.at_most(other, call),
                    false => self.formulas.implies(call, other),
                };
                let below = [self.formulas.at_most(zero, cut), self.formulas.at_most(cut, n)];
                let above = self.formulas.at_most(n, cut);
                self.guess(Subject::Cut { cut, ends: [n, n] }, &below, claim);
                self.guess(Subject::Cut { cut, ends: [n, n] }, &[above], claim);
            }
        }
    }

    fn updates(&mut self, place: usize, array: Expr, recursions: &[Expr]) {
        let [index, value] = ["!index", "!value"].map(|name| self.formulas.var(name, Sort::Int));
        let (subject, updated) = (Subject::Update { place, index, value }, self.formulas.store(array, index, value));
        let (call, after) = (self.call, self.with(array, updated));
        let read = |expr| match self.formulas.node(expr) {
            (Op::Select, &[from, at]) if from == array && self.formulas.is_closed(at) => Some(at),
            _ => None,
        };
        let reads: Vec<Expr> =
            self.formulas.walk(&[self.body]).into_iter().filter_map(read).take(MOST_PARAMETERS).collect();
        let mover = |at| {
            self.formulas.variables(at).into_iter().find(|var| self.moving.contains(var) && self.integers.contains(var))
        };
        let reads: Vec<_> = reads.into_iter().map(|at| (at, mover(at))).collect();

        let mut elsewhere = Vec::new();
        for &(at, _) in reads.iter().filter(|(_, mover)| mover.is_none()) {
            let same = self.formulas.equal(index, at);
            elsewhere.push(self.formulas.not(same));
        }
        let (unchanged, zero) = (self.formulas.equal(after, call), self.formulas.int(0));
        for end in self.integers.clone().into_iter().chain([zero]) {
            for (op, sides) in
                [Op::AtMost, Op::Less].into_iter().flat_map(|op| [(op, [end, index]), (op, [index, end])])
            {
                let outside = self.formulas.make(op, &sides);
                self.guess(subject, &[&elsewhere[..], &[outside]].concat(), unchanged);
            }
        }

        if !self.is_integer() {
            return;
        }
        // A sum changes by as much as the one term that reads the cell.
        let without: Vec<_> = recursions.iter().map(|&call| (call, zero)).collect();
        let term = self.formulas.substitute(self.body, &without);
        for (at, n) in reads.into_iter().filter_map(|(at, mover)| Some((at, mover?))) {
            let offset = self.formulas.substitute(at, &[(n, zero)]);
            let round = self.formulas.sub(index, offset);
            let [old, new] = [array, updated].map(|it| self.formulas.substitute(term, &[(n, round), (array, it)]));
            let change = self.formulas.sub(new, old);
            for reached in [self.formulas.at_most(index, at), self.formulas.at_most(at, index)] {
                let change = self.formulas.ite(reached, change, zero);
                let changed = self.formulas.add(call, change);
                let claim = self.formulas.equal(after, changed);
                self.guess(subject, &[], claim);
            }
        }
    }
}
