//! Warns of a rule or an equation that makes it matter which name a binder has.
//!
//! Phrases are compared up to bound names, so such a rule proves more than its author meant. The judgements
//! that are tried are small, and have one name of each kind, so that names clash wherever they can.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Diagnostic, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::language::{Class, Equation, Expr, Function, Grammar, Language, Meaning, RuleId, Variable};
use crate::kernel::term::{Ctor, Head, Sort, Term, Terms};
use crate::kernel::{Bindings, Kernel, NoOracle, Reason};
use crate::prove::search::{Outcome, Search};
use crate::syntax::phrase::Printer;

/// The most work for a language, for one of its rules, and for one search.
const EFFORT: u64 = 300_000;
const RULE_EFFORT: u64 = 40_000;
const SEARCH_EFFORT: u64 = 3_000;
/// How many phrases of each sort are tried, and how many of them as a part of another.
const PHRASES: usize = 12;
const PARTS: usize = 3;

/// The warnings for the rules and equations in the files that are `wanted`.
pub fn binders(language: &Language, wanted: impl Fn(&Source) -> bool) -> Vec<Diagnostic> {
    let mut warnings = equations(language, &wanted);
    warnings.extend(rules(language, &wanted));
    warnings
}

fn equations(language: &Language, wanted: &impl Fn(&Source) -> bool) -> Vec<Diagnostic> {
    let has_binder = |&pattern: &Term| language.terms.parts(pattern).any(|part| language.terms.binder(part).is_some());
    let mut suspects = Vec::new();
    for (number, function) in language.functions.iter().enumerate() {
        for (at, equation) in function.equations.iter().enumerate() {
            if equation.patterns.iter().any(has_binder)
                && let Some((source, span)) = place(language, function, at).filter(|(source, _)| wanted(source))
            {
                suspects.push((number, equation, source, span));
            }
        }
    }
    if suspects.is_empty() {
        return Vec::new();
    }
    let (mut terms, mut warnings) = (language.terms.clone(), Vec::new());
    let samples = samples(&language.grammar, &mut terms);
    let effort = RULE_EFFORT.min(EFFORT / suspects.len() as u64);
    for (number, equation, source, span) in suspects {
        terms.set_quota(effort);
        let inputs = equation.patterns.iter().flat_map(|&pattern| terms.variables(pattern)).collect();
        let mut kernel = Kernel { language, terms: &mut terms, oracle: &mut NoOracle, fuel: SEARCH_EFFORT };
        let attempt = |kernel: &mut Kernel, bindings: &Bindings| try_call(kernel, number, equation, bindings);
        let Some(calls) = try_samples(&mut kernel, &equation.variables, inputs, &samples, attempt) else { continue };
        let (printer, name) = (Printer::new(&language.grammar, &terms), &language.functions[number].name);
        let [one, other] = calls.map(|(arguments, result)| {
            let arguments: Vec<String> = arguments.iter().map(|&argument| printer.brief(argument)).collect();
            format!("`{name}({})` is {}", arguments.join(", "), printer.quote(result))
        });
        let message = format!("what `{name}` gives depends on the name that is bound");
        let fault = Fault::warning(Code::DefinitionBinder, span, message)
            .help(format!("{one}, but {other}"))
            .help("these arguments count as the same, so a verdict may depend on how a name is spelt")
            .help("keep the name bound in the result, or substitute for it, or else do not declare it bound");
        warnings.push(fault.place(source).in_file(source.name()));
    }
    warnings
}

/// Where an equation is written, or else its function's heading.
fn place<'a>(language: &'a Language, function: &Function, equation: usize) -> Option<(&'a Source, Span)> {
    let mut lines = function.text.lines();
    let heading = lines.next()?;
    let starts: Vec<&str> =
        lines.filter_map(|line| line.strip_prefix("  ")).filter(|line| line.starts_with(&function.name)).collect();
    let text = if starts.len() == function.equations.len() { starts[equation].trim_end() } else { heading };
    language.sources.iter().rev().find_map(|source| {
        let start = source.text().find(text)?;
        Some((&**source, source.span(&source.text()[start..start + text.len()])))
    })
}

/// A call that the equation answers, and the same with new bound names, if their results differ.
fn try_call(
    kernel: &mut Kernel,
    function: usize,
    equation: &Equation,
    bindings: &Bindings,
) -> Option<[(Vec<Term>, Term); 2]> {
    let built = equation.patterns.iter().map(|&pattern| bindings.build(kernel.terms, pattern).ok());
    let arguments: Vec<Term> = built.collect::<Option<_>>()?;
    // Beside the values of the metavariables, the bound names are free too, so they are given new ones.
    let values: Vec<Term> = bindings.values.iter().flatten().copied().collect();
    let values = kernel.terms.list(values);
    let mut renamed = Vec::new();
    for &argument in &arguments {
        let pair = kernel.terms.app(Ctor::PAIR, &[argument, values]);
        let pair = kernel.apart(pair);
        renamed.push(kernel.terms.args(pair)[0]);
    }
    let own = kernel.evaluate(equation.result.as_ref().ok()?, bindings).ok()?;
    let mut call = |arguments: &[Term]| {
        let call = Expr::Call(function, arguments.iter().copied().map(Expr::Phrase).collect());
        kernel.evaluate(&call, &Bindings::new(0)).ok()
    };
    let (one, other) = (call(&arguments)?, call(&renamed)?);
    (one == own && !kernel.terms.same(one, other).ok()?).then_some([(arguments, one), (renamed, other)])
}

fn rules(language: &Language, wanted: &impl Fn(&Source) -> bool) -> Vec<Diagnostic> {
    let is_suspect = |&id: &RuleId| {
        let (rule, terms) = (language.rule(id), &language.terms);
        language.figure(id).origin.is_some_and(|(file, _)| wanted(&language.sources[file]))
            && !rule.premises.is_empty()
            && terms.parts(rule.conclusion).any(|part| terms.binder(part).is_some())
    };
    let suspects: Vec<RuleId> = (0..language.rules.len() as u32).map(RuleId).filter(is_suspect).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let (mut terms, mut warnings, mut warned) = (language.terms.clone(), Vec::new(), FxHashSet::default());
    let samples = samples(&language.grammar, &mut terms);
    let effort = RULE_EFFORT.min(EFFORT / suspects.len() as u64);
    for id in suspects {
        terms.set_quota(effort);
        let mut kernel = Kernel { language, terms: &mut terms, oracle: &mut NoOracle, fuel: SEARCH_EFFORT };
        if let Some([derived, renamed]) = witness(&mut kernel, id, &samples)
            && let Some((file, span)) = language.figure(id).origin
            && warned.insert(language.rule(id).figure)
        {
            let (printer, source) = (Printer::new(&language.grammar, &terms), &language.sources[file]);
            let message = format!("what {} derives depends on the name that is bound", language.rule(id).name);
            let fault = Fault::warning(Code::DefinitionBinder, span, message)
                .help(format!("it derives {}, but not {}", printer.quote(derived), printer.quote(renamed)))
                .help("these count as one judgement, so both can be proved")
                .help("say that the name is new, with a condition such as `where x ∉ fv(Γ)`, or else do not declare it bound");
            warnings.push(fault.place(source).in_file(source.name()));
        }
    }
    warnings
}

/// A judgement that the rule derives, and the same with a new bound name, for which there is no derivation.
fn witness(kernel: &mut Kernel, id: RuleId, samples: &[Vec<Term>]) -> Option<[Term; 2]> {
    let (rule, terms) = (kernel.language.rule(id), &*kernel.terms);
    let roles = &kernel.language.form(terms, rule.conclusion)?.arguments;
    let given = terms.args(rule.conclusion).iter().zip(roles).filter(|(_, (_, is_computed))| !is_computed);
    let inputs = given.flat_map(|(&argument, _)| terms.variables(argument)).collect();
    try_samples(kernel, &rule.variables, inputs, samples, |kernel, bindings| {
        let goal = bindings.build(kernel.terms, rule.conclusion).ok()?;
        try_goal(kernel, id, goal)
    })
}

/// The first thing that `attempt` finds, with samples for the variables that are `inputs`.
fn try_samples<T>(
    kernel: &mut Kernel,
    variables: &[Variable],
    mut inputs: Vec<usize>,
    samples: &[Vec<Term>],
    attempt: impl Fn(&mut Kernel, &Bindings) -> Option<T>,
) -> Option<T> {
    inputs.sort_unstable();
    inputs.dedup();
    inputs.retain(|&input| variables[input].computed.is_none());
    let choices: Vec<&[Term]> = inputs.iter().map(|&input| &samples[variables[input].sort.index()][..]).collect();
    // Each choice is an index for each input, and the smaller indexes are tried first.
    let (mut pending, mut next) = (indexmap::IndexSet::<Vec<usize>>::from([vec![0; inputs.len()]]), 0);
    while let Some(choice) = pending.get_index(next).filter(|_| !kernel.terms.is_spent()).cloned() {
        next += 1;
        let mut bindings = Bindings::new(variables.len());
        for (at, &input) in inputs.iter().enumerate() {
            bindings.values[input] = Some(*choices[at].get(choice[at])?);
            if choice[at] + 1 < choices[at].len() {
                let mut later = choice.clone();
                later[at] += 1;
                pending.insert(later);
            }
        }
        kernel.terms.spend(10 + inputs.len() as u64);
        if let Some(found) = attempt(kernel, &bindings) {
            return Some(found);
        }
    }
    None
}

fn try_goal(kernel: &mut Kernel, id: RuleId, goal: Term) -> Option<[Term; 2]> {
    let Outcome::Found(derivation) = Search::new(kernel, &[], SEARCH_EFFORT).derive(goal) else { return None };
    if !matches!(derivation.steps.last()?.reason, Reason::Rule(last) if last == id) {
        return None;
    }
    let (derived, mut renamed) = (derivation.conclusion(), None);
    kernel.with_new_names(id, derived, |_, variant| {
        renamed.get_or_insert(variant);
        None
    });
    let renamed = renamed?;
    let Outcome::Impossible(_) = Search::new(kernel, &[], SEARCH_EFFORT).derive(renamed) else { return None };
    let theorem = kernel.check(&derivation).ok()?;
    kernel.restate(theorem, renamed).ok().map(|_| [derived, renamed])
}

/// Some small phrases of each sort, the smallest first, and of those the names.
fn samples(grammar: &Grammar, terms: &mut Terms) -> Vec<Vec<Term>> {
    let mut samples = vec![Vec::new(); grammar.sorts.len()];
    terms.set_quota(EFFORT);
    for _ in 0..4 {
        for sort in grammar.phrase_sorts() {
            let mut phrases = indexmap::IndexSet::<Term>::from_iter(grown(grammar, terms, sort, &samples));
            phrases.sort_by_cached_key(|&phrase| size(terms, phrase));
            samples[sort.index()] = phrases.into_iter().take(PHRASES).collect();
        }
    }
    samples
}

/// A constant counts for more than a name, since only names can clash.
fn size(terms: &Terms, phrase: Term) -> usize {
    match (terms.head(phrase), terms.args(phrase)) {
        (Head::Name(..), _) => 0,
        (_, []) if phrase != Term::NIL => 2,
        (_, parts) => 1 + parts.iter().map(|&part| size(terms, part)).sum::<usize>(),
    }
}

/// The phrases of a sort whose parts are among the samples.
fn grown(grammar: &Grammar, terms: &mut Terms, sort: Sort, samples: &[Vec<Term>]) -> Vec<Term> {
    let (info, mut phrases) = (grammar.sort(sort), Vec::new());
    let rows = |sorts: &[Sort]| {
        let mut rows = vec![Vec::new()];
        for sort in sorts {
            let longer = rows
                .iter()
                .flat_map(|row| samples[sort.index()].iter().take(PARTS).map(|&part| [&row[..], &[part]].concat()));
            rows = longer.take(PHRASES).collect();
        }
        rows
    };
    for &class in &info.classes {
        match class {
            Class::Natural | Class::Integer => phrases.push(terms.int(1)),
            Class::Name(kind) => {
                let prefix = grammar.name_prefixes[usize::from(kind.0)].map(String::from).unwrap_or_default();
                let stem = grammar.sort(grammar.owner(class)).stems.first().map_or("x", String::as_str);
                phrases.push(Term::name(kind, terms.symbol(&(prefix + stem))));
            }
            Class::Map { key, value, base } => {
                let empty = terms.empty_map(base);
                phrases.push(empty);
                phrases
                    .extend(rows(&[key, value]).into_iter().map(|entry| terms.update(empty, [(entry[0], entry[1])])));
            }
            Class::Set(element) => {
                phrases.extend([rows(&[]), rows(&[element])].concat().into_iter().map(|row| terms.set(row)))
            }
            Class::List { element, nonempty, .. } => {
                let lengths = usize::from(nonempty)..=2;
                phrases.extend(lengths.flat_map(|length| rows(&vec![element; length])).map(|row| terms.list(row)));
            }
        }
    }
    for production in info.alternatives.iter().map(|own| &grammar.productions[own.production]) {
        if let (Meaning::Node(ctor), false) = (production.meaning, terms.is_spent()) {
            phrases.extend(rows(&production.holes().collect::<Vec<_>>()).iter().map(|row| terms.app(ctor, row)));
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use crate::syntax::definition::library;

    #[test]
    fn no_built_in_rule_or_equation_depends_on_a_bound_name() {
        let mut found = Vec::new();
        for (name, _) in library::languages() {
            let warnings = super::binders(&library::language(name).unwrap().unwrap(), |_| true);
            found.extend(warnings.into_iter().map(|warning| format!("{name}: {} {:?}", warning.message, warning.help)));
        }
        assert!(found.is_empty(), "{}", found.join("\n"));
    }
}
