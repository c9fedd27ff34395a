//! `--help`, `hence explain` and `hence completions`.

use crate::support::hence;

fn printed(arguments: &[&str]) -> String {
    String::from_utf8(hence().args(arguments).assert().success().get_output().stdout.clone()).unwrap()
}

fn commands() -> Vec<String> {
    let help = printed(&["--help"]);
    let listing = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listing.filter_map(|line| line[2..].split(' ').next()).filter(|name| !["", "help"].contains(name));
    let names: Vec<String> = names.map(str::to_owned).collect();
    assert!(names.contains(&"check".to_owned()), "{help}");
    names
}

#[test]
fn each_command_has_examples_that_use_its_own_flags() {
    for command in commands() {
        let help = printed(&[&command, "--help"]);
        let (usage, rest) = help.split_once("\nExample").unwrap_or_else(|| panic!("no example in:\n{help}"));
        let examples: Vec<&str> = rest.lines().filter(|line| line.starts_with(&format!("  hence {command}"))).collect();
        assert!(!examples.is_empty(), "{help}");
        for flag in examples.iter().flat_map(|line| line.split(' ')).filter(|word| word.starts_with("--")) {
            assert!(usage.split_whitespace().any(|word| word == flag), "`hence {command}` has no {flag}");
        }
    }
}

#[test]
fn each_listed_code_is_explained_in_eighty_columns() {
    let codes = printed(&["explain"]);
    assert!(codes.contains("side-condition\n"));
    for code in codes.lines() {
        let page = printed(&["explain", code]);
        assert!(page.starts_with(&format!("{code}\n\n")) && !page.contains("```"), "{page}");
        assert!(page.lines().all(|line| line.chars().count() <= 80), "{page}");
    }
}

#[test]
fn an_explanation_shows_the_files_of_its_example() {
    assert!(printed(&["explain", "Ambiguous"]).contains("\n\nIn minus.lang:\n\n    language minus\n"));
}

#[test]
fn an_unknown_code_is_refused_with_the_nearest() {
    let refusal = |code| hence().args(["explain", code]).assert().code(2).stdout("");
    refusal("wrong-premis").stderr("error: no diagnostic has the code `wrong-premis`; did you mean `wrong-premise`?\n");
    refusal("E0308").stderr("error: no diagnostic has the code `E0308`; `hence explain` lists the codes\n");
}

#[test]
fn each_shell_is_told_of_each_command() {
    let commands = commands();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = printed(&["completions", shell]);
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn bash_completes_a_flag() {
    let typed = "COMP_WORDS=(hence check --lang); COMP_CWORD=2; _hence hence --lang check; echo ${COMPREPLY[@]}";
    let script = printed(&["completions", "bash"]) + typed;
    assert_cmd::Command::new("bash").write_stdin(script).assert().stdout("--language\n");
}
