//! How soon `hence refute` finds the nine bugs of PLT Redex's benchmark `stlc+lists`, against the time that Racket
//! takes to load Redex, and what a true claim costs. Memory is measured by GNU `time`.
//!
//! The buggy languages are among the acceptance cases, in `$SHARED` or in a folder `shared` beside the checkout.

mod support;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROUNDS: usize = 5;
/// Twenty times the default.
const LONG_BUDGET: &str = "2000000000";

const AGREEMENT: &str = "⟨C, s⟩ ⇓ s' <==> ⟨C, s⟩ →* ⟨skip, s'⟩";
const SAFETY: &str = "∅ ⊢ t : T ==> ((exists v. t = v) or (exists t'. t → t')) and (forall t'. t → t' ==> ∅ ⊢ t' : T)";

fn main() -> std::io::Result<()> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let cases = std::env::var_os("SHARED").map_or_else(beside, PathBuf::from).join("acceptance/claims");
    let path = cases.join("safety.proof");
    let theorems = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let language =
        |name: &str| cases.join(name).with_extension("lang").canonicalize().map(|own| own.display().to_string());

    println!("| bug | `hence` | loading Redex | ratio |\n|{}", " --- |".repeat(4));
    for bug in 1..=9 {
        let hence = refute(&language(&format!("lists-{bug}"))?, statement(&theorems, &format!("bug-{bug}")));
        let mut racket = Command::new("racket");
        racket.args(["-l", "racket/base", "-l", "redex/reduction-semantics"]);
        let [hence, racket] = support::race([hence, racket], ROUNDS);
        let ratio = hence.div_duration_f64(racket);
        println!("| {bug} | {} ms | {} ms | {ratio:.2} |", hence.as_millis(), racket.as_millis());
    }

    println!("\n| true claim | `hence check` | peak memory of a long `hence refute` |\n|{}", " --- |".repeat(3));
    let folder = tempfile::tempdir()?;
    let lists = language("lists")?;
    for (name, language, line, claim) in [
        ("safety of `lists`", lists.as_str(), format!("\"{lists}\""), statement(&theorems, "sound")),
        ("big and small steps of `while` agree", "while", "while".to_owned(), AGREEMENT),
        ("safety of `tapl/f`", "tapl/f", "tapl/f".to_owned(), SAFETY),
    ] {
        let path = folder.path().join("claim.proof");
        std::fs::write(&path, format!("language {line}\n\ntheorem claim\n  {claim}\n"))?;
        let mut check = support::check();
        check.arg(path).stderr(Stdio::null());
        // An error would be quick, and has the same exit code.
        let report = String::from_utf8_lossy(&check.output()?.stdout).into_owned();
        assert!(report.contains("claim.proof: incomplete"), "{report}");
        let [time] = support::race_to(false, [check], ROUNDS);
        let memory = support::peak_memory(refute(language, claim).args(["--budget", LONG_BUDGET]));
        println!("| {name} | {} ms | {memory} |", time.as_millis());
    }
    Ok(())
}

fn refute(language: &str, claim: &str) -> Command {
    let mut command = support::hence("refute");
    command.args(["--language", language, claim]).stderr(Stdio::null());
    command
}

/// The line after the theorem's heading, without its comment.
fn statement<'a>(theorems: &'a str, name: &str) -> &'a str {
    let mut lines = theorems.lines().skip_while(|line| !line.split_whitespace().take(2).eq(["theorem", name]));
    let line = lines.nth(1).unwrap_or_else(|| panic!("there is no theorem {name}"));
    line.split("//").next().unwrap_or(line).trim()
}
