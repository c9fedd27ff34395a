//! `theorem`: a claim about all phrases of a language.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::check::checked::Checked;
use crate::check::properties;
use crate::check::scope::Scope;
use crate::explain;
use crate::prove::refute::Conjecture;
use crate::syntax::definition::read_statement;
use crate::syntax::proof::theorem::layout;

/// Testing a theorem may take this fraction of a search's budget.
const SHARE: u64 = 4;

impl Scope {
    pub(in crate::check) fn theorem(&mut self, source: &Source, checked: &mut Checked) {
        let layout = layout(source, checked.item.body);
        if layout.formula.range().is_empty() {
            return checked.add(Fault::error(Code::Syntax, checked.heading, "this theorem has no formula"));
        }
        let conjecture = match self.conjecture(source, layout.formula) {
            Ok(conjecture) => conjecture,
            Err(fault) => return checked.add(fault),
        };
        let mut context = self.context();
        context.limits.budget /= SHARE;
        let fault = match (context.refute(&conjecture, &mut |_| {}), layout.proof) {
            (Ok(found), _) => self.explainer(source, layout.formula).counterexample(layout.formula, &found),
            (Err(coverage), None) => Fault::warning(
                Code::Hole,
                checked.heading,
                "this theorem has no proof, and no counterexample was found",
            )
            .hints(explain::covered(coverage)),
            (Err(coverage), Some(proof)) => {
                let message = "the proof of a theorem cannot be checked, but no counterexample was found";
                let first_line = source.slice(proof).lines().next().unwrap_or_default();
                Fault::warning(Code::Undecided, source.span(first_line), message).hints(explain::covered(coverage))
            }
        };
        checked.add(fault);
    }

    /// Reads the formula at `span`, and those of the properties that it needs.
    pub fn conjecture(&mut self, source: &Source, span: Span) -> Result<Conjecture, Fault> {
        self.avoids_broken_words(source, span)?;
        let language = self.language.clone();
        let statement = read_statement(&language, self.reader(), explain::misread, &source.with_long_arrows(span), &[]);
        let statement = statement.map_err(|fault| in_proof_file(fault.shifted(span.start)))?;
        let properties = properties::needed(&language, self.reader(), &statement).map_err(|(form, fault)| {
            let message = format!("the property `{}` cannot be read in this language", form.name);
            Fault::error(Code::Syntax, span, message).help(fault.message.clone())
        })?;
        let names_matter = language.warnings.iter().any(|warning| warning.code == Code::DefinitionBinder.name());
        Ok(Conjecture { statement, properties, names_matter })
    }
}

/// A formula is read as a part of a definition is, but its faults have the codes of a proof's.
fn in_proof_file(mut fault: Fault) -> Fault {
    fault.code = match fault.code {
        Code::DefinitionGrammar => Code::Ambiguous,
        Code::DefinitionSyntax | Code::DefinitionName | Code::DefinitionCondition => Code::Syntax,
        code => code,
    };
    fault
}
