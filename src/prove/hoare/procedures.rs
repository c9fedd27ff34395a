//! `procedure p(x, a[]) returns r`, and then a triple.
//!
//! A procedure is a phrase that holds its contract and its body. The language's rule for it says which
//! triple the body must satisfy, and what a recursive call in the body stands for.

use super::assertions::{PhraseKind, Store};
use super::elaborate::{Elaborator, Filled};
use super::instance::Leg;
use super::old::OldValues;
use super::rejection::Rejection;
use super::scan::Cursor;
use super::verifier::Verifier;
use super::verify::{Claim, Verified, phrases};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::Theorem;
use crate::kernel::term::Term;
use crate::prove::Context;
use crate::solver::Operator::{self, AnyProcedure, ByReference, ByValue, PartialContract, Procedure, TotalContract};
use crate::solver::Sort as Type;
use crate::syntax::program::{Annotation, Triple, Written};

struct Heading {
    parameters: Vec<(Term, Type)>,
    result: Option<Term>,
}

impl Context<'_> {
    pub fn is_procedure(&self, phrase: Term) -> bool {
        matches!(self.split(phrase), Some((Procedure | AnyProcedure, _)))
    }
    /// What a procedure's name stands for inside its own body, if the language has procedures.
    pub fn own_name(&mut self, name: &str) -> Option<Term> {
        let needed = [AnyProcedure, ByReference, ByValue, PartialContract, TotalContract, Operator::Verified];
        let operators = self.prover.operators();
        let sort =
            operators.hole(Procedure, 0).filter(|_| needed.into_iter().all(|operator| operators.has(operator)))?;
        let kind = self.kind_of_names(sort)?;
        let prefix = self.language.grammar.name_prefixes[usize::from(kind.0)].map(String::from).unwrap_or_default();
        Some(Term::name(kind, self.terms.symbol(&(prefix + name))))
    }
}

impl Verifier<'_> {
    /// Checks the procedure in `body`, where its name stands for `own`. Its conclusion is `verified P`.
    pub fn procedure(&mut self, name: Span, own: Term, body: Span) -> Verified {
        Verified::by(|verified| {
            let mut cursor = Cursor::new(self.source, body);
            let heading = self.heading(&mut cursor)?;
            let mut triple = self.read_program(name, cursor.rest(), &mut verified.remarks)?;
            let mut olds = OldValues::default();
            triple.map(&mut |phrase| olds.resolve(self, phrase));
            let contract = self.contract(&heading, &triple)?;
            let procedure = self.make(Procedure, &[own, contract, triple.body.term]);
            let judgement = *verified.conclusion.insert(self.make(Operator::Verified, &[procedure]));
            self.body(Written { term: judgement, span: name }, own, triple, olds, verified)
        })
    }

    fn heading(&mut self, cursor: &mut Cursor<'_>) -> Result<Heading, Fault> {
        let parameters = self.parameters(cursor)?;
        let mut result = None;
        if cursor.eat("returns") {
            let is_bracketed = cursor.eat("(");
            result = Some(self.parameter(cursor, &parameters)?);
            if is_bracketed {
                cursor.expect(")")?;
            }
        }
        for &(term, sort) in parameters.iter().filter(|(_, sort)| *sort != Type::Int) {
            self.check_type(Written { term, span: cursor.last }, PhraseKind::Expression, sort)?;
        }
        Ok(Heading { parameters, result })
    }

    fn contract(&mut self, heading: &Heading, triple: &Triple) -> Result<Term, Fault> {
        let (mut known, mut parameters): (Vec<Term>, Vec<Term>) =
            (heading.parameters.iter().map(|&(name, _)| name).collect(), Vec::new());
        let before = self.clause(triple.before, &known, "a precondition may mention only the parameters")?;
        for &component in triple.measure.iter().flat_map(|measure| &measure.components) {
            self.mentions_only(component, &known, "a measure may mention only the parameters")?;
        }
        for &(name, sort) in &heading.parameters {
            let old = self.old(name);
            known.push(old);
            parameters.push(self.make(if sort == Type::Int { ByValue } else { ByReference }, &[name, old]));
        }
        known.extend(heading.result);
        let after = self.clause(
            triple.after,
            &known,
            "a postcondition may mention only the parameters, their old values and the result",
        )?;
        let (parameters, results) = (self.terms.list(parameters), self.terms.list(heading.result));
        Ok(self.make(if triple.total { TotalContract } else { PartialContract }, &[parameters, results, before, after]))
    }

    /// One end of a contract. Where it is left open, callers have `true` for it.
    fn clause(&mut self, end: Annotation, known: &[Term], rule: &str) -> Result<Term, Fault> {
        let Some(written) = end.assertion else { return Ok(Term::TRUE) };
        self.mentions_only(written, known, rule).map(|()| written.term)
    }

    fn mentions_only(&mut self, phrase: Written, known: &[Term], rule: &str) -> Result<(), Fault> {
        let Some(stray) = self.variables(phrase.term).into_iter().find(|variable| !known.contains(variable)) else {
            return Ok(());
        };
        let place = self.locate_among(&[phrase], stray).unwrap_or(phrase.span);
        let message = format!("{} is not known to this procedure's callers here", quoted(&self.printer().text(stray)));
        Err(Fault::error(Code::Declaration, place, message).help(rule))
    }

    /// Proves `judgement` by the first rule for it that can be worked out.
    fn body(
        &mut self,
        judgement: Written,
        own: Term,
        mut triple: Triple,
        olds: OldValues,
        verified: &mut Verified,
    ) -> Result<Theorem, Rejection> {
        let (language, mut unmet, mut found) = (self.language, None, None);
        let all = [phrases(&mut triple), vec![judgement.term]].concat();
        let mut elaborator = Elaborator::new(self, triple.total, &all, &mut verified.remarks);
        for &id in language.rules_for(elaborator.verifier.terms, judgement.term) {
            let rule = language.rule(id);
            let Some(bindings) = elaborator.verifier.matched(rule, rule.conclusion, judgement.term) else { continue };
            match elaborator.fill(id, bindings, &[], triple.measure.as_ref(), judgement.span) {
                Ok(filled) => found = Some(filled),
                Err(why) => unmet = why.or(unmet),
            }
            if found.is_some() {
                break;
            }
        }
        let legs = found.as_ref().map(|filled| elaborator.verifier.legs(&filled.worked));
        let (Some(Filled { worked, variant, .. }), Some(&[Leg { before, command: Some(command), after }])) =
            (found, legs.as_deref())
        else {
            return Err(Rejection::Inapplicable(judgement, unmet));
        };
        match (variant, &triple.measure) {
            (Some(variant), measure) => {
                let missing = "this procedure calls itself, and has no measure";
                elaborator.program.measure = Some(elaborator.variant(variant, measure.as_ref(), missing)?);
            }
            (None, Some(measure)) => elaborator.unused(measure),
            (None, None) => {}
        }

        let this = &mut *elaborator.verifier;
        let recursion = Store::from_iter(this.replacement(own, triple.body.term, command).map(|callee| (own, callee)));
        triple.map(&mut |phrase| this.substitute(phrase, &recursion));
        let premise = this.make(elaborator.program.triple(), &[before, command, after]);
        let ghosts = this.ghosts(&mut triple, olds, premise);
        let written = triple.after.assertion.map_or(0, |written| this.conjuncts(written.term).len());
        let throughout = this.conjuncts(after).into_iter().skip(written).collect();
        let mut program = elaborator.whole(&triple)?;
        let end = program.postcondition();
        program.points[end].assertion = triple.after.assertion.map(|_| after);
        let claim = Claim { before: triple.before.assertion.map(|_| before), ghosts, throughout };
        self.prove(program, claim, verified, |builder, proved| {
            builder.conclude(&worked, &mut [Some(proved)].into_iter())
        })
    }

    /// What has been put for `name` in `original`, to give `result`.
    fn replacement(&self, name: Term, mut original: Term, mut result: Term) -> Option<Term> {
        while original != name {
            let mut pairs = self.terms.args(original).iter().zip(self.terms.args(result));
            (original, result) = pairs.find(|(a, b)| a != b).map(|(&a, &b)| (a, b))?;
        }
        Some(result)
    }
}
