//! Reads everything that is written in the language's own notation, and so completes it.

use super::operators::{Choice, choices, chosen};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::condition::Meanings;
use super::contexts::context_sort;
use super::draft::Draft;
use super::ellipses::{self, is_ellipsis};
use super::embedded::bracketed;
use super::figures::Drawing;
use super::hidden::Origin;
use super::implied::{Implied, Indexes, Repeated, Row};
use super::items::FunctionItem;
use super::merge::Merged;
use super::order::in_order;
use super::pattern::{Patterns, is_ambiguity};
use super::restrictions::RestrictionItem;
use super::{Flaw, Flaws, all, closures, lints, origin};
use crate::base::diagnostic::Code;
use crate::base::source::Source;
use crate::kernel::language::{Condition, Equation, Figure, Function, Language, Restriction, Rule};
use crate::kernel::term::{Sort, Terms};
use crate::syntax::phrase::{Describe, Parser};

/// The most premises of a rule.
const MAX_PREMISES: usize = 32;

pub fn compile<'a>(
    merged: &Merged<'a>,
    draft: Draft<'a>,
    sources: &[Arc<Source>],
    describe: Describe,
) -> Result<(Language, Parser), Flaws<'a>> {
    let Draft { grammar, signature, notations, forms, transitions, removed, holes, own, .. } = draft;
    let terms = Terms::new(Arc::new(signature));
    let parser = Parser::new(&grammar, &terms);
    let language = Language {
        name: merged.name.to_owned(),
        summary: merged.summary.to_owned(),
        grammar,
        terms,
        forms,
        transitions,
        functions: Vec::new(),
        restrictions: Vec::new(),
        rules: Vec::new(),
        figures: Vec::new(),
        operators: merged
            .operators
            .iter()
            .map(|(&name, tokens)| (name.to_owned(), tokens.iter().map(|&token| token.to_owned()).collect()))
            .collect(),
        named: IndexMap::new(),
        sources: sources.to_vec(),
        optional: sources.iter().map(|source| merged.layers.is_optional(source.text())).collect(),
    };
    let contexts = all(holes.iter().map(|hole| context_sort(&language.grammar, language.terms.signature(), hole)))?;
    let (functions, appends, hidden_rules) = (IndexMap::new(), FxHashMap::default(), Vec::new());
    let notation_files =
        notations.iter().filter_map(|own| Some((own.production, origin(sources, own.meaning)?.0))).collect();
    let homes = Vec::new();
    let mut compiler = Compiler {
        merged,
        language,
        parser,
        describe,
        functions,
        contexts,
        appends,
        hidden_rules,
        notation_files,
        homes,
    };
    compiler.build_homes(&own);
    compiler.check_optional_notations(&notations)?;
    compiler.notations(notations)?;
    all(merged.functions.values().map(|item| compiler.heading(item)))?;
    let mut results: Vec<_> = merged.functions.values().map(|item| compiler.equations(item)).collect();
    results.extend(merged.judgements.values().enumerate().map(|(at, item)| compiler.properties(at, item)));
    results.extend(
        merged.restrictions.iter().map(|item| compiler.as_written(item.pattern, |compiler| compiler.restriction(item))),
    );
    results.extend(merged.rules.iter().map(|(drawing, age)| compiler.add_figure(drawing, removed.get(*age).copied())));
    all(results)?;
    let Compiler { mut language, parser, functions, .. } = compiler;
    language.functions = functions.into_values().collect();
    for (item, sort) in merged.sorts.values().zip(language.grammar.phrase_sorts()) {
        let info = &mut language.grammar.sorts[sort.index()];
        info.is_private = merged.layers.is_optional(item.name);
        let optional =
            item.class.map(|_| info.is_private).into_iter().chain(item.alternatives.iter().map(|own| own.is_optional));
        info.fixed_text = info
            .text
            .split_inclusive('\n')
            .zip(optional)
            .filter(|own| !own.1)
            .map(|own| own.0.trim_end())
            .collect::<Vec<_>>()
            .join("\n");
    }
    closures::add_rules(&mut language);
    Ok((language, parser))
}

impl<'a> Compiler<'_, 'a> {
    fn heading(&mut self, item: &FunctionItem<'a>) -> Result<(), Flaw<'a>> {
        let sort = |name: &'a str| (name != "any").then(|| Draft::sort_named(&self.language.grammar, name)).transpose();
        let function = Function {
            name: item.name.to_owned(),
            parameters: item.parameters.iter().copied().map(sort).collect::<Result<_, _>>()?,
            result: sort(item.result)?,
            has_brackets: item.has_brackets,
            equations: Vec::new(),
            text: item.heading.to_owned(),
        };
        self.functions.insert(function.name.clone(), function);
        Ok(())
    }

    fn equations(&mut self, item: &FunctionItem<'a>) -> Result<(), Flaw<'a>> {
        if item.equations.is_empty() {
            let flaw = Flaw::new(Code::DefinitionCondition, item.name, format!("`{}` has no equations", item.name));
            return Err(flaw.help(format!("indent each under the heading, as `{}(PATTERN, …) = VALUE`", item.name)));
        }
        for &written in &item.equations {
            let is_optional = self.merged.layers.yielding_part(written).is_some();
            let read = match is_optional {
                true => self.at_home(written, |compiler| compiler.equation(item.name, written)),
                false => self.as_written(written, |compiler| compiler.equation(item.name, written)),
            };
            match read {
                // It is about phrases that the language no longer has.
                Err(flaw) if is_optional && is_in_patterns(&flaw) && !is_ambiguity(&flaw.fault) => {}
                read => {
                    let function = &mut self.functions[item.name];
                    function.equations.extend(read?);
                    function.text.extend(["\n  ", written]);
                }
            }
        }
        Ok(())
    }

    /// One equation for each choice of operators.
    fn equation(&mut self, name: &str, written: &'a str) -> Result<Vec<Equation>, Flaw<'a>> {
        let choices = self.choices(&[written])?;
        let read = |choice| {
            let patterns = &mut self.patterns();
            let function = &patterns.functions[name];
            chosen(written, choice, |text| Meanings { patterns, text, is_in_rule: false }.equation(function))
        };
        choices.iter().map(read).collect()
    }

    fn restriction(&mut self, item: &RestrictionItem<'a>) -> Result<(), Flaw<'a>> {
        for choice in self.choices(&[item.pattern])? {
            let patterns = &mut self.patterns();
            let (pattern, text) =
                chosen(item.pattern, &choice, |text| Ok((patterns.read_plain(text, None)?, text.to_owned())))?;
            let read = item
                .conditions
                .iter()
                .map(|&written| Ok((read_condition(patterns, written, &choice, false)?, written.0)));
            let conditions = read.collect::<Result<_, _>>()?;
            let conditions = in_order(patterns.terms, &patterns.variables, &[pattern], conditions)?;
            let variables = std::mem::take(&mut patterns.variables);
            self.language.restrictions.push(Restriction { pattern, text, conditions, variables });
        }
        Ok(())
    }

    /// Each way to choose the operator metavariables in these texts.
    fn choices(&self, texts: &[&'a str]) -> Result<Vec<Choice<'a>>, Flaw<'a>> {
        choices(&self.merged.operators, texts)
    }

    /// Adds a figure, unless it is optional and must give way.
    fn add_figure(&mut self, drawing: &Drawing<'a>, removed: Option<Sort>) -> Result<(), Flaw<'a>> {
        match self.merged.layers.yielding_part(drawing.name) {
            Some(part) if self.is_like_removed(drawing, part) => Ok(()),
            Some(_) => self.at_home(drawing.name, |compiler| compiler.figure(drawing, removed)).or(Ok(())),
            None => self.figure(drawing, removed),
        }
    }

    /// Adds a figure's rules, but none that speaks of a judgement of the sort `removed`.
    fn figure(&mut self, drawing: &Drawing<'a>, removed: Option<Sort>) -> Result<(), Flaw<'a>> {
        if drawing.premises.len() > MAX_PREMISES {
            return Err(Flaw::new(
                Code::Limit,
                drawing.name,
                format!("a rule may have at most {MAX_PREMISES} premises"),
            ));
        }
        lints::check_names(drawing)?;
        let judgements = [&[drawing.conclusion], &drawing.premises[..]].concat();
        let mut choices = self.choices(&judgements)?;
        if let Some(sort) = removed {
            let mut is_removed =
                |text, choice: &Choice| chosen(text, choice, |text| self.patterns().read(text, Some(sort))).is_ok();
            choices.retain(|choice| !judgements.iter().any(|text| is_removed(text, choice)));
        }
        let rules = choices.iter().map(|choice| self.rule(drawing, choice)).collect::<Result<Vec<_>, _>>();
        let (hidden, rules) = (std::mem::take(&mut self.hidden_rules), rules?);
        if rules.is_empty() {
            return Ok(());
        }
        for rule in rules.iter().chain(&hidden) {
            self.refuse_properties(rule.premises.iter().copied().chain([rule.conclusion]), drawing.name)?;
        }
        for rule in &rules {
            lints::check_metavariables(&self.language, rule, drawing)?;
        }
        let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let name = self.rule_name(drawing.name);
        self.language.figures.push(Figure {
            name: name.clone(),
            aliases: drawing.aliases.iter().map(|alias| self.rule_name(alias)).collect(),
            premises: drawing.premises.iter().copied().map(tidy).collect(),
            conclusion: tidy(drawing.conclusion),
            conditions: drawing.conditions.iter().map(|&(text, _)| tidy(text)).collect(),
            is_bracketed: drawing.is_bracketed,
            says_if: drawing.says_if,
            implied: false,
            origin: origin(&self.language.sources, drawing.name),
        });
        for rule in rules.into_iter().chain(hidden) {
            self.language.add_rule(Rule { name: name.clone(), ..rule });
        }
        Ok(())
    }

    fn rule(&mut self, drawing: &Drawing<'a>, choice: &Choice) -> Result<Rule, Flaw<'a>> {
        let figure = self.language.figures.len();
        let patterns = &mut self.patterns();
        let read = |patterns: &mut Patterns, written: &'a str| {
            let pattern = chosen(written, choice, |text| patterns.read(text, Some(Sort::JUDGEMENT)));
            let pattern = pattern.map_err(|flaw| with_layout_help(flaw, !std::ptr::eq(written, drawing.conclusion)))?;
            Ok(patterns.lift(pattern))
        };
        let mut premises = Vec::new();
        for (written, indexes) in rows(&drawing.premises, |premise| premise)? {
            let before = patterns.implied.len();
            let premise = read(patterns, written)?;
            match indexes {
                Some(indexes) => repeat(patterns, before, indexes, Repeated::Premise(premise)),
                None => premises.push(premise),
            }
        }
        let (conclusion, mut conditions) = (read(patterns, drawing.conclusion)?, Vec::new());
        for (written, indexes) in rows(&drawing.conditions, |(text, _)| text)? {
            let before = patterns.implied.len();
            let condition = read_condition(patterns, written, choice, true)?;
            match indexes {
                Some(indexes) => {
                    patterns.implied.push(Implied::Condition(condition));
                    repeat(patterns, before, indexes, Repeated::Condition);
                }
                None => conditions.push((condition, written.0)),
            }
        }
        let (implied, variables) = (std::mem::take(&mut patterns.implied), std::mem::take(&mut patterns.variables));
        let terms = &self.language.terms;
        let mut outside: Vec<usize> =
            premises.iter().chain([&conclusion]).flat_map(|&own| terms.variables(own)).collect();
        outside.extend(conditions.iter().flat_map(|(condition, _)| condition.test.variables(terms)));
        outside.extend(implied.iter().flat_map(|part| part.outside(terms)));
        let explicit = self.make_explicit(implied, Origin { drawing, variables: &variables, outside: &outside })?;
        premises.extend(explicit.premises);
        for condition in explicit.conditions {
            let is_there = |written: &&str| written.contains(condition.text.as_str());
            let place = drawing.premises.iter().copied().find(is_there).unwrap_or(drawing.conclusion);
            conditions.push((condition, place));
        }
        let conditions =
            in_order(&self.language.terms, &variables, &[&premises[..], &[conclusion]].concat(), conditions)?;
        Ok(Rule { name: drawing.name.to_owned(), premises, conclusion, conditions, variables, figure })
    }
}

/// Whether the flaw of an equation is on its left.
fn is_in_patterns(flaw: &Flaw) -> bool {
    let patterns = flaw.text.find(['(', '⟦', '[']).and_then(|start| Some(start + bracketed(&flaw.text[start..])?.1));
    patterns.is_some_and(|end| (flaw.fault.span.start as usize) < end) && flaw.fault.code != Code::DefinitionCondition
}

/// Each premise or condition, but only the first of `a_1 … a_k`, with its indexes.
fn rows<'a, T: Copy>(mut all: &[T], text: impl Fn(T) -> &'a str) -> Result<Vec<(T, Option<Indexes>)>, Flaw<'a>> {
    let mut rows = Vec::new();
    while let [first, rest @ ..] = all {
        let indexes = match *rest {
            [dots, last, ..] if is_ellipsis(text(dots)) => ellipses::between(text(*first), text(last)),
            _ => None,
        };
        if is_ellipsis(text(*first)) {
            let flaw = Flaw::syntax(text(*first), "this `…` must stand between two that differ only in their indexes");
            return Err(flaw.help("for example, `e_1 ⇓ v_1   …   e_k ⇓ v_k`"));
        }
        all = if indexes.is_some() { &rest[2..] } else { rest };
        rows.push((*first, indexes));
    }
    Ok(rows)
}

/// Makes a row of what has been left implicit since there were `before` such things.
fn repeat(patterns: &mut Patterns, before: usize, indexes: Indexes, repeated: Repeated) {
    let inner = patterns.implied.split_off(before);
    patterns.implied.push(Implied::Row(Row { indexes, repeated, inner }));
}

/// Says what else a judgement that cannot be read may have been meant as.
fn with_layout_help(flaw: Flaw<'_>, is_premise: bool) -> Flaw<'_> {
    let rest = flaw.text.get(flaw.fault.span.start as usize..).unwrap_or_default();
    match flaw.fault.code {
        Code::DefinitionSyntax if is_premise => {
            flaw.help("three or more spaces separate premises, and a side condition goes after `where`")
        }
        Code::DefinitionSyntax if rest.starts_with(['+', '-', '*', '×', '/']) => {
            flaw.help("a judgement holds only syntax: compute a number after `where`, as in `where n = n1 + n2`")
        }
        _ => flaw,
    }
}

/// Reads a condition that may have a message.
fn read_condition<'a>(
    patterns: &mut Patterns,
    (written, message): (&'a str, Option<&str>),
    choice: &Choice,
    is_in_rule: bool,
) -> Result<Condition, Flaw<'a>> {
    let read = |text: &str| Ok((Meanings { patterns, text, is_in_rule }.test()?, text.to_owned()));
    let (test, text) = chosen(written, choice, read)?;
    Ok(Condition { test, text, message: message.map(str::to_owned) })
}
