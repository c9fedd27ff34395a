//! One page with no outside parts. The template escapes every value that it is given, but for those that `render` has made.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use minijinja::{Environment, Value, context};

use super::details;
use crate::base::diagnostic::{Diagnostic, Line, Severity, counted, one_line};
use crate::tools::grade::Points;
use crate::tools::grade::scores::{Grades, Heading, Mark, Sheet, Status};
use crate::tools::render::Markdown;
use crate::tools::render::html::{markdown, with_code};

const TEMPLATE: &str = include_str!("page.html");
const COMMONEST: usize = 5;
/// With more distinct scores than this, a distribution has ranges instead.
const BARS: usize = 10;
/// How much of a long line is quoted.
const COLUMNS: usize = 110;

pub fn write(grades: &Grades, out: &mut dyn Write) -> io::Result<()> {
    let problems = grades.problems.iter().enumerate().map(|(at, heading)| problem(grades, at, heading));
    let totals: Vec<Points> = grades.students.iter().map(|sheet| sheet.score).collect();
    let page = context! {
        title => &grades.title,
        text => prose(grades.text.as_ref()),
        style => Value::from_safe_string(markdown::STYLE.to_owned()),
        size => counted(grades.students.len(), "student"),
        mean => grades.mean(|sheet| sheet.score).to_string(),
        most => grades.max_score().to_string(),
        bars => distribution(&totals, grades.max_score()),
        notices => diagnostics(&grades.diagnostics),
        problems => problems.collect::<Value>(),
        students => grades.students.iter().enumerate().map(|(at, sheet)| student(at, sheet)).collect::<Value>(),
    };
    let page = Environment::new().render_named_str("page.html", TEMPLATE, page).map_err(io::Error::other)?;
    writeln!(out, "{page}")
}

fn prose(text: Option<&Markdown>) -> Value {
    Value::from_safe_string(text.map(markdown::fragment).unwrap_or_default())
}

fn message(text: &str) -> Value {
    Value::from_safe_string(with_code(text))
}

fn diagnostics(all: &[Diagnostic]) -> Value {
    let diagnostic = |own: &Diagnostic| {
        let file = one_line(own.file.as_deref().unwrap_or_default());
        context! {
            severity => if own.severity == Severity::Error { "error" } else { "warning" },
            code => own.code,
            place => if own.excerpt.is_empty() { file } else { format!("{file}:{}:{}", own.line, own.column) },
            message => message(&own.message),
            lines => own.excerpt.iter().map(|line| quotation(line.fitted(COLUMNS))).collect::<Value>(),
            hints => own.help.iter().flat_map(|help| help.lines()).map(message).collect::<Value>(),
            figure => &own.figure,
        }
    };
    all.iter().map(diagnostic).collect()
}

/// A line of a student's, in pieces that are marked or not, and what is said of the marked ones.
fn quotation(mut line: Line) -> Value {
    line.labels.sort_by_key(|(range, _)| range.start);
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (range, _) in &line.labels {
        let (start, end) = (range.start.max(done), range.end.max(done));
        if let (Some(plain), Some(marked)) = (line.text.get(done..start), line.text.get(start..end)) {
            pieces.push(context! { plain, marked });
            done = end;
        }
    }
    let labels = line.labels.iter().filter(|(_, text)| !text.is_empty()).map(|(_, text)| message(text));
    context! {
        number => line.number,
        pieces => Value::from_iter(pieces),
        rest => &line.text[done..],
        labels => labels.collect::<Value>(),
    }
}

/// Whether there is nothing to say of a mark but its score.
fn is_clean(mark: &Mark) -> bool {
    mark.passed() && mark.diagnostics.is_empty() && details::text(mark).is_empty()
}

fn student(number: usize, sheet: &Sheet) -> Value {
    let marks = sheet.problems.iter().map(|mark| {
        context! {
            name => &mark.name,
            score => mark.score.to_string(),
            verdict => mark.verdict.to_string(),
            summary => details::headline(mark),
            caveat => details::caveat(mark),
            goal => &mark.details.goal,
            basis => mark.details.basis.as_deref().map(message),
            reservation => details::reservation(mark).as_deref().map(message),
            handed_in => details::handed_in(mark),
            clean => is_clean(mark),
            diagnostics => diagnostics(&mark.diagnostics),
        }
    });
    context! {
        number,
        name => sheet.student.to_string(),
        late => sheet.student.late,
        score => sheet.score.to_string(),
        marks => marks.collect::<Value>(),
        concerns => sheet.notes.iter().map(|note| message(note)).collect::<Value>(),
        notices => diagnostics(&sheet.diagnostics),
        clean => sheet.diagnostics.is_empty() && sheet.problems.iter().all(is_clean),
    }
}

fn problem(grades: &Grades, at: usize, heading: &Heading) -> Value {
    let marks: Vec<&Mark> = grades.students.iter().map(|sheet| &sheet.problems[at]).collect();
    let mut verdicts: BTreeMap<Reverse<Status>, usize> = BTreeMap::new();
    for mark in &marks {
        *verdicts.entry(Reverse(mark.verdict)).or_default() += 1;
    }
    context! {
        name => &heading.name,
        text => prose(heading.text.as_ref()),
        goal => &heading.goal,
        most => heading.points.to_string(),
        mean => grades.mean(|sheet| sheet.problems[at].score).to_string(),
        verdicts => verdicts.iter().map(|(verdict, count)| format!("{count} {}", verdict.0)).collect::<Value>(),
        bars => distribution(&marks.iter().map(|mark| mark.score).collect::<Vec<_>>(), heading.points),
        mistakes => mistakes(&marks),
    }
}

/// How many students have each score, highest first.
fn distribution(scores: &[Points], most: Points) -> Value {
    let mut counts = BTreeMap::from([(Points::ZERO, 0), (most, 0)]);
    for &score in scores {
        *counts.entry(score).or_default() += 1;
    }
    let mut bars: Vec<(String, usize)> = counts.iter().map(|(score, &count)| (score.to_string(), count)).collect();
    if bars.len() > BARS + 1 {
        let mut floors: Vec<Points> = (0..BARS).map(|bar| most.share(bar as u64, BARS as u64)).chain([most]).collect();
        floors.dedup();
        let ranges = floors.windows(2).map(|ends| {
            (format!("{} to <{}", ends[0], ends[1]), counts.range(ends[0]..ends[1]).map(|(_, count)| count).sum())
        });
        bars = ranges.chain([(most.to_string(), counts[&most])]).collect();
    }
    let width = |count: usize| format!("{:.1}", 100.0 * count as f64 / scores.len().max(1) as f64);
    bars.into_iter().rev().map(|(label, count)| context! { label, count, width => width(count) }).collect()
}

/// The kinds of mistake that most students made, each with its commonest message. A student counts
/// once for a kind, however often they made it.
fn mistakes(marks: &[&Mark]) -> Value {
    let mut kinds: BTreeMap<&str, (usize, BTreeMap<&str, usize>)> = BTreeMap::new();
    for mark in marks.iter().filter(|mark| !mark.passed()) {
        let has_errors = mark.diagnostics.iter().any(|found| found.severity == Severity::Error);
        let mut firsts: BTreeMap<&str, &Diagnostic> = BTreeMap::new();
        for found in mark.diagnostics.iter().filter(|found| found.severity == Severity::Error || !has_errors) {
            firsts.entry(found.code).or_insert(found);
        }
        for (code, found) in firsts {
            let (students, messages) = kinds.entry(code).or_default();
            *students += 1;
            *messages.entry(&found.message).or_default() += 1;
        }
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, (students, _))| Reverse(*students));
    let shown = kinds.into_iter().take(COMMONEST).map(|(code, (count, messages))| {
        let example = messages.into_iter().min_by_key(|&(_, count)| Reverse(count)).map(|(text, _)| message(text));
        context! { code, count, example }
    });
    shown.collect()
}
