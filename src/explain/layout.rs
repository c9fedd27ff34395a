//! Text that cannot be read as a step, and what it was probably meant to be.

use super::{Explainer, misread};
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::kernel::term::Sort;
use crate::solver::Operator;
use crate::syntax::definition::library;
use crate::syntax::phrase::{Reader, Vocabulary};
use crate::syntax::proof::{Item, ItemKind, headings, named_below};
use crate::syntax::{Arrows, bar_length, is_word, is_word_char, unbracketed};

/// How many lines of a text are looked at.
const LINES: usize = 20;

impl Explainer<'_> {
    fn is_judgement(&mut self, text: &str) -> bool {
        self.reader().read(text, Sort::JUDGEMENT).is_ok()
    }

    /// The fault for text that is where a step should be, and has no `by`. `earlier` names the items above.
    pub fn lacks_rule(&mut self, span: Span, earlier: &[String]) -> Fault {
        let (source, text) = (self.source, self.source.slice(span));
        let line = text.lines().next().unwrap_or_default().trim_end();
        let fault = Fault::error(Code::Layout, source.span(line), "this step does not say which rule it uses")
            .help("end it with `by RULE`, or with `by ?` to leave it for later");
        let (arrows, mut later) = (Arrows::new(self.language), text.lines().skip(1).take(LINES));
        if later.any(|line| !arrows.read(line.trim_start()).is_empty()) {
            return fault.help("for a chain of transitions, start the item with `trace`, not `proof`");
        }
        let mut ends = text.match_indices(['\n', ';', '}']).map(|(at, _)| at).take(LINES).chain([text.len()]);
        let is_step = ends.any(|end| self.is_judgement(&text[..end]));
        match self.mistaken_line(line, earlier).filter(|_| !is_step) {
            Some(mistaken) => mistaken,
            None if self.prover.operators().has(Operator::Partial) && line.starts_with(['{', '[']) => {
                fault.help("for a program with assertions and no rules, start the item with `program`, not `proof`")
            }
            None if is_step => fault,
            None => fault.help("if it is a side condition or a remark, leave it out, or start it with `//`"),
        }
    }

    /// Improves on the `fault` of a judgement that cannot be read. It may be two things, the first without a `by`.
    pub fn unreadable(&mut self, span: Span, fault: Option<Fault>, earlier: &[String]) -> Fault {
        let (source, text) = (self.source, self.source.slice(span));
        let fault = match fault {
            // The whole is a phrase of the grammar, so its layout is not to blame.
            Some(fault) if fault.code == Code::Arbitrary || self.is_judgement(text) => return fault,
            other => other,
        };
        let breaks: Vec<usize> = text.match_indices(['\n', ';', '{', '}']).take(LINES).map(|(at, _)| at).collect();
        let is_whole = |&end: &usize| {
            let rest = text[end..].trim_start();
            self.is_judgement(&text[..end]) && (rest.starts_with([';', '{', '}']) || self.is_judgement(rest))
        };
        if let Some(end) = breaks.into_iter().rfind(is_whole) {
            let first = source.span(text[..end].trim_end());
            return self.lacks_rule(first, earlier).moved_to(first);
        } else if let Some((line, _)) =
            text.split_once('\n').filter(|(line, rest)| line.starts_with("def ") || self.is_judgement(rest))
        {
            let line = line.trim_end();
            if let Some(fault) = self.mistaken_line(line, earlier) {
                return fault;
            } else if let Err(misreading) = self.reader().read(line, Sort::JUDGEMENT) {
                let fault = misread(&mut self.reader(), misreading, line, span.start);
                return self.with_context(source.span(line), fault);
            }
        }
        let Some(fault) = fault else { return Fault::error(Code::Syntax, span, "this cannot be read") };
        let rest = source.slice(Span { start: fault.span.start, ..span });
        let is_rule = !self.language.rules_named(unbracketed(rest.trim_start_matches("by "))).is_empty();
        fault.hints(is_rule.then(|| "in a drawn tree, every rule has a bar, even with nothing above it".to_owned()))
    }

    /// Adds to a syntax error in the text at `span` what the rest of the file, or a related language, suggests.
    pub fn with_context(&mut self, span: Span, mut fault: Fault) -> Fault {
        let source = self.source;
        let (text, word) = (source.slice(span), source.slice(fault.span));
        let is_undefined = is_word(word) && self.cx.vocabulary.get(self.cx.terms.symbol(word)).is_none();
        let later = is_undefined.then(|| named_below(source, span, word)).flatten();
        if let Some(keyword @ ("def" | "given")) = later {
            fault.help = vec![format!("`{keyword} {word}` comes later in the file: move it above this")];
        } else if let ("⊢" | "|-", before) = (word, source.slice(Span { end: fault.span.start, ..span }).trim())
            && is_word(before)
        {
            fault
                .help
                .push(format!("`{before}` is not defined: write the context out, or name it with `def` or `given`"));
        } else if fault.help.is_empty()
            && !self.prover.operators().has(Operator::Call)
            && fault.code == Code::Syntax
            && text.len() < 1000
        {
            let family = self.language.name.split('-').next().unwrap_or_default();
            let related = library::languages()
                .map(|(name, _)| name)
                .filter(|&name| name != self.language.name && name.split('-').next() == Some(family));
            let reads = |name: &&str| {
                let Some(Ok(other)) = library::language(name) else { return false };
                let (parser, terms, vocabulary) =
                    (&mut other.parser(), &mut other.terms.clone(), &Vocabulary::default());
                Reader { grammar: &other.grammar, parser, terms, vocabulary, unknowns: false }
                    .read(text, Sort::JUDGEMENT)
                    .is_ok()
            };
            let others: Vec<String> = related.filter(reads).take(3).map(quoted).collect();
            if !others.is_empty() {
                return fault.help(format!("this is a judgement of {}", listed(&others, "and")));
            }
        }
        fault
    }

    /// The fault for a line that is recognisably something else than a judgement.
    fn mistaken_line(&mut self, line: &str, earlier: &[String]) -> Option<Fault> {
        let source = self.source;
        let fault = |message: &str, help: String| Fault::error(Code::Layout, source.span(line), message).help(help);
        let is_bar = |at: usize| bar_length(&line[at..]) > 0;
        let definition = line.strip_prefix("let ").or(line.strip_prefix("def ")).unwrap_or(line);
        let definition = headings::def(definition).filter(|(_, phrase)| {
            line.starts_with("def ")
                || !phrase.starts_with(|c: char| c.is_ascii_digit()) && self.reader().readings(phrase).is_ok()
        });
        Some(if ["___", "===", "‾‾‾"].iter().any(|bar| line.starts_with(bar)) {
            fault("this is not a bar", "draw a bar with three or more `-`".to_owned())
        } else if line.match_indices(['-', '─']).take(LINES).any(|(at, _)| is_bar(at)) {
            fault("a bar starts its line", "the rule's name comes after the bar".to_owned())
        } else if ["#", "%", "--", "/*"].iter().any(|mark| line.starts_with(mark)) {
            fault("this is not a comment", "a comment starts with `//`, or is between `(*` and `*)`".to_owned())
        } else if ["qed", "q.e.d", "end", "∎", "□"].contains(&line.trim_end_matches('.').to_lowercase().as_str()) {
            fault("a proof ends with its last step", format!("leave out {}", quoted(line)))
        } else if earlier.iter().any(|name| name == line) {
            fault("a name alone is not a step", format!("write the judgement that it proves, and then `by {line}`"))
        } else {
            let help = format!("write `def {} = …` in column 1, above the proof that uses it", definition?.0);
            fault("this is not a step", help)
        })
    }
}

/// One fault in place of an item's `faults`, if one of them is in a few words that were meant as part of its name.
pub fn malformed_name(source: &Source, item: Item, faults: &[Fault]) -> Option<Fault> {
    let (Some(name), ItemKind::Proof | ItemKind::Trace | ItemKind::Program) = (item.name, item.kind) else {
        return None;
    };
    let (rest, _) = source.slice(Span { start: name.end, ..item.body }).split_once('\n')?;
    let heading = name.to(source.span(rest.trim_end()));
    let is_title = rest.chars().all(|c| is_word_char(c) || " \t()-.:".contains(c)) && !rest.contains(" by ");
    let is_in_it = |fault: &Fault| {
        matches!(fault.code, Code::Syntax | Code::Layout) && (name.end..heading.end).contains(&fault.span.start)
    };
    if !is_title || !faults.iter().any(is_in_it) {
        return None;
    }
    let words = source.slice(heading).split([' ', '\t', '(', ')', ':']).filter(|word| !word.is_empty());
    let mended = words.collect::<Vec<_>>().join("-");
    let fault = Fault::error(Code::Syntax, heading, "a name has only letters, digits and `_ - . '`");
    Some(fault.help(format!("write {}", quoted(&mended))).fix(heading, mended))
}
