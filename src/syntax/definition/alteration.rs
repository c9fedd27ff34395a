//! Whether an extension only adds to a language. Two definitions number things differently, so they are compared as text.
//! That an optional part gives way, or takes a private name, is no change.

use std::mem::discriminant;

use rustc_hash::FxHashSet;

use super::condition::BUILT_IN;
use crate::base::diagnostic::quoted;
use crate::kernel::language::{Function, Language, Meaning, Part, Production, Rule, RuleId, Variable};
use crate::kernel::term::{Ctor, Head, Term};
use crate::syntax::words;

/// What `new` does beside adding sorts, functions, judgements with their rules, and properties, if anything.
pub fn alteration(old: &Language, new: &Language) -> Option<String> {
    let mut sorts = old.grammar.sorts.iter().filter(|sort| !sort.text.is_empty() && !sort.is_private);
    if let Some(changed) = sorts.find(|own| sort(old, &own.name) != sort(new, &own.name)) {
        return Some(format!("changes the sort {}", changed.name));
    }
    if additions(old) != additions(new) {
        return Some("adds to a sort or a judgement of an optional part".to_owned());
    }
    for form in old.forms.iter().filter(|form| !form.text.is_empty() && !is_optional(old, &form.text)) {
        if !new.forms.iter().any(|own| own.name == form.name && own.text == form.text) {
            let kind = if form.property.is_some() { "property" } else { "judgement" };
            return Some(format!("changes the {kind} {}", quoted(&form.name)));
        } else if rules(old, &form.name) != rules(new, &form.name) {
            return Some(format!("changes the rules of the judgement {}", quoted(&form.name)));
        }
    }
    let functions = old.functions.iter().map(|own| own.name.as_str()).filter(|name| is_used(old, name));
    for name in functions.chain(BUILT_IN.map(|(name, ..)| name)) {
        let [before, after] =
            [old, new].map(|own| own.functions.iter().find(|it| it.name == name).map(|it| function(own, it)));
        if before != after {
            return Some(format!("changes the function {}", quoted(name)));
        }
    }
    (restrictions(old) != restrictions(new)).then(|| "changes the restrictions".to_owned())
}

/// What an extension has beside all that it inherits, as the extension numbers it.
pub struct Additions {
    pub rules: Vec<RuleId>,
    /// The constructors of its new phrases and judgements.
    pub ctors: Vec<Ctor>,
}

impl Additions {
    /// Unlike [`alteration`], this lets `new` add to the sorts, judgements and functions of `old`.
    /// The error says what it removes or changes.
    pub fn of(old: &Language, new: &Language) -> Result<Additions, String> {
        for own in old.grammar.sorts.iter().filter(|sort| !sort.text.is_empty() && !sort.is_private) {
            let [before, after] = [old, new].map(|language| sort(language, &own.name).unwrap_or_default());
            if !before.2.iter().all(|shape| after.2.contains(shape))
                || !before.1.lines().all(|line| after.1.lines().any(|kept| kept == line))
            {
                return Err(format!("changes the sort {}", own.name));
            }
        }
        for form in old.judgements().filter(|form| !is_optional(old, &form.text)) {
            let kept = rules(new, &form.name);
            if !new.forms.iter().any(|own| own.name == form.name && own.text == form.text) {
                return Err(format!("changes the judgement {}", quoted(&form.name)));
            } else if !rules(old, &form.name).iter().all(|rule| kept.contains(rule)) {
                return Err(format!("removes or changes a rule of the judgement {}", quoted(&form.name)));
            }
        }
        let functions = old.functions.iter().map(|own| own.name.as_str()).filter(|name| is_used(old, name));
        for name in functions.chain(BUILT_IN.map(|(name, ..)| name)) {
            let [before, after] = [old, new].map(|own| own.functions.iter().find(|it| it.name == name));
            let is_kept = match (before, after) {
                (Some(before), Some(after)) => {
                    equations(new, after).starts_with(&equations(old, before))
                        && before.text.lines().all(|line| after.text.lines().any(|kept| kept == line))
                }
                (before, after) => before.is_none() && after.is_none(),
            };
            if !is_kept {
                return Err(format!("changes the function {}", quoted(name)));
            }
        }
        if restrictions(old) != restrictions(new) {
            return Err("changes the restrictions".to_owned());
        }
        let inherited: FxHashSet<String> = old.rules.iter().map(|own| rule(old, own)).collect();
        let is_added = |&id: &RuleId| {
            new.figure(id).origin.is_none_or(|(file, _)| !new.optional[file])
                && !inherited.contains(&rule(new, new.rule(id)))
        };
        let shapes: FxHashSet<String> = old.grammar.productions.iter().map(|own| shape(old, own)).collect();
        let productions = new.grammar.productions.iter().filter(|own| !shapes.contains(&shape(new, own)));
        let ctors = productions.filter_map(|own| if let Meaning::Node(ctor) = own.meaning { Some(ctor) } else { None });
        Ok(Additions {
            rules: (0..new.rules.len() as u32).map(RuleId).filter(is_added).collect(),
            ctors: ctors.collect(),
        })
    }

    /// What an added rule is about: the constructors in the inputs of its conclusion that no inherited rule of that
    /// form has there.
    pub fn subjects(&self, new: &Language, rule: RuleId) -> Vec<Ctor> {
        let terms = &new.terms;
        let Some(form) = new.form(terms, new.rule(rule).conclusion) else { return Vec::new() };
        let ctors = |id: RuleId| {
            let arguments = terms.args(new.rule(id).conclusion).iter().zip(&form.arguments);
            let parts = arguments.filter(|(_, (_, is_result))| !is_result).flat_map(|(&input, _)| terms.parts(input));
            parts.filter_map(|part| if let Head::App(ctor) = terms.head(part) { Some(ctor) } else { None })
        };
        let inherited = form.rules.iter().copied().filter(|id| !self.rules.contains(id));
        let known: FxHashSet<Ctor> = inherited.flat_map(ctors).collect();
        ctors(rule).filter(|ctor| !known.contains(ctor)).collect()
    }
}

/// The texts of the optional parts, or of the other files.
fn texts(language: &Language, optional: bool) -> impl Iterator<Item = &str> {
    language.sources.iter().zip(&language.optional).filter(move |own| *own.1 == optional).map(|own| own.0.text())
}

/// Whether an optional part declares the judgement with this text.
fn is_optional(language: &Language, text: &str) -> bool {
    texts(language, true).any(|part| part.contains(text))
}

/// Whether a file that is not optional declares or calls the function.
fn is_used(language: &Language, name: &str) -> bool {
    let is_call = |text: &str, at: usize| text[at + name.len()..].trim_start().starts_with(['(', '⟦', '[']);
    texts(language, false).any(|text| words(text).any(|(at, word)| word == name && is_call(text, at)))
}

/// The alternatives and rules that other files give to the sorts and judgements of optional parts.
fn additions(language: &Language) -> Vec<String> {
    let sorts = language.grammar.sorts.iter().filter(|sort| sort.is_private && !sort.fixed_text.is_empty());
    let forms = language.judgements().filter(|form| is_optional(language, &form.text));
    sorts.map(|sort| sort.fixed_text.clone()).chain(forms.flat_map(|form| rules(language, &form.name))).collect()
}

fn sort(language: &Language, name: &str) -> Option<(Vec<String>, String, Vec<String>)> {
    let grammar = &language.grammar;
    let sort = grammar.sorts.iter().find(|sort| sort.name == name)?;
    let shapes = sort
        .alternatives
        .iter()
        .filter(|own| !own.is_optional)
        .map(|own| shape(language, &grammar.productions[own.production]));
    Some((sort.stems.clone(), sort.fixed_text.clone(), shapes.collect()))
}

/// A production's tokens, with a gap for each hole.
fn shape(language: &Language, production: &Production) -> String {
    let part = |part: &Part| match *part {
        Part::Token(token) => language.grammar.token(token).text(),
        Part::Hole(_) => "",
    };
    production.parts.iter().map(part).collect::<Vec<_>>().join(" ")
}

/// The rules of a judgement, and of its runs.
fn rules(language: &Language, name: &str) -> Vec<String> {
    let forms = language.forms.iter().filter(|form| form.name == name);
    let is_fixed = |&&id: &&RuleId| language.figure(id).origin.is_none_or(|(file, _)| !language.optional[file]);
    forms.flat_map(|form| &form.rules).filter(is_fixed).map(|&id| rule(language, language.rule(id))).collect()
}

fn rule(language: &Language, rule: &Rule) -> String {
    let conditions =
        rule.conditions.iter().map(|own| (&own.text, discriminant(&own.test), own.test.variables(&language.terms)));
    let patterns = [&rule.premises[..], &[rule.conclusion]].concat();
    format!("{} {} {:?}", rule.name, reading(language, &patterns, &rule.variables), conditions.collect::<Vec<_>>())
}

fn function(language: &Language, function: &Function) -> String {
    format!("{} {:?}", function.text, equations(language, function))
}

fn equations(language: &Language, function: &Function) -> Vec<String> {
    let equations = function.equations.iter().map(|equation| {
        let phrases = equation.result.iter().flat_map(|result| result.phrases());
        reading(language, &equation.patterns.iter().copied().chain(phrases).collect::<Vec<_>>(), &equation.variables)
    });
    equations.collect()
}

fn restrictions(language: &Language) -> Vec<(String, Vec<&str>)> {
    let all = language.restrictions.iter().map(|own| {
        let conditions = own.conditions.iter().map(|condition| condition.text.as_str());
        (reading(language, &[own.pattern], &own.variables), conditions.collect())
    });
    all.collect()
}

/// How some patterns were read: their nodes in order, and the sort of each metavariable.
fn reading(language: &Language, patterns: &[Term], variables: &[Variable]) -> String {
    let (grammar, terms) = (&language.grammar, &language.terms);
    let node = |part: Term| match terms.head(part) {
        Head::App(ctor) => {
            let production = grammar.productions.iter().find(|own| own.meaning == Meaning::Node(ctor));
            production.map(|own| shape(language, own)).unwrap_or_default()
        }
        Head::Var(number, _) => number.to_string(),
        other => format!("{:?}", discriminant(&other)),
    };
    let nodes: Vec<String> = patterns.iter().flat_map(|&pattern| terms.parts(pattern)).map(node).collect();
    let sorts: Vec<_> = variables.iter().map(|own| (&own.name, &grammar.sort(own.sort).name)).collect();
    format!("{nodes:?} {sorts:?}")
}
