//! Reads the formulas of properties, and checks that each has a meaning.

use crate::base::diagnostic::{Code, Diagnostic, Fault, quoted};
use crate::base::source::Source;
use crate::explain;
use crate::kernel::language::{Expr, Form, Formula, Language, Property, Statement, Test};
use crate::kernel::term::{Head, Term, Terms};
use crate::prove::refute::Properties;
use crate::syntax::definition::read_statement;
use crate::syntax::phrase::{Parser, Reader, Vocabulary};

/// The formulas of the properties that a statement mentions, and of those that these do.
pub fn needed<'l>(
    language: &'l Language,
    reader: Reader,
    statement: &Statement,
) -> Result<Properties, (&'l Form, Fault)> {
    let (mut all, mut pending) = (Properties::default(), statement.formula.phrases());
    while let Some(phrase) = pending.pop() {
        if let Some(form @ Form { property: Some(property), .. }) = language.form(reader.terms, phrase)
            && !all.contains_key(&form.ctor)
        {
            let own = read(language, reader.parser, reader.terms, form, property).map_err(|fault| (form, fault))?;
            pending.extend(own.formula.phrases());
            all.insert(form.ctor, own);
        }
    }
    Ok(all)
}

/// The mistakes in the properties of the files that are `wanted`.
pub fn mistakes(language: &Language, parser: &mut Parser, wanted: impl Fn(&Source) -> bool) -> Vec<Diagnostic> {
    let mut mistakes = Vec::new();
    for form in &language.forms {
        if let Some(property) = &form.property
            && let source = &language.sources[property.formula.0]
            && wanted(source)
            && let Err(fault) = read(language, parser, &mut language.terms.clone(), form, property)
        {
            mistakes.push(fault.place(source).in_file(source.name()));
        }
    }
    mistakes
}

fn read(
    language: &Language,
    parser: &mut Parser,
    terms: &mut Terms,
    form: &Form,
    property: &Property,
) -> Result<Statement, Fault> {
    let (file, span) = property.formula;
    let parameters: Vec<_> =
        property.parameters.iter().zip(&form.arguments).map(|(name, own)| (name.as_str(), own.0)).collect();
    let reader =
        Reader { grammar: &language.grammar, parser, terms, vocabulary: &Vocabulary::closed(), unknowns: false };
    let text = language.sources[file].with_long_arrows(span);
    let statement = read_statement(language, reader, explain::misread, &text, &parameters, &Vec::new())
        .map_err(|fault| fault.shifted(span.start))?;
    let refusal = |message: String| Fault::error(Code::DefinitionCondition, span, message);
    if let Some(free) = statement.formula.free_variables(terms).into_iter().find(|&own| own >= parameters.len()) {
        let message = format!("`{}` is not an argument of this property", statement.variables[free].name);
        return Err(refusal(message).help("bind it with `forall` or `exists`"));
    }
    let mut mentioned = statement.formula.phrases().into_iter().filter_map(|phrase| language.form(terms, phrase));
    let is_later = |other: &Property| (other.formula.0, other.formula.1.start) > (file, span.start);
    if let Some(later) = mentioned.find(|other| other.property.as_ref().is_some_and(is_later)) {
        return Err(refusal(format!("this mentions {}, which is a later property", quoted(&later.name))));
    }
    let descends =
        |argument| descends(terms, Head::App(form.ctor), argument, &statement.formula, vec![(argument, false)]);
    if !(0..parameters.len().max(1)).any(descends) {
        return Err(refusal("this property mentions itself, and no one argument always gets smaller".to_owned()).help(
            "take the argument apart with an equation, as in `exists T1, T2. T = T1 → T2 and …`, and use a part",
        ));
    }
    Ok(statement)
}

/// Whether every mention of `property` has a strict part of the argument at this place. `parts` holds the variables
/// that are known to be parts of it, and whether each is a strict one.
fn descends(terms: &Terms, property: Head, argument: usize, formula: &Formula, mut parts: Vec<(usize, bool)>) -> bool {
    match formula {
        Formula::Judgement(own) if terms.head(*own) == property => {
            let head = terms.args(*own).get(argument).map(|&own| terms.head(own));
            return matches!(head, Some(Head::Var(variable, _)) if parts.contains(&(variable as usize, true)));
        }
        Formula::Forall(bound, _) | Formula::Exists(bound, _) => parts.retain(|(own, _)| !bound.contains(own)),
        Formula::And(_) => add_parts(terms, formula, &mut parts),
        Formula::Implies(sides) => add_parts(terms, &sides[0], &mut parts),
        _ => {}
    }
    formula.parts().iter().all(|part| descends(terms, property, argument, part, parts.clone()))
}

/// Adds the variables that the formula's equations show to be parts of those that are known.
fn add_parts(terms: &Terms, formula: &Formula, parts: &mut Vec<(usize, bool)>) {
    let mut add = |whole: Term, pattern: Term| {
        if let Head::Var(variable, _) = terms.head(whole)
            && let Some(&(_, is_strict)) = parts.iter().find(|(own, _)| *own == variable as usize)
            && !terms.is_computed(pattern)
        {
            parts.extend(terms.variables(pattern).map(|own| (own, is_strict || !terms.is_opaque(pattern))));
        }
    };
    match formula {
        Formula::Condition(condition) => {
            if let Test::Matches(left, Expr::Phrase(right)) = condition.test {
                add(left, right);
                add(right, left);
            }
        }
        Formula::And(all) => all.iter().for_each(|own| add_parts(terms, own, parts)),
        _ => {}
    }
}
