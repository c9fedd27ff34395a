//! While programs: their trees, their text, and random ones.

use std::fmt::{self, Display};

use crate::dice::Dice;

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
    pub fn random(dice: &mut Dice) -> State {
        State(LOCATIONS.map(|_| dice.below(3) as u64))
    }

    pub fn with(mut self, location: usize, value: u64) -> State {
        self.0[location] = value;
        self
    }
}

impl Arith {
    fn random(dice: &mut Dice, depth: usize) -> Arith {
        let operand = |dice: &mut Dice| Box::new(Arith::random(dice, depth - 1));
        match dice.below(if depth == 0 { 2 } else { 4 }) {
            0 => Arith::Num(dice.below(4) as u64),
            1 => Arith::Loc(dice.below(LOCATIONS.len())),
            2 => Arith::Add(operand(dice), operand(dice)),
            _ => Arith::Mult(operand(dice), operand(dice)),
        }
    }
}

impl Bool {
    fn random(dice: &mut Dice, depth: usize) -> Bool {
        let operand = |dice: &mut Dice| Box::new(Bool::random(dice, depth - 1));
        match dice.below(if depth == 0 { 4 } else { 7 }) {
            0 => Bool::Constant(dice.below(2) == 0),
            1..=3 => Bool::Compare(Arith::random(dice, 0), dice.pick(&COMPARISONS), Arith::random(dice, depth)),
            4 => Bool::Not(operand(dice)),
            _ => Bool::And(operand(dice), operand(dice)),
        }
    }
}

impl Com {
    pub fn random(dice: &mut Dice, depth: usize) -> Com {
        let part = |dice: &mut Dice| Box::new(Com::random(dice, depth - 1));
        match dice.below(if depth == 0 { 3 } else { 9 }) {
            0 => Com::Skip,
            1 | 2 => Com::Assign(dice.below(LOCATIONS.len()), Arith::random(dice, 1)),
            3 | 4 => Com::Seq(part(dice), part(dice)),
            5 | 6 => Com::If(Bool::random(dice, 1), part(dice), part(dice)),
            _ => Com::While(Bool::random(dice, 1), part(dice)),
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
