//! Annotated programs, the items that support them, and what is special about Hoare trees.
//!
//! A program is turned into a derivation by the language's own rules, and the kernel checks that.
//! Only if it fails is the program cut into obligations, one for each way from an assertion to the
//! next, to find out which of them is false and why.

mod conseq;
mod derive;
mod diagnose;
mod evidence;
mod flow;
mod hints;
mod items;
mod parse;
mod phrases;
mod program;
mod scan;
mod variants;

pub(crate) use self::conseq::{Instance, Likeness};
use self::derive::Unfit;
pub(crate) use self::phrases::name_function;
use self::program::Program;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::language::Language;
use crate::kernel::term::{Doubt, Term, Terms};
use crate::kernel::{Derivation, Failure, Kernel, Theorem};
use crate::solver::{Operator, Prover, Typing, unreadable};
use crate::syntax::phrase::{Parser, Vocabulary};

/// All that it takes to read and check one item.
pub(crate) struct Verifier<'a> {
    pub source: &'a Source,
    pub language: &'a Language,
    pub parser: &'a mut Parser,
    pub terms: &'a mut Terms,
    pub vocabulary: &'a Vocabulary,
    pub prover: &'a mut Prover,
    /// The kernel's budget for side conditions.
    pub fuel: u64,
    /// The sorts of the item's phrases so far. It starts empty.
    pub typing: Typing,
    /// Whether messages spell symbols in ASCII.
    pub ascii: bool,
}

/// What became of a program, a lemma or an axiom.
#[derive(Debug, Default)]
pub(crate) struct Verified {
    /// Its judgement, without annotations, if it could be read.
    pub conclusion: Option<Term>,
    /// What was put to the kernel. A program with a hole has none.
    pub derivation: Option<Derivation>,
    pub theorem: Option<Theorem>,
    /// Where there is no theorem, one of these says why.
    pub faults: Vec<Fault>,
}

impl Verifier<'_> {
    /// Checks the annotated program in `body`. Faults of the whole are placed at `name`.
    pub fn program(&mut self, name: Span, body: Span) -> Verified {
        let mut verified = Verified::default();
        match self.read_program(name, body, &mut verified.faults) {
            Ok(program) => self.verify(program, name, &mut verified),
            Err(fault) => verified.faults.push(fault),
        }
        verified.faults.sort_by_key(|fault| fault.span.start);
        verified
    }

    fn verify(&mut self, mut program: Program, name: Span, verified: &mut Verified) {
        verified.conclusion = self.conclusion(&program);
        verified.faults.extend(self.impossible_assertions(&program));
        self.propagate_variants(&mut program);
        self.record_obligations(&program);
        let Some(conclusion) = verified.conclusion.filter(|_| !program.has_hole()) else {
            return verified.faults.extend(self.diagnose(&program));
        };
        let derivation = match self.derive(&program) {
            Ok(derivation) => derivation,
            Err(step) => return verified.faults.push(self.no_rule(name, step)),
        };
        match self.check(&derivation, conclusion) {
            Ok(theorem) => verified.theorem = Some(theorem),
            Err((judgement, failure)) => {
                let faults = self.diagnose(&program);
                let unexplained = faults.is_empty().then(|| match failure {
                    Failure::Refuted(assertion) | Failure::Unsettled(assertion) => self.implication(name, assertion),
                    _ => self.no_rule(name, (judgement, failure)),
                });
                verified.faults.extend(faults.into_iter().chain(unexplained));
            }
        }
        verified.derivation = Some(derivation);
    }

    /// The kernel's theorem for `conclusion`. Its questions are left out of the record, which has
    /// the same obligations under their names.
    fn check(&mut self, derivation: &Derivation, conclusion: Term) -> Result<Theorem, Unfit> {
        let record = self.prover.swap_record(None);
        let checked = self.kernel().check(derivation);
        self.prover.swap_record(record);
        let theorem = checked.map_err(|(step, failure)| (derivation.steps[step].judgement, failure))?;
        self.kernel().restate(theorem, conclusion).map_err(|failure| (conclusion, failure))
    }

    fn kernel(&mut self) -> Kernel<'_> {
        Kernel { language: self.language, terms: self.terms, oracle: self.prover, fuel: self.fuel }
    }

    fn no_rule(&self, name: Span, (judgement, failure): Unfit) -> Fault {
        if let Failure::Doubt(Doubt::Arbitrary(phrase)) = failure {
            return self.misuse(name, unreadable(self.terms, phrase));
        } else if failure.is_undecided() {
            return Fault::warning(Code::Undecided, name, "this program's assertions grow too large to check")
                .help("put an assertion in the middle of each long run of commands");
        }
        let message = format!("`{}` has no rule for a step that this program needs", self.language.name);
        Fault::error(Code::Annotation, name, message).help(format!("the step concludes {}", self.quote(judgement)))
    }

    /// A warning for a precondition or an invariant that no state satisfies.
    fn impossible_assertions(&mut self, program: &Program) -> Vec<Fault> {
        let mut warnings = Vec::new();
        for (at, point) in program.points.iter().enumerate() {
            let (what, consequence) = match &point.head {
                None if at == 0 => ("precondition", "the triple holds whatever the program does"),
                Some(_) if point.span != program.points[0].span => ("invariant", "the loop must never be reached"),
                _ => continue,
            };
            let never = point.assertion.map(|assertion| self.make(Operator::Not, &[assertion]));
            if never.is_some_and(|never| self.shows_quickly(never)) {
                let message = format!("no state satisfies this {what}");
                warnings
                    .push(Fault::warning(Code::Unsatisfiable, point.span, message).help(format!("so {consequence}")));
            }
        }
        warnings
    }

    fn shows_quickly(&mut self, assertion: Term) -> bool {
        self.prover.shows_quickly(self.terms, &mut self.typing, assertion)
    }
}
