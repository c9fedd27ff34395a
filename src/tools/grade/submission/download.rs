//! The names that Moodle and Canvas give to the entries of a download.

use crate::tools::grade::Student;

pub struct Download {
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
    Some(Download { student, file: file.to_owned(), is_typed: plugin == "onlinetext" })
}

/// `NAME[_LATE]_USER_ATTACHMENT_FILE`, or `[LATE_]anon_ID_ATTACHMENT_FILE`. What was typed has no
/// attachment's number. A name never holds `_DIGITS_`, so the first number is the user's.
pub fn canvas(entry: &str) -> Option<Download> {
    let parts: Vec<&str> = entry.split('_').collect();
    let is_late = |part: &str| part.eq_ignore_ascii_case("late");
    let (name, late, id, rest) = match parts[..] {
        ["anon", id, ref rest @ ..] if !is_late(id) => (&parts[..1], false, id, rest),
        [late, "anon", id, ref rest @ ..] if is_late(late) => (&parts[1..2], true, id, rest),
        _ => {
            let at = 1 + parts[1..].iter().position(|part| is_number(part))?;
            let late = at > 1 && is_late(parts[at - 1]);
            (&parts[..at - usize::from(late)], late, parts[at], &parts[at + 1..])
        }
    };
    let (file, is_typed) = match *rest {
        [page @ ("text.html" | "link.html")] => (page.to_owned(), true),
        [attachment, ref file @ ..] if is_number(attachment) && !file.is_empty() => (file.join("_"), false),
        _ => return None,
    };
    let student = Student { id: Some(id.to_owned()), late, ..Student::named(name.join("_")) };
    Some(Download { student, file, is_typed })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(download: Option<Download>) -> String {
        let Some(Download { student, file, is_typed }) = download else { return "none".to_owned() };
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
            ("student_12.proof", "none"),
            ("student_12_hw.proof", "none"),
        ] {
            assert_eq!(fields(canvas(entry)), expected);
        }
    }
}
