//! A theorem and its proof as paragraphs of English, whatever the medium.

use super::diagram::Step as Line;
use super::layout::flat;
use super::pieces::spelt;
use super::prune::MOST_STEPS;
use super::spelling::apply;
use super::{Symbols, formulas};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Mark, Scope, Verdict};
use crate::kernel::language::Grammar;
use crate::syntax::proof::theorem::{Kind, Reason, Step};
use crate::syntax::words;

/// Paragraphs are indented no further than this.
const DEEPEST: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Face {
    Plain,
    Bold,
    Italic,
    Formula,
    Rule,
}

#[derive(Clone)]
pub struct Sentence {
    pub runs: Vec<(Face, String)>,
    /// Its place, its mark and the number of its message. It has no text.
    pub line: Line,
}

#[derive(Clone)]
pub struct Paragraph {
    pub depth: usize,
    pub sentences: Vec<Sentence>,
    /// Whether it ends a valid proof.
    pub is_last: bool,
}

type Runs = Vec<(Face, String)>;

struct Writer<'a> {
    scope: &'a mut Scope,
    source: &'a Source,
    paragraphs: Vec<Paragraph>,
    /// How many more steps are written.
    room: usize,
}

/// The paragraphs of a theorem whose statement is `root`.
pub fn paragraphs(scope: &mut Scope, source: &Source, claim: &Checked, root: &Step) -> Vec<Paragraph> {
    let mut writer = Writer { scope, source, paragraphs: Vec::new(), room: MOST_STEPS };
    let keyword = source.slice(claim.item.keyword).to_lowercase();
    let keyword: String = keyword.chars().take(1).flat_map(char::to_uppercase).chain(keyword.chars().skip(1)).collect();
    writer.begin(0);
    writer.say(None, vec![(Face::Bold, keyword), plain(" ("), plain(&claim.name), plain(")")]);
    let statement = writer.formula(root.formula);
    writer.say(Some(root.formula), vec![statement]);
    if !root.reasons.is_empty() || !root.block.is_empty() {
        writer.begin(0);
        writer.say(None, vec![(Face::Italic, "Proof".to_owned())]);
        writer.argue(root, 0);
        if let Some(last) = writer.paragraphs.last_mut() {
            last.is_last = claim.verdict() == Verdict::Valid && writer.room > 0;
        }
    }
    writer.paragraphs
}

fn plain(text: &str) -> (Face, String) {
    (Face::Plain, text.to_owned())
}

impl Writer<'_> {
    fn begin(&mut self, depth: usize) {
        self.paragraphs.push(Paragraph { depth: depth.min(DEEPEST), sentences: Vec::new(), is_last: false });
    }

    fn say(&mut self, place: Option<Span>, mut runs: Runs) {
        runs.push((runs.last().map(|own| own.0).filter(|&own| own == Face::Italic).unwrap_or(Face::Plain), ".".into()));
        let line = Line { place, ..Line::new(String::new(), "", Mark::Searched) };
        if let Some(last) = self.paragraphs.last_mut() {
            last.sentences.push(Sentence { runs, line });
        }
    }

    /// Goes on at this depth, in a new paragraph if the last is at another.
    fn resume(&mut self, depth: usize) {
        if self.paragraphs.last().is_none_or(|last| last.depth != depth.min(DEEPEST)) {
            self.begin(depth);
        }
    }

    fn formula(&mut self, span: Span) -> (Face, String) {
        (
            Face::Formula,
            flat(&formulas::respell(self.scope, self.source, span, Some(Symbols::Unicode))).replace('`', ""),
        )
    }

    /// The proof of what a step or a case has to show: its block, and then its reason.
    fn argue(&mut self, step: &Step, depth: usize) {
        let (steps, cases): (Vec<&Step>, Vec<&Step>) = step.block.iter().partition(|own| own.kind == Kind::Formula);
        for (at, own) in steps.iter().enumerate() {
            if self.has_room() {
                self.step(own, depth, at == 0);
            }
        }
        let is_only = |word: &str| matches!(step.reasons[..], [only] if only.is(self.source, word));
        let lead = match (step.reasons.is_empty(), steps.is_empty()) {
            (true, false) => return,
            (true, true) => return self.say(Some(step.text), vec![plain("Immediate")]),
            _ if is_only("?") => {
                self.resume(depth);
                let text = if steps.is_empty() { "This is left to prove" } else { "The rest is left to prove" };
                return self.say(Some(step.text), vec![plain(text)]);
            }
            (false, true) => "By ",
            (false, false) if step.analysis(self.source).is_some() => "We go on by ",
            (false, false) => "The claim follows by ",
        };
        self.resume(depth);
        let runs = [vec![plain(lead)], self.reasons(step)].concat();
        self.say(Some(step.text), runs);
        for (at, case) in cases.into_iter().enumerate() {
            if self.has_room() {
                self.case(case, depth + 1, at == 0);
            }
        }
    }

    fn has_room(&mut self) -> bool {
        self.room = self.room.saturating_sub(1);
        self.room > 0
    }

    fn case(&mut self, case: &Step, depth: usize, is_first: bool) {
        let (rules, formula) = formulas::parts(&self.scope.language, self.source, case);
        let others = if is_first { "Each case" } else { "The other cases" };
        let mut runs = vec![(Face::Italic, if case.kind == Kind::Case { "Case " } else { others }.into())];
        runs.extend(rules.map(|names| (Face::Rule, flat(names))));
        runs.extend(rules.and(formula).map(|_| plain(": ")));
        runs.extend(formula.map(|span| self.formula(span)));
        self.begin(depth);
        // What is wrong with a case that has a reason, or no block, is marked at what is said of that.
        let is_blamed = case.reasons.is_empty() && !case.block.is_empty();
        self.say(if is_blamed { Some(case.text) } else { formula.filter(|_| case.kind == Kind::Case) }, runs);
        self.argue(case, depth);
    }

    fn step(&mut self, step: &Step, depth: usize, is_first: bool) {
        self.resume(depth);
        let is_false = self.source.slice(step.formula) == "false";
        let claim = if is_false { plain("a contradiction") } else { self.formula(step.formula) };
        if !step.block.is_empty() {
            let place = if step.reasons.is_empty() { step.text } else { step.formula };
            self.say(Some(place), vec![plain("We show "), claim]);
            self.begin(depth + 1);
            return self.argue(step, depth + 1);
        }
        // Words keep two formulas apart.
        let has_subject = step.reasons.iter().any(|own| own.subject.is_some());
        let lead = match (step.reasons.is_empty(), is_false) {
            (true, _) => vec![plain(if is_first || is_false { "We have " } else { "Hence " })],
            _ if step.is_open(self.source) => vec![plain("It remains to show ")],
            _ => [
                vec![plain("By ")],
                self.reasons(step),
                vec![plain(if is_false || has_subject { ", we have " } else { ", " })],
            ]
            .concat(),
        };
        self.say(Some(step.text), [lead, vec![claim]].concat());
    }

    /// What follows "by".
    fn reasons(&mut self, step: &Step) -> Runs {
        let mut runs = Vec::new();
        for (at, &reason) in step.reasons.iter().enumerate() {
            runs.extend((at > 0).then(|| plain(if at + 1 == step.reasons.len() { " and " } else { ", " })));
            runs.extend(self.reason(reason));
        }
        runs
    }

    fn reason(&mut self, reason: Reason) -> Runs {
        let (source, word) = (self.source, self.source.slice(reason.word));
        let is = |own: &str| reason.is(source, own);
        let Some(subject) = reason.subject else {
            return vec![match word {
                _ if is("auto") => plain("a routine argument"),
                "_" => plain("a rule"),
                _ if !self.scope.language.rules_named(word).is_empty() => (Face::Rule, word.to_owned()),
                _ if is("IH") && !self.scope.facts.earlier().contains_key(word) => plain("the induction hypothesis"),
                _ => plain(word),
            }];
        };
        let is_judgement = !is("inversion") && formulas::read(self.scope, &source.with_long_arrows(subject)).is_some();
        let of = if is_judgement { "the derivation of " } else { "" };
        vec![plain(&format!("{word} on {of}")), self.formula(subject)]
    }
}

/// A formula with signs for its quantifiers, unless their words are the language's.
pub fn with_signs(grammar: &Grammar, formula: &str) -> String {
    let edit = |(at, word): (usize, &str)| {
        let sign =
            formulas::QUANTIFIERS.into_iter().find(|own| own[0] == word && spelt(grammar, word).next().is_none())?[1];
        let end = at + word.len();
        Some((Span::new(at, end + usize::from(formula[end..].starts_with(' '))), sign.to_owned()))
    };
    apply(formula, Span::new(0, formula.len()), &words(formula).filter_map(edit).collect::<Vec<_>>())
}
