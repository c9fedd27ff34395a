//! Reads the formulas of a proof, with the names that are in scope.

use super::{Argument, Name};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::check::properties;
use crate::explain;
use crate::kernel::language::{Statement, stem};
use crate::kernel::logic::{List, Node};
use crate::kernel::term::{Head, Sort};
use crate::prove::Context;
use crate::syntax::definition::{Choice, operator_choices, read_statement};
use crate::syntax::phrase::{Describe, Misreading, Reader};
use crate::syntax::words;

/// A formula of a proof, for one way to choose its new operator metavariables.
#[derive(Clone)]
pub(super) struct Reading {
    pub operators: Choice,
    /// The variables that are new in it, which are loose in the formula.
    pub new: List,
    pub formula: Node,
}

/// Reads `text`, which stands for what is at `span`. It is read as a part of a definition is, but its faults have the
/// codes of a proof's.
pub fn read_formula(
    cx: &mut Context,
    text: &str,
    span: Span,
    parameters: &[(&str, Sort)],
    operators: &Choice,
) -> Result<Statement, Fault> {
    let mut read = |describe: Describe| read_statement(cx.language, cx.reader(), describe, text, parameters, operators);
    read(misread_briefly).or_else(|_| read(explain::misread)).map_err(|fault| {
        let mut fault = fault.shifted(span.start);
        fault.code = match fault.code {
            Code::DefinitionGrammar => Code::Ambiguous,
            Code::DefinitionSyntax | Code::DefinitionName | Code::DefinitionCondition => Code::Syntax,
            code => code,
        };
        if fault.span.end > span.end { fault.moved_to(span) } else { fault }
    })
}

/// Most pieces of a right formula are misread in some way first, and to say why is slow.
fn misread_briefly(reader: &mut Reader, misreading: Misreading, text: &str, offset: u32) -> Fault {
    match misreading {
        Misreading::Unexpected { at, .. } => Fault::error(Code::Syntax, Span::new(at, at), "").shifted(offset),
        _ => explain::misread(reader, misreading, text, offset),
    }
}

impl Argument<'_> {
    pub(super) fn read(&mut self, span: Span) -> Result<Vec<Reading>, Fault> {
        self.read_text(&self.source.with_long_arrows(span), span)
    }

    pub(super) fn read_text(&mut self, text: &str, span: Span) -> Result<Vec<Reading>, Fault> {
        let mut names: Vec<Name> = Vec::new();
        for (_, word) in words(text) {
            let name = self.name(word).filter(|_| names.iter().all(|own| own.word != word));
            names.extend(name.cloned());
        }
        let parameters: Vec<(&str, Sort)> = names.iter().map(|own| (own.word.as_str(), own.sort)).collect();
        let values: Vec<Node> = names.iter().map(|own| own.node).collect();
        let choices = operator_choices(self.reasoner.cx.language, text, &self.setting.operators)
            .map_err(|fault| fault.moved_to(span))?;
        let read = |operators: Choice| {
            let statement = read_formula(&mut self.reasoner.cx, text, span, &parameters, &operators)?;
            self.define_properties(&statement);
            let translated = self.reasoner.logic.translate(self.reasoner.cx.terms, &statement, &values);
            let (new, formula) = translated.ok_or_else(|| explain::logic::untranslatable(span))?;
            Ok(Reading { operators, new, formula })
        };
        choices.into_iter().map(read).collect()
    }

    pub(super) fn name(&self, word: &str) -> Option<&Name> {
        self.setting.names.iter().rfind(|own| own.is_written && own.word == word)
    }

    /// Lets the proof use each variable's word for its value.
    pub(super) fn bind(&mut self, variables: &[Node], values: &[Node]) {
        for (&variable, &node) in variables.iter().zip(values) {
            if let Some(own) = self.reasoner.nodes().variable(variable)
                && let Some(sort) = own.sort
            {
                self.setting.names.push(Name { word: own.name, sort, node, is_written: true });
            }
        }
    }

    /// Gives messages a word for each of these witnesses that is equal to nothing with a name.
    pub(super) fn label(&mut self, witnesses: &[Node]) {
        for &node in witnesses {
            let parts = self.reasoner.unpack(node);
            if !parts.is_empty()
                && self
                    .reasoner
                    .nodes()
                    .variable(node)
                    .and_then(|own| own.sort)
                    .is_some_and(|sort| self.reasoner.cx.language.grammar.sort(sort).stems.is_empty())
            {
                self.label(&parts);
                continue;
            }
            let (n, classes, names) = (self.reasoner.nodes(), self.reasoner.classes(), &self.setting.names);
            let Some((own, sort)) = n.variable(node).and_then(|own| Some((own.name, own.sort?))) else { continue };
            let is_named = |name: &Name| {
                classes.root(name.node) == classes.root(node) && n.table.signature.includes(sort, name.sort)
            };
            if names.iter().any(|name| n.symbol(name.node).is_variable() && is_named(name)) {
                continue;
            }
            let grammar = &self.reasoner.cx.language.grammar;
            let stems = &grammar.sort(sort).stems;
            let usual =
                if grammar.metavariable(&own).is_some() { own.clone() } else { stems.first().cloned().unwrap_or(own) };
            let word = self.unused_word(&usual);
            self.setting.names.push(Name { word, sort, node, is_written: false });
        }
    }

    /// This word or, if it is taken, its stem with a number.
    pub(super) fn unused_word(&self, usual: &str) -> String {
        let mut words = [usual.to_owned()].into_iter().chain((1..).map(|number| format!("{}{number}", stem(usual))));
        words.find(|word| self.setting.names.iter().all(|name| name.word != *word)).unwrap_or_default()
    }

    /// Gives the logic the formulas of the properties that a statement needs.
    pub(super) fn define_properties(&mut self, statement: &Statement) {
        let (language, terms) = (self.reasoner.cx.language, &*self.reasoner.cx.terms);
        let is_new = |own| {
            language.is_property(terms, own)
                && !matches!(terms.head(own), Head::App(ctor) if self.properties.contains(&ctor))
        };
        if statement.formula.phrases().into_iter().any(is_new) {
            for (ctor, own) in properties::needed(language, self.reasoner.cx.reader(), statement).unwrap_or_default() {
                self.reasoner.logic.define(self.reasoner.cx.terms, ctor, &own);
                self.properties.insert(ctor);
            }
        }
    }
}
