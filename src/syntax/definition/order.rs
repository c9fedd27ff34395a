//! The order in which a rule's side conditions are tried.

use super::Flaw;
use crate::base::diagnostic::Code;
use crate::kernel::language::{Condition, Test, Variable};
use crate::kernel::term::{Term, Terms};

/// The conditions, each after those that give its inputs their values.
pub fn in_order<'a>(
    terms: &Terms,
    variables: &[Variable],
    judgements: &[Term],
    mut pending: Vec<(Condition, &'a str)>,
) -> Result<Vec<Condition>, Flaw<'a>> {
    let mut known: Vec<usize> = judgements.iter().flat_map(|&judgement| terms.variables(judgement)).collect();
    let mut ordered = Vec::new();
    while !pending.is_empty() {
        let missing = |test: &Test| test.inputs(terms).into_iter().find(|input| !known.contains(input));
        // `a = b` between two phrases may give values to either.
        let ready = pending.iter().enumerate().find_map(|(at, (condition, _))| {
            let mut ways = [Some(condition.test.clone()), condition.test.turned(terms)].into_iter().flatten();
            Some((at, ways.find(|test| missing(test).is_none())?))
        });
        let Some((at, test)) = ready else {
            let (condition, written) = &pending[0];
            let name = missing(&condition.test).map_or("", |variable| &variables[variable].name);
            let flaw = Flaw::new(Code::DefinitionCondition, written, format!("nothing gives `{name}` a value"));
            return Err(flaw.help("it must be in one of the rule's judgements, or on the left of an `=`"));
        };
        if let Test::Matches(pattern, _) = test {
            known.extend(terms.variables(pattern));
        }
        ordered.push(Condition { test, ..pending.remove(at).0 });
    }
    Ok(ordered)
}
