//! A goal that is a formula: the cases that it asks for, whether a theorem answers it, and its partial credit.

use indexmap::IndexMap;

use super::assignment::{Problem, Text};
use super::goal::{TRIAL_BUDGET, false_goal};
use super::statement::Pattern;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::check::{Body, Case, Checked, Scope, TheoremAuto, Verdict};
use crate::kernel::language::{Meaning, RuleId, SortInfo};
use crate::kernel::term::{Ctor, Head, Term};
use crate::prove::refute::Conjecture;
use crate::syntax::proof::outline;
use crate::syntax::proof::theorem::{Kind, Step, layout};
use crate::syntax::words;

pub struct Claim {
    /// The goal, for each way to choose its operator metavariables.
    copies: Vec<Pattern>,
    conjecture: Conjecture,
    /// The cases to be written out. If there are none, all must be.
    required: Vec<Required>,
}

/// One entry of `cases`. An operator metavariable gives it several rules or constructors.
#[derive(Clone, Default, PartialEq, Eq)]
struct Required {
    rules: Vec<RuleId>,
    ctors: Vec<Ctor>,
}

impl Required {
    fn has(&self, case: &Case) -> bool {
        case.rule.is_some_and(|rule| self.rules.contains(&rule))
            || case.ctor.is_some_and(|ctor| self.ctors.contains(&ctor))
    }
}

/// Whether there is anything to prove in this case.
fn is_possible(case: &Case) -> bool {
    case.line.is_some() || case.verdict != Verdict::Valid
}

fn cases_of(answer: &Checked) -> &[Case] {
    if let Body::Theorem { cases, .. } = &answer.body { cases } else { &[] }
}

fn whole(source: &Source) -> Span {
    source.span(source.text().trim())
}

impl Claim {
    pub fn phrases(&self) -> Vec<Term> {
        self.conjecture.statement.formula.phrases()
    }

    /// Reads the goal, which is all of `source`.
    pub fn read(scope: &mut Scope, source: &Source) -> Result<Claim, Fault> {
        let copies = scope.copies(source, whole(source))?;
        let copies = copies.iter().map(|(_, statement)| Pattern::of(&scope.terms, statement)).collect();
        Ok(Claim { copies, conjecture: scope.conjecture(source, whole(source))?, required: Vec::new() })
    }

    /// The fault of a goal for which a short search finds a counterexample.
    pub fn counterexample(&self, scope: &Scope, source: &Source) -> Option<Fault> {
        let (mut trial, span) = (scope.clone(), whole(source));
        trial.limits.budget = trial.limits.budget.min(TRIAL_BUDGET);
        let found = trial.context().refute(&self.conjecture, &mut |_| {}).ok()?;
        let fault = false_goal(trial.explainer(source, span).counterexample(span, &found));
        Some(fault.help("to ask for a proof that it is false, set `prove_or_refute = true`"))
    }

    /// Reads a problem's `cases`. The faults are placed in the assignment.
    pub fn require(&mut self, scope: &mut Scope, cases: &[Text]) -> Vec<Fault> {
        let mut faults = Vec::new();
        for text in cases {
            let refusal = |message: &str| Fault::error(Code::Assignment, text.span, message);
            match self.case(scope, text) {
                Err(fault) => faults.push(fault),
                Ok(case) if self.required.contains(&case) => faults.push(refusal("this case is listed twice")),
                Ok(case) if self.required.first().is_some_and(|first| !are_alike(scope, first, &case)) => faults.push(
                    refusal("this is not a case of the same induction as the first")
                        .help("list rules of one judgement, or forms of one sort"),
                ),
                Ok(case) => self.required.push(case),
            }
        }
        faults
    }

    /// A rule of a judgement that the goal mentions, or a form of phrase.
    fn case(&self, scope: &mut Scope, text: &Text) -> Result<Required, Fault> {
        let (language, name) = (scope.language.clone(), text.value.trim());
        let statements = [&self.conjecture.statement].into_iter().chain(self.conjecture.properties.values());
        let phrases: Vec<_> = statements.flat_map(|own| own.formula.phrases()).collect();
        let own: Vec<RuleId> = phrases.iter().flat_map(|&own| language.rules_for(&scope.terms, own)).copied().collect();
        let named = language.rules_named(name);
        let rules: Vec<RuleId> = named.iter().copied().filter(|rule| own.contains(rule)).collect();
        let ctors = if named.is_empty() { constructors(scope, name) } else { Vec::new() };
        if !rules.is_empty() || !ctors.is_empty() {
            return Ok(Required { rules, ctors });
        }
        let names: indexmap::IndexSet<&str> = own.iter().map(|&rule| language.figure(rule).name.as_str()).collect();
        let names: Vec<&str> = names.into_iter().collect();
        let message = match named {
            [] => format!("{} is neither a rule nor a form of phrase, such as `E1 + E2`", quoted(name)),
            _ => format!("the rule {} concludes no judgement of the goal", quoted(name)),
        };
        let fault = Fault::error(Code::Assignment, text.span, message).suggest(text.span, name, names.iter().copied());
        Err(fault.hints((!names.is_empty()).then(|| format!("the goal's rules are {}", listed(&names, "and")))))
    }

    pub fn auto(&self, name: &str) -> TheoremAuto {
        if self.required.is_empty() {
            return TheoremAuto::Nowhere;
        }
        TheoremAuto::Routine {
            theorem: name.to_owned(),
            rules: self.required.iter().flat_map(|own| own.rules.clone()).collect(),
            ctors: self.required.iter().flat_map(|own| own.ctors.clone()).collect(),
        }
    }

    /// How the goal, its properties and what the prelude states have been read, in words that another language shares.
    pub fn meaning(&self, scope: &Scope) -> Vec<String> {
        let properties = self.conjecture.properties.values().map(|own| Pattern::of(&scope.terms, own));
        let facts = scope.facts.stated().iter().map(|fact| Pattern::of_phrase(&scope.terms, fact.judgement()));
        let mut all: Vec<String> =
            self.copies.iter().cloned().chain(properties).chain(facts).map(|own| own.spelt(scope)).collect();
        all.sort();
        all
    }

    fn is_stated_by(&self, scope: &Scope, answer: &Checked) -> bool {
        let own: Vec<Pattern> = answer.lemmas().iter().map(|own| Pattern::of(&scope.terms, own.statement())).collect();
        self.copies.iter().all(|copy| own.contains(copy)) && own.iter().all(|copy| self.copies.contains(copy))
    }

    fn is_denied_by(&self, scope: &Scope, answer: &Checked) -> bool {
        let mut denied = answer.lemmas().iter().filter_map(|own| Pattern::denied_by(&scope.terms, own.statement()));
        denied.any(|own| self.copies.contains(&own))
    }

    /// Whether the answer's own analysis is the one whose cases are asked for, and has one of them to prove.
    fn has_its_cases(&self, cases: &[Case]) -> bool {
        let is_asked = |case: &Case| self.required.iter().any(|own| own.has(case));
        self.required.iter().all(|own| cases.iter().any(|case| own.has(case)))
            && cases.iter().any(|case| is_asked(case) && is_possible(case))
    }

    /// The fault of a theorem that states something else, or that leaves to `auto` the cases of another analysis.
    pub fn objection(&self, problem: &Problem, scope: &Scope, source: &Source, answer: &Checked) -> Option<Fault> {
        let (root, is_stated) = (layout(source, answer.item.body).0, self.is_stated_by(scope, answer));
        if answer.lemmas().is_empty() {
            // Its statement could not be read, which is its fault.
            return None;
        } else if !(is_stated || problem.prove_or_refute.is_some() && self.is_denied_by(scope, answer)) {
            return Some(wrong_statement(problem, scope, source, root.formula));
        } else if is_stated && self.has_its_cases(cases_of(answer)) {
            return None;
        }
        let auto = root.all().into_iter().flat_map(|step| &step.reasons).find(|own| own.is(source, "auto"))?;
        let names: Vec<String> = problem.cases.iter().map(|own| quoted(&own.value)).collect();
        let is_blamed = answer.faults.iter().any(|fault| fault.span == auto.word);
        (!is_blamed && !names.is_empty()).then(|| {
            let message = format!(
                "this problem allows `by auto` only in a proof of its goal by an induction that has {} among its cases",
                listed(&names, "and")
            );
            Fault::error(Code::NotAllowed, auto.word, message).help("use that induction, or write out every step")
        })
    }

    /// How many of the required cases are right, and how many there are. An impossible case is not counted.
    pub fn share(&self, scope: &Scope, source: &Source, answer: &Checked) -> Option<(u64, u64)> {
        let (root, cases) = (layout(source, answer.item.body).0, cases_of(answer));
        let is_fit = self.is_stated_by(scope, answer) && (self.required.is_empty() || self.has_its_cases(cases));
        if !is_fit || !could_succeed(source, &root, answer) {
            return None;
        }
        let mut are_right: IndexMap<(Option<usize>, Option<Ctor>), bool> = IndexMap::new();
        for case in cases.iter().filter(|case| is_possible(case)) {
            let key = match self.required.iter().position(|own| own.has(case)) {
                Some(at) => (Some(at), None),
                None if self.required.is_empty() => (case.rule.map(|rule| scope.language.rule(rule).figure), case.ctor),
                None => continue,
            };
            *are_right.entry(key).or_insert(true) &= case.verdict == Verdict::Valid;
        }
        let right = are_right.values().filter(|&&is_right| is_right).count();
        (right > 0).then_some((right as u64, are_right.len() as u64))
    }
}

/// Whether the proof is an induction, of a statement with no known counterexample, whose cases rest on nothing unproved:
/// neither on a faulty step before them, nor on a theorem that is proved together with this one.
fn could_succeed(source: &Source, root: &Step, answer: &Checked) -> bool {
    let shared: Vec<&Step> = root.block.iter().filter(|own| own.kind == Kind::Formula).flat_map(Step::all).collect();
    let is_shared = |fault: &Fault| shared.iter().any(|own| own.text.range().contains(&(fault.span.start as usize)));
    let others: Vec<&str> = outline(source).iter().filter_map(|item| Some(source.slice(item.name?))).collect();
    let is_partner = |word: &str| word != answer.name && others.contains(&word) && !answer.cites.contains(&word.into());
    root.analysis(source).is_some_and(|own| own.is(source, "induction"))
        && (answer.omitted == 0 || shared.is_empty())
        && !answer.faults.iter().any(|fault| fault.counterexample.is_some() && fault.span == root.formula)
        && !answer.faults.iter().any(is_shared)
        && !root.all().iter().flat_map(|own| &own.reasons).any(|own| is_partner(source.slice(own.word)))
}

fn wrong_statement(problem: &Problem, scope: &Scope, source: &Source, statement: Span) -> Fault {
    let goal = problem.goal.value.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut scope = scope.clone();
    let is_fixed = |word: &&str| {
        let symbol = scope.terms.symbol(word);
        scope.language.grammar.metavariable(word).is_some() && scope.vocabulary.get(symbol).is_some()
    };
    let fixed = words(source.slice(statement)).map(|(_, word)| word).find(is_fixed);
    Fault::error(Code::WrongGoal, statement, "this does not state the goal that was set")
        .help(format!("the goal is `{goal}`, and only the names of its variables may differ"))
        .hints(fixed.map(|word| format!("`{word}` is not a variable here, since a `def` or `given` has that name")))
        .hints(problem.prove_or_refute.map(|_| "its negation is `not (forall VARIABLES. GOAL)`".to_owned()))
}

/// The constructors of a form such as `E1 + E2`, whose parts must be variables.
fn constructors(scope: &mut Scope, form: &str) -> Vec<Ctor> {
    let source = Source::new("", format!("`{form}` = `{form}`"));
    let copies = scope.copies(&source, whole(&source)).unwrap_or_default();
    let terms = &scope.terms;
    let constructor = |phrase| match terms.head(phrase) {
        Head::App(ctor) if terms.args(phrase).iter().all(|&part| matches!(terms.head(part), Head::Var(..))) => {
            Some(ctor)
        }
        _ => None,
    };
    copies.iter().filter_map(|(_, statement)| constructor(*statement.formula.phrases().first()?)).collect()
}

/// Whether two cases can be those of one induction.
fn are_alike(scope: &Scope, first: &Required, second: &Required) -> bool {
    let (forms, grammar) = (&scope.language.forms, &scope.language.grammar);
    let has_rule = |all: &[RuleId], case: &Required| case.rules.iter().any(|rule| all.contains(rule));
    let has_form = |sort: &SortInfo, case: &Required| {
        let mut meanings = sort.alternatives.iter().map(|own| grammar.productions[own.production].meaning);
        meanings.any(|own| matches!(own, Meaning::Node(ctor) if case.ctors.contains(&ctor)))
    };
    forms.iter().any(|form| has_rule(&form.rules, first) && has_rule(&form.rules, second))
        || grammar.sorts.iter().any(|sort| has_form(sort, first) && has_form(sort, second))
}
