//! What search has found, as the items of a proof file.

use super::{Diagram, Style, Symbols, TooLarge, layout};
use crate::base::source::MAX_BYTES;
use crate::check::{Scope, Solution};
use crate::kernel::language::{Length, Transition};
use crate::kernel::term::Term;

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
    let (printer, token) =
        (scope.printer().ascii(symbols == Symbols::Ascii), scope.language.grammar.token(relation.arrow));
    let arrow = if symbols == Symbols::Ascii { token.ascii() } else { token.text() };
    let mut text = format!("{}trace {name}\n", remark(solution));
    let mut line = |lead: &str, configuration: Term| {
        let shown = printer.text(configuration);
        text += &format!("  {lead}{shown}\n");
        if text.len() as u64 > MAX_BYTES || shown.ends_with('…') { Err(TooLarge) } else { Ok(()) }
    };
    line("", run.source.phrase)?;
    for &leg in &legs {
        let leg = relation.leg(&scope.terms, leg);
        let exponent = match leg.length {
            Length::One { .. } => String::new(),
            Length::Any => "*".to_owned(),
            Length::Exactly(count) => format!("^{}", printer.text(count)),
        };
        line(&format!("  {arrow}{exponent} "), leg.target)?;
    }
    if legs.is_empty() {
        // Without an arrow, a trace would not say which relation it is of.
        line(&format!("  {arrow}^0 "), run.source.phrase)?;
    }
    Ok(match (solution.is_normal, is_final) {
        (false, _) => text,
        (true, Ok(false)) if !relation.finals.is_empty() => text + "  stuck\n",
        (true, _) => text + "  normal\n",
    })
}

fn remark(solution: &Solution) -> String {
    solution.general.as_ref().map_or(String::new(), |general| format!("// One instance of {general}.\n"))
}
