//! How the time and memory of `hence derive` grow with the rounds of a loop, and what it costs to
//! run out of budget. Memory is measured by GNU `time`.

mod support;

use std::process::Command;

const REPEATS: usize = 5;
const ROUNDS: [u32; 2] = [1_000, 10_000];

fn main() {
    println!("| goal | 1,000 rounds | 10,000 rounds | growth | peak memory |\n|{}", " --- |".repeat(5));
    let program = |rounds| format!("while i < {rounds} do (i := i + 1; s := s + i)");
    let configuration = |rounds| format!("<{}, [i = 0, s = 0]>", program(rounds));
    let recursion = |rounds| format!("|- let rec f = fun n -> if n < 1 then 0 else n + f (n - 1) in f {rounds}");
    row("`while`, big steps", |rounds| derive(&["-l", "while", &(configuration(rounds) + " => ?")]));
    row("`while`, `--trace`", |rounds| derive(&["-l", "while", "--trace", &configuration(rounds)]));
    row("`imp`, `--trace`", |rounds| derive(&["-l", "imp", "--trace", &configuration(rounds)]));
    row("`copl/EvalML3`, recursion", |rounds| derive(&["-l", "copl/EvalML3", &(recursion(rounds) + " evalto ?")]));

    let endless = derive(&["-l", "while", "<while true do i := i + 1, [i = 0]> => ?"]);
    let memory = support::peak_memory(&endless);
    let [time] = support::race_to(false, [endless], REPEATS);
    println!("\nAn endless loop is given up after {} ms, in {memory}.", time.as_millis());
}

fn derive(arguments: &[&str]) -> Command {
    let mut command = support::hence("derive");
    command.args(arguments).stderr(std::process::Stdio::null());
    command
}

fn row(name: &str, command: impl Fn(u32) -> Command) {
    let memory = support::peak_memory(&command(ROUNDS[1]));
    let [few, many] = support::race(ROUNDS.map(command), REPEATS);
    let growth = many.div_duration_f64(few);
    println!("| {name} | {} ms | {} ms | {growth:.1} | {memory} |", few.as_millis(), many.as_millis());
}
