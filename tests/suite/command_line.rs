//! `hence check`, `hence languages` and `hence rules`, as a shell sees them.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::hence;

const RIGHT: &str = "language exp\nproof a\n  1 ⇓ 1 by B-Num\n";
const WRONG: &str = "language exp\nproof q1\n  3 + 3 → 7 by S-Add\n";

fn run(arguments: &[&str], input: &str) -> (i32, String) {
    let output = hence().args(arguments).write_stdin(input).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn the_exit_code_is_the_worst_verdict() {
    assert_eq!(run(&["check", "-"], RIGHT), (0, "-: valid\n  a  valid\n".to_owned()));
    assert_eq!(run(&["check", "-"], WRONG).0, 1);
    assert_eq!(run(&["check", "-", "--language", "exp"], "1 ⇓ 1 ?").0, 1);
    let (code, text) = run(&["check", "-", "--language", "exp", "--budget", "1"], "1 + 1 ⇓ 2 by auto");
    assert!(code == 3 && text.contains("--budget"), "{text}");
}

#[test]
fn what_cannot_run_exits_with_2() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    for (arguments, input, said) in [
        (vec!["check"], "", "PATH"),
        (vec!["check", "no-such.proof"], "", "cannot read no-such.proof"),
        (vec!["check", path], "", "no .proof file"),
        (vec!["check", "-", "--language", "ex"], "", "did you mean `exp`"),
        (vec!["check", "-"], "language \"no-such.lang\"", "cannot read no-such.lang"),
        (vec!["rules", "exp", "B-Ad"], "", "did you mean `B-Add`"),
    ] {
        let (code, text) = run(&arguments, input);
        assert!(code == 2 && text.contains(said), "{arguments:?}: {code}: {text}");
    }
}

#[test]
fn a_definition_is_found_beside_the_proof_and_its_mistakes_name_it() {
    let folder = tempfile::tempdir().unwrap();
    let (definition, proof) = (folder.path().join("my.lang"), folder.path().join("a.proof"));
    fs::write(&proof, RIGHT.replace("exp", "\"my.lang\"")).unwrap();
    fs::write(&definition, "language my\nextends exp\n").unwrap();
    assert_eq!(run(&["check", proof.to_str().unwrap()], "").0, 0);
    let (code, text) = run(&["check", definition.to_str().unwrap()], "");
    assert!(code == 2 && text.contains("`hence") && text.contains("rules`"), "{text}");
    let by_name = hence::Checker::new().check_text(&proof, &RIGHT.replace("exp", "my"));
    assert!(by_name.diagnostics[0].help.as_ref().unwrap().contains("language \"my.lang\""));
    fs::write(&definition, "language my\nextends exp\nrules\n  --- R\n  Q ⇓ n\n").unwrap();
    let (code, text) = run(&["check", proof.to_str().unwrap()], "");
    assert!(code == 2 && text.contains("my.lang:5:3"), "{text}");
}

#[test]
fn the_json_has_its_documented_fields() {
    let found: Value = serde_json::from_str(&run(&["check", "-", "--format", "json"], WRONG).1).unwrap();
    let diagnostic = json!({"severity": "error", "code": "side-condition", "line": 3, "column": 3, "end_line": 3,
        "end_column": 12, "message": "S-Add gives 6 here, not 7", "help": "3 + 3 = 6", "counterexample": null});
    let proof =
        json!({"name": "q1", "line": 2, "verdict": "invalid", "steps": 1, "assumes": [], "diagnostics": [diagnostic]});
    assert_eq!(
        found,
        json!({"version": 1, "files": [{"path": "-", "verdict": "invalid", "diagnostics": [], "proofs": [proof]}]})
    );
}

#[test]
fn a_folder_gives_the_same_output_for_any_number_of_jobs() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("below")).unwrap();
    fs::write(folder.path().join("notes.txt"), "not a proof").unwrap();
    (0..12).for_each(|n| fs::write(folder.path().join(format!("below/{n}.proof")), [RIGHT, WRONG][n % 2]).unwrap());
    let [one, four] = ["1", "4"].map(|jobs| run(&["check", folder.path().to_str().unwrap(), "--jobs", jobs], ""));
    assert_eq!(one, four);
    assert!(one.1.ends_with("12 files: 6 valid, 6 invalid\n") && !one.1.contains('\x1b'), "{}", one.1);
}

#[test]
fn a_closed_pipe_keeps_the_exit_code() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    let mut child = command
        .args(["check", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), WRONG.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn every_listed_language_shows_its_rules_and_its_source() {
    let (_, listing) = run(&["languages"], "");
    let names: Vec<&str> = listing.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert!(["exp", "while", "hoare"].iter().all(|name| names.contains(name)));
    for name in names {
        let (code, text) = run(&["rules", name], "");
        assert!(code == 0 && text.contains("───"), "{name}: {text}");
        assert!(run(&["rules", name, "--source"], "").1.contains(&format!("language {name} ")));
    }
}

#[cfg(windows)]
#[test]
fn a_pattern_is_expanded_where_the_shell_does_not() {
    let folder = tempfile::tempdir().unwrap();
    ["a.proof", "b.proof", "c.txt"].iter().for_each(|name| fs::write(folder.path().join(name), RIGHT).unwrap());
    let check = |pattern| hence().current_dir(&folder).args(["check", pattern]).output().unwrap();
    assert!(String::from_utf8(check("*.proof").stdout).unwrap().ends_with("2 files: 2 valid\n"));
    let unmatched = check("*.md");
    let said = String::from_utf8([unmatched.stdout, unmatched.stderr].concat()).unwrap();
    assert!(!unmatched.status.success() && said.contains("*.md"), "{said}");
}

/// A request that never ends takes memory that Z3's own limit knows nothing of.
#[test]
fn a_z3_worker_ends_when_it_takes_too_much_memory() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.arg("--z3-worker").env("HENCE_Z3_MEMORY", "16").stdin(Stdio::piped()).stderr(Stdio::null());
    let mut worker = command.spawn().unwrap();
    let (mut input, mebibyte) = (worker.stdin.take().unwrap(), vec![b' '; 1 << 20]);
    let taken = (0..1024).take_while(|_| std::io::Write::write_all(&mut input, &mebibyte).is_ok()).count();
    drop(input);
    let status = worker.wait().unwrap();
    assert!((16..1024).contains(&taken) && !status.success(), "{status} after {taken} MiB");
}

#[test]
fn an_annotation_names_its_file_as_git_does() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("week")).unwrap();
    fs::write(folder.path().join("week/a.proof"), WRONG).unwrap();
    let output = hence().current_dir(&folder).args(["check", ".", "--format", "github"]).output().unwrap();
    assert!(output.stdout.starts_with(b"::error file=week/a.proof,line=3,"), "{output:?}");
}
