//! Large valid derivations, each hard in its own way.

use std::fs::File;
use std::io::{BufWriter, Result, Write};

pub type Writer = BufWriter<File>;

const BODY: &str = "if n < 3 then 1 else fib (n - 1) + fib (n - 2)";

/// A recursive function's run, which repeats a long closure in nearly every judgement.
pub fn fibonacci(out: &mut Writer, n: u32) -> Result<()> {
    let closure = format!("()[rec fib = fun n -> {BODY}]");
    let (outer, value) = (format!("fib = {closure}"), fib(n));
    writeln!(out, "|- let rec fib = fun n -> {BODY} in fib {n} evalto {value} by E-LetRec {{")?;
    writeln!(out, "{outer} |- fib {n} evalto {value} by E-AppRec {{")?;
    writeln!(out, "{outer} |- fib evalto {closure} by E-Var1 {{}}; {outer} |- {n} evalto {n} by E-Int {{}};")?;
    fibonacci_body(out, &closure, n)?;
    writeln!(out, "}}}}")
}

fn fib(n: u32) -> u32 {
    (0..n).fold((0, 1), |(a, b), _| (b, a + b)).0
}

fn fibonacci_body(out: &mut Writer, closure: &str, n: u32) -> Result<()> {
    let (env, value, base) = (format!("fib = {closure}, n = {n} |-"), fib(n), n < 3);
    let operands = |i: u32| format!("{env} n evalto {n} by E-Var1 {{}};\n{env} {i} evalto {i} by E-Int {{}};");
    writeln!(out, "{env} {BODY} evalto {value} by {} {{", if base { "E-IfT" } else { "E-IfF" })?;
    writeln!(out, "{env} n < 3 evalto {base} by E-Lt {{\n{} {n} less than 3 is {base} by B-Lt {{}}}};", operands(3))?;
    if base {
        return writeln!(out, "{env} 1 evalto 1 by E-Int {{}}}}");
    }
    writeln!(out, "{env} fib (n - 1) + fib (n - 2) evalto {value} by E-Plus {{")?;
    for less in [1, 2] {
        let argument = n - less;
        writeln!(out, "{env} fib (n - {less}) evalto {} by E-AppRec {{", fib(argument))?;
        writeln!(
            out,
            "{env} fib evalto {closure} by E-Var2 {{ fib = {closure} |- fib evalto {closure} by E-Var1 {{}}}};"
        )?;
        writeln!(out, "{env} n - {less} evalto {argument} by E-Minus {{\n{}", operands(less))?;
        writeln!(out, "{n} minus {less} is {argument} by B-Minus {{}}}};")?;
        fibonacci_body(out, closure, argument)?;
        writeln!(out, "}};")?;
    }
    writeln!(out, "{} plus {} is {value} by B-Plus {{}}}}}}", fib(n - 1), fib(n - 2))
}

/// Many sums of 64 random numbers, in which no judgement comes twice.
pub fn sums(out: &mut Writer, count: u32) -> Result<()> {
    let mut seed = 1;
    (0..count).try_for_each(|_| writeln!(out, "{}", random_sum(&mut seed, 6).derivation))
}

struct Sum {
    text: String,
    value: i64,
    derivation: String,
}

fn random_sum(seed: &mut u64, height: u32) -> Sum {
    // Knuth's MMIX generator, whose high bits are good enough here.
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let random = (*seed >> 33) as i64;
    if height == 0 {
        let value = random % 1_000_000;
        return Sum { text: value.to_string(), value, derivation: format!("{value} evalto {value} by E-Int {{}}") };
    }
    let [left, right] = [(); 2].map(|()| random_sum(seed, height - 1));
    let (symbol, word, rule, value) = match random % 2 {
        0 => ('+', "plus", "Plus", left.value + right.value),
        _ => ('-', "minus", "Minus", left.value - right.value),
    };
    let text = format!("({} {symbol} {})", left.text, right.text);
    let sum = format!("{} {word} {} is {value} by B-{rule} {{}}", left.value, right.value);
    let premises = [left.derivation, right.derivation, sum].join(";\n");
    Sum { derivation: format!("{text} evalto {value} by E-{rule} {{\n{premises}}}"), text, value }
}

/// A loop's run, in which each round is a premise of the one before.
pub fn countdown(out: &mut Writer, rounds: u32) -> Result<()> {
    for i in (0..=rounds).rev() {
        let (rule, more) = if i > 0 { ("C-WhileT", true) } else { ("C-WhileF", false) };
        let read = format!("i = {i} |- i evalto {i} by A-Var {{}}");
        writeln!(out, "while (0 < i) do i := i - 1 changes i = {i} to i = 0 by {rule} {{")?;
        writeln!(out, "i = {i} |- 0 < i evalto {more} by B-Lt {{ i = {i} |- 0 evalto 0 by A-Const {{}}; {read} }};")?;
        if let Some(next) = i.checked_sub(1) {
            writeln!(out, "i := i - 1 changes i = {i} to i = {next} by C-Assign {{")?;
            writeln!(
                out,
                "i = {i} |- i - 1 evalto {next} by A-Minus {{ {read}; i = {i} |- 1 evalto 1 by A-Const {{}} }}}};"
            )?;
        }
    }
    (0..=rounds).try_for_each(|_| writeln!(out, "}}"))
}

/// A derivation whose longest branch has `depth` steps.
pub fn tower(out: &mut Writer, depth: u32) -> Result<()> {
    let leaf = "Z -*-> Z by MR-Zero {}";
    (1..depth).try_for_each(|_| writeln!(out, "Z -*-> Z by MR-Multi {{ {leaf};"))?;
    writeln!(out, "{leaf}{}", "}".repeat(depth as usize - 1))
}
