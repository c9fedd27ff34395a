//! Reads everything that is written in the language's own notation, and so completes it.

use std::sync::Arc;

use indexmap::IndexMap;

use super::compiler::Compiler;
use super::condition::Meanings;
use super::draft::Draft;
use super::figures::Drawing;
use super::items::FunctionItem;
use super::merge::Merged;
use super::pattern::Patterns;
use super::restrictions::RestrictionItem;
use super::{Flaw, Flaws, all, closures, lexemes, lints, origin};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::language::{Condition, Expr, Figure, Function, Language, Restriction, Rule, Test, stem};
use crate::kernel::term::{Sort, Term, Terms};
use crate::syntax::phrase::{Describe, Parser};

/// The most rules that one figure may stand for, and the most premises of a rule.
const MAX_COPIES: usize = 1000;
const MAX_PREMISES: usize = 32;

/// The operator that each operator metavariable stands for.
type Choice<'a> = Vec<(&'a str, &'a str)>;

pub fn compile<'a>(
    merged: &Merged<'a>,
    draft: Draft<'a>,
    sources: &[Arc<Source>],
    describe: Describe,
) -> Result<(Language, Parser), Flaws<'a>> {
    let Draft { grammar, signature, notations, forms, transitions, removed, holes, .. } = draft;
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
    };
    let mut compiler = Compiler { merged, language, parser, describe, functions: IndexMap::new(), holes };
    compiler.notations(notations)?;
    all(merged.functions.values().map(|item| compiler.heading(item)))?;
    let mut results: Vec<_> = merged.functions.values().map(|item| compiler.equations(item)).collect();
    results.extend(merged.judgements.values().enumerate().map(|(at, item)| compiler.properties(at, item)));
    results.extend(merged.restrictions.iter().map(|item| compiler.restriction(item)));
    results.extend(merged.rules.iter().map(|(drawing, age)| compiler.figure(drawing, removed.get(*age).copied())));
    all(results)?;
    let Compiler { mut language, parser, functions, .. } = compiler;
    language.functions = functions.into_values().collect();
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
            text: [&[item.heading], &item.equations[..]].concat().join("\n  "),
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
            for choice in self.choices(&[written])? {
                let patterns = &mut Patterns::new(
                    &self.language.grammar,
                    &mut self.parser,
                    &mut self.language.terms,
                    self.describe,
                );
                let functions = &self.functions;
                let equation = chosen(written, &choice, |text| {
                    Meanings { patterns, functions, text }.equation(&functions[item.name])
                })?;
                self.functions[item.name].equations.push(equation);
            }
        }
        Ok(())
    }

    fn restriction(&mut self, item: &RestrictionItem<'a>) -> Result<(), Flaw<'a>> {
        for choice in self.choices(&[item.pattern])? {
            let patterns =
                &mut Patterns::new(&self.language.grammar, &mut self.parser, &mut self.language.terms, self.describe);
            let (pattern, text) =
                chosen(item.pattern, &choice, |text| Ok((patterns.read_plain(text, None)?, text.to_owned())))?;
            let conditions = read_conditions(patterns, &self.functions, &item.conditions, &choice)?;
            let conditions = in_order(patterns, &[pattern], conditions)?;
            let variables = std::mem::take(&mut patterns.variables);
            self.language.restrictions.push(Restriction { pattern, text, conditions, variables });
        }
        Ok(())
    }

    /// Each way to choose the operator metavariables in these texts.
    fn choices(&self, texts: &[&'a str]) -> Result<Vec<Choice<'a>>, Flaw<'a>> {
        let (operators, mut choices) = (&self.merged.operators, vec![Choice::new()]);
        for word in
            texts.iter().filter(|_| !operators.is_empty()).flat_map(|text| lexemes::split(text)).map(|l| l.written)
        {
            let Some(tokens) = operators.get(word).or_else(|| operators.get(stem(word))) else { continue };
            if choices[0].iter().all(|&(known, _)| known != word) {
                let longer = |choice: &Choice<'a>| {
                    tokens.iter().map(|&token| [choice, &[(word, token)][..]].concat()).collect::<Vec<_>>()
                };
                choices = choices.iter().flat_map(longer).collect();
            }
            if choices.len() > MAX_COPIES {
                return Err(Flaw::new(Code::Limit, word, format!("this stands for more than {MAX_COPIES} rules")));
            }
        }
        Ok(choices)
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
        let rules = choices.iter().map(|choice| self.rule(drawing, choice)).collect::<Result<Vec<_>, _>>()?;
        if rules.is_empty() {
            return Ok(());
        }
        for rule in &rules {
            lints::check_metavariables(&self.language, rule, drawing)?;
        }
        let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        self.language.figures.push(Figure {
            name: drawing.name.to_owned(),
            aliases: drawing.aliases.iter().copied().map(tidy).collect(),
            premises: drawing.premises.iter().copied().map(tidy).collect(),
            conclusion: tidy(drawing.conclusion),
            conditions: drawing.conditions.iter().map(|&(text, _)| tidy(text)).collect(),
            implied: false,
            origin: origin(&self.language.sources, drawing.name),
        });
        for rule in rules {
            self.language.add_rule(rule);
        }
        Ok(())
    }

    fn rule(&mut self, drawing: &Drawing<'a>, choice: &Choice) -> Result<Rule, Flaw<'a>> {
        let figure = self.language.figures.len();
        let patterns =
            &mut Patterns::new(&self.language.grammar, &mut self.parser, &mut self.language.terms, self.describe);
        let (mut judgements, mut computed, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for &written in drawing.premises.iter().chain([&drawing.conclusion]) {
            let pattern = chosen(written, choice, |text| patterns.read(text, Some(Sort::JUDGEMENT)));
            let pattern = pattern.map_err(|flaw| with_layout_help(flaw, !std::ptr::eq(written, drawing.conclusion)))?;
            judgements.push(patterns.lift(pattern, &mut computed));
            places.resize(computed.len(), written);
        }
        let mut conditions = read_conditions(patterns, &self.functions, &drawing.conditions, choice)?;
        conditions.extend(computed.into_iter().zip(places));
        let conditions = in_order(patterns, &judgements, conditions)?;
        let (conclusion, variables) = (judgements.pop().unwrap_or(Term::NIL), std::mem::take(&mut patterns.variables));
        Ok(Rule { name: drawing.name.to_owned(), premises: judgements, conclusion, conditions, variables, figure })
    }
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

/// Reads `written` with an operator for each operator metavariable.
fn chosen<'a, T>(
    written: &'a str,
    choice: &Choice,
    read: impl FnOnce(&str) -> Result<T, Fault>,
) -> Result<T, Flaw<'a>> {
    let mut text = written.to_owned();
    for lexeme in lexemes::split(if choice.is_empty() { "" } else { written }).iter().rev() {
        if let Some((word, token)) = choice.iter().find(|(word, _)| *word == lexeme.written) {
            let start = lexemes::offset(written, lexeme.written);
            text.replace_range(start..start + word.len(), token);
        }
    }
    read(&text).map_err(|fault| match text == written {
        true => Flaw { text: written, fault },
        false => Flaw { text: written, fault: fault.moved_to(Span::new(0, written.len())) }
            .help(format!("here it stands for `{text}`")),
    })
}

/// Reads conditions that may have messages, and gives each with its text.
fn read_conditions<'a>(
    patterns: &mut Patterns,
    functions: &IndexMap<String, Function>,
    conditions: &[(&'a str, Option<&'a str>)],
    choice: &Choice,
) -> Result<Vec<(Condition, &'a str)>, Flaw<'a>> {
    let read = |&(written, message): &(&'a str, Option<&str>)| {
        let read = |text: &str| Ok((Meanings { patterns, functions, text }.test()?, text.to_owned()));
        let (test, text) = chosen(written, choice, read)?;
        Ok((Condition { test, text, message: message.map(str::to_owned) }, written))
    };
    conditions.iter().map(read).collect()
}

/// The conditions, each after those that give its inputs their values.
fn in_order<'a>(
    patterns: &Patterns,
    judgements: &[Term],
    mut pending: Vec<(Condition, &'a str)>,
) -> Result<Vec<Condition>, Flaw<'a>> {
    let terms = &*patterns.terms;
    let mut known: Vec<usize> = judgements.iter().flat_map(|&judgement| terms.variables(judgement)).collect();
    let mut ordered = Vec::new();
    while !pending.is_empty() {
        let missing = |test: &Test| test.inputs(terms).into_iter().find(|input| !known.contains(input));
        // `a = b` between two phrases may give values to either.
        let turned = |test: &Test| match *test {
            Test::Matches(pattern, Expr::Phrase(value)) if !patterns.is_computed(value) => {
                Some(Test::Matches(value, Expr::Phrase(pattern)))
            }
            _ => None,
        };
        let ready = pending.iter().enumerate().find_map(|(at, (condition, _))| {
            let mut ways = [Some(condition.test.clone()), turned(&condition.test)].into_iter().flatten();
            Some((at, ways.find(|test| missing(test).is_none())?))
        });
        let Some((at, test)) = ready else {
            let (condition, written) = &pending[0];
            let name = missing(&condition.test).map_or("", |variable| &patterns.variables[variable].name);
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
