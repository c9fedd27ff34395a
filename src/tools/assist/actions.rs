//! Edits that can be made for the writer: a fresh layout, a diagnostic's fix, and premises or cases as holes.

use super::draft::{Draft, Edit, Surroundings, hurried};
use super::premises::{Expansion, expansions};
use crate::base::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::base::halt::Halt;
use crate::base::source::Span;
use crate::check::{Mark, Written};
use crate::syntax::proof::{By, Tree};
use crate::tools::render::{self, Diagram, FormatOptions, Step, Style, Symbols, layout};

pub struct Action {
    pub title: String,
    /// The rule that it applies, if it applies one.
    pub rule: Option<String>,
    pub edit: Edit,
}

impl Draft {
    /// The text laid out as `hence fmt` would, or why it is left alone.
    pub fn format(&self, options: FormatOptions) -> Result<String, String> {
        if self.is_definition {
            return Err("only proof files are laid out".to_owned());
        }
        let checker = hurried(&self.checker, &Halt::default());
        render::format(&checker, &self.source, Some(self.folder()), options).map_err(|refusal| refusal.to_string())
    }

    /// The replacement that a diagnostic of this draft suggests.
    pub fn fix(&self, diagnostic: &Diagnostic) -> Option<Action> {
        let fix = diagnostic.fix.as_ref().filter(|_| diagnostic.file.is_none())?;
        let title = match (self.source.slice(fix.span), fix.text.as_str()) {
            (_, new) if writes_cases(diagnostic) => match new.trim().lines().count() {
                1 => "Write the missing case as a hole".to_owned(),
                count => format!("Write the {count} missing cases as holes"),
            },
            ("", new) => format!("Insert {}", quoted(new)),
            (old, "") => format!("Remove {}", quoted(old)),
            (old, new) => format!("Replace {} with {}", quoted(old), quoted(new)),
        };
        let mut range = self.range(fix.span);
        // The end of a line is before its `\r`.
        if range.is_empty() && self.source.written()[..range.start].ends_with('\r') && fix.text.starts_with('\n') {
            range = range.start - 1..range.start - 1;
        }
        Some(Action { title, rule: None, edit: Edit { range, text: fix.text.replace('\n', self.line_end()) } })
    }

    /// For each rule that fits the unfinished step at a place, the edit that writes its premises. In a theorem, the
    /// edit that writes the cases of the analysis there.
    pub fn expansions(&self, at: usize) -> Vec<Action> {
        let at = self.cleaned(at);
        let Some(Surroundings { mut scope, checked, .. }) = self.surroundings(at) else { return Vec::new() };
        let Some((written, step)) = Surroundings::step(&checked, &self.source, at) else {
            let found = checked.into_iter().flat_map(|own| own.faults).map(|fault| fault.place(&self.source));
            let is_here = |own: &Diagnostic| (own.line..=own.end_line).contains(&self.source.line(at));
            return found.filter(|own| writes_cases(own) && is_here(own)).filter_map(|own| self.fix(&own)).collect();
        };
        let tree = &written.tree;
        let action = |expansion: Expansion| {
            let edit =
                if tree.is_drawn { self.redraw(written, step, &expansion) } else { self.nest(tree, step, &expansion) };
            let Expansion { rule, premises, filled } = expansion;
            let mut title = match premises.len() {
                0 => format!("Use {rule}"),
                1 => format!("Use {rule}, and write `{}` as a hole", premises[0]),
                count => format!("Use {rule}, and write {} as holes", counted(count, "premise")),
            };
            title.extend(filled.map(|_| ", with the `?` filled in"));
            Action { title, rule: Some(rule), edit }
        };
        expansions(&mut scope, &self.source, written, step).into_iter().map(action).collect()
    }

    /// Draws the whole tree again, with the holes above the step. Its comments move above it.
    fn redraw(&self, written: &Written, at: usize, expansion: &Expansion) -> Edit {
        let old = Diagram::written(&self.source, written, |span| self.source.written()[self.range(span)].to_owned());
        let new = Diagram::unfold(Ok(0), |node: Result<usize, &String>| match node {
            Ok(step) => {
                let holes = expansion.premises.iter().filter(|_| step == at).map(Err);
                let mut own = old.steps[step].clone();
                if step == at {
                    own.by.clone_from(&expansion.rule);
                    own.judgement = expansion.filled.clone().unwrap_or(own.judgement);
                }
                (own, old.premises(step).map(Ok).chain(holes).collect())
            }
            Err(premise) => (Step::new(premise.clone(), "?", Mark::Hole), Vec::new()),
        });
        let places = || written.tree.steps.iter().flat_map(|step| [step.judgement, step.name]);
        let line = |offset: Option<u32>| self.source.line_range(self.source.line(offset.unwrap_or_default()));
        let range = line(places().map(|span| span.start).min()).start..line(places().map(|span| span.end).max()).end;
        let (before, comments) = (&self.source.written()[range.clone()], self.source.comments().iter());
        let margin = before.lines().map(|line| line.len() - line.trim_start().len()).min().unwrap_or(0);
        let symbols = if before.contains('─') { Symbols::Unicode } else { Symbols::Ascii };
        let inside = comments.map(|&comment| self.range(comment)).filter(|comment| range.contains(&comment.start));
        let mut text: String = inside
            .map(|own| {
                format!("{:margin$}{}\n", "", self.source.written()[own.start..own.end.min(range.end)].trim_end())
            })
            .collect();
        text += &layout::text(&new, Style::Drawn, symbols, margin);
        Edit { range, text: text.trim_end().lines().collect::<Vec<_>>().join(self.line_end()) }
    }

    fn line_end(&self) -> &str {
        if self.source.written().contains("\r\n") { "\r\n" } else { "\n" }
    }

    /// Names the rule and adds the holes after the premises that the step has. They get a line each
    /// where the step has one to itself, and otherwise go in braces.
    fn nest(&self, tree: &Tree, at: usize, expansion: &Expansion) -> Edit {
        let (step, text, written) = (tree.steps[at], self.source.text(), self.source.written());
        let holes = || expansion.premises.iter().map(|premise| format!("{premise} by ?"));
        let gap = &text[step.judgement.end as usize..step.name.start as usize];
        let reason = match (step.by, gap.is_empty(), gap.trim().is_empty()) {
            (By::Name, ..) => self.source.slice(step.name).to_owned(),
            (_, true, _) => format!(" by {}", expansion.rule),
            (_, _, true) => format!("by {}", expansion.rule),
            _ => expansion.rule.clone(),
        };
        let name_end =
            step.name.end as usize + usize::from(text[step.name.end as usize..].starts_with([')', ']', '"']));
        let next = tree.steps.get(at + 1).map_or(text.len(), |next| next.judgement.start as usize);
        let inside = text[name_end..next].trim_start().strip_prefix('{').filter(|_| {
            at + 1 < step.end as usize || text[name_end..next].trim_start()[1..].trim_start().starts_with('}')
        });
        let (margin, rest) = (self.line_around(step.judgement.start).0, self.line_around(name_end as u32).1);
        let (place, added) = match inside {
            _ if expansion.premises.is_empty() => (name_end as u32, String::new()),
            Some(inside) => {
                let end = if at + 1 < step.end as usize { ";" } else { " " };
                (self.source.span(inside).start, format!(" {}{end}", holes().collect::<Vec<_>>().join("; ")))
            }
            None if !rest.trim().is_empty() || !margin.trim().is_empty() && step.end as usize == at + 1 => {
                (name_end as u32, format!(" {{ {} }}", holes().collect::<Vec<_>>().join("; ")))
            }
            None => {
                let indentation = match tree.premises(at).next() {
                    Some(first) => self.line_around(tree.steps[first].judgement.start).0.to_owned(),
                    None => format!("{margin}{}", if margin.ends_with('\t') { "\t" } else { "  " }),
                };
                let line_end = self.line_end();
                let last = self.end_of_subtree(tree, at);
                let end = self.cleaned(self.source.line_range(self.source.line(last)).end);
                (end, holes().map(|hole| format!("{line_end}{indentation}{hole}")).collect())
            }
        };
        let kept = &written[self.range(Span { start: step.name.end, end: place })];
        let (start, filled) = match &expansion.filled {
            Some(filled) => {
                let gap = &written[self.range(Span { start: step.judgement.end, end: step.name.start })];
                (step.judgement.start, format!("{filled}{gap}"))
            }
            None => (step.name.start, String::new()),
        };
        Edit { range: self.range(Span { start, end: place }), text: format!("{filled}{reason}{kept}{added}") }
    }

    /// An offset on the last line of a step's premises, whose braces are all closed there.
    fn end_of_subtree(&self, tree: &Tree, at: usize) -> u32 {
        let (steps, text) = (&tree.steps[at..tree.steps[at].end as usize], self.source.text());
        let between =
            steps.windows(2).flat_map(|pair| text[pair[0].name.end as usize..pair[1].judgement.start as usize].bytes());
        let depth =
            |open: usize, byte: u8| (open + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        let (mut open, mut end) = (between.fold(0, depth), steps[steps.len() - 1].name.end as usize);
        while let Some(&byte) = text.as_bytes().get(end).filter(|&&byte| open > 0 || byte != b'\n') {
            (open, end) = (depth(open, byte), end + 1);
        }
        end as u32
    }
}

fn writes_cases(diagnostic: &Diagnostic) -> bool {
    [Code::Hole, Code::MissingCase].iter().any(|code| code.name() == diagnostic.code)
        && diagnostic.fix.as_ref().is_some_and(|fix| fix.text.trim_start().starts_with("case "))
}
