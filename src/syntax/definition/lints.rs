//! Rules that can be read, but that would accept proofs which their author cannot have meant.
//!
//! A metavariable that is written once stands for any phrase. That is often right, so each check
//! here looks for two of them that were surely meant to be connected.

use super::Flaw;
use super::figures::Drawing;
use crate::base::diagnostic::Code;
use crate::kernel::language::{Class, Language, Rule};
use crate::kernel::term::Term;
use crate::syntax::words::words;

/// The names that mean something else after `by`.
const RESERVED: [&str; 3] = ["auto", "_", "?"];

pub fn check_names<'a>(drawing: &Drawing<'a>) -> Result<(), Flaw<'a>> {
    let is_unusable =
        |name: &str| RESERVED.iter().any(|own| own.eq_ignore_ascii_case(name)) || name.contains(['{', '}', ';']);
    match drawing.aliases.iter().copied().chain([drawing.name]).find(|name| is_unusable(name)) {
        Some(name) => Err(Flaw::new(Code::DefinitionName, name, format!("a rule cannot be called `{name}`"))
            .help("after `by`, `auto`, `_`, `?`, braces and `;` have their own meanings")),
        None => Ok(()),
    }
}

pub fn check_metavariables<'a>(language: &Language, rule: &Rule, drawing: &Drawing<'a>) -> Result<(), Flaw<'a>> {
    let terms = &language.terms;
    let mut mentions = vec![0; rule.variables.len()];
    let judgements = rule.premises.iter().chain([&rule.conclusion]);
    for &judgement in judgements {
        // A hidden premise relates its metavariables, as a condition does.
        let weight = if language.hidden(terms, judgement).is_some() { 2 } else { 1 };
        for variable in terms.variables(judgement) {
            mentions[variable] += weight;
        }
    }
    for condition in &rule.conditions {
        for variable in condition.test.variables(terms) {
            mentions[variable] += 2;
        }
    }
    // The metavariables of a judgement's results, or of its other parts, that are nowhere else.
    let loners = |judgement: Term, in_results: bool| -> Vec<usize> {
        let arguments = language.form(terms, judgement).map_or(&[][..], |form| &form.arguments);
        let has_results = arguments.iter().any(|&(_, computed)| computed);
        let parts = terms.args(judgement).iter().zip(arguments).filter(|(_, own)| has_results && own.1 == in_results);
        let variables = parts.flat_map(|(&part, _)| terms.variables(part));
        let is_once = |variable: &usize| written(drawing, &rule.variables[*variable].name).count() == 1;
        variables.filter(|&variable| mentions[variable] == 1).filter(is_once).collect()
    };
    let (name, sort) = (|at: usize| rule.variables[at].name.as_str(), |at: usize| rule.variables[at].sort);
    let flaw = |at: usize, message: String| {
        Flaw::new(Code::DefinitionName, written(drawing, name(at)).next().unwrap_or(drawing.name), message)
    };
    let subjects = loners(rule.conclusion, false);
    for stray in rule.premises.iter().flat_map(|&premise| loners(premise, false)) {
        if let Some(&other) = subjects.iter().find(|&&other| sort(other) == sort(stray)) {
            let (stray_name, other) = (name(stray), name(other));
            let help = format!("so is `{other}` in the conclusion: were they meant to be the same?");
            return Err(flaw(stray, format!("`{stray_name}` is in this premise and nowhere else")).help(help));
        }
    }
    let is_number =
        |at: &usize| matches!(language.grammar.sort(sort(*at)).classes[..], [Class::Natural | Class::Integer]);
    let found = rule.premises.iter().flat_map(|&premise| loners(premise, true));
    let unused = subjects.iter().copied().chain(found).find(is_number);
    match (loners(rule.conclusion, true).into_iter().find(is_number), unused) {
        (Some(result), Some(unused)) => {
            let (free, unused) = (name(result), name(unused));
            Err(flaw(result, format!("the result `{free}` could be any number, and `{unused}` is not used"))
                .help(format!("say what it is, as in `where {free} = {unused} + 1`"))
                .help(format!("if any number will do, write `where {free} = {free}`")))
        }
        _ => Ok(()),
    }
}

/// The places in a rule's judgements that have this word.
fn written<'a>(drawing: &Drawing<'a>, name: &str) -> impl Iterator<Item = &'a str> {
    let judgements = drawing.premises.iter().copied().chain([drawing.conclusion]);
    judgements.flat_map(words).map(|(_, word)| word).filter(move |&word| word == name)
}
