//! Random phrases, each with its text and its meaning. A loop's text has `INVARIANT` for its invariant.

use std::rc::Rc;

use fastrand::Rng;

use super::machine::{A, CELLS, Effect, FLAG, I, M, Machine, N, State, States, X, Y};

/// An expression or a guard. It has no value where an index is out of range or a divisor is zero.
pub struct Value<T>(pub String, pub Rc<dyn Fn(State) -> Option<T>>);
pub struct Command(pub String, pub Effect);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Construct {
    Several,
    Boolean,
    Matrix,
    Assert,
    Assume,
    Havoc,
    IfEither,
    IfGuarded,
    While,
    WhileEither,
    Lexicographic,
    For,
    Repeat,
    Do,
    Call,
    Recursion,
}
use Construct::*;

/// The constructs that need no annotation, and those that do.
pub const PLAIN: [Construct; 8] = [Several, Boolean, Matrix, Assert, Assume, Havoc, IfEither, IfGuarded];
pub const ANNOTATED: [Construct; 8] = [While, WhileEither, Lexicographic, For, Repeat, Do, Call, Recursion];

fn value<T>(text: impl Into<String>, meaning: impl Fn(State) -> Option<T> + 'static) -> Value<T> {
    Value(text.into(), Rc::new(meaning))
}

fn command(text: String, effect: impl Fn(&mut Machine, State) -> States + 'static) -> Command {
    Command(text, Rc::new(effect))
}

fn number(n: i64) -> Value<i64> {
    value(format!("({n})"), move |_| Some(n))
}

fn cell(at: usize) -> Value<i64> {
    value(CELLS[at], move |s| Some(s[at]))
}

fn variable(at: usize) -> Value<usize> {
    value(CELLS[at], move |_| Some(at))
}

fn is_positive(at: usize) -> Value<bool> {
    value(format!("{} > 0", CELLS[at]), move |s| Some(s[at] > 0))
}

fn assign(pairs: Vec<(Value<usize>, Value<i64>)>) -> Command {
    let (targets, values): (Vec<&str>, Vec<&str>) = pairs.iter().map(|(t, e)| (t.0.as_str(), e.0.as_str())).unzip();
    command(format!("{} := {}", targets.join(", "), values.join(", ")), move |machine, before| {
        let after = pairs.iter().try_fold(before, |mut after, (target, value)| {
            after[target.1(before)?] = value.1(before)?;
            Some(after)
        });
        States::from_iter(machine.defined(after))
    })
}

fn lower(at: usize, by: i64) -> Command {
    assign(vec![(variable(at), value(format!("{} - {by}", CELLS[at]), move |s| Some(s[at] - by)))])
}

pub fn sequence(Command(c, first): Command, Command(d, second): Command) -> Command {
    command(format!("({c}; {d})"), move |machine, s| {
        let between = first(machine, s);
        machine.run(&second, between)
    })
}

fn conditional(Value(b, test): Value<bool>, Command(c, yes): Command, Command(d, no): Command) -> Command {
    command(format!("(if {b} then {c} else {d})"), move |machine, s| match machine.defined(test(s)) {
        Some(holds) => (if holds { &yes } else { &no })(machine, s),
        None => States::new(),
    })
}

fn assume(Value(b, test): Value<bool>) -> Command {
    command(format!("(assume {b})"), move |_, s| States::from_iter(test(s).unwrap().then_some(s)))
}

type Branches = Vec<(Value<bool>, Command)>;

fn branches_text(branches: &Branches) -> String {
    branches.iter().map(|(b, c)| format!("{} -> {}", b.0, c.0)).collect::<Vec<_>>().join(" [] ")
}

/// The states after each branch whose guard holds, or `None` if no guard does.
fn choose(machine: &mut Machine, branches: &Branches, s: State) -> Option<States> {
    let tests: Option<Vec<bool>> = branches.iter().map(|(guard, _)| guard.1(s)).collect();
    let Some(tests) = machine.defined(tests) else { return Some(States::new()) };
    let open = branches.iter().zip(&tests).filter(|(_, holds)| **holds);
    tests.contains(&true).then(|| open.flat_map(|((_, body), _)| body.1(machine, s)).collect())
}

/// A loop that goes on while some guard holds.
fn guarded_loop(text: String, branches: Branches) -> Command {
    command(text, move |machine, start| {
        machine.iterate(start, &|machine, s| match choose(machine, &branches, s) {
            Some(again) => (States::new(), again),
            None => (States::from([s]), States::new()),
        })
    })
}

pub struct Generator {
    pub rng: Rng,
    pub is_total: bool,
    /// Whether an index may be out of range, and a divisor zero.
    pub takes_risks: bool,
    /// A procedure has only `x`, `y` and `a`.
    pub is_in_procedure: bool,
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn atom(&mut self) -> Value<i64> {
        let cells = [X, X, Y, Y, A, A + 1, I, N, M + 1];
        let at = self.pick(if self.is_in_procedure { &cells[..6] } else { &cells });
        if self.rng.usize(..5) == 0 { number(self.rng.i64(-1..3)) } else { cell(at) }
    }

    fn index(&mut self) -> Value<usize> {
        let Value(e, f) = self.atom();
        if self.takes_risks && self.rng.usize(..3) == 0 {
            return value(e, move |s| usize::try_from(f(s)?).ok().filter(|&index| index < 2));
        }
        value(format!("{e} % 2"), move |s| Some(f(s)?.rem_euclid(2) as usize))
    }

    fn element(&mut self) -> Value<usize> {
        let Value(i, index) = self.index();
        value(format!("a[{i}]"), move |s| Some(A + index(s)?))
    }

    fn entry(&mut self) -> Value<usize> {
        let (Value(i, row), Value(j, column)) = (self.index(), self.index());
        value(format!("m[{i}][{j}]"), move |s| Some(M + 2 * row(s)? + column(s)?))
    }

    fn target(&mut self) -> Value<usize> {
        if self.rng.usize(..5) < 2 { self.element() } else { variable(self.pick(&[X, Y, Y, Y])) }
    }

    pub fn expression(&mut self) -> Value<i64> {
        let (Value(a, f), Value(b, g), Value(place, at)) = (self.atom(), self.atom(), self.element());
        match self.rng.usize(..6) {
            0 => value(format!("({a} + {b})"), move |s| Some(f(s)? + g(s)?)),
            1 => value(format!("({a} - {b})"), move |s| Some(f(s)? - g(s)?)),
            2 => value(place, move |s| Some(s[at(s)?])),
            3 if self.takes_risks => value(format!("(2 / {b})"), move |s| 2_i64.checked_div_euclid(g(s)?)),
            3 => value(format!("({a} / 2)"), move |s| Some(f(s)?.div_euclid(2))),
            _ => Value(a, f),
        }
    }

    fn guard(&mut self) -> Value<bool> {
        let (Value(a, f), Value(b, g)) = (self.expression(), self.atom());
        match self.rng.usize(..5) {
            0 => value(format!("{a} < {b}"), move |s| Some(f(s)? < g(s)?)),
            1 => value(format!("(x > 0 and {a} != {b})"), move |s| Some(s[X] > 0 && f(s)? != g(s)?)),
            2 => value(format!("(y <= 0 or {a} = {b})"), move |s| Some(s[Y] <= 0 || f(s)? == g(s)?)),
            3 if !self.is_in_procedure => value("flag", |s| Some(s[FLAG] == 1)),
            _ => value(format!("{a} >= {b}"), move |s| Some(f(s)? >= g(s)?)),
        }
    }

    /// A phrase for an assertion, where it must have a value in every state.
    pub fn without_risks<T>(&mut self, make: fn(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.takes_risks, false);
        let made = make(self);
        self.takes_risks = before;
        made
    }

    pub fn assignment(&mut self) -> Command {
        assign(vec![(self.target(), self.expression())])
    }

    /// A command with no loop and no call.
    fn step(&mut self) -> Command {
        let construct = self.pick(&PLAIN);
        let is_allowed = !self.is_in_procedure || !matches!(construct, Boolean | Matrix);
        if is_allowed && self.rng.usize(..3) == 0 { self.construct(construct) } else { self.assignment() }
    }

    /// The body of a loop, which mostly lowers `x`.
    fn round(&mut self) -> Command {
        sequence(self.step(), lower(X, self.pick(&[0, 1, 1, 1, 1, 2])))
    }

    fn clauses(&self, variant: &str) -> String {
        let variant = if self.is_total { format!(" variant {{ {variant} }}") } else { String::new() };
        format!("invariant {{ INVARIANT }}{variant}")
    }

    fn call(&mut self, Value(e, argument): Value<i64>) -> Command {
        let target = self.pick(&[Some(X), Some(Y), Some(Y), None]);
        let text = target.map_or(format!("p({e}, a)"), |at| format!("{} := p({e}, a)", CELLS[at]));
        command(text, move |machine, s| {
            let Some(argument) = machine.defined(argument(s)) else { return States::new() };
            let store = |(result, mut after): (i64, State)| {
                if let Some(at) = target {
                    after[at] = result;
                }
                after
            };
            machine.call(argument, s).into_iter().map(store).collect()
        })
    }

    /// The body of `p(x, a[]) returns y`.
    pub fn procedure(&mut self, is_recursive: bool) -> Command {
        self.is_in_procedure = true;
        let mut body = self.step();
        if is_recursive {
            let by = self.pick(&[0, 1, 1, 1, 1]);
            let call = self.call(value(format!("x - {by}"), move |s| Some(s[X] - by)));
            body = conditional(is_positive(X), call, body);
        }
        body = sequence(sequence(assign(vec![(variable(Y), number(1))]), body), self.step());
        self.is_in_procedure = false;
        body
    }

    pub fn construct(&mut self, construct: Construct) -> Command {
        match construct {
            Several => {
                let second = if self.rng.bool() { variable(Y) } else { self.element() };
                let first = if self.rng.bool() { variable(X) } else { self.element() };
                assign(vec![(first, self.expression()), (second, self.expression())])
            }
            Boolean => {
                let Value(b, test) = self.guard();
                let opposite = value(format!("not {b}"), move |s| Some(i64::from(!test(s)?)));
                let flag = value("flag", |s| Some(s[FLAG] == 1));
                let set = assign(vec![(variable(FLAG), opposite)]);
                sequence(set, conditional(flag, self.assignment(), self.assignment()))
            }
            Matrix => {
                let Value(place, at) = self.entry();
                let read = assign(vec![(variable(Y), value(place, move |s| Some(s[at(s)?])))]);
                sequence(assign(vec![(self.entry(), self.expression())]), read)
            }
            Assert => {
                let (Value(e, f), most) = (self.without_risks(Self::expression), self.rng.i64(1..4));
                command(format!("(assert {e} <= {most})"), move |machine, s| {
                    machine.has_failed |= f(s).unwrap() > most;
                    States::from([s])
                })
            }
            Assume => assume(self.without_risks(Self::guard)),
            // The `assume` leaves few enough values to try them all.
            Havoc => {
                let at = self.pick(&[X, Y, Y]);
                command(format!("(havoc {0}; assume 0 <= {0} <= 1)", CELLS[at]), move |_, mut s| {
                    States::from([0, 1].map(|chosen| {
                        s[at] = chosen;
                        s
                    }))
                })
            }
            IfEither => {
                let (Command(c, f), Command(d, g)) = (self.step(), self.step());
                command(format!("(if * then {c} else {d})"), move |machine, s| &f(machine, s) | &g(machine, s))
            }
            IfGuarded => {
                let least = self.rng.i64(0..3);
                let last = value(format!("x <= {least}"), move |s| Some(s[X] <= least));
                let branches = vec![(self.guard(), self.step()), (last, self.step())];
                command(format!("(if {} fi)", branches_text(&branches)), move |machine, s| {
                    let ends = choose(machine, &branches, s);
                    machine.may_not_end |= ends.is_none();
                    ends.unwrap_or_default()
                })
            }
            While => {
                let (guard, body) = (self.loop_guard(), self.round());
                guarded_loop(format!("(while {} {} do {})", guard.0, self.clauses("x"), body.0), vec![(guard, body)])
            }
            WhileEither => {
                let Command(c, body) = sequence(assume(is_positive(X)), self.round());
                command(format!("(while * {} do {c})", self.clauses("x")), move |machine, start| {
                    machine.iterate(start, &|machine, s| (States::from([s]), body(machine, s)))
                })
            }
            Lexicographic => {
                let refill = sequence(lower(X, self.pick(&[0, 1, 1, 1])), assign(vec![(variable(Y), self.atom())]));
                let body = conditional(is_positive(Y), lower(Y, 1), refill);
                let variant = self.pick(&["x, y", "x, y", "x, y", "y, x"]);
                let text = format!("(while x > 0 {} do {})", self.clauses(variant), body.0);
                guarded_loop(text, vec![(is_positive(X), body)])
            }
            For => {
                let (first, Command(c, body)) = (self.rng.i64(0..3), self.step());
                let text = format!("(for i := {first} to n invariant {{ INVARIANT }} do {c})");
                let next = lower(I, -1).1;
                command(text, move |machine, mut start| {
                    start[I] = first;
                    machine.iterate(start, &|machine, s| {
                        if s[I] > s[N] {
                            return (States::from([s]), States::new());
                        }
                        let ends = body(machine, s);
                        (States::new(), machine.run(&next, ends))
                    })
                })
            }
            Repeat => {
                let (Command(c, body), Value(b, goes_on)) = (self.round(), self.loop_guard());
                command(format!("(repeat {} {c} until not {b})", self.clauses("x")), move |machine, start| {
                    machine.iterate(start, &|machine, s| {
                        let mut ends = body(machine, s);
                        ends.retain(|&end| machine.defined(goes_on(end)).is_some());
                        ends.into_iter().partition(|&end| goes_on(end) == Some(false))
                    })
                })
            }
            Do => {
                let branches = vec![(self.loop_guard(), self.round()), (is_positive(Y), lower(Y, 1))];
                guarded_loop(format!("(do {} {} od)", self.clauses("x + 3, y"), branches_text(&branches)), branches)
            }
            Call | Recursion => {
                let argument = self.expression();
                self.call(argument)
            }
        }
    }

    fn loop_guard(&mut self) -> Value<bool> {
        let Value(b, test) = self.guard();
        value(format!("(x > 0 and (x > 1 or {b}))"), move |s| Some(s[X] > 0 && (s[X] > 1 || test(s)?)))
    }
}
