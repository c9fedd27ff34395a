//! Takes a program from its text to the kernel's theorem.

use super::assertions::{PhraseKind, Store};
use super::derive::{Builder, Proved};
use super::elaborate::Elaborator;
use super::old::OldValues;
use super::program::Program;
use super::rejection::{Rejection, Unfit};
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Theorem};
use crate::solver::Operator::{self, *};
use crate::syntax::program::{self as text, Triple};

/// What derivations and hints are put together with.
pub(super) const NEEDED: [Operator; 18] = [
    Sequence, Partial, Valid, And, Or, Not, Implies, If, Call, Add, Subtract, Multiply, Equal, Unequal, Less, AtMost,
    Greater, AtLeast,
];

/// What became of a program, a procedure, a lemma or an axiom.
pub struct Verified {
    pub theorem: Result<Theorem, Rejection>,
    /// Its judgement, without annotations, if it could be read.
    pub conclusion: Option<Term>,
    /// What was put to the kernel. A program with a hole has none.
    pub derivation: Option<Derivation>,
    pub program: Option<Program>,
    /// The parser's warnings, and the holes that it met.
    pub remarks: Vec<Fault>,
    /// Where the axiom is, if with it the axioms are contradictory.
    pub contradiction: Option<Span>,
}

impl Verified {
    /// The result of an attempt, which notes its other findings as it goes.
    pub(super) fn by(attempt: impl FnOnce(&mut Verified) -> Result<Theorem, Rejection>) -> Verified {
        let (theorem, remarks) = (Err(Rejection::Hole), Vec::new());
        let mut it =
            Verified { theorem, conclusion: None, derivation: None, program: None, remarks, contradiction: None };
        it.theorem = attempt(&mut it);
        it
    }
}

/// The triple that a program is to prove, and what its annotations need beside that.
pub(super) struct Claim {
    /// The precondition, with what a rule or `old` adds to it. `None` is a hole.
    pub before: Option<Term>,
    /// An equation `x = old(x)` for each old value that only annotations use.
    pub ghosts: Vec<Term>,
    /// Facts to carry through the program, as far as they hold.
    pub throughout: Vec<Term>,
}

impl Verifier<'_> {
    /// Checks the annotated program in `body`. Faults of the whole are placed at `name`.
    pub fn program(&mut self, name: Span, body: Span) -> Verified {
        Verified::by(|verified| {
            let mut triple = self.read_program(name, body, &mut verified.remarks)?;
            if let Some(measure) = &triple.measure {
                let fault = Fault::error(Code::Annotation, measure.span, "only a procedure has a measure here");
                return Err(fault.help("a loop has its `variant` after its guard").into());
            }
            let ends = [triple.before, triple.after].map(|end| end.assertion.map(|written| written.term));
            let written = [ends[0].unwrap_or(Term::TRUE), triple.body.term, ends[1].unwrap_or(Term::TRUE)];
            let judgement = self.make(if triple.total { Total } else { Partial }, &written);
            let judgement = self.with_old_values(judgement);
            verified.conclusion = ends[0].and(ends[1]).map(|_| judgement);
            let mut olds = OldValues::default();
            triple.map(&mut |phrase| olds.resolve(self, phrase));
            let ghosts = self.ghosts(&mut triple, olds, judgement);
            let claim =
                Claim { before: ends[0].map(|_| self.terms.args(judgement)[0]), ghosts, throughout: Vec::new() };
            let phrases = phrases(&mut triple);
            let program = Elaborator::new(self, triple.total, &phrases, &mut verified.remarks).whole(&triple)?;
            self.prove(program, claim, verified, |_, proved| Ok(proved.step))
        })
    }

    pub(super) fn read_program(
        &mut self,
        name: Span,
        body: Span,
        remarks: &mut Vec<Fault>,
    ) -> Result<Triple, Rejection> {
        self.require(&NEEDED, "annotated programs", name)?;
        let operators = self.prover.operators();
        let partial = operators.ctor(Partial).expect("a required operator");
        let (triples, describe, source) =
            ([partial, operators.ctor(Total).unwrap_or(partial)], self.describe, self.source);
        let triple = text::read(&mut self.reader(), describe, source, body, name, triples, remarks)
            .map_err(Rejection::Unreadable)?;
        if triple.total {
            self.require(&[Total], "total correctness", triple.before.span)?;
        }
        Ok(triple)
    }

    /// The equations for the old values that the annotations use, and that the precondition of `judgement` does not give.
    pub(super) fn ghosts(&mut self, triple: &mut Triple, olds: OldValues, judgement: Term) -> Vec<Term> {
        let (given, mut ghosts) = (self.conjuncts(self.terms.args(judgement)[0]), Vec::new());
        for variable in olds.variables {
            let old = self.old(variable);
            if given
                .iter()
                .any(|&it| matches!(self.split(it), Some((Equal | Iff, sides)) if sides[..] == [variable, old]))
            {
                continue;
            }
            // The contract of a procedure that is called may have the same name in it.
            let is_taken = self.terms.is_free(old, judgement) != Ok(false);
            let own = if is_taken { self.terms.fresh(old, &[judgement]) } else { old };
            let renaming = Store::from_iter([(old, own)]);
            triple.map(&mut |phrase| {
                if self.is_of(PhraseKind::Command, phrase) { phrase } else { self.substitute(phrase, &renaming) }
            });
            ghosts.push(self.make(Equal, &[variable, own]));
        }
        ghosts
    }

    /// The kernel's theorem for the item's conclusion. `finish` adds any steps that lead there from the program's triple.
    pub(super) fn prove(
        &mut self,
        program: Program,
        claim: Claim,
        verified: &mut Verified,
        finish: impl FnOnce(&mut Builder, Proved) -> Result<u32, Unfit>,
    ) -> Result<Theorem, Rejection> {
        let program = verified.program.insert(program);
        if let Some((before, written)) = claim.before.zip(program.points[0].assertion) {
            let written = self.conjuncts(written);
            let added = self.conjuncts(before).into_iter().filter(|conjunct| !written.contains(conjunct));
            program.points[0].carried = added.chain(claim.ghosts.iter().copied()).collect();
        }
        self.borrow_invariants(program, &mut verified.remarks);
        verified.remarks.extend(self.wrong_justifications(program));
        self.propagate_variants(program, claim.throughout);
        self.record_obligations(program);
        let (conclusion, before) =
            verified.conclusion.zip(claim.before).filter(|_| !program.has_hole()).ok_or(Rejection::Hole)?;
        let mut builder = Builder::new(&mut self.cx, program.triple());
        builder
            .program(program, before, &claim.ghosts)
            .and_then(|proved| finish(&mut builder, proved))
            .map_err(Rejection::NoRule)?;
        let derivation = verified.derivation.insert(builder.derivation);
        self.check(derivation, conclusion).map_err(Rejection::Refused)
    }

    /// Gives each obligation to the prover's record, if it keeps one.
    fn record_obligations(&mut self, program: &Program) {
        if self.prover.is_recording() {
            for obligation in self.obligations(program) {
                let title = format!("line {}: {}", self.source.line(obligation.place.start), obligation.name(program));
                let goal = self.goal(&obligation.flow, obligation.claim);
                self.cx.prover.record(self.cx.terms, &mut self.typing, goal, &title);
            }
        }
    }

    /// The kernel's theorem for `conclusion`. Its questions are left out of the record, which has
    /// the same obligations under their names.
    pub(super) fn check(&mut self, derivation: &Derivation, conclusion: Term) -> Result<Theorem, Unfit> {
        let record = self.prover.swap_record(None);
        let checked = self.kernel().check(derivation);
        self.prover.swap_record(record);
        let theorem = checked.map_err(|(step, failure)| (derivation.steps[step].judgement, failure))?;
        self.kernel().restate(theorem, conclusion).map_err(|failure| (conclusion, failure))
    }
}

/// Every term of a program and its annotations.
pub(super) fn phrases(triple: &mut Triple) -> Vec<Term> {
    let mut all = Vec::new();
    triple.map(&mut |phrase| {
        all.push(phrase);
        phrase
    });
    all
}
