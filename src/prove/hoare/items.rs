//! `function`, `predicate`, `lemma` and `axiom`.

use super::assertions::PhraseKind;
use super::derive::Builder;
use super::rejection::Rejection;
use super::scan::Cursor;
use super::verifier::Verifier;
use super::verify::Verified;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::Theorem;
use crate::kernel::term::{Head, Term};
use crate::solver::{Decision, Function, Operator, Sort as Type};
use crate::syntax::phrase::Misreading;
use crate::syntax::program::Written;
use crate::syntax::{is_word, words};

/// What it takes to state a fact and to say why it is false.
const LOGIC: [Operator; 5] = [Operator::Add, Operator::And, Operator::Implies, Operator::Not, Operator::Valid];

/// Functions and predicates.
impl Verifier<'_> {
    /// Defines the function or predicate in `body`. If that fails, every later call of it is an error.
    pub fn function(&mut self, keyword: Span, body: Span, is_predicate: bool) -> Result<(), Rejection> {
        self.require(&[&LOGIC[..], &[Operator::Call]].concat(), "functions or predicates", keyword)?;
        let mut cursor = Cursor::new(self.source, body);
        if !is_word(cursor.peek()) || cursor.peek().starts_with(|c: char| c.is_ascii_digit()) {
            let keyword_text = self.source.slice(keyword);
            let fault = Fault::error(Code::Syntax, keyword, format!("`{keyword_text}` needs a name after it"));
            return Err(fault.help(format!("for example, `{keyword_text} f(x, a[]) = …`")).into());
        }
        let name = cursor.advance();
        let defined = self.define(name, cursor, is_predicate);
        defined.inspect_err(|_| self.cx.prover.refuse(self.source.slice(name)))
    }

    fn define(&mut self, place: Span, mut cursor: Cursor<'_>, is_predicate: bool) -> Result<(), Rejection> {
        let name = self.source.slice(place);
        if self.parser.is_keyword(name) || self.cx.vocabulary.get(self.cx.terms.symbol(name)).is_some() {
            return Err(Fault::error(Code::Duplicate, place, format!("`{name}` means something else already")).into());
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
        if let Some(measure) = measure {
            self.uses_only(&parameters, measure, PhraseKind::Expression)?;
        }

        let function =
            Function { name, parameters: &parameters, result, body: written.term, measure: measure.map(|it| it.term) };
        let (body, measure) = (written.span, measure.map(|it| it.span));
        let defined = self.cx.prover.define(self.cx.terms, &function);
        defined.map_err(|refusal| Rejection::Function { name: place, body, measure, refusal })
    }

    /// `(x, a[])`
    pub(super) fn parameters(&mut self, cursor: &mut Cursor<'_>) -> Result<Vec<(Term, Type)>, Fault> {
        let mut parameters: Vec<(Term, Type)> = Vec::new();
        cursor.expect("(")?;
        while !cursor.eat(")") {
            if !parameters.is_empty() && !cursor.eat(",") {
                return Err(cursor.unexpected("`,` or `)`"));
            }
            let name = self.parameter(cursor, &parameters)?;
            let mut sort = Type::Int;
            for indexed in [Type::Array, Type::Matrix] {
                if cursor.eat("[") {
                    sort = cursor.expect("]").map(|_| indexed)?;
                }
            }
            parameters.push((name, sort));
        }
        Ok(parameters)
    }

    /// A variable that is none of these.
    pub(super) fn parameter(&mut self, cursor: &mut Cursor<'_>, parameters: &[(Term, Type)]) -> Result<Term, Fault> {
        let read = self.read(cursor.place(), PhraseKind::Expression).ok().filter(|_| is_word(cursor.peek()));
        let Some(name) = read.filter(|name| matches!(self.terms.head(name.term), Head::Name(..))) else {
            let word = cursor.peek();
            if self.cx.vocabulary.get(self.cx.terms.symbol(word)).is_some() {
                let (describe, taken) = (self.describe, Misreading::Taken(Span::new(0, word.len())));
                return Err(describe(&mut self.reader(), taken, word, cursor.place().start));
            }
            return Err(cursor.unexpected("a variable"));
        };
        if parameters.iter().any(|&(earlier, _)| earlier == name.term) {
            let message = format!("there are two parameters called {}", self.quote(name.term));
            return Err(Fault::error(Code::Duplicate, name.span, message));
        }
        cursor.advance();
        Ok(name.term)
    }

    fn uses_only(&mut self, parameters: &[(Term, Type)], phrase: Written, kind: PhraseKind) -> Result<(), Fault> {
        let is_parameter = |variable: &Term| parameters.iter().any(|(parameter, _)| parameter == variable);
        let Some(free) = self.variables(phrase.term).into_iter().find(|variable| !is_parameter(variable)) else {
            return Ok(());
        };
        let place = self.locate(phrase.span, kind, free).unwrap_or(phrase.span);
        Err(Fault::error(Code::Declaration, place, format!("{} is not one of the parameters", self.quote(free)))
            .help("a function cannot read a program's variables: add it to the parameters"))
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
        Verified::by(|verified| {
            self.require(&LOGIC, "lemmas", name)?;
            let (body, method) = self.split_at_word(body, "by");
            let statement @ Written { term, span } = self.statement(name, body)?;
            verified.conclusion = Some(self.make(Operator::Valid, &[term]));
            self.annotations.push((span, PhraseKind::Assertion));
            if let Some(hole) = method.filter(|&method| self.source.slice(method).trim() == "?") {
                verified.remarks.push(Fault::warning(Code::Hole, hole, "this lemma is left open"));
                return Err(Rejection::Hole);
            }
            let matrix = self.prover.operators().matrix(self.terms, term);
            let induction = method.map(|method| self.induction(method, matrix)).transpose()?;
            self.cx.prover.record(self.cx.terms, &mut self.typing, term, "the lemma");
            match self.cx.prover.lemma(self.cx.terms, term, induction).map_err(|misuse| self.misuse(span, misuse))? {
                Decision::Valid => self.conclude(term, verified),
                Decision::Refuted(state) => Err(Rejection::FalseLemma(statement, state.into())),
                Decision::Undecided(reason) => {
                    Err(Rejection::UndecidedLemma { statement, reason, by_induction: induction.is_some() })
                }
            }
        })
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
        Verified::by(|verified| {
            self.require(&LOGIC, "axioms", name)?;
            let Written { term, span } = self.statement(name, body)?;
            let is_new = self.cx.prover.axiom(self.cx.terms, self.source.slice(name), term);
            if is_new.map_err(|misuse| self.misuse(span, misuse))? && self.prover.is_contradictory() {
                verified.contradiction = Some(span);
            }
            self.conclude(term, verified)
        })
    }

    fn statement(&mut self, name: Span, body: Span) -> Result<Written, Fault> {
        if self.source.slice(body).trim().is_empty() {
            return Err(Fault::error(Code::Syntax, name, "expected `:` and an assertion after this"));
        }
        self.read_typed(body, PhraseKind::Assertion)
    }

    /// Has the kernel conclude `⊨ statement`, which the prover now knows.
    fn conclude(&mut self, statement: Term, verified: &mut Verified) -> Result<Theorem, Rejection> {
        let judgement = self.make(Operator::Valid, &[statement]);
        let mut builder = Builder::new(&mut self.cx, Operator::Partial);
        builder.step(judgement, &[]).map_err(Rejection::NoRule)?;
        let derivation = verified.derivation.insert(builder.derivation);
        self.check(derivation, judgement).map_err(Rejection::NoRule)
    }
}
