//! Writes a document's trees as a proof file, with each named part in the place where it is cited.

use rustc_hash::FxHashMap;

use super::node::{MAX_HEIGHT, Node, Reason, too_high};
use super::scan::{Line, Section, Tree};
use crate::base::source::{Flaw, Span};
use crate::syntax::document::text::{Text, Translation};

/// The most bytes of a translation.
const MAX_TEXT: usize = 8 << 20;

struct Writer {
    out: Translation,
    /// Whether trees need headings, lest they run on from an item that has one.
    has_headings: bool,
    count: usize,
    /// How much has been written, even if it was taken back.
    spent: usize,
}

/// A section's trees, and the numbers of those that have each name.
struct Parts<'s> {
    trees: &'s [Tree],
    named: FxHashMap<&'s str, Vec<usize>>,
    is_written: Vec<bool>,
}

pub fn write(sections: &[Section]) -> Translation {
    let is_item = |preface: &Text| preface.text.contains('\n');
    let has_headings = sections
        .iter()
        .any(|own| own.heading.is_some() || own.lines.is_some() || own.preface.as_ref().is_some_and(is_item));
    let mut writer = Writer { out: Translation::default(), has_headings, count: 0, spent: 0 };
    for section in sections {
        writer.section(section);
    }
    writer.out
}

impl<'s> Parts<'s> {
    fn new(trees: &'s [Tree]) -> Parts<'s> {
        let mut named: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (at, tree) in trees.iter().enumerate() {
            if let Some(name) = &tree.name {
                named.entry(name).or_default().push(at);
            }
        }
        Parts { trees, named, is_written: vec![false; trees.len()] }
    }

    /// The tree that a leaf of tree `from` stands for. The leaf is its name, or its conclusion under its name.
    fn cited(&self, leaf: &Node, from: usize) -> Option<usize> {
        let name = match &leaf.reason {
            _ if !leaf.premises.is_empty() => return None,
            Reason::Open => &leaf.judgement.text,
            Reason::Elided(name) => name,
            Reason::Named(name) => &name.text,
            Reason::Unnamed => return None,
        };
        let all = self.named.get(name.as_str())?;
        let at = *all.get(all.partition_point(|&at| at <= from)).or(all.last()).filter(|&&at| at != from)?;
        let concludes = |root: &Node| root.judgement.text.split(' ').eq(leaf.judgement.text.split(' '));
        (leaf.is_bare() || self.trees[at].root.as_ref().map_or(true, concludes)).then_some(at)
    }

    fn are_cited(&self) -> Vec<bool> {
        let mut are_cited = vec![false; self.trees.len()];
        for (from, tree) in self.trees.iter().enumerate() {
            let mut pending: Vec<&Node> = tree.root.iter().collect();
            while let Some(node) = pending.pop() {
                pending.extend(&node.premises);
                if let Some(at) = self.cited(node, from) {
                    are_cited[at] = true;
                }
            }
        }
        are_cited
    }
}

impl Writer {
    fn line(&mut self, line: &Text) {
        self.out.text.append(line);
        self.out.text.pad("\n");
    }

    fn section(&mut self, section: &Section) {
        if let Some(preface) = &section.preface {
            self.line(preface);
        }
        let (mut parts, mut heading) = (Parts::new(&section.trees), section.heading.as_ref());
        if let Some(lines) = &section.lines {
            self.listing(heading.take(), lines, &mut parts);
        }
        // Trees that only cite each other are written last, so that none is left out.
        let are_cited = parts.are_cited();
        for at in (0..section.trees.len()).filter(|&at| !are_cited[at]).chain(0..section.trees.len()) {
            if !parts.is_written[at] {
                self.heading(heading.take(), section.trees[at].place);
                self.tree(&mut parts, at);
            }
        }
        if let Some(heading) = heading {
            self.line(heading);
        }
    }

    fn heading(&mut self, heading: Option<&Text>, place: Span) {
        self.count += 1;
        match heading {
            Some(heading) => self.line(heading),
            None if self.has_headings => self.line(&Text::new(&format!("proof tree-{}", self.count), place)),
            None => {}
        }
    }

    /// Writes an item that is set line by line, after the trees that its lines cite.
    fn listing(&mut self, heading: Option<&Text>, lines: &Result<Vec<Line>, Flaw>, parts: &mut Parts) {
        let item = heading.and_then(|heading| heading.text.split_whitespace().nth(1));
        let lines = match lines {
            Ok(lines) => lines,
            Err(flaw) => {
                let heading = item.map(|name| Text::new(&format!("proof {name}"), flaw.place));
                self.heading(heading.as_ref(), flaw.place);
                return self.refuse(flaw.clone());
            }
        };
        let mut reasons = Vec::new();
        for reason in lines.iter().map(|line| line.reason.as_ref()) {
            let part = reason.and_then(|name| Some((name, *parts.named.get(name.text.as_str())?.first()?)));
            let Some((name, at)) = part else {
                reasons.push(reason.cloned());
                continue;
            };
            let full = format!("{}.{}", item.unwrap_or("lines"), name.text);
            if !parts.is_written[at] {
                self.line(&Text::new(&format!("proof {full}"), parts.trees[at].place));
                self.tree(parts, at);
            }
            reasons.push(Some(Text::new(&full, name.span())));
        }
        if let Some(heading) = heading {
            self.line(heading);
        }
        for (line, reason) in lines.iter().zip(reasons) {
            self.out.text.pad(&" ".repeat(line.indentation + 2 * usize::from(heading.is_some())));
            self.out.text.append(&line.text);
            if let Some(name) = reason {
                self.by(&name);
            }
            self.out.text.pad("\n");
        }
    }

    fn refuse(&mut self, flaw: Flaw) {
        self.out.text.pad(if self.has_headings { "  " } else { "" });
        self.out.refuse(flaw);
    }

    fn tree(&mut self, parts: &mut Parts, at: usize) {
        let start = self.out.text.text.len();
        if let Err(flaw) = self.steps(parts, at) {
            self.out.text.truncate(start);
            self.refuse(flaw);
        }
        self.out.text.pad("\n");
    }

    fn steps(&mut self, parts: &mut Parts, first: usize) -> Result<(), Flaw> {
        let trees = parts.trees;
        let root = |parts: &mut Parts, at: usize| {
            parts.is_written[at] = true;
            trees[at].root.as_ref().map_err(Flaw::clone)
        };
        let mut pending = vec![(root(parts, first)?, first, 0, 0)];
        while let Some((node, from, depth, height)) = pending.pop() {
            self.spent += 2 * depth + node.judgement.text.len() + 10;
            if height >= MAX_HEIGHT {
                return Err(too_high(trees[first].place));
            } else if self.spent > MAX_TEXT {
                let message = format!("the trees are larger than the limit of {} MiB", MAX_TEXT >> 20);
                return Err(Flaw::limit(trees[first].place, message));
            } else if let Some(at) = parts.cited(node, from) {
                pending.push((root(parts, at)?, at, depth, height + 1));
                continue;
            }
            self.out.text.pad(&"  ".repeat(depth + usize::from(self.has_headings)));
            self.out.text.append(&node.judgement);
            match &node.reason {
                Reason::Open | Reason::Elided(_) => self.out.text.pad(" by ?"),
                Reason::Unnamed => self.out.text.pad(" by _"),
                Reason::Named(name) => {
                    self.spent += name.text.len();
                    self.by(name);
                }
            }
            self.out.text.pad("\n");
            pending.extend(node.premises.iter().rev().map(|premise| (premise, from, depth + 1, height + 1)));
        }
        Ok(())
    }

    fn by(&mut self, name: &Text) {
        let is_plain = !name.text.contains(['{', '}', ';', '(', '/']);
        self.out.text.pad(if is_plain { " by " } else { " by \"" });
        self.out.text.append(name);
        self.out.text.pad(if is_plain { "" } else { "\"" });
    }
}
