//! The lines of a theorem's proof.

use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::syntax::proof::theorem::{Kind, Step};
use crate::tools::render::layout::{BY_COLUMN, INDENT, flat, width};
use crate::tools::render::{Diagram, Symbols, formulas};

/// A reason that would make its line wider than this goes on the next.
const WIDEST: usize = 120;

/// What a step has before `by`, with the line breaks of its formula.
pub fn head(scope: &mut Scope, source: &Source, step: &Step, symbols: Option<Symbols>) -> String {
    let (rules, formula) = formulas::parts(&scope.language, source, step);
    let formula = formula.map(|span| formulas::respell(scope, source, span, symbols));
    match (step.kind, rules, formula) {
        (Kind::Otherwise, ..) => "otherwise".to_owned(),
        (_, Some(rules), Some(formula)) => format!("case {} : {formula}", flat(rules)),
        (_, Some(rules), None) => format!("case {}", flat(rules)),
        (Kind::Case, None, formula) => format!("case {}", formula.unwrap_or_default()),
        (Kind::Formula, None, formula) => formula.unwrap_or_default(),
    }
}

/// What it has after `by`.
pub fn reasons(scope: &mut Scope, source: &Source, step: &Step, symbols: Option<Symbols>) -> String {
    let Some(last) = step.reasons.last() else { return String::new() };
    let end = last.subject.map_or(step.text.end, |subject| subject.start);
    let names = source.slice(Span { start: step.formula.end, end }).trim_start().trim_start_matches("by");
    let subject = last.subject.map(|span| formulas::respell(scope, source, span, symbols));
    flat(&format!("{names} {}", subject.unwrap_or_default()))
}

/// Each block is indented under its step. Steps that follow each other in a block have `by` in one column.
pub fn lines(diagram: &Diagram) -> String {
    let margins: Vec<usize> = diagram.depths().into_iter().map(|depth| INDENT * (depth + 1)).collect();
    let end = |at: usize| margins[at] + width(diagram.steps[at].judgement.rsplit('\n').next().unwrap_or(""));
    let fits =
        |at: usize| end(at) + 3 <= BY_COLUMN && end(at) + "   by ".len() + width(&diagram.steps[at].by) <= WIDEST;
    let (numbers, mut out) = (Vec::from_iter(0..margins.len()), String::new());
    for run in numbers.chunk_by(|&a, &b| margins[a] == margins[b]) {
        let aligned = run.iter().filter(|&&at| fits(at) && !diagram.steps[at].by.is_empty());
        let column = aligned.map(|&at| end(at)).max().unwrap_or(0);
        for &at in run {
            let (step, margin) = (&diagram.steps[at], " ".repeat(margins[at]));
            let texts = step.remarks.iter().map(String::as_str).chain(step.judgement.split('\n'));
            out += &texts.map(|text| [&margin, text].concat()).collect::<Vec<_>>().join("\n");
            if !step.by.is_empty() {
                let gap = if fits(at) { " ".repeat(column - end(at) + 3) } else { format!("\n{margin}") };
                out.extend([&gap, "by ", &step.by]);
            }
            out.extend(step.aside.iter().flat_map(|aside| ["  ", aside]).chain(["\n"]));
        }
    }
    out
}
