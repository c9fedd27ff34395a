//! What every report says of a mark, besides its diagnostics.

use crate::base::diagnostic::{one_line, printable};
use crate::tools::grade::scores::Mark;

/// A word or two for a score that is not simply the grader's last word.
pub fn caveat(mark: &Mark) -> Option<&'static str> {
    mark.details.overridden.as_ref().map(|_| "set by hand").or(mark.details.provisional.then_some("provisional"))
}

/// `invalid, 2 of 3 points (set by hand)`
pub fn headline(mark: &Mark) -> String {
    caveat(mark).map_or_else(|| mark.summary(), |caveat| format!("{} ({caveat})", mark.summary()))
}

/// Why the score has a [`caveat`].
pub fn reservation(mark: &Mark) -> Option<String> {
    let Some(overridden) = &mark.details.overridden else {
        return mark.details.provisional.then(|| "provisional: the score needs a file that is not here".to_owned());
    };
    let comment =
        if overridden.comment.is_empty() { String::new() } else { format!(": {}", flat(&overridden.comment)) };
    Some(format!("set by hand to {}, in place of {}{comment}", mark.score, overridden.computed))
}

/// The student's own goal, what the computed score is made of, and the [`reservation`], a line each.
pub fn lines(mark: &Mark) -> Vec<String> {
    let goal = mark.details.goal.as_ref().map(|goal| format!("goal: {}", flat(goal)));
    goal.into_iter().chain(mark.details.basis.as_deref().map(flat)).chain(reservation(mark)).collect()
}

/// The text that a person is to mark.
pub fn handed_in(mark: &Mark) -> Option<String> {
    mark.details.handed_in.as_ref().map(|text| printable(&text.replace('\r', "").replace('\t', "    ")))
}

/// The [`lines`] and what was [`handed_in`], which has a margin so that it cannot pass for the grader's words.
pub fn text(mark: &Mark) -> String {
    let mut lines = lines(mark);
    if let Some(text) = handed_in(mark) {
        lines.push("handed in:".to_owned());
        lines.extend(text.lines().map(|line| format!("  | {line}").trim_end().to_owned()));
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

fn flat(text: &str) -> String {
    one_line(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}
