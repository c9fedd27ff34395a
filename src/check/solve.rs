//! Solves a goal in which `?` stands for unknown parts.

use super::scope::Scope;
use crate::base::diagnostic::{Code, Fault, counted};
use crate::base::source::{Source, Span};
use crate::explain::Claim;
use crate::kernel::Derivation;
use crate::kernel::language::{Language, Length, Meaning, Part};
use crate::kernel::term::{Sort, Term};
use crate::prove::search::Outcome;
use crate::syntax::phrase::{Misreading, Reader};

/// A derivation of a goal, which the kernel has checked.
pub struct Solution {
    pub derivation: Derivation,
    /// Its conclusion with unknowns for the parts that could be anything, if there are any.
    pub general: Option<String>,
    /// Whether it is a run that was asked to end where no rule applies.
    pub is_normal: bool,
}

impl Scope {
    /// Reads a judgement that may have unknowns. A `?` at its end may stand for a result that has
    /// several parts, such as `⟨skip, s⟩`.
    pub fn goal(&mut self, source: &Source, span: Span) -> Result<Term, Fault> {
        let text = source.slice(span);
        let read = self.with_unknowns(text);
        let mut reader = Reader { unknowns: true, ..self.reader() };
        let goal = read.map_err(|misreading| crate::explain::misread(&mut reader, misreading, text, span.start))?;
        self.refuse_property(goal, span)?;
        if self.terms.has_var(goal) { Ok(goal) } else { self.read(source, span, Sort::JUDGEMENT) }
    }

    /// The text at `span` as a goal, if it would be a judgement once each `?` in it was filled in.
    pub fn unfilled(&mut self, source: &Source, span: Span) -> Option<Term> {
        let text = Some(source.slice(span)).filter(|text| text.contains('?'))?;
        self.avoids_broken_words(source, span).ok()?;
        let goal = self.with_unknowns(text).ok()?;
        self.refuse_property(goal, span).ok()?;
        (self.terms.has_var(goal) && self.language.form(&self.terms, goal).is_some()).then_some(goal)
    }

    fn with_unknowns(&mut self, text: &str) -> Result<Term, Misreading> {
        let language = self.language.clone();
        let mut reader = Reader { unknowns: true, ..self.reader() };
        let mut spelt_out = text
            .strip_suffix('?')
            .into_iter()
            .flat_map(|start| results(&language).map(move |end| format!("{start}{end}")));
        let read = spelt_out.find_map(|longer| reader.read(&longer, Sort::JUDGEMENT).ok());
        read.map_or_else(|| reader.read(text, Sort::JUDGEMENT), Ok)
    }

    /// Reads a goal for a trace. A configuration alone asks for a normal form.
    pub fn run_goal(&mut self, source: &Source, span: Span) -> Result<Term, Fault> {
        let (language, goal) = (self.language.clone(), self.goal(source, span));
        if let Some(goal) = goal.as_ref().ok().filter(|&&goal| language.transition(&self.terms, goal).is_some()) {
            return Ok(*goal);
        }
        let start = language.transitions.iter().find_map(|relation| {
            self.start(source, span, relation).ok().filter(|from| !self.takes_abbreviation_for_name(from.phrase))
        });
        match start {
            Some(start) => Ok(start.any_run(&mut self.terms)),
            None => Err(goal.err().unwrap_or_else(|| {
                Fault::error(Code::Syntax, span, "only a transition or a run has a trace, and this is neither")
            })),
        }
    }

    /// Whether the goal is `a →* b` with an unknown in `b`, which asks for a normal form.
    pub fn is_open_run(&self, goal: Term) -> bool {
        self.language
            .leg(&self.terms, goal)
            .is_some_and(|run| run.length == Length::Any && self.terms.has_var(run.target))
    }

    /// Up to `most` solutions. After `→*`, an unknown is in a normal form. There is a fault if there
    /// are none, or if more than one was asked for and the list may be incomplete.
    pub fn solve(&mut self, source: &Source, span: Span, goal: Term, most: usize) -> (Vec<Solution>, Option<Fault>) {
        let to_the_end = self.is_open_run(goal);
        let mut found = match to_the_end {
            true => self.context().normal_forms(goal, most),
            false => self.searching(|search| search.solutions(goal, most)),
        };
        let mut solutions = Vec::new();
        for (derivation, general) in found.found.into_iter().zip(found.general) {
            if let Err((_, failure)) = self.kernel().check(&derivation) {
                found.end = Some(failure.into());
                continue;
            }
            let general = self.terms.has_var(general).then(|| self.explainer(source, span).quote_goal(general));
            solutions.push(Solution { derivation, general, is_normal: to_the_end });
        }
        let mut explainer = self.explainer(source, span);
        let fault = match found.end {
            Some(Outcome::Impossible(_)) if !solutions.is_empty() => None,
            Some(Outcome::Undecided(gap)) => {
                let subject = if solutions.is_empty() { "this goal" } else { "whether there are more results" };
                Some(explainer.undecided(span, subject, &gap))
            }
            Some(Outcome::Arbitrary(phrase)) if !solutions.is_empty() => {
                Some(explainer.arbitrary(span, "whether there are more results", phrase))
            }
            Some(outcome) => Some(explainer.unproved(span, goal, Claim { judgement: goal, span }, &outcome)),
            None => (most > 1).then(|| {
                let message = format!("the search stopped at the limit of {}", counted(most, "result"));
                Fault::warning(Code::Undecided, span, message)
            }),
        };
        (solutions, fault)
    }
}

/// The endings of judgements that hold all of their results, where that takes more than one `?`.
fn results(language: &Language) -> impl Iterator<Item = String> {
    let grammar = &language.grammar;
    grammar.productions.iter().filter_map(|production| {
        let form = language.forms.iter().find(|form| production.meaning == Meaning::Node(form.ctor))?;
        let holes = production.parts.iter().enumerate().filter(|(_, part)| matches!(part, Part::Hole(_)));
        let (first, _) = holes.zip(&form.arguments).find(|(_, (_, is_computed))| *is_computed)?.0;
        // Brackets that are written against the first result belong to it.
        let start = (0..=first).rfind(|&at| production.spaced[at])?;
        let computes_rest = form.arguments.iter().skip_while(|(_, is_computed)| !is_computed).all(|&(_, own)| own);
        let ending = production.parts[start..].iter().map(|part| match *part {
            Part::Token(token) => grammar.token(token).text(),
            Part::Hole(_) => "?",
        });
        (computes_rest && ending.len() > 1).then(|| ending.collect::<Vec<_>>().join(" "))
    })
}
