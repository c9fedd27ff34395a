//! The values of calls, of arithmetic and of tests.

use super::Laws;
use crate::kernel::language::{Equation, Op};
use crate::kernel::logic::{Kinds, List, Node, Symbol};
use crate::kernel::rules::calculate;

/// An equation as nodes.
struct Clause {
    variables: List,
    patterns: List,
    result: Option<Node>,
}

impl Laws<'_> {
    fn equation(&self, equation: &Equation) -> Option<Clause> {
        let terms = &self.language.terms;
        let mut translator = self.translator(terms, &equation.variables);
        let numbers: indexmap::IndexSet<usize> =
            equation.patterns.iter().flat_map(|&own| terms.variables(own)).collect();
        let variables = translator.bind(numbers, Kinds::NONE);
        let patterns = equation.patterns.iter().map(|&own| translator.phrase(own)).collect::<Option<_>>()?;
        let result = match &equation.result {
            Ok(result) => Some(translator.expression(result)?),
            Err(_) => None,
        };
        Some(Clause { variables, patterns, result })
    }

    /// A stable function gives the same for every spelling of a binder. So a pattern that is nothing but a binder over
    /// variables of its own may take an argument as it is spelt.
    fn as_spelt(&self, mut clause: Clause, arguments: &[Node]) -> Clause {
        let n = &self.nodes;
        for (at, &argument) in arguments.iter().enumerate() {
            let pattern = clause.patterns[at];
            let values: Vec<(Node, Node)> = n.args(pattern).into_iter().zip(n.args(argument)).collect();
            let is_own =
                |variable: Node| clause.patterns.iter().filter(|&&own| n.loose(own).contains(&variable)).count() == 1;
            let fits = |&(variable, value): &(Node, Node)| {
                clause.variables.contains(&variable) && is_own(variable) && n.kinds(value).has(n.kinds(variable))
            };
            if self.binder(pattern).is_some()
                && n.symbol(pattern) == n.symbol(argument)
                && n.loose(pattern).len() == values.len()
                && values.iter().all(fits)
            {
                clause.variables.retain(|own| values.iter().all(|value| value.0 != *own));
                (clause.patterns[at], clause.result) = (argument, clause.result.map(|own| n.substitute(own, &values)));
            }
        }
        clause
    }

    /// A disjunction with a part for each equation, which is the first to match, and one for none. A call that never
    /// ends has no value, and then neither has the right side, so the two are equal only if one has a value.
    pub(super) fn call(&self, function: usize, arguments: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let call = n.make(Symbol::Call(function), arguments);
        let (mut cases, mut misses, has_value) = (List::new(), List::new(), n.is(call, Kinds::VALUE));
        for equation in self.stable[function].then_some(&self.language.functions[function].equations)? {
            let Clause { variables, patterns, result } = self.as_spelt(self.equation(equation)?, arguments);
            let matches = n.and(arguments.iter().zip(patterns).map(|(&argument, pattern)| n.same(argument, pattern)));
            let value = result.map_or(!has_value, |result| {
                let same = n.same(call, result);
                n.and([n.implies(has_value, same), n.implies(n.is(result, Kinds::VALUE), same)])
            });
            cases.push(n.exists(&variables, n.and([matches, n.and(misses.clone()), value])));
            misses.push(!n.exists(&variables, matches));
        }
        cases.push(n.and([!has_value, n.and(misses)]));
        Some(n.make(Symbol::Or, &cases))
    }

    pub(super) fn calculation(&self, op: Op, operands: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let term = n.op(op, operands);
        let is = |value: bool| n.iff(n.same(term, n.truth(value)), n.gives(term, value));
        Some(match (op, operands) {
            (Op::Less | Op::AtMost | Op::Equal, _) => n.and([is(true), is(false)]),
            (Op::If, &[test, a, b]) => {
                let branch = |value: bool, own: Node| n.and([n.gives(test, value), n.same(term, own)]);
                n.or([branch(true, a), branch(false, b), n.and([!n.is(test, Kinds::TRUTH), !n.is(term, Kinds::VALUE)])])
            }
            (_, &[a, b]) if op.is_arithmetic() => {
                match n.integer(a).zip(n.integer(b)).and_then(|(a, b)| calculate(op, a, b)) {
                    Some(value) => n.same(term, n.int(value)),
                    None if matches!(op, Op::Divide | Op::Remainder) => {
                        let is_proper = n.and([n.is(a, Kinds::INTEGER), n.is(b, Kinds::INTEGER), !n.same(b, n.int(0))]);
                        n.iff(n.is(term, Kinds::VALUE), is_proper)
                    }
                    None => Node::TRUE,
                }
            }
            _ => return None,
        })
    }
}
