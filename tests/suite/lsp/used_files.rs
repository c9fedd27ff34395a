//! A file that uses another, in an editor.

use std::fs;

use super::*;
use crate::used_files::{SWAP, TURNED};

#[test]
fn a_used_theorem_is_found_and_its_faults_are_shown_at_the_use() {
    let folder = tempfile::tempdir().unwrap();
    let (own, lemmas) = (uri(&folder.path().join("main.proof")), folder.path().join("a.proof"));
    let text = format!("language exp\nuse \"a.proof\"\n{TURNED}");
    fs::write(&lemmas, SWAP).unwrap();
    let place = &ask_in(&mut start(), &own, "definition", &text.replace("swap", "sw‸ap"))[0];
    assert!(place["uri"].as_str().unwrap().ends_with("/a.proof"), "{place}");
    assert_eq!(covered(SWAP, &place["range"]), "swap");

    fs::write(&lemmas, format!("{SWAP}proof a\n  1 => 2 by B-Num\n")).unwrap();
    let mut client = start();
    client.open(&own, &text);
    assert_eq!(client.published()["diagnostics"], json!([]), "the quick pass leaves a used file's faults unsaid");
    let found = &client.published()["diagnostics"];
    assert_eq!(each(found, "code"), ["used-file", "wrong-result"]);
    assert_eq!(covered(&text, &found[1]["range"]), "\"a.proof\"");
    assert!(each(found, "message")[1].contains("a.proof:5:3: "), "{found}");
}
