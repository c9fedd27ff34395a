//! A goal that has code in it, as the language's rules read it: which annotations an answer must add, and where.

use crate::base::source::{Source, Span};
use crate::check::Scope;
use crate::kernel::term::Term;
use crate::prove::hoare::{Program, Verifier};
use crate::syntax::proof::{Item, ItemKind};
use crate::syntax::words;

pub struct Listing {
    /// A copy of the prelude's scope, which has the terms below too.
    pub scope: Scope,
    pub conclusion: Option<Term>,
    /// It is absent if some command has no rule that a program can use.
    pub program: Option<Program>,
}

impl Listing {
    /// Reads a `program` or a `procedure`, and asks Z3 nothing.
    pub fn read(scope: &Scope, source: &Source, item: Item) -> Listing {
        let (mut scope, heading) = (scope.clone(), item.name.unwrap_or(item.keyword));
        scope.prover.quota(0);
        let name = source.slice(heading);
        let own = if item.kind == ItemKind::Procedure { scope.context().own_name(name) } else { None };
        if let Some(own) = own {
            let word = scope.terms.symbol(name);
            scope.vocabulary.define_phrase(&scope.terms, word, own);
        }
        let mut verifier = Verifier::new(scope.context(), source, item.body);
        let verified = match own {
            Some(own) => verifier.procedure(heading, own, item.body),
            None => verifier.program(heading, item.body),
        };
        Listing { scope, conclusion: verified.conclusion, program: verified.program }
    }

    /// Whether its proof depends on an invariant, a measure or an assertion between its two ends.
    pub fn needs_annotations(&self) -> bool {
        self.program.as_ref().is_some_and(|program| program.points.len() > 2 || program.measure.is_some())
    }

    /// Where its precondition or postcondition is `?`.
    pub fn open_end(&self) -> Option<Span> {
        let program = self.program.as_ref()?;
        let ends = [0, program.postcondition()].map(|end| &program.points[end]);
        ends.into_iter().find(|end| end.assertion.is_none()).map(|end| end.span)
    }

    /// Its text without comments, with a hole for each annotation that it lacks.
    pub fn with_holes(&self, source: &Source) -> String {
        let (mut text, mut holes) = (source.text().to_owned(), Vec::new());
        let Some(program) = &self.program else { return text };
        if program.measure.is_some_and(|measure| program.variants[measure].is_hole) {
            holes.push((program.points[0].span.end, " decreases { ? }".to_owned()));
        }
        for construct in &program.constructs {
            let lacks_invariant = construct.invariant.is_some_and(|(_, at)| {
                let point = &program.points[at];
                point.clauses.is_empty() || point.head.as_ref().is_some_and(|head| head.borrowed.is_some())
            });
            let lacks_variant = construct.variant.is_some_and(|at| program.variants[at].is_hole);
            let clauses = [(lacks_invariant, "invariant { ? } "), (lacks_variant, "variant { ? } ")];
            let clauses: String = clauses.into_iter().filter(|(lacks, _)| *lacks).map(|(_, hole)| hole).collect();
            if !clauses.is_empty() {
                holes.extend(place_of_clauses(source, program, construct.span).map(|place| (place, clauses)));
            }
        }
        holes.sort();
        holes.dedup_by_key(|(place, _)| *place);
        for (place, hole) in holes.into_iter().rev() {
            text.insert_str(place as usize, &hole);
        }
        text
    }
}

/// Where the clauses of the loop at `span` go. One that an abbreviation stands for has no such place.
fn place_of_clauses(source: &Source, program: &Program, span: Span) -> Option<u32> {
    let starts = program.constructs.iter().map(|construct| construct.span.start);
    let body = starts.filter(|&start| span.start < start && start < span.end).min()?;
    let head = source.slice(Span { end: body, ..span });
    let place = match words(head).find(|(_, word)| word.eq_ignore_ascii_case("do")) {
        Some((0, word)) => head.len() - head[word.len()..].trim_start().len(),
        Some((at, _)) => at,
        None => {
            let opening = head.trim_end_matches(|c: char| c.is_whitespace() || "({".contains(c));
            let opening = opening.strip_suffix("begin").unwrap_or(opening);
            head.len() - head[opening.len()..].trim_start().len()
        }
    };
    Some(span.start + place as u32)
}
