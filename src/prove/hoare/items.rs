//! `function`, `predicate`, `lemma` and `axiom`.

use super::derive::Builder;
use super::evidence::{advice, shown};
use super::phrases::PhraseKind;
use super::program::Written;
use super::scan::Cursor;
use super::{Verified, Verifier};
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::term::{Head, Term};
use crate::solver::{Decision, Endless, Function, Misuse, Operator, Reason, Refusal, Sort as Type};
use crate::syntax::phrase::taken;
use crate::syntax::{is_word, words};

/// What it takes to state a fact and to say why it is false.
const LOGIC: [Operator; 5] = [Operator::Add, Operator::And, Operator::Implies, Operator::Not, Operator::Valid];

/// Functions and predicates.
impl Verifier<'_> {
    /// Defines the function or predicate in `body`. If that fails, every later call of it is an error.
    pub fn function(&mut self, keyword: Span, body: Span, is_predicate: bool) -> Result<(), Fault> {
        self.require(&[&LOGIC[..], &[Operator::Call]].concat(), "functions or predicates", keyword)?;
        let mut cursor = Cursor::new(self.source, body);
        if !is_word(cursor.peek()) || cursor.peek().starts_with(|c: char| c.is_ascii_digit()) {
            let keyword_text = self.source.slice(keyword);
            return Err(Fault::error(Code::Syntax, keyword, format!("`{keyword_text}` needs a name after it"))
                .help(format!("for example, `{keyword_text} f(x, a[]) = …`")));
        }
        let name = cursor.advance();
        let defined = self.define(name, cursor, is_predicate);
        defined.inspect_err(|_| self.prover.refuse(self.source.slice(name)))
    }

    fn define(&mut self, place: Span, mut cursor: Cursor<'_>, is_predicate: bool) -> Result<(), Fault> {
        let name = self.source.slice(place);
        if self.parser.is_keyword(name) || self.vocabulary.get(self.terms.symbol(name)).is_some() {
            return Err(Fault::error(Code::Duplicate, place, format!("`{name}` means something else already")));
        }
        let parameters = self.parameters(&mut cursor)?;
        if !(cursor.eat(":=") || is_predicate && cursor.eat("⇔")) {
            cursor.expect("=")?;
        }
        let (body, measure) = self.split_at_word(cursor.rest(), "decreases");
        let (kind, result) =
            if is_predicate { (PhraseKind::Assertion, Type::Bool) } else { (PhraseKind::Expression, Type::Int) };
        let written = self.read(body, kind).map_err(|fault| {
            let (other, advice) = match is_predicate {
                true => (PhraseKind::Expression, "this is a number: define it with `function`"),
                false => (PhraseKind::Assertion, "this is an assertion: define it with `predicate`"),
            };
            fault.hints(self.read(body, other).is_ok().then(|| advice.into()))
        })?;
        let measure = measure.map(|span| self.read(span, PhraseKind::Expression)).transpose()?;
        self.uses_only(&parameters, written, kind)?;
        measure.map_or(Ok(()), |measure| self.uses_only(&parameters, measure, PhraseKind::Expression))?;

        let function =
            Function { name, parameters: &parameters, result, body: written.term, measure: measure.map(|it| it.term) };
        self.prover.define(self.terms, &function).map_err(|refusal| match refusal {
            Refusal::Misuse(misuse) => {
                let is_array = matches!(misuse, Misuse::Sort(_, Type::Int, Type::Array));
                let fault = self.misuse(measure.map_or(written.span, |measure| written.span.to(measure.span)), misuse);
                fault.hints(is_array.then(|| "a parameter that is an array is written `a[]`".into()))
            }
            Refusal::Endless(why) => self.endless(place, measure, why),
            Refusal::Taken { built_in } => {
                let how = if built_in { "is built in" } else { "is defined above" };
                Fault::error(Code::Duplicate, place, format!("`{name}` {how}, and this is another function"))
                    .help("give it another name, or leave it out")
            }
        })
    }

    /// `(x, a[])`
    fn parameters(&mut self, cursor: &mut Cursor<'_>) -> Result<Vec<(Term, Type)>, Fault> {
        let mut parameters: Vec<(Term, Type)> = Vec::new();
        cursor.expect("(")?;
        while !cursor.eat(")") {
            if !parameters.is_empty() && !cursor.eat(",") {
                return Err(cursor.unexpected("`,` or `)`"));
            }
            let read = self.read(cursor.place(), PhraseKind::Expression).ok().filter(|_| is_word(cursor.peek()));
            let Some(name) = read.filter(|name| matches!(self.terms.head(name.term), Head::Name(..))) else {
                let word = cursor.peek();
                if self.vocabulary.get(self.terms.symbol(word)).is_some() {
                    return Err(taken(cursor.place(), word));
                }
                return Err(cursor.unexpected("a variable"));
            };
            if parameters.iter().any(|&(earlier, _)| earlier == name.term) {
                let message = format!("there are two parameters called {}", self.quote(name.term));
                return Err(Fault::error(Code::Duplicate, name.span, message));
            }
            cursor.advance();
            let sort = if cursor.eat("[") { cursor.expect("]").map(|_| Type::Array)? } else { Type::Int };
            parameters.push((name.term, sort));
        }
        Ok(parameters)
    }

    fn uses_only(&mut self, parameters: &[(Term, Type)], phrase: Written, kind: PhraseKind) -> Result<(), Fault> {
        let is_parameter = |variable: &Term| parameters.iter().any(|(parameter, _)| parameter == variable);
        let Some(stray) = self.variables(phrase.term).into_iter().find(|variable| !is_parameter(variable)) else {
            return Ok(());
        };
        let place = self.locate(phrase.span, kind, stray).unwrap_or(phrase.span);
        Err(Fault::error(Code::Declaration, place, format!("{} is not one of the parameters", self.quote(stray)))
            .help("a function cannot read a program's variables: add it to the parameters"))
    }

    fn endless(&mut self, place: Span, measure: Option<Written>, why: Endless) -> Fault {
        let name = self.source.slice(place);
        let error = |message: String| Fault::error(Code::Termination, measure.map_or(place, |it| it.span), message);
        match why {
            Endless::NoMeasure => error(format!("`{name}` may call itself for ever"))
                .help("it must end for all integers, so stop at `n <= 0` rather than at `n = 0`")
                .help("if it does end, write `decreases e` after it: a number that falls at each call and is not negative"),
            Endless::Circular => error(format!("the measure of `{name}` may not call `{name}`")),
            Endless::Rises(state) => {
                let values = self.values(&state);
                let mut fault = error(format!("this measure does not show that `{name}` ends"))
                    .help(format!("for {} there is a call at which it is negative or does not fall", shown(&values)));
                fault.counterexample = Some(values);
                fault
            }
            Endless::Undecided(reason) => {
                error(format!("Z3 could not show that `{name}` ends")).help(advice(&reason))
            }
        }
    }

    /// What is before and after the last `word`, if the text has it.
    fn split_at_word(&self, span: Span, word: &str) -> (Span, Option<Span>) {
        let text = self.source.slice(span);
        match words(text).filter(|(_, found)| found.eq_ignore_ascii_case(word)).last() {
            Some((at, _)) => (self.source.span(&text[..at]), Some(self.source.span(&text[at + word.len()..]))),
            None => (span, None),
        }
    }
}

/// Lemmas and axioms.
impl Verifier<'_> {
    /// Checks the lemma in `body`, and keeps it for later questions if it is valid.
    pub fn lemma(&mut self, name: Span, body: Span) -> Verified {
        let mut verified = Verified::default();
        if let Err(fault) = self.prove(name, body, &mut verified) {
            verified.faults.push(fault);
        }
        verified
    }

    fn prove(&mut self, name: Span, body: Span, verified: &mut Verified) -> Result<(), Fault> {
        self.require(&LOGIC, "lemmas", name)?;
        let (body, method) = self.split_at_word(body, "by");
        let Written { term: statement, span } = self.statement(name, body)?;
        verified.conclusion = Some(self.make(Operator::Valid, &[statement]));
        verified.faults.extend(self.caret_for_and(Written { term: statement, span }, PhraseKind::Assertion));
        if let Some(hole) = method.filter(|&method| self.source.slice(method).trim() == "?") {
            return Err(Fault::warning(Code::Hole, hole, "this lemma is left open"));
        }
        let matrix = self.prover.operators().matrix(self.terms, statement);
        let induction = method.map(|method| self.induction(method, matrix)).transpose()?;
        self.prover.record(self.terms, &mut self.typing, statement, "the lemma");
        match self.prover.lemma(self.terms, statement, induction).map_err(|misuse| self.misuse(span, misuse))? {
            Decision::Valid => self.conclude(name, statement, verified),
            Decision::Refuted(state) => {
                Err(self.refuted(Fault::error(Code::FalseImplication, span, "this lemma is false"), matrix, &state))
            }
            Decision::Undecided(reason) => {
                let may_help = induction.is_none() && reason == Reason::Budget;
                let advice = may_help.then(|| "a fact about a recursive function may need `by induction n`".into());
                Err(self.undecided(span, "this lemma", statement, &reason).hints(advice))
            }
        }
    }

    /// The variable of `induction n`, or of `induction on n`.
    fn induction(&mut self, method: Span, statement: Term) -> Result<Term, Fault> {
        let text = self.source.slice(method).trim();
        let variable = match text.split_whitespace().collect::<Vec<_>>()[..] {
            [word, variable] | [word, "on", variable] if word.eq_ignore_ascii_case("induction") => variable,
            _ => return Err(Fault::error(Code::Syntax, self.source.span(text), "expected `by induction VARIABLE`")),
        };
        let Written { term, span } = self.read(self.source.span(variable), PhraseKind::Expression)?;
        if self.variables(statement).contains(&term) && self.typing.sort(term) == Type::Int {
            return Ok(term);
        }
        Err(Fault::error(Code::Type, span, format!("{} is not an integer variable of this lemma", quoted(variable))))
    }

    /// Takes the axiom in `body` on trust.
    pub fn axiom(&mut self, name: Span, body: Span) -> Verified {
        let mut verified = Verified::default();
        if let Err(fault) = self.trust(name, body, &mut verified) {
            verified.faults.push(fault);
        }
        verified
    }

    fn trust(&mut self, name: Span, body: Span, verified: &mut Verified) -> Result<(), Fault> {
        self.require(&LOGIC, "axioms", name)?;
        let Written { term: statement, span } = self.statement(name, body)?;
        let is_new = self.prover.axiom(self.terms, self.source.slice(name), statement);
        if is_new.map_err(|misuse| self.misuse(span, misuse))? && self.prover.is_contradictory() {
            let message = match self.prover.axioms().len() {
                1 => "this axiom is false, so anything follows from it",
                _ => "the axioms up to here are contradictory, so anything follows from them",
            };
            let warning = Fault::warning(Code::Unsatisfiable, span, message);
            verified.faults.push(warning.help("an axiom is taken to hold for all values of its variables"));
        }
        self.conclude(name, statement, verified)
    }

    fn statement(&mut self, name: Span, body: Span) -> Result<Written, Fault> {
        if self.source.slice(body).trim().is_empty() {
            return Err(Fault::error(Code::Syntax, name, "expected `:` and an assertion after this"));
        }
        self.read_typed(body, PhraseKind::Assertion)
    }

    /// Has the kernel conclude `⊨ statement`, which the prover now knows.
    fn conclude(&mut self, name: Span, statement: Term, verified: &mut Verified) -> Result<(), Fault> {
        let judgement = self.make(Operator::Valid, &[statement]);
        let mut builder = Builder::new(self, Operator::Partial);
        let derivation = builder.step(judgement, &[]).map(|_| builder.derivation);
        let derivation = derivation.map_err(|unfit| self.no_rule(name, unfit))?;
        let theorem = self.check(&derivation, judgement).map_err(|unfit| self.no_rule(name, unfit))?;
        (verified.theorem, verified.derivation) = (Some(theorem), Some(derivation));
        Ok(())
    }
}
