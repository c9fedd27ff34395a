//! Side conditions in words.

use super::Explainer;
use crate::base::diagnostic::{Code, Fault, listed};
use crate::base::source::Span;
use crate::kernel::language::{Expr, RuleId, Test, Variable};
use crate::kernel::term::{Doubt, Head, Term};
use crate::kernel::{Bindings, Failure};
use crate::prove::search::Gap;
use crate::syntax::words;

impl Explainer<'_> {
    /// Why a side condition fails, and perhaps a line of help.
    pub(super) fn why(
        &mut self,
        id: RuleId,
        at: usize,
        bindings: &Bindings,
        failure: &Failure,
    ) -> (String, Option<String>) {
        let rule = self.language.rule(id);
        let condition = &rule.conditions[at];
        if let (Some(message), Failure::False | Failure::Mismatch { .. } | Failure::NoEntry { .. }) =
            (&condition.message, failure)
        {
            return (self.filled(message, &rule.variables, bindings), None);
        }
        if let (&Test::Generalises(scheme, phrase, context), Failure::False) = (&condition.test, failure) {
            let parts = [scheme, phrase, context].map(|part| bindings.build(self.terms, part).unwrap_or(part));
            return self.overgeneralised(parts);
        }
        let values = self.values(&condition.text, &rule.variables, bindings);
        match *failure {
            Failure::False | Failure::Mismatch { .. } => {
                let gave = self
                    .call_result(&condition.test, &rule.variables, bindings)
                    .map(|result| format!(", but {result}"));
                (format!("it needs `{}`{}", condition.text, gave.unwrap_or_default()), values)
            }
            _ => (self.failure(failure), None),
        }
    }

    /// What the call in a condition `PATTERN = CALL` gives.
    fn call_result(&mut self, test: &Test, variables: &[Variable], bindings: &Bindings) -> Option<String> {
        let Test::Matches(_, call @ Expr::Call(function, operands)) = test else { return None };
        let result = self.kernel().evaluate(call, bindings).ok()?;
        let printer = self.printer().with_variables(variables);
        let shown =
            |operand: &Expr| if let Expr::Phrase(phrase) = *operand { printer.brief(phrase) } else { "…".to_owned() };
        let call = self.language.functions[*function].call(&operands.iter().map(shown).collect::<Vec<_>>());
        Some(format!("`{call}` is {}", self.quote(result)))
    }

    /// Why a scheme does not generalise a phrase in a context.
    fn overgeneralised(&mut self, [scheme, phrase, context]: [Term; 3]) -> (String, Option<String>) {
        let reason = format!("{} does not generalise {}", self.quote(scheme), self.quote(phrase));
        if self.kernel().test(&Test::Generalises(scheme, phrase, Term::NIL), &mut Bindings::new(0)).is_err() {
            let help = "generalising only binds names: each in all its places or in none, and no two as one";
            return (reason, Some(help.to_owned()));
        }
        let mut names = self.terms.free_names(phrase).unwrap_or_default().into_iter();
        let held = names.find(|&name| {
            self.terms.is_free(name, scheme) == Ok(false) && self.terms.is_free(name, context) == Ok(true)
        });
        (
            reason,
            held.map(|name| format!("{} is free in {}, so it cannot be bound", self.quote(name), self.quote(context))),
        )
    }

    /// A failure that is the same whichever condition it is in.
    pub(super) fn failure(&mut self, failure: &Failure) -> String {
        match *failure {
            Failure::NoEntry { map, key } => format!("{} has no entry for {}", self.quote(map), self.quote(key)),
            Failure::Meaningless(value) => format!("a side condition cannot be worked out for {}", self.quote(value)),
            Failure::Undefined { function, ref arguments, equation } => {
                let function = &self.language.functions[function];
                if let Some((equation, Err(message))) =
                    equation.map(|at| &function.equations[at]).map(|e| (e, &e.result))
                {
                    let mut bindings = Bindings::new(equation.variables.len());
                    for (&pattern, &argument) in equation.patterns.iter().zip(arguments) {
                        _ = bindings.bind(self.terms, pattern, argument);
                    }
                    _ = bindings.finish(self.terms);
                    return self.filled(message, &equation.variables, &bindings);
                }
                let arguments: Vec<String> = arguments.iter().map(|&argument| self.printer().brief(argument)).collect();
                format!("`{}` has no value", function.call(&arguments))
            }
            Failure::Forbidden { phrase, .. } => format!("{} is not allowed", self.quote(phrase)),
            Failure::Refuted(assertion) => format!("{} is not always true", self.quote(assertion)),
            Failure::Doubt(Doubt::Arbitrary(phrase)) => format!("it depends on the arbitrary {}", self.quote(phrase)),
            _ => "its side conditions do not hold".to_owned(),
        }
    }

    /// An instructor's message, with a value for each `{x}`.
    pub(super) fn filled(&self, message: &str, variables: &[Variable], bindings: &Bindings) -> String {
        let mut pieces = message.split('{');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            match piece.split_once('}').and_then(|(name, rest)| Some((value(name, variables, bindings)?, rest))) {
                Some((value, rest)) => text + &self.printer().brief(value) + rest,
                None => text + "{" + piece,
            }
        })
    }

    /// The values of the metavariables in a text.
    fn values(&self, text: &str, variables: &[Variable], bindings: &Bindings) -> Option<String> {
        let mut known: Vec<String> = Vec::new();
        for (_, word) in words(text) {
            let shown = value(word, variables, bindings).map(|value| format!("`{word}` is {}", self.quote(value)));
            known.extend(shown.filter(|shown| !known.contains(shown) && *shown != format!("`{word}` is `{word}`")));
        }
        (!known.is_empty()).then(|| format!("here {}", listed(&known, "and")))
    }

    /// How a condition `x = EXPRESSION` gets its value: `3 + 3 = 6`.
    pub(super) fn working(&mut self, id: RuleId, at: usize, bindings: &Bindings) -> Option<String> {
        let rule = self.language.rule(id);
        let (Test::Matches(_, expr), text) = (&rule.conditions[at].test, &rule.conditions[at].text) else {
            return None;
        };
        let result = self.kernel().evaluate(expr, bindings).ok()?;
        let formula = if matches!(expr, Expr::Phrase(_)) || rule.variables.iter().any(|own| own.name == *text) {
            text.as_str()
        } else {
            text.split_once('=')?.1.trim()
        };
        let is_atom = |value: Term| self.terms.args(value).is_empty() && self.terms.head(value) != Head::Map;
        let (mut shown, mut done) = (String::new(), 0);
        for (start, word) in words(formula) {
            match value(word, &rule.variables, bindings) {
                Some(value) if is_atom(value) && !matches!(expr, Expr::Phrase(_)) => {
                    shown += &formula[done..start];
                    shown += &self.printer().brief(value);
                    done = start + word.len();
                }
                Some(_) => {
                    return Some(format!(
                        "that is `{formula}`, and {}",
                        self.values(formula, &rule.variables, bindings)?
                    ));
                }
                None => {}
            }
        }
        let shown = shown + &formula[done..];
        let bare =
            shown.strip_prefix('(').and_then(|s| s.strip_suffix(')')).filter(|s| !s.contains('(')).unwrap_or(&shown);
        let verb = if self.terms.head(result) == Head::Int { "=" } else { "is" };
        Some(format!("{bare} {verb} {}", self.printer().brief(result)))
    }

    /// The fault for a `question` whose answer depends on an arbitrary phrase.
    pub fn arbitrary(&self, span: Span, question: &str, phrase: Term) -> Fault {
        let given = self.terms.parts(phrase).find(|&part| self.terms.is_opaque(part)).unwrap_or(phrase);
        Fault::error(Code::Arbitrary, span, format!("{question} depends on what {} is", self.quote(given)))
            .help("nothing is known of an arbitrary phrase, not even that it differs from another")
    }

    /// The warning for a `subject` that the checker ran out of budget on.
    pub fn undecided(&mut self, span: Span, subject: &str, gap: &Gap) -> Fault {
        let warning = |reason: &str| Fault::warning(Code::Undecided, span, format!("{subject} is undecided: {reason}"));
        match *gap {
            Gap::Kernel(Failure::Unsettled(assertion)) => match self.implication(span, assertion) {
                // It is false for some values of its arbitrary parts, and may be true for others.
                fault if fault.code == Code::FalseImplication && self.terms.is_open(assertion) => {
                    self.arbitrary(span, "whether a rule applies", assertion)
                }
                fault => fault,
            },
            Gap::Kernel(ref failure) if !failure.is_undecided() => {
                warning("the kernel does not accept what the search found").help("write the derivation out")
            }
            Gap::Kernel(_) => warning("its side conditions take too much work").help("`--fuel` raises the budget"),
            Gap::Budget => warning("the search ran out of budget").help("`--budget` raises it"),
            Gap::Guess(goal) => {
                warning("the search would have to guess").help(format!("write out the step for {}", self.quote(goal)))
            }
        }
    }
}

fn value(name: &str, variables: &[Variable], bindings: &Bindings) -> Option<Term> {
    *bindings.values.get(variables.iter().position(|variable| variable.name == name)?)?
}
