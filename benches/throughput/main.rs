//! How long large derivations take to check, against compressing them with `gzip -1`, and how
//! time and memory grow with their size. Memory is measured by GNU `time`.

mod inputs;
#[path = "../support/mod.rs"]
mod support;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use inputs::Writer;

const ROUNDS: usize = 7;

/// A name, a language, the generator and its size.
type Input = (&'static str, &'static str, fn(&mut Writer, u32) -> io::Result<()>, u32);

const INPUTS: [Input; 7] = [
    ("fib", "copl/EvalML3", inputs::fibonacci, 20),
    ("fib × 11", "copl/EvalML3", inputs::fibonacci, 25),
    ("sums", "copl/EvalML1", inputs::sums, 1_500),
    ("sums × 10", "copl/EvalML1", inputs::sums, 15_000),
    ("loop", "copl/While", inputs::countdown, 40_000),
    ("loop × 10", "copl/While", inputs::countdown, 400_000),
    ("deep", "copl/ReduceNatExp", inputs::tower, 1_000_000),
];

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("input.txt");
    println!("| input | size | `hence` | `gzip -1` | ratio | peak memory |\n|{}", " --- |".repeat(6));
    for (name, language, generate, size) in INPUTS {
        let mut file = BufWriter::new(File::create(&path)?);
        generate(&mut file, size)?;
        file.flush()?;
        measure(name, language, &path)?;
    }
    Ok(())
}

fn measure(name: &str, language: &str, path: &Path) -> io::Result<()> {
    let (mut hence, mut gzip) = (support::check(), Command::new("gzip"));
    hence.args(["--language", language]).arg(path);
    gzip.args(["-1", "-c"]).arg(path);
    let memory = support::peak_memory(&hence);
    let [hence, gzip] = support::race([hence, gzip], ROUNDS);
    let (size, ratio) = (path.metadata()?.len() / 1_000_000, hence.div_duration_f64(gzip));
    println!("| {name} | {size} MB | {} ms | {} ms | {ratio:.2} | {memory} |", hence.as_millis(), gzip.as_millis());
    Ok(())
}
