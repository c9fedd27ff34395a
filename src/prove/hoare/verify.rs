//! Takes a program from its text to the kernel's theorem.

use super::derive::Unfit;
use super::program::{Program, Written};
use super::verifier::Verifier;
use crate::base::diagnostic::Fault;
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::kernel::{Derivation, Theorem};
use crate::solver::{Reason, Refusal, State};

/// What became of a program, a lemma or an axiom.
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

/// Why an item has no theorem, or defines no function.
pub enum Rejection {
    /// It has an error of syntax or of type.
    Unreadable(Fault),
    /// A part of it is left open, which is among the remarks.
    Hole,
    /// No rule of the language gives a step that it needs.
    NoRule(Unfit),
    /// The kernel does not accept a step of its derivation.
    Refused(Unfit),
    FalseLemma(Written, Box<State>),
    UndecidedLemma {
        statement: Written,
        reason: Reason,
        by_induction: bool,
    },
    Function {
        name: Span,
        body: Span,
        measure: Option<Span>,
        refusal: Refusal,
    },
}

impl From<Fault> for Rejection {
    fn from(fault: Fault) -> Rejection {
        Rejection::Unreadable(fault)
    }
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

impl Verifier<'_> {
    /// Checks the annotated program in `body`. Faults of the whole are placed at `name`.
    pub fn program(&mut self, name: Span, body: Span) -> Verified {
        Verified::by(|verified| {
            let program = verified.program.insert(self.read_program(name, body, &mut verified.remarks)?);
            verified.conclusion = self.conclusion(program);
            self.propagate_variants(program);
            self.record_obligations(program);
            let conclusion = verified.conclusion.filter(|_| !program.has_hole()).ok_or(Rejection::Hole)?;
            let derivation = verified.derivation.insert(self.derive(program).map_err(Rejection::NoRule)?);
            self.check(derivation, conclusion).map_err(Rejection::Refused)
        })
    }

    /// Gives each obligation to the prover's record, if it keeps one.
    fn record_obligations(&mut self, program: &Program) {
        if self.prover.is_recording() {
            for obligation in self.obligations(program) {
                let line = self.source.line(obligation.place(program).start);
                let title = format!("line {line}: {}", obligation.name(program));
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
