//! Derivations with the conclusion first, and the premises indented or in braces.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::{By, MAX_DEPTH, Step, Tree};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Flaw, Source, Span};
use crate::syntax::{is_word_char, unbracketed};

/// What the layout depends on in a language.
pub struct Habits<'a> {
    /// Whether a judgement can start with `{`.
    pub starts_with_brace: bool,
    /// Whether a step by this name can have premises, if it is a rule's.
    pub has_premises: &'a dyn Fn(&str) -> Option<bool>,
    /// The fault for the rest of the text, which has no `by` in it.
    pub lacks_rule: &'a mut dyn FnMut(Span) -> Fault,
}

/// A step whose premises are being read.
struct Frame {
    step: u32,
    opening: Opening,
}

#[derive(Clone, Copy)]
enum Opening {
    /// The offset of its `{`.
    Brace(u32),
    Indented(Margin),
}

/// The width of some indentation if a tab is one space, and if it is eight.
#[derive(Clone, Copy)]
struct Margin(u32, u32);

/// The most faults that are reported of a stretch of derivations.
const MOST_FAULTS: usize = 20;

struct Scanner<'a> {
    source: &'a Source,
    text: &'a str,
    /// Where the derivations start.
    start: usize,
    at: usize,
    habits: Habits<'a>,
    steps: Vec<Step>,
    frames: Vec<Frame>,
    /// How many of the frames are braces.
    braces: usize,
    /// Whether the whole text has as many `{` as `}`.
    is_balanced: OnceCell<bool>,
    trees: Vec<Result<Tree, Fault>>,
}

pub fn parse<'a>(source: &'a Source, body: Span, habits: Habits<'a>) -> Vec<Result<Tree, Fault>> {
    let (text, at) = (&source.text()[..body.end as usize], body.start as usize);
    let mut scanner = Scanner {
        source,
        text,
        start: at,
        at,
        habits,
        steps: Vec::new(),
        frames: Vec::new(),
        braces: 0,
        is_balanced: OnceCell::new(),
        trees: Vec::new(),
    };
    for _ in 0..MOST_FAULTS {
        let Err(fault) = scanner.run() else { break };
        let next = scanner.next_root(fault.span.end as usize);
        scanner.trees.push(Err(fault));
        let Some(next) = next else { break };
        (scanner.at, scanner.braces) = (next, 0);
        scanner.steps.clear();
        scanner.frames.clear();
    }
    scanner.trees
}

/// Whether no more of its first line is left of a text.
fn ends_line(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with('\n')
}

/// What a character adds to the number of brackets that are open.
fn nesting(c: char) -> isize {
    isize::from("{([⟨".contains(c)) - isize::from("})]⟩".contains(c))
}

impl Scanner<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        loop {
            self.at = self.after_spaces(self.at);
            match self.text.as_bytes().get(self.at) {
                None => break,
                Some(b'}') => self.close_brace()?,
                Some(b';') => self.semicolon(),
                Some(_) => self.step()?,
            }
        }
        self.close_indented();
        match self.frames.last() {
            Some(&Frame { opening: Opening::Brace(at), .. }) => {
                Err(Fault::error(Code::Layout, Span { start: at, end: at + 1 }, "this `{` is never closed"))
            }
            _ => Ok(()),
        }
    }

    /// Where the next derivation starts after a fault that ends at `from`, if the layout shows it.
    fn next_root(&self, from: usize) -> Option<usize> {
        let before = &self.text[..self.start];
        let margin = before.len() - before.trim_end_matches([' ', '\t']).len();
        let mut follows_blank = false;
        for line in self.text.get(from.max(self.at)..)?.split('\n').skip(1) {
            let content = line.trim_ascii_start();
            let is_root =
                line.len() - content.len() <= margin && !content.is_empty() && !content.starts_with(['}', ';']);
            if is_root && (follows_blank || self.braces == 0) {
                let at = Span::of(content, self.text).start as usize;
                return (self.source.flaw_at(at).is_some() || self.end_of_judgement(at).is_some()).then_some(at);
            }
            follows_blank = content.is_empty();
        }
        None
    }

    fn after_spaces(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_ascii_start().len()
    }

    /// Ends the innermost open step.
    fn pop(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        self.steps[frame.step as usize].end = self.steps.len() as u32;
        if self.frames.is_empty() {
            self.trees.push(Ok(Tree { steps: std::mem::take(&mut self.steps), is_drawn: false }));
        }
    }

    fn close_indented(&mut self) {
        while let Some(Frame { opening: Opening::Indented(_), .. }) = self.frames.last() {
            self.pop();
        }
    }

    fn close_brace(&mut self) -> Result<(), Fault> {
        if self.braces == 0 {
            self.close_indented();
            return Err(Fault::error(Code::Layout, Span::new(self.at, self.at + 1), "this `}` has no `{`"));
        }
        self.close_indented();
        self.pop();
        (self.braces, self.at) = (self.braces - 1, self.at + 1);
        Ok(())
    }

    /// In braces, a `;` ends a step, so that the next is not its premise however it is indented.
    fn semicolon(&mut self) {
        let is_last = |frame: &Frame| frame.step as usize + 1 == self.steps.len();
        if self.braces > 0
            && self.frames.last().is_some_and(|f| is_last(f) && matches!(f.opening, Opening::Indented(_)))
        {
            self.pop();
        }
        self.at += 1;
    }

    /// The indentation of the line that the scanner is at the start of, if it is.
    fn margin(&self) -> Option<Margin> {
        let before = &self.text[..self.at];
        let earlier = before.trim_end_matches([' ', '\t']);
        let widen = |Margin(narrow, wide): Margin, byte| {
            Margin(narrow + 1, if byte == b'\t' { wide / 8 * 8 + 8 } else { wide + 1 })
        };
        (earlier.is_empty() || earlier.ends_with('\n'))
            .then(|| before[earlier.len()..].bytes().fold(Margin(0, 0), widen))
    }

    /// Ends the steps that one with this indentation is not a premise of.
    fn outdent(&mut self, margin: Option<Margin>, judgement: Span) -> Result<(), Fault> {
        while let Some(&Frame { opening: Opening::Indented(open), .. }) = self.frames.last() {
            let Some(margin) = margin else {
                // It shares a line with the last step, so the two are side by side.
                if self.frames.last().is_some_and(|frame| frame.step as usize + 1 == self.steps.len()) {
                    self.pop();
                }
                break;
            };
            match (margin.0.cmp(&open.0), margin.1.cmp(&open.1)) {
                (Ordering::Greater, Ordering::Greater) => break,
                (narrow, wide) if narrow == wide || self.braces > 0 => self.pop(),
                _ => {
                    let message = "tabs and spaces are mixed here, so it is not clear whose premise this is";
                    return Err(
                        Fault::error(Code::Layout, judgement, message).help("indent with spaces only, or tabs only")
                    );
                }
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Fault> {
        if let Some(flaw) = self.source.flaw_at(self.at) {
            self.close_indented();
            let code = if flaw.is_limit { Code::Limit } else { Code::Syntax };
            let fault = Fault::error(code, Span::new(self.at, self.at + Flaw::STAND_IN.len()), &flaw.message);
            return Err(fault.hints(flaw.help.map(str::to_owned)));
        }
        let (start, is_first) = (self.at, self.steps.is_empty() && self.trees.is_empty());
        let Some((end, after)) = self.end_of_judgement(start) else { return Err(self.unfinished()) };
        let judgement = Span::new(start, start + self.text[start..end].trim_ascii_end().len());
        let is_indented = matches!(self.frames.last(), Some(Frame { opening: Opening::Indented(_), .. }));
        let margin = if is_indented { self.margin() } else { None };
        if is_indented && margin.is_none() && self.braces == 0 && !self.text[..start].trim_end().ends_with([';', '}']) {
            return Err(self.unfinished());
        }
        self.outdent(margin, judgement)?;
        let name = self.name(after)?;
        if judgement.start == judgement.end {
            return Err(Fault::error(Code::Layout, Span::new(end, name.end as usize), "this step has no judgement"));
        } else if self.frames.len() == MAX_DEPTH {
            let message = format!("this derivation is deeper than the limit of {MAX_DEPTH} steps");
            return Err(Fault::error(Code::Limit, judgement, message));
        }
        let (step, written) = (self.steps.len() as u32, unbracketed(&self.text[name.range()]));
        let (by, next) = (By::of(written), self.after_spaces(name.end as usize));
        self.steps.push(Step { judgement, by, name: Span::of(written, self.text), end: step + 1 });
        if self.text[next..].starts_with('{') && self.opens_premises(name.end as usize, next) {
            self.frames.push(Frame { step, opening: Opening::Brace(next as u32) });
            (self.braces, self.at) = (self.braces + 1, next + 1);
            return Ok(());
        }
        // A root on its heading's line stands at the margin.
        let margin = margin.or_else(|| self.margin()).or(is_first.then_some(Margin(0, 0)));
        let may_have_premises =
            self.braces == 0 || by == By::Any || by == By::Name && (self.habits.has_premises)(written) == Some(true);
        self.frames.push(Frame { step, opening: Opening::Indented(margin.unwrap_or(Margin(u32::MAX, u32::MAX))) });
        if !may_have_premises {
            self.pop();
        }
        self.at = name.end as usize;
        Ok(())
    }

    /// Whether the `{` that comes after a rule's name opens its premises, rather than starting a judgement.
    fn opens_premises(&self, after_name: usize, brace: usize) -> bool {
        if !self.habits.starts_with_brace || !self.text[after_name..brace].contains('\n') {
            return true;
        }
        let end = self.end_of_judgement(brace).map_or(self.text.len(), |(end, _)| end);
        let (inside, mut depth) = (&self.text[brace + 1..end], 1);
        let close = inside.bytes().position(|byte| {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            depth == 0
        });
        let ends_line = |at: usize| ends_line(self.text[at..].trim_start_matches([' ', '\t', ';', '}']));
        let indentation = |at: usize| at - self.text[..at].trim_end_matches([' ', '\t']).len();
        let is_continued = |after: usize| indentation(self.after_spaces(after)) > indentation(brace);
        let count = |brace: char| self.text[self.start..].matches(brace).count();
        match close {
            // A judgement closes its own braces, but a lone `{}` that no deeper line continues is no premises.
            Some(close) => {
                let after = brace + close + 2;
                inside[..close].trim_ascii().is_empty() && ends_line(after) && !is_continued(after)
            }
            // If a `}` is missing somewhere, it is most likely this judgement's.
            None => ends_line(brace + 1) || *self.is_balanced.get_or_init(|| count('{') == count('}')),
        }
    }

    /// Where the judgement at `start` ends, and where to look for the rule's name.
    fn end_of_judgement(&self, start: usize) -> Option<(usize, usize)> {
        let (text, bytes) = (self.text, self.text.as_bytes());
        let (mut counted, mut depth) = (start, 0);
        memchr::memchr3_iter(b'y', b'Y', b'?', &bytes[start..]).map(|found| start + found).find_map(|at| {
            let after = &text[at + 1..];
            if bytes[at] == b'?' {
                let rest = after.trim_start_matches([' ', '\t']);
                depth += text[counted..at].chars().map(nesting).sum::<isize>();
                counted = at;
                // In the judgement's own brackets, as in `{?} skip {?}`, it is a part to fill in.
                let is_part = || {
                    let beyond = rest.trim_start_matches([' ', '\t', ';', '}']);
                    depth > 0 && (!ends_line(beyond) || text[..at].trim_ascii_end().ends_with('{'))
                };
                return (ends_line(rest) || rest.starts_with([';', '}']) && !is_part()).then_some((at, at));
            }
            let is_by = at > start && bytes[at - 1].eq_ignore_ascii_case(&b'b') && !after.starts_with(is_word_char);
            (is_by && !text[..at - 1].ends_with(|c| is_word_char(c) || c == '$')).then(|| (at - 1, at + 1))
        })
    }

    /// The rule's name, with its quotes or brackets.
    fn name(&self, after_by: usize) -> Result<Span, Fault> {
        let start = self.after_spaces(after_by);
        let rest = &self.text.as_bytes()[start..];
        let length = match rest {
            [b'"', inside @ ..] => {
                memchr::memchr2(b'"', b'\n', inside).filter(|&at| inside[at] == b'"').map(|at| at + 2)
            }
            // What is in brackets is meant as the name, spaces and all.
            [b'(', inside @ ..] => inside
                .iter()
                .position(|byte| b"(){};\n".contains(byte))
                .filter(|&at| inside[at] == b')')
                .map(|at| at + 2),
            _ => None,
        };
        let is_end = |byte: &u8| matches!(byte, b' ' | b'\t' | b'\n' | b'{' | b'}' | b';');
        match length.or_else(|| rest.iter().position(is_end)).unwrap_or(rest.len()) {
            0 => Err(Fault::error(
                Code::Layout,
                Span::new(after_by - 2, after_by),
                "the rule's name is missing after `by`",
            )
            .help("write `by ?` to leave it for later")),
            length => Ok(Span::new(start, start + length)),
        }
    }

    /// The fault for text that is not a step.
    fn unfinished(&mut self) -> Fault {
        let line = self.text[self.at..].lines().next().unwrap_or_default().trim_end();
        let span = Span::of(line, self.text);
        let after_name = self
            .steps
            .last()
            .filter(|step| !self.text[step.name.end as usize..self.at].contains(['\n', ';', '{', '}']));
        match after_name {
            Some(step) => {
                Fault::error(Code::Layout, step.judgement, format!("unexpected {} after the rule's name", quoted(line)))
                    .label(span, "not part of a step")
                    .help(self.about_excess(&self.text[step.name.range()], line))
            }
            None if self.steps.is_empty() && !self.trees.is_empty() => {
                Fault::error(Code::Layout, span, "this text comes after the end of the derivation")
                    .help("a comment starts with `//`")
            }
            None => (self.habits.lacks_rule)(Span::new(self.at, self.text.len())),
        }
    }

    /// What to say of the text that follows a name on its line.
    fn about_excess(&self, name: &str, excess: &str) -> String {
        let is_rule = |name: &str| (self.habits.has_premises)(name.trim_end_matches(',')).is_some();
        match excess.split_whitespace().take(3).find(|word| is_rule(word)) {
            _ if is_rule(&format!("{name}{}", excess.replace(' ', ""))) => {
                "a rule's name has no spaces in it".to_owned()
            }
            Some(_) if is_rule(name) => {
                "a step uses one rule: write a step for each, one as the other's premise".to_owned()
            }
            Some(rule) => format!("write just `by {rule}`"),
            None => "a side condition is not written; a comment starts with `//`".to_owned(),
        }
    }
}
