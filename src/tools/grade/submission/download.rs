//! The names that Moodle and Canvas give to the entries of a download.

use super::Origin;
use crate::tools::grade::Student;

/// For an id in Canvas and a name: that user's row in a roster, and whether the name is theirs.
pub type CanvasUsers<'a> = &'a dyn Fn(&str, &str) -> Option<(usize, bool)>;

const GROUP_WORDS: [&str; 7] = ["group", "team", "pair", "gruppe", "groupe", "grupo", "equipo"];

pub struct Download {
    pub origin: Origin,
    pub student: Student,
    /// The name of the file as the student uploaded it.
    pub file: String,
    /// Whether the student typed it into a web form.
    pub is_typed: bool,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `NAME_ID_assignsubmission_PLUGIN`, then perhaps `_` and a file's name. The default team has no id.
pub fn moodle(entry: &str) -> Option<Download> {
    let (owner, rest) = entry.split_once("_assignsubmission_")?;
    let (plugin, file) = rest.split_once('_').unwrap_or((rest, ""));
    let student = match owner.rsplit_once('_').filter(|(_, id)| is_number(id)) {
        Some((name, id)) => Student { id: Some(id.to_owned()), ..Student::named(name.to_owned()) },
        None => Student::named(owner.trim_end_matches('_').to_owned()),
    };
    Some(Download { origin: Origin::Moodle, student, file: file.to_owned(), is_typed: plugin == "onlinetext" })
}

/// `NAME[_LATE]_USER_ATTACHMENT_FILE`, or `[LATE_]anon_ID_ATTACHMENT_FILE`. What was typed has no
/// attachment's number. A name holds no `_DIGITS_`, but a group's may end in `_DIGITS`, and a file's may start
/// with digits. So the user's is the first number or the one after it, and only a roster can be sure which.
pub fn canvas(entry: &str, roster: CanvasUsers) -> Option<Download> {
    let parts: Vec<&str> = entry.split('_').collect();
    let is_late = |part: &str| part.eq_ignore_ascii_case("late");
    match parts[..] {
        ["anon", id, ref rest @ ..] if !is_late(id) => return canvas_parts(&parts[..1], false, id, rest),
        [late, "anon", id, ref rest @ ..] if is_late(late) => return canvas_parts(&parts[1..2], true, id, rest),
        _ => {}
    }
    let user_at = |at: usize| {
        let id = parts.get(at).filter(|id| is_number(id))?;
        let late = at > 1 && is_late(parts[at - 1]);
        canvas_parts(&parts[..at - usize::from(late)], late, id, &parts[at + 1..])
    };
    let at = 1 + parts[1..].iter().position(|part| is_number(part))?;
    let next = at + 1 + usize::from(parts.get(at + 1).is_some_and(|part| is_late(part)));
    let (first, second) = match (user_at(at), user_at(next)) {
        (Some(first), Some(second)) if !first.student.late => (first, second),
        (first, second) => return first.or(second),
    };
    let user = |Download { student, .. }: &Download| roster(student.id.as_deref()?, &student.name);
    let seems_a_group = GROUP_WORDS.iter().any(|word| parts[at - 1].eq_ignore_ascii_case(word));
    let likelier = |first, second| if seems_a_group { second } else { first };
    Some(match (user(&first), user(&second)) {
        (Some((_, true)), _) => first,
        (_, Some((_, true))) => second,
        (None, Some(_)) if seems_a_group => second,
        (None, None) => likelier(first, second),
        _ => Download { origin: Origin::Unclear, ..likelier(first, second) },
    })
}

fn canvas_parts(name: &[&str], late: bool, id: &str, rest: &[&str]) -> Option<Download> {
    let (file, is_typed) = match *rest {
        [page @ ("text.html" | "link.html")] => (page.to_owned(), true),
        [attachment, ref file @ ..] if is_number(attachment) && !file.is_empty() => (file.join("_"), false),
        _ => return None,
    };
    let student = Student { id: Some(id.to_owned()), late, ..Student::named(name.join("_")) };
    Some(Download { origin: Origin::Canvas, student, file, is_typed })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(download: Option<Download>) -> String {
        let Some(Download { student, file, is_typed, .. }) = download else { return "none".to_owned() };
        format!("{}|{}|{}|{file}|{is_typed}", student.name, student.id.unwrap_or_default(), student.late)
    }

    #[test]
    fn moodle_names() {
        for (entry, expected) in [
            ("Student A_71_assignsubmission_file", "Student A|71|false||false"),
            ("Student A_71_assignsubmission_file_", "Student A|71|false||false"),
            ("Student A_71_assignsubmission_file_q_1.txt", "Student A|71|false|q_1.txt|false"),
            ("s12_Student A_71_assignsubmission_onlinetext", "s12_Student A|71|false||true"),
            ("Default group_assignsubmission_file", "Default group||false||false"),
            ("student_71", "none"),
        ] {
            assert_eq!(fields(moodle(entry)), expected);
        }
    }

    #[test]
    fn canvas_names() {
        for (entry, expected) in [
            ("astudent_12_345_hw_1_2_b.txt", "astudent|12|false|hw_1_2_b.txt|false"),
            ("a_student_LATE_12_345_q1.txt", "a_student|12|true|q1.txt|false"),
            ("astudent_late_12_text.html", "astudent|12|true|text.html|true"),
            ("late_12_345_q1.txt", "late|12|false|q1.txt|false"),
            ("anon_aB3x9_345_q1.txt", "anon|aB3x9|false|q1.txt|false"),
            ("LATE_anon_aB3x9_345_q1.txt", "anon|aB3x9|true|q1.txt|false"),
            ("group_1_712_345_q1.txt", "group_1|712|false|q1.txt|false"),
            ("group_1_LATE_712_345_q1.txt", "group_1|712|true|q1.txt|false"),
            ("group_1_712_text.html", "group_1|712|false|text.html|true"),
            ("astudent_12_345_2024_q1.txt", "astudent|12|false|2024_q1.txt|false"),
            ("student_12.proof", "none"),
            ("student_12_hw.proof", "none"),
        ] {
            assert_eq!(fields(canvas(entry, &|_, _| None)), expected);
        }
    }
}
