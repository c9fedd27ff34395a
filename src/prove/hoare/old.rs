//! `old(x)`, which is a variable of that spelling: one that no command can assign, and that starts equal to `x`.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::assertions::Store;
use crate::kernel::term::{Head, Term, deeper};
use crate::prove::Context;
use crate::solver::{Operator, Sort as Type, Typing};

const OLD: &str = "old";

/// Replaces the calls of `old` in phrases, and notes the variables that are in them.
#[derive(Default)]
pub(super) struct OldValues {
    pub variables: IndexSet<Term>,
    done: FxHashMap<(Term, Vec<Term>), Term>,
}

impl OldValues {
    pub fn resolve(&mut self, cx: &mut Context, phrase: Term) -> Term {
        match cx.function_name(OLD) {
            Some(old) if !cx.prover.has_own_function(OLD) => self.replace(cx, phrase, old, &[]),
            _ => phrase,
        }
    }

    fn replace(&mut self, cx: &mut Context, phrase: Term, old: Term, bound: &[Term]) -> Term {
        if cx.terms.is_free(old, phrase) == Ok(false) || cx.terms.args(phrase).is_empty() {
            return phrase;
        } else if let Some(&done) = self.done.get(&(phrase, bound.to_vec())) {
            return done;
        }
        let call = cx.prover.operators().operands(cx.terms, Operator::Call, phrase).filter(|&[name, _]| name == old);
        let result = if let Some(&[argument]) = call.map(|[_, arguments]| cx.terms.unlist(arguments).1).as_deref() {
            let variables: Vec<Term> =
                cx.variables(argument).into_iter().filter(|name| !bound.contains(name)).collect();
            self.variables.extend(&variables);
            let store: Store = variables.into_iter().map(|variable| (variable, cx.old(variable))).collect();
            cx.substitute(argument, &store)
        } else {
            let inner = [bound, &cx.terms.bound_names(phrase).unwrap_or_default()].concat();
            let mut arguments = cx.terms.args_of(phrase);
            for argument in &mut arguments {
                *argument = deeper(|| self.replace(cx, *argument, old, &inner));
            }
            cx.terms.rebuild(phrase, &arguments)
        };
        self.done.insert((phrase, bound.to_vec()), result);
        result
    }
}

impl Context<'_> {
    /// The variable for another's value at the start.
    pub(super) fn old(&mut self, variable: Term) -> Term {
        let Head::Name(kind, symbol) = self.terms.head(variable) else { return variable };
        let spelling = format!("{OLD}({})", self.terms.spelling(symbol));
        Term::name(kind, self.terms.symbol(&spelling))
    }

    /// Each variable `old(x)` in a phrase, with its `x`.
    pub(super) fn old_values(&mut self, phrase: Term) -> Vec<(Term, Term)> {
        let mut pairs = Vec::new();
        for old in self.variables(phrase) {
            let spelling = self.printer().text(old);
            if let Some(name) = spelling.strip_prefix(OLD).and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')')) {
                pairs.push((old, self.variable(name)));
            }
        }
        pairs
    }

    /// What a triple that uses `old` stands for. Any other judgement stays as it is.
    pub fn with_old_values(&mut self, judgement: Term) -> Term {
        let mut olds = OldValues::default();
        let resolved = olds.resolve(self, judgement);
        let Some([mut before, command, after]) = self.triple(resolved) else { return judgement };
        let mut typing = Typing::default();
        for assertion in [before, after].into_iter().filter(|_| !olds.variables.is_empty()) {
            // One that is ill typed is reported later, at its place.
            _ = self.prover.check_sort(self.terms, &mut typing, assertion, Type::Bool);
        }
        for variable in olds.variables {
            let sides = [variable, self.old(variable)];
            let is_truth =
                sides.iter().any(|&side| typing.sort(side) == Type::Bool) && self.prover.operators().has(Operator::Iff);
            let equation = self.make(if is_truth { Operator::Iff } else { Operator::Equal }, &sides);
            before = self.all([before, equation]);
        }
        self.terms.rebuild(resolved, &[before, command, after])
    }
}
