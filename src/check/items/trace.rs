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
use crate::syntax::arrows::{self, Arrow, Arrows};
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
        language.transitions.iter().any(|transition| {
            let text = arrows::split_context(&language.grammar, transition, text).map_or(text, |[_, _, rest]| rest);
            self.scope.reader().read(text, transition.configuration).is_ok()
        })
    }
}

/// One trace, part of the way through being checked.
struct Walk<'a> {
    scope: &'a mut Scope,
    source: &'a Source,
    checked: &'a mut Checked,
    arrows: &'a Arrows<'a>,
    transition: &'a Transition,
    /// The context that the first line gives, or the mark of one that is missing or cannot be read.
    context: Result<Option<Term>, Mark>,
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
        let mut walk =
            Walk { scope: self, source, checked, arrows, transition, context: Ok(None), trace, theorems: Vec::new() };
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
            let split = arrows::split_context(&language.grammar, transition, first);
            let read = self.reader().read(split.map_or(first, |[_, _, rest]| rest), transition.configuration);
            let is_whole = read.is_ok() && split.is_some() == transition.context.is_some();
            let keeps_words = read.as_ref().ok().map(|&phrase| !self.takes_abbreviation_for_name(phrase));
            (count > 0, keeps_words, is_whole, count, is_first, read.err().map(|misreading| misreading.progress()))
        };
        let scores: Vec<_> = language.transitions.iter().zip(uses).map(score).collect();
        let best = (0..scores.len()).filter(|&at| Some(&scores[at]) == scores.iter().max());
        best.take(if layout.lines.len() == 1 { usize::MAX } else { 1 }).collect()
    }

    /// The context that a text starts with, if the relation has one, and the place of the rest.
    fn context_in(
        &mut self,
        source: &Source,
        span: Span,
        relation: &Transition,
    ) -> (Result<Option<Term>, Fault>, Span) {
        let (Some(sort), Some(turnstile)) = (relation.context, relation.turnstile) else { return (Ok(None), span) };
        match arrows::split_context(&self.language.grammar, relation, source.slice(span)) {
            Some([context, _, rest]) => (self.read(source, source.span(context), sort).map(Some), source.span(rest)),
            None => {
                let (turnstile, context) =
                    (self.language.grammar.token(turnstile), self.language.grammar.describe(sort));
                let fault = Fault::error(Code::Layout, span, "the first configuration needs its context");
                (Err(fault.help(format!("write {context} and `{}` before it", turnstile.text()))), span)
            }
        }
    }

    /// Reads the configuration that a run starts from, after its context.
    pub(in crate::check) fn start<'t>(
        &mut self,
        source: &Source,
        span: Span,
        relation: &'t Transition,
    ) -> Result<Configuration<'t>, Fault> {
        let (context, rest) = self.context_in(source, span, relation);
        Ok(Configuration { relation, context: context?, phrase: self.read(source, rest, relation.configuration)? })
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
        Configuration { relation: self.transition, context: self.context.unwrap_or_default(), phrase }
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
        let span = if self.trace.lines.is_empty() { self.enter(text.configuration) } else { text.configuration };
        let configuration = self.configuration(text.arrow, span);
        let mut line = TraceLine {
            text,
            configuration: configuration.ok(),
            judgement: None,
            is_long: arrow.is_some_and(|arrow| arrow.ctor != self.transition.step),
            mark: configuration.err().or(self.context.err()).unwrap_or(Mark::Searched),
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
            (Some(Some(from)), Ok(to), Some(arrow)) if self.context.is_ok() => match self.length(arrow) {
                Ok(length) => {
                    let judgement = self.at(from).to(&mut self.scope.terms, length, to);
                    self.transition(judgement, &mut line);
                }
                Err(fault) => line.mark = self.reject(fault),
            },
            _ => line.mark = Mark::Unchecked,
        }
        self.checked.steps += usize::from(!self.trace.lines.is_empty() && line.written.is_none());
        self.trace.lines.push(line);
    }

    /// Reads the context on the first line, and gives the place of the configuration after it.
    fn enter(&mut self, first: Span) -> Span {
        let (context, rest) = self.scope.context_in(self.source, first, self.transition);
        self.context = context.map_err(|fault| self.reject(fault));
        rest
    }

    fn reject(&mut self, fault: Fault) -> Mark {
        let mark = if fault.code == Code::Hole { Mark::Hole } else { Mark::Wrong };
        self.blame(mark, |_| fault)
    }

    fn configuration(&mut self, arrow: Span, span: Span) -> Result<Term, Mark> {
        let (source, sort) = (self.source, self.transition.configuration);
        let fault = match source.slice(span) {
            "?" => Fault::warning(Code::Hole, span, "this configuration is left open"),
            "" if self.trace.lines.is_empty() => {
                Fault::error(Code::Layout, span, "a trace starts with a configuration")
            }
            "" => Fault::error(Code::Layout, arrow, "there is no configuration after this arrow"),
            _ => match self.scope.read(source, span, sort) {
                Ok(configuration) => return Ok(configuration),
                Err(fault) => self.scope.explainer(source, span).with_trace_layout(fault, span),
            },
        };
        Err(self.reject(fault))
    }

    /// How many steps an arrow takes, with its label.
    fn length(&mut self, arrow: Arrow) -> Result<Length, Fault> {
        let is_step = arrow.ctor == self.transition.step;
        let Some(span) = arrow.inside.map(|text| self.source.span(text)) else {
            return Ok(if is_step { Length::One { label: None } } else { Length::Any });
        };
        match self.transition.label.filter(|_| is_step) {
            Some(_) if arrow.inside == Some("?") => Err(Fault::warning(Code::Hole, span, "this label is left open")),
            Some(sort) => Ok(Length::One { label: Some(self.scope.read(self.source, span, sort)?) }),
            None => self.scope.read(self.source, span, self.transition.count(&self.scope.terms)).map(Length::Exactly),
        }
    }

    fn other_relation(&mut self, arrow: Span) -> Fault {
        let (written, relation) = (self.source.slice(arrow), self.transition);
        let own = arrows::written(&self.scope.language.grammar, relation, relation.step, "…", written.is_ascii());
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
        let (Some(first), Ok(_), true) =
            (self.trace.lines[0].configuration, self.context, self.theorems.len() + 1 == self.trace.lines.len())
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
        let (Some(last), Ok(_)) = (lines.last().and_then(|line| line.configuration), self.context) else {
            return Mark::Unchecked;
        };
        let at = match &lines[..] {
            // With no arrow, each relation reads the text as one of its own configurations.
            [only] => self.scope.start(self.source, only.text.configuration, transition).unwrap_or(self.at(last)),
            _ => self.at(last),
        };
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
        self.blame(mark, |walk| {
            walk.scope.explainer(walk.source, body).false_claim(span, ending, at.phrase, &objection)
        })
    }
}
