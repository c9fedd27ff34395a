//! What search has found, as the items of a proof file.

use super::{Diagram, Style, Symbols, TooLarge, layout};
use crate::base::source::{MAX_BYTES, Source, Span};
use crate::check::{Scope, Solution};
use crate::explain::Explainer;
use crate::kernel::language::Transition;
use crate::kernel::term::Term;
use crate::prove::refute::Counterexample;
use crate::syntax::arrows;

/// One or more `proof` items, of which the last has this name.
pub fn proof(
    scope: &Scope,
    solution: &Solution,
    name: &str,
    style: Style,
    symbols: Symbols,
) -> Result<String, TooLarge> {
    let parts = Diagram::found(scope, &solution.derivation, name, symbols == Symbols::Ascii)?;
    Ok(remark(solution) + &layout::proofs(&parts, style, symbols))
}

/// A `trace` item, for a solution that is a step or a run of `relation`.
pub fn trace(
    scope: &mut Scope,
    solution: &Solution,
    relation: &Transition,
    name: &str,
    symbols: Symbols,
) -> Result<String, TooLarge> {
    let derivation = &solution.derivation;
    let run = relation.leg(&scope.terms, derivation.conclusion());
    let (legs, is_final) = (scope.searching(|search| search.legs(derivation)), scope.context().is_final(run.end()));
    let (grammar, ascii) = (&scope.language.grammar, symbols == Symbols::Ascii);
    let printer = scope.printer().ascii(ascii);
    let arrow = |ctor, inside: &str| format!("  {} ", arrows::written(grammar, relation, ctor, inside, ascii));
    let mut context = String::new();
    if let (Some(phrase), Some(token)) = (run.source.context, relation.turnstile.map(|token| grammar.token(token))) {
        context = format!("{} {} ", printer.text(phrase), if ascii { token.ascii() } else { token.text() });
    }
    let mut text = format!("{}trace {name}\n", remark(solution));
    let mut line = |lead: &str, configuration: Term| {
        let shown = printer.text(configuration);
        text += &format!("  {lead}{shown}\n");
        if text.len() as u64 > MAX_BYTES || shown.ends_with('…') { Err(TooLarge) } else { Ok(()) }
    };
    line(context.trim_start(), run.source.phrase)?;
    for &leg in &legs {
        let leg = relation.leg(&scope.terms, leg);
        let inside = leg.length.phrase().map_or(String::new(), |phrase| printer.text(phrase));
        line(&arrow(relation.ctor(leg.length), &inside), leg.target)?;
    }
    if legs.is_empty() {
        // Without an arrow, a trace would not say which relation it is of.
        line(&arrow(relation.power, "0"), run.source.phrase)?;
    }
    Ok(match (solution.is_normal, is_final) {
        (false, _) => text,
        (true, Ok(false)) if !relation.finals.is_empty() => text + "  stuck\n",
        (true, _) => text + "  normal\n",
    })
}

/// Comments that say what a counterexample is and why, and an item for each of its derivations.
pub fn counterexample(
    scope: &mut Scope,
    formula: &Source,
    found: &Counterexample,
    style: Style,
    symbols: Symbols,
) -> Result<String, TooLarge> {
    let mut explainer = Explainer { ascii: symbols == Symbols::Ascii, ..scope.explainer(formula, Span::default()) };
    let mut lines = vec![format!("This is false: {}", formula.text().split_whitespace().collect::<Vec<_>>().join(" "))];
    lines.extend(
        found.values.iter().map(|(own, value)| format!("  {} = {}", own.name, explainer.printer().text(*value))),
    );
    lines.extend(explainer.reasons(found));
    let mut text: String = lines.iter().flat_map(|line| line.lines()).map(|line| format!("// {line}\n")).collect();
    let language = scope.language.clone();
    for (number, derivation) in (1..).zip(scope.explainer(formula, Span::default()).derivations(found)) {
        let mut name = format!("fact{number}");
        while scope.facts.earlier().contains_key(&name) {
            name.push('\'');
        }
        let solution = Solution { derivation: derivation.clone(), general: None, is_normal: false };
        text += "\n";
        text += &match language.leg(&scope.terms, derivation.conclusion()).filter(|leg| !leg.is_step()) {
            Some(run) => trace(scope, &solution, run.source.relation, &name, symbols)?,
            None => proof(scope, &solution, &name, style, symbols)?,
        };
    }
    Ok(text)
}

fn remark(solution: &Solution) -> String {
    solution.general.as_ref().map_or(String::new(), |general| format!("// One instance of {general}.\n"))
}
