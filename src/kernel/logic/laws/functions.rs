//! The values of calls, of arithmetic and of tests.

use super::Laws;
use crate::kernel::language::{Equation, Op};
use crate::kernel::logic::{Kinds, List, Node, Symbol};
use crate::kernel::rules::calculate;

/// An equation as nodes.
pub(super) struct Clause {
    variables: List,
    patterns: List,
    pub result: Option<Node>,
}

impl Laws<'_> {
    pub(super) fn equation(&self, equation: &Equation) -> Option<Clause> {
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

    /// A disjunction with a part for each equation, which is the first to match, and one for none. A call that never
    /// ends has no value, and then neither has the right side, so the two are equal only if one has a value.
    pub(super) fn call(&self, function: usize, arguments: &[Node]) -> Option<Node> {
        let n = &self.nodes;
        let call = n.make(Symbol::Call(function), arguments);
        let (mut cases, mut misses, has_value) = (List::new(), List::new(), n.is(call, Kinds::VALUE));
        for equation in self.stable[function].then_some(&self.language.functions[function].equations)? {
            let Clause { variables, patterns, result } = self.equation(equation)?;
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
