//! Checks a trace: each transition on its own, and then the claim at its end.
//!
//! The kernel joins the transitions into one theorem, in which a wrong one is a hypothesis.

use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::check::checked::{Body, Checked, Mark, SHOWN, Trace, TraceLine};
use crate::check::policy;
use crate::check::scope::Scope;
use crate::explain::Claim;
use crate::kernel::Theorem;
use crate::kernel::language::{Configuration, Leg, Length, Transition};
use crate::kernel::term::{Head, Term};
use crate::prove::search::Outcome;
use crate::syntax::Arrows;
use crate::syntax::proof::By;
use crate::syntax::proof::trace::{self, Ending, Layout, Line, Notation};

/// How many of the right results of a wrong transition the next one is tried from.
const MEANT: usize = 8;

struct Reading<'a> {
    scope: &'a mut Scope,
    arrows: &'a Arrows<'a>,
}

impl Notation for Reading<'_> {
    fn arrow(&self, text: &str) -> Option<usize> {
        self.arrows.read(text).first().map(|arrow| arrow.length)
    }

    fn is_configuration(&mut self, text: &str) -> bool {
        let language = self.scope.language.clone();
        language.transitions.iter().any(|transition| self.scope.reader().read(text, transition.configuration).is_ok())
    }
}

/// One trace, part of the way through being checked.
struct Walk<'a> {
    scope: &'a mut Scope,
    source: &'a Source,
    checked: &'a mut Checked,
    arrows: &'a Arrows<'a>,
    transition: &'a Transition,
    trace: Trace,
    /// The theorem of each transition that could be read.
    theorems: Vec<Theorem>,
}

impl Scope {
    /// Checks a `trace` item.
    pub(in crate::check) fn trace(&mut self, source: &Source, checked: &mut Checked) {
        let language = self.language.clone();
        if language.transitions.is_empty() {
            let message = format!("{} has no transition relation, so it has no traces", language.name);
            return checked.add(Fault::error(Code::Declaration, checked.item.keyword, message).help("write a `proof`"));
        }
        let arrows = &Arrows::new(&language);
        let layout = trace::parse(source, checked.item.body, &mut Reading { scope: self, arrows });
        let is_unstarted = layout.lines.len() == 1 && layout.ending.is_none();
        let relations = self.relations(source, &layout, arrows);
        let transition = &language.transitions[relations[0]];
        let trace = Trace { relation: relations[0], lines: Vec::new(), ending: None };
        let mut walk = Walk { scope: self, source, checked, arrows, transition, trace, theorems: Vec::new() };
        if source.slice(walk.checked.item.body).is_empty() {
            return checked.add(Fault::warning(Code::Hole, checked.heading, "this trace has no configuration yet"));
        }
        for line in layout.lines {
            walk.line(line);
        }
        walk.conclude();
        if let Some((ending, span)) = layout.ending {
            let marks = relations.iter().map(|&relation| walk.ending(&language.transitions[relation], ending, span));
            let mark = marks.into_iter().find(|&mark| mark != Mark::Searched).unwrap_or(Mark::Searched);
            walk.trace.ending = Some((ending, span, mark));
        }
        checked.body = Body::Trace(walk.trace);
        if is_unstarted && checked.faults.is_empty() {
            checked.add(Fault::warning(Code::Hole, checked.heading, "this trace has no transitions yet"));
        }
    }

    /// The relation that suits the arrows and the first configuration best. With no arrow to go by,
    /// there may be several.
    fn relations(&mut self, source: &Source, layout: &Layout, arrows: &Arrows) -> Vec<usize> {
        let language = self.language.clone();
        let mut uses = vec![(0, false); language.transitions.len()];
        for (at, line) in layout.lines.iter().enumerate().skip(1) {
            for arrow in arrows.read(source.slice(line.arrow)) {
                uses[arrow.relation] = (uses[arrow.relation].0 + 1, uses[arrow.relation].1 || at == 1);
            }
        }
        let first = source.slice(layout.lines[0].configuration);
        let score = |(transition, (count, is_first)): (&Transition, (usize, bool))| {
            let read = self.reader().read(first, transition.configuration);
            let keeps_words = read.as_ref().ok().map(|&phrase| !self.takes_abbreviation_for_name(phrase));
            (count > 0, keeps_words, count, is_first, read.err().map(|misreading| misreading.progress()))
        };
        let scores: Vec<_> = language.transitions.iter().zip(uses).map(score).collect();
        let best = (0..scores.len()).filter(|&at| Some(&scores[at]) == scores.iter().max());
        best.take(if layout.lines.len() == 1 { usize::MAX } else { 1 }).collect()
    }

    /// As when `⟨W, s⟩` is read as an expression's configuration, although `W` is a command.
    pub(in crate::check) fn takes_abbreviation_for_name(&self, phrase: Term) -> bool {
        let is_defined =
            |part| matches!(self.terms.head(part), Head::Name(_, word) if self.vocabulary.get(word).is_some());
        self.terms.args(phrase).iter().copied().chain([phrase]).any(is_defined)
    }
}

impl<'a> Walk<'a> {
    fn at(&self, phrase: Term) -> Configuration<'a> {
        Configuration { relation: self.transition, context: None, phrase }
    }

    /// Records a fault, which is only worked out if it will be shown.
    fn blame(&mut self, mark: Mark, fault: impl FnOnce(&mut Self) -> Fault) -> Mark {
        self.checked.lower(mark.verdict());
        if self.checked.faults.len() < SHOWN {
            let fault = fault(self);
            self.checked.add(fault);
        } else {
            self.checked.omitted += 1;
        }
        mark
    }

    fn line(&mut self, text: Line) {
        let arrow = self.arrows.read(self.source.slice(text.arrow));
        let arrow = arrow.into_iter().find(|arrow| arrow.relation == self.trace.relation);
        let configuration = self.configuration(text);
        let mut line = TraceLine {
            text,
            configuration: configuration.ok(),
            judgement: None,
            is_long: arrow.is_some_and(|arrow| arrow.ctor != self.transition.step),
            mark: configuration.err().unwrap_or(Mark::Searched),
            written: None,
        };
        match (self.trace.lines.last().map(|before| before.configuration), configuration, arrow) {
            (None, Ok(_), _) if text.derivation.is_some() => {
                let message = "the first configuration of a trace needs no reason";
                let fault = Fault::error(Code::Layout, text.configuration, message);
                line.mark = self.blame(Mark::Wrong, |_| fault.help("`by` goes after a transition"));
            }
            (None, ..) | (_, Err(_), _) => {}
            (_, _, None) => line.mark = self.blame(Mark::Wrong, |walk| walk.other_relation(text.arrow)),
            (Some(None), ..) => line.mark = Mark::Unchecked,
            (Some(Some(from)), Ok(to), Some(arrow)) => match arrow.count.map(|count| self.count(count)).transpose() {
                Ok(count) => {
                    let length = match count {
                        Some(count) => Length::Exactly(count),
                        None if line.is_long => Length::Any,
                        None => Length::One { label: None },
                    };
                    let judgement = self.at(from).to(&mut self.scope.terms, length, to);
                    self.transition(judgement, &mut line);
                }
                Err(fault) => line.mark = self.blame(Mark::Wrong, |_| fault),
            },
        }
        self.checked.steps += usize::from(!self.trace.lines.is_empty() && line.written.is_none());
        self.trace.lines.push(line);
    }

    fn configuration(&mut self, line: Line) -> Result<Term, Mark> {
        let (source, span, sort) = (self.source, line.configuration, self.transition.configuration);
        let fault = match source.slice(span) {
            "?" => Fault::warning(Code::Hole, span, "this configuration is left open"),
            "" if self.trace.lines.is_empty() => {
                Fault::error(Code::Layout, span, "a trace starts with a configuration")
            }
            "" => Fault::error(Code::Layout, line.arrow, "there is no configuration after this arrow"),
            _ => match self.scope.read(source, span, sort) {
                Ok(configuration) => return Ok(configuration),
                Err(fault) => self.scope.explainer(source, span).with_trace_layout(fault, span),
            },
        };
        let mark = if fault.code == Code::Hole { Mark::Hole } else { Mark::Wrong };
        Err(self.blame(mark, |_| fault))
    }

    fn count(&mut self, numeral: &str) -> Result<Term, Fault> {
        let sort = self.transition.count(&self.scope.terms);
        self.scope.read(self.source, self.source.span(numeral), sort)
    }

    fn other_relation(&mut self, arrow: Span) -> Fault {
        let (written, token) = (self.source.slice(arrow), self.scope.language.grammar.token(self.transition.arrow));
        let own = if written.is_ascii() { token.ascii() } else { token.text() };
        let message = format!("{} is another relation than `{own}`, which this trace uses", quoted(written));
        Fault::error(Code::WrongTransition, arrow, message).help("a trace keeps to one relation")
    }

    fn transition(&mut self, judgement: Term, line: &mut TraceLine) {
        line.judgement = Some(judgement);
        let outcome = match line.text.derivation {
            _ if line.is_long && !self.scope.policy.long_steps => {
                Some((self.blame(Mark::Wrong, |_| policy::long_step(line.text.arrow)), None))
            }
            Some(span) => self.own_derivation(span, judgement, line),
            None => None,
        };
        let (mark, theorem) = outcome.unwrap_or_else(|| self.search(judgement, line.text));
        line.mark = mark;
        self.theorems.push(theorem.unwrap_or(Theorem::assume(judgement)));
    }

    /// Checks what follows `by`, unless that only asks for a search.
    fn own_derivation(&mut self, span: Span, judgement: Term, line: &mut TraceLine) -> Option<(Mark, Option<Theorem>)> {
        let trees: Result<Vec<_>, Fault> = self.scope.trees(self.source, span).into_iter().collect();
        let fault = match trees.map(<[_; 1]>::try_from) {
            Ok(Ok([tree])) if !tree.is_drawn && tree.steps[0].judgement != line.text.configuration => {
                Fault::error(Code::Layout, tree.steps[0].judgement, "`by` needs a space before it")
            }
            Ok(Ok([tree])) if tree.steps.len() == 1 && tree.steps[0].by == By::Auto => return None,
            Ok(Ok([tree])) if !tree.is_drawn => {
                let at = *line.written.insert(self.checked.written.len());
                let theorem = self.scope.derivation_of(self.source, tree, Some(judgement), self.checked);
                let is_own =
                    |fault: &&mut Fault| fault.code == Code::MissingPremise && fault.span == line.text.configuration;
                if let Some(fault) = self.checked.faults.iter_mut().find(is_own) {
                    fault.help.push("a transition with no `by` needs no premises".to_owned());
                }
                return Some((self.checked.written[at].marks[0], theorem));
            }
            Ok(trees) => {
                let stray = trees.err().and_then(|trees| Some(trees.get(1)?.steps[0].judgement));
                Fault::error(Code::Layout, stray.unwrap_or(span), "this is not a premise of the transition before it")
                    .help("the premises of a transition are nested: in braces, or indented under it")
            }
            Err(fault) => fault,
        };
        Some((self.blame(Mark::Wrong, |_| fault), None))
    }

    fn search(&mut self, judgement: Term, text: Line) -> (Mark, Option<Theorem>) {
        let outcome = match self.scope.prove(judgement) {
            Ok(theorem) => return (Mark::Searched, Some(theorem)),
            Err(outcome) => outcome,
        };
        let leg = self.transition.leg(&self.scope.terms, judgement);
        for meant in self.meant() {
            let mended = leg.source.with(meant).to(&mut self.scope.terms, leg.length, leg.target);
            if self.scope.prove(mended).is_ok() {
                return (Mark::Unchecked, None);
            }
        }
        let mark = if matches!(*outcome, Outcome::Undecided(_)) { Mark::Undecided } else { Mark::Wrong };
        let span = text.arrow.to(text.configuration);
        let written = Claim { judgement: leg.target, span: text.configuration };
        let fault =
            |walk: &mut Self| walk.scope.explainer(walk.source, span).unproved(span, judgement, written, &outcome);
        (self.blame(mark, fault), None)
    }

    /// What the last line might have been meant to say, if it is a wrong transition. What follows
    /// from that is not to blame.
    fn meant(&mut self) -> Vec<Term> {
        let wrong = self.trace.lines.last().filter(|line| line.mark == Mark::Wrong && self.checked.omitted == 0);
        let Some(judgement) = wrong.and_then(|line| line.judgement) else { return Vec::new() };
        let results = self.scope.searching(|search| search.briefly().results(judgement, MEANT).judgements());
        results.into_iter().map(|result| self.transition.leg(&self.scope.terms, result).target).collect()
    }

    /// Proves `first →* last`, and `→^k` and `→` where they hold.
    fn conclude(&mut self) {
        let (Some(first), true) =
            (self.trace.lines[0].configuration, self.theorems.len() + 1 == self.trace.lines.len())
        else {
            return;
        };
        let (first, theorems) = (self.at(first), &self.theorems);
        match self.scope.searching(|search| search.join(first, theorems)) {
            Some(runs) => self.checked.theorems = runs,
            None => {
                let message = "these transitions cannot be joined into one run";
                self.checked.add(Fault::warning(Code::Undecided, self.checked.heading, message));
            }
        }
        let is_step = |theorem: &Theorem| first.relation.leg(&self.scope.terms, theorem.judgement()).is_step();
        self.checked.theorems.extend(theorems.first().copied().filter(|only| theorems.len() == 1 && is_step(only)));
    }

    fn ending(&mut self, transition: &Transition, ending: Ending, span: Span) -> Mark {
        let lines = &self.trace.lines;
        let Some(mut last) = lines.last().and_then(|line| line.configuration) else { return Mark::Unchecked };
        if let [only] = &lines[..] {
            // With no arrow, each relation reads the text as one of its own configurations.
            last = self.scope.read(self.source, only.text.configuration, transition.configuration).unwrap_or(last);
        }
        let at = Configuration { relation: transition, ..self.at(last) };
        let unbroken = lines.iter().rev().map_while(|line| line.judgement);
        let mut legs: Vec<Leg> = unbroken.map(|judgement| transition.leg(&self.scope.terms, judgement)).collect();
        legs.reverse();
        let objection = match self.scope.context().ending(ending, &legs, at) {
            Ok(used) => {
                self.checked.assumes.extend(self.scope.facts.support(&used, &self.scope.terms).assumes);
                return Mark::Searched;
            }
            Err(objection) => objection,
        };
        let is_unread = ending == Ending::Loops && lines.iter().any(|line| line.configuration.is_none());
        let is_mended = self
            .meant()
            .into_iter()
            .any(|meant| self.scope.context().briefly().ending(ending, &legs, at.with(meant)).is_ok());
        if is_unread || is_mended {
            return Mark::Unchecked;
        }
        let mark = if objection.is_undecided() { Mark::Undecided } else { Mark::Wrong };
        let body = self.checked.item.body;
        self.blame(mark, |walk| walk.scope.explainer(walk.source, body).false_claim(span, ending, last, &objection))
    }
}
