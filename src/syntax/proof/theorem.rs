//! The layout of a theorem: one step, with a reason and a block of further steps.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::syntax::connectives::{BINARY, after, nesting, outermost};
use crate::syntax::unbracketed;

/// No formula has so many bytes, so no more lines need be looked at.
const LONGEST: usize = 8000;
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Formula,
    Case,
    Otherwise,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub kind: Kind,
    /// All its own text, without its block.
    pub text: Span,
    /// For a case, what follows `case`.
    pub formula: Span,
    pub reasons: Vec<Reason>,
    pub block: Vec<Step>,
}

/// One of the reasons after `by`.
#[derive(Clone, Copy, Debug)]
pub struct Reason {
    pub word: Span,
    /// What follows `on`.
    pub subject: Option<Span>,
}

impl Step {
    /// Its reason, if that is `induction` or `cases`.
    pub fn analysis(&self, source: &Source) -> Option<Reason> {
        self.reasons.iter().copied().find(|own| own.is(source, "induction") || own.is(source, "cases"))
    }

    /// Whether it has no more of a proof than `by ?`.
    pub fn is_open(&self, source: &Source) -> bool {
        self.block.is_empty() && self.reasons.iter().all(|own| own.is(source, "?"))
    }

    /// It, and all the steps in its block, in the order of the text.
    pub fn all(&self) -> Vec<&Step> {
        std::iter::once(self).chain(self.block.iter().flat_map(Step::all)).collect()
    }
}

impl Reason {
    pub fn is(self, source: &Source, word: &str) -> bool {
        source.slice(self.word).eq_ignore_ascii_case(word)
    }

    pub fn span(self) -> Span {
        Span { start: self.word.start, end: self.subject.unwrap_or(self.word).end }
    }
}

struct Scanner<'a> {
    source: &'a Source,
    /// The body, with its long arrows, and where it starts in the file.
    text: &'a str,
    start: u32,
    at: usize,
}

/// The theorem's step, and the first fault in the layout of its proof. The statement can be read even then.
pub fn layout(source: &Source, body: Span) -> (Step, Option<Fault>) {
    let text = source.with_long_arrows(body);
    let mut scanner = Scanner { source, text: &text, start: body.start, at: 0 };
    let margin = scanner
        .next_margin()
        .filter(|_| source.text()[..body.start as usize + scanner.at].trim_end_matches([' ', '\t']).ends_with('\n'));
    let (mut root, fault) = scanner.line(false);
    let fault = fault.or_else(|| scanner.block(&mut root, margin.unwrap_or(0), 0).err()).or_else(|| {
        scanner.next_margin()?;
        let fault =
            Fault::error(Code::Layout, scanner.line(false).0.text, "a theorem has one statement, and this is a second");
        Some(fault.help("the steps of its proof are indented under the statement"))
    });
    (root, fault)
}

impl Scanner<'_> {
    fn span(&self, part: &str) -> Span {
        let span = Span::of(part, self.text);
        Span { start: span.start + self.start, end: span.end + self.start }
    }

    /// Goes to the next line that has text, and gives its indentation. A tab goes to the next multiple of eight.
    fn next_margin(&mut self) -> Option<usize> {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        let before = &self.source.text()[..self.start as usize + self.at];
        let indentation = before[before.trim_end_matches([' ', '\t']).len()..].bytes();
        (self.at < self.text.len())
            .then(|| indentation.fold(0, |width, byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 }))
    }

    fn block(&mut self, owner: &mut Step, margin: usize, depth: usize) -> Result<(), Fault> {
        let has_cases = owner.analysis(self.source).is_some();
        while let Some(own) = self.next_margin().filter(|&own| own > margin) {
            let (mut step, fault) = self.line(has_cases);
            if let Some(fault) = fault {
                return Err(fault);
            } else if depth == MAX_DEPTH {
                return Err(Fault::error(
                    Code::Limit,
                    step.text,
                    format!("the blocks of a proof may be at most {MAX_DEPTH} deep"),
                ));
            }
            let last = owner.block.last().map_or(Kind::Formula, |last| last.kind);
            if last == Kind::Otherwise {
                return Err(Fault::error(Code::Layout, step.text, "this comes after `otherwise`, which must be last")
                    .help("if it belongs to that case, indent it further"));
            } else if last == Kind::Case && step.kind == Kind::Formula {
                return Err(
                    Fault::error(Code::Layout, step.text, "this step is in no case").help("indent it under its case")
                );
            }
            self.block(&mut step, own, depth + 1)?;
            owner.block.push(step);
        }
        Ok(())
    }

    /// Reads one step, which may go on over several lines.
    fn line(&mut self, may_be_case: bool) -> (Step, Option<Fault>) {
        let rest = &self.text[self.at..];
        let (mut length, mut depth, mut goes_on) = (0, 0, true);
        for line in rest.split_inclusive('\n') {
            let start = line.trim();
            let continues = after(start, &["by"]).is_some() || BINARY.iter().any(|own| after(start, own).is_some());
            if !(goes_on || continues || start.is_empty()) || length > LONGEST {
                break;
            }
            length += line.len();
            depth += line.chars().map(nesting).sum::<i32>();
            let pieces = outermost(&rest[..length]);
            if let Some(&(_, last)) = pieces.last().filter(|_| !start.is_empty()) {
                let is_named_case = may_be_case && last == ":" && after(rest, &["case"]).is_some();
                let is_unfinished = last == "." || is_named_case || BINARY.iter().any(|own| own.contains(&last));
                goes_on = depth > 0 || is_unfinished && pieces.iter().all(|own| own.1 != "by");
            }
        }
        let text = rest[..length].trim_end();
        self.at += text.len();
        let by = outermost(text)
            .into_iter()
            .rfind(|&(at, word)| word == "by" && !text[..at].ends_with(['-', '.']))
            .map(|(at, _)| at);
        let head = text[..by.unwrap_or(text.len())].trim_end();
        let (kind, formula) = match after(head, &["case"]) {
            Some(rest) if may_be_case => (Kind::Case, rest.trim_start()),
            _ if may_be_case && head == "otherwise" => (Kind::Otherwise, &head[head.len()..]),
            _ => (Kind::Formula, head),
        };
        let reasons = by.map_or(Ok(Vec::new()), |at| self.reasons(&text[at..at + 2], &text[at + 2..]));
        let fault = reasons.as_ref().err().cloned();
        (
            Step {
                kind,
                text: self.span(text),
                formula: self.span(formula),
                reasons: reasons.unwrap_or_default(),
                block: Vec::new(),
            },
            fault,
        )
    }

    /// What follows `on` may have commas of its own, so it takes the rest of the line.
    fn reasons(&self, by: &str, mut text: &str) -> Result<Vec<Reason>, Fault> {
        let mut reasons = Vec::new();
        loop {
            text = text.trim_start();
            let quoted = text.strip_prefix('"').and_then(|inside| inside.find('"')).map(|end| end + 2);
            let (word, rest) =
                text.split_at(quoted.or_else(|| text.find([',', ' ', '\t', '\n'])).unwrap_or(text.len()));
            if word.is_empty() {
                return Err(Fault::error(Code::Layout, self.span(by), "a reason is missing after this `by`")
                    .help("write `by ?` to leave it for later"));
            }
            let (word, rest) = (self.span(unbracketed(word)), rest.trim());
            let subject = after(rest, &["on"]).map(|subject| self.span(subject.trim()));
            reasons.push(Reason { word, subject });
            match rest.strip_prefix(',') {
                Some(more) => text = more,
                None if rest.is_empty() || subject.is_some() => return Ok(reasons),
                None => {
                    let fault = Fault::error(Code::Layout, self.span(rest), "this is not part of a reason");
                    return Err(fault.help("several reasons are separated by commas, and a subject follows `on`"));
                }
            }
        }
    }
}
