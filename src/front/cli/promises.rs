//! The names that users' scripts and files rely on. `tests/promised.txt` only ever gains words.

use std::collections::BTreeSet;

use clap::CommandFactory;

use super::Arguments;
use crate::base::diagnostic::Code;
use crate::syntax::definition::library;

/// Each name, after what it belongs to.
type Names = BTreeSet<(String, String)>;

/// Its lines are `OWNER: NAME NAME …`, and an owner may have several.
fn promised() -> Names {
    let lines = include_str!("../../../tests/promised.txt").lines().map(|line| line.split_once(": ").unwrap());
    lines.flat_map(|(owner, names)| names.split(' ').map(move |name| (owner.to_owned(), name.to_owned()))).collect()
}

fn offered() -> Names {
    let mut names = Names::new();
    let mut add = |owner: &str, name: &str| _ = names.insert((owner.to_owned(), name.to_owned()));
    for command in Arguments::command().get_subcommands() {
        add("commands", command.get_name());
        let owner = format!("hence {}", command.get_name());
        for argument in command.get_arguments() {
            let long = argument.get_long().map(|long| format!("--{long}"));
            let short = argument.get_short().map(|short| format!("-{short}"));
            long.iter().chain(&short).for_each(|flag| add(&owner, flag));
            let lead = long.map_or(String::new(), |long| long + "=");
            for value in argument.get_possible_values().iter().filter(|_| argument.get_action().takes_values()) {
                add(&owner, &format!("{lead}{}", value.get_name()));
            }
        }
    }
    Code::ALL.iter().for_each(|code| add("codes", code.name()));
    library::files().for_each(|name| add("definitions", name));
    for (name, _) in library::languages() {
        for figure in &library::language(name).unwrap().unwrap().figures {
            figure.aliases.iter().chain([&figure.name]).for_each(|rule| add(&format!("rules of {name}"), rule));
        }
    }
    names
}

fn lines(names: &Names, except: &Names) -> Vec<String> {
    names.difference(except).map(|(owner, name)| format!("{owner}: {name}")).collect()
}

#[test]
fn no_promised_name_is_gone() {
    let gone = lines(&promised(), &offered());
    assert!(gone.is_empty(), "these must keep working:\n{}", gone.join("\n"));
}

#[test]
fn each_name_is_promised() {
    let new = lines(&offered(), &promised());
    assert!(new.is_empty(), "add these to tests/promised.txt:\n{}", new.join("\n"));
}
