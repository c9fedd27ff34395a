//! One student's results, as each grading platform wants them.

use std::time::{SystemTime, UNIX_EPOCH};

use serde_json::{Value, json};

use super::{details, drawn, feedback, notes};
use crate::tools::grade::scores::{Grades, Mark, Sheet};
use crate::tools::render::Markdown;
use crate::tools::report::Style;

/// The bytes that all feedback together may take. PrairieLearn fails a job whose results pass
/// 1 MiB, and JSON's escapes can double a text.
const ROOM: usize = 400_000;

fn share(sheet: &Sheet) -> usize {
    ROOM / (sheet.problems.len() + 1)
}

/// Text cut to its share of the room.
fn fitted(mut text: String, sheet: &Sheet) -> String {
    let share = share(sheet);
    if let Some(cut) = (0..=share).rfind(|&at| text.is_char_boundary(at)).filter(|_| text.len() > share) {
        text.replace_range(cut.., "\n… (the rest is left out)");
    }
    text
}

/// The files that were not read, and the notes.
fn remarks(sheet: &Sheet) -> String {
    fitted(drawn(&sheet.diagnostics, Style::PLAIN) + &notes(sheet), sheet)
}

/// Text with the assignment's prose above it, as that is written. The prose gives way where there is too little room.
fn under(prose: Option<&Markdown>, text: String, sheet: &Sheet) -> String {
    let both = prose.map(|prose| format!("{}\n\n{text}", prose.written).trim_end().to_owned());
    both.filter(|both| both.len() <= share(sheet)).unwrap_or_else(|| fitted(text, sheet))
}

pub fn gradescope(grades: &Grades, sheet: &Sheet) -> Value {
    let tests = sheet.problems.iter().zip(&grades.problems).map(|(mark, problem)| {
        json!({
            "name": mark.name,
            "score": mark.score,
            "max_score": mark.max_score,
            "status": if mark.failed() { "failed" } else { "passed" },
            "output": under(problem.text.as_ref(), feedback(mark), sheet),
            "visibility": problem.visibility.to_string(),
            "tags": [mark.verdict],
        })
    });
    // In Gradescope's default format, `<x, s>` would be taken for HTML.
    json!({
        "score": sheet.score,
        "output": under(grades.text.as_ref(), drawn(&sheet.diagnostics, Style::PLAIN), sheet),
        // Students see `output` at once, and a note may be about a problem that is hidden from them.
        "extra_data": {"notes": sheet.notes},
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": tests.collect::<Value>(),
    })
}

pub fn prairielearn(grades: &Grades, sheet: &Sheet) -> Value {
    let tests = sheet.problems.iter().zip(&grades.problems).map(|(mark, problem)| {
        json!({
            "name": mark.name,
            "description": mark.details.goal.as_ref().unwrap_or(&problem.goal),
            "points": mark.score,
            "max_points": mark.max_score,
            "message": details::headline(mark),
            "output": under(problem.text.as_ref(), details::text(mark) + &drawn(&mark.diagnostics, Style::PLAIN), sheet),
        })
    });
    json!({
        "gradable": true,
        "score": sheet.score.fraction_of(sheet.max_score),
        "output": under(grades.text.as_ref(), drawn(&sheet.diagnostics, Style::PLAIN) + &notes(sheet), sheet),
        "tests": tests.collect::<Value>(),
    })
}

pub fn classroom50(_: &Grades, sheet: &Sheet) -> Value {
    // Scores are whole numbers there. Only a valid answer is rounded up, along with its maximum.
    let score = |mark: &Mark| if mark.passed() { mark.score.rounded_up() } else { mark.score.rounded_down() };
    let tests = sheet.problems.iter().map(|mark| {
        json!({
            "test-name": mark.name,
            "passed": !mark.failed(),
            "score": score(mark),
            "max-score": mark.max_score.rounded_up(),
            "output": fitted(format!("{}\n{}", feedback(mark), remarks(sheet)).trim_end().to_owned(), sheet),
        })
    });
    // Outside its runner, which sets these, the result still has the shape that the schema requires.
    let setting = |name: &str, otherwise: &str| {
        std::env::var(name).ok().filter(|value| !value.is_empty()).unwrap_or_else(|| otherwise.to_owned())
    };
    let commit = setting("COMMIT_URL", "local");
    json!({
        "schema": "classroom50/result/v1",
        "classroom": setting("CLASSROOM", "local"),
        "assignment": setting("ASSIGNMENT", "local"),
        "assignment_type": setting("MODE", "individual"),
        "owner": sheet.student.name,
        "submission": setting("SUBMISSION_TAG", "submit/local"),
        "release": setting("RELEASE_URL", "local"),
        "review": setting("REVIEW_URL", &commit),
        "commit": commit,
        "datetime": timestamp(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs())),
        "score": sheet.problems.iter().map(score).sum::<u64>(),
        "max-score": sheet.problems.iter().map(|mark| mark.max_score.rounded_up()).sum::<u64>(),
        "tests": tests.collect::<Value>(),
    })
}

/// `YYYY-MM-DDTHH:MM:SSZ`, from seconds since 1970.
fn timestamp(seconds: u64) -> String {
    let length = |year: u64, month: u64| match month {
        2 => 28 + u64::from(year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let (mut year, mut month, mut days) = (1970, 1, seconds / 86_400);
    while days >= length(year, month) {
        days -= length(year, month);
        (year, month) = (year + month / 12, month % 12 + 1);
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!("{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z", days + 1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn timestamps() {
        assert_eq!(super::timestamp(0), "1970-01-01T00:00:00Z");
        assert_eq!(super::timestamp(1_709_251_199), "2024-02-29T23:59:59Z");
        assert_eq!(super::timestamp(1_735_689_600), "2025-01-01T00:00:00Z");
    }
}
