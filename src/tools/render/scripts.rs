//! The raised and lowered parts of a rule's name, such as `if^tt_ns`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Level,
    Raised,
    Lowered,
}

/// The parts of a label, without the `^` or `_` before each script. A script is a run of letters and digits.
pub fn scripts(label: &str) -> Vec<(Script, &str)> {
    let (mut parts, mut done) = (Vec::new(), 0);
    for (at, sign) in label.match_indices(['^', '_']).filter(|&(at, _)| at > 0) {
        let after = &label[at + 1..];
        let run = &after[..after.len() - after.trim_start_matches(char::is_alphanumeric).len()];
        if !run.is_empty() {
            parts.push((Script::Level, &label[done..at]));
            parts.push((if sign == "^" { Script::Raised } else { Script::Lowered }, run));
            done = at + 1 + run.len();
        }
    }
    parts.push((Script::Level, &label[done..]));
    parts.retain(|(_, part)| !part.is_empty());
    parts
}

/// A label as markup, with these tags around what is raised and what is lowered.
pub fn marked_up(label: &str, [raised, lowered]: [[&str; 2]; 2]) -> String {
    let mut out = String::new();
    for (script, part) in scripts(label) {
        let [open, close] = match script {
            Script::Level => ["", ""],
            Script::Raised => raised,
            Script::Lowered => lowered,
        };
        out.extend([open, &quick_xml::escape::escape(part), close]);
    }
    out
}
