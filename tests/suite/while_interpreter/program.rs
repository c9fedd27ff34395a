//! While programs: their trees, their text, and random ones.

use std::fmt::{self, Display};

use fastrand::Rng;

pub const LOCATIONS: [&str; 3] = ["x", "y", "L1"];

#[derive(Clone, Copy)]
pub struct State(pub [u64; 3]);

#[derive(Clone)]
pub enum Arith {
    Num(u64),
    Loc(usize),
    Add(Box<Arith>, Box<Arith>),
    Mult(Box<Arith>, Box<Arith>),
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub symbol: &'static str,
    pub rule: &'static str,
    pub holds: fn(&u64, &u64) -> bool,
}

const COMPARISONS: [Comparison; 4] = [
    Comparison { symbol: "=", rule: "B-Eq", holds: u64::eq },
    Comparison { symbol: "≤", rule: "B-Leq", holds: u64::le },
    Comparison { symbol: "<", rule: "B-Lt", holds: u64::lt },
    Comparison { symbol: ">", rule: "B-Gt", holds: u64::gt },
];

#[derive(Clone)]
pub enum Bool {
    Constant(bool),
    Compare(Arith, Comparison, Arith),
    Not(Box<Bool>),
    And(Box<Bool>, Box<Bool>),
}

#[derive(Clone)]
pub enum Com {
    Skip,
    Assign(usize, Arith),
    Seq(Box<Com>, Box<Com>),
    If(Bool, Box<Com>, Box<Com>),
    While(Bool, Box<Com>),
}

impl State {
    pub fn random(rng: &mut Rng) -> State {
        State(LOCATIONS.map(|_| rng.u64(..3)))
    }

    pub fn with(mut self, location: usize, value: u64) -> State {
        self.0[location] = value;
        self
    }
}

impl Arith {
    fn random(rng: &mut Rng, depth: usize) -> Arith {
        let operand = |rng: &mut Rng| Box::new(Arith::random(rng, depth - 1));
        match rng.usize(..if depth == 0 { 2 } else { 4 }) {
            0 => Arith::Num(rng.u64(..4)),
            1 => Arith::Loc(rng.usize(..LOCATIONS.len())),
            2 => Arith::Add(operand(rng), operand(rng)),
            _ => Arith::Mult(operand(rng), operand(rng)),
        }
    }
}

impl Bool {
    fn random(rng: &mut Rng, depth: usize) -> Bool {
        let operand = |rng: &mut Rng| Box::new(Bool::random(rng, depth - 1));
        match rng.usize(..if depth == 0 { 4 } else { 7 }) {
            0 => Bool::Constant(rng.bool()),
            1..=3 => Bool::Compare(Arith::random(rng, 0), rng.choice(COMPARISONS).unwrap(), Arith::random(rng, depth)),
            4 => Bool::Not(operand(rng)),
            _ => Bool::And(operand(rng), operand(rng)),
        }
    }
}

impl Com {
    pub fn random(rng: &mut Rng, depth: usize) -> Com {
        let part = |rng: &mut Rng| Box::new(Com::random(rng, depth - 1));
        match rng.usize(..if depth == 0 { 3 } else { 9 }) {
            0 => Com::Skip,
            1 | 2 => Com::Assign(rng.usize(..LOCATIONS.len()), Arith::random(rng, 1)),
            3 | 4 => Com::Seq(part(rng), part(rng)),
            5 | 6 => Com::If(Bool::random(rng, 1), part(rng), part(rng)),
            _ => Com::While(Bool::random(rng, 1), part(rng)),
        }
    }
}

impl Display for State {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let entries: Vec<String> = LOCATIONS.iter().zip(self.0).map(|(name, n)| format!("{name} ↦ {n}")).collect();
        write!(out, "[{}]", entries.join(", "))
    }
}

impl Display for Arith {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Arith::Num(n) => write!(out, "{n}"),
            Arith::Loc(location) => write!(out, "{}", LOCATIONS[*location]),
            Arith::Add(left, right) => write!(out, "({left} + {right})"),
            Arith::Mult(left, right) => write!(out, "({left} × {right})"),
        }
    }
}

impl Display for Bool {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Bool::Constant(value) => write!(out, "{value}"),
            Bool::Compare(left, comparison, right) => write!(out, "{left} {} {right}", comparison.symbol),
            Bool::Not(operand) => write!(out, "¬{operand}"),
            Bool::And(left, right) => write!(out, "({left} & {right})"),
        }
    }
}

impl Display for Com {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Com::Skip => write!(out, "skip"),
            Com::Assign(location, value) => write!(out, "{} := {value}", LOCATIONS[*location]),
            Com::Seq(first, second) => write!(out, "({first}; {second})"),
            Com::If(test, yes, no) => write!(out, "if {test} then {yes} else {no}"),
            Com::While(test, body) => write!(out, "while {test} do {body}"),
        }
    }
}
